//! What a line file must satisfy beyond its shape.

use std::{collections::BTreeSet, fmt::Display};

use super::{Line, Place, PlaceKind, SignalKind, Supervision, TrackKind, phrases::PLACEHOLDERS};
use crate::{Bilingual, Direction, PlaceId};

const MAX_PLACES: usize = 100;
const MAX_TRACKS: usize = 20;

pub(super) struct Fault {
    /// Keys and indices from the file's root, joined by dots.
    pub path: String,
    pub cause: Bilingual,
}

pub(super) type Checked = Result<(), Fault>;

/// The cause is an English sentence, a Czech one, and the arguments of both.
macro_rules! require {
    ($condition:expr, $path:literal, $($cause:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(Fault { path: format!($path), cause: $crate::bilingual::bilingual!($($cause)+) });
        }
    };
}

pub(super) use require;

pub(super) fn check(line: &Line) -> Checked {
    require!(
        (2..=MAX_PLACES).contains(&line.places.len()),
        "places",
        "a line has 2 to {MAX_PLACES} places",
        "trať musí mít 2 až {MAX_PLACES} dopraven"
    );
    require!(!line.name.trim().is_empty(), "name", "the line needs a name", "trať musí mít název");
    require!(
        line.time_zone.iana_name().is_some(),
        "time_zone",
        "name a time zone, such as Europe/Prague",
        "uveďte název časového pásma, např. Europe/Prague"
    );
    let speed_kmh = line.rules.planning_speed_kmh;
    require!(
        (5..=200).contains(&speed_kmh),
        "rules.planning_speed_kmh",
        "the speed must be 5 to 200 km/h",
        "rychlost musí být 5 až 200 km/h"
    );
    sites(line)?;
    for (index, place) in line.places.iter().enumerate() {
        let path = format!("places.{index}");
        extent(line, index, place, &path)?;
        track_plan(place, &path)?;
        references(line, place, &path)?;
    }
    super::kilometrage::check(line)?;
    crossings(line)?;
    signals(line)?;
    super::validate_station::check(line)?;
    local_rules(line)?;
    templates(&line.phrases.templates(), "phrases")?;
    templates(&line.phrases.station.templates(), "phrases.station")
}

/// The last argument says what is named, in English and in Czech.
pub(super) fn unique<T: Ord + Display>(names: impl Iterator<Item = T>, path: &str, [en, cs]: [&str; 2]) -> Checked {
    let mut seen = BTreeSet::new();
    for (index, name) in names.enumerate() {
        require!(
            !seen.contains(&name),
            "{path}.{index}",
            "{en} {name} is listed twice",
            "{cs} {name} je v seznamu dvakrát"
        );
        seen.insert(name);
    }
    Ok(())
}

fn known_places<'a>(line: &Line, ids: impl IntoIterator<Item = &'a PlaceId>, path: &str) -> Checked {
    for id in ids {
        require!(
            line.place(id).is_some(),
            "{path}",
            "there is no place {id} on this line",
            "dopravna {id} na této trati není"
        );
    }
    Ok(())
}

fn sites(line: &Line) -> Checked {
    unique(line.places.iter().map(|place| &place.id), "places", ["place", "dopravna"])?;
    let mut ids: BTreeSet<_> = line.places.iter().map(|place| &place.id).collect();
    for (index, halt) in line.halts.iter().enumerate() {
        require!(
            ids.insert(&halt.id),
            "halts.{index}.id",
            "the code {} is used twice",
            "zkratka {} je použita dvakrát",
            halt.id
        );
        require!(
            line.contains(halt.position_m),
            "halts.{index}.position_m",
            "{} is not on the line",
            "zastávka {} neleží na trati",
            halt.name
        );
    }
    for (index, siding) in line.sidings.iter().enumerate() {
        require!(
            ids.insert(&siding.id),
            "sidings.{index}.id",
            "the code {} is used twice",
            "zkratka {} je použita dvakrát",
            siding.id
        );
        let is_on_open_line = line.sections().any(|section| section.contains(siding.position_m));
        require!(
            is_on_open_line,
            "sidings.{index}.position_m",
            "{} is not on the open line",
            "vlečka {} neodbočuje ze širé trati",
            siding.name
        );
        if let Some(key) = &siding.key {
            require!(
                line.key_set(key).is_some(),
                "sidings.{index}.key",
                "there is no key set {key}",
                "souprava klíčů {key} neexistuje"
            );
        }
        let works_a_crossing = siding.works_crossing_m.is_none_or(|position| line.crossing(position).is_some());
        require!(
            works_a_crossing,
            "sidings.{index}.works_crossing_m",
            "there is no crossing at this position",
            "v této poloze není žádný přejezd"
        );
        unique(
            siding.points.iter().map(|points| &points.name),
            &format!("sidings.{index}.points"),
            ["points", "výhybka"],
        )?;
    }
    Ok(())
}

