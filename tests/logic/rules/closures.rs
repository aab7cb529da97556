use crate::exercise::lazne;

#[test]
fn a_closure_holds_its_section_until_it_is_ended() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; start_closure element=section.Klad-Tep reason=Strom until=+30")
        .holders("section.Klad-Tep=closure");
    desk.refuses("grant_consent train=1 to=Tep", "closure").refuses("grant_pmd train=1 toward=Tep until=+9", "closure");
    desk.refuses("grant_shunting train=1 until=+9 beyond=Tep", "closure")
        .wait(1800)
        .alarms("overdue")
        .holders("section.Klad-Tep=closure");
    desk.does("start_closure element=section.Klad-Tep reason=Strom until=+30").alarms("");
    desk.does("end_closure element=section.Klad-Tep; grant_consent train=1 to=Tep");
    desk.refuses("start_closure element=section.Klad-Tep reason=Strom", "section_occupied")
        .refuses("end_closure element=section.Klad-Tep", "not_open");
}

#[test]
fn a_closed_track_is_not_allotted() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; start_closure element=track.Tep.3 reason=Práce");
    desk.refuses("grant_consent train=1 to=Tep track=3", "closure")
        .refuses("add_train train=2 at=Tep track=3", "closure");
    desk.runs("1", "Tep")
        .holders("track.Tep.1=1")
        .refuses("start_closure element=track.Tep.1 reason=Práce", "section_occupied");
    desk.rejects("start_closure element=crossing.18850 reason=Práce", "element");
}

#[test]
fn work_vehicles_go_in_and_must_be_out_before_the_end() {
    let (mut desk, pmd) = (lazne(), "toward=Tep turn_at_m=14000 until=+60 into_closure=true");
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Klad")
        .refuses(&format!("grant_pmd train=1 {pmd}"), "not_open");
    desk.does("start_closure element=section.Klad-Tep reason=Podbíjení").warns(&format!("grant_pmd train=1 {pmd}"), "");
    desk.warns(&format!("grant_pmd train=2 {pmd}"), "shared_closure")
        .does("report_departure train=1; report_departure train=2")
        .alarms("");
    desk.holders("section.Klad-Tep=closure")
        .does("report_arrival train=2 at=Klad")
        .refuses("end_closure element=section.Klad-Tep", "section_occupied");
    desk.does("report_arrival train=1 at=Klad; end_closure element=section.Klad-Tep").holders("section.Klad-Tep=-");
}

#[test]
fn a_plan_warns_but_never_starts_by_itself() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; plan_closure element=section.Klad-Tep reason=Pražce from=+60 until=+120");
    desk.warns("grant_consent train=1 to=Tep", "").does("withdraw_consent train=1").wait(55 * 60);
    desk.warns("grant_consent train=1 to=Tep", "closure_planned")
        .does("withdraw_consent train=1")
        .wait(600)
        .holders("section.Klad-Tep=-");
    desk.does("start_closure element=section.Klad-Tep reason=Pražce");
    assert!(desk.state().planned_closures.is_empty());
    desk.wait(55 * 60).alarms("overdue").rejects("plan_closure element=track.Tep.1 reason=x from=+9 until=+5", "until");
}

#[test]
fn a_train_reported_in_a_closure_raises_an_alarm() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; start_closure element=section.Klad-Tep reason=Práce");
    desk.warns("report_position train=1 position_m=13000", "outside_consent").alarms("unauthorised_movement");
}
