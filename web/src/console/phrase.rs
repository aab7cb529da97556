//! What to say on the telephone, with what was checked, until it has been read back.
//!
//! A phrase is in the language that is spoken on the line, whatever the language of the screen.

use std::cmp::Reverse;

use dirigent_rules::{
    Command, Event, Line, PlaceId, TrainNumber,
    consent::Consent,
    line::{PlaceKind, StationPhrases, phrases::fill},
    meet,
    order::{ConfirmReadBack, Order},
    shunting::{self, Shunting},
    train::Train,
};
use jiff::{SignedDuration, Timestamp};

use super::{
    action::{Action, Effect, Offers},
    address,
};
use crate::{Lang, Words, text::listed};

/// How long the words of a call with a station stay on the screen.
const STATION_CALL_SHOWN: SignedDuration = SignedDuration::from_mins(2);

pub(super) struct Card {
    pub heading: String,
    pub language: String,
    pub phrase: String,
    pub checks: Vec<String>,
    pub cautions: Vec<String>,
    pub read_back: Option<Action>,
    pub others: Vec<Action>,
}

fn spoken(line: &Line) -> Words<'_> {
    Words { lang: Lang::Cs, line }
}

/// The words of a call with a station and their language, if the event is one.
pub(crate) fn station_phrase(line: &Line, event: &Event, time: Timestamp) -> Option<(String, String)> {
    type Template = fn(&StationPhrases) -> &String;
    let (template, train, station, place): (Template, &TrainNumber, &PlaceId, &PlaceId) = match event {
        Event::TrainOffered { train, station, .. } => (|phrases| &phrases.offer, train, station, station),
        Event::TrainAccepted { train, station, .. } => (|phrases| &phrases.acceptance, train, station, station),
        Event::TrainRefused { train, station, .. } => (|phrases| &phrases.refusal, train, station, station),
        Event::ClearanceGiven { train, station, at } => (|phrases| &phrases.clearance, train, station, at),
        Event::DepartureReported { train, from, toward: Some(toward), .. } => {
            (|phrases| &phrases.departure, train, toward, from)
        }
        _ => return None,
    };
    let station = line.place(station).filter(|station| station.kind == PlaceKind::Adjacent)?;
    let (phrases, place) = (station.phrases.as_ref().unwrap_or(&line.phrases.station), line.place(place)?);
    // Case forms are Czech; another language's template brings its own prepositions.
    let (at, from) =
        if phrases.language == "cs" { (&place.forms.at, &place.forms.from) } else { (&place.name, &place.name) };
    let values = [("train", train.as_str()), ("at", at), ("from", from), ("time", &spoken(line).clock(time))];
    Some((fill(template(phrases), &values), phrases.language.clone()))
}

