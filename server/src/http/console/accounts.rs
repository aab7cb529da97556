//! The admin's pages of accounts and the audit, and everybody's page of their own account.

use std::collections::{BTreeMap, BTreeSet};

use axum::{
    extract::Path,
    http::StatusCode,
    response::{IntoResponse, Redirect, Response},
};
use dirigent_rules::Text;
use dirigent_web::{
    Lang,
    pages::accounts::{AccountPage, AccountRow, AccountsPage, AuditPage, AuditRow, Notice, OwnAccountPage, SignInRow},
};
use serde::Deserialize;

use super::{Page, Visit, html};
use crate::{
    accounts::{Account, AccountChange, LineRight, NewAccount, Reach, Role, Scope},
    http::{
        Problem,
        auth::{Admin, Caller, FormCaller},
        extract::{Form, Query},
        sign_in::USUAL_TOKEN_DAYS,
    },
};

const AUDIT_ROWS: u32 = 200;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Button {
    Rights,
    Password,
    Disable,
    Enable,
    Token,
}

/// The fields of all the forms here.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Fields {
    csrf: Option<String>,
    button: Option<Button>,
    /// A sign-in to end.
    end: Option<i64>,
    name: String,
    current: String,
    password: String,
    role: Option<Role>,
    only_listed_lines: bool,
    label: Option<Text>,
    scope: Scope,
    valid_days: Option<u16>,
    before: Option<i64>,
}

/// `line.ID` for each line that is chosen.
type LineFields = BTreeMap<String, String>;

fn chosen_lines<'a>(
    visit: &'a Visit,
    fields: &'a LineFields,
) -> impl Iterator<Item = (dirigent_rules::LineId, LineRight)> {
    visit.app.desks.iter().filter_map(|desk| {
        let is_work = fields.get(&format!("line.{}", desk.id))? == LineRight::Work.name();
        Some((desk.id.clone(), if is_work { LineRight::Work } else { LineRight::Watch }))
    })
}

/// What is wrong with a form, or the problem itself if it is not the user's to mend.
pub fn mendable(problem: Problem, lang: Lang) -> Result<(StatusCode, String), Problem> {
    let cause = match problem.field() {
        Some(field) => format!("{}: {}", lang.t(&format!("account-{}", field.replace('_', "-"))), problem.cause(lang)),
        None if [StatusCode::CONFLICT, StatusCode::TOO_MANY_REQUESTS].contains(&problem.status()) => {
            problem.cause(lang)
        }
        None => return Err(problem),
    };
    Ok((problem.status(), cause))
}

fn noticed(outcome: Result<Notice, Problem>, lang: Lang) -> Result<(StatusCode, Option<Notice>), Problem> {
    match outcome {
        Ok(notice) => Ok((StatusCode::OK, Some(notice))),
        Err(problem) => mendable(problem, lang).map(|(status, cause)| (status, Some(Notice::Error(cause)))),
    }
}

fn row(Account { name, role, disabled, lines }: Account) -> AccountRow {
    let lines = lines.map(|rights| rights.into_iter().map(|(line, right)| (line, right.name())).collect());
    AccountRow { name, role: role.name(), is_disabled: disabled, lines }
}

async fn sign_ins(visit: &Visit, caller: &Caller, account: &str) -> Result<Vec<SignInRow>, Problem> {
    let rows = visit.app.store.sign_ins_of(account).await?.into_iter().map(|listed| SignInRow {
        id: listed.id,
        is_this_one: listed.id == caller.sign_in.id,
        in_browser: listed.in_browser,
        label: listed.label,
        scope: listed.reach.scope.name(),
        lines: listed.reach.lines,
        address: listed.address,
        created_at: listed.created_at,
        expires_at: listed.expires_at,
    });
    Ok(rows.collect())
}

fn roles() -> Vec<&'static str> {
    Role::ALL.map(Role::name).into()
}

async fn accounts_page(visit: &Visit, caller: &Caller, notice: Option<Notice>) -> Page {
    let accounts = visit.app.store.accounts().await?.into_iter().map(row).collect();
    html(&AccountsPage { frame: visit.frame(Some(caller), None), accounts, roles: roles(), notice })
}

pub async fn list(visit: Visit, Admin(caller): Admin) -> Page {
    accounts_page(&visit, &caller, None).await
}

pub async fn create(visit: Visit, caller: FormCaller, Form(fields): Form<Fields>) -> Result<Response, Problem> {
    let Admin(caller) = caller.with_token(&visit.app, fields.csrf.as_deref())?.into_admin()?;
    let role = fields.role.ok_or_else(|| Problem::required("role"))?;
    let new = NewAccount { name: fields.name.trim().to_owned(), password: fields.password, role, lines: None };
    match visit.app.store.create_account(new, &caller.doer()).await {
        Ok(_) => Ok(Redirect::to("/accounts").into_response()),
        Err(error) => {
            let (status, notice) = noticed(Err(error.into()), visit.lang)?;
            Ok((status, accounts_page(&visit, &caller, notice).await?).into_response())
        }
    }
}

