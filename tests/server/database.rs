//! A Postgres of a test's own, for servers to share and for the test to get at.

use std::{fs, path::Path, process::Command};

use dirigent::postgres::PrivateCluster;
use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use sqlx::{AssertSqlSafe, ConnectOptions, PgConnection};
use tempfile::TempDir;

use crate::harness::{dirigent, eventually, folder, run};

pub struct Database {
    pub cluster: PrivateCluster,
    pub folder: TempDir,
}

impl Database {
    pub async fn start() -> Self {
        Self::start_in(folder()).await
    }

    pub async fn start_in(folder: TempDir) -> Self {
        Self { cluster: PrivateCluster::start(folder.path()).await.unwrap(), folder }
    }

    pub fn url(&self) -> String {
        self.cluster.url()
    }

    /// The URL of a new database in the same cluster, empty or a copy.
    pub async fn another(&self, name: &str, template: &str) -> String {
        let mut connection = self.cluster.connect_options().database("template1").connect().await.unwrap();
        let create = format!("CREATE DATABASE {name} TEMPLATE {template}");
        sqlx::raw_sql(AssertSqlSafe(create)).execute(&mut connection).await.unwrap();
        self.url().replace("/postgres?", &format!("/{name}?"))
    }

    pub async fn connect(&self) -> PgConnection {
        connect(&self.url()).await
    }

    /// Keeps the statement's locks until the connection is dropped.
    pub async fn hold(&self, statement: &str) -> PgConnection {
        let mut holder = self.connect().await;
        sqlx::raw_sql(AssertSqlSafe(format!("BEGIN; {statement}"))).execute(&mut holder).await.unwrap();
        holder
    }

    /// Word of new entries sends the servers to read the journal, where a lock holds them.
    pub async fn hold_readers(&self, servers: usize) -> PgConnection {
        let holder = self.hold("LOCK TABLE journal").await;
        execute(&self.url(), "NOTIFY dirigent, 'line marianske-lazne'").await.unwrap();
        self.until_waiting(servers).await;
        holder
    }

    pub async fn until_waiting(&self, statements: usize) {
        let waiting = format!("SELECT count(DISTINCT pid) >= {statements} FROM pg_locks WHERE NOT granted");
        eventually(async || value(&self.url(), &waiting).await == "true").await;
    }
}

pub async fn connect(url: &str) -> PgConnection {
    <PgConnection as sqlx::Connection>::connect(url).await.unwrap()
}

pub async fn execute(url: &str, sql: &str) -> sqlx::Result<()> {
    sqlx::raw_sql(AssertSqlSafe(sql.to_owned())).execute(&mut connect(url).await).await.map(drop)
}

/// The one value that a query gives, as text.
pub async fn value(url: &str, query: &str) -> String {
    sqlx::query_scalar(AssertSqlSafe(format!("SELECT ({query})::text")))
        .fetch_one(&mut connect(url).await)
        .await
        .unwrap()
}

pub fn tool(url: &str, arguments: &[&str]) -> (bool, String) {
    run(dirigent(arguments).env("DATABASE_URL", url), "")
}

/// The postmaster in a data folder, and then its children.
pub fn processes(data_dir: &Path) -> Vec<Pid> {
    let status = fs::read_to_string(data_dir.join("postgres/postmaster.pid")).unwrap();
    let postmaster = status.lines().next().unwrap();
    let children = String::from_utf8(Command::new("pgrep").args(["-P", postmaster]).output().unwrap().stdout).unwrap();
    [postmaster].into_iter().chain(children.lines()).map(|pid| Pid::from_raw(pid.parse().unwrap())).collect()
}

pub fn signal_all(processes: &[Pid], signal: Signal) {
    processes.iter().for_each(|pid| _ = kill(*pid, signal));
}
