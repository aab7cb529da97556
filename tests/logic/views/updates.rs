//! The short cuts that keep a console live must show just what drawing it whole would.

use std::collections::BTreeMap;

use dirigent_web::{
    Lang, Scene, Seat,
    console::{Drawing, Panels, Shown, View},
    graph::{
        Mark,
        sheet::{DRAWN_TYPES, draws},
    },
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

const HEAD: &str = "head";

#[derive(Default)]
struct Page {
    shown: Option<Shown>,
    markup: BTreeMap<String, String>,
}

impl Page {
    /// Returns how many patches it took.
    fn update(&mut self, drawing: &Drawing, view: View) -> usize {
        let (shown, changes) = drawing.update(view, HEAD, self.shown.as_ref());
        self.shown = Some(shown);
        for change in &changes {
            let old = self.markup.entry(change.fragment().id.clone()).or_default();
            assert_ne!(*old, change.fragment().html, "nothing is sent that the page has");
            *old = change.patch().map_or_else(|| change.fragment().html.clone(), |steps| patched(old, &steps));
        }
        changes.iter().filter_map(|change| change.patch()).count()
    }
}

#[test]
fn through_an_hour_of_traffic_patches_of_what_changed_give_the_whole_console() {
    for id in LINES.into_iter().chain(["trebivlice"]) {
        let (mut desk, mut random) = (Exercise::at(id, START), fastrand::Rng::with_seed(1));
        desk.instructs("start_traffic automatic_dispatcher=true seed=1");
        let crossings: Vec<_> = desk.draft.line.lit_crossings().map(|(crossing, _)| crossing.element()).collect();
        let (mut pages, mut changes): ([Page; 4], _) = (Default::default(), 0);
        for step in 0..150 {
            if step % 20 == 10 {
                let (element, fault) = (random.choice(&crossings).unwrap(), random.choice(["failed", "none"]).unwrap());
                desk.instructs(&format!("set_fault element={element} fault={fault}"));
            }
            let scene = desk.wait(random.i64(1..50)).scene();
            let told = scene.recent.iter().enumerate().filter(|(_, entry)| Scene::tells(entry));
            let first_told = told.rev().nth(15).map_or(0, |(index, _)| index);
            let (old, last) = scene.recent.split_at(first_told);
            let marks: Vec<_> = old.iter().filter_map(|entry| Mark::of(entry)).collect();
            let kept = Scene { recent: last.into(), ..scene.clone() };
            let drawing = Drawing::new(&kept, marks.iter().collect(), Lang::Cs);
            let in_and_out = if step % 40 < 20 { Seat::OffDuty } else { Seat::OnDuty };
            let seats = [Seat::OnDuty, Seat::Observer, in_and_out, Seat::Observer];
            // The last page is an overview, and falls behind.
            for (index, (page, seat)) in pages.iter_mut().zip(seats).enumerate().take(if step % 7 == 0 { 4 } else { 3 })
            {
                changes += page.update(&drawing, View { seat, is_overview: index == 3 });
                let whole = Panels::of(&scene, Lang::Cs, seat);
                let whole = if seat == Seat::Observer { whole } else { whole.with_paper(&scene, Lang::Cs, HEAD) };
                let parts: Vec<_> = if index == 3 { whole.overview().collect() } else { whole.all().collect() };
                let expected: BTreeMap<_, _> =
                    parts.into_iter().map(|part| (part.id.clone(), part.html.clone())).collect();
                assert!(page.markup == expected, "{id} at {} on page {index}", scene.now);
            }
        }
        assert!(changes > 50, "{id}: {changes}");
        for entry in &desk.draft.entries {
            assert_eq!(draws(&entry.event), DRAWN_TYPES.contains(&json!(entry)["type"].as_str().unwrap()));
            assert!(draws(&entry.event) || Mark::of(entry).is_none());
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
