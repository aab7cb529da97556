//! The journal, and the books that are plain views of it.

use askama::Template;
use dirigent_rules::{
    Entry, Event, field::FieldAction, interlocking::route::RouteChange, keys::KeyLocation, line::KeySet,
};

use super::{DayPicker, Frame};
use crate::{
    Scene, Seat, Words,
    console::{
        action::{Action, Effect, Offers},
        address,
        phrase::station_phrase,
    },
    graph::Day,
    text::typed::folded,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Book {
    Journal {
        with_field: bool,
    },
    /// Telefonní zápisník: all that was said on the telephone, and free notes.
    Phone,
    /// Zápisník o použití souprav hlavních klíčů.
    Keys,
    /// Written orders, with their read-backs and cancellations.
    Orders,
}

/// Whether an entry is about the traffic, rather than the steady chatter of the field and of simulated telephones.
pub(crate) fn is_notable(event: &Event) -> bool {
    use Event::*;
    !matches!(
        event,
        CrossingIndicated { .. }
            | SignalIndicated { .. }
            | LightingIndicated { .. }
            | FieldCommandConfirmed { .. }
            | CallReceived { .. }
            | CallEnded { .. }
            | TrainBooked { .. }
            | DetectionIndicated { .. }
            | RouteChanged {
                change: RouteChange::Approached | RouteChange::Entered { .. } | RouteChange::Released { .. },
                ..
            }
            | FieldCommandSent {
                action: FieldAction::ShowProceed
                    | FieldAction::ShowShunt
                    | FieldAction::ShowCallOn
                    | FieldAction::HoldClosed
                    | FieldAction::ReleaseHold,
                ..
            }
    )
}

impl Book {
    fn has(self, event: &Event) -> bool {
        use Event::*;
        match self {
            Self::Journal { with_field } => with_field || is_notable(event),
            Self::Keys => matches!(event, KeysIssued { .. } | KeysReturned { .. }),
            Self::Orders => matches!(event, OrderIssued { .. } | OrderReadBack { .. } | OrderCancelled { .. }),
            Self::Phone => matches!(
                event,
                DutyTaken { .. }
                    | DutyLeft { .. }
                    | DelayReported { .. }
                    | TrainOffered { .. }
                    | TrainAccepted { .. }
                    | TrainRefused { .. }
                    | ClearanceGiven { .. }
                    | ConsentGranted { .. }
                    | ConsentReadBack { .. }
                    | ConsentWithdrawn { .. }
                    | LimitExtended { .. }
                    | DepartureReported { .. }
                    | ArrivalReported(_)
                    | ArrivalRepeated { .. }
                    | ArrivalRevoked { .. }
                    | PositionReported { .. }
                    | TurnReported { .. }
                    | ContactLost { .. }
                    | ContactRestored { .. }
                    | ShuntingGranted { .. }
                    | ShuntingReadBack { .. }
                    | ShuntingEnded { .. }
                    | ClosureStarted { .. }
                    | ClosureEnded { .. }
                    | OrderIssued { .. }
                    | OrderReadBack { .. }
                    | OrderCancelled { .. }
                    | CrossingReportedClear { .. }
                    | FaultReported { .. }
                    | FaultCleared { .. }
                    | DangerDeclared { .. }
                    | DangerEnded
                    | NoteAdded { .. }
                    | EntryCorrected { .. }
            ),
        }
    }

    /// Its name in the API.
    pub fn name(self) -> &'static str {
        self.title_id().trim_start_matches("book-")
    }

    pub(crate) fn title_id(self) -> &'static str {
        match self {
            Self::Journal { .. } => "book-journal",
            Self::Phone => "book-phone",
            Self::Keys => "book-keys",
            Self::Orders => "book-orders",
        }
    }
}

/// One day of the journal, as a page asks for it.
pub struct Reading<'a> {
    pub scene: &'a Scene,
    /// With the revision that was in force on the day.
    pub words: Words<'a>,
    pub seat: Seat,
    pub day: Day,
    /// The day's entries, with those around it and later corrections.
    pub entries: &'a [Entry],
    pub search: &'a str,
}

