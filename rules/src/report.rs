//! What drivers report. A permission can be refused; a report cannot.
//!
//! A report from where the train should not be is queried once and then recorded as it is: the train holds what it
//! really occupies, and an alarm names everyone in danger.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Direction, ElementId, Event, Flaw, Holds, Invalid, PlaceId, Position, Reason, TrainNumber, consent,
    decide::Case,
    line::{Place, Section},
    train::{self, RenumberTrain, Train},
};

/// How far past its turning point a movement may be reported, since neither driver nor GPS is exact.
const TURNING_MARGIN_M: i32 = 100;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ReportDeparture {
    pub train: TrainNumber,
    /// The next place, for a train that has left with no consent.
    pub toward: Option<PlaceId>,
    /// When it happened, for a late entry.
    pub time: Option<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ReportPosition {
    pub train: TrainNumber,
    /// The front of the train.
    pub position_m: Position,
    /// When it was there, for a late entry.
    pub time: Option<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ReportTurn {
    pub train: TrainNumber,
    /// The number under which it comes back.
    pub number: Option<TrainNumber>,
    /// When it happened, for a late entry.
    pub time: Option<Timestamp>,
}

pub(crate) fn departure(case: &mut Case<'_>, command: &ReportDeparture) -> Result<(), Invalid> {
    let (train, from) = case.train_and_place(&command.train)?;
    let (line, state, number) = (case.line, case.state, &train.number);
    let said = command.toward.as_ref().map(|id| case.neighbour("toward", from, id)).transpose()?;
    let said = said.map(|toward| Direction::between(from.position_m, toward.position_m));
    let time = case.date_back(command.time)?;
    let consent = train.consent.as_ref().filter(|consent| said.is_none_or(|said| said == consent.direction));
    let is_expected_to_go_on = train.is_under_way || train.is_out_of_contact;
    let direction =
        consent.map(|consent| consent.direction).or(said).or(train.direction.filter(|_| is_expected_to_go_on));

    // With no word on where it went, it may be on either side.
    let sides = Direction::BOTH.into_iter().filter(|side| direction.is_none_or(|known| known == *side));
    let entered: Vec<_> = sides.filter_map(|side| Some((side, line.section_from(from, side)?))).collect();
    let is_new_ground = entered.iter().any(|(_, section)| !state.trains_holding(&section.element()).contains(number));
    let is_repeated = train.is_under_way && said.is_none();
    let outside_consent =
        !is_repeated && (is_new_ground || train.shunting.is_some() || (consent.is_none() && !is_expected_to_go_on));
    let mut holds = Holds::default();
    if outside_consent {
        case.note(Reason::LeftWithoutConsent.at(from.element()).train(number));
        let ahead = entered
            .iter()
            .flat_map(|&(side, section)| [Some(section.element()), track_led_to(case, train, section.end(side), side)]);
        holds = state.holds_to_add(number, ahead.flatten());
    }
    // The consent stands even if the train has left the other way, so the track that it names stays held.
    let comes_back_to = |track: &ElementId| {
        let mut entries = train.consent.iter().flat_map(|consent| &consent.entries);
        entries.any(|entry| entry.track_element().as_ref() == Some(track))
    };
    let own_track = train.track_element().filter(|track| state.trains_holding(track).contains(number));
    holds.freed.extend(own_track.filter(|track| !comes_back_to(track)));

    let due = consent.filter(|consent| consent.pmd.is_none() && !train.is_under_way).and_then(|consent| {
        let (limit, end) = (consent.limit(line)?, line.place(&consent.to)?.position_m);
        let due = consent::overdue_at(line, time, from.position_m.distance_m(limit) + limit.distance_m(end));
        Some(due.max(consent.due))
    });
    let toward = direction.and_then(|direction| line.next_place(from, direction)).map(|place| place.id.clone());
    let direction = if is_repeated { train.direction } else { direction };
    case.emit(Event::DepartureReported {
        train: number.clone(),
        from: from.id.clone(),
        toward,
        direction,
        due,
        outside_consent,
        holds,
    });
    Ok(())
}

/// Where the points will lead a train that has been given no track in `place`.
pub(crate) fn track_led_to(case: &Case<'_>, train: &Train, place: &Place, direction: Direction) -> Option<ElementId> {
    let normal = place.entry_track(direction).filter(|_| case.state.track_held_in(place, &train.number).is_none());
    normal.map(|track| place.track_element(track))
}

/// A position frees nothing: only the driver can say that the whole train has arrived.
pub(crate) fn position(case: &mut Case<'_>, command: &ReportPosition) -> Result<(), Invalid> {
    let (train, from) = case.train_and_place(&command.train)?;
    let (line, state, number, position) = (case.line, case.state, &train.number, command.position_m);
    if !line.contains(position) {
        return Err(Flaw::OffTheLine.of("position_m", position.metres()));
    }
    case.date_back(command.time)?;
    let heading = Direction::between(from.position_m, position);
    let sections: Vec<_> = line.sections_between(from.position_m, position).collect();
    let is_new_ground = sections.iter().any(|section| !state.trains_holding(&section.element()).contains(number));
    let outside_consent =
        is_new_ground || (!train.is_astray && !from.contains(position) && has_overrun(case, train, position, heading));
    let mut holds = Holds::default();
    if outside_consent {
        case.note(Reason::PositionOutsideConsent.about(number).position(position));
        let ahead = sections
            .iter()
            .map(|section| section.end(heading))
            .max_by_key(|place| place.position_m.distance_m(from.position_m));
        let track = ahead.and_then(|place| track_led_to(case, train, place, heading));
        holds = state.holds_to_add(number, sections.into_iter().map(Section::element).chain(track));
    }
    let under_way = !from.contains(position) && (train.shunting.is_none() || outside_consent);
    let direction =
        if !under_way || (train.comes_back() && !outside_consent) { train.direction } else { Some(heading) };
    let train = number.clone();
    case.emit(Event::PositionReported { train, position_m: position, direction, under_way, outside_consent, holds });
    Ok(())
}

/// Whether a train that is on ground which it holds is still somewhere that it should not be.
fn has_overrun(case: &Case<'_>, train: &Train, position: Position, heading: Direction) -> bool {
    let (line, state) = (case.line, case.state);
    if train.is_out_of_contact && !train.comes_back() {
        // It may go on by the timetable, but not into what another holds.
        let mut around = line.sections().filter(|section| section.leads_over(position));
        return around
            .any(|section| state.holder(&section.element()).is_some_and(|holder| holder != train.number.as_str()));
    }
    let is_past_turn = train.comes_back()
        && state
            .furthest_allowed(line, train)
            .is_some_and(|limit| position.is_beyond(limit.shifted(heading, TURNING_MARGIN_M), heading));
    let is_in_other_place = line.place_containing(position).is_some_and(|place| !train.is_bound_for(&place.id));
    is_past_turn || is_in_other_place
}

pub(crate) fn turn(case: &mut Case<'_>, command: &ReportTurn) -> Result<(), Invalid> {
    let (train, from) = case.train_and_place(&command.train)?;
    case.date_back(command.time)?;
    let number = &train.number;
    let planned = train.consent.as_ref().filter(|consent| !consent.has_turned).and_then(|consent| consent.turn_at_m);
    match (planned, train.direction.filter(|_| train.is_under_way || train.consent.is_some())) {
        (Some(position_m), Some(direction)) => {
            let (direction, holds) = (direction.opposite(), Holds::default());
            case.emit(Event::TurnReported {
                train: number.clone(),
                position_m,
                direction,
                outside_consent: false,
                holds,
            });
        }
        (_, Some(direction)) => {
            case.note(Reason::TurnedOutsideConsent.about(number));
            let position_m = train.position_m.unwrap_or_else(|| from.edge(direction));
            let holds = case.state.holds_to_add(number, track_led_to(case, train, from, direction.opposite()));
            case.emit(Event::TurnReported {
                train: number.clone(),
                position_m,
                direction: direction.opposite(),
                outside_consent: true,
                holds,
            });
        }
        (_, None) => case.note(Reason::NotTurning.about(number)),
    }
    match command.number.clone().filter(|new| new != number) {
        Some(new) => train::renumber(case, &RenumberTrain { train: number.clone(), number: new }),
        None => Ok(()),
    }
}
