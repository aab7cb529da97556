//! Reads times, positions and names as people type them.

pub use dirigent_rules::folded;
use dirigent_rules::{ElementId, Line, Position};
use jiff::{
    SignedDuration, Timestamp,
    civil::{DateTime, Time},
};

fn digits<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok()).flatten()
}

/// The last part of an element's id, which is what people type and say: `L` for `signal.Tv.L`.
pub(crate) fn word_for(element: &ElementId) -> &str {
    element.as_str().rsplit('.').next().unwrap_or_default()
}

/// `18,850`, `18.85` or `18`.
pub fn km(text: &str) -> Option<Position> {
    let (whole, fraction) = text.trim().split_once([',', '.']).unwrap_or((text.trim(), "0"));
    let metres: u32 = digits(&format!("{fraction:0<3}")).filter(|_| (1..=3).contains(&fraction.len()))?;
    Position::try_from(i64::from(digits::<u32>(whole)?) * 1000 + i64::from(metres)).ok()
}

/// A km as the posts have it, with its stretch's mark where it needs one. The error is a message's id.
pub fn position(line: &Line, text: &str) -> Result<Position, &'static str> {
    let number = text.trim().trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let mark = Some(&text.trim()[number.len()..]).filter(|mark| !mark.is_empty());
    match line.positions_posted(km(number).ok_or("typed-km")?, mark)[..] {
        [position] => Ok(position),
        [] if line.kilometrage.is_empty() => Err("typed-km"),
        [] => Err("typed-km-nowhere"),
        _ => Err("typed-km-ambiguous"),
    }
}

/// `13:05`, `13.05` or `1305` is the nearest such time, before or after `now`; `+20` is in twenty minutes.
pub fn clock(line: &Line, now: Timestamp, text: &str) -> Option<Timestamp> {
    let text = text.trim();
    if let Some(minutes) = text.strip_prefix('+') {
        return now.checked_add(SignedDuration::from_mins(digits::<u16>(minutes)?.into())).ok();
    }
    let (hour, minute) = text.split_once([':', '.']).or_else(|| text.split_at_checked(text.len().checked_sub(2)?))?;
    let time = Time::new(digits(hour)?, digits(minute).filter(|_| minute.len() == 2)?, 0, 0).ok()?;
    let today = line.date_at(now);
    let days = [today.yesterday().ok(), Some(today), today.tomorrow().ok()];
    // When the clocks go back, one hour happens twice.
    let readings = days.into_iter().flatten().map(|date| line.time_zone.to_ambiguous_timestamp(date.to_datetime(time)));
    let instants = readings.flat_map(|reading| [reading.earlier(), reading.later()]).flatten();
    instants
        .filter(|instant| line.time_zone.to_datetime(*instant).time() == time)
        .min_by_key(|instant| now.duration_since(*instant).abs())
}

/// What a browser's date-and-time field sends.
pub fn date_and_clock(line: &Line, text: &str) -> Option<Timestamp> {
    line.time_zone.to_timestamp(text.trim().parse::<DateTime>().ok()?).ok()
}
