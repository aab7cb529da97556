use dirigent_rules::timetable::{Days, is_czech_holiday};
use dirigent_web::{Lang, graph::Day};
use jiff::{ToSpan, civil::date};

use super::{SAMPLE, rows};
use crate::exercise::{Exercise, lazne};

#[test]
fn running_days_are_read_in_czech_english_and_signs() {
    for (texts, expected) in [
        (&["1-5", "Po–Pá", "mon to fri", "1111100", "12345", "①–⑤"][..], "1,2,3,4,5"),
        (&["X", "⚒", "jede v pracovní dny", "workdays"], "X"),
        (&["6+", "so, svátky", "⑥ a †"], "6,+"),
        (&["ne-út", "7,1,2"], "1,2,7"),
        (&["2026-03-02:101"], "2026-03-02:101"),
    ] {
        for text in texts {
            assert_eq!(text.parse::<Days>().map(String::from), Ok(expected.into()), "{text}");
        }
    }
    for text in ["", "8", "0", "nejede v 6", "s", "1-", "jede", "0000000", "2026-13-01:1", "1.5.", "24.12."] {
        assert!(text.parse::<Days>().is_err(), "{text}");
    }
}

#[test]
fn czech_holidays_move_with_easter() {
    let of = |year| date(year, 1, 1).series(1.day()).take(365).filter(|day| is_czech_holiday(*day)).collect::<Vec<_>>();
    assert_eq!([of(2015).len(), of(2026).len()], [12, 13]);
    for (year, month, monday) in [(2016, 3, 28), (2019, 4, 22), (2024, 4, 1), (2026, 4, 6), (2038, 4, 26)] {
        assert_eq!(of(year)[1..3], [date(year, month, monday) - 3.days(), date(year, month, monday)]);
    }
    let runs = |days: &str, day| days.parse::<Days>().unwrap().includes(date(2026, 4, day));
    assert_eq!(
        [runs("X", 6), runs("1-5", 6), runs("+", 6), runs("X", 7), runs("+", 12)],
        [false, true, true, true, true]
    );
}

/// Each run on the day, with its first and last time.
fn booked(desk: &Exercise, month: i8, day: i8) -> Vec<String> {
    let (day, words) = (Day::of(&desk.draft.line, date(2026, month, day)).unwrap(), desk.words(Lang::Cs));
    let runs = desk.scene().plan(day.from, day.until).into_iter();
    runs.map(|run| format!("{} {}–{}", run.train, words.clock(run.start()), words.clock(run.end()))).collect()
}

#[test]
fn a_run_past_midnight_belongs_to_the_day_on_which_it_starts() {
    let mut desk = lazne();
    desk.imports(SAMPLE);
    assert_eq!(booked(&desk, 3, 7), ["3 23:50–0:12", "1 8:05–8:50", "2 8:12–8:55"]);
    assert_eq!(booked(&desk, 3, 9), ["1 8:05–8:50", "2 8:12–8:55", "3 23:50–0:12"]);
}

#[test]
fn a_run_keeps_its_running_time_when_the_clocks_change() {
    let mut desk = lazne();
    desk.imports(&rows("1 Vlk - 1:50; 1 Tep 2:20 -; 2 Tep - 6:00; 2 Pou 6:10 -"));
    assert_eq!(booked(&desk, 3, 29), ["1 1:50–3:20", "2 6:00–6:10"]);
    assert_eq!(booked(&desk, 10, 25), ["1 1:50–2:20", "2 6:00–6:10"]);
}

#[test]
fn every_moment_finds_just_the_runs_that_are_under_way_also_while_the_clocks_change() {
    let mut desk = lazne();
    desk.imports(&rows("1 Vlk - 1:50; 1 Tep 2:20 -; 2 Tep - 2:30; 2 Pou 2:50 -; 3 KJ - 23:50; 3 Bre 27:10 -"));
    let (scene, words) = (desk.scene(), desk.words(Lang::Cs));
    for date in [date(2026, 3, 29), date(2026, 10, 25)] {
        let day = Day::of(&scene.line, date).unwrap();
        let all = scene.plan(day.from - 48.hours(), day.until + 48.hours());
        for time in day.from.series(5.minutes()).take(72) {
            let under_way: Vec<_> = all.iter().filter(|run| run.overlaps(time, time)).cloned().collect();
            assert_eq!(scene.plan(time, time), under_way, "{time}");
            assert_eq!(words.clock(time), time.to_zoned(scene.line.time_zone.clone()).strftime("%-H:%M").to_string());
        }
    }
}

#[test]
fn an_edit_holds_on_its_days_and_outlasts_a_new_import() {
    let mut desk = lazne();
    let calls = r#"[{"at":"Tep","departure":"12:00"},{"at":"Pou","arrival":"12:09"}]"#;
    desk.imports(SAMPLE)
        .does("cancel_train train=1 date=2026-03-08; cancel_train train=3 date=2026-03-01 last_date=2026-03-31");
    desk.does(&format!("book_train train=2 date=2026-03-08 calls={calls}; book_train train=9 date=2026-03-08 last_date=2026-03-20 days=X calls={calls}"));
    assert_eq!(booked(desk.imports(SAMPLE), 3, 8), ["2 12:00–12:09"]);
    assert_eq!(booked(&desk, 3, 9), ["1 8:05–8:50", "2 8:12–8:55", "9 12:00–12:09"]);
    assert_eq!(booked(desk.does("restore_train train=2 date=2026-03-08"), 3, 8), ["2 8:12–8:55"]);
    desk.rejects("cancel_train train=77 date=2026-03-08", "train")
        .rejects("cancel_train train=1 date=2026-03-08 last_date=2026-03-07", "last_date");
    for (wrong, field) in
        [(("12:09", "11:00"), "calls[1].arrival"), (("Pou", "Tep"), "calls[1].at"), (("Tep", "X"), "calls[0].at")]
    {
        desk.rejects(&format!("book_train train=9 date=2026-03-08 calls={}", calls.replace(wrong.0, wrong.1)), field);
    }
}
