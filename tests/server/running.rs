//! What an operator sees of a running server, and how it stops.

use std::fs::{self, File};

use nix::sys::signal::Signal;
use serde_json::Value;

use crate::{
    database::{Database, execute, value},
    harness::{LINE, PASSWORD, Server, closing_code, eventually, folder, live, receive},
};

#[tokio::test]
async fn the_log_is_json_lines_without_secrets_and_the_metrics_count() {
    let (logs, mut command) = (folder(), live());
    let path = logs.path().join("log");
    command.args(["--log-format", "json"]).env("RUST_LOG", "dirigent=debug").stderr(File::create(&path).unwrap());
    let mut server = Server::start(command);
    let desk = server.on_duty().await;
    desk.does("add_train train=1 at=Tep").await;
    desk.command("add_train train=1 at=Tep").await;
    let metrics = desk.get("/metrics").await.text;
    for sample in [
        "dirigent_commands_total{outcome=\"taken\"} 2",
        "dirigent_commands_total{outcome=\"refused\"} 1",
        "dirigent_http_responses_total{status=\"409\"} 1",
        "dirigent_sign_ins_total{outcome=\"right\"} 2",
        "dirigent_line_trains{line=\"marianske-lazne\"} 1",
        "dirigent_line_on_duty{line=\"nejdek\"} 0",
        "dirigent_database_up 1",
        "# EOF",
    ] {
        assert!(metrics.lines().any(|line| line == sample), "{sample} in {metrics}");
    }
    server.stop(Signal::SIGTERM);
    let log = fs::read_to_string(path).unwrap();
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().any(|line| line["message"] == "request" && line["status"] == 409));
    assert!(lines.iter().any(|line| line["message"] == "audit" && line["subject"] == "dispatcher"));
    assert!(!log.contains(PASSWORD));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stopping_server_finishes_the_command_under_way_and_says_goodbye_to_viewers() {
    let database = Database::start().await;
    let mut server = Server::live_on(&database.url());
    let desk = server.on_duty().await;
    let mut stream = desk.socket(&format!("{LINE}/stream")).await.unwrap();
    let mut holder = database.connect().await;
    sqlx::raw_sql("BEGIN; SELECT FROM heads FOR UPDATE").execute(&mut holder).await.unwrap();
    let under_way = tokio::spawn(async move { desk.command("add_note text=last").await.status });
    eventually(async || value(&database.url(), "SELECT count(*) FROM pg_locks WHERE NOT granted").await == "1").await;

    server.signal(Signal::SIGTERM);
    assert_eq!(closing_code(&mut stream).await, 1001);
    assert!(tokio::net::TcpStream::connect(&server.address).await.is_err());
    drop(holder);
    assert_eq!(under_way.await.unwrap(), 200);
    assert!(server.stop(Signal::SIGTERM));
}

#[tokio::test]
async fn a_console_goes_stale_when_its_timers_cannot_be_recorded_though_the_database_answers() {
    let database = Database::start().await;
    let server = Server::live_on(&database.url());
    let desk = server.on_duty().await;
    desk.set_timer(3).await;
    execute(&database.url(), "ALTER TABLE journal ADD CONSTRAINT jammed CHECK (type <> 'alarm_raised')").await.unwrap();
    let mut console = desk.socket("/lines/marianske-lazne/live").await.unwrap();
    receive(&mut console, |update| update["ready"] == false).await;
    execute(&database.url(), "ALTER TABLE journal DROP CONSTRAINT jammed").await.unwrap();
    receive(&mut console, |update| update["ready"] == true).await;
    assert!(desk.has_alarm("overdue").await);
}
