//! The `dirigent` executable: command line, HTTP, accounts and the store. `docs/architecture.md` is the map.

mod accounts;
pub mod cli;
mod clock;
mod demo;
mod desk;
mod field;
mod http;
mod lines;
pub mod postgres;
mod secret;
mod service;
mod store;
mod timetable_cli;
