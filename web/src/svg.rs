//! The few shapes that the reliéf and the graph are made of. Their looks are in the style sheets.

use std::{
    borrow::Cow,
    fmt::{self, Write},
};

use askama::Template;

/// A coordinate in user units, or a share of the drawing, which keeps text its size in a pane of any shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    Units(f32),
    Share(f64),
}

impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // In whole numbers, as printing floats would take most of the time that a graph is drawn in.
        let (number, is_share) = match *self {
            Self::Units(units) => (units.round_ties_even() as i64, false),
            Self::Share(share) => ((share * 10_000.0).round() as i64, true),
        };
        let (mut text, mut start, mut rest) = ([b'%'; 24], 24 - usize::from(is_share), number.unsigned_abs());
        for place in 0.. {
            if is_share && place == 2 {
                start -= 1;
                text[start] = b'.';
            }
            start -= 1;
            (text[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
            if rest == 0 && (!is_share || place >= 2) {
                break;
            }
        }
        if number < 0 {
            start -= 1;
            text[start] = b'-';
        }
        formatter.write_str(str::from_utf8(&text[start..]).map_err(|_| fmt::Error)?)
    }
}

impl askama::filters::HtmlSafe for Length {}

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
    pub class: Cow<'static, str>,
    pub figure: Figure,
}

impl Shape {
    pub fn new(class: impl Into<Cow<'static, str>>, figure: Figure) -> Self {
        Self { class: class.into(), figure }
    }

    /// Straight strokes through the points of each run.
    pub fn strokes(class: impl Into<Cow<'static, str>>, runs: &[&[(f32, f32)]]) -> Self {
        let mut steps = String::new();
        for (index, (x, y)) in runs.iter().flat_map(|run| run.iter().enumerate()) {
            _ = write!(steps, "{}{} {}", if index == 0 { 'M' } else { 'L' }, Length::Units(*x), Length::Units(*y));
        }
        Self::new(class, Figure::Path(steps))
    }

    pub fn rect(class: impl Into<Cow<'static, str>>, x: f32, y: f32, width: f32, height: f32) -> Self {
        Self::new(class, Figure::Rect([x, y, width, height].map(Length::from)))
    }

    pub fn text(class: impl Into<Cow<'static, str>>, x: f32, y: f32, text: impl Into<String>) -> Self {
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

#[cfg(test)]
mod tests {
    use super::Length::{Share, Units};

    #[test]
    fn lengths_print_as_floats_would() {
        let printed =
            [Units(0.2), Units(-12.6), Share(0.0), Share(0.0005), Share(-0.12346), Share(1.0), Share(f64::MIN)];
        let expected = ["0", "-13", "0.00%", "0.05%", "-12.35%", "100.00%", "-92233720368547758.08%"];
        assert_eq!(printed.map(|length| length.to_string()), expected);
    }
}
