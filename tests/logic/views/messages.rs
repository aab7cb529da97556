use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use dirigent_rules::{Flaw, Reason};
use dirigent_web::{Lang, console::form, text::typed};
use fluent_syntax::{ast, parser};

use crate::exercise::{Exercise, lazne};

fn ids(lang: Lang) -> BTreeSet<&'static str> {
    let resource = parser::parse(lang.source()).unwrap_or_else(|(_, errors)| panic!("{errors:?}"));
    let messages: Vec<_> = resource
        .body
        .iter()
        .filter_map(|entry| if let ast::Entry::Message(message) = entry { Some(message.id.name) } else { None })
        .collect();
    let ids: BTreeSet<_> = messages.iter().copied().collect();
    assert_eq!(ids.len(), messages.len(), "a message is there twice");
    ids
}

fn sources(folder: &Path, found: &mut BTreeMap<String, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            sources(&path, found)
        } else {
            drop(found.insert(path.display().to_string(), fs::read_to_string(&path).unwrap()))
        }
    }
}

#[test]
fn no_message_lacks_either_language() {
    assert_eq!(ids(Lang::Cs), ids(Lang::En));
}

#[test]
fn every_message_that_the_code_names_exists() {
    let (ids, mut files) = (ids(Lang::Cs), BTreeMap::new());
    for folder in ["../../web/src", "../../web/templates", "../../server/src"] {
        sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &mut files);
    }
    let mut checked = 0;
    for (file, text) in &files {
        let after_call = [".t(\"", ".with(\"", ".message(\""].into_iter().flat_map(|call| text.split(call).skip(1));
        let by_prefix = ["\"do-", "\"problem-", "\"event-", "\"typed-"]
            .into_iter()
            .flat_map(|prefix| text.match_indices(prefix).map(|(at, _)| &text[at + 1..]));
        for id in after_call.chain(by_prefix).filter_map(|rest| rest.split('"').next()) {
            assert!(ids.contains(id), "{file} names {id}");
            checked += 1;
        }
    }
    assert!(checked > 300);
}

#[test]
fn every_reason_flaw_and_form_has_its_words() {
    let desk = lazne();
    for words in Lang::ALL.map(|lang| desk.words(lang)) {
        let reasons: BTreeSet<_> = Reason::ALL.iter().map(|reason| words.finding(&reason.found())).collect();
        assert!(reasons.iter().all(|text| !text.contains("eason-") && !text.contains('{')));
        assert!(Flaw::ALL.iter().all(|flaw| words.flaw(&flaw.of("field", "VALUE")).contains("VALUE")));
        for command in form::commands() {
            let form = form::Form::new(&desk.scene(), words, command, &BTreeMap::new()).map(|form| form.to_string());
            assert!(form.unwrap().contains(&format!("/form/{command}\"")));
        }
    }
}

#[test]
fn the_journal_reads_as_czech_and_as_english() {
    let mut desk = lazne();
    desk.does("add_train train=7100 at=Tep").runs("7100", "Pou");
    let read = |lang| {
        desk.draft
            .entries
            .iter()
            .rev()
            .take(3)
            .map(|entry| desk.words(lang).event(&entry.event).replace('\u{a0}', " "))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        read(Lang::Cs),
        ["7100 v Poutnově, kolej 1.", "7100 odjel z Teplé.", "Souhlas č. 1: 7100 z Teplé do Poutnova, kolej 1."]
    );
    assert_eq!(
        read(Lang::En),
        [
            "7100 arrived at Poutnov, track 1.",
            "7100 departed from Teplá.",
            "Consent no. 1: 7100 from Teplá to Poutnov, track 1."
        ]
    );
}

#[test]
fn km_are_read_as_people_type_them() {
    for (text, metres) in
        [("18,850", Some(18_850)), (" 18.85 ", Some(18_850)), ("18", Some(18_000)), ("0,5", Some(500))]
    {
        assert_eq!(typed::km(text).map(|position| position.metres()), metres, "{text}");
    }
    for text in ["", ",", "18,", "18,8501", "-1", "1e3", "18850", "18,8x", "99999999999", "１８"] {
        assert_eq!(typed::km(text), None, "{text}");
    }
}

#[test]
fn a_typed_time_is_the_nearest_one_also_across_midnight_and_the_change_of_clocks() {
    let read = |now: &str, text: &str| {
        let desk = Exercise::at("nejdek", now);
        typed::clock(&desk.draft.line, desk.draft.now, text).map(|time| time.to_string())
    };
    for text in ["13:05", "13.05", "1305", "+65"] {
        assert_eq!(read("2026-03-02T12:00:00+01:00", text).unwrap(), "2026-03-02T12:05:00Z");
    }
    assert_eq!(read("2026-03-02T00:05:00+01:00", "23:58").unwrap(), "2026-03-01T22:58:00Z");
    assert_eq!(read("2026-03-02T23:55:00+01:00", "010").unwrap(), "2026-03-02T23:10:00Z");
    assert_eq!(read("2026-10-25T02:20:00+01:00", "2:15").unwrap(), "2026-10-25T01:15:00Z");
    assert_eq!(read("2026-10-25T02:20:00+02:00", "2:15").unwrap(), "2026-10-25T00:15:00Z");
    for text in ["", "5", "25:00", "13:5", "13:60", "1ž", "ž", "+x"] {
        assert_eq!(read("2026-03-02T12:00:00+01:00", text), None, "{text}");
    }
}
