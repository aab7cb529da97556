//! Drives the real rules through every state of small models, and through long random runs, before a checker that
//! shares no code with them. `docs/assurance.md` gives the method and its limits.

mod bench;
pub mod careless;
mod field;
pub mod model;
#[cfg(test)]
mod seeded_bugs;
#[path = "../../shorthand.rs"]
pub mod shorthand;
mod trebivlice;

pub use bench::{Bug, command_at};
pub use field::Fault;
