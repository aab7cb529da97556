//! Exhaustive exploration of the real rules on small models.

pub mod d3;
mod explorer;
mod fingerprint;
pub mod station;
pub mod suite;

pub use explorer::{Counterexample, Exploration, explore};
