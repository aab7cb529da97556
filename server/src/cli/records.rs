//! `dirigent verify`, `backup` and `restore`.

use std::{fs::File, path::Path};

use anyhow::{Context, Result, ensure};
use dirigent_web::pages::Mode;
use serde_json::json;

use super::database::Database;
use crate::{
    accounts::{Act, Doer},
    store::{
        backup::{self, Backup},
        chain::PrintedHead,
        verify::{self, Verdict},
    },
};

const SNAPSHOT: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";

fn report(verdict: &Verdict) -> Result<()> {
    for (line, head, snapshots) in &verdict.lines {
        say!("{line}: {} entries, {snapshots} snapshots, head {}", head.seq, head.printed(line));
    }
    verdict.faults.iter().for_each(|fault| say!("FAULT {fault}"));
    ensure!(verdict.faults.is_empty(), "the records are not as they were written");
    say!("The records are whole.");
    Ok(())
}

pub async fn verify(database: &Database, printed: &[PrintedHead]) -> Result<()> {
    let opened = database.open().await?;
    opened.store.require_current_schema().await?;
    let mut snapshot = opened.store.pool.begin_with(SNAPSHOT).await?;
    report(&verify::verify(&mut snapshot, printed).await?)
}

/// The file appears only once it is whole and on disk, and only its owner can read it.
pub async fn backup(database: &Database, path: &Path) -> Result<()> {
    let unwritable = || format!("cannot write {}", path.display());
    ensure!(!path.exists(), "{} already exists, and a backup is never overwritten", path.display());
    let folder = std::path::absolute(path)?.parent().with_context(unwritable)?.to_owned();
    let mut file =
        tempfile::Builder::new().prefix(".unfinished-backup-").tempfile_in(&folder).with_context(unwritable)?;
    let opened = database.open().await?;
    let mut snapshot = opened.store.pool.begin_with(SNAPSHOT).await?;
    let header = backup::write(&mut snapshot, &mut file).await.context("no backup was made")?;
    file.as_file().sync_all().with_context(unwritable)?;
    file.persist_noclobber(path).with_context(unwritable)?;
    File::open(folder)?.sync_all().with_context(unwritable)?;
    say!("{} holds the {} database, with {} entries.", path.display(), header.mode, header.entries);
    Ok(())
}

pub async fn restore(database: &Database, path: &Path, despite_faults: bool) -> Result<()> {
    let not_restored = || format!("nothing was restored from {}", path.display());
    let backup = File::open(path).map_err(anyhow::Error::from).and_then(Backup::open).with_context(not_restored)?;
    let modes = [Mode::Live, Mode::Training, Mode::Demo].map(Mode::name);
    let mode = modes.into_iter().find(|mode| *mode == backup.header.mode).context("its mode is unknown");
    let opened = database.open_or_create(Some(mode.with_context(not_restored)?)).await?;
    let mut transaction = opened.store.pool.begin().await?;
    let header = backup.restore(&mut transaction).await.with_context(not_restored)?;
    let verdict = verify::verify(&mut transaction, &[]).await?;
    if let Err(error) = report(&verdict) {
        ensure!(despite_faults, "{}: {error}; --despite-faults restores them as they are", not_restored());
    }
    let detail = json!({ "made_at": header.made_at, "entries": header.entries, "faults": verdict.faults.len() });
    Doer::default().did(&mut *transaction, Act::Restored, None, detail).await?;
    sqlx::query("ANALYZE").execute(&mut *transaction).await?;
    transaction.commit().await?;
    say!("Restored the {} database as it was at {:.0}.", header.mode, header.made_at);
    Ok(())
}
