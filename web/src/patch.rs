//! Says a fragment's new markup in terms of its old, so that only changed elements cross the wire.
//! `static/js/patch.js` undoes it.

use std::collections::HashMap;

use serde::Serialize;

/// Copying a piece shorter than this would take more bytes than sending it.
const SHORTEST_COPY: usize = 12;

const BLOCK: usize = 64;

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

/// How many bytes are alike, of two series of blocks.
fn alike<'a>(old: impl Iterator<Item = &'a [u8]>, new: impl Iterator<Item = &'a [u8]>) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(block, _)| block.len()).sum()
}

pub fn between<'a>(old: &str, new: &'a str) -> Vec<Step<'a>> {
    // Most of a large fragment is its unchanged head and tail, which need not be cut up.
    let (old_bytes, new_bytes) = (old.as_bytes(), new.as_bytes());
    let head =
        memchr::memrchr(b'<', &old_bytes[..alike(old_bytes.chunks(BLOCK), new_bytes.chunks(BLOCK))]).unwrap_or(0);
    let tail = alike(old_bytes[head..].rchunks(BLOCK), new_bytes[head..].rchunks(BLOCK));
    let tail = memchr::memchr(b'<', &old_bytes[old.len() - tail..]).map_or(0, |at| tail - at);
    let pieces =
        |markup: &[u8]| markup.split_first().map_or(0, |(_, rest)| 1 + memchr::memchr_iter(b'<', rest).count());
    let (old_end, new_end) = (old.len() - tail, new.len() - tail);
    let [before, changed, after] = [..head, ..old_end, ..old.len()].map(|part| pieces(&old_bytes[part]));
    let copy = |first, end| (first < end).then(|| Step::Copy(first, end - first));
    let middle = piece_by_piece(&old[head..old_end], &new[head..new_end], before);
    copy(0, before).into_iter().chain(middle).chain(copy(changed, after)).collect()
}

/// `skipped` pieces lie before `old`.
fn piece_by_piece<'a>(old: &str, new: &'a str, skipped: usize) -> Vec<Step<'a>> {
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
                steps.push(Step::Copy(skipped + first, count));
                (next, unwritten, expected) = (next + count, next + count, first + count);
            }
            None => next += 1,
        }
    }
    steps.extend((unwritten < next).then(|| Step::Write(&new[new_cuts[unwritten]..])));
    steps
}
