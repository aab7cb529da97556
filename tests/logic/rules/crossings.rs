use std::collections::BTreeSet;

use dirigent_rules::{Draft, Input, State};

use crate::exercise::{Exercise, lazne, nejdek, strakonice};

#[test]
fn a_failed_crossing_needs_its_own_op_read_back_by_each_train_for_each_run() {
    let (mut desk, consent) = (lazne(), "grant_consent train=1 to=Tkv");
    desk.does("add_train train=1 at=KJ; add_train train=2 at=KJ")
        .instructs("set_fault element=crossing.41350 fault=failed");
    desk.alarms("crossing_failed")
        .orders("2", "op", "crossing_caution element=crossing.41350")
        .refuses(consent, "order_required");
    desk.orders("1", "op", "crossing_caution element=crossing.38520").refuses(consent, "order_required");
    desk.orders("1", "pv", "crossing_caution element=crossing.41350").refuses(consent, "order_required");
    desk.writes("1", "op", "crossing_caution element=crossing.41350").refuses(consent, "order_required");
    desk.does("confirm_read_back train=1").runs("1", "Tkv").refuses("grant_consent train=1 to=KJ", "order_required");
    desk.instructs("set_fault element=crossing.41350 fault=none").alarms("").runs("1", "KJ");
}

#[test]
fn a_crossing_that_is_not_on_the_way_is_no_obstacle() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad").instructs("set_fault element=crossing.18850 fault=failed").runs("1", "Tep");
    desk.refuses("grant_consent train=1 to=Pou", "order_required");
}

#[test]
fn the_emergency_state_calls_maintenance_and_bars_nothing() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou")
        .instructs("set_fault element=crossing.27692 fault=emergency")
        .alarms("crossing_emergency")
        .runs("1", "Bec");
}

#[test]
fn unknown_emergency_open_and_quiet_all_count_as_not_working() {
    let troubles: [fn(&mut Exercise) -> &mut Exercise; 3] = [
        |desk| desk.instructs("set_fault element=crossing.20548 fault=link_down"),
        |desk| desk.warns("operate_crossing element=crossing.20548 action=emergency_open", "risky"),
        |desk| desk.warns("operate_crossing element=crossing.20548 action=quiet_on", "risky"),
    ];
    for trouble in troubles {
        trouble(nejdek().does("add_train train=1 at=Nej")).refuses("grant_consent train=1 to=NH", "order_required");
    }
}

#[test]
fn with_no_field_a_crossing_is_unknown_unless_it_is_supervised_by_hand() {
    let mut desk = lazne();
    desk.draft = Draft::new(desk.draft.line.clone(), State::default(), desk.draft.now);
    let submit = |desk: &mut Exercise, text| {
        desk.draft.submit_confirmed(&Input::Command(desk.actor.clone(), desk.command(text)))
    };
    for text in ["take_duty", "add_train train=1 at=Pou", "grant_consent train=1 to=Bec"] {
        submit(&mut desk, text);
    }
    desk.holders("section.Pou-Bec=-");
    desk.draft.submit_confirmed(&Input::SuperviseByHand(BTreeSet::from(
        ["crossing.27692", "crossing.29652"].map(|id| id.parse().unwrap()),
    )));
    submit(&mut desk, "grant_consent train=1 to=Bec");
    desk.holders("section.Pou-Bec=1");
}

#[test]
fn a_fault_after_the_consent_names_the_train_to_call_unless_it_is_past() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou length_m=100; grant_consent train=1 to=Bec; report_departure train=1; report_position train=1 position_m=27750");
    desk.instructs("set_fault element=crossing.27692 fault=failed").alarm_names("crossing_failed", "1");
    desk.instructs("set_fault element=crossing.27692 fault=none")
        .does("acknowledge_alarm alarm=1; report_position train=1 position_m=27900");
    desk.instructs("set_fault element=crossing.27692 fault=failed").alarm_names("crossing_failed", "");
}

#[test]
fn an_acknowledged_alarm_sounds_again_when_another_train_is_in_danger() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou")
        .instructs("set_fault element=crossing.27692 fault=failed")
        .does("acknowledge_alarm alarm=1");
    desk.orders("1", "op", "crossing_caution element=crossing.27692").does("grant_consent train=1 to=Bec");
    assert!(desk.alarm("crossing_failed").unwrap().acknowledged);
    desk.does("cancel_order order=1").alarm_names("crossing_failed", "1");
    assert!(!desk.alarm("crossing_failed").unwrap().acknowledged);
}

