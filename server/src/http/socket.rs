//! What all websockets share: a heartbeat, small buffers, and an end when the sign-in or its rights end.

use std::{
    pin::pin,
    time::{Duration, Instant},
};

use axum::{
    extract::ws::{CloseFrame, Message, Utf8Bytes, WebSocket, WebSocketUpgrade},
    response::Response,
};
use tokio::{
    sync::watch::error::RecvError,
    time::{Interval, MissedTickBehavior, timeout},
};

use super::{Shared, auth::Caller};
use crate::{desk::Desk, metrics::METRICS};

const HEARTBEAT: Duration = Duration::from_secs(1);

/// A viewer that has stopped reading is dropped.
const SEND_LIMIT: Duration = Duration::from_secs(10);

/// Clients send nothing but control frames, and the default buffer would cost 128 KiB each.
const READ_BUFFER_BYTES: usize = 256;
const MAX_RECEIVED_BYTES: usize = 4096;
const MAX_RECEIVED_EACH_BEAT: u32 = 20;

/// A close frame's code and reason.
type Farewell = (u16, &'static str);
const STOPPING: Farewell = (1001, "the server is stopping");
const TOO_TALKATIVE: Farewell = (1008, "too many messages");
const SIGNED_OUT: Farewell = (4401, "signed out");
const LINE_CLOSED: Farewell = (4401, "the line is closed");
pub const REWOUND: Farewell = (4409, "the journal has been restored");

pub enum Wake {
    Change,
    Heartbeat,
}

pub struct Viewer {
    pub app: Shared,
    /// None for one that watches all of the caller's lines.
    desk: Option<Desk>,
    pub caller: Caller,
    socket: WebSocket,
    beats: Interval,
    /// How many messages have come, and since when.
    received: (u32, Instant),
}

/// Runs `serve` until it returns, which it does when the viewer has gone.
pub fn accept<F>(
    upgrade: WebSocketUpgrade,
    (app, desk, caller): (Shared, Option<Desk>, Caller),
    serve: impl FnOnce(Viewer) -> F + Send + 'static,
) -> Response
where
    F: Future<Output = Option<()>> + Send,
{
    let upgrade = upgrade
        .read_buffer_size(READ_BUFFER_BYTES)
        .max_message_size(MAX_RECEIVED_BYTES)
        .max_frame_size(MAX_RECEIVED_BYTES);
    upgrade.on_upgrade(async move |socket| {
        let mut beats = tokio::time::interval(HEARTBEAT);
        beats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        METRICS.viewers.inc();
        serve(Viewer { app, desk, caller, socket, beats, received: (0, Instant::now()) }).await;
        METRICS.viewers.dec();
    })
}

impl Viewer {
    pub async fn send(&mut self, text: Utf8Bytes) -> Option<()> {
        self.send_message(Message::Text(text)).await
    }

    pub async fn send_message(&mut self, message: Message) -> Option<()> {
        // Before every message, as one that is catching up on a long journal never waits.
        if *self.app.is_stopping.borrow() {
            return self.close(STOPPING).await;
        }
        if self.caller.sign_in.is_in_doubt() && !self.is_still_welcome().await {
            return self.close(SIGNED_OUT).await;
        }
        timeout(SEND_LIMIT, self.socket.send(message))
            .await
            .inspect_err(|_| _ = METRICS.viewers_dropped.inc())
            .ok()?
            .ok()
    }

    /// For a viewer to which every message is a sign of life.
    pub fn put_off_heartbeat(&mut self) {
        self.beats.reset();
    }

    /// None when the viewer or the desk has gone. A desk that has stopped must not go on looking alive.
    pub async fn wait(&mut self, changed: impl Future<Output = Result<(), RecvError>>) -> Option<Wake> {
        let mut changed = pin!(changed);
        while self.received.0 <= MAX_RECEIVED_EACH_BEAT {
            tokio::select! {
                biased;
                _ = self.beats.tick() => return Some(Wake::Heartbeat),
                changed = &mut changed => return match changed {
                    Ok(()) => Some(Wake::Change),
                    Err(_) if self.app.desks.get(self.desk.as_ref()?.id.as_str()).is_none() => self.close(LINE_CLOSED).await,
                    Err(_) => None,
                },
                received = self.socket.recv() => drop(received?.ok()?),
            }
            let (count, since) = self.received;
            self.received = if since.elapsed() < HEARTBEAT { (count + 1, since) } else { (1, Instant::now()) };
        }
        self.close(TOO_TALKATIVE).await
    }

    pub async fn close<T>(&mut self, (code, reason): Farewell) -> Option<T> {
        _ = timeout(HEARTBEAT, self.socket.send(Message::Close(Some(CloseFrame { code, reason: reason.into() }))))
            .await;
        None
    }

    /// With the database down nobody can say, and the heartbeat that tells of it must not wait.
    async fn is_still_welcome(&mut self) -> bool {
        if !self.app.store.is_up() {
            return true;
        }
        let Ok(Ok(found)) = timeout(HEARTBEAT, self.app.store.signed_in(&self.caller.token)).await else { return true };
        let Some(sign_in) = found else { return false };
        self.caller.sign_in = sign_in;
        self.desk.as_ref().is_none_or(|desk| self.caller.role_at(desk) == Some(self.caller.role))
    }
}
