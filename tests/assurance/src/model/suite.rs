//! Which models are explored: the quick ones by every test run, and the wide ones by `scripts/model-check`.

use std::fmt::{self, Display};

use super::{
    Counterexample, Exploration,
    d3::{D3, Mishap},
    explore,
    station::{Bounds, Station, Tracks},
};
use crate::{Bug, Fault};

#[derive(Clone, Copy)]
pub enum Scope {
    /// At most so many of these mishaps.
    D3(&'static [Mishap], u8),
    Station(Bounds),
}

impl Scope {
    pub fn explore(self, bug: Option<Bug>) -> Result<Exploration, Counterexample> {
        match self {
            Self::D3(mishaps, count) => explore(D3::new(mishaps, count, bug)),
            Self::Station(bounds) => explore(Station::new(bounds, bug)),
        }
    }
}

impl Display for Scope {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::D3(mishaps, count) => write!(formatter, "d3 with {count} of {mishaps:?}"),
            Self::Station(Bounds { tracks, fault, has_whim }) => {
                write!(formatter, "station on tracks {tracks:?}")?;
                fault.iter().try_for_each(|(element, fault)| write!(formatter, " with {element} {fault:?}"))?;
                formatter.write_str(if *has_whim { " with a whim" } else { "" })
            }
        }
    }
}

pub const OWN_TRACKS: Tracks = [&[1], &[3]];
pub const TWO_TRACKS: Tracks = [&[1, 3]; 2];

pub fn station(tracks: Tracks, fault: Option<(&'static str, Fault)>) -> Scope {
    Scope::Station(Bounds { tracks, fault, has_whim: false })
}

/// One of each kind, on the way of each train.
const FAULTY: [&str; 11] = [
    "zone.Tv.T7",
    "signal.Tv.L",
    "zone.Tv.LK",
    "points.Tv.1",
    "crossing.12781",
    "track.Tv.1",
    "signal.Tv.L1",
    "points.Tv.3",
    "zone.Tv.SK",
    "zone.Tv.T10",
    "crossing.14932",
];

pub fn wide() -> Vec<Scope> {
    let whim = Scope::Station(Bounds { tracks: OWN_TRACKS, fault: None, has_whim: true });
    let faults = FAULTY.into_iter().flat_map(|element| [(element, Fault::Failed), (element, Fault::LinkDown)]);
    let twice = Scope::D3(&[Mishap::Runaway, Mishap::RevokedArrival], 2);
    [twice, station([&[1, 2, 3]; 2], None), whim]
        .into_iter()
        .chain(faults.map(|fault| station(OWN_TRACKS, Some(fault))))
        .collect()
}

/// Prints the size of the model.
pub fn check(scope: Scope) -> Result<Exploration, String> {
    let found = scope.explore(None).map_err(|counterexample| format!("{scope}: {counterexample:?}"))?;
    println!("{scope}: {found}");
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A model in which little can happen would prove little.
    #[track_caller]
    fn holds(scope: Scope, least_states: usize) {
        let found = check(scope).unwrap_or_else(|why| panic!("{why}"));
        assert!(found.states >= least_states, "{found}");
    }

    #[test]
    fn three_movements_on_a_d3_line_are_safe_through_any_one_mishap() {
        holds(Scope::D3(&Mishap::ALL, 1), 50_000);
    }

    #[test]
    fn two_trains_meet_safely_in_trebivlice_though_points_fail() {
        holds(station(OWN_TRACKS, Some(("points.Tv.1", Fault::Failed))), 1_000);
    }

    #[test]
    fn two_trains_never_get_the_same_track_in_trebivlice() {
        holds(station(TWO_TRACKS, None), 2_000);
    }
}
