//! The console's websocket: a heartbeat, and the markup of whatever has changed.

use std::sync::Arc;

use axum::{
    extract::{State, WebSocketUpgrade, ws::Message},
    response::Response,
};
use dirigent_web::{Lang, Seat, console::View};
use serde::Deserialize;

use crate::{
    desk::{Desk, Look, Picture, Update, json},
    http::{
        Shared, assets,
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
    /// Patches in place of whole fragments, and long updates compressed.
    #[serde(default)]
    patches: bool,
    /// The line's shape that the page was drawn for.
    layout: Option<String>,
    /// The scripts and style sheets that it loaded.
    assets: Option<String>,
}

pub async fn connect(
    State(app): State<Shared>,
    caller: Caller,
    Language(lang): Language,
    desk: Desk,
    Query(wanted): Query<Wanted>,
    upgrade: WebSocketUpgrade,
) -> Response {
    socket::accept(upgrade, (app, Some(desk.clone()), caller), move |viewer| push(viewer, desk, lang, wanted))
}

/// The first update holds everything, which is how a page catches up after a break.
async fn push(mut viewer: Viewer, desk: Desk, lang: Lang, wanted: Wanted) -> Option<()> {
    let is_old_page = wanted.layout.is_some() && wanted.assets.as_deref() != Some(assets::edition());
    let mut shown: Option<Arc<Picture>> = None;
    let (mut moments, mut shown_speed) = (desk.subscribe(), 1);
    loop {
        let moment = moments.borrow_and_update().clone();
        let seat = if wanted.overview { Seat::Observer } else { viewer.caller.seat(&moment.scene.state) };
        let view = View { seat, is_overview: wanted.overview };
        let picture = moment.picture(Look { lang, view, takes_patches: wanted.patches });
        let (seq, ready) = (moment.head.seq, desk.is_current());
        let reload = is_old_page || wanted.layout.as_ref().is_some_and(|drawn| *drawn != picture.shown.layout);
        let now = desk.now();
        let messages = match &shown {
            _ if reload => [Message::Text(json(&Update { seq, now, ready, reload, ..Update::default() }))].into(),
            Some(shown) if Arc::ptr_eq(shown, &picture) => {
                [Message::Text(json(&Update { seq, now, ready, ..Update::default() }))].into()
            }
            Some(shown) if ready => picture.step_from(&moment, shown, now),
            shown => picture.draw_again(&moment, shown.as_deref(), now, ready),
        };
        // Let go first, so that a viewer that is slow to read keeps no old picture alive.
        drop(moment);
        shown = Some(picture);
        for message in messages.iter() {
            viewer.send_message(message.clone()).await?;
        }
        drop(messages);
        let speed = viewer.app.clock.speed();
        if wanted.patches && std::mem::replace(&mut shown_speed, speed) != speed {
            viewer.send(json(&Update { seq, now, ready, speed: Some(speed), ..Update::default() })).await?;
        }
        viewer.put_off_heartbeat();
        viewer.wait(moments.changed()).await?;
    }
}
