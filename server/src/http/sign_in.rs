//! What the console and the API share wherever a password is given or a sign-in is ended.

use dirigent_rules::Text;

use super::{
    App, Problem,
    auth::Caller,
    client::{Client, counted_as},
};
use crate::accounts::{AccountChange, Knock, NewSignIn, Proof, Reach, Role, Token};

pub const USUAL_TOKEN_DAYS: u16 = 30;
const MAX_TOKEN_DAYS: u16 = 366;

impl App {
    pub(super) async fn prove(
        &self,
        client: &Client,
        (name, password): (&str, &str),
        credential: Option<String>,
    ) -> Result<Proof, Problem> {
        let is_on_duty = self.desks.iter().any(|desk| desk.is_held_by(name));
        let knock = Knock { name, password, address: counted_as(client.address), credential, is_on_duty };
        Ok(self.door.check(&self.store, knock).await?)
    }

    pub(super) async fn create_token(
        &self,
        proof: Proof,
        label: Option<Text>,
        reach: Reach,
        valid_days: Option<u16>,
    ) -> Result<Token, Problem> {
        let days = valid_days.unwrap_or(USUAL_TOKEN_DAYS);
        if !(1..=MAX_TOKEN_DAYS).contains(&days) {
            return Err(Problem::invalid_as("valid_days", "flaw-out-of-range", format!("1–{MAX_TOKEN_DAYS}")));
        }
        self.store.require_lines(reach.lines.iter().flatten().collect::<Vec<_>>()).await?;
        let new = NewSignIn { hours: i32::from(days) * 24, in_browser: false, label, reach };
        self.store.sign_in(proof, new).await?.ok_or_else(Problem::wrong_password)
    }
}

impl Caller {
    /// Asked for again, so that an unattended browser cannot be turned into lasting access.
    pub(super) async fn prove(&self, app: &App, field: &str, password: &str) -> Result<Proof, Problem> {
        self.require_whole_reach()?;
        let proof = app.prove(&self.client, (self.name(), password), Some(self.sign_in.id.to_string())).await;
        // Not a 401, which would say that the sign-in itself has ended.
        proof.map_err(|problem| match problem.is_wrong_password() {
            true => Problem::invalid_as(field, "problem-not-the-password", ""),
            false => problem,
        })
    }

    pub(super) async fn change_password(&self, app: &App, current: &str, password: String) -> Result<(), Problem> {
        self.prove(app, "current", current).await?;
        let change = AccountChange { password: Some(password), ..AccountChange::default() };
        Ok(app.store.change_account(self.name(), change, Some(self.sign_in.id), &self.doer()).await.map(drop)?)
    }

    /// One of the caller's own or, for an admin, anybody's.
    pub(super) async fn end_sign_in(&self, app: &App, id: i64) -> Result<(), Problem> {
        if id != self.sign_in.id {
            self.require_whole_reach()?;
        }
        let owner = (self.role != Role::Admin).then(|| self.name());
        app.store.end_sign_in(id, owner, &self.doer()).await?.then_some(()).ok_or_else(|| Problem::not_found(id))
    }
}
