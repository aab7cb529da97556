//! The floor: a bare axum handler that inserts one row and broadcasts 1 KB, and pgbench for the commit alone.

use std::{fs, process::Command};

use anyhow::{Context, Result};
use axum::{
    Router,
    extract::{
        State, WebSocketUpgrade,
        ws::{Message, Utf8Bytes},
    },
    response::Response,
    routing::{get, post},
    serve::ListenerExt,
};
use serde_json::json;
use sqlx::{PgPool, postgres::PgPoolOptions};
use tokio::sync::broadcast;

use crate::{
    client::{Answer, Client},
    product::{Bed, Process, execute},
};

const TABLE: &str = "CREATE TABLE bare (seq bigserial PRIMARY KEY, body text NOT NULL)";

type Shared = (PgPool, broadcast::Sender<Utf8Bytes>);

/// In a process of its own, as the product is.
#[tokio::main]
pub async fn serve(url: &str) -> Result<()> {
    let pool = PgPoolOptions::new().test_before_acquire(false).connect(url).await?;
    let router = Router::new().route("/", post(insert).get(async || "ok")).route("/live", get(watch));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}/", listener.local_addr()?);
    let listener = listener.tap_io(|stream| _ = stream.set_nodelay(true));
    Ok(axum::serve(listener, router.with_state((pool, broadcast::channel(16).0))).await?)
}

async fn insert(State((pool, viewers)): State<Shared>, body: String) -> String {
    let insert = sqlx::query_scalar("INSERT INTO bare (body) VALUES ($1) RETURNING seq").bind(body);
    let seq: i64 = insert.fetch_one(&pool).await.expect("the baseline's insert");
    _ = viewers.send(format!("{:<1023}}}", format!("{{\"seq\":{seq}")).into());
    format!("{{\"seq\":{seq}}}")
}

async fn watch(State((_, viewers)): State<Shared>, upgrade: WebSocketUpgrade) -> Response {
    let mut updates = viewers.subscribe();
    upgrade.read_buffer_size(4096).on_upgrade(async move |mut socket| {
        let mut update = Ok(Utf8Bytes::from("{\"seq\":0}"));
        while let Ok(text) = update
            && socket.send(Message::Text(text)).await.is_ok()
        {
            update = updates.recv().await;
        }
    })
}

/// The URL of a new database with the baseline's table.
pub async fn database(bed: &Bed) -> Result<String> {
    let url = bed.database().await?;
    execute(&url, TABLE).await.map(|()| url)
}

pub fn start(url: &str) -> Result<Process> {
    Process::start(Command::new(std::env::current_exe()?).args(["baseline", url]))
}

pub async fn command(client: &mut Client) -> Result<Answer> {
    client.post("/", &json!({ "type": "report_arrival", "train": "901", "at": "Klad" })).await
}

/// Single-row inserts a second.
pub fn pgbench(bed: &Bed, url: &str, clients: usize, seconds: u32) -> Result<f64> {
    let script = bed.path("insert.sql");
    fs::write(&script, format!("INSERT INTO bare (body) VALUES ('{}');\n", "x".repeat(60)))?;
    let mut pgbench = Command::new("pgbench");
    pgbench.args(["--no-vacuum", "--protocol=prepared", &format!("--client={clients}"), &format!("--time={seconds}")]);
    let run = pgbench.arg("--file").arg(script).arg(url).output().context("cannot run pgbench")?;
    let said = String::from_utf8([run.stdout, run.stderr].concat())?;
    let rate = said.split("tps = ").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok());
    rate.context(said)
}
