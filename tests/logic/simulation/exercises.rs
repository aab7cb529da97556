//! Each bundled exercise can be finished. The automatic dispatcher does what it can, and the test the rest.

use dirigent_rules::{Event, Outcome};
use dirigent_sim::{AUTOMATIC_DISPATCHER, Debrief, HoldTrain, Incident};
use dirigent_web::{
    Lang,
    graph::screen::DayView,
    pages::{Frame, Mode, exercise::ExercisePage},
};

use crate::exercise::{Exercise, START, lazne};

fn begin(name: &str, start: &str) -> (Exercise, dirigent_sim::Exercise) {
    let source =
        std::fs::read_to_string(format!("{}/../../exercises/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let task: dirigent_sim::Exercise = toml::from_str(&source).unwrap();
    let mut desk = Exercise::at(task.line.as_str(), start);
    desk.simulation.start_exercise(&mut desk.draft, "admin", &task, true).unwrap();
    desk.by(AUTOMATIC_DISPATCHER);
    (desk, task)
}

fn debrief((desk, task): &mut (Exercise, dirigent_sim::Exercise), incidents: Vec<Incident>) -> Debrief {
    Debrief::new(task, &desk.wait(3600).draft.entries, incidents)
}

fn is_finished(debrief: &Debrief) -> bool {
    debrief.goals.iter().all(|goal| goal.reached_at.is_some())
}

fn caused_min(debrief: &Debrief) -> i64 {
    debrief.trains.iter().map(|train| train.caused_min).sum()
}

/// The exercise is not finished by routine alone, and is once `work` has been done after so many minutes.
fn solved(name: &str, after_min: i64, work: impl Fn(&mut Exercise)) -> Debrief {
    assert!(!is_finished(&debrief(&mut begin(name, START), Vec::new())));
    let mut run = begin(name, START);
    work(run.0.wait(after_min * 60));
    let debrief = debrief(&mut run, Vec::new());
    assert!(is_finished(&debrief), "{debrief:#?}\n{:#?}", run.0.state().trains);
    debrief
}

#[test]
fn a_plain_meet_can_be_worked_on_time_at_any_hour() {
    for start in [START, "2026-03-02T23:50:30+01:00"] {
        let debrief = debrief(&mut begin("1-plain-meet", start), Vec::new());
        assert!(is_finished(&debrief), "{start}: {debrief:#?}");
        assert_eq!(debrief.trains.len(), 2);
        assert!(caused_min(&debrief) <= 2, "{debrief:#?}");
    }
}

#[test]
fn an_exercise_that_would_need_the_repeated_hour_starts_after_it() {
    for start in ["2027-10-31T02:59:30+02:00", "2027-10-31T02:20:00+01:00"] {
        let (mut desk, task) = begin("3-failed-crossing", start);
        let debrief = Debrief::new(&task, &desk.wait(2 * 3600).draft.entries, Vec::new());
        assert!(is_finished(&debrief) && caused_min(&debrief) <= 5, "{start}: {debrief:#?}");
        let alarm = desk.draft.entries.iter().find(|entry| matches!(entry.event, Event::AlarmRaised { .. })).unwrap();
        assert!(alarm.time >= "2027-10-31T03:00:00+01:00".parse().unwrap(), "{start}: {alarm:?}");
    }
}

#[test]
fn an_instructors_hold_is_not_counted_against_the_trainee() {
    let mut run = begin("1-plain-meet", START);
    run.0.wait(60).instructs("hold_train train=7101 delay_min=15");
    let hold = Incident::Hold(HoldTrain { train: "7101".parse().unwrap(), delay_min: 15 });
    let [held, waiting] = &debrief(&mut run, vec![hold]).trains[..] else { panic!() };
    assert!(held.delay_min >= 8 && held.caused_min <= 1, "{held:?}");
    assert!(waiting.caused_min >= 8, "{waiting:?}");
}

#[test]
fn moving_the_meet_saves_the_other_train_its_wait() {
    let unmoved = debrief(&mut begin("2-moved-meet", START), Vec::new());
    let moved = solved("2-moved-meet", 13, |desk| {
        desk.does(
            "arrange_meet train=7104 with=7103 at=Klad; confirm_read_back train=7103; confirm_read_back train=7104",
        );
    });
    assert!(caused_min(&moved) + 10 < caused_min(&unmoved), "{moved:#?} {unmoved:#?}");
}

#[test]
fn a_failed_crossing_alarms_and_is_passed_on_an_order() {
    let debrief = debrief(&mut begin("3-failed-crossing", START), Vec::new());
    assert!(is_finished(&debrief), "{debrief:#?}");
    assert!(debrief.alarms[0].answered_s.is_some_and(|seconds| (15..=16).contains(&seconds)), "{debrief:#?}");
}

#[test]
fn a_pmd_fits_in_before_the_train() {
    let debrief = solved("4-pmd", 1, |desk| {
        if !desk.state().trains.contains_key("55001") {
            desk.does("add_train train=55001 at=Klad");
        }
        desk.does("grant_pmd train=55001 toward=Tep turn_at_m=14000 until=+14; confirm_read_back train=55001");
    });
    assert!(caused_min(&debrief) <= 1, "{debrief:#?}");
}

#[test]
fn a_silent_train_becomes_overdue_and_calls_again() {
    solved("5-lost-contact", 24, |desk| _ = desk.alarm_names("overdue", "7107").does("lose_contact train=7107"));
}

#[test]
fn a_train_at_a_failed_crossing_comes_in_on_a_call_on() {
    let mut run = begin("6-call-on", START);
    let mut by_hand = run.0.wait(7 * 60).clone();
    assert!(matches!(by_hand.submit("set_route from=signal.Tv.L to=track.Tv.1", true), Outcome::Refused(_)));
    let debrief = debrief(&mut run, Vec::new());
    assert!(is_finished(&debrief), "{debrief:#?}");
}

/// Of all that has happened at the desk.
fn debrief_page(desk: &Exercise) -> String {
    let (task, words, entries) = (begin("1-plain-meet", START).1, desk.words(Lang::Cs), &desk.draft.entries);
    let view = DayView::of_exercise(words, START.parse().unwrap(), entries).unwrap();
    let frame = Frame {
        lang: Lang::Cs,
        mode: Mode::Training,
        viewer: None,
        address: String::new(),
        lines: Vec::new(),
        line: Some(desk.draft.line.clone()),
        head: None,
        assets: "",
    };
    let page = ExercisePage {
        frame,
        words,
        shown: Some((Debrief::new(&task, entries, Vec::new()), view)),
        earlier: Vec::new(),
        exercises: Vec::new(),
        elsewhere: Vec::new(),
        may_start: false,
    };
    page.to_string()
}

#[test]
fn an_alarm_that_was_never_acknowledged_is_the_slowest_answer() {
    let mut desk = lazne();
    let page = debrief_page(desk.does("declare_danger").wait(20).does("acknowledge_alarm alarm=1"));
    assert!(page.contains("<li><b>20 s</b>nejdelší odezva") && !page.contains("nepotvrzena"), "{page}");
    let page = debrief_page(desk.does("add_train train=1 at=Tep; lose_contact train=1").wait(5));
    assert!(page.contains(r#"<li class="bad"><b>nepotvrzena</b>nejdelší odezva"#), "{page}");
    assert!(page.contains("<td>nepotvrzena</td>"), "{page}");
}
