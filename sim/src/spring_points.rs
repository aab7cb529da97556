//! Samovratný přestavník: points that a train pushes aside from behind, and that return by themselves.

use dirigent_rules::{Direction, ElementId, Position, line::Signal};
use jiff::{SignedDuration, Timestamp};

/// The regulation gives no figure.
const RETURN_TIME: SignedDuration = SignedDuration::from_secs(20);

#[derive(Clone, Debug)]
pub(crate) struct SpringPoints {
    pub element: ElementId,
    /// The signal that shows how they lie, and stands at them.
    pub signal: Signal,
    pub has_failed: bool,
    /// A driver has found them dark.
    pub is_found_faulty: bool,
    back_at: Option<Timestamp>,
}

impl SpringPoints {
    pub fn behind(signal: &Signal) -> Option<Self> {
        let element = ElementId::points(&signal.at, signal.needs_points.as_ref()?);
        Some(Self { element, signal: signal.clone(), has_failed: false, is_found_faulty: false, back_at: None })
    }

    /// Every train that leaves a place over them comes from the track that they do not lie for.
    pub fn detect(&mut self, from: Position, to: Position, now: Timestamp) {
        if from != to
            && self.signal.position_m.is_between(from, to)
            && Direction::between(from, to) != self.signal.direction
        {
            self.back_at = now.checked_add(RETURN_TIME).ok();
        }
    }

    pub fn lie_right(&self, now: Timestamp) -> bool {
        !self.has_failed && self.back_at.is_none_or(|back_at| now >= back_at)
    }

    pub fn timer(&self) -> Option<Timestamp> {
        self.back_at
    }
}
