//! Závěrová tabulka, as derived from the track plan.

use askama::Template;
use dirigent_rules::{
    ElementId,
    interlocking::route::{self, RoutePlan},
    line::{Element, Lie, Station},
};

use super::Frame;
use crate::{
    Words,
    text::{listed, typed::word_for},
};

#[derive(Template)]
#[template(path = "pages/locking_table.html")]
pub struct LockingTablePage<'a> {
    frame: Frame,
    words: Words<'a>,
    station: Station<'a>,
    plans: Vec<RoutePlan>,
}

impl<'a> LockingTablePage<'a> {
    pub fn new(frame: Frame, station: Station<'a>) -> Self {
        let mut plans = route::plans(station);
        plans.sort_by_key(|plan| plan.is_shunt);
        Self { words: Words { lang: frame.lang, line: station.line }, frame, station, plans }
    }

    /// As railwaymen write it: V1 for points, 1K for a track, and the km of a crossing.
    fn short(&self, element: &ElementId) -> String {
        match self.words.line.element(element) {
            Some(Element::Points(_, points)) => format!("V{}", points.name),
            Some(Element::Track(_, track)) => format!("{}K", track.name),
            Some(Element::Crossing(crossing)) => self.words.km(crossing.position_m),
            Some(Element::Section(section)) => format!("{}–{}", section.low.id, section.high.id),
            _ => word_for(element).to_owned(),
        }
    }

    fn cells(&self, plan: &RoutePlan) -> [String; 6] {
        let all = |elements: &mut dyn Iterator<Item = &ElementId>| {
            elements.map(|element| self.short(element)).collect::<Vec<_>>().join(" · ")
        };
        let points = plan
            .points
            .iter()
            .map(|own| format!("{}{}", self.short(&own.element), if own.lie == Lie::Normal { '+' } else { '−' }));
        let excluded = self.plans.iter().zip(1..).filter(|(other, _)| *other != plan && other.excludes(plan));
        [
            points.collect::<Vec<_>>().join(" "),
            all(&mut plan.steps.iter().chain(&plan.section)),
            self.short(&plan.approach),
            all(&mut plan.closes.iter().map(|(crossing, _)| crossing)),
            all(&mut plan.proves.iter()),
            listed(excluded.map(|(_, number)| number)),
        ]
    }
}
