//! A railway's own line: writing its file, and revising it while it is worked.

use std::{fs, process::Command};

use nix::sys::signal::Signal;
use reqwest::Method;
use serde_json::json;

use crate::harness::{Client, LINE, Reply, START, Server, dirigent, folder, python, run};

#[tokio::test]
async fn a_new_line_checks_draws_and_runs_as_it_is_written_and_as_windows_saves_it() {
    let lines = folder();
    let tool = |arguments: &[&str]| run(dirigent(arguments).current_dir(lines.path()), "");
    assert!(tool(&["line", "new", "moje"]).0);
    assert!(!tool(&["line", "new", "moje"]).0);
    let (path, (_, summary)) = (lines.path().join("moje.toml"), tool(&["line", "check", "moje.toml"]));
    assert!(summary.contains("5 places"), "{summary}");
    let (_, svg) = tool(&["line", "preview", "moje.toml"]);
    assert!(
        roxmltree::Document::parse(&svg).unwrap().descendants().any(|node| node.text() == Some("Smrčina")),
        "{svg}"
    );

    let source = fs::read_to_string(&path).unwrap();
    fs::write(&path, source.replace("position_m = 5_400", "position_m = 5,400")).unwrap();
    let (is_well, said) = tool(&["line", "check", "moje.toml"]);
    assert!(!is_well && said.contains("moje.toml:27") && said.contains("metres"), "{said}");
    let windows = format!("\u{feff}{}", source.replace('\n', "\r\n"));
    fs::write(&path, windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    assert_eq!(tool(&["line", "check", "moje.toml"]).1, summary);

    let server =
        Server::start(dirigent(&["serve", "--training", "--clock", START, "--lines", lines.path().to_str().unwrap()]));
    let admin = server.sign_in("admin").await;
    admin.post("/api/v1/lines/moje/training", json!({ "type": "start_traffic", "automatic_dispatcher": true })).await;
    admin.advance(2 * 3600).await;
    let journal = admin.get("/api/v1/lines/moje/events").await.json;
    let has_reached = |end| {
        journal["events"]
            .as_array()
            .unwrap()
            .iter()
            .any(|entry| entry["type"] == "arrival_reported" && entry["at"] == end)
    };
    assert!(has_reached("DL") && has_reached("HL"));
}

#[test]
fn the_schema_takes_every_bundled_line_and_finds_a_mistyped_key() {
    const VALIDATE: &str = "import json, sys, tomllib, jsonschema
validator = jsonschema.Draft202012Validator(json.load(open('line.schema.json')))
print([error.message[:99] for error in validator.iter_errors(tomllib.loads(sys.stdin.read()))])";
    let lines = folder();
    run(dirigent(&["line", "new", "moje"]).current_dir(lines.path()), "");
    let errors = |source: &str| run(Command::new(python()).args(["-c", VALIDATE]).current_dir(lines.path()), source).1;
    let bundled =
        fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../lines")).unwrap().map(|entry| entry.unwrap().path());
    for path in bundled.chain([lines.path().join("moje.toml")]) {
        let source = fs::read_to_string(&path).unwrap();
        assert_eq!(errors(&source), "[]\n", "{path:?}");
        assert!(errors(&source.replace("forms =", "form =")).contains("'form'"), "{path:?}");
    }
}

async fn upload(admin: &Client, query: &str, source: &str) -> Reply {
    Client::send(admin.request(Method::POST, &format!("{LINE}/revisions?lang=en&{query}")).body(source.to_owned()))
        .await
}

async fn has_halt(client: &Client, query: &str) -> bool {
    client.get(&format!("{LINE}{query}")).await.text.contains("Nová zastávka")
}

#[tokio::test]
async fn an_uploaded_revision_takes_effect_on_its_day_but_not_under_a_train_that_it_affects() {
    let mut server = Server::training();
    let (admin, desk) = (server.sign_in("admin").await, server.on_duty().await);
    let source = admin.get(&format!("{LINE}/file")).await.text
        + "\n[[halts]]\nid = \"Nov\"\nname = \"Nová zastávka\"\nposition_m = 20_500\n";
    desk.does(
        "add_train train=1 at=Tep; grant_consent train=1 to=Pou; add_train train=2 at=KJ; grant_consent train=2 to=Tkv",
    )
    .await;
    let before = admin.journal().await.len();
    let preview = upload(&admin, "valid_from=2026-03-03&dry_run=true", &source).await.json;
    assert_eq!(preview["changes"], json!([{ "subject": "halt.Nov", "kind": "added", "fields": [] }]));
    assert_eq!(preview["waits_for"]["trains"], json!(["1"]));
    assert_eq!(admin.journal().await.len(), before);

    for day in ["2026-03-03", "2026-04-01"] {
        assert_eq!(upload(&admin, &format!("valid_from={day}"), &source).await.status, 200);
    }
    assert_eq!(admin.delete(&format!("{LINE}/revisions?valid_from=2026-04-01")).await.status, 204);
    assert!(!has_halt(&admin, "").await && has_halt(&admin, "?date=2026-03-03").await);
    server.restart(Signal::SIGKILL);
    let [admin, desk] = [admin, desk].map(|client| client.at(&server));
    admin.advance(24 * 3600).await;
    assert!(!has_halt(&admin, "").await);
    assert_eq!(admin.get(&format!("{LINE}/revisions")).await.json["revisions"][0]["waits_for"]["trains"], json!(["1"]));

    desk.does("report_arrival train=1 at=Pou").await;
    admin.advance(1).await;
    assert!(has_halt(&admin, "").await && !has_halt(&admin, "?date=2026-03-02").await);
    assert_eq!(admin.get(&format!("{LINE}/revisions")).await.json["revisions"], json!([]));
    assert_eq!(admin.delete(&format!("{LINE}/revisions?valid_from=2026-03-03")).await.status, 422);
    server.restart(Signal::SIGTERM);
    assert_eq!(admin.at(&server).get(&format!("{LINE}/file")).await.text, source);
    assert!(server.tool(&["verify"], "").0);
}

#[tokio::test]
async fn a_revision_that_cannot_be_used_is_refused_by_cause() {
    let server = Server::training();
    let admin = server.sign_in("admin").await;
    let (own, before) = (admin.get(&format!("{LINE}/file")).await.text, admin.journal().await);
    for (day, source, cause) in [
        ("2026-03-01", own.clone(), "2026-03-02"),
        ("9999-01-01", own.clone(), "2899"),
        ("2026-03-03", admin.get("/api/v1/lines/nejdek/file").await.text, "line nejdek"),
        ("2026-03-03", own.replace("Europe/Prague", "UTC"), "time zone"),
        ("2026-03-03", own.clone() + "\n[[amendments]]\nvalid_from = 2027-01-01\n", "2027-01-01"),
        ("2026-03-03", "\n\nid = ".to_owned(), "line 3"),
        ("2026-03-03", " ".repeat(1_100_000), "1 MiB"),
    ] {
        let answer = upload(&admin, &format!("valid_from={day}"), &source).await;
        assert!([413, 422].contains(&answer.status) && answer.text.contains(cause), "{cause}: {}", answer.text);
    }
    assert_eq!(admin.journal().await, before);
}

#[tokio::test]
async fn an_error_in_a_revision_is_told_in_the_language_of_the_request() {
    let server = Server::training();
    let admin = server.sign_in("admin").await;
    let source = admin.get(&format!("{LINE}/file")).await.text.replacen("length_m = 355", "length_m = 0", 1);
    for (lang, cause) in [("cs", ": kolej nemůže mít délku 0 m"), ("en", ": a track cannot be 0 m long")] {
        let address = format!("{LINE}/revisions?lang={lang}&valid_from=2026-03-03");
        let answer = Client::send(admin.request(Method::POST, &address).body(source.clone())).await;
        assert!(answer.status == 422 && answer.text.contains(cause), "{}", answer.text);
    }
}
