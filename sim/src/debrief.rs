//! How an exercise went, read from its entries.

use std::collections::BTreeMap;

use dirigent_rules::{Entry, Event, Finding, PlaceId, TrainNumber, alarm::AlarmCause, line::Note, timetable::Run};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Exercise, HoldTrain};

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Debrief {
    pub title: Note,
    pub brief: Note,
    pub goals: Vec<GoalResult>,
    pub refusals: Vec<MetRefusal>,
    /// Those that the trainee confirmed.
    pub warnings: Vec<Finding>,
    pub alarms: Vec<AlarmAnswer>,
    pub trains: Vec<TrainResult>,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct GoalResult {
    pub text: Note,
    pub reached_at: Option<Timestamp>,
}

/// What leaves nothing in the journal, so an exercise keeps it apart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Incident {
    Refusal(MetRefusal),
    /// The instructor's own, beside those of the script.
    Hold(HoldTrain),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct MetRefusal {
    pub time: Timestamp,
    pub obstacles: Vec<Finding>,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct AlarmAnswer {
    pub cause: AlarmCause,
    pub raised_at: Timestamp,
    /// Until it was acknowledged; null if it has not been.
    pub answered_s: Option<i64>,
}

/// Of a booked train that has arrived somewhere.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct TrainResult {
    pub train: TrainNumber,
    /// Its last arrival.
    pub at: PlaceId,
    pub delay_min: i64,
    /// What the exercise or the instructor held it for.
    pub imposed_min: i64,
    /// The rest of the delay.
    pub caused_min: i64,
}

fn alarms(entries: &[Entry]) -> Vec<AlarmAnswer> {
    let (mut answers, mut sounding) = (Vec::new(), BTreeMap::new());
    for entry in entries {
        match &entry.event {
            Event::AlarmRaised { alarm, cause, .. } if !sounding.contains_key(alarm) => {
                sounding.insert(*alarm, answers.len());
                answers.push(AlarmAnswer { cause: cause.clone(), raised_at: entry.recorded_at, answered_s: None });
            }
            Event::AlarmAcknowledged { alarm, .. } => {
                if let Some(answer) = sounding.remove(alarm).and_then(|index| answers.get_mut(index)) {
                    answer.answered_s = Some(entry.recorded_at.duration_since(answer.raised_at).as_secs());
                }
            }
            _ => {}
        }
    }
    answers
}

fn trains(entries: &[Entry], holds: &[HoldTrain]) -> Vec<TrainResult> {
    let (mut runs, mut results) = (BTreeMap::<_, &Run>::new(), BTreeMap::new());
    for entry in entries {
        match &entry.event {
            Event::TrainBooked { train, booking: Some(booking) } => _ = runs.insert(train, &booking.run),
            Event::ArrivalReported(arrival) => {
                let (train, at) = (arrival.train.clone(), arrival.at.clone());
                let Some(booked) = runs.get(&train).and_then(|run| run.stop_at(&at)) else { continue };
                let delay_min = entry.time.duration_since(booked.arrival).as_mins().max(0);
                let imposed_min: i64 =
                    holds.iter().filter(|hold| hold.train == train).map(|hold| i64::from(hold.delay_min)).sum();
                let caused_min = (delay_min - imposed_min).max(0);
                results.insert(train.clone(), TrainResult { train, at, delay_min, imposed_min, caused_min });
            }
            _ => {}
        }
    }
    results.into_values().collect()
}

impl Debrief {
    pub fn new(exercise: &Exercise, entries: &[Entry], incidents: Vec<Incident>) -> Self {
        let (mut refusals, mut holds) = (Vec::new(), Vec::new());
        for incident in incidents {
            match incident {
                Incident::Refusal(refusal) => refusals.push(refusal),
                Incident::Hold(hold) => holds.push(hold),
            }
        }
        holds.extend(exercise.script.iter().filter_map(|cue| match &cue.instruction {
            crate::Instruction::HoldTrain(hold) => Some(hold.clone()),
            _ => None,
        }));
        let goals = exercise
            .goals
            .iter()
            .map(|goal| GoalResult { text: goal.text.clone(), reached_at: goal.reached_at(entries) });
        let warnings = entries.iter().flat_map(|entry| match &entry.event {
            Event::WarningsConfirmed { warnings } => warnings.clone(),
            _ => Vec::new(),
        });
        Self {
            title: exercise.title.clone(),
            brief: exercise.brief.clone(),
            goals: goals.collect(),
            refusals,
            warnings: warnings.collect(),
            alarms: alarms(entries),
            trains: trains(entries, &holds),
        }
    }
}
