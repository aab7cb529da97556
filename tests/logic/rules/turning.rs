use crate::exercise::{Exercise, START, lazne, nejdek, strakonice};

/// What a PMD needs to turn there: nothing, or the elements that its obstacles name.
fn needs(line: &str, start: &str, from: &str, toward: &str, turn_at_m: u32) -> String {
    let mut desk = Exercise::at(line, start);
    let pmd = format!("grant_pmd train=1 toward={toward} turn_at_m={turn_at_m} until=+60");
    desk.does(&format!("add_train train=1 at={from}"));
    if desk.clone().submit(&pmd, true) == dirigent_rules::Outcome::Taken {
        return String::new();
    }
    let obstacles = desk.obstacles(&pmd);
    // Whatever is proposed must settle it.
    if obstacles.iter().all(|obstacle| obstacle.remedy.is_some()) {
        desk.remedies("1", &obstacles).does(&pmd);
    }
    let named =
        obstacles.iter().map(|obstacle| format!("{}:{}", obstacle.reason.code(), obstacle.element.as_ref().unwrap()));
    named.collect::<Vec<_>>().join(" ").replace("order_required:crossing.", "")
}

#[test]
fn lazne_turns_by_article_40() {
    for (from, toward, turn_at_m, expected) in [
        ("ML", "Vlk", 2386, ""),
        ("ML", "Vlk", 2600, "2386"),
        ("ML", "Vlk", 3336, "2386 2839"),
        ("ML", "Vlk", 3337, ""),
        ("Vlk", "ML", 2839, ""),
        ("Vlk", "ML", 2000, "2386 2839"),
        ("Vlk", "ML", 1800, ""),
        ("Tep", "Pou", 19500, "18850"),
        ("Tep", "Pou", 19600, ""),
        ("Tep", "Pou", 24000, "24420"),
        ("Pou", "Tep", 24000, "24420"),
        ("Pou", "Tep", 19593, ""),
        ("Pou", "Tep", 19500, "turn_not_allowed:crossing.18850"),
        ("Pou", "Bec", 26000, ""),
        ("Pou", "Bec", 28000, "27692"),
        ("KJ", "Tkv", 38520, ""),
        ("KJ", "Tkv", 39965, "38520"),
        ("KJ", "Tkv", 41350, ""),
        ("KJ", "Tkv", 41500, "41350"),
        ("Tkv", "KJ", 41000, "41350"),
        ("Tkv", "KJ", 40800, ""),
        ("Tkv", "KJ", 38200, "38520"),
    ] {
        assert_eq!(needs("marianske-lazne", START, from, toward, turn_at_m), expected, "{from} to {turn_at_m}");
    }
}

#[test]
fn nejdek_turns_by_the_revision_of_the_day() {
    for (from, toward, turn_at_m, in_2003, since_2006) in [
        ("Nej", "NH", 20_300, "", "20548"),
        ("Nej", "NH", 21_434, "", ""),
        ("Nej", "NH", 23_500, "23315", "23315"),
        ("Nej", "NH", 23_751, "", "23315"),
        ("Nej", "NH", 24_000, "24331", "24331"),
        ("NH", "Nej", 24_500, "24331", "24331"),
        ("NH", "Nej", 23_200, "", ""),
        ("HB", "Pot", 45_400, "", "45281"),
        ("Pot", "HB", 44_800, "", ""),
    ] {
        assert_eq!(
            needs("nejdek", "2006-10-31T23:00:00+01:00", from, toward, turn_at_m),
            in_2003,
            "2003: {from} to {turn_at_m}"
        );
        assert_eq!(
            needs("nejdek", "2006-11-01T00:00:00+01:00", from, toward, turn_at_m),
            since_2006,
            "2006: {from} to {turn_at_m}"
        );
    }
}

