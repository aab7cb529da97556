use crate::harness::{LINE, Server, receive};

#[tokio::test]
async fn the_stream_resumes_with_the_same_events_and_then_follows_with_a_heartbeat() {
    let server = Server::training();
    let admin = server.sign_in("admin").await;
    // Longer than the server keeps in memory, so that the stream has to begin in the database.
    admin.instructs("start_traffic automatic_dispatcher=true").await;
    admin.advance(6 * 3600).await;
    admin.instructs("reset").await;
    let journal = admin.journal().await;

    let mut socket = admin.socket(&format!("{LINE}/stream?after=2")).await.unwrap();
    for entry in &journal[2..] {
        assert_eq!(receive(&mut socket, |message| message["type"] != "heartbeat").await, *entry);
    }
    let taken = admin.command("take_duty").await.json;
    assert_eq!(receive(&mut socket, |message| message["type"] != "heartbeat").await, taken["events"][0]);
    assert_eq!(receive(&mut socket, |message| message["type"] == "heartbeat").await["last_seq"], taken["seq"]);
    assert_eq!(admin.socket(&format!("{LINE}/stream?after=999999")).await.err(), Some(422));
}

#[tokio::test]
async fn the_console_gets_everything_once_and_then_only_what_changed() {
    let server = Server::training();
    let desk = server.on_duty().await;
    let mut socket = desk.socket("/lines/marianske-lazne/live").await.unwrap();
    let has_fragments = |update: &serde_json::Value| update.get("fragments").is_some();
    assert!(receive(&mut socket, has_fragments).await["fragments"].as_object().unwrap().len() > 20);
    desk.does("place_label element=section.Klad-Tep text=Pozor").await;
    let update = receive(&mut socket, has_fragments).await;
    assert_eq!(
        update["fragments"].as_object().unwrap().keys().collect::<Vec<_>>(),
        ["journal-tail", "marianske-lazne-relief-5", "paper"]
    );
}
