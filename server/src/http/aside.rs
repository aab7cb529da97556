//! Pages and files that take a core for a while are made off the threads that serve commands.

use axum::{extract::Request, middleware::Next, response::Response};
use tokio::{runtime::Handle, sync::Semaphore};

use super::Problem;

/// Two, so that one can work while the other waits for the database.
static TURNS: Semaphore = Semaphore::const_new(2);

pub async fn run(request: Request, next: Next) -> Result<Response, Problem> {
    let turn = TURNS.acquire().await.map_err(Problem::internal)?;
    let work = move || (Handle::current().block_on(next.run(request)), turn).0;
    tokio::task::spawn_blocking(work).await.map_err(Problem::internal)
}
