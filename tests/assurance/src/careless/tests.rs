use dirigent_rules::{Command, Event};

use super::{Bug, Tally, run};

/// They permit nothing, and the timetable has tests of its own.
const NEVER_SENT: [&str; 8] = [
    "leave_duty",
    "report_delay",
    "set_lighting",
    "book_train",
    "cancel_train",
    "restore_train",
    "add_note",
    "correct_entry",
];

#[test]
fn nothing_is_given_twice_and_a_restart_changes_nothing() {
    let mut tally = Tally::default();
    (0..32).for_each(|seed| run(seed, None, false, &mut tally).unwrap());
    println!("{tally}");
    // A run in which nearly everything was refused would prove little.
    for kind in Command::TYPES.iter().filter(|kind| !NEVER_SENT.contains(kind)) {
        assert!(tally.inputs.get(kind).is_some_and(|[_, taken]| *taken > 0), "no {kind} was taken");
    }
    for (event, at_least) in
        [("consent_granted", 2000), ("show_proceed", 100), ("show_call_on", 20), ("clear_signal", 20)]
    {
        assert!(tally.events[event] >= at_least, "{} of {event}", tally.events[event]);
    }
    assert!(tally.restarts > 100 && tally.taken() * 3 > tally.sent());
}

#[test]
fn a_failure_comes_again_from_its_seed() {
    let bug = Bug::Garbles(|event| !matches!(event, Event::AlarmRaised { .. }));
    let [first, again] =
        [(); 2].map(|()| format!("{:?}", run(5, Some(bug), false, &mut Tally::default()).unwrap_err()));
    assert_eq!(first, again);
    assert!(first.ends_with("scripts/simulate --seed 5"), "{first}");
}
