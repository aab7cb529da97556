//! The order of trains on a single track that loses the least time. It knows only numbers.
//!
//! A branch and bound: project every train as early as its waits allow, take the first clash, and try each way of
//! settling it. A wait never makes a train earlier, so a projection's loss bounds all that can follow from it.

/// How many projections one search may make. It then answers with the best that it has found.
const SEARCH_LIMIT: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    /// A neighbour of the place before.
    pub to: usize,
    /// The shortest stop before it.
    pub stop_s: i64,
    pub earliest_s: i64,
    pub running_s: i64,
    /// The booked arrival.
    pub due_s: Option<i64>,
    /// It has its consent, so it waits for nobody.
    pub is_granted: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub from: usize,
    /// It already takes up a track at `from`.
    pub is_there: bool,
    pub legs: Vec<Leg>,
}

impl Path {
    /// Stop 0 is `from`, and leg n leaves stop n.
    pub fn stop_index(&self, place: usize) -> Option<usize> {
        (0..=self.legs.len()).find(|stop| self.place(*stop) == place)
    }

    pub fn place(&self, stop: usize) -> usize {
        stop.checked_sub(1).map_or(self.from, |leg| self.legs[leg].to)
    }
}

/// One end of a leg.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Departure(usize),
    Arrival(usize),
}

/// `train` does not start `leg` before `other` has reached `mark`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wait {
    pub train: usize,
    pub leg: usize,
    pub other: usize,
    pub mark: Mark,
}

/// Departure and arrival, by train and leg.
pub type Times = Vec<Vec<[i64; 2]>>;

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub paths: Vec<Path>,
    /// How many trains each place takes.
    pub capacities: Vec<usize>,
}

/// One train's hold on a section or a place. A hold that no leg starts is there from the beginning.
#[derive(Clone, Copy)]
struct Hold {
    train: usize,
    started_by: Option<usize>,
    ended_by: Mark,
    from_s: i64,
    until_s: i64,
}

fn time_of(times: &Times, train: usize, mark: Mark) -> Option<i64> {
    match mark {
        Mark::Departure(leg) => times[train].get(leg).map(|leg| leg[0]),
        Mark::Arrival(leg) => times[train].get(leg).map(|leg| leg[1]),
    }
}

impl Problem {
    /// None if trains wait for each other in a ring.
    pub fn project(&self, waits: &[Wait]) -> Option<Times> {
        let mut times: Times = vec![Vec::new(); self.paths.len()];
        loop {
            let mut has_moved = false;
            for (train, path) in self.paths.iter().enumerate() {
                while let Some(leg) = path.legs.get(times[train].len()) {
                    let ready_s = times[train].last().map_or(i64::MIN, |before| before[1] + leg.stop_s);
                    let mut own = waits.iter().filter(|wait| wait.train == train && wait.leg == times[train].len());
                    let start = own.try_fold(ready_s.max(leg.earliest_s), |start_s, wait| {
                        Some(start_s.max(time_of(&times, wait.other, wait.mark)?))
                    });
                    let Some(start_s) = start else { break };
                    times[train].push([start_s, start_s + leg.running_s]);
                    has_moved = true;
                }
            }
            if !has_moved {
                return self
                    .paths
                    .iter()
                    .zip(&times)
                    .all(|(path, done)| path.legs.len() == done.len())
                    .then_some(times);
            }
        }
    }

    /// Each train's delay at its last stop. One with no timetable counts from its own earliest arrival.
    pub fn delays_s(&self, times: &Times) -> Vec<i64> {
        let delay = |(path, times): (&Path, &Vec<[i64; 2]>)| {
            let unhindered = path
                .legs
                .iter()
                .fold(i64::MIN / 2, |ready_s, leg| (ready_s + leg.stop_s).max(leg.earliest_s) + leg.running_s);
            let (last, [_, arrival_s]) = path.legs.last().zip(times.last())?;
            Some((arrival_s - last.due_s.unwrap_or(unhindered)).max(0))
        };
        self.paths.iter().zip(times).map(|train| delay(train).unwrap_or(0)).collect()
    }

