//! Every state has a way out: these ordinary commands get rid of all that holds or locks anything.

use dirigent_rules::{ElementId, State};

/// None once the line is clear, or only timers are left to run.
pub fn next_command(state: &State, is_signalled: bool) -> Option<String> {
    let of_train = state.trains.values().next().map(|train| {
        let (number, goal) = (&train.number, train.consent.as_ref().map_or(&train.at, |consent| &consent.to));
        match train.may_be_moving() {
            false => format!("end_train train={number}"),
            true if is_signalled && train.is_under_way => format!("move_train train={number} element=track.Tv.1"),
            true if is_signalled => format!("withdraw_consent train={number}"),
            true if train.shunting.is_some() => format!("end_shunting train={number}"),
            true => format!("report_arrival train={number} at={goal}"),
        }
    });
    let signalling = &state.signalling;
    let route = signalling.routes.values().find(|route| route.release.is_none_or(|release| !release.is_emergency));
    let on = |command: &str, element: Option<&ElementId>| element.map(|element| format!("{command} element={element}"));
    (signalling.queue.waiting.first().map(|_| "drop_queued_route index=0".to_owned()))
        .or(of_train)
        .or(route.map(|route| format!("release_route from={} route={}", route.plan.from, route.number)))
        .or(on("end_closure", state.closures.keys().next()))
        .or(on("remove_vehicles", state.stabled.keys().next()))
        .or(on("clear_crossing_fault", state.reported_faults.first()))
        .or(on("set_hold held=false", signalling.held.first()))
        .or(state.danger.as_ref().map(|_| "end_danger".to_owned()))
        .or(state
            .alarms
            .values()
            .find(|alarm| !alarm.acknowledged)
            .map(|alarm| format!("acknowledge_alarm alarm={}", alarm.number)))
}

pub fn is_clear(state: &State) -> bool {
    state.holds.is_empty() && state.signalling.routes.is_empty()
}
