//! Exhaustive exploration of the real rules on small models.

pub mod d3;
mod explorer;
mod fingerprint;
pub mod station;

pub use explorer::{Counterexample, Exploration, explore};
pub mod suite;
