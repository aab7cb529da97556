//! Key sets. Each is in one place, or with one train, at a time.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    ElementId, Event, Flaw, Invalid, Line, Name, PlaceId, Reason, State, TrainNumber,
    decide::Case,
    line::{KeySet, Siding},
    train::Train,
};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum KeyLocation {
    At(PlaceId),
    With(TrainNumber),
}

impl KeyLocation {
    pub(crate) fn train_mut(&mut self) -> Option<&mut TrainNumber> {
        match self {
            Self::With(train) => Some(train),
            Self::At(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct IssueKeys {
    pub set: Name,
    pub train: TrainNumber,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ReturnKeys {
    pub set: Name,
    pub at: PlaceId,
}

impl State {
    /// None for a set that is at its home on another line.
    pub fn key_location(&self, set: &KeySet) -> Option<KeyLocation> {
        self.keys.get(&set.name).cloned().or_else(|| set.home.clone().map(KeyLocation::At))
    }

    pub fn keys_with<'a>(&'a self, train: &'a TrainNumber) -> impl Iterator<Item = &'a Name> {
        let is_with = move |location: &KeyLocation| matches!(location, KeyLocation::With(holder) if holder == train);
        self.keys.iter().filter(move |(_, location)| is_with(location)).map(|(set, _)| set)
    }

    /// Whether the train has a set of master keys, not just a siding's key.
    pub fn has_key_set(&self, line: &Line, train: &TrainNumber) -> bool {
        self.keys_with(train).any(|set| !is_siding_key(line, set))
    }
}

pub fn is_siding_key(line: &Line, set: &Name) -> bool {
    line.sidings.iter().any(|siding| siding.key.as_ref() == Some(set))
}

fn location(case: &Case<'_>, set: &Name) -> Result<Option<KeyLocation>, Invalid> {
    let set = case.line.key_set(set).ok_or_else(|| Flaw::UnknownKeySet.of("set", set))?;
    Ok(case.state.key_location(set))
}

pub(crate) fn issue(case: &mut Case<'_>, IssueKeys { set, train }: &IssueKeys) -> Result<(), Invalid> {
    let (taker, article) = (case.train(train)?, &case.line.articles.keys);
    match location(case, set)? {
        Some(KeyLocation::At(place)) if taker.stands_at(&place) => {}
        Some(KeyLocation::At(place)) => {
            case.note(Reason::KeysElsewhere.at(ElementId::place(&place)).text(set).article(article))
        }
        Some(KeyLocation::With(holder)) => case.note(Reason::KeysOut.about(&holder).text(set).article(article)),
        None => case.note(Reason::KeysOffTheLine.found().text(set).article(article)),
    }
    case.emit(Event::KeysIssued { set: set.clone(), train: train.clone(), at: taker.at.clone() });
    Ok(())
}

pub(crate) fn take_back(case: &mut Case<'_>, ReturnKeys { set, at }: &ReturnKeys) -> Result<(), Invalid> {
    case.place("at", at)?;
    let mut train = None;
    match location(case, set)? {
        Some(KeyLocation::At(place)) if place == *at => {
            case.note(Reason::KeysNotOut.at(ElementId::place(at)).text(set))
        }
        // Sets are also carried between stations by hand, so the register can follow after a query.
        Some(KeyLocation::At(place)) => case.note(Reason::KeysNotHere.at(ElementId::place(&place)).text(set)),
        Some(KeyLocation::With(holder)) => {
            if let Some(away) = case.state.trains.get(&holder).filter(|holder| !holder.stands_at(at)) {
                case.note(Reason::KeysNotHere.at(ElementId::place(&away.at)).train(&holder).text(set));
            }
            train = Some(holder);
        }
        None => {}
    }
    case.emit(Event::KeysReturned { set: set.clone(), train, at: at.clone() });
    Ok(())
}

pub(crate) fn remind_of_issue(case: &mut Case<'_>, train: &Train) {
    let is_due =
        !train.warned_of_keys && !case.line.key_sets.is_empty() && !case.state.has_key_set(case.line, &train.number);
    case.note_if(is_due, Reason::NoKeys.about(&train.number).article(&case.line.articles.keys));
}

pub(crate) fn remind_of_return(case: &mut Case<'_>, train: &Train) {
    for set in case.state.keys_with(&train.number) {
        case.note(Reason::KeysNotReturned.about(&train.number).text(set).article(&case.line.articles.keys));
    }
}

pub(crate) fn require_for_siding(case: &mut Case<'_>, train: &Train, siding: &Siding) {
    let has_key = match &siding.key {
        Some(key) => case.state.keys_with(&train.number).any(|set| set == key),
        None => case.state.has_key_set(case.line, &train.number),
    };
    case.note_if(!has_key, Reason::SidingKeyMissing.about(&train.number).text(&siding.name).article(&siding.article));
}
