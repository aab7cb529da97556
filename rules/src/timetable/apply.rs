//! Folds the events that bear on timetables and bookings. It runs first, while the trains are still as they were.

use std::sync::Arc;

use jiff::SignedDuration;

use super::booking::Progress;
use crate::{Entry, Event, PlaceId, State, TrainNumber};

/// Longer than any train can be late for a meet with the run.
const PROGRESS_KEPT: SignedDuration = SignedDuration::from_hours(30);

impl State {
    pub(crate) fn apply_to_timetable(&mut self, entry: &Entry) {
        match &entry.event {
            Event::TimetableImported { timetable } => {
                self.timetables.edition = entry.seq;
                self.timetables.add(timetable.clone());
            }
            Event::TimetableEdited(edit) => {
                self.timetables.edition = entry.seq;
                Arc::make_mut(&mut self.timetables.edits).push(edit.clone());
            }
            Event::TrainBooked { train, booking } => {
                let starts = [self.booking(train), booking.as_ref()].map(|each| each.map(|each| each.run.start()));
                if starts[0] != starts[1] {
                    self.end_booking(train);
                }
                self.progress.retain(|progress| entry.time.duration_since(progress.start) < PROGRESS_KEPT);
                self.bookings.extend(booking.clone().map(|booking| (train.clone(), booking)));
                self.set_edition(train, self.timetables.edition);
            }
            Event::ArrivalReported(arrival) => {
                for place in [&arrival.from].into_iter().chain(&arrival.passed).filter(|left| **left != arrival.at) {
                    self.leave(&arrival.train, place);
                }
            }
            Event::TrainEnded { train, .. } => self.end_booking(train),
            Event::TrainRenumbered { train, .. } => {
                self.end_booking(train);
                self.set_edition(train, 0);
            }
            _ => {}
        }
    }

    fn set_edition(&mut self, train: &TrainNumber, edition: u64) {
        self.trains.get_mut(train).into_iter().for_each(|train| train.timetable_edition = edition);
    }

    fn leave(&mut self, train: &TrainNumber, place: &PlaceId) {
        let Some((start, left)) = self.booking(train).map(|own| (own.run.start(), own.stops_to(place))) else { return };
        match self.progress.iter_mut().find(|progress| progress.train == *train && progress.start == start) {
            Some(progress) if progress.left.len() < left.len() => progress.left = left,
            None if !left.is_empty() => self.progress.push(Progress { train: train.clone(), start, left }),
            _ => {}
        }
    }

    /// A run whose train never set out is still to come.
    fn end_booking(&mut self, number: &TrainNumber) {
        let train = self.trains.get(number).zip(self.booking(number));
        let has_set_out = train.filter(|(train, booking)| {
            train.is_under_way || booking.run.starts_at.is_some() || booking.run.index_of(&train.at) != Some(0)
        });
        if let Some(at) = has_set_out.map(|(train, _)| train.at.clone()) {
            self.leave(number, &at);
        }
        self.bookings.remove(number);
    }
}
