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

use crate::harness::Client;

/// Seven hours of traffic: more than a thousand entries, and so one snapshot.
async fn work_past_a_snapshot(admin: &Client) {
    admin.instructs("start_traffic automatic_dispatcher=true").await;
    admin.advance(7 * 3600).await;
    admin.instructs("stop_traffic").await;
}
