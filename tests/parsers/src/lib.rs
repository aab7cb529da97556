//! What each parser must hold for any input. The seeded tests and `scripts/fuzz` drive the same [`TARGETS`].

pub mod check;
pub mod fixture;
mod mutate;
pub mod pack;
pub mod sample;

use fastrand::Rng;
pub use mutate::mutated;

pub struct Target {
    pub name: &'static str,
    /// Panics if a property is broken. Otherwise tells whether the parser accepted the input.
    pub check: fn(&[u8]) -> bool,
    /// An input that is well formed, or nearly so.
    pub sample: fn(&mut Rng) -> Vec<u8>,
}

pub const TARGETS: [Target; 11] = [
    Target { name: "command_line", check: check::typed::command_line, sample: sample::typed::command_line },
    Target { name: "values", check: check::typed::values, sample: sample::typed::value },
    Target { name: "days", check: check::days::days, sample: sample::typed::days },
    Target { name: "csv", check: check::timetable::text, sample: sample::timetable::csv },
    Target { name: "czptt", check: check::timetable::czptt, sample: sample::timetable::czptt },
    Target { name: "xlsx", check: check::timetable::members, sample: sample::timetable::xlsx },
    Target { name: "gtfs", check: check::timetable::gtfs, sample: sample::timetable::gtfs },
    Target { name: "archive", check: check::timetable::file, sample: sample::timetable::archive },
    Target { name: "line_file", check: check::line_file::line_file, sample: sample::line_file::d3 },
    Target { name: "station_file", check: check::line_file::line_file, sample: sample::line_file::signalled },
    Target { name: "commands", check: check::commands::commands, sample: sample::commands::shift },
];

impl Target {
    pub fn named(name: &str) -> Option<&'static Self> {
        TARGETS.iter().find(|target| target.name == name)
    }
}
