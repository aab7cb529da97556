//! One A3 sheet in black and white, as SVG, and as a PDF made from that SVG.

use std::sync::{Arc, LazyLock};

use askama::Template;
use base64::prelude::{BASE64_STANDARD, Engine};
use dirigent_rules::Entry;
use jiff::{SignedDuration, Timestamp};
use svg2pdf::{
    PageOptions,
    usvg::{Options, Tree, fontdb::Database},
};

use super::{LEGEND, draw::Canvas, layers, sheet::Sheet};
use crate::{Fragment, Lang, Scene, Words};

/// In fifths of a millimetre, which makes the usual text 7 pt.
const PLOT_LEFT: f64 = 170.0;
const PLOT_TOP: f64 = 85.0;
const PLOT_WIDTH: f64 = 1870.0;
const PLOTS_HEIGHT: f64 = 1310.0;

/// Above and below a strip, for the handovers and the hours.
const STRIP_MARGIN: f64 = 36.0;

/// A longer period is cut into two strips, one above the other.
const LONGEST_STRIP: SignedDuration = SignedDuration::from_hours(13);

static FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    for font in [dejavu::sans::regular(), dejavu::sans::bold()] {
        fonts.load_font_data(font.to_vec());
    }
    Arc::new(fonts)
});

struct Strip {
    top: f64,
    height: f64,
    layers: Vec<Fragment>,
}

#[derive(Template)]
#[template(path = "graph.svg")]
pub struct PrintedGraph {
    title: String,
    caption: String,
    legend: Vec<(String, &'static str)>,
    strips: Vec<Strip>,
    /// In base 64.
    font: Option<String>,
}

impl PrintedGraph {
    const STYLE: &str = include_str!("print.css");

    /// `entries` are the period's, with those around it that its runs and closures reach into.
    pub fn new(scene: &Scene, words: Words<'_>, [from, until]: [Timestamp; 2], entries: &[Entry]) -> Self {
        let length = until.duration_since(from);
        let middle = from.checked_add(SignedDuration::from_hours((length.as_hours() + 1) / 2)).unwrap_or(until);
        let windows = if length > LONGEST_STRIP { vec![[from, middle], [middle, until]] } else { vec![[from, until]] };
        let (sheet, plan) = (Sheet::read(words.line, entries.iter(), scene.now), scene.plan(from, until));
        let room = PLOTS_HEIGHT / windows.len() as f64;
        let strips = windows.into_iter().zip(0..).map(|(window, index)| {
            let height = room - 2.0 * STRIP_MARGIN;
            let canvas = Canvas::new(words, window, (PLOT_WIDTH, height));
            let drawn = canvas.layers(&sheet, &plan).into_iter().chain([("places", canvas.place_names())]);
            Strip {
                top: PLOT_TOP + STRIP_MARGIN + room * f64::from(index),
                height,
                layers: layers(&format!("strip-{index}"), drawn, false),
            }
        });
        let is_whole_day = [from, until].iter().all(|end| words.clock(*end) == "0:00") && length.as_hours() <= 25;
        let period = match is_whole_day {
            true => words.lang.date(words.line.date_at(from)),
            false => format!("{} – {}", words.date_and_clock(from), words.date_and_clock(until)),
        };
        let invented = scene.invented_runs.as_ref().filter(|_| !plan.is_empty()).map(|_| "invented-timetable");
        let caption = [Some("graph-caption"), invented, Some("not-certified-short")].into_iter().flatten();
        let legend = LEGEND.into_iter().filter(|(_, class)| *class != "forecast");
        Self {
            title: format!("{} · {} · {period}", words.t("graph"), words.line.name),
            caption: caption.map(|id| words.t(id)).collect::<Vec<_>>().join(" · "),
            legend: legend.map(|(id, class)| (words.t(id), class)).collect(),
            strips: strips.collect(),
            font: None,
        }
    }

    /// `head` is the journal's, by which the sheet can later vouch for it.
    pub fn with_head(self, lang: Lang, head: &str) -> Self {
        Self { caption: format!("{} · {}", self.caption, lang.with("chain-head", head)), ..self }
    }

    /// For a file that must look the same on a machine without the font. It adds a megabyte.
    pub fn with_font(self) -> Self {
        Self { font: Some(BASE64_STANDARD.encode(dejavu::sans::regular())), ..self }
    }

    /// With the letters that it uses embedded.
    pub fn pdf(&self) -> Result<Vec<u8>, String> {
        let options = Options { fontdb: FONTS.clone(), ..Options::default() };
        let tree = Tree::from_str(&self.to_string(), &options).map_err(|error| error.to_string())?;
        svg2pdf::to_pdf(&tree, Default::default(), PageOptions { dpi: options.dpi }).map_err(|error| error.to_string())
    }
}
