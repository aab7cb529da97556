//! Arrivals that are out of the ordinary, and arrivals that are taken back.

use crate::{exercise::lazne, timetable::SAMPLE};

#[test]
fn an_arrival_that_is_taken_back_keeps_all_that_was_learnt_since() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; report_arrival train=1 at=Klad; renumber_train train=1 number=9");
    desk.does("amend_train train=9 length_m=80; report_delay train=9 delay_min=5 reason=Sníh").imports(SAMPLE);
    let learnt = desk.does("grant_consent train=9 to=Tep; lose_contact train=9").train("9");
    let revoked = desk.does("revoke_arrival train=9").train("9");
    assert_eq!((&revoked["at"], &revoked["under_way"]), (&"Vlk".into(), &false.into()));
    for field in ["train", "length_m", "delay", "warned_of_keys", "timetable_edition", "out_of_contact"] {
        assert_eq!(revoked[field], learnt[field], "{field}");
    }
    assert_eq!(desk.count("train_booked"), 1);
}

#[test]
fn a_train_that_was_thought_to_have_arrived_has_at_least_set_off() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; grant_consent train=1 to=Klad; report_arrival train=1 at=Klad");
    desk.does("revoke_arrival train=1").refuses("withdraw_consent train=1", "train_under_way");
}

#[test]
fn the_orders_that_an_arrival_used_up_come_back_with_it_unless_they_were_cancelled() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou").orders("1", "op", "crossing_caution element=crossing.27692");
    desk.orders("1", "op", "crossing_caution element=crossing.29652");
    let items = r#"[{"kind":"crossing_caution","element":"crossing.29652"},{"kind":"text","text":"x"}]"#;
    desk.does(&format!("issue_order train=1 form=op items={items}; confirm_read_back train=1")).runs("1", "Bec");
    desk.does("cancel_order order=3; revoke_arrival train=1");
    assert_eq!(Vec::from_iter(desk.state().orders.keys()), [&1, &2]);
}

#[test]
fn a_place_that_a_train_has_run_through_is_free_for_shunting() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML; grant_consent train=1 to=Tep; report_arrival train=1 at=Klad");
    desk.does("add_train train=2 at=Vlk; add_train train=3 at=Klad").finds("grant_shunting train=2 until=+9", "");
    desk.finds("grant_shunting train=3 until=+9", "");
}
