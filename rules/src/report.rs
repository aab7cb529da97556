//! What drivers report. A permission can be refused; a report cannot.
//!
//! A report from where the train should not be is queried once and then recorded as it is: the train holds what it
//! really occupies, and an alarm names everyone in danger.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Direction, ElementId, Event, Flaw, Holds, Invalid, Name, PlaceId, Position, Reason, TrainNumber,
    alarm::{self, AlarmCause, AlarmCode},
    consent::{self, Consent},
    contact,
    decide::Case,
    line::{Element, Place, PlaceKind, Section, Track},
    order::{self, ItemRef, Order},
    track::{self, Approach},
    train::{self, RenumberTrain, Train},
};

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
pub struct ReportArrival {
    pub train: TrainNumber,
    pub at: PlaceId,
    /// By default the track of the consent.
    pub track: Option<Name>,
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Arrival {
    pub train: TrainNumber,
    pub at: PlaceId,
    pub track: Option<Name>,
    /// Where it was last reported.
    pub from: PlaceId,
    pub passed: Vec<PlaceId>,
    pub direction: Option<Direction>,
    pub consent_goes_on: bool,
    pub outside_consent: bool,
    pub clearance_due_to: Option<PlaceId>,
    pub holds: Holds,
    /// The order items that the run has used up.
    pub spent: Vec<ItemRef>,
}

/// How things stood before a train's last arrival, kept until the train moves on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RevocableArrival {
    pub entry: u64,
    pub train: Train,
    pub held: Vec<ElementId>,
    pub orders: Vec<Order>,
}

pub(crate) fn departure(case: &mut Case<'_>, command: &ReportDeparture) -> Result<(), Invalid> {
    let (train, from) = case.train_and_place(&command.train)?;
    let (line, number) = (case.line, &train.number);
    let said = command.toward.as_ref().map(|id| case.neighbour("toward", from, id)).transpose()?;
    let said = said.map(|toward| Direction::between(from.position_m, toward.position_m));
    let time = case.date_back(command.time)?;
    let consent = train.consent.as_ref().filter(|consent| said.is_none_or(|said| said == consent.direction));
    let direction = consent.map(|consent| consent.direction).or(said);

    // With no word on where it went, it may be on either side.
    let entered = Direction::BOTH.into_iter().filter(|side| direction.is_none_or(|known| known == *side));
    let entered = entered.filter_map(|side| line.section_from(from, side)).map(Section::element);
    let is_repeated = train.is_under_way && said.is_none();
    let mut holds = if is_repeated { Holds::default() } else { case.state.holds_to_add(number, entered) };
    let was_foreseen =
        holds.taken.is_empty() && train.shunting.is_none() || train.is_out_of_contact && train.consent.is_none();
    let outside_consent = !was_foreseen;
    if outside_consent {
        case.note(Reason::LeftWithoutConsent.at(from.element()).train(number));
    }
    let comes_back_to = |track: &ElementId| {
        consent.is_some_and(|consent| consent.entries.iter().any(|entry| entry.track_element().as_ref() == Some(track)))
    };
    let own_track = train.track_element().filter(|track| case.state.trains_holding(track).contains(number));
    holds.freed.extend(own_track.filter(|track| !comes_back_to(track)));

    let due = consent.filter(|consent| consent.pmd.is_none() && !train.is_under_way).and_then(|consent| {
        let (limit, end) = (consent.limit(line)?, line.place(&consent.to)?.position_m);
        let due = consent::overdue_at(line, time, from.position_m.distance_m(limit) + limit.distance_m(end));
        Some(due.max(consent.due))
    });
    let toward = direction.and_then(|direction| line.next_place(from, direction)).map(|place| place.id.clone());
    let (train, from) = (number.clone(), from.id.clone());
    case.emit(Event::DepartureReported { train, from, toward, due, outside_consent, holds });
    Ok(())
}

