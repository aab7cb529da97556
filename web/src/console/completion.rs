//! What a half-typed line may go on to. Tab takes the first.

use askama::Template;
use dirigent_rules::{PlaceId, TrainNumber, call::Call};

use super::{
    command_line::{Keyword, keyword, spellings},
    typed_routes,
};
use crate::{Lang, Scene, Words, text::typed::folded};

const MAX_SHOWN: usize = 4;

#[derive(Template)]
#[template(path = "completions.html")]
pub struct Completions<'a> {
    typed: &'a str,
    /// Each as a whole line, and as it is shown.
    pub lines: Vec<(String, String)>,
}

/// The words for an arrival, a consent, a departure and a position.
fn keywords(lang: Lang) -> [&'static str; 4] {
    if lang == Lang::Cs { ["v", "do", "odj", "km"] } else { ["at", "to", "dep", "km"] }
}

/// Where the train is due to report from next, if it is not there yet, and where it would go on to.
fn way_of<'a>(scene: &'a Scene, number: &TrainNumber) -> [Option<&'a PlaceId>; 2] {
    let train = scene.state.trains.get(number);
    if let Some(Call::Standing { at, toward }) = scene.state.calls.get(number).map(|waiting| &waiting.call) {
        return [
            Some(at).filter(|at| train.is_none_or(|train| !train.stands_at(at) || train.is_bound_for(at))),
            toward.as_ref(),
        ];
    }
    let Some(train) = train else { return [None; 2] };
    let due_at = train.consent.as_ref().map(|consent| &consent.to);
    let from = due_at.unwrap_or(&train.at);
    let booked = scene.run_of(number).and_then(|run| scene.line.place(&run.stop_after(from)?.at));
    let onward =
        || scene.line.next_place(scene.line.place(from)?, train.direction?).filter(|_| scene.run_of(number).is_none());
    [due_at, booked.or_else(onward).map(|place| &place.id)]
}

/// The train's next call as a whole, then its parts.
fn calls_of(scene: &Scene, lang: Lang, number: &TrainNumber) -> Vec<String> {
    let ([at, to, left, _], [due_at, onward]) = (keywords(lang), way_of(scene, number));
    let [arrival, consent] = [(at, due_at), (to, onward.filter(|_| scene.line.interlocking.is_none()))]
        .map(|(word, place)| place.map(|place| format!("{word} {}", place.as_str().to_lowercase())));
    let has_called_in =
        matches!(scene.state.calls.get(number).map(|waiting| &waiting.call), Some(Call::Standing { .. }));
    let is_yet_to_leave =
        scene.state.trains.get(number).is_some_and(|train| train.consent.is_some() && !train.is_under_way);
    let both = arrival.as_ref().zip(consent.as_ref()).map(|(arrival, consent)| format!("{arrival} {consent}"));
    let departure = (is_yet_to_leave && !has_called_in).then(|| left.to_owned());
    departure.into_iter().chain(both).chain(arrival.or(consent)).collect()
}

impl<'a> Completions<'a> {
    pub fn of(scene: &Scene, words: Words<'_>, typed: &'a str) -> Self {
        let (state, station) = (&scene.state, scene.line.station());
        let known = || state.trains.keys().chain(state.calls.keys().filter(|train| !state.trains.contains_key(*train)));
        let mut done: Vec<_> = typed.split_whitespace().collect();
        let train = done.first().and_then(|first| known().find(|train| train.as_str().eq_ignore_ascii_case(first)));
        let is_between_words = typed.ends_with(char::is_whitespace) || (done.len() == 1 && train.is_some());
        let begun = if is_between_words { String::new() } else { done.pop().map(folded).unwrap_or_default() };
        let plain = |word: String| (word.clone(), word);
        let starting =
            |words: Vec<String>| words.into_iter().filter(|word| folded(word).starts_with(&begun)).map(plain).collect();
        let offered: Vec<(String, String)> = match (done.last().map(|last| keyword(&folded(last))), station) {
            _ if typed.trim().is_empty() => Vec::new(),
            (None, _) => {
                let signals =
                    station.into_iter().flat_map(|station| station.signals()).map(|signal| signal.name.to_string());
                let verbs = typed_routes::VERBS.into_iter().filter(|_| station.is_some()).map(str::to_owned);
                starting(known().map(ToString::to_string).chain(signals).chain(verbs).collect())
            }
            (Some(Some(word @ (Keyword::At | Keyword::To))), _) => {
                let expected = train.and_then(|train| way_of(scene, train)[usize::from(word == Keyword::To)]);
                let mut places: Vec<_> = scene
                    .line
                    .places
                    .iter()
                    .filter(|place| spellings(place).iter().any(|name| name.starts_with(&begun)))
                    .collect();
                places.sort_by_key(|place| Some(&place.id) != expected);
                places.into_iter().map(|place| (place.id.as_str().to_lowercase(), words.site(&place.id))).collect()
            }
            (Some(Some(_)), _) => Vec::new(),
            (Some(None), Some(station)) if train.is_none() => {
                let mut ends: Vec<_> = done
                    .last()
                    .into_iter()
                    .flat_map(|last| typed_routes::ends(station, last))
                    .map(|(word, _)| word)
                    .collect();
                ends.dedup();
                starting(ends)
            }
            (Some(None), _) => {
                let calls = train
                    .filter(|_| done.len() == 1)
                    .map(|train| calls_of(scene, words.lang, train))
                    .unwrap_or_default();
                let others = keywords(words.lang)
                    .into_iter()
                    .filter(|_| calls.is_empty() && (done.len() == 1 || !begun.is_empty()));
                starting(calls.iter().cloned().chain(others.map(str::to_owned)).collect())
            }
        };
        let lines = offered.into_iter().filter(|(word, _)| folded(word) != begun).take(MAX_SHOWN);
        let whole = |word: &str| done.iter().copied().chain([word, ""]).collect::<Vec<_>>().join(" ");
        Self { typed, lines: lines.map(|(word, label)| (whole(&word), label)).collect() }
    }
}
