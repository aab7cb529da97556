//! Importing ten times as much: of the line's own trains, and of a national file's other trains.

use std::io::{Cursor, Write};

use anyhow::{Result, ensure};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{
    figures::{Goal::AtMost, Samples, ratio, report},
    product::{Bed, LINE, Process, TRAINING},
    work,
};

const OWN_CODES: [u32; 4] = [74405, 74445, 74465, 74485];
const OWN_TRAINS: usize = 30;
const OTHER_TRAINS: usize = 3000;
const ROUNDS: usize = 7;

/// The train's stops, each as a place's code and a minute of the day.
fn stops(train: usize) -> impl Iterator<Item = (u32, usize)> {
    let codes: Vec<_> = if train < OWN_TRAINS {
        OWN_CODES.into()
    } else {
        (0..20).map(|stop| 30_000 + (train as u32 * 7 + stop) % 3000).collect()
    };
    codes.into_iter().zip((240 + train % 30 * 30..).step_by(6))
}

fn zipped(files: impl Iterator<Item = (String, String)>) -> Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(name, SimpleFileOptions::default())?;
        zip.write_all(text.as_bytes())?;
    }
    Ok(zip.finish()?.into_inner())
}

fn czptt(others: usize) -> Result<Vec<u8>> {
    zipped((0..OWN_TRAINS + others).map(|train| {
        let locations = stops(train).map(|(code, minute)| format!(
            "<CZPTTLocation><Location><CountryCodeISO>CZ</CountryCodeISO><LocationPrimaryCode>{code}</LocationPrimaryCode>\
             <PrimaryLocationName>Místo {code}</PrimaryLocationName></Location><TimingAtLocation><Timing TimingQualifierCode=\"ALD\">\
             <Time>{:02}:{:02}:00.0000000+01:00</Time><Offset>0</Offset></Timing></TimingAtLocation>\
             <OperationalTrainNumber>{}</OperationalTrainNumber></CZPTTLocation>", minute / 60, minute % 60, train + 1));
        let message = format!(
            "<CZPTTCISMessage><Identifiers><PlannedTransportIdentifiers><ObjectType>PA</ObjectType><Company>0054</Company>\
             <Core>{train}</Core><Variant>00</Variant><TimetableYear>2026</TimetableYear></PlannedTransportIdentifiers></Identifiers>\
             <CZPTTCreation>2026-01-01T00:00:00</CZPTTCreation><CZPTTInformation>{}<PlannedCalendar><BitmapDays>{}</BitmapDays>\
             <ValidityPeriod><StartDateTime>2026-01-01T00:00:00</StartDateTime></ValidityPeriod></PlannedCalendar>\
             </CZPTTInformation></CZPTTCISMessage>", locations.collect::<String>(), "1".repeat(365));
        (format!("{train}.xml"), message)
    }))
}

fn gtfs(others: usize) -> Result<Vec<u8>> {
    let trains = || 0..OWN_TRAINS + others;
    let names = ["Mariánské Lázně", "Ovesné Kladruby", "Teplá", "Poutnov"].map(str::to_owned);
    let places = OWN_CODES.into_iter().zip(names).chain((30_000..33_000).map(|code| (code, format!("Místo {code}"))));
    let times = trains().flat_map(|train| {
        stops(train).zip(1..).map(move |((code, minute), turn)| {
            format!("{train},{0:02}:{1:02}:00,{0:02}:{1:02}:00,{code},{turn}\n", minute / 60, minute % 60)
        })
    });
    let files = [
        ("stops", "stop_id,stop_name", places.map(|(code, name)| format!("{code},{name}\n")).collect()),
        ("routes", "route_id,route_short_name,route_type", "r,Os,2\n".to_owned()),
        (
            "calendar",
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
            "s,1,1,1,1,1,1,1,20260101,20261231\n".to_owned(),
        ),
        (
            "trips",
            "route_id,service_id,trip_id,trip_short_name",
            trains().map(|train| format!("r,s,{train},{}\n", train + 1)).collect(),
        ),
        ("stop_times", "trip_id,arrival_time,departure_time,stop_id,stop_sequence", times.collect()),
    ];
    zipped(files.into_iter().map(|(name, heading, rows)| (format!("{name}.txt"), format!("{heading}\n{rows}"))))
}

/// For each file and its number of own trains: the median time, and how far the memory of a new server rose.
async fn import(bed: &Bed, files: [(Vec<u8>, usize); 2]) -> Result<[[f64; 2]; 2]> {
    let mut sides = Vec::new();
    for _ in &files {
        // Free memory that the allocator still held would hide the growth.
        let server =
            Process::start(Process::serving(&bed.database().await?)?.args(TRAINING).env("MIMALLOC_PURGE_DELAY", "0"))?;
        let admin = server.sign_in("admin").await?;
        let (_, before) = (server.peak_mib()?, server.peak_mib()?);
        sides.push((server, admin, before, Samples::default()));
    }
    let path = format!("/api/v1/lines/{LINE}/timetables?valid_from=2026-01-01&valid_to=2026-12-31");
    // In turns, so that a slow spell of the machine falls on both.
    for _ in 0..ROUNDS {
        for ((file, trains), (_, admin, _, times)) in files.iter().zip(&mut sides) {
            let answer = admin.send("POST", &path, file).await?.ok()?;
            ensure!(answer.json()?["train_count"] == *trains, "{:.400}", String::from_utf8_lossy(&answer.body));
            times.add_ms(answer.took);
        }
    }
    let mut figures = [[0.0; 2]; 2];
    for (figures, (server, _, before, times)) in figures.iter_mut().zip(&mut sides) {
        *figures = [times.median(), server.peak_mib()? - *before];
    }
    Ok(figures)
}

pub async fn run(bed: &Bed) -> Result<()> {
    for fewer in [1, 3] {
        let files = [10 * fewer, fewer].map(|copies| (work::timetable(copies).into_bytes(), 32 * copies));
        let (what, [large, small]) =
            (format!("CSV, {} own trains a day to {}", files[0].1, files[1].1), import(bed, files).await?);
        ratio(&what, [large[0], small[0]], "ms", AtMost(12.0));
    }
    for (format, make) in [("CZPTT", czptt as fn(usize) -> Result<Vec<u8>>), ("GTFS", gtfs)] {
        let [large, small] =
            import(bed, [(make(10 * OTHER_TRAINS)?, OWN_TRAINS), (make(OTHER_TRAINS)?, OWN_TRAINS)]).await?;
        ratio(&format!("{format}, 30,000 other trains to 3,000"), [large[0], small[0]], "ms", AtMost(12.0));
        let from = format!("rose by {:.1} and {:.1} MiB", large[1], small[1]);
        report(&format!("{format}, MiB more for those 27,000"), large[1] - small[1], AtMost(1.0), &from);
    }
    Ok(())
}
