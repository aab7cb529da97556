//! Train numbers follow the detection, and write the same entries as a driver's reports do on a D3 line.
//!
//! A number proves nothing: no route or signal depends on it.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    holders,
    route::{Phase, RoutePlan},
};
use crate::{
    Direction, ElementId, Event, Flaw, Invalid, Reason, State, TrainNumber,
    arrival::Arrival,
    decide::{Case, later},
    line::{Element, Place, Station, Track},
    order,
    train::Train,
};

/// How long the number of a train that has left the line stays at the neighbour.
const SHOWN_AFTER_LEAVING: SignedDuration = SignedDuration::from_mins(2);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct MoveTrain {
    pub train: TrainNumber,
    /// A track, a section, or a neighbouring station.
    pub element: ElementId,
}

fn departure(state: &State, train: &Train, section: ElementId, toward: &Place, direction: Direction) -> Event {
    Event::DepartureReported {
        train: train.number.clone(),
        from: train.at.clone(),
        toward: Some(toward.id.clone()),
        direction: Some(direction),
        due: None,
        outside_consent: false,
        holds: state.holds_to_become(&train.number, [section]),
    }
}

fn arrival(
    station: Station<'_>,
    state: &State,
    train: &Train,
    (at, track): (&Place, Option<&Track>),
    direction: Option<Direction>,
) -> Event {
    let from = station.line.place(&train.at).unwrap_or(at);
    let reach = train.consent.as_ref().and_then(|consent| consent.turn_at_m).unwrap_or(at.position_m);
    Event::ArrivalReported(Arrival {
        train: train.number.clone(),
        at: at.id.clone(),
        track: track.map(|track| track.name.clone()),
        from: train.at.clone(),
        passed: Vec::new(),
        direction,
        consent_goes_on: false,
        shunting_goes_on: false,
        has_gone_on: false,
        outside_consent: false,
        clearance_due_to: None,
        holds: state.holds_to_become(&train.number, track.map(|track| at.track_element(track))),
        spent: order::used_up(station.line, state, &train.number, from, reach, at),
    })
}

fn moved(station: Station<'_>, state: &State, train: &Train, track: &Track) -> Event {
    let sections = state.held_by(&train.number).filter(|held| held.is_section()).cloned();
    let holds = state.holds_to_become(&train.number, sections.chain([station.place.track_element(track)]));
    Event::TrainMoved { train: train.number.clone(), track: track.name.clone(), holds }
}

fn is_line_free(station: Station<'_>, state: &State, side: Direction, but: &ElementId) -> bool {
    station.line_zones(side).iter().all(|zone| zone.element == *but || state.signalling.is_free(&zone.element))
}

/// Trains that stand in the station on a track that is free, so whose vehicles have gone elsewhere.
fn adrift<'a>(station: Station<'a>, state: &'a State) -> impl Iterator<Item = &'a Train> {
    let standing = state.trains.values().filter(move |train| train.stands_at(&station.place.id));
    standing.filter(|train| train.track_element().is_some_and(|track| state.signalling.is_free(&track)))
}

/// Something has come onto a track from one side: a train off the line, or else one that is shunting.
fn came_onto(station: Station<'_>, state: &State, track: &Track, side: Direction) -> Option<Event> {
    let (element, section) = (station.place.track_element(track), station.section(side)?.element());
    let has_come = |train: &&Train| {
        train.is_under_way && (train.direction != Some(side) || is_line_free(station, state, side, &element))
    };
    match holders(state, &section).into_iter().find(has_come) {
        Some(train) => Some(arrival(station, state, train, (station.place, Some(track)), Some(side.opposite()))),
        None => adrift(station, state)
            .find(|train| train.track.as_ref() != Some(&track.name))
            .map(|train| moved(station, state, train, track)),
    }
}

