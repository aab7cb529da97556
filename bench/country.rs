//! Two hundred lines with four hours of work behind them and five viewers each, against one such line.

use std::time::Duration;

use anyhow::Result;

use crate::{
    figures::{Goal::AtMost, Samples, ratio, report},
    product::{Bed, Process, TRAINING},
    viewers::Viewers,
    work::{Work, move_clock_on, work_for_hours},
};

const VIEWERS_A_LINE: usize = 5;
const COMMANDS: usize = 3000;

/// Some 200 commands a second, which is one a second on each line.
const PAUSE: Duration = Duration::from_millis(3);

/// The times to the line's last console, and the server's peak memory.
async fn measure(bed: &Bed, count: usize) -> Result<(Samples, f64)> {
    let (folder, ids) = bed.lines(count)?;
    let server = Process::serve(&bed.database().await?, &[&TRAINING[..], &["--lines", &folder]].concat())?;
    let (mut admin, mut lines, mut consoles) = (server.sign_in("admin").await?, Vec::new(), Vec::new());
    let supervisor = server.supervisor(&mut admin).await?;
    for id in &ids {
        lines.push(Work::begin(&mut admin, id).await?);
    }
    work_for_hours(&mut admin, &mut lines, 4).await?;
    let unwatched_mib = server.mib("RssAnon:")?;
    for work in &lines {
        let mut viewers = Viewers::default();
        for index in 0..VIEWERS_A_LINE {
            viewers.join(if index == 0 { &admin } else { &supervisor }, &work.console()).await?;
        }
        consoles.push(viewers);
    }
    let mut times = Samples::default();
    for _ in 0..COMMANDS / count {
        for (work, viewers) in lines.iter_mut().zip(&consoles) {
            tokio::time::sleep(PAUSE).await;
            let (answer, seq) = work.next(&mut admin).await?;
            times.add_ms(viewers.reached(seq).await?.0 - answer.sent_at);
        }
        if lines.iter().all(Work::is_time_to_move_on) {
            move_clock_on(&mut admin).await?;
        }
    }
    let (code_mib, data_mib) = (server.mib("RssFile:")?, server.mib("RssAnon:")?);
    println!(
        "Lines: {count}. MiB at the end: code {code_mib:.0}, data {data_mib:.0}, and {unwatched_mib:.0} before any viewer."
    );
    Ok((times, server.peak_mib()?))
}

pub async fn run(bed: &Bed) -> Result<()> {
    let ((one, one_mib), (many, many_mib)) = (measure(bed, 1).await?, measure(bed, 200).await?);
    report("200 lines and 1,000 viewers, peak MiB", many_mib, AtMost(100.0), &format!("one line {one_mib:.0}"));
    ratio("Their p99 to one line's", [many.percentile(99), one.percentile(99)], "ms", AtMost(2.0));
    Ok(())
}
