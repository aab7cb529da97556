//! When an alarm sounds, and whom it names.

use std::collections::BTreeSet;

use dirigent_rules::{Input, alarm::AlarmCode};
use jiff::SignedDuration;

use crate::exercise::{Exercise, lazne};

/// 1 may run from Teplá to Poutnov, past signal Lk and the crossing that it covers.
fn bound_for_poutnov() -> Exercise {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep; grant_consent train=1 to=Pou");
    desk
}

#[test]
fn only_alarms_about_equipment_belong_in_the_fault_log() {
    assert!(AlarmCode::CrossingFailed.is_fault());
    assert!(!AlarmCode::Overdue.is_fault());
}

#[test]
fn each_cause_gets_one_alarm_with_the_next_number() {
    let mut desk = lazne();
    desk.does("report_crossing_fault element=crossing.27692; report_crossing_fault element=signal.Pou.Sk");
    desk.does("add_train train=1 at=Vlk; report_arrival train=1 at=Klad");
    assert_eq!(Vec::from_iter(desk.state().alarms.keys()), [&1, &2, &3]);
}

#[test]
fn an_acknowledged_alarm_stays_quiet_while_it_endangers_nobody_new() {
    let mut desk = bound_for_poutnov();
    desk.does("declare_danger; acknowledge_alarm alarm=1").wait(1);
    assert!(desk.alarm("danger").unwrap().acknowledged);
}

#[test]
fn the_desk_wakes_when_a_limit_runs_out() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep; grant_shunting train=1 until=+7");
    assert_eq!(desk.draft.next_deadline(), Some(desk.draft.now + SignedDuration::from_mins(7)));
    assert_eq!(desk.wait(7 * 60).draft.next_deadline(), None);
}

#[test]
fn a_runaway_does_not_endanger_the_trains_in_a_staffed_station() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou; add_train train=2 at=Bec; report_departure train=1 toward=Bec");
    desk.alarm_names("unauthorised_movement", "1");
}

#[test]
fn a_crossing_that_says_only_half_of_its_state_is_not_taken_to_work() {
    bound_for_poutnov().sees("crossing.18850 health=ok").alarm_names("crossing_failed", "1");
    bound_for_poutnov().sees("crossing.18850 position=open").alarm_names("link_down", "1");
}

#[test]
fn a_crossing_that_was_opened_on_purpose_alarms_only_for_a_train_that_does_not_know() {
    let mut desk = bound_for_poutnov();
    desk.orders("1", "op", "crossing_caution element=crossing.18850");
    desk.does("operate_crossing element=crossing.18850 action=emergency_open").alarms("");
    desk.does("cancel_order order=1").alarm_names("crossing_failed", "1");
}

#[test]
fn a_signal_has_its_own_link_alarm_unless_its_crossing_is_cut_off_or_unwired() {
    bound_for_poutnov().sees("signal.Tep.Lk").alarm_names("link_down", "1");
    assert_eq!(lazne().sees("crossing.18850; signal.Tep.Lk").state().alarms.len(), 1);
    let by_hand = BTreeSet::from(["crossing.18850".parse().unwrap()]);
    lazne().gets(Input::SuperviseByHand(by_hand)).sees("signal.Tep.Lk").alarms("");
}

#[test]
fn a_failed_signal_names_the_movements_that_face_it_and_have_no_order() {
    let (lk, sk) = ("report_crossing_fault element=signal.Tep.Lk", "report_crossing_fault element=signal.Tep.Sk");
    bound_for_poutnov().does(lk).alarm_names("signal_failed", "1");
    bound_for_poutnov().does(sk).alarm_names("signal_failed", "");
    let mut told = bound_for_poutnov();
    told.orders("1", "pvd3", "signal_not_worked element=signal.Tep.Lk").does(lk).alarm_names("signal_failed", "");
    let mut turning = lazne();
    turning.does("add_train train=1 at=Tep; grant_pmd train=1 toward=Pou turn_at_m=21000 until=+30");
    turning.does(sk).alarm_names("signal_failed", "1");
}

#[test]
fn danger_declared_again_takes_the_new_text_and_keeps_its_start() {
    let mut desk = lazne();
    let start = desk.does("declare_danger").draft.now;
    // Also later than a late entry may otherwise be.
    for (seconds, text) in [(60, "Ujetí"), (49 * 3600, "Vykolejení")] {
        desk.draft.now += SignedDuration::from_secs(seconds);
        desk.sends(&format!("declare_danger text={text}"));
        let danger = desk.state().danger.as_ref().unwrap();
        assert_eq!((danger.since, danger.text.as_ref().unwrap().as_str()), (start, text));
        assert_eq!(desk.last("danger_declared")["recorded_at"], desk.draft.now.to_string());
    }
    let anew = desk.sends("end_danger; declare_danger").draft.now;
    assert_eq!(desk.state().danger.as_ref().unwrap().since, anew);
}
