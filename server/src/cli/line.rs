//! `dirigent line`: writing a line file.

use std::{
    fs::{self, File},
    io::Write,
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::{Context, Result};
use clap::Subcommand;
use dirigent_rules::{Line, LineId, line::LineFile};
use dirigent_web::{Lang, Scene, Seat, Words, relief::Relief};
use jiff::{Timestamp, civil::Date};
use serde_json::{Map, Value, json};
use utoipa::{PartialSchema, ToSchema};

use crate::lines;

const TEMPLATE: &str = include_str!("line-template.toml");
const STYLE: [&str; 2] = [include_str!("../../../static/css/base.css"), include_str!("../../../static/css/relief.css")];
const SCHEMA_FILE: &str = "line.schema.json";

#[derive(Subcommand)]
pub enum LineCommand {
    /// Writes ID.toml, a five-place line to edit, and beside it the schema for editors.
    New {
        /// Lower-case letters, digits and hyphens.
        id: LineId,
        /// The folder, which is made if need be.
        #[arg(long, default_value = ".", value_name = "DIR")]
        lines: PathBuf,
    },
    /// Reads a line file and says what it holds, or where it is wrong.
    Check { file: PathBuf },
    /// Prints a line file's reliéf as SVG.
    Preview {
        file: PathBuf,
        /// The revision of this day; by default the last.
        #[arg(long)]
        date: Option<Date>,
    },
    /// Prints the JSON Schema of a line file.
    Schema,
}

/// The API's own schema of a line, less strict where a file may leave things out or write a TOML date.
fn schema() -> String {
    let mut parts = Vec::new();
    Line::schemas(&mut parts);
    let mut root = json!(Line::schema());
    root["$schema"] = json!("https://json-schema.org/draft/2020-12/schema");
    root["$defs"] = Value::Object(parts.into_iter().map(|(name, part)| (name, json!(part))).collect::<Map<_, _>>());
    root["properties"]["valid_from"] = json!({ "description": "The first day, such as 2027-01-31." });
    root["properties"]["amendments"] = json!({
        "description": "Each has a valid_from, and only what changes on that day.",
        "type": "array",
        "items": { "type": "object", "required": ["valid_from"] },
    });
    format!("{root:#}").replace("#/components/schemas/", "#/$defs/")
}

fn create(id: &LineId, folder: &Path) -> Result<()> {
    let path = folder.join(format!("{id}.toml"));
    let source = TEMPLATE.replace("{id}", id.as_str()).replace("{today}", &Timestamp::now().strftime("%F").to_string());
    let written = fs::create_dir_all(folder).and_then(|()| File::create_new(&path)?.write_all(source.as_bytes()));
    written.with_context(|| format!("cannot create {}", path.display()))?;
    fs::write(folder.join(SCHEMA_FILE), schema()).with_context(|| format!("cannot write {SCHEMA_FILE}"))?;
    say!(
        "Wrote {0}. Edit it, then:\n  dirigent line check {0}\n  dirigent demo --lines {1}",
        path.display(),
        folder.display()
    );
    Ok(())
}

fn describe(file: &LineFile) {
    for line in file.revisions() {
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
}

/// With the field at rest, since a line with no indications is all one colour.
fn preview(line: &Arc<Line>) -> String {
    let mut draft = dirigent_rules::Draft::new(line.clone(), Default::default(), Timestamp::now());
    let now = draft.now;
    dirigent_sim::Simulation::new(line, &draft.state).run_until(&mut draft, now);
    let scene = Scene::of(line.clone(), Arc::new(draft.state), now);
    Relief::of(&scene, Words { lang: Lang::Cs, line }, Seat::Observer).standalone(&STYLE.concat())
}

impl LineCommand {
    pub fn run(self) -> Result<()> {
        match self {
            Self::New { id, lines } => create(&id, &lines)?,
            Self::Check { file } => describe(&lines::read(&file)?),
            Self::Preview { file, date } => {
                say!("{}", preview(lines::read(&file)?.revision_on(date.unwrap_or(Date::MAX))).trim_end())
            }
            Self::Schema => say!("{}", schema()),
        }
        Ok(())
    }
}
