//! CZPTT, the national open data: one XML message for each path, and others that cancel some of its days.
//!
//! It follows real messages and public parsers. The official specification was not available.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::{BufReader, Seek, Write},
};

use dirigent_rules::timetable::{Days, WallTime};
use jiff::{ToSpan, civil::Date};
use serde::{Deserialize, Serialize};
use tempfile::SpooledTempFile;

use crate::{
    Cause, ImportError, SkipReason,
    error::clipped,
    gather::{Gathered, Row, Trip},
    xml::Node,
};

const DAY_S: i64 = 24 * 3600;

/// Of one path. Each of its days is worked out leg by leg.
const MAX_LOCATIONS: usize = 2000;

const ASIDE_IN_MEMORY_BYTES: usize = 64 * 1024;

const CATEGORIES: [(&str, &str); 8] =
    [("11", "Os"), ("C1", "Ex"), ("C2", "R"), ("C3", "Sp"), ("C4", "Sv"), ("C6", "Pn"), ("C7", "Mn"), ("C8", "Lv")];

struct Location {
    code: String,
    /// Its times are not filled in yet.
    row: Row,
    /// Arrival and departure, from the midnight of the calendar's day.
    times_s: [Option<i64>; 2],
    /// What holds for the leg that starts here.
    train: String,
    category: String,
    is_bus: bool,
}

struct Path {
    locations: Vec<Location>,
    calendar: Calendar,
}

#[derive(Serialize, Deserialize)]
struct Calendar {
    first: Date,
    bitmap: String,
}

#[derive(Serialize, Deserialize)]
struct Cancellation {
    calendar: Calendar,
    /// The codes of the ends of the part that is cancelled; none for the whole path.
    between: Option<[String; 2]>,
}

/// A message that matters only if its path turns out to run on this line.
#[derive(Serialize, Deserialize)]
enum Aside {
    /// A version that does not, with its creation. It may be the newest.
    Elsewhere(String),
    Cancelled(Cancellation),
}

pub(crate) struct Messages {
    /// By key, with its creation: each path of which some version runs on this line.
    paths: BTreeMap<String, (String, Option<Path>)>,
    /// Each with its path's key. A whole country's go to disk.
    aside: SpooledTempFile,
}

impl Default for Messages {
    fn default() -> Self {
        Self { paths: BTreeMap::new(), aside: SpooledTempFile::new(ASIDE_IN_MEMORY_BYTES) }
    }
}

impl Calendar {
    fn of(message: &Node) -> Result<Self, ImportError> {
        let calendar = message.first("PlannedCalendar").ok_or_else(|| Cause::Missing.of("PlannedCalendar"))?;
        let (start, bitmap) = (calendar.text_of("StartDateTime"), calendar.text_of("BitmapDays"));
        let first = start.get(..10).and_then(|date| date.parse().ok());
        let first = first.ok_or_else(|| Cause::BadValue.of(format!("StartDateTime {start}")))?;
        let is_bitmap =
            (1..=Days::MAX_LISTED).contains(&bitmap.len()) && bitmap.bytes().all(|bit| b"01".contains(&bit));
        is_bitmap
            .then(|| Self { first, bitmap: bitmap.to_owned() })
            .ok_or_else(|| Cause::BadValue.of(format!("BitmapDays {bitmap}")))
    }

    fn dates(&self) -> impl Iterator<Item = Date> {
        self.first.series(1.day()).zip(self.bitmap.bytes()).filter_map(|(date, bit)| (bit == b'1').then_some(date))
    }
}

fn key(message: &Node) -> Result<String, ImportError> {
    let path = message.all("PlannedTransportIdentifiers").into_iter().find(|ids| ids.text_of("ObjectType") == "PA");
    let path = path.ok_or_else(|| Cause::Missing.of("PlannedTransportIdentifiers PA"))?;
    Ok(["Company", "Core", "Variant", "TimetableYear"].map(|part| clipped(path.text_of(part))).join(" "))
}

