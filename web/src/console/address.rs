//! The console's addresses. Ids hold only letters, digits, dots and hyphens, so none needs escaping.

use std::fmt::Display;

use dirigent_rules::{ElementId, Line, TrainNumber};
use jiff::Timestamp;

pub fn page(line: &Line, rest: impl Display) -> String {
    format!("/lines/{}/{rest}", line.id)
}

pub fn element_menu(line: &Line, element: &ElementId) -> String {
    ["/lines/", line.id.as_str(), "/menu?element=", element.as_str()].concat()
}

pub fn train_menu(line: &Line, train: &TrainNumber) -> String {
    ["/lines/", line.id.as_str(), "/menu?train=", train.as_str()].concat()
}

/// The entries behind a stroke of the graph.
pub(crate) fn run_entries(line: &Line, train: &TrainNumber, at: Timestamp) -> String {
    let mut second = itoa::Buffer::new();
    ["/lines/", line.id.as_str(), "/graph/run?train=", train.as_str(), "&at=", second.format(at.as_second())].concat()
}

/// A command's form, with some of its fields filled in.
pub fn form(line: &Line, command: &str, values: &[(&str, &dyn Display)]) -> String {
    let query: Vec<_> = values.iter().map(|(name, value)| format!("{name}={value}")).collect();
    page(line, format!("form/{command}?{}", query.join("&")))
}
