//! The few shapes that the reliéf and the graph are made of. Their looks are in the style sheets.

use std::fmt;

use askama::Template;

/// A coordinate in user units, or a share of the drawing, which keeps text its size in a pane of any shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    Units(f32),
    Share(f64),
}

impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Units(units) => write!(formatter, "{units:.0}"),
            Self::Share(share) => write!(formatter, "{:.2}%", share * 100.0),
        }
    }
}

impl From<f32> for Length {
    fn from(units: f32) -> Self {
        Self::Units(units)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Figure {
    Path(String),
    Line([Length; 4]),
    Rect([Length; 4]),
    /// With a nudge in pixels.
    Text([Length; 2], [i32; 2], String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shape {
    pub class: String,
    pub figure: Figure,
}

impl Shape {
    pub fn new(class: impl Into<String>, figure: Figure) -> Self {
        Self { class: class.into(), figure }
    }

    /// Straight strokes through the points of each run.
    pub fn strokes(class: impl Into<String>, runs: &[&[(f32, f32)]]) -> Self {
        let step =
            |(index, (x, y)): (usize, &(f32, f32))| format!("{}{x:.0} {y:.0}", if index == 0 { 'M' } else { 'L' });
        Self::new(class, Figure::Path(runs.iter().flat_map(|run| run.iter().enumerate().map(step)).collect()))
    }

    pub fn rect(class: impl Into<String>, x: f32, y: f32, width: f32, height: f32) -> Self {
        Self::new(class, Figure::Rect([x, y, width, height].map(Length::from)))
    }

    pub fn text(class: impl Into<String>, x: f32, y: f32, text: impl Into<String>) -> Self {
        Self::new(class, Figure::Text([x.into(), y.into()], [0, 0], text.into()))
    }
}

/// Shapes that stand for one thing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Group {
    pub class: String,
    /// An element's id or a train's number.
    pub subject: Option<String>,
    pub title: Option<String>,
    /// The address of its menu.
    pub menu: Option<String>,
    pub shapes: Vec<Shape>,
}

impl From<Vec<Shape>> for Group {
    fn from(shapes: Vec<Shape>) -> Self {
        Self { shapes, ..Self::default() }
    }
}

/// An inner `<svg>` rather than a `<g>`: a browser parses it as SVG when it arrives alone.
#[derive(Template)]
#[template(path = "layer.svg")]
pub(crate) struct Layer<'a> {
    pub id: &'a str,
    pub class: &'a str,
    pub groups: &'a [Group],
}

/// Cuts a text to `max_chars`, on one line.
pub(crate) fn clipped(text: &str, max_chars: usize) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if line.chars().count() <= max_chars {
        return line;
    }
    line.chars().take(max_chars.saturating_sub(1)).chain(['…']).collect()
}
