//! Who is calling, and what they may do.

use std::{sync::Arc, time::Instant};

use axum::{
    extract::FromRequestParts,
    http::{header, request::Parts},
};
use dirigent_rules::{Actor, Command, State};
use dirigent_web::Seat;

use super::{App, Problem, Shared, client::Client, extract, guard};
use crate::{
    accounts::{Account, Doer, Role, SignIn},
    desk::Desk,
};

pub const SESSION_COOKIE: &str = "dirigent_session";

/// A signed-in account that may see the `{line}` in the path, if there is one.
/// A change that comes with the cookie must also carry the page's CSRF token in a header.
pub struct Caller {
    /// On that line, and within the token's scope.
    pub role: Role,
    pub sign_in: Arc<SignIn>,
    pub token: String,
    pub client: Client,
}

/// A caller whose plain HTML form carries the CSRF token as a field.
pub struct FormCaller(Caller);

/// For the few pages that matter most while the database is down: a caller who was signed in when it last answered.
pub struct LastKnown(pub Caller);

pub struct Admin(pub Caller);

pub struct Integration(pub Caller);

fn token_of(parts: &Parts) -> Result<String, Problem> {
    let token = match guard::text(&parts.headers, header::AUTHORIZATION) {
        Some(value) => value
            .split_once(' ')
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
            .map(|(_, token)| token.trim().to_owned()),
        None => extract::cookie(&parts.headers, SESSION_COOKIE),
    };
    token.ok_or_else(Problem::unauthorised)
}

/// Of all dispatchers a copy is open to its trainee alone, whatever lines their accounts have.
fn role_at(SignIn { reach, account, .. }: &SignIn, desk: &Desk) -> Option<Role> {
    match desk.copy().filter(|_| account.role == Role::Dispatcher) {
        Some(copy) if copy.trainee == account.name => {
            reach.role(&Account { lines: None, ..account.clone() }, Some(desk.id.as_str()))
        }
        Some(_) => None,
        None => reach.role(account, Some(desk.id.as_str())),
    }
}

async fn admit(parts: &mut Parts, app: &Shared, token: String, sign_in: Arc<SignIn>) -> Result<Caller, Problem> {
    if let Some(pace) = &app.pace {
        pace.take(sign_in.id, Instant::now()).map_err(Problem::too_fast)?;
    }
    let line = extract::line_in_path(parts).await?;
    let role = match line.as_deref().and_then(|id| app.desks.get_copy(id)) {
        Some(desk) => role_at(&sign_in, &desk),
        None => sign_in.reach.role(&sign_in.account, line.as_deref()),
    };
    let role = role.ok_or_else(Problem::forbidden)?;
    let client = Client::from_request_parts(parts, app).await?;
    client.slot.iter().for_each(|slot| slot.note_sign_in());
    Ok(Caller { role, sign_in, token, client })
}

async fn identify(parts: &mut Parts, app: &Shared) -> Result<Caller, Problem> {
    let token = token_of(parts)?;
    let sign_in = app.store.signed_in(&token).await?.ok_or_else(Problem::unauthorised)?;
    admit(parts, app, token, sign_in).await
}

impl FromRequestParts<Shared> for Caller {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Problem> {
        let caller = identify(parts, app).await?;
        if parts.method.is_safe() || guard::text(&parts.headers, header::AUTHORIZATION).is_some() {
            return Ok(caller);
        }
        FormCaller(caller).with_token(app, guard::text(&parts.headers, "x-csrf-token"))
    }
}

impl FromRequestParts<Shared> for FormCaller {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Problem> {
        identify(parts, app).await.map(Self)
    }
}

impl FromRequestParts<Shared> for LastKnown {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Problem> {
        let token = token_of(parts)?;
        match app.store.sign_ins.last_known(&token).filter(|_| !app.store.is_up()) {
            Some(sign_in) => admit(parts, app, token, sign_in).await.map(Self),
            None => Caller::from_request_parts(parts, app).await.map(Self),
        }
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
        if caller.role == Role::Integration { Ok(Self(caller)) } else { Err(Problem::forbidden()) }
    }
}

impl FormCaller {
    pub fn with_token(self, app: &App, csrf_token: Option<&str>) -> Result<Caller, Problem> {
        let is_right = csrf_token.is_some_and(|given| app.signer.verifies("csrf", &self.0.token, given));
        if is_right { Ok(self.0) } else { Err(Problem::cross_site()) }
    }
}

impl Caller {
    pub fn name(&self) -> &str {
        &self.sign_in.account.name
    }

    pub fn actor(&self) -> Actor {
        self.sign_in.account.actor()
    }

    pub fn doer(&self) -> Doer {
        Doer { account: Some(self.name().to_owned()), address: Some(self.client.address.to_string()) }
    }

    pub fn csrf_token(&self, app: &App) -> String {
        app.signer.sign("csrf", &self.token)
    }

    pub fn role_at(&self, desk: &Desk) -> Option<Role> {
        role_at(&self.sign_in, desk)
    }

    /// Those that are open to the caller.
    pub fn desks(&self, app: &App) -> impl Iterator<Item = Desk> {
        app.desks.iter().filter(|desk| self.role_at(desk).is_some())
    }

    /// Those whose duty the caller has and may use.
    pub fn duties(&self, app: &App) -> impl Iterator<Item = Desk> {
        app.desks
            .iter()
            .filter(|desk| self.role_at(desk).is_some_and(Role::may_dispatch) && desk.is_held_by(self.name()))
    }

    pub fn into_admin(self) -> Result<Admin, Problem> {
        if self.role == Role::Admin { Ok(Admin(self)) } else { Err(Problem::forbidden()) }
    }

    pub fn require_dispatcher(&self) -> Result<(), Problem> {
        if self.role.may_dispatch() { Ok(()) } else { Err(Problem::forbidden()) }
    }

    /// A narrowed token must not see or end its account's other sign-ins.
    pub fn require_whole_reach(&self) -> Result<(), Problem> {
        if self.sign_in.reach.is_whole() { Ok(()) } else { Err(Problem::forbidden()) }
    }

    /// The role's part; whether the account has the duty is for the rules.
    pub fn require_right_to(&self, command: &Command) -> Result<(), Problem> {
        match (self.role, command) {
            (Role::Integration, Command::ReportPosition(_)) => Ok(()),
            _ => self.require_dispatcher(),
        }
    }

    pub fn seat(&self, state: &State) -> Seat {
        match &state.duty {
            _ if !self.role.may_dispatch() => Seat::Observer,
            Some(duty) if duty.dispatcher == self.name() => Seat::OnDuty,
            _ => Seat::OffDuty,
        }
    }
}
