use std::sync::{Arc, Mutex};

use dirigent::postgres::PrivateCluster;
use nix::sys::signal::Signal;
use reqwest::Method;
use serde_json::json;
use sqlx::ConnectOptions;

use crate::harness::{Client, LINE, START, Server, dirigent, eventually, folder, receive};

fn training_on(cluster: &PrivateCluster) -> Server {
    let mut command = dirigent(&["serve", "--training", "--clock", START]);
    command.env("DATABASE_URL", cluster.url());
    Server::start(command)
}

#[tokio::test(flavor = "multi_thread")]
async fn every_acknowledged_command_is_there_once_after_kill_9() {
    let mut server = Server::training();
    let desk = server.on_duty().await;
    let acknowledged = Arc::new(Mutex::new(Vec::new()));
    for round in 1..=3 {
        let writers = (0..4).map(|writer| {
            let (desk, acknowledged) = (desk.at(&server), acknowledged.clone());
            tokio::spawn(async move {
                for note in 0..10_000 {
                    let text = format!("{round}-{writer}-{note}");
                    let request = desk
                        .request(Method::POST, &format!("{LINE}/commands"))
                        .json(&json!({ "type": "add_note", "text": text }));
                    match Client::try_send(request).await {
                        Ok(answer) if answer.status == 200 => acknowledged.lock().unwrap().push(text),
                        _ => return,
                    }
                }
            })
        });
        let writers: Vec<_> = writers.collect();
        eventually(async || acknowledged.lock().unwrap().len() >= round * 100).await;
        server.restart(Signal::SIGKILL);
        futures_util::future::join_all(writers).await;
    }
    let journal = desk.at(&server).journal().await;
    assert!(journal.iter().zip(1..).all(|(entry, seq)| entry["seq"] == seq));
    for text in acknowledged.lock().unwrap().iter() {
        assert_eq!(journal.iter().filter(|entry| entry["text"] == *text).count(), 1, "{text}");
    }
}

#[tokio::test]
async fn the_state_the_duty_the_clock_the_keys_and_the_timers_outlive_a_restart() {
    let mut server = Server::training();
    let (desk, admin) = (server.on_duty().await, server.sign_in("admin").await);
    admin.advance(3600).await;
    admin.instructs("set_fault element=crossing.27692 fault=failed").await;
    desk.does("add_train train=1 at=Tep; grant_shunting train=1 until=2026-03-02T08:20:00Z; operate_crossing element=crossing.38520 action=close").await;
    let keyed = desk.with("idempotency-key", "k");
    let (first, before) = (keyed.command("add_note text=x").await, desk.state().await);

    server.restart(Signal::SIGKILL);
    assert_eq!(keyed.at(&server).command("add_note text=x").await.text, first.text);
    assert_eq!(desk.at(&server).state().await, before);
    admin.at(&server).advance(1200).await;
    assert!(desk.at(&server).get(&format!("{LINE}/alarms")).await.codes("alarms").contains(&"overdue"));
}

#[tokio::test]
async fn a_snapshot_gives_the_same_state_as_the_journal_and_a_spoilt_one_is_passed_over() {
    let data = folder();
    let cluster = PrivateCluster::start(data.path()).await.unwrap();
    let mut server = training_on(&cluster);
    let admin = server.sign_in("admin").await;
    admin.instructs("start_traffic automatic_dispatcher=true").await;
    admin.advance(7 * 3600).await;
    admin.instructs("stop_traffic").await;
    admin.advance(600).await;
    admin.does("take_duty").await;
    let before = admin.state().await;
    let mut database = cluster.connect_options().connect().await.unwrap();
    for change in [
        "UPDATE snapshots SET format = format",
        "UPDATE snapshots SET state = '{\"seq\": \"?\"}'",
        "DELETE FROM snapshots",
    ] {
        assert_eq!(sqlx::query(change).execute(&mut database).await.unwrap().rows_affected(), 1);
        server.restart(Signal::SIGTERM);
        assert_eq!(admin.at(&server).state().await, before, "{change}");
    }
    for forbidden in ["UPDATE journal SET type = 'x'", "DELETE FROM journal", "TRUNCATE journal"] {
        assert!(sqlx::query(forbidden).execute(&mut database).await.unwrap_err().to_string().contains("append-only"));
    }
    let hash: String = sqlx::query_scalar("SELECT password_hash FROM accounts").fetch_one(&mut database).await.unwrap();
    assert!(hash.starts_with("$argon2id$"));
}

#[tokio::test]
async fn with_the_database_down_commands_get_503_and_viewers_are_told() {
    let data = folder();
    let cluster = PrivateCluster::start(data.path()).await.unwrap();
    let server = training_on(&cluster);
    let desk = server.on_duty().await;
    let mut console = desk.socket("/lines/marianske-lazne/live").await.unwrap();

    drop(cluster);
    let refused = desk.command("add_train train=1 at=Tep").await;
    assert_eq!((refused.status, refused.header("content-type")), (503, "application/problem+json"));
    assert_eq!([desk.get("/readyz").await.status, desk.get("/healthz").await.status], [503, 200]);
    receive(&mut console, |update| update["ready"] == false).await;

    let _cluster = PrivateCluster::start(data.path()).await.unwrap();
    receive(&mut console, |update| update["ready"] == true).await;
    assert_eq!(desk.state().await["trains"], json!([]));
    desk.does("add_train train=1 at=Tep").await;
}

#[tokio::test]
async fn a_second_server_on_the_same_database_cannot_give_a_section_twice() {
    let data = folder();
    let cluster = PrivateCluster::start(data.path()).await.unwrap();
    let first = training_on(&cluster);
    let desk = first.on_duty().await;
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Tep").await;
    let second = training_on(&cluster);
    desk.does("grant_consent train=1 to=Tep").await;
    assert_eq!(
        desk.at(&second).confirmed("grant_consent train=2 to=Klad").await.codes("obstacles"),
        ["section_occupied"]
    );
}
