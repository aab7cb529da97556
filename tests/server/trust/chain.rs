use std::io::Read;

use nix::sys::signal::Signal;
use reqwest::Method;
use serde_json::json;

use super::work_past_a_snapshot;
use crate::{
    database::{Database, execute, tool, value},
    harness::{LINE, Server, dirigent, run},
};

const OWN: &str = "line = 'marianske-lazne'";

/// A stopped server's database with more than a thousand entries, and the head of a sheet printed at its end.
async fn worked_database() -> (Database, String) {
    let database = Database::start().await;
    let mut server = Server::training_on(&database.url());
    let admin = server.sign_in("admin").await;
    work_past_a_snapshot(&admin).await;
    admin.does("take_duty").await;
    let awkward = json!({ "type": "add_note", "text": "\"žluťoučký\" \\ / \t\r\n \u{2028} 🚂 {\"a\":1, }" });
    assert_eq!(admin.post(&format!("{LINE}/commands"), awkward).await.status, 200);
    let head = admin.printed_head().await;
    server.stop(Signal::SIGTERM);
    (database, head)
}

#[tokio::test]
async fn the_database_refuses_changes_and_verify_finds_those_forced_on_it() {
    let (database, head) = worked_database().await;
    let (url, last) = (database.url(), head.split(':').nth(1).unwrap());
    let (is_whole, report) = tool(&url, &["verify", "--head", &head]);
    assert!(is_whole && report.contains(&format!("{last} entries, 1 snapshots, head {head}")), "{report}");
    let by_psql =
        value(&url, &format!("SELECT encode(chain(line, entry ORDER BY seq), 'hex') FROM journal WHERE {OWN}")).await;
    assert!(head.ends_with(&by_psql[..32]));
    for table in ["journal", "line_files", "audit"] {
        let column = if table == "audit" { "act" } else { "hash" };
        for change in [
            format!("UPDATE {table} SET {column} = {column}"),
            format!("DELETE FROM {table}"),
            format!("TRUNCATE {table}"),
        ] {
            let refusal =
                execute(&url, &format!("SET session_replication_role = replica; {change}")).await.unwrap_err();
            assert!(refusal.to_string().contains("append-only"), "{change}");
        }
    }

    let forge = format!("UPDATE journal SET entry = entry || '{{\"by\": \"x\"}}' WHERE {OWN} AND seq");
    let mend_chain = format!(
        "UPDATE journal SET hash = made FROM (SELECT seq AS at, chain(line, entry) OVER (ORDER BY seq) AS made FROM journal WHERE {OWN}) AS chained WHERE {OWN} AND seq = at;
         UPDATE heads SET (seq, hash) = (SELECT seq, hash FROM journal WHERE {OWN} ORDER BY seq DESC LIMIT 1) WHERE {OWN}"
    );
    let drop_last = format!("DELETE FROM journal WHERE {OWN} AND seq = {last}");
    let swap = format!(
        "UPDATE journal SET (entry, hash, time, type) = (SELECT entry, hash, time, type FROM journal AS other WHERE {OWN} AND other.seq = 81 - journal.seq) WHERE {OWN} AND seq IN (40, 41)"
    );
    let cases: [(String, String); 16] = [
        (format!("{forge} = 40"), "entry 40 has been changed".into()),
        (format!("{forge} = {last}"), format!("entry {last} has been changed")),
        (
            format!("UPDATE journal SET time = time + '1 day' WHERE {OWN} AND seq = 40"),
            "entry 40 has been changed".into(),
        ),
        (format!("UPDATE journal SET entry = '[]' WHERE {OWN} AND seq = 40"), "entry 40 cannot be read".into()),
        (format!("DELETE FROM journal WHERE {OWN} AND seq BETWEEN 40 AND 42"), "entries 40 to 42 are missing".into()),
        (format!("DELETE FROM journal WHERE {OWN} AND seq = 1"), "entry 1 is missing".into()),
        (drop_last.clone(), format!("entry {last} is missing")),
        ("DELETE FROM journal WHERE line = 'nejdek'".into(), "nejdek: entries 1 to".into()),
        (swap, "entry 40 is out of order: it was written as 41".into()),
        (
            "UPDATE snapshots SET state = jsonb_set(state, '{counters,order}', '999')".into(),
            "differs from a replay".into(),
        ),
        ("UPDATE line_files SET source = source || ' '".into(), "has been changed".into()),
        ("UPDATE snapshots SET recorded_at = '2020-01-01'".into(), "differs from a replay".into()),
        (
            format!(
                "ALTER TABLE journal DROP CONSTRAINT journal_seq_check; INSERT INTO journal SELECT line, -1, time, type, entry, hash FROM journal WHERE {OWN} AND seq = 9"
            ),
            "entry -1 has been put before the first".into(),
        ),
        ("ALTER TABLE audit ENABLE REPLICA TRIGGER append_only".into(), "audit is no longer append-only".into()),
        // One who can also rewrite the hashes is caught only by the sheet.
        (format!("{forge} = {last}; {mend_chain}"), "not the one that the sheet was printed from".into()),
        (format!("{drop_last}; {mend_chain}"), format!("the sheet's entry {last} is not in the journal")),
    ];
    for (number, (change, fault)) in cases.iter().enumerate() {
        let copy = database.another(&format!("copy{number}"), "postgres").await;
        let guards = |how| {
            format!("ALTER TABLE journal {how} TRIGGER append_only; ALTER TABLE line_files {how} TRIGGER append_only")
        };
        execute(&copy, &format!("{}; {change}; {}", guards("DISABLE"), guards("ENABLE ALWAYS"))).await.unwrap();
        let (is_whole, report) = tool(&copy, &["verify", "--head", &head]);
        assert!(!is_whole && report.contains(fault), "{change}\n{report}");
        assert_eq!(tool(&copy, &["verify"]).0, fault.contains("sheet"), "{change}");
        if *change == drop_last {
            let (has_run, said) =
                run(dirigent(&["serve", "--training", "--listen", "127.0.0.1:0"]).env("DATABASE_URL", &copy), "");
            assert!(!has_run && said.contains("dirigent verify"), "{said}");
        }
    }
    assert!(tool(&url, &["verify", "--head", "nejdek:1:abc"]).1.contains("LINE:SEQ:HASH"));
}

#[tokio::test]
async fn printed_sheets_carry_the_head() {
    let server = Server::training();
    let desk = server.on_duty().await;
    desk.does(r#"add_train train=1 at=Tep; issue_order train=1 form=op items=[{"kind":"text","text":"x"}]"#).await;
    let head = desk.printed_head().await;
    let pages = ["", "/paper", "/journal", "/phone-book", "/traffic-book", "/keys", "/orders/1"];
    for path in
        pages.map(|page| format!("/lines/marianske-lazne{page}")).into_iter().chain([format!("{LINE}/graph.svg")])
    {
        assert!(desk.get(&path).await.text.contains(&head), "{path}");
    }
    let workbook = desk.request(Method::GET, &format!("{LINE}/books/phone?format=xlsx")).send().await.unwrap();
    let (mut workbook, mut sheet) =
        (zip::ZipArchive::new(std::io::Cursor::new(workbook.bytes().await.unwrap())).unwrap(), String::new());
    workbook.by_name("xl/worksheets/sheet1.xml").unwrap().read_to_string(&mut sheet).unwrap();
    assert!(sheet.contains(&format!("{head}</oddFooter>")));
    desk.does("add_note text=later").await;
    assert!(server.tool(&["verify", "--head", &head], "").0);
}
