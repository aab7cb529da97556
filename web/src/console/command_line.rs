//! The typed line: `7107 v tkv`, `7107 do kj`, `7107 v tkv do kj 13:05`, `7107 odjel`.

use askama::Template;
use dirigent_rules::{
    Command, Line, Name, PlaceId, TrainNumber,
    arrival::ReportArrival,
    consent::GrantConsent,
    line::Place,
    report::{ReportDeparture, ReportPosition},
    train::AddTrain,
};
use jiff::Timestamp;

use super::{action::Offers, typed_routes};
use crate::{
    Scene, Words,
    text::typed::{self, folded},
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    At,
    To,
    Left,
    Km,
    Track,
}

pub(super) fn keyword(word: &str) -> Option<Keyword> {
    Some(match word {
        "v" | "ve" | "at" | "in" => Keyword::At,
        "do" | "to" => Keyword::To,
        "odj" | "odjel" | "odjezd" | "dep" | "left" => Keyword::Left,
        "km" => Keyword::Km,
        "k" | "kol" | "kolej" | "track" => Keyword::Track,
        _ => return None,
    })
}

/// Its code, its abbreviation, and its name in any of its cases, folded.
pub(super) fn spellings(place: &Place) -> Vec<String> {
    let declined =
        [&place.forms.at, &place.forms.to].map(|form| form.split_once(' ').map_or(form.as_str(), |(_, name)| name));
    let names = [place.id.as_str(), place.abbreviation.as_deref().unwrap_or(""), &place.name, place.short_name()];
    names.into_iter().chain(declined).map(folded).collect()
}

/// Whether a keyword belongs to the name, as in Bohumilice v Čechách, or is itself a code, such as Do.
fn is_part_of_name(line: &Line, name: &[String], keyword: &str, next: Option<&String>) -> bool {
    let mut all = line.places.iter().flat_map(spellings);
    if name.is_empty() {
        return all.any(|spelling| spelling == keyword);
    }
    let longer = next.map(|next| format!("{} {keyword} {next}", name.join(" ")));
    longer.is_some_and(|longer| all.any(|spelling| spelling.starts_with(&longer)))
}

fn is_mark(line: &Line, word: &str) -> bool {
    line.kilometrage.iter().flat_map(|stretch| &stretch.mark).any(|mark| mark.eq_ignore_ascii_case(word))
}

/// By a spelling, or by the start of one that only one place has.
pub(super) fn find_place<'a>(line: &'a Line, typed: &str) -> Option<&'a Place> {
    let only = |fits: &dyn Fn(&String) -> bool| {
        let mut found = line.places.iter().filter(|place| spellings(place).iter().any(fits));
        found.next().filter(|_| found.next().is_none())
    };
    only(&|name| name == typed).or_else(|| only(&|name| name.starts_with(typed))).filter(|_| !typed.is_empty())
}

/// As the line file spells it. The rules refuse a track that the place lacks.
fn track_name(line: &Line, at: &PlaceId, typed: &str) -> Option<Name> {
    let alike = line.place(at)?.tracks.iter().filter(|track| track.name.as_str().eq_ignore_ascii_case(typed));
    let known = alike.min_by_key(|track| track.name.as_str() != typed);
    known.map(|track| track.name.clone()).or_else(|| typed.parse().ok())
}

