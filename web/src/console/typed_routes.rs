//! The typed line of a signalled station: `L 1`, `L1 le`, `PN L 1`, `RC L`, `STUJ L`, `smer tb tv`.

use dirigent_rules::{
    Command, ElementId, ElementRef,
    interlocking::{
        block::SetLineDirection,
        commands::{RouteRef, SetRoute},
        route::{self, RouteKind, RoutePlan},
    },
    line::{Element, Signal, Station},
};

use super::{action::Offers, command_line::find_place};
use crate::{
    Words,
    text::typed::{folded, word_for},
};

pub(super) const VERBS: [&str; 6] = ["VC", "PC", "PN", "RC", "STUJ", "SMER"];

fn signal<'a>(station: Station<'a>, typed: &str) -> Option<&'a Signal> {
    station.signals().find(|signal| signal.name.as_str().eq_ignore_ascii_case(typed))
}

/// The routes from a signal, each with the word for its end.
pub(super) fn ends(station: Station<'_>, typed_signal: &str) -> Vec<(String, RoutePlan)> {
    let from = signal(station, typed_signal).map(Signal::element);
    let plans = route::plans(station).into_iter().filter(|plan| Some(&plan.from) == from.as_ref());
    plans.map(|plan| (word_for(&plan.to).to_owned(), plan)).collect()
}

impl Offers<'_> {
    /// None if the line starts with neither one of [`VERBS`] nor a signal, and so is about a train.
    pub(super) fn typed_route(self, station: Station<'_>, text: &str) -> Option<Result<Vec<Command>, String>> {
        let typed: Vec<_> = text.split_whitespace().map(folded).collect();
        let (verb, rest) = match typed.split_first()? {
            (first, rest) if VERBS.iter().any(|verb| verb.eq_ignore_ascii_case(first)) => (first.as_str(), rest),
            (first, _) => signal(station, first).map(|_| ("", &typed[..]))?,
        };
        let place = |name: &str| find_place(station.line, name).map(|place| place.id.clone());
        let route = |from: &str, to: &[String], kind: Option<RouteKind>| {
            let (to, is_shunt) = (to.join(" "), kind.map(|kind| kind == RouteKind::Shunt));
            let is_end = |word: &str, plan: &RoutePlan| {
                folded(word) == to || place(&to).is_some_and(|place| plan.to == ElementId::place(&place))
            };
            let fitting = ends(station, from)
                .into_iter()
                .filter(|(word, plan)| is_end(word, plan) && is_shunt.is_none_or(|is_shunt| is_shunt == plan.is_shunt));
            let (_, plan) = fitting.min_by_key(|(_, plan)| plan.is_shunt)?;
            let kind = kind.unwrap_or(if plan.is_shunt { RouteKind::Shunt } else { RouteKind::Train });
            Some(self.route_commands(station, &plan, kind))
        };
        let commands = match (verb, rest) {
            ("rc", [from]) => signal(station, from)
                .map(|from| vec![Command::CancelRoute(RouteRef { from: from.element(), route: None })]),
            ("stuj", [from]) => {
                signal(station, from).map(|from| vec![Command::StopSignal(ElementRef { element: from.element() })])
            }
            ("smer", [from, to]) => place(from)
                .zip(place(to))
                .map(|(from, to)| vec![Command::SetLineDirection(SetLineDirection { from, to })]),
            ("", [from, to @ ..]) => route(from, to, None),
            ("vc", [from, to @ ..]) => route(from, to, Some(RouteKind::Train)),
            ("pc", [from, to @ ..]) => route(from, to, Some(RouteKind::Shunt)),
            ("pn", [from, to @ ..]) => route(from, to, Some(RouteKind::Emergency)),
            _ => None,
        };
        Some(commands.ok_or_else(|| self.words.t("typed-route-hint")))
    }
}

pub(super) fn reading(words: Words<'_>, command: &Command) -> Option<String> {
    let name = |element| match words.line.element(element)? {
        Element::Signal(signal) => Some(&signal.name),
        _ => None,
    };
    Some(match command {
        Command::SetRoute(SetRoute { from, to, kind }) => {
            let id = match kind {
                Some(RouteKind::Shunt) => "do-shunt-route",
                Some(RouteKind::Emergency) => "do-emergency-route",
                _ => "do-train-route",
            };
            format!("{}: {}", name(from)?, words.message(id).arg("goal", words.route_goal(to)).done())
        }
        Command::CancelRoute(RouteRef { from, .. }) => format!("{}: {}", name(from)?, words.t("do-cancel-route")),
        Command::StopSignal(ElementRef { element }) => format!("{}: {}", name(element)?, words.t("do-stop-signal")),
        Command::SetLineDirection(SetLineDirection { from, to }) => {
            words.message("reading-direction").from(from).to(to).done()
        }
        _ => return None,
    })
}
