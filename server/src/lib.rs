//! The `dirigent` executable: command line, HTTP, accounts and the store. `docs/architecture.md` is the map.

/// `println!` that does not panic when its reader, such as `head`, has gone.
macro_rules! say {
    ($($argument:tt)*) => {{
        _ = std::io::Write::write_fmt(&mut std::io::stdout().lock(), format_args!("{}\n", format_args!($($argument)*)));
    }};
}

mod accounts;
pub mod cli;
mod clock;
mod demo;
mod desk;
mod exercises;
mod field;
mod http;
mod lines;
mod metrics;
mod pace;
pub mod postgres;
mod progress;
mod secret;
mod service;
mod store;
