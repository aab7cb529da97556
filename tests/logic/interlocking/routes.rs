//! Setting and releasing routes, single points, holds and the queue.

use dirigent_rules::{
    Outcome,
    field::Indication,
    interlocking::route::{Phase, plans},
    signal::SignalIndication,
};

use super::{DEPARTURE, ENTRY, approached, departing, trebivlice};
use crate::exercise::lazne;

#[test]
fn two_routes_can_be_set_together_just_where_the_locking_table_says() {
    let mut desk = trebivlice();
    desk.does("set_line_direction from=Tv to=Le; set_line_direction from=Tv to=Tb");
    let line = desk.draft.line.clone();
    let all = plans(line.station().unwrap());
    assert_eq!([false, true].map(|is_shunt| all.iter().filter(|plan| plan.is_shunt == is_shunt).count()), [12, 12]);
    let commands: Vec<_> = all
        .iter()
        .map(|plan| {
            format!(
                "set_route from={} to={} kind={}",
                plan.from,
                plan.to,
                if plan.is_shunt { "shunt" } else { "train" }
            )
        })
        .collect();
    for (first, command) in all.iter().zip(&commands) {
        let mut set = desk.clone();
        set.does(command).wait(90).shows(&format!(
            "{}={}",
            first.from.to_string().trim_start_matches("signal."),
            if first.is_shunt { "shunt" } else { "proceed" }
        ));
        for (second, command) in all.iter().zip(&commands).filter(|(second, _)| *second != first) {
            let is_taken = set.clone().submit(command, true) == Outcome::Taken;
            assert_eq!(is_taken, !first.excludes(second), "{} to {}, then {command}", first.from, first.to);
        }
    }
}

#[test]
fn a_signal_waits_for_its_crossing_and_the_route_releases_step_by_step() {
    let mut desk = trebivlice();
    desk.does("set_route from=signal.Tv.L to=track.Tv.2").wait(20).shows("Tv.L=stop").wait(30).shows("Tv.L=proceed");
    desk.rolls("a", 12_000).rolls("a", 12_500).shows("Tv.L=stop");
    desk.rolls("a", 12_780).locks("points.Tv.1 points.Tv.2 track.Tv.2");
    desk.rolls("a", 13_020).locks("").wait(30).alarms("");
    assert_eq!(desk.crossing(12_781)["position"], "open");
}

#[test]
fn a_route_that_nothing_approaches_is_cancelled_in_seconds() {
    let mut desk = trebivlice();
    desk.does(ENTRY).wait(90).does("cancel_route from=signal.Tv.L").wait(6).locks("").shows("Tv.L=stop");
    desk.refuses("cancel_route from=signal.Tv.L", "not_open");
}

#[test]
fn stuj_keeps_the_route_and_a_held_signal_stays_at_stop() {
    let mut desk = approached();
    desk.does("stop_signal element=signal.Tv.L").wait(300).shows("Tv.L=stop").alarms("");
    desk.does("clear_signal element=signal.Tv.L").wait(2).shows("Tv.L=proceed");
    desk.does("set_hold element=signal.Tv.L held=true").wait(2).shows("Tv.L=stop");
    desk.refuses("clear_signal element=signal.Tv.L", "signal_not_ready");
}

#[test]
fn points_do_not_move_under_a_lock_or_unasked_under_a_vehicle() {
    let mut desk = trebivlice();
    desk.does("set_hold element=points.Tv.2 held=true");
    desk.refuses("set_route from=signal.Tv.L to=track.Tv.2", "points_locked");
    desk.rolls("a", 12_780).refuses("throw_points element=points.Tv.1 position=reverse", "section_occupied");
    desk.warns("throw_points element=points.Tv.1 position=reverse emergency=true", "risky");
}

#[test]
fn an_emergency_route_passes_only_what_was_confirmed() {
    let mut desk = trebivlice();
    desk.breaks("crossing.12781", "failed").refuses(ENTRY, "crossing_not_ready");
    desk.warns(&format!("{ENTRY} kind=emergency"), "risky").wait(5).shows("Tv.L=call_on");
    desk.breaks("track.Tv.1", "link_down").shows("Tv.L=stop");
}

#[test]
fn a_closure_and_a_route_exclude_each_other() {
    let close = "start_closure element=section.Tv-Le reason=Práce";
    departing().refuses(close, "route_conflict");
    trebivlice().does("set_line_direction from=Tv to=Le").does(close).refuses(DEPARTURE, "closure");
}

