//! A line in a few words: for the page of all lines, and for a dispatcher's other lines.

use askama::Template;

use super::duty_text;
use crate::{Fragment, Lang, Scene, Words};

#[derive(Template)]
#[template(path = "panels/summary.html")]
pub struct Summary<'a> {
    lang: Lang,
    scene: &'a Scene,
    is_current: bool,
    new_alarms: usize,
}

#[derive(Template)]
#[template(path = "panels/own_lines.html")]
struct OwnLines<'a> {
    lang: Lang,
    lines: &'a [Summary<'a>],
}

impl<'a> Summary<'a> {
    pub fn new(scene: &'a Scene, lang: Lang, is_current: bool) -> Self {
        Self {
            lang,
            scene,
            is_current,
            new_alarms: scene.state.alarms.values().filter(|alarm| !alarm.acknowledged).count(),
        }
    }

    fn duty(&self) -> String {
        duty_text(Words { lang: self.lang, line: &self.scene.line }, &self.scene.state)
    }

    /// Up to the first dash, which is enough to tell a few lines apart.
    fn short_name(&self) -> &str {
        self.scene.line.name.split(" – ").next().unwrap_or_default()
    }

    /// For the script that sounds them: the new alarms' numbers, and the calling trains'.
    fn sounds(&self) -> [String; 2] {
        let state = &self.scene.state;
        let alarms = state.alarms.iter().filter(|(_, alarm)| !alarm.acknowledged).map(|(number, _)| number.to_string());
        [
            alarms.collect::<Vec<_>>().join(" "),
            state.calls.keys().map(ToString::to_string).collect::<Vec<_>>().join(" "),
        ]
    }

    pub fn fragment(&self) -> Fragment {
        Fragment::new(format!("{}-summary", self.scene.line.id), self)
    }

    pub fn own_lines(lang: Lang, lines: &[Self]) -> Fragment {
        Fragment::new("own-lines", &OwnLines { lang, lines })
    }
}
