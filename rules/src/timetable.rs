//! Booked runs, as the graph's plan layer and the simulated drivers use them.

use jiff::Timestamp;

use crate::{PlaceId, TrainNumber};

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub train: TrainNumber,
    /// Every place on the way, in running order.
    pub stops: Vec<Stop>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stop {
    pub at: PlaceId,
    /// Equal to `departure` where the run starts or ends.
    pub arrival: Timestamp,
    pub departure: Timestamp,
}

impl Run {
    pub fn stop_at(&self, place: &PlaceId) -> Option<&Stop> {
        self.stops.iter().find(|stop| stop.at == *place)
    }

    pub fn stop_after(&self, place: &PlaceId) -> Option<&Stop> {
        self.stops.iter().skip_while(|stop| stop.at != *place).nth(1)
    }

    pub fn overlaps(&self, from: Timestamp, until: Timestamp) -> bool {
        self.stops
            .first()
            .zip(self.stops.last())
            .is_some_and(|(first, last)| first.departure <= until && from <= last.arrival)
    }
}
