//! Czech and English. The messages are in `locales/`.

mod event;
mod finding;
mod route;
pub mod typed;

use std::{fmt::Display, sync::LazyLock};

use dirigent_rules::{
    ElementId, Line, PlaceId, Position,
    line::{Element, Note, Place},
    toml_file::BilingualError,
};
use fluent_bundle::{FluentArgs, FluentResource, concurrent::FluentBundle};
use jiff::{Timestamp, civil::Date};
use serde::Serialize;

/// A longer name gives way to the short one.
const LONGEST_SHOWN_NAME: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Lang {
    #[default]
    Cs,
    En,
}

static CZECH: LazyLock<FluentBundle<FluentResource>> = LazyLock::new(|| Lang::Cs.bundle());
static ENGLISH: LazyLock<FluentBundle<FluentResource>> = LazyLock::new(|| Lang::En.bundle());

impl Lang {
    pub const ALL: [Self; 2] = [Self::Cs, Self::En];

    pub fn from_tag(tag: &str) -> Option<Self> {
        let primary = tag.trim().split(['-', ';']).next()?;
        Self::ALL.into_iter().find(|lang| primary.eq_ignore_ascii_case(lang.tag()))
    }

    pub fn tag(self) -> &'static str {
        self.pick("cs", "en")
    }

    pub fn other(self) -> Self {
        self.pick(Self::En, Self::Cs)
    }

    fn pick<T>(self, czech: T, english: T) -> T {
        match self {
            Self::Cs => czech,
            Self::En => english,
        }
    }

    /// The language's Fluent file.
    pub fn source(self) -> &'static str {
        self.pick(include_str!("../../locales/cs.ftl"), include_str!("../../locales/en.ftl"))
    }

    fn bundle(self) -> FluentBundle<FluentResource> {
        let mut bundle = FluentBundle::new_concurrent(self.tag().parse().into_iter().collect());
        bundle.set_use_isolating(false);
        // A test holds both files to be free of errors.
        bundle.add_resource_overriding(
            FluentResource::try_new(self.source().to_owned()).unwrap_or_else(|(rest, _)| rest),
        );
        bundle
    }

    fn format(self, id: &str, args: Option<&FluentArgs<'_>>) -> String {
        let bundle = self.pick(&CZECH, &ENGLISH);
        let pattern = bundle.get_message(id).and_then(|message| message.value());
        debug_assert!(pattern.is_some(), "no message {id}");
        let mut errors = Vec::new();
        let text = pattern
            .map_or_else(|| id.to_owned(), |pattern| bundle.format_pattern(pattern, args, &mut errors).into_owned());
        debug_assert!(errors.is_empty(), "message {id}: {errors:?}");
        text
    }

    /// A message with no arguments.
    pub fn t(self, id: &str) -> String {
        self.format(id, None)
    }

    /// A message with one argument, `$value`.
    pub fn with(self, id: &str, value: impl Display) -> String {
        self.format(id, Some(&FluentArgs::from_iter([("value", value.to_string())])))
    }

    /// The message for one value of an enum, whose id is `prefix`, a hyphen and the value's name in JSON.
    pub fn named(self, prefix: &str, value: impl Serialize) -> String {
        self.t(&message_id(prefix, value))
    }

    pub fn km(self, position: Position) -> String {
        format!("{}{}{:03}", position.metres() / 1000, self.pick(',', '.'), position.metres() % 1000)
    }

    pub fn date(self, date: Date) -> String {
        date.strftime(self.pick("%-d. %-m. %Y", "%-d %b %Y")).to_string()
    }

    pub fn period(self, first: Date, last: Date) -> String {
        if first == last { self.date(first) } else { format!("{} – {}", self.date(first), self.date(last)) }
    }

    pub fn note(self, note: &Note) -> String {
        self.cited(self.pick(&note.cs, &note.en).clone(), note.article.as_ref())
    }

    pub fn line_file_error(self, error: &BilingualError) -> String {
        format!("{}: {}", self.with("problem-at-line", error.line), self.pick(&error.cause.cs, &error.cause.en))
    }

    fn cited(self, text: String, article: Option<&String>) -> String {
        match article {
            Some(article) => format!("{text} ({})", self.with("article", article)),
            None => text,
        }
    }
}