    /// The times with no clash and the least total delay that keep `waits`.
    pub fn best(&self, waits: &[Wait]) -> Option<Times> {
        let mut search = Search { problem: self, best: None, spent: Vec::new(), projections: 0 };
        search.settle(&mut waits.to_vec(), self.project(waits)?);
        search.best.map(|(_, times)| times)
    }

    /// The holders of whatever is first asked to take too many.
    fn first_clash(&self, times: &Times) -> Option<Vec<Hold>> {
        let count = self.capacities.len();
        let mut holds = vec![Vec::new(); count * 2];
        for (train, path) in self.paths.iter().enumerate() {
            let mut hold = |resource: usize, started_by: Option<usize>, ended_by| {
                let started_by = started_by.filter(|leg| !path.legs[*leg].is_granted);
                let from_s = started_by.map_or(i64::MIN, |leg| times[train][leg][0]);
                let until_s = time_of(times, train, ended_by).unwrap_or(from_s);
                holds[resource].push(Hold { train, started_by, ended_by, from_s, until_s });
            };
            if path.is_there {
                hold(path.from, None, Mark::Departure(0));
            }
            for (index, leg) in path.legs.iter().enumerate() {
                hold(count + path.place(index).min(leg.to), Some(index), Mark::Arrival(index));
                // A consent takes the track at its far end.
                let leaves =
                    if index + 1 < path.legs.len() { Mark::Departure(index + 1) } else { Mark::Arrival(index) };
                hold(leg.to, Some(index), leaves);
            }
        }
        let clashes = holds.iter().enumerate().flat_map(|(resource, holds)| {
            let capacity = self.capacities.get(resource).copied().unwrap_or(1);
            holds.iter().filter(|hold| hold.started_by.is_some()).filter_map(move |hold| {
                let present = holds.iter().filter(|other| (other.from_s..other.until_s).contains(&hold.from_s));
                (present.clone().count() > capacity).then_some((hold.from_s, present))
            })
        });
        clashes.min_by_key(|(time_s, _)| *time_s).map(|(_, present)| present.copied().collect())
    }
}

struct Search<'a> {
    problem: &'a Problem,
    best: Option<(i64, Times)>,
    /// Waits all of whose schedules have been searched already.
    spent: Vec<Wait>,
    projections: usize,
}

impl Search<'_> {
    fn loss_s(&self, times: &Times) -> i64 {
        self.problem.delays_s(times).iter().sum()
    }

    fn settle(&mut self, waits: &mut Vec<Wait>, times: Times) {
        let loss_s = self.loss_s(&times);
        if self.best.as_ref().is_some_and(|(best_s, _)| *best_s <= loss_s) {
            return;
        }
        let Some(holds) = self.problem.first_clash(&times) else {
            self.best = Some((loss_s, times));
            return;
        };
        let mut ways = Vec::new();
        for (held, leg) in holds.iter().filter_map(|hold| Some((hold, hold.started_by?))) {
            for first in holds.iter().filter(|first| first.train != held.train) {
                if self.projections >= SEARCH_LIMIT {
                    return;
                }
                let wait = Wait { train: held.train, leg, other: first.train, mark: first.ended_by };
                if self.spent.contains(&wait) {
                    continue;
                }
                self.projections += 1;
                waits.push(wait);
                ways.extend(self.problem.project(waits).map(|times| (self.loss_s(&times), wait, times)));
                waits.pop();
            }
        }
        ways.sort_by_key(|(loss_s, ..)| *loss_s);
        let spent_before = self.spent.len();
        for (_, wait, times) in ways {
            waits.push(wait);
            self.settle(waits, times);
            self.spent.extend(waits.pop());
        }
        self.spent.truncate(spent_before);
    }
}
