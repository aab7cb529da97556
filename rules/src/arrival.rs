//! The arrival report: the only thing that frees a section behind a train.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Direction, ElementId, Event, Holds, Invalid, Name, PlaceId, Reason, TrainNumber, TrainRef,
    alarm::{self, AlarmCause, AlarmCode},
    consent::PlaceEntry,
    contact,
    decide::Case,
    line::{Element, Place, PlaceKind, Section, Track},
    order::{self, ItemRef, Order},
    track::{self, Approach},
    train::Train,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ReportArrival {
    pub train: TrainNumber,
    pub at: PlaceId,
    /// By default the track of the consent.
    pub track: Option<Name>,
    /// When it happened, for a late entry.
    pub time: Option<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Arrival {
    pub train: TrainNumber,
    pub at: PlaceId,
    pub track: Option<Name>,
    /// Where it was last reported.
    pub from: PlaceId,
    pub passed: Vec<PlaceId>,
    pub direction: Option<Direction>,
    pub consent_goes_on: bool,
    pub shunting_goes_on: bool,
    /// It is entered late, and the train is known to have left again.
    pub has_gone_on: bool,
    pub outside_consent: bool,
    pub clearance_due_to: Option<PlaceId>,
    pub holds: Holds,
    /// The order items that the run has used up.
    pub spent: Vec<ItemRef>,
}

/// How things stood before a train's last arrival, kept until the train moves on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RevocableArrival {
    pub entry: u64,
    pub train: Train,
    pub held: Vec<ElementId>,
    pub orders: Vec<Order>,
}

/// An arrival report, set against what was known of the train.
struct Report<'a> {
    train: &'a Train,
    from: &'a Place,
    place: &'a Place,
    /// The consent's word on this place.
    entry: Option<&'a PlaceEntry>,
    run_over: Vec<ElementId>,
    is_late: bool,
    /// The train has been reported on the move since the time of this arrival.
    is_outdated: bool,
}

pub(crate) fn report(case: &mut Case<'_>, command: &ReportArrival) -> Result<(), Invalid> {
    let (train, from) = case.train_and_place(&command.train)?;
    let place = case.place("at", &command.at)?;
    let said_track = case.track("track", place, command.track.as_ref())?;
    let time = case.date_back(command.time)?;
    let report = Report {
        train,
        from,
        place,
        entry: train.consent.iter().flat_map(|consent| &consent.entries).find(|entry| entry.at == place.id),
        run_over: case.line.sections_between(from.position_m, place.position_m).map(Section::element).collect(),
        is_late: time < case.now,
        is_outdated: train.is_under_way && train.moved_at.is_some_and(|moved_at| time < moved_at),
    };
    let is_old_news = from.id == place.id && report.entry.is_none() && (report.is_outdated || report.stays_lost());
    let is_same_track = said_track.is_none_or(|track| train.track.as_ref() == Some(&track.name));
    if is_old_news || (report.has_not_moved() && is_same_track) {
        case.emit(Event::ArrivalRepeated { train: train.number.clone(), at: place.id.clone() });
        if train.is_out_of_contact && !report.is_late {
            contact::restore(case, train, place);
        }
    } else {
        report.record(case, said_track);
    }
    Ok(())
}

impl<'a> Report<'a> {
    fn has_not_moved(&self) -> bool {
        self.train.stands_at(&self.place.id) && self.entry.is_none()
    }

    /// A time entered afterwards says nothing of where a train out of contact is now.
    fn stays_lost(&self) -> bool {
        self.train.is_out_of_contact
            && self.is_late
            && !self.train.comes_back()
            && (!self.place.is_staffed() || self.from.id == self.place.id)
    }

    /// Whether the train was last seen on the far side of the place.
    fn was_seen_beyond(&self) -> bool {
        let direction = Direction::between(self.from.position_m, self.place.position_m);
        self.from.id != self.place.id
            && self.train.position_m.is_some_and(|seen| seen.is_beyond(self.place.edge(direction), direction))
    }

    fn direction(&self) -> Option<Direction> {
        let (train, place) = (self.train, self.place);
        if self.from.id != place.id {
            return Some(Direction::between(self.from.position_m, place.position_m));
        }
        match (&train.consent, train.position_m.filter(|seen| train.is_under_way && !place.contains(*seen))) {
            (_, Some(seen)) => Some(Direction::between(seen, place.position_m)),
            (Some(consent), None) if train.is_under_way || consent.turn_at_m.is_some() => {
                Some(consent.direction.opposite())
            }
            _ => train.direction,
        }
    }

