//! GTFS. `stop_times.txt` is streamed twice: once to find the trips on this line, and once to read them.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    io::{Read, Seek},
};

use dirigent_rules::{
    PlaceId,
    timetable::{Days, MAX_SERVICES, WallTime},
};
use jiff::{ToSpan, civil::Date};

use crate::{
    Cause, ImportError, SkipReason,
    archive::Archive,
    error::{clipped, too_many},
    gather::{Gathered, Row, Trip, split_number},
    records::{Record, each, each_of_required},
    sieve::Sieve,
};

const STOP_TIMES: &str = "stop_times.txt";
const EXCEPTIONS: &str = "calendar_dates.txt";
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

const MAX_STOPS: usize = 1_000_000;
const MAX_CALLS: usize = 500_000;

/// More would leave the report's list no room for the line's own trains.
const MAX_NAMED_SERVICES: usize = 100;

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

fn stops(
    gathered: &Gathered<'_>,
    archive: &mut Archive<impl Read + Seek>,
) -> Result<HashMap<String, Stop>, ImportError> {
    let mut stops = HashMap::new();
    each_of_required(archive, "stops.txt", &["stop_id", "stop_name"], |stop| {
        let name = clipped(stop.get("stop_name"));
        // A feed's own ids can look like SR70 codes, so only `stop_code` is taken for one, and it overrules no name.
        let site = gathered.sites.find(&name, "").or_else(|| gathered.sites.find("", &stop.get("stop_code")));
        stops.insert(stop.id("stop_id")?, Stop { site, name, platform: clipped(stop.get("platform_code")) });
        if stops.len() > MAX_STOPS { Err(too_many()) } else { Ok(()) }
    })?;
    Ok(stops)
}

fn trips(
    archive: &mut Archive<impl Read + Seek>,
    stops: &HashMap<String, Stop>,
    services: &mut Sieve,
) -> Result<BTreeMap<String, Found>, ImportError> {
    let mut visited = HashMap::<String, BTreeSet<&PlaceId>>::new();
    each_of_required(archive, STOP_TIMES, &["trip_id", "stop_id", "stop_sequence"], |call| {
        if let Some(site) = stops.get(&*call.get("stop_id")).and_then(|stop| stop.site.as_ref()) {
            visited.entry(call.id("trip_id")?).or_default().insert(site);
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
    each_of_required(archive, "trips.txt", &["trip_id", "service_id"], |record| {
        services.insert(&record.get("service_id"));
        if let Some(trip) = trips.get_mut(&*record.get("trip_id")) {
            trip.name = clipped(record.get("trip_short_name"));
            (trip.route, trip.service) = (record.id("route_id")?, record.id("service_id")?);
        }
        Ok(())
    })?;
    if archive.has("frequencies.txt") {
        each(archive, "frequencies.txt", &["trip_id"], |record| {
            let Some(trip) = trips.get_mut(&*record.get("trip_id")) else { return Ok(()) };
            let [from, until] =
                ["start_time", "end_time"].map(|column| record.parsed(column, |text| text.parse::<WallTime>().ok()));
            let headway_s = record.parsed("headway_secs", |text| text.parse().ok().filter(|seconds| *seconds > 0))?;
            let starts = (from?.seconds()..until?.seconds()).step_by(headway_s);
            count += starts.clone().count() * trip.calls.len();
            trip.starts.extend(starts);
            if trip.starts.len() > MAX_SERVICES || count > MAX_CALLS { Err(too_many()) } else { Ok(()) }
        })?;
    }
    Ok(trips)
}

/// Reports an exception that belongs to nothing, naming each id once. Its other fields are not read, so cannot fail.
fn skip_stray(gathered: &mut Gathered<'_>, named: &mut BTreeSet<String>, record: &Record<'_>) {
    let id = clipped(record.get("service_id"));
    // A spreadsheet leaves rows of bare separators.
    if id.is_empty() && record.get("date").is_empty() {
        return;
    }
    if named.len() < MAX_NAMED_SERVICES && named.insert(id.clone()) {
        gathered.skip_row(EXCEPTIONS, record.number, SkipReason::UnknownService, id);
    } else {
        gathered.skip_unlisted();
    }
}

/// Fills in the dates, within the import's period, of the services that are already keys. `services` are those of all
/// the feed's trips.
fn calendars(
    gathered: &mut Gathered<'_>,
    archive: &mut Archive<impl Read + Seek>,
    dates: &mut BTreeMap<String, BTreeSet<Date>>,
    mut services: Sieve,
) -> Result<(), ImportError> {
    let has_exceptions = archive.has(EXCEPTIONS);
    if archive.has("calendar.txt") || !has_exceptions {
        each(archive, "calendar.txt", &[&["service_id"], &WEEKDAYS[..]].concat(), |record| {
            services.insert(&record.get("service_id"));
            let Some(dates) = dates.get_mut(&*record.get("service_id")).filter(|dates| dates.is_empty()) else {
                return Ok(());
            };
            let (first, last) = (
                record.date("start_date")?.max(*gathered.period.start()),
                record.date("end_date")?.min(*gathered.period.end()),
            );
            let flag = |weekday| record.parsed(weekday, |text| ["0", "1"].contains(&text).then_some(text == "1"));
            let runs = WEEKDAYS.into_iter().map(flag).collect::<Result<Vec<_>, _>>()?;
            if !runs.contains(&true) {
                return Ok(());
            }
            let days = first.series(1.day()).take_while(|date| *date <= last).take(Days::MAX_LISTED);
            dates.extend(days.filter(|date| runs[usize::from(date.weekday().to_monday_zero_offset().unsigned_abs())]));
            Ok(())
        })?;
    }
    if has_exceptions {
        let mut named = BTreeSet::new();
        each(archive, EXCEPTIONS, &["service_id"], |record| {
            let service = record.get("service_id");
            let Some(dates) = dates.get_mut(&*service) else {
                if services.lacks(&service) {
                    skip_stray(gathered, &mut named, record);
                }
                return Ok(());
            };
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
    let mut services = Sieve::default();
    let trips = trips(archive, &stops, &mut services)?;
    if trips.len() > 4 * MAX_SERVICES {
        return Err(too_many());
    }
    let mut dates = trips.values().map(|trip| (trip.service.clone(), BTreeSet::new())).collect();
    calendars(gathered, archive, &mut dates, services)?;
    let mut kinds: BTreeMap<_, Option<u32>> = trips.values().map(|trip| (trip.route.clone(), None)).collect();
    if archive.has("routes.txt") {
        each(archive, "routes.txt", &["route_id"], |route| {
            if let Some(kind) = kinds.get_mut(&*route.get("route_id")).filter(|_| !route.get("route_type").is_empty()) {
                *kind = Some(route.parsed("route_type", |text| text.parse().ok())?);
            }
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
