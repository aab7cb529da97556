//! Written orders: numbered without gaps, and in force only once read back.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    ElementId, Event, Flaw, Invalid, Name, PlaceId, Position, Reason, State, Text, TrainNumber,
    decide::Case,
    line::{Element, Line, Place, Section, SignalKind},
    long_train,
    meet::{self, Manner},
    timetable::booking,
    train::Train,
};

const MAX_ITEMS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    Op,
    Pv,
    Pvd3,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum OrderItem {
    /// The crossing does not work for this run.
    CrossingCaution {
        element: ElementId,
    },
    /// The covering signal is not worked, and may be passed at stop.
    SignalNotWorked {
        element: ElementId,
    },
    /// Entry onto an occupied, goods or stub track.
    EntryTrack {
        at: PlaceId,
        track: Name,
    },
    /// Replaces the train's earlier meet with the same train.
    Meet {
        with: TrainNumber,
        at: PlaceId,
        #[serde(default)]
        manner: Manner,
    },
    /// The train's meet with this one does not take place.
    NoMeet {
        with: TrainNumber,
    },
    /// Run on to here before turning back.
    ClearTo {
        position_m: Position,
    },
    Text {
        text: Text,
    },
}

impl OrderItem {
    /// The form in which an item is normally written.
    pub fn usual_form(&self) -> Form {
        match self {
            Self::CrossingCaution { .. } => Form::Op,
            Self::Text { .. } => Form::Pv,
            _ => Form::Pvd3,
        }
    }

