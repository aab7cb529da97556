use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Client, LINE, Server};

#[tokio::test]
async fn a_bad_value_gets_a_problem_that_names_its_field() {
    let server = Server::training();
    let desk = server.on_duty().await;
    desk.does("add_train train=1 at=Klad").await;
    let seq = desk.state().await["seq"].clone();
    for (body, field) in [
        (json!({}), "type"),
        (json!({ "type": "fly" }), "type"),
        (json!({ "type": "leave_duty", "now": true }), "now"),
        (json!({ "type": "add_train", "at": "Tep" }), "train"),
        (json!({ "type": "add_train", "train": 7100, "at": "Tep" }), "train"),
        (json!({ "type": "add_train", "train": "<b>", "at": "Tep" }), "train"),
        (json!({ "type": "add_train", "train": "2", "at": "Praha" }), "at"),
        (json!({ "type": "add_train", "train": "2", "at": "Tep", "length_m": -5 }), "length_m"),
        (json!({ "type": "grant_consent", "train": "1", "to": "Tep", "colour": "red" }), "colour"),
        (json!({ "type": "grant_consent", "train": "1", "to": "Tep", "confirm": 1 }), "confirm"),
        (json!({ "type": "grant_shunting", "train": "1", "until": "13:05" }), "until"),
        (json!({ "type": "grant_shunting", "train": "1", "until": "9999-12-30T00:00:00Z" }), "until"),
        (json!({ "type": "report_position", "train": "1", "position_m": 18.85 }), "position_m"),
        (json!({ "type": "report_position", "train": "1", "position_m": u64::MAX }), "position_m"),
        (json!({ "type": "place_label", "element": "place.Tep", "text": "a\u{0}b" }), "text"),
        (json!({ "type": "place_label", "element": "place.Tep", "text": "x".repeat(501) }), "text"),
        (json!({ "type": "operate_crossing", "element": "crossing.18850", "action": "open" }), "action"),
        (
            json!({ "type": "issue_order", "train": "1", "form": "op", "items": [{ "kind": "crossing_caution" }] }),
            "items[0].element",
        ),
        (json!({ "type": "issue_order", "train": "1", "form": "op", "items": [{ "kind": "x" }] }), "items[0].kind"),
        (json!({ "type": "correct_entry", "entry": 1, "text": "x", "time": "-009000-01-01T00:00:00Z" }), "time"),
        (
            json!({ "type": "plan_closure", "element": "track.Tep.1", "reason": "x", "from": "-009000-01-01T00:00:00Z", "until": "2026-03-03T00:00:00Z" }),
            "from",
        ),
    ] {
        let answer = desk.post(&format!("{LINE}/commands"), body.clone()).await;
        assert_eq!(
            (answer.status, answer.header("content-type"), answer.json["field"].as_str()),
            (422, "application/problem+json", Some(field)),
            "{body}"
        );
    }
    assert_eq!(desk.state().await["seq"], seq);
}

#[tokio::test]
async fn every_error_of_the_api_is_problem_json() {
    let server = Server::training();
    let admin = server.sign_in("admin").await;
    let post = |path: &str, body: Vec<u8>| admin.request(Method::POST, path).body(body);
    let (commands, get) =
        (format!("{LINE}/commands"), |path: &str| admin.request(Method::GET, &format!("{LINE}{path}")));
    for (request, status) in [
        (post(&commands, b"{".into()), 400),
        (post(&commands, b"[]".into()), 400),
        (post(&commands, b"\xff\xfe".into()), 400),
        (post(&commands, b"[".repeat(60_000)), 400),
        (post(&commands, vec![b' '; 70_000]), 413),
        (post("/api/v1/training/clock", br#"{"advance_s": -1}"#.into()), 422),
        (post("/api/v1/training/clock", br#"{"advance_s": 4000000000}"#.into()), 422),
        (post("/api/v1/tokens", br#"{"name": "a\u0000", "password": "x"}"#.into()), 401),
        (post("/api/v1/users", br#"{"name": "a", "password": "short", "role": "admin"}"#.into()), 422),
        (post("/api/v1/users", br#"{"name": "automat", "password": "long enough", "role": "admin"}"#.into()), 409),
        (
            post(
                &format!("{LINE}/training"),
                br#"{"type": "set_fault", "element": "crossing.1", "fault": "failed"}"#.into(),
            ),
            422,
        ),
        (get("/commands"), 405),
        (get("/nothing"), 404),
        (get("x/state"), 404),
        (get("/orders/x"), 400),
        (get("/trains/%ff"), 400),
        (get("/events?limit=1001"), 422),
        (get("/events?after=-1"), 422),
        (get("/graph.svg?date=2026-02-30"), 422),
        (get("/graph.svg?date=9999-12-31"), 422),
        (get("/stream"), 400),
    ] {
        let answer = Client::send(request).await;
        assert_eq!(
            (answer.status, answer.header("content-type")),
            (status, "application/problem+json"),
            "{}",
            answer.text
        );
        assert!(answer.json["detail"].as_str().is_some_and(|detail| !detail.is_empty()));
    }
    assert_eq!(admin.get(&format!("{LINE}/events?after={}", u64::MAX)).await.json["events"], json!([]));
}

#[tokio::test]
async fn no_value_in_any_field_of_any_command_is_a_server_error() {
    let server = Server::training();
    let desk = server.on_duty().await;
    desk.does("add_train train=1 at=Klad").await;
    let document = desk.get("/api/v1/openapi.json").await.json;
    let plausible = json!({
        "train": "1", "with": "2", "number": "2", "at": "Tep", "to": "Tep", "toward": "Tep", "station": "ML", "set": "A", "element": "section.Pou-Bec",
        "text": "x", "reason": "x", "until": "2026-03-02T09:00:00Z", "from": "2026-03-02T08:30:00Z", "form": "pv", "action": "close", "on": true,
        "items": [{ "kind": "text", "text": "x" }], "position_m": 12000, "delay_min": 1, "order": 1, "plan": 1, "alarm": 1, "entry": 1,
    });
    let odd = [
        json!(0),
        json!(u32::MAX),
        json!(i64::MIN),
        json!(""),
        json!("'; --"),
        json!("0001-01-01T00:00:00Z"),
        json!([[]]),
        Value::Null,
    ];
    for schema in document["components"]["schemas"]["Command"]["oneOf"].as_array().unwrap() {
        let required = schema["required"].as_array().unwrap().iter().map(|name| name.as_str().unwrap());
        let mut body: Value = required.map(|name| (name.to_owned(), plausible[name].clone())).collect();
        body["type"] = schema["title"].clone();
        for field in schema["properties"]
            .as_object()
            .unwrap()
            .keys()
            .filter(|field| !["type", "confirm"].contains(&field.as_str()))
        {
            for value in &odd {
                let mut body = body.clone();
                body[field] = value.clone();
                let answer = desk.post(&format!("{LINE}/commands"), body.clone()).await;
                assert!([200, 409, 422, 428].contains(&answer.status), "{body}: {}", answer.text);
            }
        }
    }
    assert_eq!(desk.get(&format!("{LINE}/graph.svg")).await.status, 200);
}

#[tokio::test]
async fn a_replay_refuses_a_moment_that_no_calendar_has() {
    let server = Server::training();
    let (browser, _) = server.browser("admin").await;
    for page in ["replay", "replay/moment"] {
        assert_eq!(browser.get(&format!("/lines/nejdek/{page}?at=-999999999999")).await.status, 422, "{page}");
    }
}
