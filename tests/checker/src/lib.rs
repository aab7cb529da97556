//! Judges a journal by its JSON and the line's TOML alone.
//!
//! It works out for itself what each train may occupy and what each route needs. The `holds` and the route plans that
//! the rules record are only compared with that.

/// Fails the check unless the condition holds.
macro_rules! require {
    ($condition:expr, $($why:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($why)+));
        }
    };
}

mod desk;
mod line;
mod locking_table;
mod orders;
mod permissions;
mod routes;
mod signals;
mod trains;

use std::{
    hash::{Hash, Hasher},
    rc::Rc,
};

use serde_json::Value;

use crate::{desk::Desk, line::Line, routes::Routes, trains::Trains};

/// The error says which property is broken.
pub type Verdict = Result<(), String>;

/// Its hash leaves out serial numbers and the clock, so that a model checker can tell when it has seen a state before.
#[derive(Clone, Hash)]
pub struct Checker {
    line: Unhashed<Rc<Line>>,
    seq: Unhashed<u64>,
    now_s: Unhashed<i64>,
    desk: Desk,
    trains: Trains,
    routes: Routes,
}

#[derive(Clone, Default, PartialEq)]
struct Unhashed<T>(T);

impl<T> Hash for Unhashed<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

impl Checker {
    /// For a journal that starts at its first entry.
    pub fn new(line_toml: &str) -> Self {
        let (seq, now_s, desk, trains, routes) = Default::default();
        Self { line: Unhashed(Rc::new(Line::read(line_toml))), seq, now_s, desk, trains, routes }
    }

    pub fn read(&mut self, entry: &Value) -> Verdict {
        self.seq.0 += 1;
        require!(entry["seq"] == self.seq.0, "a gap before {entry}");
        self.advance_to(text(&entry["recorded_at"]).parse::<jiff::Timestamp>().unwrap().as_second())?;
        let (line, kind) = (&self.line.0, text(&entry["type"]));
        // Each part judges the entry by what the desk knew before it.
        (self.trains.read(line, &self.desk, kind, entry))
            .and_then(|()| self.routes.read(line, &self.desk, kind, entry))
            .and_then(|()| self.desk.read(kind, entry))
            .map_err(|why| format!("{why}: {entry}"))
    }

    /// No time may pass while a condition is broken.
    pub fn advance_to(&mut self, now_s: i64) -> Verdict {
        require!(now_s >= self.now_s.0, "time runs backward");
        if now_s > self.now_s.0 {
            self.check_conditions()?;
            self.routes.pass_time(now_s - self.now_s.0);
            self.now_s.0 = now_s;
        }
        Ok(())
    }

    /// What must hold whenever an input has been dealt with. `holds` is that field of the state.
    pub fn check_state(&mut self, holds: &Value) -> Verdict {
        self.desk.confirmed.0.clear();
        self.check_conditions()?;
        if self.line.0.interlocking.is_none() { self.trains.check_held(&self.line.0, holds) } else { Ok(()) }
    }

    fn check_conditions(&self) -> Verdict {
        let line = &self.line.0;
        if line.interlocking.is_some() {
            signals::check_route_signals(line, &self.desk, &self.routes, &self.trains)
        } else {
            signals::check_covering_signals(line, &self.desk, &self.trains)?;
            self.trains.check_alarmed(line, &self.desk)
        }
    }
}
