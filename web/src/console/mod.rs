//! The console: the live parts of the page, its menus, forms and answers.

pub(crate) mod action;
pub mod address;
pub mod answer;
mod booked;
pub mod command_line;
pub mod completion;
pub(crate) mod describe;
pub mod form;
mod menu;
mod next;
pub(crate) mod phrase;
mod routes;
pub mod summary;
mod typed_routes;

use action::{Action, Effect, Offers};
use askama::Template;
use dirigent_rules::{Command, Nothing, State, alarm::AcknowledgeAlarm, danger::DeclareDanger};
pub use menu::Menu;

use crate::{
    Fragment, Lang, Scene, Seat, Words, graph,
    pages::{books, paper},
    relief::Relief,
    text::code_of,
};

const JOURNAL_TAIL: usize = 6;

/// Everything on the console that changes.
pub struct Panels {
    /// Changes when replacing fragments cannot bring a page up to date, and it has to be loaded again.
    pub layout: String,
    pub relief: Relief,
    pub graph: Vec<Fragment>,
    pub duty: Fragment,
    pub next: Fragment,
    pub phrase: Fragment,
    pub alarms: Fragment,
    pub journal: Fragment,
    pub paper: Option<Fragment>,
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
struct NextPanel {
    lang: Lang,
    has_controls: bool,
    rows: Vec<next::Row>,
}

#[derive(Template)]
#[template(path = "panels/phrase.html")]
struct PhrasePanel {
    lang: Lang,
    has_controls: bool,
    card: Option<(phrase::Card, usize)>,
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

impl Panels {
    pub fn of(scene: &Scene, lang: Lang, seat: Seat) -> Self {
        Self::after(None, scene, lang, seat)
    }

    /// The same as [`Self::of`], but quicker with the panels of an earlier scene in this language and for this seat.
    pub fn after(before: Option<(&Scene, &Self)>, scene: &Scene, lang: Lang, seat: Seat) -> Self {
        let words = Words { lang, line: &scene.line };
        let (offers, has_controls) = (Offers { scene, words }, seat == Seat::OnDuty);
        let tail = scene.recent.iter().rev().filter(|entry| books::is_notable(&entry.event)).take(JOURNAL_TAIL);
        let rows = tail.map(|entry| (entry.seq, words.clock(entry.time), words.event(&entry.event))).collect();
        let outlook = scene.outlook();
        Self {
            layout: layout(scene),
            relief: Relief::after(before.map(|(scene, panels)| (scene, &panels.relief)), scene, words, seat),
            graph: graph::live(scene, words, &outlook, seat),
            duty: duty(offers, seat),
            next: Fragment::new("next", &NextPanel { lang, has_controls, rows: offers.next_rows(&outlook) }),
            phrase: Fragment::new("phrase", &PhrasePanel { lang, has_controls, card: offers.phrase_card() }),
            alarms: alarms(offers, has_controls),
            journal: Fragment::new("journal-tail", &JournalPanel { rows }),
            paper: None,
        }
    }

    /// With the sheet for going back to paper, which the page can then print by itself.
    pub fn with_paper(self, scene: &Scene, lang: Lang, head: &str) -> Self {
        Self { paper: Some(paper::sheet(scene, lang, head)), ..self }
    }

    /// The parts that a page of several lines shows for each.
    pub fn overview(&self) -> impl Iterator<Item = &Fragment> {
        self.relief.parts.iter().chain([&self.duty, &self.alarms])
    }

    pub fn all(&self) -> impl Iterator<Item = &Fragment> {
        self.overview().chain(&self.graph).chain([&self.next, &self.phrase, &self.journal]).chain(&self.paper)
    }
}

fn layout(scene: &Scene) -> String {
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
