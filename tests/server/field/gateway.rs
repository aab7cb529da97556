use serde_json::{Value, json};

use super::{serve, shows};
use crate::harness::LINE;

const SITE: &str = r#"
gateways = [{ account = "integration", line = "marianske-lazne", elements = ["crossing.38520", "place.KJ"] }]
by_hand = [{ line = "marianske-lazne", elements = ["crossing.41350"] }]
"#;

#[tokio::test]
async fn a_gateway_posts_indications_and_collects_fresh_commands_once() {
    let server = serve(SITE);
    let (desk, gateway) = (server.on_duty().await, server.user("integration").await);
    let path = format!("{LINE}/field");
    let open = json!({ "element": "crossing.38520", "position": "open", "health": "ok" });
    let post = async |readings: Value| gateway.post(&path, json!({ "indications": readings })).await;
    let collect = async || post(json!([open])).await.json["commands"].as_array().unwrap().clone();

    assert!(collect().await.is_empty());
    desk.does("operate_crossing element=crossing.38520 action=close").await;
    assert_eq!(collect().await[0]["action"], "close");
    assert!(collect().await.is_empty());

    desk.does("operate_crossing element=crossing.38520 action=close").await;
    shows(&desk, "crossing.38520", "health", "unknown").await;
    tokio::time::sleep(std::time::Duration::from_secs(1)).await;
    assert!(collect().await.is_empty());
    desk.does("add_train train=1 at=KJ").await;
    collect().await;
    desk.does("grant_consent train=1 to=Tkv").await;

    for (reading, field) in [
        (json!({ "element": "crossing.18850", "position": "open", "health": "ok" }), "indications[0].element"),
        (json!({ "element": "crossing.38520", "position": "open" }), "indications[0].health"),
        (json!({ "element": "place.KJ" }), "indications[0].lighting"),
    ] {
        assert_eq!(post(json!([reading])).await.json["field"], field);
    }
    let body = json!({ "indications": [open] });
    assert_eq!(desk.post(&path, body.clone()).await.status, 403);
    assert_eq!(server.user("integration:other").await.post(&path, body).await.status, 422);
}
