//! Finds the line files: the bundled ones, or those of a folder.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use dirigent_rules::line::LineFile;
use rust_embed::Embed;

#[derive(Embed)]
#[folder = "../lines"]
struct Bundled;

pub fn read(path: &Path) -> Result<LineFile> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(LineFile::parse_strictly(&path.display().to_string(), &bytes)?)
}

/// In order, and at least one.
pub fn toml_files(folder: &Path, kind: &str) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).with_context(|| format!("cannot read the folder {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")));
    paths.sort();
    ensure!(!paths.is_empty(), "{} holds no {kind} file (*.toml)", folder.display());
    Ok(paths)
}

pub fn load(folder: Option<&Path>) -> Result<Vec<LineFile>> {
    let Some(folder) = folder else {
        let files =
            Bundled::iter().filter_map(|name| Some(LineFile::parse_strictly(&name, &Bundled::get(&name)?.data)));
        return Ok(files.collect::<Result<_, _>>()?);
    };
    let paths = toml_files(folder, "line")?;
    let mut ids = BTreeSet::new();
    let read_once = |path: &_| {
        let file = read(path)?;
        ensure!(
            ids.insert(file.latest().id.clone()),
            "{}: another file already has the id {}",
            path.display(),
            file.latest().id
        );
        Ok(file)
    };
    paths.iter().map(|path| path.as_path()).map(read_once).collect()
}

pub fn named(folder: Option<&Path>, id: &str) -> Result<LineFile> {
    load(folder)?
        .into_iter()
        .find(|file| file.latest().id.as_str() == id)
        .with_context(|| format!("there is no line {id}"))
}
