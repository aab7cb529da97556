//! The timetable importers.

use std::io::Cursor;

use dirigent_import::{ImportError, Importer, Report};
use dirigent_rules::timetable::Timetable;
use dirigent_web::{Lang, Words};
use jiff::civil::date;

use super::assert_survives_json;
use crate::{fixture::lazne, pack};

pub type Imported = Result<(Timetable, Report), ImportError>;

/// For three weeks with Easter and a change of the clocks.
pub fn import(bytes: &[u8]) -> Imported {
    let mut importer = Importer::new(lazne(), date(2026, 3, 23), date(2026, 4, 12));
    importer.read(Cursor::new(bytes))?;
    importer.finish()
}

fn checked(bytes: &[u8]) -> Imported {
    let (imported, line) = (import(bytes), lazne());
    match &imported {
        Ok((timetable, report)) => {
            assert_eq!(timetable.check(line), Ok(()));
            assert!((1..=timetable.services.len()).contains(&report.train_count));
            assert_survives_json(timetable);
            for run in timetable.services.iter().map(|service| service.run_on(line, date(2026, 3, 29)).unwrap()) {
                assert!(run.points(line).is_sorted_by_key(|(time, _)| *time), "{run:?}");
            }
            let as_sent = serde_json::json!({ "services": timetable.services }).to_string();
            assert_eq!(&import(as_sent.as_bytes()).unwrap().0, timetable);
        }
        Err(error) => {
            for message in Lang::ALL.map(|lang| Words { lang, line }.import_error(error)) {
                assert!(message.ends_with('.') && message.chars().count() < 600, "{message}");
                assert!(!message.contains(char::is_control), "{message:?}");
            }
        }
    }
    imported
}

/// The same timetable and report, or the same cause in the same row.
#[track_caller]
fn assert_reads_alike(variant: &[u8], expected: &Imported) {
    let gist = |imported: &Imported| imported.clone().map_err(|error| (error.cause, error.row));
    assert_eq!(gist(&import(variant)), gist(expected));
}

/// Any file, as it is uploaded.
pub fn file(input: &[u8]) -> bool {
    checked(input).is_ok()
}

/// A file that is not packed.
pub fn text(input: &[u8]) -> bool {
    let imported = checked(input);
    if let Some(text) = pack::neutral(input).filter(|_| !dirigent_import::is_packed(input)) {
        let variants = [format!("\u{feff}{}", text.replace('\n', "\r\n")).into(), pack::utf16(text)];
        for variant in variants.into_iter().chain(pack::windows_1250(text)) {
            assert_reads_alike(&variant, &imported);
        }
    }
    imported.is_ok()
}

/// A [bundle](pack::bundle) of an archive's members.
pub fn members(input: &[u8]) -> bool {
    file(&pack::packed(&String::from_utf8_lossy(input)))
}

pub fn czptt(input: &[u8]) -> bool {
    let bundle = String::from_utf8_lossy(input);
    let imported = checked(&pack::packed(&bundle));
    if imported.is_ok()
        && pack::unbundled(&bundle).all(|(name, _)| name.starts_with("PA") && !name.contains(['/', '\\']))
    {
        let as_monthly_changes = pack::saved_as(&bundle, |text| pack::gzipped(text.as_bytes()));
        assert_reads_alike(&as_monthly_changes, &imported);
    }
    imported.is_ok()
}

pub fn gtfs(input: &[u8]) -> bool {
    let bundle = String::from_utf8_lossy(input);
    let imported = checked(&pack::packed(&bundle));
    if pack::neutral(input).is_some() {
        let saved_as = |save: fn(&str) -> Vec<u8>| pack::saved_as(&bundle, save);
        assert_reads_alike(&saved_as(|text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into()), &imported);
        assert_reads_alike(&saved_as(|text| pack::windows_1250(text).unwrap_or(text.into())), &imported);
    }
    imported.is_ok()
}