/// The name that an enum's value has in JSON.
pub(crate) fn code_of(value: impl Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|value| value.as_str().map(str::to_owned)).unwrap_or_default()
}

fn message_id(prefix: &str, value: impl Serialize) -> String {
    [prefix, "-", &code_of(value).replace('_', "-")].concat()
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let mut capitalised = String::with_capacity(text.len());
    capitalised.extend(letters.next().into_iter().flat_map(char::to_uppercase));
    capitalised + letters.as_str()
}

pub(crate) fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// The name by which the screen shows a place.
pub(crate) fn shown_name(place: &Place) -> &str {
    if place.name.chars().count() <= LONGEST_SHOWN_NAME { &place.name } else { place.short_name() }
}

/// A language, with the line whose names and time zone it speaks of.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub lang: Lang,
    pub line: &'a Line,
}

impl<'a> Words<'a> {
    pub fn t(self, id: &str) -> String {
        self.lang.t(id)
    }

    pub(crate) fn message(self, id: impl Into<String>) -> Message<'a> {
        Message { words: self, id: id.into(), args: FluentArgs::new() }
    }

    /// As the posts have it, with its stretch's mark.
    pub fn km(self, position: Position) -> String {
        match self.line.posted(position) {
            (posted, Some(mark)) => format!("{}\u{a0}{mark}", self.lang.km(posted)),
            (posted, None) => self.lang.km(posted),
        }
    }

    pub fn clock(self, time: Timestamp) -> String {
        let mut text = String::with_capacity(5);
        self.push_clock(&mut text, time);
        text
    }

    /// By hand, as a graph has hundreds of times and `strftime` is slow.
    fn push_clock(self, text: &mut String, time: Timestamp) {
        let minutes =
            (time.as_second() + i64::from(self.line.time_zone.to_offset(time).seconds())).rem_euclid(86_400) / 60;
        let [hour, minute] =
            [minutes / 60, minutes % 60].map(|part| [part / 10, part % 10].map(|digit| char::from(b'0' + digit as u8)));
        text.extend(Some(hour[0]).filter(|tens| *tens != '0'));
        text.extend([hour[1], ':', minute[0], minute[1]]);
    }

    pub(crate) fn clock_with_seconds(self, time: Timestamp) -> String {
        self.line.time_zone.to_datetime(time).strftime("%-H:%M:%S").to_string()
    }

    /// Such as `7107 9:28–9:36`.
    pub(crate) fn lasting(self, what: &str, from: Timestamp, until: Timestamp) -> String {
        let mut text = String::with_capacity(what.len() + 14);
        text.extend([what, " "]);
        self.push_clock(&mut text, from);
        text.push('–');
        self.push_clock(&mut text, until);
        text
    }

    pub fn date_and_clock(self, time: Timestamp) -> String {
        format!("{} {}", self.lang.date(self.line.date_at(time)), self.clock(time))
    }

    /// A place, halt or siding. One that this revision does not have is shown by its code.
    pub fn site(self, id: &PlaceId) -> String {
        let halt = || self.line.halts.iter().find(|halt| halt.id == *id).map(|halt| halt.name.as_str());
        let siding = || self.line.siding(id).map(|siding| siding.name.as_str());
        self.line.place(id).map(shown_name).or_else(halt).or_else(siding).unwrap_or(id.as_str()).to_owned()
    }

    fn inflected(self, id: &PlaceId, english: &str, czech: fn(&Place) -> &str) -> String {
        match (self.lang, self.line.place(id)) {
            (Lang::Cs, Some(place)) => czech(place).to_owned(),
            (Lang::Cs, None) => format!("({})", self.site(id)),
            (Lang::En, _) => format!("{english} {}", self.site(id)),
        }
    }

    pub fn from(self, id: &PlaceId) -> String {
        self.inflected(id, "from", |place| &place.forms.from)
    }

    pub fn to(self, id: &PlaceId) -> String {
        self.inflected(id, "to", |place| &place.forms.to)
    }

    pub fn at(self, id: &PlaceId) -> String {
        self.inflected(id, "at", |place| &place.forms.at)
    }

    /// In the nominative, with a small first letter.
    pub fn element(self, id: &ElementId) -> String {
        let part = |id, site, name: &dyn Display| self.message(id).at(site).arg("name", name).done();
        match self.line.element(id) {
            Some(Element::Place(place)) => shown_name(place).to_owned(),
            Some(Element::Halt(halt)) => self.lang.with("element-halt", &halt.name),
            Some(Element::Section(section)) => {
                self.lang.with("element-section", format!("{} – {}", shown_name(section.low), shown_name(section.high)))
            }
            Some(Element::Track(place, track)) => part("element-track", &place.id, &track.name),
            Some(Element::Points(site, points)) => part("element-points", site, &points.name),
            Some(Element::Derailer(site, derailer)) => part("element-derailer", site, &derailer.name),
            Some(Element::Signal(signal)) => part("element-signal", &signal.at, &signal.name),
            Some(Element::Crossing(crossing)) => {
                let id = if crossing.pzs.is_some() { "element-pzs" } else { "element-crossing" };
                self.lang.with(id, self.km(crossing.position_m))
            }
            Some(Element::Zone(_, zone)) => self.lang.with("element-zone", &zone.name),
            None => id.to_string(),
        }
    }

    pub fn element_title(self, id: &ElementId) -> String {
        capitalised(&self.element(id))
    }
}

