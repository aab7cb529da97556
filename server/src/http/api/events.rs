//! The journal, by pages and as a stream.

use axum::{
    Json,
    extract::{State, WebSocketUpgrade},
    response::Response,
};
use dirigent_rules::Entry;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::LinePath;
use crate::{
    desk::{Desk, json},
    http::{
        Problem, Shared,
        auth::Caller,
        extract::Query,
        socket::{self, Viewer, Wake},
    },
};

const MAX_LIMIT: u32 = 1000;

#[derive(Serialize, ToSchema)]
pub struct Events {
    pub events: Vec<Entry>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Page {
    /// The last `seq` that the caller has; by default 0.
    after: Option<u64>,
    /// 1 to 1000, which is the default.
    limit: Option<u32>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Resume {
    /// The last `seq` that the caller has; by default the journal's last, so only new events come.
    after: Option<u64>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "heartbeat")]
struct Heartbeat {
    last_seq: u64,
    now: Timestamp,
    ready: bool,
}

pub fn page_limit(asked: Option<u32>) -> Result<u32, Problem> {
    let limit = Some(asked.unwrap_or(MAX_LIMIT)).filter(|limit| (1..=MAX_LIMIT).contains(limit));
    limit.ok_or_else(|| Problem::invalid_as("limit", "flaw-out-of-range", format!("1–{MAX_LIMIT}")))
}

/// The journal, numbered from 1 with no gaps.
#[utoipa::path(get, path = "/lines/{line}/events", tag = "journal", params(LinePath, Page), responses((status = 200, body = Events, description = "Oldest first.")))]
pub async fn list_events(
    State(app): State<Shared>,
    _: Caller,
    desk: Desk,
    Query(page): Query<Page>,
) -> Result<Json<Events>, Problem> {
    let limit = page_limit(page.limit)?;
    Ok(Json(Events { events: app.store.entries_after(&desk.id, page.after.unwrap_or(0), limit).await? }))
}

/// The journal as a websocket.
///
/// Each text message is one event, as in `/events`. Every second there is also
/// `{"type": "heartbeat", "last_seq", "now", "ready"}`, which has no `seq`; `ready` is false while the database is down.
/// The socket closes with code 4401 when the sign-in ends, its rights change or a trainee's copy is closed,
/// 4409 when the database has been put back
/// to an earlier state, and 1001 when the server stops.
#[utoipa::path(get, path = "/lines/{line}/stream", tag = "journal", params(LinePath, Resume), responses((status = 101, description = "A websocket.")))]
pub async fn stream_events(
    State(app): State<Shared>,
    caller: Caller,
    desk: Desk,
    Query(resume): Query<Resume>,
    upgrade: WebSocketUpgrade,
) -> Result<Response, Problem> {
    let last = desk.scene().state.seq;
    let after = resume.after.unwrap_or(last);
    // Another server may have shown the caller entries that this one is about to read.
    if after > last && after > app.store.head(&desk.id).await?.seq {
        return Err(Problem::invalid_as("after", "flaw-out-of-range", format!("0–{last}")));
    }
    Ok(socket::accept(upgrade, (app, Some(desk.clone()), caller), move |viewer| stream(viewer, desk, after)))
}

async fn stream(mut viewer: Viewer, desk: Desk, mut sent: u64) -> Option<()> {
    let mut moments = desk.subscribe();
    let rewinds = moments.borrow().rewinds;
    loop {
        let moment = moments.borrow_and_update().clone();
        if moment.rewinds != rewinds {
            return viewer.close(socket::REWOUND).await;
        }
        let (tail, last) = (&moment.recent.tail, moment.head.seq);
        while sent < last && tail.front().is_none_or(|oldest| oldest.entry.seq > sent + 1) {
            let page = viewer.app.store.entries_after(&desk.id, sent, MAX_LIMIT).await.ok()?;
            sent = page.last()?.seq;
            for entry in &page {
                viewer.send(json(entry)).await?;
            }
        }
        for tailed in tail.range(tail.partition_point(|tailed| tailed.entry.seq <= sent)..) {
            viewer.send(tailed.text()).await?;
            sent = tailed.entry.seq;
        }
        drop(moment);
        if let Wake::Heartbeat = viewer.wait(moments.changed()).await? {
            viewer.send(json(&Heartbeat { last_seq: sent, now: desk.now(), ready: desk.is_current() })).await?;
        }
    }
}
