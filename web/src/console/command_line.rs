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

use super::action::Offers;
use crate::{
    Scene, Words,
    text::typed::{self, folded},
};

#[derive(Clone, Copy, PartialEq)]
enum Keyword {
    At,
    To,
    Left,
    Km,
    Track,
}

fn keyword(word: &str) -> Option<Keyword> {
    Some(match word {
        "v" | "ve" | "at" | "in" => Keyword::At,
        "do" | "to" => Keyword::To,
        "odj" | "odjel" | "odjezd" | "dep" | "left" => Keyword::Left,
        "km" => Keyword::Km,
        "k" | "kol" | "kolej" | "track" => Keyword::Track,
        _ => return None,
    })
}

/// A code, an abbreviation, a name in any of its cases, or the start of a name that only one place has.
fn find_place<'a>(line: &'a Line, typed: &str) -> Option<&'a Place> {
    let spellings = |place: &Place| {
        let declined =
            [&place.forms.at, &place.forms.to].map(|form| form.split_once(' ').map_or(form.as_str(), |(_, name)| name));
        let names = [place.id.as_str(), place.abbreviation.as_deref().unwrap_or(""), &place.name, place.short_name()];
        names.into_iter().chain(declined).map(folded).collect::<Vec<_>>()
    };
    let only = |fits: &dyn Fn(&String) -> bool| {
        let mut found = line.places.iter().filter(|place| spellings(place).iter().any(fits));
        found.next().filter(|_| found.next().is_none())
    };
    only(&|name| name == typed).or_else(|| only(&|name| name.starts_with(typed))).filter(|_| !typed.is_empty())
}

/// The commands that a typed line stands for, or why it cannot be read.
pub fn parse(scene: &Scene, words: Words<'_>, text: &str) -> Result<Vec<Command>, String> {
    let (line, lang) = (words.line, words.lang);
    let mut tokens = text.split_whitespace();
    let first = tokens.next().unwrap_or_default();
    let known = scene.state.trains.keys().find(|train| train.as_str().eq_ignore_ascii_case(first));
    let train: TrainNumber =
        known.cloned().or_else(|| first.parse().ok()).ok_or_else(|| words.t("typed-line-start"))?;

    let mut clauses: Vec<(Keyword, Vec<String>)> = Vec::new();
    let mut time: Option<Timestamp> = None;
    for word in tokens.map(folded) {
        let takes_value = matches!(clauses.last(), Some((Keyword::Km | Keyword::Track, value)) if value.is_empty());
        match (keyword(&word), clauses.last_mut()) {
            (_, Some((_, value))) if takes_value => value.push(word),
            (Some(keyword), _) => clauses.push((keyword, Vec::new())),
            _ if word.starts_with(|first: char| first.is_ascii_digit()) => {
                time = Some(typed::clock(line, scene.now, &word).ok_or_else(|| lang.with("typed-line-time", &word))?);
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
                let position_m = typed::km(&value.concat()).ok_or_else(|| words.t("typed-km"))?;
                commands.push(Command::ReportPosition(ReportPosition { train, position_m, time }));
            }
            Keyword::Track => {
                let name: Option<Name> = value.concat().parse().ok();
                match commands.last_mut().filter(|_| name.is_some()) {
                    Some(
                        Command::AddTrain(AddTrain { track, .. })
                        | Command::ReportArrival(ReportArrival { track, .. })
                        | Command::GrantConsent(GrantConsent { track, .. }),
                    ) => *track = name,
                    _ => return Err(words.t("typed-line-track")),
                }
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
            Err(_) if text.trim().is_empty() => return Self { class: "hint", text: words.t("typed-line-hint") },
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
            _ => return None,
        }
        .done(),
    )
}
