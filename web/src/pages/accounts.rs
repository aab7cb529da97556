//! The pages of accounts, and the audit.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;
use dirigent_rules::LineId;
use jiff::{Timestamp, tz::TimeZone};
use serde_json::Value;

use super::Frame;
use crate::text::listed;

/// What a form that has just been sent led to.
pub enum Notice {
    /// A message's id.
    Done(&'static str),
    Error(String),
    Token(String),
}

pub struct AccountRow {
    pub name: String,
    pub role: &'static str,
    pub is_disabled: bool,
    /// `watch` or `work` for each of its lines; none if it has all.
    pub lines: Option<BTreeMap<LineId, &'static str>>,
}

impl AccountRow {
    fn right_on(&self, line: &LineId) -> &str {
        self.lines.as_ref().map_or("work", |lines| lines.get(line).copied().unwrap_or_default())
    }
}

pub struct SignInRow {
    pub id: i64,
    pub is_this_one: bool,
    pub in_browser: bool,
    pub label: Option<String>,
    pub scope: &'static str,
    pub lines: Option<BTreeSet<LineId>>,
    pub address: Option<String>,
    pub created_at: Option<Timestamp>,
    pub expires_at: Timestamp,
}

pub struct AuditRow {
    pub time: Timestamp,
    pub account: Option<String>,
    pub address: Option<String>,
    pub act: String,
    pub subject: Option<String>,
    pub detail: Value,
}

impl AuditRow {
    /// In the API's own names, as it is meant to be compared with logs.
    fn details(&self) -> String {
        let fields = self.detail.as_object().into_iter().flatten();
        let given = fields.filter(|(_, value)| !matches!(value, Value::Null | Value::Bool(false)));
        listed(given.map(|(name, value)| match value {
            Value::Bool(_) => name.clone(),
            Value::String(text) => format!("{name}: {text}"),
            other => format!("{name}: {other}"),
        }))
    }
}

impl Frame {
    /// Accounts belong to no line, so the first one lends its zone.
    pub(super) fn instant(&self, time: &Timestamp) -> String {
        let zone = self.lines.first().map_or(TimeZone::UTC, |line| line.time_zone.clone());
        let local = zone.to_datetime(*time);
        format!("{} {}", self.lang.date(local.date()), local.strftime("%-H:%M:%S"))
    }

    pub(super) fn line_name<'a>(&'a self, id: &'a LineId) -> &'a str {
        self.lines.iter().find(|line| line.id == *id).map_or(id.as_str(), |line| &line.name)
    }

    fn lines_of(&self, account: &AccountRow) -> Vec<String> {
        let Some(lines) = &account.lines else { return vec![self.t("lines-all")] };
        let named = |(id, right): (_, &&str)| match *right {
            "work" => self.line_name(id).to_owned(),
            _ => format!("{} ({})", self.line_name(id), self.t("right-watch")),
        };
        if lines.is_empty() { vec![self.t("lines-none")] } else { lines.iter().map(named).collect() }
    }
}

#[derive(Template)]
#[template(path = "pages/accounts.html")]
pub struct AccountsPage {
    pub frame: Frame,
    pub accounts: Vec<AccountRow>,
    pub roles: Vec<&'static str>,
    pub notice: Option<Notice>,
}

#[derive(Template)]
#[template(path = "pages/account.html")]
pub struct AccountPage {
    pub frame: Frame,
    pub account: AccountRow,
    pub roles: Vec<&'static str>,
    /// The names of the lines whose duty it has.
    pub duties: Vec<String>,
    pub sign_ins: Vec<SignInRow>,
    pub notice: Option<Notice>,
}

#[derive(Template)]
#[template(path = "pages/own_account.html")]
pub struct OwnAccountPage {
    pub frame: Frame,
    pub account: AccountRow,
    pub sign_ins: Vec<SignInRow>,
    pub usual_days: u16,
    pub notice: Option<Notice>,
}

#[derive(Template)]
#[template(path = "pages/audit.html")]
pub struct AuditPage {
    pub frame: Frame,
    pub rows: Vec<AuditRow>,
    /// Where the next page starts.
    pub older: Option<i64>,
}
