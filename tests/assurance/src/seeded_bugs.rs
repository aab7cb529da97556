//! Both checks must fail when the rules are wrong. Each bug is put in from outside them.

use dirigent_rules::{
    Event,
    crossing::CrossingPosition,
    field::FieldAction,
    interlocking::{Occupancy, route::RouteChange},
};
use jiff::SignedDuration;

use crate::{
    Bug::{self, Garbles, Overlooks},
    Fault,
    careless::{self, Tally},
    model::{
        d3::Mishap,
        suite::{OWN_TRACKS, Scope, TWO_TRACKS, station},
    },
};

/// Without the entry that a complaint quotes, in which any word might be found.
fn says(broken: &str, complaint: &str) -> bool {
    broken.split('{').next().is_some_and(|why| why.contains(complaint))
}

#[track_caller]
fn model_finds(bug: Bug, scope: Scope, complaint: &str) {
    let counterexample = scope.explore(Some(bug)).unwrap_err();
    assert!(says(&counterexample.broken, complaint), "{counterexample:?}");
}

/// Within ten seeds on one line.
#[track_caller]
fn simulation_finds(bug: Bug, line: u64, complaint: &str) {
    let mut failures = (line..40)
        .step_by(careless::LINES.len())
        .filter_map(|seed| careless::run(seed, Some(bug), false, &mut Tally::default()).err());
    assert!(failures.any(|failure| says(&failure.broken, complaint)), "the simulation misses it");
}

#[track_caller]
fn is_caught(bug: Bug, scope: Scope, complaint: &str) {
    model_finds(bug, scope, complaint);
    simulation_finds(bug, if matches!(scope, Scope::Station(_)) { TREBIVLICE } else { LAZNE }, complaint);
}

const LAZNE: u64 = 0;
const TREBIVLICE: u64 = 3;
const PLAIN: Scope = Scope::D3(&[], 0);

#[test]
fn a_held_section_is_overlooked() {
    is_caught(Overlooks(|state| state.holds.retain(|held, _| held.is_track())), PLAIN, "section.");
}

#[test]
fn a_held_track_is_overlooked() {
    is_caught(Overlooks(|state| state.holds.retain(|held, _| held.is_section())), PLAIN, "given twice");
}

#[test]
fn shunting_is_overlooked() {
    is_caught(Overlooks(|state| state.trains.values_mut().for_each(|train| train.shunting = None)), PLAIN, "shunt");
}

#[test]
fn a_closure_is_overlooked() {
    is_caught(Overlooks(|state| state.closures.clear()), Scope::D3(&[Mishap::Closure], 1), "it is closed");
}

#[test]
fn an_order_counts_before_it_is_read_back() {
    let bug = Overlooks(|state| state.orders.values_mut().for_each(|order| order.read_back = true));
    is_caught(bug, Scope::D3(&[Mishap::CrossingFault], 1), "no Op");
}

#[test]
fn a_departure_frees_the_section_ahead() {
    let bug = Garbles(|event| {
        if let Event::DepartureReported { from, toward: Some(toward), holds, .. } = event {
            holds.freed.push(dirigent_rules::ElementId::section(from, toward));
        }
        true
    });
    is_caught(bug, PLAIN, "has lost section.");
}

#[test]
fn a_runaway_raises_no_alarm() {
    is_caught(
        Garbles(|event| !matches!(event, Event::AlarmRaised { .. })),
        Scope::D3(&[Mishap::Runaway], 1),
        "no alarm",
    );
}

#[test]
fn a_covering_signal_is_never_sent_to_stop() {
    let bug = Garbles(|event| !matches!(event, Event::FieldCommandSent { action: FieldAction::StopSignal, .. }));
    is_caught(bug, PLAIN, "is clear with no consent");
}

#[test]
fn a_closure_never_ends() {
    is_caught(
        Garbles(|event| !matches!(event, Event::ClosureEnded { .. })),
        Scope::D3(&[Mishap::Closure], 1),
        "no way out",
    );
}

#[test]
fn a_routes_locks_are_overlooked() {
    let bug = Overlooks(|state| {
        state.signalling.routes.values_mut().for_each(|route| route.locked.retain(|step| !step.is_track()))
    });
    is_caught(bug, station(TWO_TRACKS, None), "given twice");
}

#[test]
fn a_signal_does_not_wait_for_its_crossing() {
    let bug = Overlooks(|state| {
        state.crossings.values_mut().for_each(|own| own.indication.position = CrossingPosition::Closed)
    });
    is_caught(bug, station(OWN_TRACKS, None), "despite crossing.");
}

#[test]
fn unknown_detection_is_taken_as_free() {
    let bug = Overlooks(|state| {
        let unknown = state.signalling.detection.values_mut().filter(|own| own.occupancy == Occupancy::Unknown);
        unknown.for_each(|own| own.occupancy = Occupancy::Free);
    });
    is_caught(bug, station(OWN_TRACKS, Some(("track.Tv.1", Fault::LinkDown))), "is clear despite");
}

#[test]
fn a_release_does_not_wait_for_its_time() {
    let bug = Garbles(|event| {
        if let Event::RouteChanged { change: RouteChange::ReleaseStarted(release), .. } = event {
            release.at -= SignedDuration::from_secs(2);
        }
        true
    });
    is_caught(bug, station(OWN_TRACKS, Some(("points.Tv.1", Fault::Failed))), "released too early");
}

#[test]
fn an_emergency_release_does_nothing() {
    let bug = Garbles(
        |event| !matches!(event, Event::RouteChanged { change: RouteChange::ReleaseStarted(release), .. } if release.is_emergency),
    );
    simulation_finds(bug, TREBIVLICE, "no way out");
}

#[test]
fn a_lines_direction_never_turns() {
    model_finds(
        Garbles(|event| !matches!(event, Event::LineDirectionSet { .. })),
        station(TWO_TRACKS, None),
        "no way out",
    );
}
