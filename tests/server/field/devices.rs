use std::{cell::RefCell, process::Command};

use nix::sys::signal::Signal;

use super::{Equipment, free_address, has_alarm, serve, shows, template, write_site};
use crate::harness::{LINE, eventually, folder, instant};

const CROSSING: &str = "crossing.38520";
const CLOSE: &str = "operate_crossing element=crossing.38520 action=close";

#[tokio::test]
async fn the_desk_works_field_sim_and_outlives_its_death() {
    let (site, folder) = (template("marianske-lazne", &free_address()), folder());
    let path = write_site(folder.path(), &site);
    let start_field = || Equipment::simulated(&path);
    let mut field = start_field();
    let server = serve(&site);
    let desk = server.on_duty().await;
    shows(&desk, CROSSING, "health", "ok").await;
    desk.does("set_lighting at=KJ on=true; add_train train=1 at=Tep; grant_consent train=1 to=Pou").await;
    desk.does("clear_signal element=signal.Tep.Lk").await;
    shows(&desk, "place.KJ", "lighting", true).await;
    shows(&desk, "crossing.18850", "position", "warning").await;
    assert_eq!(field.ask(r#"{"type": "move_vehicle", "vehicle": "a", "to_m": 38200}"#), "ok");
    shows(&desk, CROSSING, "position", "warning").await;
    assert!(field.ask(r#"{"type": "set_fault", "element": "crossing.1", "fault": "failed"}"#).starts_with("error"));

    // Given in the moment before the desk knows, so the rules take it.
    drop(field);
    let late = desk.confirmed(CLOSE).await;
    shows(&desk, CROSSING, "health", "unknown").await;
    shows(&desk, "signal.Tep.Lk", "aspect", "unknown").await;
    assert!(has_alarm(&desk, "link_down", CROSSING).await);
    assert_eq!(desk.command(CLOSE).await.codes("obstacles"), ["link_down"]);

    let _field = start_field();
    shows(&desk, CROSSING, "health", "ok").await;
    if late.status == 200 {
        eventually(async || has_alarm(&desk, "command_unconfirmed", CROSSING).await).await;
    }
    assert_eq!(desk.state().await["elements"][CROSSING]["closed_by_hand"], false);
    desk.does(CLOSE).await;
    shows(&desk, CROSSING, "closed_by_hand", true).await;

    let faults = desk.get(&format!("{LINE}/faults")).await.json["faults"].as_array().unwrap().clone();
    let lost = faults.iter().find(|fault| fault["element"] == CROSSING && fault["code"] == "link_down").unwrap();
    assert!(instant(&lost["until"]) > instant(&lost["from"]));
    let closed = desk.journal().await.into_iter().rfind(|entry| entry["element"] == CROSSING).unwrap();
    let date = instant(&closed["time"]).in_tz("Europe/Prague").unwrap().date();
    let history = desk.get(&format!("{LINE}/crossings/38520/history?date={date}")).await.json;
    assert_eq!(history["closures"].as_array().unwrap().last().unwrap()["by_hand"], true);
}

/// Open, working and under no command.
const AT_REST: &str = "0101010101";

#[tokio::test]
async fn the_desk_works_an_independent_modbus_server() {
    let address = free_address();
    let start_device = || {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/server/field/crossing_device.py");
        RefCell::new(Equipment::start(
            Command::new(crate::harness::python()).args([script, &address, AT_REST]),
            "ready",
        ))
    };
    let device = start_device();
    let mut server = serve(&format!(
        r#"[[devices]]
        name = "pymodbus"
        line = "marianske-lazne"
        address = "{address}"
        unit = 7
        [[devices.elements]]
        element = "{CROSSING}"
        inputs = {{ warning = [96, 97], closed = [98, 99], failed = [100, 101], closed_by_hand = [102, 103], emergency_open = [104, 105], emergency = {{ inverted = 107 }} }}
        outputs = {{ close = 0, cancel_close = 1, emergency_open = 2, cancel_emergency_open = {{ inverted = 3 }} }}"#
    ));
    let desk = server.on_duty().await;
    let writes_are = async |device: &RefCell<Equipment>, expected: &str| {
        let seen = RefCell::new(String::new());
        eventually(async || {
            let all = format!("{} {}", seen.borrow(), device.borrow_mut().ask("writes"));
            *seen.borrow_mut() = all.trim().to_owned();
            seen.borrow().len() >= expected.len()
        })
        .await;
        assert_eq!(*seen.borrow(), expected);
    };
    const IDLE: &str = "0=0 1=0 2=0 3=1";
    writes_are(&device, IDLE).await;
    shows(&desk, CROSSING, "health", "emergency").await;
    device.borrow_mut().ask("set 106 01");
    shows(&desk, CROSSING, "health", "ok").await;

    desk.does(CLOSE).await;
    writes_are(&device, "0=1 0=0").await;
    assert_eq!(desk.state().await["elements"][CROSSING]["closed_by_hand"], false, "only the field can confirm");
    device.borrow_mut().ask("set 96 10100110");
    shows(&desk, CROSSING, "position", "closed").await;
    shows(&desk, CROSSING, "closed_by_hand", true).await;

    device.borrow_mut().ask("set 98 11");
    shows(&desk, CROSSING, "health", "failed").await;
    assert_eq!(desk.state().await["elements"][CROSSING]["position"], "unknown");
    device.borrow_mut().ask("set 96 01010101");
    shows(&desk, CROSSING, "position", "open").await;

    // Neither a restart nor a reconnection repeats the command that the journal has as sent.
    desk.does(CLOSE).await;
    writes_are(&device, "0=1 0=0").await;
    server.restart(Signal::SIGKILL);
    let desk = desk.at(&server);
    writes_are(&device, IDLE).await;
    drop(device);
    shows(&desk, CROSSING, "health", "unknown").await;
    let device = start_device();
    shows(&desk, CROSSING, "health", "emergency").await;
    eventually(async || has_alarm(&desk, "command_unconfirmed", CROSSING).await).await;
    writes_are(&device, IDLE).await;
}
