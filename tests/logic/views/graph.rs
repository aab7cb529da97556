use dirigent_web::{
    Lang,
    graph::{Day, print::PrintedGraph, sheet::Sheet},
};
use jiff::civil::date;

use crate::exercise::{Exercise, lazne, nejdek};

/// Each stroke that goes anywhere, as text.
fn strokes(desk: &Exercise) -> Vec<String> {
    let (sheet, words) =
        (Sheet::read(&desk.draft.line, desk.draft.entries.iter(), desk.draft.now), desk.words(Lang::Cs));
    let moving = sheet.strokes.iter().filter(|stroke| stroke.from.position != stroke.to.position);
    let point =
        |point: dirigent_web::graph::sheet::Point| format!("{} {}", words.clock(point.time), point.position.metres());
    moving
        .map(|stroke| format!("{} {:?} {} > {}", stroke.train, stroke.kind, point(stroke.from), point(stroke.to)))
        .collect()
}

fn svg(desk: &Exercise, day: jiff::civil::Date) -> String {
    let day = Day::of(&desk.draft.line, day).unwrap();
    PrintedGraph::new(&desk.scene(), desk.words(Lang::Cs), [day.from, day.until], &desk.draft.entries).to_string()
}

#[test]
fn a_run_is_drawn_between_its_reports_and_as_presumed_without_a_departure() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk; grant_consent train=1 to=Klad")
        .wait(120)
        .does("report_departure train=1")
        .wait(420);
    desk.does("report_arrival train=1 at=Klad")
        .wait(60)
        .does("grant_consent train=1 to=Tep")
        .wait(600)
        .does("report_arrival train=1 at=Tep");
    assert_eq!(strokes(&desk), ["1 Run 8:02 6857 > 8:09 11709", "1 Presumed 8:10 11709 > 8:20 18662"]);
}

#[test]
fn a_corrected_time_is_drawn_and_a_revoked_arrival_is_not() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk")
        .runs("1", "Klad")
        .does("revoke_arrival train=1")
        .wait(540)
        .does("report_arrival train=1 at=Klad");
    assert_eq!(strokes(&desk), ["1 Run 8:00 6857 > 8:10 11709"]);
    let entry = desk.last("arrival_reported")["seq"].clone();
    desk.does(&format!("correct_entry entry={entry} text=Dřív time=-3"));
    assert_eq!(strokes(&desk), ["1 Run 8:00 6857 > 8:07 11709"]);
}

#[test]
fn a_turn_is_drawn_out_and_back_under_both_numbers() {
    let mut desk = nejdek();
    desk.does("add_train train=1 at=NH; grant_consent train=1 to=Per turn_at_m=29225; report_departure train=1")
        .wait(300);
    desk.does("report_turn train=1 number=2").wait(360).does("report_arrival train=2 at=NH");
    desk.does("grant_pmd train=2 toward=Per turn_at_m=28000 until=+30; report_departure train=2")
        .wait(600)
        .does("report_arrival train=2 at=NH");
    let expected = [
        "1 Run 8:00 26202 > 8:05 29225",
        "2 Run 8:05 29225 > 8:11 26202",
        "2 Pmd 8:11 26202 > 8:16 28000",
        "2 Pmd 8:16 28000 > 8:21 26202",
    ];
    assert_eq!(strokes(&desk), expected);
}

#[test]
fn the_sheet_is_valid_xml_with_every_layer_and_users_text_as_text() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Vlk").runs("1", "Klad").does("grant_shunting train=1 until=+9");
    desk.does(
        "start_closure element=section.Pou-Bec reason=<script>&\"x</svg>; start_closure element=track.KJ.3 reason=y",
    )
    .wait(7200);
    let svg = svg(&desk, date(2026, 3, 2));
    let document = roxmltree::Document::parse(&svg).unwrap();
    for class in ["run", "consent", "shunting", "closure", "track-closure", "minute", "train-number", "handover"] {
        let drawn = document.descendants().filter(|node| node.attribute("class") == Some(class));
        assert!(drawn.into_iter().any(|node| node.parent().is_some_and(|parent| parent.has_tag_name("g"))), "{class}");
    }
    assert!(document.descendants().any(|node| node.text() == Some("<script>&\"x</svg>")) && !svg.contains("<script"));
}

#[test]
fn a_run_across_midnight_is_on_both_days_and_the_odd_days_have_their_true_length() {
    let mut desk = Exercise::at("marianske-lazne", "2026-03-28T23:59:30+01:00");
    desk.does("add_train train=1 at=Vlk").runs("1", "Klad");
    let count = |day, class: &str| svg(&desk, day).matches(&format!("<line class=\"{class}\" x1")).count();
    assert!(
        count(date(2026, 3, 28), "run") > count(date(2026, 3, 27), "run")
            && count(date(2026, 3, 29), "run") > count(date(2026, 3, 30), "run")
    );
    assert_eq!(
        [date(2026, 3, 28), date(2026, 3, 29), date(2026, 10, 25)].map(|day| count(day, "ten") / 4),
        [24, 23, 25]
    );
}
