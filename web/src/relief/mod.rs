//! The reliéf kolejiště. The stroke shows state and the background shows a note; no state rests on colour alone.

mod changes;
mod equipment;
mod layout;
mod place;
mod section;
mod station;

use std::sync::Arc;

use askama::Template;
use dirigent_rules::{Direction, ElementId, State, train::Train};
use layout::{Layout, Subject};

use crate::{
    Fragment, Scene, Seat, Words,
    console::{address, describe},
    svg::{self, Group, Shape},
};

#[derive(Template)]
#[template(path = "relief.svg")]
pub struct Relief {
    width: f32,
    height: f32,
    label: String,
    layout: Arc<Layout>,
    /// One for each place and section, so that a change sends only its own part.
    pub parts: Vec<Fragment>,
}

/// Three rows. A console would have to shrink more than these past reading, so it scrolls them.
const TALLEST_FITTED: f32 = 640.0;

impl Relief {
    fn is_tall(&self) -> bool {
        self.height * layout::WIDTH / self.width > TALLEST_FITTED
    }

    /// As an SVG file that needs nothing else.
    pub fn standalone(&self, style: &str) -> String {
        let (width, height) = (self.width, self.height);
        let parts: String = self.parts.iter().map(|part| part.html.as_str()).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"relief\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
             <style><![CDATA[\n{style}]]></style>\n<rect width=\"100%\" height=\"100%\"/>\n{parts}\n</svg>\n"
        )
    }

    pub fn of(scene: &Scene, words: Words<'_>, seat: Seat) -> Self {
        Self::after(None, scene, words, seat)
    }

    /// `before` was drawn in the same words and for the same seat.
    pub(crate) fn after(before: Option<(&Scene, &Self)>, scene: &Scene, words: Words<'_>, seat: Seat) -> Self {
        let before = before.filter(|(earlier, _)| Arc::ptr_eq(&earlier.line, &scene.line));
        let known = before.and_then(|(earlier, relief)| Some((changes::marks(earlier, scene)?, relief)));
        let finders: Vec<_> = known.iter().flat_map(|(marks, _)| marks).map(memchr::memmem::Finder::new).collect();
        let kept = |index: usize| {
            let part = known.as_ref()?.1.parts.get(index)?;
            finders.iter().all(|mark| mark.find(part.html.as_bytes()).is_none()).then(|| part.clone())
        };
        let layout = before.map_or_else(|| Arc::new(Layout::of(&scene.line)), |(_, relief)| relief.layout.clone());
        let painter = Painter { scene, state: &scene.state, words, has_menus: seat == Seat::OnDuty };
        let parts = layout.rooms.iter().enumerate().map(|(index, room)| {
            if let Some(part) = kept(index) {
                return part;
            }
            let slot = &room.slot(&scene.line);
            let mut groups = match slot.subject {
                Subject::Place(place) => painter.place(slot, place),
                Subject::Section(section) => match scene.line.station() {
                    Some(station) => painter.block(slot, station, section),
                    None => painter.section(slot, section),
                },
            };
            groups.extend(painter.equipment(slot));
            svg::layer(format!("{}-relief-{index}", scene.line.id), "part", &groups)
        });
        let plan = scene.line.station().map(|station| station::Plan::new(station, layout.width, layout.height - 20.0));
        let enlarged = plan.iter().map(|plan| {
            svg::layer(format!("{}-relief-station", scene.line.id), "part", &painter.signalled_station(plan))
        });
        let height = plan.as_ref().map_or(layout.height, |plan| plan.bottom);
        let parts = parts.chain(enlarged).collect();
        Self { width: layout.width, height, label: words.t("relief"), parts, layout }
    }
}

struct Painter<'a> {
    scene: &'a Scene,
    state: &'a State,
    words: Words<'a>,
    has_menus: bool,
}

impl Painter<'_> {
    /// An element's shapes, with its state as a tooltip and its menu.
    fn element(&self, element: &ElementId, class: &str, shapes: Vec<Shape>) -> Group {
        let mut facts = describe::element(self.scene, self.words, element);
        facts.insert(0, self.words.element_title(element));
        Group {
            class: class.to_owned(),
            subject: Some(element.as_str().to_owned()),
            title: Some(facts.join("\n")),
            menu: self.has_menus.then(|| address::element_menu(self.words.line, element)),
            shapes,
        }
    }

    /// The background of an element that is closed or labelled, which is otherwise just its area to click.
    fn backdrop(&self, element: &ElementId) -> &'static str {
        match (self.state.closures.contains_key(element), self.state.labels_on(element).next().is_some()) {
            (true, true) => "area closed labelled",
            (true, false) => "area closed",
            (false, true) => "area labelled",
            (false, false) => "area",
        }
    }

    fn holders(&self, element: &ElementId) -> Vec<&Train> {
        self.state.trains_holding(element).iter().filter_map(|number| self.state.trains.get(number)).collect()
    }

    /// A train's number in a box, with an arrow for its direction. A dashed box is where it is not yet.
    fn train(&self, train: &Train, class: &str, x: f32, y: f32) -> Group {
        let mark = if train.is_out_of_contact {
            "?"
        } else if train.is_astray {
            "!"
        } else {
            ""
        };
        let text = match train.direction {
            Some(Direction::Up) => format!("{mark}{}▶", train.number),
            Some(Direction::Down) => format!("◀{}{mark}", train.number),
            None => format!("{}{mark}", train.number),
        };
        let width = layout::text_width(&text, 17.0) + 12.0;
        Group {
            class: format!("train {class}"),
            subject: Some(train.number.to_string()),
            title: Some(describe::train(self.scene, self.words, train).join("\n")),
            menu: self.has_menus.then(|| address::train_menu(self.words.line, &train.number)),
            shapes: vec![
                Shape::rect("box", x - width / 2.0, y - 12.0, width, 24.0),
                Shape::text("number", x, y + 6.0, text),
            ],
        }
    }
}
