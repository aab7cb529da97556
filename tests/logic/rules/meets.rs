use crate::exercise::{Exercise, lazne};

/// Train 1 stands at Teplá and waits for train 2, which is at Bečov.
fn meet_at_tepla() -> Exercise {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Bec; arrange_meet train=1 with=2 at=Tep");
    desk.does("confirm_read_back train=1; confirm_read_back train=2").runs("1", "Tep");
    desk
}

#[test]
fn a_train_waits_until_the_other_has_arrived_and_then_both_go_on() {
    let mut desk = meet_at_tepla();
    desk.refuses("grant_consent train=1 to=Pou", "meet_pending").runs("2", "Pou Tep");
    assert!(desk.state().orders.is_empty());
    desk.runs("2", "Klad").runs("1", "Pou");
}

#[test]
fn a_consent_cannot_pass_an_open_meet_but_may_pass_the_train_that_waits() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; add_train train=2 at=Pou").orders("2", "pvd3", "meet with=1 at=Tep");
    desk.refuses("grant_consent train=2 to=Klad", "meet_pending");
    desk.runs("1", "Klad Tep").runs("2", "Klad").runs("1", "Pou");
}

#[test]
fn the_train_that_is_now_held_reads_back_before_the_other_is_released() {
    let mut desk = meet_at_tepla();
    desk.does("arrange_meet train=1 with=2 at=Pou");
    assert_eq!(desk.state().orders[&3].train.as_str(), "2", "the held train's order comes first");
    desk.does("confirm_read_back train=1").refuses("grant_consent train=1 to=Pou", "meet_pending");
    desk.does("confirm_read_back train=2").runs("1", "Pou").refuses("grant_consent train=1 to=Bec", "meet_pending");
    desk.runs("2", "Pou Tep").runs("1", "Bec");
}

#[test]
fn the_released_train_must_read_back_too() {
    let mut desk = meet_at_tepla();
    desk.does("arrange_meet train=2 with=1 at=Pou; confirm_read_back train=2")
        .refuses("grant_consent train=1 to=Pou", "meet_pending");
}

#[test]
fn a_meet_is_dropped_only_by_cancelling_both_orders() {
    let mut desk = meet_at_tepla();
    desk.warns("cancel_order order=1", "risky").refuses("grant_consent train=1 to=Pou", "meet_pending");
    desk.does("cancel_order order=2").runs("1", "Pou");
}

#[test]
fn a_train_that_ends_at_the_meet_has_kept_it() {
    let mut desk = meet_at_tepla();
    desk.does("end_train train=1").runs("2", "Pou Tep Klad");
}

#[test]
fn an_overtaken_train_waits_until_the_other_has_gone() {
    let mut desk = lazne();
    desk.does(
        "add_train train=1 at=Vlk; add_train train=2 at=ML; arrange_meet train=1 with=2 at=Klad manner=overtaken",
    );
    desk.does("confirm_read_back train=1; confirm_read_back train=2").runs("1", "Klad").runs("2", "Vlk Klad");
    desk.refuses("grant_consent train=1 to=Tep", "meet_pending").runs("2", "Tep").runs("1", "Tep");
}

#[test]
fn a_train_that_is_caught_up_waits_only_for_the_arrival() {
    let mut desk = lazne();
    desk.does(
        "add_train train=1 at=Vlk; add_train train=2 at=ML; arrange_meet train=2 with=1 at=Klad manner=catching_up",
    );
    desk.does("confirm_read_back train=1; confirm_read_back train=2").runs("1", "Klad");
    desk.refuses("grant_consent train=1 to=Tep", "meet_pending").runs("2", "Vlk Klad").runs("1", "Tep");
}

#[test]
fn a_meet_follows_a_change_of_number() {
    let mut desk = meet_at_tepla();
    desk.does("renumber_train train=2 number=9").refuses("grant_consent train=1 to=Pou", "meet_pending");
    desk.runs("9", "Pou Tep").runs("1", "Pou");
}

#[test]
fn a_meet_counts_only_in_a_pvd3_and_at_a_place() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep")
        .warns(r#"issue_order train=1 form=pv items=[{"kind":"meet","with":"2","at":"Tep"}]"#, "wrong_form");
    desk.rejects(r#"issue_order train=1 form=pvd3 items=[{"kind":"meet","with":"2","at":"Hos"}]"#, "items[0].at");
    desk.rejects("arrange_meet train=1 with=1 at=Tep", "with").does("confirm_read_back train=1").runs("1", "Pou");
}

#[test]
fn taking_back_an_arrival_opens_its_meet_again() {
    let mut desk = meet_at_tepla();
    desk.runs("2", "Pou Tep")
        .does("revoke_arrival train=2")
        .refuses("grant_consent train=1 to=Pou", "meet_pending section_occupied");
}

#[test]
fn ending_a_train_that_another_waits_for_is_warned_of() {
    meet_at_tepla().warns("end_train train=2", "meet_left_open").does("cancel_order order=1").runs("1", "Pou");
}
