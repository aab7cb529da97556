use dirigent_rules::{line::LineFile, toml_file::BilingualError};
use dirigent_web::Lang;

use crate::exercise::source;

/// The error for the example of the docs, with one piece of text replaced.
fn spoilt(from: &str, to: &str) -> BilingualError {
    let docs = include_str!("../../../docs/line-files.md");
    let example = docs.split("```").nth(1).unwrap().strip_prefix("toml\n").unwrap();
    assert!(example.contains(from), "{from}");
    refused(example.replacen(from, to, 1).as_bytes())
}

/// Also holds the page's English to be that of the command line.
fn refused(bytes: &[u8]) -> BilingualError {
    let (error, english) =
        (LineFile::parse_upload(bytes).unwrap_err(), LineFile::parse_strictly("", bytes).unwrap_err());
    assert_eq!(Lang::En.line_file_error(&error), format!("line {}: {}", english.line, english.cause));
    error
}

#[test]
fn what_the_validation_finds_is_said_in_either_language() {
    let error = spoilt(r#"low_end = "1""#, r#"low_end = "9""#);
    assert_eq!(Lang::Cs.line_file_error(&error), "řádek 26: dopravna Horní nemá výhybku ani výkolejku 9");
    assert_eq!(Lang::En.line_file_error(&error), "line 26: Horní has no points or derailer 9");
    for (from, to, czech) in [
        (r#"name = "2""#, r#"name = "1""#, "kolej 1 je v seznamu dvakrát"),
        ("3SBI", "3XBI", "3XBI není platné označení PZS (např. 3ZBI)"),
        (
            "time_zone",
            "kilometrage = [{ from_m = 5, posted_m = 0 }]\ntime_zone",
            "první úsek kilometráže musí začínat v poloze 0",
        ),
        ("time_zone", "amendments = 1\ntime_zone", "každou změnu pište pod [[amendments]]"),
        (
            "[[crossings]]",
            "[[amendments]]\nvalid_from = 2020-01-01\n[[crossings]]",
            "změna musí mít valid_from pozdější než 2026-01-01 a nesmí měnit id ani time_zone",
        ),
        (
            "[2_500, 3_700]",
            "[2,500, 3,700]",
            "do control_m patří dvě polohy, ne 4; polohy se udávají v celých metrech, km 12,345 proto pište jako 12_345",
        ),
    ] {
        assert_eq!(spoilt(from, to).cause.cs, czech);
    }
    let station = source("trebivlice").replacen("[3_787, 4_227]", "[3_787, 4_226]", 1);
    assert!(refused(station.as_bytes()).cause.cs.starts_with("na každé straně uveďte záhlaví"));
    assert!(refused(b"name = \"Tepl\xe1\"").cause.cs.starts_with("text není v kódování UTF-8"));
}

#[test]
fn a_value_that_its_own_type_refuses_needs_no_english() {
    for (from, to, czech) in [
        ("6_200", "-1", "places.position_m: poloha se udává v celých metrech od 0 do 1000000"),
        (r#""Hor""#, r#""Hoř""#, "places.id: zkratka místa smí mít 1 až 12 znaků: číslice a písmena bez diakritiky"),
        (
            "ukazka",
            "Ukazka",
            "id: označení trati smí mít 1 až 40 znaků: číslice, spojovníky a malá písmena bez diakritiky",
        ),
    ] {
        assert_eq!(spoilt(from, to).cause.cs, czech);
    }
}

#[test]
fn what_the_library_finds_is_named_in_czech_with_its_line_its_path_and_its_detail() {
    for (from, to, line, czech) in [
        (r#""ukazka""#, "ukazka", 1, "chyba v zápisu TOML"),
        ("regulation", "name", 3, "klíč „name“ je uveden dvakrát"),
        ("regulation", "predpis", 3, "neznámý klíč „predpis“"),
        ("length_m = 200", "delka = 200", 25, "places.tracks: neznámý klíč „delka“"),
        (r#", at = "v Horní""#, "", 18, "places.forms: chybí klíč „at“"),
        ("length_m = 200", "length_m = true", 25, "places.tracks.length_m: nesprávný typ hodnoty"),
        ("length_m = 200", "length_m = -1", 25, "places.tracks.length_m: chybná hodnota"),
        (r#""d3""#, r#""d4""#, 19, "places.kind: neznámá hodnota „d4“"),
        ("[2_500, 3_700]", "[2_500]", 33, "crossings.pzs.control_m: nesprávný počet položek"),
        ("Europe/Prague", "Europe/Praha", 5, "time_zone: chybná hodnota"),
    ] {
        let error = spoilt(from, to);
        assert_eq!(Lang::Cs.line_file_error(&error), format!("řádek {line}: {czech} ({})", error.cause.en));
    }
}
