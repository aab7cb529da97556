use std::io::Write;

use dirigent_import::{Cause, Report, SkipReason};
use dirigent_web::Lang;

use super::{described, read, read_all, zipped};
use crate::exercise::lazne;

const KEY: &str = "<PlannedTransportIdentifiers><ObjectType>PA</ObjectType><Company>0054</Company><Core>A</Core>\
    <Variant>00</Variant><TimetableYear>2026</TimetableYear></PlannedTransportIdentifiers>";

fn calendar(bitmap: &str) -> String {
    format!(
        "<PlannedCalendar><BitmapDays>{bitmap}</BitmapDays>\
         <ValidityPeriod><StartDateTime>2026-03-02T00:00:00</StartDateTime></ValidityPeriod></PlannedCalendar>"
    )
}

/// It sets out elsewhere before midnight, and changes its number at Teplá. `bus` marks the leg from Kladruby.
pub fn through_path(created: &str, bus: &str) -> String {
    let locations = [
        ("55555", "Tepl&#225;", "23:40", 0, "17", "0"),
        ("74405", "Mar. Lázně", "00:10", 1, "17", "0"),
        ("74445", "O. Kladruby", "00:25", 1, "17", bus),
        ("74465", "Teplá", "00:35", 1, "19", "0"),
        ("74485", "Poutnov", "00:45", 1, "19", "0"),
    ];
    let locations = locations.map(|(code, name, time, offset, train, bus)| {
        format!(
            "<CZPTTLocation><Location><CountryCodeISO>CZ</CountryCodeISO><LocationPrimaryCode>{code}</LocationPrimaryCode>\
             <PrimaryLocationName>{name}</PrimaryLocationName></Location><TimingAtLocation>\
             <Timing TimingQualifierCode=\"ALD\"><Time>{time}:00.0000000+01:00</Time><Offset>{offset}</Offset></Timing>\
             </TimingAtLocation><TrafficType>C3</TrafficType><OperationalTrainNumber>{train}</OperationalTrainNumber>\
             <NetworkSpecificParameter><Name>CZAlternativeTransport</Name><Value>{bus}</Value></NetworkSpecificParameter>\
             </CZPTTLocation>"
        )
    });
    format!(
        "<?xml version=\"1.0\"?><CZPTTCISMessage><Identifiers>{KEY}</Identifiers><CZPTTCreation>{created}</CZPTTCreation>\
         <CZPTTInformation>{}{}</CZPTTInformation></CZPTTCISMessage>",
        locations.concat(),
        calendar("1111")
    )
}

/// Gzipped, as the monthly changes are.
fn cancellation(bitmap: &str, section: &str) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    write!(gzip, "<CZCanceledPTTMessage>{KEY}{}{section}</CZCanceledPTTMessage>", calendar(bitmap)).unwrap();
    gzip.finish().unwrap()
}

#[test]
fn a_czptt_path_is_dated_by_its_day_on_this_line_and_cut_where_its_number_changes() {
    let (timetable, _) = read(through_path("2026-01-01T00:00:00", "0")).unwrap();
    let expected = ["17 2026-03-03:1111: ML /0:10, Klad /0:25, Tep /0:35", "19 2026-03-03:1111: Tep /0:35, Pou /0:45"];
    assert_eq!(described(&timetable), expected);
    assert_eq!(timetable.services[0].category.as_ref().unwrap().as_str(), "Sp");
}

#[test]
fn the_newest_version_of_a_path_wins_and_a_bus_is_no_train() {
    let [old, new] =
        [("2026-01-01T00:00:00", "0"), ("2026-02-01T00:00:00", "1")].map(|(time, bus)| through_path(time, bus));
    for files in [[&old, &new], [&new, &old]] {
        let (timetable, report) = read_all(&files.map(String::as_bytes)).unwrap();
        assert_eq!(described(&timetable)[0], "17 2026-03-03:1111: ML /0:10, Klad /0:25");
        assert_eq!(report.skipped[0].reason, SkipReason::Bus);
    }
    let rerouted = new.replace("744", "555");
    for files in [[&old, &rerouted], [&rerouted, &old]] {
        assert_eq!(read_all(&files.map(String::as_bytes)).unwrap_err().cause, Cause::NoTrains);
    }
    let once_elsewhere = old.replace("744", "555");
    assert!(read_all(&[once_elsewhere.as_bytes(), new.as_bytes()]).is_ok());
}

