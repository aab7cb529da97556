//! What the demo adds to training: ready accounts, and lines that have been worked for hours.

use anyhow::{Result, anyhow};
use dirigent_rules::Nothing;
use dirigent_sim::{AUTOMATIC_DISPATCHER, Instruction, StartTraffic};
use jiff::{SignedDuration, Timestamp};

use crate::{
    accounts::{Doer, NewAccount, NotSaved, Role},
    desk::Worker,
    store::Store,
};

pub const PASSWORD: &str = "ukazka-dirigent";
pub const ACCOUNTS: [(&str, Role); 3] =
    [("dispecer", Role::Dispatcher), ("dohled", Role::Supervisor), ("admin", Role::Admin)];

/// Enough to fill the console's graph with trains that have run from end to end.
const PAST: SignedDuration = SignedDuration::from_hours(4);

pub async fn create_accounts(store: &Store) -> Result<()> {
    for (name, role) in ACCOUNTS {
        let new = NewAccount { name: name.to_owned(), password: PASSWORD.to_owned(), role, lines: None };
        match store.create_account(new, &Doer::default()).await {
            Ok(_) | Err(NotSaved::NameTaken(_)) => {}
            Err(error) => return Err(anyhow!("cannot create the demo account {name}: {error:?}")),
        }
    }
    Ok(())
}

/// Starts the traffic hours ago, or where the journal ends if that is later. The worker then catches up.
pub async fn start_traffic(worker: &mut Worker, now: Timestamp) -> Result<()> {
    let past = now.checked_sub(PAST)?;
    let start = worker.last_recorded().map_or(past, |last| last.max(past));
    let is_abandoned = worker.last_recorded().is_some_and(|last| last < past);
    let traffic = StartTraffic { automatic_dispatcher: Some(true), seed: u32::try_from(now.as_second()).ok() };
    let instructions =
        is_abandoned.then_some(Instruction::Reset(Nothing {})).into_iter().chain([Instruction::StartTraffic(traffic)]);
    for instruction in instructions {
        worker
            .instruct(AUTOMATIC_DISPATCHER, &instruction, start)
            .await
            .map_err(|failure| anyhow!("cannot start the demo: {failure:?}"))?;
    }
    Ok(())
}
