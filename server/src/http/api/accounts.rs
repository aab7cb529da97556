use axum::{Json, extract::State, http::StatusCode};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    accounts::{API_TOKEN_HOURS, Account, NewAccount},
    http::{
        Problem, Shared,
        auth::{Admin, Caller},
        extract::Body,
    },
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Credentials {
    name: String,
    password: String,
}

#[derive(Serialize, ToSchema)]
pub struct Token {
    /// Send it as `Authorization: Bearer`.
    token: String,
    expires_at: Timestamp,
}

#[derive(Serialize, ToSchema)]
pub struct Users {
    users: Vec<Account>,
}

/// Signs in for 30 days.
#[utoipa::path(post, path = "/tokens", tag = "accounts", security(()), request_body = Credentials, responses((status = 200, body = Token, description = "A new token.")))]
pub async fn create_token(State(app): State<Shared>, Body(given): Body<Credentials>) -> Result<Json<Token>, Problem> {
    let signed_in = app.store.sign_in(&given.name, given.password, API_TOKEN_HOURS).await?;
    signed_in.map(|(token, expires_at)| Json(Token { token, expires_at })).ok_or_else(Problem::wrong_password)
}

/// Ends the token that is sent with the request.
#[utoipa::path(delete, path = "/tokens", tag = "accounts", responses((status = 204, description = "The token no longer works.")))]
pub async fn revoke_token(State(app): State<Shared>, caller: Caller) -> Result<StatusCode, Problem> {
    app.store.sign_out(&caller.token).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Creates an account. Admin only.
#[utoipa::path(post, path = "/users", tag = "accounts", request_body = NewAccount, responses((status = 201, body = Account, description = "The account.")))]
pub async fn create_user(
    State(app): State<Shared>,
    _: Admin,
    Body(new): Body<NewAccount>,
) -> Result<(StatusCode, Json<Account>), Problem> {
    Ok((StatusCode::CREATED, Json(app.store.create_account(new).await?)))
}

/// Lists the accounts. Admin only.
#[utoipa::path(get, path = "/users", tag = "accounts", responses((status = 200, body = Users, description = "By name.")))]
pub async fn list_users(State(app): State<Shared>, _: Admin) -> Result<Json<Users>, Problem> {
    Ok(Json(Users { users: app.store.accounts().await? }))
}
