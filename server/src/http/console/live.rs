//! The console's websocket: a heartbeat, and the markup of whatever has changed.

use std::{collections::BTreeMap, sync::Arc};

use axum::{
    extract::{State, WebSocketUpgrade},
    response::Response,
};
use dirigent_web::{Fragment, Lang, Seat, console::Panels};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    desk::Desk,
    http::{
        Shared,
        auth::Caller,
        extract::{Language, Query},
        socket::{self, Viewer},
    },
};

#[derive(Deserialize)]
pub struct Wanted {
    /// Only the parts that the page of all lines shows, with no controls.
    #[serde(default)]
    overview: bool,
    /// The line's shape that the page was drawn for.
    layout: Option<String>,
}

#[derive(Serialize)]
struct Update<'a> {
    now: Timestamp,
    ready: bool,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    fragments: BTreeMap<&'a str, &'a str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    reload: bool,
}

pub async fn connect(
    State(app): State<Shared>,
    caller: Caller,
    Language(lang): Language,
    desk: Desk,
    Query(wanted): Query<Wanted>,
    upgrade: WebSocketUpgrade,
) -> Response {
    socket::accept(upgrade, (app, desk, caller), move |viewer| push(viewer, lang, wanted))
}

/// The first update holds everything, which is how a page catches up after a break.
async fn push(mut viewer: Viewer, lang: Lang, wanted: Wanted) -> Option<()> {
    fn parts(panels: &Panels, is_overview: bool) -> Vec<&Fragment> {
        if is_overview { panels.overview().collect() } else { panels.all().collect() }
    }
    let mut shown: Option<Arc<Panels>> = None;
    loop {
        let moment = viewer.moment();
        let seat = if wanted.overview { Seat::Observer } else { viewer.caller.seat(&moment.scene.state) };
        let panels = moment.panels(lang, seat);
        let before = shown.as_deref().map(|shown| parts(shown, wanted.overview)).unwrap_or_default();
        let changed = parts(&panels, wanted.overview)
            .into_iter()
            .enumerate()
            .filter(|(index, part)| before.get(*index) != Some(part));
        let update = Update {
            now: viewer.desk.scene().now,
            ready: viewer.desk.is_current(),
            fragments: changed.map(|(_, part)| (part.id.as_str(), part.html.as_str())).collect(),
            reload: wanted.layout.as_ref().is_some_and(|drawn| *drawn != panels.layout),
        };
        viewer.send(&update).await?;
        shown = Some(panels.clone());
        viewer.wait().await?;
    }
}
