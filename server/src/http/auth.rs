//! Who is calling, and what they may do.

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, HeaderValue, header, request::Parts},
};
use cookie::{Cookie, SameSite, time::Duration};
use dirigent_rules::{Command, State};
use dirigent_web::Seat;

use super::{App, Problem, Shared, extract, guard};
use crate::accounts::{Account, Role};

pub const SESSION_COOKIE: &str = "dirigent_session";

/// A signed-in account. A change that comes with the cookie must also carry the page's CSRF token in a header.
pub struct Caller {
    pub account: Account,
    pub token: String,
}

/// A signed-in account whose plain HTML form carries the CSRF token as a field.
pub struct FormCaller(Caller);

pub struct Admin(pub Caller);

pub struct Integration(pub Caller);

async fn identify(headers: &HeaderMap, app: &App) -> Result<Caller, Problem> {
    let token = match guard::text(headers, header::AUTHORIZATION) {
        Some(value) => value
            .split_once(' ')
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
            .map(|(_, token)| token.trim().to_owned()),
        None => extract::cookie(headers, SESSION_COOKIE),
    };
    let token = token.ok_or_else(Problem::unauthorised)?;
    let account = app.store.signed_in(&token).await?.ok_or_else(Problem::unauthorised)?;
    Ok(Caller { account, token })
}

impl FromRequestParts<Shared> for Caller {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Problem> {
        let caller = identify(&parts.headers, app).await?;
        if parts.method.is_safe() || guard::text(&parts.headers, header::AUTHORIZATION).is_some() {
            return Ok(caller);
        }
        FormCaller(caller).with_token(app, guard::text(&parts.headers, "x-csrf-token"))
    }
}

impl FromRequestParts<Shared> for FormCaller {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Problem> {
        identify(&parts.headers, app).await.map(Self)
    }
}

impl FromRequestParts<Shared> for Admin {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Problem> {
        Caller::from_request_parts(parts, app).await?.into_admin()
    }
}

impl FromRequestParts<Shared> for Integration {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Problem> {
        let caller = Caller::from_request_parts(parts, app).await?;
        if caller.account.role == Role::Integration { Ok(Self(caller)) } else { Err(Problem::forbidden()) }
    }
}

impl FormCaller {
    pub fn with_token(self, app: &App, csrf_token: Option<&str>) -> Result<Caller, Problem> {
        let is_right = csrf_token.is_some_and(|given| app.signer.verifies("csrf", &self.0.token, given));
        if is_right { Ok(self.0) } else { Err(Problem::cross_site()) }
    }
}

impl Caller {
    pub fn csrf_token(&self, app: &App) -> String {
        app.signer.sign("csrf", &self.token)
    }

    pub fn into_admin(self) -> Result<Admin, Problem> {
        if self.account.role == Role::Admin { Ok(Admin(self)) } else { Err(Problem::forbidden()) }
    }

    pub fn require_dispatcher(&self) -> Result<(), Problem> {
        if self.account.role.may_dispatch() { Ok(()) } else { Err(Problem::forbidden()) }
    }

    /// The role's part; whether the account has the duty is for the rules.
    pub fn require_right_to(&self, command: &Command) -> Result<(), Problem> {
        match (self.account.role, command) {
            (Role::Integration, Command::ReportPosition(_)) => Ok(()),
            _ => self.require_dispatcher(),
        }
    }

    pub fn seat(&self, state: &State) -> Seat {
        match &state.duty {
            _ if !self.account.role.may_dispatch() => Seat::Observer,
            Some(duty) if duty.dispatcher == self.account.name => Seat::OnDuty,
            _ => Seat::OffDuty,
        }
    }
}

/// A `Set-Cookie` header. The cookie is `Secure` when a proxy says that the browser came by HTTPS.
pub fn set_cookie(
    request: &HeaderMap,
    name: &str,
    value: &str,
    hours: i32,
) -> Result<[(header::HeaderName, HeaderValue); 1], Problem> {
    let is_https = guard::text(request, "x-forwarded-proto") == Some("https")
        || guard::text(request, header::ORIGIN).is_some_and(|origin| origin.starts_with("https://"));
    let cookie = Cookie::build((name, value)).path("/").http_only(true).same_site(SameSite::Lax).secure(is_https);
    let value = cookie.max_age(Duration::hours(hours.into())).to_string().try_into().map_err(Problem::internal)?;
    Ok([(header::SET_COOKIE, value)])
}