async fn account_page(visit: &Visit, caller: &Caller, name: &str, notice: Option<Notice>) -> Page {
    let account = row(visit.app.store.account(name).await?.ok_or_else(|| Problem::not_found(name))?);
    let held = visit.app.desks.iter().filter(|desk| desk.is_held_by(name));
    let duties = held.map(|desk| desk.scene().line.name.clone()).collect();
    let sign_ins = sign_ins(visit, caller, name).await?;
    html(&AccountPage { frame: visit.frame(Some(caller), None), account, roles: roles(), duties, sign_ins, notice })
}

pub async fn show(visit: Visit, Admin(caller): Admin, Path(name): Path<String>) -> Page {
    account_page(&visit, &caller, &name, None).await
}

pub async fn change(
    visit: Visit,
    caller: FormCaller,
    Path(name): Path<String>,
    form: Form<LineFields>,
) -> Result<Response, Problem> {
    let (fields, app): (Fields, _) = (form.as_typed()?, &visit.app);
    let Admin(caller) = caller.with_token(app, fields.csrf.as_deref())?.into_admin()?;
    let outcome = async {
        let mut change = AccountChange::default();
        match (fields.end, fields.button) {
            (Some(id), _) => return caller.end_sign_in(app, id).await.map(|()| Notice::Done("sign-in-ended")),
            (_, Some(Button::Rights)) => {
                change.role = fields.role;
                change.lines = Some(fields.only_listed_lines.then(|| chosen_lines(&visit, &form.0).collect()));
            }
            (_, Some(Button::Password)) => change.password = Some(fields.password),
            (_, Some(Button::Disable)) => change.disabled = Some(true),
            (_, Some(Button::Enable)) => change.disabled = Some(false),
            _ => return Err(Problem::malformed("no button")),
        }
        app.store.change_account(&name, change, Some(caller.sign_in.id), &caller.doer()).await?;
        Ok(Notice::Done("account-saved"))
    };
    let (status, notice) = noticed(outcome.await, visit.lang)?;
    Ok((status, account_page(&visit, &caller, &name, notice).await?).into_response())
}

async fn own_page(visit: &Visit, caller: &Caller, notice: Option<Notice>) -> Page {
    caller.require_whole_reach()?;
    html(&OwnAccountPage {
        frame: visit.frame(Some(caller), None),
        account: row(caller.sign_in.account.clone()),
        sign_ins: sign_ins(visit, caller, caller.name()).await?,
        usual_days: USUAL_TOKEN_DAYS,
        notice,
    })
}

pub async fn show_own(visit: Visit, caller: Caller) -> Page {
    own_page(&visit, &caller, None).await
}

pub async fn change_own(visit: Visit, caller: FormCaller, form: Form<LineFields>) -> Result<Response, Problem> {
    let (fields, app): (Fields, _) = (form.as_typed()?, &visit.app);
    let caller = caller.with_token(app, fields.csrf.as_deref())?;
    let outcome = async {
        match (fields.end, fields.button) {
            (Some(id), _) => caller.end_sign_in(app, id).await.map(|()| Notice::Done("sign-in-ended")),
            (_, Some(Button::Password)) => caller
                .change_password(app, &fields.current, fields.password)
                .await
                .map(|()| Notice::Done("password-changed")),
            (_, Some(Button::Token)) => {
                let proof = caller.prove(app, "current", &fields.current).await?;
                let lines: BTreeSet<_> = chosen_lines(&visit, &form.0).map(|(line, _)| line).collect();
                let reach = Reach { scope: fields.scope, lines: Some(lines).filter(|lines| !lines.is_empty()) };
                Ok(Notice::Token(app.create_token(proof, fields.label, reach, fields.valid_days).await?.token))
            }
            _ => Err(Problem::malformed("no button")),
        }
    };
    let (status, notice) = noticed(outcome.await, visit.lang)?;
    Ok((status, own_page(&visit, &caller, notice).await?).into_response())
}

pub async fn audit(visit: Visit, Admin(caller): Admin, Query(fields): Query<Fields>) -> Page {
    let entries = visit.app.store.audit(fields.before, AUDIT_ROWS).await?;
    let older = entries.get(AUDIT_ROWS as usize - 1).map(|last| last.id);
    let rows = entries.into_iter().map(|entry| AuditRow {
        time: entry.time,
        account: entry.account,
        address: entry.address,
        act: visit.lang.named("audit", entry.act),
        subject: entry.subject,
        detail: entry.detail,
    });
    html(&AuditPage { frame: visit.frame(Some(&caller), None), rows: rows.collect(), older })
}
