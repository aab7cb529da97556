use std::{fs, os::unix::fs::PermissionsExt};

use nix::sys::signal::Signal;
use serde_json::json;

use super::load::Load;
use crate::{
    database::{Database, execute, tool, value},
    harness::{LINE, Server, closing_code, dirigent, folder, live, run},
};

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_made_under_load_restores_to_a_working_server() {
    let mut server = Server::start(live());
    let desk = server.on_duty().await;
    desk.does("add_train train=1 at=Tep; grant_consent train=1 to=Pou").await;
    let (load, target) = (Load::start(std::slice::from_ref(&desk)), folder());
    load.until_more(1100).await;
    let (file, before) = (target.path().join("záloha 1.gz"), desk.state().await);
    let (is_made, said) = server.tool(&["backup", file.to_str().unwrap()], "");
    assert!(is_made, "{said}");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o077, 0);
    assert!(server.tool(&["verify"], "").0);
    load.check(&desk).await;
    let original = desk.journal().await;
    assert!(server.tool(&["backup", file.to_str().unwrap()], "").1.contains("already exists"));
    assert!(server.tool(&["restore", file.to_str().unwrap()], "").1.contains("not empty"));
    server.stop(Signal::SIGTERM);
    assert!(server.tool(&["verify"], "").0);

    let (is_restored, said) = run(dirigent(&["restore", "--data-dir"]).arg(target.path().join("data")).arg(&file), "");
    assert!(is_restored && said.contains("1 snapshots"), "{said}");
    let restored = Server::start_in(target, "data", live());
    let desk = desk.at(&restored);
    let journal = desk.journal().await;
    assert!(journal.len() as u64 >= before["seq"].as_u64().unwrap() && original.starts_with(&journal));
    assert_eq!(desk.state().await["trains"], before["trains"]);
    desk.does("report_arrival train=1 at=Pou").await;
    let audit = restored.sign_in("admin").await.get("/api/v1/audit?limit=2").await.json;
    assert_eq!([&audit["entries"][0]["act"], &audit["entries"][1]["act"]], ["signed_in", "restored"]);
}

#[tokio::test]
async fn every_table_comes_back_row_for_row_and_a_damaged_file_restores_nothing() {
    let database = Database::start().await;
    let (url, mut server) = (database.url(), Server::training_on(&database.url()));
    let desk = server.on_duty().await;
    let note = json!({ "type": "add_note", "text": "a\n\\.\n\tb \\N" });
    assert_eq!(desk.with("idempotency-key", "\\.").post(&format!("{LINE}/commands"), note).await.status, 200);
    server.stop(Signal::SIGTERM);
    let (path, copy) = (database.folder.path().join("backup"), database.another("copy", "template0").await);
    let file = path.to_str().unwrap();
    assert!(tool(&url, &["backup", file]).0);

    let whole = fs::read(file).unwrap();
    let flipped = |at: usize| [&whole[..at], &[!whole[at]], &whole[at + 1..]].concat();
    let damaged = [
        &b""[..],
        b"SELECT 1;",
        &whole[..whole.len() / 2],
        &whole[..whole.len() - 4],
        &flipped(whole.len() / 2),
        &flipped(whole.len() - 6),
    ];
    for (index, bytes) in damaged.into_iter().enumerate() {
        fs::write(file, bytes).unwrap();
        let (is_restored, said) = tool(&copy, &["restore", file]);
        assert!(!is_restored && said.contains("nothing was restored"), "{index}: {said}");
    }
    fs::write(file, &whole).unwrap();
    assert!(tool(&copy, &["restore", file]).0);
    let tables = "SELECT string_agg(tablename, ' ') FROM pg_tables WHERE schemaname = 'public' AND tablename <> '_sqlx_migrations'";
    for table in value(&url, tables).await.split(' ') {
        let rows = format!(
            "SELECT coalesce(string_agg(row::text, '' ORDER BY row::text), '') FROM {table} AS row WHERE row::text NOT LIKE '%restored%'"
        );
        assert_eq!(value(&copy, &rows).await, value(&url, &rows).await, "{table}");
    }

    execute(&url, "UPDATE heads SET seq = seq + 1").await.unwrap();
    fs::remove_file(file).unwrap();
    let spoilt = database.another("spoilt", "template0").await;
    assert!(tool(&url, &["backup", file]).0);
    assert!(tool(&spoilt, &["restore", file]).1.contains("--despite-faults"));
    assert!(tool(&spoilt, &["restore", file, "--despite-faults"]).0);
}

#[tokio::test]
async fn a_server_whose_database_is_put_back_under_it_reads_the_line_anew() {
    let database = Database::start().await;
    let server = Server::live_on(&database.url());
    let desk = server.on_duty().await;
    let kept = desk.state().await["seq"].clone();
    desk.does("add_train train=1 at=Tep").await;
    let mut stream = desk.socket(&format!("{LINE}/stream")).await.unwrap();
    let rewind = format!(
        "ALTER TABLE journal DISABLE TRIGGER append_only; DELETE FROM journal WHERE line = 'marianske-lazne' AND seq > {kept};
         UPDATE heads SET (seq, hash) = (SELECT seq, hash FROM journal WHERE line = heads.line ORDER BY seq DESC LIMIT 1);
         ALTER TABLE journal ENABLE ALWAYS TRIGGER append_only"
    );
    execute(&database.url(), &rewind).await.unwrap();
    desk.does("add_train train=1 at=Klad").await;
    assert_eq!(closing_code(&mut stream).await, 4409);
    assert!(tool(&database.url(), &["verify"]).0);
}
