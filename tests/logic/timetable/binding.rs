use dirigent_web::{Lang, Seat, console::Panels};

use super::{SAMPLE, rows};
use crate::exercise::{Exercise, lazne};

/// 1 stands at Teplá, where it is booked to meet 2.
fn waiting() -> Exercise {
    let mut desk = lazne();
    desk.imports(SAMPLE).does("add_train train=1 at=Klad").runs("1", "Tep");
    desk
}

fn next_list(desk: &Exercise) -> String {
    Panels::of(&desk.scene(), Lang::En, Seat::OnDuty).next.html
}

#[test]
fn a_booked_train_is_listed_before_its_start_until_it_has_set_out() {
    let mut desk = Exercise::at("marianske-lazne", "2026-03-02T07:44:00+01:00");
    assert!(!next_list(desk.imports(SAMPLE)).contains("train-1"));
    assert!(next_list(desk.wait(60)).contains("from Mariánské Lázně to Bečov nad Teplou · departs 8:05"));
    assert!(next_list(desk.does("add_train train=1 at=ML; end_train train=1")).contains("train-1"));
    assert!(
        !next_list(desk.does("add_train train=1 at=ML").runs("1", "Vlk").does("end_train train=1")).contains("train-1")
    );
}

#[test]
fn a_booked_meet_holds_each_train_until_the_other_has_come() {
    let mut desk = waiting();
    desk.refuses("grant_consent train=1 to=Pou", "meet_pending").does("add_train train=2 at=Pou").runs("2", "Tep");
    desk.holders("track.Tep.3=1 track.Tep.1=2");
    desk.clone()
        .does("revoke_arrival train=2")
        .refuses("grant_consent train=1 to=Pou", "meet_pending section_occupied");
    desk.runs("2", "Klad").does("end_train train=2").warns("grant_consent train=1 to=Pou", "");
}

#[test]
fn a_meet_binds_only_on_the_days_on_which_both_trains_run() {
    let mut desk = waiting();
    desk.clone().does("cancel_train train=2 date=2026-03-03").refuses("grant_consent train=1 to=Pou", "meet_pending");
    desk.warns("cancel_train train=2 date=2026-03-02", "meet_left_open").warns("grant_consent train=1 to=Pou", "");
}

#[test]
fn a_moved_meet_releases_one_train_only_when_the_other_has_read_it_back() {
    let mut desk = waiting();
    desk.does("add_train train=2 at=Bec; arrange_meet train=1 with=2 at=Bec");
    assert_eq!(desk.state().orders[&1].train.as_str(), "2");
    desk.does("confirm_read_back train=1").refuses("grant_consent train=1 to=Pou", "meet_pending");
    desk.does("confirm_read_back train=2").refuses("grant_consent train=2 to=Pou", "meet_pending").runs("1", "Pou Bec");
    desk.does("end_train train=1").runs("2", "Pou Tep Klad");
}

#[test]
fn a_meet_can_be_moved_before_the_other_train_is_entered() {
    let mut desk = waiting();
    desk.does("arrange_meet train=1 with=2 at=Bec; confirm_read_back train=1")
        .runs("1", "Pou")
        .does("add_train train=2 at=Bec");
    assert!(next_list(&desk).contains("you meet train 1"));
    desk.refuses("grant_consent train=2 to=Pou", "meet_pending");
}

#[test]
fn a_meet_with_a_train_that_does_not_come_is_cancelled_by_an_order() {
    let mut desk = waiting();
    assert_eq!(desk.obstacles("grant_consent train=1 to=Pou")[0].remedy, None);
    assert!(
        desk.clone().does("add_train train=2 at=Pou; end_train train=2").obstacles("grant_consent train=1 to=Pou")[0]
            .remedy
            .is_some()
    );
    assert!(desk.wait(1800).obstacles("grant_consent train=1 to=Pou")[0].remedy.is_some());
    desk.orders("1", "pvd3", "no_meet with=2").runs("1", "Pou");
}

#[test]
fn a_train_out_of_contact_reaches_only_to_its_booked_meet() {
    lazne()
        .imports(SAMPLE)
        .does("add_train train=1 at=Vlk")
        .runs("1", "Klad")
        .does("lose_contact train=1")
        .holders("section.Klad-Tep=1 section.Tep-Pou=-");
}

