//! Where a line's field links leave their readings and pick up its commands.
//!
//! It holds only the latest reading of each element, so no link can queue work ahead of a dispatcher's command.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use dirigent_rules::{
    ElementId, Entry, Event, Line, LineId, State,
    field::{FieldAction, Indication},
};
use tokio::sync::Notify;

use super::site::Site;

/// A reading older than this is unknown, and a command older than this is never sent.
pub const STALE_AFTER: Duration = Duration::from_secs(3);

/// A train's passage makes about six changes.
const MAX_CHANGES: usize = 20;
const CHANGES_WITHIN: Duration = Duration::from_secs(60);

/// How long an element that chattered must keep still to be believed again.
const CALM: Duration = Duration::from_secs(30);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Device(String),
    /// An integration account.
    Gateway(String),
}

#[derive(Clone, Debug)]
pub struct Waiting {
    /// The journal entry that ordered it.
    pub seq: u64,
    pub element: ElementId,
    pub action: FieldAction,
    ordered_at: Instant,
}

impl Waiting {
    pub fn is_fresh(&self, now: Instant) -> bool {
        now.duration_since(self.ordered_at) <= STALE_AFTER
    }
}

#[derive(Debug)]
struct Reading {
    indication: Indication,
    read_at: Instant,
    changes: VecDeque<Instant>,
    is_chattering: bool,
}

#[derive(Debug, Default)]
struct Contents {
    readings: BTreeMap<ElementId, Reading>,
    commands: Vec<Waiting>,
}

#[derive(Debug, Default)]
pub struct Board {
    sources: BTreeMap<ElementId, Source>,
    by_hand: BTreeSet<ElementId>,
    rest_by_hand: bool,
    contents: Mutex<Contents>,
    /// Wakes the desk.
    pub changed: Notify,
    /// Wakes the links.
    pub commanded: Notify,
}

impl Board {
    pub fn new(site: &Site, line: &LineId, rest_by_hand: bool) -> Self {
        let devices = site.devices.iter().filter(|device| device.line == *line);
        let wired = devices.flat_map(|device| {
            device.elements.iter().map(|wiring| (wiring.element.clone(), Source::Device(device.name.clone())))
        });
        let gateways = site.gateways.iter().filter(|gateway| gateway.line == *line);
        let posted = gateways.flat_map(|gateway| {
            gateway.elements.iter().map(|element| (element.clone(), Source::Gateway(gateway.account.clone())))
        });
        let by_hand = site
            .by_hand
            .iter()
            .filter(|listed| listed.line == *line)
            .flat_map(|listed| listed.elements.iter().cloned());
        Self { sources: wired.chain(posted).collect(), by_hand: by_hand.collect(), rest_by_hand, ..Self::default() }
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn source_of(&self, element: &ElementId) -> Option<&Source> {
        self.sources.get(element)
    }

    pub fn supervised_by_hand(&self, line: &Line) -> BTreeSet<ElementId> {
        let supervised = line
            .crossings
            .iter()
            .filter(|crossing| crossing.is_supervised_at_desk())
            .map(|crossing| crossing.element());
        supervised
            .filter(|element| {
                self.by_hand.contains(element) || (self.rest_by_hand && !self.sources.contains_key(element))
            })
            .collect()
    }

    /// `read_at` is when the question was asked, since the answer may have been long on its way.
    pub fn post(&self, indications: impl IntoIterator<Item = Indication>, read_at: Instant) {
        let (mut contents, mut has_news) = (self.contents(), false);
        for indication in indications {
            let element = indication.element();
            if contents.readings.get(&element).is_some_and(|last| read_at < last.read_at) {
                continue;
            }
            // What was ordered before a link was lost must not happen when it is back.
            if contents.readings.get(&element).is_none_or(|last| read_at.duration_since(last.read_at) > STALE_AFTER) {
                contents.commands.retain(|waiting| waiting.element != element);
            }
            let Some(reading) = contents.readings.get_mut(&element) else {
                contents
                    .readings
                    .insert(element, Reading { indication, read_at, changes: VecDeque::new(), is_chattering: false });
                has_news = true;
                continue;
            };
            let (was_chattering, was_stale) =
                (reading.is_chattering, read_at.duration_since(reading.read_at) > STALE_AFTER);
            let has_changed = reading.indication != indication || was_stale;
            if has_changed {
                reading.changes.push_back(read_at);
                reading.changes.drain(..reading.changes.len().saturating_sub(MAX_CHANGES + 1));
            }
            let age = |change: Option<&Instant>| change.map_or(Duration::MAX, |change| read_at.duration_since(*change));
            if reading.is_chattering && age(reading.changes.back()) >= CALM {
                (reading.is_chattering, reading.changes) = (false, VecDeque::new());
            }
            reading.is_chattering |=
                reading.changes.len() > MAX_CHANGES && age(reading.changes.front()) <= CHANGES_WITHIN;
            has_news |= reading.is_chattering != was_chattering || (has_changed && !reading.is_chattering);
            (reading.indication, reading.read_at) = (indication, read_at);
        }
        if has_news {
            self.changed.notify_one();
        }
    }

    /// Whether a gateway that has posted before has fallen silent.
    pub fn misses_a_gateway(&self, now: Instant) -> bool {
        self.contents().readings.iter().any(|(element, reading)| {
            matches!(self.sources.get(element), Some(Source::Gateway(_)))
                && now.duration_since(reading.read_at) > STALE_AFTER
        })
    }

    /// What the desk must believe now. An element that once had an indication and has no link any more is unknown too.
    pub fn read(&self, line: &Line, state: &State, now: Instant) -> Vec<Indication> {
        let contents = self.contents();
        let lit = state.lighting.keys().map(ElementId::place);
        let elements: BTreeSet<_> = self
            .sources
            .keys()
            .chain(state.crossings.keys())
            .chain(state.signals.keys())
            .chain(state.signalling.detection.keys())
            .cloned()
            .chain(lit)
            .collect();
        let believed = |element: &ElementId| {
            let unknown = Indication::unknown(line.element(element)?)?;
            // A link that keeps coming and going counts as chatter as well, and so stays one entry.
            Some(match contents.readings.get(element) {
                Some(reading) if reading.is_chattering && now.duration_since(reading.read_at) <= CALM => {
                    unknown.into_unreliable()
                }
                Some(reading) if now.duration_since(reading.read_at) <= STALE_AFTER => reading.indication.clone(),
                _ => unknown,
            })
        };
        elements.iter().filter_map(believed).collect()
    }

    /// Takes the field commands of entries that were committed no earlier than `ordered_at`.
    pub fn order(&self, entries: &[Entry], ordered_at: Instant) {
        let mut ordered = entries
            .iter()
            .filter_map(|entry| match &entry.event {
                Event::FieldCommandSent { element, action } => {
                    Some(Waiting { seq: entry.seq, element: element.clone(), action: *action, ordered_at })
                }
                _ => None,
            })
            .peekable();
        if ordered.peek().is_some() {
            let mut contents = self.contents();
            contents.commands.retain(|waiting| waiting.is_fresh(ordered_at));
            contents.commands.extend(ordered);
            self.commanded.notify_waiters();
        }
    }

    /// Hands each fresh command out once.
    pub fn take_commands(&self, source: &Source, now: Instant) -> Vec<Waiting> {
        let mut contents = self.contents();
        let own = contents.commands.extract_if(.., |waiting| self.sources.get(&waiting.element) == Some(source));
        own.filter(|waiting| waiting.is_fresh(now)).collect()
    }
}

#[cfg(test)]
mod tests {
    use dirigent_rules::crossing::{CrossingIndication, CrossingPosition, Health};

