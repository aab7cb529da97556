//! Eight clients, each working a line of its own in live service as fast as it is answered.

use std::time::{Duration, Instant};

use anyhow::Result;
use futures_util::future::try_join_all;

use crate::{
    baseline,
    client::Client,
    figures::{Goal::AtLeast, Samples, ratio},
    product::{Bed, Process},
    work::Work,
};

const LINES: usize = 8;
const ROUND_S: u32 = 4;

pub async fn run(bed: &Bed) -> Result<()> {
    let ((folder, ids), bare_url) = (bed.lines(LINES)?, baseline::database(bed).await?);
    let server =
        Process::serve(&bed.database().await?, &["--lines", &folder, "--crossings-by-hand", "--rate-limit", "0"])?;
    let (mut admin, mut desks) = (server.sign_in("admin").await?, Vec::new());
    for id in &ids {
        desks.push((Work::begin(&mut admin, id).await?, admin.another()));
    }
    let bare = baseline::start(&bare_url)?;
    let mut bare_clients: Vec<_> = (0..LINES).map(|_| Client::new(&bare.address, "")).collect();
    let [mut own, mut handler, mut floor]: [Samples; 3] = Default::default();
    for _ in 0..3 {
        floor.add(baseline::pgbench(bed, &bare_url, LINES, ROUND_S)?);
        own.add(rate(&mut desks, async |(work, client)| work.next(client).await.map(drop)).await?);
        handler.add(rate(&mut bare_clients, async |client| baseline::command(client).await.map(drop)).await?);
    }
    ratio("Commands over 8 lines, to pgbench's inserts", [own.median(), floor.median()], "a second", AtLeast(0.6));
    println!("The bare handler reaches {:.2}.", handler.median() / floor.median());
    Ok(())
}

/// How many times a second all the clients together do their step.
async fn rate<C>(clients: &mut [C], step: impl AsyncFn(&mut C) -> Result<()>) -> Result<f64> {
    let started = Instant::now();
    let counts = try_join_all(clients.iter_mut().map(async |client| {
        let mut count = 0;
        while started.elapsed() < Duration::from_secs(ROUND_S.into()) {
            step(client).await?;
            count += 1;
        }
        anyhow::Ok(count)
    }));
    Ok(f64::from(counts.await?.iter().sum::<u32>()) / started.elapsed().as_secs_f64())
}
