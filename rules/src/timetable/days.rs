//! The days on which a train runs, and Czech public holidays.

use std::{collections::BTreeSet, fmt, str::FromStr};

use jiff::{ToSpan, civil::Date};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::folded;

const EXPECTED: &str = "expected days such as 1-5, 6,7, X for working days or + for Sundays and holidays";

/// From Monday, folded. A name may be cut down to its first two letters.
const WEEKDAYS: [[&str; 2]; 7] = [
    ["pondeli", "monday"],
    ["utery", "tuesday"],
    ["streda", "wednesday"],
    ["ctvrtek", "thursday"],
    ["patek", "friday"],
    ["sobota", "saturday"],
    ["nedele", "sunday"],
];

/// Weekdays from `1` to `7`, `X` for working days and `+` for Sundays and holidays, such as `6,+`.
/// Or a first date with a digit for each day from it: `2026-03-02:1101`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String", into = "String")]
#[schema(value_type = String, example = "1-5")]
pub struct Days(Pattern);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Pattern {
    Weekly { weekdays: [bool; 7], workdays: bool, holidays: bool },
    Listed { first: Date, runs: Vec<bool> },
}

impl Default for Days {
    fn default() -> Self {
        Self(Pattern::Weekly { weekdays: [true; 7], workdays: false, holidays: false })
    }
}

impl Days {
    /// The longest list of dates: ten years.
    pub const MAX_LISTED: usize = 3660;

    /// None if there are no dates.
    pub fn listed(dates: &BTreeSet<Date>) -> Option<Self> {
        let (first, last) = (*dates.first()?, *dates.last()?);
        let span = first.series(1.day()).take_while(|date| *date <= last).take(Self::MAX_LISTED);
        Some(Self(Pattern::Listed { first, runs: span.map(|date| dates.contains(&date)).collect() }))
    }

    pub fn includes(&self, date: Date) -> bool {
        match &self.0 {
            Pattern::Weekly { weekdays, workdays, holidays } => {
                let weekday = usize::from(date.weekday().to_monday_zero_offset().unsigned_abs());
                weekdays[weekday]
                    || (*workdays && weekday < 5 && !is_czech_holiday(date))
                    || (*holidays && (weekday == 6 || is_czech_holiday(date)))
            }
            Pattern::Listed { first, runs } => {
                let index = usize::try_from(date.duration_since(*first).as_hours() / 24);
                index.is_ok_and(|index| runs.get(index) == Some(&true))
            }
        }
    }
}

fn bits(text: &str) -> Option<Vec<bool>> {
    text.chars().map(|digit| digit.to_digit(2).map(|bit| bit == 1)).collect()
}

fn weekday(word: &str) -> Option<usize> {
    let is_named = |names: &[&str; 2]| word.len() >= 2 && names.iter().any(|name| name.starts_with(word));
    let number = word.parse::<usize>().ok().filter(|number| (1..=7).contains(number));
    number.map(|number| number - 1).or_else(|| WEEKDAYS.iter().position(is_named))
}

