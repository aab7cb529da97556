//! Dopravní deník: one row for each train to or from an adjacent station. Each station has its own book.

use askama::Template;
use dirigent_rules::{
    Entry, Event, PlaceId, TrainNumber,
    line::{Place, PlaceKind},
};
use jiff::Timestamp;

use super::{DayPicker, Frame, books::Reading};
use crate::text::{shown_name, typed::word_for};

pub(crate) const COLUMNS: [&str; 9] = [
    "column-train",
    "column-direction",
    "column-offer",
    "column-acceptance",
    "column-departure",
    "column-arrival",
    "column-clearance",
    "column-track",
    "column-notes",
];

#[derive(Debug, Default, PartialEq)]
pub struct Row {
    pub train: String,
    /// It comes from the station.
    pub is_incoming: bool,
    pub offered: Option<Timestamp>,
    pub accepted: Option<Timestamp>,
    pub departed: Option<Timestamp>,
    pub arrived: Option<Timestamp>,
    /// The odhláška, given or received.
    pub cleared: Option<Timestamp>,
    pub track: String,
    pub notes: Vec<String>,
    is_closed: bool,
}

impl Row {
    pub(crate) fn times(&self) -> [Option<Timestamp>; 5] {
        [self.offered, self.accepted, self.departed, self.arrived, self.cleared]
    }
}

struct Writer<'a> {
    reading: &'a Reading<'a>,
    station: &'a PlaceId,
    rows: Vec<Row>,
}

impl Writer<'_> {
    fn open_row(&mut self, train: &TrainNumber) -> Option<&mut Row> {
        self.rows.iter_mut().rfind(|row| row.train == train.as_str() && !row.is_closed)
    }

    fn row(&mut self, train: &TrainNumber, is_incoming: bool) -> &mut Row {
        let is_its_run = |row: &Row| row.train == train.as_str() && !row.is_closed && row.is_incoming == is_incoming;
        let index = self.rows.iter().rposition(is_its_run).unwrap_or_else(|| {
            self.rows.push(Row { train: train.to_string(), is_incoming, ..Row::default() });
            self.rows.len() - 1
        });
        &mut self.rows[index]
    }

    fn write(&mut self, entry: &Entry) {
        let (reading, station, event) = (self.reading, self.station, &entry.event);
        let later: Vec<_> = reading.corrections_of(entry.seq).collect();
        let corrected = later.iter().rev().find_map(|later| match later.event {
            Event::EntryCorrected { corrected_time, .. } => corrected_time,
            _ => None,
        });
        let time = Some(corrected.unwrap_or(entry.time));
        let is_revoked = later.iter().any(|later| matches!(later.event, Event::ArrivalRevoked { .. }));
        match event {
            Event::TrainOffered { train, station: with, incoming } if with == station => {
                self.row(train, *incoming).offered = time
            }
            Event::TrainAccepted { train, station: with, incoming } if with == station => {
                self.row(train, *incoming).accepted = time
            }
            Event::TrainRefused { train, station: with, incoming, reason } if with == station => {
                let note = reading.words.message("traffic-refused").time(entry.time).arg("text", reason).done();
                let row = self.row(train, *incoming);
                row.accepted = None;
                row.notes.push(note);
            }
            // The consent to leave a station is the dispatcher's acceptance.
            Event::ConsentGranted { train, consent, .. } if consent.from == *station => {
                let row = self.row(train, true);
                row.accepted = row.accepted.or(time);
            }
            Event::DepartureReported { train, from, toward, holds, .. }
                if from == station || toward.as_ref() == Some(station) =>
            {
                let track = holds.freed.first().map(word_for);
                let row = self.row(train, from == station);
                row.departed = row.departed.or(time);
                row.track = track.map_or_else(|| row.track.clone(), str::to_owned);
            }
            Event::ArrivalReported(arrival) if !is_revoked && (arrival.from == *station || arrival.at == *station) => {
                let row = self.row(&arrival.train, arrival.from == *station);
                row.arrived = time;
                row.track = arrival.track.as_ref().map_or_else(|| row.track.clone(), ToString::to_string);
                if arrival.at == *station {
                    (row.cleared, row.is_closed) = (time, true);
                }
            }
            Event::ClearanceGiven { train, station: with, .. } if with == station => {
                let row = self.row(train, true);
                (row.cleared, row.is_closed) = (time, true);
            }
            Event::DelayReported { train, .. }
            | Event::ConsentWithdrawn { train, .. }
            | Event::ArrivalRevoked { train, .. }
            | Event::NoteAdded { train: Some(train), .. } => {
                self.open_row(train).into_iter().for_each(|row| row.notes.push(reading.words.event(event)));
            }
            Event::TrainRenumbered { train, number } => {
                self.open_row(train)
                    .into_iter()
                    .filter(|row| row.arrived.is_none())
                    .for_each(|row| row.train = number.to_string());
            }
            Event::TrainEnded { train, .. } => self.open_row(train).into_iter().for_each(|row| row.is_closed = true),
            Event::ExerciseReset => self.rows.iter_mut().for_each(|row| row.is_closed = true),
            _ => {}
        }
    }
}

/// The rows with any time on the day that is being read.
pub fn rows(reading: &Reading<'_>, station: &PlaceId) -> Vec<Row> {
    let mut writer = Writer { reading, station, rows: Vec::new() };
    for entry in reading.entries.iter().filter(|entry| entry.by.is_some()) {
        writer.write(entry);
    }
    let is_shown = |row: &Row| {
        row.times().into_iter().flatten().any(|time| reading.day.contains(time))
            && reading.finds(&format!("{} {}", row.train, row.notes.join(" ")))
    };
    writer.rows.into_iter().filter(is_shown).collect()
}

#[derive(Template)]
#[template(path = "pages/traffic_book.html")]
pub struct TrafficBookPage<'a> {
    frame: Frame,
    reading: &'a Reading<'a>,
    days: DayPicker,
    stations: Vec<&'a Place>,
    station: Option<&'a Place>,
    rows: Vec<Row>,
}

impl<'a> TrafficBookPage<'a> {
    /// With no station named, the first.
    pub fn new(frame: Frame, reading: &'a Reading<'a>, station: Option<&str>) -> Self {
        let stations: Vec<_> =
            reading.words.line.places.iter().filter(|place| place.kind == PlaceKind::Adjacent).collect();
        let station = stations.iter().find(|place| Some(place.id.as_str()) == station).or(stations.first()).copied();
        let rows = station.map(|station| rows(reading, &station.id)).unwrap_or_default();
        Self { frame, reading, days: reading.days(), stations, station, rows }
    }

    fn export_address(&self) -> String {
        self.reading
            .export_address(&format!("traffic-books/{}", self.station.map_or("", |station| station.id.as_str())))
    }

    /// A book that is kept in another language has its headings in that one too.
    fn heading(&self, id: &str) -> String {
        let is_german =
            self.station.and_then(|station| station.phrases.as_ref()).is_some_and(|phrases| phrases.language == "de");
        let german = is_german.then(|| format!(" / {}", self.frame.t(&format!("{id}-de"))));
        format!("{}{}", self.frame.t(id), german.unwrap_or_default())
    }
}
