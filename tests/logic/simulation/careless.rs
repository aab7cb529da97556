//! A dispatcher who sends anything at all, and confirms every warning.

use std::collections::BTreeSet;

use dirigent_rules::{Entry, Outcome, State, line::Element};
use dirigent_web::{Lang, Seat, console::Panels};
use fastrand::Rng;

use super::checker;
use crate::exercise::{Exercise, LINES, START};

const SEEDS: u64 = 12;
const STEPS: usize = 1500;

fn pick<T: ToString>(random: &mut Rng, items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    random.choice(items).map_or_else(|| "1".to_owned(), |item| item.to_string())
}

fn any_command(random: &mut Rng, desk: &Exercise) -> String {
    let (line, state) = (&desk.draft.line, desk.state());
    let roll = random.u8(..100);
    // Mostly a train for which the command makes some sense, or little would ever be taken.
    let fitting = state
        .trains
        .values()
        .filter(|train| train.may_be_moving() == (34..59).contains(&roll) || (63..68).contains(&roll));
    let train = if roll < 8 || random.u8(..5) == 0 {
        random.u8(1..7).to_string()
    } else {
        pick(random, fitting.map(|train| &train.number))
    };
    let other = random.u8(1..7);
    let known = state.trains.get(train.as_str());
    let index = known
        .and_then(|known| line.places.iter().position(|place| place.id == known.at))
        .unwrap_or_else(|| random.usize(..line.places.len()));
    let near = |random: &mut Rng, reach: i64| {
        &line.places[(index as i64 + random.i64(-reach..=reach)).clamp(0, line.places.len() as i64 - 1) as usize]
    };
    let (here, next, place) = (&line.places[index], near(random, 1), near(random, 2));
    let (at, toward) = (&place.id, &next.id);
    let track = pick(random, place.tracks.iter().map(|track| &track.name));
    let km = random.i32(here.position_m.min(next.position_m).metres()..=here.position_m.max(next.position_m).metres());
    let closable = pick(
        random,
        line.elements().filter(|element| matches!(element, Element::Section(_) | Element::Track(..))).map(Element::id),
    );
    let (crossing, signal) = (
        pick(random, line.lit_crossings().map(|(crossing, _)| crossing.element())),
        pick(random, line.covering_signals().map(|signal| signal.element())),
    );
    let expected = known
        .and_then(|known| known.consent.as_ref())
        .map_or(at.to_string(), |consent| pick(random, consent.entries.iter().map(|entry| &entry.at)));
    let set = pick(random, line.key_sets.iter().map(|set| &set.name));
    match roll {
        0..8 => {
            format!("add_train train={train} at={at} long={} foreign_driver={}", random.u8(..6) == 0, random.bool())
        }
        8..24 => format!("grant_consent train={train} to={at}"),
        24..27 => format!("grant_consent train={train} to={at} track={track}"),
        27..29 => format!("grant_consent train={train} to={toward} turn_at_m={km}"),
        29..32 => format!(
            "grant_pmd train={train} toward={toward} turn_at_m={km} until=+30 into_closure={}",
            random.u8(..3) == 0
        ),
        32..34 => format!("grant_pmd train={train} toward={toward} until=+30 into_closure={}", random.bool()),
        34..38 if known.is_some_and(|known| known.consent.is_some()) || random.u8(..4) == 0 => {
            format!("report_departure train={train}")
        }
        34..50 => format!(
            "report_arrival train={train} at={}",
            if known.is_some_and(|known| known.may_be_moving()) { &expected } else { here.id.as_str() }
        ),
        50 => format!("report_arrival train={train} at={at} track={track} time=-{}", random.u8(..3)),
        51..53 => format!("report_position train={train} position_m={km}"),
        53 => format!("report_turn train={train} number={other}"),
        54..56 => format!("withdraw_consent train={train}"),
        56 => format!("lose_contact train={train}"),
        57..59 => format!("revoke_arrival train={train}"),
        59..61 => format!("grant_shunting train={train} until=+10"),
        61..63 => format!("grant_shunting train={train} until=+10 beyond={toward}"),
        63..68 => format!("end_shunting train={train}"),
        68..71 => format!("end_train train={train}"),
        71 => {
            format!("end_train train={train} stabled_on={}", pick(random, here.tracks.iter().map(|track| &track.name)))
        }
        72 => format!("remove_vehicles element={}", pick(random, state.stabled.keys())),
        73..75 => format!("start_closure element={closable} reason=x until=+20"),
        75..78 => format!("end_closure element={}", pick(random, state.closures.keys())),
        78 => {
            format!(r#"issue_order train={train} form=op items=[{{"kind":"crossing_caution","element":"{crossing}"}}]"#)
        }
        79..81 => format!(
            r#"issue_order train={train} form=pvd3 items=[{{"kind":"entry_track","at":"{at}","track":"{track}"}}]"#
        ),
        81 => format!(
            "arrange_meet train={train} with={other} at={at} manner={}",
            pick(random, ["meet", "overtaken", "caught_up"])
        ),
        82..86 => format!("confirm_read_back train={train}"),
        86..88 => format!("cancel_order order={}", pick(random, state.orders.keys())),
        88 => format!("renumber_train train={train} number={other}"),
        89 => format!(
            "operate_crossing element={crossing} action={}",
            pick(random, ["close", "cancel_close", "emergency_open", "cancel_emergency_open"])
        ),
        90 => format!("{} element={signal}", pick(random, ["clear_signal", "stop_signal"])),
        91 => pick(random, [format!("issue_keys set={set} train={train}"), format!("return_keys set={set} at={at}")]),
        92 if random.bool() => format!("place_label element={closable} text=x"),
        92 => format!("remove_label element={}", pick(random, state.labels.values().map(|label| &label.element))),
        93..96 => format!("acknowledge_alarm alarm={}", pick(random, state.alarms.keys())),
        96 if random.u8(..4) == 0 => "declare_danger".to_owned(),
        96..98 => "end_danger".to_owned(),
        _ => format!("record_acceptance train={train} station={at}"),
    }
}

/// Every state has a way out: this one gets rid of everything by ordinary commands.
fn clear_the_line(desk: &mut Exercise) {
    for train in desk.state().trains.keys().cloned().collect::<Vec<_>>() {
        let known = desk.state().trains[&train].clone();
        desk.does(&format!("report_arrival train={train} at={}", known.consent.map_or(known.at, |consent| consent.to)));
        if desk.state().trains[&train].shunting.is_some() {
            desk.does(&format!("end_shunting train={train}"));
        }
        desk.does(&format!("end_train train={train}"));
    }
    let state = desk.state().clone();
    state.closures.keys().for_each(|element| _ = desk.does(&format!("end_closure element={element}")));
    state.stabled.keys().for_each(|element| _ = desk.does(&format!("remove_vehicles element={element}")));
    assert!(desk.draft.line.elements().all(|element| desk.state().holder(&element.id()).is_none()));
}

pub fn assert_sound_and_replayable(desk: &Exercise, context: &str) {
    let journal = desk.journal();
    assert_eq!(checker::check(&serde_json::to_value(&desk.draft.line).unwrap(), &journal), Ok(()), "{context}");
    let mut replayed = State::default();
    for entry in journal {
        let entry: Entry = serde_json::from_value(entry).unwrap();
        replayed.apply(&entry);
        if entry.seq.is_multiple_of(97) {
            replayed = serde_json::from_str(&serde_json::to_string(&replayed).unwrap()).unwrap();
        }
    }
    assert_eq!(replayed, *desk.state(), "{context}");
}

#[test]
fn no_section_is_given_twice_and_the_journal_replays_to_the_same_state() {
    let (mut consents, mut types_taken) = (0, BTreeSet::new());
    for seed in 0..SEEDS {
        let (mut random, line) = (Rng::with_seed(seed), LINES[seed as usize % LINES.len()]);
        let mut desk = Exercise::at(line, START);
        for step in 0..STEPS {
            let command = any_command(&mut random, &desk);
            if desk.submit(&command, true) == Outcome::Taken {
                consents += usize::from(command.starts_with("grant_consent"));
                types_taken.insert(desk.command(&command).type_name());
            }
            desk.wait(random.i64(0..40));
            if random.u8(..40) == 0 {
                let crossing = pick(&mut random, desk.state().crossings.keys());
                desk.instructs(&format!(
                    "set_fault element={crossing} fault={}",
                    pick(&mut random, ["none", "none", "none", "failed", "link_down"])
                ));
            }
            if step % 100 == 99 {
                let panels = Panels::of(&desk.scene(), Lang::ALL[step / 100 % 2], Seat::OnDuty);
                assert!(panels.all().all(|part| part.html.contains(&part.id)));
                clear_the_line(&mut desk);
            }
        }
        assert_sound_and_replayable(&desk, &format!("seed {seed} on {line}"));
    }
    // A run in which nearly everything was refused would prove little.
    assert!(consents > 300, "{consents} consents");
    assert!(types_taken.len() >= 28, "{types_taken:?}");
}
