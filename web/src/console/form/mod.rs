//! The forms of commands that need more than a click.

mod calls;
mod fields;
mod read;

use std::collections::BTreeMap;

use askama::Template;
use dirigent_rules::{
    Direction, ElementId, line::Place, meet::Manner, order::Form as OrderForm, shunting, train::Train,
};
use fields::{Choices, Field, Kind};
pub use read::{FieldError, read};

use super::{action::Offers, address, describe};
use crate::{
    Lang, Scene, Words,
    text::{capitalised, code_of, shown_name},
};

pub(super) fn title_id(command: &str) -> String {
    format!("form-{}", command.replace('_', "-"))
}

/// The commands that have a form.
pub fn commands() -> impl Iterator<Item = &'static str> {
    fields::FORMS.iter().map(|(command, _)| *command)
}

/// The label of a field, by its name in JSON; a name that no form has stays as it is.
pub fn field_label(lang: Lang, name: &str) -> String {
    let is_known = fields::FORMS.iter().any(|(_, fields)| fields.iter().any(|field| field.name == name));
    if is_known { lang.t(&format!("field-{}", name.replace('_', "-"))) } else { name.to_owned() }
}

struct Input {
    field: Field,
    label: String,
    value: String,
    options: Vec<(String, String)>,
}

#[derive(Template)]
#[template(path = "form.html")]
pub struct Form<'a> {
    words: Words<'a>,
    title: String,
    address: String,
    notes: Vec<String>,
    inputs: Vec<Input>,
    calls: Vec<calls::Row>,
}

struct Filler<'a> {
    offers: Offers<'a>,
    command: &'static str,
    train: Option<&'a Train>,
    place: Option<&'a Place>,
    element: Option<ElementId>,
}

impl<'a> Form<'a> {
    /// `given` are the values that the menu already knows.
    pub fn new(scene: &'a Scene, words: Words<'a>, command: &str, given: &BTreeMap<String, String>) -> Option<Self> {
        let (command, fields) = fields::of(command)?;
        let train = given.get("train").and_then(|train| scene.state.trains.get(train.as_str()));
        let place = train.and_then(|train| scene.line.place(&train.at));
        let element = given.get("element").and_then(|element| element.parse().ok());
        let booked = calls::booked(scene, given).filter(|_| command == "book_train");
        let calls = calls::rows(words, booked);
        let mut given = given.clone();
        given.extend(booked.and_then(|service| Some(("category".to_owned(), service.category.as_ref()?.to_string()))));
        let on_graph = given
            .get("graph_m")
            .and_then(|metres| dirigent_rules::Position::try_from(metres.parse::<i64>().ok()?).ok());
        given.extend(on_graph.map(|position| ("position_m".to_owned(), words.km(position))));
        let filler = Filler { offers: Offers { scene, words }, command, train, place, element };
        let inputs = fields.iter().filter(|field| filler.applies(field.name)).filter_map(|&field| {
            let options = if let Kind::Choice(choices) = field.kind { filler.options(choices) } else { Vec::new() };
            let has_nothing_to_choose =
                matches!(field.kind, Kind::Choice(_)) && options.is_empty() && !field.is_required;
            let value = given.get(field.name).cloned().or_else(|| filler.default(field.name)).unwrap_or_default();
            (!has_nothing_to_choose).then(|| Input {
                field,
                label: match (command, field.name) {
                    ("add_note", "position_m") => words.t("field-on-graph"),
                    _ => field_label(words.lang, field.name),
                },
                value,
                options,
            })
        });
        let subject = [
            given.get("train").map(|train| words.lang.with("train-title", train)),
            filler.element.as_ref().map(|element| words.element_title(element)),
            ["order", "entry", "set"].iter().find_map(|name| given.get(*name)).cloned(),
        ];
        let title: Vec<_> = [words.t(&title_id(command))].into_iter().chain(subject.into_iter().flatten()).collect();
        let address = address::page(words.line, format!("form/{command}"));
        Some(Self { words, title: title.join(" · "), address, notes: filler.notes(), inputs: inputs.collect(), calls })
    }
}

