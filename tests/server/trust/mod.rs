//! That the records hold: against tampering, crashes, a second server and later releases.

mod backups;
mod chain;
mod crashes;
mod cut_commit;
mod load;
mod machine;
mod openapi;
mod released;
mod restarts;
mod standby;
mod two_servers;

use jiff::{SignedDuration, Timestamp};

use crate::harness::Client;

/// Starts a shunting movement that will be overdue in `seconds` of the server's time.
pub async fn set_timer(desk: &Client, seconds: i64) {
    let now: Timestamp = desk.state().await["now"].as_str().unwrap().parse().unwrap();
    let until = now + SignedDuration::from_secs(seconds);
    desk.does(&format!("add_train train=99 at=Tep; grant_shunting train=99 until={until}")).await;
}
