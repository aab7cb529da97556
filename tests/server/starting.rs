use std::{fs, process::Command};

use nix::sys::signal::Signal;
use serde_json::json;

use crate::harness::{LINE, PASSWORD, Server, dirigent, eventually, folder};

/// What a start that must fail says.
fn refusal(command: &mut Command) -> String {
    let run = command.args(["--listen", "127.0.0.1:0"]).output().unwrap();
    assert!(!run.status.success());
    String::from_utf8(run.stderr).unwrap()
}

#[tokio::test]
async fn live_service_is_empty_simulates_nothing_and_stays_live() {
    let mut server = Server::start(dirigent(&["serve"]));
    let admin = server.sign_in("admin").await;
    let state = admin.state().await;
    assert_eq!((&state["trains"], &state["elements"]["crossing.18850"]["health"]), (&json!([]), &json!("unknown")));
    assert_eq!(admin.get("/api/v1/users").await.json["users"], json!([{ "name": "admin", "role": "admin" }]));
    for path in ["/api/v1/training/clock", &format!("{LINE}/training"), "/lines/nejdek/training"] {
        assert_eq!(admin.post(path, json!({ "type": "reset" })).await.status, 404, "{path}");
    }
    admin.does("take_duty; add_train train=1 at=Pou").await;
    assert_eq!(admin.command("grant_consent train=1 to=Bec").await.codes("obstacles"), ["order_required"; 2]);

    assert!(
        refusal(dirigent(&["serve", "--data-dir"]).arg(server.data_dir()))
            .contains("another dirigent is already using")
    );
    server.stop(Signal::SIGTERM);
    assert!(
        refusal(dirigent(&["serve", "--training", "--data-dir"]).arg(server.data_dir()))
            .contains("this is a live database")
    );
    assert!(refusal(dirigent(&["demo", "--data-dir"]).arg(server.data_dir())).contains("this is a live database"));
}

#[tokio::test]
async fn with_crossings_by_hand_a_line_needs_no_wiring() {
    let server = Server::start(dirigent(&["serve", "--crossings-by-hand"]));
    let desk = server.on_duty().await;
    desk.does("add_train train=1 at=Tep; grant_consent train=1 to=Pou; report_arrival train=1 at=Pou; report_crossing_fault element=crossing.27692").await;
    assert_eq!(desk.command("grant_consent train=1 to=Bec").await.codes("obstacles"), ["order_required"]);
}

#[tokio::test]
async fn the_set_up_link_works_once() {
    let mut command = dirigent(&["serve"]);
    command.env_remove("DIRIGENT_ADMIN_PASSWORD");
    let mut server = Server::start(command);
    let token = server.next_printed_line().split("token=").nth(1).unwrap().trim().to_owned();
    let set_up = async |token, name, password| {
        server.anonymous().form("/setup", &[("token", token), ("name", name), ("password", password)]).await.status
    };
    assert_eq!(set_up("guess", "admin", PASSWORD).await, 404);
    assert_eq!(set_up(&token, "admin", "short").await, 422);
    assert_eq!(set_up(&token, "admin", PASSWORD).await, 303);
    assert_eq!(set_up(&token, "second", PASSWORD).await, 404);
    assert_eq!(server.sign_in("admin").await.get("/accounts").await.status, 200);
}

#[tokio::test]
async fn the_demo_starts_with_hours_of_traffic_behind_it_and_goes_on_after_a_restart() {
    let mut server = Server::start(dirigent(&["demo"]));
    let password = server.next_printed_line().split_whitespace().last().unwrap().to_owned();
    let token = server.anonymous().knock("dispecer", &password).await.json["token"].clone();
    let visitor = server.anonymous().with("authorization", &format!("Bearer {}", token.as_str().unwrap()));
    assert!(visitor.journal().await.iter().filter(|entry| entry["type"] == "train_ended").count() >= 3);
    let state = visitor.state().await;
    assert!(state["duty"]["dispatcher"] == "automat" && state["trains"] != json!([]));

    eventually(async || visitor.confirmed("take_duty").await.status == 200).await;
    server.restart(Signal::SIGTERM);
    let state = visitor.at(&server).state().await;
    assert!(state["duty"]["dispatcher"] == "automat" && state["trains"] != json!([]));
}

#[tokio::test]
async fn a_data_folder_may_have_a_long_path_with_spaces_and_commas() {
    let server = Server::start_in(folder(), &format!("pult, {}", "dlouhá cesta ".repeat(9)), dirigent(&["serve"]));
    assert_eq!(server.anonymous().get("/readyz").await.status, 200);
}

#[test]
fn a_start_that_cannot_work_says_why() {
    let empty = folder();
    let serve = || {
        let mut command = dirigent(&["serve", "--data-dir"]);
        command.arg(empty.path().join("data"));
        command
    };
    assert!(refusal(serve().env("DIRIGENT_POSTGRES_BIN", empty.path())).contains("apt install postgresql"));
    assert!(refusal(serve().env("DATABASE_URL", "not a url")).contains("DATABASE_URL"));
    assert!(
        refusal(serve().env("DATABASE_URL", format!("postgres://localhost/x?host={}", empty.path().display())))
            .contains("cannot connect to Postgres")
    );
    assert!(refusal(serve().args(["--clock", "2026-03-02T04:00:00Z"])).contains("--training"));
    assert!(refusal(serve().arg("--lines").arg(empty.path())).contains("holds no line file"));
    fs::write(empty.path().join("bad.toml"), "id = \"x\"\nname = 5\n").unwrap();
    assert!(refusal(serve().arg("--lines").arg(empty.path())).contains("bad.toml:2: invalid type"));
    let exposed = dirigent(&["demo", "--listen", "0.0.0.0:0"]).output().unwrap();
    assert!(String::from_utf8_lossy(&exposed.stderr).contains("loopback"));
}

#[test]
fn bash_completes_commands_and_options() {
    const COMPLETE: &str = r#"source <("$0" completions bash)
COMP_WORDS=(dirigent "$@") COMP_CWORD=$#
_dirigent dirigent "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" && echo "${COMPREPLY[*]}""#;
    for (typed, expected) in
        [(&["tim"][..], "timetable"), (&["line", "pre"], "preview"), (&["serve", "--trai"], "--training")]
    {
        let bash = Command::new("bash").args(["-c", COMPLETE, env!("CARGO_BIN_EXE_dirigent")]).args(typed).output();
        assert_eq!(String::from_utf8(bash.unwrap().stdout).unwrap().trim(), expected);
    }
}
