//! Whole pages, and the frame that they share.

pub mod books;
pub mod orders;
pub mod places;
pub mod traffic_book;

use std::sync::Arc;

use askama::Template;
use dirigent_rules::{Line, line::SignalKind};
use jiff::civil::Date;

use crate::{
    Lang, Scene, Seat, Words,
    console::{Panels, address},
    graph::LEGEND,
};

/// The pages of a line: the end of each address, and its name's message.
const TABS: [(&str, &str); 8] = [
    ("", "tab-console"),
    ("graph", "tab-graph"),
    ("journal", "tab-journal"),
    ("traffic-book", "tab-traffic-book"),
    ("phone-book", "tab-phone-book"),
    ("orders", "tab-orders"),
    ("keys", "tab-keys"),
    ("places", "tab-places"),
];

/// What a database is for. It never changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Live,
    Training,
    Demo,
}

impl Mode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Live => "live",
            Self::Training => "training",
            Self::Demo => "demo",
        }
    }

    pub fn is_simulated(self) -> bool {
        self != Self::Live
    }
}

#[derive(Clone, Debug)]
pub struct Viewer {
    pub name: String,
    pub is_admin: bool,
    pub csrf_token: String,
}

/// The head of every page.
#[derive(Clone, Debug)]
pub struct Frame {
    pub lang: Lang,
    pub mode: Mode,
    pub viewer: Option<Viewer>,
    /// This page's own path and query.
    pub address: String,
    pub lines: Vec<Arc<Line>>,
    /// The line that the page is about.
    pub line: Option<Arc<Line>>,
}

impl Frame {
    fn t(&self, id: &str) -> String {
        self.lang.t(id)
    }

    /// Address, name, and whether it is this page.
    fn tabs(&self) -> Vec<(String, String, bool)> {
        let path = self.address.split('?').next().unwrap_or_default().trim_end_matches('/');
        let tab = |line: &Line, (rest, name): (&str, &str)| {
            let address = address::page(line, rest).trim_end_matches('/').to_owned();
            let is_current = path == address || (!rest.is_empty() && path.starts_with(&address));
            (address, self.t(name), is_current)
        };
        self.line.iter().flat_map(|line| TABS.map(|each| tab(line, each))).collect()
    }

    fn csrf_token(&self) -> &str {
        self.viewer.as_ref().map_or("", |viewer| &viewer.csrf_token)
    }
}

/// Links to the days around the one shown.
pub struct DayPicker {
    pub date: Date,
    pub today: Date,
}

impl DayPicker {
    fn neighbours(&self) -> [Date; 2] {
        [self.date.yesterday(), self.date.tomorrow()].map(|date| date.unwrap_or(self.date))
    }
}

#[derive(Template)]
#[template(path = "pages/console.html")]
pub struct ConsolePage<'a> {
    pub frame: Frame,
    pub scene: &'a Scene,
    pub seat: Seat,
    pub panels: &'a Panels,
}

#[derive(Template)]
#[template(path = "pages/overview.html")]
pub struct OverviewPage {
    pub frame: Frame,
    pub lines: Vec<(Arc<Line>, Arc<Panels>)>,
}

#[derive(Template)]
#[template(path = "pages/graph.html")]
pub struct GraphPage<'a> {
    pub frame: Frame,
    pub line: &'a Line,
    pub days: DayPicker,
    /// How far through the day it is now, from 0 to 1.
    pub present: f64,
}

#[derive(Template)]
#[template(path = "pages/sign_in.html")]
pub struct SignInPage<'a> {
    pub frame: Frame,
    pub name: &'a str,
    pub next: &'a str,
    pub error: Option<String>,
    /// The demo's ready accounts: name, password and role.
    pub accounts: &'a [(&'a str, &'a str, &'a str)],
}

#[derive(Template)]
#[template(path = "pages/set_up.html")]
pub struct SetUpPage<'a> {
    pub frame: Frame,
    pub token: &'a str,
    pub error: Option<String>,
}

#[derive(Template)]
#[template(path = "pages/accounts.html")]
pub struct AccountsPage<'a> {
    pub frame: Frame,
    /// Name and role.
    pub accounts: Vec<(String, &'a str)>,
    pub roles: Vec<&'a str>,
    pub error: Option<String>,
}

#[derive(Template)]
#[template(path = "pages/training.html")]
pub struct TrainingPage<'a> {
    pub frame: Frame,
    pub scene: &'a Scene,
}

impl TrainingPage<'_> {
    fn words(&self) -> Words<'_> {
        Words { lang: self.frame.lang, line: &self.scene.line }
    }

    /// The id, name and state of everything that can be made to fail.
    fn equipment(&self) -> Vec<(String, String, String)> {
        let (words, line, state) = (self.words(), &self.scene.line, &self.scene.state);
        let crossings = line.crossings.iter().filter_map(|crossing| {
            Some((crossing.element(), words.crossing_indication(state.crossing_indication(crossing)?)))
        });
        let signals =
            line.signals.iter().filter(|signal| signal.kind == SignalKind::Covering).map(|signal| signal.element());
        let signals = signals.map(|signal| (signal.clone(), words.signal_indication(state.signal_indication(&signal))));
        crossings
            .chain(signals)
            .map(|(element, shown)| (element.to_string(), words.element_title(&element), shown))
            .collect()
    }
}

#[derive(Template)]
#[template(path = "pages/problem.html")]
pub struct ProblemPage {
    pub frame: Frame,
    pub title: String,
    pub detail: String,
}

/// Signing out is the usual handover, so it offers to leave the duty too.
#[derive(Template)]
#[template(path = "pages/sign_out.html")]
pub struct SignOutPage {
    pub frame: Frame,
    /// The names of the lines whose duty the viewer has.
    pub duties: Vec<String>,
}
