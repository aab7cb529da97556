//! Třebívlice with one train from each side, which obey the signals and go where the points lead them, and one fault.

use dirigent_checker::Verdict;
use dirigent_rules::{Direction, Input, Outcome, decide, interlocking::route::Phase, signal::Aspect};

use super::{explorer::Model, fingerprint::fingerprint};
use crate::{
    bench::{Bench, Bug, DISPATCHER, command},
    field::{Fault, Field},
    trebivlice::{self, open_line},
};

/// By train: its direction, where it comes from and goes to, and the letter of its signals.
const COURSES: [(Direction, &str, &str, char); 2] =
    [(Direction::Up, "Tb", "Le", 'L'), (Direction::Down, "Le", "Tb", 'S')];

pub type Tracks = [&'static [u8]; 2];

#[derive(Clone, Copy)]
pub struct Bounds {
    /// For each train, the tracks to which routes are asked for.
    pub tracks: Tracks,
    pub fault: Option<(&'static str, Fault)>,
    /// Whether the dispatcher may also, once, cancel or release a sound route, stop its signal, or use a call-on.
    pub has_whim: bool,
}

#[derive(Clone, Debug)]
pub enum Step {
    Command(String),
    Whim(String),
    /// The train's front goes on to the next element, and then its rear follows.
    Move(usize),
    /// Points reach their end positions, and crossings are closed.
    Settle,
    /// Until the next timer of a route.
    Wait,
    Fail,
    Mend,
}

#[derive(Clone)]
pub struct Station {
    bench: Bench,
    field: Field,
    has_gone: [bool; 2],
    /// What of them has not been used up.
    bounds: Bounds,
}

impl Station {
    pub fn new(bounds: Bounds, bug: Option<Bug>) -> Self {
        let bench = Bench::new(trebivlice::LINE_FILE, bug);
        let mut model = Self { bench, field: Field::default(), has_gone: [false; 2], bounds };
        let line = model.bench.draft.line.clone();
        line.elements().for_each(|element| model.show(element.id().as_str()).unwrap());
        model.after(&Step::Command("take_duty".to_owned())).unwrap().unwrap()
    }

    fn show(&mut self, element: &str) -> Verdict {
        let news = self.field.indication(&self.bench.draft.line, element).filter(|own| own.is_news(self.bench.state()));
        news.map_or(Ok(()), |news| self.submit(&Input::Indication(news)).map(drop))
    }

    /// The field gets its commands at once, and shows what it has made of each.
    fn submit(&mut self, input: &Input) -> Result<bool, String> {
        let is_taken = self.bench.submit(input) == Outcome::Taken;
        let sent = self.bench.field_commands();
        self.bench.judge()?;
        for (element, action) in &sent {
            self.field.obey(element.as_str(), *action);
            if self.field.lie(element.as_str()).is_none()
                && element.as_str().starts_with("points.")
                && self.field.is_under_train(element.as_str())
            {
                return Err(format!("{element} move under a train"));
            }
        }
        sent.iter().try_for_each(|(element, _)| self.show(element.as_str()))?;
        Ok(is_taken)
    }

    /// The elements that the train runs onto in its next move; none if it has to wait. It takes open line in one move.
    fn way_ahead(&self, train: usize) -> Result<Option<Vec<&'static str>>, String> {
        let (direction, signalling) = (COURSES[train].0, &self.bench.state().signalling);
        let [line_in, line_out] = open_line(direction);
        let Some(&here) = self.field.trains[train].last() else {
            let set = signalling.directions.get(direction.pick("section.Tb-Tv", "section.Tv-Le"));
            let is_free = line_in.iter().all(|zone| signalling.is_free(&zone.parse().unwrap()));
            let may_start = !self.has_gone[train] && is_free && set.is_none_or(|set| *set == direction);
            return Ok(may_start.then(|| line_in.to_vec()));
        };
        if here == line_out[0] {
            return Ok(Some(line_out[1..].to_vec()));
        }
        if trebivlice::signal_after(here, direction).is_some_and(|signal| self.field.aspect(&signal) == Aspect::Stop) {
            return Ok(None);
        }
        let next = trebivlice::element_after(here, direction, &self.field);
        next.map(|next| Some(vec![next])).ok_or_else(|| format!("a train derails after {here}"))
    }

    fn run(&mut self, train: usize, way: Vec<&'static str>) -> Verdict {
        let is_leaving = way.last() == open_line(COURSES[train].0)[1].last();
        for next in way {
            if self.field.is_under_train(next) {
                return Err(format!("the trains collide on {next}"));
            }
            self.field.trains[train].push(next);
            self.show(next)?;
            if self.field.trains[train].len() > 1 {
                let left = self.field.trains[train].remove(0);
                self.show(left)?;
            }
        }
        if let Some(left) = self.field.trains[train].pop_if(|_| is_leaving) {
            self.has_gone[train] = true;
            self.show(left)?;
        }
        Ok(())
    }

    /// Each train's entry to any track, and its departure from the track that it is on or is let onto.
    fn routes_wanted(&self, train: usize) -> Vec<String> {
        let ((direction, _, goal, letter), signalling) = (COURSES[train], &self.bench.state().signalling);
        let here = self.field.trains[train].last();
        let entry = signalling.route_from(&format!("signal.Tv.{letter}").parse().unwrap());
        let mut wanted = Vec::new();
        for track in self.bounds.tracks[train].iter().filter(|_| !self.has_gone[train]) {
            let element = format!("track.Tv.{track}");
            if here.is_none_or(|here| open_line(direction)[0].contains(here)) {
                wanted.push(format!("set_route from=signal.Tv.{letter} to={element}"));
            }
            if here == Some(&element.as_str()) || entry.is_some_and(|entry| entry.plan.to.as_str() == element) {
                wanted.push(format!("set_route from=signal.Tv.{letter}{track} to=place.{goal}"));
            }
        }
        wanted
    }

    fn next_timer(&self) -> Option<jiff::Timestamp> {
        let (state, now) = (self.bench.state(), self.bench.draft.now);
        let of_routes = state.signalling.routes.values().flat_map(|route| {
            [route.release.map(|release| release.at), route.call_on_until.filter(|_| route.phase == Phase::Clear)]
        });
        let of_commands = state.sent_commands.values().map(|sent| sent.expires_at());
        of_routes.flatten().chain(of_commands).filter(|timer| *timer > now).min()
    }
}

impl Model for Station {
    type Step = Step;

    fn steps(&self) -> Vec<Step> {
        let signalling = &self.bench.state().signalling;
        let (mut commands, mut whims) = (Vec::new(), Vec::new());
        for (train, (_, origin, goal, _)) in COURSES.iter().enumerate().filter(|(train, _)| !self.has_gone[*train]) {
            let wanted = self.routes_wanted(train);
            // A call-on rests on the dispatcher's word, who gives none toward the other train.
            let is_to_free_track = |route: &&String| {
                route
                    .split_once("to=")
                    .is_some_and(|(_, to)| to.starts_with("track.") && !self.field.is_under_train(to))
            };
            whims.extend(wanted.iter().filter(is_to_free_track).map(|route| format!("{route} kind=emergency")));
            if wanted.iter().any(|route| route.contains("place.")) {
                commands.push(format!("set_line_direction from=Tv to={goal}"));
            }
            if self.field.trains[train].is_empty() {
                commands.push(format!("set_line_direction from={origin} to=Tv"));
            }
            commands.extend(wanted);
        }
        for route in signalling.routes.values() {
            let signal = &route.plan.from;
            let has_train =
                self.field.trains.iter().flatten().any(|own| route.locked.iter().any(|step| step.as_str() == *own));
            // The emergency release rests on the dispatcher's word that nothing is moving in the route.
            let remedies = [format!("cancel_route from={signal}"), format!("release_route from={signal}")];
            let remedies = remedies.into_iter().filter(|_| !has_train);
            if matches!(route.phase, Phase::Stopped | Phase::Used) {
                commands.extend(remedies.chain([format!("clear_signal element={signal}")]));
            } else {
                whims.extend(remedies.chain([format!("stop_signal element={signal}")]));
            }
        }
        commands.extend(signalling.block_faults.iter().map(|section| format!("reset_block element={section}")));

        let mut steps: Vec<_> = commands.into_iter().map(Step::Command).chain([Step::Move(0), Step::Move(1)]).collect();
        steps.extend(whims.into_iter().filter(|_| self.bounds.has_whim).map(Step::Whim));
        steps.extend(self.field.is_moving().then_some(Step::Settle));
        steps.extend((self.next_timer().is_some() && !self.field.is_moving()).then_some(Step::Wait));
        steps.extend(self.bounds.fault.map(|_| Step::Fail));
        steps.extend(self.field.faults.keys().map(|_| Step::Mend));
        steps
    }

    fn after(&self, step: &Step) -> Result<Option<Self>, String> {
        let draft = &self.bench.draft;
        let mut next;
        match step {
            Step::Command(text) | Step::Whim(text) => {
                let input = command(text, DISPATCHER, draft.now);
                // Most commands are refused, and need no copy of the state.
                let does_nothing = || {
                    decide(&draft.line, &draft.state, &input, draft.now).map_or(true, |found| found.events.is_empty())
                };
                if !self.bench.has_bug() && does_nothing() {
                    return Ok(None);
                }
                next = self.clone();
                next.bounds.has_whim &= !matches!(step, Step::Whim(_));
                return Ok(next.submit(&input)?.then_some(next));
            }
            Step::Move(train) => {
                let Some(way) = self.way_ahead(*train)? else { return Ok(None) };
                next = self.clone();
                next.run(*train, way)?;
            }
            Step::Settle => {
                next = self.clone();
                next.field.settle().iter().try_for_each(|element| next.show(element))?;
            }
            Step::Wait => {
                next = self.clone();
                next.bench.draft.now = self.next_timer().unwrap();
                next.submit(&Input::Tick)?;
            }
            Step::Fail => {
                next = self.clone();
                let (element, fault) = next.bounds.fault.take().unwrap();
                next.field.fail(element, fault);
                next.show(element)?;
            }
            Step::Mend => {
                next = self.clone();
                let (element, _) = next.field.faults.pop_first().unwrap();
                next.show(&element)?;
            }
        }
        Ok(Some(next))
    }

    fn fingerprint(&self) -> u128 {
        fingerprint(&self.bench, (&self.field, self.has_gone, self.bounds.fault, self.bounds.has_whim), false)
    }

    fn is_goal(&self) -> bool {
        let signalling = &self.bench.state().signalling;
        self.has_gone == [true; 2] && signalling.routes.is_empty() && signalling.block_faults.is_empty()
    }

    fn is_mishap(step: &Step) -> bool {
        matches!(step, Step::Fail | Step::Whim(_))
    }
}
