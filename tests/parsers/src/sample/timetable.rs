//! A few invented trains, written in each format.

use dirigent_rules::{line::Place, timetable::WallTime};
use fastrand::Rng;
use zip::CompressionMethod;

use super::one_of;
use crate::{fixture::lazne, pack};

const DAY_S: i64 = 24 * 3600;

pub struct Train {
    pub number: u16,
    /// Each with its arrival and departure.
    pub calls: Vec<(&'static Place, [WallTime; 2])>,
}

pub fn trains(random: &mut Rng) -> Vec<Train> {
    let train = |number| {
        let first = random.usize(..lazne().places.len() - 1);
        let mut places: Vec<_> = lazne().places[first..].iter().take(random.usize(2..5)).collect();
        if random.bool() {
            places.reverse();
        }
        let mut time_s = [6 * 3600, DAY_S - 1200][random.usize(..2)];
        let mut later = |most_min: i64| {
            time_s += 30 * random.i64(1..2 * most_min);
            WallTime::from_seconds(time_s).unwrap()
        };
        Train { number, calls: places.into_iter().map(|place| (place, [later(15), later(3)])).collect() }
    };
    (7100..).take(3).map(train).collect()
}

fn clock(seconds: i64) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

pub fn csv(random: &mut Rng) -> Vec<u8> {
    match random.u8(..8) {
        0 => include_bytes!("../../../timetable.csv").into(),
        _ => as_csv(&trains(random), random).into(),
    }
}

pub fn as_csv(trains: &[Train], random: &mut Rng) -> String {
    let mut text = one_of(random, "|Jízdní řád\n\n").to_owned()
        + one_of(random, "vlak;dopravna;příjezd;odjezd;kolej;jede\n|Train;Place;Arr.;Dep.;Track;Days\n");
    for Train { number, calls } in trains {
        let days = one_of(random, "|X|6+|po-pá|1111100");
        for (place, [arrival, departure]) in calls {
            let name = [&place.name, place.id.as_str(), place.sr70.as_deref().unwrap()][random.usize(..3)];
            let (departure, track) = (clock(departure.seconds() % DAY_S), one_of(random, "|-|1|3"));
            text += &format!("Os {number};\"{name}\";{arrival};{departure};{track};{days}\n");
        }
    }
    text.replace(';', one_of(random, ";|,|\t"))
}

pub fn xlsx(random: &mut Rng) -> Vec<u8> {
    as_xlsx(&trains(random)).into()
}

pub fn as_xlsx(trains: &[Train]) -> String {
    let header: String =
        (0..4).map(|index| format!("<c r=\"{}1\" t=\"s\"><v>{index}</v></c>", char::from(b'A' + index))).collect();
    let calls = trains.iter().flat_map(|train| train.calls.iter().map(|call| (train.number, call)));
    let rows = calls.zip(2..).map(|((number, (place, times)), row)| {
        let [arrival, departure] = times.map(|time| time.seconds() as f64 / DAY_S as f64);
        format!(
            "<row r=\"{row}\"><c r=\"A{row}\"><v>{number}</v></c><c t=\"inlineStr\"><is><t>{}</t></is></c>\
             <c r=\"C{row}\" s=\"1\"><v>{arrival}</v></c><c s=\"1\"><v>{departure}</v></c></row>\n",
            place.name
        )
    });
    workbook(1, &format!("<row r=\"1\">{header}</row>\n{}", rows.collect::<String>()))
}

/// A bundle in which every sheet has these rows.
pub fn workbook(sheet_count: usize, rows: &str) -> String {
    let sheets: String =
        (1..=sheet_count).map(|id| format!("<sheet name=\"List{id}\" sheetId=\"{id}\" r:id=\"rId1\"/>")).collect();
    let relation = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id=\"rId1\" Target=\"{target}\" \
             Type=\"http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}\"/></Relationships>"
        )
    };
    let strings = ["vlak", "dopravna", "příjezd", "odjezd"].map(|text| format!("<si><t>{text}</t></si>")).concat();
    pack::bundle([
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")),
        ("xl/workbook.xml", format!("<workbook><sheets>{sheets}</sheets></workbook>")),
        (
            "xl/styles.xml",
            "<styleSheet><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"21\"/></cellXfs></styleSheet>".into(),
        ),
        ("xl/sharedStrings.xml", format!("<sst uniqueCount=\"4\">{strings}</sst>")),
        (
            "xl/worksheets/sheet1.xml",
            format!("<worksheet><dimension ref=\"A1:XFD1048576\"/><sheetData>\n{rows}</sheetData></worksheet>"),
        ),
    ])
}

pub fn gtfs(random: &mut Rng) -> Vec<u8> {
    let repeats = one_of(random, "|t7100,06:00:00,09:00:00,3600\n");
    let frequencies = format!("trip_id,start_time,end_time,headway_secs\n{repeats}");
    (as_gtfs(&trains(random)) + &pack::bundle([("frequencies.txt", frequencies)])).into()
}

