//! Turns a filled-in form into the same JSON that the API takes.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde_json::{Map, Value, json};

use super::{
    calls,
    fields::{self, Field, Kind},
};
use crate::{Words, text::typed};

/// What is wrong with one field, in the user's language.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldError {
    pub field: String,
    pub message: String,
}

/// None for a command that has no form.
pub fn read(
    words: Words<'_>,
    now: Timestamp,
    command: &str,
    typed: &BTreeMap<String, String>,
) -> Option<Result<Map<String, Value>, FieldError>> {
    let (command, fields) = fields::of(command)?;
    let values = fields.iter().filter_map(|field| {
        let text = typed.get(field.name).map(|text| text.trim()).filter(|text| !text.is_empty());
        let value = value(words, now, *field, text)
            .map_err(|id| FieldError { field: field.name.to_owned(), message: words.t(id) });
        value.transpose().map(|value| Ok((field.name.to_owned(), value?)))
    });
    Some(values.collect::<Result<Map<_, _>, _>>().and_then(|mut values| {
        if command == "issue_order" {
            gather_order_items(words, &mut values)?;
        }
        if command == "book_train" {
            values.insert("calls".into(), json!(calls::read(words, typed)?));
        }
        values.insert("type".into(), command.into());
        Ok(values)
    }))
}

fn value(words: Words<'_>, now: Timestamp, field: Field, text: Option<&str>) -> Result<Option<Value>, &'static str> {
    let Some(text) = text else {
        // A browser sends nothing for a box that is not ticked.
        return if field.is_required {
            Err("typed-required")
        } else {
            Ok((field.kind == Kind::Tick).then_some(false.into()))
        };
    };
    Ok(Some(match field.kind {
        Kind::Given | Kind::Word | Kind::Text | Kind::Choice(_) | Kind::Date | Kind::Calls => text.into(),
        Kind::Number | Kind::GivenNumber => text.parse::<u32>().map_err(|_| "typed-number")?.into(),
        Kind::Km => typed::position(words.line, text)?.metres().into(),
        Kind::Clock => typed::clock(words.line, now, text).ok_or("typed-clock")?.to_string().into(),
        Kind::DateAndClock => typed::date_and_clock(words.line, text).ok_or("typed-date")?.to_string().into(),
        Kind::Tick => true.into(),
    }))
}

/// The order form has one field for each kind of item.
fn gather_order_items(words: Words<'_>, values: &mut Map<String, Value>) -> Result<(), FieldError> {
    let error = |field: &str, id| FieldError { field: field.to_owned(), message: words.t(id) };
    let mut items = Vec::new();
    for (kind, key) in [
        ("crossing_caution", "element"),
        ("signal_not_worked", "element"),
        ("clear_to", "position_m"),
        ("no_meet", "with"),
    ] {
        items.extend(values.remove(kind).map(|value| json!({ "kind": kind, key: value })));
    }
    if let Some((at, track)) =
        values.remove("entry_track").as_ref().and_then(Value::as_str).and_then(|text| text.split_once('.'))
    {
        items.push(json!({ "kind": "entry_track", "at": at, "track": track }));
    }
    match (values.remove("with"), values.remove("meet_at")) {
        (Some(with), Some(at)) => items.push(json!({ "kind": "meet", "with": with, "at": at })),
        (Some(_), None) => return Err(error("meet_at", "typed-required")),
        (None, Some(_)) => return Err(error("with", "typed-required")),
        (None, None) => {}
    }
    items.extend(values.remove("text").map(|text| json!({ "kind": "text", "text": text })));
    if items.is_empty() {
        return Err(error("text", "typed-no-items"));
    }
    let form = values.remove("order_form").unwrap_or_default();
    values.extend([("form".to_owned(), form), ("items".to_owned(), items.into())]);
    Ok(())
}
