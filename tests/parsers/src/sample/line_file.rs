//! The project's own line files, and invented ones, which are small and have odder shapes.

use fastrand::Rng;

use super::{one_of, pick};
use crate::fixture::{D3_SOURCES, STATION_SOURCES, example_source};

pub fn d3(random: &mut Rng) -> Vec<u8> {
    match random.u8(..12) {
        0 => without_comments(D3_SOURCES[random.usize(..D3_SOURCES.len())]),
        1 => example_source().into(),
        _ => invented(random).into(),
    }
}

pub fn signalled(random: &mut Rng) -> Vec<u8> {
    without_comments(STATION_SOURCES[usize::from(random.u8(..4) > 0)])
}

/// A change to a comment tests little.
fn without_comments(source: &str) -> Vec<u8> {
    source.split_inclusive('\n').filter(|line| !line.trim_start().starts_with('#')).collect::<String>().into()
}

/// The example, run on through more places.
fn invented(random: &mut Rng) -> String {
    let (mut source, mut position_m) = (example_source().to_owned(), 7_000);
    for index in 0..random.u8(1..5) {
        let gap_m = *pick(random, &[602, 700, 5_000, 200_000]);
        source += &beside_the_line(random, index, position_m + gap_m / 2);
        position_m += gap_m;
        source += &place(random, index, position_m);
    }
    for year in 2027..2027 + random.u16(..3) {
        source += &format!("[[amendments]]\nvalid_from = {year}-01-01\n");
        source += one_of(
            random,
            "rules.planning_speed_kmh = 5\n|crossings = [{ position_m = 3_100, pzs.type = \"3ZBI\" }]\n|\
             places = [{ id = \"Hor\", tracks = [{ name = \"3\", kind = \"stub\", high_end = \"1\" }] }]\n",
        );
    }
    source
}

fn place(random: &mut Rng, index: u8, position_m: u32) -> String {
    let name = one_of(random, "A|Lhota|Žďár <nad> & Sázavou|Nová Ves u Chotěboře nad Doubravou zastávka");
    let head = format!(
        "[[places]]\nid = \"P{index}\"\nname = \"{name}\"\nforms = {{ from = \"z\", to = \"do\", at = \"v L\" }}\n\
         article = \"3\"\nposition_m = {position_m}\n"
    );
    if random.u8(..4) == 0 {
        return head + "kind = \"adjacent\"\n";
    }
    let mut names = ["0", "1", "1a", "2", "2b", "3", "4", "255", "256", "A", "B-1"];
    random.shuffle(&mut names);
    let tracks: String = (names[1..random.usize(1..6)].iter())
        .map(|name| {
            let ends = one_of(random, "|, low_end = \"1\"|, high_end = \"1\"|, low_end = \"1\", high_end = \"1\"");
            format!("  {{ name = \"{name}\", kind = \"{}\"{ends} }},\n", one_of(random, "running|goods|stub"))
        })
        .collect();
    let (main, reach_m) = (names[0], *pick(random, &[0, 1, 250]));
    format!(
        "{head}kind = \"d3\"\nboundary = {{ low_m = {}, high_m = {} }}\n\
         entry_tracks = {{ up = \"{main}\", down = \"{main}\" }}\n\
         tracks = [\n  {{ name = \"{main}\", kind = \"running\", length_m = 90 }},\n{tracks}]\n\
         points = [{{ name = \"1\", normal_track = \"{main}\", lock = \"{}\" }}]\n",
        position_m - reach_m,
        position_m + reach_m,
        one_of(random, "none|simple|spring"),
    )
}

fn beside_the_line(random: &mut Rng, index: u8, position_m: u32) -> String {
    match random.u8(..4) {
        0 => format!("[[halts]]\nid = \"H{index}\"\nname = \"Háj\"\nposition_m = {position_m}\n"),
        1 => format!("[[sidings]]\nid = \"V{index}\"\nname = \"Pila\"\narticle = \"4\"\nposition_m = {position_m}\n"),
        2 => format!("[[crossings]]\nposition_m = {position_m}\nroad = \"IV\"\n"),
        _ => format!(
            "[[crossings]]\nposition_m = {position_m}\nroad = \"II\"\n\
             pzs = {{ type = \"3ZBI\", supervision = \"desk\", article = \"5\", control_m = [0, 1_000_000] }}\n\
             [[signals]]\nat = \"Hor\"\nname = \"Lk{index}\"\nkind = \"covering\"\nposition_m = 6_400\n\
             direction = \"up\"\narticle = \"6\"\ncovers_m = {position_m}\nremote = true\ntime_limit_s = 120\n"
        ),
    }
}
