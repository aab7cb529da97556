//! A table with one row for each call, as people make it.

use std::collections::BTreeMap;

use dirigent_rules::{
    TrainNumber, folded,
    timetable::{Days, WallTime},
};

use crate::{
    Cause, ImportError, SkipReason,
    gather::{Gathered, Row, Trip, split_number},
    table::Table,
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Column {
    Train,
    Category,
    Place,
    Code,
    Arrival,
    Departure,
    Track,
    Days,
}

/// Folded. The first two of each are named when it is missing.
const HEADERS: [(Column, &[&str]); 8] = [
    (Column::Train, &["train", "vlak", "cislo vlaku", "c vlaku", "train number", "train no"]),
    (Column::Category, &["category", "druh", "druh vlaku", "kategorie"]),
    (Column::Place, &["place", "dopravna", "stanice", "station", "misto", "zastavka", "stop"]),
    (Column::Code, &["sr70", "sr 70"]),
    (Column::Arrival, &["arrival", "prijezd", "prij", "arr", "cas prijezdu", "arrival time"]),
    (Column::Departure, &["departure", "odjezd", "odj", "dep", "cas odjezdu", "departure time"]),
    (Column::Track, &["track", "kolej"]),
    (Column::Days, &["days", "jede", "dny", "running days"]),
];

pub(crate) fn column(heading: &str) -> Option<Column> {
    let heading = folded(heading.split(['(', '[']).next().filter(|name| name.len() < 60)?);
    let words: Vec<_> =
        heading.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    HEADERS.iter().find(|(_, names)| names.contains(&words.join(" ").as_str())).map(|(column, _)| *column)
}

struct Header(BTreeMap<Column, usize>);

impl Header {
    fn of(cells: &[String]) -> Option<Self> {
        let columns = cells.iter().enumerate().rev().filter_map(|(index, cell)| Some((column(cell)?, index)));
        Some(Self(columns.collect())).filter(|header| header.0.len() >= 2)
    }

    /// One column of times will do, unless there are times under a heading that is not known.
    fn check(&self, below: &[(u64, Vec<String>)]) -> Result<(), ImportError> {
        let is_stray_time = |(index, cell): (usize, &String)| {
            cell.contains(':') && cell.parse::<WallTime>().is_ok() && self.0.values().all(|known| *known != index)
        };
        let has_stray_times = below.iter().take(20).any(|(_, cells)| cells.iter().enumerate().any(is_stray_time));
        let times = if has_stray_times {
            [[Column::Departure; 2], [Column::Arrival; 2]]
        } else {
            [[Column::Departure, Column::Arrival]; 2]
        };
        let mut needed = [[Column::Train; 2], [Column::Place, Column::Code]].into_iter().chain(times);
        let missing = needed.find(|either| !either.iter().any(|column| self.0.contains_key(column)));
        let names = missing.and_then(|either| HEADERS.iter().find(|(column, _)| *column == either[0]));
        names.map_or(Ok(()), |(_, names)| Err(Cause::Missing.of(names[..2].join(" / "))))
    }

    fn cell<'a>(&self, cells: &'a [String], column: Column) -> &'a str {
        let is_padding =
            |letter: char| letter.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}', '"', '='].contains(&letter);
        let text =
            self.0.get(&column).and_then(|index| cells.get(*index)).map_or("", |cell| cell.trim_matches(is_padding));
        if ["-", "–", "—", "|"].contains(&text) { "" } else { text }
    }
}

