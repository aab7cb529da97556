//! Tests through the real executable and a real Postgres. Each test has a server and a cluster of its own.

mod access;
mod bad_input;
mod commands;
mod durability;
mod field;
mod harness;
mod records;
#[path = "../shorthand.rs"]
mod shorthand;
mod starting;
mod streams;
mod timetables;
