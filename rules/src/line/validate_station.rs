//! What a signalled station's track plan must satisfy, so that its routes can be derived.

use super::{
    Leg, Line, PlaceKind, SignalKind, Station,
    validate::{Checked, Fault, require, unique},
};
use crate::{Direction, bilingual::bilingual};

const MAX_TIME_S: u32 = 3600;

pub(super) fn check(line: &Line) -> Checked {
    let kinds: Vec<_> = line.places.iter().map(|place| place.kind).collect();
    let Some(station) = line.station() else {
        let has_motors = line.places.iter().flat_map(|place| &place.points).any(|points| points.motor.is_some());
        let has_parts = has_motors || line.signals.iter().any(|signal| signal.is_interlocked());
        let is_d3 = !has_parts && line.interlocking.is_none() && !kinds.contains(&PlaceKind::Signalled);
        require!(
            is_d3,
            "places",
            "motors and a station's signals need both [interlocking] and a signalled place",
            "přestavníky a staniční návěstidla vyžadují [interlocking] i dopravnu druhu signalled"
        );
        return Ok(());
    };
    let is_between = kinds == [PlaceKind::Adjacent, PlaceKind::Signalled, PlaceKind::Adjacent];
    require!(
        is_between,
        "places",
        "a signalled line is one signalled place between two adjacent stations",
        "trať musí tvořit jedna stanice s dálkovým ovládáním (signalled) mezi dvěma přilehlými stanicemi (adjacent)"
    );
    let plan = station.plan;
    let times = [
        plan.cancel_unapproached_s,
        plan.cancel_train_s,
        plan.cancel_shunt_s,
        plan.emergency_release_s,
        plan.call_on_s,
    ];
    require!(
        times.iter().all(|time_s| (1..=MAX_TIME_S).contains(time_s)),
        "interlocking",
        "each time must be 1 to {MAX_TIME_S} s",
        "každá doba musí být 1 až {MAX_TIME_S} s"
    );
    unique(plan.zones.iter().map(|zone| &zone.name), "interlocking.zones", ["zone", "úsek"])?;
    points(station)?;
    for side in Direction::BOTH {
        zones(station, side)?;
    }
    tracks(station)?;
    signals(station)
}

fn points(station: Station<'_>) -> Checked {
    for (index, points) in station.place.points.iter().enumerate() {
        let name = &points.name;
        let motor = points.motor.as_ref().ok_or_else(|| Fault {
            path: format!("places.1.points.{index}"),
            cause: bilingual!(
                "points {name} of a signalled station need a motor",
                "výhybka {name} ve stanici s dálkovým ovládáním musí mít přestavník (motor)"
            ),
        })?;
        let (side, distance_m) =
            (station.side_of(motor.position_m), motor.position_m.distance_m(station.place.position_m));
        for leg in [&motor.normal, &motor.reverse] {
            let is_inward = match leg {
                Leg::Track(track) => station.place.track(track).is_some(),
                Leg::Points(next) => station.motor(next).is_some_and(|(_, next)| {
                    station.side_of(next.position_m) == side
                        && next.position_m.distance_m(station.place.position_m) < distance_m
                }),
            };
            require!(
                is_inward,
                "places.1.points.{index}.motor",
                "each leg of points {name} must lead to a track, or to points further in",
                "každá větev výhybky {name} musí vést na kolej, nebo k výhybce blíže středu stanice"
            );
            let same_side = station.motors().filter(|(_, other)| station.side_of(other.position_m) == side);
            let count =
                same_side.flat_map(|(_, other)| [&other.normal, &other.reverse]).filter(|other| *other == leg).count();
            require!(
                count == 1,
                "places.1.points.{index}.motor",
                "a leg of points {name} leads where another does",
                "větev výhybky {name} vede tam, kam už vede jiná"
            );
        }
        let is_fed = station.first_points(side).is_some_and(|(first, _)| first.name == *name)
            || station.motors().any(|(_, other)| [&other.normal, &other.reverse].contains(&&Leg::Points(name.clone())));
        require!(
            is_fed,
            "places.1.points.{index}",
            "no leg leads to points {name}",
            "k výhybce {name} nevede žádná větev"
        );
    }
    Ok(())
}

