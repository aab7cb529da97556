//! Duty, labels, orders, keys and corrections.

use dirigent_rules::{
    Outcome, duty,
    order::{self, OrderItem},
};

use crate::exercise::{lazne, name, strakonice};

#[test]
fn only_the_dispatcher_on_duty_commands_and_a_takeover_is_recorded() {
    let mut desk = lazne();
    desk.by("petr")
        .refuses("add_train train=1 at=ML", "not_on_duty")
        .refuses("grant_consent train=9 to=Tep", "not_on_duty");
    desk.refuses("leave_duty", "not_on_duty").warns("take_duty", "duty_takeover");
    assert_eq!(desk.last("duty_taken")["taken_from"], "jana");
    desk.by("jana").refuses("add_train train=1 at=ML", "not_on_duty");
}

#[test]
fn the_incoming_dispatcher_accepts_all_that_is_open() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML; issue_keys set=A train=1; grant_consent train=1 to=Vlk; add_train train=2 at=Tep; grant_shunting train=2 until=+9");
    desk.does("add_train train=3 at=Bre; add_train train=4 at=KJ; end_train train=4 stabled_on=4; place_label element=points.Tep.6 text=Vůle");
    desk.does("start_closure element=section.Pou-Bec reason=x; plan_closure element=track.KJ.3 reason=y from=+600 until=+700; report_crossing_fault element=crossing.2386");
    desk.writes("3", "pv", "text text=Pozor").does("declare_danger; leave_duty");
    let open: Vec<_> =
        duty::open_items(desk.state()).iter().map(|item| name(item.reason).replace("open_", "")).collect();
    assert_eq!(
        open.join(" "),
        "danger consent shunting train order vehicles closure planned_closure label keys fault alarms"
    );
    desk.by("petr").warns("take_duty", "handover");
    assert_eq!(desk.last("warnings_confirmed")["warnings"].as_array().unwrap().len(), open.len());
}

#[test]
fn a_label_is_shown_for_all_that_a_consent_touches_and_nothing_else() {
    let touched = "place.Tep track.Tep.3 points.Tep.6 derailer.Tep.Vk1 signal.Tep.Lk crossing.18850 crossing.20739 halt.Hos section.Tep-Pou track.Pou.1 place.Pou";
    let untouched = "track.Tep.1 track.Pou.2 section.Klad-Tep crossing.26074 halt.Lou place.Klad points.Klad.1";
    for (elements, warning) in [(touched, "label"), (untouched, "")] {
        for element in elements.split(' ') {
            let mut desk = lazne();
            desk.does(&format!("add_train train=1 at=Tep track=3; place_label element={element} text=Pozor"))
                .warns("grant_consent train=1 to=Pou", warning);
        }
    }
}

#[test]
fn a_label_has_its_author_and_time_and_warns_of_other_commands_too() {
    let mut desk = lazne();
    desk.does("place_label element=crossing.18850 text=Údržba; place_label element=crossing.18850 text=Druhý; add_train train=1 at=Tep");
    let Outcome::Unconfirmed(warnings) = desk.submit("operate_crossing element=crossing.18850 action=close", false)
    else {
        panic!()
    };
    assert_eq!(
        desk.words(dirigent_web::Lang::Cs).finding(&warnings[0]),
        "PZS km\u{a0}18,850: štítek „Údržba“ (jana, 2. 3. 2026 8:00)."
    );
    desk.warns("grant_shunting train=1 until=+5", "label").does("remove_label element=crossing.18850 label=1");
    desk.warns("operate_crossing element=crossing.18850 action=close", "label")
        .rejects("remove_label element=crossing.18850 label=1", "label");
    desk.does("remove_label element=crossing.18850")
        .warns("operate_crossing element=crossing.18850 action=cancel_close", "");
}

