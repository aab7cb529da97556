//! Writers that keep sending notes, and afterwards hold the journal to what they were told.

use std::{
    collections::HashMap,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use reqwest::Method;
use serde_json::json;
use tokio::task::JoinHandle;

use crate::harness::{Client, LINE, eventually};

#[derive(Default)]
struct Shared {
    clients: Mutex<Vec<Client>>,
    /// Each note, with the number that its answer gave it.
    acknowledged: Mutex<Vec<(String, u64)>>,
    is_over: AtomicBool,
}

pub struct Load {
    shared: Arc<Shared>,
    writers: Vec<JoinHandle<()>>,
}

impl Load {
    /// Two writers repeat each note under its Idempotency-Key until it is answered; two send each once, with no key.
    pub fn start(clients: &[Client]) -> Self {
        let shared = Arc::new(Shared { clients: Mutex::new(clients.to_vec()), ..Shared::default() });
        Self { writers: (0..4).map(|writer| tokio::spawn(write(shared.clone(), writer))).collect(), shared }
    }

    pub fn turn_to(&self, clients: &[Client]) {
        *self.shared.clients.lock().unwrap() = clients.to_vec();
    }

    pub fn count(&self) -> usize {
        self.shared.acknowledged.lock().unwrap().len()
    }

    pub async fn until_more(&self, more: usize) {
        let wanted = self.count() + more;
        eventually(async || self.count() >= wanted).await;
    }

    /// Every acknowledged note is at its number, and no note is there twice. Returns how many were acknowledged.
    pub async fn check(self, reader: &Client) -> usize {
        self.shared.is_over.store(true, Ordering::SeqCst);
        for writer in self.writers {
            writer.await.unwrap();
        }
        let (journal, mut numbers) = (reader.journal().await, HashMap::new());
        for (entry, seq) in journal.iter().zip(1..) {
            assert_eq!(entry["seq"], seq);
            if entry["type"] == "note_added" {
                assert_eq!(numbers.insert(entry["text"].as_str().unwrap(), seq), None, "applied twice: {entry}");
            }
        }
        let acknowledged = self.shared.acknowledged.lock().unwrap();
        for (text, seq) in acknowledged.iter() {
            assert_eq!(numbers.get(text.as_str()), Some(seq), "lost: {text}");
        }
        acknowledged.len()
    }
}

async fn write(shared: Arc<Shared>, writer: usize) {
    let (is_keyed, mut note) = (writer < 2, 0);
    for attempt in (writer..1_000_000).take_while(|_| !shared.is_over.load(Ordering::SeqCst)) {
        let (text, clients) = (format!("{writer}-{note}"), shared.clients.lock().unwrap().clone());
        let request = clients[attempt % clients.len()].request(Method::POST, &format!("{LINE}/commands"));
        let request = if is_keyed { request.header("idempotency-key", &text) } else { request };
        match Client::try_send(request.json(&json!({ "type": "add_note", "text": text }))).await {
            Ok(answer) if answer.status == 200 => {
                shared.acknowledged.lock().unwrap().push((text, answer.json["events"][0]["seq"].as_u64().unwrap()));
                note += 1;
            }
            failed => {
                failed.into_iter().for_each(|answer| assert!([429, 503].contains(&answer.status), "{answer:?}"));
                note += usize::from(!is_keyed);
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
        }
    }
}
