//! The link to real equipment. `docs/field.md` describes the wiring.

mod board;
mod modbus;
pub mod rehearsal;
pub mod site;
mod wiring;

use std::{collections::BTreeMap, sync::Arc, time::Duration};

pub use board::{Board, Source};
use dirigent_rules::LineId;
use site::Site;

/// How long a start waits for the devices' first answers, so that a restart does not raise an alarm for each.
const FIRST_POLL_LIMIT: Duration = Duration::from_millis(1500);

/// A board for each line, kept up to date by a task for each device.
pub async fn connect(
    site: Site,
    lines: impl Iterator<Item = LineId>,
    rest_by_hand: bool,
) -> BTreeMap<LineId, Arc<Board>> {
    let boards: BTreeMap<_, _> =
        lines.map(|line| (line.clone(), Arc::new(Board::new(&site, &line, rest_by_hand)))).collect();
    let mut first_polls = Vec::new();
    for device in site.devices {
        if let Some(board) = boards.get(&device.line) {
            first_polls.push(modbus::spawn(device, board.clone()));
        }
    }
    let all_polled = async {
        for first_poll in first_polls {
            _ = first_poll.await;
        }
    };
    _ = tokio::time::timeout(FIRST_POLL_LIMIT, all_polled).await;
    boards
}
