use dirigent_rules::{
    line::{LineFile, TrackKind},
    toml_file::FileError,
};
use dirigent_web::{Lang, Seat, console::Panels};
use jiff::civil::date;

use crate::exercise::{Exercise, LINES, START, file, source};

/// The error for a bundled file with one piece of text replaced, and the number of the line that was changed.
fn spoilt(id: &str, from: &str, to: &str) -> (FileError, usize) {
    let source = source(id);
    let line = source[..source.find(from).unwrap()].matches('\n').count() + 1;
    (LineFile::parse("my.toml", source.replacen(from, to, 1).as_bytes()).unwrap_err(), line)
}

#[test]
fn the_bundled_lines_have_all_that_their_regulations_list() {
    let counts = LINES.map(|id| {
        let line = file(id).latest().clone();
        let tracks = line.places.iter().flat_map(|place| &place.tracks);
        let running = tracks.clone().filter(|track| track.kind == TrackKind::Running).count();
        [
            line.places.len(),
            line.halts.len(),
            tracks.count(),
            running,
            line.crossings.len(),
            line.lit_crossings().count(),
            line.key_sets.len(),
        ]
    });
    assert_eq!(counts, [[10, 10, 27, 13, 45, 8, 10], [6, 6, 16, 8, 36, 4, 7], [7, 7, 16, 8, 57, 7, 14]]);
}

#[test]
fn every_element_is_found_by_its_id() {
    for line in LINES.map(file).iter().flat_map(LineFile::revisions) {
        for element in line.elements() {
            assert_eq!(line.element(&element.id()), Some(element));
        }
    }
}

#[test]
fn an_amendment_changes_only_what_it_names_from_its_day() {
    let file = file("nejdek");
    let [old, new] = [date(2006, 10, 31), date(2006, 11, 1)].map(|day| file.revision_on(day));
    assert_eq!([old.lit_crossings().count(), new.lit_crossings().count()], [2, 4]);
    assert_eq!([&old.places[1].derailers[0].key_types, &new.places[1].derailers[0].key_types], [&[13], &[63]]);
    assert_eq!((&old.places[1].tracks, old.crossings.len()), (&new.places[1].tracks, new.crossings.len()));
    assert_eq!(file.revision_at("2006-10-31T23:00:00Z".parse().unwrap()), new);
    assert_eq!(file.revision_on(date(1990, 1, 1)), old);
}

#[test]
fn an_error_names_the_file_the_line_and_the_cause() {
    for (id, from, to, cause) in [
        ("marianske-lazne", "length_m = 355", "lenght_m = 355", "unknown field `lenght_m`"),
        ("marianske-lazne", "position_m = 18_662", "position_m = 18,662", "write km 12,345 as 12_345"),
        ("marianske-lazne", "position_m = 18_662", "position_m = 18.662", "write km 12,345 as 12_345"),
        ("marianske-lazne", "position_m = 18_662", "position_m = 19_000", "between its boundaries"),
        ("marianske-lazne", r#"entry_tracks = { up = "3""#, r#"entry_tracks = { up = "2""#, "running tracks"),
        (
            "marianske-lazne",
            r#"low_end = "1", high_end = "6""#,
            r#"low_end = "1", high_end = "9""#,
            "no points or derailer 9",
        ),
        ("marianske-lazne", "covers_m = 24_420", "covers_m = 20_739", "must name a PZS"),
        ("marianske-lazne", r#"type = "3ZBI""#, r#"type = "3XBI""#, "not a type"),
        ("marianske-lazne", r#"meets_at = ["Klad""#, r#"meets_at = ["Kladno""#, "no place Kladno"),
        ("marianske-lazne", r#"id = "Mra""#, r#"id = "Tep""#, "used twice"),
        ("marianske-lazne", r#"name = "Teplá""#, r#"name = " ""#, "needs its name"),
        ("marianske-lazne", "Europe/Prague", "Europe/Praha", "Europe/Praha"),
        ("nejdek", "Wird Zug {train}", "Wird Zug {zug}", "{zug} is not one of"),
        (
            "nejdek",
            r#"foreign_entry = { from = "Joh", track = "1""#,
            r#"foreign_entry = { from = "Joh", track = "7""#,
            "no track 7",
        ),
    ] {
        let (error, line) = spoilt(id, from, to);
        assert!(error.cause.contains(cause), "{error}");
        assert!(error.to_string().starts_with(&format!("my.toml:{line}: ")), "{error}, not line {line}");
    }
    assert!(
        spoilt("nejdek", "valid_from = 2006-11-01", "valid_from = 2001-01-01").0.cause.contains("after 2003-01-01")
    );
}

#[test]
fn files_saved_on_windows_read_the_same_or_name_the_cause() {
    let (source, expected) = (source("strakonice").replace('\n', "\r\n"), file("strakonice"));
    let utf16 = [0xfeff].into_iter().chain(source.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{feff}{source}").into_bytes(), utf16] {
        assert_eq!(LineFile::parse("x", &bytes).unwrap().latest(), expected.latest());
    }
    let error = LineFile::parse("x", b"id = \"a\"\nname = \"Tepl\xe1\"\n").unwrap_err();
    assert_eq!((error.line, error.cause.contains("UTF-8")), (2, true));
}

#[test]
fn a_file_cut_short_anywhere_is_an_error_or_a_line_but_never_a_panic() {
    let source = source("nejdek");
    let results: Vec<_> =
        (0..source.len()).step_by(211).map(|length| LineFile::parse("x", &source.as_bytes()[..length])).collect();
    assert!(
        results
            .iter()
            .filter_map(|result| result.as_ref().err())
            .all(|error| error.line >= 1 && !error.cause.is_empty())
    );
    assert!(results[0].is_err());
}

#[test]
fn the_example_in_the_docs_is_a_line_that_can_be_worked_and_drawn() {
    let example =
        include_str!("../../../docs/line-files.md").split("```").nth(1).unwrap().strip_prefix("toml").unwrap();
    let mut desk =
        Exercise::on(LineFile::parse("example", example.as_bytes()).unwrap().latest().clone(), START.parse().unwrap());
    desk.does("add_train train=1 at=Dol; operate_crossing element=crossing.3100 action=close").runs("1", "Hor");
    assert_eq!(Panels::of(&desk.scene(), Lang::Cs, Seat::OnDuty).relief.parts.len(), 3);
}
