use std::process::ExitCode;

use clap::Parser;
use dirigent::cli::Cli;

/// A command makes many small allocations, and a password's hash one of 19 MiB that glibc would never give back.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[tokio::main]
async fn main() -> ExitCode {
    let cli = Cli::parse();
    cli.start_log();
    match cli.run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("dirigent: {error:#}");
            ExitCode::FAILURE
        }
    }
}
