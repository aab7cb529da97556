//! Small files that would take gigabytes or hours.

use std::{io::Cursor, ops::Range};

use dirigent_import::{Cause, Importer};
use dirigent_parser_checks::{
    check::timetable::import,
    fixture::{example_source, lazne},
    pack::{self, packed},
    sample::timetable::{czptt_cancellation, czptt_message, workbook},
};
use dirigent_rules::line::LineFile;
use jiff::civil::date;
use zip::CompressionMethod;

use crate::timetables::{feed, refusal, train};

const TOO_MANY_ROWS: &str = "the file has too many rows, or more than 5000 runs on this line.";

/// Each runs the whole line in an hour, and starts `gap_s` after the one before.
fn following_trains(count: u32, gap_s: u32) -> String {
    let clock = |seconds: u32| format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    let rows =
        (1..=count).map(|train| format!("{train},ML,{}\n,KVd,{}\n", clock(train * gap_s), clock(train * gap_s + 3600)));
    format!("train,place,departure\n{}", rows.collect::<String>())
}

#[test]
fn thousands_of_trains_at_once_are_refused() {
    assert_eq!(refusal(following_trains(2000, 1)), "More than 100 trains would be on the line at once.");
}

#[test]
fn the_search_for_conflicts_stops_before_a_day_with_too_many_trains_together() {
    let (timetable, report) = import(following_trains(1300, 40).as_bytes()).unwrap();
    assert_eq!((timetable.services.len(), report.checked_to), (1300, date(2026, 3, 22)));
}

#[test]
fn intervals_cannot_multiply_a_feeds_rows_without_end() {
    let calls: String = (2..200).map(|index| format!("t1,,,Pou,{index}\n")).collect();
    let frequencies = "trip_id,start_time,end_time,headway_secs\nt1,6:00:00,7:20:00,1\n";
    let bundle = feed() + &calls + &pack::bundle([("frequencies.txt", frequencies)]);
    assert_eq!(refusal(packed(&bundle)), format!("frequencies.txt, row 2: {TOO_MANY_ROWS}"));
}

#[test]
fn a_feeds_ids_are_not_kept_at_any_length() {
    let message = refusal(packed(&feed().replace("Vlk,", &format!("{},", "x".repeat(300)))));
    assert!(message.starts_with("stops.txt, row 3: a wrong value: stop_id xxx"), "{message}");
}

#[test]
fn a_czptt_path_has_a_greatest_length() {
    let message =
        czptt_message(&train()).replace("</CZPTTCIS", &format!("{}</CZPTTCIS", "<CZPTTLocation/>".repeat(2000)));
    assert_eq!(refusal(message), "A wrong value: 2002 × CZPTTLocation.");
}

#[test]
fn cancellations_cannot_multiply_a_paths_rows_without_end() {
    let elsewhere = |codes: Range<u32>| -> String {
        let timing = "<Timing TimingQualifierCode=\"ALD\"><Time>06:00:00</Time></Timing>";
        let number = "<OperationalTrainNumber>1</OperationalTrainNumber>";
        let location = |code| {
            format!("<CZPTTLocation><LocationPrimaryCode>{code}</LocationPrimaryCode>{timing}{number}</CZPTTLocation>")
        };
        codes.map(location).collect()
    };
    let path = czptt_message(&train())
        .replace("1111101", &"1".repeat(1024))
        .replace("</CZPTTLocation>\n<CZ", &format!("</CZPTTLocation>{}<CZ", elsewhere(100..1100)))
        .replace("</PlannedCalendar>", &format!("</PlannedCalendar>{}", elsewhere(0..11)));
    let mut importer = Importer::new(lazne(), date(2026, 1, 1), date(2029, 12, 31));
    importer.read(Cursor::new(path)).unwrap();
    // Ten legs before the line are cancelled in every combination.
    for leg in 0..10 {
        let bitmap: String = (0..1024).map(|day| (day >> leg & 1).to_string()).collect();
        let ends = [leg, leg + 1].map(|code| code.to_string());
        importer.read(Cursor::new(czptt_cancellation(1, &bitmap, Some([&ends[0], &ends[1]])))).unwrap();
    }
    assert_eq!(importer.finish().map(drop).unwrap_err().cause, Cause::TooManyTrains);
}

#[test]
fn sheets_cannot_share_one_large_part() {
    assert_eq!(refusal(packed(&workbook(2000, &"<row/>".repeat(50_000)))), "The file unpacks to more than 32 MiB.");
}

#[test]
fn the_empty_cells_before_a_far_one_count_toward_a_workbooks_size() {
    let rows: String = (1..30_000).map(|row| format!("<c r=\"BL{row}\"><v>1</v></c>")).collect();
    assert_eq!(refusal(packed(&workbook(4, &rows))), "The file unpacks to more than 32 MiB.");
}

#[test]
fn a_member_that_lies_about_its_size_is_not_unpacked() {
    let size: u32 = 1 << 20;
    for name in ["xl/workbook.xml", "a.csv"] {
        let mut zip = pack::zipped([(name, vec![b' '; size as usize])], CompressionMethod::Deflated);
        while let Some(at) = zip.windows(4).position(|bytes| bytes == size.to_le_bytes()) {
            zip[at..at + 4].copy_from_slice(&9_u32.to_le_bytes());
        }
        assert!(refusal(&zip).contains("is damaged"), "{}", refusal(&zip));
    }
}

#[test]
fn gzip_is_unpacked_only_to_the_limit() {
    let bomb = pack::gzipped(&vec![b' '; 1 << 20]).repeat(256);
    assert_eq!(refusal(bomb), "The file unpacks to more than 8 MiB.");
}

#[test]
fn amendments_cannot_multiply_a_line_without_end() {
    let amended = |count| {
        let amendments = (0..count).map(|year| format!("[[amendments]]\nvalid_from = {}-01-01\n", 2027 + year));
        let source = format!("{}#{}\n{}", example_source(), "x".repeat(200_000), amendments.collect::<String>());
        LineFile::parse("x", source.as_bytes())
    };
    assert_eq!(amended(100).unwrap().revisions().count(), 101);
    assert!(amended(5000).unwrap_err().cause.contains("too many amendments"));
}

#[test]
fn an_amendment_with_an_endless_list_is_refused() {
    let halts: String = (0..9000).map(|index| format!("{{id=\"{index}\"}},")).collect();
    let source = format!("halts = []\n{}[[amendments]]\nhalts = [{halts}]\n", example_source());
    assert!(LineFile::parse("x", source.as_bytes()).unwrap_err().cause.contains("too many amendments"));
}
