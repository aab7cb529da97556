use dirigent_import::{Cause, SkipReason};
use dirigent_web::Lang;
use rust_xlsxwriter::{Format, Workbook};

use super::{SAMPLE, described, read, rows, zipped};
use crate::exercise::lazne;

const DAILY: &str = "1,2,3,4,5,6,7";

#[test]
fn a_sheet_gives_its_trains_meets_and_unknown_places() {
    let (timetable, report) = read(SAMPLE).unwrap();
    assert_eq!(described(&timetable)[2], "3 X: KJ /23:50 k2, Tkv 23:56/23:56, KVd 24:12/24:13");
    assert_eq!(
        (report.train_count, &report.unknown_places, report.conflicts.len()),
        (3, &vec!["Karlovy Vary".into()], 0)
    );
    assert_eq!(report.meets.iter().map(|meet| meet.at.as_str()).collect::<Vec<_>>(), ["Tep"]);
    assert_eq!((report.skipped[0].row, report.skipped[0].reason), (Some(15), SkipReason::UnknownPlace));
}

#[test]
fn every_encoding_separator_and_header_language_gives_the_same_timetable() {
    let (expected, (_, body)) = (read(SAMPLE).unwrap().0, SAMPLE.split_once('\n').unwrap());
    for header in
        ["train,category,place,arrival,departure,track,days", "VLAK,Druh, Dopravna ,Příjezd,ODJEZD (hh:mm),kolej,Jede"]
    {
        for (separator, line_end) in [(",", "\n"), (";", "\r\n"), ("\t", "\r")] {
            let text = format!("Jízdní řád; trať 149\n\n{header}\n,,,,,,\n{body}\nZpracoval:,,úřad,dne,1.12.2025\n")
                .replace(',', separator)
                .replace('\n', line_end);
            let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
                format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
            };
            let encoded: [Vec<u8>; 6] = [
                text.clone().into(),
                format!("\u{feff}{text}").into(),
                encoding_rs::WINDOWS_1250.encode(&text).0.into(),
                utf16("\u{feff}", u16::to_le_bytes),
                utf16("\u{feff}", u16::to_be_bytes),
                utf16("", u16::to_le_bytes),
            ];
            for bytes in encoded {
                assert_eq!(read(bytes).unwrap().0, expected, "{header} {separator:?}");
            }
        }
    }
}

#[test]
fn a_workbook_reads_as_its_csv_does_with_merged_cells_and_a_stray_far_cell() {
    let (mut workbook, clock) = (Workbook::new(), Format::new().set_num_format("h:mm"));
    workbook.add_worksheet().write(0, 0, "Poznámky").unwrap();
    let sheet = workbook.add_worksheet().write(1_048_575, 16_383, "x").unwrap();
    for (line, row) in SAMPLE.lines().zip(2..) {
        for (text, column) in line.split(',').zip(1..).filter(|(_, column)| *column > 1 || ![4, 5].contains(&row)) {
            match (text.parse::<dirigent_rules::timetable::WallTime>(), text.parse::<f64>()) {
                (Ok(time), _) => sheet.write_with_format(row, column, time.seconds() as f64 / 86_400.0, &clock),
                (_, Ok(number)) => sheet.write(row, column, number),
                _ => sheet.write(row, column, text),
            }
            .unwrap();
        }
    }
    assert_eq!(read(workbook.save_to_buffer().unwrap()).unwrap().0, read(SAMPLE).unwrap().0);
}

#[test]
fn times_are_read_as_people_and_spreadsheets_write_them() {
    for (departure, arrival, expected) in [
        ("6:04", "06:14:30", "/6:04, Klad 6:14:30/"),
        ("6.04", "6,1", "/6:04, Klad 6:10/"),
        ("604", "0614", "/6:04, Klad 6:14/"),
        ("23:58", "24:21", "/23:58, Klad 24:21/"),
        ("23:58", "1.1.1900 0:21", "/23:58, Klad 24:21/"),
        ("11:58 AM", "12:21:00 PM", "/11:58, Klad 12:21/"),
        ("0,25", "0,256944444", "/6:00, Klad 6:10/"),
    ] {
        let (timetable, _) =
            read(format!("vlak;dopravna;příjezd;odjezd\nOs 1;Vlk;;{departure}\n;744458;{arrival};")).unwrap();
        assert_eq!(described(&timetable), [format!("1 {DAILY}: Vlk {expected}")]);
    }
}

#[test]
fn a_name_is_matched_only_where_it_is_certain() {
    for (name, expected) in [
        ("TEPLICKA U KARLOVYCH VARU", Some("Tkv")),
        ("K.Vary - Březová", Some("Bre")),
        ("Krásný Jez zast. z", Some("Krásný Jez zastávka")),
        ("Krásný\u{a0}Jez", Some("KJ")),
        ("74535", Some("Tkv")),
        ("Karlovy Vary", None),
        ("K. Vary", None),
        ("Teplička", None),
        ("Pout", None),
        ("V.", None),
    ] {
        let (timetable, report) = read(format!("train,place,departure\n1,ML,6:00\n1,Vlk,6:10\n1,{name},7:00")).unwrap();
        let line = lazne().draft.line;
        let halt = |id| line.halts.iter().find(|halt| halt.id == id).map(|halt| halt.name.clone());
        let found = timetable.services[0].calls.get(2).map(|call| halt(call.at.clone()).unwrap_or(call.at.to_string()));
        assert_eq!(
            (found.as_deref(), report.unknown_places.len()),
            (expected, usize::from(expected.is_none())),
            "{name}"
        );
    }
}

