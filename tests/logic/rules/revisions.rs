use std::sync::Arc;

use dirigent_rules::{
    Line,
    line::changes::{self, ChangeKind},
};
use serde_json::json;

use crate::exercise::{Exercise, lazne};

fn revised(desk: &Exercise, edit: impl Fn(&mut Line)) -> Arc<Line> {
    let mut line = desk.draft.line.clone();
    edit(Arc::make_mut(&mut line));
    line
}

fn rename_track(line: &mut Line) {
    line.places.iter_mut().find(|place| place.id.as_str() == "Tep").unwrap().tracks[0].name = "9".parse().unwrap();
}

fn waits_for(desk: &Exercise, line: &Line) -> serde_json::Value {
    json!(desk.state().hindrances(&desk.draft.line, line).trains)
}

#[test]
fn changes_are_listed_along_the_line_by_element_and_field() {
    let desk = lazne();
    assert_eq!(changes::between(&desk.draft.line, &desk.draft.line), []);
    let line = revised(&desk, |line| {
        rename_track(line);
        line.crossings.remove(0);
        line.name = "Jiná".into();
    });
    let found = changes::between(&desk.draft.line, &line);
    let kinds: Vec<_> = found.iter().map(|change| (change.subject.split('.').next().unwrap(), change.kind)).collect();
    assert_eq!(
        kinds,
        [("name", ChangeKind::Changed), ("crossing", ChangeKind::Removed), ("place", ChangeKind::Changed)]
    );
    assert_eq!(found[2].fields.iter().map(|field| field.path.as_str()).collect::<Vec<_>>(), ["tracks.1", "tracks.9"]);
}

#[test]
fn a_revision_waits_only_for_the_movements_that_it_affects() {
    let mut desk = lazne();
    let at_tepla = revised(&desk, rename_track);
    let in_words = revised(&desk, |line| line.name = "Jiná".into());
    let everywhere = revised(&desk, |line| line.rules.notes.clear());
    desk.does("add_train train=1 at=Klad; add_train train=2 at=KJ; grant_consent train=2 to=Tkv");
    assert_eq!(waits_for(&desk, &at_tepla), json!([]));
    desk.does("grant_consent train=1 to=Tep");
    assert_eq!(waits_for(&desk, &at_tepla), json!(["1"]));
    assert_eq!(waits_for(&desk, &in_words), json!([]));
    assert_eq!(waits_for(&desk, &everywhere), json!(["1", "2"]));
    desk.does("report_departure train=1; report_arrival train=1 at=Tep");
    assert_eq!(waits_for(&desk, &at_tepla), json!([]));
}
