//! The line model and the operating rules.
//!
//! Everything goes one way: [`decide`] turns an [`Input`] into events or a refusal, and [`State::apply`] folds
//! events into the state. Nothing here reads a clock or does I/O. Each subject's module holds its commands and checks.

pub mod alarm;
mod apply;
pub mod arrival;
mod bilingual;
pub mod call;
pub mod closure;
mod command;
pub mod consent;
pub mod contact;
pub mod crossing;
pub mod danger;
pub mod deadlock;
mod decide;
mod draft;
pub mod duty;
mod event;
pub mod field;
mod finding;
mod fold;
pub mod forecast;
mod ids;
pub mod interlocking;
pub mod keys;
pub mod label;
pub mod line;
mod long_train;
pub mod meet;
pub mod order;
mod position;
pub mod record;
pub mod report;
pub mod shunting;
pub mod signal;
mod state;
pub mod station;
pub mod timetable;
mod toml_cause;
pub mod toml_file;
mod track;
pub mod train;
mod turning;

pub use bilingual::Bilingual;
pub use command::{Command, ElementRef, Nothing, TrainRef, tagged_schema};
pub use crossing::CrossingAction;
pub use decide::{Actor, Decision, Input, Refusal, decide};
pub use draft::{Draft, Outcome};
pub use event::{Entry, Event, Holds};
pub use finding::{Finding, Flaw, Invalid, Reason};
pub use fold::folded;
pub use ids::{CLOSURE_HOLDER, ElementId, LineId, MAX_TEXT_CHARS, Name, PlaceId, Text, TrainNumber};
pub use line::Line;
pub use position::{Direction, Position};
pub use state::{Revision, State};
