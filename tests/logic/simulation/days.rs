//! Whole days of simulated traffic under the automatic dispatcher, disturbed by shunting, PMD, closures and faults.

use std::collections::BTreeMap;

use dirigent_rules::{Direction, Outcome};
use dirigent_sim::AUTOMATIC_DISPATCHER;
use fastrand::Rng;
use jiff::SignedDuration;

use crate::exercise::{Exercise, LINES, source};

const MIDNIGHT: &str = "2026-03-02T00:00:00+01:00";

/// Starts one disturbance if it is possible now, and returns the commands that will end it.
fn disturb(desk: &mut Exercise, random: &mut Rng, work_train: u32) -> Vec<String> {
    let line = desk.draft.line.clone();
    let section = random.choice(line.sections().collect::<Vec<_>>()).unwrap();
    let mut tries = |command: String| desk.submit(&command, true) == Outcome::Taken;
    match random.u8(..3) {
        0 if tries(format!("start_closure element={} reason=Práce", section.element())) => {
            vec![format!("end_closure element={}", section.element())]
        }
        1 if !section.low.is_staffed() => {
            let track = section.low.tracks.iter().find(|track| track.needs_order()).unwrap_or(&section.low.tracks[0]);
            let ending = format!("end_train train={work_train}");
            match tries(format!("add_train train={work_train} at={} track={}", section.low.id, track.name)) {
                true if tries(format!("grant_shunting train={work_train} until=+30")) => {
                    vec![format!("end_shunting train={work_train}"), ending]
                }
                true => vec![ending],
                false => Vec::new(),
            }
        }
        2 => {
            let station =
                random.choice(line.places.iter().filter(|place| place.is_staffed()).collect::<Vec<_>>()).unwrap();
            let side = random
                .choice(
                    Direction::BOTH
                        .into_iter()
                        .filter(|side| line.next_place(station, *side).is_some())
                        .collect::<Vec<_>>(),
                )
                .unwrap();
            let next = line.next_place(station, side).unwrap();
            let turn_at = station
                .edge(side)
                .shifted(side, random.i32(1..station.edge(side).distance_m(next.edge(side.opposite()))));
            let pmd =
                format!("grant_pmd train={work_train} toward={} turn_at_m={} until=+30", next.id, turn_at.metres());
            desk.does(&format!("add_train train={work_train} at={}", station.id));
            if let Outcome::Refused(dirigent_rules::Refusal::Obstacles(obstacles)) = desk.clone().submit(&pmd, true) {
                desk.remedies(&work_train.to_string(), &obstacles);
            }
            if desk.submit(&pmd, true) == Outcome::Taken {
                desk.does(&format!("report_departure train={work_train}"));
            }
            vec![
                format!("report_arrival train={work_train} at={}", station.id),
                format!("end_train train={work_train}"),
            ]
        }
        _ => Vec::new(),
    }
}

fn work_a_day(line: &str, seed: u64) {
    let (mut desk, mut random) = (Exercise::at(line, MIDNIGHT), Rng::with_seed(seed));
    let midnight = desk.draft.now;
    desk.instructs(&format!("start_traffic automatic_dispatcher=true seed={seed}")).by(AUTOMATIC_DISPATCHER);
    let runs = desk.simulation.invented_runs().unwrap();
    for work_train in 55000..55048 {
        let crossing = random.choice(desk.state().crossings.keys().cloned().collect::<Vec<_>>()).unwrap();
        desk.instructs(&format!(
            "set_fault element={crossing} fault={}",
            random.choice(["none", "none", "failed", "link_down"]).unwrap()
        ));
        let endings = disturb(&mut desk, &mut random, work_train);
        desk.wait(600).instructs(&format!("set_fault element={crossing} fault=none"));
        endings.iter().for_each(|ending| _ = desk.does(ending));
        desk.wait(1200);
    }
    desk.wait(4 * 3600);

    desk.assert_sound_and_replayable(&source(line));
    let journal = desk.journal();
    let mut counts = BTreeMap::new();
    journal.iter().for_each(|entry| *counts.entry(entry["type"].as_str().unwrap()).or_insert(0) += 1);
    for kind in ["shunting_granted", "closure_started", "order_read_back", "keys_issued", "clearance_given"] {
        assert!(counts.contains_key(kind), "{line}: no {kind}");
    }
    assert!(journal.iter().any(|entry| entry["consent"]["pmd"] == 1), "{line}: no PMD");
    assert!(journal.iter().all(|entry| entry["outside_consent"] != true), "{line}: a driver overran");
    let todays: Vec<_> = runs
        .iter()
        .filter(|run| (midnight..midnight + SignedDuration::from_hours(24)).contains(&run.stops[0].departure))
        .collect();
    assert!(todays.len() >= 46, "{line}: {} runs", todays.len());
    for run in todays {
        let goal = &run.stops.last().unwrap().at;
        let has_ended = journal.iter().any(|entry| {
            entry["type"] == "train_ended" && entry["train"] == run.train.as_str() && entry["at"] == goal.as_str()
        });
        assert!(has_ended, "{line}: {} is stuck", run.train);
    }
}

#[test]
fn lazne_is_worked_for_a_day() {
    work_a_day(LINES[0], 1);
}

#[test]
fn nejdek_is_worked_for_a_day() {
    work_a_day(LINES[1], 2);
}

#[test]
fn strakonice_is_worked_for_a_day() {
    work_a_day(LINES[2], 3);
}

#[test]
fn the_same_seed_gives_the_same_journal_however_time_is_cut_up() {
    let [mut whole, mut pieces] = [(); 2].map(|()| Exercise::at(LINES[0], MIDNIGHT));
    whole.instructs("start_traffic automatic_dispatcher=true seed=7").wait(3600);
    pieces.instructs("start_traffic automatic_dispatcher=true seed=7");
    (0..40).for_each(|_| _ = pieces.wait(90));
    assert_eq!(whole.draft.entries, pieces.draft.entries);
    assert!(whole.journal().iter().any(|entry| entry["indication"]["position"] == "closed"));
}

#[test]
fn the_automatic_dispatcher_gives_way_to_a_visitor_and_comes_back() {
    let mut desk = Exercise::at(LINES[0], MIDNIGHT);
    desk.instructs("start_traffic automatic_dispatcher=true").wait(1800).does("take_duty").wait(2);
    assert!(!desk.state().calls.is_empty(), "somebody calls at once");
    let consents = desk.state().counters.consent;
    assert_eq!(desk.wait(1200).state().counters.consent, consents);
    assert!(desk.does("leave_duty").wait(120).state().counters.consent > consents);
}
