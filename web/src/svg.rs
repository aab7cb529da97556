//! The few shapes that the reliéf and the graph are made of. Their looks are in the style sheets.

use std::borrow::Cow;

use crate::Fragment;

/// A coordinate in user units, or a share of the drawing, which keeps text its size in a pane of any shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    Units(f32),
    Share(f64),
}

impl Length {
    /// In whole numbers, as printing floats would take most of the time that a graph is drawn in.
    fn push_to(self, markup: &mut Vec<u8>) {
        match self {
            Self::Units(units) => {
                let whole = units.round_ties_even() as i32;
                push_number(markup, whole < 0, whole.unsigned_abs());
            }
            Self::Share(share) => {
                let hundredths = (share.abs() * 10_000.0 + 0.5) as u32;
                push_number(markup, share < 0.0 && hundredths > 0, hundredths / 100);
                markup.extend_from_slice(&[b'.', digit(hundredths / 10), digit(hundredths), b'%']);
            }
        }
    }
}

fn digit(number: u32) -> u8 {
    b'0' + (number % 10) as u8
}

fn push_number(markup: &mut Vec<u8>, is_negative: bool, number: u32) {
    if is_negative {
        markup.push(b'-');
    }
    match number {
        0..10 => markup.push(digit(number)),
        10..100 => markup.extend_from_slice(&[digit(number / 10), digit(number)]),
        _ => markup.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
    }
}

impl From<f32> for Length {
    fn from(units: f32) -> Self {
        Self::Units(units)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Figure {
    Path(Vec<u8>),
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
        let mut steps = Vec::with_capacity(48);
        for (index, (x, y)) in runs.iter().flat_map(|run| run.iter().enumerate()) {
            steps.push(if index == 0 { b'M' } else { b'L' });
            Length::Units(*x).push_to(&mut steps);
            steps.push(b' ');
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

/// The class of a shape that is there only to be clicked.
pub(crate) const TARGET: &str = "target";

/// Groups that are sent to a page as one element.
pub(crate) struct Layer {
    pub id: String,
    pub class: &'static str,
    pub groups: Vec<Group>,
}

impl Layer {
    /// An inner `<svg>` rather than a `<g>`: a browser parses it as SVG when it arrives alone.
    pub fn fragment(&self, has_menus: bool) -> Fragment {
        let shapes: usize = self.groups.iter().map(|group| group.shapes.len()).sum();
        let mut markup = Markup(Vec::with_capacity(100 + 200 * self.groups.len() + 100 * shapes));
        markup.raw("<svg id=\"").text(&self.id).raw("\" class=\"").text(self.class).raw("\" overflow=\"visible\">");
        self.groups.iter().for_each(|group| markup.group(group, has_menus));
        markup.raw("</svg>");
        Fragment { id: self.id.clone(), html: String::from_utf8(markup.0).unwrap_or_default() }
    }
}

/// Not a template, which took several times as long, for every command and every watched look.
struct Markup(Vec<u8>);

impl Markup {
    /// Inlined, so that a few bytes are copied with no call.
    #[inline(always)]
    fn raw(&mut self, own: &'static str) -> &mut Self {
        self.0.extend_from_slice(own.as_bytes());
        self
    }

    fn text(&mut self, text: &str) -> &mut Self {
        let mut rest = text.as_bytes();
        while let Some(at) = rest.iter().position(|byte| IS_MARKUP[usize::from(*byte)]) {
            self.0.extend_from_slice(&rest[..at]);
            self.0.extend_from_slice(&[b'&', b'#', digit(u32::from(rest[at] / 10)), digit(rest[at].into()), b';']);
            rest = &rest[at + 1..];
        }
        self.0.extend_from_slice(rest);
        self
    }

    fn length(&mut self, length: Length) -> &mut Self {
        length.push_to(&mut self.0);
        self
    }

    fn group(&mut self, Group { class, subject, title, menu, shapes }: &Group, has_menus: bool) {
        self.raw("<g");
        if !class.is_empty() {
            self.raw(" class=\"").text(class).raw("\"");
        }
        if let Some(subject) = subject {
            self.raw(" data-subject=\"").text(subject).raw("\"");
        }
        if let Some(menu) = menu.as_ref().filter(|_| has_menus) {
            self.raw(r#" role="button" tabindex="-1" data-menu=""#).text(menu).raw("\"");
        }
        self.raw(">");
        if let Some(title) = title {
            self.raw("<title>").text(title).raw("</title>");
        }
        shapes.iter().filter(|shape| has_menus || shape.class != TARGET).for_each(|shape| self.shape(shape));
        self.raw("</g>");
    }

    fn shape(&mut self, Shape { class, figure }: &Shape) {
        match *figure {
            Figure::Path(ref steps) => {
                self.raw("<path class=\"").text(class).raw("\" d=\"").0.extend_from_slice(steps);
                self.raw("\"/>")
            }
            Figure::Line([x1, y1, x2, y2]) => {
                self.raw("<line class=\"").text(class).raw("\" x1=\"").length(x1).raw("\" y1=\"").length(y1);
                self.raw("\" x2=\"").length(x2).raw("\" y2=\"").length(y2).raw("\"/>")
            }
            Figure::Rect([x, y, width, height]) => {
                self.raw("<rect class=\"").text(class).raw("\" x=\"").length(x).raw("\" y=\"").length(y);
                self.raw("\" width=\"").length(width).raw("\" height=\"").length(height).raw("\"/>")
            }
            Figure::Text([x, y], nudge, ref text) => {
                self.raw("<text class=\"").text(class).raw("\" x=\"").length(x).raw("\" y=\"").length(y);
                if nudge != [0, 0] {
                    let [dx, dy] = nudge.map(|pixels| Length::Units(pixels as f32));
                    self.raw("\" dx=\"").length(dx).raw("\" dy=\"").length(dy);
                }
                self.raw("\">").text(text).raw("</text>")
            }
        };
    }
}

/// By byte. Each of these has a code of two digits.
const IS_MARKUP: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = matches!(byte as u8, b'<' | b'>' | b'&' | b'"' | b'\'');
        byte += 1;
    }
    table
};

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
            let mut text = Vec::new();
            length.push_to(&mut text);
            String::from_utf8(text).unwrap()
        });
        assert_eq!(printed, ["0", "-13", "0.00%", "0.05%", "-12.35%", "100.00%", "-42949672.95%"]);
    }

    #[test]
    fn every_text_of_a_layer_stays_text() {
        for (mark, entity) in [("<", "&#60;"), (">", "&#62;"), ("&", "&#38;"), ("\"", "&#34;"), ("'", "&#39;")] {
            let (text, shapes) = (Some(mark.to_owned()), vec![Shape::text(mark, 0.0, 0.0, mark)]);
            let group = Group { class: mark.into(), subject: text.clone(), title: text.clone(), menu: text, shapes };
            let layer = Layer { id: mark.into(), class: "part", groups: vec![group] };
            assert_eq!(layer.fragment(true).html.matches(entity).count(), 7, "{mark}");
        }
    }
}
