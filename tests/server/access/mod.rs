//! That nobody is let in, or let do more than they may.

mod accounts;
mod browsers;
mod limits;
mod rights;
mod routes;
mod throttling;
mod tls;