/// The zone is the same all year, whatever the clocks do, so it is ignored.
fn timing(location: &Node, qualifier: &str) -> Result<Option<i64>, ImportError> {
    let timing = location.all("Timing").into_iter().find(|timing| timing.marks.iter().any(|mark| mark == qualifier));
    let Some((time, offset)) = timing.map(|timing| (timing.text_of("Time"), timing.text_of("Offset"))) else {
        return Ok(None);
    };
    let clock =
        time.get(..8).and_then(|clock| clock.parse::<WallTime>().ok()).ok_or_else(|| Cause::BadTime.of(time))?;
    let days = if offset.is_empty() { Ok(0) } else { offset.parse::<i8>() };
    Ok(Some(clock.seconds() + DAY_S * i64::from(days.map_err(|_| Cause::BadValue.of(format!("Offset {offset}")))?)))
}

fn location(node: &Node, site: Option<dirigent_rules::PlaceId>) -> Result<Location, ImportError> {
    let is_bus =
        |parameter: &&Node| parameter.text_of("Name") == "CZAlternativeTransport" && parameter.text_of("Value") == "1";
    let activities = node.all("TrainActivityType");
    let (code, name) = (node.text_of("LocationPrimaryCode"), node.text_of("PrimaryLocationName"));
    let category = CATEGORIES.iter().find(|(kind, _)| *kind == node.text_of("TrafficType"));
    Ok(Location {
        code: clipped(code),
        row: Row {
            number: 0,
            site,
            name: clipped(if name.is_empty() { code } else { name }),
            arrival: None,
            departure: None,
            track: clipped(node.text_of("LocationSubsidiaryCode")),
            onto_occupied: activities.iter().any(|activity| ["CZ18", "CZ19", "CZ20"].contains(&activity.text())),
        },
        times_s: [timing(node, "ALA")?, timing(node, "ALD")?],
        train: clipped(node.text_of("OperationalTrainNumber").trim_start_matches('0')),
        category: category.map(|(_, name)| (*name).to_owned()).unwrap_or_default(),
        is_bus: node.all("NetworkSpecificParameter").iter().any(is_bus),
    })
}

/// None for a path that does not run on the line. Only such a path may have flaws.
fn path(gathered: &Gathered<'_>, message: &Node) -> Result<Option<Path>, ImportError> {
    let nodes = message.all("CZPTTLocation");
    let site = |node: &&Node| {
        let is_czech = ["", "CZ"].contains(&node.text_of("CountryCodeISO"));
        let code = if is_czech { format!("{:0>5}", node.text_of("LocationPrimaryCode")) } else { "00000".to_owned() };
        gathered.sites.find(node.text_of("PrimaryLocationName"), &code)
    };
    let sites: Vec<_> = nodes.iter().map(site).collect();
    if sites.iter().flatten().collect::<BTreeSet<_>>().len() < 2 {
        return Ok(None);
    }
    if nodes.len() > MAX_LOCATIONS {
        return Err(Cause::BadValue.of(format!("{} × CZPTTLocation", nodes.len())));
    }
    let mut locations =
        nodes.iter().zip(sites).map(|(node, site)| location(node, site)).collect::<Result<Vec<_>, _>>()?;
    // An untimed repeat only names another track for the departure.
    locations.retain(|location| location.times_s != [None; 2]);
    Ok(Some(Path { locations, calendar: Calendar::of(message)? }))
}

impl Messages {
    pub fn read(&mut self, gathered: &Gathered<'_>, source: &str) -> Result<(), ImportError> {
        let message = Node::parse(source)?;
        match message.name.as_str() {
            "CZPTTCISMessage" => {
                let (key, created) = (key(&message)?, clipped(message.text_of("CZPTTCreation")));
                if self.paths.get(&key).is_none_or(|(known, _)| *known <= created) {
                    match path(gathered, &message)? {
                        None if !self.paths.contains_key(&key) => self.put_aside(&key, &Aside::Elsewhere(created))?,
                        path => _ = self.paths.insert(key, (created, path)),
                    }
                }
            }
            "CZCanceledPTTMessage" => {
                let section = message.first("CZDeactivatedSection").map(|section| section.all("LocationPrimaryCode"));
                let between = section.map(|ends| match ends[..] {
                    [one, other] => Ok([one, other].map(|end| clipped(end.text()))),
                    _ => Err(Cause::BadValue.of("CZDeactivatedSection")),
                });
                let cancellation = Cancellation { calendar: Calendar::of(&message)?, between: between.transpose()? };
                self.put_aside(&key(&message)?, &Aside::Cancelled(cancellation))?;
            }
            _ => return Err(Cause::UnknownFormat.of("")),
        }
        Ok(())
    }

