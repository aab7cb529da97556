//! A seeded run of one line: a dispatcher who sends anything and confirms every warning, equipment that fails, trains
//! that pass signals, time, and restarts.

mod commands;
mod store;
mod tally;
mod way_out;

use std::{
    collections::VecDeque,
    fmt::{self, Debug},
    panic::{AssertUnwindSafe, catch_unwind},
};

pub use commands::Dispatcher;
use dirigent_checker::Verdict;
use dirigent_rules::{Direction, ElementId, Input, Outcome, field::FieldAction, signal::Aspect};
use fastrand::Rng;
use jiff::SignedDuration;
use store::Store;
pub use tally::Tally;

use crate::{
    bench::{Bench, Bug, DISPATCHER, command},
    field::{Fault, Field},
    trebivlice,
};

/// A seed runs on the line at its remainder.
pub const LINES: [&str; 4] = [
    include_str!("../../../../lines/marianske-lazne.toml"),
    include_str!("../../../../lines/nejdek.toml"),
    include_str!("../../../../lines/strakonice.toml"),
    trebivlice::LINE_FILE,
];

const SHIFTS: usize = 20;
const STEPS_IN_SHIFT: usize = 200;

pub struct Failure {
    pub seed: u64,
    pub broken: String,
}

impl Debug for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "seed {0}: {1}\nReplay it with: scripts/simulate --seed {0}", self.seed, self.broken)
    }
}

struct Run<'a> {
    bench: Bench,
    store: Store,
    field: Field,
    /// Commands on their way to the field.
    wire: VecDeque<(ElementId, FieldAction)>,
    headings: [Direction; 2],
    indicated: Vec<String>,
    dispatcher: Dispatcher,
    random: Rng,
    tally: &'a mut Tally,
    prints_journal: bool,
}

pub fn run(seed: u64, bug: Option<Bug>, prints_journal: bool, tally: &mut Tally) -> Result<(), Failure> {
    let bench = Bench::new(LINES[seed as usize % LINES.len()], bug);
    let (line, field, mut random) = (bench.draft.line.clone(), Field::default(), Rng::with_seed(seed));
    let elements = line.elements().map(|element| element.id().to_string());
    let mut run = Run {
        indicated: elements.filter(|element| field.indication(&line, element).is_some()).collect(),
        dispatcher: Dispatcher::new(&line, random.u64(..)),
        store: Store::new(),
        wire: VecDeque::new(),
        headings: Direction::BOTH,
        bench,
        field,
        random,
        tally,
        prints_journal,
    };
    let verdict = catch_unwind(AssertUnwindSafe(|| run.work())).unwrap_or_else(|_| Err("a panic".to_owned()));
    verdict.map_err(|broken| Failure { seed, broken })
}

