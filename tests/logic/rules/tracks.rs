use serde_json::json;

use crate::exercise::{Exercise, lazne, nejdek, strakonice};

#[test]
fn the_entry_track_depends_on_the_direction() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML");
    let up =
        [("Vlk", "1"), ("Klad", "1"), ("Tep", "3"), ("Pou", "1"), ("Bec", ""), ("KJ", "2"), ("Tkv", "1"), ("Bre", "1")];
    let down = [("Tkv", "1"), ("KJ", "1"), ("Bec", ""), ("Pou", "1"), ("Tep", "1"), ("Klad", "3"), ("Vlk", "1")];
    for (place, track) in up.into_iter().chain(down) {
        desk.runs("1", place);
        assert_eq!(desk.last("arrival_reported")["track"].as_str().unwrap_or(""), track, "{place}");
    }
}

#[test]
fn the_next_free_running_track_is_used_and_its_keys_are_named() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou; add_train train=2 at=Tep; grant_consent train=2 to=Pou")
        .holders("track.Pou.2=2");
    let keys = json!([{ "key": "I", "opens": "1" }, { "key": "II", "opens": "5" }]);
    assert_eq!(desk.last("consent_granted")["consent"]["entries"][0]["keys"], keys);
    desk.does("add_train train=3 at=Bec").refuses("grant_consent train=3 to=Pou", "no_free_track");
    desk.refuses("add_train train=4 at=Pou", "no_free_track").does("add_train train=4 at=Pou track=3");
}

#[test]
fn a_place_on_the_way_needs_a_free_track_too() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML; add_train train=2 at=Vlk")
        .refuses("grant_consent train=1 to=Klad", "no_free_track");
    desk.orders("1", "pvd3", "entry_track at=Vlk track=3")
        .refuses("grant_consent train=1 to=Klad", "track_not_allowed");
}

#[test]
fn goods_and_stub_tracks_need_an_order_that_has_been_read_back() {
    for track in ["2", "2a"] {
        let (mut desk, consent) = (lazne(), format!("grant_consent train=1 to=Tep track={track}"));
        desk.does("add_train train=1 at=Klad").refuses(&consent, "order_required");
        desk.writes("1", "pv", &format!("entry_track at=Tep track={track}")).refuses(&consent, "order_required");
        desk.does("confirm_read_back train=1; grant_consent train=1 to=Tep").holders(&format!("track.Tep.{track}=1"));
    }
}

#[test]
fn an_order_lets_a_train_in_behind_one_that_stands_but_not_one_that_is_coming() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML; add_train train=2 at=Klad; grant_consent train=1 to=Vlk");
    desk.orders("2", "pvd3", "entry_track at=Vlk track=1").refuses("grant_consent train=2 to=Vlk", "no_free_track");
    desk.does("report_arrival train=1 at=Vlk").runs("2", "Vlk").alarms("").holders("track.Vlk.1=1");
    desk.does("end_train train=1").holders("track.Vlk.1=2");
}

#[test]
fn an_occupied_track_needs_an_order() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; add_train train=2 at=Klad");
    desk.refuses("grant_consent train=2 to=Vlk track=1", "no_free_track order_required");
}

#[test]
fn two_goods_tracks_of_strakonice_take_meets_with_no_order() {
    let mut desk = strakonice();
    desk.does("add_train train=1 at=SV; add_train train=2 at=Vy").runs("2", "SV").holders("track.SV.3=2");
    desk.does("add_train train=3 at=BC; add_train train=4 at=Vp").runs("4", "BC").holders("track.BC.2=4");
    desk.does("add_train train=5 at=Ck").refuses("grant_consent train=5 to=Lc track=3", "order_required");
}

