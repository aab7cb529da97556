//! A second station, known to the code only from its line file.

use dirigent_rules::line::LineFile;
use dirigent_web::{Lang, console::Menu};

use super::trains::work_a_day;
use crate::exercise::Exercise;

const SOURCE: &str = include_str!("borek.toml");

fn borek() -> Exercise {
    let now = "2026-03-02T00:00:00+01:00".parse().unwrap();
    Exercise::on(LineFile::parse("borek", SOURCE.as_bytes()).unwrap().revision_at(now).clone(), now)
}

#[test]
fn its_routes_are_derived_from_its_track_plan() {
    let mut desk = borek();
    desk.does("set_route from=signal.Bo.A to=track.Bo.3; set_route from=signal.Bo.B to=track.Bo.4").wait(15);
    desk.locks("zone.Bo.AK points.Bo.1 points.Bo.2 track.Bo.3 zone.Bo.BK points.Bo.6 points.Bo.5 track.Bo.4");
    desk.shows("Bo.A=proceed Bo.B=stop").wait(30).shows("Bo.B=proceed");
    desk.rolls("a", 6_000).rolls("a", 5_000).rolls("b", 4_000).does("cancel_route from=signal.Bo.A").wait(91).locks("");
    let scene = desk.scene();
    let menu = Menu::of_element(&scene, desk.words(Lang::En), &"signal.Bo.A".parse().unwrap());
    assert!(menu.unwrap().to_string().contains("to track 4"));
}

#[test]
fn it_is_worked_for_a_day() {
    work_a_day(borek(), SOURCE);
}

#[test]
fn a_track_plan_that_does_not_hold_together_is_refused() {
    for (right, wrong) in [
        ("normal = { points = \"3\" }", "normal = { points = \"1\" }"),
        ("normal = { points = \"3\" }", "normal = { points = \"9\" }"),
        ("reverse = { track = \"2\" }", "reverse = { track = \"7\" }"),
        ("[3_000, 4_300]", "[3_100, 4_300]"),
        ("\"B\", kind = \"entry\"", "\"B\", kind = \"distant\""),
    ] {
        assert!(LineFile::parse("borek", SOURCE.replace(right, wrong).as_bytes()).is_err(), "{wrong}");
    }
}
