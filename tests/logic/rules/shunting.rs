use crate::exercise::{lazne, nejdek, strakonice};

#[test]
fn shunting_and_a_consent_into_the_place_bar_each_other() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Vlk; grant_consent train=2 to=Tep");
    desk.refuses("grant_shunting train=1 until=+10", "train_approaching")
        .does("withdraw_consent train=2; grant_shunting train=1 until=+10");
    desk.refuses("grant_consent train=2 to=Klad", "shunting_in_progress")
        .refuses("grant_consent train=2 to=Tep", "shunting_in_progress");
    desk.refuses("grant_consent train=1 to=Tep", "shunting_in_progress")
        .refuses("end_train train=1", "shunting_in_progress");
    desk.wait(600).alarms("overdue").refuses("grant_consent train=2 to=Klad", "shunting_in_progress");
    desk.does("end_shunting train=1 track=2").holders("track.Klad.1=- track.Klad.2=1").runs("2", "Klad");
}

#[test]
fn past_the_boundary_it_holds_that_section() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Klad; grant_consent train=2 to=Tep");
    desk.refuses("grant_shunting train=1 until=+10 beyond=Tep", "section_occupied")
        .rejects("grant_shunting train=1 until=+10 beyond=Pou", "beyond");
    desk.does("grant_shunting train=1 until=+10 beyond=Vlk").holders("section.Vlk-Klad=1");
    desk.warns("report_position train=1 position_m=11300", "")
        .does("grant_shunting train=1 until=+30")
        .holders("section.Vlk-Klad=1");
    desk.does("end_shunting train=1").holders("section.Vlk-Klad=-").refuses("end_shunting train=1", "not_open");
}

#[test]
fn one_movement_shunts_in_a_place_at_a_time() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep; add_train train=2 at=Tep; grant_shunting train=1 until=+10");
    desk.refuses("grant_shunting train=2 until=+10", "shunting_in_progress");
}

#[test]
fn ckyne_and_bohumilice_exclude_each_other_and_no_other_place() {
    for (first, second) in [("Ck", "BC"), ("BC", "Ck")] {
        let mut desk = strakonice();
        desk.does(&format!("add_train train=1 at={first}; add_train train=2 at={second}; add_train train=3 at=Lc"));
        desk.does("grant_shunting train=1 until=+10; grant_shunting train=3 until=+10")
            .refuses("grant_shunting train=2 until=+10", "shunting_excluded");
        desk.does("end_shunting train=1; grant_shunting train=2 until=+10");
    }
}

#[test]
fn potucky_is_not_shunted_once_a_train_may_leave_germany() {
    let mut desk = nejdek();
    desk.does("add_train train=1 at=Pot track=3; add_train train=2 at=Joh; grant_consent train=2 to=Pot");
    desk.refuses("grant_shunting train=1 until=+10", "train_approaching");
    desk.does("report_arrival train=2 at=Pot; grant_shunting train=1 until=+10");
}

#[test]
fn the_consent_carries_the_gradient() {
    let mut desk = nejdek();
    desk.does("add_train train=1 at=Pot; grant_shunting train=1 until=+10");
    assert!(desk.last("shunting_granted")["notes"][0]["cs"].as_str().unwrap().contains("26 ‰"));
}

#[test]
fn a_time_limit_must_lie_ahead() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep")
        .rejects("grant_shunting train=1 until=-1", "until")
        .rejects("grant_shunting train=1 until=+0", "until");
    desk.rejects("grant_pmd train=1 toward=Pou until=-1", "until")
        .rejects("grant_shunting train=1 until=+9999", "until");
}

#[test]
fn a_station_shunts_by_itself_except_onto_the_line() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML").refuses("grant_shunting train=1 until=+10", "not_supported");
    desk.does("grant_shunting train=1 until=+10 beyond=Vlk").holders("section.ML-Vlk=1");
}

#[test]
fn only_the_report_of_its_end_ends_it_and_that_report_is_always_taken() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep track=1; grant_shunting train=1 until=+10 beyond=Pou")
        .warns("report_arrival train=1 at=Tep track=3", "");
    desk.holders("section.Tep-Pou=1 track.Tep.3=1");
    for trouble in ["lose_contact train=1", "report_position train=1 position_m=18000"] {
        desk.clone()
            .does(trouble)
            .does("end_shunting train=1")
            .holders("section.Tep-Pou=- section.Klad-Tep=- track.Tep.3=1")
            .alarms("");
    }
}
