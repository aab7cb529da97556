use serde_json::{Value, json};

use super::load::Load;
use crate::{
    database::{Database, execute, tool},
    harness::{LINE, Server, Socket, closing_code, eventually, receive},
};

/// All along, since a viewer that stops reading is dropped.
async fn read_to_label(mut socket: Socket) -> (Socket, Vec<Value>) {
    let mut messages = Vec::new();
    loop {
        let message = receive(&mut socket, |_| true).await;
        let is_last = message.to_string().contains("Viditelný");
        messages.extend(Some(message).filter(|message| message["type"] != "heartbeat"));
        if is_last {
            return (socket, messages);
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn racing_commands_have_one_winner_and_viewers_on_either_server_see_everything() {
    let database = Database::start().await;
    let servers = [Server::live_on(&database.url()), Server::live_on(&database.url())];
    let on_duty = servers[0].on_duty().await;
    let desks = [on_duty.at(&servers[0]), on_duty.at(&servers[1])];
    let from_start = format!("{LINE}/stream?after=0");
    let streams = [desks[0].socket(&from_start).await.unwrap(), desks[1].socket(&from_start).await.unwrap()];
    let streams = streams.map(|stream| tokio::spawn(read_to_label(stream)));
    let console = tokio::spawn(read_to_label(desks[1].socket("/lines/marianske-lazne/live").await.unwrap()));

    desks[1].does("add_train train=1 at=Klad").await;
    desks[0].does("add_train train=2 at=Tep").await;
    for round in 0..20 {
        let (first, second) = tokio::join!(
            desks[round % 2].confirmed("grant_consent train=1 to=Tep"),
            desks[1 - round % 2].confirmed("grant_consent train=2 to=Klad")
        );
        let (winner, lost) = if first.status == 200 { (1, second) } else { (2, first) };
        assert_eq!(lost.codes("obstacles"), ["section_occupied"]);
        desks[round % 2].does(&format!("withdraw_consent train={winner}")).await;

        let [one, other] = desks.each_ref().map(|desk| desk.with("idempotency-key", &round.to_string()));
        let note = format!("add_note text=once-{round}");
        let (first, second) = tokio::join!(one.command(&note), other.command(&note));
        assert_eq!((first.status, first.text), (200, second.text));
    }
    let load = Load::start(&desks);
    load.until_more(300).await;
    load.check(&desks[0]).await;
    desks[0].does("place_label element=place.Tep text=Viditelný").await;

    let journal = desks[1].journal().await;
    for stream in streams {
        assert_eq!(stream.await.unwrap().1, journal);
    }
    let (mut console, _) = console.await.unwrap();

    servers[0].sign_in("admin").await.patch("/api/v1/users/dispatcher", json!({ "disabled": true })).await;
    assert_eq!(closing_code(&mut console).await, 4401);
    assert_eq!(desks[1].command("add_note text=x").await.status, 401);
    assert!(tool(&database.url(), &["verify"]).0);
}

#[tokio::test]
async fn training_servers_share_their_clock() {
    let database = Database::start().await;
    let (first, second) = (Server::training_on(&database.url()), Server::training_on(&database.url()));
    let admin = first.sign_in("admin").await;
    admin.at(&second).advance(600).await;
    eventually(async || admin.state().await["now"] == "2026-03-02T07:10:00Z").await;
}

#[tokio::test]
async fn a_follower_takes_no_command_while_the_leader_cannot_record_what_it_sees() {
    let database = Database::start().await;
    let (leader, follower) = (Server::live_on(&database.url()), Server::live_on(&database.url()));
    let desk = leader.on_duty().await.at(&follower);
    desk.set_timer(3).await;
    execute(&database.url(), "ALTER TABLE journal ADD CONSTRAINT jammed CHECK (type <> 'alarm_raised')").await.unwrap();
    let mut console = desk.socket("/lines/marianske-lazne/live").await.unwrap();
    receive(&mut console, |update| update["ready"] == false).await;
    assert_eq!(desk.command("end_shunting train=99").await.status, 503);
    execute(&database.url(), "ALTER TABLE journal DROP CONSTRAINT jammed").await.unwrap();
    receive(&mut console, |update| update["ready"] == true).await;
    desk.does("end_shunting train=99").await;
}

#[tokio::test]
async fn a_follower_is_ready_and_both_servers_tell_a_monitor_of_a_line_that_cannot_record() {
    let database = Database::start().await;
    let servers = [Server::live_on(&database.url()), Server::live_on(&database.url())];
    let all_answer = async |status: u16, text: &str| {
        for client in servers.each_ref().map(Server::anonymous) {
            eventually(async || {
                let answer = client.get("/readyz?strict=true&lang=en").await;
                answer.status == status && answer.text.contains(text)
            })
            .await;
        }
    };
    all_answer(200, "ready").await;
    execute(&database.url(), "ALTER TABLE journal ADD CONSTRAINT jammed CHECK (type <> 'alarm_raised') NOT VALID")
        .await
        .unwrap();
    servers[0].on_duty().await.set_timer(3).await;
    all_answer(503, r#""code":"line_stale","detail":"Lines whose state may be stale: 1""#).await;
    assert_eq!(servers[0].anonymous().get("/readyz").await.status, 200);
    execute(&database.url(), "ALTER TABLE journal DROP CONSTRAINT jammed").await.unwrap();
    all_answer(200, "ready").await;
}
