use std::sync::Arc;

use crate::exercise::{Exercise, START, file, lazne, nejdek, strakonice};

#[test]
fn a_section_and_a_track_are_held_from_the_consent_to_the_arrival() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep track=3; grant_consent train=1 to=Pou");
    desk.holders("track.Tep.3=1 section.Tep-Pou=1 track.Pou.1=1");
    desk.does("report_departure train=1").holders("track.Tep.3=- section.Tep-Pou=1");
    desk.wait(24 * 3600).holders("section.Tep-Pou=1 track.Pou.1=1").alarms("overdue");
    desk.does("report_arrival train=1 at=Pou").holders("section.Tep-Pou=- track.Pou.1=1").alarms("");
}

#[test]
fn without_a_departure_report_the_track_is_freed_by_the_arrival() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; grant_consent train=1 to=Klad").holders("track.Vlk.1=1");
    desk.does("report_arrival train=1 at=Klad").holders("track.Vlk.1=- section.Vlk-Klad=-").alarms("");
}

#[test]
fn a_refusal_lists_all_that_is_in_the_way_with_element_train_and_article() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Bre; add_train train=2 at=KVd; grant_consent train=2 to=Bre; declare_danger");
    desk.refuses("grant_consent train=1 to=KVd", "danger not_accepted section_occupied");
    let obstacles = desk.obstacles("grant_consent train=1 to=KVd");
    let held = obstacles.iter().find(|obstacle| obstacle.reason.code() == "section_occupied").unwrap();
    assert_eq!(
        desk.words(dirigent_web::Lang::Cs).finding(held),
        "Oddíl Březová – K. Vary dolní: drží vlak 2. (čl.\u{a0}3)"
    );
}

#[test]
fn there_is_no_second_or_conditional_consent() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; grant_consent train=1 to=Klad");
    desk.refuses("grant_consent train=1 to=Klad", "train_under_way");
    desk.does("report_departure train=1").refuses("grant_consent train=1 to=Vlk", "train_under_way");
}

#[test]
fn an_acceptance_serves_one_train_one_station_and_one_run() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; add_train train=2 at=Bre; record_acceptance train=1 station=KVd");
    desk.refuses("grant_consent train=1 to=ML", "not_accepted").refuses("grant_consent train=2 to=KVd", "not_accepted");
    desk.does("record_offer train=1 station=ML").refuses("grant_consent train=1 to=ML", "not_accepted");
    desk.does("record_acceptance train=1 station=ML").runs("1", "ML Vlk");
    desk.refuses("grant_consent train=1 to=ML", "not_accepted")
        .rejects("record_acceptance train=1 station=Tep", "station");
}

#[test]
fn a_refusal_by_the_station_ends_its_acceptance_but_not_a_consent() {
    let mut desk = nejdek();
    desk.does("add_train train=1 at=Pot; record_acceptance train=1 station=Joh; record_refusal train=1 station=Joh reason=Posun");
    desk.refuses("grant_consent train=1 to=Joh", "not_accepted");
    desk.does("record_acceptance train=1 station=Joh; grant_consent train=1 to=Joh");
    desk.refuses("record_refusal train=1 station=Joh reason=Posun", "train_under_way");
}

#[test]
fn the_dispatching_station_needs_no_acceptance_and_is_never_passed() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou").refuses("grant_consent train=1 to=KJ", "reporting_required").runs("1", "Bec");
}

#[test]
fn article_32_says_where_reporting_may_be_waived() {
    type Start = fn() -> Exercise;
    let cases: [(Start, &str, &str, bool); 22] = [
        (lazne, "ML", "Klad", true),
        (lazne, "Klad", "Pou", false),
        (lazne, "Pou", "Klad", true),
        (lazne, "Tep", "Bec", false),
        (lazne, "Bec", "Tep", true),
        (lazne, "Bec", "Tkv", false),
        (lazne, "Tkv", "Bec", true),
        (lazne, "Bre", "KJ", false),
        (lazne, "KJ", "Bre", true),
        (nejdek, "Per", "Nej", false),
        (nejdek, "Nej", "Per", true),
        (nejdek, "Pot", "NH", true),
        (strakonice, "St", "Vy", false),
        (strakonice, "SV", "Lc", false),
        (strakonice, "Lc", "SV", false),
        (strakonice, "Vy", "St", false),
        (strakonice, "Ck", "Vy", false),
        (strakonice, "Vy", "Ck", true),
        (strakonice, "Lc", "BC", false),
        (strakonice, "BC", "Lc", true),
        (strakonice, "Vp", "Ck", false),
        (strakonice, "Ck", "Vp", true),
    ];
    for (line, from, to, is_allowed) in cases {
        let mut desk = line();
        desk.does(&format!("add_train train=1 at={from}"));
        if to == "St" {
            desk.does("record_acceptance train=1 station=St");
        }
        let consent = format!("grant_consent train=1 to={to}");
        if is_allowed {
            desk.warns(&consent, "reporting_waived")
        } else {
            desk.refuses(&consent, "reporting_required")
        };
    }
}

