use std::{fs, io::Cursor};

use calamine::{Data, Reader, Xlsx};
use nix::sys::signal::Signal;
use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Client, LINE, START, Server, dirigent, folder};

#[tokio::test]
async fn a_day_is_worked_and_drawn_on_the_revision_of_its_date() {
    let server = Server::start(dirigent(&["serve", "--training", "--clock", "2006-10-31T23:00:00+01:00"]));
    let admin = server.sign_in("admin").await;
    let position =
        async || admin.get("/api/v1/lines/nejdek/state").await.json["elements"]["crossing.20548"]["position"].clone();
    assert_eq!(position().await, Value::Null);
    admin.advance(7200).await;
    assert_eq!(position().await, "open");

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

#[tokio::test]
async fn a_past_state_is_the_one_that_was_shown_then() {
    let server = Server::training();
    let admin = server.sign_in("admin").await;
    admin.instructs("start_traffic automatic_dispatcher=true").await;
    let mut shown = Vec::new();
    for _ in 0..4 {
        admin.advance(7000).await;
        shown.push(admin.state().await);
    }
    assert!(shown[2]["seq"].as_u64() > Some(1000), "no snapshot was used");
    for state in shown {
        assert_eq!(admin.get(&format!("{LINE}/state?at={}", state["now"].as_str().unwrap())).await.json, state);
    }
    assert_eq!(admin.get(&format!("{LINE}/state?at=2020-01-01T00:00:00Z")).await.json["seq"], 0);
}

async fn download(client: &Client, path: &str) -> Vec<u8> {
    client
        .request(Method::GET, &format!("{LINE}/{path}"))
        .send()
        .await
        .unwrap()
        .error_for_status()
        .unwrap()
        .bytes()
        .await
        .unwrap()
        .into()
}

#[tokio::test]
async fn exports_keep_users_text_as_text() {
    let server = Server::training();
    let desk = server.on_duty().await;
    desk.does("add_train train=1 at=ML; record_offer train=1 station=ML").await;
    desk.post(
        &format!("{LINE}/commands"),
        json!({ "type": "add_note", "text": "ř\";=1+1,\n@SUM(A1)", "position_m": 9000 }),
    )
    .await;
    let csv = String::from_utf8(download(&desk, "books/phone?format=csv").await).unwrap();
    assert!(csv.starts_with('\u{feff}') && csv.contains("\"Poznámka: ř\"\";'=1+1,\n'@SUM(A1)\";"), "{csv}");
    let mut workbook = Xlsx::new(Cursor::new(download(&desk, "books/phone?format=xlsx&lang=en").await)).unwrap();
    let (name, sheet) = workbook.worksheets().remove(0);
    let last = sheet.rows().next_back().unwrap();
    assert_eq!(
        (&last[3], matches!(last[1], Data::DateTime(_))),
        (&Data::String("Note: ř\";=1+1,\n@SUM(A1)".into()), true)
    );
    assert!(workbook.worksheet_formula(&name).unwrap().is_empty());
    assert!(
        String::from_utf8(download(&desk, "traffic-books/ML?format=csv").await)
            .unwrap()
            .contains("2026-03-02 08:00:00")
    );

    let pdf = String::from_utf8_lossy(&download(&desk, "graph.pdf?from_hour=18&to_hour=6").await).into_owned();
    assert!(pdf.starts_with("%PDF") && pdf.contains("/FontFile2") && pdf.contains("/MediaBox [0 0 1190.55"));
    let svg = String::from_utf8(download(&desk, "graph.svg?from_hour=6&to_hour=18&download=true").await).unwrap();
    assert!(svg.contains("@font-face") && svg.contains("class=\"note\"") && roxmltree::Document::parse(&svg).is_ok());
    assert_eq!(desk.get(&format!("{LINE}/graph.pdf?to_hour=25")).await.json["field"], "to_hour");
}
