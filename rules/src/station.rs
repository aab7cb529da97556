//! Calls with adjacent stations: offer, acceptance, refusal and odhláška.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Event, Flaw, Invalid, PlaceId, Reason, Text, TrainNumber,
    decide::Case,
    line::{Place, PlaceKind},
    train::Train,
};

/// How far a train has got with a station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Offered,
    Accepted,
    Refused,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct StationCall {
    pub train: TrainNumber,
    pub station: PlaceId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RecordRefusal {
    pub train: TrainNumber,
    pub station: PlaceId,
    pub reason: Text,
}

fn train_in_call<'a>(case: &Case<'a>, train: &TrainNumber, station: &PlaceId) -> Result<&'a Train, Invalid> {
    let train = case.train(train)?;
    if case.place("station", station)?.is_staffed() { Ok(train) } else { Err(Flaw::NotAStation.of("station", station)) }
}

pub(crate) fn offer(case: &mut Case<'_>, StationCall { train, station }: &StationCall) -> Result<(), Invalid> {
    let incoming = train_in_call(case, train, station)?.at == *station;
    case.emit(Event::TrainOffered { train: train.clone(), station: station.clone(), incoming });
    Ok(())
}

pub(crate) fn accept(case: &mut Case<'_>, StationCall { train, station }: &StationCall) -> Result<(), Invalid> {
    let incoming = train_in_call(case, train, station)?.at == *station;
    case.emit(Event::TrainAccepted { train: train.clone(), station: station.clone(), incoming });
    Ok(())
}

pub(crate) fn refuse(
    case: &mut Case<'_>,
    RecordRefusal { train, station, reason }: &RecordRefusal,
) -> Result<(), Invalid> {
    let refused = train_in_call(case, train, station)?;
    // A consent that rests on the acceptance must be withdrawn first.
    if let Some(consent) = refused.consent.as_ref().filter(|consent| consent.to == *station || consent.from == *station)
    {
        case.note(Reason::HasConsent.about(train).number(consent.number));
    }
    let incoming = refused.at == *station;
    case.emit(Event::TrainRefused { train: train.clone(), station: station.clone(), incoming, reason: reason.clone() });
    Ok(())
}

pub(crate) fn clear(case: &mut Case<'_>, StationCall { train, station }: &StationCall) -> Result<(), Invalid> {
    let cleared = train_in_call(case, train, station)?;
    case.note_if(cleared.at == *station, Reason::NotArrivedYet.about(train));
    case.emit(Event::ClearanceGiven { train: train.clone(), station: station.clone(), at: cleared.at.clone() });
    Ok(())
}

pub(crate) fn require_acceptance(case: &mut Case<'_>, train: &Train, end: &Place) {
    if end.kind == PlaceKind::Adjacent && train.stations.get(&end.id) != Some(&Standing::Accepted) {
        case.note(Reason::NotAccepted.at(end.element()).train(&train.number).article(&case.line.articles.stations));
    }
}
