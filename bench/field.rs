//! From a change in `field-sim`, over Modbus, to the console of the dispatcher on duty.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    process::Stdio,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use serde_json::json;

use crate::{
    client::seq_in,
    figures::{Goal::AtMost, Samples, report},
    product::{Bed, LINE, Process, dirigent},
    viewers::Viewers,
    work::Work,
};

/// The site file's default.
const POLL_MS: u64 = 250;

/// Each changes less often than would count as chatter.
const CROSSINGS: [u32; 6] = [18850, 24420, 27692, 29652, 38520, 41350];
const CHANGES_OF_EACH: usize = 16;

pub async fn run(bed: &Bed) -> Result<()> {
    let (site, address) = (bed.path("site.toml"), TcpListener::bind("127.0.0.1:0")?.local_addr()?.to_string());
    fs::write(&site, dirigent()?.args(["site", "template", LINE, "--address", &address]).output()?.stdout)?;
    let mut field =
        dirigent()?.arg("field-sim").arg("--site").arg(&site).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut instructions, output) = field.stdin.take().zip(field.stdout.take()).context("no pipes")?;
    let mut said = BufReader::new(output).lines().map_while(Result::ok);
    let measured = async {
        said.find(|line| line.starts_with("Type")).context("field-sim did not start")?;
        let server = Process::serve(&bed.database().await?, &["--site", &site.display().to_string()])?;
        let (mut admin, mut console) = (server.sign_in("admin").await?, Viewers::default());
        let console_path = Work::begin(&mut admin, LINE).await?.console();
        console.join(&admin, &console_path).await?;
        let (mut times, mut random) = (Samples::default(), fastrand::Rng::with_seed(1));
        for (round, crossing) in (0..CHANGES_OF_EACH).flat_map(|round| CROSSINGS.map(|crossing| (round, crossing))) {
            let seq = seq_in(&admin.get(&format!("/api/v1/lines/{LINE}/state")).await?.body).context("no seq")?;
            // At any moment of the polling period.
            tokio::time::sleep(Duration::from_micros(random.u64(..POLL_MS * 1000))).await;
            let fault = json!({ "type": "set_fault", "element": format!("crossing.{crossing}"), "fault": (["emergency", "none"][round % 2]) });
            writeln!(instructions, "{fault}")?;
            said.next().filter(|answer| answer == "ok").context(fault)?;
            let changed_at = Instant::now();
            times.add_ms(console.reached(seq + 1).await?.0.saturating_duration_since(changed_at));
        }
        anyhow::Ok(times)
    };
    let times = measured.await;
    field.kill()?;
    field.wait()?;
    let [median, slowest] = times.map(|times| [50, 100].map(|percent| times.percentile(percent)))?;
    let from = format!("p50 {median:.1} ms, slowest {slowest:.1} ms, period {POLL_MS} ms");
    report("The slowest indication, in polling periods", slowest / POLL_MS as f64, AtMost(1.02), &from);
    Ok(())
}
