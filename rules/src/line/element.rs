//! The parts of a line that commands and labels can name.

use super::{Crossing, Halt, Line, Place, Points, Signal, Track, Zone};
use crate::{Direction, ElementId, PlaceId, Position};

/// The open line between two neighbouring places.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section<'a> {
    pub low: &'a Place,
    pub high: &'a Place,
}

impl<'a> Section<'a> {
    pub fn element(self) -> ElementId {
        ElementId::section(&self.low.id, &self.high.id)
    }

    /// The place that a train running in `direction` comes to.
    pub fn end(self, direction: Direction) -> &'a Place {
        direction.pick(self.high, self.low)
    }

    /// Whether `position` lies on the open line, outside both places.
    pub fn contains(self, position: Position) -> bool {
        self.low.edge(Direction::Up) < position && position < self.high.edge(Direction::Down)
    }

    /// Whether a train that runs from one place to the other passes `position`.
    pub fn leads_over(self, position: Position) -> bool {
        position.is_between(self.low.position_m, self.high.position_m)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Element<'a> {
    Place(&'a Place),
    Halt(&'a Halt),
    Section(Section<'a>),
    Track(&'a Place, &'a Track),
    /// Points of a place or of a siding.
    Points(&'a PlaceId, &'a Points),
    Derailer(&'a PlaceId, &'a Points),
    Signal(&'a Signal),
    Crossing(&'a Crossing),
    /// Plain line with its own detection, named after its station.
    Zone(&'a PlaceId, &'a Zone),
}

impl Element<'_> {
    pub fn id(self) -> ElementId {
        match self {
            Self::Place(place) => place.element(),
            Self::Halt(halt) => ElementId::halt(&halt.id),
            Self::Section(section) => section.element(),
            Self::Track(place, track) => place.track_element(track),
            Self::Points(site, points) => ElementId::points(site, &points.name),
            Self::Derailer(site, derailer) => ElementId::derailer(site, &derailer.name),
            Self::Signal(signal) => signal.element(),
            Self::Crossing(crossing) => crossing.element(),
            Self::Zone(station, zone) => ElementId::zone(station, &zone.name),
        }
    }
}

impl Line {
    pub fn elements(&self) -> impl Iterator<Item = Element<'_>> {
        let in_places = self.places.iter().flat_map(|place| {
            std::iter::once(Element::Place(place))
                .chain(place.tracks.iter().map(move |track| Element::Track(place, track)))
                .chain(place.points.iter().map(|points| Element::Points(&place.id, points)))
                .chain(place.derailers.iter().map(|derailer| Element::Derailer(&place.id, derailer)))
        });
        let in_sidings = self
            .sidings
            .iter()
            .flat_map(|siding| siding.points.iter().map(|points| Element::Points(&siding.id, points)));
        in_places
            .chain(in_sidings)
            .chain(self.sections().map(Element::Section))
            .chain(self.halts.iter().map(Element::Halt))
            .chain(self.signals.iter().map(Element::Signal))
            .chain(self.crossings.iter().map(Element::Crossing))
            .chain(
                self.station()
                    .into_iter()
                    .flat_map(|station| station.plan.zones.iter().map(|zone| Element::Zone(&station.place.id, zone))),
            )
    }

    pub fn element(&self, id: &ElementId) -> Option<Element<'_>> {
        let (kind, rest) = id.as_str().split_once('.')?;
        let (site, name) = rest.split_once(['.', '-']).unwrap_or((rest, ""));
        let place = self.places.iter().find(|place| place.id.as_str() == site);
        let named = |points: &&Points| points.name.as_str() == name;
        let found = match kind {
            "place" => Element::Place(place?),
            "halt" => Element::Halt(self.halts.iter().find(|halt| halt.id.as_str() == site)?),
            "section" => Element::Section(self.section_from(place?, Direction::Up)?),
            "track" => Element::Track(place?, place?.tracks.iter().find(|track| track.name.as_str() == name)?),
            "derailer" => Element::Derailer(&place?.id, place?.derailers.iter().find(named)?),
            "points" => match place {
                Some(place) => Element::Points(&place.id, place.points.iter().find(named)?),
                None => {
                    let siding = self.sidings.iter().find(|siding| siding.id.as_str() == site)?;
                    Element::Points(&siding.id, siding.points.iter().find(named)?)
                }
            },
            "signal" => Element::Signal(
                self.signals.iter().find(|signal| signal.at.as_str() == site && signal.name.as_str() == name)?,
            ),
            "zone" => Element::Zone(
                &self.station()?.place.id,
                self.interlocking.as_ref()?.zones.iter().find(|zone| zone.name.as_str() == name)?,
            ),
            "crossing" => Element::Crossing(self.crossing(rest.parse::<i64>().ok()?.try_into().ok()?)?),
            _ => return None,
        };
        // One spelling for each element, or a label could hide under `crossing.018850`.
        (found.id() == *id).then_some(found)
    }
}