#[test]
fn strakonice_wants_a_pvd3_beyond_any_crossing() {
    for (from, toward, turn_at_m, expected) in [
        ("St", "SV", 800, ""),
        ("St", "SV", 3000, "846"),
        ("St", "SV", 6000, "846 5219"),
        ("SV", "St", 5300, ""),
        ("SV", "St", 3000, "5219"),
        ("SV", "Vy", 9000, "7099"),
        ("Vy", "SV", 9000, ""),
        ("Lc", "Vy", 13_400, "13474"),
        ("Ck", "BC", 25_000, ""),
        ("Ck", "BC", 25_700, "25644"),
    ] {
        assert_eq!(needs("strakonice", START, from, toward, turn_at_m), expected, "{from} to {turn_at_m}");
    }
}

#[test]
fn the_pvd3_must_name_a_km_that_clears_the_crossing() {
    let (mut desk, pmd) = (strakonice(), "grant_pmd train=1 toward=BC turn_at_m=25700 until=+60");
    desk.does("add_train train=1 at=Ck")
        .orders("1", "pvd3", "clear_to position_m=26000")
        .refuses(pmd, "order_required");
    desk.orders("1", "pvd3", "clear_to position_m=30000").refuses(pmd, "order_required");
    desk.orders("1", "op", "crossing_caution element=crossing.25644").refuses(pmd, "order_required");
    desk.orders("1", "pvd3", "clear_to position_m=26064").does(pmd);
}

#[test]
fn the_whole_movement_must_clear() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=KJ length_m=100")
        .refuses("grant_pmd train=1 toward=Tkv turn_at_m=40050 until=+60", "order_required");
    desk.does("grant_pmd train=1 toward=Tkv turn_at_m=40100 until=+60");
}

#[test]
fn a_pmd_that_comes_back_keeps_its_track_and_needs_no_acceptance() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk").refuses("grant_pmd train=1 toward=ML until=+30", "not_accepted");
    desk.does("grant_pmd train=1 toward=ML turn_at_m=5000 until=+30; report_departure train=1")
        .holders("track.Vlk.1=1 section.ML-Vlk=1");
    desk.warns("report_arrival train=1 at=Vlk", "").holders("track.Vlk.1=1 section.ML-Vlk=-").alarms("");
    desk.does("grant_pmd train=1 toward=Klad until=+30");
    assert_eq!(desk.last("consent_granted")["consent"]["pmd"], 2);
}

#[test]
fn a_km_outside_the_section_is_rejected_by_name() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=KJ");
    for km in [37_000, 37_900, 41_750, 45_000] {
        desk.rejects(&format!("grant_pmd train=1 toward=Tkv turn_at_m={km} until=+30"), "turn_at_m");
    }
    desk.rejects("grant_pmd train=1 toward=Bre until=+30", "toward");
}

#[test]
fn metalis_is_served_with_its_own_key_since_2006() {
    let (mut desk, pmd) = (nejdek(), "grant_pmd train=1 toward=NH siding=Metalis until=+60");
    desk.does("add_train train=1 at=Nej; issue_keys set=A train=1").refuses(pmd, "keys_required");
    desk.does("issue_keys set=Metalis train=1")
        .warns(pmd, "")
        .does("report_departure train=1")
        .holders("section.Nej-NH=1");

    let mut desk = Exercise::at("nejdek", "2004-05-05T10:00:00+02:00");
    desk.does("add_train train=1 at=Nej").refuses(pmd, "keys_required").does("issue_keys set=A train=1").does(pmd);
}

#[test]
fn a_siding_out_of_use_is_not_served() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Bec; issue_keys set=C train=1").runs("1", "Pou Tep");
    desk.refuses("grant_pmd train=1 toward=Klad siding=Jitona until=+60", "not_supported");
    desk.rejects("grant_pmd train=1 toward=Pou siding=Jitona until=+60", "siding");
}

#[test]
fn a_train_turns_on_the_open_line_under_a_new_number() {
    let mut desk = nejdek();
    desk.does("add_train train=17010 at=NH; add_train train=2 at=Per; grant_consent train=17010 to=Per turn_at_m=29225; report_departure train=17010");
    desk.refuses("report_turn train=17010 number=2", "duplicate_train").does("report_turn train=17010 number=17011");
    desk.holders("section.NH-Per=17011 track.NH.1=17011").refuses("grant_consent train=2 to=NH", "section_occupied");
    desk.warns("report_arrival train=17011 at=NH", "").runs("17011", "Nej").alarms("");
}
