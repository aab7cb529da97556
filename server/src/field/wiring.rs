//! How one element's indications and commands lie on a device's inputs and coils.

use std::collections::BTreeMap;

use dirigent_rules::{
    CrossingAction, ElementId,
    crossing::{CrossingIndication, CrossingPosition, Health},
    field::{FieldAction, Indication},
    interlocking::{Detection, Occupancy},
    line::{Element, Lie, SignalKind},
    signal::{Aspect, SignalIndication},
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Input {
    /// The lights warn, whether or not the crossing has closed yet.
    Warning,
    Closed,
    Failed,
    Emergency,
    ClosedByHand,
    EmergencyOpen,
    Quiet,
    Annulment,
    Proceed,
    Shunt,
    Clearing,
    Lit,
    HeldByRoute,
    CallOn,
    Occupied,
    Normal,
    Reverse,
}

impl Input {
    /// Whether a wrong reading could let a train go, so that it must come as a complementary pair.
    pub fn is_vital(self) -> bool {
        !matches!(self, Self::Emergency | Self::Annulment | Self::Clearing | Self::Lit)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(
    untagged,
    expecting = "an address from 0 to 65535, { inverted = ADDRESS }, or for an input a pair [ADDRESS, COMPLEMENT]"
)]
pub enum Contact {
    Plain(u16),
    /// The first is 1 when the indication is true, and the second when it is false.
    Pair([u16; 2]),
    Inverted {
        inverted: u16,
    },
}

impl Contact {
    /// Each address, with the level that it has when the indication or command is true.
    pub fn levels(self) -> impl Iterator<Item = (u16, bool)> {
        let both = match self {
            Self::Plain(address) => [Some((address, true)), None],
            Self::Inverted { inverted } => [Some((inverted, false)), None],
            Self::Pair([address, complement]) => [Some((address, true)), Some((complement, false))],
        };
        both.into_iter().flatten()
    }

    /// None if a pair disagrees.
    fn read(self, bits: &BTreeMap<u16, bool>) -> Option<bool> {
        let mut readings = self.levels().map(|(address, level)| bits.get(&address).map(|bit| *bit == level));
        let first = readings.next()??;
        readings.all(|other| other == Some(first)).then_some(first)
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wiring {
    pub element: ElementId,
    /// Discrete inputs.
    pub inputs: BTreeMap<Input, Contact>,
    /// Coils, each pulsed for its command.
    #[serde(default)]
    pub outputs: BTreeMap<FieldAction, Contact>,
}

/// What an element has to be wired with, and what it may be.
#[derive(Default)]
pub struct Needs {
    pub inputs: Vec<Input>,
    pub optional_inputs: Vec<Input>,
    pub outputs: Vec<FieldAction>,
}

impl Needs {
    pub fn of(element: Element<'_>) -> Self {
        let those = |inputs: &[(Input, bool)]| {
            inputs.iter().filter_map(|(input, is_wanted)| is_wanted.then_some(*input)).collect()
        };
        match element {
            Element::Zone(..) | Element::Track(..) => Self { inputs: vec![Input::Occupied], ..Self::default() },
            Element::Points(..) => Self {
                inputs: vec![Input::Occupied, Input::Normal, Input::Reverse],
                outputs: vec![FieldAction::ThrowNormal, FieldAction::ThrowReverse],
                ..Self::default()
            },
            Element::Signal(signal) if signal.is_interlocked() => {
                let (is_main, shunts) = (signal.kind != SignalKind::Shunting, signal.kind != SignalKind::Entry);
                let aspects = [
                    (Input::Proceed, FieldAction::ShowProceed, is_main),
                    (Input::CallOn, FieldAction::ShowCallOn, is_main),
                    (Input::Shunt, FieldAction::ShowShunt, shunts),
                ];
                let own = aspects.iter().filter(|(_, _, has_it)| *has_it);
                Self {
                    inputs: own.clone().map(|(input, ..)| *input).collect(),
                    optional_inputs: vec![Input::Failed],
                    outputs: own.map(|(_, action, _)| *action).chain([FieldAction::StopSignal]).collect(),
                }
            }
            Element::Crossing(crossing) => {
                let is_held = crossing.pzs.as_ref().is_some_and(|pzs| pzs.closed_by_routes);
                let commands = crossing.pzs.as_ref().map_or(&[][..], |pzs| &pzs.commands);
                // A command can be confirmed only by its own indication.
                let confirming = [
                    (Input::ClosedByHand, CrossingAction::Close),
                    (Input::EmergencyOpen, CrossingAction::EmergencyOpen),
                    (Input::Quiet, CrossingAction::QuietOn),
                ];
                let (needed, other): (Vec<_>, Vec<_>) =
                    confirming.into_iter().partition(|(_, command)| commands.contains(command));
                Self {
                    inputs: [Input::Warning, Input::Closed, Input::Failed]
                        .into_iter()
                        .chain(needed.iter().map(|(input, _)| *input))
                        .chain(is_held.then_some(Input::HeldByRoute))
                        .collect(),
                    optional_inputs: [Input::Emergency, Input::Annulment]
                        .into_iter()
                        .chain(other.iter().map(|(input, _)| *input))
                        .collect(),
                    outputs: commands
                        .iter()
                        .map(|command| FieldAction::from(*command))
                        .chain([FieldAction::HoldClosed, FieldAction::ReleaseHold].into_iter().filter(|_| is_held))
                        .collect(),
                }
            }
            Element::Signal(signal) => Self {
                inputs: those(&[
                    (Input::Proceed, true),
                    (Input::Shunt, signal.shunt_aspect),
                    (Input::Clearing, signal.remote),
                ]),
                optional_inputs: those(&[(Input::Failed, true), (Input::Clearing, !signal.remote)]),
                outputs: if signal.remote {
                    vec![FieldAction::ClearSignal, FieldAction::StopSignal]
                } else {
                    Vec::new()
                },
            },
            Element::Place(_) => Self {
                inputs: vec![Input::Lit],
                outputs: vec![FieldAction::LightsOn, FieldAction::LightsOff],
                ..Self::default()
            },
            _ => Self::default(),
        }
    }
}

impl Wiring {
    /// None if the inputs contradict each other.
    pub fn decode(&self, bits: &BTreeMap<u16, bool>) -> Option<Indication> {
        let values = self
            .inputs
            .iter()
            .map(|(input, contact)| Some((*input, contact.read(bits)?)))
            .collect::<Option<BTreeMap<_, _>>>()?;
        let is = |input| values.get(&input) == Some(&true);
        Some(match self.unknown()? {
            Indication::Crossing(element, _) => {
                let position = match (is(Input::Warning), is(Input::Closed)) {
                    (false, false) => CrossingPosition::Open,
                    (true, false) => CrossingPosition::Warning,
                    (true, true) => CrossingPosition::Closed,
                    (false, true) => return None,
                };
                let health = [(Input::Failed, Health::Failed), (Input::Emergency, Health::Emergency)]
                    .into_iter()
                    .find(|(input, _)| is(*input));
                Indication::Crossing(
                    element,
                    CrossingIndication {
                        position,
                        health: health.map_or(Health::Ok, |(_, health)| health),
                        closed_by_hand: is(Input::ClosedByHand),
                        emergency_open: is(Input::EmergencyOpen),
                        quiet: is(Input::Quiet),
                        annulment: is(Input::Annulment),
                        held_by_route: is(Input::HeldByRoute),
                        unreliable: false,
                    },
                )
            }
            Indication::Signal(element, _) => {
                let aspect = match (is(Input::Proceed), is(Input::Shunt), is(Input::CallOn)) {
                    (false, false, false) => Aspect::Stop,
                    (true, false, false) => Aspect::Proceed,
                    (false, true, false) => Aspect::Shunt,
                    (false, false, true) => Aspect::CallOn,
                    _ => return None,
                };
                Indication::Signal(
                    element,
                    SignalIndication { aspect, clearing: is(Input::Clearing), failed: is(Input::Failed) },
                )
            }
            Indication::Lighting(place, _) => Indication::Lighting(place, Some(is(Input::Lit))),
            Indication::Detection(element, _) => {
                let lie = match (is(Input::Normal), is(Input::Reverse)) {
                    (true, true) => return None,
                    (normal, reverse) => normal.then_some(Lie::Normal).or(reverse.then_some(Lie::Reverse)),
                };
                Indication::Detection(
                    element,
                    Detection {
                        occupancy: if is(Input::Occupied) { Occupancy::Occupied } else { Occupancy::Free },
                        lie,
                    },
                )
            }
        })
    }

    pub fn unknown(&self) -> Option<Indication> {
        Some(match self.element.as_str().split_once('.')? {
            ("crossing", _) => Indication::Crossing(self.element.clone(), CrossingIndication::default()),
            ("signal", _) => Indication::Signal(self.element.clone(), SignalIndication::default()),
            ("zone" | "track" | "points", _) => Indication::Detection(self.element.clone(), Detection::default()),
            (_, place) => Indication::Lighting(place.parse().ok()?, None),
        })
    }

    /// The inputs that equipment showing `indication` would give.
    pub fn encode(&self, indication: &Indication) -> impl Iterator<Item = (u16, bool)> {
        let is = move |input: Input| match (indication, input) {
            (Indication::Crossing(_, shown), Input::Warning) => shown.is_warning_road_users(),
            (Indication::Crossing(_, shown), Input::Closed) => shown.position == CrossingPosition::Closed,
            (Indication::Crossing(_, shown), Input::Failed) => shown.health == Health::Failed,
            (Indication::Crossing(_, shown), Input::Emergency) => shown.health == Health::Emergency,
            (Indication::Crossing(_, shown), Input::ClosedByHand) => shown.closed_by_hand,
            (Indication::Crossing(_, shown), Input::EmergencyOpen) => shown.emergency_open,
            (Indication::Crossing(_, shown), Input::Quiet) => shown.quiet,
            (Indication::Crossing(_, shown), Input::Annulment) => shown.annulment,
            (Indication::Signal(_, shown), Input::Proceed) => shown.aspect == Aspect::Proceed,
            (Indication::Signal(_, shown), Input::Shunt) => shown.aspect == Aspect::Shunt,
            (Indication::Signal(_, shown), Input::Clearing) => shown.clearing,
            (Indication::Signal(_, shown), Input::Failed) => shown.failed,
            (Indication::Crossing(_, shown), Input::HeldByRoute) => shown.held_by_route,
            (Indication::Signal(_, shown), Input::CallOn) => shown.aspect == Aspect::CallOn,
            (Indication::Detection(_, shown), Input::Occupied) => shown.occupancy != Occupancy::Free,
            (Indication::Detection(_, shown), Input::Normal) => shown.lie == Some(Lie::Normal),
            (Indication::Detection(_, shown), Input::Reverse) => shown.lie == Some(Lie::Reverse),
            (Indication::Lighting(_, on), Input::Lit) => *on == Some(true),
            _ => false,
        };
        self.inputs.iter().flat_map(move |(input, contact)| {
            contact.levels().map(move |(address, level)| (address, is(*input) == level))
        })
    }
}
