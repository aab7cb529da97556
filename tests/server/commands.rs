use futures_util::future::join_all;
use serde_json::json;

use crate::harness::{LINE, Server};

#[tokio::test]
async fn a_command_is_taken_refused_or_queried_as_the_api_says() {
    let server = Server::training();
    let desk = server.on_duty().await;
    let added = desk.command("add_train train=7100 at=Klad").await;
    assert_eq!(
        (added.status, &added.json["events"][0]["type"], &added.json["seq"]),
        (200, &json!("train_added"), &desk.state().await["seq"])
    );

    desk.does("add_train train=7215 at=Tep; grant_consent train=7100 to=Tep").await;
    let refused = desk.with("accept-language", "en-GB,cs;q=0.5").command("grant_consent train=7215 to=Klad").await;
    assert_eq!((refused.status, refused.header("content-type")), (409, "application/problem+json"));
    let expected = json!([{
        "code": "section_occupied", "reason": "held", "element": "section.Klad-Tep", "train": "7100", "article": "3",
        "message": "Section Ovesné Kladruby – Teplá is held by train 7100. (art.\u{a0}3)",
    }]);
    assert_eq!(refused.json["obstacles"], expected);

    let queried = desk.command("withdraw_consent train=7100").await;
    assert_eq!((queried.status, queried.codes("warnings")), (428, vec!["risky"]));
    assert_eq!(desk.state().await["elements"]["section.Klad-Tep"]["holder"], "7100");
}

#[tokio::test]
async fn a_confirmation_fits_only_its_user_command_and_warnings() {
    let server = Server::training();
    let (desk, relief) = (server.on_duty().await, server.user("dispatcher:relief").await);
    desk.does("place_label element=crossing.18850 text=První").await;
    let close = "operate_crossing element=crossing.18850 action=close";
    let token = desk.command(close).await.json["confirm"].as_str().unwrap().to_owned();
    let confirmed = format!("{close} confirm={token}");

    assert_eq!(desk.command(&confirmed.replace("=close", "=cancel_close")).await.status, 428);
    relief.does("take_duty").await;
    assert_eq!(relief.command(&confirmed).await.status, 428);
    desk.does("take_duty; place_label element=crossing.18850 text=Druhý").await;
    assert_eq!(desk.command(&confirmed).await.status, 428);
    desk.does("remove_label element=crossing.18850 label=2").await;
    assert_eq!(desk.command(&confirmed).await.status, 200);
}

#[tokio::test]
async fn of_two_racing_consents_one_wins() {
    let server = Server::training();
    let desk = server.on_duty().await;
    desk.does("add_train train=1 at=Klad; add_train train=2 at=Tep").await;
    for _ in 0..25 {
        let answers = join_all(
            ["grant_consent train=1 to=Tep", "grant_consent train=2 to=Klad"].map(|consent| desk.confirmed(consent)),
        )
        .await;
        let winner = answers.iter().position(|answer| answer.status == 200).unwrap();
        assert_eq!(answers[1 - winner].codes("obstacles"), ["section_occupied"]);
        desk.does(&format!("withdraw_consent train={}", winner + 1)).await;
    }
}

#[tokio::test]
async fn a_repeat_with_the_same_key_gets_the_first_answer() {
    let server = Server::training();
    let desk = server.on_duty().await;
    let keyed = desk.with("idempotency-key", "one");
    let answers = join_all([(); 5].map(|()| keyed.command("place_label element=place.Tep text=Jednou"))).await;
    assert!(answers.iter().all(|answer| answer.status == 200 && answer.text == answers[0].text));
    assert_eq!(desk.get(&format!("{LINE}/labels")).await.json["labels"].as_array().unwrap().len(), 1);
    assert_eq!(keyed.command("leave_duty").await.json["field"], "Idempotency-Key");

    // A query is not final, so its confirmation may come under the same key. A refusal is.
    desk.with("idempotency-key", "two").does("add_train train=1 at=Tep").await;
    let refused = desk.with("idempotency-key", "three");
    assert_eq!(refused.command("add_train train=1 at=ML").await.status, 409);
    desk.does("end_train train=1").await;
    assert_eq!(refused.command("add_train train=1 at=ML").await.status, 409);
}

#[tokio::test]
async fn each_resource_shows_its_part_of_the_state() {
    let server = Server::training();
    let (desk, admin) = (server.on_duty().await, server.sign_in("admin").await);
    desk.does("add_train train=1 at=ML; issue_keys set=A train=1; grant_consent train=1 to=Vlk; start_closure element=track.KJ.3 reason=Práce").await;
    desk.does(
        r#"place_label element=halt.Mra text=Pozor; issue_order train=1 form=pv items=[{"kind":"text","text":"a"}]"#,
    )
    .await;
    admin.instructs("set_fault element=crossing.27692 fault=failed").await;
    for (path, pointer, expected) in [
        ("", "/places/3/tracks/2/length_m", json!(411)),
        ("/state", "/elements/track.KJ.3/holder", json!("closure")),
        ("/state", "/elements/crossing.2386/health", json!("ok")),
        ("/state", "/elements/signal.Tep.Lk/aspect", json!("stop")),
        ("/state", "/elements/place.Tep/lighting", json!(false)),
        ("/trains", "/trains/0/holds", json!(["section.ML-Vlk", "track.Vlk.1"])),
        ("/trains/1", "/keys", json!(["A"])),
        ("/consents", "/consents/0/to", json!("Vlk")),
        ("/crossings", "/crossings/23/element", json!("crossing.27692")),
        ("/crossings", "/crossings/23/working", json!(false)),
        ("/labels", "/labels/0/author", json!("dispatcher")),
        ("/orders", "/orders/0/read_back", json!(false)),
        ("/orders/1", "/events/0/series", json!("A")),
        ("/closures", "/closures/0/reason", json!("Práce")),
        ("/alarms", "/alarms/0/code", json!("crossing_failed")),
        ("/keys", "/keys/0/train", json!("1")),
        ("/handover", "/open/0/reason", json!("open_consent")),
        (
            "/books/phone?search=SOUHLAS%20marianek",
            "/entries/0/text",
            json!("Souhlas č.\u{a0}1: 1 z Mariánek do Vlkovic, kolej 1."),
        ),
        ("/traffic-books/ML", "/rows/0/accepted", json!("2026-03-02T07:00:00Z")),
    ] {
        assert_eq!(desk.get(&format!("{LINE}{path}")).await.json.pointer(pointer), Some(&expected), "{path}");
    }
}

#[tokio::test]
async fn a_gps_feed_raises_the_alarm_at_once() {
    let server = Server::training();
    let (desk, feed) = (server.on_duty().await, server.user("integration").await);
    desk.does("add_train train=1 at=Klad").await;
    assert_eq!(feed.command("report_position train=1 position_m=12300").await.status, 200);
    assert_eq!(desk.state().await["alarms"][0]["code"], "unauthorised_movement");
    assert_eq!(feed.command("take_duty").await.status, 403);
}
