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

pub fn wide() -> Vec<Scope> {
    vec![
        Scope::D3(&[], 0),
        Scope::D3(&Mishap::ALL, 1),
        Scope::D3(&Mishap::ALL, 2),
        station(&[1, 3], None),
        station(&[1, 2, 3], None),
        station(&[1, 3], Some(("points.Tv.1", Fault::Failed))),
        station(&[1, 3], Some(("track.Tv.1", Fault::Failed))),
        station(&[1, 3], Some(("zone.Tv.LK", Fault::Failed))),
        station(&[1, 3], Some(("crossing.12781", Fault::Failed))),
        station(&[1, 3], Some(("signal.Tv.L", Fault::LinkDown))),
        Scope::Station(Bounds { tracks: &[1, 3], fault: None, has_whim: true }),
    ]
}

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