#[test]
fn the_queue_waits_for_room_and_stops_at_a_warning() {
    let mut desk = approached();
    desk.does("queue_route from=signal.Tv.L to=track.Tv.2").wait(60);
    assert_eq!(desk.state().signalling.queue.waiting.len(), 1);
    desk.rolls("a", 13_000).wait(90).shows("Tv.L=proceed");
    desk.does("place_label element=track.Tv.3 text=Pozor; queue_route from=signal.Tv.S to=track.Tv.3").wait(90);
    desk.shows("Tv.S=stop").alarms("queue_stopped");
    desk.warns("set_route from=signal.Tv.S to=track.Tv.3", "label").alarms("");
    assert!(desk.state().signalling.queue.waiting.is_empty());
}

#[test]
fn each_kind_of_line_refuses_the_other_kinds_commands() {
    trebivlice().does("add_train train=1 at=Tb").refuses("grant_consent train=1 to=Tv", "not_supported");
    lazne().refuses("set_route from=signal.Tep.Lk to=place.Pou", "not_supported");
    trebivlice().rejects("set_route from=signal.Tv.L to=place.Le", "to");
}

#[test]
fn a_call_on_starts_the_warning_at_the_crossings_of_article_18() {
    for (route, warning) in [
        ("from=signal.Tv.L to=track.Tv.1", [false, true, false]),
        ("from=signal.Tv.S to=track.Tv.1", [false, false, true]),
        ("from=signal.Tv.S2 to=place.Tb", [true, true, false]),
        ("from=signal.Tv.L3 to=place.Le", [false, false, true]),
    ] {
        let mut desk = trebivlice();
        desk.does(&format!("set_route {route} kind=emergency")).wait(2);
        assert_eq!([12_159, 12_781, 13_171].map(|at| desk.crossing(at)["position"] == "warning"), warning, "{route}");
    }
}

#[test]
fn a_through_train_approaches_its_exit_signal_from_outside_the_station() {
    let mut desk = departing();
    desk.does(ENTRY).rolls("a", 12_000).wait(60).does("cancel_route from=signal.Tv.L1").wait(170);
    desk.refuses("throw_points element=points.Tv.4 position=reverse", "points_locked");
}

#[test]
fn a_cancellation_counts_from_when_the_signal_is_seen_at_stop() {
    let mut desk = trebivlice();
    desk.does(ENTRY).wait(60).breaks("signal.Tv.L", "link_down").does("cancel_route from=signal.Tv.L").wait(60);
    desk.rolls("a", 12_000).breaks("signal.Tv.L", "none").wait(170);
    desk.locks("zone.Tv.LK points.Tv.1 points.Tv.2 track.Tv.1").wait(15).locks("");
}

#[test]
fn a_signal_whose_inputs_cannot_be_believed_is_sent_to_stop() {
    let mut desk = approached();
    let unreliable = SignalIndication { failed: true, ..Default::default() };
    desk.draft.indicate(vec![Indication::Signal("signal.Tv.L".parse().unwrap(), unreliable)]);
    assert_eq!(desk.last("field_command_sent")["action"], "stop_signal");
}

#[test]
fn a_signal_waits_while_its_crossing_is_being_told_to_open() {
    let mut desk = trebivlice();
    desk.does("set_line_direction from=Tv to=Le").does(ENTRY).wait(60);
    desk.sends("cancel_route from=signal.Tv.L").sees("signal.Tv.L aspect=stop").idles(6).sends(ENTRY);
    assert_eq!(desk.crossing(12_781)["position"], "closed");
    assert_eq!(desk.state().signalling.routes.values().next().unwrap().phase, Phase::Setting);
}

#[test]
fn a_queue_that_a_failure_stopped_goes_on_only_when_told_to() {
    let mut desk = trebivlice();
    desk.breaks("crossing.12781", "failed").does("queue_route from=signal.Tv.L to=track.Tv.1");
    desk.breaks("crossing.12781", "none").wait(90).locks("").alarms("queue_stopped");
    desk.does("resume_queue").wait(90).shows("Tv.L=proceed").alarms("");
}

#[test]
fn an_entry_about_a_queued_route_that_is_not_there_folds_to_nothing() {
    let mut desk = trebivlice();
    desk.does("queue_route from=signal.Tv.L to=track.Tv.1");
    let mut folded = desk.state().clone();
    folded.apply(&serde_json::from_value(desk.last("queued_route_removed")).unwrap());
    assert_eq!(folded.signalling, desk.state().signalling);
}
