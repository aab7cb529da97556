//! Line files, and what is built from one that is accepted.

use std::{collections::BTreeSet, sync::Arc};

use askama::Template;
use dirigent_rules::{
    Line,
    interlocking::route,
    line::{LineFile, Station},
};
use dirigent_web::{
    Lang, Seat,
    console::Panels,
    pages::{Frame, Mode, locking_table::LockingTablePage},
};

use crate::{fixture::Desk, pack};

pub fn line_file(input: &[u8]) -> bool {
    let read = |bytes: &[u8]| LineFile::parse("line.toml", bytes);
    let file = read(input);
    if let Some(text) = pack::neutral(input) {
        let saved_on_windows = read(&pack::utf16(&text.replace('\n', "\r\n")));
        assert_eq!(saved_on_windows.err().map(|error| error.line), file.as_ref().err().map(|error| error.line));
    }
    match &file {
        Ok(file) => {
            let stored = read(file.source().as_bytes()).unwrap();
            assert!(stored.revisions().eq(file.revisions()));
            assert!(file.revisions().all(|line| file.revision_on(line.valid_from) == line));
            can_be_worked(file.latest());
        }
        Err(error) => {
            let line_count = input.iter().filter(|byte| **byte == b'\n').count() + 1;
            assert!((1..=line_count).contains(&error.line) && !error.cause.is_empty(), "{error}");
        }
    }
    file.is_ok()
}

fn can_be_worked(line: &Arc<Line>) {
    let mut ids = BTreeSet::new();
    for element in line.elements() {
        assert_eq!(line.element(&element.id()), Some(element));
        assert!(ids.insert(element.id()), "{} is there twice", element.id());
    }
    let panels = Panels::of(&Desk::on(line).scene(), Lang::Cs, Seat::OnDuty);
    assert_is_drawable(&panels.relief.render().unwrap());
    if let Some(station) = line.station() {
        assert_has_routes(station);
        let frame = Frame {
            assets: "",
            head: None,
            lang: Lang::En,
            mode: Mode::Live,
            viewer: None,
            address: String::new(),
            lines: Vec::new(),
            line: Some(line.clone()),
        };
        assert!(LockingTablePage::new(frame, station).render().unwrap().contains("<table"));
    }
}

fn assert_is_drawable(svg: &str) {
    // The reliéf is part of a page, and HTML bears with characters that XML forbids.
    let svg = svg.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ");
    let drawing = roxmltree::Document::parse(&svg).unwrap();
    for attribute in drawing.descendants().flat_map(|node| node.attributes()) {
        let number = || attribute.value().parse::<f32>().ok().filter(|number| number.is_finite());
        let is_sound = match attribute.name() {
            "x" | "y" => number().is_some(),
            "width" | "height" => number().is_some_and(|size| size >= 0.0),
            "d" => attribute.value().chars().all(|letter| letter.is_ascii_digit() || "ML -".contains(letter)),
            _ => true,
        };
        assert!(is_sound, "{attribute:?}");
    }
}

fn assert_has_routes(station: Station<'_>) {
    let plans = route::plans(station);
    assert!(!plans.is_empty());
    for plan in plans {
        let mut named = plan.steps.iter().chain([&plan.from, &plan.to, &plan.approach]).chain(plan.crossings());
        assert!(named.all(|id| station.line.element(id).is_some()), "{plan:?}");
        assert!(plan.points.iter().all(|points| plan.steps.contains(&points.element)), "unlocked points: {plan:?}");
    }
}
