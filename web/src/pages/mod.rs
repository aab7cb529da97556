//! Whole pages, and the frame that they share.

pub mod accounts;
pub mod books;
pub mod crossings;
pub mod exercise;
pub mod graph;
pub mod locking_table;
pub mod orders;
pub mod paper;
pub mod places;
pub mod replay;
pub mod revisions;
pub mod statistics;
pub mod timetable;
pub mod traffic_book;
pub mod training;

use std::sync::Arc;

use askama::Template;
use dirigent_rules::Line;
use jiff::civil::Date;

use crate::{
    Fragment, Lang, Scene, Seat, Words,
    console::{Panels, address, command_line},
    graph::LEGEND,
};

/// A page of a line: the end of its address, and its name's message.
type Tab = (&'static str, &'static str);

/// Address, name, and whether it is this page.
type Link = (String, String, bool);

const TABS: &[Tab] = &[("", "tab-console"), ("graph", "tab-graph"), ("exercise", "tab-exercise")];

/// Pages under a common heading.
const TAB_GROUPS: &[(&str, &[Tab])] = &[
    (
        "tab-books",
        &[
            ("journal", "book-journal"),
            ("traffic-book", "book-traffic"),
            ("phone-book", "book-phone"),
            ("orders", "book-orders"),
            ("keys", "book-keys"),
            ("replay", "tab-replay"),
            ("statistics", "tab-statistics"),
            ("paper", "tab-paper"),
        ],
    ),
    (
        "tab-line",
        &[
            ("timetable", "tab-timetable"),
            ("places", "tab-places"),
            ("crossings", "tab-crossings"),
            ("routes", "tab-routes"),
            ("revisions", "tab-revisions"),
        ],
    ),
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
    /// The head of its journal, for the foot of a printed page.
    pub head: Option<String>,
    /// Changes with any script or style sheet, so that an open page can be told to load them again.
    pub assets: &'static str,
}

impl Frame {
    fn t(&self, id: &str) -> String {
        self.lang.t(id)
    }

    fn links(&self, tabs: &[Tab]) -> Vec<Link> {
        let path = self.address.split('?').next().unwrap_or_default().trim_end_matches('/');
        let tab = |line: &Line, (rest, name): (&str, &str)| {
            let address = address::page(line, rest).trim_end_matches('/').to_owned();
            let is_current = path == address || (!rest.is_empty() && path.starts_with(&address));
            (address, self.t(name), is_current)
        };
        let applies = |line: &Line, (rest, _): Tab| match rest {
            "routes" => line.interlocking.is_some(),
            "exercise" => self.mode.is_simulated(),
            "keys" => !line.key_sets.is_empty(),
            _ => true,
        };
        self.line
            .iter()
            .flat_map(|line| tabs.iter().filter(move |each| applies(line, **each)).map(|each| tab(line, *each)))
            .collect()
    }

    fn tabs(&self) -> Vec<Link> {
        self.links(TABS)
    }

    /// Each with its name, and whether this page is in it.
    fn tab_groups(&self) -> Vec<(String, bool, Vec<Link>)> {
        let groups =
            TAB_GROUPS.iter().filter(|_| self.line.is_some()).map(|(name, tabs)| (self.t(name), self.links(tabs)));
        groups.map(|(name, links)| (name, links.iter().any(|(_, _, is_current)| *is_current), links)).collect()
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

/// What is typed, and the end of its message's id.
type Key = (&'static str, &'static str);

const D3_KEYS: &[Key] = &[
    ("7107 v tkv", "arrival"),
    ("7107 do kj k 2", "consent"),
    ("7107 v tkv do kj", "both"),
    ("7107 odj 13:05", "departure"),
    ("7107 km 40,2", "position"),
    ("Enter", "enter"),
];
const ROUTE_KEYS: &[Key] = &[
    ("L 1", "route"),
    ("L1 le", "exit-route"),
    ("PN L 1", "call-on"),
    ("RC L", "cancel"),
    ("SMER tb tv", "direction"),
    ("6501 v tb", "arrival"),
];
const COMMON_KEYS: &[Key] =
    &[("Tab", "complete"), ("Esc", "escape"), ("F6 ← →", "arrows"), ("F4", "mute"), ("F8", "next-line")];

impl ConsolePage<'_> {
    fn keys(&self) -> Vec<Key> {
        [if self.scene.line.interlocking.is_some() { ROUTE_KEYS } else { D3_KEYS }, COMMON_KEYS].concat()
    }

    fn hint(&self) -> String {
        command_line::hint(Words { lang: self.frame.lang, line: &self.scene.line })
    }
}

/// The console's graph alone, for a second monitor.
#[derive(Template)]
#[template(path = "pages/wall.html")]
pub struct WallPage<'a> {
    pub frame: Frame,
    pub scene: &'a Scene,
    pub panels: &'a Panels,
}

#[derive(Template)]
#[template(path = "pages/overview.html")]
pub struct OverviewPage {
    pub frame: Frame,
    /// Each with its summary.
    pub lines: Vec<(Arc<Line>, Fragment)>,
}

/// What the overview shows of a line that has been unfolded.
#[derive(Template)]
#[template(path = "diagram.html")]
pub struct Diagram<'a> {
    pub frame: Frame,
    pub line: &'a Line,
    pub panels: &'a Panels,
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
