//! Notes and corrections. A record is never changed: a correction is a new entry that points at the old one.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Event, Flaw, Invalid, Position, Text, TrainNumber, decide::Case};

const CORRECTION_RANGE: SignedDuration = SignedDuration::from_hours(24 * 366);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct AddNote {
    pub text: Text,
    /// Any train, also one that is not on the line.
    pub train: Option<TrainNumber>,
    /// When it happened, for a late entry.
    pub time: Option<Timestamp>,
    /// Puts the note on the graph, at this km.
    pub position_m: Option<Position>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CorrectEntry {
    /// The `seq` of the entry that was wrong.
    pub entry: u64,
    pub text: Text,
    /// The right time, which the graph then draws.
    pub time: Option<Timestamp>,
}

pub(crate) fn add_note(
    case: &mut Case<'_>,
    AddNote { text, train, time, position_m }: &AddNote,
) -> Result<(), Invalid> {
    case.date_back(*time)?;
    if let Some(position) = position_m.filter(|position| !case.line.contains(*position)) {
        return Err(Flaw::OffTheLine.of("position_m", position.metres()));
    }
    case.emit(Event::NoteAdded { text: text.clone(), train: train.clone(), position_m: *position_m });
    Ok(())
}

pub(crate) fn correct(case: &mut Case<'_>, CorrectEntry { entry, text, time }: &CorrectEntry) -> Result<(), Invalid> {
    if !(1..=case.state.seq).contains(entry) {
        return Err(Flaw::UnknownNumber.of("entry", entry));
    }
    match *time {
        Some(time) if time > case.now => return Err(Flaw::InTheFuture.of("time", time)),
        Some(time) if case.now.duration_since(time) > CORRECTION_RANGE => return Err(Flaw::TooLongAgo.of("time", time)),
        _ => {}
    }
    case.emit(Event::EntryCorrected { entry: *entry, text: text.clone(), corrected_time: *time });
    Ok(())
}
