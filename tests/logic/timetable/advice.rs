use dirigent_rules::forecast::schedule::{Leg, Mark, Path, Problem, Wait};
use dirigent_web::Lang;

use super::{SAMPLE, rows};
use crate::exercise::{Exercise, lazne};

fn expected(desk: &Exercise, train: &str) -> String {
    let run = desk.scene().outlook().runs.into_iter().find(|run| run.train.as_str() == train).unwrap();
    desk.words(Lang::Cs).clock(run.end())
}

#[test]
fn on_time_trains_are_forecast_as_booked_with_nothing_to_advise() {
    let mut desk = lazne();
    let outlook = desk.imports(SAMPLE).does("add_train train=1 at=ML").scene().outlook();
    assert_eq!([expected(&desk, "1"), expected(&desk, "2")], ["8:50", "8:55"]);
    assert!(outlook.conflicts.is_empty() && outlook.advice.is_empty());
}

#[test]
fn a_delay_spreads_through_a_meet_and_brings_advice_with_each_trains_minutes() {
    let mut desk = lazne();
    desk.imports(SAMPLE)
        .does("add_train train=1 at=ML; add_train train=2 at=Bec; report_delay train=1 delay_min=20 reason=přípoj");
    assert_eq!([expected(&desk, "1"), expected(&desk, "2")], ["9:07", "9:13"]);
    let advice = desk.scene().outlook().advice.remove(0);
    let minutes = |choice: &dirigent_rules::forecast::Choice| {
        (choice.at.to_string(), choice.delays.iter().map(|late| late.delay_min).collect::<Vec<_>>())
    };
    assert_eq!((advice.train.as_str(), minutes(&advice.kept.unwrap())), ("2", ("Tep".into(), vec![18, 18])));
    assert_eq!(minutes(&advice.moves[0]), ("Klad".into(), vec![0, 18]));
    desk.does("arrange_meet train=2 with=1 at=Klad; confirm_read_back train=1; confirm_read_back train=2");
    assert_eq!((expected(&desk, "2").as_str(), desk.scene().outlook().advice.len()), ("8:55", 0));
}

#[test]
fn a_delay_reported_on_the_way_counts_until_the_next_arrival() {
    let mut desk = lazne();
    desk.imports(&rows("1 Tep - 8:00; 1 Pou 8:10 8:10; 1 Bec 8:20 -"))
        .does("add_train train=1 at=Tep; grant_consent train=1 to=Pou");
    assert_eq!(
        expected(desk.does("report_departure train=1; report_delay train=1 delay_min=25 reason=x"), "1"),
        "8:45"
    );
    assert_eq!(expected(desk.wait(900).does("report_arrival train=1 at=Pou"), "1"), "8:25");
}

#[test]
fn a_late_train_that_runs_into_another_ones_path_is_a_coming_conflict() {
    let mut desk = lazne();
    desk.imports(&rows("1 Pou - 8:00; 1 Bec 8:12 -; 2 Bec - 8:20; 2 Pou 8:32 -")).does("add_train train=1 at=Pou");
    assert!(desk.scene().outlook().conflicts.is_empty());
    assert_eq!(desk.wait(720).scene().outlook().conflicts[0].element.as_str(), "section.Pou-Bec");
}

/// Tries every order in which the consents could be given, and shares no code with the search that it checks.
struct Exhaustive<'a> {
    problem: &'a Problem,
    waits: &'a [Wait],
    times: Vec<Vec<[i64; 2]>>,
    best: Option<i64>,
}

