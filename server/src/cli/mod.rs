//! The command line.

mod database;
mod https;
mod line;
mod records;
pub(crate) mod serve;
mod site;
mod timetable;
mod user;

use std::{io::IsTerminal, path::PathBuf};

use anyhow::{Result, ensure};
use clap::{CommandFactory, Parser, Subcommand, ValueEnum};
use database::Database;
use dirigent_web::pages::Mode;
use line::LineCommand;
use serve::{Common, Service};
use site::{SiteCommand, SiteFile};
use timetable::TimetableCommand;
use tracing_subscriber::EnvFilter;
use user::UserCommand;

use crate::{service, store::chain::PrintedHead};

/// A web workstation for the dispatcher of a Czech single-track railway. Not certified signalling equipment.
#[derive(Parser)]
#[command(name = "dirigent", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The form of the log on standard error. RUST_LOG sets its detail.
    #[arg(
        long,
        global = true,
        env = "DIRIGENT_LOG_FORMAT",
        default_value = "text",
        value_name = "FORMAT",
        display_order = 99
    )]
    log_format: LogFormat,
}

#[derive(Clone, Copy, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(Subcommand)]
enum Command {
    /// Runs every line with a simulated field, drivers and ready accounts, on loopback.
    Demo(Common),
    /// Runs live service, or training.
    Serve {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        options: Box<Service>,
    },
    /// Manages accounts, with or without a running server.
    User {
        #[command(subcommand)]
        command: UserCommand,
        #[command(flatten)]
        database: Database,
    },
    /// Finds changed, removed or reordered entries, and checks the snapshots against a replay.
    Verify {
        /// A head from the foot of a printed sheet, which the journal must still have. May be given more than once.
        #[arg(long, value_name = "LINE:SEQ:HASH")]
        head: Vec<PrintedHead>,
        #[command(flatten)]
        database: Database,
    },
    /// Writes the whole database to a new file, also while the server runs.
    Backup {
        /// It must not exist yet.
        file: PathBuf,
        #[command(flatten)]
        database: Database,
    },
    /// Fills an empty database from a backup, and verifies it.
    Restore {
        /// A file that `backup` wrote.
        file: PathBuf,
        /// Restores it even if it does not verify.
        #[arg(long)]
        despite_faults: bool,
        #[command(flatten)]
        database: Database,
    },
    /// Works with line files.
    #[command(subcommand)]
    Line(LineCommand),
    /// Works with timetable files.
    #[command(subcommand)]
    Timetable(TimetableCommand),
    /// Works with site files, which say how the field is wired.
    #[command(subcommand)]
    Site(SiteCommand),
    /// Serves the simulated field as the Modbus devices of a site file, to rehearse live service.
    FieldSim(SiteFile),
    /// Prints the script that completes these commands in a shell.
    Completions { shell: clap_complete::Shell },
}

impl Cli {
    pub fn start_log(&self) {
        let is_server = matches!(self.command, Command::Demo(_) | Command::Serve { .. } | Command::FieldSim(_));
        let usual = if is_server { "warn,dirigent=info" } else { "warn" };
        let filter = EnvFilter::try_from_default_env().unwrap_or_else(|_| EnvFilter::new(usual));
        // Reporting a failed write would panic, and the log may well be on the disk that is full.
        let log =
            tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).log_internal_errors(false);
        match self.log_format {
            LogFormat::Text => log.with_ansi(std::io::stderr().is_terminal()).init(),
            LogFormat::Json => log.json().flatten_event(true).init(),
        }
    }

    pub async fn run(self) -> Result<()> {
        match self.command {
            Command::Demo(common) => {
                ensure!(
                    common.listen.ip().is_loopback(),
                    "the demo's passwords are public, so --listen must be a loopback address"
                );
                service::run(Mode::Demo, common, Service::default()).await
            }
            Command::Serve { common, options } => {
                service::run(if options.training { Mode::Training } else { Mode::Live }, common, *options).await
            }
            Command::User { command, database } => command.run(&database).await,
            Command::Verify { head, database } => records::verify(&database, &head).await,
            Command::Backup { file, database } => records::backup(&database, &file).await,
            Command::Restore { file, despite_faults, database } => {
                records::restore(&database, &file, despite_faults).await
            }
            Command::Timetable(command) => command.run().await,
            Command::FieldSim(file) => file.simulate().await,
            Command::Site(command) => command.run(),
            Command::Line(command) => command.run(),
            Command::Completions { shell } => {
                // The generator panics if it cannot write, as into a closed pipe.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "dirigent", &mut script);
                say!("{}", String::from_utf8_lossy(&script).trim_end());
                Ok(())
            }
        }
    }
}
