//! The menus and the rows of what-is-next on a signalled line.

use dirigent_rules::{
    Command, CrossingAction, Direction, ElementId, ElementRef, Nothing,
    crossing::OperateCrossing,
    interlocking::{
        block::SetLineDirection,
        commands::{RouteRef, SetHold, SetRoute, ThrowPoints},
        crossings,
        describer::MoveTrain,
        queue::DropQueuedRoute,
        route::{self, Phase, Route, RouteKind, RoutePlan},
    },
    line::{Element, Lie, Section, SignalKind, Station},
    train::Train,
};

use super::{
    action::{Action, Effect, Offers},
    address, describe,
    next::{Row, Step},
};
use crate::text::{capitalised, listed, typed::word_for};

fn request(plan: &RoutePlan, kind: RouteKind) -> SetRoute {
    SetRoute { from: plan.from.clone(), to: plan.to.clone(), kind: Some(kind) }
}

impl Offers<'_> {
    fn hold(self, element: &ElementId, [on, off]: [(&str, &'static str); 2]) -> Action {
        let held = !self.scene.state.signalling.held.contains(element);
        let (label, abbreviation) = if held { on } else { off };
        self.send(label, Command::SetHold(SetHold { element: element.clone(), held })).jop(abbreviation)
    }

    /// A departure turns the line first, where it can be turned.
    pub(super) fn route_commands(self, station: Station<'_>, plan: &RoutePlan, kind: RouteKind) -> Vec<Command> {
        let set = Command::SetRoute(request(plan, kind));
        let needs_turning =
            |section: &&ElementId| self.scene.state.signalling.directions.get(*section) != Some(&plan.direction);
        let turn = plan
            .section
            .as_ref()
            .filter(needs_turning)
            .and(station.section(plan.direction))
            .map(|section| turning(section, plan.direction));
        let turn = turn.filter(|turn| self.rehearse(std::slice::from_ref(turn)).is_ok());
        turn.into_iter().chain([set]).collect()
    }

    fn route_action(self, station: Station<'_>, plan: &RoutePlan, kind: RouteKind, label: String) -> Action {
        self.send_all(label, &self.route_commands(station, plan, kind))
    }

    /// The routes from it, the commands for the one that is set, and the queue. Emergency routes are offered where a train route is barred.
    pub(super) fn for_route_signal(self, station: Station<'_>, signal: &ElementId) -> Vec<Vec<Action>> {
        let (words, set) = (self.words, self.scene.state.signalling.route_from(signal));
        let plans: Vec<_> = route::plans(station).into_iter().filter(|plan| plan.from == *signal).collect();
        let label = |id: &str, plan: &RoutePlan| words.message(id).arg("goal", words.route_goal(&plan.to)).done();
        let (mut routes, mut others, mut queued) = (Vec::new(), Vec::new(), Vec::new());
        for plan in &plans {
            let (kind, id, abbreviation) = if plan.is_shunt {
                (RouteKind::Shunt, "do-shunt-route", "PC")
            } else {
                (RouteKind::Train, "do-train-route", "VC")
            };
            let action = self.route_action(station, plan, kind, label(id, plan)).jop(abbreviation);
            let emergency = self
                .route_action(station, plan, RouteKind::Emergency, label("do-emergency-route", plan))
                .jop("PN")
                .tone("caution");
            others.extend(
                Some(emergency).filter(|emergency| !plan.is_shunt && !action.is_possible() && emergency.is_possible()),
            );
            let queue_id = if plan.is_shunt { "do-queue-shunt" } else { "do-queue-route" };
            queued.push(self.send_all(label(queue_id, plan), &[Command::QueueRoute(request(plan, kind))]).jop("ZAS"));
            routes.push(action);
        }
        others
            .push(self.send("do-stop-signal", Command::StopSignal(ElementRef { element: signal.clone() })).jop("STUJ"));
        others.extend(set.into_iter().flat_map(|route| self.for_route(route)));
        others.push(self.hold(signal, [("do-hold-signal", "ZAM>"), ("do-free-signal", "ZAM<")]));
        vec![routes, others, queued]
    }

    /// DN, RC and NUZ, each only where it can be given.
    fn for_route(self, route: &Route) -> Vec<Action> {
        let subject = || RouteRef { from: route.plan.from.clone(), route: Some(route.number) };
        let renew =
            self.send("do-renew", Command::ClearSignal(ElementRef { element: route.plan.from.clone() })).jop("DN");
        let renew = Some(renew).filter(|_| route.phase == Phase::Stopped && route.release.is_none());
        let releases = [
            self.send("do-cancel-route", Command::CancelRoute(subject())).jop("RC"),
            self.send("do-release-route", Command::ReleaseRoute(subject())).jop("NUZ").tone("caution"),
        ];
        renew.into_iter().chain(releases.into_iter().filter(Action::is_possible)).collect()
    }

    pub(super) fn for_points(self, element: &ElementId) -> Vec<Action> {
        let throws = [(Lie::Normal, "do-throw-normal", "S+", "NS+"), (Lie::Reverse, "do-throw-reverse", "S-", "NS-")]
            .into_iter()
            .flat_map(|(position, id, plain, forced)| {
                let command =
                    |emergency| Command::ThrowPoints(ThrowPoints { element: element.clone(), position, emergency });
                let (throw, label) = (
                    self.send(id, command(None)).jop(plain),
                    self.words.lang.with("do-in-emergency", self.words.t(id)),
                );
                let emergency = Some(self.send_all(label, &[command(Some(true))]).jop(forced).tone("caution"))
                    .filter(|emergency| !throw.is_possible() && emergency.is_possible());
                [throw].into_iter().chain(emergency)
            });
        throws.chain([self.hold(element, [("do-lock-points", "ZAV>"), ("do-unlock-points", "ZAV<")])]).collect()
    }

    pub(super) fn for_block(self, section: Section<'_>) -> Vec<Action> {
        let (element, words) = (section.element(), self.words);
        let turns = Direction::BOTH.map(|direction| {
            self.send_all(
                words.message("do-line-direction").to(&section.end(direction).id).done(),
                &[turning(section, direction)],
            )
            .jop("TS")
        });
        let quiet =
            [(CrossingAction::QuietOn, "DK>"), (CrossingAction::QuietOff, "DK<")].map(|(action, abbreviation)| {
                let label = capitalised(&words.lang.named("field-action", action));
                self.send_all(label, &[Command::OperateCrossing(OperateCrossing { element: element.clone(), action })])
                    .jop(abbreviation)
            });
        let reset = self.scene.state.signalling.block_faults.contains(&element).then(|| {
            self.send("do-reset-block", Command::ResetBlock(ElementRef { element: element.clone() })).jop("RBP")
        });
        turns
            .into_iter()
            .chain(quiet.into_iter().filter(|_| crossings::group(words.line, section).next().is_some()))
            .chain(reset)
            .collect()
    }

    pub(super) fn for_signalled_train(self, station: Station<'_>, train: &Train) -> Vec<Vec<Action>> {
        let (words, number) = (self.words, &train.number);
        let form = |command| self.form(command, &[("train", number)]);
        let spots = words.line.elements().filter(|element| match element {
            Element::Place(place) => place.id != station.place.id,
            other => matches!(other, Element::Track(..) | Element::Section(_)),
        });
        let moves =
            spots.map(Element::id).filter(|element| train.track_element().as_ref() != Some(element)).map(|element| {
                self.send_all(
                    words.lang.with("do-move-train", words.element(&element)),
                    &[Command::MoveTrain(MoveTrain { train: number.clone(), element })],
                )
            });
        let pmd = match &train.consent {
            Some(_) => vec![form("extend_limit"), self.withdrawal(train)],
            None => train.stands_at(&station.place.id).then(|| form("grant_pmd")).into_iter().collect(),
        };
        vec![[pmd, vec![form("report_delay")]].concat(), moves.filter(Action::is_possible).collect()]
    }

    /// What the train needs next: the line's direction, an entry route, or a departure.
    pub(super) fn signalled_step(self, station: Station<'_>, train: &Train) -> Step {
        let (words, signalling, own) = (self.words, &self.scene.state.signalling, &station.place.id);
        let (whereabouts, plans) = (describe::whereabouts(words, train), route::plans(station));
        let booked =
            self.scene.run_of(&train.number).and_then(|run| run.stop_at(&train.at)).filter(|_| !train.is_under_way);
        let text = booked.map_or_else(
            || whereabouts.clone(),
            |stop| format!("{whereabouts} · {}", words.lang.with("next-departs", words.clock(stop.departure))),
        );
        let heading = self.scene.run_of(&train.number).and_then(|run| run.direction(words.line)).or(train.direction);
        let side =
            words.line.position_of(&train.at).map(|position| station.side_of(position)).filter(|_| train.at != *own);
        let offer = |plans: Vec<&RoutePlan>| -> Vec<Action> {
            let is_set = plans.iter().any(|plan| signalling.route_from(&plan.from).is_some());
            let action = |plan: &RoutePlan| {
                let label = format!("→ {}", word_for(&plan.to));
                Action { reasons: Vec::new(), ..self.route_action(station, plan, RouteKind::Train, label) }
            };
            plans.into_iter().filter(|_| !is_set).map(action).collect()
        };
        let trains = plans.iter().filter(|plan| !plan.is_shunt);
        let actions = match (side, train.is_under_way) {
            (Some(side), false) if heading != Some(side) => {
                let section = station
                    .section(side)
                    .filter(|section| signalling.directions.get(&section.element()) != Some(&side.opposite()));
                section
                    .map(|section| self.send("do-accept-train", turning(section, side.opposite())))
                    .into_iter()
                    .collect()
            }
            (None, false)
                if self
                    .scene
                    .run_of(&train.number)
                    .is_some_and(|run| run.stops.last().is_some_and(|last| last.at == *own)) =>
            {
                vec![self.form("end_train", &[("train", &train.number)])]
            }
            (None, false) if train.consent.is_none() => offer(
                trains
                    .filter(|plan| {
                        Some(&plan.approach) == train.track_element().as_ref()
                            && heading.is_none_or(|own| own == plan.direction)
                    })
                    .collect(),
            ),
            (_, true) => {
                let held = Direction::BOTH.into_iter().find(|side| {
                    station.section(*side).is_some_and(|section| {
                        self.scene.state.trains_holding(&section.element()).contains(&train.number)
                    })
                });
                let entry = held
                    .filter(|side| train.direction != Some(*side))
                    .and_then(|side| station.inward_signal(SignalKind::Entry, side));
                offer(
                    trains
                        .filter(|plan| {
                            entry.is_some_and(|entry| entry.element() == plan.from) && signalling.is_free(&plan.to)
                        })
                        .collect(),
                )
            }
            _ => Vec::new(),
        };
        // An entry that is set too early keeps the crossings closed for long.
        let is_approached = |plan: &RoutePlan| {
            let is_entry = !plan.is_shunt && !plan.approach.is_track();
            is_entry && train.direction == Some(plan.direction) && !signalling.is_free(&plan.approach)
        };
        let is_to_be_sent = |action: &Action| matches!(action.effect, Effect::Send(_)) && action.is_possible();
        let need = match (side, train.is_under_way) {
            _ if !actions.iter().any(is_to_be_sent) => None,
            (_, true) => plans.iter().any(is_approached).then_some("next-needs-entry"),
            (Some(_), false) => Some("next-needs-direction"),
            (None, false) => Some("next-needs-exit"),
        };
        ([text].into_iter().chain(need.map(|id| words.t(id))).collect::<Vec<_>>().join(" · "), actions)
    }

    /// Each route that is set, and then the queue.
    pub(super) fn route_rows(self) -> Vec<Row> {
        let (words, signalling) = (self.words, &self.scene.state.signalling);
        let row = |key: String, from: &ElementId, text, actions| {
            let name = word_for(from).to_owned();
            Row { key, name, menu: Some(address::element_menu(words.line, from)), text, call: None, actions }
        };
        let set = signalling.routes.values().map(|route| {
            let actions = self.for_route(route).into_iter().filter(|action| {
                action.abbreviation != "NUZ"
                    || route.phase == Phase::Used
                        && route
                            .plan
                            .steps
                            .iter()
                            .any(|step| !signalling.is_free(step) && !route.entered.contains(step))
            });
            let actions =
                actions.map(|action| Action { label: action.abbreviation.to_owned(), ..action }.tone("minor"));
            row(format!("route-{}", route.number), &route.plan.from, words.route(route), actions.collect())
        });
        let queued = signalling.queue.waiting.iter().enumerate().map(|(index, queued)| {
            let causes = signalling.queue.stopped_for.iter().filter(|_| index == 0);
            let is_stopped = causes.clone().next().is_some();
            let text = words
                .message("next-queued")
                .arg("goal", words.route_goal(&queued.to))
                .optional("text", is_stopped.then(|| listed(causes.map(|cause| words.finding(cause)))));
            let is_queried = signalling.queue.stopped_for.iter().all(|cause| cause.reason.is_warning());
            let again = if is_queried { Command::SetRoute(queued.clone()) } else { Command::ResumeQueue(Nothing {}) };
            let actions = is_stopped.then(|| self.send("do-resume-queue", again).tone("caution")).into_iter();
            let drop = self.send("do-drop-queued", Command::DropQueuedRoute(DropQueuedRoute { index })).tone("minor");
            row(
                format!("queued-{index}-{}-{}", queued.from, queued.to),
                &queued.from,
                text.done(),
                actions.chain([drop]).collect(),
            )
        });
        set.chain(queued).collect()
    }
}

fn turning(section: Section<'_>, direction: Direction) -> Command {
    Command::SetLineDirection(SetLineDirection {
        from: section.end(direction.opposite()).id.clone(),
        to: section.end(direction).id.clone(),
    })
}
