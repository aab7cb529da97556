//! Spoils a text by its numbers, words and lines, which gets further into a parser than changing bytes does.

use std::ops::Range;

use fastrand::Rng;

const EDGE_NUMBERS: &str = "0 1 -1 00 7 8 24 59 60 71 72 127 128 255 256 999 9999 65535 65536 1000000 1000001 1048576 \
    2147483647 2147483648 -2147483648 4294967295 4294967296 9223372036854775807 -9223372036854775808 \
    18446744073709551615 99999999999999999999999 1e308 0.5 18,850 nan inf";

const ODD_TEXTS: [&str; 24] = [
    "",
    " ",
    "\n",
    "\r",
    "\t",
    "\0",
    "\"",
    "'",
    ",",
    ";",
    ":",
    ".",
    "-",
    "+",
    "{",
    "]",
    "<",
    "&",
    "\\",
    "ř",
    "İ",
    "\u{a0}",
    "\u{feff}",
    "e\u{301}🚂",
];

/// One to three changes.
pub fn mutated(random: &mut Rng, input: &[u8]) -> Vec<u8> {
    let mut bytes = input.to_vec();
    for _ in 0..[1, 1, 1, 2, 3][random.usize(..5)] {
        if let Some((range, new)) = change(random, &bytes) {
            bytes.splice(range, new);
        }
    }
    bytes
}

fn is_in_number(byte: u8) -> bool {
    byte.is_ascii_digit() || byte == b'_'
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// A whole run of bytes of one kind, from anywhere.
fn run_of(random: &mut Rng, bytes: &[u8], is_inside: fn(u8) -> bool) -> Option<Range<usize>> {
    let from = random.usize(..=bytes.len());
    let inside = (from..bytes.len()).chain(0..from).find(|at| is_inside(bytes[*at]))?;
    let start = bytes[..inside].iter().rposition(|byte| !is_inside(*byte)).map_or(0, |at| at + 1);
    Some(start..inside + bytes[inside..].iter().take_while(|byte| is_inside(**byte)).count())
}

fn change(random: &mut Rng, bytes: &[u8]) -> Option<(Range<usize>, Vec<u8>)> {
    let kinds: [fn(u8) -> bool; 3] = [is_in_number, is_in_word, |byte| byte != b'\n'];
    let kind = kinds[random.usize(..kinds.len())];
    let (run, at) = (run_of(random, bytes, kind)?, random.usize(..bytes.len()));
    Some(match random.u8(..12) {
        0..=2 => (run, bytes[run_of(random, bytes, kind)?].to_vec()),
        3..=5 => {
            let edges: Vec<_> = EDGE_NUMBERS.split(' ').collect();
            (run_of(random, bytes, is_in_number)?, random.choice(edges)?.into())
        }
        6 | 7 => {
            let number = run_of(random, bytes, |byte| byte.is_ascii_digit())?;
            let digit = random.usize(number);
            (digit..digit + 1, vec![random.u8(b'0'..=b'9')])
        }
        8 => (run, Vec::new()),
        9 => (run.start..run.start, bytes[run.start..bytes.len().min(run.end + 1)].repeat(random.usize(1..4))),
        10 => (at..at, random.choice(ODD_TEXTS)?.into()),
        _ if random.u8(..4) == 0 => (at..bytes.len(), Vec::new()),
        _ => (at..at + 1, vec![random.u8(..)]),
    })
}
