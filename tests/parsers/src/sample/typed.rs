//! Short texts that people type.

use fastrand::Rng;

use super::{one_of, pick};
use crate::fixture::lazne;

fn km(random: &mut Rng) -> String {
    format!("{}{}{}", random.u16(..60), one_of(random, ",|."), random.u16(..1000))
}

fn clock(random: &mut Rng) -> String {
    format!("{}{}{:02}", random.u8(..24), one_of(random, ":|.|"), random.u8(..60))
}

pub fn command_line(random: &mut Rng) -> Vec<u8> {
    let mut words = vec![one_of(random, "7107|7107|pmd-1|88").to_owned()];
    for _ in 0..random.usize(1..3) {
        let place = pick(random, &lazne().places);
        let name = *pick(random, &[place.id.as_str(), &place.name, place.short_name()]);
        words.push(match random.u8(..6) {
            0 => one_of(random, "odj|odjel|Odjezd|dep|left").to_owned(),
            1 => format!("km {}", km(random)),
            2 => pick(random, &[&place.forms.at, &place.forms.to]).to_string(),
            3 => format!("do {name} {} {}", one_of(random, "k|kolej|track"), one_of(random, "1|2|3|2a")),
            _ => format!("{} {name}", one_of(random, "v|ve|at|do|to")),
        });
    }
    words.extend((random.u8(..4) == 0).then(|| clock(random)));
    words.join(" ").into()
}

pub fn value(random: &mut Rng) -> Vec<u8> {
    match random.u8(..7) {
        0 | 1 => km(random),
        2 | 3 => clock(random),
        4 => format!("+{}", random.u16(..)),
        5 => format!("{}T02:{:02}", one_of(random, "2026-03-29|2026-10-25|9999-12-30|0000-01-01"), random.u8(..60)),
        _ => pick(random, &lazne().elements().collect::<Vec<_>>()).id().to_string(),
    }
    .into()
}

pub fn days(random: &mut Rng) -> Vec<u8> {
    let bits = |random: &mut Rng, count| (0..count).map(|_| random.digit(2)).collect::<String>();
    let weekday = |random: &mut Rng| one_of(random, "1|2|5|6|7|po|Út|středa|čt.|pá|so|neděle|mon|Friday|sun");
    let part = |random: &mut Rng| match random.u8(..3) {
        0 => weekday(random).to_owned(),
        1 => [weekday(random), one_of(random, "-| – | až | to "), weekday(random)].concat(),
        _ => one_of(random, "X|+|†|⚒|denně|v pracovní dny|státní svátky|víkend|135").to_owned(),
    };
    match random.u8(..6) {
        0 => bits(random, 7),
        1 => format!("{}:{}", one_of(random, "2026-03-25|9999-12-30|-009999-01-01"), bits(random, 20)),
        _ => (0..random.u8(1..4)).map(|_| part(random)).collect::<Vec<_>>().join(one_of(random, ",|, | a |;")),
    }
    .into()
}