/// The commands that a typed line stands for, or why it cannot be read.
pub fn parse(scene: &Scene, words: Words<'_>, text: &str) -> Result<Vec<Command>, String> {
    let (line, lang) = (words.line, words.lang);
    if let Some(read) = line.station().and_then(|station| Offers { scene, words }.typed_route(station, text)) {
        return read;
    }
    let mut tokens = text.split_whitespace();
    let first = tokens.next().unwrap_or_default();
    let alike = scene.state.trains.keys().filter(|train| train.as_str().eq_ignore_ascii_case(first));
    let known = alike.min_by_key(|train| train.as_str() != first);
    let train: TrainNumber =
        known.cloned().or_else(|| first.parse().ok()).ok_or_else(|| words.t("typed-line-start"))?;

    let mut clauses: Vec<(Keyword, Vec<String>)> = Vec::new();
    let mut time: Option<Timestamp> = None;
    let mut rest = tokens.map(folded).peekable();
    while let Some(word) = rest.next() {
        let takes_value = matches!(clauses.last(), Some((Keyword::Km | Keyword::Track, value)) if value.is_empty());
        match (keyword(&word), clauses.last_mut()) {
            (_, Some((_, value))) if takes_value => value.push(word),
            (Some(_), Some((Keyword::At | Keyword::To, name))) if is_part_of_name(line, name, &word, rest.peek()) => {
                name.push(word)
            }
            (None, Some((Keyword::Km, value))) if value.len() == 1 && is_mark(line, &word) => value.push(word),
            (Some(keyword), _) => clauses.push((keyword, Vec::new())),
            _ if word.starts_with(|first: char| first.is_ascii_digit()) => {
                let read = typed::clock(line, scene.now, &word).ok_or_else(|| lang.with("typed-line-time", &word))?;
                if time.replace(read).is_some() {
                    return Err(words.t("typed-line-one-time"));
                }
            }
            (None, Some((Keyword::At | Keyword::To, name))) => name.push(word),
            (None, _) => return Err(lang.with("typed-line-word", word)),
        }
    }

    let place = |name: &[String]| -> Result<PlaceId, String> {
        let name = name.join(" ");
        find_place(line, &name).map(|place| place.id.clone()).ok_or_else(|| lang.with("typed-line-place", name))
    };
    let mut commands = Vec::new();
    for (keyword, value) in &clauses {
        let train = train.clone();
        match keyword {
            Keyword::At if known.is_none() => commands.push(Command::AddTrain(AddTrain::new(train, place(value)?))),
            Keyword::At => {
                commands.push(Command::ReportArrival(ReportArrival { train, at: place(value)?, track: None, time }))
            }
            Keyword::To => commands.push(Command::GrantConsent(GrantConsent::new(train, place(value)?))),
            Keyword::Left => commands.push(Command::ReportDeparture(ReportDeparture { train, toward: None, time })),
            Keyword::Km => {
                let position_m = typed::position(line, &value.concat()).map_err(|id| words.t(id))?;
                commands.push(Command::ReportPosition(ReportPosition { train, position_m, time }));
            }
            Keyword::Track => {
                let Some(
                    Command::AddTrain(AddTrain { at, track, .. })
                    | Command::ReportArrival(ReportArrival { at, track, .. })
                    | Command::GrantConsent(GrantConsent { to: at, track, .. }),
                ) = commands.last_mut()
                else {
                    return Err(words.t("typed-line-track"));
                };
                *track = Some(track_name(line, at, &value.concat()).ok_or_else(|| words.t("typed-line-track"))?);
            }
        }
    }
    let is_report = |command: &Command| !matches!(command, Command::GrantConsent(_) | Command::AddTrain(_));
    match commands.as_slice() {
        [] => Err(words.t("typed-line-start")),
        all if time.is_some() && !all.iter().any(is_report) => Err(words.t("typed-line-time-unused")),
        _ => Ok(commands),
    }
}

pub(crate) fn hint(words: Words<'_>) -> String {
    words.t(if words.line.interlocking.is_some() { "typed-route-hint" } else { "typed-line-hint" })
}

/// How the line is read, shown before Enter.
#[derive(Template)]
#[template(source = r#"<span class="{{ class }}">{{ text }}</span>"#, ext = "html")]
pub struct Preview {
    class: &'static str,
    text: String,
}

impl Preview {
    pub fn of(scene: &Scene, words: Words<'_>, text: &str) -> Self {
        let commands = match parse(scene, words, text) {
            Ok(commands) => commands,
            Err(_) if text.trim().is_empty() => return Self { class: "hint", text: hint(words) },
            Err(text) => return Self { class: "hint", text },
        };
        let readings: Vec<_> = commands.iter().filter_map(|command| reading(scene, words, command)).collect();
        let action = Offers { scene, words }.send_all(readings.join(" · "), &commands);
        match action.reasons.first() {
            Some(reason) => Self { class: "refused", text: format!("{} ✕ {reason}", action.label) },
            None => Self { class: "understood", text: format!("{} ⏎", action.label) },
        }
    }
}

fn reading(scene: &Scene, words: Words<'_>, command: &Command) -> Option<String> {
    let report = |id, train, time: &Option<Timestamp>| words.message(id).train(train).time(time.unwrap_or(scene.now));
    Some(
        match command {
            Command::AddTrain(add) => {
                words.message("reading-add").train(&add.train).at(&add.at).optional("track", add.track.as_ref())
            }
            Command::ReportArrival(arrival) => report("reading-arrival", &arrival.train, &arrival.time)
                .at(&arrival.at)
                .optional("track", arrival.track.as_ref()),
            Command::GrantConsent(grant) => words
                .message("reading-consent")
                .train(&grant.train)
                .to(&grant.to)
                .optional("track", grant.track.as_ref()),
            Command::ReportDeparture(departure) => report("reading-departure", &departure.train, &departure.time),
            Command::ReportPosition(position) => {
                report("reading-position", &position.train, &position.time).km(position.position_m)
            }
            other => return typed_routes::reading(words, other),
        }
        .done(),
    )
}