#[test]
fn stabled_vehicles_keep_their_track_until_they_are_taken_or_gone() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; add_train train=2 at=ML")
        .warns("end_train train=1 stabled_on=1", "stabled_vehicles");
    desk.holders("track.Vlk.1=1")
        .refuses("grant_consent train=2 to=Vlk", "no_free_track")
        .refuses("add_train train=3 at=Vlk", "no_free_track");
    desk.warns("add_train train=3 at=Vlk track=1", "stabled_vehicles").warns("end_train train=3 stabled_on=3", "");
    desk.holders("track.Vlk.1=- track.Vlk.3=3").does("remove_vehicles element=track.Vlk.3").holders("track.Vlk.3=-");
}

#[test]
fn a_track_that_fits_is_preferred_and_one_that_does_not_is_warned_of() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep length_m=300")
        .warns("grant_consent train=1 to=Pou", "")
        .holders("track.Pou.2=1");
    desk.does("add_train train=2 at=ML length_m=272").warns("grant_consent train=2 to=Vlk", "longer_than_track");
    desk.does("withdraw_consent train=2; amend_train train=2 length_m=271").warns("grant_consent train=2 to=Vlk", "");
}

#[test]
fn snow_vehicles_keep_to_their_tracks() {
    let mut desk = nejdek();
    desk.does("add_train train=1 at=HB vehicle=ksp411s")
        .refuses("grant_consent train=1 to=Pot track=3", "track_not_allowed");
    desk.does("add_train train=2 at=Pot").refuses("grant_consent train=1 to=Pot", "no_free_track");
    desk.orders("1", "pvd3", "entry_track at=Pot track=2").runs("1", "Pot").holders("track.Pot.2=1");
    desk.refuses("add_train train=3 at=NH track=2 vehicle=KSP_411_S", "track_not_allowed");
    desk.does("add_train train=3 at=HB vehicle=KSF_70").runs("3", "Pot").holders("track.Pot.3=3");
}

#[test]
fn a_db_driver_enters_potucky_only_on_a_free_track_1() {
    let mut desk = nejdek();
    desk.does("add_train train=1 at=Joh foreign_driver=true; add_train train=2 at=Pot track=1");
    desk.refuses("grant_consent train=1 to=Pot", "no_free_track track_not_allowed")
        .refuses("grant_consent train=1 to=Pot track=3", "track_not_allowed");
    desk.orders("1", "pvd3", "entry_track at=Pot track=1")
        .refuses("grant_consent train=1 to=Pot", "no_free_track track_not_allowed");
    desk.does("end_train train=2").runs("1", "Pot").holders("track.Pot.1=1");
}

#[test]
fn the_db_rule_binds_neither_other_drivers_nor_the_revision_of_2003() {
    nejdek().does("add_train train=1 at=Joh; grant_consent train=1 to=Pot track=3").holders("track.Pot.3=1");
    let mut desk = Exercise::at("nejdek", "2006-10-31T12:00:00+01:00");
    desk.does("add_train train=1 at=Joh foreign_driver=true; grant_consent train=1 to=Pot track=3")
        .holders("track.Pot.3=1");
}

#[test]
fn trains_join_and_leave_only_where_a_line_branches_off() {
    let mut desk = lazne();
    desk.refuses("add_train train=1 at=Tep from_branch=true", "not_supported")
        .does("add_train train=1 at=KJ from_branch=true");
    desk.runs("1", "Tkv").refuses("end_train train=1 to_branch=true", "not_supported");
    desk.runs("1", "KJ").does("end_train train=1 to_branch=true").holders("track.KJ.1=-");
}

#[test]
fn a_place_counts_the_trains_that_stand_in_it_are_bound_for_it_or_are_led_to_it() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Bec; add_train train=2 at=KJ; grant_consent train=2 to=Bec");
    desk.does("add_train train=3 at=Tep; report_departure train=3 toward=Pou");
    for (place, expected) in [("Bec", "1 2"), ("Pou", "3"), ("Tep", "")] {
        let place = desk.draft.line.place(&place.parse().unwrap()).unwrap();
        let trains: Vec<_> = desk.state().trains_in_or_bound_for(place).map(|train| train.number.as_str()).collect();
        assert_eq!(trains.join(" "), expected);
    }
}