fn extent(line: &Line, index: usize, place: &Place, path: &str) -> Checked {
    let name = &place.name;
    let names = [name, &place.forms.from, &place.forms.to, &place.forms.at];
    require!(
        names.iter().all(|name| !name.trim().is_empty()),
        "{path}.name",
        "a place needs its name in every form",
        "dopravna musí mít název ve všech tvarech"
    );
    let has_boards = place.boundary.low_m.is_some() && place.boundary.high_m.is_some();
    require!(
        place.is_staffed() || has_boards,
        "{path}.boundary",
        "{name} needs both boundary boards",
        "dopravna {name} musí mít obě lichoběžníkové tabulky"
    );
    let is_inside = place.edge(Direction::Down) <= place.position_m && place.position_m <= place.edge(Direction::Up);
    require!(
        is_inside,
        "{path}.position_m",
        "{name} must lie between its boundaries low_m and high_m",
        "dopravna {name} musí ležet mezi svými hranicemi low_m a high_m"
    );
    if let Some(before) = index.checked_sub(1).and_then(|before| line.places.get(before)) {
        let is_apart = before.edge(Direction::Up) < place.edge(Direction::Down);
        require!(
            is_apart,
            "{path}.position_m",
            "{name} must begin after {} ends: list places by rising position, and see `kilometrage` for km that fall",
            "dopravna {name} musí začínat až za dopravnou {}: řaďte dopravny podle rostoucí polohy \
             a klesající kilometráž popište v `kilometrage`",
            before.name
        );
    }
    Ok(())
}

fn track_plan(place: &Place, path: &str) -> Checked {
    let name = &place.name;
    if matches!(place.kind, PlaceKind::Adjacent | PlaceKind::Dispatching) {
        let is_bare = place.tracks.is_empty() && place.entry_tracks.is_none();
        require!(
            is_bare,
            "{path}.tracks",
            "{name} is staffed, so its tracks are not listed",
            "stanice {name} je obsazena výpravčím nebo dispečerem, proto se její koleje neuvádějí"
        );
        return Ok(());
    }
    require!(
        place.tracks.len() <= MAX_TRACKS,
        "{path}.tracks",
        "a place has at most {MAX_TRACKS} tracks",
        "dopravna smí mít nejvýše {MAX_TRACKS} kolejí"
    );
    unique(place.tracks.iter().map(|track| &track.name), &format!("{path}.tracks"), ["track", "kolej"])?;
    unique(place.points.iter().map(|points| &points.name), &format!("{path}.points"), ["points", "výhybka"])?;
    unique(
        place.derailers.iter().map(|derailer| &derailer.name),
        &format!("{path}.derailers"),
        ["derailer", "výkolejka"],
    )?;
    for direction in Direction::BOTH.into_iter().filter(|_| place.kind == PlaceKind::D3) {
        let is_running = place.entry_track(direction).is_some_and(|track| track.kind == TrackKind::Running);
        require!(
            is_running,
            "{path}.entry_tracks",
            "entry_tracks of {name} must name its running tracks",
            "v entry_tracks dopravny {name} musí být její dopravní koleje"
        );
    }
    for (index, track) in place.tracks.iter().enumerate() {
        require!(
            track.length_m != Some(0),
            "{path}.tracks.{index}.length_m",
            "a track cannot be 0 m long",
            "kolej nemůže mít délku 0 m"
        );
        for points in track.low_end.iter().chain(&track.high_end).chain(&track.unlock) {
            require!(
                place.lock(points).is_some(),
                "{path}.tracks.{index}",
                "{name} has no points or derailer {points}",
                "dopravna {name} nemá výhybku ani výkolejku {points}"
            );
        }
    }
    for (list, all) in [("points", &place.points), ("derailers", &place.derailers)] {
        for (index, points) in all.iter().enumerate() {
            if let Some(track) = &points.normal_track {
                require!(
                    place.track(track).is_some(),
                    "{path}.{list}.{index}",
                    "{name} has no track {track}",
                    "dopravna {name} nemá kolej {track}"
                );
            }
            if let Some(other) = &points.locked_with {
                require!(
                    place.lock(other).is_some(),
                    "{path}.{list}.{index}",
                    "{name} has no points or derailer {other}",
                    "dopravna {name} nemá výhybku ani výkolejku {other}"
                );
            }
        }
    }
    Ok(())
}

