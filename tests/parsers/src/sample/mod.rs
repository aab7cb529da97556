//! Seeded inputs that know each format.

pub mod commands;
pub mod line_file;
pub mod timetable;
pub mod typed;

use fastrand::Rng;

/// One of the choices, which are separated by `|`.
fn one_of<'a>(random: &mut Rng, choices: &'a str) -> &'a str {
    let choices: Vec<_> = choices.split('|').collect();
    choices[random.usize(..choices.len())]
}

fn pick<'a, T>(random: &mut Rng, items: &'a [T]) -> &'a T {
    &items[random.usize(..items.len())]
}
