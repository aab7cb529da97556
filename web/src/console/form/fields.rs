//! Which fields each command's form has.

use Choices::*;
use Kind::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Given by the menu that opened the form.
    Given,
    GivenNumber,
    Word,
    Text,
    Number,
    Km,
    Clock,
    DateAndClock,
    Date,
    /// Times and a track for each place.
    Calls,
    Tick,
    Choice(Choices),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choices {
    Places,
    OtherPlaces,
    Neighbours,
    /// Those of the place where the train stands.
    Tracks,
    /// Every track of the line, as `PLACE.TRACK`.
    EntryTracks,
    OtherTrains,
    Sidings,
    KeySets,
    Crossings,
    Signals,
    OrderForms,
    Manners,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub name: &'static str,
    pub kind: Kind,
    pub is_required: bool,
}

const fn required(name: &'static str, kind: Kind) -> Field {
    Field { name, kind, is_required: true }
}

const fn optional(name: &'static str, kind: Kind) -> Field {
    Field { name, kind, is_required: false }
}

const TRAIN: Field = required("train", Given);
const ELEMENT: Field = required("element", Given);
const TIME: Field = optional("time", Clock);
const UNTIL: Field = required("until", Clock);
const DATE: Field = required("date", Date);
const LAST_DATE: Field = optional("last_date", Date);
const REASON: Field = required("reason", Text);
const LENGTH: Field = optional("length_m", Number);
const LONG: Field = optional("long", Tick);
const FOREIGN_DRIVER: Field = optional("foreign_driver", Tick);
const VEHICLE: Field = optional("vehicle", Word);
const PHONE: Field = optional("driver_phone", Word);

pub(super) const FORMS: &[(&str, &[Field])] = &[
    (
        "add_train",
        &[
            required("train", Word),
            required("at", Choice(Places)),
            optional("track", Word),
            LENGTH,
            PHONE,
            VEHICLE,
            LONG,
            FOREIGN_DRIVER,
            optional("from_branch", Tick),
        ],
    ),
    ("amend_train", &[TRAIN, LENGTH, PHONE, VEHICLE, LONG, FOREIGN_DRIVER]),
    ("renumber_train", &[TRAIN, required("number", Word)]),
    ("end_train", &[TRAIN, optional("stabled_on", Choice(Tracks)), optional("to_branch", Tick)]),
    ("report_delay", &[TRAIN, required("delay_min", Number), REASON]),
    ("record_refusal", &[TRAIN, required("station", Given), REASON]),
    (
        "grant_consent",
        &[
            TRAIN,
            required("to", Choice(OtherPlaces)),
            optional("track", Word),
            optional("turn_at_m", Km),
            optional("non_stop", Tick),
        ],
    ),
    (
        "grant_pmd",
        &[
            TRAIN,
            required("toward", Choice(Neighbours)),
            UNTIL,
            optional("turn_at_m", Km),
            optional("siding", Choice(Sidings)),
            optional("track", Word),
            optional("into_closure", Tick),
        ],
    ),
    ("extend_limit", &[TRAIN, UNTIL]),
    ("report_departure", &[TRAIN, optional("toward", Choice(Neighbours)), TIME]),
    ("report_arrival", &[TRAIN, required("at", Choice(Places)), optional("track", Word), TIME]),
    ("report_position", &[TRAIN, required("position_m", Km), TIME]),
    ("report_turn", &[TRAIN, optional("number", Word), TIME]),
    ("grant_shunting", &[TRAIN, UNTIL, optional("beyond", Choice(Neighbours))]),
    ("end_shunting", &[TRAIN, optional("track", Choice(Tracks))]),
    ("start_closure", &[ELEMENT, REASON, optional("until", DateAndClock)]),
    ("plan_closure", &[ELEMENT, REASON, required("from", DateAndClock), required("until", DateAndClock)]),
    (
        "issue_order",
        &[
            TRAIN,
            // A control named `form` would hide its form's own property from scripts.
            required("order_form", Choice(OrderForms)),
            optional("crossing_caution", Choice(Crossings)),
            optional("signal_not_worked", Choice(Signals)),
            optional("entry_track", Choice(EntryTracks)),
            optional("clear_to", Km),
            optional("with", Word),
            optional("meet_at", Choice(Places)),
            optional("no_meet", Word),
            optional("text", Text),
        ],
    ),
    (
        "arrange_meet",
        &[
            TRAIN,
            required("manner", Choice(Manners)),
            required("with", Choice(OtherTrains)),
            required("at", Choice(Places)),
        ],
    ),
    ("cancel_order", &[required("order", GivenNumber), optional("reason", Text)]),
    ("issue_keys", &[TRAIN, required("set", Choice(KeySets))]),
    ("return_keys", &[required("set", Given), required("at", Choice(Places))]),
    ("report_crossing_clear", &[ELEMENT, required("driver", Word)]),
    ("place_label", &[ELEMENT, required("text", Text)]),
    ("add_note", &[required("text", Text), optional("train", Word), TIME, optional("position_m", Km)]),
    (
        "book_train",
        &[
            required("train", Word),
            optional("category", Word),
            DATE,
            LAST_DATE,
            optional("days", Word),
            optional("calls", Calls),
        ],
    ),
    ("cancel_train", &[TRAIN, DATE, LAST_DATE]),
    ("correct_entry", &[required("entry", GivenNumber), required("text", Text), optional("time", DateAndClock)]),
];

pub(super) fn of(command: &str) -> Option<(&'static str, &'static [Field])> {
    FORMS.iter().copied().find(|(name, _)| *name == command)
}
