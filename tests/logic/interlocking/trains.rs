//! Train numbers that move with detection, VNPN, and a day of simulated traffic.

use jiff::SignedDuration;

use super::{DEPARTURE, ENTRY, trebivlice};
use crate::exercise::{Exercise, source};

#[test]
fn a_number_follows_its_train_from_neighbour_to_neighbour() {
    let mut desk = trebivlice();
    desk.does("add_train train=1 at=Tb; set_line_direction from=Tb to=Tv; set_line_direction from=Tv to=Le");
    desk.rolls("a", 3_900).holders("section.Tb-Tv=1").does(ENTRY).wait(90);
    desk.rolls("a", 13_000).holders("section.Tb-Tv=- track.Tv.1=1").does(DEPARTURE).wait(90);
    desk.rolls("a", 17_000).holders("track.Tv.1=- section.Tv-Le=1");
    desk.rolls("a", 21_200).holders("section.Tv-Le=-").alarms("");
    assert_eq!(desk.last("arrival_reported")["at"], "Le");
}

#[test]
fn vnpn_names_the_train_and_shunting_before_it_is_warned_of() {
    let mut desk = trebivlice();
    desk.does("add_train train=1 at=Tb; set_line_direction from=Tb to=Tv").rolls("a", 3_900).rolls("a", 12_200);
    desk.clone().warns("set_route from=signal.Tv.Se1 to=track.Tv.2", "train_expected");
    desk.clone().warns("set_route from=signal.Tv.Se2 to=track.Tv.2", "");
    desk.rolls("a", 12_500).alarm_names("signal_passed_at_danger", "1");
}

/// Every train of a day gets through with no alarm, and the journal folds to the same state.
pub fn work_a_day(mut desk: Exercise, line_toml: &str) {
    let start = desk.draft.now;
    desk.instructs("start_traffic automatic_dispatcher=true seed=1").wait(3600);
    let runs = desk.simulation.invented_runs().unwrap();
    desk.wait(25 * 3600);
    let journal = desk.journal();
    let day = start..start + SignedDuration::from_hours(24);
    let todays: Vec<_> = runs.iter().filter(|run| day.contains(&run.stops[0].departure)).collect();
    assert!(todays.len() >= 20, "{} runs", todays.len());
    for run in todays {
        let goal = run.stops.last().unwrap().at.as_str();
        let mut own = journal.iter().filter(|entry| entry["train"] == run.train.as_str());
        assert!(own.any(|entry| entry["type"] == "train_ended" && entry["at"] == goal), "{} is stuck", run.train);
    }
    assert_eq!(journal.iter().find(|entry| entry["type"] == "alarm_raised"), None);
    desk.assert_sound_and_replayable(line_toml);
}

#[test]
fn trebivlice_is_worked_for_a_day() {
    work_a_day(Exercise::at("trebivlice", "2026-03-02T00:00:00+01:00"), &source("trebivlice"));
}

#[test]
fn an_entry_warns_of_a_train_that_is_longer_than_its_track() {
    let mut desk = trebivlice();
    desk.does("add_train train=1 at=Tb length_m=140; set_line_direction from=Tb to=Tv").rolls("a", 3_900);
    desk.clone().warns("set_route from=signal.Tv.L to=track.Tv.2", "");
    desk.warns(ENTRY, "longer_than_track");
}

#[test]
fn a_number_is_corrected_by_hand() {
    let mut desk = trebivlice();
    desk.does("add_train train=1 at=Tv track=1; move_train train=1 element=track.Tv.3");
    desk.holders("track.Tv.1=- track.Tv.3=1").rejects("move_train train=1 element=signal.Tv.L", "element");
}
