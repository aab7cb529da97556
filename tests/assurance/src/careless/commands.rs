//! What a careless dispatcher sends: anything at all, though mostly what makes some sense, or little would be taken.

use dirigent_rules::{
    ElementId, Line, State,
    interlocking::{
        crossings::group,
        route::{RoutePlan, plans},
    },
    line::{Element, Place},
    train::Train,
};
use fastrand::Rng;

pub struct Dispatcher {
    random: Rng,
    routes: Vec<RoutePlan>,
    elements: Vec<String>,
    closable: Vec<String>,
}

impl Dispatcher {
    pub fn new(line: &Line, seed: u64) -> Self {
        let is_closable = |element: &Element<'_>| matches!(element, Element::Section(_) | Element::Track(..));
        Self {
            random: Rng::with_seed(seed),
            routes: line.station().map(plans).unwrap_or_default(),
            elements: line.elements().map(|element| element.id().to_string()).collect(),
            closable: line.elements().filter(is_closable).map(|element| element.id().to_string()).collect(),
        }
    }

    /// In shorthand.
    pub fn any_command(&mut self, line: &Line, state: &State) -> String {
        let is_signalled = line.interlocking.is_some();
        match self.random.u8(..100) {
            0..6 if let Some(signal) = self.signal_in_use(line, state) => format!("clear_signal element={signal}"),
            0..80 if is_signalled => self.about_routes(line, state),
            0..88 if is_signalled => self.about_movements(line, state),
            0..82 => self.about_movements(line, state),
            82..90 => self.about_orders(line, state),
            _ => self.about_the_desk(line, state),
        }
    }

    fn pick<T: ToString>(&mut self, items: impl IntoIterator<Item = T>) -> String {
        let items: Vec<_> = items.into_iter().collect();
        self.random.choice(items).map_or_else(|| "1".to_owned(), |item| item.to_string())
    }

    fn word(&mut self, words: &str) -> String {
        self.pick(words.split(' '))
    }

    /// A covering signal of a section that is held.
    fn signal_in_use(&mut self, line: &Line, state: &State) -> Option<ElementId> {
        let signal = self.random.choice(line.covering_signals().filter(|signal| signal.remote).collect::<Vec<_>>())?;
        let section = line.sections().find(|section| section.leads_over(signal.position_m))?;
        state.holder(&section.element()).map(|_| signal.element())
    }

    fn element(&mut self) -> String {
        self.random.choice(&self.elements).unwrap().clone()
    }

    fn train(&mut self, state: &State, fits: impl Fn(&Train) -> bool) -> String {
        let is_blind = self.random.u8(..8) == 0;
        self.pick(state.trains.values().filter(|train| is_blind || fits(train)).map(|train| &train.number))
    }

