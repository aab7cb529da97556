//! What a sign-in may do: its account's role, narrowed by the account's lines and by the token's own scope.

use std::collections::{BTreeMap, BTreeSet};

use clap::ValueEnum;
use dirigent_rules::LineId;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Account;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, ValueEnum, sqlx::Type)]
#[serde(rename_all = "snake_case")]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub enum Role {
    /// Manages accounts, imports timetables and instructs in training. May also take a duty.
    Admin,
    /// Takes a line's duty and works it.
    Dispatcher,
    /// Reads only.
    Supervisor,
    /// Reads, and reports positions.
    Integration,
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Dispatcher, Self::Supervisor, Self::Integration, Self::Admin];

    pub fn name(self) -> &'static str {
        match self {
            Self::Admin => "admin",
            Self::Dispatcher => "dispatcher",
            Self::Supervisor => "supervisor",
            Self::Integration => "integration",
        }
    }

    pub fn may_dispatch(self) -> bool {
        matches!(self, Self::Admin | Self::Dispatcher)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum LineRight {
    /// As a supervisor.
    Watch,
    /// In the account's own role.
    Work,
}

impl LineRight {
    pub fn name(self) -> &'static str {
        match self {
            Self::Watch => "watch",
            Self::Work => "work",
        }
    }
}

/// A line that is not listed is closed to the account.
pub type LineRights = BTreeMap<LineId, LineRight>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema, sqlx::Type)]
#[serde(rename_all = "snake_case")]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub enum Scope {
    /// Changes nothing.
    Read,
    /// Also sends commands, but does nothing that needs an admin.
    Work,
    /// All that the account may.
    #[default]
    Full,
}

impl Scope {
    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Work => "work",
            Self::Full => "full",
        }
    }
}

/// What a token may use of its account's rights.
#[derive(Clone, Debug, Default, Serialize, ToSchema, sqlx::FromRow)]
pub struct Reach {
    pub scope: Scope,
    /// Null for all of the account's lines.
    #[sqlx(json(nullable), rename = "token_lines")]
    pub lines: Option<BTreeSet<LineId>>,
}

impl Reach {
    /// Only such a sign-in manages accounts and tokens.
    pub fn is_whole(&self) -> bool {
        self.scope == Scope::Full && self.lines.is_none()
    }

    /// The role in which `account` acts on `line`, or outside any line. None if the line is closed to it.
    pub fn role(&self, account: &Account, line: Option<&str>) -> Option<Role> {
        let right = match (line, &account.lines) {
            (Some(line), _) if self.lines.as_ref().is_some_and(|lines| !lines.contains(line)) => return None,
            (Some(line), Some(rights)) => *rights.get(line)?,
            _ => LineRight::Work,
        };
        let may_administer = if line.is_some() { self.scope == Scope::Full } else { self.is_whole() };
        Some(match account.role {
            _ if right == LineRight::Watch || self.scope == Scope::Read => Role::Supervisor,
            Role::Admin if !may_administer => Role::Dispatcher,
            role => role,
        })
    }
}
