//! What both websockets share: a heartbeat, small buffers, and an end when the sign-in ends.

use std::{sync::Arc, time::Duration};

use axum::{
    extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade},
    response::Response,
};
use serde::Serialize;
use tokio::{
    sync::watch,
    time::{Interval, MissedTickBehavior},
};

use super::Shared;
use crate::desk::{Desk, Moment};

const HEARTBEAT: Duration = Duration::from_secs(1);
const CHECK_SIGN_IN_EVERY_BEATS: u32 = 5;

/// A viewer that has stopped reading is dropped.
const SEND_LIMIT: Duration = Duration::from_secs(10);

/// Clients send nothing but control frames, and the default buffer would cost 128 KiB each.
const READ_BUFFER_BYTES: usize = 4096;

/// The close code for a sign-in that has ended.
const SIGNED_OUT: u16 = 4401;

pub enum Wake {
    Change,
    Heartbeat,
}

pub struct Viewer {
    socket: WebSocket,
    app: Shared,
    token: String,
    moments: watch::Receiver<Arc<Moment>>,
    beats: Interval,
    beat_count: u32,
}

/// Runs `serve` until it returns, which it does when the viewer has gone.
pub fn accept<F>(
    upgrade: WebSocketUpgrade,
    app: Shared,
    desk: &Desk,
    token: String,
    serve: impl FnOnce(Viewer) -> F + Send + 'static,
) -> Response
where
    F: Future<Output = Option<()>> + Send,
{
    let moments = desk.subscribe();
    let upgrade = upgrade
        .read_buffer_size(READ_BUFFER_BYTES)
        .max_message_size(READ_BUFFER_BYTES)
        .max_frame_size(READ_BUFFER_BYTES);
    upgrade.on_upgrade(async move |socket| {
        let mut beats = tokio::time::interval(HEARTBEAT);
        beats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        serve(Viewer { socket, app, token, moments, beats, beat_count: 0 }).await;
    })
}

impl Viewer {
    pub fn moment(&mut self) -> Arc<Moment> {
        self.moments.borrow_and_update().clone()
    }

    pub async fn send(&mut self, message: &impl Serialize) -> Option<()> {
        let message = Message::Text(serde_json::to_string(message).ok()?.into());
        tokio::time::timeout(SEND_LIMIT, self.socket.send(message)).await.ok()?.ok()
    }

    /// None when the viewer, its sign-in or the desk has gone. A desk that has stopped must not go on looking alive.
    pub async fn wait(&mut self) -> Option<Wake> {
        loop {
            tokio::select! {
                changed = self.moments.changed() => return changed.ok().map(|()| Wake::Change),
                received = self.socket.recv() => drop(received?.ok()?),
                _ = self.beats.tick() => return self.is_still_signed_in().await.then_some(Wake::Heartbeat),
            }
        }
    }

    async fn is_still_signed_in(&mut self) -> bool {
        self.beat_count = self.beat_count.wrapping_add(1);
        if !self.beat_count.is_multiple_of(CHECK_SIGN_IN_EVERY_BEATS) || !self.app.store.is_up() {
            return true;
        }
        // With the database down nobody can say, and the heartbeat that tells of it must not wait.
        let has_ended =
            matches!(tokio::time::timeout(HEARTBEAT, self.app.store.signed_in(&self.token)).await, Ok(Ok(None)));
        if has_ended {
            let close = Message::Close(Some(CloseFrame { code: SIGNED_OUT, reason: "signed out".into() }));
            _ = tokio::time::timeout(HEARTBEAT, self.socket.send(close)).await;
        }
        !has_ended
    }
}
