use dirigent_rules::{Position, line::LineFile};
use dirigent_web::{Lang, Words, text::typed};

use crate::exercise::source;

/// Mariánské Lázně – Karlovy Vary, with other posts.
fn with(stretches: &str) -> Result<LineFile, String> {
    let source =
        source("marianske-lazne").replacen("time_zone =", &format!("kilometrage = [{stretches}]\ntime_zone ="), 1);
    LineFile::parse_strictly("line", source.as_bytes()).map_err(|error| error.cause)
}

#[test]
fn km_that_turn_back_midway_are_shown_and_read_with_their_marks() {
    let file = with(
        r#"{ from_m = 0, posted_m = 0, mark = "a" }, { from_m = 20_000, posted_m = 40_000, falling = true, mark = "b" }"#,
    );
    let (file, at) = (file.unwrap(), |metres: i32| serde_json::from_value::<Position>(metres.into()).unwrap());
    let line = file.latest();
    for (metres, shown) in [(18_850, "18,850 a"), (27_692, "32,308 b"), (45_000, "15,000 b")] {
        assert_eq!(Words { lang: Lang::Cs, line }.km(at(metres)).replace('\u{a0}', " "), shown);
        assert_eq!(typed::position(line, shown), Ok(at(metres)));
    }
    assert_eq!(typed::position(line, "32,308"), Ok(at(27_692)));
    assert_eq!(typed::position(line, "15,0"), Err("typed-km-ambiguous"));
    assert_eq!(typed::position(line, "41"), Err("typed-km-nowhere"));
    assert_eq!(typed::position(line, "30a"), Err("typed-km-nowhere"));
}

#[test]
fn stretches_that_cannot_be_told_apart_or_run_below_zero_are_refused() {
    for (stretches, cause) in [
        ("{ from_m = 0, posted_m = 0 }, { from_m = 20_000, posted_m = 0 }", "a mark of its own"),
        ("{ from_m = 0, posted_m = 10_000, falling = true }", "below 0"),
        ("{ from_m = 5, posted_m = 0 }", "starts at 0"),
        ("{ from_m = 0, posted_m = 0 }, { from_m = 900_000, posted_m = 0 }", "each on the line"),
        (r#"{ from_m = 0, posted_m = 0, mark = "<b>" }"#, "1 to 3 letters"),
    ] {
        assert!(with(stretches).unwrap_err().contains(cause), "{stretches}");
    }
    assert!(with("{ from_m = 0, posted_m = 60_000, falling = true }").is_ok());
}