#[test]
fn a_cancellation_clears_its_days_on_the_whole_path_or_on_a_part() {
    let section = "<CZDeactivatedSection><StartLocation><LocationPrimaryCode>55555</LocationPrimaryCode></StartLocation>\
        <EndLocation><LocationPrimaryCode>74445</LocationPrimaryCode></EndLocation></CZDeactivatedSection>";
    let archive = zipped(&[
        ("2026-03/cancel_1.xml.zip", &cancellation("01", "")),
        ("PA_A.xml", through_path("2026-01-01T00:00:00", "0").as_bytes()),
        ("2026-03/cancel_2.xml.zip", &cancellation("0001", section)),
        ("ctime.txt", b"Data are provided as they are."),
    ]);
    let mut found = described(&read(archive).unwrap().0);
    found.retain(|service| service.starts_with("17"));
    assert_eq!(found, ["17 2026-03-06:1: Klad /0:25, Tep /0:35", "17 2026-03-03:101: ML /0:10, Klad /0:25, Tep /0:35"]);
}

fn gtfs(stop_times: &str) -> Vec<u8> {
    let members = [
        (
            "stops.txt",
            "\u{feff}stop_id,stop_name,platform_code\nv,Vlkovice,\nk,Ovesné Kladruby,3\nt,\"Teplá\",\np,Praha,\n",
        ),
        ("routes.txt", "route_id,route_type\nrail,2\nbus,3\n"),
        (
            "trips.txt",
            "route_id,service_id,trip_id,trip_short_name\nrail,work,a,Os 11\nrail,once,b,\nbus,work,c,13\nrail,work,d,15\n",
        ),
        (
            "calendar.txt",
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\nwork,1,1,1,1,1,0,0,20260302,20260309\n",
        ),
        ("calendar_dates.txt", "service_id,date,exception_type\nwork,20260303,2\nwork,20260307,1\nonce,20260501,1\n"),
        ("frequencies.txt", "trip_id,start_time,end_time,headway_secs\nb,8:00:00,10:00:00,3600\n"),
        ("feed/stop_times.txt", &format!("trip_id,arrival_time,departure_time,stop_id,stop_sequence\n{stop_times}")),
    ];
    zipped(&members.map(|(name, text)| (name, text.as_bytes())))
}

#[test]
fn gtfs_gives_calendars_exceptions_intervals_and_platforms_in_any_order_of_rows() {
    let stop_times = "a,24:10:00,24:10:00,k,20\nb,0:00:00,0:00:00,t,1\na,23:59:00,23:59:00,v,3\nb,0:09:00,0:09:00,k,2\n\
        c,6:00:00,6:00:00,v,1\nc,6:30:00,6:30:00,t,2\nd,bad,bad,p,1\nd,7:00:00,7:00:00,v,2\na,20:00:00,20:00:00,p,1\n";
    let (timetable, report) = read(gtfs(stop_times)).unwrap();
    let expected = [
        "11 2026-03-02:10111101: Vlk 23:59/23:59, Klad 24:10/24:10 k3",
        "b 2026-05-01:1: Tep 8:00/8:00, Klad 8:09/8:09 k3",
        "b 2026-05-01:1: Tep 9:00/9:00, Klad 9:09/9:09 k3",
    ];
    assert_eq!(
        (described(&timetable), report.unknown_places),
        (expected.map(String::from).into(), vec!["Praha".into()])
    );
    let error = read(gtfs(&stop_times.replace("23:59:00,v", "x,v"))).unwrap_err();
    assert_eq!((error.cause, error.part.as_deref(), error.row), (Cause::BadTime, Some("stop_times.txt"), Some(4)));
    assert_eq!(read(gtfs(&"x".repeat(1 << 20))).unwrap_err().cause, Cause::UnclosedQuote);
}

