//! Souhlas k odjezdu: the permission to run, for a train or a PMD.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Direction, ElementId, Event, Flaw, Invalid, Line, Name, PlaceId, Position, Reason, TrainNumber, TrainRef, closure,
    crossing, deadlock,
    decide::{Case, later},
    interlocking::block,
    keys, label,
    line::{Place, Section, Siding, Track},
    long_train, meet, shunting, station,
    timetable::booking,
    track::{self, Approach},
    train::{self, Train},
    turning,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Consent {
    pub number: u32,
    /// The PMD's number in its own series; none for a train.
    pub pmd: Option<u32>,
    pub from: PlaceId,
    /// Where it ends. For a movement that turns, this is `from`.
    pub to: PlaceId,
    /// The direction in which it sets out.
    pub direction: Direction,
    /// The places that it has yet to enter, `to` last.
    pub entries: Vec<PlaceEntry>,
    pub turn_at_m: Option<Position>,
    pub siding: Option<PlaceId>,
    pub has_turned: bool,
    pub granted_at: Timestamp,
    /// A PMD's time limit, or the time after which a train is overdue.
    pub due: Timestamp,
    pub read_back: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PlaceEntry {
    pub at: PlaceId,
    /// None at a staffed station.
    pub track: Option<Name>,
    /// The locks that the driver must open for this track.
    pub keys: Vec<KeyNeeded>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct KeyNeeded {
    pub key: Option<String>,
    /// Points or a derailer.
    pub opens: Name,
}

impl PlaceEntry {
    pub fn track_element(&self) -> Option<ElementId> {
        self.track.as_ref().map(|track| ElementId::track(&self.at, track))
    }
}

impl Consent {
    /// The furthest point that it lets the movement reach.
    pub fn limit(&self, line: &Line) -> Option<Position> {
        self.turn_at_m.or_else(|| Some(line.place(&self.to)?.position_m))
    }

    /// What a train standing at `place` needs for the rest of this consent.
    pub(crate) fn needs_from(&self, line: &Line, place: &Place) -> Vec<ElementId> {
        let sections = self.limit(line).into_iter().flat_map(|limit| line.sections_between(place.position_m, limit));
        let is_ahead = |entry: &&PlaceEntry| {
            self.turn_at_m.is_some()
                || line.place(&entry.at).is_some_and(|at| at.position_m.is_beyond(place.position_m, self.direction))
        };
        let tracks = self.entries.iter().filter(is_ahead).filter_map(PlaceEntry::track_element);
        sections.map(Section::element).chain(tracks).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct GrantConsent {
    pub train: TrainNumber,
    pub to: PlaceId,
    /// The track at the place where the consent ends.
    pub track: Option<Name>,
    /// The train turns here and comes back; `to` is then the next place on that side.
    pub turn_at_m: Option<Position>,
    /// The train will not stop at the places of a stretch whose length limit depends on that.
    pub non_stop: Option<bool>,
}

impl GrantConsent {
    pub fn new(train: TrainNumber, to: PlaceId) -> Self {
        Self { train, to, track: None, turn_at_m: None, non_stop: None }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct GrantPmd {
    pub train: TrainNumber,
    /// The next place.
    pub toward: PlaceId,
    pub until: Timestamp,
    pub turn_at_m: Option<Position>,
    /// A siding to serve and come back from.
    pub siding: Option<PlaceId>,
    /// The track at the place where the PMD ends.
    pub track: Option<Name>,
    /// A work vehicle that goes into a closed section.
    pub into_closure: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ExtendLimit {
    pub train: TrainNumber,
    pub until: Timestamp,
}

/// A movement that has been asked for, with its names looked up.
pub(crate) struct Movement<'a> {
    pub train: &'a Train,
    pub from: &'a Place,
    pub direction: Direction,
    /// The places that it enters. For a movement that turns, only `from`.
    pub entered: Vec<&'a Place>,
    pub sections: Vec<Section<'a>>,
    pub turn_at: Option<Position>,
    /// The furthest point.
    pub limit: Position,
    pub siding: Option<&'a Siding>,
    pub non_stop: bool,
    into_closure: bool,
    track: Option<&'a Track>,
}

impl<'a> Movement<'a> {
    fn new(
        case: &Case<'a>,
        train: &'a Train,
        to: &'a Place,
        turn_at: Option<Position>,
        track: Option<&Name>,
    ) -> Result<Self, Invalid> {
        let from = case.place("train", &train.at)?;
        let sections: Vec<_> = case.line.sections_between(from.position_m, to.position_m).collect();
        if let Some(turn_at) = turn_at.filter(|turn_at| !sections.iter().any(|section| section.contains(*turn_at))) {
            return Err(Flaw::OutsideSection.of("turn_at_m", turn_at.metres()));
        }
        let end = if turn_at.is_some() { from } else { to };
        Ok(Self {
            train,
            from,
            direction: Direction::between(from.position_m, to.position_m),
            entered: if turn_at.is_some() { vec![from] } else { case.line.places_on_way(from, to) },
            sections,
            turn_at,
            limit: turn_at.unwrap_or(to.position_m),
            siding: None,
            non_stop: false,
            into_closure: false,
            track: case.track("track", end, track)?,
        })
    }

    pub fn end(&self) -> &'a Place {
        self.entered.last().copied().unwrap_or(self.from)
    }

    /// The places that it runs through with no report.
    pub fn passed(&self) -> &[&'a Place] {
        self.entered.split_last().map_or(&[], |(_, passed)| passed)
    }

    /// The place that it leaves, and those that it runs through.
    pub fn left(&self) -> impl Iterator<Item = &'a Place> {
        std::iter::once(self.from).chain(self.passed().iter().copied())
    }

    pub fn runs_over(&self, position: Position) -> bool {
        position.is_between(self.from.position_m, self.limit)
    }
}

pub(crate) fn grant(case: &mut Case<'_>, command: &GrantConsent) -> Result<(), Invalid> {
    let (train, from) = case.train_and_place(&command.train)?;
    let to = match command.turn_at_m {
        Some(_) => case.neighbour("to", from, &command.to)?,
        None => case.place("to", &command.to)?,
    };
    if to.id == from.id {
        if train.is_under_way {
            train::require_idle(case, train);
            return Ok(());
        }
        return Err(Flaw::SamePlace.of("to", &to.id));
    }
    let mut movement = Movement::new(case, train, to, command.turn_at_m, command.track.as_ref())?;
    movement.non_stop = command.non_stop.unwrap_or(false);
    let distance_m = from.position_m.distance_m(movement.limit) + movement.limit.distance_m(movement.end().position_m);
    permit(case, &movement, None, overdue_at(case.line, case.now, distance_m));
    Ok(())
}

pub(crate) fn grant_pmd(case: &mut Case<'_>, command: &GrantPmd) -> Result<(), Invalid> {
    let (train, from) = case.train_and_place(&command.train)?;
    let toward = case.neighbour("toward", from, &command.toward)?;
    let until = case.time_limit("until", command.until)?;
    let siding =
        command.siding.as_ref().map(|id| case.line.siding(id).ok_or_else(|| Flaw::UnknownSiding.of("siding", id)));
    let siding = siding.transpose()?;
    if let Some(siding) = siding {
        if !siding.position_m.is_between(from.position_m, toward.position_m) {
            return Err(Flaw::OutsideSection.of("siding", siding.position_m.metres()));
        }
        if command.turn_at_m.is_some_and(|turn_at| !siding.position_m.is_between(from.position_m, turn_at)) {
            return Err(Flaw::OutOfOrder.of("turn_at_m", "siding"));
        }
        case.note_if(!siding.in_use, Reason::SidingNotInUse.found().text(&siding.name).article(&siding.article));
        keys::require_for_siding(case, train, siding);
    }
    let turn_at = command.turn_at_m.or(siding.map(|siding| siding.position_m));
    let mut movement = Movement::new(case, train, toward, turn_at, command.track.as_ref())?;
    movement.siding = siding;
    movement.into_closure = command.into_closure.unwrap_or(false);
    permit(case, &movement, Some(case.state.counters.pmd + 1), until);
    Ok(())
}

/// When a train that sets out at `start` counts as overdue.
pub(crate) fn overdue_at(line: &Line, start: Timestamp, distance_m: i32) -> Timestamp {
    later(start, line.running_time(distance_m) + SignedDuration::from_secs(line.rules.overdue_after_s.into()))
}

/// Every check of a consent. None stops the others, so a refusal lists all that is in the way.
fn permit<'a>(case: &mut Case<'a>, movement: &Movement<'a>, pmd: Option<u32>, due: Timestamp) {
    let train = movement.train;
    case.note_if(case.state.danger.is_some(), Reason::DangerDeclared.found());
    train::require_idle(case, train);
    shunting::require_ended(case, train);
    for section in &movement.sections {
        require_section(case, train, *section, movement.into_closure);
    }
    let entries = allot_tracks(case, movement);
    for place in &movement.entered {
        shunting::require_none_at(case, place);
    }
    check_reporting(case, movement);
    if movement.turn_at.is_none() {
        station::require_acceptance(case, train, movement.end());
    }
    meet::require_none_open(case, movement);
    match case.line.station() {
        Some(station) => block::check_pmd(case, station, movement),
        None => booking::require_meets_kept(case, movement),
    }
    if movement.turn_at.is_none() && pmd.is_none() {
        deadlock::warn(case, movement);
    }
    crossing::require_orders(case, movement);
    turning::check(case, movement);
    long_train::check(case, movement);
    keys::remind_of_issue(case, train);

    let sections = movement.sections.iter().map(|section| section.element());
    let wanted: Vec<_> = sections.chain(entries.iter().filter_map(PlaceEntry::track_element)).collect();
    closure::warn_of_plans(case, &wanted, due);
    label::show(case, label::touched_by(case.line, movement).into_iter().chain(wanted.iter().cloned()));
    let consent = Consent {
        number: case.state.counters.consent + 1,
        pmd,
        from: movement.from.id.clone(),
        to: movement.end().id.clone(),
        direction: movement.direction,
        entries,
        turn_at_m: movement.turn_at,
        siding: movement.siding.map(|siding| siding.id.clone()),
        has_turned: false,
        granted_at: case.now,
        due,
        read_back: false,
    };
    let holds = case.state.holds_to_add(&train.number, wanted);
    case.emit(Event::ConsentGranted { train: train.number.clone(), consent, holds });
}

/// A section has one holder. Only a closure's own work vehicles may share it.
pub(crate) fn require_section(case: &mut Case<'_>, train: &Train, section: Section<'_>, into_closure: bool) {
    let (element, article) = (section.element(), &case.line.articles.sections);
    let closure = case.state.closures.get(&element);
    match closure {
        Some(closure) if !into_closure => case.note(closure.as_finding(Reason::Closed)),
        None if into_closure => case.note(Reason::NotClosed.at(element.clone())),
        _ => {}
    }
    for holder in case.state.trains_holding(&element).iter().filter(|holder| **holder != train.number) {
        let is_work_vehicle = case.state.trains.get(holder).is_some_and(closure::is_work_vehicle);
        let reason =
            if into_closure && closure.is_some() && is_work_vehicle { Reason::SharedClosure } else { Reason::Held };
        case.note(reason.at(element.clone()).train(holder).article(article));
    }
}

fn allot_tracks<'a>(case: &mut Case<'a>, movement: &Movement<'a>) -> Vec<PlaceEntry> {
    let (train, turns) = (movement.train, movement.turn_at.is_some());
    let direction = if turns { movement.direction.opposite() } else { movement.direction };
    let entry = |place: &&'a Place| {
        let is_end = place.id == movement.end().id;
        let asked = movement.track.filter(|_| is_end);
        let own = train.track.as_ref().and_then(|name| place.track(name)).filter(|_| turns);
        // A movement that turns comes back to the track that it still holds.
        let track = match own {
            Some(own)
                if asked.is_none_or(|asked| asked == own)
                    && case.state.trains_holding(&place.track_element(own)).len() == 1 =>
            {
                Some(own)
            }
            _ => track::for_entry(case, &Approach { train, place, direction, passes: !is_end }, asked),
        };
        let locks = track.into_iter().flat_map(|track| place.locks_for(track, direction));
        PlaceEntry {
            at: place.id.clone(),
            track: track.map(|track| track.name.clone()),
            keys: locks.map(|lock| KeyNeeded { key: lock.key.clone(), opens: lock.name.clone() }).collect(),
        }
    };
    movement.entered.iter().map(entry).collect()
}

/// A consent past a place waives the reporting duty there.
fn check_reporting(case: &mut Case<'_>, movement: &Movement<'_>) {
    let (line, direction) = (case.line, movement.direction);
    for place in movement.passed() {
        let holds_order_about_crossing = || {
            let ahead = line.section_from(place, direction);
            line.lit_crossings().any(|(crossing, _)| {
                ahead.is_some_and(|section| section.leads_over(crossing.position_m))
                    && case.state.has_caution(&movement.train.number, &crossing.element())
            })
        };
        let is_lifted = line.rules.crossing_order_lifts_reporting && holds_order_about_crossing();
        let (reason, article) = if place.is_staffed() {
            (Reason::StaffedStationOnWay, &line.articles.stations)
        } else if !line.rules.waivers {
            (Reason::WaiversNotUsed, &None)
        } else if place.reporting_required.contains(&direction) && !is_lifted {
            (Reason::ReportingRequired, &line.articles.reporting)
        } else {
            (Reason::ReportingWaived, &line.articles.reporting)
        };
        case.note(reason.at(place.element()).article(article));
    }
}

pub(crate) fn withdraw(case: &mut Case<'_>, TrainRef { train }: &TrainRef) -> Result<(), Invalid> {
    let train = case.train(train)?;
    let number = &train.number;
    case.note_if(train.is_under_way, Reason::HasLeft.about(number));
    case.note_if(train.is_out_of_contact, Reason::OutOfContact.about(number));
    let Some(consent) = &train.consent else {
        case.note(Reason::NoConsent.about(number));
        return Ok(());
    };
    case.note(Reason::ConsentWithdrawn.about(number).number(consent.number));
    let holds = case.state.holds_to_become(number, train.track_element());
    label::show(case, holds.freed.clone());
    case.emit(Event::ConsentWithdrawn { train: number.clone(), number: consent.number, holds });
    Ok(())
}

pub(crate) fn extend(case: &mut Case<'_>, command: &ExtendLimit) -> Result<(), Invalid> {
    let train = case.train(&command.train)?;
    let until = case.time_limit("until", command.until)?;
    case.note_if(train.consent.is_none() && train.shunting.is_none(), Reason::NoTimeLimit.about(&train.number));
    let held: Vec<_> = case.state.held_by(&train.number).cloned().collect();
    closure::warn_of_plans(case, &held, until);
    case.emit(Event::LimitExtended { train: train.number.clone(), until });
    Ok(())
}
