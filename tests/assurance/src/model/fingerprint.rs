//! The abstraction: what two states may differ in and still count as one.
//!
//! The search always goes on from a real state, so whatever it reports can really happen.

use std::hash::{DefaultHasher, Hash, Hasher};

use dirigent_rules::{State, train::Train};
use jiff::Timestamp;

use crate::bench::Bench;

const NEVER: Timestamp = Timestamp::UNIX_EPOCH;

/// Collects what is hashed, since one long write is much quicker than many short ones.
struct Bytes(Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        hasher.write(&self.0);
        hasher.finish()
    }
}

fn forget_times_and_numbers(train: &mut Train) {
    (train.since, train.since_seq, train.moved_at) = (NEVER, 0, None);
    if let Some(consent) = &mut train.consent {
        (consent.number, consent.pmd) = (0, consent.pmd.map(|_| 0));
        (consent.granted_at, consent.due) = (NEVER, NEVER);
    }
    if let Some(shunting) = &mut train.shunting {
        (shunting.since, shunting.until) = (NEVER, NEVER);
    }
}

/// Serial numbers and the clock go. The timers of routes and field commands stay, as the time that they have left.
fn abstracted(mut state: State, now: Timestamp, may_revoke: bool) -> State {
    let left = |deadline: Timestamp| NEVER + deadline.max(now).duration_since(now);
    (state.seq, state.recorded_at, state.counters) = Default::default();
    state.revocable_arrivals.retain(|_, _| may_revoke);
    for (number, arrival) in &mut state.revocable_arrivals {
        let [before, after] = [&arrival.train, &state.trains[number]].map(|train| Some(train.consent.as_ref()?.number));
        arrival.entry = u64::from(before == after);
        forget_times_and_numbers(&mut arrival.train);
        arrival.orders.iter_mut().for_each(|order| (order.number, order.issued_at) = (0, NEVER));
    }
    state.trains.values_mut().for_each(forget_times_and_numbers);
    state.orders.values_mut().for_each(|order| (order.number, order.issued_at) = (0, NEVER));
    state.orders = (0..).zip(state.orders.into_values()).collect();
    state.closures.values_mut().for_each(|closure| closure.since = NEVER);
    state.danger.iter_mut().for_each(|danger| danger.since = NEVER);
    state.crossings.values_mut().for_each(|crossing| crossing.warning_since = None);
    state.sent_commands.values_mut().for_each(|sent| sent.sent_at = left(sent.expires_at()));
    // The checker's own hash has the causes of those that last.
    state.alarms.clear();
    let mut routes: Vec<_> = state.signalling.routes.into_values().collect();
    routes.sort_by(|one, other| one.plan.from.cmp(&other.plan.from));
    for route in &mut routes {
        route.number = 0;
        route.call_on_until = route.call_on_until.map(left);
        route.release.iter_mut().for_each(|release| release.at = left(release.at));
    }
    state.signalling.routes = (0..).zip(routes).collect();
    state
}

/// Of the rules' state, the checker's, and the model's own `world`.
pub fn fingerprint(bench: &Bench, world: impl Hash, may_revoke: bool) -> u128 {
    let mut bytes = Bytes(Vec::with_capacity(16 << 10));
    serde_json::to_writer(&mut bytes.0, &abstracted(bench.state().clone(), bench.draft.now, may_revoke)).unwrap();
    (&bench.checker, world).hash(&mut bytes);
    let low = bytes.finish();
    bytes.0[0] ^= 1;
    u128::from(bytes.finish()) << 64 | u128::from(low)
}