    fn near<'a>(&mut self, line: &'a Line, state: &State, train: &str, reach: isize) -> &'a Place {
        let known = state.trains.get(train).and_then(|train| line.places.iter().position(|place| place.id == train.at));
        let index = known.unwrap_or_else(|| self.random.usize(..line.places.len()));
        &line.places[index.saturating_add_signed(self.random.isize(-reach..=reach)).min(line.places.len() - 1)]
    }

    fn track(&mut self, place: &Place) -> String {
        self.pick(place.tracks.iter().map(|track| &track.name))
    }

    fn km(&mut self, one: &Place, other: &Place) -> i32 {
        let (one, other) = (one.position_m.metres(), other.position_m.metres());
        self.random.i32(one.min(other)..=one.max(other))
    }

    fn about_movements(&mut self, line: &Line, state: &State) -> String {
        let roll = self.random.u8(..80);
        let train = match roll {
            0..6 => self.random.u8(1..7).to_string(),
            6..40 => self.train(state, |train| !train.may_be_moving()),
            40..70 => self.train(state, |train| train.consent.is_some() || train.is_under_way),
            70..74 => self.train(state, |train| train.shunting.is_some()),
            _ => self.train(state, |_| true),
        };
        let [here, next, place] = [0, 1, 2].map(|reach| self.near(line, state, &train, reach));
        let (at, toward, track, km) = (&place.id, &next.id, self.track(place), self.km(here, next));
        let (other, is_rare, ago) = (self.random.u8(1..7), self.random.u8(..5) == 0, self.random.u8(..4));
        let consent = state.trains.get(train.as_str()).and_then(|train| train.consent.as_ref());
        let expected =
            consent.map_or(at.to_string(), |consent| self.pick(consent.entries.iter().map(|entry| &entry.at)));
        let command = match roll {
            0..6 => format!("add_train at={at} long={is_rare} foreign_driver={}", self.random.bool()),
            6..20 => format!("grant_consent to={at}"),
            20..23 => format!("grant_consent to={at} track={track}"),
            23..25 => format!("grant_consent to={toward} turn_at_m={km}"),
            25..28 => format!("grant_pmd toward={toward} turn_at_m={km} until=+30 into_closure={is_rare}"),
            28..30 => format!("grant_pmd toward={toward} until=+30 into_closure={}", self.random.bool()),
            30..32 => "grant_shunting until=+10".to_owned(),
            32..34 => format!("grant_shunting until=+10 beyond={toward}"),
            34..36 => "end_train".to_owned(),
            36 => format!("end_train stabled_on={}", self.track(here)),
            37..40 => format!("record_acceptance station={toward}"),
            40..47 => "report_departure".to_owned(),
            47..61 => format!("report_arrival at={expected}"),
            61 => format!("report_arrival at={expected} time=-{ago}"),
            62..65 => format!("report_position position_m={km}"),
            65 if is_rare => format!("report_turn number={other}"),
            65 => "report_turn".to_owned(),
            66..69 => "withdraw_consent".to_owned(),
            69 => "extend_limit until=+40".to_owned(),
            70..73 => "end_shunting".to_owned(),
            73 => format!("end_shunting track={}", self.track(here)),
            74 => format!("report_arrival at={at} track={track} time=-{ago}"),
            75 if self.random.bool() => format!("report_departure toward={toward} time=-{ago}"),
            75 => "lose_contact".to_owned(),
            76 | 77 => "revoke_arrival".to_owned(),
            78 => format!("renumber_train number={other}"),
            _ if is_rare => format!("record_refusal station={toward} reason=x"),
            _ if ago > 1 => format!("amend_train length_m={}", self.random.u32(20..500)),
            _ => format!("{} station={toward}", self.word("record_offer record_clearance")),
        };
        format!("{command} train={train}")
    }

    fn about_orders(&mut self, line: &Line, state: &State) -> String {
        let [train, other] = [(); 2].map(|()| self.train(state, |_| true));
        let [here, place] = [0, 1].map(|reach| self.near(line, state, &train, reach));
        let broken = line.lit_crossings().map(|(own, _)| own.element()).filter(|own| !state.crossing_works(line, own));
        let (at, form) = (&place.id, if self.random.u8(..6) == 0 { "pv" } else { "pvd3" });
        let order =
            |form: &str, item: String| format!(r#"issue_order train={train} form={form} items=[{{"kind":{item}}}]"#);
        match self.random.u8(..16) {
            0..3 => {
                order(&self.word("op op op pv"), format!(r#""crossing_caution","element":"{}""#, self.pick(broken)))
            }
            3 | 4 => order(form, format!(r#""entry_track","at":"{at}","track":"{}""#, self.track(place))),
            5 => order(form, format!(r#""clear_to","position_m":{}"#, self.km(here, place))),
            6 if self.random.bool() => order(form, format!(r#""no_meet","with":"{other}""#)),
            6 => {
                let signal = self.pick(line.covering_signals().map(|signal| signal.element()));
                order(form, format!(r#""signal_not_worked","element":"{signal}""#))
            }
            7 => format!(
                "arrange_meet train={train} with={other} at={at} manner={}",
                self.word("meet overtaken caught_up")
            ),
            8..14 => {
                let unread = state.orders.values().filter(|order| !order.read_back);
                format!("confirm_read_back train={}", self.pick(unread.map(|order| &order.train)))
            }
            _ => format!("cancel_order order={}", self.pick(state.orders.keys())),
        }
    }

    fn about_the_desk(&mut self, line: &Line, state: &State) -> String {
        let train = self.train(state, |_| true);
        let (at, closable) =
            (&self.near(line, state, &train, 0).id, self.random.choice(&self.closable).unwrap().clone());
        let crossing = self.pick(line.lit_crossings().map(|(crossing, _)| crossing.position_m.metres()));
        match self.random.u8(..32) {
            0 | 1 => format!("start_closure element={closable} reason=x until=+20"),
            2 => format!("plan_closure element={closable} reason=x from=+5 until=+20"),
            3 => format!("cancel_planned_closure plan={}", self.pick(state.planned_closures.keys())),
            4..8 => format!("end_closure element={}", self.pick(state.closures.keys())),
            8 => format!("remove_vehicles element={}", self.pick(state.stabled.keys())),
            9 | 10 => {
                let action = self.word("close cancel_close emergency_open quiet_on reset_axle_counter");
                format!("operate_crossing element=crossing.{crossing} action={action}")
            }
            11..14 => {
                let open =
                    state.crossings.iter().filter(|(_, own)| own.indication.emergency_open || own.indication.quiet);
                let element = self.pick(open.map(|(element, _)| element));
                format!("operate_crossing element={element} action={}", self.word("cancel_emergency_open quiet_off"))
            }
            14..19 => {
                let signal = self.pick(line.covering_signals().map(|signal| signal.element()));
                format!("{} element={signal}", self.word("clear_signal clear_signal clear_signal stop_signal"))
            }
            19 => format!("report_crossing_fault element={}", self.element()),
            20 | 21 => format!("clear_crossing_fault element={}", self.pick(&state.reported_faults)),
            22 => format!("issue_keys set={} train={train}", self.pick(line.key_sets.iter().map(|set| &set.name))),
            23 => format!("return_keys set={} at={at}", self.pick(state.keys.keys())),
            24 => format!("place_label element={} text=x", self.element()),
            25 => format!("remove_label element={}", self.pick(state.labels.values().map(|label| &label.element))),
            26..29 => format!("acknowledge_alarm alarm={}", self.pick(state.alarms.keys())),
            29 if self.random.u8(..4) == 0 => "declare_danger".to_owned(),
            _ => "end_danger".to_owned(),
        }
    }

    fn about_routes(&mut self, line: &Line, state: &State) -> String {
        let signalling = &state.signalling;
        // Shunting routes would otherwise keep the station locked most of the time.
        let [first, second] = [(); 2].map(|()| &self.routes[self.random.usize(..self.routes.len())]);
        let plan = if first.is_shunt { second } else { first };
        let route = format!("from={} to={}", plan.from, plan.to);
        let (kind, from) = (if plan.is_shunt { "shunt" } else { "train" }, plan.from.clone());
        let points = self.random.choice(&plan.points).unwrap().element.clone();
        let set = self.pick(signalling.routes.values().map(|route| &route.plan.from));
        let section = self.random.choice(line.sections().collect::<Vec<_>>()).unwrap();
        let (low, high, is_rare) = (&section.low.id, &section.high.id, self.random.u8(..4) == 0);
        match self.random.u8(..50) {
            0..20 => format!("set_route {route} kind={kind}"),
            20 | 21 => format!("set_route {route} kind=emergency"),
            22 if is_rare => format!("queue_route {route} kind={kind}"),
            22 => self.pick(["drop_queued_route index=0", "resume_queue"]),
            23..28 => format!("cancel_route from={set}"),
            28 => format!("release_route from={set}"),
            29..31 => format!("clear_signal element={set}"),
            31 => format!("stop_signal element={set}"),
            32..35 => {
                format!("throw_points element={points} position={} emergency={is_rare}", self.word("normal reverse"))
            }
            35 if is_rare => format!("set_hold element={} held=true", self.pick([from, points])),
            35..37 => format!("set_hold element={} held=false", self.pick(&signalling.held)),
            37..40 => format!("set_line_direction from={low} to={high}"),
            40..43 => format!("set_line_direction from={high} to={low}"),
            43 | 44 => format!("reset_block element={}", section.element()),
            45 => format!("move_train train={} element={}", self.train(state, |_| true), self.element()),
            46 => format!("report_crossing_clear element={} driver=x", self.pick(state.crossings.keys())),
            47 if is_rare => format!("start_closure element={} reason=x", self.element()),
            48 if is_rare && self.random.bool() => {
                format!("operate_crossing element={} action=quiet_on", section.element())
            }
            _ => {
                let is_quiet =
                    group(line, section).filter_map(|own| state.crossing_indication(own)).any(|own| own.quiet);
                let open = state.crossings.iter().filter(|(_, own)| !own.indication.is_working());
                match is_quiet {
                    true => format!("operate_crossing element={} action=quiet_off", section.element()),
                    false => {
                        let (element, action) =
                            (self.pick(open.map(|own| own.0)), self.word("cancel_emergency_open quiet_off"));
                        format!("operate_crossing element={element} action={action}")
                    }
                }
            }
        }
    }
}
