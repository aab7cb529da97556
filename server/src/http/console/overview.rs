//! Several lines at a glance: the page of all lines, and a dispatcher's other lines beside the console.

use std::collections::BTreeMap;

use axum::{
    extract::{State, WebSocketUpgrade},
    response::Response,
};
use dirigent_rules::LineId;
use dirigent_web::{
    Fragment, Lang, Seat,
    console::summary::Summary,
    pages::{Diagram, OverviewPage},
};
use serde::Deserialize;

use super::{Page, Visit, html};
use crate::{
    desk::{Desk, Update, json},
    http::{
        Shared,
        auth::Caller,
        extract::{Language, Query},
        socket::{self, Viewer},
    },
};

#[derive(Deserialize)]
pub struct Wanted {
    /// For that line's console.
    beside: Option<LineId>,
}

fn summary(desk: &Desk, lang: Lang) -> Fragment {
    Summary::new(&desk.moment().scene, lang, desk.is_current()).fragment()
}

pub async fn page(visit: Visit, caller: Caller) -> Page {
    let lines = caller.desks(&visit.app).map(|desk| (desk.scene().line, summary(&desk, visit.lang)));
    html(&OverviewPage { frame: visit.frame(Some(&caller), None), lines: lines.collect() })
}

pub async fn diagram(visit: Visit, caller: Caller, desk: Desk) -> Page {
    let moment = desk.moment();
    let panels = &moment.panels(visit.lang, Seat::Observer);
    html(&Diagram { frame: visit.frame(Some(&caller), Some(&desk)), line: &moment.scene.line, panels })
}

pub async fn connect(
    State(app): State<Shared>,
    caller: Caller,
    Language(lang): Language,
    Query(wanted): Query<Wanted>,
    upgrade: WebSocketUpgrade,
) -> Response {
    socket::accept(upgrade, (app, None, caller), move |viewer| push(viewer, lang, wanted))
}

fn fragments(Viewer { app, caller, .. }: &Viewer, lang: Lang, wanted: &Wanted) -> Vec<Fragment> {
    let Some(own) = &wanted.beside else { return caller.desks(app).map(|desk| summary(&desk, lang)).collect() };
    let mut others: Vec<_> =
        caller.duties(app).filter(|desk| desk.id != *own).map(|desk| (desk.moment(), desk)).collect();
    // The key for the next line goes round them all.
    others.sort_by_key(|(_, desk)| (desk.id < *own, desk.id.clone()));
    let others: Vec<_> =
        others.iter().map(|(moment, desk)| Summary::new(&moment.scene, lang, desk.is_current())).collect();
    vec![Summary::own_lines(lang, &others)]
}

/// A summary is short and no command is decided on it, so it is looked at once a heartbeat.
async fn push(mut viewer: Viewer, lang: Lang, wanted: Wanted) -> Option<()> {
    let mut shown = BTreeMap::new();
    loop {
        let mut changed = fragments(&viewer, lang, &wanted);
        // The page has a row for each line, and a trainee's copy can come and go.
        let reload = !shown.is_empty()
            && (shown.len() != changed.len() || changed.iter().any(|part| !shown.contains_key(&part.id)));
        changed.retain(|Fragment { id, html }| shown.insert(id.clone(), html.clone()).as_ref() != Some(html));
        let fragments = changed.iter().map(|part| (part.id.as_str(), part.html.as_str())).collect();
        let (now, ready) = (viewer.app.clock.now(), viewer.app.store.is_up());
        viewer.send(json(&Update { now, ready, reload, fragments, ..Update::default() })).await?;
        viewer.put_off_heartbeat();
        viewer.wait(std::future::pending()).await?;
    }
}
