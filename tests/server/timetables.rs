use nix::sys::signal::Signal;
use reqwest::Method;
use serde_json::json;

use crate::harness::{Client, LINE, PASSWORD, Reply, Server, dirigent};

const SAMPLE: &str = include_str!("../timetable.csv");
const YEAR: &str = "valid_from=2026-01-01&valid_to=2026-12-31";

async fn upload(client: &Client, query: &str, file: impl Into<reqwest::Body>) -> Reply {
    Client::send(client.request(Method::POST, &format!("{LINE}/timetables?{query}")).body(file)).await
}

async fn booked(client: &Client, date: &str) -> usize {
    client.get(&format!("{LINE}/timetable?date={date}")).await.json["services"].as_array().unwrap().len()
}

#[tokio::test]
async fn only_a_good_file_takes_effect_and_it_outlasts_a_restart() {
    let mut server = Server::training();
    let admin = server.sign_in("admin").await.with("accept-language", "en");
    let report = upload(&admin, &format!("{YEAR}&dry_run=true"), SAMPLE).await.json;
    assert_eq!(
        (&report["train_count"], &report["unknown_places"], &report["conflicts"]),
        (&json!(3), &json!(["Karlovy Vary"]), &json!([]))
    );
    let refused = upload(&admin, YEAR, SAMPLE.replace("8:29", "8:99")).await;
    assert_eq!((refused.status, refused.json["detail"].as_str().unwrap().starts_with("row 5: “8:99”")), (422, true));
    assert_eq!(upload(&admin, YEAR, vec![b'x'; 9 << 20]).await.status, 413);
    assert_eq!(upload(&admin, "valid_from=2026-02-01&valid_to=2026-01-01", SAMPLE).await.json["field"], "valid_to");
    assert_eq!(upload(&server.user("dispatcher").await, YEAR, SAMPLE).await.status, 403);
    assert_eq!(booked(&admin, "2026-03-02").await, 0);

    assert_eq!(upload(&admin, YEAR, SAMPLE).await.status, 200);
    let shorter = SAMPLE.lines().take(6).collect::<Vec<_>>().join("\n");
    assert_eq!(upload(&admin, "valid_from=2026-03-03&valid_to=2026-03-03", shorter).await.status, 200);
    server.restart(Signal::SIGKILL);
    let admin = admin.at(&server);
    for (date, count) in [("2026-03-02", 3), ("2026-03-03", 1), ("2026-03-07", 2), ("2027-01-01", 0)] {
        assert_eq!(booked(&admin, date).await, count, "{date}");
    }
}

#[tokio::test]
async fn the_command_line_imports_a_folder() {
    let server = Server::training();
    let token = server.anonymous().knock("admin", PASSWORD).await.json;
    let folder = server.folder.path().join("timetables");
    std::fs::create_dir(&folder).unwrap();
    std::fs::write(folder.join("a.csv"), SAMPLE).unwrap();
    let import = |token: &str| {
        let mut command =
            dirigent(&["timetable", "import", "marianske-lazne", "--valid-from=2026-01-01", "--valid-to=2026-12-31"]);
        command
            .arg(&folder)
            .arg(format!("--server=http://{}", server.address))
            .env("DIRIGENT_TOKEN", token)
            .output()
            .unwrap()
    };
    assert!(String::from_utf8(import("wrong").stderr).unwrap().contains("401"));
    assert!(String::from_utf8(import(token["token"].as_str().unwrap()).stdout).unwrap().contains("Trains: 3"));
    assert_eq!(booked(&server.sign_in("admin").await, "2026-03-02").await, 3);
}

#[tokio::test]
async fn statistics_count_corrected_arrivals_and_overlapping_faults_once() {
    let server = Server::training();
    let (admin, desk) = (server.sign_in("admin").await, server.on_duty().await);
    upload(&admin, YEAR, SAMPLE).await;
    desk.does("add_train train=1 at=Pou; grant_consent train=1 to=Bec; add_train train=2 at=Vlk").await;
    desk.does("record_acceptance train=2 station=ML; grant_consent train=2 to=ML").await;
    admin.instructs("set_fault element=crossing.41350 fault=failed").await;
    admin.advance(600).await;
    admin.instructs("set_fault element=crossing.41350 fault=link_down").await;
    admin.advance(300).await;
    admin.instructs("set_fault element=crossing.41350 fault=none").await;
    admin.advance(2700).await;
    desk.does("report_arrival train=1 at=Bec; report_arrival train=2 at=ML").await;
    let figures = async || desk.get(&format!("{LINE}/statistics")).await.json;
    let before = figures().await;
    assert_eq!((&before["arrivals"][0]["delay_min"], &before["on_time_count"]), (&json!(10), &json!(1)));
    let crossing = before["crossings"].as_array().unwrap().last().unwrap();
    assert_eq!((&crossing["observed_s"], &crossing["unavailable_s"]), (&json!(3600), &json!(900)));
    let arrival = desk.journal().await.into_iter().find(|entry| entry["type"] == "arrival_reported").unwrap();
    desk.does(&format!("correct_entry entry={} text=Dřív time=2026-03-02T08:51:00+01:00", arrival["seq"])).await;
    assert_eq!(figures().await["on_time_count"], 2);
    assert_eq!(desk.get(&format!("{LINE}/statistics?from=2020-01-01")).await.status, 422);
}
