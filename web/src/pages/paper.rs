//! All that is open on a line, on one sheet, for going on by paper.

use askama::Template;
use dirigent_rules::{Reason, duty};

use super::Frame;
use crate::{Fragment, Lang, Scene, Words, console::duty_text, text::listed};

/// For what happens after the sheet is printed.
const BLANK_ROWS: usize = 8;

#[derive(Template)]
#[template(path = "paper.html")]
struct Sheet<'a> {
    lang: Lang,
    line: &'a str,
    as_of: String,
    duty: String,
    /// Each with its heading.
    lists: Vec<(String, Vec<String>)>,
    head: &'a str,
}

/// The console of the dispatcher on duty carries it too, so that it can be printed with the server gone.
pub(crate) fn sheet(scene: &Scene, lang: Lang, head: &str) -> Fragment {
    let (words, state) = (Words { lang, line: &scene.line }, &scene.state);
    let is_of_movement =
        |reason| matches!(reason, Reason::OpenDanger | Reason::OpenConsent | Reason::OpenShunting | Reason::OpenTrain);
    let is_listed_in_full = |reason| matches!(reason, Reason::OpenOrder | Reason::OpenAlarms);
    let items = duty::open_items(state).into_iter().filter(|item| !is_listed_in_full(item.reason));
    let (movements, others): (Vec<_>, Vec<_>) = items.partition(|item| is_of_movement(item.reason));
    let held =
        state.holds.iter().map(|(element, trains)| format!("{}: {}", words.element_title(element), listed(trains)));
    let orders = state.orders.values().map(|order| {
        let items: Vec<_> = order.open_items().map(|(_, item)| words.order_item(item)).collect();
        let name = words.message("paper-order").arg("name", words.name_of_order(order));
        format!("{} {}", name.train(&order.train).flag("read_back", order.read_back).sentence(), items.join(" "))
    });
    let alarms =
        state.alarms.values().map(|alarm| format!("{} {}", words.clock(alarm.raised_at), words.alarm(&alarm.cause)));
    let lists: [(_, Vec<_>); 5] = [
        ("paper-movements", movements.iter().map(|item| words.finding(item)).collect()),
        ("paper-held", held.collect()),
        ("book-orders", orders.collect()),
        ("paper-others", others.iter().map(|item| words.finding(item)).collect()),
        ("paper-alarms", alarms.collect()),
    ];
    let sheet = Sheet {
        lang,
        line: &scene.line.name,
        as_of: words.date_and_clock(scene.now),
        duty: duty_text(words, state),
        lists: lists.into_iter().map(|(heading, items)| (lang.t(heading), items)).collect(),
        head,
    };
    Fragment::new("paper", &sheet)
}

#[derive(Template)]
#[template(path = "pages/paper.html")]
pub struct PaperPage {
    frame: Frame,
    sheet: Fragment,
}

impl PaperPage {
    pub fn new(frame: Frame, scene: &Scene, head: &str) -> Self {
        Self { sheet: sheet(scene, frame.lang, head), frame }
    }
}