/// The whole part and the decimals of `6.04` or `0,2527`.
fn decimal(text: &str) -> Option<(&str, &str)> {
    let (whole, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
    (!whole.is_empty() && whole.bytes().chain(decimals.bytes()).all(|byte| byte.is_ascii_digit()))
        .then_some((whole, decimals))
}

/// A spreadsheet that has lost its time format shows shares of a day. Otherwise `6.1` is 6.10 with its zero dropped.
fn time(text: &str, numbers_are_days: bool) -> Option<WallTime> {
    if let Some((whole, decimals)) = decimal(text) {
        return match whole.len() {
            _ if numbers_are_days => {
                let days: f64 = format!("{whole}.{decimals}0").parse().ok()?;
                WallTime::from_seconds((days * 86_400.0).round() as i64)
            }
            3 | 4 if decimals.is_empty() => {
                format!("{}:{}", &whole[..whole.len() - 2], &whole[whole.len() - 2..]).parse().ok()
            }
            _ => format!("{whole}:{decimals:0<2}").parse().ok(),
        };
    }
    // A spreadsheet writes 24:21 as a date and a time, and English ones add AM or PM.
    let text = folded(text);
    let (clock, half_day_s) = match (text.strip_suffix("am"), text.strip_suffix("pm")) {
        (Some(clock), _) => (clock, Some(0)),
        (_, Some(clock)) => (clock, Some(12 * 3600)),
        _ => (text.as_str(), None),
    };
    let (date, clock) = clock.trim_end().rsplit_once([' ', 't']).unwrap_or(("1.1.", clock));
    let clock: WallTime = clock.parse().ok().filter(|_| date.matches(['.', '-', '/']).count() == 2)?;
    half_day_s.map_or(Some(clock), |start_s| WallTime::from_seconds(start_s + clock.seconds() % (12 * 3600)))
}

/// Every sheet that has a header is read.
pub(crate) fn read(gathered: &mut Gathered<'_>, tables: Vec<Table>) -> Result<(), ImportError> {
    let has_header = |table: &&Table| table.rows.iter().any(|(_, cells)| Header::of(cells).is_some());
    let tables: Vec<_> = tables.iter().filter(has_header).collect();
    if tables.is_empty() {
        return Err(Cause::NoHeader.of(""));
    }
    tables.iter().try_for_each(|table| read_table(gathered, table).map_err(|error| error.within(&table.name)))
}

fn read_table(gathered: &mut Gathered<'_>, table: &Table) -> Result<(), ImportError> {
    let (mut header, mut trips, mut current) = (None, Trips::default(), None);
    let mut numbers_are_days = false;
    for (index, (number, cells)) in
        table.rows.iter().enumerate().filter(|(_, (_, cells))| !cells.concat().trim().is_empty())
    {
        if let Some(new) = Header::of(cells) {
            new.check(&table.rows[index..]).map_err(|error| error.in_row(*number))?;
            if header.is_none() {
                let times = table.rows[index..]
                    .iter()
                    .flat_map(|(_, cells)| [Column::Arrival, Column::Departure].map(|column| new.cell(cells, column)));
                numbers_are_days =
                    times.filter_map(decimal).any(|(whole, decimals)| whole == "0" && decimals.len() > 2);
            }
            header = Some(new);
            continue;
        }
        let is_call = |header: &&Header| {
            let has = |column| !header.cell(cells, column).is_empty();
            let is_footer = has(Column::Train)
                && split_number(header.cell(cells, Column::Train)).is_none()
                && gathered
                    .sites
                    .find_typed(header.cell(cells, Column::Place), header.cell(cells, Column::Code))
                    .is_none();
            !is_footer && (has(Column::Arrival) || has(Column::Departure) || (has(Column::Train) && has(Column::Place)))
        };
        match header.as_ref().filter(is_call) {
            None => gathered.skip_row(&table.name, *number, SkipReason::Title, cells.concat()),
            Some(header) => {
                let read = trips.add(gathered, (header, cells, *number), numbers_are_days, current);
                current = Some(read.map_err(|error| error.in_row(*number))?);
            }
        }
    }
    trips.all.into_iter().try_for_each(|trip| gathered.add(&Trip { part: table.name.clone(), ..trip }))
}

#[derive(Default)]
struct Trips {
    all: Vec<Trip>,
    by_key: BTreeMap<(TrainNumber, Days), usize>,
    last_of: BTreeMap<TrainNumber, usize>,
}

impl Trips {
    /// An empty train or days cell continues the one above, as merged cells do. Returns the row's trip.
    fn add(
        &mut self,
        gathered: &mut Gathered<'_>,
        (header, cells, number): (&Header, &[String], u64),
        numbers_are_days: bool,
        above: Option<usize>,
    ) -> Result<usize, ImportError> {
        let cell = |column| header.cell(cells, column);
        let (prefix, train) = match (cell(Column::Train), above) {
            ("", Some(above)) => (None, self.all[above].train.clone()),
            ("", None) => return Err(Cause::Missing.of("train / vlak")),
            (text, _) => split_number(text).ok_or_else(|| Cause::BadTrain.of(text))?,
        };
        let days = match (cell(Column::Days), self.last_of.get(&train)) {
            ("", Some(last)) => self.all[*last].days.clone(),
            ("", None) => Days::default(),
            (text, _) => text.parse().map_err(|_| Cause::BadDays.of(text))?,
        };
        let [arrival, departure] = [Column::Arrival, Column::Departure].map(|column| match cell(column) {
            "" => Ok(None),
            text => time(text, numbers_are_days).map(Some).ok_or_else(|| Cause::BadTime.of(text)),
        });
        let (name, code) = (cell(Column::Place), cell(Column::Code));
        if name.is_empty() && code.is_empty() {
            return Err(Cause::Missing.of("place / dopravna"));
        }
        let site = gathered.sites.find_typed(name, code);
        let name = if name.is_empty() { code } else { name }.to_owned();
        let row = Row {
            number,
            site,
            name,
            arrival: arrival?,
            departure: departure?,
            track: cell(Column::Track).to_owned(),
            onto_occupied: false,
        };
        let index = *self.by_key.entry((train.clone(), days.clone())).or_insert(self.all.len());
        if index == self.all.len() {
            self.all.push(Trip { train: train.clone(), category: None, days, part: String::new(), rows: Vec::new() });
        }
        self.last_of.insert(train, index);
        let trip = &mut self.all[index];
        trip.category = trip.category.take().or(cell(Column::Category).parse().ok()).or(prefix);
        trip.rows.push(row);
        Ok(index)
    }
}
