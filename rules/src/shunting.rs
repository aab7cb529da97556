//! Posun. It lasts until the driver reports its end, whatever its time limit.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Direction, ElementId, Event, Holds, Invalid, Line, Name, PlaceId, Reason, TrainNumber,
    alarm::{self, AlarmCause, AlarmCode},
    arrival::{self, ReportArrival},
    closure, consent,
    decide::Case,
    label,
    line::{Note, Place, Section},
    train::{self, Train},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Shunting {
    pub since: Timestamp,
    pub until: Timestamp,
    /// The neighbour toward which it may pass the boundary.
    pub beyond: Option<PlaceId>,
    pub read_back: bool,
}

impl Shunting {
    /// `beyond` names only the side of the last consent, and an earlier one may have given the other.
    pub(crate) fn sections(&self, case: &Case<'_>, train: &TrainNumber, place: &Place) -> Vec<ElementId> {
        let sides = Direction::BOTH.into_iter().filter(|_| self.beyond.is_some());
        let around = sides.filter_map(|side| case.line.section_from(place, side)).map(Section::element);
        around.filter(|section| case.state.trains_holding(section).contains(train)).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct GrantShunting {
    pub train: TrainNumber,
    pub until: Timestamp,
    /// The neighbouring place toward which it may pass the boundary. It then holds that section.
    pub beyond: Option<PlaceId>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct EndShunting {
    pub train: TrainNumber,
    /// The track on which it now stands; by default its old one.
    pub track: Option<Name>,
}

/// The cautions that go with a consent to shunt at `place`.
pub fn notes<'a>(line: &'a Line, place: &'a Place) -> impl Iterator<Item = &'a Note> {
    place.shunting.notes.iter().chain(&line.rules.shunting_notes)
}

fn shunters<'a>(case: &Case<'a>) -> impl Iterator<Item = &'a Train> + use<'a> {
    case.state.trains.values().filter(|train| train.shunting.is_some())
}

pub(crate) fn require_none_at(case: &mut Case<'_>, place: &Place) {
    for shunter in shunters(case).filter(|shunter| shunter.at == place.id && !place.is_staffed()) {
        require_ended(case, shunter);
    }
}

pub(crate) fn require_ended(case: &mut Case<'_>, train: &Train) {
    let finding = Reason::ShuntingInProgress.at(ElementId::place(&train.at)).train(&train.number);
    case.note_if(train.shunting.is_some(), finding.article(&case.line.articles.shunting));
}

pub(crate) fn grant(case: &mut Case<'_>, command: &GrantShunting) -> Result<(), Invalid> {
    let (train, place) = case.train_and_place(&command.train)?;
    let until = case.time_limit("until", command.until)?;
    let (line, state, number) = (case.line, case.state, &train.number);
    // A second consent never gives up a section: only the report of the end says that it is clear.
    let beyond = command.beyond.as_ref().or(train.shunting.as_ref().and_then(|shunting| shunting.beyond.as_ref()));
    let neighbour = beyond.map(|id| case.neighbour("beyond", place, id)).transpose()?;
    let section = neighbour.and_then(|neighbour| line.sections_between(place.position_m, neighbour.position_m).next());

    case.note_if(state.danger.is_some(), Reason::DangerDeclared.found());
    train::require_idle(case, train);
    case.note_if(place.is_staffed() && section.is_none(), Reason::StationShuntsItself.at(place.element()));
    if !place.is_staffed() {
        require_place_to_itself(case, train, place);
    }
    if let Some(section) = section {
        consent::require_section(case, train, section, false);
    }
    if let Some(max_m) = place.shunting.max_length_m.filter(|max_m| train.particulars.length_m > Some(*max_m)) {
        let finding = Reason::TooLongToShunt.at(place.element()).train(number).number(max_m);
        case.note(finding.article(&line.articles.long_trains));
    }
    let is_within_reach =
        |position| place.contains(position) || section.is_some_and(|section| section.contains(position));
    for (crossing, pzs) in line.lit_crossings().filter(|(crossing, _)| is_within_reach(crossing.position_m)) {
        let finding = Reason::ShuntingOverFailedCrossing.at(crossing.element()).article(&pzs.article);
        case.note_if(!state.crossing_works(line, &crossing.element()), finding);
    }

    let section = section.map(Section::element);
    let touched: Vec<_> = label::inside(line, place).chain(section.clone()).collect();
    closure::warn_of_plans(case, &touched, until);
    label::show(case, touched);
    case.emit(Event::ShuntingGranted {
        train: number.clone(),
        at: place.id.clone(),
        until,
        beyond: beyond.cloned(),
        notes: notes(line, place).cloned().collect(),
        holds: state.holds_to_add(number, section),
    });
    Ok(())
}

fn require_place_to_itself(case: &mut Case<'_>, train: &Train, place: &Place) {
    let (line, state, article) = (case.line, case.state, &case.line.articles.shunting);
    for other in state.trains.values().filter(|other| other.number != train.number) {
        let holds_a_neighbouring_section = || {
            let mut sections =
                line.sections().filter(|section| section.low.id == place.id || section.high.id == place.id);
            sections.any(|section| state.trains_holding(&section.element()).contains(&other.number))
        };
        let may_turn_up = (other.is_astray || other.is_out_of_contact) && holds_a_neighbouring_section();
        if other.is_bound_for(&place.id) || may_turn_up {
            case.note(Reason::TrainApproaching.at(place.element()).train(&other.number).article(article));
        }
    }
    for other in shunters(case).filter(|other| other.number != train.number) {
        let Some(there) = line.place(&other.at) else { continue };
        if there.id == place.id {
            require_ended(case, other);
        } else if place.shunting.excludes.contains(&there.id) || there.shunting.excludes.contains(&place.id) {
            case.note(Reason::ShuntingExcluded.at(there.element()).train(&other.number).article(article));
        }
    }
}

pub(crate) fn end(case: &mut Case<'_>, command: &EndShunting) -> Result<(), Invalid> {
    let (train, place) = case.train_and_place(&command.train)?;
    let track = case.track("track", place, command.track.as_ref().or(train.track.as_ref()))?;
    let (state, number) = (case.state, &train.number);
    case.note_if(train.shunting.is_none(), Reason::NotShunting.about(number));
    if train.is_under_way {
        // It had strayed onto the line, so this is the word that it is back.
        return arrival::report(
            case,
            &ReportArrival { train: number.clone(), at: place.id.clone(), track: command.track.clone(), time: None },
        );
    }
    if train.is_out_of_contact {
        case.emit(Event::ContactRestored { train: number.clone(), holds: Holds::default() });
    }
    let element = track.map(|track| place.track_element(track));
    let holds = state.holds_to_become(number, element.clone());
    let is_on_closed_track = holds.taken.iter().any(|taken| state.closures.contains_key(taken));
    let track = track.map(|track| track.name.clone());
    case.emit(Event::ShuntingEnded { train: number.clone(), at: place.id.clone(), track, holds });
    if let Some(element) = element.filter(|_| is_on_closed_track) {
        case.note(Reason::ArrivedOnOtherTrack.at(element).train(number));
        alarm::raise(case, AlarmCause::of_train(AlarmCode::UnauthorisedMovement, number), vec![number]);
    }
    Ok(())
}