#[test]
fn an_overtaken_train_waits_until_the_other_has_left() {
    let mut desk = lazne();
    desk.imports(&rows("1 Klad - 8:00; 1 Tep 8:10 8:40; 1 Pou 8:50 -; 2 Klad - 8:12; 2 Tep 8:20 8:20; 2 Bec 8:38 -"));
    desk.does("add_train train=1 at=Klad").runs("1", "Tep").does("add_train train=2 at=Klad").runs("2", "Tep");
    desk.refuses("grant_consent train=1 to=Pou", "meet_pending").runs("2", "Pou Bec").runs("1", "Pou");
}

#[test]
fn another_track_than_the_booked_one_is_queried() {
    let mut desk = lazne();
    desk.imports(SAMPLE).does("add_train train=1 at=Klad");
    desk.clone().warns("grant_consent train=1 to=Tep track=1", "other_than_booked");
    desk.does("add_train train=9 at=Tep track=3")
        .warns("grant_consent train=1 to=Tep", "other_than_booked")
        .holders("track.Tep.1=1");
}

#[test]
fn a_booked_entry_onto_a_goods_or_occupied_track_needs_no_order() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Bec").refuses("grant_consent train=1 to=KJ track=4", "order_required");
    desk.imports(&rows("1 Bec - 8:00; 1 KJ 8:06 8:40 4; 1 Tkv 8:46 -; 2 Bec - 8:10; 2 KJ 8:16 - 4")).runs("1", "KJ");
    desk.does("add_train train=2 at=Bec; add_train train=3 at=Bec")
        .refuses("grant_consent train=3 to=KJ track=4", "no_free_track order_required");
    assert_eq!(desk.runs("2", "KJ").state().trains_holding(&"track.KJ.4".parse().unwrap()).len(), 2);
}

#[test]
fn a_train_that_turns_round_takes_up_its_next_run() {
    let mut desk = lazne();
    desk.imports(&rows("1 Klad - 8:00; 1 Tep 8:10 8:20; 1 Klad 8:30 -"))
        .does("add_train train=1 at=Klad")
        .runs("1", "Tep");
    assert!(next_list(&desk).contains("from Teplá to Ovesné Kladruby · departs 8:20"));
}

#[test]
fn a_run_that_ends_at_a_halt_is_offered_as_a_run_there_and_back() {
    let mut desk = lazne();
    desk.imports(&rows("1 Klad - 8:00; 1 Mrázov 8:05 -; 2 Mrázov - 8:10; 2 Klad 8:15 -"))
        .does("add_train train=1 at=Klad");
    assert!(next_list(&desk).contains("15.483 and back"));
    desk.does("grant_consent train=1 to=Tep turn_at_m=15483; report_departure train=1; report_turn train=1 number=2");
    assert!(desk.state().booking(&"2".parse().unwrap()).unwrap().run.starts_at.is_some());
}

#[test]
fn a_consent_that_would_lock_trains_is_queried() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Klad; add_train train=3 at=Bec")
        .runs("1", "Tep")
        .runs("2", "Tep");
    desk.warns("grant_consent train=3 to=Pou", "").does("report_arrival train=3 at=Pou; add_train train=4 at=Bec");
    desk.clone().warns("grant_consent train=1 to=Pou", "");
    desk.warns("grant_consent train=4 to=Pou", "trains_locked");
}

#[test]
fn simulated_drivers_run_an_imported_timetable_and_keep_its_meet() {
    let mut desk = lazne();
    desk.imports(SAMPLE).instructs("start_traffic automatic_dispatcher=true").wait(4200);
    let journal = desk.journal();
    let at = |kind: &str, train: &str, field: &str, place: &str| {
        journal
            .iter()
            .position(|entry| entry["type"] == kind && entry["train"] == train && entry[field] == place)
            .unwrap()
    };
    assert!(at("arrival_reported", "2", "at", "Tep") < at("departure_reported", "1", "from", "Tep"));
    assert!(at("train_ended", "1", "at", "Bec") > 0 && at("train_ended", "2", "at", "ML") > 0);
    assert_eq!(journal.iter().filter(|entry| entry["type"] == "train_added").count(), 2);
}

