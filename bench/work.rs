//! A dispatcher's routine work: three trains going to and fro, each run with its consent, read-back and two reports.

use std::fmt::Write;

use anyhow::{Context, Result};
use futures_util::future::try_join_all;
use serde_json::{Value, json};

use crate::client::{Answer, Client, seq_in};

const SHUTTLES: [(&str, [&str; 2]); 3] = [("901", ["Vlk", "Klad"]), ("902", ["Tep", "Pou"]), ("903", ["KJ", "Tkv"])];
const PLACES: [&str; 10] = ["ML", "Vlk", "Klad", "Tep", "Pou", "Bec", "KJ", "Tkv", "Bre", "KVd"];

/// With the clock moved on by so much after every three commands, a run takes twelve minutes and its stop four.
const STEP_S: u32 = 240;
pub const COMMANDS_AN_HOUR: usize = 3 * 3600 / STEP_S as usize;

const SETTING_UP_AT_ONCE: usize = 20;

pub struct Work {
    pub line: String,
    path: String,
    done: usize,
}

/// As CSV: a train each way in each of sixteen hours, and so many copies of those, each a little later.
pub fn timetable(copies: usize) -> String {
    let mut csv = String::from("train,place,arrival,departure\n");
    for run in 0..32 * copies {
        let (copy, hour, is_back) = (run / 32, 4 + run % 32 / 2, run % 2 == 1);
        for stop in 0..PLACES.len() {
            let place = PLACES[if is_back { PLACES.len() - 1 - stop } else { stop }];
            let minute = hour * 60 + copy * 60 / copies + stop * 9 + usize::from(is_back) * 21;
            _ = writeln!(csv, "{0},{place},{1}:{2:02},{1}:{2:02}", 10_000 + run, minute / 60, minute % 60);
        }
    }
    csv
}

impl Work {
    /// Takes the duty and enters the trains, on a line with a timetable of 32 trains a day.
    pub async fn begin(admin: &mut Client, line: &str) -> Result<Self> {
        let import = format!("/api/v1/lines/{line}/timetables?valid_from=2026-01-01&valid_to=2026-12-31");
        admin.send("POST", &import, timetable(1).as_bytes()).await?.ok()?;
        let work = Self { line: line.to_owned(), path: format!("/api/v1/lines/{line}/commands"), done: 0 };
        work.send(admin, json!({ "type": "take_duty" })).await?;
        for (train, [at, _]) in SHUTTLES {
            work.send(admin, json!({ "type": "add_train", "train": train, "at": at })).await?;
        }
        Ok(work)
    }

    pub fn console(&self) -> String {
        format!("/lines/{}/live?patches=true", self.line)
    }

    async fn send(&self, client: &mut Client, mut command: Value) -> Result<Answer> {
        let answer = client.send("POST", &self.path, &serde_json::to_vec(&command)?).await?;
        if answer.status != 428 {
            return answer.ok().context(command);
        }
        command["confirm"] = answer.json()?["confirm"].take();
        client.post(&self.path, &command).await
    }

    /// The answer to the next command, and its `seq`.
    pub async fn next(&mut self, client: &mut Client) -> Result<(Answer, u64)> {
        let index = self.done % SHUTTLES.len();
        // The trains are out of step with one another, as real ones are.
        let ((train, places), step) = (SHUTTLES[index], (self.done / SHUTTLES.len()).checked_sub(index));
        self.done += 1;
        let to = places[1 - step.unwrap_or(0) / 4 % 2];
        let command = match step.map(|step| step % 4) {
            None => json!({ "type": "add_note", "text": "Služba převzata" }),
            Some(0) => json!({ "type": "grant_consent", "train": train, "to": to }),
            Some(1) => json!({ "type": "confirm_read_back", "train": train }),
            Some(2) => json!({ "type": "report_departure", "train": train }),
            Some(_) => json!({ "type": "report_arrival", "train": train, "at": to }),
        };
        let answer = self.send(client, command).await?;
        let seq = seq_in(&answer.body).context("no seq")?;
        Ok((answer, seq))
    }

    pub fn is_time_to_move_on(&self) -> bool {
        self.done.is_multiple_of(SHUTTLES.len())
    }
}

pub async fn move_clock_on(admin: &mut Client) -> Result<()> {
    admin.post("/api/v1/training/clock", &json!({ "advance_s": STEP_S })).await.map(drop)
}

/// Fills the consoles' graphs.
pub async fn work_for_hours(admin: &mut Client, lines: &mut [Work], hours: usize) -> Result<()> {
    let mut clients: Vec<_> = (0..SETTING_UP_AT_ONCE).map(|_| Client::new(&admin.address, &admin.token)).collect();
    let share = lines.len().div_ceil(SETTING_UP_AT_ONCE);
    for _ in 0..hours * COMMANDS_AN_HOUR {
        try_join_all(lines.chunks_mut(share).zip(&mut clients).map(async |(lines, client)| {
            for work in lines {
                work.next(client).await?;
            }
            anyhow::Ok(())
        }))
        .await?;
        if lines.iter().all(Work::is_time_to_move_on) {
            move_clock_on(admin).await?;
        }
    }
    Ok(())
}
