use dirigent_parser_checks::fixture::{self, Desk, LINES, lazne};
use dirigent_rules::timetable::Days;
use dirigent_web::{Lang, Words, console::command_line};
use serde_json::{Value, json};

fn parse(desk: &Desk, text: &str) -> Result<Value, String> {
    let words = Words { lang: Lang::En, line: &desk.draft.line };
    command_line::parse(&desk.scene(), words, text).map(|commands| json!(commands))
}

#[test]
fn every_place_is_found_by_its_code_its_name_and_its_declined_name() {
    for line in LINES.iter() {
        let desk = Desk::on(line);
        for place in &line.places {
            for to in [place.id.as_str(), &place.name, place.forms.to.split_once(' ').unwrap().1] {
                let found = parse(&desk, &format!("1 do {to}")).map(|commands| commands[0]["to"].clone());
                assert_eq!(found, Ok(json!(place.id)), "{to}");
            }
        }
    }
}

#[test]
fn a_keyword_after_a_name_that_holds_one_is_still_a_keyword() {
    let commands = parse(&Desk::on(&LINES[2]), "1 v Bohumilice v Čechách do Vimperk").unwrap();
    assert_eq!([&commands[0]["at"], &commands[1]["type"]], ["BC", "grant_consent"]);
}

#[test]
fn a_train_is_not_taken_for_one_that_differs_only_in_case() {
    let mut desk = Desk::on(lazne());
    desk.does(r#"{"type": "add_train", "train": "PMD", "at": "Tep"}"#);
    assert_eq!(parse(&desk, "pmd odj").unwrap()[0]["train"], "PMD");
    desk.does(r#"{"type": "add_train", "train": "pmd", "at": "KJ"}"#);
    for train in ["pmd", "PMD"] {
        assert_eq!(parse(&desk, &format!("{train} odj")).unwrap()[0]["train"], train);
    }
}

#[test]
fn a_second_time_does_not_replace_the_first() {
    let mut desk = Desk::on(lazne());
    desk.does(r#"{"type": "add_train", "train": "1", "at": "Tep"}"#);
    assert_eq!(parse(&desk, "1 v pou 7:50 odj 7:55").unwrap_err(), "Write one time only, and the next report apart.");
}

#[test]
fn a_track_with_a_capital_letter_can_be_typed() {
    let desk = Desk::on(&fixture::line(&fixture::example_source().replace(r#"name = "2""#, r#"name = "2A""#)));
    for text in ["1 v hor k 2A", "1 do hor k 2a"] {
        assert_eq!(parse(&desk, text).unwrap()[0]["track"], "2A");
    }
}

#[test]
fn a_weekend_mask_that_has_lost_its_leading_zeros_is_not_monday() {
    let read = |text: &str| text.parse::<Days>().ok().map(String::from);
    assert_eq!(["0000011", "67", "11", "11111"].map(read), [Some("6,7".into()), Some("6,7".into()), None, None]);
}