impl Run<'_> {
    fn work(&mut self) -> Verdict {
        self.indicated.clone().iter().try_for_each(|element| self.show(element))?;
        self.send("take_duty", DISPATCHER)?;
        for _ in 0..SHIFTS {
            (0..STEPS_IN_SHIFT).try_for_each(|_| self.step())?;
            self.clear_the_line()?;
        }
        self.restart()
    }

    fn step(&mut self) -> Verdict {
        match self.random.u16(..1000) {
            0..2 => self.restart()?,
            2..4 => self.store.take_snapshot(self.bench.state()),
            4..10 => {
                let element = self.random.choice(&self.indicated).unwrap().clone();
                let faults = [Fault::Failed, Fault::Failed, Fault::LinkDown, Fault::Unreliable, Fault::Annulled];
                self.field.fail(&element, self.random.choice(faults).unwrap());
                self.show(&element)?;
            }
            10..32 => self.field.faults.pop_first().map_or(Ok(()), |(element, _)| self.show(&element))?,
            32..120 => self.let_the_field_settle()?,
            120..170 => {
                if self.random.u8(..8) > 0 {
                    self.let_the_field_settle()?;
                }
                let longest_s = self.random.choice([5, 5, 30, 300]).unwrap();
                let seconds = self.random.i64(1..=longest_s);
                self.wait(seconds)?;
            }
            170..450 if self.bench.draft.line.interlocking.is_some() => self.move_train()?,
            roll => {
                let text = self.dispatcher.any_command(&self.bench.draft.line, self.bench.state());
                self.send(&text, if roll % 50 == 0 { "off-duty" } else { DISPATCHER })?;
            }
        }
        // A command is now and then late.
        while self.random.u8(..5) > 0 && self.deliver()? {}
        Ok(())
    }

    /// The oldest command on the wire, if there is any, reaches the field or now and then is lost.
    fn deliver(&mut self) -> Result<bool, String> {
        let Some((element, action)) = self.wire.pop_front() else { return Ok(false) };
        if self.random.u8(..100) > 0 {
            self.field.obey(element.as_str(), action);
            self.show(element.as_str())?;
        }
        Ok(true)
    }

    fn let_the_field_settle(&mut self) -> Verdict {
        while self.deliver()? {}
        self.field.settle().iter().try_for_each(|element| self.show(element))
    }

    fn submit(&mut self, input: &Input) -> Result<bool, String> {
        let outcome = self.bench.submit(input);
        self.tally.count_input(input, &outcome);
        if outcome != Outcome::Taken {
            return Ok(false);
        }
        self.wire.extend(self.bench.field_commands());
        for entry in self.bench.draft.entries.drain(..) {
            let text = self.store.append(&entry);
            if self.prints_journal {
                println!("{text}");
            }
            let json = serde_json::from_str(text).unwrap();
            self.tally.count_event(&json);
            self.bench.checker.read(&json)?;
        }
        self.bench.judge().map(|()| true)
    }

    fn send(&mut self, text: &str, by: &str) -> Result<bool, String> {
        self.submit(&command(text, by, self.bench.draft.now))
    }

    fn show(&mut self, element: &str) -> Verdict {
        let news = self.field.indication(&self.bench.draft.line, element).filter(|own| own.is_news(self.bench.state()));
        news.map_or(Ok(()), |news| self.submit(&Input::Indication(news)).map(drop))
    }

    /// Stops at each deadline, as the server does.
    fn wait(&mut self, seconds: i64) -> Verdict {
        let until = self.bench.draft.now + SignedDuration::from_secs(seconds);
        while self.bench.draft.now < until {
            self.bench.draft.now = self.bench.draft.next_deadline().map_or(until, |deadline| deadline.min(until));
            self.submit(&Input::Tick)?;
        }
        Ok(())
    }

    /// Commands on the wire are lost, and deadlines pass unseen.
    fn restart(&mut self) -> Verdict {
        self.tally.restarts += 1;
        self.bench.draft.state = self.store.load(self.bench.state())?;
        self.wire.clear();
        self.bench.draft.now += SignedDuration::from_secs(self.random.i64(0..200));
        self.submit(&Input::Tick).map(drop)
    }

    /// A train mostly obeys the signals. Now and then it passes one at stop, turns back, or vanishes from the counters.
    fn move_train(&mut self) -> Verdict {
        let (train, roll) = (self.random.usize(..2), self.random.u8(..200));
        let (direction, under) = (self.headings[train], self.field.trains[train].clone());
        let end = trebivlice::open_line(direction)[1][6];
        let after = match under[..] {
            [] if roll < 40 => vec![trebivlice::open_line(direction)[0][0]],
            [_, front] => vec![front],
            [here] if here == end || roll == 0 => Vec::new(),
            [here] if roll < 4 => {
                self.headings[train] = direction.opposite();
                vec![here]
            }
            [here] => {
                let signal = trebivlice::signal_after(here, direction).filter(|_| roll > 8);
                let may_go = signal.is_none_or(|signal| self.field.aspect(&signal) != Aspect::Stop);
                let next = trebivlice::element_after(here, direction, &self.field).filter(|_| may_go);
                [here].into_iter().chain(next).collect()
            }
            _ => Vec::new(),
        };
        self.field.trains[train].clone_from(&after);
        after.iter().chain(&under).try_for_each(|element| self.show(element))
    }

    fn clear_the_line(&mut self) -> Verdict {
        let is_signalled = self.bench.draft.line.interlocking.is_some();
        for _ in 0..500 {
            let Some(text) = way_out::next_command(self.bench.state(), is_signalled) else {
                self.wait(180)?;
                return way_out::is_clear(self.bench.state())
                    .then_some(())
                    .ok_or("no way out: the line stays held".into());
            };
            if !self.send(&text, DISPATCHER)? {
                return Err(format!("no way out: {text} is refused"));
            }
        }
        Err("no way out: the commands have no effect".to_owned())
    }
}

#[cfg(test)]
mod tests;
