use serde_json::json;

use crate::harness::{LINE, PASSWORD, Server, closing_code, receive};

const CONSOLE_SOCKET: &str = "/lines/marianske-lazne/live";

#[tokio::test]
async fn a_line_that_is_closed_to_an_account_shows_nowhere_and_a_change_of_rights_acts_at_once() {
    let server = Server::training();
    let (desk, admin) = (server.on_duty().await, server.sign_in("admin").await);
    let give = async |lines| admin.patch("/api/v1/users/dispatcher", json!({ "lines": lines })).await;
    let mut console = desk.socket(CONSOLE_SOCKET).await.unwrap();
    give(json!({ "marianske-lazne": "work" })).await;
    for path in ["/api/v1/lines", "/overview", "/metrics", "/account", "/lines/marianske-lazne"] {
        let shown = desk.get(path).await.text.to_lowercase();
        assert!(shown.contains("mari") && !shown.contains("nejdek"), "{path}");
    }
    desk.does("add_note text=still-here").await;
    receive(&mut console, |update| update.to_string().contains("still-here")).await;

    give(json!({ "marianske-lazne": "watch", "nejdek": "work" })).await;
    assert_eq!(desk.command("add_note text=x").await.status, 403);
    assert_eq!(closing_code(&mut console).await, 4401);
    assert!(!desk.get("/lines/marianske-lazne").await.text.contains("data-send"));
    assert_eq!(desk.get("/").await.header("location"), "/lines/nejdek");

    assert_eq!(give(json!({ "atlantis": "work" })).await.json["field"], "lines");
    assert_eq!(admin.patch("/api/v1/users/admin", json!({ "lines": {} })).await.json["field"], "lines");
    assert_eq!(give(json!(null)).await.json, json!({ "name": "dispatcher", "role": "dispatcher" }));
    desk.does("add_note text=x").await;
}

#[tokio::test]
async fn a_token_is_listed_without_its_secret_and_revoked_by_its_owner_or_an_admin() {
    let server = Server::training();
    let (desk, other, admin) = (server.on_duty().await, server.user("supervisor").await, server.sign_in("admin").await);
    for revoker in [&desk, &admin] {
        let fields = json!({ "label": "Tabule", "scope": "read", "lines": ["marianske-lazne"], "valid_days": 366 });
        let board = server.token("dispatcher", fields).await;
        let mut stream = board.socket(&format!("{LINE}/stream")).await.unwrap();
        let listed = desk.get("/api/v1/tokens").await.json["tokens"][0].clone();
        assert_eq!(listed, admin.get("/api/v1/users/dispatcher/tokens").await.json["tokens"][0]);
        assert_eq!((&listed["label"], &listed["scope"], listed.get("token")), (&json!("Tabule"), &json!("read"), None));
        let path = format!("/api/v1/tokens/{}", listed["id"]);
        assert_eq!([other.delete(&path).await.status, revoker.delete(&path).await.status], [404, 204]);
        assert_eq!(board.get(&format!("{LINE}/state")).await.status, 401);
        assert_eq!(closing_code(&mut stream).await, 4401);
    }
    for (field, value) in [("valid_days", json!(367)), ("lines", json!(["atlantis"])), ("scope", json!("root"))] {
        let asked = json!({ "name": "admin", "password": PASSWORD, field: value });
        assert_eq!(server.anonymous().post("/api/v1/tokens", asked).await.json["field"], field);
    }
}