pub(super) fn on_occupied(station: Station<'_>, state: &State, element: &ElementId) -> Vec<Event> {
    let signalling = &state.signalling;
    let leaving = signalling
        .route_over(element)
        .filter(|route| route.plan.steps.first() == Some(element) && route.phase != Phase::Used);
    let departed = leaving.and_then(|route| {
        let (plan, train) = (&route.plan, *holders(state, &route.plan.approach).first()?);
        Some(departure(
            state,
            train,
            plan.section.clone()?,
            station.section(plan.direction)?.end(plan.direction),
            plan.direction,
        ))
    });
    let entered = |side: Direction| {
        let track = station.place.tracks.iter().find(|track| station.place.track_element(track) == *element)?;
        station.throat(side, &track.name).last().filter(|points| signalling.is_occupied(&points.element))?;
        came_onto(station, state, track, side)
    };
    let passed = |side: Direction| {
        let zones = station.zones(side);
        let index = zones.iter().position(|zone| zone.element == *element).filter(|index| *index > 0)?;
        let is_occupied = |index: usize| zones.get(index).is_some_and(|zone| signalling.is_occupied(&zone.element));
        let direction = if is_occupied(index - 1) { side } else { is_occupied(index + 1).then(|| side.opposite())? };
        let [train] = holders(state, &station.section(side)?.element())[..] else { return None };
        let position_m = direction.pick(zones[index].ends[0], zones[index].ends[1]);
        let (train, direction) = (train.is_under_way.then(|| train.number.clone())?, Some(direction));
        Some(Event::PositionReported {
            train,
            position_m,
            direction,
            under_way: true,
            outside_consent: false,
            holds: Default::default(),
        })
    };
    departed
        .or_else(|| Direction::BOTH.into_iter().find_map(|side| entered(side).or_else(|| passed(side))))
        .into_iter()
        .collect()
}

pub(super) fn on_freed(station: Station<'_>, state: &State, element: &ElementId) -> Vec<Event> {
    let signalling = &state.signalling;
    let left_line = |side: Direction| {
        station
            .line_zones(side)
            .last()
            .filter(|last| last.element == *element && is_line_free(station, state, side, element))?;
        let section = station.section(side)?;
        let train = holders(state, &section.element())
            .into_iter()
            .find(|train| train.is_under_way && train.direction == Some(side))?;
        Some(arrival(station, state, train, (section.end(side), None), Some(side)))
    };
    // A track that was occupied already gives no sign of a second movement, but its points do.
    let joined = |side: Direction| {
        let track = station.place.tracks.iter().find(|track| {
            let way = station.way(side, &track.name).unwrap_or_default();
            way.last().is_some_and(|(points, lie)| {
                station.points_element(points) == *element && signalling.detection(element).lie == Some(*lie)
            })
        })?;
        let mut behind = station
            .throat(side, &track.name)
            .into_iter()
            .chain(station.head(side))
            .filter(|span| span.element != *element);
        let is_inside = signalling.is_occupied(&station.place.track_element(track))
            && behind.all(|span| signalling.is_free(&span.element));
        is_inside.then(|| came_onto(station, state, track, side))?
    };
    Direction::BOTH.into_iter().find_map(|side| left_line(side).or_else(|| joined(side))).into_iter().collect()
}

/// Gives a number to what is on the open line without one, and takes away the numbers of trains that have gone.
pub(super) fn watch(station: Station<'_>, state: &State, now: Timestamp) -> Vec<Event> {
    let numbered = |side: Direction| {
        let section = station.section(side)?;
        let (line, neighbour) = (section.element(), section.end(side));
        station.line_zones(side).iter().find(|zone| state.signalling.is_occupied(&zone.element))?;
        let holders = holders(state, &line);
        if let Some(pmd) =
            holders.iter().find(|pmd| !pmd.is_under_way && adrift(station, state).any(|gone| gone.number == pmd.number))
        {
            return Some(departure(state, pmd, line, neighbour, side));
        }
        let is_inward = state.signalling.directions.get(&line) != Some(&side);
        let waiting =
            state.trains.values().filter(|train| train.stands_at(&neighbour.id) && train.direction != Some(side));
        let next = waiting.min_by_key(|train| {
            (state.booking(&train.number).map_or(train.since, |own| own.run.start()), train.since_seq)
        });
        next.filter(|_| is_inward && holders.is_empty())
            .map(|train| departure(state, train, line, station.place, side.opposite()))
    };
    let gone = have_left(station, state).filter(|(_, until)| now >= *until);
    let ended = gone.map(|(train, _)| Event::TrainEnded {
        train: train.number.clone(),
        at: train.at.clone(),
        stabled_on: None,
        to_branch: false,
    });
    Direction::BOTH.into_iter().filter_map(numbered).chain(ended).collect()
}

