mod advice;
mod binding;
mod days;
mod feeds;
mod sheets;

use std::{
    io::{Cursor, Write},
    sync::Arc,
};

use dirigent_import::{ImportError, Importer, Report};
use dirigent_rules::{Input, timetable::Timetable};
use jiff::civil::date;

use crate::exercise::{Exercise, file};

/// Invented. 1 and 2 meet at Teplá, and 3 runs past midnight on working days.
pub const SAMPLE: &str = include_str!("../../timetable.csv");

fn read_all(files: &[&[u8]]) -> Result<(Timetable, Report), ImportError> {
    let line = file("marianske-lazne").latest().clone();
    let mut importer = Importer::new(&line, date(2026, 1, 1), date(2026, 12, 31));
    files.iter().try_for_each(|bytes| importer.read(Cursor::new(bytes)))?;
    importer.finish()
}

fn read(bytes: impl AsRef<[u8]>) -> Result<(Timetable, Report), ImportError> {
    read_all(&[bytes.as_ref()])
}

/// Each service as `train days: place arrival/departure track`.
fn described(timetable: &Timetable) -> Vec<String> {
    let text = |value: Option<String>| value.unwrap_or_default();
    let services = timetable.services.iter().map(|service| {
        let calls = service.calls.iter().map(|call| {
            let track = text(call.track.as_ref().map(|track| format!(" k{track}")));
            format!(
                "{} {}/{}{track}",
                call.at,
                text(call.arrival.map(Into::into)),
                text(call.departure.map(Into::into))
            )
        });
        format!("{} {}: {}", service.train, service.days, calls.collect::<Vec<_>>().join(", "))
    });
    services.collect()
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// From `train place arrival departure track` rows, separated by semicolons, with `-` for an empty cell.
pub fn rows(text: &str) -> String {
    format!("train,place,arrival,departure,track\n{}", text.replace("; ", "\n").replace(' ', ","))
}

impl Exercise {
    #[track_caller]
    pub fn imports(&mut self, csv: &str) -> &mut Self {
        self.gets(Input::Import("admin".into(), Arc::new(read(csv).unwrap().0)))
    }
}
