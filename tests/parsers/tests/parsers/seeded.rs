//! Every target on the same samples each time, whole and spoilt.

use std::panic;

use dirigent_parser_checks::{
    Target,
    check::timetable::import,
    mutated, pack,
    sample::timetable::{as_csv, as_czptt, as_gtfs, as_xlsx, trains},
};
use fastrand::Rng;

/// One input in four is left whole.
fn drive(name: &str, count: u64) {
    let target = Target::named(name).unwrap();
    let is_accepted = |seed: &u64| {
        let random = &mut Rng::with_seed(*seed);
        let sample = (target.sample)(random);
        let input = if seed.is_multiple_of(4) { sample } else { mutated(random, &sample) };
        panic::catch_unwind(|| (target.check)(&input))
            .unwrap_or_else(|_| panic!("seed {seed}:\n{}", String::from_utf8_lossy(&input)))
    };
    let percent = (0..count).filter(is_accepted).count() as u64 * 100 / count;
    println!("{name}: {percent} % of {count} accepted");
    assert!((20..=90).contains(&percent), "the inputs must try both outcomes");
}

macro_rules! seeded {
    ($($target:ident: $count:literal,)*) => {
        $(#[test]
        fn $target() {
            drive(stringify!($target), $count);
        })*

        #[test]
        fn no_target_is_left_out() {
            assert_eq!(dirigent_parser_checks::TARGETS.map(|target| target.name), [$(stringify!($target)),*]);
        }
    };
}

seeded! {
    command_line: 1000,
    values: 8000,
    days: 5000,
    csv: 100,
    czptt: 200,
    xlsx: 200,
    gtfs: 120,
    archive: 200,
    line_file: 150,
    station_file: 100,
    commands: 100,
}

#[test]
fn every_format_gives_back_the_calls_that_were_written_in_it() {
    for seed in 0..20 {
        let random = &mut Rng::with_seed(seed);
        let trains = trains(random);
        let written = trains.iter().flat_map(|train| {
            train.calls.iter().map(|(place, times)| (train.number.to_string(), place.id.clone(), *times))
        });
        let archives = [as_xlsx, as_gtfs, as_czptt].map(|write| pack::packed(&write(&trains)));
        for file in archives.into_iter().chain([as_csv(&trains, random).into()]) {
            let services = import(&file).unwrap().0.services;
            let read = services.iter().flat_map(|service| {
                service.calls.iter().map(|call| (service.train.to_string(), call.at.clone(), call.times().unwrap()))
            });
            assert_eq!(read.collect::<Vec<_>>(), written.clone().collect::<Vec<_>>(), "seed {seed}");
        }
    }
}