    fn put_aside(&mut self, key: &str, message: &Aside) -> std::io::Result<()> {
        self.aside.write_all(&serde_json::to_vec(&(key, message))?)
    }

    /// Drops the paths that have left this line, and returns the cancellations of the others.
    fn read_aside(&mut self) -> std::io::Result<BTreeMap<String, Vec<Cancellation>>> {
        let mut cancellations = BTreeMap::<_, Vec<_>>::new();
        self.aside.rewind()?;
        for message in serde_json::Deserializer::from_reader(BufReader::new(&mut self.aside)).into_iter() {
            let (key, message): (String, _) = message?;
            match (self.paths.get_mut(&key), message) {
                (Some((own, path)), Aside::Elsewhere(created)) if *own < created => *path = None,
                (Some(_), Aside::Cancelled(cancellation)) => cancellations.entry(key).or_default().push(cancellation),
                _ => {}
            }
        }
        Ok(cancellations)
    }

    pub fn gather(mut self, gathered: &mut Gathered<'_>) -> Result<(), ImportError> {
        let cancellations = self.read_aside()?;
        for (key, path) in self.paths.iter().filter_map(|(key, (_, path))| Some((key, path.as_ref()?))) {
            let locations = &path.locations;
            if let Some(bus) = locations.iter().find(|location| location.is_bus) {
                gathered.skip(key, SkipReason::Bus, &bus.train);
            }
            for (legs, dates) in path.variants(cancellations.get(key).map_or(&[], Vec::as_slice)) {
                let mut first = 0;
                for leg in 0..legs.len() {
                    let goes_on =
                        legs.get(leg + 1) == Some(&true) && locations[leg + 1].train == locations[first].train;
                    if legs[leg] && !goes_on {
                        add(gathered, key, &locations[first..=leg + 1], &dates).map_err(|error| error.within(key))?;
                    }
                    if !legs[leg] || !goes_on {
                        first = leg + 1;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Path {
    /// Which legs a train runs on, with the days on which it runs on just those.
    fn variants(&self, cancellations: &[Cancellation]) -> BTreeMap<Vec<bool>, Vec<Date>> {
        let by_train: Vec<_> = self.locations.windows(2).map(|leg| !leg[0].is_bus).collect();
        let mut days: BTreeMap<_, _> = self.calendar.dates().map(|date| (date, by_train.clone())).collect();
        for cancellation in cancellations {
            let index = |code: &String| self.locations.iter().position(|location| location.code == *code);
            let cancelled = match cancellation.between.as_ref().map(|ends| ends.each_ref().map(index)) {
                None => 0..by_train.len(),
                Some([Some(one), Some(other)]) => one.min(other)..one.max(other),
                Some(_) => continue,
            };
            for date in cancellation.calendar.dates() {
                days.get_mut(&date).into_iter().for_each(|legs| legs[cancelled.clone()].fill(false));
            }
        }
        let mut variants = BTreeMap::<_, Vec<_>>::new();
        days.into_iter().for_each(|(date, legs)| variants.entry(legs).or_default().push(date));
        variants
    }
}

/// A train's day is the one on which it comes onto this line, wherever it set out.
fn add(gathered: &mut Gathered<'_>, key: &str, locations: &[Location], dates: &[Date]) -> Result<(), ImportError> {
    let ours: Vec<_> = (0..locations.len()).filter(|index| locations[*index].row.site.is_some()).collect();
    let [first, .., last] = ours[..] else { return Ok(()) };
    let start = &locations[first];
    let days_later = start.times_s.iter().flatten().next().map_or(0, |time_s| time_s.div_euclid(DAY_S));
    let dates =
        dates.iter().map(|date| date.saturating_add(days_later.days())).filter(|date| gathered.period.contains(date));
    let Some(days) = Days::listed(&dates.collect()) else {
        gathered.skip(key, SkipReason::NotInPeriod, &start.train);
        return Ok(());
    };
    let row = |location: &Location| {
        let [arrival, departure] = location.times_s.map(|time_s| WallTime::from_seconds(time_s? - days_later * DAY_S));
        Row { arrival, departure, ..location.row.clone() }
    };
    gathered.add(&Trip {
        train: start.train.parse().map_err(|_| Cause::BadTrain.of(&start.train))?,
        category: start.category.parse().ok(),
        days,
        part: key.to_owned(),
        rows: locations[first..=last].iter().map(row).collect(),
    })
}
