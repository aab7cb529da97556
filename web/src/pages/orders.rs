//! The book of written orders, and one order to print.

use askama::Template;
use dirigent_rules::{Entry, Event};

use super::{DayPicker, Frame, books::Reading};
use crate::{
    Lang, Words,
    console::action::{Action, Effect},
};

/// An order with all that happened to it.
pub struct Written {
    number: u32,
    name: String,
    train: String,
    issued: String,
    by: String,
    items: Vec<String>,
    /// As dictated, in Czech.
    spoken_items: Vec<String>,
    read_back: Option<String>,
    cancelled: Option<String>,
}

impl Written {
    /// None unless `issue` is an order's first entry.
    fn from_entries(words: Words<'_>, issue: &Entry, entries: &[Entry]) -> Option<Self> {
        let Event::OrderIssued { order: number, series, train, form, items } = &issue.event else { return None };
        let worded = |words: Words<'_>| items.iter().map(|item| words.order_item(item)).collect();
        let read_back =
            entries.iter().find(|entry| matches!(&entry.event, Event::OrderReadBack { order, .. } if order == number));
        let cancelled = entries.iter().find_map(|entry| match &entry.event {
            Event::OrderCancelled { order, reason, .. } if order == number => {
                Some(words.message("order-cancelled").time(entry.time).optional("text", reason.as_ref()).done())
            }
            _ => None,
        });
        Some(Self {
            number: *number,
            name: words.order_name(*form, series.as_ref(), *number),
            train: train.to_string(),
            issued: words.date_and_clock(issue.time),
            by: issue.by.clone().unwrap_or_default(),
            items: worded(words),
            spoken_items: worded(Words { lang: Lang::Cs, ..words }),
            read_back: read_back.map(|entry| words.clock(entry.time)),
            cancelled,
        })
    }
}

#[derive(Template)]
#[template(path = "pages/orders.html")]
pub struct OrdersPage<'a> {
    frame: Frame,
    reading: &'a Reading<'a>,
    days: DayPicker,
    orders: Vec<(Written, Option<Action>)>,
}

impl<'a> OrdersPage<'a> {
    pub fn new(frame: Frame, reading: &'a Reading<'a>) -> Self {
        let written =
            reading.of_the_day().filter_map(|entry| Written::from_entries(reading.words, entry, reading.entries));
        let found =
            written.filter(|order| reading.finds(&format!("{} {} {}", order.name, order.train, order.items.join(" "))));
        let orders = found.map(|order| {
            let offers = reading.offers().filter(|_| reading.scene.state.orders.contains_key(&order.number));
            let cancel = offers.map(|offers| offers.form("cancel_order", &[("order", &order.number)]).tone("minor"));
            (order, cancel)
        });
        Self { frame, reading, days: reading.days(), orders: orders.collect() }
    }
}

#[derive(Template)]
#[template(path = "pages/order.html")]
pub struct OrderPage<'a> {
    frame: Frame,
    words: Words<'a>,
    order: Written,
}

impl<'a> OrderPage<'a> {
    /// `entries` are those of one order, oldest first.
    pub fn new(frame: Frame, words: Words<'a>, entries: &[Entry]) -> Option<Self> {
        Some(Self { frame, words, order: Written::from_entries(words, entries.first()?, entries)? })
    }
}
