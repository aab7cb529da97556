//! Counts connections against their limit, which strangers cannot use up.

use std::{
    collections::{BTreeMap, HashMap},
    net::IpAddr,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use anyhow::Result;
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use tokio::sync::Notify;

use crate::metrics::METRICS;

/// For the database, the field, files and refusals.
const SPARE_FILES: u64 = 512;

pub struct Gate {
    limit: usize,
    open: Mutex<Open>,
}

#[derive(Default)]
struct Open {
    count: usize,
    by_address: HashMap<IpAddr, usize>,
    /// The connections on which nobody has shown a sign-in, oldest first.
    strangers: BTreeMap<u64, Arc<Notify>>,
    last_number: u64,
}

/// One connection's share of the limit.
pub struct Slot {
    gate: Arc<Gate>,
    number: u64,
    address: IpAddr,
    is_known: AtomicBool,
    eviction: Arc<Notify>,
}

impl Gate {
    pub fn new(wanted: usize) -> Result<Arc<Self>> {
        let (soft, hard) = getrlimit(Resource::RLIMIT_NOFILE)?;
        let files = hard.min(wanted as u64 + SPARE_FILES).max(soft);
        setrlimit(Resource::RLIMIT_NOFILE, files, hard)?;
        let limit = wanted.min(files.saturating_sub(SPARE_FILES).max(files / 2).try_into()?);
        if limit < wanted {
            tracing::warn!(limit, "the limit on open files allows fewer connections than --max-connections");
        }
        Ok(Arc::new(Self { limit, open: Mutex::default() }))
    }

    fn open(&self) -> MutexGuard<'_, Open> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_empty(&self) -> bool {
        self.open().count == 0
    }

    /// One address gets half at most. When all are taken, the oldest stranger makes room.
    pub fn admit(self: &Arc<Self>, address: IpAddr, is_proxy: bool) -> Option<Arc<Slot>> {
        let mut open = self.open();
        let own = open.by_address.get(&address).copied().unwrap_or(0);
        if own >= self.limit.div_ceil(2) && !is_proxy {
            return None;
        }
        if open.count >= self.limit {
            open.strangers.pop_first()?.1.notify_one();
        }
        let (number, eviction) = (open.last_number + 1, Arc::new(Notify::new()));
        (open.count, open.last_number) = (open.count + 1, number);
        open.by_address.insert(address, own + 1);
        open.strangers.insert(number, eviction.clone());
        METRICS.connections.inc();
        Some(Arc::new(Slot { gate: self.clone(), number, address, is_known: AtomicBool::new(false), eviction }))
    }
}

impl Slot {
    pub fn note_sign_in(&self) {
        if !self.is_known.swap(true, Ordering::Relaxed) {
            self.gate.open().strangers.remove(&self.number);
        }
    }

    pub async fn evicted(&self) {
        self.eviction.notified().await;
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let mut open = self.gate.open();
        open.count -= 1;
        open.strangers.remove(&self.number);
        if let Some(own) = open.by_address.remove(&self.address).filter(|own| *own > 1) {
            open.by_address.insert(self.address, own - 1);
        }
        METRICS.connections.dec();
    }
}
