//! Signing in and out, the first account, more accounts, and the language.

use axum::{
    extract::Path,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Redirect, Response},
};
use dirigent_rules::{Command, Nothing};
use dirigent_web::{
    Lang, Seat,
    pages::{AccountsPage, Mode, SetUpPage, SignInPage, SignOutPage},
};
use serde::Deserialize;

use super::{Page, Visit, html};
use crate::{
    accounts::{CONSOLE_SIGN_IN_HOURS, NewAccount, Role},
    demo,
    desk::{Desk, Submission},
    http::{
        Problem,
        auth::{Admin, Caller, FormCaller, SESSION_COOKIE, set_cookie},
        extract::{Form, LANGUAGE_COOKIE, Query},
    },
    secret,
};

const LANGUAGE_KEPT_HOURS: i32 = 365 * 24;

/// The fields of all the plain forms here.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Fields {
    name: String,
    password: String,
    role: Option<Role>,
    next: String,
    token: String,
    csrf: Option<String>,
    leave_duty: bool,
}

impl Fields {
    /// Only an address of this site is followed.
    fn next(&self) -> &str {
        let is_local = self.next.starts_with('/')
            && !self.next.starts_with("//")
            && self.next.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
        if is_local { &self.next } else { "/" }
    }
}

/// What is wrong with a new account, or the problem itself if it is not the user's to mend.
fn mendable(problem: Problem, lang: Lang) -> Result<(StatusCode, Option<String>), Problem> {
    match problem.field() {
        Some(field) => {
            Ok((problem.status(), Some(format!("{}: {}", lang.t(&format!("account-{field}")), problem.cause(lang)))))
        }
        None => Err(problem),
    }
}

fn sign_in_form(visit: &Visit, fields: &Fields, error: Option<String>) -> Page {
    let ready = demo::ACCOUNTS.iter().filter(|_| visit.app.mode == Mode::Demo);
    let accounts: Vec<_> = ready.map(|(name, role)| (*name, demo::PASSWORD, role.name())).collect();
    html(&SignInPage {
        frame: visit.frame(None, None),
        name: &fields.name,
        next: fields.next(),
        error,
        accounts: &accounts,
    })
}

pub async fn sign_in_page(visit: Visit, Query(fields): Query<Fields>) -> Page {
    sign_in_form(&visit, &fields, None)
}

pub async fn sign_in(visit: Visit, headers: HeaderMap, Form(fields): Form<Fields>) -> Result<Response, Problem> {
    Ok(match visit.app.store.sign_in(fields.name.trim(), fields.password.clone(), CONSOLE_SIGN_IN_HOURS).await? {
        Some((token, _)) => {
            (set_cookie(&headers, SESSION_COOKIE, &token, CONSOLE_SIGN_IN_HOURS)?, Redirect::to(fields.next()))
                .into_response()
        }
        None => (
            StatusCode::UNAUTHORIZED,
            sign_in_form(&visit, &fields, Some(Problem::wrong_password().detail(visit.lang)))?,
        )
            .into_response(),
    })
}

fn duties<'a>(visit: &'a Visit, caller: &Caller) -> Vec<&'a Desk> {
    visit.app.desks.iter().filter(|desk| caller.seat(&desk.scene().state) == Seat::OnDuty).collect()
}

pub async fn sign_out_page(visit: Visit, caller: Caller) -> Page {
    let duties = duties(&visit, &caller).iter().map(|desk| desk.scene().line.name.clone()).collect();
    html(&SignOutPage { frame: visit.frame(Some(&caller), None), duties })
}

pub async fn sign_out(
    visit: Visit,
    caller: FormCaller,
    headers: HeaderMap,
    Form(fields): Form<Fields>,
) -> Result<Response, Problem> {
    let caller = caller.with_token(&visit.app, fields.csrf.as_deref())?;
    for desk in duties(&visit, &caller).into_iter().filter(|_| fields.leave_duty) {
        let command = Command::LeaveDuty(Nothing {});
        desk.submit(Submission { actor: caller.account.actor(), command, confirm: None, idempotency_key: None })
            .await?;
    }
    visit.app.store.sign_out(&caller.token).await?;
    Ok((set_cookie(&headers, SESSION_COOKIE, "", 0)?, Redirect::to("/login")).into_response())
}

async fn require_set_up_link(visit: &Visit, token: &str) -> Result<(), Problem> {
    // Hashes are compared, so the time taken says nothing of the token.
    let is_right =
        visit.app.set_up_token.as_deref().is_some_and(|printed| secret::sha256(printed) == secret::sha256(token));
    if is_right && visit.app.store.accounts().await?.is_empty() { Ok(()) } else { Err(Problem::not_found("/setup")) }
}

pub async fn set_up_page(visit: Visit, Query(fields): Query<Fields>) -> Page {
    require_set_up_link(&visit, &fields.token).await?;
    html(&SetUpPage { frame: visit.frame(None, None), token: &fields.token, error: None })
}

pub async fn set_up(visit: Visit, headers: HeaderMap, Form(fields): Form<Fields>) -> Result<Response, Problem> {
    require_set_up_link(&visit, &fields.token).await?;
    let new = NewAccount { name: fields.name.trim().to_owned(), password: fields.password.clone(), role: Role::Admin };
    match visit.app.store.create_first_account(new).await {
        Ok(_) => sign_in(visit, headers, Form(Fields { next: "/accounts".to_owned(), ..fields })).await,
        Err(error) => {
            let (status, error) = mendable(error.into(), visit.lang)?;
            Ok((status, html(&SetUpPage { frame: visit.frame(None, None), token: &fields.token, error })?)
                .into_response())
        }
    }
}

async fn accounts_page(visit: &Visit, Admin(caller): &Admin, error: Option<String>) -> Page {
    let accounts =
        visit.app.store.accounts().await?.into_iter().map(|account| (account.name, account.role.name())).collect();
    html(&AccountsPage {
        frame: visit.frame(Some(caller), None),
        accounts,
        roles: Role::ALL.map(Role::name).into(),
        error,
    })
}

pub async fn list(visit: Visit, admin: Admin) -> Page {
    accounts_page(&visit, &admin, None).await
}

pub async fn create(visit: Visit, caller: FormCaller, Form(fields): Form<Fields>) -> Result<Response, Problem> {
    let admin = caller.with_token(&visit.app, fields.csrf.as_deref())?.into_admin()?;
    let role = fields.role.ok_or_else(|| Problem::invalid_as("role", "flaw-required", ""))?;
    match visit
        .app
        .store
        .create_account(NewAccount { name: fields.name.trim().to_owned(), password: fields.password, role })
        .await
    {
        Ok(_) => Ok(Redirect::to("/accounts").into_response()),
        Err(error) => {
            let (status, error) = mendable(error.into(), visit.lang)?;
            Ok((status, accounts_page(&visit, &admin, error).await?).into_response())
        }
    }
}

pub async fn set_language(
    Path(tag): Path<String>,
    headers: HeaderMap,
    Query(fields): Query<Fields>,
) -> Result<Response, Problem> {
    let lang = Lang::from_tag(&tag).ok_or_else(|| Problem::not_found(&tag))?;
    Ok((set_cookie(&headers, LANGUAGE_COOKIE, lang.tag(), LANGUAGE_KEPT_HOURS)?, Redirect::to(fields.next()))
        .into_response())
}
