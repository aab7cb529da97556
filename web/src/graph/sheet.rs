//! What the graph shows, read from the journal: times and positions, not yet coordinates.

use std::collections::{BTreeMap, BTreeSet};

use dirigent_rules::{ElementId, Entry, Event, Line, PlaceId, Position, TrainNumber, line::Element};
use jiff::Timestamp;

use super::mark::{Kind, Mark, Move};

macro_rules! drawn {
    ($($variant:ident $name:literal)*) => {
        /// The `type` of each event that [`draws`].
        pub const DRAWN_TYPES: &[&str] = &[$($name),*];

        /// No other event reaches the sheet, so no other need be kept or read for it.
        pub fn draws(event: &Event) -> bool {
            matches!(event, $(Event::$variant { .. })|*)
        }
    };
}

drawn! {
    TrainAdded "train_added" TrainRenumbered "train_renumbered" TrainEnded "train_ended"
    ConsentGranted "consent_granted" ConsentWithdrawn "consent_withdrawn"
    DepartureReported "departure_reported" PositionReported "position_reported" TurnReported "turn_reported"
    ArrivalReported "arrival_reported" ArrivalRevoked "arrival_revoked" EntryCorrected "entry_corrected"
    ShuntingGranted "shunting_granted" ShuntingEnded "shunting_ended"
    ClosureStarted "closure_started" ClosureEnded "closure_ended"
    DutyTaken "duty_taken" NoteAdded "note_added" ExerciseReset "exercise_reset"
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub time: Timestamp,
    pub position: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StrokeKind {
    Run,
    /// A run whose departure was not reported, drawn from the time of the consent.
    Presumed,
    Pmd,
    OutsideConsent,
    Standing,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    pub train: TrainNumber,
    pub from: Point,
    pub to: Point,
    pub kind: StrokeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BandKind {
    Consent,
    Shunting,
    Closure,
    TrackClosure,
}

/// A part of the line, for a time.
#[derive(Clone, Debug, PartialEq)]
pub struct Band {
    pub kind: BandKind,
    pub label: String,
    pub from: Timestamp,
    pub until: Timestamp,
    pub ends: [Position; 2],
}

impl Band {
    fn begun(kind: BandKind, label: String, time: Timestamp, ends: [Position; 2]) -> Self {
        Self { kind, label, from: time, until: time, ends }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    pub strokes: Vec<Stroke>,
    pub bands: Vec<Band>,
    pub handovers: Vec<(Timestamp, String)>,
    pub notes: Vec<(Point, String)>,
    /// Times that a later entry corrected.
    pub corrected: Vec<Point>,
    /// Where each train that is still on the line was last reported.
    pub last_reports: BTreeMap<TrainNumber, Point>,
}

#[derive(Default)]
struct Pen {
    last: Option<Point>,
    has_left: bool,
    consent: Option<(Granted, Band)>,
    shunting: Option<Band>,
}

/// What the sheet needs of a consent.
#[derive(Clone, Copy)]
struct Granted {
    number: u32,
    is_pmd: bool,
    /// Until the turn is reported.
    turn_ahead: Option<Position>,
}

struct Reader<'a> {
    line: &'a Line,
    sheet: Sheet,
    /// So few that a search is quicker than a map.
    pens: Vec<(TrainNumber, Pen)>,
    closures: BTreeMap<ElementId, Band>,
}

impl Sheet {
    /// Whatever is still open after the last entry is drawn up to `now`.
    pub fn read<'a>(line: &Line, entries: impl Iterator<Item = &'a Entry> + Clone, now: Timestamp) -> Self {
        Self::of_marks(line, entries.filter_map(Mark::of).collect::<Vec<_>>().iter(), now)
    }

    pub(super) fn of_marks<'a>(line: &Line, marks: impl Iterator<Item = &'a Mark> + Clone, now: Timestamp) -> Self {
        let (mut revoked, mut corrected) = (BTreeSet::new(), BTreeMap::new());
        for mark in marks.clone() {
            match mark.kind {
                Kind::Revoked(seq) => _ = revoked.insert(seq),
                Kind::Corrected(seq, time) => _ = corrected.insert(seq, time),
                _ => {}
            }
        }
        let mut reader = Reader { line, sheet: Self::default(), pens: Vec::new(), closures: BTreeMap::new() };
        for mark in marks.filter(|mark| !revoked.contains(&mark.seq)) {
            let point = reader.read(&mark.kind, corrected.get(&mark.seq).copied().unwrap_or(mark.time));
            reader.sheet.corrected.extend(point.filter(|_| corrected.contains_key(&mark.seq)));
        }
        let last_reports = reader.pens.iter().filter_map(|(train, pen)| Some((train.clone(), pen.last?))).collect();
        reader.close_all(now);
        Self { last_reports, ..reader.sheet }
    }
}

