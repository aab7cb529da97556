//! A backup is one gzip file: a line of JSON, then each table as Postgres's COPY text, ended by `\.`.
//! It is read in one snapshot, so a running server is no hindrance, and any version of Postgres takes it.

use std::io::{BufRead, BufReader, Read, Write};

use anyhow::{Context, Result, ensure};
use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use futures_util::TryStreamExt;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sqlx::{AssertSqlSafe, PgConnection};

use super::{MIGRATIONS, TOO_NEW, latest_schema, schema_of};
use crate::progress::Progress;

const FORMAT: &str = "dirigent-backup-1";
const END_OF_TABLE: &[u8] = b"\\.\n";
const MAX_HEADER_BYTES: u64 = 64 * 1024;

/// More than any row: Postgres takes no larger `jsonb`.
const MAX_ROW_BYTES: u64 = 1 << 29;
const SEND_BYTES: usize = 256 * 1024;

/// Each with the migration that made it, and after those that it refers to.
const TABLES: [(&str, i64); 12] = [
    ("installation", 1),
    ("accounts", 1),
    ("sessions", 1),
    ("answers", 1),
    ("line_files", 1),
    ("snapshots", 1),
    ("journal", 1),
    ("heads", 2),
    ("audit", 2),
    ("line_copies", 3),
    ("exercise_runs", 3),
    ("exercise_incidents", 3),
];

/// Those whose `id` is counted by Postgres.
const NUMBERED_TABLES: [&str; 2] = ["sessions", "audit"];

#[derive(Serialize, Deserialize)]
pub struct Header {
    format: String,
    schema: i64,
    pub mode: String,
    pub made_at: Timestamp,
    /// Of all the journals.
    pub entries: u64,
}

fn tables(schema: i64) -> impl Iterator<Item = &'static str> {
    TABLES.into_iter().filter(move |(_, since)| *since <= schema).map(|(table, _)| table)
}

/// `database` must be in a repeatable-read transaction. An older release's database is taken as it is.
pub async fn write(database: &mut PgConnection, file: impl Write) -> Result<Header> {
    let schema = schema_of(database).await?;
    ensure!(schema > 0, "this database is empty");
    ensure!(schema <= latest_schema(), TOO_NEW);
    let (mode, entries): (String, i64) =
        sqlx::query_as("SELECT mode, (SELECT count(*) FROM journal) FROM installation")
            .fetch_one(&mut *database)
            .await?;
    let header =
        Header { format: FORMAT.to_owned(), schema, mode, made_at: Timestamp::now(), entries: entries.unsigned_abs() };
    let mut file = std::io::BufWriter::with_capacity(SEND_BYTES, GzEncoder::new(file, Compression::new(3)));
    writeln!(file, "{}", serde_json::to_string(&header)?)?;
    let mut progress = Progress::new("Backing up", header.entries);
    for table in tables(schema) {
        let mut rows = database.copy_out_raw(&format!("COPY {table} TO STDOUT")).await?;
        while let Some(row) = rows.try_next().await? {
            file.write_all(&row)?;
            progress.advance((table == "journal").into());
        }
        file.write_all(END_OF_TABLE)?;
    }
    file.into_inner().map_err(std::io::IntoInnerError::into_error)?.finish()?;
    Ok(header)
}

/// A backup whose header has been read.
pub struct Backup<R> {
    pub header: Header,
    rest: BufReader<GzDecoder<R>>,
}

impl<R: Read> Backup<R> {
    pub fn open(file: R) -> Result<Self> {
        let (mut rest, mut line) = (BufReader::new(GzDecoder::new(file)), Vec::new());
        let header = rest.by_ref().take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok();
        let header = header.and_then(|_| serde_json::from_slice::<Header>(&line).ok());
        let header = header.filter(|header| header.schema > 0).context("it is not a backup made by dirigent")?;
        ensure!(
            header.format == FORMAT && header.schema <= latest_schema(),
            "a newer release made it; upgrade dirigent"
        );
        Ok(Self { header, rest })
    }

    /// Fills an empty database and migrates it. `database` should be in a transaction, so that a failure leaves nothing.
    pub async fn restore(mut self, database: &mut PgConnection) -> Result<Header> {
        ensure!(
            schema_of(database).await? == 0,
            "the database is not empty; restore into a new one, or a new --data-dir"
        );
        MIGRATIONS.run_direct(Some(self.header.schema), database, false).await?;
        let mut progress = Progress::new("Restoring", self.header.entries);
        for table in tables(self.header.schema) {
            let mut copy = database.copy_in_raw(&format!("COPY {table} FROM STDIN")).await?;
            loop {
                let (rows, count, is_last) = match self.next_rows() {
                    Ok(read) => read,
                    Err(error) => {
                        _ = copy.abort("the backup is damaged").await;
                        return Err(error);
                    }
                };
                copy.send(rows).await?;
                progress.advance(if table == "journal" { count } else { 0 });
                if is_last {
                    break;
                }
            }
            copy.finish().await.with_context(|| format!("the table {table} cannot be restored"))?;
        }
        // Reading on to the end is what checks gzip's checksum.
        ensure!(self.rest.read(&mut [0]).context("the file is damaged")? == 0, "the file has more than it should");
        MIGRATIONS.run_direct(None, database, false).await?;
        for table in NUMBERED_TABLES {
            let count_on = format!("SELECT setval(pg_get_serial_sequence('{table}', 'id'), max(id)) FROM {table}");
            sqlx::query(AssertSqlSafe(count_on)).execute(&mut *database).await?;
        }
        Ok(self.header)
    }

    /// Some rows, their number, and whether they end the table.
    fn next_rows(&mut self) -> Result<(Vec<u8>, u64, bool)> {
        let (mut rows, mut count) = (Vec::new(), 0);
        while rows.len() < SEND_BYTES {
            let start = rows.len();
            self.rest
                .by_ref()
                .take(MAX_ROW_BYTES)
                .read_until(b'\n', &mut rows)
                .context("the file is damaged or cut short")?;
            ensure!(rows[start..].ends_with(b"\n"), "the file is damaged or cut short");
            if rows[start..] == *END_OF_TABLE {
                rows.truncate(start);
                return Ok((rows, count, true));
            }
            count += 1;
        }
        Ok((rows, count, false))
    }
}
