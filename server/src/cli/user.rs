//! `dirigent user`: accounts without a browser, and the way back in when the admin's password is lost.

use std::io::{IsTerminal, stdin};

use anyhow::{Context, Result, anyhow, ensure};
use clap::{Args, Subcommand};
use dirigent_rules::LineId;
use dirigent_web::Lang;

use super::database::Database;
use crate::{
    accounts::{Account, AccountChange, Doer, LineRight, LineRights, NewAccount, NotSaved, Role},
    http::Problem,
};

#[derive(Subcommand)]
pub enum UserCommand {
    /// Lists the accounts.
    List,
    /// Creates an account. The password is asked for, or read from standard input.
    Add {
        name: String,
        #[arg(long)]
        role: Role,
        #[command(flatten)]
        lines: Lines,
    },
    /// Changes an account's role, or replaces its list of lines.
    #[command(group = clap::ArgGroup::new("change").args(["role", "work", "watch", "all_lines"]).required(true).multiple(true))]
    Set {
        name: String,
        #[arg(long)]
        role: Option<Role>,
        #[command(flatten)]
        lines: Lines,
        /// Gives it every line again.
        #[arg(long, conflicts_with_all = ["work", "watch"])]
        all_lines: bool,
    },
    /// Sets a new password, which ends the account's sign-ins and tokens.
    Password { name: String },
    /// Ends an account's sign-ins, tokens and websockets, and keeps it out.
    Disable { name: String },
    /// Lets a disabled account sign in again.
    Enable { name: String },
}

#[derive(Args)]
pub struct Lines {
    /// A line that it may work. With this or --watch, it has no other lines.
    #[arg(long, value_name = "LINE", value_delimiter = ',')]
    work: Vec<LineId>,
    /// A line that it may only watch.
    #[arg(long, value_name = "LINE", value_delimiter = ',')]
    watch: Vec<LineId>,
}

impl Lines {
    fn rights(self) -> Option<LineRights> {
        let watched = self.watch.into_iter().map(|line| (line, LineRight::Watch));
        let rights: LineRights = watched.chain(self.work.into_iter().map(|line| (line, LineRight::Work))).collect();
        (!rights.is_empty()).then_some(rights)
    }
}

/// Never an argument, which other users of the machine could read.
fn read_password() -> Result<String> {
    if !stdin().is_terminal() {
        let line = stdin().lines().next().context("give the password on standard input")?;
        return line.context("cannot read the password");
    }
    let password = rpassword::prompt_password("New password: ")?;
    ensure!(password == rpassword::prompt_password("Again: ")?, "the two passwords differ");
    Ok(password)
}

fn print(account: &Account) {
    let lines = account.lines.as_ref().map_or("all lines".to_owned(), |rights| {
        rights.iter().map(|(line, right)| format!("{line}:{}", right.name())).collect::<Vec<_>>().join(" ")
    });
    let status = if account.disabled { "disabled" } else { "active" };
    say!("{:<20} {:<12} {status:<9} {lines}", account.name, account.role.name());
}

impl UserCommand {
    pub async fn run(self, database: &Database) -> Result<()> {
        let (opened, doer, unchanged) = (database.open().await?, Doer::default(), AccountChange::default());
        let store = &opened.store;
        store.require_current_schema().await?;
        let change = async |name: &str, change| store.change_account(name, change, None, &doer).await;
        let saved = match self {
            Self::List => {
                return store.accounts().await.map(|accounts| accounts.iter().for_each(print)).map_err(Into::into);
            }
            Self::Add { name, role, lines } => {
                store
                    .create_account(NewAccount { name, password: read_password()?, role, lines: lines.rights() }, &doer)
                    .await
            }
            Self::Set { name, role, lines, all_lines } => {
                let lines = if all_lines { Some(None) } else { lines.rights().map(Some) };
                change(&name, AccountChange { role, lines, ..unchanged }).await
            }
            Self::Password { name } => {
                change(&name, AccountChange { password: Some(read_password()?), ..unchanged }).await
            }
            Self::Disable { name } => change(&name, AccountChange { disabled: Some(true), ..unchanged }).await,
            Self::Enable { name } => change(&name, AccountChange { disabled: Some(false), ..unchanged }).await,
        };
        saved.map(|account| print(&account)).map_err(|error| match error {
            NotSaved::Failed(error) => error,
            refusal => anyhow!(Problem::from(refusal).detail(Lang::En)),
        })
    }
}
