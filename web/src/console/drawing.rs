//! The live parts of the console, drawn from one scene for any seat.

use std::cell::OnceCell;

use askama::Template;
use dirigent_rules::{Command, Nothing, State, alarm::AcknowledgeAlarm, danger::DeclareDanger};

use super::{
    Panels,
    action::{Action, Effect, Offers},
    next, phrase,
};
use crate::{
    Fragment, Lang, Scene, Seat, Words,
    graph::{self, Mark},
    pages::books,
    relief::Sketch,
    svg::Layer,
    text::code_of,
};

const JOURNAL_TAIL: usize = 6;

/// A scene in one language. What does not depend on the seat is worked out once, when it is first needed.
pub struct Drawing<'a> {
    pub(super) offers: Offers<'a>,
    pub(super) relief: Sketch<'a>,
    earlier: Vec<&'a Mark>,
    details: OnceCell<Details>,
}

/// What the page of all lines leaves out.
struct Details {
    /// The graph's layers that have no menus, and then the one that has.
    graph: ([Fragment; 5], Layer),
    rows: Vec<next::Row>,
    card: Option<(phrase::Card, usize)>,
    journal: Fragment,
}

#[derive(Template)]
#[template(path = "panels/duty.html")]
struct DutyPanel<'a> {
    id: &'a str,
    seat: Seat,
    text: String,
    actions: Vec<Action>,
}

#[derive(Template)]
#[template(path = "panels/next.html")]
struct NextPanel<'a> {
    lang: Lang,
    has_controls: bool,
    rows: &'a [next::Row],
}

#[derive(Template)]
#[template(path = "panels/phrase.html")]
struct PhrasePanel<'a> {
    lang: Lang,
    has_controls: bool,
    card: &'a Option<(phrase::Card, usize)>,
}

struct AlarmRow {
    number: u32,
    code: String,
    text: String,
    detail: Option<String>,
    is_new: bool,
    acknowledge: Option<Action>,
}

#[derive(Template)]
#[template(path = "panels/alarms.html")]
struct AlarmPanel<'a> {
    id: &'a str,
    rows: Vec<AlarmRow>,
}

#[derive(Template)]
#[template(path = "panels/journal.html")]
struct JournalPanel {
    rows: Vec<(u64, String, String)>,
}

impl<'a> Drawing<'a> {
    /// `earlier` is what the graph draws of the time before the scene's own entries, oldest first.
    pub fn new(scene: &'a Scene, earlier: Vec<&'a Mark>, lang: Lang) -> Self {
        let words = Words { lang, line: &scene.line };
        Self { offers: Offers { scene, words }, relief: Sketch::new(scene, words), earlier, details: OnceCell::new() }
    }

    pub fn panels(&self, seat: Seat) -> Panels {
        let ([duty, alarms], (graph, [next, phrase, journal])) = (self.status(seat), self.details(seat));
        let (layout, relief) = (layout(self.offers.scene), self.relief.relief(seat));
        Panels { layout, relief, graph, duty, next, phrase, alarms, journal, paper: None }
    }

    /// The duty and the alarms.
    pub(super) fn status(&self, seat: Seat) -> [Fragment; 2] {
        [duty(self.offers, seat), alarms(self.offers, seat == Seat::OnDuty)]
    }

    /// The graph's layers; and what is next, the phrase and the journal.
    pub(super) fn details(&self, seat: Seat) -> (Vec<Fragment>, [Fragment; 3]) {
        let Details { graph: (below, actual), rows, card, journal } =
            self.details.get_or_init(|| Details::of(self.offers, &self.earlier));
        let (lang, has_controls) = (self.offers.words.lang, seat == Seat::OnDuty);
        let next = Fragment::new("next", &NextPanel { lang, has_controls, rows });
        let phrase = Fragment::new("phrase", &PhrasePanel { lang, has_controls, card });
        let graph = below.iter().cloned().chain([actual.fragment(seat != Seat::Observer)]);
        (graph.collect(), [next, phrase, journal.clone()])
    }
}

impl Details {
    fn of(offers @ Offers { scene, words }: Offers<'_>, earlier: &[&Mark]) -> Self {
        let tail = scene.recent.iter().rev().filter(|entry| books::is_notable(&entry.event)).take(JOURNAL_TAIL);
        let rows = tail.map(|entry| (entry.seq, words.clock(entry.time), words.event(&entry.event))).collect();
        let outlook = scene.outlook();
        Self {
            graph: graph::live(scene, earlier, words, &outlook),
            rows: offers.next_rows(&outlook),
            card: offers.phrase_card(),
            journal: Fragment::new("journal-tail", &JournalPanel { rows }),
        }
    }
}

pub(super) fn layout(scene: &Scene) -> String {
    let file = scene.state.revision.as_ref().and_then(|revision| revision.file.get(..8)).unwrap_or_default();
    format!("{}-{file}-{}-{}", env!("CARGO_PKG_VERSION"), scene.line.valid_from, scene.invented_runs.is_some())
}

pub(crate) fn duty_text(words: Words<'_>, state: &State) -> String {
    state.duty.as_ref().map_or_else(
        || words.t("duty-nobody"),
        |duty| words.message("duty-held").arg("person", &duty.dispatcher).time(duty.since).done(),
    )
}

fn duty(Offers { scene, words }: Offers<'_>, seat: Seat) -> Fragment {
    let text = duty_text(words, &scene.state);
    let send = |label, command| Action::send(words.t(label), &[command]);
    let actions = match seat {
        Seat::Observer => Vec::new(),
        Seat::OffDuty => vec![send("do-take-duty", Command::TakeDuty(Nothing {})).tone("go")],
        Seat::OnDuty => vec![
            send("do-leave-duty", Command::LeaveDuty(Nothing {})).tone("minor"),
            match scene.state.danger {
                None => send("do-declare-danger", Command::DeclareDanger(DeclareDanger { text: None })).tone("danger"),
                Some(_) => send("do-end-danger", Command::EndDanger(Nothing {})).tone("danger declared"),
            },
        ],
    };
    let id = format!("{}-duty", scene.line.id);
    Fragment::new(&id, &DutyPanel { id: &id, seat, text, actions })
}

fn alarms(Offers { scene, words }: Offers<'_>, has_controls: bool) -> Fragment {
    let mut alarms: Vec<_> = scene.state.alarms.values().rev().collect();
    alarms.sort_by_key(|alarm| alarm.acknowledged);
    let rows = alarms.into_iter().map(|alarm| {
        let acknowledge = Command::AcknowledgeAlarm(AcknowledgeAlarm { alarm: alarm.number });
        let over = if alarm.lasts { String::new() } else { format!(" ({})", words.t("alarm-over")) };
        AlarmRow {
            number: alarm.number,
            code: code_of(alarm.cause.code),
            text: format!("{} {}{over}", words.clock(alarm.raised_at), words.alarm(&alarm.cause)),
            detail: words.trains_to_call(&alarm.trains),
            is_new: !alarm.acknowledged,
            acknowledge: (has_controls && !alarm.acknowledged)
                .then(|| Action::send(words.t("do-acknowledge"), &[acknowledge]).tone("alarm")),
        }
    });
    let id = format!("{}-alarms", scene.line.id);
    Fragment::new(&id, &AlarmPanel { id: &id, rows: rows.collect() })
}
