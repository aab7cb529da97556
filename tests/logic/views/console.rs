use std::collections::BTreeMap;

use dirigent_web::{
    Lang, Seat,
    console::{Menu, Panels, command_line, form},
    graph::Day,
    pages::{books::Reading, traffic_book},
};

use crate::exercise::{Exercise, LINES, START, lazne, nejdek};

fn panels(desk: &Exercise, seat: Seat) -> Panels {
    Panels::of(&desk.scene(), Lang::Cs, seat)
}

#[test]
fn every_element_and_train_has_a_menu_with_a_label() {
    for line in LINES.into_iter().chain(["trebivlice"]) {
        let mut desk = Exercise::at(line, START);
        let scene = desk.instructs("start_traffic automatic_dispatcher=true").wait(1800).scene();
        let placing = if scene.line.station().is_some() { "move_train" } else { "report_position" };
        for words in Lang::ALL.map(|lang| desk.words(lang)) {
            for element in scene.line.elements().map(|element| element.id()) {
                assert!(
                    Menu::of_element(&scene, words, &element)
                        .unwrap()
                        .to_string()
                        .contains(&format!("place_label?element={element}"))
                );
            }
            assert!(
                scene
                    .state
                    .trains
                    .keys()
                    .all(|train| Menu::of_train(&scene, words, train).unwrap().to_string().contains(placing))
            );
        }
    }
}

#[test]
fn what_is_not_possible_is_greyed_with_the_reason() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou; grant_consent train=1 to=Bec");
    let menu =
        Menu::of_element(&desk.scene(), desk.words(Lang::Cs), &"crossing.27692".parse().unwrap()).unwrap().to_string();
    let item = |name: &str| menu.split("<button").find(|item| item.contains(name)).unwrap().to_owned();
    assert!(!item(">UZ<").contains("aria-disabled"));
    assert!(
        item("Nouzově otevřít").contains("aria-disabled")
            && item("Nouzově otevřít").contains("vlak 1, který nemá rozkaz Op")
    );
}

#[test]
fn an_observer_gets_no_control() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou; grant_consent train=1 to=Bec")
        .instructs("set_fault element=crossing.27692 fault=failed");
    let has_control = |seat| {
        panels(&desk, seat)
            .all()
            .any(|part| ["<button", "data-send", "data-menu"].iter().any(|mark| part.html.contains(mark)))
    };
    assert_eq!([has_control(Seat::Observer), has_control(Seat::OnDuty)], [false, true]);
}

#[test]
fn the_phrase_has_the_track_the_meet_and_the_keys() {
    let mut desk = lazne();
    desk.does("add_train train=7100 at=Tep; add_train train=7215 at=Pou").orders(
        "7100",
        "pvd3",
        "meet with=7215 at=Pou",
    );
    let phrase = panels(desk.does("grant_consent train=7100 to=Pou"), Seat::OnDuty).phrase.html;
    assert!(
        phrase.contains(
            "Ano, 7100 může z Teplé do Poutnova. Vjezd v Poutnově na kolej 2. V Poutnově křižujete s vlakem 7215."
        ),
        "{phrase}"
    );
    assert!(phrase.contains("1 (klíč I), 5 (klíč II)") && phrase.contains("PZS 18,850 · 24,420 v pořádku"), "{phrase}");
    assert!(panels(desk.does("confirm_read_back train=7100"), Seat::OnDuty).phrase.html.contains(" hidden"));
}

