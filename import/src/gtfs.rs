//! GTFS. `stop_times.txt` is streamed twice: once to find the trips on this line, and once to read them.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    io::{self, Read, Seek},
};

use dirigent_rules::{
    PlaceId,
    timetable::{Days, MAX_SERVICES, WallTime},
};
use jiff::{ToSpan, civil::Date};

use crate::{
    Cause, ImportError, SkipReason,
    archive::Archive,
    gather::{Gathered, Row, Trip, split_number},
};

const STOP_TIMES: &str = "stop_times.txt";
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

const MAX_RECORD_BYTES: u64 = 256 * 1024;
const MAX_STOPS: usize = 1_000_000;
const MAX_CALLS: usize = 500_000;

struct Record<'a> {
    header: &'a [String],
    fields: &'a csv::ByteRecord,
    number: u64,
}

impl Record<'_> {
    /// Empty for a column that the file or the row lacks.
    fn get(&self, column: &str) -> std::borrow::Cow<'_, str> {
        let field = self.header.iter().position(|name| name == column).and_then(|index| self.fields.get(index));
        String::from_utf8_lossy(field.unwrap_or_default().trim_ascii())
    }

    fn parsed<T>(&self, column: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T, ImportError> {
        parse(&self.get(column)).ok_or_else(|| Cause::BadValue.of(format!("{column} {}", self.get(column))))
    }

    fn date(&self, column: &str) -> Result<Date, ImportError> {
        self.parsed(column, |text| Date::strptime("%Y%m%d", text).ok())
    }

    fn time(&self, column: &str) -> Result<Option<WallTime>, ImportError> {
        let text = self.get(column);
        (!text.is_empty()).then(|| text.parse().map_err(|_| Cause::BadTime.of(&text))).transpose()
    }
}