/// Train 11 runs on 2 and 3 March, unless `exceptions` say otherwise. `trips` are of other lines.
fn with_exceptions(trips: &str, exceptions: &str) -> (Vec<String>, Report) {
    let trips = format!("service_id,trip_id\nwork,11\n{trips}");
    let exceptions = format!("service_id,date,exception_type\n{exceptions}");
    let members = [
        ("stops.txt", "stop_id,stop_name\nv,Vlkovice\nt,Teplá\n"),
        ("stop_times.txt", "trip_id,departure_time,stop_id,stop_sequence\n11,6:00:00,v,1\n11,6:30:00,t,2\n"),
        (
            "calendar.txt",
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n\
             work,1,1,1,1,1,0,0,20260302,20260303\nspare,1,1,1,1,1,0,0,20260302,20260303\n",
        ),
        ("trips.txt", trips.as_str()),
        ("calendar_dates.txt", exceptions.as_str()),
    ];
    let (timetable, report) = read(zipped(&members.map(|(name, text)| (name, text.as_bytes())))).unwrap();
    (described(&timetable), report)
}

#[test]
fn a_gtfs_exception_of_no_trip_and_no_calendar_is_named_once_and_refuses_nothing() {
    let long = "x".repeat(300);
    let exceptions = format!("far,20260303,2\nspare,20260303,2\nwrok,20260303,2\n,,\nwrok,20260304,1\n{long},bad,9\n");
    let (services, report) = with_exceptions("far,12\n", &exceptions);
    assert_eq!(services, with_exceptions("", "").0);
    let listed: Vec<_> = report.skipped.iter().map(|each| (each.reason, each.row, each.text.as_str())).collect();
    let reason = SkipReason::UnknownService;
    assert_eq!(listed, [(reason, Some(4), "wrok"), (reason, Some(7), &long[..160])]);
    assert_eq!(report.skipped_count, 3);
    let desk = lazne();
    assert_eq!(
        Lang::ALL.map(|lang| desk.words(lang).skipped(&report.skipped[0])),
        [
            "calendar_dates.txt, řádek 4, výjimka se neuplatní, její service_id nemá žádný spoj ani kalendář (wrok)",
            "calendar_dates.txt, row 4, the exception has no effect, as no trip or calendar has its service_id (wrok)",
        ]
    );
}

#[test]
fn mistyped_gtfs_exceptions_are_told_from_those_of_many_foreign_trains_and_do_not_fill_the_report() {
    let rows = |count: usize, row: fn(usize) -> String| (0..count).map(row).collect::<String>();
    let trips = rows(20_000, |index| format!("s{index},t{index}\n"));
    let foreign = rows(20_000, |index| format!("s{index},20260303,1\n"));
    let mistyped = rows(600, |index| format!("z{index},20260303,1\n"));
    let (_, report) = with_exceptions(&trips, &format!("{foreign}{mistyped}"));
    assert_eq!((report.skipped_count, report.skipped.len()), (600, 100));
    assert!(report.skipped.iter().all(|each| each.text.starts_with('z')));
}

#[test]
fn a_member_that_cannot_be_unpacked_is_refused_with_its_name_and_the_cause() {
    let whole = zipped(&[("rok/vlaky.csv", super::SAMPLE.as_bytes())]);
    assert_eq!(read(&whole).unwrap().0.services.len(), 3);
    let listed = whole.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    // In the directory's record: the flags, the method and the checksum.
    for (offset, bits, cause) in [(8, 1, "password"), (10, 4, "only Deflate"), (16, 1, "checksum")] {
        let mut damaged = whole.clone();
        damaged[listed + offset] ^= bits;
        let error = read(damaged).unwrap_err();
        assert!(error.value.contains(cause) && error.part.as_deref() == Some("rok/vlaky.csv"), "{error:?}");
    }
}
