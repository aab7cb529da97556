use dirigent_parser_checks::{
    check::timetable::import,
    fixture::lazne,
    pack::{self, packed, saved_as},
    sample::timetable::{Train, as_gtfs, czptt_message},
};
use dirigent_web::{Lang, Words};

/// From Teplá to Poutnov.
pub fn train() -> Train {
    let call = |index: usize, time: &str| (&lazne().places[index], [time.parse().unwrap(); 2]);
    Train { number: 1, calls: vec![call(3, "6:00"), call(4, "6:10")] }
}

pub fn feed() -> String {
    as_gtfs(&[train()])
}

#[track_caller]
pub fn refusal(file: impl AsRef<[u8]>) -> String {
    Words { lang: Lang::En, line: lazne() }.import_error(&import(file.as_ref()).map(drop).unwrap_err())
}

#[test]
fn a_feed_saved_by_a_czech_spreadsheet_reads_the_same() {
    let expected = import(&packed(&feed())).unwrap();
    for separator in [",", ";", "\t"] {
        let save = |text: &str| pack::windows_1250(&text.replace(',', separator).replace('\n', "\r\n")).unwrap();
        assert_eq!(import(&saved_as(&feed(), save)), Ok(expected.clone()));
    }
}

#[test]
fn a_feed_in_utf16_is_told_to_be_so() {
    assert_eq!(refusal(saved_as(&feed(), pack::utf16)), "stops.txt: the file is in UTF-16. Save it as UTF-8.");
}

#[test]
fn a_feeds_rows_are_counted_as_an_editor_shows_them() {
    let spoilt = feed().replace("t1,06:10:00", "\nt1,soon");
    for line_end in ["\n", "\r\n", "\r"] {
        let message = refusal(saved_as(&spoilt, |text| text.replace('\n', line_end).into()));
        assert!(message.starts_with("stop_times.txt, row 4: “soon” is not a time"), "{line_end:?}: {message}");
    }
}

#[test]
fn a_feeds_bad_value_is_refused_rather_than_read_as_another() {
    for (from, to, message) in [
        ("work,1,1", "work,yes,1", "calendar.txt, row 2: a wrong value: monday yes."),
        ("monday", "pondeli", "calendar.txt, row 1: monday is missing."),
        ("rail,2", "rail,2.0", "routes.txt, row 2: a wrong value: route_type 2.0."),
        ("Vlk,Vlkovice", "Vlk,\"Vlkovice", "stops.txt, row 3: a quotation mark is not closed, or the row has no end."),
        ("route_id,service_id,trip_id,trip_short_name\nrail,work,t1,Os 1\n", "", "trips.txt: the file is empty."),
    ] {
        assert_eq!(refusal(packed(&feed().replace(from, to))), message);
    }
}

#[test]
fn a_second_czptt_message_in_one_file_is_not_lost_in_silence() {
    let message = czptt_message(&train());
    assert!(import(format!("{message}\n<!-- end -->\n").as_bytes()).is_ok());
    assert_eq!(refusal(format!("{message}\n{message}")), "row 9: the file is damaged (<CZPTTCISMessage>).");
}

#[test]
fn an_archive_with_nothing_readable_in_it_names_a_member() {
    let message = refusal(pack::stored([("feed.zip", packed(&feed()))]));
    assert!(message.starts_with("feed.zip: this is not CSV"), "{message}");
}