impl Reader<'_> {
    fn position(&self, place: &PlaceId) -> Option<Position> {
        self.line.place(place).map(|place| place.position_m)
    }

    fn pen(&mut self, train: &TrainNumber) -> &mut Pen {
        let index = self.pens.iter().position(|(own, _)| own == train).unwrap_or_else(|| {
            self.pens.push((train.clone(), Pen::default()));
            self.pens.len() - 1
        });
        &mut self.pens[index].1
    }

    fn lift_pen(&mut self, train: &TrainNumber) -> Option<Pen> {
        self.pens.extract_if(.., |(own, _)| own == train).next().map(|(_, pen)| pen)
    }

    /// Returns the point that the mark puts on the sheet, if any.
    fn read(&mut self, kind: &Kind, time: Timestamp) -> Option<Point> {
        match kind {
            Kind::Train(train, step) => return self.follow(train, step, time),
            Kind::Closed(element, reason) => {
                let closed = match self.line.element(element)? {
                    Element::Section(section) => {
                        let ends = [section.low.position_m, section.high.position_m];
                        Band::begun(BandKind::Closure, reason.to_string(), time, ends)
                    }
                    Element::Track(place, track) => {
                        let label = format!("{}: {reason}", track.name);
                        Band::begun(BandKind::TrackClosure, label, time, [place.position_m; 2])
                    }
                    _ => return None,
                };
                self.closures.entry(element.clone()).or_insert(closed);
            }
            Kind::Opened(element) => {
                let closed = self.closures.remove(element);
                self.keep(closed, time);
            }
            Kind::Handover(dispatcher) => self.sheet.handovers.push((time, dispatcher.clone())),
            Kind::Note(position, text) => {
                self.sheet.notes.push((Point { time, position: *position }, text.to_string()))
            }
            Kind::Reset => self.close_all(time),
            Kind::Revoked(_) | Kind::Corrected(..) => {}
        }
        None
    }

    fn follow(&mut self, train: &TrainNumber, step: &Move, time: Timestamp) -> Option<Point> {
        match *step {
            Move::Added(ref at) => self.pen(train).last = self.position(at).map(|position| Point { time, position }),
            Move::Renumbered(ref number) => {
                let pen = self.lift_pen(train)?;
                *self.pen(number) = pen;
            }
            Move::Ended => self.close(train, time),
            Move::Granted { ref from, ref to, number, is_pmd, turn_at, has_turned } => {
                let ends = [self.position(from)?, turn_at.or_else(|| self.position(to))?];
                self.end_consent(train, time);
                let pen = self.pen(train);
                pen.last.get_or_insert(Point { time, position: ends[0] });
                let label = [train.as_str(), " (", itoa::Buffer::new().format(number), ")"].concat();
                let granted = Granted { number, is_pmd, turn_ahead: turn_at.filter(|_| !has_turned) };
                pen.consent = Some((granted, Band::begun(BandKind::Consent, label, time, ends)));
            }
            Move::Withdrawn(number) => {
                self.pen(train).consent.as_ref().filter(|(consent, _)| consent.number == number)?;
                self.end_consent(train, time);
            }
            Move::Left(ref from) => {
                let point = Point { time, position: self.position(from)? };
                if !std::mem::replace(&mut self.pen(train).has_left, true) {
                    self.draw(train, point, StrokeKind::Standing);
                    return Some(point);
                }
            }
            Move::Passed { position, is_outside } => {
                return Some(self.run_to(train, Point { time, position }, is_outside));
            }
            Move::Turned(position) => {
                self.pen(train).consent.iter_mut().for_each(|(consent, _)| consent.turn_ahead = None);
                return Some(self.run_to(train, Point { time, position }, false));
            }
            Move::Arrived { ref at, is_outside, consent_goes_on } => {
                let point = Point { time, position: self.position(at)? };
                self.draw_unreported_turn(train, time);
                self.run_to(train, point, is_outside);
                let rest = self.pen(train).consent.as_ref().filter(|_| consent_goes_on).cloned();
                self.end_consent(train, time);
                self.end_shunting(train, time);
                let pen = self.pen(train);
                pen.has_left = false;
                pen.consent = rest.map(|(consent, band)| {
                    (consent, Band { from: time, ends: [point.position, band.ends[1]], ..band })
                });
                return Some(point);
            }
            Move::Shunts(ref at) => {
                let band = Band::begun(BandKind::Shunting, train.to_string(), time, [self.position(at)?; 2]);
                self.pen(train).shunting.get_or_insert(band);
            }
            Move::HasShunted => self.end_shunting(train, time),
        }
        None
    }

    fn draw(&mut self, train: &TrainNumber, to: Point, kind: StrokeKind) {
        // A late entry can lie before the time at which the train was entered.
        let from = self
            .pen(train)
            .last
            .replace(to)
            .filter(|from| *from != to && (kind != StrokeKind::Standing || from.time < to.time));
        self.sheet.strokes.extend(from.map(|from| Stroke { train: train.clone(), from, to, kind }));
    }

    fn run_to(&mut self, train: &TrainNumber, to: Point, is_outside: bool) -> Point {
        let pen = self.pen(train);
        let has_left = std::mem::replace(&mut pen.has_left, true);
        let consent = pen.consent.as_ref().map(|(consent, band)| (*consent, band.from));
        if let Some((last, (_, granted_at))) = pen.last.zip(consent).filter(|_| !has_left) {
            self.draw(
                train,
                Point { time: granted_at.clamp(last.time.min(to.time), to.time), ..last },
                StrokeKind::Standing,
            );
        }
        let kind = match consent {
            _ if is_outside => StrokeKind::OutsideConsent,
            Some((Granted { is_pmd: true, .. }, _)) => StrokeKind::Pmd,
            _ if has_left => StrokeKind::Run,
            _ => StrokeKind::Presumed,
        };
        self.draw(train, to, kind);
        to
    }

    /// A movement that came back with no word of its turn is taken to have turned halfway through its time.
    fn draw_unreported_turn(&mut self, train: &TrainNumber, back_at: Timestamp) {
        let pen = self.pen(train);
        let Some(((consent, band), last)) = pen.consent.as_ref().zip(pen.last) else { return };
        if let Some(position) = consent.turn_ahead {
            let start = last.time.max(band.from);
            let time = start.checked_add(back_at.duration_since(start) / 2).unwrap_or(start);
            self.run_to(train, Point { time, position }, false);
        }
    }

    fn keep(&mut self, band: Option<Band>, until: Timestamp) {
        self.sheet.bands.extend(band.map(|band| Band { until, ..band }));
    }

    fn end_consent(&mut self, train: &TrainNumber, time: Timestamp) {
        let band = self.pen(train).consent.take().map(|(_, band)| band);
        self.keep(band, time);
    }

    fn end_shunting(&mut self, train: &TrainNumber, time: Timestamp) {
        let band = self.pen(train).shunting.take();
        self.keep(band, time);
    }

    fn close(&mut self, train: &TrainNumber, time: Timestamp) {
        let pen = self.pen(train);
        if let Some(last) = pen.last.filter(|_| !pen.has_left) {
            self.draw(train, Point { time, ..last }, StrokeKind::Standing);
        }
        self.end_consent(train, time);
        self.end_shunting(train, time);
        self.lift_pen(train);
    }

    fn close_all(&mut self, time: Timestamp) {
        for train in self.pens.iter().map(|(train, _)| train.clone()).collect::<BTreeSet<_>>() {
            self.close(&train, time);
        }
        for closed in std::mem::take(&mut self.closures).into_values() {
            self.keep(Some(closed), time);
        }
    }
}
