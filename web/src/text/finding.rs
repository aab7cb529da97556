//! Findings, import errors, alarms, orders and indications in words.

use dirigent_import::{ImportError, Skipped};
use dirigent_rules::{
    ElementId, Finding, Invalid, TrainNumber,
    alarm::{AlarmCause, TrainToCall},
    crossing::CrossingIndication,
    order::{Form, Order, OrderItem},
    signal::SignalIndication,
};

use jiff::Timestamp;

use super::{Words, listed, message_id};

impl Words<'_> {
    pub fn finding(self, finding: &Finding) -> String {
        if let Some(reason) = finding.unmet {
            return self
                .message("reason-unmet")
                .arg("text", self.finding(&Finding { reason, unmet: None, ..finding.clone() }))
                .done();
        }
        let message = self
            .message(message_id("reason", finding.reason))
            .optional("element", finding.element.as_ref().map(|element| self.element(element)))
            .optional("train", finding.train.as_ref())
            .optional("km", finding.position_m.map(|position| self.km(position)))
            .optional("number", finding.number)
            .optional("text", finding.text.as_ref())
            .optional("person", finding.person.as_ref())
            .optional("time", finding.time.map(|time| self.date_and_clock(time)));
        self.lang.cited(message.sentence(), finding.article.as_ref())
    }

    /// Says what is wrong with the value. The caller names the field.
    pub fn flaw(self, invalid: &Invalid) -> String {
        self.lang.with(&message_id("flaw", invalid.flaw), &invalid.value)
    }

    pub fn import_error(self, error: &ImportError) -> String {
        let row = error.row.map(|row| self.lang.with("import-row", row));
        let whereabouts: Vec<_> = error.part.iter().cloned().chain(row).collect();
        let cause = self
            .message(message_id("import", error.cause))
            .optional("value", Some(&error.value).filter(|value| !value.is_empty()));
        if whereabouts.is_empty() { cause.sentence() } else { format!("{}: {}", listed(whereabouts), cause.done()) }
    }

    pub fn skipped(self, skipped: &Skipped) -> String {
        let row = skipped.row.map(|row| self.lang.with("import-row", row));
        let reason = format!("{} ({})", self.lang.named("skipped", skipped.reason), skipped.text);
        listed(skipped.part.iter().cloned().chain(row).chain([reason.replace(" ()", "")]))
    }

    pub fn conflict(self, trains: &[TrainNumber], element: &ElementId, time: Timestamp) -> String {
        format!("{} {}: {}", self.date_and_clock(time), self.element_title(element), listed(trains))
    }

    pub fn alarm(self, cause: &AlarmCause) -> String {
        let element = cause.element.as_ref().map(|element| self.element(element));
        self.message(message_id("alarm", cause.code))
            .optional("element", element)
            .optional("train", cause.train.as_ref())
            .sentence()
    }

    pub(crate) fn trains_to_call(self, trains: &[TrainToCall]) -> Option<String> {
        let named = trains.iter().map(|call| match &call.driver_phone {
            Some(phone) => format!("{} ☎\u{a0}{phone}", call.train),
            None => call.train.to_string(),
        });
        (!trains.is_empty()).then(|| self.lang.with("alarm-call", listed(named)))
    }

    pub(crate) fn order_name(self, form: Form, series: Option<&String>, number: u32) -> String {
        let number = series.map_or_else(|| number.to_string(), |series| format!("{series}\u{a0}{number}"));
        self.message("order-name").arg("form", self.lang.named("order-form", form)).arg("number", number).done()
    }

    pub(crate) fn name_of_order(self, order: &Order) -> String {
        self.order_name(order.form, order.series.as_ref(), order.number)
    }

    pub(crate) fn order_item(self, item: &OrderItem) -> String {
        match item {
            OrderItem::CrossingCaution { element } => self.message("item-crossing-caution").element(element),
            OrderItem::SignalNotWorked { element } => self.message("item-signal-not-worked").element(element),
            OrderItem::EntryTrack { at, track } => self.message("item-entry-track").at(at).arg("track", track),
            OrderItem::Meet { with, at, manner } => self.message(message_id("item", manner)).at(at).train(with),
            OrderItem::NoMeet { with } => self.message("item-no-meet").train(with),
            OrderItem::ClearTo { position_m } => self.message("item-clear-to").km(*position_m),
            OrderItem::Text { text } => return text.to_string(),
        }
        .sentence()
    }

    pub fn crossing_indication(self, shown: CrossingIndication) -> String {
        if shown == CrossingIndication::default() {
            return self.t("indication-lost");
        }
        if shown.unreliable {
            return self.t("indication-unreliable");
        }
        let flags = [
            (shown.closed_by_hand, "indication-closed-by-hand"),
            (shown.held_by_route, "indication-held"),
            (shown.emergency_open, "indication-emergency-open"),
            (shown.quiet, "indication-quiet"),
            (shown.annulment, "indication-annulment"),
        ];
        let flags = flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, id)| self.t(id));
        listed(
            [self.lang.named("position", shown.position), self.lang.named("health", shown.health)]
                .into_iter()
                .chain(flags),
        )
    }

    pub fn signal_indication(self, shown: SignalIndication) -> String {
        let flags = [(shown.clearing, "indication-clearing"), (shown.failed, "indication-failed")];
        let flags = flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, id)| self.t(id));
        listed(std::iter::once(self.lang.named("aspect", shown.aspect)).chain(flags))
    }
}