pub(crate) fn arrival(case: &mut Case<'_>, command: &ReportArrival) -> Result<(), Invalid> {
    let (train, from) = case.train_and_place(&command.train)?;
    let place = case.place("at", &command.at)?;
    let said_track = case.track("track", place, command.track.as_ref())?;
    let is_late = case.date_back(command.time)? < case.now;
    let (line, number) = (case.line, &train.number);
    let consent = train.consent.as_ref();
    let entry = consent.and_then(|consent| consent.entries.iter().find(|entry| entry.at == place.id));

    let has_not_moved = train.stands_at(&place.id) && entry.is_none();
    if has_not_moved && said_track.is_none_or(|track| train.track.as_ref() == Some(&track.name)) {
        if train.is_out_of_contact && !is_late {
            contact::restore(case, train, place, train.track_element(), consent);
        }
        return Ok(());
    }

    let direction = arriving_direction(case, train, from, place);
    let expected_track = entry.and_then(|entry| place.track(entry.track.as_ref()?));
    let track = said_track.or(expected_track).or_else(|| likely_track(case, train, place, direction));
    let track_element = track.map(|track| place.track_element(track));
    let run_over: Vec<_> = line.sections_between(from.position_m, place.position_m).map(Section::element).collect();

    // A train astray or out of contact already holds the way that it may take, and was queried or alarmed then.
    let was_foreseen = (train.is_astray || train.is_out_of_contact)
        && !has_not_moved
        && case.state.holds_to_add(number, run_over.iter().cloned()).taken.is_empty();
    let is_other_track = (entry.is_some() && track != expected_track) || has_not_moved;
    let outside_consent = is_other_track || (entry.is_none() && !was_foreseen);
    if is_other_track {
        case.note(
            Reason::ArrivedOnOtherTrack.at(track_element.clone().unwrap_or_else(|| place.element())).train(number),
        );
    } else if outside_consent {
        case.note(Reason::ArrivedOutsideConsent.at(place.element()).train(number));
    } else if !train.is_under_way && consent.is_some_and(|consent| consent.turn_at_m.is_some()) {
        case.note(Reason::NoDepartureRecorded.about(number));
    }

    let goes_on = consent.filter(|consent| has_not_moved || (entry.is_some() && consent.to != place.id));
    let mut wanted: Vec<_> = track_element.iter().cloned().collect();
    wanted.extend(goes_on.iter().flat_map(|consent| consent.needs_from(line, place)));
    // A time entered afterwards says nothing of where the train is now.
    let stays_lost = train.is_out_of_contact && is_late && !place.is_staffed();
    if stays_lost {
        wanted.extend(case.state.held_by(number).filter(|held| lies_ahead(case, held, place, direction)).cloned());
    }
    let holds = case.state.holds_to_become(number, wanted);
    let mut passed: Vec<_> = line.places_on_way(from, place).iter().map(|place| place.id.clone()).collect();
    passed.pop();
    let reach = consent.and_then(|consent| consent.turn_at_m).unwrap_or(place.position_m);
    let comes_from_station = from.kind == PlaceKind::Adjacent && from.id != place.id;
    case.emit(Event::ArrivalReported(Arrival {
        train: number.clone(),
        at: place.id.clone(),
        track: track.map(|track| track.name.clone()),
        from: from.id.clone(),
        passed,
        direction,
        consent_goes_on: goes_on.is_some(),
        outside_consent,
        clearance_due_to: comes_from_station.then(|| from.id.clone()),
        holds,
        spent: if has_not_moved { Vec::new() } else { order::used_up(case, number, from, reach, place) },
    }));
    if train.is_out_of_contact && !stays_lost {
        case.emit(Event::ContactRestored { train: number.clone(), holds: Holds::default() });
    }
    let shares_track = entry.is_none()
        && track_element
            .as_ref()
            .and_then(|track| case.state.holder(track))
            .is_some_and(|holder| holder != number.as_str());
    if outside_consent || shares_track {
        let others = run_over.iter().chain(&track_element).flat_map(|element| case.state.trains_holding(element));
        let cause = AlarmCause::of_train(AlarmCode::UnauthorisedMovement, number);
        case.emit(alarm::raise(case.state, cause, std::iter::once(number).chain(others)));
    }
    Ok(())
}