#[test]
fn emergency_opening_needs_every_movement_past_or_cautioned() {
    let (mut desk, open) = (lazne(), "operate_crossing element=crossing.29652 action=emergency_open");
    desk.does("add_train train=1 at=Bec; grant_consent train=1 to=Pou").refuses(open, "crossing_in_use");
    desk.orders("1", "op", "crossing_caution element=crossing.29652").warns(open, "risky").alarms("");
}

#[test]
fn a_crossing_takes_only_the_commands_that_it_has() {
    lazne().refuses("operate_crossing element=crossing.18850 action=quiet_on", "not_supported");
    lazne()
        .refuses("operate_crossing element=crossing.1023 action=close", "not_supported")
        .rejects("operate_crossing element=place.Tep action=close", "element");
    nejdek().refuses("operate_crossing element=crossing.45281 action=close", "not_supported");
    strakonice().refuses("operate_crossing element=crossing.5219 action=close", "not_supported");
}

#[test]
fn a_fault_from_a_call_bars_consents_until_it_is_cleared() {
    let mut desk = strakonice();
    desk.does("add_train train=1 at=St; report_crossing_fault element=crossing.846").alarms("crossing_failed");
    desk.refuses("grant_consent train=1 to=SV", "order_required")
        .does("clear_crossing_fault element=crossing.846")
        .alarms("")
        .runs("1", "SV");
}

#[test]
fn a_failed_covering_signal_needs_an_op_and_a_pvd3_in_its_own_direction() {
    let (mut desk, consent) = (strakonice(), "grant_consent train=1 to=Vy");
    desk.does("add_train train=1 at=SV; add_train train=2 at=Vy")
        .instructs("set_fault element=signal.SV.Lk fault=failed")
        .alarms("signal_failed");
    desk.runs("2", "SV").orders("1", "op", "crossing_caution element=crossing.7099").refuses(consent, "order_required");
    desk.orders("1", "pvd3", "signal_not_worked element=signal.SV.Lk").warns(consent, "");
}

#[test]
fn behind_a_failed_crossing_the_signal_will_stay_at_stop() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep").instructs("set_fault element=crossing.18850 fault=failed");
    desk.orders("1", "op", "crossing_caution element=crossing.18850")
        .warns("grant_consent train=1 to=Pou", "signal_order_missing");
}

#[test]
fn a_crossing_that_warns_for_ten_minutes_raises_an_alarm() {
    lazne()
        .does("operate_crossing element=crossing.38520 action=close")
        .wait(599)
        .alarms("")
        .wait(1)
        .alarms("closed_too_long");
}

#[test]
fn a_position_from_before_the_consent_does_not_count_as_past_a_crossing() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep; grant_shunting train=1 until=+9 beyond=Pou; report_position train=1 position_m=19100; end_shunting train=1");
    desk.does("grant_consent train=1 to=Pou")
        .refuses("operate_crossing element=crossing.18850 action=emergency_open", "crossing_in_use");
}

#[test]
fn a_signal_clears_neither_beyond_a_turning_point_nor_over_a_reported_fault() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou; grant_pmd train=1 toward=Tep turn_at_m=22000 until=+30")
        .refuses("clear_signal element=signal.Tep.Lk", "no_consent");
    desk.does("clear_signal element=signal.Pou.Sk").wait(60).does("report_crossing_fault element=crossing.24420");
    assert!(desk.state().signals["signal.Pou.Sk"].is_at_rest());
    desk.refuses("clear_signal element=signal.Pou.Sk", "crossing_not_ready");
}

#[test]
fn an_op_for_a_pmd_is_used_up_even_if_it_turned_short_of_the_crossing() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep").orders("1", "op", "crossing_caution element=crossing.24420");
    desk.does("grant_pmd train=1 toward=Pou turn_at_m=24000 until=+30; report_departure train=1; report_arrival train=1 at=Tep");
    desk.instructs("set_fault element=crossing.24420 fault=failed")
        .refuses("grant_consent train=1 to=Pou", "order_required");
}
