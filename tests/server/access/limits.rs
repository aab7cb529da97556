use futures_util::{SinkExt, future::join_all};
use serde_json::json;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};
use tokio_tungstenite::tungstenite::Message;

use crate::harness::{LINE, Server, closing_code, dirigent, eventually, receive};

#[tokio::test]
async fn each_sign_in_has_its_own_rate_in_live_service() {
    let server = Server::start(dirigent(&["serve", "--rate-limit", "1"]));
    let (script, console) = (server.sign_in("admin").await, server.sign_in("admin").await);
    let answers = join_all((0..60).map(|_| script.get("/api/v1/lines"))).await;
    assert!((10..40).contains(&answers.iter().filter(|answer| answer.status == 200).count()));
    let refused = answers.iter().find(|answer| answer.status == 429).unwrap();
    assert_eq!(refused.json["code"], "too_many_requests");
    assert!(["1", "2"].contains(&refused.header("retry-after")));
    assert_eq!(console.get("/api/v1/lines").await.status, 200);
    eventually(async || script.get("/api/v1/lines").await.status == 200).await;
}

#[tokio::test]
async fn one_address_gets_half_of_the_connections_and_is_told_when_it_has_them() {
    let server = Server::start(dirigent(&["serve", "--training", "--max-connections", "8"]));
    let admin = server.sign_in("admin").await;
    let (path, sockets) = (format!("{LINE}/stream"), std::cell::RefCell::new(Vec::new()));
    eventually(async || {
        let opened = admin.socket(&path).await;
        sockets.borrow_mut().extend(opened);
        sockets.borrow().len() == 4
    })
    .await;
    assert_eq!(admin.socket(&path).await.err(), Some(503));
    assert_eq!(admin.get("/api/v1/lines").await.json["code"], "too_many_connections");

    // Strangers fill the rest, and the oldest of them makes room.
    let mut strangers = Vec::new();
    for _ in 0..4 {
        let socket = tokio::net::TcpSocket::new_v4().unwrap();
        socket.bind("127.0.0.2:0".parse().unwrap()).unwrap();
        strangers.push(socket.connect(server.address.parse().unwrap()).await.unwrap());
    }
    assert_eq!(server.anonymous_from(3).get("/readyz").await.status, 200);
    assert_eq!(strangers[0].read(&mut [0]).await.unwrap(), 0);
    sockets.borrow_mut().clear();
    eventually(async || admin.get("/api/v1/lines").await.status == 200).await;
}

#[tokio::test]
async fn a_request_that_is_too_large_or_never_ends_is_cut_off() {
    let server = Server::training();
    let answer_to = async |sent: &str| {
        let (mut stream, mut answer) = (TcpStream::connect(&server.address).await.unwrap(), Vec::new());
        _ = stream.write_all(sent.as_bytes()).await;
        _ = tokio::time::timeout(std::time::Duration::from_secs(90), stream.read_to_end(&mut answer)).await.unwrap();
        String::from_utf8_lossy(&answer).lines().next().unwrap_or_default().to_owned()
    };
    let post = "POST /api/v1/tokens HTTP/1.1\r\nHost: x\r\nConnection: close\r\nContent-Length:";
    let requests = [
        format!("GET / HTTP/1.1\r\nX: {}", "x".repeat(65_536 - 19)),
        format!("{post} 1000000000\r\n\r\n"),
        format!("{post} 100\r\n\r\n{{"),
        "GET / HTTP/1.1\r\nHo".to_owned(),
    ];
    let answers = join_all(requests.iter().map(|request| answer_to(request))).await;
    assert_eq!(
        answers.iter().map(|line| line.get(9..12).unwrap_or("closed")).collect::<Vec<_>>(),
        ["431", "413", "408", "closed"]
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_viewer_that_stops_reading_or_keeps_talking_is_dropped_and_the_others_miss_nothing() {
    let server = Server::training();
    let (desk, path) = (server.on_duty().await, format!("{LINE}/stream"));
    let (_asleep, mut awake) = (desk.socket(&path).await.unwrap(), desk.socket(&path).await.unwrap());
    let is_dropped = async || desk.get("/metrics").await.text.contains("dirigent_viewers_dropped_total 1");
    for _ in 0..600 {
        let taken =
            desk.post(&format!("{LINE}/commands"), json!({ "type": "add_note", "text": "🚂".repeat(500) })).await.json;
        assert_eq!(receive(&mut awake, |message| message["type"] == "note_added").await, taken["events"][0]);
    }
    eventually(is_dropped).await;
    assert!(desk.get("/metrics").await.text.contains("dirigent_viewers 1\n"));

    for _ in 0..50 {
        awake.feed(Message::text("hello")).await.unwrap();
    }
    awake.flush().await.unwrap();
    assert_eq!(closing_code(&mut awake).await, 1008);
}
