//! A signalled station's routes, worked out from its track plan by climbing from each track to the open line.

use crate::line::{Line, Place, Signal, lies_between};

pub struct Row {
    pub signal: String,
    pub to: String,
    pub is_shunt: bool,
    pub direction: String,
    pub approach: String,
    /// In running order.
    pub steps: Vec<String>,
    /// With the lie that each needs.
    pub points: Vec<(String, &'static str)>,
    pub closed_crossings: Vec<String>,
    pub working_crossings: Vec<String>,
    /// The open line that a departure leads onto.
    pub section: Option<usize>,
    pub line_zones: Vec<String>,
}

/// From the track outward. Empty if the track has no points on that side.
fn points_outward(station: &Place, track: &str, is_high_side: bool) -> Vec<(String, &'static str)> {
    let mut found = Vec::new();
    let mut target = ("track", track);
    while let Some((points, lie)) = station.points.iter().find_map(|points| {
        let motor = points.motor.as_ref()?;
        let is_on_side = (motor["position_m"].as_i64()? > station.position_m) == is_high_side;
        Some((points, ["normal", "reverse"].into_iter().find(|lie| is_on_side && motor[lie][target.0] == target.1)?))
    }) {
        found.push((format!("points.{}.{}", station.id, points.name), lie));
        target = ("points", &points.name);
    }
    found
}

fn row(line: &Line, station: &Place, signal: &Signal, track: &str, is_shunt: bool) -> Option<Row> {
    let is_outward = signal.kind == "exit";
    let is_high_side = (signal.direction == "up") == is_outward;
    let points = points_outward(station, track, is_high_side);
    let mut zones: Vec<_> = line.interlocking.as_ref()?.zones.iter().collect();
    zones.retain(|zone| (zone.ends_m[0] > station.position_m) == is_high_side);
    zones.sort_by_key(|zone| (zone.ends_m[0] - station.position_m).abs());
    let head_end_m = zones[0].ends_m[usize::from(is_high_side)];
    let zones: Vec<_> = zones.iter().map(|zone| format!("zone.{}.{}", station.id, zone.name)).collect();

    let track_element = format!("track.{}.{track}", station.id);
    let mut way = vec![track_element.clone()];
    way.extend(points.iter().map(|(element, _)| element.clone()));
    way.extend(zones.iter().take(if signal.kind == "entry" { 2 } else { 1 }).cloned());
    if !is_outward {
        way.reverse();
    }

    let section = (is_outward && !is_shunt).then_some(usize::from(is_high_side));
    let far_signal = (line.signals.iter())
        .find(|far| far.track.as_deref() == Some(track) && far.direction == signal.direction && !is_outward);
    let end_m = if is_outward { head_end_m } else { far_signal.map_or(station.position_m, |far| far.position_m) };
    let indicated = line.crossings.iter().filter(|crossing| crossing.pzs["supervision"] == "desk");
    let (mut closed_crossings, mut working_crossings) = (Vec::new(), Vec::new());
    for crossing in indicated {
        let is_ahead = section.is_some() && line.section_at(crossing.position_m) == section;
        let is_on_way = is_ahead || lies_between(crossing.position_m, signal.position_m, end_m);
        let element = format!("crossing.{}", crossing.position_m);
        closed_crossings.extend((is_on_way && crossing.pzs["closed_by_routes"] == true).then(|| element.clone()));
        working_crossings.extend(is_ahead.then_some(element));
    }
    (!points.is_empty()).then(|| Row {
        signal: format!("signal.{}.{}", signal.at, signal.name),
        to: if is_outward { format!("place.{}", line.places[2 * usize::from(is_high_side)].id) } else { track_element },
        is_shunt,
        direction: signal.direction.clone(),
        approach: way.remove(0),
        steps: way,
        points,
        closed_crossings,
        working_crossings,
        section,
        line_zones: if section.is_some() { zones[1..].to_vec() } else { Vec::new() },
    })
}

pub fn derive(line: &Line) -> Vec<Row> {
    let Some(station) = line.places.iter().find(|place| place.kind == "signalled") else { return Vec::new() };
    let mut rows = Vec::new();
    for signal in &line.signals {
        let shunts: &[bool] = match signal.kind.as_str() {
            "entry" => &[false],
            "exit" => &[false, true],
            "shunting" => &[true],
            _ => &[],
        };
        for track in station.tracks.iter().filter(|track| signal.track.as_ref().is_none_or(|own| *own == track.name)) {
            rows.extend(shunts.iter().filter_map(|is_shunt| row(line, station, signal, &track.name, *is_shunt)));
        }
    }
    rows
}
