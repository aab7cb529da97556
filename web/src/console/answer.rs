//! What the dispatcher sees when a command is not simply taken.

use askama::Template;
use dirigent_rules::{Command, Finding, Reason, keys};

use super::{
    action::{Action, Effect, Offers},
    address,
    form::{FieldError, field_label},
};
use crate::{Lang, Scene, Words};

/// What must be typed to confirm a risky command, so that a stray Enter cannot do it.
pub const RISK_WORD: &str = "asdf";

pub fn is_risky(warnings: &[Finding]) -> bool {
    warnings.iter().any(|warning| warning.reason.code() == "risky")
}

struct Confirmation {
    address: String,
    commands: String,
    token: String,
    is_risky: bool,
    label: String,
}

#[derive(Template)]
#[template(path = "answer.html")]
pub struct Answer {
    lang: Lang,
    class: &'static str,
    title: String,
    /// Each with its code.
    items: Vec<(&'static str, String)>,
    actions: Vec<Action>,
    confirmation: Option<Confirmation>,
}

impl Answer {
    pub fn problem(lang: Lang, title: String, detail: String) -> Self {
        Self {
            lang,
            class: "refused",
            title,
            items: vec![("problem", detail)],
            actions: Vec::new(),
            confirmation: None,
        }
    }

    pub fn bad_field(lang: Lang, error: &FieldError) -> Self {
        Self::problem(lang, lang.t("answer-invalid"), format!("{}: {}", field_label(lang, &error.field), error.message))
    }

    pub fn refused(scene: &Scene, words: Words<'_>, obstacles: &[Finding]) -> Self {
        let actions = Offers { scene, words }.remedies(obstacles);
        Self {
            lang: words.lang,
            class: "refused",
            title: words.t("answer-refused"),
            items: worded(words, obstacles),
            actions,
            confirmation: None,
        }
    }

    /// `commands` start with the one that was queried.
    pub fn queried(scene: &Scene, words: Words<'_>, warnings: &[Finding], commands: &[Command], token: String) -> Self {
        let (offers, is_risky) = (Offers { scene, words }, is_risky(warnings));
        let (class, title, label) = match commands.first() {
            Some(Command::TakeDuty(_)) => ("queried", "answer-handover", "do-accept-duty"),
            _ if is_risky => ("risky", "answer-risky", "do-confirm"),
            _ => ("queried", "answer-queried", "do-confirm"),
        };
        let without_keys = warnings
            .iter()
            .filter(|warning| warning.reason == Reason::NoKeys)
            .filter_map(|warning| warning.train.as_ref());
        let sets = without_keys
            .flat_map(|train| offers.keys_at_hand(train))
            .filter(|keys| !keys::is_siding_key(words.line, &keys.set));
        let with_keys = sets.take(2).map(|keys| {
            let label = words.lang.with("do-issue-keys-and-go", &keys.set);
            Action::send(label, &[&[Command::IssueKeys(keys)], commands].concat())
        });
        let confirmation = Confirmation {
            address: address::page(words.line, "do"),
            commands: serde_json::to_string(commands).unwrap_or_default(),
            token,
            is_risky,
            label: words.t(label),
        };
        let actions = with_keys.chain(offers.remedies(warnings)).collect();
        Self {
            lang: words.lang,
            class,
            title: words.t(title),
            items: worded(words, warnings),
            actions,
            confirmation: Some(confirmation),
        }
    }
}

fn worded(words: Words<'_>, findings: &[Finding]) -> Vec<(&'static str, String)> {
    findings.iter().map(|finding| (finding.reason.code(), words.finding(finding))).collect()
}