fn have_left<'a>(station: Station<'a>, state: &'a State) -> impl Iterator<Item = (&'a Train, Timestamp)> {
    let has_left = move |train: &&Train| {
        let neighbour = train.direction.and_then(|side| Some(station.section(side)?.end(side)));
        neighbour.is_some_and(|neighbour| train.stands_at(&neighbour.id))
    };
    state.trains.values().filter(has_left).map(|train| (train, later(train.since, SHOWN_AFTER_LEAVING)))
}

pub(super) fn deadlines<'a>(station: Station<'a>, state: &'a State) -> impl Iterator<Item = Timestamp> {
    have_left(station, state).map(|(_, until)| until)
}

/// Puts a number where the dispatcher knows its train to be.
pub(crate) fn move_train(case: &mut Case<'_>, MoveTrain { train, element }: &MoveTrain) -> Result<(), Invalid> {
    let (train, target) = (case.train(train)?, case.element("element", element)?);
    let (state, Some(station)) = (case.state, case.require_station()) else { return Ok(()) };
    let event = match target {
        Element::Track(_, track) if train.stands_at(&station.place.id) => moved(station, state, train, track),
        Element::Track(place, track) => arrival(station, state, train, (place, Some(track)), train.direction),
        Element::Place(place) if place.id != station.place.id => {
            let side = station.side_of(place.position_m);
            arrival(station, state, train, (place, None), Some(side).filter(|side| train.direction == Some(*side)))
        }
        Element::Section(section) if [section.low, section.high].iter().any(|end| train.stands_at(&end.id)) => {
            let direction = if train.at == section.low.id { Direction::Up } else { Direction::Down };
            departure(state, train, section.element(), section.end(direction), direction)
        }
        _ => return Err(Flaw::WrongKindOfElement.of("element", element)),
    };
    // Its arrival ends a PMD's permission, which alone keeps other trains off the line.
    case.note_if(
        train.consent.is_some() && matches!(event, Event::ArrivalReported(_)),
        Reason::PmdEndedByHand.about(&train.number),
    );
    case.emit(event);
    Ok(())
}

/// Shunting that is in a train's way must end some minutes before the train is expected.
pub(super) fn warn_of_arrivals(case: &mut Case<'_>, station: Station<'_>, plan: &RoutePlan) {
    let (line, state, now) = (case.line, case.state, case.now);
    let soon = later(now, SignedDuration::from_secs(station.plan.shunting_margin_s.into()));
    let side = if plan.to.is_track() { plan.direction.opposite() } else { plan.direction };
    let finding = Reason::ShuntingBeforeTrain.at(station.place.element()).article(&line.articles.shunting);
    let on_line = station.section(side).map(|section| holders(state, &section.element())).unwrap_or_default();
    for train in on_line.iter().filter(|train| train.direction == Some(side.opposite())) {
        let Some(last_seen) = train.position_m.or(line.position_of(&train.at)) else { continue };
        let expected = later(
            train.moved_at.unwrap_or(train.since),
            line.running_time(last_seen.distance_m(station.place.position_m)),
        );
        case.note_if(expected <= soon, finding.clone().train(&train.number).time(expected.max(now)));
    }
    for run in state
        .timetables
        .runs_between(line, now, soon)
        .iter()
        .filter(|run| run.direction(line) == Some(side.opposite()) && !state.has_begun(run))
    {
        let due = run
            .stop_at(&station.place.id)
            .filter(|stop| (now..=soon).contains(&stop.arrival) && run.start() < stop.arrival);
        due.into_iter().for_each(|stop| case.note(finding.clone().train(&run.train).time(stop.arrival)));
    }
    let is_approached =
        station.line_zones(side).first().is_some_and(|zone| state.signalling.is_occupied(&zone.element));
    case.note_if(is_approached && on_line.is_empty(), finding.time(now));
}

/// An entry route is for the train that is on the line in front of its signal.
pub(super) fn warn_of_length(case: &mut Case<'_>, station: Station<'_>, plan: &RoutePlan) -> Option<()> {
    let Element::Track(_, track) = case.line.element(&plan.to)? else { return None };
    let coming = holders(case.state, &station.section(plan.direction.opposite())?.element());
    let train = coming.into_iter().find(|train| train.direction == Some(plan.direction))?;
    let length_m = track.length_m.filter(|_| !crate::track::fits(&train.particulars, track))?;
    case.note(Reason::LongerThanTrack.at(plan.to.clone()).train(&train.number).number(length_m));
    Some(())
}
