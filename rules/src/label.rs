//! Varovné štítky: notes on elements, shown before every permission or command that touches them.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    ElementId, Event, Finding, Flaw, Invalid, Line, Reason, State, Text,
    consent::Movement,
    decide::Case,
    line::{Element, Place},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Label {
    #[serde(rename = "label")]
    pub id: u32,
    pub element: ElementId,
    pub text: Text,
    pub author: String,
    pub placed_at: Timestamp,
}

impl Label {
    pub(crate) fn as_finding(&self, reason: Reason) -> Finding {
        reason.at(self.element.clone()).number(self.id).text(&self.text).person(&self.author).time(self.placed_at)
    }
}

impl State {
    pub fn labels_on<'a>(&'a self, element: &'a ElementId) -> impl Iterator<Item = &'a Label> {
        self.labels.values().filter(move |label| label.element == *element)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PlaceLabel {
    pub element: ElementId,
    pub text: Text,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RemoveLabel {
    pub element: ElementId,
    /// A label's number.
    pub label: Option<u32>,
}

pub(crate) fn place(case: &mut Case<'_>, PlaceLabel { element, text }: &PlaceLabel) -> Result<(), Invalid> {
    case.element("element", element)?;
    case.require_room(case.state.labels.len());
    case.emit(Event::LabelPlaced {
        label: case.state.counters.label + 1,
        element: element.clone(),
        text: text.clone(),
    });
    Ok(())
}

pub(crate) fn remove(case: &mut Case<'_>, RemoveLabel { element, label }: &RemoveLabel) -> Result<(), Invalid> {
    case.element("element", element)?;
    let removed: Vec<_> =
        case.state.labels_on(element).filter(|placed| label.is_none_or(|id| id == placed.id)).collect();
    match label {
        Some(id) if removed.is_empty() => return Err(Flaw::UnknownNumber.of("label", id)),
        _ => case.note_if(removed.is_empty(), Reason::NoLabel.at(element.clone())),
    }
    for label in removed {
        case.emit(Event::LabelRemoved { label: label.id, element: element.clone(), text: label.text.clone() });
    }
    Ok(())
}

/// Warns of every label on these elements.
pub(crate) fn show(case: &mut Case<'_>, elements: impl IntoIterator<Item = ElementId>) {
    let elements: Vec<_> = elements.into_iter().collect();
    for label in case.state.labels.values().filter(|label| elements.contains(&label.element)) {
        case.note(label.as_finding(Reason::Label));
    }
}

/// A place with everything between its boundaries.
pub(crate) fn inside<'a>(line: &'a Line, place: &'a Place) -> impl Iterator<Item = ElementId> {
    let is_inside = |element: &Element<'_>| match *element {
        Element::Place(at) | Element::Track(at, _) => at.id == place.id,
        Element::Points(site, _) | Element::Derailer(site, _) => *site == place.id,
        Element::Signal(signal) => place.contains(signal.position_m),
        Element::Crossing(crossing) => place.contains(crossing.position_m),
        Element::Halt(_) | Element::Section(_) | Element::Zone(..) => false,
    };
    line.elements().filter(is_inside).map(Element::id)
}

/// What a movement touches besides the sections and tracks that it takes.
/// Where points lie is not in the regulations, so all those of a place that it leaves or enters count.
pub(crate) fn touched_by(line: &Line, movement: &Movement<'_>) -> Vec<ElementId> {
    let visits = |site| movement.from.id == site || movement.entered.iter().any(|place| place.id == site);
    let is_touched = |element: &Element<'_>| match *element {
        Element::Place(place) => visits(place.id.clone()),
        Element::Points(site, _) | Element::Derailer(site, _) => {
            visits(site.clone()) || line.siding(site).is_some_and(|siding| movement.runs_over(siding.position_m))
        }
        Element::Halt(halt) => movement.runs_over(halt.position_m),
        Element::Signal(signal) => movement.runs_over(signal.position_m),
        Element::Crossing(crossing) => movement.runs_over(crossing.position_m),
        Element::Zone(_, zone) => zone.ends_m.iter().any(|end| movement.runs_over(*end)),
        Element::Track(..) | Element::Section(_) => false,
    };
    line.elements().filter(is_touched).map(Element::id).chain(movement.train.track_element()).collect()
}
