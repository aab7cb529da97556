//! The open line between two places.

use dirigent_rules::{ElementId, line::Section, train::Train};

use super::{Painter, layout::Slot};
use crate::svg::{Group, Shape, clipped};

const NOTE_CHAR_WIDTH: f32 = 7.6;

impl Painter<'_> {
    pub(super) fn section(&self, slot: &Slot<'_>, section: Section<'_>) -> Vec<Group> {
        let (element, y) = (section.element(), slot.y);
        let holders = self.holders(&element);
        let looks: Vec<_> = holders.iter().map(|train| look(train, section)).collect();
        let look =
            ["lost", "occupied", "shunting", "consent"].into_iter().find(|look| looks.contains(look)).unwrap_or("free");
        let mut shapes = vec![
            Shape::rect(self.backdrop(&element), slot.left, y - 9.0, slot.right - slot.left, 18.0),
            Shape::strokes("rail", &[&[(slot.left, y), (slot.right, y)]]),
        ];
        shapes.extend(self.note(slot, &element, y + 52.0));
        let mut groups = vec![self.element(&element, look, shapes)];
        // Two fit above one another; the tooltip and the list of trains have the rest.
        for ((train, look), box_y) in holders.iter().zip(looks).zip([y - 52.0, y + 66.0]) {
            groups.push(self.train(train, look, slot.middle(), box_y));
        }
        groups
    }

    /// The closure or label in words, as much as fits.
    pub(super) fn note(&self, slot: &Slot<'_>, element: &ElementId, y: f32) -> Option<Shape> {
        let closure = self.state.closures.get(element).map(|closure| ("note closure", format!("✕ {}", closure.reason)));
        let label = || self.state.labels_on(element).next().map(|label| ("note label", format!("⚑ {}", label.text)));
        let (class, text) = closure.or_else(label).filter(|_| self.holders(element).len() < 2)?;
        Some(Shape::text(
            class,
            slot.middle(),
            y,
            clipped(&text, ((slot.right - slot.left) / NOTE_CHAR_WIDTH) as usize),
        ))
    }
}

/// Green while the train has not left, red once it has been reported gone.
fn look(train: &Train, section: Section<'_>) -> &'static str {
    let is_reported_inside = train.position_m.is_some_and(|position| section.contains(position));
    match train {
        Train { is_out_of_contact: true, .. } => "lost",
        Train { is_under_way: true, .. } => "occupied",
        Train { shunting: Some(_), .. } => "shunting",
        _ if is_reported_inside => "occupied",
        _ => "consent",
    }
}
