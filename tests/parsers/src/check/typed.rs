//! What the dispatcher types.

use std::{fmt::Debug, str::FromStr, sync::LazyLock};

use askama::Template;
use dirigent_rules::{ElementId, LineId, Name, PlaceId, Position, Text, TrainNumber, folded, timetable::WallTime};
use dirigent_web::{
    Lang, Scene, Words,
    console::command_line::{Preview, parse},
    text::typed,
};
use jiff::{SignedDuration, Timestamp};
use serde::{Serialize, de::DeserializeOwned};

use super::assert_survives_json;
use crate::fixture::{Desk, NOW, lazne};

static SCENE: LazyLock<Scene> = LazyLock::new(|| {
    let mut desk = Desk::on(lazne());
    desk.does(r#"{"type": "add_train", "train": "7107", "at": "Tep"}"#);
    desk.does(r#"{"type": "add_train", "train": "Pmd-1", "at": "KJ"}"#);
    desk.does(r#"{"type": "grant_consent", "train": "7107", "to": "Pou"}"#);
    desk.scene()
});

pub fn command_line(input: &[u8]) -> bool {
    let (text, words) = (String::from_utf8_lossy(input), Words { lang: Lang::Cs, line: lazne() });
    let preview = Preview::of(&SCENE, words, &text).render().unwrap();
    assert_eq!(preview.matches('<').count(), 2, "what was typed is escaped: {preview}");
    let commands = match parse(&SCENE, words, &text) {
        Ok(commands) => commands,
        Err(cause) => {
            assert!(!cause.is_empty() && preview.contains("hint"));
            return false;
        }
    };
    assert!(!commands.is_empty() && !preview.contains(r#"class="hint""#));
    commands.iter().for_each(assert_survives_json);

    let tokens: Vec<_> = text.split_whitespace().collect();
    let respellings: [fn(&str) -> String; 3] = [str::to_owned, str::to_ascii_uppercase, folded];
    for respell in respellings {
        let rest: Vec<_> = tokens[1..].iter().map(|token| respell(token)).collect();
        // Folding a lone accent leaves a space or nothing, and so other words.
        if rest.iter().all(|token| !token.is_empty() && !token.contains(char::is_whitespace)) {
            let respelt = format!(" {}\t{} ", tokens[0], rest.join("\u{a0} "));
            assert_eq!(parse(&SCENE, words, &respelt).as_ref(), Ok(&commands), "{respelt}");
        }
    }
    true
}

/// Km, times and names.
pub fn values(input: &[u8]) -> bool {
    let text = &*String::from_utf8_lossy(input);
    let is_value = [km(text), clock(text), date_and_clock(text), wall_time(text), metres(text)].contains(&true);
    element(text);
    name::<LineId>(text);
    name::<PlaceId>(text);
    name::<Name>(text);
    name::<TrainNumber>(text);
    name::<Text>(text);
    is_value
}

fn km(text: &str) -> bool {
    let Some(position) = typed::km(text) else { return false };
    let as_number: f64 = text.trim().replace(',', ".").parse().unwrap();
    assert_eq!(f64::from(position.metres()), (as_number * 1000.0).round());
    for lang in Lang::ALL {
        assert_eq!(typed::km(&lang.km(position)), Some(position));
    }
    true
}

fn metres(text: &str) -> bool {
    let Ok(position) = serde_json::from_str::<Position>(text) else { return false };
    assert_eq!(typed::km(&Lang::Cs.km(position)), Some(position));
    true
}

fn clock(text: &str) -> bool {
    let (line, words) = (lazne(), Words { lang: Lang::Cs, line: lazne() });
    let Some(at_ordinary_time) = typed::clock(line, NOW, text) else { return false };
    if text.contains('+') {
        assert!(at_ordinary_time >= NOW);
        assert!(typed::clock(line, Timestamp::MAX, text).is_none_or(|time| time == Timestamp::MAX));
        return true;
    }
    assert!(NOW.duration_until(at_ordinary_time).abs() <= SignedDuration::from_hours(12));
    let shown = words.clock(at_ordinary_time);
    assert_eq!(typed::clock(line, NOW, &shown), Some(at_ordinary_time));
    for clocks_change in ["2026-03-29T01:00Z", "2026-10-25T01:00Z"] {
        let time = typed::clock(line, clocks_change.parse().unwrap(), text).unwrap();
        assert_eq!(words.clock(time), shown);
    }
    for end_of_time in [Timestamp::MIN, Timestamp::MAX] {
        assert!(typed::clock(line, end_of_time, text).is_none_or(|time| words.clock(time) == shown));
    }
    true
}

fn date_and_clock(text: &str) -> bool {
    let Some(time) = typed::date_and_clock(lazne(), text) else { return false };
    assert_eq!(typed::date_and_clock(lazne(), &lazne().time_zone.to_datetime(time).to_string()), Some(time));
    assert_survives_json(&time);
    true
}

fn wall_time(text: &str) -> bool {
    text.parse::<WallTime>().inspect(assert_survives_json).is_ok()
}

fn element(text: &str) {
    if let Some(element) = name::<ElementId>(text).and_then(|id| lazne().element(&id)) {
        assert_eq!(element.id().as_str(), text, "an element has one spelling");
    }
}

/// A form and the API accept the same names.
fn name<T: FromStr + ToString + Serialize + DeserializeOwned + PartialEq + Debug>(text: &str) -> Option<T> {
    let name = text.parse::<T>().ok();
    assert_eq!(serde_json::from_value::<T>(text.into()).ok(), name);
    name.inspect(|name| assert_eq!(name.to_string(), text))
}
