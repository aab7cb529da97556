//! Accounts and the audit. Admin only.

use axum::{
    Json,
    extract::{Path, State},
    http::StatusCode,
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{events::page_limit, tokens::SignIns};
use crate::{
    accounts::{Account, AccountChange, AuditEntry, NewAccount},
    http::{
        Problem, Shared,
        auth::Admin,
        extract::{Body, Query},
    },
};

#[derive(Serialize, ToSchema)]
pub struct Users {
    users: Vec<Account>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct AuditPage {
    /// Only entries with a lower `id`.
    before: Option<i64>,
    /// 1 to 1000, which is the default.
    limit: Option<u32>,
}

#[derive(Serialize, ToSchema)]
pub struct Audit {
    entries: Vec<AuditEntry>,
}

/// Creates an account. Admin only.
#[utoipa::path(post, path = "/users", tag = "accounts", request_body = NewAccount, responses((status = 201, body = Account, description = "The account.")))]
pub async fn create_user(
    State(app): State<Shared>,
    Admin(caller): Admin,
    Body(new): Body<NewAccount>,
) -> Result<(StatusCode, Json<Account>), Problem> {
    Ok((StatusCode::CREATED, Json(app.store.create_account(new, &caller.doer()).await?)))
}

/// Lists the accounts. Admin only.
#[utoipa::path(get, path = "/users", tag = "accounts", responses((status = 200, body = Users, description = "By name.")))]
pub async fn list_users(State(app): State<Shared>, _: Admin) -> Result<Json<Users>, Problem> {
    Ok(Json(Users { users: app.store.accounts().await? }))
}

/// Changes an account's role, lines or password, or disables it. Admin only.
///
/// A change that would leave no admin gets 409 `last_admin`.
#[utoipa::path(patch, path = "/users/{name}", tag = "accounts", params(("name" = String, Path)), request_body = AccountChange, responses((status = 200, body = Account, description = "The account.")))]
pub async fn change_user(
    State(app): State<Shared>,
    Admin(caller): Admin,
    Path(name): Path<String>,
    Body(change): Body<AccountChange>,
) -> Result<Json<Account>, Problem> {
    Ok(Json(app.store.change_account(&name, change, Some(caller.sign_in.id), &caller.doer()).await?))
}

/// Lists an account's tokens and browser sign-ins. Admin only.
#[utoipa::path(get, path = "/users/{name}/tokens", tag = "accounts", params(("name" = String, Path)), responses((status = 200, body = SignIns, description = "Those that have not expired.")))]
pub async fn list_user_tokens(
    State(app): State<Shared>,
    _: Admin,
    Path(name): Path<String>,
) -> Result<Json<SignIns>, Problem> {
    let account = app.store.account(&name).await?.ok_or_else(|| Problem::not_found(name))?;
    Ok(Json(SignIns { tokens: app.store.sign_ins_of(&account.name).await? }))
}

/// Sign-ins, failed ones too, and the acts of admins. Admin only.
#[utoipa::path(get, path = "/audit", tag = "accounts", params(AuditPage), responses((status = 200, body = Audit, description = "Newest first.")))]
pub async fn read_audit(
    State(app): State<Shared>,
    _: Admin,
    Query(page): Query<AuditPage>,
) -> Result<Json<Audit>, Problem> {
    Ok(Json(Audit { entries: app.store.audit(page.before, page_limit(page.limit)?).await? }))
}
