//! The reliéf kolejiště. The stroke shows state and the background shows a note; no state rests on colour alone.

mod changes;
mod equipment;
mod layout;
mod place;
mod section;
mod sketch;
mod station;

use askama::Template;
use dirigent_rules::{Direction, ElementId, State, train::Train};
pub(crate) use sketch::{Kept, Sketch};

use crate::{
    Fragment, Scene, Seat, Words,
    console::{address, describe},
    svg::{Group, Shape},
};

#[derive(Template)]
#[template(path = "relief.svg")]
pub struct Relief {
    width: f32,
    height: f32,
    label: String,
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
        Sketch::new(scene, words).relief(seat)
    }
}

struct Painter<'a> {
    scene: &'a Scene,
    state: &'a State,
    words: Words<'a>,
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
            menu: Some(address::element_menu(self.words.line, element)),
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
            menu: Some(address::train_menu(self.words.line, &train.number)),
            shapes: vec![
                Shape::rect("box", x - width / 2.0, y - 12.0, width, 24.0),
                Shape::text("number", x, y + 6.0, text),
            ],
        }
    }
}
