//! Ties a train on the line to its booked run, whose meets and tracks then bind its consents.
//!
//! The journal records each booking, so a later change of the timetable does not rewrite what a train was held to.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Run, Stop,
    findings::{self, BookedMeet},
};
use crate::{
    Event, Line, PlaceId, Reason, State, TrainNumber,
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
    /// Another run of the same number starts where this one ends.
    pub turns_round: bool,
    /// Where the train was ended. It is kept so that others know that it has been and gone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ended_at: Option<PlaceId>,
}

impl Booking {
    /// How many stops the train has reached, and how many of those it has left.
    fn progress(&self, state: &State) -> (usize, usize) {
        let train = state.trains.get(&self.run.train).filter(|_| self.ended_at.is_none());
        let at = self.ended_at.as_ref().or(train.map(|train| &train.at));
        let reached = at.and_then(|at| self.run.index_of(at)).map_or(0, |index| index + 1);
        (reached, reached.saturating_sub(usize::from(train.is_some_and(|train| !train.is_under_way))))
    }

    /// The meets ahead of it that have neither taken place nor been changed by an order.
    pub fn open_meets<'a>(&'a self, state: &'a State) -> impl Iterator<Item = &'a BookedMeet> {
        let (_, left) = self.progress(state);
        let ahead = self.meets.iter().filter(move |meet| self.run.index_of(&meet.at) >= Some(left));
        ahead.filter(|meet| !has_kept(state, meet) && !has_ordered(state, &self.run.train, &meet.with))
    }
}

fn has_kept(state: &State, meet: &BookedMeet) -> bool {
    state.bookings.get(&meet.with).is_some_and(|theirs| {
        let ((reached, left), index) = (theirs.progress(state), theirs.run.index_of(&meet.at));
        let done = if meet.manner == Manner::Overtaken { left } else { reached };
        theirs.run.start() > meet.with_start
            || (theirs.run.start() == meet.with_start && index.is_some_and(|index| index < done))
    })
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
        self.bookings.get(train).filter(|booking| booking.ended_at.is_none())
    }

    pub fn booked_stop(&self, train: &TrainNumber, place: &PlaceId) -> Option<&Stop> {
        self.booking(train)?.run.stop_at(place)
    }

    /// Whether a train of that number has been entered for this run or a later one.
    pub fn has_begun(&self, run: &Run) -> bool {
        self.bookings.get(&run.train).is_some_and(|booking| booking.run.start() >= run.start())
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
            let (other, theirs) = (&meet.with, state.bookings.get(&meet.with));
            let is_on_its_way = state.booking(other).is_some_and(|theirs| theirs.run.start() == meet.with_start);
            let has_ended = !is_on_its_way && theirs.is_some_and(|theirs| theirs.run.start() == meet.with_start);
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

fn book(line: &Line, state: &State, train: &Train, now: Timestamp) -> Option<Booking> {
    let runs = state.timetables.runs_between(line, later(now, -NEAR * 2), later(now, NEAR * 2));
    let own = || runs.iter().filter(|run| run.train == train.number);
    let earlier = state.booking(&train.number).filter(|booking| !has_turned_round(booking, train));
    let candidates = own().filter_map(|run| {
        let off_time = now.duration_since(run.stop_at(&train.at)?.departure).abs();
        let is_another = earlier.is_none_or(|earlier| earlier.run.start() != run.start());
        let is_over = run.ends_at.is_none() && run.stop_after(&train.at).is_none();
        (off_time <= NEAR || !is_another).then_some(((is_another, is_over, off_time), run))
    });
    // A run that starts on the open line is taken up by a train that has turned there, and is bound for its first place.
    let turned = || own().find(|run| run.starts_at.is_some() && now.duration_since(run.start()).abs() <= NEAR);
    let (_, mut run) = candidates
        .min_by_key(|(rank, _)| *rank)
        .or_else(|| Some((Default::default(), turned()?)))
        .map(|(rank, run)| (rank, run.clone()))?;
    let (meets, last) = (findings::meets_of(line, &run, &runs), run.stops.last()?);
    let turns_round = own().any(|next| {
        next.stops.first().is_some_and(|first| first.at == last.at)
            && next.start() > run.start()
            && (run.end()..later(run.end(), NEAR)).contains(&next.start())
    });
    let occupied: Vec<_> = run.stops.iter().map(|stop| findings::enters_occupied(&run, stop, &runs)).collect();
    run.stops.iter_mut().zip(occupied).for_each(|(stop, is_occupied)| stop.onto_occupied = is_occupied);
    Some(Booking { run, meets, turns_round, ended_at: None })
}

fn has_turned_round(booking: &Booking, train: &Train) -> bool {
    booking.turns_round && booking.run.stops.last().is_some_and(|last| train.stands_at(&last.at))
}

/// Books each train when it is entered or renumbered, when it turns round, and when the timetable changes.
pub(crate) fn watch(line: &Line, state: &State, now: Timestamp) -> Vec<Event> {
    let due = state.trains.values().filter_map(|train| {
        let earlier = state.booking(&train.number);
        let has_turned = earlier.is_some_and(|booking| has_turned_round(booking, train));
        if train.timetable_edition == state.timetables.edition && !has_turned {
            return None;
        }
        let booking = book(line, state, train, now);
        let is_news = train.timetable_edition != state.timetables.edition || booking.as_ref() != earlier;
        is_news.then(|| Event::TrainBooked { train: train.number.clone(), booking })
    });
    due.collect()
}
