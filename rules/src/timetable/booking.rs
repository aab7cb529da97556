//! Ties a train on the line to its booked run, whose meets and tracks then bind its consents.
//!
//! The journal records each booking, so a later change of the timetable does not rewrite what a train was held to.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Run, Stop, Timetables,
    findings::{self, BookedMeet},
};
use crate::{
    ElementId, Event, Line, PlaceId, Reason, State, TrainNumber,
    consent::Movement,
    decide::{Case, later},
    meet::{self, Manner},
    order::{Form, OrderItem},
    train::Train,
};

/// How far from its booked time a train can be entered and still be that run.
const NEAR: SignedDuration = SignedDuration::from_hours(6);

/// A train that has not been entered this long after its start may not be coming.
const OVERDUE_START: SignedDuration = SignedDuration::from_mins(15);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Booking {
    pub run: Run,
    pub meets: Vec<BookedMeet>,
}

/// How far a train has come on its booked run. It outlasts the train, so that others know that it has been and gone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub train: TrainNumber,
    pub start: Timestamp,
    /// The stops that lie behind it, in running order.
    pub left: Vec<PlaceId>,
}

impl Booking {
    /// The stops up to and with `place`; none if that is off the run.
    pub(crate) fn stops_to(&self, place: &PlaceId) -> Vec<PlaceId> {
        let count = self.run.index_of(place).map_or(0, |index| index + 1);
        self.run.stops.iter().take(count).map(|stop| stop.at.clone()).collect()
    }

    /// Whether the train has reached `place`, and whether it has left it.
    fn has_passed(&self, state: &State, place: &PlaceId) -> [bool; 2] {
        let (train, asked) = (state.trains.get(&self.run.train), self.run.index_of(place));
        let here = train.and_then(|train| self.run.index_of(&train.at)).filter(|_| asked.is_some());
        let has_left = state.has_left(&self.run.train, self.run.start(), place)
            || here > asked
            || (here.is_some() && here == asked && train.is_some_and(|train| train.is_under_way));
        [has_left || (here.is_some() && here == asked), has_left]
    }

    /// The meets ahead of it that have neither taken place nor been changed by an order.
    pub fn open_meets<'a>(&'a self, state: &'a State) -> impl Iterator<Item = &'a BookedMeet> {
        let ahead = self.meets.iter().filter(|meet| !self.has_passed(state, &meet.at)[1]);
        ahead.filter(|meet| !has_kept(state, meet) && !has_ordered(state, &self.run.train, &meet.with))
    }
}

fn has_kept(state: &State, meet: &BookedMeet) -> bool {
    match state.booking(&meet.with).filter(|theirs| theirs.run.start() == meet.with_start) {
        Some(theirs) => theirs.has_passed(state, &meet.at)[usize::from(meet.manner == Manner::Overtaken)],
        None => state.has_left(&meet.with, meet.with_start, &meet.at),
    }
}

/// Whether the driver has read back a PvD3 that moves or drops the meet.
fn has_ordered(state: &State, train: &TrainNumber, other: &TrainNumber) -> bool {
    state.orders_in_force(train).any(|(form, item)| {
        form == Form::Pvd3 && matches!(item, OrderItem::Meet { with, .. } | OrderItem::NoMeet { with } if with == other)
    })
}

impl State {
    /// The booking of a train that is on the line.
    pub fn booking(&self, train: &TrainNumber) -> Option<&Booking> {
        self.bookings.get(train)
    }

    pub fn booked_stop(&self, train: &TrainNumber, place: &PlaceId) -> Option<&Stop> {
        self.booking(train)?.run.stop_at(place)
    }

    fn progress_of(&self, train: &TrainNumber, start: Timestamp) -> Option<&Progress> {
        self.progress.iter().find(|progress| progress.train == *train && progress.start == start)
    }

    fn has_left(&self, train: &TrainNumber, start: Timestamp, place: &PlaceId) -> bool {
        self.progress_of(train, start).is_some_and(|progress| progress.left.contains(place))
    }

    /// Whether a train has been entered for this run. One that was ended where the run starts does not count.
    pub fn has_begun(&self, run: &Run) -> bool {
        self.progress_of(&run.train, run.start()).is_some()
            || self.booking(&run.train).is_some_and(|booking| booking.run.start() == run.start())
    }
}

/// Whether a run from `from` into `end` is past the meet that an order cancelled. A later meet with that number stands.
pub(crate) fn is_past_meet(
    state: &State,
    train: &TrainNumber,
    other: &TrainNumber,
    [from, end]: [&PlaceId; 2],
) -> bool {
    state.booking(train).is_none_or(|booking| {
        let index = |place| booking.run.index_of(place);
        let next = booking.meets.iter().find(|meet| meet.with == *other && index(&meet.at) >= index(from));
        next.is_none_or(|meet| index(&meet.at) < index(end))
    })
}

/// Drivers carry a timetable that still shows the meets which `changed` no longer has.
pub(super) fn warn_of_dropped_meets(case: &mut Case<'_>, changed: &Timetables) {
    let runs = runs_around(case.line, changed, case.now, None);
    for (train, booking) in &case.state.bookings {
        let own = runs.iter().filter(|run| run.train == *train);
        let own = own.min_by_key(|run| run.start().duration_since(booking.run.start()).abs());
        let kept = own.map(|run| findings::meets_of(case.line, run, &runs)).unwrap_or_default();
        for meet in booking.open_meets(case.state) {
            let is_dropped = !kept.iter().any(|kept| kept.with == meet.with && kept.at == meet.at);
            case.note_if(
                is_dropped,
                Reason::BookedMeetDropped.at(ElementId::place(&meet.at)).train(train).text(&meet.with),
            );
        }
    }
}

