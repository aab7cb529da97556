//! The automatic dispatcher's work on a signalled line: the direction of the block, and the routes.

use dirigent_rules::{
    Command, Draft, ElementId, Outcome, Reason, Refusal, TrainNumber,
    call::Call,
    interlocking::{
        block::SetLineDirection,
        commands::{RouteRef, SetRoute},
        route::{Phase, RouteKind},
    },
    line::{SignalKind, Station},
    timetable::Run,
    train::{AddTrain, EndTrain, Train},
};
use jiff::SignedDuration;

use crate::{
    dispatcher::{self, send},
    signal_driver::SignalDriver,
};

/// A route is set this long before its train is due to leave, so that its crossings have closed by then.
const ROUTE_AHEAD: SignedDuration = SignedDuration::from_secs(45);

/// And for an entry, when the train is this near.
const ENTRY_AHEAD_M: i32 = 2200;

/// How long a train stands at the end of its run before it is ended.
const ENDED_AFTER: SignedDuration = SignedDuration::from_secs(45);

/// A route that only a crossing bars is set as an emergency route.
fn set_route(draft: &mut Draft, from: &ElementId, to: ElementId) -> bool {
    let command = |kind| Command::SetRoute(SetRoute { from: from.clone(), to: to.clone(), kind: Some(kind) });
    match draft.submit_confirmed(&dispatcher::input(command(RouteKind::Train))) {
        Outcome::Refused(Refusal::Obstacles(found))
            if found.iter().all(|each| each.reason == Reason::CrossingNotReady) =>
        {
            send(draft, command(RouteKind::Emergency))
        }
        outcome => outcome == Outcome::Taken,
    }
}

/// Departures come first, since they make room.
pub(crate) fn dispatch(draft: &mut Draft, drivers: &[SignalDriver]) {
    let line = draft.line.clone();
    let Some(station) = line.station() else { return };
    for (train, waiting) in draft.state.calls.clone() {
        if let Call::Standing { at, .. } = waiting.call {
            send(draft, Command::AddTrain(AddTrain::new(train, at)));
        }
    }
    let stopped =
        draft.state.signalling.routes.values().filter(|route| route.phase == Phase::Stopped && route.release.is_none());
    for from in stopped.map(|route| route.plan.from.clone()).collect::<Vec<_>>() {
        send(draft, Command::CancelRoute(RouteRef { from, route: None }));
    }
    let mut runs: Vec<_> = drivers
        .iter()
        .filter_map(|driver| Some((draft.state.trains.get(&driver.run.train)?.clone(), &driver.run)))
        .collect();
    runs.sort_by_key(|(train, _)| train.at != station.place.id);
    for (train, run) in runs {
        _ = work_train(draft, station, &train, run);
    }
}

fn work_train(draft: &mut Draft, station: Station<'_>, train: &Train, run: &Run) -> Option<()> {
    let (direction, own) = (run.direction(station.line)?, &station.place.id);
    let until_due = run.stop_at(&train.at)?.departure.duration_since(draft.now);
    let Some(next) = run.stop_after(&train.at).map(|next| next.at.clone()) else {
        return train.stands_at(own).then(|| end(draft, &train.number));
    };
    let turn_line = |draft: &mut Draft| {
        send(draft, Command::SetLineDirection(SetLineDirection { from: train.at.clone(), to: next.clone() }))
    };
    if train.stands_at(own) {
        let signal = station.exit_signal(train.track.as_ref()?, direction)?.element();
        let is_waiting = until_due <= ROUTE_AHEAD && draft.state.signalling.route_from(&signal).is_none();
        _ = is_waiting && turn_line(draft) && set_route(draft, &signal, ElementId::place(&next));
    } else if !train.is_under_way {
        // One track is always left for a train from the other side.
        let ahead = draft.state.trains.values().filter(|other| {
            other.direction == Some(direction) && (other.stands_at(own) || (other.is_under_way && other.at == train.at))
        });
        _ = until_due <= SignedDuration::ZERO
            && ahead.count() + 1 < station.place.tracks.len().max(2)
            && turn_line(draft);
    } else if train.at != *own {
        let signal = station.inward_signal(SignalKind::Entry, direction.opposite())?;
        let is_near = train.position_m.is_some_and(|seen| seen.distance_m(signal.position_m) <= ENTRY_AHEAD_M)
            || draft.state.signalling.is_occupied(&station.line_zones(direction.opposite()).first()?.element);
        let booked = run.stop_at(own).and_then(|stop| station.place.track(stop.track.as_ref()?));
        let mut tracks = booked
            .into_iter()
            .chain(&station.place.tracks)
            .filter(|track| station.exit_signal(&track.name, direction).is_some());
        let is_waiting = is_near && draft.state.signalling.route_from(&signal.element()).is_none();
        _ = is_waiting && tracks.any(|track| set_route(draft, &signal.element(), station.place.track_element(track)));
    }
    Some(())
}

fn end(draft: &mut Draft, train: &TrainNumber) {
    let has_stood =
        draft.state.trains.get(train).is_some_and(|train| draft.now.duration_since(train.since) >= ENDED_AFTER);
    _ = has_stood
        && send(draft, Command::EndTrain(EndTrain { train: train.clone(), stabled_on: None, to_branch: None }));
}
