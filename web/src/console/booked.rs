//! The rows of what-is-next that come from the timetable and the forecast.

use dirigent_rules::{
    Command,
    consent::GrantConsent,
    forecast::{Advice, Choice, GIVEN_UP_AFTER},
    meet::{self, ArrangeMeet},
    order::{self, OrderItem},
    timetable::Run,
    train::{AddTrain, Train},
};
use jiff::SignedDuration;

use super::{
    action::Offers,
    next::{Row, Step},
};
use crate::{Outlook, text::listed};

/// How long before its departure a booked train is listed.
const LISTED_AHEAD: SignedDuration = SignedDuration::from_mins(20);

impl Offers<'_> {
    /// Booked trains that are about to start and have not been entered.
    pub(super) fn due_rows(self, outlook: &Outlook) -> Vec<Row> {
        let (state, now) = (&self.scene.state, self.scene.now);
        let is_due = |run: &&Run| {
            (-GIVEN_UP_AFTER..=LISTED_AHEAD).contains(&run.start().duration_since(now))
                && run.starts_at.is_none()
                && !state.has_begun(run)
                && !state.trains.contains_key(&run.train)
                && !state.calls.contains_key(&run.train)
        };
        let mut due: Vec<_> =
            outlook.plan.iter().filter(|_| self.scene.invented_runs.is_none()).filter(is_due).collect();
        due.sort_by_key(|run| (run.train.as_str().len(), &run.train));
        due.dedup_by_key(|run| &run.train);
        let row = |run: &Run| {
            let (first, last) = run.stops.first().zip(run.stops.last())?;
            let text = self.words.message("next-booked").from(&first.at).to(&last.at).time(first.departure).done();
            let entry = Command::AddTrain(AddTrain::new(run.train.clone(), first.at.clone()));
            Some(self.row(&run.train, (text, vec![self.send("do-enter-train", entry)])))
        };
        due.into_iter().filter_map(row).collect()
    }

    /// What waiting would cost, and then a row for each other place. It gives way while a move is being dictated.
    pub(super) fn advice_rows(self, advice: &Advice) -> Vec<Row> {
        let (words, Advice { train, with, manner, .. }) = (self.words, advice);
        let mut unread = self.scene.state.orders.values().filter(|order| !order.read_back);
        if unread.any(|order| {
            [train, with].contains(&&order.train)
                && order.items.iter().any(|item| matches!(item, OrderItem::Meet { .. }))
        }) {
            return Vec::new();
        }
        let delays = |choice: &Choice| {
            listed(choice.delays.iter().map(|late| format!("{}\u{a0}+{}", late.train, late.delay_min)))
        };
        let row = |key: &dyn std::fmt::Display, name: &str, text, actions| Row {
            key: format!("advice-{train}-{with}-{key}"),
            name: name.to_owned(),
            menu: None,
            text,
            call: None,
            actions,
        };
        let waiting = match &advice.kept {
            Some(kept) => words.message("next-meet-late").at(&kept.at).arg("list", delays(kept)),
            None => words.message("next-meet-lost"),
        };
        let moves = advice.moves.iter().map(|choice| {
            let command =
                ArrangeMeet { train: train.clone(), with: with.clone(), at: choice.at.clone(), manner: *manner };
            let text = words.message("next-meet-moved").to(&choice.at).arg("list", delays(choice)).done();
            row(&choice.at, "↳", text, vec![self.send("do-move-meet", Command::ArrangeMeet(command)).tone("caution")])
        });
        [row(&"", "⇄", waiting.train(train).arg("other", with).done(), Vec::new())].into_iter().chain(moves).collect()
    }

    /// The other half of a meet that was moved before this train was entered.
    pub(super) fn meet_to_order(self, train: &Train) -> Option<Step> {
        let (state, number) = (&self.scene.state, &train.number);
        let is_told_of = |other| {
            let mut items = state.orders_of(number).flat_map(|order| order.open_items());
            items.any(
                |(_, item)| matches!(item, OrderItem::Meet { with, .. } | OrderItem::NoMeet { with } if with == other),
            )
        };
        let untold = meet::open(state).find(|meet| meet.with == number && !is_told_of(meet.train))?;
        let item = untold.seen_by(number)?.as_item();
        let commands: Vec<_> = order::proposed(number, [&item]).into_iter().map(Command::IssueOrder).collect();
        let write = self.send_all(self.words.lang.with("do-write-order", "PvD3"), &commands).tone("caution");
        Some((self.words.order_item(&item), vec![write]))
    }

    /// The last leg of a run that ends at a halt, where the train turns back.
    pub(super) fn run_to_halt(self, train: &Train) -> Option<Step> {
        let (line, run) = (self.words.line, &self.scene.state.booking(&train.number)?.run);
        let (last, halt) = run.stops.last().filter(|last| last.at == train.at).zip(run.ends_at)?;
        let toward = line.next_place(line.place(&last.at)?, run.direction(line)?)?;
        let consent = GrantConsent {
            turn_at_m: Some(halt.position_m),
            ..GrantConsent::new(train.number.clone(), toward.id.clone())
        };
        let action = self.send("do-consent", Command::GrantConsent(consent));
        let text = self.words.message("next-to-halt").km(halt.position_m).time(last.departure).done();
        Some((text, vec![self.remedies(&action.obstacles).into_iter().next().unwrap_or(action)]))
    }
}