/// Czech or English words and the signs of printed timetables.
fn weekly(text: &str) -> Option<Pattern> {
    let (mut weekdays, mut workdays, mut holidays) = ([false; 7], false, false);
    let mut text = folded(text).replace(['–', '—', '−'], "-").replace(" az ", "-").replace(" to ", "-");
    for sign in ["+", "†", "✝", "⚒"] {
        text = text.replace(sign, &format!(" {sign} "));
    }
    let text = text.split('-').map(str::trim).collect::<Vec<_>>().join("-");
    // A full stop stays in a word, so that the date 1.5. is not read as Monday and Friday.
    for word in text.split([' ', ',', ';', '/', '\u{fe0f}']).filter(|word| !word.is_empty()) {
        let word = if word.starts_with(char::is_alphabetic) { word.trim_end_matches('.') } else { word };
        match word {
            "jede" | "v" | "ve" | "a" | "dny" | "dnech" | "den" | "and" | "on" | "days" | "day" | "statni"
            | "public" => {}
            "denne" | "daily" | "kazdy" | "every" => weekdays = [true; 7],
            "x" | "⚒" | "prac" | "pracovni" | "pracovnich" | "workdays" | "working" | "weekdays" => workdays = true,
            "+" | "†" | "✝" | "svatky" | "svatek" | "holidays" => holidays = true,
            "vikend" | "vikendy" | "weekend" | "weekends" => weekdays[5..].fill(true),
            _ => match word.split_once('-') {
                Some((from, to)) => {
                    let (from, to) = (weekday(from)?, weekday(to)?);
                    (from..=from + (to + 7 - from) % 7).for_each(|day| weekdays[day % 7] = true);
                }
                None if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                    for digit in word.chars() {
                        // A spreadsheet makes 11 of the mask 0000011, and that is not Monday.
                        if word.matches(digit).count() > 1 {
                            return None;
                        }
                        weekdays[weekday(&digit.to_string())?] = true;
                    }
                }
                None => weekdays[weekday(word)?] = true,
            },
        }
    }
    (workdays || holidays || weekdays.contains(&true)).then_some(Pattern::Weekly { weekdays, workdays, holidays })
}

impl FromStr for Days {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let listed = || {
            let (first, runs) = text.trim().split_once(':').filter(|(_, runs)| runs.len() <= Self::MAX_LISTED)?;
            Some(Pattern::Listed { first: first.parse().ok()?, runs: bits(runs)? })
        };
        let week = || {
            let weekdays = bits(text.trim())?.try_into().ok().filter(|days: &[bool; 7]| days.contains(&true))?;
            Some(Pattern::Weekly { weekdays, workdays: false, holidays: false })
        };
        listed().or_else(week).or_else(|| weekly(text)).map(Self).ok_or(EXPECTED)
    }
}

impl TryFrom<String> for Days {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl fmt::Display for Days {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Pattern::Weekly { weekdays, workdays, holidays } => {
                let marks = "1234567X+".split_inclusive(|_| true).zip(weekdays.iter().chain([workdays, holidays]));
                let marks: Vec<_> = marks.filter_map(|(mark, is_set)| is_set.then_some(mark)).collect();
                formatter.write_str(&marks.join(","))
            }
            Pattern::Listed { first, runs } => {
                write!(
                    formatter,
                    "{first}:{}",
                    runs.iter().map(|runs| if *runs { '1' } else { '0' }).collect::<String>()
                )
            }
        }
    }
}

impl From<Days> for String {
    fn from(days: Days) -> Self {
        days.to_string()
    }
}

/// The days of rest of Act 245/2000. Good Friday has been one since 2016.
pub fn is_czech_holiday(date: Date) -> bool {
    const FIXED: [(i8, i8); 11] =
        [(1, 1), (5, 1), (5, 8), (7, 5), (7, 6), (9, 28), (10, 28), (11, 17), (12, 24), (12, 25), (12, 26)];
    let after_easter = i32::from(date.day_of_year()) - easter_day_of_year(date);
    FIXED.contains(&(date.month(), date.day())) || after_easter == 1 || (after_easter == -2 && date.year() >= 2016)
}

/// The Gregorian computus, in the form of Meeus, Jones and Butcher.
fn easter_day_of_year(date: Date) -> i32 {
    let year = i32::from(date.year());
    let (golden, century, rest) = (year % 19, year / 100, year % 100);
    let lunar_shift = (century - (century + 8) / 25 + 1) / 3;
    let full_moon = (19 * golden + century - century / 4 - lunar_shift + 15) % 30;
    let to_sunday = (32 + 2 * (century % 4) + 2 * (rest / 4) - full_moon - rest % 4) % 7;
    let march_22 = 81 + i32::from(date.in_leap_year());
    march_22 + full_moon + to_sunday - 7 * ((golden + 11 * full_moon + 22 * to_sunday) / 451)
}