impl Reading<'_> {
    pub(super) fn of_the_day(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| self.day.contains(entry.time))
    }

    /// The day's entries in a book that the search finds, each with its text.
    pub fn lines(&self, book: Book) -> impl Iterator<Item = (&Entry, String)> {
        let worded = self
            .of_the_day()
            // What detection writes was not said on the telephone.
            .filter(move |entry| {
                book.has(&entry.event)
                    && (book != Book::Phone || entry.by.is_some() || self.words.line.interlocking.is_none())
            })
            .map(|entry| (entry, self.words.event(&entry.event)));
        worded.filter(|(entry, text)| self.finds(&format!("{text} {}", entry.by.as_deref().unwrap_or_default())))
    }

    /// Every word must occur, in any letter case and with or without diacritics.
    pub(super) fn finds(&self, text: &str) -> bool {
        let text = folded(text);
        folded(self.search).split_whitespace().all(|word| text.contains(word))
    }

    /// The later entries that correct or take back this one.
    pub(super) fn corrections_of(&self, seq: u64) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |later| corrected_seq(later) == Some(seq))
    }

    pub(super) fn offers(&self) -> Option<Offers<'_>> {
        (self.seat == Seat::OnDuty).then_some(Offers { scene: self.scene, words: self.words })
    }

    /// The address of a book's file, but for its format.
    pub(super) fn export_address(&self, path: &str) -> String {
        format!(
            "/api/v1/lines/{}/{path}?date={}&lang={}&format=",
            self.words.line.id,
            self.day.date,
            self.words.lang.tag()
        )
    }

    pub(super) fn days(&self) -> DayPicker {
        DayPicker { date: self.day.date, today: self.scene.line.date_at(self.scene.now) }
    }
}

struct Row {
    seq: u64,
    time: String,
    /// When it was written, if that was noticeably later.
    written: Option<String>,
    by: String,
    text: String,
    /// The words that were said, and their language.
    said: Option<(String, String)>,
    corrections: Vec<String>,
    correct: Option<Action>,
}

struct KeyRow {
    name: String,
    note: String,
    whereabouts: String,
    is_out: bool,
    take_back: Option<Action>,
}

#[derive(Template)]
#[template(path = "pages/book.html")]
pub struct BookPage<'a> {
    frame: Frame,
    reading: &'a Reading<'a>,
    book: Book,
    days: DayPicker,
    rows: Vec<Row>,
    keys: Vec<KeyRow>,
    add_note: Option<Action>,
}

impl<'a> BookPage<'a> {
    pub fn new(frame: Frame, reading: &'a Reading<'a>, book: Book) -> Self {
        let words = reading.words;
        let corrections: Vec<_> = reading.entries.iter().filter_map(corrected_seq).collect();
        let rows = reading.lines(book).map(|(entry, text)| {
            let later =
                corrections.contains(&entry.seq).then(|| reading.corrections_of(entry.seq)).into_iter().flatten();
            Row {
                seq: entry.seq,
                time: words.clock(entry.time),
                written: (entry.recorded_at.duration_since(entry.time).as_mins() > 0)
                    .then(|| words.clock(entry.recorded_at)),
                by: entry.by.clone().unwrap_or_default(),
                text,
                said: station_phrase(words.line, &entry.event, entry.time).filter(|_| book == Book::Phone),
                corrections: later.map(|later| format!("{}: {}", later.seq, words.event(&later.event))).collect(),
                correct: reading.offers().filter(|_| entry.by.is_some()).map(|_| {
                    Action::new(
                        words.t("do-correct"),
                        Effect::Open(address::form(words.line, "correct_entry", &[("entry", &entry.seq)])),
                    )
                    .tone("minor")
                }),
            }
        });
        let sets = reading.scene.line.key_sets.iter().filter(|_| book == Book::Keys);
        Self {
            frame,
            reading,
            book,
            days: reading.days(),
            rows: rows.collect(),
            keys: sets.map(|set| key_row(reading, set)).collect(),
            add_note: reading.offers().filter(|_| book != Book::Keys).map(|offers| offers.form("add_note", &[])),
        }
    }
}

pub(super) fn corrected_seq(later: &Entry) -> Option<u64> {
    match later.event {
        Event::EntryCorrected { entry, .. } | Event::ArrivalRevoked { entry, .. } => Some(entry),
        _ => None,
    }
}

fn key_row(reading: &Reading<'_>, set: &KeySet) -> KeyRow {
    let (words, location) = (reading.words, reading.scene.state.key_location(set));
    let notes =
        set.spare.then(|| words.t("keys-spare")).into_iter().chain(set.note.iter().map(|note| words.lang.note(note)));
    KeyRow {
        name: set.name.to_string(),
        note: notes.collect(),
        is_out: matches!(location, Some(KeyLocation::With(_))),
        whereabouts: match &location {
            Some(KeyLocation::At(place)) => words.site(place),
            Some(KeyLocation::With(train)) => words.lang.with("train-title", train),
            None => words.t("keys-off-line"),
        },
        take_back: reading.offers().map(|offers| offers.form("return_keys", &[("set", &set.name)]).tone("minor")),
    }
}
