//! The field while the database keeps a server waiting.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use nix::sys::signal::Signal;
use serde_json::json;
use tokio::time::sleep;

use super::{Equipment, alarms_raised, free_address, leads, serve_on, shows, template, write_site};
use crate::{
    database::Database,
    harness::{Client, LINE, Server, eventually, folder, instant},
};

const CROSSING: &str = "crossing.38520";
const GATEWAY: &str =
    r#"gateways = [{ account = "integration", line = "marianske-lazne", elements = ["crossing.38520"] }]"#;

async fn posts(gateway: &Client, position: &str) -> u16 {
    let reading = json!({ "element": CROSSING, "position": position, "health": "ok" });
    gateway.post(&format!("{LINE}/field"), json!({ "indications": [reading] })).await.status
}

#[tokio::test]
async fn a_command_whose_commit_was_held_up_is_not_sent_to_the_field_late() {
    let (database, folder) = (Database::start().await, folder());
    let site = write_site(folder.path(), &template("marianske-lazne", &free_address()));
    let _field = Equipment::simulated(&site);
    let server = serve_on(&database, &site);
    let desk = server.on_duty().await;
    shows(&desk, CROSSING, "health", "ok").await;
    let holder = database.hold("SELECT FROM heads FOR UPDATE").await;
    let held_up = desk.command(&format!("operate_crossing element={CROSSING} action=close")).await;
    assert_eq!(held_up.status, 503);
    drop(holder);
    eventually(async || desk.has_alarm("command_unconfirmed").await).await;
    assert_eq!(desk.state().await["elements"][CROSSING]["closed_by_hand"], false);
}

#[tokio::test]
async fn what_is_read_after_a_wait_is_recorded_at_the_time_of_reading() {
    let (database, folder) = (Database::start().await, folder());
    let site = write_site(folder.path(), &template("marianske-lazne", &free_address()));
    let mut field = Equipment::simulated(&site);
    let server = serve_on(&database, &site);
    let desk = server.on_duty().await;
    shows(&desk, CROSSING, "health", "ok").await;
    let holder = database.hold_readers(1).await;
    sleep(Duration::from_secs(1)).await;

    let failed_at = Timestamp::now();
    assert_eq!(field.ask(&json!({ "type": "set_fault", "element": CROSSING, "fault": "failed" }).to_string()), "ok");
    sleep(Duration::from_secs(1)).await;
    drop(holder);
    eventually(async || desk.has_alarm("crossing_failed").await).await;
    let alarm = desk.journal().await.into_iter().find(|entry| entry["type"] == "alarm_raised").unwrap();
    assert!(instant(&alarm["time"]) > failed_at - SignedDuration::from_millis(1), "{alarm} {failed_at}");
}

#[tokio::test]
async fn a_command_is_not_decided_long_after_it_was_given() {
    let database = Database::start().await;
    let server = Server::live_on(&database.url());
    let desk = server.on_duty().await;
    let holder = database.hold_readers(1).await;
    let release = async {
        sleep(Duration::from_secs(6)).await;
        drop(holder);
    };
    assert_eq!(tokio::join!(desk.command("add_note text=late"), release).0.status, 503);
    desk.does("add_note text=next").await;
    let journal = desk.journal().await;
    assert_eq!(journal.iter().filter_map(|entry| entry["text"].as_str()).collect::<Vec<_>>(), ["next"]);
}

#[tokio::test]
async fn a_post_that_was_held_up_does_not_replace_a_newer_one() {
    let (database, folder) = (Database::start().await, folder());
    let server = serve_on(&database, &write_site(folder.path(), GATEWAY));
    let (known, not_yet_known) = (server.user("integration").await, server.sign_in("integration").await);
    assert_eq!(posts(&known, "warning").await, 200);
    let holder = database.hold("LOCK TABLE sessions").await;
    let overtake = async {
        database.until_waiting(1).await;
        assert_eq!(posts(&known, "open").await, 200);
        drop(holder);
    };
    assert_eq!(tokio::join!(posts(&not_yet_known, "closed"), overtake).0, 200);
    assert_eq!(known.state().await["elements"][CROSSING]["position"], "open");
}

#[tokio::test]
async fn a_server_that_leads_again_gives_its_gateway_time_to_post() {
    let (database, folder) = (Database::start().await, folder());
    let server = serve_on(&database, &write_site(folder.path(), GATEWAY));
    let gateway = server.user("integration").await;
    assert_eq!(posts(&gateway, "open").await, 200);
    let before = alarms_raised(&gateway).await;
    server.signal(Signal::SIGSTOP);
    // Long enough for the lead and the readings to run out.
    sleep(Duration::from_millis(3500)).await;
    server.signal(Signal::SIGCONT);
    eventually(async || leads(&gateway).await).await;
    sleep(Duration::from_millis(200)).await;
    assert_eq!(posts(&gateway, "open").await, 200);
    assert_eq!(alarms_raised(&gateway).await, before);
}
