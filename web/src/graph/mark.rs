//! What the graph needs of a journal entry, in a fifth of its memory. It holds for any revision of the line.

use dirigent_rules::{ElementId, Entry, Event, PlaceId, Position, Text, TrainNumber};
use jiff::Timestamp;

#[derive(Clone, Debug)]
pub struct Mark {
    pub(super) seq: u64,
    pub(super) time: Timestamp,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Train(TrainNumber, Move),
    Closed(ElementId, Text),
    Opened(ElementId),
    Handover(String),
    Note(Position, Text),
    Revoked(u64),
    Corrected(u64, Timestamp),
    Reset,
}

#[derive(Clone, Debug)]
pub(super) enum Move {
    Added(PlaceId),
    Renumbered(TrainNumber),
    Ended,
    Granted { from: PlaceId, to: PlaceId, number: u32, is_pmd: bool, turn_at: Option<Position>, has_turned: bool },
    Withdrawn(u32),
    Left(PlaceId),
    Passed { position: Position, is_outside: bool },
    Turned(Position),
    Arrived { at: PlaceId, is_outside: bool, consent_goes_on: bool },
    Shunts(PlaceId),
    HasShunted,
}

impl Mark {
    /// None for an entry that leaves no trace on the graph.
    pub fn of(entry: &Entry) -> Option<Self> {
        let kind = match &entry.event {
            Event::ClosureStarted { element, reason, .. } => Kind::Closed(element.clone(), reason.clone()),
            Event::ClosureEnded { element } => Kind::Opened(element.clone()),
            Event::DutyTaken { dispatcher, .. } => Kind::Handover(dispatcher.clone()),
            Event::NoteAdded { text, position_m, .. } => Kind::Note((*position_m)?, text.clone()),
            Event::ArrivalRevoked { entry, .. } => Kind::Revoked(*entry),
            Event::EntryCorrected { entry, corrected_time, .. } => Kind::Corrected(*entry, (*corrected_time)?),
            Event::ExerciseReset => Kind::Reset,
            event => Move::of(event).map(|(train, step)| Kind::Train(train.clone(), step))?,
        };
        Some(Self { seq: entry.seq, time: entry.time, kind })
    }
}

impl Move {
    fn of(event: &Event) -> Option<(&TrainNumber, Self)> {
        Some(match event {
            Event::TrainAdded { train, at, .. } => (train, Self::Added(at.clone())),
            Event::TrainRenumbered { train, number } => (train, Self::Renumbered(number.clone())),
            Event::TrainEnded { train, .. } => (train, Self::Ended),
            Event::ConsentGranted { train, consent, .. } => {
                let (from, to, number) = (consent.from.clone(), consent.to.clone(), consent.number);
                let (is_pmd, turn_at, has_turned) = (consent.pmd.is_some(), consent.turn_at_m, consent.has_turned);
                (train, Self::Granted { from, to, number, is_pmd, turn_at, has_turned })
            }
            Event::ConsentWithdrawn { train, number, .. } => (train, Self::Withdrawn(*number)),
            Event::DepartureReported { train, from, .. } => (train, Self::Left(from.clone())),
            Event::PositionReported { train, position_m, under_way: true, outside_consent, .. } => {
                (train, Self::Passed { position: *position_m, is_outside: *outside_consent })
            }
            Event::TurnReported { train, position_m, outside_consent: false, .. } => (train, Self::Turned(*position_m)),
            Event::ArrivalReported(arrival) if !arrival.has_gone_on && !arrival.shunting_goes_on => {
                let (is_outside, consent_goes_on) = (arrival.outside_consent, arrival.consent_goes_on);
                (&arrival.train, Self::Arrived { at: arrival.at.clone(), is_outside, consent_goes_on })
            }
            Event::ShuntingGranted { train, at, .. } => (train, Self::Shunts(at.clone())),
            Event::ShuntingEnded { train, .. } => (train, Self::HasShunted),
            _ => return None,
        })
    }
}
