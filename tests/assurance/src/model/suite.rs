//! Which models are explored: the quick ones by every test run, and the wide ones by `scripts/model-check`.

use std::fmt::{self, Display};

use super::{
    Counterexample, Exploration,
    d3::{D3, Mishap},
    explore,
    station::{Bounds, Station},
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

pub fn station(tracks: &'static [u8], fault: Option<(&'static str, Fault)>) -> Scope {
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
    let mut scopes = vec![Scope::D3(&Mishap::ALL, 1), station(&[1, 2, 3], None)];
    scopes.extend(MISHAPS.chunks(1).map(|one| Scope::D3(one, 1)));
    scopes.extend(MISHAPS.chunks(1).map(|one| Scope::D3(one, 2)));
    for tracks in [&[1][..], &[1, 3]] {
        scopes.push(Scope::Station(Bounds { tracks, fault: None, has_whim: true }));
        for element in FAULTY {
            scopes.extend([Fault::Failed, Fault::LinkDown].map(|fault| station(tracks, Some((element, fault)))));
        }
    }
    scopes
}
static MISHAPS: [Mishap; 9] = Mishap::ALL;

/// Prints the size of each, and returns how many states they have together.
pub fn check(scopes: &[Scope]) -> Result<usize, String> {
    let mut states = 0;
    for scope in scopes {
        let found = scope.explore(None).map_err(|counterexample| format!("{scope}: {counterexample:?}"))?;
        println!("{scope}: {found}");
        states += found.states;
    }
    Ok(states)
}
