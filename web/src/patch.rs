//! Says a fragment's new markup in terms of its old, so that only changed elements cross the wire.
//! `static/js/patch.js` undoes it.

use std::{collections::HashMap, hash::BuildHasher, sync::LazyLock};

use foldhash::quality::RandomState;
use serde::Serialize;

/// Copying a piece shorter than this would take more bytes than sending it.
const SHORTEST_COPY: usize = 12;

/// Seeded anew in each process, so that no text can be made up to pass for another.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

/// Markup is cut into pieces before each `<`.
#[derive(Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Step<'a> {
    /// The first of the old pieces, and how many.
    Copy(usize, usize),
    Write(&'a str),
}

/// Enough of some markup to patch it later, in a fifth of the memory: a hash of each piece.
pub(crate) struct Outline {
    whole: u64,
    pieces: Box<[u64]>,
}

pub(crate) fn digest(text: &str) -> u64 {
    HASHER.hash_one(text)
}

pub fn between<'a>(old: &str, new: &'a str) -> Vec<Step<'a>> {
    let (outline, cuts) = Outline::of(new);
    Outline::of(old).0.steps_to(&outline, new, &cuts)
}

impl Outline {
    /// With where each piece starts, and where the last one ends.
    pub fn of(markup: &str) -> (Self, Vec<usize>) {
        let tags = memchr::memchr_iter(b'<', markup.as_bytes()).filter(|at| *at > 0);
        let cuts: Vec<_> = [0].into_iter().chain(tags).chain((!markup.is_empty()).then_some(markup.len())).collect();
        let pieces = cuts.windows(2).map(|cut| digest(&markup[cut[0]..cut[1]])).collect();
        (Self { whole: digest(markup), pieces }, cuts)
    }

    pub fn is_of(&self, markup: &str) -> bool {
        self.whole == digest(markup)
    }

    /// `new` and `cuts` are those of `markup`.
    pub fn steps_to<'a>(&self, new: &Self, markup: &'a str, cuts: &[usize]) -> Vec<Step<'a>> {
        let (old, new) = (&self.pieces, &new.pieces);
        let (mut known, mut steps, mut next, mut expected, mut unwritten) = (None, Vec::new(), 0, 0, 0);
        while let Some(piece) = new.get(next) {
            let run_from = |first: usize| {
                let old_rest = old.get(first..).unwrap_or_default();
                (old_rest.iter().zip(&new[next..]).take_while(|(old, new)| old == new).count(), first)
            };
            // Most changes put a piece or two in, or in another's place, so the old markup is searched only after that fails.
            let nearby =
                (expected..expected + 3).map(run_from).max_by_key(|(count, _)| *count).filter(|(count, _)| *count > 2);
            let anywhere = || {
                let known = known.get_or_insert_with(|| {
                    old.iter().copied().zip(0..).collect::<HashMap<_, usize, foldhash::fast::RandomState>>()
                });
                known.get(piece).map(|first| run_from(*first))
            };
            match nearby.or_else(anywhere).filter(|(count, _)| cuts[next + count] - cuts[next] >= SHORTEST_COPY) {
                Some((count, first)) => {
                    steps.extend((unwritten < next).then(|| Step::Write(&markup[cuts[unwritten]..cuts[next]])));
                    steps.push(Step::Copy(first, count));
                    (next, unwritten, expected) = (next + count, next + count, first + count);
                }
                None => next += 1,
            }
        }
        steps.extend((unwritten < next).then(|| Step::Write(&markup[cuts[unwritten]..])));
        steps
    }
}
