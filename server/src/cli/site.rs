//! `dirigent site` and `field-sim`: writing a site file, and rehearsing it.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};
use dirigent_rules::line::LineFile;

use crate::{
    field::{rehearsal, site::Site},
    lines,
};

#[derive(Subcommand)]
pub enum SiteCommand {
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
pub struct SiteFile {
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

    pub async fn simulate(self) -> Result<()> {
        let (site, files) = self.read()?;
        rehearsal::run(site, &files).await
    }
}

impl SiteCommand {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Template { line, address, lines } => {
                let file = lines::named(lines.as_deref(), &line)?;
                say!("{}", Site::template(file.latest(), &address).trim_end());
            }
            Self::Check(file) => {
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
            }
        }
        Ok(())
    }
}