#[test]
fn one_number_is_cut_into_runs_where_it_turns_back_or_starts_again() {
    let csv = rows(
        "1 Vlk - 6:00; 1 Klad 6:10 6:20; 1 Vlk 6:30 -; 1 Tep - 15:00; 1 Pou 15:10 -; 1 Pou - 15:12; 1 Bec 15:30 -",
    );
    let expected = ["Vlk /6:00, Klad 6:10/", "Klad /6:20, Vlk 6:30/", "Tep /15:00, Pou 15:10/15:12, Bec 15:30/"];
    assert_eq!(described(&read(csv).unwrap().0), expected.map(|calls| format!("1 {DAILY}: {calls}")));
}

#[test]
fn conflicts_are_found_in_sections_places_and_tracks_and_only_on_shared_days() {
    let found = |csv: &str| {
        let conflicts = read(csv).unwrap().1.conflicts.into_iter();
        conflicts.map(|each| format!("{} {}", each.element, each.trains.len())).collect::<Vec<_>>()
    };
    assert_eq!(found(&rows("1 Tep - 23:55; 1 Pou 0:05 -; 2 Tep - 0:04; 2 Pou 0:14 -")), ["section.Tep-Pou 2"]);
    assert!(found(&rows("1 Tep - 6:00; 1 Pou 6:10 -; 2 Pou - 6:11; 2 Tep 6:20 -")).is_empty());
    let meet = |at, tracks: [&str; 2]| {
        rows(&format!(
            "1 KJ - 6:00; 1 {at} 6:20 6:22 {}; 1 KVd 6:40 -; 2 KVd - 6:00; 2 {at} 6:21 6:21 {}; 2 KJ 6:40 -",
            tracks[0], tracks[1]
        ))
    };
    assert_eq!(found(&meet("Tkv", ["-", "-"])), ["place.Tkv 2"]);
    assert_eq!(found(&meet("Bre", ["1", "1"])), ["track.Bre.1 2"]);
    assert!(found(&meet("Bre", ["1", "-"])).is_empty());
    let on =
        |days: &str| format!("train,place,departure,days\n1,Tep,6:00,X\n1,Pou,6:10\n2,Pou,6:05,{days}\n2,Tep,6:15");
    assert_eq!([on("6+"), on("5")].map(|csv| found(&csv).len()), [0, 1]);
}

#[test]
fn a_bad_file_names_its_row_and_cause_in_both_languages() {
    let bomb = zipped(&[("stop_times.txt", &vec![0; 40 << 20])]);
    let spaced = SAMPLE.replace("\n2,Os,Poutnov,8:23", "\n\n\n2,Os,Poutnov,8:61");
    for (bytes, cause, row) in [
        (spaced.into_bytes(), Cause::BadTime, Some(10)),
        (SAMPLE.replace("8:29", "8:19").into(), Cause::BackInTime, Some(5)),
        (SAMPLE.replace("8:32", "21:32").into(), Cause::TimeJump, Some(5)),
        (SAMPLE.replace("arrival", "arival").into(), Cause::Missing, Some(1)),
        (rows("1 Klad 6:10 6:11; 1 Tep 6:20 -; 1 Vlk - 6:00").into(), Cause::LoneRow, Some(4)),
        (SAMPLE.replace(",X", ",někdy").into(), Cause::BadDays, Some(12)),
        (SAMPLE.replace("2,Os,Teplá", "<b>,Os,Teplá").into(), Cause::BadTrain, Some(9)),
        (SAMPLE.replace("2,Os,Teplá", "2,Os,\"Teplá").into(), Cause::UnclosedQuote, Some(9)),
        (SAMPLE.replace("place", "where").into(), Cause::Missing, Some(1)),
        ([&SAMPLE.as_bytes()[..120], b"\xff"].concat(), Cause::Damaged, Some(3)),
        (rows("1 Praha - 6:00; 1 Brno 9:00 -").into(), Cause::NoTrains, None),
        (b"a,b\n1,2".into(), Cause::NoHeader, None),
        (b" \n".into(), Cause::Empty, None),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".into(), Cause::UnknownFormat, None),
        ("<a>".repeat(100_000).into(), Cause::UnknownFormat, None),
        (b"PK\x03\x04 cut".into(), Cause::Damaged, None),
        (vec![b'x'; 9 << 20], Cause::TooLarge, None),
        (bomb, Cause::TooLargeUnpacked, None),
    ] {
        let error = read(bytes).unwrap_err();
        assert_eq!((error.cause, error.row), (cause, row), "{error:?}");
    }
    let desk = lazne();
    for (lang, cause) in Lang::ALL.into_iter().flat_map(|lang| Cause::ALL.iter().map(move |cause| (lang, cause))) {
        assert!(desk.words(lang).import_error(&cause.of("x")).ends_with('.'));
    }
}

#[test]
fn no_damage_to_a_file_makes_a_reader_panic() {
    let (mut random, mut refused) = (fastrand::Rng::with_seed(5), 0);
    for whole in [SAMPLE.to_owned(), super::feeds::through_path("2026-01-01T00:00:00", "0")] {
        for _ in 0..150 {
            let mut bytes = whole.clone().into_bytes();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..bytes.len());
                bytes[at] = *random.choice(b"0129:,.-\"<>/\n \xc5").unwrap();
            }
            refused += usize::from(read(&bytes).is_err());
        }
    }
    assert!((1..300).contains(&refused));
}
