//! Cases written as text, for the edges of each rule.
//!
//! A case is a comment that says what it shows, a line `on LINE`, and steps, one to a line or separated by `|`. A line
//! that starts with `or` is a side branch: the case goes on as if it had not happened. `step` lists the steps, and
//! any other is a command in shorthand that must be taken. What follows `=>` is expected.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use dirigent_rules::{Actor, Input, Refusal, decide, duty, interlocking::crossings::summary};
use serde_json::{Value, json};

use crate::{
    exercise::{Exercise, START, file},
    timetable::rows,
};

macro_rules! subjects {
    ($($subject:ident)*) => {$(
        #[test]
        fn $subject() {
            run(stringify!($subject));
        }
    )*};
}

subjects!(arrivals reports consents tracks shunting closures long_trains meets orders crossings field desk routes releases block station_crossings);

fn run(subject: &str) {
    let text = std::fs::read_to_string(format!("{}/cases/{subject}.txt", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (mut trunk, mut failed) = (None, Vec::new());
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with('#')) {
        if let Some(start) = line.strip_prefix("on ") {
            trunk = Some(begin(start));
            continue;
        }
        let mut branch = line.starts_with("or ").then(|| trunk.clone());
        let desk = branch.as_mut().unwrap_or(&mut trunk).as_mut().unwrap();
        let mut steps = line.trim_start_matches("or ").split(" | ");
        if catch_unwind(AssertUnwindSafe(|| steps.by_ref().for_each(|text| step(desk, text)))).is_err() {
            eprintln!("in {subject}.txt:{number}: {line}");
            failed.push(number);
        }
    }
    assert!(trunk.is_some() && failed.is_empty(), "{subject}.txt fails at lines {failed:?}");
}

/// A line's id, and any changes to it as `/json/pointer=value`.
fn begin(start: &str) -> Exercise {
    let mut words = start.split(' ');
    let mut line = file(words.next().unwrap()).latest().clone();
    for (pointer, value) in words.map(|change| change.split_once('=').unwrap()) {
        let mut json = serde_json::to_value(&line).unwrap();
        *json.pointer_mut(pointer).unwrap() = serde_json::from_str(value).unwrap();
        line = Arc::new(serde_json::from_value(json).unwrap());
    }
    Exercise::on(line, START.parse().unwrap())
}

/// Each of `expected` is `/json/pointer=value`. Nothing there is `null`, and a text needs no quotes.
fn has(found: impl serde::Serialize, expected: &str) {
    let found = serde_json::to_value(found).unwrap();
    for (pointer, value) in expected.split(' ').map(|pair| pair.split_once('=').unwrap()) {
        let value = serde_json::from_str(value).unwrap_or_else(|_| json!(value));
        assert_eq!(*found.pointer(pointer).unwrap_or(&Value::Null), value, "{pointer}");
    }
}

fn step(desk: &mut Exercise, text: &str) {
    let (action, expected) = text.split_once(" =>").map_or((text, ""), |(action, expected)| (action, expected.trim()));
    let (verb, rest) = action.split_once(' ').unwrap_or((action, ""));
    let (first, others) = rest.split_once(' ').unwrap_or((rest, ""));
    let line = desk.draft.line.clone();
    match verb {
        "by" => _ = desk.by(rest),
        "as_feed" => desk.actor = Actor::Integration(rest.to_owned()),
        "repeat" => (0..first.parse().unwrap()).for_each(|n: u32| _ = desk.sends(&others.replace('$', &n.to_string()))),
        "runs" => _ = desk.runs(first, others),
        "orders" | "writes" => {
            let (form, item) = others.split_once(' ').unwrap();
            _ = if verb == "orders" { desk.orders(first, form, item) } else { desk.writes(first, form, item) };
        }
        "imports" => _ = desk.imports(&rows(rest)),
        "unwires" => _ = desk.gets(Input::SuperviseByHand(rest.split(' ').map(|id| id.parse().unwrap()).collect())),
        // With the simulated field.
        "wait" => _ = desk.wait(rest.parse().unwrap()),
        // Without it.
        "sends" => _ = desk.sends(rest),
        "sees" => _ = desk.sees(rest),
        "sees_at_once" => desk.draft.indicate(rest.split("; ").map(Exercise::indication).collect()),
        "idles" => _ = desk.idles(rest.parse().unwrap()),
        // What is expected.
        "finds" => _ = desk.finds(rest, expected),
        "rejects" => _ = desk.rejects(rest, expected),
        "findings" => {
            match decide(&line, desk.state(), &Input::Command(desk.actor.clone(), desk.command(rest)), desk.draft.now) {
                Ok(decision) => has(decision.warnings, expected),
                Err(Refusal::Obstacles(obstacles)) => has(obstacles, expected),
                Err(Refusal::Invalid(invalid)) => {
                    has(json!({ "field": invalid.field, "flaw": invalid.flaw }), expected)
                }
            }
        }
        "holders" => _ = desk.holders(expected),
        "locks" => _ = desk.locks(expected),
        "alarms" => _ = desk.alarms(expected),
        "names" => _ = desk.alarm_names(rest, expected),
        "awaits" => _ = desk.awaits(rest, expected),
        "state" => has(desk.state(), expected),
        "train" => has(desk.train(rest), expected),
        "route" => has(desk.state().signalling.routes.values().next_back(), expected),
        "last" => has(desk.last(rest), expected),
        "count" => assert_eq!(desk.count(rest).to_string(), expected, "{rest}"),
        "handover" => has(duty::open_items(desk.state()), expected),
        "summaries" => has(Vec::from_iter(line.sections().map(|own| summary(&line, desk.state(), own))), expected),
        "missing_from" => has(desk.state().missing_from(file(rest).latest()), expected),
        "wakes_in" => has(
            desk.draft.next_deadline().map(|at| at.duration_since(desk.draft.now).as_secs()),
            &format!("={expected}"),
        ),
        _ => _ = desk.does(text),
    }
}
