//! Eight clients, each working a line of its own in live service as fast as it is answered.

use std::time::{Duration, Instant};

use anyhow::Result;
use futures_util::future::try_join_all;

use crate::{
    baseline,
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
    let (mut own, mut floor) = (Samples::default(), Samples::default());
    for _ in 0..3 {
        floor.add(baseline::pgbench(bed, &bare_url, LINES, ROUND_S)?);
        let started = Instant::now();
        let counts = try_join_all(desks.iter_mut().map(async |(work, client)| {
            let mut count = 0;
            while started.elapsed() < Duration::from_secs(ROUND_S.into()) {
                work.next(client).await?;
                count += 1;
            }
            anyhow::Ok(count)
        }));
        own.add(f64::from(counts.await?.iter().sum::<u32>()) / started.elapsed().as_secs_f64());
    }
    ratio("Commands over 8 lines, to pgbench's inserts", [own.median(), floor.median()], "a second", AtLeast(0.6));
    Ok(())
}
