//! The revisions of a line that are to come, and what each changes.

use std::sync::Arc;

use askama::Template;
use dirigent_rules::{
    Line,
    line::changes::{self, Change, Hindrances},
};
use jiff::civil::Date;
use serde_json::Value;

use super::Frame;
use crate::{Lang, Scene, Seat, Words, relief::Relief, svg::clipped, text::listed};

#[derive(Template)]
#[template(path = "revision_report.html")]
pub struct RevisionReport<'a> {
    words: Words<'a>,
    revised: Arc<Line>,
    pub valid_from: Date,
    pub is_upload: bool,
    pub changes: Vec<Change>,
    /// As things stand now.
    pub hindrances: Hindrances,
    preview: Option<Relief>,
}

fn shown(value: &Value) -> String {
    match value {
        Value::Null => "–".to_owned(),
        Value::String(text) => clipped(text, 200),
        other => clipped(&other.to_string().replace(',', ", "), 200),
    }
}

impl<'a> RevisionReport<'a> {
    pub fn new(scene: &'a Scene, lang: Lang, revised: Arc<Line>, is_upload: bool) -> Self {
        Self {
            words: Words { lang, line: &scene.line },
            valid_from: revised.valid_from,
            is_upload,
            changes: changes::between(&scene.line, &revised),
            hindrances: scene.state.hindrances(&scene.line, &revised),
            preview: None,
            revised,
        }
    }

    /// With its reliéf, and the button that makes it count.
    pub fn into_preview(self, scene: &Scene) -> Self {
        let revised = Scene { line: self.revised.clone(), ..scene.clone() };
        Self {
            preview: Some(Relief::of(&revised, Words { line: &self.revised, ..self.words }, Seat::Observer)),
            ..self
        }
    }

    fn subject(&self, change: &Change) -> String {
        let lines = [&*self.revised, self.words.line];
        let known = change
            .subject
            .parse()
            .ok()
            .and_then(|id| Some((lines.into_iter().find(|line| line.element(&id).is_some())?, id)));
        known.map_or_else(|| change.subject.clone(), |(line, id)| Words { line, ..self.words }.element_title(&id))
    }

    fn hindrances(&self) -> String {
        let trains = self.hindrances.trains.iter().map(|train| self.words.lang.with("train-title", train));
        listed(trains.chain(self.hindrances.elements.iter().map(|element| self.words.element(element))))
    }
}

#[derive(Template)]
#[template(path = "pages/revisions.html")]
pub struct RevisionsPage<'a> {
    pub frame: Frame,
    pub words: Words<'a>,
    pub today: Date,
    pub coming: Vec<RevisionReport<'a>>,
    pub may_upload: bool,
}
