//! What each release stored, kept by `scripts/keep-release`, must open whole in this one.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
};

use serde_json::Value;

use crate::{
    database::{Database, connect, execute, tool, value},
    harness::{LINE, START, Server, dirigent, folder},
};

pub fn releases() -> Vec<PathBuf> {
    let kept = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/released")).unwrap();
    kept.map(|entry| entry.unwrap().path()).collect()
}

pub fn unpacked(path: &Path) -> String {
    std::io::read_to_string(flate2::read::GzDecoder::new(File::open(path).unwrap())).unwrap()
}

/// Fields may have been added, and a message reworded.
fn assert_grown_from(new: &Value, old: &Value, path: &str) {
    match (new, old) {
        (Value::Object(_), Value::Object(fields)) => {
            for (name, field) in fields.iter().filter(|(name, _)| *name != "message") {
                let found = new.get(name).unwrap_or_else(|| panic!("{path}.{name} is gone"));
                assert_grown_from(found, field, &format!("{path}.{name}"));
            }
        }
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_grown_from(new, old, &format!("{path}[]")));
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

/// On the line files that the release itself was using.
async fn assert_opens_whole(url: &str, release: &Path) {
    let (kept, lines): (Value, _) =
        (serde_json::from_str(&unpacked(&release.join("answers.json.gz"))).unwrap(), folder());
    let files = sqlx::query_as("SELECT hash, source FROM line_files").fetch_all(&mut connect(url).await).await.unwrap();
    files.iter().for_each(|(hash, source): &(String, String)| {
        fs::write(lines.path().join(format!("{hash}.toml")), source).unwrap()
    });
    let stored = value(url, "SELECT jsonb_agg(entry ORDER BY seq) FROM journal WHERE line = 'marianske-lazne'").await;
    let server = Server::start_on(
        url,
        dirigent(&["serve", "--training", "--clock", START, "--lines", lines.path().to_str().unwrap()]),
    );
    let admin = server.anonymous().with("authorization", &format!("Bearer {}", kept["token"].as_str().unwrap()));
    for (path, answer) in kept["answers"].as_object().unwrap() {
        assert_grown_from(&admin.get(&format!("/api/v1{path}")).await.json, answer, path);
    }
    assert_grown_from(&admin.journal().await.into(), &serde_json::from_str(&stored).unwrap(), "journal");
    let repeated =
        admin.with("idempotency-key", "kept").post(&format!("{LINE}/commands"), kept["keyed"][0].clone()).await;
    assert_grown_from(&repeated.json, &kept["keyed"][1], "the keyed answer");
    admin.does("end_shunting train=90001").await;
    assert_eq!(server.sign_in("dohled").await.get(&format!("{LINE}/graph.svg?date=2026-03-02")).await.status, 200);
    let (is_whole, report) = tool(url, &["verify"]);
    assert!(is_whole, "{report}");
}

#[tokio::test]
async fn every_released_database_and_backup_opens_whole() {
    let (database, releases) = (Database::start().await, releases());
    assert!(!releases.is_empty());
    for (number, release) in releases.iter().enumerate() {
        let url = database.another(&format!("stored{number}"), "template0").await;
        execute(&url, &unpacked(&release.join("database.sql.gz"))).await.unwrap();
        // The backup that is made before an upgrade must leave the database as it is.
        let (made_now, schema) =
            (database.folder.path().join(format!("{number}.gz")), "SELECT max(version) FROM _sqlx_migrations");
        let before = value(&url, schema).await;
        assert!(tool(&url, &["backup", made_now.to_str().unwrap()]).0);
        assert_eq!(value(&url, schema).await, before);
        assert_opens_whole(&url, release).await;

        let backup = Some(release.join("backup.gz")).filter(|kept| kept.exists()).unwrap_or(made_now);
        let url = database.another(&format!("restored{number}"), "template0").await;
        let (is_restored, said) = tool(&url, &["restore", backup.to_str().unwrap()]);
        assert!(is_restored, "{said}");
        assert_opens_whole(&url, release).await;
    }
}