pub fn as_gtfs(trains: &[Train]) -> String {
    let stops: String = lazne().places.iter().map(|place| format!("{},{},\n", place.id, place.name)).collect();
    let (mut trips, mut stop_times) = (String::new(), String::new());
    for Train { number, calls } in trains {
        trips += &format!("rail,work,t{number},Os {number}\n");
        for (index, (place, times)) in calls.iter().enumerate() {
            let [arrival, departure] = times.map(|time| clock(time.seconds()));
            stop_times += &format!("t{number},{arrival},{departure},{},{index}\n", place.id);
        }
    }
    let calendar = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n\
        work,1,1,1,1,1,0,0,20260101,20261231\n";
    pack::bundle([
        ("stops.txt", format!("stop_id,stop_name,platform_code\n{stops}")),
        ("routes.txt", "route_id,route_type\nrail,2\nbus,714\n".into()),
        ("trips.txt", format!("route_id,service_id,trip_id,trip_short_name\n{trips}")),
        ("calendar.txt", calendar.into()),
        ("calendar_dates.txt", "service_id,date,exception_type\nwork,20260403,2\nwork,20260404,1\n".into()),
        ("stop_times.txt", format!("trip_id,arrival_time,departure_time,stop_id,stop_sequence\n{stop_times}")),
    ])
}

fn primary_code(place: &Place) -> &str {
    &place.sr70.as_deref().unwrap()[..5]
}

fn czptt_head(number: u16, bitmap: &str) -> String {
    format!(
        "<PlannedTransportIdentifiers><ObjectType>PA</ObjectType><Core>{number}</Core></PlannedTransportIdentifiers>\n\
         <PlannedCalendar><BitmapDays>{bitmap}</BitmapDays><StartDateTime>2026-03-25T00:00:00</StartDateTime>\
         </PlannedCalendar>\n"
    )
}

pub fn czptt(random: &mut Rng) -> Vec<u8> {
    let trains = &trains(random)[..2];
    let first_leg = [0, 1].map(|index| primary_code(trains[0].calls[index].0));
    let cancellation = czptt_cancellation(trains[0].number, "0101", random.bool().then_some(first_leg));
    (as_czptt(trains) + &pack::bundle([("PA_cancel.xml", cancellation)])).into()
}

/// Of the whole path, or of the part between two codes.
pub fn czptt_cancellation(number: u16, bitmap: &str, between: Option<[&str; 2]>) -> String {
    let section = between.map(|codes| {
        let ends = codes.map(|code| format!("<LocationPrimaryCode>{code}</LocationPrimaryCode>")).concat();
        format!("<CZDeactivatedSection>{ends}</CZDeactivatedSection>\n")
    });
    format!(
        "<CZCanceledPTTMessage>\n{}{}</CZCanceledPTTMessage>",
        czptt_head(number, bitmap),
        section.unwrap_or_default()
    )
}

pub fn as_czptt(trains: &[Train]) -> String {
    pack::bundle(trains.iter().map(|train| (format!("PA_{}.xml", train.number), czptt_message(train))))
}

pub fn czptt_message(Train { number, calls }: &Train) -> String {
    let timing = |qualifier: &str, time: WallTime| {
        let (time, days) = (clock(time.seconds() % DAY_S), time.seconds() / DAY_S);
        format!(
            "<Timing TimingQualifierCode=\"{qualifier}\"><Time>{time}.0+01:00</Time><Offset>{days}</Offset></Timing>"
        )
    };
    let locations = calls.iter().map(|(place, [arrival, departure])| {
        format!(
            "<CZPTTLocation><LocationPrimaryCode>{}</LocationPrimaryCode>{}{}<TrafficType>11</TrafficType>\
             <OperationalTrainNumber>{number}</OperationalTrainNumber></CZPTTLocation>\n",
            primary_code(place),
            timing("ALA", *arrival),
            timing("ALD", *departure),
        )
    });
    format!(
        "<?xml version=\"1.0\"?>\n<CZPTTCISMessage><CZPTTCreation>2026-01-01T00:00:00</CZPTTCreation>\n{}{}</CZPTTCISMessage>",
        czptt_head(*number, "1111101"),
        locations.collect::<String>()
    )
}

pub fn archive(random: &mut Rng) -> Vec<u8> {
    let method = if random.bool() { CompressionMethod::Stored } else { CompressionMethod::Deflated };
    let bundle = match random.u8(..5) {
        0 => return pack::gzipped(&csv(random)),
        1 => return pack::zipped([("jř/a.csv.gz", pack::gzipped(&csv(random))), ("readme", "x".into())], method),
        2 => xlsx(random),
        3 => gtfs(random),
        _ => czptt(random),
    };
    pack::zipped(pack::unbundled(&String::from_utf8_lossy(&bundle)), method)
}