#[test]
fn only_lazne_lifts_the_reporting_duty_for_an_order_about_a_crossing_ahead() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad").orders("1", "op", "crossing_caution element=crossing.38520");
    desk.refuses("grant_consent train=1 to=Pou", "reporting_required");
    desk.orders("1", "op", "crossing_caution element=crossing.18850")
        .warns("grant_consent train=1 to=Pou", "reporting_waived");

    let mut desk = strakonice();
    desk.does("add_train train=1 at=Lc").orders("1", "op", "crossing_caution element=crossing.25644");
    desk.refuses("grant_consent train=1 to=BC", "reporting_required");
}

#[test]
fn a_line_file_can_turn_waivers_off() {
    let mut line = (**file("marianske-lazne").latest()).clone();
    line.rules.waivers = false;
    let mut desk = Exercise::on(Arc::new(line), START.parse().unwrap());
    desk.does("add_train train=1 at=ML")
        .refuses("grant_consent train=1 to=Klad", "reporting_required")
        .runs("1", "Vlk");
}

#[test]
fn an_arrival_on_the_way_frees_what_lies_behind_and_keeps_the_rest() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML; grant_consent train=1 to=Tep; report_departure train=1");
    desk.holders("track.Vlk.1=1 track.Klad.1=1 track.Tep.3=1").warns("report_arrival train=1 at=Klad", "");
    desk.holders("section.ML-Vlk=- track.Vlk.1=- section.Vlk-Klad=- track.Klad.1=1 section.Klad-Tep=1 track.Tep.3=1");
    desk.warns("withdraw_consent train=1", "risky").holders("track.Klad.1=1 section.Klad-Tep=- track.Tep.3=-");
}

#[test]
fn a_train_that_has_left_can_be_neither_withdrawn_nor_ended() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk").refuses("withdraw_consent train=1", "no_consent");
    desk.does("grant_consent train=1 to=Klad").refuses("end_train train=1", "train_under_way");
    desk.does("report_position train=1 position_m=9000").refuses("withdraw_consent train=1", "train_under_way");
}

#[test]
fn danger_blocks_every_permission_but_no_report() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk driver_phone=000-1; add_train train=2 at=Tep; grant_consent train=1 to=Klad; declare_danger");
    desk.alarm_names("danger", "1");
    assert_eq!(desk.alarm("danger").unwrap().trains[0].driver_phone.as_ref().unwrap().as_str(), "000-1");
    desk.refuses("grant_consent train=2 to=Pou", "danger").refuses("grant_shunting train=2 until=+5", "danger");
    desk.refuses("grant_pmd train=2 toward=Pou until=+5", "danger").does("report_arrival train=1 at=Klad");
    desk.warns("end_danger", "risky").alarms("").does("grant_consent train=2 to=Pou");
}

#[test]
fn a_limit_that_is_extended_ends_its_alarm() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; grant_pmd train=1 toward=Klad until=+10; report_departure train=1");
    desk.wait(599).alarms("").wait(1).alarms("overdue").does("extend_limit train=1 until=+10").alarms("");
    assert!(desk.alarm("overdue").is_some(), "it stays until it is acknowledged");
    desk.does("acknowledge_alarm alarm=1");
    assert!(desk.alarm("overdue").is_none());
}

#[test]
fn unknown_names_are_rejected_by_field() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad").refuses("add_train train=1 at=Tep", "duplicate_train");
    desk.rejects("grant_consent train=2 to=Tep", "train").rejects("grant_consent train=1 to=Praha", "to");
    desk.rejects("grant_consent train=1 to=Klad", "to").rejects("grant_consent train=1 to=Tep track=9", "track");
    desk.rejects("add_train train=2 at=Mra", "at").rejects("add_train train=2 at=ML length_m=0", "length_m");
    desk.rejects("place_label element=crossing.018850 text=x", "element")
        .rejects("place_label element=section.Tep-Klad text=x", "element");
}