impl Filler<'_> {
    /// A line is not asked about what its regulation does not know.
    fn applies(&self, field: &str) -> bool {
        let line = self.offers.words.line;
        match field {
            "foreign_driver" => line.places.iter().any(|place| place.foreign_entry.is_some()),
            "vehicle" => !line.vehicles.is_empty(),
            "from_branch" => line.places.iter().any(|place| place.branch.is_some()),
            "to_branch" => self.place.is_some_and(|place| place.branch.is_some()),
            "non_stop" => line.long_trains.length_limits.iter().any(|limit| limit.non_stop_max_m.is_some()),
            "into_closure" => !self.offers.scene.state.closures.is_empty(),
            _ => true,
        }
    }

    fn notes(&self) -> Vec<String> {
        let Offers { words, .. } = self.offers;
        let whereabouts = self.train.map(|train| capitalised(&describe::whereabouts(words, train)));
        let place = self.place.filter(|_| self.command == "grant_shunting");
        let gradients = place.into_iter().flat_map(|place| shunting::notes(words.line, place));
        whereabouts.into_iter().chain(gradients.map(|note| words.lang.note(note))).collect()
    }

    fn default(&self, field: &str) -> Option<String> {
        let (line, state) = (self.offers.words.line, &self.offers.scene.state);
        if field == "reason" {
            return state.closures.get(self.element.as_ref()?).map(|closure| closure.reason.to_string());
        }
        let train = self.train?;
        let (particulars, ticked) = (&train.particulars, |is_set: bool| is_set.then(|| "on".to_owned()));
        let ahead = || line.next_place(self.place?, train.direction?).map(|place| place.id.to_string());
        match (self.command, field) {
            ("report_arrival", "at") => train.consent.as_ref().map(|consent| consent.to.to_string()).or_else(ahead),
            ("grant_consent", "to") | ("grant_pmd", "toward") => ahead(),
            ("end_shunting", "track") => train.track.as_ref().map(ToString::to_string),
            ("grant_shunting" | "grant_pmd" | "extend_limit", "until") => Some("+20".into()),
            (_, "length_m") => particulars.length_m.map(|length_m| length_m.to_string()),
            (_, "driver_phone") => particulars.driver_phone.as_ref().map(ToString::to_string),
            (_, "vehicle") => particulars.vehicle.as_ref().map(ToString::to_string),
            (_, "long") => ticked(particulars.long),
            (_, "foreign_driver") => ticked(particulars.foreign_driver),
            _ => None,
        }
    }

    /// Values and their labels.
    fn options(&self, choices: Choices) -> Vec<(String, String)> {
        let Offers { scene, words } = self.offers;
        let (line, lang) = (words.line, words.lang);
        let place = |place: &Place| (place.id.to_string(), shown_name(place).to_owned());
        let element = |id: ElementId| (id.to_string(), words.element_title(&id));
        let same = |name: String| (name.clone(), name);
        let sides = || {
            Direction::BOTH
                .into_iter()
                .filter_map(|side| line.section_from(self.place?, side).map(|section| (side, section)))
        };
        match choices {
            Choices::Places => line.places.iter().map(place).collect(),
            Choices::OtherPlaces => line.places.iter().filter(|other| Some(*other) != self.place).map(place).collect(),
            Choices::Neighbours => sides().map(|(side, section)| place(section.end(side))).collect(),
            Choices::Tracks => (self.place.iter().flat_map(|place| &place.tracks))
                .map(|track| {
                    (track.name.to_string(), format!("{} · {}", track.name, lang.named("track-kind", track.kind)))
                })
                .collect(),
            Choices::EntryTracks => {
                (line.places.iter().flat_map(|place| place.tracks.iter().map(move |track| (place, track))))
                    .map(|(place, track)| {
                        (format!("{}.{}", place.id, track.name), words.element_title(&place.track_element(track)))
                    })
                    .collect()
            }
            Choices::OtherTrains => (scene.state.trains.values().filter(|other| Some(*other) != self.train))
                .map(|other| {
                    (other.number.to_string(), format!("{} · {}", other.number, describe::whereabouts(words, other)))
                })
                .collect(),
            Choices::Sidings => (line.sidings.iter())
                .filter(|siding| siding.in_use && sides().any(|(_, section)| section.contains(siding.position_m)))
                .map(|siding| (siding.id.to_string(), siding.name.clone()))
                .collect(),
            Choices::KeySets => self
                .train
                .iter()
                .flat_map(|train| self.offers.keys_at_hand(&train.number))
                .map(|keys| same(keys.set.to_string()))
                .collect(),
            Choices::Crossings => (line.crossings.iter())
                .filter(|crossing| crossing.pzs.is_some() || scene.state.reported_faults.contains(&crossing.element()))
                .map(|crossing| element(crossing.element()))
                .collect(),
            Choices::Signals => line.covering_signals().map(|signal| element(signal.element())).collect(),
            Choices::OrderForms => [OrderForm::Pvd3, OrderForm::Op, OrderForm::Pv]
                .map(|form| (code_of(form), lang.named("order-form", form)))
                .into(),
            Choices::Manners => {
                [Manner::Meet, Manner::Overtaken, Manner::Overtaking, Manner::CaughtUp, Manner::CatchingUp]
                    .map(|manner| (code_of(manner), lang.named("manner", manner)))
                    .into()
            }
        }
    }
}