impl Offers<'_> {
    /// The newest thing that waits for its read-back, and how many more there are.
    pub(super) fn phrase_card(self) -> Option<(Card, usize)> {
        let state = &self.scene.state;
        let mut pending: Vec<_> = state
            .orders
            .values()
            .filter(|order| !order.read_back)
            .map(|order| (order.issued_at, self.order_card(order)))
            .collect();
        for train in state.trains.values().filter(|train| !train.is_under_way && !train.is_out_of_contact) {
            let consent = train.consent.as_ref().filter(|consent| !consent.read_back && consent.from == train.at);
            pending.extend(consent.map(|consent| (consent.granted_at, self.consent_card(train, consent))));
            let shunting = train.shunting.as_ref().filter(|shunting| !shunting.read_back);
            pending.extend(shunting.map(|shunting| (shunting.since, self.shunting_card(train, shunting))));
        }
        // Stable, so orders written together keep the order in which they must be dictated.
        pending.sort_by_key(|(time, _)| Reverse(*time));
        let more = pending.len().saturating_sub(1);
        pending.into_iter().next().map(|(_, card)| (card, more)).or_else(|| Some((self.station_card()?, 0)))
    }

    fn card(self, heading: String, phrase: String, read_back: ConfirmReadBack) -> Card {
        let read_back =
            Action::send(self.words.t("do-read-back-enter"), &[Command::ConfirmReadBack(read_back)]).tone("go");
        Card {
            heading,
            language: "cs".into(),
            phrase,
            checks: Vec::new(),
            cautions: Vec::new(),
            read_back: Some(read_back),
            others: Vec::new(),
        }
    }

    fn order_card(self, order: &Order) -> Card {
        let (words, line) = (self.words, self.words.line);
        let name = words.name_of_order(order);
        let heading = words.message("phrase-order").arg("order", name).train(&order.train).time(order.issued_at).done();
        let text =
            |words: Words<'_>| order.items.iter().map(|item| words.order_item(item)).collect::<Vec<_>>().join(" ");
        let read_back = ConfirmReadBack { order: Some(order.number), ..ConfirmReadBack::all(order.train.clone()) };
        let print =
            Action::new(words.t("do-print"), Effect::Link(address::page(line, format!("orders/{}", order.number))));
        Card {
            cautions: (words.lang != Lang::Cs).then(|| text(words)).into_iter().collect(),
            others: vec![self.form("cancel_order", &[("order", &order.number)]), print],
            ..self.card(heading, text(spoken(line)), read_back)
        }
    }

    fn consent_card(self, train: &Train, consent: &Consent) -> Card {
        let (words, state, number) = (self.words, &self.scene.state, &train.number);
        let heading =
            words.message("phrase-consent").arg("number", consent.number).train(number).time(consent.granted_at).done();
        let read_back = ConfirmReadBack { consent: Some(consent.number), ..ConfirmReadBack::all(number.clone()) };
        let keys = consent.entries.iter().filter(|entry| !entry.keys.is_empty()).map(|entry| {
            let locks = entry.keys.iter().map(|lock| match &lock.key {
                Some(key) => words.message("key-opens").arg("name", &lock.opens).arg("key", key).done(),
                None => lock.opens.to_string(),
            });
            words.message("phrase-keys").at(&entry.at).arg("list", listed(locks)).done()
        });
        let siding = consent.siding.iter().filter_map(|siding| words.line.siding(siding));
        let ends = [&consent.from, &consent.to].into_iter().filter(|_| train.particulars.foreign_driver);
        let for_foreigners = ends.filter_map(|end| words.line.place(end)?.foreign_entry.as_ref()?.note.as_ref());
        let orders = state.orders_of(number).filter(|order| order.read_back);
        let orders = listed(orders.map(|order| words.name_of_order(order)));
        Card {
            checks: self.checks(train, consent),
            cautions: keys
                .chain(siding.flat_map(|siding| &siding.notes).chain(for_foreigners).map(|note| words.lang.note(note)))
                .chain((!orders.is_empty()).then(|| words.lang.with("phrase-orders", orders)))
                .collect(),
            others: vec![self.withdrawal(train)],
            ..self.card(heading, self.consent_phrase(train, consent), read_back)
        }
    }

    fn consent_phrase(self, train: &Train, consent: &Consent) -> String {
        let (czech, phrases) = (spoken(self.words.line), &self.words.line.phrases);
        let template = match (consent.pmd, consent.turn_at_m) {
            (None, None) => &phrases.consent,
            (None, Some(_)) => &phrases.consent_and_back,
            (Some(_), None) => &phrases.pmd,
            (Some(_), Some(_)) => &phrases.pmd_and_back,
        };
        let mut sentences = vec![fill(
            template,
            &[
                ("train", train.number.as_str()),
                ("from", &czech.from(&consent.from)),
                ("to", &czech.to(&consent.to)),
                ("km", &consent.turn_at_m.map(|position| czech.km(position)).unwrap_or_default()),
                ("time", &czech.clock(consent.due)),
                ("number", &consent.pmd.unwrap_or(consent.number).to_string()),
            ],
        )];
        for (entry, track) in consent.entries.iter().filter_map(|entry| Some((entry, entry.track.as_ref()?))) {
            sentences.push(fill(&phrases.track, &[("at", &czech.at(&entry.at)), ("track", track.as_str())]));
        }
        let meets =
            meet::open(&self.scene.state).filter(|meet| *meet.train == train.number && train.is_bound_for(meet.at));
        sentences.extend(meets.map(|meet| czech.order_item(&meet.as_item())));
        let booked = self
            .scene
            .state
            .booking(&train.number)
            .into_iter()
            .flat_map(|booking| booking.open_meets(&self.scene.state));
        sentences
            .extend(booked.filter(|meet| train.is_bound_for(&meet.at)).map(|meet| czech.order_item(&meet.as_item())));
        sentences.join(" ")
    }

    /// As things are now, so a crossing that has failed since the consent loses its tick.
    fn checks(self, train: &Train, consent: &Consent) -> Vec<String> {
        let (words, line, state) = (self.words, self.words.line, &self.scene.state);
        let is_own = |element: &_| state.trains_holding(element).len() == 1 && !state.closures.contains_key(element);
        let sections: Vec<_> = state.held_by(&train.number).filter(|held| held.is_section()).collect();
        let mut checks: Vec<_> =
            sections.iter().all(|section| is_own(section)).then(|| words.t("check-section")).into_iter().collect();
        let entry = consent.entries.last().filter(|entry| {
            entry.track_element().is_some_and(|track| is_own(&track) && !state.stabled.contains_key(&track))
        });
        checks.extend(entry.and_then(|entry| entry.track.as_ref()).map(|track| words.lang.with("check-track", track)));
        checks.extend(
            train
                .stations
                .contains_key(&consent.to)
                .then(|| words.message("check-accepted").station(&consent.to).done()),
        );
        let span = line.place(&consent.from).map(|from| from.position_m).zip(consent.limit(line));
        let working = line.lit_crossings().map(|(crossing, _)| crossing).filter(|crossing| {
            span.is_some_and(|(from, limit)| crossing.position_m.is_between(from, limit))
                && state.crossing_indication(crossing).is_some()
                && state.crossing_works(line, &crossing.element())
        });
        let working: Vec<_> = working.map(|crossing| words.km(crossing.position_m)).collect();
        checks.extend((!working.is_empty()).then(|| words.lang.with("check-crossings", working.join(" · "))));
        checks
    }

    fn shunting_card(self, train: &Train, shunting: &Shunting) -> Card {
        let (words, line, czech) = (self.words, self.words.line, spoken(self.words.line));
        let (at, until) = (czech.at(&train.at), czech.clock(shunting.until));
        let mut sentences =
            vec![fill(&line.phrases.shunting, &[("train", train.number.as_str()), ("at", &at), ("time", &until)])];
        sentences
            .extend(shunting.beyond.iter().map(|to| fill(&line.phrases.shunting_beyond, &[("to", &czech.to(to))])));
        let heading = words.message("phrase-shunting").train(&train.number).time(shunting.since).done();
        let read_back = ConfirmReadBack { shunting: Some(true), ..ConfirmReadBack::all(train.number.clone()) };
        let notes = line.place(&train.at).into_iter().flat_map(|place| shunting::notes(line, place));
        Card {
            cautions: notes.map(|note| words.lang.note(note)).collect(),
            ..self.card(heading, sentences.join(" "), read_back)
        }
    }

    fn station_card(self) -> Option<Card> {
        let last = self.scene.recent.iter().rfind(|entry| entry.by.is_some())?;
        let is_fresh = self.scene.now.duration_since(last.recorded_at) < STATION_CALL_SHOWN;
        let (phrase, language) = station_phrase(self.words.line, &last.event, last.time).filter(|_| is_fresh)?;
        let heading = self.words.event(&last.event);
        Some(Card {
            heading,
            language,
            phrase,
            checks: Vec::new(),
            cautions: Vec::new(),
            read_back: None,
            others: Vec::new(),
        })
    }
}
