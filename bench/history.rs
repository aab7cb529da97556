//! A line with five million entries behind it, against one with only the same last day.

use std::time::Instant;

use anyhow::Result;
use serde_json::json;

use crate::{
    figures::{Goal::AtMost, Samples, ratio},
    product::{Bed, Process, execute},
    work::Work,
};

const CLOCK: [&str; 3] = ["--training", "--clock", "2026-03-02T00:00:00+01:00"];
const GRAPH: &str = "/lines/line-0/graph";

/// Puts copies of the one day before it, a day apart, with their snapshots, and chains them all anew.
const AGE: &str = "
    CREATE TEMP TABLE day AS SELECT * FROM journal;
    CREATE TEMP TABLE size AS SELECT count(*) AS entries, (ENTRIES + count(*) - 1) / count(*) AS days FROM day;
    ALTER TABLE journal DISABLE TRIGGER append_only;
    TRUNCATE journal;
    INSERT INTO journal (line, seq, time, type, entry, hash)
    SELECT line, seq, time, type, entry, chain(line, entry) OVER (ORDER BY seq) FROM (
        SELECT line, seq + (days - back) * entries AS seq, time - back * interval '24 h' AS time, type,
            replace(replace(entry::text, '2026-03-01T', (date '2026-03-01' - back::int) || 'T'),
                '2026-03-02T', (date '2026-03-02' - back::int) || 'T')::jsonb
                || jsonb_build_object('seq', seq + (days - back) * entries) AS entry
        FROM size, generate_series(0, days) AS back, day) AS copies;
    ALTER TABLE journal ENABLE ALWAYS TRIGGER append_only;
    UPDATE heads SET (seq, hash) = (SELECT seq, hash FROM journal ORDER BY line DESC, seq DESC LIMIT 1);
    CREATE TEMP TABLE kept AS SELECT * FROM snapshots;
    TRUNCATE snapshots;
    INSERT INTO snapshots (line, format, seq, recorded_at, state)
    SELECT line, format, seq + (days - back) * entries, recorded_at - back * interval '24 h',
        state || jsonb_build_object('seq', seq + (days - back) * entries)
    FROM size, generate_series(0, days) AS back, kept";

/// A simulated day with a closure in it, which ends with a clear line.
async fn one_day(bed: &Bed, arguments: &[&str]) -> Result<String> {
    let url = bed.database().await?;
    let server = Process::serve(&url, arguments)?;
    let (mut admin, training) = (server.sign_in("admin").await?, "/api/v1/lines/line-0/training");
    for command in [
        json!({ "type": "take_duty" }),
        json!({ "type": "start_closure", "element": "section.Tep-Pou", "reason": "Prohlídka" }),
        json!({ "type": "end_closure", "element": "section.Tep-Pou" }),
    ] {
        admin.post("/api/v1/lines/line-0/commands", &command).await?;
    }
    admin.post(training, &json!({ "type": "start_traffic", "automatic_dispatcher": true })).await?;
    admin.post("/api/v1/training/clock", &json!({ "advance_s": 23 * 3600 })).await?;
    admin.post(training, &json!({ "type": "stop_traffic" })).await?;
    admin.post(training, &json!({ "type": "reset" })).await?;
    Ok(url)
}

pub async fn run(bed: &Bed) -> Result<()> {
    let entries = std::env::var("BENCH_ENTRIES").map_or(Ok(5_000_000_u64), |entries| entries.parse())?;
    let (folder, _) = bed.lines(1)?;
    let arguments = [&CLOCK[..], &["--lines", &folder]].concat();
    let young = one_day(bed, &arguments).await?;
    let urls = [bed.copy_of(&young).await?, young];
    execute(&urls[0], &AGE.replace("ENTRIES", &entries.to_string())).await?;
    for url in &urls {
        execute(url, "VACUUM ANALYZE").await?;
        execute(url, "CHECKPOINT").await?;
    }

    let mut samples: [[Samples; 2]; 3] = Default::default();
    let [starts, graphs, commands] = &mut samples;
    for side in [0, 1].repeat(30) {
        let started = Instant::now();
        let _server = Process::serve(&urls[side], &arguments)?;
        starts[side].add_ms(started.elapsed());
    }
    let servers = [Process::serve(&urls[0], &arguments)?, Process::serve(&urls[1], &arguments)?];
    let mut admins = [servers[0].sign_in("admin").await?, servers[1].sign_in("admin").await?];
    for side in [0, 1].repeat(60) {
        graphs[side].add_ms(admins[side].get(GRAPH).await?.took);
    }
    let mut lines = [Work::begin(&mut admins[0], "line-0").await?, Work::begin(&mut admins[1], "line-0").await?];
    for side in [0, 1].repeat(2000) {
        commands[side].add_ms(lines[side].next(&mut admins[side]).await?.0.took);
    }
    for (what, times) in ["Start-up", "Today's graph", "A command"].into_iter().zip(samples) {
        ratio(
            &format!("{what}, with {entries} entries to one day's"),
            times.map(|times| times.median()),
            "ms",
            AtMost(1.2),
        );
    }
    Ok(())
}
