//! One line's commands: their own time, their time to the last console, and their size on the wire.

use std::time::Duration;

use anyhow::{Context, Result};

use crate::{
    baseline,
    client::{Client, seq_in},
    figures::{Goal::AtMost, Samples, ratio, report},
    product::{Bed, LINE, Process, TRAINING},
    viewers::Viewers,
    work::{Work, move_clock_on, work_for_hours},
};

const COMMANDS: usize = 1000;

/// Lets whatever the last step set off finish, on both sides alike.
async fn settle(viewers: usize) {
    tokio::time::sleep(Duration::from_micros(2000 + 25 * viewers as u64)).await;
}

pub async fn run(bed: &Bed) -> Result<()> {
    let bare_url = baseline::database(bed).await?;
    let (server, bare) = (Process::serve(&bed.database().await?, &TRAINING)?, baseline::start(&bare_url)?);
    let (mut admin, mut bare_client) = (server.sign_in("admin").await?, Client::new(&bare.address, ""));
    let (supervisor, mut lines) = (server.supervisor(&mut admin).await?, [Work::begin(&mut admin, LINE).await?]);
    work_for_hours(&mut admin, &mut lines, 4).await?;
    let [mut work] = lines;

    let [mut empty, mut command, mut bare_empty, mut bare_command, mut commit]: [Samples; 5] = Default::default();
    for _ in 0..3 {
        commit.add(1000.0 / baseline::pgbench(bed, &bare_url, 1, 2)?);
        for _ in 0..COMMANDS {
            empty.add_ms(admin.get("/healthz").await?.took);
            command.add_ms(work.next(&mut admin).await?.0.took);
            if work.is_time_to_move_on() {
                move_clock_on(&mut admin).await?;
            }
        }
        for _ in 0..COMMANDS {
            bare_empty.add_ms(bare_client.get("/").await?.took);
            bare_command.add_ms(baseline::command(&mut bare_client).await?.took);
        }
    }
    ratio(
        "A command above an empty request, in bare commits",
        [command.median() - empty.median(), commit.median()],
        "ms",
        AtMost(2.0),
    );
    println!("The bare handler takes {:.2}.", (bare_command.median() - bare_empty.median()) / commit.median());

    let (mut consoles, mut bare_viewers, mut sizes) = (Viewers::default(), Viewers::default(), Samples::default());
    for count in [1, 100, 1000] {
        while consoles.count() < count {
            // The first is the dispatcher on duty, whose console has the most to show.
            consoles.join(if consoles.count() == 0 { &admin } else { &supervisor }, &work.console()).await?;
            bare_viewers.join(&bare_client, "/live").await?;
        }
        let (mut own, mut floor) = (Samples::default(), Samples::default());
        for _ in 0..COMMANDS {
            settle(count).await;
            let (answer, seq) = work.next(&mut admin).await?;
            let (reached_at, size) = consoles.reached(seq).await?;
            own.add_ms(reached_at - answer.sent_at);
            sizes.add(size as f64 / 1000.0);

            settle(count).await;
            let answer = baseline::command(&mut bare_client).await?;
            floor.add_ms(bare_viewers.reached(seq_in(&answer.body).context("no seq")?).await?.0 - answer.sent_at);
            if work.is_time_to_move_on() {
                move_clock_on(&mut admin).await?;
            }
        }
        for (percent, goal) in [(50, 1.5), (99, 2.0)] {
            let what = format!("To the last of {count} consoles, p{percent}");
            ratio(&what, [own.percentile(percent), floor.percentile(percent)], "ms", AtMost(goal));
        }
    }
    let spread = format!("p50 {:.2}, largest {:.2}", sizes.median(), sizes.percentile(100));
    report("A routine update to the dispatcher, p99, in KB", sizes.percentile(99), AtMost(2.0), &spread);
    Ok(())
}