#[test]
fn orders_are_numbered_without_gaps_through_refusals_cancellations_and_resets() {
    let mut desk = strakonice();
    desk.does("add_train train=1 at=St").writes("1", "pv", "text text=a").does("cancel_order order=1 reason=Omyl");
    desk.rejects("issue_order train=1 form=op items=[]", "items");
    desk.rejects(
        r#"issue_order train=1 form=op items=[{"kind":"crossing_caution","element":"place.SV"}]"#,
        "items[0].element",
    );
    desk.instructs("reset").does("take_duty; add_train train=1 at=St").writes("1", "op", "text text=b");
    let issued = desk.last("order_issued");
    assert_eq!((issued["order"].as_u64(), issued["series"].as_str()), (Some(2), Some("VP")));
}

#[test]
fn a_read_back_can_be_of_one_order() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML; add_train train=2 at=ML").writes("1", "pv", "text text=a").writes(
        "1",
        "pv",
        "text text=b",
    );
    desk.rejects("confirm_read_back train=2 order=1", "order").does("confirm_read_back train=1 order=2");
    assert_eq!(desk.state().orders.values().map(|order| order.read_back).collect::<Vec<_>>(), [false, true]);
    desk.does("confirm_read_back train=1").refuses("confirm_read_back train=1", "not_open");
}

#[test]
fn a_key_set_goes_with_its_train_and_is_issued_where_it_lies() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML; add_train train=2 at=Bec")
        .refuses("issue_keys set=C train=1", "keys_elsewhere");
    desk.does("issue_keys set=A train=1")
        .refuses("issue_keys set=A train=2", "keys_out")
        .rejects("issue_keys set=Z train=1", "set");
    assert_eq!(desk.clone().submit("grant_consent train=1 to=Vlk", false), Outcome::Taken);
    desk.clone().warns("return_keys set=A at=Bec", "keys_not_here");
    desk.runs("1", "Vlk Klad Tep Pou Bec").clone().warns("end_train train=1", "keys_not_returned");
    desk.warns("return_keys set=A at=Bec", "")
        .refuses("return_keys set=A at=Bec", "not_open")
        .does("issue_keys set=A train=2");
}

#[test]
fn a_train_with_no_keys_is_warned_of_once() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML")
        .warns("grant_consent train=1 to=Vlk", "no_keys")
        .does("report_arrival train=1 at=Vlk");
    assert_eq!(desk.submit("grant_consent train=1 to=Klad", false), Outcome::Taken);
}

#[test]
fn a_set_from_the_next_line_joins_the_register_when_it_is_handed_in() {
    let mut desk = strakonice();
    desk.does("add_train train=1 at=Vp")
        .refuses("issue_keys set=D train=1", "keys_elsewhere")
        .does("return_keys set=D at=Vp; issue_keys set=D train=1");
}

#[test]
fn a_correction_points_at_an_entry_that_exists() {
    let mut desk = lazne();
    desk.does("add_note text=Volal_mistr")
        .rejects("correct_entry entry=9999 text=x", "entry")
        .rejects("correct_entry entry=1 text=x time=+5", "time");
    let before = desk.journal();
    desk.does(&format!("correct_entry entry={} text=Byl_to_někdo_jiný", before.len()));
    assert_eq!(desk.journal()[..before.len()], before);
}

#[test]
fn remedies_are_proposed_once_each_in_one_order_for_each_form() {
    let items: Vec<OrderItem> = serde_json::from_str(
        r#"[{"kind":"crossing_caution","element":"crossing.1"}, {"kind":"text","text":"x"},
            {"kind":"crossing_caution","element":"crossing.2"}, {"kind":"crossing_caution","element":"crossing.1"},
            {"kind":"clear_to","position_m":1}]"#,
    )
    .unwrap();
    let proposed = order::proposed(&"1".parse().unwrap(), &items);
    let forms: Vec<_> = proposed.iter().map(|order| format!("{} {}", name(order.form), order.items.len())).collect();
    assert_eq!(forms, ["op 2", "pv 1", "pvd3 1"]);
}
