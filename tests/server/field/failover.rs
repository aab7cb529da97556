use std::time::{Duration, Instant};

use nix::sys::signal::Signal;
use serde_json::json;

use super::{Equipment, alarms_raised, free_address, leads, serve_on, shows, template, write_site};
use crate::{
    database::Database,
    harness::{Client, LINE, eventually, folder},
};

const CROSSING: &str = "crossing.38520";

async fn works_the_crossing(desk: &Client, action: &str) {
    desk.does(&format!("operate_crossing element={CROSSING} action={action}")).await;
    shows(desk, CROSSING, "closed_by_hand", action == "close").await;
}

/// Prints how long each takeover took, from the signal until an indication that changed after it is shown.
#[tokio::test]
async fn the_timers_and_the_field_link_move_to_the_survivor() {
    let (database, folder) = (Database::start().await, folder());
    let site = write_site(folder.path(), &template("marianske-lazne", &free_address()));
    let mut field = Equipment::simulated(&site);
    let start = || serve_on(&database, &site);
    let mut leader = start();
    let on_duty = leader.on_duty().await;
    for (signal, fault, health) in [
        (Signal::SIGKILL, "emergency", "emergency"),
        (Signal::SIGSTOP, "none", "ok"),
        (Signal::SIGTERM, "failed", "failed"),
    ] {
        let survivor = start();
        let desk = on_duty.at(&survivor);
        assert_eq!([leads(&on_duty.at(&leader)).await, leads(&desk).await], [true, false]);
        shows(&desk, CROSSING, "health", "ok").await;
        works_the_crossing(&desk, "close").await;
        desk.set_timer(2).await;

        let signalled_at = Instant::now();
        leader.signal(signal);
        assert_eq!(
            field.ask(&json!({ "type": "set_fault", "element": "crossing.41350", "fault": fault }).to_string()),
            "ok"
        );
        eventually(async || leads(&desk).await).await;
        shows(&desk, "crossing.41350", "health", health).await;
        eprintln!("{signal}: {:.2?}", signalled_at.elapsed());
        eventually(async || desk.has_alarm("overdue").await).await;

        // A frozen leader that wakes must find that it leads no more.
        if signal == Signal::SIGSTOP {
            leader.signal(Signal::SIGCONT);
            let woken = on_duty.at(&leader);
            eventually(async || woken.get("/readyz").await.status == 200).await;
            assert!(!leads(&woken).await);
        }
        works_the_crossing(&desk, "cancel_close").await;
        desk.does("end_shunting train=99; end_train train=99").await;
        for alarm in desk.state().await["alarms"].as_array().unwrap().iter().filter(|alarm| alarm["code"] == "overdue")
        {
            desk.does(&format!("acknowledge_alarm alarm={}", alarm["alarm"])).await;
        }
        leader = survivor;
    }
    let raised = alarms_raised(&on_duty.at(&leader)).await;
    assert_eq!(raised.iter().filter(|code| *code == "overdue").count(), 3);
    assert!(!raised.iter().any(|code| code == "link_down" || code == "command_unconfirmed"), "{raised:?}");
}

#[tokio::test]
async fn a_leader_that_wakes_in_the_midst_of_its_work_does_not_record_its_stale_readings() {
    let (database, folder) = (Database::start().await, folder());
    let site = write_site(folder.path(), &template("marianske-lazne", &free_address()));
    let _field = Equipment::simulated(&site);
    let start = || serve_on(&database, &site);
    let (leader, survivor) = (start(), start());
    let desk = leader.on_duty().await;
    shows(&desk.at(&survivor), CROSSING, "health", "ok").await;

    let holder = database.hold_readers(2).await;
    leader.signal(Signal::SIGSTOP);
    drop(holder);
    let readings_go_stale = tokio::time::sleep(Duration::from_millis(3500));
    eventually(async || leads(&desk.at(&survivor)).await).await;
    readings_go_stale.await;

    leader.signal(Signal::SIGCONT);
    eventually(async || desk.command("add_note text=awake").await.status == 200).await;
    assert_eq!(alarms_raised(&desk).await, [""; 0]);
    works_the_crossing(&desk, "close").await;
}

#[tokio::test]
async fn a_gateway_is_told_which_server_leads_and_gets_the_other_ones_commands() {
    let (database, folder) = (Database::start().await, folder());
    let site =
        format!(r#"gateways = [{{ account = "integration", line = "marianske-lazne", elements = ["{CROSSING}"] }}]"#);
    let site = write_site(folder.path(), &site);
    let start = || serve_on(&database, &site);
    let (leader, follower) = (start(), start());
    let (desk, gateway) = (follower.on_duty().await, leader.user("integration").await);
    let open = json!({ "indications": [{ "element": CROSSING, "position": "open", "health": "ok" }] });
    let post = async |server| gateway.at(server).post(&format!("{LINE}/field"), open.clone()).await.json;
    assert_eq!(post(&follower).await["code"], "not_leading");
    assert_eq!(post(&leader).await["commands"], json!([]));
    desk.does(&format!("operate_crossing element={CROSSING} action=close")).await;
    eventually(async || post(&leader).await["commands"][0]["action"] == "close").await;
    assert_eq!(post(&leader).await["commands"], json!([]));
}
