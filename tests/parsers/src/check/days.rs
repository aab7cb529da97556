//! Running days.

use std::collections::BTreeSet;

use dirigent_rules::{folded, timetable::Days};
use jiff::{
    ToSpan,
    civil::{Date, date},
};

use super::assert_survives_json;

pub fn days(input: &[u8]) -> bool {
    let text = String::from_utf8_lossy(input);
    let Ok(days) = text.parse::<Days>() else { return false };
    assert_survives_json(&days);
    assert_eq!(format!(" {} ", text.to_ascii_uppercase()).parse().as_ref(), Ok(&days));

    let around_easter = date(2026, 3, 28).series(1.day()).take(14);
    let dates: BTreeSet<_> = around_easter.clone().filter(|date| days.includes(*date)).collect();
    let listed = Days::listed(&dates);
    for date in around_easter {
        assert_eq!(listed.as_ref().is_some_and(|listed| listed.includes(date)), days.includes(date));
    }
    let at_ends_of_time = [Date::MIN, Date::MAX].map(|date| days.includes(date));
    if !text.contains(':') {
        assert!(!dates.is_empty(), "a weekly pattern runs on some day");
        assert_eq!(folded(&text).parse().as_ref(), Ok(&days));
        assert!(days != Days::default() || at_ends_of_time == [true; 2]);
    }
    true
}