fn references(line: &Line, place: &Place, path: &str) -> Checked {
    known_places(line, &place.shunting.excludes, &format!("{path}.shunting.excludes"))?;
    if let Some(entry) = &place.foreign_entry {
        known_places(line, [&entry.from], &format!("{path}.foreign_entry"))?;
        let track = &entry.track;
        require!(
            place.track(track).is_some(),
            "{path}.foreign_entry",
            "{} has no track {track}",
            "dopravna {} nemá kolej {track}",
            place.name
        );
    }
    place.phrases.as_ref().map_or(Ok(()), |phrases| templates(&phrases.templates(), &format!("{path}.phrases")))
}

fn crossings(line: &Line) -> Checked {
    unique(
        line.crossings.iter().map(|crossing| crossing.position_m.metres()),
        "crossings",
        ["the crossing at", "přejezd v poloze"],
    )?;
    for (index, crossing) in line.crossings.iter().enumerate() {
        let position = crossing.position_m;
        require!(
            line.contains(position),
            "crossings.{index}.position_m",
            "this crossing is not on the line",
            "tento přejezd neleží na trati"
        );
        let Some(pzs) = &crossing.pzs else { continue };
        let path = format!("crossings.{index}.pzs");
        let is_type = matches!(pzs.class.as_bytes(), [b'1'..=b'3', b'S' | b'Z', b'N' | b'B', shown @ ..]
            if matches!(shown, b"" | b"L" | b"I" | b"LI"));
        require!(
            is_type,
            "{path}.type",
            "{} is not a type such as 3ZBI",
            "{} není platné označení PZS (např. 3ZBI)",
            pzs.class
        );
        let [low, high] = pzs.control_m;
        require!(
            low < position && position < high,
            "{path}.control_m",
            "the control zone must enclose the crossing",
            "přejezd musí ležet uvnitř svého ovládacího úseku"
        );
        let is_reachable = pzs.commands.is_empty() || pzs.supervision == Supervision::Desk;
        require!(
            is_reachable,
            "{path}.commands",
            "only a crossing supervised at the desk takes commands",
            "povely přijímá jen přejezd s kontrolou u dispečera"
        );
        let is_in_station = line.station().is_some_and(|station| station.place.contains(position));
        let is_closable = pzs.supervision == Supervision::Desk && line.interlocking.is_some();
        require!(
            is_closable || !pzs.closed_by_routes,
            "{path}.closed_by_routes",
            "routes close only a crossing that the desk of a signalled line supervises",
            "jízdní cesty uzavírají jen přejezd s kontrolou u dispečera, a to na trati s [interlocking]"
        );
        require!(
            pzs.closed_by_routes || !is_in_station,
            "{path}",
            "a PZS in a signalled station needs closed_by_routes",
            "PZS ve stanici s dálkovým ovládáním musí mít closed_by_routes"
        );
        require!(
            (1..=300).contains(&pzs.pre_ringing_s),
            "{path}.pre_ringing_s",
            "the time must be 1 to 300 s",
            "předzváněcí doba musí být 1 až 300 s"
        );
        for (rule_index, rule) in pzs.turning.iter().enumerate() {
            let is_in_order = rule.doubtful || rule.clear_m.is_beyond(rule.free_to_m, rule.direction);
            require!(
                is_in_order,
                "{path}.turning.{rule_index}",
                "clear_m must lie beyond free_to_m in this direction",
                "clear_m musí v tomto směru ležet až za free_to_m"
            );
        }
    }
    Ok(())
}

