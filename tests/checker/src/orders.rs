//! Written orders: numbered without gaps, in force once read back, and good for one run.

use serde_json::Value;

use crate::{
    Unhashed, Verdict,
    line::{lies_between, position_of},
    list, text,
};

#[derive(Clone, Hash, PartialEq)]
pub enum Subject {
    /// Only in the form Op.
    Crossing(String),
    EntryTrack {
        at: String,
        track: String,
    },
    Meet {
        with: String,
        at: String,
    },
}

#[derive(Clone, Hash)]
struct Item {
    order: Unhashed<u64>,
    train: String,
    subject: Subject,
    is_read_back: bool,
    /// By the train's last arrival, which may yet be taken back.
    is_used: bool,
}

#[derive(Clone, Default, Hash)]
pub struct Orders {
    items: Vec<Item>,
    last_number: Unhashed<u64>,
}

fn subject(form: &Value, item: &Value) -> Option<Subject> {
    let field = |name: &str| text(&item[name]).to_owned();
    match text(&item["kind"]) {
        "crossing_caution" if form == "op" => Some(Subject::Crossing(field("element"))),
        "entry_track" => Some(Subject::EntryTrack { at: field("at"), track: field("track") }),
        "meet" if form == "pvd3" && ["meet", "overtaken", "caught_up"].contains(&text(&item["manner"])) => {
            Some(Subject::Meet { with: field("with"), at: field("at") })
        }
        _ => None,
    }
}

impl Orders {
    pub fn in_force<'a>(&'a self, train: &'a str) -> impl Iterator<Item = &'a Subject> {
        let own = self.items.iter().filter(move |item| item.train == train && item.is_read_back && !item.is_used);
        own.map(|item| &item.subject)
    }

    pub fn has_op(&self, train: &str, crossing: &str) -> bool {
        self.in_force(train).any(|subject| matches!(subject, Subject::Crossing(own) if own == crossing))
    }

    /// The train has run from `ends_m[0]` to `ends_m[1]`, and stands in `place`.
    pub fn use_up(&mut self, train: &str, ends_m: [i64; 2], place: &str) {
        self.items.retain(|item| item.train != train || !item.is_used);
        for item in self.items.iter_mut().filter(|item| item.train == train && item.is_read_back) {
            item.is_used = match &item.subject {
                Subject::Crossing(crossing) => lies_between(position_of(crossing).unwrap(), ends_m[0], ends_m[1]),
                Subject::EntryTrack { at, .. } => at == place,
                Subject::Meet { .. } => false,
            };
        }
    }

    pub fn read(&mut self, kind: &str, entry: &Value) -> Verdict {
        let (train, order) = (text(&entry["train"]), Unhashed(entry["order"].as_u64().unwrap_or(0)));
        match kind {
            "order_issued" => {
                self.last_number.0 += 1;
                require!(order == self.last_number, "a gap in the orders");
                for subject in list(&entry["items"]).iter().filter_map(|item| subject(&entry["form"], item)) {
                    let (order, train) = (order.clone(), train.to_owned());
                    self.items.push(Item { order, train, subject, is_read_back: false, is_used: false });
                }
            }
            "order_read_back" => {
                self.items.iter_mut().filter(|item| item.order == order).for_each(|item| item.is_read_back = true);
                self.end_meets(&entry["replaced"]);
            }
            "meet_completed" => self.end_meets(&entry["spent"]),
            "order_cancelled" => self.items.retain(|item| item.order != order),
            "train_ended" => self.items.retain(|item| item.train != train),
            "arrival_revoked" => {
                self.items.iter_mut().filter(|item| item.train == train).for_each(|item| item.is_used = false);
            }
            "train_renumbered" => {
                for Item { train: own, subject, .. } in &mut self.items {
                    let met = if let Subject::Meet { with, .. } = subject { Some(with) } else { None };
                    for number in met.into_iter().chain([own]).filter(|number| *number == train) {
                        *number = text(&entry["number"]).to_owned();
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The rules are trusted on when a meet is over.
    fn end_meets(&mut self, references: &Value) {
        let is_named = |item: &Item| list(references).iter().any(|reference| reference["order"] == item.order.0);
        self.items.retain(|item| !(matches!(item.subject, Subject::Meet { .. }) && is_named(item)));
    }
}
