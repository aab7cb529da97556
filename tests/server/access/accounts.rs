use nix::sys::signal::Signal;
use serde_json::json;

use crate::{
    database::{Database, execute},
    harness::{Client, LINE, PASSWORD, Server, closing_code, dirigent, eventually, folder, run},
};

async fn sign_in_status(server: &Server, name: &str, password: &str) -> u16 {
    server.anonymous().knock(name, password).await.status
}

#[tokio::test]
async fn the_command_line_manages_accounts_beside_a_server_and_without_one() {
    let mut server = Server::training();
    let typed = format!("{PASSWORD}\r\n");
    assert!(
        server
            .tool(
                &["user", "add", "žofie", "--role", "dispatcher", "--work", "marianske-lazne", "--watch", "nejdek"],
                &typed
            )
            .0
    );
    let desk = server.sign_in("žofie").await;
    desk.does("take_duty").await;
    assert_eq!(desk.get("/api/v1/lines").await.json["lines"].as_array().unwrap().len(), 2);

    let mut sockets = Vec::new();
    for path in ["/lines/nejdek/live".to_owned(), format!("{LINE}/stream")] {
        sockets.push(desk.socket(&path).await.unwrap());
    }
    assert!(server.tool(&["user", "disable", "žofie"], "").0);
    for socket in &mut sockets {
        assert_eq!(closing_code(socket).await, 4401);
    }
    assert_eq!([desk.command("leave_duty").await.status, sign_in_status(&server, "žofie", PASSWORD).await], [401; 2]);
    assert!(server.tool(&["user", "list"], "").1.contains("dispatcher   disabled  marianske-lazne:work nejdek:watch"));
    assert!(server.tool(&["user", "enable", "žofie"], "").0);
    assert_eq!([desk.get("/overview").await.status, sign_in_status(&server, "žofie", PASSWORD).await], [303, 200]);

    for (arguments, input, cause) in [
        (&["user", "add", "žofie", "--role", "admin"][..], &*typed, "is taken"),
        (&["user", "add", "x", "--role", "admin"], "short\n", "8 to 200"),
        (&["user", "add", "x", "--role", "admin"], "", "standard input"),
        (&["user", "set", "žofie", "--work", "atlantis"], "", "no line atlantis"),
        (&["user", "disable", "nobody"], "", "Not found: nobody"),
        (&["user", "disable", "admin"], "", "No admin would be left"),
        (&["user", "set", "admin", "--role", "supervisor"], "", "No admin would be left"),
    ] {
        let (is_done, said) = server.tool(arguments, input);
        assert!(!is_done && said.contains(cause), "{arguments:?}: {said}");
    }
    server.stop(Signal::SIGTERM);
    assert!(server.tool(&["user", "password", "admin"], "nové heslo správce\n").0);
    server.restart(Signal::SIGTERM);
    assert_eq!(
        [
            sign_in_status(&server, "admin", PASSWORD).await,
            sign_in_status(&server, "admin", "nové heslo správce").await
        ],
        [401, 200]
    );
    assert!(
        run(dirigent(&["user", "list", "--data-dir"]).arg(folder().path()), "").1.contains("there is no database in")
    );
}

#[tokio::test]
async fn a_new_password_ends_the_other_sign_ins_and_an_expired_token_ends_itself() {
    let database = Database::start().await;
    let server = Server::training_on(&database.url());
    let (here, elsewhere) = (server.user("dispatcher").await, server.sign_in("dispatcher").await);
    let change =
        async |current| here.post("/api/v1/password", json!({ "current": current, "password": "jiné heslo" })).await;
    let status = async |client: &Client| client.get("/api/v1/lines").await.status;
    assert_eq!((&change("guess").await.json["field"], status(&elsewhere).await), (&json!("current"), 200));
    assert_eq!([change(PASSWORD).await.status, status(&here).await, status(&elsewhere).await], [204, 200, 401]);

    let mut stream = here.socket(&format!("{LINE}/stream")).await.unwrap();
    execute(&database.url(), "UPDATE sessions SET expires_at = now() + '2 s'").await.unwrap();
    assert_eq!(closing_code(&mut stream).await, 4401);
    eventually(async || status(&here).await == 401).await;
}

#[tokio::test]
async fn sign_ins_and_the_acts_of_admins_are_audited_without_any_secret() {
    let server = Server::training();
    let admin = server.sign_in("admin").await;
    for name in ["admin", "a-password-in-the-wrong-field"] {
        server
            .anonymous_from(9)
            .with("x-forwarded-for", "192.0.2.1")
            .form("/login", &[("name", name), ("password", "guess-1")])
            .await;
    }
    admin.post("/api/v1/users", json!({ "name": "eva", "password": PASSWORD, "role": "supervisor" })).await;
    admin.patch("/api/v1/users/eva", json!({ "password": "guess-2-long" })).await;
    admin.advance(60).await;
    admin.instructs("reset").await;
    let import =
        admin.request(reqwest::Method::POST, &format!("{LINE}/timetables?valid_from=2026-03-01&valid_to=2026-03-09"));
    assert_eq!(Client::send(import.body(include_str!("../../timetable.csv"))).await.status, 200);
    assert!(server.tool(&["user", "disable", "eva"], "").0);
    server.sign_in("admin").await.delete("/api/v1/tokens").await;

    let audit = admin.get("/api/v1/audit").await;
    let entries = audit.json["entries"].as_array().unwrap();
    let told = entries.iter().rev().map(|entry| {
        ["act", "account", "address", "subject"].map(|field| entry[field].as_str().unwrap_or("-")).join(" ")
    });
    assert_eq!(
        told.collect::<Vec<_>>(),
        [
            "account_created - - admin",
            "signed_in admin 127.0.0.1 admin",
            "sign_in_failed - 127.0.0.9 admin",
            "sign_in_failed - 127.0.0.9 -",
            "account_created admin 127.0.0.1 eva",
            "account_changed admin 127.0.0.1 eva",
            "clock_advanced admin 127.0.0.1 -",
            "instructed admin 127.0.0.1 marianske-lazne",
            "timetable_imported admin 127.0.0.1 marianske-lazne",
            "account_changed - - eva",
            "signed_in admin 127.0.0.1 admin",
            "sign_in_ended admin 127.0.0.1 admin",
        ]
    );
    assert!([PASSWORD, "guess-", "argon2"].iter().all(|secret| !audit.text.contains(secret)));
    assert_eq!(
        admin.get(&format!("/api/v1/audit?limit=1&before={}", entries[0]["id"])).await.json["entries"][0],
        entries[1]
    );
}

#[tokio::test]
async fn accounts_can_be_changed_before_there_is_an_admin() {
    let mut command = dirigent(&["serve", "--training"]);
    command.env_remove("DIRIGENT_ADMIN_PASSWORD");
    let server = Server::start(command);
    assert!(server.tool(&["user", "add", "ranni", "--role", "dispatcher"], "heslo ranní směny\n").0);
    assert!(server.tool(&["user", "password", "ranni"], &format!("{PASSWORD}\n")).0);
    assert_eq!(sign_in_status(&server, "ranni", PASSWORD).await, 200);
}
