//! Meets, overtakes and catch-ups.
//!
//! A meet binds both trains as soon as either has read it back. So when it is moved, the train that gains is still
//! held at the old place until the other has read back the new one.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    ElementId, Event, Flaw, Invalid, Line, PlaceId, Reason, State, TrainNumber,
    consent::Movement,
    decide::Case,
    order::{self, Form, IssueOrder, ItemRef, Order, OrderItem},
    train::Train,
};

/// The part that the order's own train plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Manner {
    /// Each train waits until the other has arrived.
    #[default]
    Meet,
    /// It waits until the other has gone ahead.
    Overtaken,
    Overtaking,
    /// It waits until the other, running behind it, has arrived.
    CaughtUp,
    CatchingUp,
}

impl Manner {
    pub fn for_other_train(self) -> Self {
        match self {
            Self::Meet => Self::Meet,
            Self::Overtaken => Self::Overtaking,
            Self::Overtaking => Self::Overtaken,
            Self::CaughtUp => Self::CatchingUp,
            Self::CatchingUp => Self::CaughtUp,
        }
    }

    pub(crate) fn waits(self) -> bool {
        matches!(self, Self::Meet | Self::Overtaken | Self::CaughtUp)
    }
}

/// A meet as one train's order states it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Meet<'a> {
    pub train: &'a TrainNumber,
    pub with: &'a TrainNumber,
    pub at: &'a PlaceId,
    pub manner: Manner,
    source: ItemRef,
}

impl Meet<'_> {
    pub fn as_item(self) -> OrderItem {
        OrderItem::Meet { with: self.with.clone(), at: self.at.clone(), manner: self.manner }
    }

    /// The same meet as `train` takes part in it, if it does.
    pub fn seen_by(self, train: &TrainNumber) -> Option<Self> {
        let mirrored = Self { train: self.with, with: self.train, manner: self.manner.for_other_train(), ..self };
        [self, mirrored].into_iter().find(|meet| meet.train == train)
    }

    fn is_same_as(self, other: Self) -> bool {
        self.seen_by(other.train).is_some_and(|meet| meet.with == other.with && meet.at == other.at)
    }
}

fn meets_of<'a>(
    order: &'a Order,
    items: impl Iterator<Item = (ItemRef, &'a OrderItem)>,
) -> impl Iterator<Item = Meet<'a>> {
    items.filter_map(|(source, item)| match item {
        OrderItem::Meet { with, at, manner } => Some(Meet { train: &order.train, with, at, manner: *manner, source }),
        _ => None,
    })
}

/// Every meet that has been read back and has not yet taken place.
pub fn open(state: &State) -> impl Iterator<Item = Meet<'_>> {
    state.orders.values().flat_map(|order| meets_of(order, order.items_in_force()))
}

