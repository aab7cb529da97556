use std::{env, fs};

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use crate::harness::{LINE, START, Server, dirigent, folder};

#[tokio::test]
async fn a_day_is_worked_and_drawn_on_the_revision_of_its_date() {
    let server = Server::start(dirigent(&["serve", "--training", "--clock", "2006-10-31T23:00:00+01:00"]));
    let admin = server.sign_in("admin").await;
    let health =
        async || admin.get("/api/v1/lines/nejdek/state").await.json["elements"]["crossing.20548"]["position"].clone();
    assert_eq!(health().await, Value::Null);
    admin.advance(7200).await;
    assert_eq!(health().await, "open");

    let events = admin.get("/api/v1/lines/nejdek/events").await.json["events"].as_array().unwrap().clone();
    let revisions: Vec<_> = events
        .iter()
        .filter(|event| event["type"] == "revision_applied")
        .map(|event| [&event["valid_from"], &event["time"]])
        .collect();
    assert_eq!(
        json!(revisions),
        json!([["2003-01-01", "2006-10-31T22:00:00Z"], ["2006-11-01", "2006-10-31T23:00:00Z"]])
    );
    for (date, revision) in [("2006-10-31", "2003-01-01"), ("2006-11-01", "2006-11-01"), ("2004-01-01", "2003-01-01")] {
        assert_eq!(admin.get(&format!("/api/v1/lines/nejdek?date={date}")).await.json["valid_from"], revision);
    }
}

#[tokio::test]
async fn an_edited_line_file_waits_for_what_it_would_take_away_and_old_days_keep_their_plan() {
    let lines = folder();
    let (path, source) = (lines.path().join("line.toml"), include_str!("../../lines/marianske-lazne.toml"));
    fs::write(&path, source).unwrap();
    let mut server =
        Server::start(dirigent(&["serve", "--training", "--clock", START, "--lines", lines.path().to_str().unwrap()]));
    let desk = server.on_duty().await;
    desk.does("add_train train=1 at=Tep track=2a").await;

    fs::write(
        &path,
        source
            .replace(r#"name = "2a", kind = "stub", length_m = 125"#, r#"name = "2c", kind = "stub", length_m = 125"#)
            .replace(r#"name = "Teplá""#, r#"name = "Teplá město""#),
    )
    .unwrap();
    server.restart(Signal::SIGTERM);
    let (desk, admin) = (desk.at(&server), server.sign_in("admin").await);
    assert_eq!(desk.state().await["elements"]["track.Tep.2a"]["holder"], "1");
    admin.advance(24 * 3600).await;
    desk.does("end_train train=1; add_train train=2 at=Tep track=2c").await;
    let is_renamed = async |date| desk.get(&format!("{LINE}/graph.svg?date={date}")).await.text.contains("Teplá město");
    assert_eq!([is_renamed("2026-03-02").await, is_renamed("2026-03-03").await], [false, true]);
}

#[tokio::test]
async fn a_days_graph_has_its_runs_and_a_closure_that_began_long_before() {
    let server = Server::training();
    let (desk, admin) = (server.on_duty().await, server.sign_in("admin").await);
    desk.does("start_closure element=section.Bec-KJ reason=Most").await;
    admin.advance(5 * 24 * 3600).await;
    desk.does("add_train train=7100 at=Vlk; grant_consent train=7100 to=Klad; report_departure train=7100").await;
    admin.advance(420).await;
    desk.does("report_arrival train=7100 at=Klad").await;
    let graph = desk.get(&format!("{LINE}/graph.svg?date=2026-03-07")).await;
    assert!(graph.header("content-type").starts_with("image/svg+xml"));
    assert!(graph.text.contains("7100 8:00–8:07") && graph.text.contains(">Most<"));
    assert!(!desk.get(&format!("{LINE}/graph.svg?date=2026-03-01")).await.text.contains("Most"));
}

#[tokio::test]
async fn users_text_stays_text_on_every_page() {
    let server = Server::training();
    let desk = server.on_duty().await;
    let evil = "<img/src=x>\"'";
    desk.does(&format!("add_train train=1 at=Vlk driver_phone={evil} vehicle={evil}; place_label element=section.Vlk-Klad text={evil}; add_note text={evil}")).await;
    desk.does(&format!(
        "start_closure element=section.Pou-Bec reason={evil}; record_refusal train=1 station=ML reason={evil}"
    ))
    .await;
    desk.does(&format!(
        "issue_order train=1 form=pv items=[{}]; declare_danger text={evil}",
        json!({ "kind": "text", "text": evil })
    ))
    .await;
    let query =
        serde_urlencoded::to_string([("search", evil), ("train", "1"), ("text", evil), ("line", evil), ("set", evil)])
            .unwrap();
    for page in [
        "",
        "/journal",
        "/phone-book",
        "/traffic-book",
        "/orders",
        "/orders/1",
        "/keys",
        "/menu",
        "/form/add_note",
        "/form/amend_train",
    ] {
        let answer = desk.get(&format!("/lines/marianske-lazne{page}?{query}")).await;
        assert!(answer.text.contains("img/src=x") && !answer.text.contains("<img/"), "{page}");
        assert!(answer.header("content-security-policy").contains("default-src 'self'"));
    }
}

/// `UPDATE_OPENAPI=1 cargo test` rewrites the file. A released route, field or code may not go from it.
#[tokio::test]
async fn the_openapi_document_is_the_one_in_the_docs_and_is_whole() {
    let server = Server::training();
    let document = server.anonymous().get("/api/v1/openapi.json").await;
    for reference in document.text.split("\"#/components/schemas/").skip(1).map(|rest| rest.split('"').next().unwrap())
    {
        assert!(document.json["components"]["schemas"].get(reference).is_some(), "no schema {reference}");
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/openapi.json");
    if env::var_os("UPDATE_OPENAPI").is_some() {
        fs::write(path, format!("{:#}\n", document.json)).unwrap();
    }
    assert!(
        serde_json::from_slice::<Value>(&fs::read(path).unwrap()).unwrap() == document.json,
        "docs/openapi.json is out of date"
    );
}
