use crate::exercise::{lazne, nejdek, strakonice};

#[test]
fn lazne_takes_one_long_train_on_each_side_of_becov() {
    let mut desk = lazne();
    desk.does(
        "add_train train=1 at=ML long=true; add_train train=2 at=Bec long=true; add_train train=3 at=KVd long=true",
    )
    .runs("1", "Vlk");
    desk.refuses("grant_consent train=2 to=Pou", "long_train")
        .runs("3", "Bre")
        .refuses("grant_consent train=2 to=KJ", "long_train");
    desk.runs("1", "Klad Tep Pou Bec").runs("2", "Pou");
}

#[test]
fn two_long_trains_entered_inside_do_not_lock_each_other() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk long=true; add_train train=2 at=Pou long=true; grant_consent train=2 to=Bec");
    desk.refuses("grant_consent train=1 to=Klad", "long_train").does("report_arrival train=2 at=Bec").runs("1", "Klad");
}

#[test]
fn a_long_train_is_met_only_at_four_places() {
    for (low, place, high, is_allowed) in [
        ("Vlk", "Klad", "Tep", true),
        ("Klad", "Tep", "Pou", true),
        ("Tep", "Pou", "Bec", false),
        ("Bec", "KJ", "Tkv", true),
        ("Tkv", "Bre", "KVd", true),
    ] {
        for (first_is_long, second_is_long) in [(true, false), (false, true)] {
            let mut desk = lazne();
            desk.does(&format!(
                "add_train train=1 at={low} long={first_is_long}; add_train train=2 at={high} long={second_is_long}"
            ));
            let second = format!("grant_consent train=2 to={place}");
            desk.does(&format!("grant_consent train=1 to={place}"));
            if is_allowed {
                desk.does(&second)
            } else {
                desk.refuses(&second, "long_train")
            };
        }
    }
}

#[test]
fn on_lazne_a_long_train_may_be_caught_up_but_not_overtaken() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep long=true; add_train train=2 at=Klad").runs("1", "Pou").runs("2", "Tep Pou");
    desk.refuses("grant_consent train=2 to=Bec", "long_train").runs("1", "Bec").runs("2", "Bec");
}

#[test]
fn nejdek_takes_one_long_train_and_lets_it_be_overtaken() {
    let mut desk = nejdek();
    desk.does("add_train train=1 at=Nej long=true; add_train train=2 at=Nej; add_train train=3 at=Joh long=true")
        .runs("1", "NH");
    desk.refuses("grant_consent train=3 to=Pot", "long_train").runs("2", "NH Per").runs("1", "Nej").runs("3", "Pot");
}

#[test]
fn strakonice_limits_the_length_by_stretch_and_direction() {
    for (from, to, max_m) in [
        ("St", "SV", 500),
        ("SV", "Vy", 500),
        ("Vy", "Lc", 430),
        ("Lc", "Ck", 430),
        ("Ck", "BC", 380),
        ("Vp", "BC", 380),
        ("Ck", "Lc", 500),
        ("Lc", "Vy", 500),
    ] {
        let (mut desk, consent) = (strakonice(), format!("grant_consent train=1 to={to}"));
        desk.does(&format!("add_train train=1 at={from} length_m={}", max_m + 1)).refuses(&consent, "train_too_long");
        desk.does(&format!("amend_train train=1 length_m={max_m}")).does(&consent);
    }
}

#[test]
fn a_train_that_does_not_stop_at_bohumilice_may_be_longer() {
    strakonice().does("add_train train=1 at=Ck length_m=430; grant_consent train=1 to=Vp");
    strakonice().does("add_train train=1 at=Vp length_m=430; grant_consent train=1 to=BC non_stop=true");
    strakonice()
        .does("add_train train=1 at=Vp length_m=431")
        .refuses("grant_consent train=1 to=BC non_stop=true", "train_too_long");
}

#[test]
fn only_a_train_of_up_to_310_m_shunts_at_strunkovice() {
    let mut desk = strakonice();
    desk.does("add_train train=1 at=SV length_m=311").refuses("grant_shunting train=1 until=+10", "train_too_long");
    desk.does("amend_train train=1 length_m=310; grant_shunting train=1 until=+10");
}

#[test]
fn nothing_follows_a_train_of_over_410_m_to_the_end_of_its_stretch() {
    let mut desk = strakonice();
    desk.does("add_train train=1 at=Lc length_m=411; add_train train=2 at=Lc").runs("1", "Ck");
    desk.refuses("grant_consent train=2 to=Ck", "long_train").runs("1", "Vp").runs("2", "Ck");

    let mut desk = strakonice();
    desk.does("add_train train=1 at=Vy length_m=411; add_train train=2 at=Vy; add_train train=3 at=St").runs("1", "SV");
    desk.refuses("grant_consent train=2 to=SV", "long_train").runs("3", "SV");
    strakonice().does("add_train train=1 at=St length_m=410; add_train train=2 at=St").runs("1", "SV").runs("2", "SV");
    strakonice().does("add_train train=1 at=Lc length_m=450; add_train train=2 at=Ck").runs("1", "Vy").runs("2", "Lc");
}

#[test]
fn a_pmd_that_will_come_back_counts_as_a_meet_and_an_order_for_one_is_warned_of() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep long=true; add_train train=2 at=Pou; grant_pmd train=2 toward=Bec turn_at_m=25500 until=+30");
    desk.refuses("grant_consent train=1 to=Pou", "long_train")
        .warns("arrange_meet train=1 with=2 at=Pou", "long_train");
}
