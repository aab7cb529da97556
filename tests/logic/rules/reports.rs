use dirigent_rules::{Actor, Outcome};

use crate::exercise::lazne;

#[test]
fn a_train_beyond_its_consent_holds_what_it_occupies_and_all_in_danger_are_named() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; add_train train=2 at=Tep; add_train train=3 at=Bre");
    desk.does("grant_consent train=1 to=Klad; grant_consent train=2 to=Klad; report_departure train=1");
    desk.warns("report_position train=1 position_m=11700", "")
        .warns("report_position train=1 position_m=13000", "outside_consent");
    desk.alarm_names("unauthorised_movement", "1 2").warns("report_position train=1 position_m=13500", "");
    desk.does("withdraw_consent train=2").holders("section.Vlk-Klad=1 section.Klad-Tep=1");
    desk.warns("report_arrival train=1 at=Tep", "")
        .holders("section.Vlk-Klad=- track.Klad.1=- section.Klad-Tep=- track.Tep.3=1")
        .alarms("");
}

#[test]
fn a_report_that_is_queried_and_not_confirmed_changes_nothing() {
    let mut desk = lazne();
    let before = desk.does("add_train train=1 at=Vlk").state().clone();
    assert!(matches!(desk.submit("report_arrival train=1 at=Tep", false), Outcome::Unconfirmed(_)));
    assert_eq!(*desk.state(), before);
}

#[test]
fn an_arrival_with_no_consent_is_recorded_even_in_a_full_place() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; add_train train=2 at=Klad")
        .warns("report_arrival train=2 at=Vlk", "outside_consent");
    desk.alarm_names("unauthorised_movement", "1 2").does("end_train train=1").holders("track.Vlk.1=2 track.Klad.1=-");
}

#[test]
fn an_arrival_on_another_track_moves_the_hold() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; grant_consent train=1 to=Tep")
        .warns("report_arrival train=1 at=Tep track=1", "outside_consent");
    desk.holders("track.Tep.1=1 track.Tep.3=-").alarm_names("unauthorised_movement", "1");
}

#[test]
fn a_departure_with_no_consent_holds_both_sides_unless_its_way_is_known() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Bre")
        .warns("report_departure train=1", "outside_consent");
    desk.holders("section.Vlk-Klad=1 section.Klad-Tep=1").alarms("unauthorised_movement");
    desk.warns("report_departure train=2 toward=KVd", "outside_consent").holders("section.Tkv-Bre=- section.Bre-KVd=2");
}

#[test]
fn a_repeated_report_does_no_harm() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk").runs("1", "Klad").does("grant_consent train=1 to=Tep");
    desk.warns("report_arrival train=1 at=Klad", "").holders("section.Klad-Tep=1");
    desk.does("report_departure train=1")
        .warns("report_departure train=1", "")
        .holders("section.Klad-Tep=1")
        .alarms("");
}

#[test]
fn a_failed_train_can_come_back_to_where_it_left() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; grant_consent train=1 to=Klad; report_departure train=1");
    desk.warns("report_arrival train=1 at=Vlk", "outside_consent")
        .holders("section.Vlk-Klad=- track.Klad.1=- track.Vlk.1=1");
}

#[test]
fn a_feed_needs_neither_duty_nor_confirmation_and_can_do_nothing_else() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad").actor = Actor::Integration("gps".into());
    assert_eq!(desk.submit("report_position train=1 position_m=11900", false), Outcome::Taken);
    desk.alarms("")
        .refuses("take_duty", "not_on_duty")
        .rejects("report_position train=1 position_m=99000", "position_m");
    assert_eq!(desk.submit("report_position train=1 position_m=12100", false), Outcome::Taken);
    desk.alarms("unauthorised_movement").holders("section.Klad-Tep=1");
}

#[test]
fn a_train_out_of_contact_holds_the_line_up_to_the_next_station() {
    let mut desk = lazne();
    desk.does(
        "add_train train=1 at=Vlk; grant_consent train=1 to=Klad; report_departure train=1; lose_contact train=1",
    );
    desk.holders("section.ML-Vlk=- section.Klad-Tep=1 section.Pou-Bec=1 section.Bec-KJ=-").alarms("contact_lost");
    desk.warns("report_arrival train=1 at=Tep", "")
        .holders("section.Klad-Tep=- section.Tep-Pou=- section.Pou-Bec=- track.Tep.3=1")
        .alarms("");
}

