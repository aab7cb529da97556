use std::process::ExitCode;

use clap::Parser;
use dirigent::cli::Cli;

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
