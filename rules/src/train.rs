//! Trains: how they enter the records, and how they leave them.

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Direction, ElementId, ElementRef, Entry, Event, Flaw, Invalid, Line, Name, PlaceId, Position, Reason, Text,
    TrainNumber,
    consent::Consent,
    decide::{Case, later},
    keys, label,
    line::Element,
    meet, shunting,
    shunting::Shunting,
    station::Standing,
    track,
};

const MAX_LENGTH_M: u32 = 2000;
const MAX_DELAY_MIN: u32 = 24 * 60;

/// A train that is entered up to this early gets its booked track.
const BOOKED_TRACK_AHEAD: SignedDuration = SignedDuration::from_hours(2);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Train {
    #[serde(rename = "train")]
    pub number: TrainNumber,
    #[serde(flatten)]
    pub particulars: Particulars,
    /// The place where it stands, or that it last left.
    pub at: PlaceId,
    pub track: Option<Name>,
    /// When it arrived, or left.
    pub since: Timestamp,
    /// The entry by which it came to `at`.
    pub since_seq: u64,
    #[serde(rename = "under_way")]
    pub is_under_way: bool,
    /// When it was last reported on the move since it came to `at`.
    pub moved_at: Option<Timestamp>,
    /// The last position reported since it came to `at`.
    pub position_m: Option<Position>,
    pub direction: Option<Direction>,
    /// The places that it ran through on its way to `at`.
    pub passed: Vec<PlaceId>,
    pub consent: Option<Consent>,
    pub shunting: Option<Shunting>,
    /// It is on the open line outside any consent.
    #[serde(rename = "astray")]
    pub is_astray: bool,
    #[serde(rename = "out_of_contact")]
    pub is_out_of_contact: bool,
    pub stations: BTreeMap<PlaceId, Standing>,
    /// The station that still waits for this train's odhláška.
    pub owes_clearance_to: Option<PlaceId>,
    pub delay: Option<Delay>,
    pub warned_of_keys: bool,
    /// The edition of the timetable in which it was last looked up.
    pub timetable_edition: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Particulars {
    pub length_m: Option<u32>,
    pub long: bool,
    pub foreign_driver: bool,
    pub vehicle: Option<Text>,
    pub driver_phone: Option<Text>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Delay {
    pub delay_min: u32,
    pub reason: Text,
    /// The entry that reported it.
    pub seq: u64,
}

impl Train {
    pub(crate) fn new(
        number: TrainNumber,
        at: PlaceId,
        track: Option<Name>,
        particulars: Particulars,
        entry: &Entry,
    ) -> Self {
        Self {
            number,
            particulars,
            at,
            track,
            since: entry.time,
            since_seq: entry.seq,
            is_under_way: false,
            moved_at: None,
            position_m: None,
            direction: None,
            passed: Vec::new(),
            consent: None,
            shunting: None,
            is_astray: false,
            is_out_of_contact: false,
            stations: BTreeMap::new(),
            owes_clearance_to: None,
            delay: None,
            warned_of_keys: false,
            timetable_edition: 0,
        }
    }

    pub fn stands_at(&self, place: &PlaceId) -> bool {
        !self.is_under_way && self.at == *place
    }

    /// Whether its consent still leads into or through `place`.
    pub fn is_bound_for(&self, place: &PlaceId) -> bool {
        self.consent.as_ref().is_some_and(|consent| consent.entries.iter().any(|entry| entry.at == *place))
    }

    /// Whether its consent has a turning point, and so ends where it began.
    pub(crate) fn comes_back(&self) -> bool {
        self.consent.as_ref().is_some_and(|consent| consent.turn_at_m.is_some())
    }

    /// Where its rear is when its front is at `front`. An unknown length counts as none.
    pub(crate) fn rear(&self, front: Position, direction: Direction) -> Position {
        let length_m = self.particulars.length_m.and_then(|length_m| i32::try_from(length_m).ok()).unwrap_or(0);
        front.shifted(direction.opposite(), length_m)
    }

    /// Whether it is moving, or may be.
    pub fn may_be_moving(&self) -> bool {
        self.is_under_way || self.is_out_of_contact || self.consent.is_some() || self.shunting.is_some()
    }

    /// The track at `at`, which it holds until it is reported gone.
    pub fn track_element(&self) -> Option<ElementId> {
        self.track.as_ref().map(|track| ElementId::track(&self.at, track))
    }

    pub fn is_long(&self, line: &Line) -> bool {
        let lengths = self.particulars.length_m.zip(line.long_trains.above_m);
        self.particulars.long || lengths.is_some_and(|(length_m, above_m)| length_m > above_m)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct AddTrain {
    pub train: TrainNumber,
    pub at: PlaceId,
    /// By default its booked track, or else the first free running track.
    pub track: Option<Name>,
    pub length_m: Option<u32>,
    pub long: Option<bool>,
    pub foreign_driver: Option<bool>,
    /// A class that the line file may restrict.
    pub vehicle: Option<Text>,
    pub driver_phone: Option<Text>,
    /// The train comes in from the place's branch line.
    pub from_branch: Option<bool>,
}

impl AddTrain {
    pub fn new(train: TrainNumber, at: PlaceId) -> Self {
        let (track, length_m, long, foreign_driver, vehicle, driver_phone, from_branch) = Default::default();
        Self { train, at, track, length_m, long, foreign_driver, vehicle, driver_phone, from_branch }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct AmendTrain {
    pub train: TrainNumber,
    pub length_m: Option<u32>,
    pub long: Option<bool>,
    pub foreign_driver: Option<bool>,
    pub vehicle: Option<Text>,
    pub driver_phone: Option<Text>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RenumberTrain {
    pub train: TrainNumber,
    pub number: TrainNumber,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct EndTrain {
    pub train: TrainNumber,
    /// The track on which its vehicles stay. With none, they are gone.
    pub stabled_on: Option<Name>,
    /// The train leaves by the place's branch line.
    pub to_branch: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ReportDelay {
    pub train: TrainNumber,
    /// 0 means on time again.
    pub delay_min: u32,
    pub reason: Text,
}

fn checked_length(length_m: Option<u32>) -> Result<Option<u32>, Invalid> {
    match length_m {
        Some(length_m) if !(1..=MAX_LENGTH_M).contains(&length_m) => {
            Err(Flaw::OutOfRange.of("length_m", format!("1–{MAX_LENGTH_M}")))
        }
        _ => Ok(length_m),
    }
}

pub(crate) fn add(case: &mut Case<'_>, command: &AddTrain) -> Result<(), Invalid> {
    let place = case.place("at", &command.at)?;
    let asked = case.track("track", place, command.track.as_ref())?;
    let particulars = Particulars {
        length_m: checked_length(command.length_m)?,
        long: command.long.unwrap_or(false),
        foreign_driver: command.foreign_driver.unwrap_or(false),
        vehicle: command.vehicle.clone(),
        driver_phone: command.driver_phone.clone(),
    };
    let (train, from_branch) = (&command.train, command.from_branch.unwrap_or(false));
    case.note_if(case.state.trains.contains_key(train), Reason::DuplicateTrain.about(train));
    case.require_room(case.state.trains.len());
    if from_branch {
        case.note_if(place.branch.is_none(), Reason::NoBranch.at(place.element()));
        case.note_if(case.state.danger.is_some(), Reason::DangerDeclared.found());
        shunting::require_none_at(case, place);
    }
    let booked = || {
        let runs =
            case.state.timetables.runs_of(case.line, [case.now, later(case.now, BOOKED_TRACK_AHEAD)], Some(train));
        let name = runs.iter().find_map(|run| run.stop_at(&place.id)?.track.as_ref())?;
        place.track(name).filter(|track| case.state.holder(&place.track_element(track)).is_none())
    };
    let asked = asked.or_else(booked);
    let track = track::for_new_train(case, place, asked, &particulars);
    label::show(case, track.iter().map(|track| place.track_element(track)).chain([place.element()]));
    let track = track.map(|track| track.name.clone());
    case.emit(Event::TrainAdded { train: train.clone(), at: place.id.clone(), track, particulars, from_branch });
    Ok(())
}

pub(crate) fn amend(case: &mut Case<'_>, command: &AmendTrain) -> Result<(), Invalid> {
    let before = case.train(&command.train)?.particulars.clone();
    let particulars = Particulars {
        length_m: checked_length(command.length_m)?.or(before.length_m),
        long: command.long.unwrap_or(before.long),
        foreign_driver: command.foreign_driver.unwrap_or(before.foreign_driver),
        vehicle: command.vehicle.clone().or(before.vehicle),
        driver_phone: command.driver_phone.clone().or(before.driver_phone),
    };
    case.emit(Event::TrainAmended { train: command.train.clone(), particulars });
    Ok(())
}

pub(crate) fn renumber(case: &mut Case<'_>, RenumberTrain { train, number }: &RenumberTrain) -> Result<(), Invalid> {
    case.train(train)?;
    case.note_if(case.state.trains.contains_key(number), Reason::DuplicateTrain.about(number));
    case.emit(Event::TrainRenumbered { train: train.clone(), number: number.clone() });
    Ok(())
}

/// Notes all that keeps a train from being given something new to do.
pub(crate) fn require_idle(case: &mut Case<'_>, train: &Train) {
    if train.is_under_way {
        case.note(Reason::HasLeft.about(&train.number));
    } else if let Some(consent) = &train.consent {
        case.note(Reason::HasConsent.about(&train.number).number(consent.number));
    }
    case.note_if(train.is_out_of_contact, Reason::OutOfContact.about(&train.number));
}

pub(crate) fn end(case: &mut Case<'_>, command: &EndTrain) -> Result<(), Invalid> {
    let (train, place) = case.train_and_place(&command.train)?;
    let stabled_on = case.track("stabled_on", place, command.stabled_on.as_ref())?;
    let to_branch = command.to_branch.unwrap_or(false);
    require_idle(case, train);
    shunting::require_ended(case, train);
    case.note_if(to_branch && place.branch.is_none(), Reason::NoBranch.at(place.element()));
    if let Some(track) = stabled_on {
        track::check_stabling(case, train, place, track);
    }
    keys::remind_of_return(case, train);
    meet::complete_with_ending(case, train);
    let stabled_on = command.stabled_on.clone();
    case.emit(Event::TrainEnded { train: train.number.clone(), at: place.id.clone(), stabled_on, to_branch });
    Ok(())
}

pub(crate) fn remove_vehicles(case: &mut Case<'_>, ElementRef { element }: &ElementRef) -> Result<(), Invalid> {
    let Element::Track(..) = case.element("element", element)? else {
        return Err(Flaw::WrongKindOfElement.of("element", element));
    };
    case.note_if(!case.state.stabled.contains_key(element), Reason::NoVehicles.at(element.clone()));
    label::show(case, [element.clone()]);
    case.emit(Event::VehiclesRemoved { element: element.clone() });
    Ok(())
}

pub(crate) fn report_delay(case: &mut Case<'_>, command: &ReportDelay) -> Result<(), Invalid> {
    let ReportDelay { train, delay_min, reason } = command.clone();
    case.train(&train)?;
    if delay_min > MAX_DELAY_MIN {
        return Err(Flaw::OutOfRange.of("delay_min", format!("0–{MAX_DELAY_MIN}")));
    }
    case.emit(Event::DelayReported { train, delay_min, reason });
    Ok(())
}