#[test]
fn its_next_meet_bounds_it_until_the_meet_is_over() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Pou").orders("1", "pvd3", "meet with=2 at=Tep");
    desk.does("grant_consent train=1 to=Tep; report_departure train=1; lose_contact train=1")
        .holders("section.Tep-Pou=-");
    desk.runs("2", "Tep")
        .wait(600)
        .does("report_arrival train=1 at=Tep time=-5")
        .holders("section.Tep-Pou=1 section.Pou-Bec=1 section.Klad-Tep=-");
}

#[test]
fn times_entered_afterwards_free_only_what_lies_behind() {
    let mut desk = lazne();
    desk.does(
        "add_train train=1 at=Vlk; grant_consent train=1 to=Klad; report_departure train=1; lose_contact train=1",
    )
    .wait(1800);
    desk.warns("report_arrival train=1 at=Klad time=-22", "")
        .holders("section.Vlk-Klad=- section.Klad-Tep=1 section.Pou-Bec=1");
    desk.warns("report_departure train=1 time=-21", "").warns("report_arrival train=1 at=Tep time=-12", "");
    let entry = desk.last("arrival_reported");
    assert_eq!(
        (&entry["time"], &entry["recorded_at"]),
        (&"2026-03-02T07:18:00Z".into(), &"2026-03-02T07:30:00Z".into())
    );
    desk.refuses("grant_consent train=1 to=Pou", "out_of_contact")
        .does("report_arrival train=1 at=Tep")
        .holders("section.Tep-Pou=-");
    desk.rejects("report_departure train=1 time=+1", "time").runs("1", "Pou");
}

#[test]
fn a_wrong_arrival_is_taken_back_even_after_the_section_was_given_away() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Tep")
        .runs("1", "Tep")
        .does("grant_consent train=1 to=Pou; grant_consent train=2 to=Klad");
    let arrival = desk.last("arrival_reported")["seq"].clone();
    desk.warns("revoke_arrival train=1", "risky")
        .holders("section.Tep-Pou=- track.Pou.1=- track.Tep.3=1")
        .alarm_names("unauthorised_movement", "1 2");
    assert_eq!(desk.last("arrival_revoked")["entry"], arrival);
    desk.does("withdraw_consent train=2")
        .holders("section.Klad-Tep=1")
        .alarms("")
        .refuses("revoke_arrival train=1", "not_open");
    desk.warns("report_arrival train=1 at=Tep", "")
        .does("grant_consent train=1 to=Pou; report_departure train=1")
        .refuses("revoke_arrival train=1", "not_open");
}

#[test]
fn a_late_arrival_frees_nothing_that_the_train_has_since_been_reported_in() {
    for (to, alarms) in [("Klad", "unauthorised_movement"), ("Tep", "")] {
        let mut desk = lazne();
        desk.does(&format!("add_train train=1 at=Vlk; grant_consent train=1 to={to}; report_departure train=1"))
            .wait(600);
        desk.does("report_position train=1 position_m=14000").warns("report_arrival train=1 at=Klad time=-5", "");
        desk.holders("section.Vlk-Klad=- track.Klad.1=- section.Klad-Tep=1")
            .alarms(alarms)
            .refuses("end_train train=1", "train_under_way");
        desk.warns("report_arrival train=1 at=Tep", "").holders("section.Klad-Tep=-");
    }
}

#[test]
fn a_late_arrival_after_a_feed_saw_the_train_inside_the_place_is_an_ordinary_one() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; grant_consent train=1 to=Klad")
        .wait(600)
        .does("report_position train=1 position_m=11800");
    desk.warns("report_arrival train=1 at=Klad time=-2", "")
        .holders("section.Vlk-Klad=- track.Klad.1=1")
        .runs("1", "Tep");
}

