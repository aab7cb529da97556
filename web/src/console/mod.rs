//! The console: the live parts of the page, its menus, forms and answers.

pub(crate) mod action;
pub mod address;
pub mod answer;
mod booked;
pub mod command_line;
pub mod completion;
pub(crate) mod describe;
mod drawing;
pub mod form;
mod menu;
mod next;
pub(crate) mod phrase;
mod routes;
pub mod summary;
mod typed_routes;
mod update;

pub use drawing::Drawing;
pub(crate) use drawing::duty_text;
pub use menu::Menu;
pub use update::{Change, Shown, View};

use crate::{Fragment, Lang, Scene, Seat, pages::paper, relief::Relief};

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

impl Panels {
    pub fn of(scene: &Scene, lang: Lang, seat: Seat) -> Self {
        Drawing::new(scene, Vec::new(), lang).panels(seat)
    }

    #[deprecated(note = "it is no quicker than `Panels::of`; `Drawing::update` draws only what has changed")]
    pub fn after(_: Option<(&Scene, &Self)>, scene: &Scene, lang: Lang, seat: Seat) -> Self {
        Self::of(scene, lang, seat)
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
