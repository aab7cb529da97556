//! The few shapes that the reliéf and the graph are made of. Their looks are in the style sheets.

use std::borrow::Cow;

use askama::filters::{Escaper, Html};

use crate::Fragment;

/// A coordinate in user units, or a share of the drawing, which keeps text its size in a pane of any shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    Units(f32),
    Share(f64),
}

impl Length {
    /// In whole numbers, as printing floats would take most of the time that a graph is drawn in.
    fn push_to(self, markup: &mut String) {
        let mut digits = itoa::Buffer::new();
        match self {
            Self::Units(units) => markup.push_str(digits.format(units.round_ties_even() as i32)),
            Self::Share(share) => {
                let hundredths = (share.abs() * 10_000.0 + 0.5) as u32;
                if share < 0.0 && hundredths > 0 {
                    markup.push('-');
                }
                markup.push_str(digits.format(hundredths / 100));
                markup.push_str(if hundredths % 100 < 10 { ".0" } else { "." });
                markup.push_str(digits.format(hundredths % 100));
                markup.push('%');
            }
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
    pub class: Cow<'static, str>,
    pub figure: Figure,
}

impl Shape {
    pub fn new(class: impl Into<Cow<'static, str>>, figure: Figure) -> Self {
        Self { class: class.into(), figure }
    }

    /// Straight strokes through the points of each run.
    pub fn strokes(class: impl Into<Cow<'static, str>>, runs: &[&[(f32, f32)]]) -> Self {
        let mut steps = String::with_capacity(48);
        for (index, (x, y)) in runs.iter().flat_map(|run| run.iter().enumerate()) {
            steps.push(if index == 0 { 'M' } else { 'L' });
            Length::Units(*x).push_to(&mut steps);
            steps.push(' ');
            Length::Units(*y).push_to(&mut steps);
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
pub(crate) fn layer(id: String, class: &'static str, groups: &[Group]) -> Fragment {
    let shapes: usize = groups.iter().map(|group| group.shapes.len()).sum();
    let mut markup = Markup(String::with_capacity(100 + 200 * groups.len() + 100 * shapes));
    markup.raw("<svg").attribute("id", &id).attribute("class", class).raw(" overflow=\"visible\">");
    groups.iter().for_each(|group| markup.group(group));
    markup.raw("</svg>");
    Fragment::copied(id, &markup.0)
}

/// Not a template, which took several times as long, for every command and every watched look.
struct Markup(String);

impl Markup {
    fn raw(&mut self, own: &'static str) -> &mut Self {
        self.0.push_str(own);
        self
    }

    fn text(&mut self, text: &str) -> &mut Self {
        // With no early end, so that it looks at many bytes at a time.
        match text.bytes().fold(false, |found, byte| found | matches!(byte, b'<' | b'>' | b'&' | b'"' | b'\'')) {
            true => _ = Html.write_escaped_str(&mut self.0, text),
            false => self.0.push_str(text),
        }
        self
    }

    fn attribute(&mut self, name: &'static str, value: &str) -> &mut Self {
        self.raw(" ").raw(name).raw("=\"").text(value).raw("\"")
    }

    fn lengths<const N: usize>(&mut self, names: [&'static str; N], lengths: [Length; N]) -> &mut Self {
        for (name, length) in names.into_iter().zip(lengths) {
            self.raw(" ").raw(name).raw("=\"");
            length.push_to(&mut self.0);
            self.raw("\"");
        }
        self
    }

    fn group(&mut self, Group { class, subject, title, menu, shapes }: &Group) {
        self.raw("<g");
        if !class.is_empty() {
            self.attribute("class", class);
        }
        if let Some(subject) = subject {
            self.attribute("data-subject", subject);
        }
        if let Some(menu) = menu {
            self.raw(" role=\"button\" tabindex=\"-1\"").attribute("data-menu", menu);
        }
        self.raw(">");
        if let Some(title) = title {
            self.raw("<title>").text(title).raw("</title>");
        }
        shapes.iter().for_each(|shape| self.shape(shape));
        self.raw("</g>");
    }

    fn shape(&mut self, Shape { class, figure }: &Shape) {
        match figure {
            Figure::Path(steps) => self.raw("<path").attribute("class", class).attribute("d", steps).raw("/>"),
            Figure::Line(at) => {
                self.raw("<line").attribute("class", class).lengths(["x1", "y1", "x2", "y2"], *at).raw("/>")
            }
            Figure::Rect(at) => {
                self.raw("<rect").attribute("class", class).lengths(["x", "y", "width", "height"], *at).raw("/>")
            }
            Figure::Text(at, nudge, text) => {
                self.raw("<text").attribute("class", class).lengths(["x", "y"], *at);
                if *nudge != [0, 0] {
                    self.lengths(["dx", "dy"], nudge.map(|pixels| Length::Units(pixels as f32)));
                }
                self.raw(">").text(text).raw("</text>")
            }
        };
    }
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
    use super::{
        Length::{Share, Units},
        *,
    };

    #[test]
    fn lengths_print_as_floats_would() {
        let lengths =
            [Units(0.2), Units(-12.6), Share(-0.00001), Share(0.0005), Share(-0.12346), Share(1.0), Share(f64::MIN)];
        let printed = lengths.map(|length| {
            let mut text = String::new();
            length.push_to(&mut text);
            text
        });
        assert_eq!(printed, ["0", "-13", "0.00%", "0.05%", "-12.35%", "100.00%", "-42949672.95%"]);
    }

    #[test]
    fn every_text_of_a_layer_stays_text() {
        for (mark, entity) in [("<", "&#60;"), (">", "&#62;"), ("&", "&#38;"), ("\"", "&#34;"), ("'", "&#39;")] {
            let (text, shapes) = (Some(mark.to_owned()), vec![Shape::text(mark, 0.0, 0.0, mark)]);
            let group = Group { class: mark.into(), subject: text.clone(), title: text.clone(), menu: text, shapes };
            assert_eq!(layer(mark.into(), "part", &[group]).html.matches(entity).count(), 7, "{mark}");
        }
    }
}
