//! Websockets that note when each update reached the last of them.

use std::{
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use futures_util::StreamExt;
use tokio::{net::TcpStream, sync::Notify, task::JoinSet};
use tokio_tungstenite::tungstenite::{Message, client::IntoClientRequest, protocol::WebSocketConfig};

use crate::client::{Client, seq_in};

#[derive(Default)]
struct Seen {
    /// Each viewer's last `seq`, with when it came and its size in bytes.
    updates: Vec<(u64, Instant, usize)>,
    /// The `seq` that is waited for, and how many lack it.
    awaited: (u64, usize),
}

#[derive(Default)]
pub struct Viewers {
    shared: Arc<(Mutex<Seen>, Notify)>,
    readers: JoinSet<()>,
}

impl Viewers {
    pub fn count(&self) -> usize {
        self.readers.len()
    }

    pub async fn join(&mut self, client: &Client, path: &str) -> Result<()> {
        let mut request = format!("ws://{}{path}", client.address).into_client_request()?;
        request.headers_mut().insert("authorization", format!("Bearer {}", client.token).parse()?);
        let (stream, config) =
            (TcpStream::connect(&client.address).await?, WebSocketConfig::default().read_buffer_size(4096));
        let (mut socket, _) = tokio_tungstenite::client_async_with_config(request, stream, Some(config)).await?;
        let mut next_update = async move || {
            let mut size = 0;
            loop {
                let message = socket.next().await?.ok()?;
                size += message.len();
                let seq = match &message {
                    // The last part of a packed update starts with its `seq` and one.
                    Message::Binary(part) => u64::from_be_bytes(*part.first_chunk()?).checked_sub(1),
                    text => seq_in(text.to_text().ok()?.as_bytes()),
                };
                if let Some(seq) = seq {
                    return Some((seq, Instant::now(), size));
                }
            }
        };
        let first = next_update().await.context("no first update")?;
        let (shared, index, mut last) = (self.shared.clone(), self.count(), first.0);
        shared.0.lock().unwrap().updates.push(first);
        self.readers.spawn(async move {
            while let Some(update @ (seq, ..)) = next_update().await {
                if seq <= last {
                    continue;
                }
                let seen = &mut *shared.0.lock().unwrap();
                seen.updates[index] = update;
                if (last + 1..=seq).contains(&seen.awaited.0) {
                    seen.awaited.1 -= 1;
                    (seen.awaited.1 == 0).then(|| shared.1.notify_one());
                }
                last = seq;
            }
        });
        Ok(())
    }

    /// When the last viewer had `seq`, and the size of the first viewer's message.
    pub async fn reached(&self, seq: u64) -> Result<(Instant, usize)> {
        let (seen, all_have_it) = &*self.shared;
        let lacking = {
            let mut seen = seen.lock().unwrap();
            seen.awaited = (seq, seen.updates.iter().filter(|(seen, ..)| *seen < seq).count());
            seen.awaited.1
        };
        if lacking > 0 {
            tokio::time::timeout(Duration::from_secs(20), all_have_it.notified())
                .await
                .context("an update did not come")?;
        }
        let seen = seen.lock().unwrap();
        let mut updates = seen.updates.iter();
        updates.clone().map(|(_, at, _)| *at).max().zip(updates.next().map(|(.., size)| *size)).context("no viewers")
    }
}
