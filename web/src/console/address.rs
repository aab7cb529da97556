//! The console's addresses. Ids hold only letters, digits, dots and hyphens, so none needs escaping.

use std::fmt::Display;

use dirigent_rules::{ElementId, Line, TrainNumber};

pub fn page(line: &Line, rest: impl Display) -> String {
    format!("/lines/{}/{rest}", line.id)
}

pub fn element_menu(line: &Line, element: &ElementId) -> String {
    page(line, format!("menu?element={element}"))
}

pub fn train_menu(line: &Line, train: &TrainNumber) -> String {
    page(line, format!("menu?train={train}"))
}

/// A command's form, with some of its fields filled in.
pub fn form(line: &Line, command: &str, values: &[(&str, &dyn Display)]) -> String {
    let query: Vec<_> = values.iter().map(|(name, value)| format!("{name}={value}")).collect();
    page(line, format!("form/{command}?{}", query.join("&")))
}
