//! The command line.

use std::{net::SocketAddr, path::PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, Parser, Subcommand};
use dirigent_rules::line::LineFile;
use dirigent_web::pages::Mode;
use jiff::Timestamp;

use crate::{
    field::{rehearsal, site::Site},
    lines, service,
    timetable_cli::TimetableCommand,
};

/// A web workstation for the dispatcher of a Czech single-track railway. Not certified signalling equipment.
#[derive(Parser)]
#[command(name = "dirigent", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Runs every line with a simulated field, drivers and ready accounts, on loopback.
    Demo(Common),
    /// Runs live service, or training.
    Serve(Serve),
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
}

#[derive(Subcommand)]
enum SiteCommand {
    /// Prints a site file for a line, with every element on a Modbus unit.
    Template {
        /// The line's id.
        line: String,
        /// Where the units are.
        #[arg(long, default_value = "127.0.0.1:1502", value_name = "HOST:PORT")]
        address: String,
        /// A folder of line files, used in place of the bundled ones.
        #[arg(long, value_name = "DIR")]
        lines: Option<PathBuf>,
    },
    /// Reads a site file and says what it maps, or where it is wrong.
    Check(SiteFile),
}

#[derive(Args)]
struct SiteFile {
    #[arg(long, value_name = "FILE")]
    site: PathBuf,
    /// A folder of line files, used in place of the bundled ones.
    #[arg(long, value_name = "DIR")]
    lines: Option<PathBuf>,
}

impl SiteFile {
    fn read(&self) -> Result<(Site, Vec<LineFile>)> {
        let files = lines::load(self.lines.as_deref())?;
        Ok((Site::read(&self.site, &files)?, files))
    }
}

#[derive(Subcommand)]
enum LineCommand {
    /// Reads a line file and says what it holds, or where it is wrong.
    Check { file: PathBuf },
}

#[derive(Args)]
struct Common {
    /// The address to listen on.
    #[arg(long, default_value = "127.0.0.1:8080", value_name = "ADDR")]
    listen: SocketAddr,
    /// Where the private Postgres keeps its data [default: ~/.local/share/dirigent/MODE, or /var/lib/dirigent/MODE as root]
    #[arg(long, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// A folder of line files, used in place of the bundled ones.
    #[arg(long, value_name = "DIR")]
    lines: Option<PathBuf>,
}

#[derive(Args)]
struct Serve {
    #[command(flatten)]
    common: Common,
    /// A Postgres to use in place of the private one.
    #[arg(long, env = "DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
    /// Simulates the field. A database is live or training for good.
    #[arg(long)]
    training: bool,
    /// Stops the clock at an instant such as 2026-03-02T04:00:00+01:00, until it is advanced.
    #[arg(long, requires = "training", value_name = "INSTANT")]
    clock: Option<Timestamp>,
    /// A site file, which maps crossings, signals and lighting to Modbus devices and gateways.
    #[arg(long, conflicts_with = "training", value_name = "FILE")]
    site: Option<PathBuf>,
    /// A crossing that is not wired to the desk counts as working until its fault is entered from a call.
    #[arg(long, conflicts_with = "training")]
    crossings_by_hand: bool,
}

impl Common {
    fn options(self, mode: Mode) -> service::Options {
        let Self { listen, data_dir, lines } = self;
        service::Options {
            mode,
            listen,
            data_dir,
            lines,
            database_url: None,
            clock: None,
            site: None,
            crossings_by_hand: false,
        }
    }
}

impl Cli {
    pub async fn run(self) -> Result<()> {
        match self.command {
            Command::Demo(common) => {
                ensure!(
                    common.listen.ip().is_loopback(),
                    "the demo's passwords are public, so --listen must be a loopback address"
                );
                service::run(common.options(Mode::Demo)).await
            }
            Command::Serve(Serve { common, database_url, training, clock, site, crossings_by_hand }) => {
                let mode = if training { Mode::Training } else { Mode::Live };
                let database_url = database_url.filter(|url| !url.is_empty());
                service::run(service::Options { database_url, clock, site, crossings_by_hand, ..common.options(mode) })
                    .await
            }
            Command::Timetable(command) => command.run().await,
            Command::FieldSim(file) => {
                let (site, files) = file.read()?;
                rehearsal::run(site, &files).await
            }
            Command::Site(SiteCommand::Template { line, address, lines }) => {
                let file = lines::named(lines.as_deref(), &line)?;
                say!("{}", Site::template(file.latest(), &address).trim_end());
                Ok(())
            }
            Command::Site(SiteCommand::Check(file)) => {
                let (site, files) = file.read()?;
                for device in &site.devices {
                    say!(
                        "{}: unit {} at {}, {} elements",
                        device.name,
                        device.unit,
                        device.address,
                        device.elements.len()
                    );
                }
                for line in files.iter().map(LineFile::latest) {
                    say!("{}: {} elements are not mapped", line.id, site.unmapped(line).len());
                }
                Ok(())
            }
            Command::Line(LineCommand::Check { file }) => {
                for line in lines::read(&file)?.revisions() {
                    let tracks: usize = line.places.iter().map(|place| place.tracks.len()).sum();
                    say!("{} ({}), in force from {}", line.name, line.id, line.valid_from);
                    say!(
                        "  {} places, {} halts, {tracks} tracks, {} signals, {} crossings, {} of them PZS",
                        line.places.len(),
                        line.halts.len(),
                        line.signals.len(),
                        line.crossings.len(),
                        line.lit_crossings().count(),
                    );
                }
                Ok(())
            }
        }
    }
}
