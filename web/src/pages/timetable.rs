//! One day of the timetable with its changes by hand, and the preview of an import.

use std::sync::Arc;

use askama::Template;
use dirigent_import::{Report, SkipReason};
use dirigent_rules::{
    Command, TrainNumber,
    timetable::{
        Run, Service, Timetable, Timetables,
        edit::{Change, TrainOnDays},
        findings,
    },
};
use jiff::{ToSpan, civil::Date};

use super::{DayPicker, Frame};
use crate::{
    Scene, Seat, Words,
    console::action::{Action, Effect, Offers},
    graph::{Day, screen::DayView},
    text::listed,
};

struct Row {
    train: String,
    /// Each end's place and time.
    ends: [String; 2],
    meets: String,
    remark: String,
    is_cancelled: bool,
    actions: Vec<Action>,
}

#[derive(Template)]
#[template(path = "pages/timetable.html")]
pub struct TimetablePage<'a> {
    frame: Frame,
    words: Words<'a>,
    days: DayPicker,
    in_force: Option<&'a Timetable>,
    rows: Vec<Row>,
    conflicts: Vec<String>,
    add: Option<Action>,
}

impl<'a> TimetablePage<'a> {
    pub fn new(frame: Frame, scene: &'a Scene, seat: Seat, day: Day) -> Self {
        let (words, timetables, date) =
            (Words { lang: frame.lang, line: &scene.line }, &scene.state.timetables, day.date);
        let offers = (seat == Seat::OnDuty).then_some(Offers { scene, words });
        let (in_force, edits) = (timetables.import_on(date), timetables.edits_on(date));
        let edit_of = |train: &TrainNumber| edits.iter().find(|edit| edit.train == *train).map(|edit| &edit.change);
        let imported = in_force.into_iter().flat_map(|import| import.services_on(date));
        let mut services = timetables.services_on(date);
        services.extend(imported.filter(|service| edit_of(&service.train) == Some(&Change::Cancel)));
        services.sort_by_key(|service| service.calls.first().and_then(|first| first.times()).map(|times| times[1]));
        let runs = timetables.runs_between(&scene.line, day.from, day.until);
        let row = |service: &Service| {
            let (edit, run) = (edit_of(&service.train), service.run_on(&scene.line, date)?);
            let (first, last, is_cancelled) =
                (service.calls.first()?, service.calls.last()?, edit == Some(&Change::Cancel));
            let meets = findings::meets_of(&scene.line, &run, &runs).into_iter().filter(|_| !is_cancelled);
            Some(Row {
                train: format!(
                    "{} {}",
                    service.category.as_ref().map_or("", |category| category.as_str()),
                    service.train
                ),
                ends: [(first, run.start()), (last, run.end())]
                    .map(|(call, time)| format!("{} {}", words.clock(time), words.site(&call.at))),
                meets: listed(meets.map(|meet| format!("{} {}", meet.with, words.at(&meet.at)))),
                remark: edit
                    .map(|_| words.t(if is_cancelled { "timetable-cancelled" } else { "timetable-by-hand" }))
                    .unwrap_or_default(),
                is_cancelled,
                actions: offers.map(|offers| offers.timetable_actions(&service.train, date, edit)).unwrap_or_default(),
            })
        };
        let conflicts =
            findings::conflicts(&scene.line, &runs).into_iter().filter(|conflict| day.contains(conflict.from));
        Self {
            days: DayPicker { date, today: scene.line.date_at(scene.now) },
            rows: services.into_iter().filter_map(row).collect(),
            conflicts: conflicts
                .map(|conflict| words.conflict(&conflict.trains, &conflict.element, conflict.from))
                .collect(),
            add: offers.map(|offers| Action {
                label: words.t("do-extra-train"),
                ..offers.form("book_train", &[("date", &date)])
            }),
            frame,
            words,
            in_force,
        }
    }
}

impl Offers<'_> {
    fn timetable_actions(self, train: &TrainNumber, date: Date, edit: Option<&Change>) -> Vec<Action> {
        let form = |id, command| Action {
            label: self.words.t(id),
            ..self.form(command, &[("train", train), ("date", &date)])
        };
        let restore = Command::RestoreTrain(TrainOnDays { train: train.clone(), date, last_date: None });
        let forms = [form("do-edit", "book_train"), form("do-cancel-train", "cancel_train")];
        let forms = forms.into_iter().filter(|_| edit != Some(&Change::Cancel));
        forms.chain(edit.map(|_| Action::send(self.words.t("do-restore"), &[restore]))).collect()
    }
}

/// What a file holds, before it takes effect.
#[derive(Template)]
#[template(path = "import_preview.html")]
pub struct ImportPreview<'a> {
    words: Words<'a>,
    report: &'a Report,
    is_partly_checked: bool,
    date: Date,
    view: DayView<'a>,
}

impl<'a> ImportPreview<'a> {
    /// It shows the day of the first conflict, or else the first day with a train.
    pub fn new(words: Words<'a>, timetable: Arc<Timetable>, report: &'a Report) -> Option<Self> {
        let mut dates = timetable.valid_from.series(1.day()).take_while(|date| *date <= report.checked_to);
        let busy = || dates.find(|date| timetable.services_on(*date).next().is_some()).unwrap_or(timetable.valid_from);
        let date = report.conflicts.first().map(|first| words.line.date_at(first.time)).unwrap_or_else(busy);
        let (day, is_partly_checked) = (Day::of(words.line, date)?, report.checked_to < timetable.valid_to);
        let alone = Timetables { edition: 1, imports: vec![timetable], ..Timetables::default() };
        let plan: Vec<Run> = alone.runs_between(words.line, day.from, day.until);
        Some(Self { words, report, is_partly_checked, date, view: DayView::of_plan(words, day, &plan) })
    }

    /// Each with its name, its count, its items, and whether it needs a look.
    fn lists(&self) -> [(&'static str, usize, Vec<String>, bool); 4] {
        let (words, report) = (self.words, self.report);
        let conflicts = report.conflicts.iter().map(|each| words.conflict(&each.trains, &each.element, each.time));
        let meets = report
            .meets
            .iter()
            .map(|meet| format!("{} {}: {}", words.clock(meet.time), words.site(&meet.at), listed(&meet.trains)));
        [
            ("import-conflicts", report.conflicts.len(), conflicts.collect(), true),
            ("import-unknown-places", report.unknown_places.len(), report.unknown_places.clone(), true),
            ("import-meets", report.meets.len(), meets.collect(), false),
            (
                "import-skipped",
                report.skipped_count,
                report.skipped.iter().map(|each| words.skipped(each)).collect(),
                report.skipped.iter().any(|each| each.reason == SkipReason::UnknownService),
            ),
        ]
    }
}