fn zones(station: Station<'_>, side: Direction) -> Checked {
    let (zones, name) = (station.zones(side), &station.place.name);
    let outer = |ends: [_; 2]| side.pick(ends[1], ends[0]);
    let inner = |ends: [_; 2]| side.pick(ends[0], ends[1]);
    let is_chain = zones.iter().all(|zone| zone.ends[0] < zone.ends[1])
        && zones.windows(2).all(|pair| outer(pair[0].ends) == inner(pair[1].ends));
    require!(
        zones.len() >= 2 && is_chain,
        "interlocking.zones",
        "on each side, list a záhlaví and the open line by rising km, with no gaps",
        "na každé straně uveďte záhlaví a širou trať podle rostoucích km a bez mezer"
    );
    let far_edge = station.section(side).map(|section| section.end(side).edge(side.opposite()));
    require!(
        zones.last().map(|last| outer(last.ends)) == far_edge,
        "interlocking.zones",
        "the zones must end at the neighbours' boundaries",
        "úseky musí končit na hranicích sousedních stanic"
    );
    let entry = station.inward_signal(SignalKind::Entry, side).map(|signal| signal.position_m);
    let is_at_edge = entry == Some(outer(zones[0].ends)) && entry == Some(station.place.edge(side));
    require!(
        is_at_edge,
        "interlocking.zones",
        "each záhlaví must start at an entry signal, which is the boundary of {name}",
        "každé záhlaví musí začínat u vjezdového návěstidla, které je hranicí stanice {name}"
    );
    let first = station.first_points(side).map(|(_, motor)| motor.position_m);
    require!(
        first.is_some_and(|first| inner(zones[0].ends).is_beyond(first, side)),
        "interlocking.zones",
        "each záhlaví must end before a set of points",
        "každé záhlaví musí končit před krajní výhybkou"
    );
    let shunting = station.inward_signal(SignalKind::Shunting, side);
    require!(
        shunting.is_none_or(|signal| signal.position_m == inner(zones[0].ends)),
        "signals",
        "a shunting signal stands where its záhlaví ends",
        "seřaďovací návěstidlo musí stát tam, kde končí jeho záhlaví"
    );
    Ok(())
}

fn tracks(station: Station<'_>) -> Checked {
    for (index, track) in station.place.tracks.iter().enumerate() {
        let name = &track.name;
        for side in Direction::BOTH {
            let (way, signal) = (station.way(side, name), station.exit_signal(name, side));
            require!(
                way.is_some() == signal.is_some(),
                "places.1.tracks.{index}",
                "track {name} needs an exit signal at each end that has points, and only there",
                "kolej {name} musí mít odjezdové návěstidlo na každém konci s výhybkou, a jen tam"
            );
            let last = way.iter().flatten().next_back().and_then(|(points, _)| points.motor.as_ref());
            let is_inside =
                last.zip(signal).is_none_or(|(motor, signal)| motor.position_m.is_beyond(signal.position_m, side));
            require!(
                is_inside,
                "places.1.tracks.{index}",
                "the exit signals of track {name} must stand before its points",
                "odjezdová návěstidla koleje {name} musí stát před jejími výhybkami"
            );
        }
        let has_room = station.track_span(track).is_some_and(|span| span.ends[0] < span.ends[1]);
        require!(
            has_room,
            "places.1.tracks.{index}",
            "track {name} needs its length_m, and points that lead to it",
            "kolej {name} musí mít length_m a výhybku, která na ni vede"
        );
    }
    Ok(())
}

fn signals(station: Station<'_>) -> Checked {
    for (index, signal) in station.line.signals.iter().enumerate().filter(|(_, signal)| signal.is_interlocked()) {
        let found = match (signal.kind, &signal.track) {
            (SignalKind::Exit, Some(track)) => {
                station.place.track(track).and(station.exit_signal(track, signal.direction))
            }
            (SignalKind::Entry | SignalKind::Shunting, None) => {
                station.inward_signal(signal.kind, signal.direction.opposite())
            }
            _ => None,
        };
        require!(
            found == Some(signal) && signal.at == station.place.id,
            "signals.{index}",
            "a side has one entry and one shunting signal, and each exit signal names a track of its own",
            "na každé straně stanice je jedno vjezdové a jedno seřaďovací návěstidlo \
             a každé odjezdové musí mít svou vlastní kolej"
        );
    }
    Ok(())
}