/// Whether the driver knows to wait at `place`.
pub(crate) fn waits_at(state: &State, train: &TrainNumber, place: &PlaceId) -> bool {
    let mut booked = state.booking(train).into_iter().flat_map(|booking| booking.open_meets(state));
    open(state).any(|meet| meet.train == train && meet.at == place && meet.manner.waits())
        || booked.any(|meet| meet.at == *place && meet.manner.waits())
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ArrangeMeet {
    pub train: TrainNumber,
    pub with: TrainNumber,
    pub at: PlaceId,
    /// The part that `train` plays.
    #[serde(default)]
    pub manner: Manner,
}

pub(crate) fn arrange(
    case: &mut Case<'_>,
    ArrangeMeet { train, with, at, manner }: &ArrangeMeet,
) -> Result<(), Invalid> {
    let (first, place) = (case.train(train)?, case.place("at", at)?);
    let booked = case.state.booking(train).and_then(|booking| booking.meets.iter().find(|meet| meet.with == *with));
    // A booked train that has not been entered yet gets its order when it is.
    let is_entered = |train: &TrainNumber| case.state.trains.contains_key(train);
    if !is_entered(with) && booked.is_none() && !open(case.state).any(|meet| meet.train == train && meet.with == with) {
        return Err(Flaw::UnknownTrain.of("with", with));
    }
    let mut parts = [(train, with, *manner), (with, train, manner.for_other_train())];
    // The train that is now held is dictated to first: it is the one whose run to the meet gets shorter.
    let old_place = open(case.state).filter_map(|meet| meet.seen_by(train)).find(|meet| meet.with == with);
    let old_place = old_place.map(|meet| meet.at).or(booked.map(|meet| &meet.at));
    if let Some((old, start)) = old_place.and_then(|at| case.line.place(at)).zip(case.line.place(&first.at))
        && start.position_m.distance_m(place.position_m) > start.position_m.distance_m(old.position_m)
    {
        parts.reverse();
    }
    let parts: Vec<_> = parts.into_iter().filter(|(train, ..)| is_entered(train)).collect();
    for ((train, with, manner), number) in parts.into_iter().zip(case.state.counters.order + 1..) {
        let items = vec![OrderItem::Meet { with: with.clone(), at: at.clone(), manner }];
        let order = IssueOrder { train: train.clone(), form: Form::Pvd3, items };
        order::write(case, &order, number, |_, field| field.to_owned())?;
    }
    Ok(())
}

/// The train's earlier meets with the trains that `order` names.
pub(crate) fn replaced_by(state: &State, order: &Order) -> Vec<ItemRef> {
    let named = order.open_items().filter(|_| order.form == Form::Pvd3).filter_map(|(_, item)| match item {
        OrderItem::Meet { with, .. } | OrderItem::NoMeet { with } => Some(with),
        _ => None,
    });
    let named: Vec<_> = named.collect();
    let earlier = state.orders_of(&order.train).filter(|earlier| earlier.number < order.number);
    let earlier = earlier.flat_map(|earlier| meets_of(earlier, earlier.open_items()));
    earlier.filter(|old| named.contains(&old.with)).map(|old| old.source).collect()
}

pub(crate) fn require_none_open(case: &mut Case<'_>, movement: &Movement<'_>) {
    let (state, number) = (case.state, &movement.train.number);
    for place in movement.left() {
        for stated in open(state).filter(|meet| *meet.at == place.id) {
            let Some(meet) = stated.seen_by(number).filter(|meet| meet.manner.waits()) else { continue };
            let is_there = state.trains.get(meet.with).is_some_and(|other| other.stands_at(&place.id));
            let knows_of_it = open(state).any(|own| own.train == number && own.is_same_as(stated));
            let reason = match meet.manner {
                Manner::Overtaken if knows_of_it => Reason::OvertakePending,
                Manner::Meet | Manner::CaughtUp if is_there => continue,
                _ if knows_of_it => Reason::MeetPending,
                _ => Reason::MeetNotMovedYet,
            };
            case.note(reason.at(place.element()).train(meet.with).article(&case.line.articles.meets));
        }
    }
}

fn completion(state: &State, meet: Meet<'_>) -> Event {
    let spent = open(state).filter(|other| other.is_same_as(meet)).map(|other| other.source).collect();
    Event::MeetCompleted { train: meet.train.clone(), with: meet.with.clone(), at: meet.at.clone(), spent }
}

fn completions<'a>(state: &'a State, is_complete: impl Fn(Meet<'a>) -> bool) -> Vec<Event> {
    let mut complete: Vec<Meet<'_>> = Vec::new();
    for meet in open(state).filter(|meet| is_complete(*meet)) {
        if !complete.iter().any(|known| known.is_same_as(meet)) {
            complete.push(meet);
        }
    }
    complete.into_iter().map(|meet| completion(state, meet)).collect()
}

/// A train that ends its run at the place of a meet has kept it. Anywhere else, the other driver still waits for it.
pub(crate) fn complete_with_ending(case: &mut Case<'_>, train: &Train) {
    for event in completions(case.state, |meet| meet.seen_by(&train.number).is_some() && train.stands_at(meet.at)) {
        case.emit(event);
    }
    for meet in open(case.state).filter(|meet| *meet.with == train.number && !train.stands_at(meet.at)) {
        case.note(Reason::MeetLeftOpen.at(ElementId::place(meet.at)).train(meet.train).number(meet.source.order));
    }
}

pub(crate) fn watch(_line: &Line, state: &State, _now: Timestamp) -> Vec<Event> {
    completions(state, |meet| {
        let Some((train, other)) = state.trains.get(meet.train).zip(state.trains.get(meet.with)) else { return false };
        let has_reached = |train: &Train| train.at == *meet.at || train.passed.contains(meet.at);
        let has_gone_by = |train: &Train, waiting: &Train| {
            let came_from_there =
                state.revocable_arrivals.get(&train.number).is_some_and(|last| last.train.at == *meet.at);
            let has_left = train.at == *meet.at && train.is_under_way;
            waiting.stands_at(meet.at) && (has_left || came_from_there || train.passed.contains(meet.at))
        };
        match meet.manner {
            Manner::Overtaken => has_gone_by(other, train),
            Manner::Overtaking => has_gone_by(train, other),
            Manner::Meet | Manner::CaughtUp | Manner::CatchingUp => {
                (train.stands_at(meet.at) && has_reached(other)) || (other.stands_at(meet.at) && has_reached(train))
            }
        }
    })
}
