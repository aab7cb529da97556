//! Výluka of a section or track, or of any equipment on a signalled line.
//! A plan holds nothing: the dispatcher starts a closure, and ends it.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    ElementId, ElementRef, Event, Finding, Flaw, Invalid, Reason, Text,
    decide::{Case, later},
    interlocking, label,
    line::Element,
    train::Train,
};

const PLANNING_RANGE: SignedDuration = SignedDuration::from_hours(24 * 366);

/// How long before its planned time a closure that is started counts as that plan.
const EARLY_START: SignedDuration = SignedDuration::from_hours(1);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Closure {
    pub element: ElementId,
    pub reason: Text,
    pub since: Timestamp,
    pub until: Option<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PlannedClosure {
    pub plan: u32,
    pub element: ElementId,
    pub reason: Text,
    pub from: Timestamp,
    pub until: Timestamp,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PlanClosure {
    pub element: ElementId,
    pub reason: Text,
    pub from: Timestamp,
    pub until: Timestamp,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PlanRef {
    pub plan: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct StartClosure {
    pub element: ElementId,
    pub reason: Text,
    /// The expected end, after which an alarm is raised. By default that of the plan that is due, if any.
    /// To change it, start the closure again with a new one.
    pub until: Option<Timestamp>,
}

impl Closure {
    pub(crate) fn as_finding(&self, reason: Reason) -> Finding {
        reason.at(self.element.clone()).text(&self.reason)
    }
}

impl PlannedClosure {
    pub fn is_due(&self, now: Timestamp) -> bool {
        later(now, EARLY_START) >= self.from
    }
}

/// Whether a train in a closed section was sent there for the work.
pub(crate) fn is_work_vehicle(train: &Train) -> bool {
    !train.is_astray && !train.is_out_of_contact && train.consent.as_ref().is_some_and(|consent| consent.pmd.is_some())
}

fn closable(case: &Case<'_>, element: &ElementId) -> Result<(), Invalid> {
    match case.element("element", element)? {
        Element::Section(_) | Element::Track(..) => Ok(()),
        Element::Zone(..) | Element::Points(..) | Element::Signal(_) | Element::Crossing(_) | Element::Halt(_)
            if case.line.interlocking.is_some() =>
        {
            Ok(())
        }
        _ => Err(Flaw::WrongKindOfElement.of("element", element)),
    }
}

fn planned_end(case: &Case<'_>, until: Timestamp) -> Result<Timestamp, Invalid> {
    if until <= case.now {
        Err(Flaw::InThePast.of("until", until))
    } else if until > later(case.now, PLANNING_RANGE) {
        Err(Flaw::TooFarAhead.of("until", until))
    } else {
        Ok(until)
    }
}

pub(crate) fn plan(case: &mut Case<'_>, command: &PlanClosure) -> Result<(), Invalid> {
    let PlanClosure { element, reason, from, until } = command.clone();
    closable(case, &element)?;
    if case.now.duration_since(from) > EARLY_START {
        return Err(Flaw::InThePast.of("from", from));
    }
    if from >= planned_end(case, until)? {
        return Err(Flaw::OutOfOrder.of("until", "from"));
    }
    case.require_room(case.state.planned_closures.len());
    case.emit(Event::ClosurePlanned { plan: case.state.counters.closure_plan + 1, element, reason, from, until });
    Ok(())
}

pub(crate) fn cancel_plan(case: &mut Case<'_>, &PlanRef { plan }: &PlanRef) -> Result<(), Invalid> {
    let planned = case.state.planned_closures.get(&plan).ok_or_else(|| Flaw::UnknownNumber.of("plan", plan))?;
    case.emit(Event::PlannedClosureCancelled { plan, element: planned.element.clone() });
    Ok(())
}

pub(crate) fn start(
    case: &mut Case<'_>,
    StartClosure { element, reason, until }: &StartClosure,
) -> Result<(), Invalid> {
    closable(case, element)?;
    let (state, now) = (case.state, case.now);
    let until = until.map(|until| planned_end(case, until)).transpose()?;
    match state.closures.get(element) {
        Some(closure) if until.is_none() => case.note(closure.as_finding(Reason::Closed)),
        Some(_) => {}
        None => {
            interlocking::require_unused(case, element);
            for holder in state.trains_holding(element) {
                case.note(Reason::Held.at(element.clone()).train(holder).article(&case.line.articles.sections));
            }
            if let Some(Element::Track(place, _)) = case.line.element(element) {
                crate::shunting::require_none_at(case, place);
            }
        }
    }
    label::show(case, [element.clone()]);
    let plan = state.planned_closures.values().filter(|plan| plan.element == *element && plan.is_due(now));
    let plan = plan.min_by_key(|plan| plan.from);
    let until = until.or(plan.map(|plan| plan.until).filter(|until| *until > now));
    let (element, reason) = (element.clone(), reason.clone());
    case.emit(Event::ClosureStarted { element, reason, until, plan: plan.map(|plan| plan.plan) });
    Ok(())
}

pub(crate) fn end(case: &mut Case<'_>, ElementRef { element }: &ElementRef) -> Result<(), Invalid> {
    closable(case, element)?;
    if !case.state.closures.contains_key(element) {
        case.note(Reason::NotClosed.at(element.clone()));
    } else if element.is_section() {
        for vehicle in case.state.trains_holding(element) {
            case.note(Reason::VehiclesInClosure.at(element.clone()).train(vehicle));
        }
    }
    label::show(case, [element.clone()]);
    case.emit(Event::ClosureEnded { element: element.clone() });
    Ok(())
}

/// Warns of closures that are to start while a permission may still last.
pub(crate) fn warn_of_plans(case: &mut Case<'_>, elements: &[ElementId], until: Timestamp) {
    let (state, now) = (case.state, case.now);
    for plan in state.planned_closures.values().filter(|plan| plan.from < until && now < plan.until) {
        let finding = Reason::ClosurePlanned.at(plan.element.clone()).text(&plan.reason).time(plan.from);
        case.note_if(elements.contains(&plan.element), finding);
    }
}
