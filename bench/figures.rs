//! Samples, and how a result is printed.

use std::time::Duration;

#[derive(Default)]
pub struct Samples(Vec<f64>);

impl Samples {
    pub fn add(&mut self, value: f64) {
        self.0.push(value);
    }

    pub fn add_ms(&mut self, time: Duration) {
        self.add(time.as_secs_f64() * 1000.0);
    }

    /// By nearest rank.
    pub fn percentile(&self, percent: usize) -> f64 {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        sorted[(sorted.len() * percent).div_ceil(100).max(1) - 1]
    }

    pub fn median(&self) -> f64 {
        self.percentile(50)
    }
}

pub enum Goal {
    AtMost(f64),
    AtLeast(f64),
}

pub fn report(what: &str, figure: f64, goal: Goal, from: &str) {
    let (is_met, goal) = match goal {
        Goal::AtMost(most) => (figure <= most, format!("≤ {most}")),
        Goal::AtLeast(least) => (figure >= least, format!("≥ {least}")),
    };
    println!("{what:<52} {figure:>8.2}  {goal:<7} {:<6}  {from}", if is_met { "met" } else { "MISSED" });
}

pub fn ratio(what: &str, [measured, base]: [f64; 2], unit: &str, goal: Goal) {
    report(what, measured / base, goal, &format!("{measured:.2} / {base:.2} {unit}"));
}