#[test]
fn an_arrival_behind_the_last_position_is_queried() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; grant_consent train=1 to=Klad; report_position train=1 position_m=14000");
    desk.warns("report_arrival train=1 at=Klad", "outside_consent").holders("section.Klad-Tep=-");
}

#[test]
fn a_late_report_from_the_place_that_it_left_does_not_turn_a_train_round() {
    for trouble in ["lose_contact train=1", "add_note text=x"] {
        let mut desk = lazne();
        desk.does("add_train train=1 at=Vlk")
            .runs("1", "Klad")
            .wait(900)
            .does("grant_consent train=1 to=Tep; report_departure train=1")
            .does(trouble);
        desk.does("report_arrival train=1 at=Klad time=-10").holders("section.Klad-Tep=1 section.Vlk-Klad=-");
    }
}

#[test]
fn a_train_that_sets_off_backwards_endangers_those_behind_it() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad")
        .runs("1", "Tep")
        .does("add_train train=2 at=Klad; report_departure train=1 toward=Klad");
    desk.alarm_names("unauthorised_movement", "1 2")
        .does("lose_contact train=1")
        .holders("section.ML-Vlk=1 section.Tep-Pou=-");
}

#[test]
fn a_train_astray_holds_the_track_that_the_points_lead_it_to() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep; add_train train=2 at=Bec; report_departure train=1 toward=Pou; grant_consent train=2 to=Pou");
    desk.holders("track.Pou.1=1 track.Pou.2=2");
}

#[test]
fn a_departure_entered_by_mistake_leaves_the_train_on_its_own_track() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep track=1; report_departure train=1; report_arrival train=1 at=Tep")
        .holders("track.Tep.1=1 track.Tep.3=-");
}

#[test]
fn the_alarm_lasts_while_another_train_is_running_toward_the_same_track() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Pou; grant_consent train=1 to=Tep; grant_consent train=2 to=Tep");
    desk.does("report_arrival train=1 at=Tep track=1")
        .alarms("unauthorised_movement")
        .does("withdraw_consent train=2")
        .alarms("");
}

#[test]
fn a_meet_that_a_lost_train_has_been_seen_past_does_not_bound_it() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Bec").orders("1", "pvd3", "meet with=2 at=Tep");
    desk.does("grant_consent train=1 to=Tep; report_position train=1 position_m=20000; lose_contact train=1");
    desk.refuses("grant_consent train=2 to=Pou", "section_occupied");
}

#[test]
fn a_lost_train_may_be_seen_ahead_but_not_in_anothers_section() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; add_train train=2 at=Pou; grant_consent train=2 to=Tep; grant_consent train=1 to=Klad; lose_contact train=1");
    desk.warns("report_position train=1 position_m=14000", "")
        .warns("report_position train=1 position_m=20000", "outside_consent");
    desk.alarm_names("unauthorised_movement", "1 2");
}

#[test]
fn running_past_the_turning_point_and_turning_unbidden_are_queried_and_recorded() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=KJ; grant_pmd train=1 toward=Tkv turn_at_m=38200 until=+30")
        .warns("report_position train=1 position_m=38250", "");
    desk.warns("report_position train=1 position_m=41500", "outside_consent").alarms("unauthorised_movement");

    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; grant_consent train=1 to=Klad; report_departure train=1")
        .warns("report_turn train=1", "outside_consent");
    desk.holders("track.Vlk.1=1 section.Vlk-Klad=1")
        .warns("report_arrival train=1 at=Vlk", "")
        .holders("section.Vlk-Klad=-");
}

#[test]
fn an_arrival_cannot_be_taken_back_once_the_train_has_turned_somewhere() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk")
        .runs("1", "Klad")
        .does("grant_pmd train=1 toward=Tep turn_at_m=14000 until=+30; report_turn train=1");
    desk.refuses("revoke_arrival train=1", "not_open");
}

#[test]
fn a_movement_that_leaves_the_wrong_way_keeps_the_track_that_its_consent_returns_to() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad track=1; grant_pmd train=1 toward=Tep turn_at_m=14000 until=+30");
    desk.warns("report_departure train=1 toward=Vlk", "outside_consent").holders("track.Klad.1=1 section.Vlk-Klad=1");
}