    use super::*;

    fn crossing(position: CrossingPosition) -> Indication {
        Indication::Crossing(
            "crossing.18850".parse().unwrap(),
            CrossingIndication { position, health: Health::Ok, ..Default::default() },
        )
    }

    fn board() -> (Board, impl Fn(&Board, Instant) -> CrossingIndication) {
        let line = crate::lines::load(None).unwrap()[0].latest().clone();
        let sources = BTreeMap::from([("crossing.18850".parse().unwrap(), Source::Device("a".into()))]);
        let read = move |board: &Board, now| match board.read(&line, &State::default(), now).remove(0) {
            Indication::Crossing(_, shown) => shown,
            other => panic!("{other:?}"),
        };
        (Board { sources, ..Board::default() }, read)
    }

    #[test]
    fn a_reading_is_unknown_before_it_comes_and_after_three_seconds() {
        let ((board, read), start) = (board(), Instant::now());
        assert_eq!(read(&board, start).health, Health::Unknown);
        board.post([crossing(CrossingPosition::Open)], start);
        assert_eq!(read(&board, start + STALE_AFTER).health, Health::Ok);
        assert_eq!(read(&board, start + STALE_AFTER + Duration::from_millis(1)).health, Health::Unknown);
    }

    #[test]
    fn chatter_becomes_one_fault_until_the_input_has_kept_still() {
        let ((board, read), start) = (board(), Instant::now());
        let mut seen = Vec::new();
        for step in 0..5000_u32 {
            let (now, is_odd) = (start + Duration::from_millis(100) * step, step % 2 == 1 && step < 4000);
            board.post([crossing(if is_odd { CrossingPosition::Warning } else { CrossingPosition::Open })], now);
            seen.push(read(&board, now));
        }
        assert_eq!(seen[4000 + 290], CrossingIndication::UNRELIABLE);
        seen.dedup();
        assert_eq!((seen.len(), seen.last().unwrap().health), (MAX_CHANGES + 3, Health::Ok));
    }

    #[test]
    fn a_command_is_handed_out_once_and_never_stale() {
        let ((board, _), start) = (board(), Instant::now());
        let event = Event::FieldCommandSent { element: "crossing.18850".parse().unwrap(), action: FieldAction::Close };
        let entries = [Entry { seq: 1, time: Default::default(), recorded_at: Default::default(), by: None, event }];
        let take = |device: &str, after| board.take_commands(&Source::Device(device.into()), start + after).len();
        board.order(&entries, start);
        assert_eq!([take("b", Duration::ZERO), take("a", Duration::ZERO), take("a", Duration::ZERO)], [0, 1, 0]);
        board.order(&entries, start);
        assert_eq!(take("a", STALE_AFTER * 2), 0);
        board.post([crossing(CrossingPosition::Open)], start);
        board.order(&entries, start + STALE_AFTER);
        board.post([crossing(CrossingPosition::Open)], start + STALE_AFTER * 3 / 2);
        assert_eq!(take("a", STALE_AFTER * 3 / 2), 0);
    }
}