pub(crate) fn require_meets_kept(case: &mut Case<'_>, movement: &Movement<'_>) {
    let (state, number) = (case.state, &movement.train.number);
    let Some(booking) = state.booking(number).filter(|own| own.run.direction(case.line) == Some(movement.direction))
    else {
        return;
    };
    for place in movement.left() {
        let is_open = |meet: &&BookedMeet| meet.at == place.id && meet.manner.waits() && !has_kept(state, meet);
        for meet in booking.meets.iter().filter(is_open) {
            let other = &meet.with;
            let is_on_its_way = state.booking(other).is_some_and(|theirs| theirs.run.start() == meet.with_start);
            let has_ended = !is_on_its_way && state.progress_of(other, meet.with_start).is_some();
            let is_moved = meet::open(state).any(|moved| moved.train == number && moved.with == other);
            let finding = match has_ordered(state, number, other) {
                // The train that is now held must know of it before this one is released.
                true if is_moved && is_on_its_way && !has_ordered(state, other, number) => {
                    Reason::MeetNotMovedYet.about(other)
                }
                true => continue,
                false if has_ended || (!is_on_its_way && case.now >= later(meet.with_start, OVERDUE_START)) => {
                    Reason::BookedMeetMissed.about(number).text(other).remedy(OrderItem::NoMeet { with: other.clone() })
                }
                false if meet.manner == Manner::Overtaken => Reason::OvertakePending.about(other),
                false => Reason::MeetPending.about(other),
            };
            case.note(crate::Finding { element: Some(place.element()), ..finding }.article(&case.line.articles.meets));
        }
    }
}

fn runs_around(line: &Line, timetables: &Timetables, now: Timestamp, train: Option<&TrainNumber>) -> Vec<Run> {
    timetables.runs_of(line, [later(now, -NEAR * 2), later(now, NEAR * 2)], train)
}

/// The run that a train at its place is most likely on. Trains are late far more often than early.
fn likeliest<'a>(state: &State, train: &Train, own: &'a [Run], now: Timestamp) -> Option<&'a Run> {
    let candidates = own.iter().filter_map(|run| {
        let goes_on = run.ends_at.is_some() || run.stop_after(&train.at).is_some();
        // A train that was ended here by mistake, and entered again, takes its run up again.
        let last_left = state.progress_of(&run.train, run.start()).and_then(|progress| progress.left.last());
        let is_ahead = last_left.is_none_or(|last| run.index_of(last) <= run.index_of(&train.at));
        let late = now.duration_since(run.stop_at(&train.at)?.departure);
        (goes_on && is_ahead && late.abs() <= NEAR).then_some((late.max(-late * 3), run))
    });
    // A run that starts on the open line is taken up by a train that has turned there.
    let turned = own.iter().filter(|run| run.starts_at.is_some() && train.is_under_way && !state.has_begun(run));
    let turned =
        turned.map(|run| (now.duration_since(run.start()).abs(), run)).filter(|(off_time, _)| *off_time <= NEAR);
    turned.chain(candidates).min_by_key(|(off_time, _)| *off_time).map(|(_, run)| run)
}

fn booking_of(line: &Line, state: &State, run: &Run, now: Timestamp) -> Booking {
    let (all, mut run) = (runs_around(line, &state.timetables, now, None), run.clone());
    let occupied: Vec<_> = run.stops.iter().map(|stop| findings::enters_occupied(&run, stop, &all)).collect();
    run.stops.iter_mut().zip(occupied).for_each(|(stop, is_occupied)| stop.onto_occupied = is_occupied);
    Booking { meets: findings::meets_of(line, &run, &all), run }
}

fn is_over(booking: &Booking, train: &Train, now: Timestamp) -> bool {
    let is_at_end = booking.run.ends_at.is_none() && booking.run.stops.last().is_some_and(|last| last.at == train.at);
    !train.may_be_moving() && (is_at_end || now.duration_since(booking.run.end()) > NEAR)
}

/// Books a train as soon as a run fits it, again when that run is over and another fits, and when the timetable changes.
pub(crate) fn watch(line: &Line, state: &State, now: Timestamp) -> Vec<Event> {
    let due = state.trains.values().filter(|_| state.timetables.edition > 0).filter_map(|train| {
        let (earlier, is_outdated) =
            (state.booking(&train.number), train.timetable_edition != state.timetables.edition);
        let is_free = earlier.is_none_or(|booking| is_over(booking, train, now));
        if !is_free && !is_outdated {
            return None;
        }
        let own = runs_around(line, &state.timetables, now, Some(&train.number));
        let same = own.iter().find(|run| earlier.is_some_and(|earlier| earlier.run.start() == run.start()));
        let fitting = || likeliest(state, train, &own, now);
        let run = if is_free { fitting().or(same) } else { same.or_else(fitting) };
        let booking = || run.map(|run| booking_of(line, state, run, now));
        (is_outdated || (run.is_some() && run != same))
            .then(|| Event::TrainBooked { train: train.number.clone(), booking: booking() })
    });
    due.collect()
}
