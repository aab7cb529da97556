//! What is said on the telephone, as templates that a line file may replace.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The words that a template may hold in braces.
pub const PLACEHOLDERS: [&str; 8] = ["train", "from", "to", "at", "track", "km", "time", "number"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Phrases {
    pub driver_arrived: String,
    pub driver_asks: String,
    pub driver_left: String,
    pub consent: String,
    pub consent_and_back: String,
    pub pmd: String,
    pub pmd_and_back: String,
    pub track: String,
    pub shunting: String,
    pub shunting_beyond: String,
    pub station: StationPhrases,
}

/// What is said to an adjacent station.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct StationPhrases {
    /// A language tag such as `de`.
    pub language: String,
    pub offer: String,
    pub acceptance: String,
    pub refusal: String,
    pub departure: String,
    pub clearance: String,
}

impl Default for Phrases {
    fn default() -> Self {
        Self {
            driver_arrived: "{train} {at}.".into(),
            driver_asks: "{train} {at}, mohu {to}?".into(),
            driver_left: "{train} odjel {from}.".into(),
            consent: "Ano, {train} může {from} {to}.".into(),
            consent_and_back: "Ano, {train} může {from} do km {km} a zpět.".into(),
            pmd: "PMD č. {number}: {train} může {from} {to}, nejdéle do {time}.".into(),
            pmd_and_back: "PMD č. {number}: {train} může {from} do km {km} a zpět, nejdéle do {time}.".into(),
            track: "Vjezd {at} na kolej {track}.".into(),
            shunting: "{train} může posunovat {at} do {time}.".into(),
            shunting_beyond: "Posun je dovolen i za hranici dopravny směrem {to}.".into(),
            station: StationPhrases {
                language: "cs".into(),
                offer: "Přijmete vlak {train}?".into(),
                acceptance: "Ano, přijímám vlak {train}.".into(),
                refusal: "Nikoliv, vlak {train} nepřijímám. Čekejte.".into(),
                departure: "Vlak {train} odjel {from} v {time}.".into(),
                clearance: "Vlak {train} {at}.".into(),
            },
        }
    }
}

impl Phrases {
    /// Each template with its key in a line file.
    pub(super) fn templates(&self) -> [(&'static str, &str); 10] {
        [
            ("driver_arrived", &self.driver_arrived),
            ("driver_asks", &self.driver_asks),
            ("driver_left", &self.driver_left),
            ("consent", &self.consent),
            ("consent_and_back", &self.consent_and_back),
            ("pmd", &self.pmd),
            ("pmd_and_back", &self.pmd_and_back),
            ("track", &self.track),
            ("shunting", &self.shunting),
            ("shunting_beyond", &self.shunting_beyond),
        ]
    }
}

impl StationPhrases {
    pub(super) fn templates(&self) -> [(&'static str, &str); 5] {
        [
            ("offer", &self.offer),
            ("acceptance", &self.acceptance),
            ("refusal", &self.refusal),
            ("departure", &self.departure),
            ("clearance", &self.clearance),
        ]
    }
}

/// Puts each value in place of its `{placeholder}`.
pub fn fill(template: &str, values: &[(&str, &str)]) -> String {
    values.iter().fold(template.to_owned(), |text, (name, value)| text.replace(&format!("{{{name}}}"), value))
}
