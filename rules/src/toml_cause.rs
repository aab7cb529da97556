//! Says in Czech what the TOML library and serde have found. They tell the kind of an error only by its text.

use toml::de::Error;

use crate::{Bilingual, ElementId, LineId, Name, PlaceId, Position, Text, TrainNumber};

/// What this crate's own types refuse a value with. Serde passes on the English alone.
const OWN_REFUSALS: [(&str, &str); 7] = [
    Position::REFUSAL,
    LineId::REFUSAL,
    PlaceId::REFUSAL,
    Name::REFUSAL,
    TrainNumber::REFUSAL,
    ElementId::REFUSAL,
    Text::REFUSAL,
];

pub(crate) fn of_syntax(source: &str, error: &Error) -> Bilingual {
    let detail = error.message();
    let kind = match error.span().and_then(|span| source.get(span)) {
        Some(key) if detail.starts_with("duplicate key") => format!("klíč „{key}“ je uveden dvakrát"),
        _ => "chyba v zápisu TOML".to_owned(),
    };
    Bilingual { en: detail.to_owned(), cs: format!("{kind} ({detail})") }
}

pub(crate) fn of_shape(error: Error) -> Bilingual {
    let en = error.message().to_owned();
    let cause = match OWN_REFUSALS.into_iter().find(|(english, _)| *english == en) {
        Some((_, czech)) => czech.to_owned(),
        None => format!("{} ({en})", kind_of(&en)),
    };
    let cs = match path_of(error) {
        Some(path) => format!("{path}: {cause}"),
        None => cause,
    };
    Bilingual { en, cs }
}

fn kind_of(detail: &str) -> String {
    let name = detail.split('`').nth(1).unwrap_or_default();
    let mut words = detail.split([' ', ':']);
    match (words.next(), words.next()) {
        (Some("unknown"), Some("field")) => format!("neznámý klíč „{name}“"),
        (Some("missing"), Some("field")) => format!("chybí klíč „{name}“"),
        (Some("unknown"), Some("variant")) => format!("neznámá hodnota „{name}“"),
        (Some("invalid"), Some("type")) => "nesprávný typ hodnoty".to_owned(),
        (Some("invalid"), Some("length")) => "nesprávný počet položek".to_owned(),
        _ => "chybná hodnota".to_owned(),
    }
}

/// The keys that lead to the error. The library only prints them, and only when it has no source to quote.
fn path_of(mut error: Error) -> Option<String> {
    error.set_input(None);
    let printed = error.to_string();
    let path = printed.strip_prefix(error.message())?.trim().strip_prefix("in `")?.strip_suffix('`')?;
    Some(path.to_owned())
}
