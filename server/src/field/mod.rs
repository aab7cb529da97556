//! The link to real equipment. `docs/field.md` describes the wiring.

mod board;
mod modbus;
pub mod rehearsal;
pub mod site;
mod wiring;

use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

pub use board::{Board, Source};
use dirigent_rules::LineId;
use site::Site;
use tokio::sync::watch;

use crate::store::peers::Post;

/// How long a new leader waits for the devices' first answers and the gateways' next posts,
/// so that it does not raise an alarm for each.
const FIRST_POLL_LIMIT: Duration = Duration::from_millis(1500);

/// A line's board, and the tasks that keep it up to date.
pub struct Links {
    pub board: Arc<Board>,
    polls: Vec<watch::Receiver<u64>>,
}

impl Links {
    pub async fn warm_up(&mut self) {
        self.polls.iter_mut().for_each(watch::Receiver::mark_unchanged);
        let all_polled = futures_util::future::join_all(self.polls.iter_mut().map(watch::Receiver::changed));
        let all_posted = async {
            while self.board.misses_a_gateway(Instant::now()) {
                self.board.changed.notified().await;
            }
        };
        _ = tokio::time::timeout(FIRST_POLL_LIMIT, futures_util::future::join(all_polled, all_posted)).await;
    }
}

pub fn connect(site: &Site, posts: &BTreeMap<LineId, Arc<Post>>, rest_by_hand: bool) -> BTreeMap<LineId, Links> {
    let links = |(line, post): (&LineId, &Arc<Post>)| {
        let board = Arc::new(Board::new(site, line, rest_by_hand));
        let devices = site.devices.iter().filter(|device| device.line == *line);
        let polls = devices.map(|device| modbus::spawn(device.clone(), board.clone(), post.clone())).collect();
        (line.clone(), Links { board, polls })
    };
    posts.iter().map(links).collect()
}
