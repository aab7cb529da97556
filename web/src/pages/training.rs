//! The instructor's page.

use askama::Template;
use dirigent_rules::{
    ElementId, TrainNumber,
    line::{Element, SignalKind},
};
use serde_json::json;

use super::Frame;
use crate::{Scene, Words};

struct Equipment {
    name: String,
    shown: String,
    /// Its faults, then its buttons: labels, with their instructions as JSON.
    choices: [Vec<(String, String)>; 2],
}

#[derive(Template)]
#[template(path = "pages/training.html")]
pub struct TrainingPage<'a> {
    frame: Frame,
    scene: &'a Scene,
    words: Words<'a>,
    speed: u8,
    equipment: Vec<Equipment>,
}

impl<'a> TrainingPage<'a> {
    /// `field` is every simulated crossing and signal, with what it really shows.
    pub fn new(frame: Frame, scene: &'a Scene, field: Vec<(ElementId, String)>) -> Self {
        let words = Words { lang: frame.lang, line: &scene.line };
        let equipment = field.into_iter().map(|(element, shown)| {
            let (faults, buttons) = choices(words, &element);
            let offer = |kind: &str, key: &str, names: Vec<&str>| {
                let labelled = |name: &str| {
                    (
                        words.t(&format!("{key}-{}", name.replace('_', "-"))),
                        json!({ "type": kind, "element": element, key: name }).to_string(),
                    )
                };
                names.into_iter().map(labelled).collect()
            };
            Equipment {
                name: words.element_title(&element),
                shown,
                choices: [offer("set_fault", "fault", faults), offer("press_button", "button", buttons)],
            }
        });
        Self { frame, scene, words, speed: 1, equipment: equipment.collect() }
    }

    pub fn at_speed(self, speed: u8) -> Self {
        Self { speed, ..self }
    }

    /// Labels, with their instructions as JSON.
    fn for_driver(&self, train: &TrainNumber) -> Vec<(String, String)> {
        let holds = [5, 15].map(|delay_min| {
            (
                self.words.lang.with("instructor-hold", delay_min),
                json!({ "type": "hold_train", "train": train, "delay_min": delay_min }),
            )
        });
        let contacts = [("instructor-cut-contact", true), ("instructor-restore-contact", false)]
            .map(|(id, lost)| (self.words.t(id), json!({ "type": "set_contact", "train": train, "lost": lost })));
        let contacts = contacts.into_iter().filter(|_| self.scene.line.interlocking.is_none());
        holds.into_iter().chain(contacts).map(|(label, instruction)| (label, instruction.to_string())).collect()
    }
}

/// The faults and buttons that an element has.
fn choices(words: Words<'_>, element: &ElementId) -> (Vec<&'static str>, Vec<&'static str>) {
    let those = |names: &[(&'static str, bool)]| names.iter().filter_map(|(name, has)| has.then_some(*name)).collect();
    match words.line.element(element) {
        Some(Element::Crossing(crossing)) => {
            let (pzs, is_wired) = (crossing.pzs.as_ref(), crossing.is_supervised_at_desk());
            let has_treadle = words
                .line
                .signals
                .iter()
                .any(|signal| signal.automatic && signal.covers_m == Some(crossing.position_m));
            let counts_axles = pzs.is_some_and(|pzs| pzs.axle_counters);
            let faults = [
                ("none", true),
                ("failed", true),
                ("emergency", is_wired),
                ("link_down", is_wired),
                ("miscount", counts_axles),
                ("dead_treadle", has_treadle),
            ];
            (
                those(&faults),
                those(&[
                    ("close", true),
                    ("cut_out", pzs.is_some_and(|pzs| pzs.shunting_cut_out.is_some())),
                    ("release", true),
                ]),
            )
        }
        Some(Element::Signal(signal)) if signal.is_interlocked() => (vec!["none", "failed", "link_down"], Vec::new()),
        Some(Element::Zone(..) | Element::Track(..) | Element::Points(..)) => {
            (vec!["none", "failed", "link_down"], Vec::new())
        }
        Some(Element::Signal(signal)) => {
            let is_covering = signal.kind == SignalKind::Covering;
            (
                vec!["none", "failed"],
                those(&[
                    ("train", is_covering),
                    ("shunt", signal.shunt_aspect),
                    ("release", is_covering || signal.shunt_aspect),
                ]),
            )
        }
        _ => (Vec::new(), Vec::new()),
    }
}
