use dirigent_parser_checks::{
    check,
    fixture::{STATION_SOURCES, example_source},
};
use dirigent_rules::{line::LineFile, toml_file::FileError};

const HINT: &str = "write km 12,345 as 12_345";

/// The error for a file with one piece of text replaced, and the number of the line that was changed.
fn spoilt(source: &str, from: &str, to: &str) -> (FileError, usize) {
    let line = source[..source.find(from).unwrap()].matches('\n').count() + 1;
    (LineFile::parse("x", source.replacen(from, to, 1).replace('\n', "\r\n").as_bytes()).unwrap_err(), line)
}

#[test]
fn a_position_written_as_km_is_told_with_its_line_wherever_it_stands() {
    let (example, station) = (example_source(), STATION_SOURCES[0]);
    for (source, metres) in [(example, "6_200"), (example, "6_450"), (example, "2_500"), (station, "4_227")] {
        for form in ["K,M", "K.M", "\"K,M\"", "'K,M'", "\"km K,M\"", "K M"] {
            let (km, rest) = metres.split_once('_').unwrap();
            let (error, line) = spoilt(source, metres, &form.replace('K', km).replace('M', rest));
            assert!(error.cause.ends_with(HINT) && error.line == line, "{form}: {error}, not line {line}");
        }
    }
    let (error, line) = spoilt(station, "[3_787, 4_227]", "[3,787, 4,227]");
    assert!(error.cause.ends_with(HINT) && error.line == line, "{error}");
}

#[test]
fn a_zone_in_km_that_happens_to_fit_is_refused_in_a_new_file_and_still_loads_from_the_journal() {
    let source = example_source().replace("3_100", "200").replace("[2_500, 3_700]", "[0,250, 0,900]");
    let error = LineFile::parse_strictly("x", source.as_bytes()).unwrap_err();
    assert!(error.cause.starts_with("control_m takes two positions, not 4") && error.cause.ends_with(HINT), "{error}");
    assert!(LineFile::parse("x", source.as_bytes()).is_ok());
    assert!(LineFile::parse_strictly("x", example_source().as_bytes()).is_ok());
}

#[test]
fn a_position_in_metres_gets_no_advice_about_km() {
    for zone in ["[3_500,3_700]", "[3500,3700]", "[500, 700]"] {
        let (error, _) = spoilt(example_source(), "[2_500, 3_700]", zone);
        assert_eq!(error.cause, "the control zone must enclose the crossing");
    }
}

#[test]
fn a_zone_too_short_to_show_is_still_drawn_validly() {
    let source = STATION_SOURCES[0].replace("[3_787, 4_227]", "[3_787, 3_788]").replace("[4_227, ", "[3_788, ");
    assert!(check::line_file::line_file(source.as_bytes()));
}

#[test]
fn deep_nesting_is_an_error() {
    for deep in [format!("a = {}", "[".repeat(100_000)), format!("{}a = 1", "a.".repeat(100_000))] {
        let error = LineFile::parse("x", deep.as_bytes()).unwrap_err();
        assert!(error.line == 1 && error.cause.contains("recurs"), "{error}");
    }
}