/// `needed` are the columns that the file must have.
fn each(
    archive: &mut Archive<impl Read + Seek>,
    file: &str,
    needed: &[&str],
    mut read: impl FnMut(&Record<'_>) -> Result<(), ImportError>,
) -> Result<(), ImportError> {
    let source = archive.member(file)?.take(0);
    let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(source);
    let (mut fields, mut header) = (csv::ByteRecord::new(), Vec::new());
    loop {
        // A record is held whole, so one with no end must not be read to the end of the file.
        reader.get_mut().set_limit(MAX_RECORD_BYTES);
        let has_more = reader
            .read_byte_record(&mut fields)
            .map_err(|error| ImportError::from(io::Error::from(error)).within(file))?;
        let number = fields.position().map_or(0, csv::Position::line);
        let outcome = match () {
            () if reader.get_ref().limit() == 0 => Err(Cause::UnclosedQuote.of("")),
            () if !has_more => return Ok(()),
            () if header.is_empty() => {
                header = fields.iter().map(|name| String::from_utf8_lossy(name).trim().to_lowercase()).collect();
                needed
                    .iter()
                    .find(|name| !header.iter().any(|own| own == *name))
                    .map_or(Ok(()), |name| Err(Cause::Missing.of(name)))
            }
            () => read(&Record { header: &header, fields: &fields, number }),
        };
        outcome.map_err(|error| error.in_row(number).within(file))?;
    }
}

struct Stop {
    site: Option<PlaceId>,
    name: String,
    platform: String,
}

#[derive(Default)]
struct Found {
    calls: Vec<(u32, Row)>,
    name: String,
    route: String,
    service: String,
    /// The first departures, for a trip that repeats at intervals.
    starts: Vec<i64>,
}

fn too_many() -> ImportError {
    Cause::TooManyTrains.of(MAX_SERVICES)
}

fn stops(
    gathered: &Gathered<'_>,
    archive: &mut Archive<impl Read + Seek>,
) -> Result<HashMap<String, Stop>, ImportError> {
    let mut stops = HashMap::new();
    each(archive, "stops.txt", &["stop_id", "stop_name"], |stop| {
        let name = crate::error::clipped(stop.get("stop_name"));
        // A feed's own ids can look like SR70 codes, so only `stop_code` is taken for one, and it overrules no name.
        let site = gathered.sites.find(&name, "").or_else(|| gathered.sites.find("", &stop.get("stop_code")));
        stops.insert(
            stop.get("stop_id").into_owned(),
            Stop { site, name, platform: crate::error::clipped(stop.get("platform_code")) },
        );
        if stops.len() > MAX_STOPS { Err(too_many()) } else { Ok(()) }
    })?;
    Ok(stops)
}

fn trips(
    archive: &mut Archive<impl Read + Seek>,
    stops: &HashMap<String, Stop>,
) -> Result<BTreeMap<String, Found>, ImportError> {
    let mut visited = HashMap::<String, BTreeSet<&PlaceId>>::new();
    each(archive, STOP_TIMES, &["trip_id", "stop_id", "stop_sequence"], |call| {
        if let Some(site) = stops.get(&*call.get("stop_id")).and_then(|stop| stop.site.as_ref()) {
            visited.entry(call.get("trip_id").into_owned()).or_default().insert(site);
        }
        if visited.len() > MAX_CALLS { Err(too_many()) } else { Ok(()) }
    })?;
    let ours = visited.into_iter().filter(|(_, sites)| sites.len() > 1);
    let (mut trips, mut count): (BTreeMap<_, _>, _) = (ours.map(|(trip, _)| (trip, Found::default())).collect(), 0);
    each(archive, STOP_TIMES, &[], |call| {
        let Some(trip) = trips.get_mut(&*call.get("trip_id")) else { return Ok(()) };
        let stop = call.parsed("stop_id", |id| stops.get(id))?;
        let (arrival, departure) = (call.time("arrival_time")?, call.time("departure_time")?);
        let (site, name, track) = (stop.site.clone(), stop.name.clone(), stop.platform.clone());
        let row = Row { number: call.number, site, name, arrival, departure, track, onto_occupied: false };
        trip.calls.push((call.parsed("stop_sequence", |text| text.parse().ok())?, row));
        count += 1;
        if count > MAX_CALLS { Err(too_many()) } else { Ok(()) }
    })?;
    each(archive, "trips.txt", &["trip_id", "service_id"], |record| {
        if let Some(trip) = trips.get_mut(&*record.get("trip_id")) {
            [trip.name, trip.route, trip.service] =
                ["trip_short_name", "route_id", "service_id"].map(|column| record.get(column).into_owned());
        }
        Ok(())
    })?;
    if archive.has("frequencies.txt") {
        each(archive, "frequencies.txt", &["trip_id"], |record| {
            let Some(trip) = trips.get_mut(&*record.get("trip_id")) else { return Ok(()) };
            let [from, until] =
                ["start_time", "end_time"].map(|column| record.parsed(column, |text| text.parse::<WallTime>().ok()));
            let headway_s = record.parsed("headway_secs", |text| text.parse().ok().filter(|seconds| *seconds > 0))?;
            trip.starts.extend((from?.seconds()..until?.seconds()).step_by(headway_s));
            if trip.starts.len() > MAX_SERVICES { Err(too_many()) } else { Ok(()) }
        })?;
    }
    Ok(trips)
}

/// Fills in the dates, within the import's period, of the services that are already keys.
fn calendars(
    gathered: &Gathered<'_>,
    archive: &mut Archive<impl Read + Seek>,
    dates: &mut BTreeMap<String, BTreeSet<Date>>,
) -> Result<(), ImportError> {
    let has_exceptions = archive.has("calendar_dates.txt");
    if archive.has("calendar.txt") || !has_exceptions {
        each(archive, "calendar.txt", &["service_id"], |record| {
            let Some(dates) = dates.get_mut(&*record.get("service_id")).filter(|dates| dates.is_empty()) else {
                return Ok(());
            };
            let (first, last) = (
                record.date("start_date")?.max(*gathered.period.start()),
                record.date("end_date")?.min(*gathered.period.end()),
            );
            let runs = WEEKDAYS.map(|weekday| record.get(weekday) == "1");
            let days = first.series(1.day()).take_while(|date| *date <= last).take(Days::MAX_LISTED);
            dates.extend(days.filter(|date| runs[usize::from(date.weekday().to_monday_zero_offset().unsigned_abs())]));
            Ok(())
        })?;
    }
    if has_exceptions {
        each(archive, "calendar_dates.txt", &["service_id"], |record| {
            let Some(dates) = dates.get_mut(&*record.get("service_id")) else { return Ok(()) };
            let (date, kind) = (
                record.date("date")?,
                record.parsed("exception_type", |text| ["1", "2"].into_iter().position(|kind| kind == text))?,
            );
            _ = if kind == 0 && gathered.period.contains(&date) { dates.insert(date) } else { dates.remove(&date) };
            Ok(())
        })?;
    }
    Ok(())
}

pub(crate) fn read(gathered: &mut Gathered<'_>, archive: &mut Archive<impl Read + Seek>) -> Result<(), ImportError> {
    let stops = stops(gathered, archive)?;
    let trips = trips(archive, &stops)?;
    if trips.len() > 4 * MAX_SERVICES {
        return Err(too_many());
    }
    let mut dates = trips.values().map(|trip| (trip.service.clone(), BTreeSet::new())).collect();
    calendars(gathered, archive, &mut dates)?;
    let mut kinds: BTreeMap<_, Option<u32>> = trips.values().map(|trip| (trip.route.clone(), None)).collect();
    if archive.has("routes.txt") {
        each(archive, "routes.txt", &["route_id"], |route| {
            kinds
                .get_mut(&*route.get("route_id"))
                .into_iter()
                .for_each(|kind| *kind = route.get("route_type").parse().ok());
            Ok(())
        })?;
    }
    let is_rail = |kind: &Option<u32>| matches!(kind, Some(2 | 100..=117));
    let has_rail = kinds.values().any(is_rail);
    for (id, mut trip) in trips {
        let (category, train) = split_number(&trip.name)
            .or_else(|| split_number(&id.replace('_', "-")))
            .ok_or_else(|| Cause::BadTrain.of(&id).within("trips.txt"))?;
        // 714 is a rail replacement bus. In a feed with trains on this line, so is whatever else calls at its places.
        if kinds.get(&trip.route).is_some_and(|kind| *kind == Some(714) || (has_rail && !is_rail(kind))) {
            gathered.skip("trips.txt", SkipReason::Bus, &train);
            continue;
        }
        let Some(days) = dates.get(&trip.service).and_then(Days::listed) else {
            gathered.skip("trips.txt", SkipReason::NotInPeriod, &train);
            continue;
        };
        trip.calls.sort_by_key(|(sequence, _)| *sequence);
        let first_s = trip.calls.iter().find_map(|(_, row)| row.departure.or(row.arrival)).map_or(0, WallTime::seconds);
        for start_s in if trip.starts.is_empty() { vec![first_s] } else { trip.starts } {
            let moved = |time: Option<WallTime>| WallTime::from_seconds(time?.seconds() + start_s - first_s);
            let rows = trip.calls.iter().map(|(_, row)| Row {
                arrival: moved(row.arrival),
                departure: moved(row.departure),
                ..row.clone()
            });
            let (train, category, days) = (train.clone(), category.clone(), days.clone());
            gathered.add(&Trip { train, category, days, part: STOP_TIMES.to_owned(), rows: rows.collect() })?;
        }
    }
    Ok(())
}
