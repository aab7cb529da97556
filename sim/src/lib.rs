//! What stands in for the world in the demo and in training: crossings, signals, drivers, and a dispatcher.
//!
//! Nothing here reads a clock or does I/O. The simulation reaches the rules only through their ordinary inputs.

mod crossing;
mod debrief;
mod dispatcher;
mod driver;
mod exercise;
mod field;
mod instructor;
mod signal_dispatcher;
mod signal_driver;
mod simulation;
mod spring_points;
mod station;
mod timetable;
mod traffic;

pub use debrief::{Debrief, Incident, MetRefusal};
pub use dispatcher::AUTOMATIC_DISPATCHER;
pub use exercise::Exercise;
pub use field::FieldView;
pub use instructor::{
    Button, Fault, HoldTrain, Instruction, MoveVehicle, PressButton, SetContact, SetFault, StartTraffic,
};
pub use simulation::Simulation;