    /// Where the train is taken to stand if the driver did not say.
    fn likely_track(&self, case: &Case<'a>) -> Option<&'a Track> {
        let (train, place, direction) = (self.train, self.place, self.direction().unwrap_or(Direction::Up));
        let known = self
            .entry
            .and_then(|entry| entry.track.as_ref())
            .or(train.track.as_ref().filter(|_| self.from.id == place.id));
        (known.and_then(|name| place.track(name)))
            .or_else(|| case.state.track_held_in(place, &train.number))
            .or_else(|| track::first_free(case, &Approach { train, place, direction, passes: false }))
            .or_else(|| place.entry_track(direction))
    }

    /// Queries what is unexpected, and says whether the train has gone where it had no right to.
    fn query(&self, case: &mut Case<'_>, track: Option<&Track>) -> bool {
        let (train, place, number) = (self.train, self.place, &self.train.number);
        // A train astray or out of contact already holds the way that it may take, and was queried or alarmed then.
        let holds_its_way = self.run_over.iter().all(|section| case.state.trains_holding(section).contains(number));
        let was_foreseen = holds_its_way && (train.is_astray || (train.is_out_of_contact && !self.run_over.is_empty()));
        let is_other_track = match self.entry {
            Some(entry) => entry.track.as_ref() != track.map(|track| &track.name),
            None => self.has_not_moved() && train.shunting.is_none(),
        };
        if is_other_track {
            case.note(
                Reason::ArrivedOnOtherTrack
                    .at(track.map_or_else(|| place.element(), |track| place.track_element(track)))
                    .train(number),
            );
            return true;
        }
        if self.entry.is_none() && !was_foreseen && !self.has_not_moved() {
            case.note(Reason::ArrivedOutsideConsent.at(place.element()).train(number));
            return true;
        }
        if let Some(seen) = train.position_m.filter(|_| self.was_seen_beyond() && !self.is_outdated) {
            case.note(Reason::ArrivedBehindPosition.at(place.element()).train(number).position(seen));
        }
        let has_skipped_departure = !train.is_under_way && train.comes_back();
        case.note_if(has_skipped_departure, Reason::NoDepartureRecorded.about(number));
        false
    }

    fn lies_ahead(&self, case: &Case<'_>, element: &ElementId) -> bool {
        self.direction().is_none_or(|direction| match case.line.element(element) {
            Some(Element::Section(section)) => {
                section.end(direction).position_m.is_beyond(self.place.position_m, direction)
            }
            Some(Element::Track(place, _)) => place.position_m.is_beyond(self.place.position_m, direction),
            _ => false,
        })
    }

    fn record(&self, case: &mut Case<'a>, said_track: Option<&'a Track>) {
        let (line, state, train, from, place) = (case.line, case.state, self.train, self.from, self.place);
        let (number, consent) = (&train.number, train.consent.as_ref());
        let track = said_track.or_else(|| self.likely_track(case));
        let outside_consent = self.query(case, track);
        let has_gone_on = self.is_outdated && self.was_seen_beyond();
        let track_element = track.filter(|_| !has_gone_on).map(|track| place.track_element(track));

        let goes_on =
            consent.filter(|consent| self.has_not_moved() || (self.entry.is_some() && consent.to != place.id));
        let shunting = train.shunting.as_ref().filter(|_| self.has_not_moved());
        let may_be_ahead =
            state.held_by(number).filter(|held| (has_gone_on || self.stays_lost()) && self.lies_ahead(case, held));
        let wanted = (track_element.iter().chain(may_be_ahead).cloned())
            .chain(goes_on.into_iter().flat_map(|consent| consent.needs_from(line, place)))
            .chain(shunting.into_iter().flat_map(|shunting| shunting.sections(case, number, place)));
        let holds = state.holds_to_become(number, wanted);

        let mut passed: Vec<_> = line.places_on_way(from, place).iter().map(|place| place.id.clone()).collect();
        passed.pop();
        // Orders for a movement that turns are about its whole section, also the part that it did not reach.
        let turned_toward = consent
            .filter(|consent| consent.turn_at_m.is_some())
            .and_then(|consent| line.next_place(from, consent.direction));
        let spent = order::used_up(line, state, number, from, turned_toward.unwrap_or(place).position_m, place);
        case.emit(Event::ArrivalReported(Arrival {
            train: number.clone(),
            at: place.id.clone(),
            track: track.map(|track| track.name.clone()),
            from: from.id.clone(),
            passed,
            direction: self.direction(),
            consent_goes_on: goes_on.is_some(),
            shunting_goes_on: shunting.is_some(),
            has_gone_on,
            outside_consent,
            clearance_due_to: (from.kind == PlaceKind::Adjacent && from.id != place.id).then(|| from.id.clone()),
            holds,
            spent: if self.has_not_moved() { Vec::new() } else { spent },
        }));
        if train.is_out_of_contact && !self.stays_lost() {
            case.emit(Event::ContactRestored { train: number.clone(), holds: Holds::default() });
        }
        let holder = track_element.as_ref().and_then(|track| state.holder(track));
        let intrudes =
            self.entry.is_none() && shunting.is_none() && holder.is_some_and(|holder| holder != number.as_str());
        if outside_consent || intrudes {
            let others = self.run_over.iter().chain(&track_element).flat_map(|element| state.trains_holding(element));
            let cause = AlarmCause::of_train(AlarmCode::UnauthorisedMovement, number);
            alarm::raise(case, cause, std::iter::once(number).chain(others).collect());
        }
    }
}

/// The train holds again what it held before, even if that has been given to another since; an alarm then says so.
pub(crate) fn revoke(case: &mut Case<'_>, TrainRef { train }: &TrainRef) -> Result<(), Invalid> {
    let (arrived, place) = case.train_and_place(train)?;
    let Some(before) = case.state.revocable_arrivals.get(train) else {
        case.note(Reason::NoArrivalToRevoke.about(train));
        return Ok(());
    };
    case.note(Reason::ArrivalRevoked.at(place.element()).train(train).number(before.entry));
    let given_since = arrived
        .consent
        .as_ref()
        .filter(|consent| before.train.consent.as_ref().is_none_or(|earlier| earlier.number != consent.number));
    if let Some(consent) = given_since {
        case.note(Reason::ConsentWithdrawn.about(train).number(consent.number));
        case.emit(Event::ConsentWithdrawn { train: train.clone(), number: consent.number, holds: Default::default() });
    }
    let holds = case.state.holds_to_become(train, before.held.iter().cloned());
    case.emit(Event::ArrivalRevoked { train: train.clone(), at: place.id.clone(), entry: before.entry, holds });
    Ok(())
}