/// 1 and 2 meet at Teplá.
const PAIR: &str = "1 Klad - 8:00; 1 Tep 8:10 8:12; 1 Pou 8:20 -; 2 Pou - 8:00; 2 Tep 8:11 8:13; 2 Klad 8:23 -";

fn booked_start(desk: &Exercise, train: &str) -> String {
    desk.words(Lang::Cs).clock(desk.state().booking(&train.parse().unwrap()).unwrap().run.start())
}

#[test]
fn a_train_is_booked_as_soon_as_a_run_fits_it() {
    let mut overnight = Exercise::at("marianske-lazne", "2026-03-01T22:00:00+01:00");
    overnight.imports(&rows(PAIR)).does("add_train train=1 at=Klad").wait(36_000).runs("1", "Tep");
    overnight.refuses("grant_consent train=1 to=Pou", "meet_pending");
    let mut from_afar = lazne();
    from_afar.imports(&rows(PAIR)).does("add_train train=1 at=Vlk").runs("1", "Klad Tep");
    from_afar.refuses("grant_consent train=1 to=Pou", "meet_pending");
}

#[test]
fn a_cancelled_meet_does_not_cancel_the_pairs_next_one() {
    let mut desk = lazne();
    desk.imports(&rows(&format!(
        "{PAIR}; 1 Pou - 9:00; 1 Tep 9:10 9:12; 1 Klad 9:20 -; 2 Klad - 9:00; 2 Tep 9:11 9:13; 2 Pou 9:23 -"
    )));
    desk.does("add_train train=1 at=Klad")
        .orders("1", "pvd3", "no_meet with=2")
        .runs("1", "Tep Pou")
        .wait(3400)
        .runs("1", "Tep");
    desk.refuses("grant_consent train=1 to=Klad", "meet_pending");
}

#[test]
fn of_two_runs_a_train_takes_the_late_one_unless_that_is_over() {
    let mut desk = lazne();
    desk.imports(&rows(&format!("{PAIR}; 2 Pou - 9:00; 2 Tep 9:11 9:13; 2 Klad 9:23 -")));
    desk.does("add_train train=1 at=Klad").runs("1", "Tep");
    let mut much_later = desk.clone();
    assert_eq!(booked_start(much_later.wait(3300).does("add_train train=2 at=Pou"), "2"), "9:00");
    much_later.refuses("grant_consent train=1 to=Pou", "meet_pending");
    assert_eq!(booked_start(desk.wait(1800).does("add_train train=2 at=Pou"), "2"), "8:00");
    assert_eq!(
        booked_start(desk.runs("2", "Tep Klad").does("end_train train=2; add_train train=2 at=Pou"), "2"),
        "9:00"
    );
}

#[test]
fn a_train_that_is_ended_between_its_runs_is_listed_again_for_the_next() {
    let mut desk = lazne();
    desk.imports(&rows("2 Tep - 8:00; 2 Klad 8:10 -; 2 Klad - 12:00; 2 Tep 12:10 -")).does("add_train train=2 at=Tep");
    assert!(next_list(desk.runs("2", "Klad").does("end_train train=2").wait(14_000)).contains("departs 12:00"));
}

#[test]
fn a_meet_stays_kept_when_the_other_train_runs_on_beyond_its_booked_end() {
    let mut desk = lazne();
    desk.imports(&rows(PAIR)).does("add_train train=1 at=Klad; add_train train=2 at=Pou").runs("1", "Tep");
    desk.runs("2", "Tep Klad Vlk").warns("grant_consent train=1 to=Pou", "");
}

#[test]
fn new_times_that_drop_a_meet_are_queried() {
    let mut desk = waiting();
    let calls = |at: &str| {
        format!(
            r#"[{{"at":"Pou","departure":"8:20"}},{{"at":"Tep","departure":"{at}"}},{{"at":"Klad","arrival":"8:59"}}]"#
        )
    };
    desk.warns(&format!("book_train train=2 date=2026-03-02 calls={}", calls("8:31")), "");
    desk.warns(&format!("book_train train=2 date=2026-03-02 calls={}", calls("8:45")), "meet_left_open");
}
