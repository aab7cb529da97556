//! A timetable file on its way from a request to a desk. It goes through a temporary file, never through memory whole.

use std::{io::Seek, sync::Arc};

use axum::{body::Body, http::HeaderMap, http::header};
use dirigent_import::{Cause, ImportError, Importer, MAX_FILE_BYTES, MAX_PLAIN_BYTES, Report};
use dirigent_rules::timetable::{Timetable, check_period};
use dirigent_web::{Lang, Words};
use futures_util::StreamExt;
use jiff::civil::Date;
use serde::Deserialize;
use serde_json::json;
use tokio::{io::AsyncWriteExt, sync::Semaphore};
use tower_http::timeout::TimeoutBody;
use utoipa::IntoParams;

use super::{App, Problem, SILENCE_LIMIT, auth::Caller, guard};
use crate::{accounts::Act, desk::Desk};

/// Reading takes a core, and the desks need theirs.
static READERS: Semaphore = Semaphore::const_new(1);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ImportQuery {
    valid_from: Date,
    /// The last day.
    valid_to: Date,
    /// Only reports, and changes nothing.
    #[serde(default)]
    #[param(required = false)]
    pub dry_run: bool,
}

/// A file that is too large is still received, unless it says so ahead, since a client may not listen before it has sent all.
async fn spool(headers: &HeaderMap, body: Body) -> Result<Result<std::fs::File, ImportError>, Problem> {
    let too_large = |limit: u64| Ok(Err(Cause::TooLarge.of(limit >> 20)));
    if guard::text(headers, header::CONTENT_LENGTH).and_then(|text| text.parse().ok()) > Some(MAX_FILE_BYTES) {
        return too_large(MAX_FILE_BYTES);
    }
    let mut file = tokio::fs::File::from_std(tempfile::tempfile().map_err(Problem::internal)?);
    let (mut chunks, mut start, mut size, mut limit) =
        (Body::new(TimeoutBody::new(SILENCE_LIMIT, body)).into_data_stream(), Vec::new(), 0, MAX_PLAIN_BYTES);
    while let Some(chunk) =
        chunks.next().await.transpose().map_err(Problem::malformed)?.filter(|_| size <= MAX_FILE_BYTES)
    {
        start.extend(chunk.iter().take(4 - start.len()));
        limit = if dirigent_import::is_packed(&start) { MAX_FILE_BYTES } else { MAX_PLAIN_BYTES };
        size += chunk.len() as u64;
        if size <= limit {
            file.write_all(&chunk).await.map_err(Problem::internal)?;
        }
    }
    file.flush().await.map_err(Problem::internal)?;
    if size > limit { too_large(limit) } else { Ok(Ok(file.into_std().await)) }
}

impl ImportQuery {
    pub async fn carry_out(
        &self,
        (app, caller, lang, desk): (&App, &Caller, Lang, &Desk),
        headers: &HeaderMap,
        body: Body,
    ) -> Result<(Arc<Timetable>, Report), Problem> {
        let Self { valid_from, valid_to, dry_run } = *self;
        let line = desk.scene().line;
        let words = Words { lang, line: &line };
        let flawed = |invalid| Problem::flawed(words, &invalid);
        check_period(("valid_from", valid_from), ("valid_to", valid_to)).map_err(flawed)?;
        let (file, own_line) = (spool(headers, body).await?, line.clone());
        let turn = READERS.acquire().await.map_err(Problem::internal)?;
        let read = tokio::task::spawn_blocking(move || {
            let (_turn, mut file, mut importer) = (turn, file?, Importer::new(&own_line, valid_from, valid_to));
            file.rewind()?;
            importer.read(std::io::BufReader::new(file))?;
            importer.finish()
        });
        let read = read.await.unwrap_or_else(|panic| Err(Cause::Damaged.of(panic)));
        let (timetable, report) =
            read.map_err(|error| Problem::bad_file(words.import_error(&error), error.is_too_large()))?;
        let timetable = Arc::new(timetable);
        if !dry_run {
            desk.import(caller.name(), timetable.clone()).await?.into_taken(lang, &line)?;
            let detail = json!({ "valid_from": valid_from, "valid_to": valid_to, "trains": report.train_count });
            caller.doer().did(&app.store.pool, Act::TimetableImported, Some(desk.id.as_str()), detail).await?;
        }
        Ok((timetable, report))
    }
}