fn signals(line: &Line) -> Checked {
    unique(line.signals.iter().map(|signal| signal.element()), "signals", ["the signal", "návěstidlo"])?;
    for (index, signal) in line.signals.iter().enumerate() {
        let place = line.place(&signal.at);
        let has_site = place.is_some() || line.halts.iter().any(|halt| halt.id == signal.at);
        require!(
            has_site,
            "signals.{index}.at",
            "there is no place or halt {} on this line",
            "dopravna ani zastávka {} na této trati není",
            signal.at
        );
        require!(
            line.contains(signal.position_m),
            "signals.{index}.position_m",
            "this signal is not on the line",
            "toto návěstidlo nestojí na trati"
        );
        if let Some(points) = &signal.needs_points {
            let has_points = place.is_some_and(|place| place.lock(points).is_some());
            require!(
                has_points,
                "signals.{index}.needs_points",
                "{} has no points {points}",
                "dopravna či zastávka {} nemá výhybku {points}",
                signal.at
            );
        }
        let covered = signal.covers_m.and_then(|position| line.crossing(position));
        let covers = covered.is_some_and(|crossing| {
            crossing.pzs.is_some() && crossing.position_m.is_beyond(signal.position_m, signal.direction)
        });
        let is_covering = signal.kind == SignalKind::Covering;
        let must_cover = is_covering || signal.covers_m.is_some();
        require!(
            covers || !must_cover,
            "signals.{index}",
            "covers_m must name a PZS ahead of the signal",
            "covers_m musí být poloha PZS, které leží ve směru jízdy za návěstidlem"
        );
        require!(
            is_covering || signal.is_interlocked() || !signal.remote,
            "signals.{index}.remote",
            "only a covering signal can be remote",
            "remote lze uvést jen u krycího návěstidla"
        );
    }
    Ok(())
}

fn local_rules(line: &Line) -> Checked {
    let long = &line.long_trains;
    known_places(line, long.one_within.iter().flatten(), "long_trains.one_within")?;
    known_places(line, long.none_following_within.iter().flatten(), "long_trains.none_following_within")?;
    known_places(line, long.meets_at.iter().flatten(), "long_trains.meets_at")?;
    for (index, limit) in long.length_limits.iter().enumerate() {
        known_places(line, [&limit.from, &limit.to], &format!("long_trains.length_limits.{index}"))?;
    }
    unique(line.key_sets.iter().map(|set| &set.name), "key_sets", ["key set", "souprava klíčů"])?;
    for (index, set) in line.key_sets.iter().enumerate() {
        known_places(line, &set.home, &format!("key_sets.{index}.home"))?;
    }
    for (index, vehicle) in line.vehicles.iter().enumerate() {
        for (id, tracks) in &vehicle.tracks {
            let exist = line.place(id).is_some_and(|place| tracks.iter().all(|track| place.track(track).is_some()));
            require!(
                exist,
                "vehicles.{index}.tracks.{id}",
                "{id} is not a place with these tracks",
                "{id} není dopravna s těmito kolejemi"
            );
        }
    }
    Ok(())
}

fn templates(templates: &[(&str, &str)], path: &str) -> Checked {
    for (key, template) in templates {
        for rest in template.split('{').skip(1) {
            let name = rest.split_once('}').map_or("", |(name, _)| name);
            let known = PLACEHOLDERS.join(", ");
            require!(
                PLACEHOLDERS.contains(&name),
                "{path}.{key}",
                "{{{name}}} is not one of {known}",
                "{{{name}}} nepatří mezi zástupná slova {known}"
            );
        }
    }
    Ok(())
}
