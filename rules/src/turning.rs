//! Turning back on the open line. A crossing that has not been cleared does not work on the way back.

use crate::{
    Position, Reason,
    consent::Movement,
    decide::Case,
    line::{TurningNeed, TurningRule},
    order::OrderItem,
};

pub(crate) fn check(case: &mut Case<'_>, movement: &Movement<'_>) {
    let Some(turn_at) = movement.turn_at else { return };
    let (train, direction, state) = (movement.train, movement.direction, case.state);
    let in_section = case
        .line
        .lit_crossings()
        .filter(|(crossing, _)| movement.sections.iter().any(|section| section.leads_over(crossing.position_m)));
    for (crossing, pzs) in in_section {
        let is_sidings_own = movement
            .siding
            .is_some_and(|siding| siding.works_crossing_m == Some(crossing.position_m) && siding.position_m == turn_at);
        let applies = |rule: &&TurningRule| rule.direction == direction && turn_at.is_beyond(rule.free_to_m, direction);
        for rule in pzs.turning.iter().filter(applies).filter(|_| !is_sidings_own) {
            let rear = train.rear(turn_at, direction);
            let is_cleared =
                rear.is_beyond(rule.clear_m, direction) || (rule.reaching_suffices && rear == rule.clear_m);
            let reaches_clear = |ordered: Position| !rule.clear_m.is_beyond(ordered, direction);
            let mut ordered =
                movement.sections.iter().flat_map(|section| state.clearing_limits(&train.number, *section));
            let is_told_to_clear = ordered.any(reaches_clear);
            let finding = |reason: Reason| {
                reason.at(crossing.element()).train(&train.number).position(rule.clear_m).article(&rule.article)
            };
            match rule.needs {
                TurningNeed::CautionOrder if !is_cleared && !state.has_caution(&train.number, &crossing.element()) => {
                    let remedy = OrderItem::CrossingCaution { element: crossing.element() };
                    case.note(finding(Reason::TurnInControlZone).remedy(remedy));
                }
                TurningNeed::ClearToOrder if !is_told_to_clear => {
                    let reason =
                        if rule.doubtful { Reason::TurnBeyondCrossingDoubtful } else { Reason::TurnBeyondCrossing };
                    case.note(finding(reason).remedy(OrderItem::ClearTo { position_m: rule.clear_m }));
                }
                TurningNeed::RunOn if !is_cleared => case.note(finding(Reason::MustRunOn).position(rule.free_to_m)),
                _ => {}
            }
        }
    }
}
