//! Every state has a way out: these ordinary commands get rid of all that holds or locks anything.

use dirigent_rules::State;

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
    (signalling.queue.waiting.first().map(|_| "drop_queued_route index=0".to_owned()))
        .or(of_train)
        .or(route.map(|route| format!("release_route from={} route={}", route.plan.from, route.number)))
        .or(state.closures.keys().next().map(|element| format!("end_closure element={element}")))
        .or(state.stabled.keys().next().map(|element| format!("remove_vehicles element={element}")))
}

pub fn is_clear(state: &State) -> bool {
    state.holds.is_empty() && state.signalling.routes.is_empty()
}