#[test]
fn calls_with_johanngeorgenstadt_are_in_german_and_have_their_own_book() {
    let mut desk = nejdek();
    let phrase = panels(desk.does("add_train train=17104 at=Pot; record_offer train=17104 station=Joh"), Seat::OnDuty)
        .phrase
        .html;
    assert!(phrase.contains(r#"<q lang="de">Wird Zug 17104 angenommen?"#), "{phrase}");
    desk.wait(60)
        .does("record_acceptance train=17104 station=Joh")
        .runs("17104", "Joh")
        .does("renumber_train train=17104 number=17105");
    desk.wait(60).runs("17105", "Pot").wait(60).does("record_clearance train=17105 station=Joh");

    let (scene, words) = (desk.scene(), desk.words(Lang::Cs));
    let day = Day::of(&scene.line, scene.line.date_at(scene.now)).unwrap();
    let reading = Reading { scene: &scene, words, seat: Seat::Observer, day, entries: &desk.draft.entries, search: "" };
    let rows = traffic_book::rows(&reading, &"Joh".parse().unwrap());
    let shown = rows.iter().map(|row| {
        let times = [row.offered, row.accepted, row.departed, row.arrived, row.cleared]
            .map(|time| time.map_or("-".into(), |time| words.clock(time)));
        format!("{} {} {} {}", row.train, row.is_incoming, times.join(" "), row.track)
    });
    assert_eq!(
        shown.collect::<Vec<_>>(),
        ["17104 false 8:00 8:01 8:01 8:02 8:02 1", "17105 true - 8:03 8:03 8:04 8:05 1"]
    );
}

#[test]
fn what_is_next_proposes_the_order_that_an_obstacle_needs() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep").runs("1", "Pou").instructs("set_fault element=crossing.27692 fault=failed");
    let next = panels(&desk, Seat::OnDuty).next.html;
    assert!(
        next.contains("Sepsat Op") && next.contains("crossing_caution") && next.contains("crossing.27692"),
        "{next}"
    );
}

#[test]
fn what_is_next_lists_trains_by_number_and_not_as_text() {
    let mut desk = lazne();
    desk.does("add_train train=55001 at=Tep").does("add_train train=7124 at=Pou").does("add_train train=900 at=KJ");
    let next = panels(&desk, Seat::OnDuty).next.html;
    assert!(["train-900", "train-7124", "train-55001"].map(|row| next.find(row).unwrap()).is_sorted(), "{next}");
}

#[test]
fn a_change_touches_only_its_own_parts() {
    let mut desk = lazne();
    let before = panels(&desk, Seat::OnDuty);
    let after = panels(desk.does("operate_crossing element=crossing.38520 action=close"), Seat::OnDuty);
    assert_eq!(
        before.relief.parts.iter().zip(&after.relief.parts).filter(|(before, after)| before != after).count(),
        1
    );
}

#[test]
fn the_typed_line_takes_codes_names_cases_and_times() {
    let mut desk = lazne();
    desk.does("add_train train=7107 at=Bre");
    let parse = |text| command_line::parse(&desk.scene(), desk.words(Lang::Cs), text);
    for (typed, commands) in [
        ("7107 v tkv", "report_arrival train=7107 at=Tkv"),
        ("7107 V Tepličce 7.58", "report_arrival train=7107 at=Tkv time=-2"),
        (
            "  7107 v teplicka do KRASNY JEZ k 3",
            "report_arrival train=7107 at=Tkv; grant_consent train=7107 to=KJ track=3",
        ),
        ("7107 to bře", "grant_consent train=7107 to=Bre"),
        ("7107 do tep", "grant_consent train=7107 to=Tep"),
        ("7107 odj 0759", "report_departure train=7107 time=-1"),
        ("7107 km 44,2", "report_position train=7107 position_m=44200"),
        ("7109 ve vlk", "add_train train=7109 at=Vlk"),
    ] {
        assert_eq!(parse(typed), Ok(commands.split(';').map(|text| desk.command(text)).collect()), "{typed}");
    }
    for unclear in [
        "",
        "7107",
        "7107 v",
        "7107 v tepl",
        "7107 v karlovy vary",
        "7107 letí",
        "7107 v tkv 25:00",
        "7107 do kj 13:05",
        "7107 k 1",
        "ž v tkv",
    ] {
        assert!(parse(unclear).is_err(), "{unclear}");
    }
}

#[test]
fn a_form_becomes_the_command_that_the_api_takes() {
    let desk = lazne();
    let read = |command, fields: &[(&str, &str)]| {
        let typed: BTreeMap<_, _> = fields.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        form::read(desk.words(Lang::Cs), desk.draft.now, command, &typed)
            .unwrap()
            .map(|object| serde_json::from_value(object.into()).unwrap())
    };
    let pmd = read(
        "grant_pmd",
        &[("train", "1"), ("toward", "Tkv"), ("until", "8:30"), ("turn_at_m", "40,2"), ("track", " ")],
    );
    assert_eq!(pmd, Ok(desk.command("grant_pmd train=1 toward=Tkv until=+30 turn_at_m=40200 into_closure=false")));
    let order = read("issue_order", &[("train", "1"), ("order_form", "pvd3"), ("entry_track", "Tep.2a")]);
    assert_eq!(
        order,
        Ok(desk.command(r#"issue_order train=1 form=pvd3 items=[{"kind":"entry_track","at":"Tep","track":"2a"}]"#))
    );
    assert_eq!(read("grant_shunting", &[("train", "1"), ("until", "brzy")]).unwrap_err().field, "until");
}
