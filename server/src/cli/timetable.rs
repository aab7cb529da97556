//! `dirigent timetable`: reads files where they lie, and sends a server only the line's own trains.

use std::{
    env,
    fs::{self, File},
    io::BufReader,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, ensure};
use clap::{Args, Subcommand};
use dirigent_import::{Importer, Report};
use dirigent_rules::{
    Line,
    timetable::{Timetable, check_period},
};
use dirigent_web::{Lang, Words};
use jiff::civil::Date;
use serde_json::{Value, json};

use super::https;
use crate::{lines, progress::Progress};

/// Deeper folders are taken for a loop of links.
const MAX_DEPTH: usize = 8;

#[derive(Subcommand)]
pub enum TimetableCommand {
    /// Reads timetable files and reports what they hold. It needs no server.
    Check {
        #[command(flatten)]
        source: Source,
        /// Prints the timetable and the report as JSON.
        #[arg(long)]
        json: bool,
    },
    /// Puts them into effect on a running server, as the admin whose API token is in DIRIGENT_TOKEN.
    Import {
        #[command(flatten)]
        source: Source,
        /// The server's address, with http:// or https://.
        #[arg(long, default_value = "http://127.0.0.1:8080", value_name = "URL")]
        server: String,
        /// Certificates in PEM to trust for an https server, beside the system's.
        #[arg(long, value_name = "FILE")]
        ca_certificate: Option<PathBuf>,
    },
}

#[derive(Args)]
pub struct Source {
    /// The line's id.
    line: String,
    /// CSV, XLSX, CZPTT or GTFS files, or folders of them.
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// The first day, as 2026-12-13.
    #[arg(long, value_name = "DATE")]
    valid_from: Date,
    /// The last day.
    #[arg(long, value_name = "DATE")]
    valid_to: Date,
    /// A folder of line files, used in place of the bundled ones.
    #[arg(long, value_name = "DIR")]
    lines: Option<PathBuf>,
}

fn files_under(path: &Path, depth: usize, found: &mut Vec<PathBuf>) -> Result<()> {
    if !path.is_dir() || depth == MAX_DEPTH {
        found.push(path.to_owned());
        return Ok(());
    }
    let listed = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = listed.with_context(|| format!("cannot read {}", path.display()))?;
    paths.sort();
    paths.iter().try_for_each(|path| files_under(path, depth + 1, found))
}

fn read_files(importer: &mut Importer<'_>, words: Words<'_>, paths: &[PathBuf]) -> Result<()> {
    let mut files = Vec::new();
    paths.iter().try_for_each(|path| files_under(path, 0, &mut files))?;
    let mut progress =
        Progress::new("Reading", files.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum());
    files.iter().try_for_each(|path| {
        let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
        let read = importer.read(BufReader::new(progress.watch(file)));
        read.map_err(|error| anyhow!("{}: {}", path.display(), words.import_error(&error)))
    })
}

impl Source {
    fn read(&self) -> Result<(Line, Timetable, Report)> {
        let file = lines::named(self.lines.as_deref(), &self.line)?;
        let (line, Self { valid_from, valid_to, .. }) = (file.revision_on(self.valid_to), self);
        let words = Words { lang: Lang::En, line };
        check_period(("--valid-from", *valid_from), ("--valid-to", *valid_to))
            .map_err(|invalid| anyhow!("{} {}", invalid.field, words.flaw(&invalid)))?;
        let mut importer = Importer::new(line, *valid_from, *valid_to);
        read_files(&mut importer, words, &self.paths)?;
        let (timetable, report) = importer.finish().map_err(|error| anyhow!(words.import_error(&error)))?;
        Ok((Line::clone(line), timetable, report))
    }
}

fn print(line: &Line, report: &Report) {
    let words = Words { lang: Lang::En, line };
    say!(
        "Trains: {}\nMeets and overtakes: {}\nConflicts: {}",
        report.train_count,
        report.meets.len(),
        report.conflicts.len()
    );
    report.conflicts.iter().for_each(|each| say!("  {}", words.conflict(&each.trains, &each.element, each.time)));
    say!("Searched up to: {}\nUnknown places: {}", report.checked_to, report.unknown_places.len());
    report.unknown_places.iter().for_each(|name| say!("  {name}"));
    say!("Skipped: {}", report.skipped_count);
    report.skipped.iter().for_each(|each| say!("  {}", words.skipped(each)));
}

async fn send(server: &str, ca_certificate: Option<&Path>, line: &Line, timetable: &Timetable) -> Result<()> {
    let token =
        env::var("DIRIGENT_TOKEN").context("set DIRIGENT_TOKEN to an admin's token, from POST /api/v1/tokens")?;
    let address = format!("{}/api/v1/lines/{}/timetables", server.trim_end_matches('/'), line.id);
    let (client, unreachable) = (reqwest::Client::builder().no_proxy().build()?, || format!("cannot reach {server}"));
    let request = client
        .post(&address)
        .bearer_auth(token.trim())
        .query(&[("valid_from", timetable.valid_from), ("valid_to", timetable.valid_to)])
        .query(&[("lang", "en")])
        .json(&json!({ "services": timetable.services }))
        .build()
        .with_context(unreachable)?;
    let response = if request.url().scheme() == "https" {
        let connector = https::connector(ca_certificate)?;
        https::send(&connector, request).await.with_context(unreachable)?
    } else {
        // Whoever names a certificate does not mean to send the token in the clear.
        ensure!(ca_certificate.is_none(), "--ca-certificate needs an https:// address in --server");
        client.execute(request).await.with_context(unreachable)?
    };
    let (status, answer) = (response.status(), response.json::<Value>().await.unwrap_or_default());
    ensure!(
        answer["train_count"].is_number(),
        "the server answered {status}: {}",
        answer["detail"].as_str().unwrap_or_default()
    );
    Ok(())
}

impl TimetableCommand {
    pub async fn run(self) -> Result<()> {
        let (Self::Check { source, .. } | Self::Import { source, .. }) = &self;
        let (line, timetable, report) = source.read()?;
        match &self {
            Self::Check { json: true, .. } => {
                say!("{:#}", json!({ "services": timetable.services, "report": report }))
            }
            Self::Check { .. } => print(&line, &report),
            Self::Import { server, ca_certificate, .. } => {
                send(server, ca_certificate.as_deref(), &line, &timetable).await?;
                print(&line, &report);
                say!("In effect from {} to {}.", timetable.valid_from, timetable.valid_to);
            }
        }
        Ok(())
    }
}
