//! Tests through the real executable and a real Postgres. Each test has a server and a cluster of its own.

mod access;
mod bad_input;
mod commands;
mod database;
mod field;
mod guide;
mod harness;
mod own_line;
mod records;
mod running;
#[path = "../shorthand.rs"]
mod shorthand;
mod starting;
mod streams;
mod timetables;
mod training;
mod trust;
