//! The short cuts that keep a console live must show just what drawing it whole would.

use dirigent_web::{
    Lang, Seat,
    console::Panels,
    graph::sheet::{DRAWN_TYPES, draws},
    patch::{self, Step},
};
use serde_json::json;

use crate::exercise::{Exercise, LINES, START};

/// As `static/js/patch.js` does it.
fn patched(old: &str, steps: &[Step]) -> String {
    let mut cuts: Vec<_> = [0].into_iter().chain(old.match_indices('<').map(|(at, _)| at)).chain([old.len()]).collect();
    cuts.dedup();
    let text = |step: &Step<'_>| match *step {
        Step::Copy(first, count) => old[cuts[first]..cuts[first + count]].to_owned(),
        Step::Write(text) => text.to_owned(),
    };
    steps.iter().map(text).collect()
}

#[test]
fn through_an_hour_of_traffic_patches_of_what_changed_give_the_whole_console() {
    for id in LINES.into_iter().chain(["trebivlice"]) {
        let (mut desk, mut random) = (Exercise::at(id, START), fastrand::Rng::with_seed(1));
        desk.instructs("start_traffic automatic_dispatcher=true seed=1");
        let crossings: Vec<_> = desk.draft.line.lit_crossings().map(|(crossing, _)| crossing.element()).collect();
        let (mut scene, mut changes) = (desk.scene(), 0);
        let mut shown = Panels::of(&scene, Lang::Cs, Seat::OnDuty);
        for step in 0..150 {
            if step % 20 == 10 {
                let (element, fault) = (random.choice(&crossings).unwrap(), random.choice(["failed", "none"]).unwrap());
                desk.instructs(&format!("set_fault element={element} fault={fault}"));
            }
            let next = desk.wait(random.i64(1..50)).scene();
            let quick = Panels::after(Some((&scene, &shown)), &next, Lang::Cs, Seat::OnDuty);
            let whole = Panels::of(&next, Lang::Cs, Seat::OnDuty);
            assert!(quick.all().eq(whole.all()), "{id} at {}", next.now);
            for (old, new) in shown.all().zip(whole.all()).filter(|(old, new)| old != new) {
                assert_eq!(patched(&old.html, &patch::between(&old.html, &new.html)), new.html);
                changes += 1;
            }
            (scene, shown) = (next, quick);
        }
        assert!(changes > 50, "{id}: {changes}");
        for entry in &desk.draft.entries {
            assert_eq!(draws(&entry.event), DRAWN_TYPES.contains(&json!(entry)["type"].as_str().unwrap()));
        }
    }
}

#[test]
fn a_patch_gives_the_new_markup_wherever_that_differs() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces =
        ["<", "<g>", "ř", "<title>Ovesné Kladruby, kolej 1", "<line class=\"run\" x1=\"0.00%\" y1=\"17.43%\"/>"];
    for _ in 0..5000 {
        let [head, old, new, tail]: [String; 4] = std::array::from_fn(|_| {
            (0..random.usize(..14).saturating_sub(3)).map(|_| random.choice(pieces).unwrap()).collect()
        });
        let (old, new) = (format!("{head}{old}{tail}"), format!("{head}{new}{tail}"));
        assert_eq!(patched(&old, &patch::between(&old, &new)), new);
    }
}
