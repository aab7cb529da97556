use dirigent_web::{
    Lang,
    console::{command_line, completion::Completions},
};
use serde_json::json;

use crate::exercise::{Exercise, START, lazne};

fn offered(desk: &Exercise, lang: Lang, typed: &str) -> Vec<String> {
    Completions::of(&desk.scene(), desk.words(lang), typed).lines.into_iter().map(|(line, _)| line).collect()
}

#[test]
fn a_number_a_place_and_the_whole_expected_call_are_completed() {
    let mut desk = lazne();
    desk.does("add_train train=7107 at=Bre; grant_consent train=7107 to=Tkv; report_departure train=7107");
    assert_eq!(offered(&desk, Lang::Cs, "71"), ["7107 "]);
    assert_eq!(offered(&desk, Lang::Cs, "7107")[0], "7107 v tkv do kj ");
    assert_eq!(offered(&desk, Lang::En, "7107 ")[0], "7107 at tkv to kj ");
    assert_eq!(offered(&desk, Lang::Cs, "7107 v Tepl"), ["7107 v tkv ", "7107 v tep "]);
    for typed in ["", "9", "7107 km ", "ž ž ž"] {
        assert_eq!(offered(&desk, Lang::Cs, typed), [""; 0], "{typed}");
    }
}

#[test]
fn a_signalled_station_is_worked_by_typed_routes() {
    let desk = Exercise::at("trebivlice", START);
    let last =
        |typed| command_line::parse(&desk.scene(), desk.words(Lang::Cs), typed).map(|commands| json!(commands.last()));
    for (typed, field, value) in [
        ("l 1", "to", "track.Tv.1"),
        ("PN L 1", "kind", "emergency"),
        ("L1 le", "to", "place.Le"),
        ("rc L", "type", "cancel_route"),
        ("STŮJ L", "type", "stop_signal"),
        ("směr tb tv", "type", "set_line_direction"),
        ("6501 v tb", "type", "add_train"),
    ] {
        assert_eq!(last(typed).unwrap()[field], value, "{typed}");
    }
    assert!(["L", "L 9", "PN", "RC X", "SMER tb"].into_iter().all(|typed| last(typed).is_err()));
    assert!(offered(&desk, Lang::Cs, "L ").contains(&"L 1 ".to_owned()));
}
