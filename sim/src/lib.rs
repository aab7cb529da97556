//! What stands in for the world in the demo and in training: crossings, signals, drivers, and a dispatcher.
//!
//! Nothing here reads a clock or does I/O. The simulation reaches the rules only through their ordinary inputs.

mod crossing;
mod dispatcher;
mod driver;
mod field;
mod instructor;
mod occupancy;
mod simulation;
mod timetable;
mod traffic;

pub use dispatcher::AUTOMATIC_DISPATCHER;
pub use instructor::{Fault, Instruction, MoveVehicle, SetFault, StartTraffic};
pub use simulation::Simulation;
