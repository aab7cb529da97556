//! An invented timetable for any line: trains from each end at even intervals, all day, with their meets worked out.

use dirigent_rules::{
    Line,
    deadlock::{self, Journey},
    timetable::{Run, Stop},
};
use jiff::{SignedDuration, Timestamp, civil::Date};

/// The speed of a simulated train: 54 km/h.
pub(crate) const SPEED_M_PER_S: i32 = 15;
pub(crate) const HALT_CALL_S: i32 = 30;

const INTERVAL_MIN: i64 = 60;
const FIRST_NUMBER: i64 = 7100;

/// When the first train of the day leaves the lower end, and the upper.
const FIRST_DEPARTURES_MIN: [i64; 2] = [4, 26];

/// A train on its way through the plan, in minutes from midnight.
struct Planned {
    number: i64,
    journey: Journey,
    /// The section that it is in, by its lower place, and when it will be out.
    running: Option<(usize, i64)>,
    ready_min: i64,
    /// Place, arrival and departure.
    stops: Vec<(usize, i64, i64)>,
}

fn running_min(line: &Line, section: usize) -> i64 {
    let (low, high) = (line.places[section].position_m, line.places[section + 1].position_m);
    let halts = line.halts.iter().filter(|halt| halt.position_m.is_between(low, high)).count() as i64;
    let covering_signals_s = 30;
    (i64::from(low.distance_m(high) / SPEED_M_PER_S) + halts * i64::from(HALT_CALL_S) + covering_signals_s + 59) / 60
}

/// The runs that start on `date`.
pub(crate) fn invent(line: &Line, date: Date) -> Vec<Run> {
    let Ok(midnight) = date.to_zoned(line.time_zone.clone()) else { return Vec::new() };
    let day_min = midnight.tomorrow().map_or(0, |next| next.duration_since(&midnight).as_mins());
    let last = line.places.len() - 1;
    // Yesterday's last two hours are planned along, so that today's first trains fit in with them.
    let mut trains: Vec<_> = (-2..day_min / INTERVAL_MIN + 2)
        .flat_map(|slot| {
            [(0, (0, last)), (1, (last, 0))].map(|(side, journey)| {
                let ready_min = slot * INTERVAL_MIN + FIRST_DEPARTURES_MIN[side];
                let number = FIRST_NUMBER + slot * 2 + side as i64;
                Planned { number, journey, running: None, ready_min, stops: vec![(journey.0, ready_min, ready_min)] }
            })
        })
        .collect();
    let capacities = deadlock::capacities(line, |_, _| true);
    for minute in -2 * INTERVAL_MIN..2 * day_min {
        plan_minute(line, &capacities, &mut trains, minute);
    }
    let at =
        |minute: i64| midnight.timestamp().checked_add(SignedDuration::from_mins(minute)).unwrap_or(Timestamp::MAX);
    let today = FIRST_NUMBER..FIRST_NUMBER + day_min / INTERVAL_MIN * 2;
    let finished = trains.iter().filter(|train| today.contains(&train.number) && train.journey.0 == train.journey.1);
    let run = |train: &Planned| {
        let stop = |&(place, arrival, departure): &(usize, i64, i64)| {
            Stop::new(line.places[place].id.clone(), at(arrival), at(departure))
        };
        Some(Run::new(train.number.to_string().parse().ok()?, train.stops.iter().map(stop).collect()))
    };
    finished.filter_map(run).collect()
}

fn plan_minute(line: &Line, capacities: &[usize], trains: &mut [Planned], minute: i64) {
    // A section is free again the minute after the arrival, which leaves time for the calls.
    for train in trains.iter_mut().filter(|train| train.running.is_some_and(|(_, out_min)| out_min < minute)) {
        train.running = None;
    }
    for index in 0..trains.len() {
        let Planned { journey, running, ready_min, .. } = trains[index];
        if journey.0 == journey.1 || running.is_some() || ready_min > minute {
            continue;
        }
        let next = deadlock::next_index(journey);
        let section = next.min(journey.0);
        let on_line =
            |train: &&Planned| train.stops.len() > 1 && (train.journey.0 != train.journey.1 || train.running.is_some());
        let others = || trains.iter().filter(on_line).filter(|other| other.number != trains[index].number);
        let is_free = others().all(|other| other.running.is_none_or(|(held, _)| held != section))
            && others().filter(|other| other.journey.0 == next).count() < capacities[next];
        if is_free
            && deadlock::has_way_out(
                capacities,
                others().map(|other| other.journey).chain([(next, journey.1)]).collect(),
            )
        {
            let (train, arrival_min) = (&mut trains[index], minute + running_min(line, section));
            if let [first] = train.stops.as_mut_slice() {
                first.1 = minute;
            }
            train.stops.iter_mut().rev().take(1).for_each(|stop| stop.2 = minute);
            train.stops.push((next, arrival_min, arrival_min));
            (train.journey.0, train.running, train.ready_min) = (next, Some((section, arrival_min)), arrival_min + 1);
        }
    }
}
