//! Signing in, and managing one's own sign-ins.

use std::collections::BTreeSet;

use axum::{
    Json,
    extract::{Path, State},
    http::StatusCode,
};
use dirigent_rules::{LineId, Text};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    accounts::{ListedSignIn, Reach, Scope, Token},
    http::{Problem, Shared, auth::Caller, client::Client, extract::Body},
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Credentials {
    name: String,
    password: String,
    /// What the token is for, as the list of sign-ins shows it.
    label: Option<Text>,
    /// By default `full`.
    scope: Option<Scope>,
    /// The only lines that it may be used on; by default all of the account's.
    lines: Option<BTreeSet<LineId>>,
    /// 1 to 366; by default 30.
    valid_days: Option<u16>,
}

#[derive(Serialize, ToSchema)]
pub struct SignIns {
    /// The last 200, newest first.
    pub tokens: Vec<ListedSignIn>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewPassword {
    current: String,
    /// 8 to 200 characters.
    password: String,
}

/// Signs in.
///
/// After repeated failures the answer is 429, with `Retry-After`.
#[utoipa::path(post, path = "/tokens", tag = "accounts", security(()), request_body = Credentials, responses((status = 200, body = Token, description = "A new token.")))]
pub async fn create_token(
    State(app): State<Shared>,
    client: Client,
    Body(given): Body<Credentials>,
) -> Result<Json<Token>, Problem> {
    let proof = app.prove(&client, (&given.name, &given.password), None).await?;
    let reach = Reach { scope: given.scope.unwrap_or_default(), lines: given.lines };
    Ok(Json(app.create_token(proof, given.label, reach, given.valid_days).await?))
}

/// Lists the caller's tokens and browser sign-ins.
#[utoipa::path(get, path = "/tokens", tag = "accounts", responses((status = 200, body = SignIns, description = "Those that have not expired.")))]
pub async fn list_tokens(State(app): State<Shared>, caller: Caller) -> Result<Json<SignIns>, Problem> {
    caller.require_whole_reach()?;
    Ok(Json(SignIns { tokens: app.store.sign_ins_of(caller.name()).await? }))
}

/// Ends the token that is sent with the request.
#[utoipa::path(delete, path = "/tokens", tag = "accounts", responses((status = 204, description = "The token no longer works.")))]
pub async fn revoke_token(State(app): State<Shared>, caller: Caller) -> Result<StatusCode, Problem> {
    caller.end_sign_in(&app, caller.sign_in.id).await.map(|()| StatusCode::NO_CONTENT)
}

/// Ends one of the caller's tokens or sign-ins; for an admin, anybody's.
#[utoipa::path(delete, path = "/tokens/{id}", tag = "accounts", params(("id" = i64, Path)), responses((status = 204, description = "It no longer works, and its websockets close.")))]
pub async fn revoke_token_by_id(
    State(app): State<Shared>,
    caller: Caller,
    Path(id): Path<i64>,
) -> Result<StatusCode, Problem> {
    caller.end_sign_in(&app, id).await.map(|()| StatusCode::NO_CONTENT)
}

/// Changes the caller's password, which ends the account's other sign-ins and tokens.
#[utoipa::path(post, path = "/password", tag = "accounts", request_body = NewPassword, responses((status = 204, description = "Changed.")))]
pub async fn change_password(
    State(app): State<Shared>,
    caller: Caller,
    Body(new): Body<NewPassword>,
) -> Result<StatusCode, Problem> {
    caller.change_password(&app, &new.current, new.password).await.map(|()| StatusCode::NO_CONTENT)
}
