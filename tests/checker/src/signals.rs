//! No signal is clear without its conditions. One that the desk has told to stop, or cannot reach, is beyond it.

use crate::{
    Verdict,
    desk::Desk,
    line::{Line, lies_between},
    routes::{Route, Routes},
    trains::{Train, Trains},
};

pub fn check_covering_signals(line: &Line, desk: &Desk, trains: &Trains) -> Verdict {
    for element in desk.cleared.iter().filter(|signal| desk.aspects.get(*signal).is_none_or(|own| own != "unknown")) {
        let signal = line.signals.iter().find(|own| *element == format!("signal.{}.{}", own.at, own.name)).unwrap();
        let crossing_m = signal.covers_m.unwrap();
        let may_pass = |train: &Train| {
            train.consent.as_ref().is_some_and(|consent| {
                let [from_m, far_m] = [train.at, consent.far_place(train.at)].map(|at| line.places[at].position_m);
                lies_between(crossing_m, from_m, far_m)
                    && (consent.turn_at_m.is_some() || consent.is_up == (signal.direction == "up"))
            })
        };
        let crossing = format!("crossing.{crossing_m}");
        let has_failed = desk.crossings[&crossing].has_failed
            || desk.reported_faults.contains(&crossing)
            || desk.reported_faults.contains(element);
        require!(trains.all.values().any(may_pass), "{element} is clear with no consent past it");
        require!(!has_failed && !desk.is_danger, "{element} is clear despite a fault or danger");
    }
    Ok(())
}

pub fn check_route_signals(line: &Line, desk: &Desk, routes: &Routes, trains: &Trains) -> Verdict {
    let asked = desk.pending.iter().filter_map(|(signal, action)| Some((signal, action.strip_prefix("show_")?)));
    let shown = desk.aspects.iter().map(|(signal, aspect)| (signal, aspect.as_str()));
    let shown = shown.filter(|(signal, aspect)| *aspect != "unknown" && !desk.pending.contains_key(*signal));
    for (signal, aspect) in asked.chain(shown) {
        let route = routes.all.iter().rfind(|route| line.locking_table[route.row].signal == *signal);
        let route = route.ok_or_else(|| format!("{signal} is clear with no route"))?;
        let kinds = [("proceed", "train"), ("shunt", "shunt"), ("call_on", "emergency")];
        require!(kinds.contains(&(aspect, &route.kind)), "{signal} is clear with the wrong aspect");
        let is_whole = route.locked == line.locking_table[route.row].steps && route.release.is_none();
        require!(is_whole, "{signal} is clear on a route that is being released");
        require!(!desk.is_danger && !routes.held.contains(signal), "{signal} is clear despite danger or its hold");
        let limit_s = line.interlocking.as_ref().unwrap().call_on_s;
        require!(route.called_on_for_s.is_none_or(|age_s| age_s <= limit_s), "{signal} is clear for too long");
        for element in unmet(line, desk, routes, trains, route) {
            let can_be_excused = route.kind == "emergency" || (route.kind == "shunt" && desk.closed.contains(element));
            require!(can_be_excused && route.excused.contains(element), "{signal} is clear despite {element}");
        }
        for (points, lie) in &line.locking_table[route.row].points {
            let is_right = desk.lies.get(points).is_none_or(|own| own == lie) && !desk.pending.contains_key(points);
            require!(is_right, "{signal} is clear while {points} lie wrong or move");
        }
    }
    Ok(())
}

/// The elements that are not as the route needs them.
fn unmet<'a>(line: &'a Line, desk: &Desk, routes: &Routes, trains: &Trains, route: &Route) -> Vec<&'a String> {
    let row = &line.locking_table[route.row];
    let section = row.section.map(|section| (section, &line.sections[section]));
    let must_be_free = row.steps[..row.steps.len() - usize::from(row.is_shunt)].iter().chain(&row.line_zones);
    let crossings = || row.closed_crossings.iter().chain(&row.working_crossings);
    let shown = |crossing: &String| desk.crossings.get(crossing).copied().unwrap_or_default();
    let on_way = row.steps.iter().chain(&row.line_zones).chain(crossings()).chain(section.map(|(_, name)| name));

    let mut found: Vec<_> = must_be_free.filter(|step| !desk.free.contains(*step)).collect();
    found.extend(row.points.iter().map(|(points, _)| points).filter(|points| !desk.lies.contains_key(*points)));
    found.extend(row.closed_crossings.iter().filter(|crossing| !shown(crossing).is_held_closed));
    found.extend(row.working_crossings.iter().filter(|crossing| shown(crossing).is_annulled));
    found.extend(crossings().filter(|crossing| {
        !shown(crossing).works
            || desk.reported_faults.contains(*crossing)
            || desk.is_pending(crossing, &["emergency_open", "quiet_on"])
    }));
    found.extend(on_way.filter(|element| desk.closed.contains(*element)));
    let has_failed = desk.failed_signals.contains(&row.signal) || desk.reported_faults.contains(&row.signal);
    found.extend(has_failed.then_some(&row.signal));
    if let Some((index, name)) = section {
        let has_pmd =
            trains.all.values().any(|train| train.consent.is_some() && train.sections().any(|own| own == index));
        let is_ready = routes.directions.get(name) == Some(&row.direction) && !routes.block_faults.contains(name);
        found.extend((has_pmd || !is_ready).then_some(name));
    }
    found
}