impl Exhaustive<'_> {
    fn place(&self, train: usize, stop: usize) -> usize {
        let path = &self.problem.paths[train];
        if stop == 0 { path.from } else { path.legs[stop - 1].to }
    }

    /// The earliest start of the train's next leg after all consents so far; none while it is blocked.
    fn start(&self, train: usize) -> Option<i64> {
        let (paths, done) = (&self.problem.paths, &self.times[train]);
        let (leg, here) = (paths[train].legs.get(done.len())?, self.place(train, done.len()));
        let mut start = done.last().map_or(0, |last| last[1] + leg.stop_s).max(leg.earliest_s);
        for wait in self.waits.iter().filter(|wait| (wait.train, wait.leg) == (train, done.len())) {
            let Mark::Arrival(theirs) = wait.mark else { unreachable!() };
            start = start.max(self.times[wait.other].get(theirs)?[1]);
        }
        let mut tracks_freed = Vec::new();
        for (other, times) in self.times.iter().enumerate().filter(|(other, _)| *other != train) {
            for stop in 0..=times.len() {
                let ends = [self.place(other, stop), self.place(other, (stop + 1).min(times.len()))];
                if ends == [here, leg.to] || ends == [leg.to, here] {
                    start = start.max(times[stop][1]);
                }
                if ends[0] == leg.to {
                    let is_last = stop == paths[other].legs.len();
                    tracks_freed.push(if is_last {
                        times[stop - 1][1]
                    } else {
                        times.get(stop).map_or(i64::MAX, |leg| leg[0])
                    });
                }
            }
        }
        tracks_freed.sort_unstable_by(|one, other| other.cmp(one));
        let freed = tracks_freed.get(self.problem.capacities[leg.to] - 1).copied().unwrap_or(0);
        (freed < i64::MAX).then_some(start.max(freed))
    }

    fn search(&mut self, clock: i64) {
        let trains = self.problem.paths.iter().zip(&self.times);
        let finished = trains.filter(|(path, done)| path.legs.len() == done.len());
        let losses: Vec<_> = finished
            .map(|(path, done)| (done.last().unwrap()[1] - path.legs.last().unwrap().due_s.unwrap()).max(0))
            .collect();
        let loss = losses.iter().sum();
        if self.best.is_some_and(|best| best <= loss) {
            return;
        }
        if losses.len() == self.times.len() {
            self.best = Some(loss);
        }
        for train in 0..self.times.len() {
            // Consents are tried in the order of their times, so that each schedule comes up once.
            if let Some(start) = self.start(train).filter(|start| *start >= clock) {
                let running_s = self.problem.paths[train].legs[self.times[train].len()].running_s;
                self.times[train].push([start, start + running_s]);
                self.search(start);
                self.times[train].pop();
            }
        }
    }
}

fn random_problem(random: &mut fastrand::Rng, trains: usize) -> Problem {
    let capacities = vec![usize::MAX, random.usize(1..3), 2, random.usize(1..3), usize::MAX];
    let mut paths: Vec<Path> = Vec::new();
    while paths.len() < trains {
        let (from, to) = (random.usize(..5), random.usize(..5));
        let way: Vec<_> =
            if paths.len().is_multiple_of(2) { (from + 1..=to).collect() } else { (to..from).rev().collect() };
        if way.is_empty() || paths.iter().filter(|path| path.from == from).count() >= capacities[from] {
            continue;
        }
        let (mut booked_s, late_s) = (random.i64(0..1800), random.i64(0..2) * random.i64(0..900));
        let leg = |to: usize| {
            let (earliest_s, running_s) = (booked_s + late_s, random.i64(240..600));
            booked_s += running_s + 30;
            Leg { to, stop_s: 30, earliest_s, running_s, due_s: Some(booked_s - 30), is_granted: false }
        };
        paths.push(Path { from, is_there: true, legs: way.into_iter().map(leg).collect() });
    }
    Problem { paths, capacities }
}

#[test]
fn for_up_to_six_trains_each_place_of_a_meet_costs_what_exhaustive_search_finds() {
    let (mut random, mut possible, mut impossible) = (fastrand::Rng::with_seed(6), 0, 0);
    for trains in (2..=6).flat_map(|trains| [trains; 60]) {
        let problem = random_problem(&mut random, trains);
        for place in 0..5 {
            let Some(stops) = problem.paths[0].stop_index(place).zip(problem.paths[1].stop_index(place)) else {
                continue;
            };
            let waits = [(0, stops.0, 1, stops.1), (1, stops.1, 0, stops.0)].into_iter().filter_map(
                |(train, leg, other, stop)| Some(Wait { train, leg, other, mark: Mark::Arrival(stop.checked_sub(1)?) }),
            );
            let waits: Vec<_> = waits.collect();
            let mut exhaustive =
                Exhaustive { problem: &problem, waits: &waits, times: vec![Vec::new(); trains], best: None };
            exhaustive.search(0);
            let advised = problem.best(&waits).map(|times| problem.delays_s(&times).iter().sum::<i64>());
            assert_eq!(advised, exhaustive.best, "{problem:?} {waits:?}");
            *if advised.is_some() { &mut possible } else { &mut impossible } += 1;
        }
    }
    assert!(possible > 200 && impossible > 10, "{possible} {impossible}");
}
