//! One train's booked run in one direction, at true instants.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Direction, Line, Name, PlaceId, Position, TrainNumber};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Run {
    pub train: TrainNumber,
    /// Every place on the way, in running order.
    pub stops: Vec<Stop>,
    /// A halt before the first place, at which the run starts.
    pub starts_at: Option<OpenLineEnd>,
    /// A halt beyond the last place, at which the run ends.
    pub ends_at: Option<OpenLineEnd>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Stop {
    pub at: PlaceId,
    /// Equal to `departure` where the run starts or ends.
    pub arrival: Timestamp,
    pub departure: Timestamp,
    pub track: Option<Name>,
    /// The entry is booked onto an occupied track.
    pub onto_occupied: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct OpenLineEnd {
    pub position_m: Position,
    pub time: Timestamp,
}

impl Stop {
    pub fn new(at: PlaceId, arrival: Timestamp, departure: Timestamp) -> Self {
        Self { at, arrival, departure, track: None, onto_occupied: false }
    }
}

impl Run {
    pub fn new(train: TrainNumber, stops: Vec<Stop>) -> Self {
        Self { train, stops, starts_at: None, ends_at: None }
    }

    pub fn index_of(&self, place: &PlaceId) -> Option<usize> {
        self.stops.iter().position(|stop| stop.at == *place)
    }

    pub fn stop_at(&self, place: &PlaceId) -> Option<&Stop> {
        self.stops.get(self.index_of(place)?)
    }

    pub fn stop_after(&self, place: &PlaceId) -> Option<&Stop> {
        self.stops.get(self.index_of(place)? + 1)
    }

    /// The first departure. With the number, it tells one run from another.
    pub fn start(&self) -> Timestamp {
        let first = self.starts_at.map(|end| end.time).or(self.stops.first().map(|first| first.departure));
        first.unwrap_or(Timestamp::MIN)
    }

    pub fn end(&self) -> Timestamp {
        self.ends_at.map(|end| end.time).or(self.stops.last().map(|last| last.arrival)).unwrap_or(Timestamp::MIN)
    }

    pub fn overlaps(&self, from: Timestamp, until: Timestamp) -> bool {
        self.start() <= until && from <= self.end()
    }

    /// The corners of its line on the graph.
    pub fn points(&self, line: &Line) -> Vec<(Timestamp, Position)> {
        let point = |end: OpenLineEnd| (end.time, end.position_m);
        let stops = self.stops.iter().filter_map(|stop| Some((stop, line.place(&stop.at)?.position_m)));
        let stops = stops.flat_map(|(stop, position)| [(stop.arrival, position), (stop.departure, position)]);
        self.starts_at.map(point).into_iter().chain(stops).chain(self.ends_at.map(point)).collect()
    }

    pub fn direction(&self, line: &Line) -> Option<Direction> {
        let [start, end] = [self.starts_at, self.ends_at].map(|end| end.map(|end| end.position_m));
        let stops = self.stops.iter().filter_map(|stop| Some(line.place(&stop.at)?.position_m));
        let mut positions = start.into_iter().chain(stops).chain(end);
        let first = positions.next()?;
        Some(Direction::between(first, positions.next_back().unwrap_or(first)))
    }
}
