//! Nebezpečí: one step blocks every new permission, and the alarm lists whom to call.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Event, Invalid, Nothing, Reason, Text, decide::Case};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Danger {
    pub since: Timestamp,
    pub text: Option<Text>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct DeclareDanger {
    pub text: Option<Text>,
}

pub(crate) fn declare(case: &mut Case<'_>, DeclareDanger { text }: &DeclareDanger) -> Result<(), Invalid> {
    // A second press, in haste, changes nothing.
    if case.state.danger.is_none() || text.is_some() {
        // The event's time is the danger's start, so a text that comes later is a late entry.
        let since = case.state.danger.as_ref().map_or(case.now, |danger| danger.since);
        case.date_as_of(since);
        case.emit(Event::DangerDeclared { text: text.clone() });
    }
    Ok(())
}

pub(crate) fn end(case: &mut Case<'_>, _: &Nothing) -> Result<(), Invalid> {
    case.note(match &case.state.danger {
        Some(danger) => Reason::DangerEnded.found().time(danger.since),
        None => Reason::NoDanger.found(),
    });
    case.emit(Event::DangerEnded);
    Ok(())
}