/// A message being given its arguments.
pub(crate) struct Message<'a> {
    words: Words<'a>,
    id: String,
    args: FluentArgs<'static>,
}

impl Message<'_> {
    pub fn arg(mut self, name: &'static str, value: impl Display) -> Self {
        self.args.set(name, value.to_string());
        self
    }

    /// Also sets `$has_NAME` to `yes` or `no`, for the message to select on.
    pub fn optional(mut self, name: &'static str, value: Option<impl Display>) -> Self {
        self.args.set(format!("has_{name}"), if value.is_some() { "yes" } else { "no" });
        self.arg(name, value.map(|value| value.to_string()).unwrap_or_default())
    }

    pub fn flag(self, name: &'static str, is_set: bool) -> Self {
        self.arg(name, if is_set { "yes" } else { "no" })
    }

    pub fn train(self, train: impl Display) -> Self {
        self.arg("train", train)
    }

    fn worded(self, name: &'static str, word: impl FnOnce(Words<'_>) -> String) -> Self {
        let value = word(self.words);
        self.arg(name, value)
    }

    pub fn from(self, place: &PlaceId) -> Self {
        self.worded("from", |words| words.from(place))
    }

    pub fn to(self, place: &PlaceId) -> Self {
        self.worded("to", |words| words.to(place))
    }

    pub fn at(self, place: &PlaceId) -> Self {
        self.worded("at", |words| words.at(place))
    }

    pub fn station(self, place: &PlaceId) -> Self {
        self.worded("station", |words| words.site(place))
    }

    pub fn element(self, element: &ElementId) -> Self {
        self.worded("element", |words| words.element(element))
    }

    pub fn km(self, position: Position) -> Self {
        self.worded("km", |words| words.km(position))
    }

    pub fn time(self, time: Timestamp) -> Self {
        self.worded("time", |words| words.clock(time))
    }

    pub fn done(self) -> String {
        self.words.lang.format(&self.id, Some(&self.args))
    }

    pub fn sentence(self) -> String {
        capitalised(&self.done())
    }
}
