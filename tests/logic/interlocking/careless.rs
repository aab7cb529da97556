//! Seeded random commands, faults and runaway vehicles.

use std::collections::BTreeSet;

use dirigent_rules::{
    Outcome,
    interlocking::route::{RouteKind, plans},
    signal::Aspect,
};
use fastrand::Rng;

use super::trebivlice;
use crate::{exercise::Exercise, shorthand};

/// Returns how many signals show proceed.
fn assert_safe(desk: &Exercise, context: &str) -> usize {
    let (state, mut locked) = (desk.state(), BTreeSet::new());
    let signalling = &state.signalling;
    assert!(signalling.routes.values().flat_map(|route| &route.locked).all(|step| locked.insert(step)), "{context}");
    let clear = state.signals.keys().filter(|signal| state.signal_indication(signal).aspect == Aspect::Proceed);
    let proved = clear.inspect(|signal| {
        let route = signalling.route_from(signal).unwrap_or_else(|| panic!("{context}: {signal} has no route"));
        let plan = &route.plan;
        assert_eq!((route.kind, &route.locked), (RouteKind::Train, &plan.steps), "{context}");
        assert!(plan.steps.iter().all(|step| signalling.is_free(step)), "{context}");
        assert!(plan.points.iter().all(|own| signalling.detection(&own.element).lie == Some(own.lie)), "{context}");
        assert!(plan.crossings().all(|crossing| state.crossing_works(&desk.draft.line, crossing)), "{context}");
    });
    proved.map(|_| 1).sum()
}

#[test]
fn no_signal_is_clear_without_its_conditions_and_every_route_can_be_released() {
    let mut seen_clear = 0;
    for seed in 0..20 {
        let (mut desk, mut random) = (trebivlice(), Rng::with_seed(seed));
        let line = desk.draft.line.clone();
        let (plans, elements) =
            (plans(line.station().unwrap()), line.elements().map(|own| own.id()).collect::<Vec<_>>());
        for step in 0..150 {
            let (plan, element) = (random.choice(&plans).unwrap(), random.choice(&elements).unwrap());
            let mut pick = |words: &'static str| random.choice(words.split(' ').collect::<Vec<_>>()).unwrap();
            let (from, to, neighbour) = (&plan.from, &plan.to, pick("Tb Le"));
            let commands = [
                format!("set_route from={from} to={to}"),
                format!("{} from={from} to={to} kind={}", pick("set_route queue_route"), pick("train shunt emergency")),
                format!("{} from={from}", pick("cancel_route cancel_route release_route")),
                format!("{} element={from}", pick("clear_signal stop_signal")),
                format!(
                    "throw_points element=points.Tv.{} position={} emergency=true",
                    pick("1 2 3 4"),
                    pick("normal reverse")
                ),
                format!("set_hold element={element} held={}", pick("true false false")),
                format!("set_line_direction from=Tv to={neighbour}"),
                format!("reset_block element={element}"),
                format!("add_train train={} at={}", pick("1 2"), pick("Tb Tv Le")),
                format!("move_train train={} element={element}", pick("1 2")),
                format!("operate_crossing element={element} action={}", pick("emergency_open cancel_emergency_open")),
            ];
            let instructions = [
                format!("set_fault element={element} fault={}", pick("failed link_down none")),
                format!("move_vehicle vehicle={} to_m={}", pick("a b"), pick("3500 11000 12500 13000 14000 21200")),
            ];
            let (command, context) = (random.choice(&commands).unwrap(), format!("seed {seed}, step {step}"));
            desk.submit(command, true);
            assert_safe(&desk, &context);
            if random.u8(..8) == 0 {
                let instruction = serde_json::from_value(shorthand::json(random.choice(&instructions).unwrap()));
                // Not every element can have every fault.
                _ = desk.simulation.instruct(&mut desk.draft, "admin", &instruction.unwrap());
            }
            seen_clear += assert_safe(desk.wait(random.i64(0..40)), &context);
        }
        while desk.submit("drop_queued_route index=0", true) == Outcome::Taken {}
        for route in desk.state().signalling.routes.clone().values() {
            desk.submit(&format!("release_route from={} route={}", route.plan.from, route.number), true);
        }
        desk.wait(181).locks("");
    }
    assert!(seen_clear > 100, "{seen_clear}");
}
