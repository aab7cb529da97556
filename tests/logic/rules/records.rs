//! What the state keeps of calls, stations, read-backs and the desk itself.

use std::collections::BTreeSet;

use dirigent_rules::{Input, Revision, State, call::Call};
use serde_json::json;

use crate::exercise::{Exercise, lazne};

fn revision() -> Revision {
    Revision { valid_from: jiff::civil::date(2026, 1, 1), file: "hash".into() }
}

fn by_hand() -> Input {
    Input::SuperviseByHand(BTreeSet::from(["crossing.27692".parse().unwrap()]))
}

impl Exercise {
    fn is_called(&mut self, train: &str, call: &str) -> &mut Self {
        let mut fields = dirigent_assurance::shorthand::json(call);
        fields["kind"] = fields["type"].take();
        let call: Call = serde_json::from_value(fields).unwrap();
        self.gets(Input::Call(train.parse().unwrap(), call))
    }

    #[track_caller]
    fn has_callers(&mut self, trains: &str) -> &mut Self {
        assert_eq!(Vec::from_iter(self.state().calls.keys().map(|train| train.as_str())).join(" "), trains);
        self
    }
}

#[test]
fn a_reset_keeps_only_the_journals_place_the_revision_the_numbers_and_the_wiring() {
    let mut desk = lazne();
    desk.gets(Input::Revision(revision()))
        .gets(by_hand())
        .sends("add_train train=1 at=ML; grant_consent train=1 to=Vlk");
    let before = desk.state().clone();
    let expected = State {
        seq: before.seq + 1,
        recorded_at: Some(desk.draft.now),
        revision: Some(revision()),
        counters: before.counters,
        supervised_by_hand: before.supervised_by_hand,
        ..State::default()
    };
    assert_eq!(*desk.gets(Input::Reset("admin".into())).state(), expected);
    assert_eq!(desk.last("exercise_reset")["by"], "admin");
}

#[test]
fn an_input_that_says_nothing_new_is_not_journalled() {
    let mut desk = lazne();
    desk.is_called("1", "left from=ML");
    let fault = Input::FaultCall("crossing.2386".parse().unwrap(), true);
    for input in [Input::Revision(revision()), by_hand(), Input::HangUp("1".parse().unwrap()), fault] {
        let before = desk.state().seq;
        assert_eq!(desk.gets(input.clone()).state().seq, before + 1, "{input:?}");
        assert_eq!(desk.gets(input.clone()).state().seq, before + 1, "{input:?}");
    }
}

#[test]
fn what_is_no_longer_wired_or_heard_is_forgotten() {
    let mut desk = lazne();
    desk.gets(by_hand());
    assert_eq!(["crossing.27692", "crossing.29652"].map(|id| desk.state().crossings.contains_key(id)), [false, true]);
    desk.gets(Input::Indication(dirigent_rules::field::Indication::Lighting("KJ".parse().unwrap(), None)));
    desk.finds("set_lighting at=KJ on=true", "link_down");
}

#[test]
fn a_report_ends_the_call_that_it_answers_and_no_other() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; grant_consent train=1 to=Klad").is_called("2", "left from=ML");
    for (call, report, callers) in [
        ("left from=Vlk", "report_departure train=1", "2"),
        ("standing at=Klad", "report_departure train=1", "1 2"),
        ("left from=Vlk", "report_arrival train=1 at=Klad", "2"),
        ("standing at=Vlk", "report_arrival train=1 at=Klad", "2"),
        ("standing at=Klad toward=Tep", "report_arrival train=1 at=Klad", "1 2"),
    ] {
        desk.clone().is_called("1", call).sends(report).has_callers(callers);
    }
}

#[test]
fn a_delay_is_kept_until_the_train_is_on_time_again() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=ML; report_delay train=1 delay_min=1440 reason=Sníh");
    assert_eq!(desk.train("1")["delay"]["delay_min"], 1440);
    desk.rejects("report_delay train=1 delay_min=1441 reason=Sníh", "delay_min");
    assert!(desk.does("report_delay train=1 delay_min=0 reason=Včas").train("1")["delay"].is_null());
}

#[test]
fn an_offer_reopens_a_refusal_and_leaves_an_acceptance() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk");
    for (call, standing) in [
        ("record_offer", "offered"),
        ("record_refusal reason=Posun", "refused"),
        ("record_offer", "offered"),
        ("record_acceptance", "accepted"),
        ("record_offer", "accepted"),
    ] {
        assert_eq!(desk.does(&format!("{call} train=1 station=ML")).train("1")["stations"]["ML"], standing, "{call}");
    }
}

#[test]
fn a_train_from_a_station_is_offered_accepted_and_cleared() {
    let mut desk = lazne();
    desk.does(
        "add_train train=1 at=ML; record_refusal train=1 station=ML reason=Výluka; record_offer train=1 station=ML",
    );
    assert_eq!(["train_refused", "train_offered"].map(|kind| desk.last(kind)["incoming"] == true), [true; 2]);
    assert_eq!(desk.does("record_acceptance train=1 station=ML").train("1")["stations"], json!({}));
    desk.does("grant_consent train=1 to=Vlk").finds("record_refusal train=1 station=ML reason=x", "has_consent");
    desk.finds("record_refusal train=1 station=KVd reason=x", "")
        .finds("record_clearance train=1 station=ML", "not_arrived_yet");
    assert_eq!(desk.does("report_arrival train=1 at=Vlk").train("1")["owes_clearance_to"], "ML");
    assert!(desk.does("record_clearance train=1 station=ML").train("1")["owes_clearance_to"].is_null());
    assert!(desk.runs("1", "Klad").train("1")["owes_clearance_to"].is_null());
}

#[test]
fn a_consent_and_a_consent_to_shunt_are_each_read_back_once() {
    for (grant, field, own) in
        [("grant_consent to=Pou", "consent", "consent=1"), ("grant_shunting until=+9", "shunting", "shunting=true")]
    {
        let mut desk = lazne();
        desk.does(&format!("add_train train=1 at=Tep; {grant} train=1")).writes("1", "pv", "text text=a");
        assert_eq!(desk.clone().does("confirm_read_back train=1 order=1").train("1")[field]["read_back"], false);
        assert_eq!(desk.clone().does("confirm_read_back train=1").train("1")[field]["read_back"], true);
        let read_back = format!("confirm_read_back train=1 {own}");
        assert_eq!(desk.does(&read_back).train("1")[field]["read_back"], true);
        assert!(!desk.state().orders[&1].read_back);
        desk.refuses(&read_back, "not_open").rejects("confirm_read_back train=1 consent=2", "consent");
    }
}