fn arriving_direction(case: &Case<'_>, train: &Train, from: &Place, place: &Place) -> Option<Direction> {
    if from.id != place.id {
        return Some(Direction::between(from.position_m, place.position_m));
    }
    match &train.consent {
        Some(consent) if train.is_under_way || consent.turn_at_m.is_some() => Some(consent.direction.opposite()),
        _ => train
            .position_m
            .filter(|position| case.line.place_containing(*position).is_none())
            .map(|position| Direction::between(position, place.position_m))
            .or(train.direction),
    }
}

/// Where a train with no track of its own is taken to stand, if the driver did not say.
fn likely_track<'a>(
    case: &Case<'a>,
    train: &'a Train,
    place: &'a Place,
    direction: Option<Direction>,
) -> Option<&'a Track> {
    let direction = direction.unwrap_or(Direction::Up);
    let held = place
        .tracks
        .iter()
        .find(|track| case.state.trains_holding(&place.track_element(track)).contains(&train.number));
    held.or_else(|| track::first_free(case, &Approach { train, place, direction, passes: false }))
        .or_else(|| place.entry_track(direction))
}

fn lies_ahead(case: &Case<'_>, element: &ElementId, of: &Place, direction: Option<Direction>) -> bool {
    direction.is_none_or(|direction| match case.line.element(element) {
        Some(Element::Section(section)) => section.end(direction).position_m.is_beyond(of.position_m, direction),
        Some(Element::Track(place, _)) => place.position_m.is_beyond(of.position_m, direction),
        _ => false,
    })
}

pub(crate) fn position(case: &mut Case<'_>, command: &ReportPosition) -> Result<(), Invalid> {
    let (train, from) = case.train_and_place(&command.train)?;
    let (line, number, position) = (case.line, &train.number, command.position_m);
    if !line.contains(position) {
        return Err(Flaw::OffTheLine.of("position_m", position.metres()));
    }
    case.date_back(command.time)?;
    let is_at_home = from.contains(position);
    let heading = Direction::between(from.position_m, position);

    // A position frees nothing: only the driver can say that the whole train has arrived.
    let mut occupied: Vec<_> = line.sections_between(from.position_m, position).map(Section::element).collect();
    let inside = line.place_containing(position).filter(|_| !is_at_home);
    let enters_unbidden = inside.is_some_and(|place| !train.is_bound_for(&place.id) && !train.is_out_of_contact);
    if let Some(place) = inside.filter(|_| enters_unbidden) {
        let holds_a_track =
            place.tracks.iter().any(|track| case.state.trains_holding(&place.track_element(track)).contains(number));
        occupied.extend(place.entry_track(heading).filter(|_| !holds_a_track).map(|track| place.track_element(track)));
    }
    let holds = case.state.holds_to_add(number, occupied);
    let outside_consent = !holds.taken.is_empty() || (enters_unbidden && !train.is_astray);
    if outside_consent {
        case.note(Reason::PositionOutsideConsent.about(number).position(position));
    }
    let under_way = !is_at_home && (train.shunting.is_none() || outside_consent);
    let keeps_direction = !under_way || (train.consent.as_ref().is_some_and(is_out_and_back) && !outside_consent);
    let direction = if keeps_direction { train.direction } else { Some(heading) };
    let train = number.clone();
    case.emit(Event::PositionReported { train, position_m: position, direction, under_way, outside_consent, holds });
    Ok(())
}

fn is_out_and_back(consent: &Consent) -> bool {
    consent.turn_at_m.is_some()
}

pub(crate) fn turn(case: &mut Case<'_>, command: &ReportTurn) -> Result<(), Invalid> {
    let train = case.train(&command.train)?;
    case.date_back(command.time)?;
    match train.consent.as_ref().filter(|consent| !consent.has_turned).and_then(|consent| consent.turn_at_m) {
        Some(position_m) => case.emit(Event::TurnReported { train: train.number.clone(), position_m }),
        None => case.note(Reason::NotTurning.about(&train.number)),
    }
    match command.number.clone().filter(|number| *number != train.number) {
        Some(number) => train::renumber(case, &RenumberTrain { train: train.number.clone(), number }),
        None => Ok(()),
    }
}
