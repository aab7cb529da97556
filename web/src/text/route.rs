//! Routes and detection in words.

use dirigent_rules::{
    ElementId, Finding,
    interlocking::{
        Detection,
        route::{Route, RouteChange},
    },
    line::Element,
};

use super::{Message, Words, listed, typed::word_for};

impl<'a> Words<'a> {
    pub(crate) fn route_goal(self, to: &ElementId) -> String {
        match self.line.element(to) {
            Some(Element::Track(_, track)) => self.lang.with("route-to-track", &track.name),
            Some(Element::Place(place)) => self.to(&place.id),
            _ => self.element(to),
        }
    }

    pub(super) fn findings(self, findings: &[Finding]) -> Option<String> {
        (!findings.is_empty())
            .then(|| findings.iter().map(|finding| self.finding(finding)).collect::<Vec<_>>().join(" "))
    }

    /// Its kind, its goal, and how far it has got.
    pub(crate) fn route(self, route: &Route) -> String {
        let state = match route.release {
            Some(release) => self.lang.with("route-released-at", self.clock_with_seconds(release.at)),
            None => self.lang.named("route-phase", route.phase),
        };
        let causes = self.findings(&route.dropped_for).map(|causes| format!(". {causes}")).unwrap_or_default();
        format!("{} {} · {state}{causes}", self.lang.named("route-kind", route.kind), self.route_goal(&route.plan.to))
    }

    pub fn detection(self, element: &ElementId, detection: Detection) -> String {
        let lie = || detection.lie.map_or_else(|| self.t("lie-unknown"), |lie| self.lang.named("lie", lie));
        let is_points = matches!(self.line.element(element), Some(Element::Points(..)));
        listed([self.lang.named("occupancy", detection.occupancy)].into_iter().chain(is_points.then(lie)))
    }

    pub(super) fn route_change(self, from: &ElementId, to: &ElementId, change: &RouteChange) -> Message<'a> {
        let message = |id| self.message(id).arg("name", word_for(from)).arg("goal", self.route_goal(to));
        match change {
            RouteChange::Approached => message("event-route-approached"),
            RouteChange::Cleared { .. } => message("event-route-cleared"),
            RouteChange::Stopped { causes } => message("event-route-stopped").optional("list", self.findings(causes)),
            RouteChange::Renewed { .. } => message("event-route-renewed"),
            RouteChange::Entered { element } => message("event-route-entered").element(element),
            RouteChange::ReleaseStarted(release) => {
                message("event-route-release").flag("emergency", release.is_emergency).time(release.at)
            }
            RouteChange::Released { elements } => message("event-route-released")
                .arg("list", listed(elements.iter().map(|element| self.element(element)))),
        }
    }
}