    fn counts_in(&self, form: Form) -> bool {
        form == Form::Pvd3
            || !matches!(
                self,
                Self::SignalNotWorked { .. } | Self::Meet { .. } | Self::NoMeet { .. } | Self::ClearTo { .. }
            )
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Order {
    #[serde(rename = "order")]
    pub number: u32,
    pub series: Option<String>,
    pub train: TrainNumber,
    pub form: Form,
    pub items: Vec<OrderItem>,
    pub issued_at: Timestamp,
    pub read_back: bool,
    /// The indices of the items that have been used up.
    pub spent: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct ItemRef {
    pub order: u32,
    pub item: usize,
}

impl Order {
    pub fn open_items(&self) -> impl DoubleEndedIterator<Item = (ItemRef, &OrderItem)> {
        let open = self.items.iter().enumerate().filter(|(index, _)| !self.spent.contains(index));
        open.map(|(index, item)| (ItemRef { order: self.number, item: index }, item))
    }

    pub(crate) fn items_in_force(&self) -> impl DoubleEndedIterator<Item = (ItemRef, &OrderItem)> {
        self.open_items().filter(|(_, item)| self.read_back && item.counts_in(self.form))
    }

    pub(crate) fn train_numbers_mut(&mut self) -> impl Iterator<Item = &mut TrainNumber> {
        let met = self.items.iter_mut().filter_map(|item| match item {
            OrderItem::Meet { with, .. } | OrderItem::NoMeet { with } => Some(with),
            _ => None,
        });
        met.chain([&mut self.train])
    }
}

impl State {
    pub fn orders_of<'a>(&'a self, train: &'a TrainNumber) -> impl DoubleEndedIterator<Item = &'a Order> {
        self.orders.values().filter(move |order| order.train == *train)
    }

    /// What the driver has read back and not yet used, oldest first.
    pub fn orders_in_force<'a>(
        &'a self,
        train: &'a TrainNumber,
    ) -> impl DoubleEndedIterator<Item = (Form, &'a OrderItem)> {
        self.orders_of(train).flat_map(|order| order.items_in_force().map(|(_, item)| (order.form, item)))
    }

    /// The points that a train has been ordered to run on to before it turns. One outside its section does not count.
    pub(crate) fn clearing_limits<'a>(
        &'a self,
        train: &'a TrainNumber,
        section: Section<'a>,
    ) -> impl Iterator<Item = Position> {
        self.orders_in_force(train).filter_map(move |(_, item)| match item {
            OrderItem::ClearTo { position_m } if section.leads_over(*position_m) => Some(*position_m),
            _ => None,
        })
    }

    /// The furthest point that a train's consent and orders let it reach.
    pub(crate) fn furthest_allowed(&self, line: &Line, train: &Train) -> Option<Position> {
        let consent = train.consent.as_ref()?;
        let section = consent.turn_at_m.and_then(|_| line.section_from(line.place(&consent.from)?, consent.direction));
        let ordered = section.into_iter().flat_map(|section| self.clearing_limits(&train.number, section));
        ordered.chain(consent.limit(line)).max_by_key(|limit| limit.metres() * consent.direction.sign())
    }

    /// Whether the driver has been told, in any form, that a crossing does not work.
    pub fn has_caution(&self, train: &TrainNumber, crossing: &ElementId) -> bool {
        self.caution_forms(train, crossing).next().is_some()
    }

    pub fn has_op(&self, train: &TrainNumber, crossing: &ElementId) -> bool {
        self.caution_forms(train, crossing).any(|form| form == Form::Op)
    }

    fn caution_forms<'a>(&'a self, train: &'a TrainNumber, crossing: &'a ElementId) -> impl Iterator<Item = Form> {
        self.orders_in_force(train).filter_map(move |(form, item)| {
            matches!(item, OrderItem::CrossingCaution { element } if element == crossing).then_some(form)
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct IssueOrder {
    pub train: TrainNumber,
    pub form: Form,
    /// 1 to 20 items.
    pub items: Vec<OrderItem>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ConfirmReadBack {
    pub train: TrainNumber,
    /// An order's number.
    pub order: Option<u32>,
    /// A consent's number.
    pub consent: Option<u32>,
    /// The consent to shunt.
    pub shunting: Option<bool>,
}

impl ConfirmReadBack {
    /// Of all that the train has pending.
    pub fn all(train: TrainNumber) -> Self {
        Self { train, order: None, consent: None, shunting: None }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CancelOrder {
    pub order: u32,
    pub reason: Option<Text>,
}

/// The orders that would settle these items: one for each form.
pub fn proposed<'a>(train: &TrainNumber, items: impl IntoIterator<Item = &'a OrderItem>) -> Vec<IssueOrder> {
    let mut orders: Vec<IssueOrder> = Vec::new();
    for item in items {
        match orders.iter_mut().find(|order| order.form == item.usual_form()) {
            Some(order) if order.items.contains(item) => {}
            Some(order) => order.items.push(item.clone()),
            None => {
                orders.push(IssueOrder { train: train.clone(), form: item.usual_form(), items: vec![item.clone()] })
            }
        }
    }
    orders
}

pub(crate) fn issue(case: &mut Case<'_>, command: &IssueOrder) -> Result<(), Invalid> {
    if !(1..=MAX_ITEMS).contains(&command.items.len()) {
        return Err(Flaw::OutOfRange.of("items", format!("1–{MAX_ITEMS}")));
    }
    write(case, command, case.state.counters.order + 1, |index, field| format!("items[{index}].{field}"))
}

/// `field_name` says what the caller's command calls an item's field.
pub(crate) fn write(
    case: &mut Case<'_>,
    IssueOrder { train, form, items }: &IssueOrder,
    number: u32,
    field_name: fn(usize, &str) -> String,
) -> Result<(), Invalid> {
    let is_out_of_contact = case.train(train)?.is_out_of_contact;
    case.note_if(is_out_of_contact, Reason::OutOfContact.about(train));
    case.require_room(case.state.orders.len());
    for (index, item) in items.iter().enumerate() {
        check_item(case, train, item)
            .map_err(|flawed| Invalid { field: field_name(index, &flawed.field), ..flawed })?;
        case.note_if(!item.counts_in(*form), Reason::NeedsPvd3.found().number(index as u64 + 1));
        if let OrderItem::CrossingCaution { element } = item {
            let is_failed = !case.state.crossing_works(case.line, element);
            case.note_if(is_failed && *form != Form::Op, Reason::NeedsOp.at(element.clone()));
        }
    }
    let series = case.line.rules.order_series.clone();
    case.emit(Event::OrderIssued { order: number, series, train: train.clone(), form: *form, items: items.clone() });
    Ok(())
}

fn check_item(case: &mut Case<'_>, train: &TrainNumber, item: &OrderItem) -> Result<(), Invalid> {
    let wrong_kind = |element| Err(Flaw::WrongKindOfElement.of("element", element));
    match item {
        OrderItem::CrossingCaution { element } => match case.element("element", element)? {
            Element::Crossing(_) => Ok(()),
            _ => wrong_kind(element),
        },
        OrderItem::SignalNotWorked { element } => match case.element("element", element)? {
            Element::Signal(signal) if signal.kind == SignalKind::Covering => Ok(()),
            _ => wrong_kind(element),
        },
        OrderItem::EntryTrack { at, track } => case.track("track", case.place("at", at)?, Some(track)).map(drop),
        OrderItem::Meet { with, .. } | OrderItem::NoMeet { with } if with == train => {
            Err(Flaw::SameTrain.of("with", with))
        }
        OrderItem::Meet { with, at, manner } => {
            let place = case.place("at", at)?;
            if *manner == Manner::Meet {
                long_train::warn_of_meet(case, [train, with], place);
            }
            case.note_if(!place.meets, Reason::MeetNotAllowed.at(place.element()).article(&case.line.articles.meets));
            Ok(())
        }
        OrderItem::ClearTo { position_m } if !case.line.contains(*position_m) => {
            Err(Flaw::OffTheLine.of("position_m", position_m.metres()))
        }
        OrderItem::NoMeet { .. } | OrderItem::ClearTo { .. } | OrderItem::Text { .. } => Ok(()),
    }
}

pub(crate) fn confirm_read_back(case: &mut Case<'_>, command: &ConfirmReadBack) -> Result<(), Invalid> {
    let train = case.train(&command.train)?;
    let (state, number) = (case.state, &train.number);
    if let Some(order) = command.order.filter(|order| state.orders_of(number).all(|own| own.number != *order)) {
        return Err(Flaw::UnknownNumber.of("order", order));
    }
    if let Some(asked) = command.consent.filter(|asked| train.consent.as_ref().is_none_or(|own| own.number != *asked)) {
        return Err(Flaw::UnknownNumber.of("consent", asked));
    }
    let is_all = *command == ConfirmReadBack::all(number.clone());
    let mut events = Vec::new();
    let pending: Vec<_> = state.orders_of(number).filter(|order| !order.read_back).collect();
    for order in pending.iter().filter(|order| is_all || command.order == Some(order.number)) {
        let replaced = meet::replaced_by(state, order);
        events.push(Event::OrderReadBack { order: order.number, train: number.clone(), replaced });
    }
    if let Some(consent) =
        train.consent.as_ref().filter(|consent| !consent.read_back && (is_all || command.consent.is_some()))
    {
        events.push(Event::ConsentReadBack { train: number.clone(), number: consent.number });
    }
    if train.shunting.as_ref().is_some_and(|shunting| !shunting.read_back) && (is_all || command.shunting == Some(true))
    {
        events.push(Event::ShuntingReadBack { train: number.clone() });
    }
    case.note_if(events.is_empty(), Reason::NothingToReadBack.about(number));
    case.note_if(train.is_out_of_contact, Reason::OutOfContact.about(number));
    for event in events {
        case.emit(event);
    }
    Ok(())
}

pub(crate) fn cancel(case: &mut Case<'_>, command: &CancelOrder) -> Result<(), Invalid> {
    let order = case.state.orders.get(&command.order).ok_or_else(|| Flaw::UnknownNumber.of("order", command.order))?;
    case.note_if(order.read_back, Reason::OrderWasReadBack.about(&order.train).number(order.number));
    case.emit(Event::OrderCancelled {
        order: order.number,
        train: order.train.clone(),
        reason: command.reason.clone(),
    });
    Ok(())
}

/// An order is for one run. These are the items that a run from `from` out to `reach` and into `end` uses up.
pub(crate) fn used_up(
    line: &Line,
    state: &State,
    train: &TrainNumber,
    from: &Place,
    reach: Position,
    end: &Place,
) -> Vec<ItemRef> {
    let was_run_over = |position: Position| position.is_between(from.position_m, reach);
    let is_used = |item: &OrderItem| match item {
        OrderItem::CrossingCaution { element } | OrderItem::SignalNotWorked { element } => {
            match line.element(element) {
                Some(Element::Crossing(crossing)) => was_run_over(crossing.position_m),
                Some(Element::Signal(signal)) => was_run_over(signal.covers_m.unwrap_or(signal.position_m)),
                _ => true,
            }
        }
        OrderItem::EntryTrack { at, .. } => {
            *at == end.id || line.places_on_way(from, end).iter().any(|place| place.id == *at)
        }
        OrderItem::ClearTo { .. } => from.id == end.id,
        OrderItem::NoMeet { with } => booking::is_past_meet(state, train, with, [&from.id, &end.id]),
        OrderItem::Meet { .. } | OrderItem::Text { .. } => false,
    };
    let items = state.orders_of(train).filter(|order| order.read_back).flat_map(Order::open_items);
    items.filter(|(_, item)| is_used(item)).map(|(reference, _)| reference).collect()
}
