use dirigent::postgres::PrivateCluster;
use nix::sys::signal::Signal;

use super::work_past_a_snapshot;
use crate::{
    database::Database,
    harness::{LINE, Server, folder, receive},
};

#[tokio::test]
async fn the_state_the_duty_the_clock_the_keys_and_the_timers_outlive_a_restart() {
    let mut server = Server::training();
    let (desk, admin) = (server.on_duty().await, server.sign_in("admin").await);
    admin.advance(3600).await;
    admin.instructs("set_fault element=crossing.27692 fault=failed").await;
    desk.does("add_train train=1 at=Tep; grant_shunting train=1 until=2026-03-02T08:20:00Z; operate_crossing element=crossing.38520 action=close").await;
    let keyed = desk.with("idempotency-key", "k");
    let (first, before) = (keyed.command("add_note text=x").await, desk.state().await);

    server.restart(Signal::SIGKILL);
    assert_eq!(keyed.at(&server).command("add_note text=x").await.text, first.text);
    assert_eq!(desk.at(&server).state().await, before);
    admin.at(&server).advance(1200).await;
    assert!(desk.at(&server).get(&format!("{LINE}/alarms")).await.codes("alarms").contains(&"overdue"));
}

#[tokio::test]
async fn a_snapshot_gives_the_same_state_as_the_journal_and_a_spoilt_one_is_passed_over() {
    let database = Database::start().await;
    let mut server = Server::training_on(&database.url());
    let admin = server.sign_in("admin").await;
    work_past_a_snapshot(&admin).await;
    admin.advance(600).await;
    admin.does("take_duty").await;
    let before = admin.state().await;
    let mut database = database.connect().await;
    for change in [
        "UPDATE snapshots SET format = format",
        "UPDATE snapshots SET state = '{\"seq\": \"?\"}'",
        "DELETE FROM snapshots",
    ] {
        assert_eq!(sqlx::query(change).execute(&mut database).await.unwrap().rows_affected(), 1);
        server.restart(Signal::SIGTERM);
        assert_eq!(admin.at(&server).state().await, before, "{change}");
    }
    let hash: String = sqlx::query_scalar("SELECT password_hash FROM accounts").fetch_one(&mut database).await.unwrap();
    assert!(hash.starts_with("$argon2id$"));
}

#[tokio::test]
async fn with_the_database_down_commands_get_503_viewers_are_told_and_the_paper_sheet_still_prints() {
    let data = folder();
    let cluster = PrivateCluster::start(data.path()).await.unwrap();
    let server = Server::training_on(&cluster.url());
    let desk = server.on_duty().await;
    desk.does("add_train train=7 at=Tep; grant_consent train=7 to=Pou; place_label element=place.ML text=Výkop").await;
    desk.does(r#"issue_order train=7 form=op items=[{"kind":"text","text":"Pomalu"}]"#).await;
    let mut console = desk.socket("/lines/marianske-lazne/live").await.unwrap();

    drop(cluster);
    let refused = desk.command("add_train train=1 at=Klad").await;
    assert_eq!((refused.status, refused.header("content-type")), (503, "application/problem+json"));
    assert_eq!([desk.get("/readyz").await.status, desk.get("/healthz").await.status], [503, 200]);
    receive(&mut console, |update| update["ready"] == false).await;
    assert_eq!(desk.get(&format!("{LINE}/state")).await.status, 503);
    assert!(desk.get("/metrics").await.text.contains("dirigent_database_up 0"));
    let paper = desk.get("/lines/marianske-lazne/paper?lang=en").await.text;
    assert!(
        ["Train 7 has consent no.", "Section Teplá – Poutnov: 7", "Výkop", "Pomalu"]
            .iter()
            .all(|open| paper.contains(open)),
        "{paper}"
    );
    assert_eq!(server.anonymous().get("/lines/marianske-lazne/paper").await.status, 303);

    let _cluster = PrivateCluster::start(data.path()).await.unwrap();
    receive(&mut console, |update| update["ready"] == true).await;
    desk.does("add_train train=1 at=Klad").await;
}
