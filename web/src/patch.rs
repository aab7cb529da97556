//! Says a fragment's new markup in terms of its old, so that only changed elements cross the wire.
//! `static/js/patch.js` undoes it.

use std::collections::HashMap;

use serde::Serialize;

/// Copying a piece shorter than this would take more bytes than sending it.
const SHORTEST_COPY: usize = 12;

/// Markup is cut into pieces before each `<`.
#[derive(Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Step<'a> {
    /// The first of the old pieces, and how many.
    Copy(usize, usize),
    Write(&'a str),
}

/// Where each piece starts, and where the last one ends.
fn cuts(markup: &str) -> Vec<usize> {
    let tags = memchr::memchr_iter(b'<', markup.as_bytes()).filter(|at| *at > 0);
    [0].into_iter().chain(tags).chain((!markup.is_empty()).then_some(markup.len())).collect()
}

pub fn between<'a>(old: &str, new: &'a str) -> Vec<Step<'a>> {
    let (old_cuts, new_cuts) = (cuts(old), cuts(new));
    let [old_pieces, new_pieces] = [(old, &old_cuts), (new, &new_cuts)]
        .map(|(markup, cuts)| cuts.windows(2).map(|cut| &markup[cut[0]..cut[1]]).collect::<Vec<_>>());
    let (mut known, mut steps, mut next, mut expected, mut unwritten) = (None, Vec::new(), 0, 0, 0);
    while let Some(piece) = new_pieces.get(next) {
        let run_from = |first: usize| {
            let old_rest = old_pieces.get(first..).unwrap_or_default();
            (old_rest.iter().zip(&new_pieces[next..]).take_while(|(old, new)| old == new).count(), first)
        };
        // Most changes put a piece or two in, or in another's place, so the old markup is searched only after that fails.
        let nearby =
            (expected..expected + 3).map(run_from).max_by_key(|(count, _)| *count).filter(|(count, _)| *count > 2);
        let anywhere = || {
            let known = known.get_or_insert_with(|| {
                old_pieces.iter().copied().zip(0..).collect::<HashMap<_, usize, foldhash::fast::RandomState>>()
            });
            known.get(piece).map(|first| run_from(*first))
        };
        match nearby.or_else(anywhere).filter(|(count, _)| new_cuts[next + count] - new_cuts[next] >= SHORTEST_COPY) {
            Some((count, first)) => {
                steps.extend((unwritten < next).then(|| Step::Write(&new[new_cuts[unwritten]..new_cuts[next]])));
                steps.push(Step::Copy(first, count));
                (next, unwritten, expected) = (next + count, next + count, first + count);
            }
            None => next += 1,
        }
    }
    steps.extend((unwritten < next).then(|| Step::Write(&new[new_cuts[unwritten]..])));
    steps
}
