use std::process::ExitCode;

use clap::Parser;
use dirigent::cli::Cli;

#[tokio::main]
async fn main() -> ExitCode {
    return_large_blocks();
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

/// Left to itself, glibc would keep the 19 MiB of a password's hash for each thread that has made one.
fn return_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[expect(unsafe_code, reason = "the allocator has no safe interface")]
    // SAFETY: mallopt takes the allocator's own lock, and only sets a number.
    unsafe {
        nix::libc::mallopt(nix::libc::M_MMAP_THRESHOLD, 1 << 20);
    }
}
