//! Signing in and out, the first account, and the language.

use axum::{
    extract::Path,
    http::{HeaderMap, StatusCode},
    response::{AppendHeaders, IntoResponse, Redirect, Response},
};
use dirigent_rules::{Command, Nothing};
use dirigent_web::{
    Lang,
    pages::{Mode, SetUpPage, SignInPage, SignOutPage},
};
use serde::Deserialize;

use super::{Page, Visit, accounts::mendable, html};
use crate::{
    accounts::{Doer, NewAccount, NewSignIn, Reach, Role},
    demo,
    desk::Submission,
    http::{
        Problem,
        auth::{Caller, FormCaller, SESSION_COOKIE},
        client::Client,
        extract::{Form, LANGUAGE_COOKIE, Query, cookie},
    },
    secret,
};

/// A twelve-hour shift, with room for a late relief.
const SIGN_IN_HOURS: i32 = 18;
const YEAR_HOURS: i32 = 365 * 24;

/// The fields of all the plain forms here.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Fields {
    name: String,
    password: String,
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

pub async fn sign_in(
    visit: Visit,
    client: Client,
    headers: HeaderMap,
    Form(fields): Form<Fields>,
) -> Result<Response, Problem> {
    let (app, name) = (&visit.app, fields.name.trim());
    // A browser that has signed in with this password carries proof of it, which other people's guessing cannot use up.
    let known_cookie = format!("dirigent_known_{}", &secret::sha256_hex(name)[..12]);
    let stored = app.store.password_hash(name).await?;
    let known = cookie(&headers, &known_cookie).filter(|value| {
        value.split_once('.').is_some_and(|(nonce, tag)| app.signer.verifies("known", &(name, nonce, &stored), tag))
    });
    let proof = match app.prove(&client, (name, &fields.password), known).await {
        Err(problem) if problem.status().is_client_error() => {
            let form = sign_in_form(&visit, &fields, Some(problem.detail(visit.lang)))?;
            return Ok((problem.status(), problem.retry_after(), form).into_response());
        }
        proof => proof?,
    };
    let new = NewSignIn { hours: SIGN_IN_HOURS, in_browser: true, label: None, reach: Reach::default() };
    let (token, nonce) =
        (app.store.sign_in(proof, new).await?.ok_or_else(Problem::wrong_password)?.token, secret::random_token()?);
    let known = format!("{nonce}.{}", app.signer.sign("known", &(name, &nonce, &stored)));
    let cookies = [
        client.cookie(SESSION_COOKIE, &token, "/", SIGN_IN_HOURS)?,
        client.cookie(&known_cookie, &known, "/login", YEAR_HOURS)?,
    ];
    Ok((AppendHeaders(cookies), Redirect::to(fields.next())).into_response())
}

pub async fn sign_out_page(visit: Visit, caller: Caller) -> Page {
    let duties = caller.duties(&visit.app).map(|desk| desk.scene().line.name.clone()).collect();
    html(&SignOutPage { frame: visit.frame(Some(&caller), None), duties })
}

pub async fn sign_out(visit: Visit, caller: FormCaller, Form(fields): Form<Fields>) -> Result<Response, Problem> {
    let caller = caller.with_token(&visit.app, fields.csrf.as_deref())?;
    let left: Vec<_> = caller.duties(&visit.app).filter(|_| fields.leave_duty).collect();
    for desk in left {
        let command = Command::LeaveDuty(Nothing {});
        desk.submit(Submission::new(caller.actor(), command)).await?;
    }
    caller.end_sign_in(&visit.app, caller.sign_in.id).await?;
    Ok(([caller.client.cookie(SESSION_COOKIE, "", "/", 0)?], Redirect::to("/login")).into_response())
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

pub async fn set_up(
    visit: Visit,
    client: Client,
    headers: HeaderMap,
    Form(fields): Form<Fields>,
) -> Result<Response, Problem> {
    require_set_up_link(&visit, &fields.token).await?;
    let (name, password) = (fields.name.trim().to_owned(), fields.password.clone());
    let doer = Doer { account: None, address: Some(client.address.to_string()) };
    match visit
        .app
        .store
        .create_first_account(NewAccount { name, password, role: Role::Admin, lines: None }, &doer)
        .await
    {
        Ok(_) => sign_in(visit, client, headers, Form(Fields { next: "/accounts".to_owned(), ..fields })).await,
        Err(error) => {
            let (status, error): (StatusCode, _) = mendable(error.into(), visit.lang)?;
            Ok((status, html(&SetUpPage { frame: visit.frame(None, None), token: &fields.token, error: Some(error) })?)
                .into_response())
        }
    }
}

pub async fn set_language(
    Path(tag): Path<String>,
    client: Client,
    Query(fields): Query<Fields>,
) -> Result<Response, Problem> {
    let lang = Lang::from_tag(&tag).ok_or_else(|| Problem::not_found(&tag))?;
    // A language in the address would overrule the one just chosen.
    let (path, query) = fields.next().split_once('?').unwrap_or((fields.next(), ""));
    let kept: Vec<_> = query.split('&').filter(|pair| !pair.is_empty() && !pair.starts_with("lang=")).collect();
    let next = if kept.is_empty() { path.to_owned() } else { format!("{path}?{}", kept.join("&")) };
    Ok(([client.cookie(LANGUAGE_COOKIE, lang.tag(), "/", YEAR_HOURS)?], Redirect::to(&next)).into_response())
}
