//! Finds the exercises: the bundled ones, or those of a folder.

use std::{collections::BTreeMap, fs, path::Path};

use anyhow::{Context, Result, anyhow};
use dirigent_rules::{line::LineFile, toml_file};
use dirigent_sim::Exercise;
use dirigent_web::{Lang, Words};
use jiff::Timestamp;
use rust_embed::Embed;

use crate::lines;

#[derive(Embed)]
#[folder = "../exercises"]
struct Bundled;

/// By their files' names, without `.toml`.
pub type Exercises = BTreeMap<String, Exercise>;

fn parse(path: &Path, bytes: &[u8]) -> Result<(String, Exercise)> {
    let exercise = toml_file::read(&path.display().to_string(), bytes, |source| Ok(toml::from_str(source)?))?;
    Ok((path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), exercise))
}

/// A bundled one is left out if its line is not served as it expects.
pub fn load(folder: Option<&Path>, files: &[LineFile], now: Timestamp) -> Result<Exercises> {
    let check = |exercise: &Exercise| {
        let file = files.iter().find(|file| file.latest().id == exercise.line);
        let line = file.with_context(|| format!("there is no line {}", exercise.line))?.revision_at(now);
        let flawed = exercise.timetable(line, now).err();
        flawed.map_or(Ok(()), |invalid| {
            Err(anyhow!("{}: {}", invalid.field, Words { lang: Lang::En, line }.flaw(&invalid)))
        })
    };
    let Some(folder) = folder else {
        let all = Bundled::iter().filter_map(|name| Some(parse(Path::new(&*name), &Bundled::get(&name)?.data)));
        return all.filter(|read| !read.as_ref().is_ok_and(|(_, exercise)| check(exercise).is_err())).collect();
    };
    let read = |path: &Path| {
        let (id, exercise) = parse(path, &fs::read(path).with_context(|| format!("cannot read {}", path.display()))?)?;
        check(&exercise).with_context(|| path.display().to_string())?;
        Ok((id, exercise))
    };
    lines::toml_files(folder, "exercise")?.iter().map(|path| read(path)).collect()
}
