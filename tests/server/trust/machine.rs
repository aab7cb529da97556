//! Faults of the machine itself: its disk and its clock.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    process::Command,
    time::Duration,
};

use jiff::Timestamp;
use nix::sys::signal::Signal;

use super::load::Load;
use crate::{
    database::{Database, execute},
    harness::{Server, dirigent, eventually, folder, live, run},
};

struct SmallDisk(PathBuf);

impl SmallDisk {
    fn mount(path: &Path) -> Self {
        let mount = Command::new("mount").args(["-t", "tmpfs", "-o", "size=128m,mode=755", "tmpfs"]).arg(path).status();
        assert!(mount.unwrap().success());
        Self(path.to_owned())
    }
}

impl Drop for SmallDisk {
    fn drop(&mut self) {
        _ = Command::new("umount").arg("--lazy").arg(&self.0).status();
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "mounts a small file system, which needs root; scripts/test runs it where it can"]
async fn a_full_disk_refuses_commands_and_once_it_has_room_all_goes_on() {
    let mount_point = folder();
    let disk = SmallDisk::mount(mount_point.path());
    let mut command = live();
    command.env("RUST_LOG", "debug").stderr(File::create(disk.0.join("log")).unwrap());
    let server = Server::start_in(folder(), disk.0.join("data").to_str().unwrap(), command);
    let desk = server.on_duty().await;
    let load = Load::start(std::slice::from_ref(&desk));
    load.until_more(50).await;
    desk.set_timer(3).await;

    let ballast = disk.0.join("ballast");
    assert!(std::io::copy(&mut std::io::repeat(1), &mut File::create(&ballast).unwrap()).is_err());
    eventually(async || {
        let text = format!("{}{}", Timestamp::now(), "x".repeat(400));
        desk.command(&format!("add_note text={text}")).await.json["code"] == "disk_full"
    })
    .await;
    assert_eq!(desk.get("/readyz?strict=true").await.status, 503);
    assert_eq!(desk.get("/readyz").await.status, 200);
    tokio::time::sleep(Duration::from_secs(4)).await;

    fs::remove_file(ballast).unwrap();
    load.until_more(50).await;
    eventually(async || desk.has_alarm("overdue").await).await;
    eventually(async || desk.get("/readyz?strict=true").await.status == 200).await;
    load.check(&desk).await;
    assert!(run(dirigent(&["verify", "--data-dir"]).arg(disk.0.join("data")), "").0);
}

/// Postgres answers as on a full disk, both to an entry and to a new table.
const FILL_DISK: &str = "
    CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
    CREATE TRIGGER no_room BEFORE INSERT ON journal FOR EACH ROW EXECUTE FUNCTION no_room();
    CREATE FUNCTION no_room_for_table() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
    CREATE EVENT TRIGGER no_room ON ddl_command_start WHEN TAG IN ('CREATE TABLE AS')
        EXECUTE FUNCTION no_room_for_table()";

#[tokio::test]
async fn a_server_is_not_ready_on_a_full_disk_and_needs_no_command_to_be_ready_again() {
    let database = Database::start().await;
    let server = Server::training_on(&database.url());
    let desk = server.on_duty().await;
    execute(&database.url(), FILL_DISK).await.unwrap();
    assert_eq!(desk.command("add_note text=x").await.json["code"], "disk_full");
    // The second answer comes from the server's own try for room.
    for pause_s in [0, 6] {
        tokio::time::sleep(Duration::from_secs(pause_s)).await;
        let answer = desk.get("/readyz?strict=true").await;
        assert_eq!((answer.status, answer.json["code"].as_str()), (503, Some("disk_full")));
    }
    execute(&database.url(), "DROP FUNCTION no_room, no_room_for_table CASCADE").await.unwrap();
    eventually(async || desk.get("/readyz?strict=true").await.status == 200).await;
}

fn faketime() -> PathBuf {
    let folders = fs::read_dir("/usr/lib").unwrap().map(|entry| entry.unwrap().path()).chain(["/usr/lib64".into()]);
    let mut libraries = folders.map(|folder| folder.join("faketime/libfaketimeMT.so.1"));
    libraries.find(|library| library.exists()).expect("libfaketime is missing; scripts/test installs it")
}

#[tokio::test]
async fn when_the_clock_steps_back_the_journal_does_not_and_timers_still_run() {
    let (database, mut command) = (Database::start().await, live());
    let offset = database.folder.path().join("clock");
    fs::write(&offset, "+0\n").unwrap();
    command.env("LD_PRELOAD", faketime()).env("FAKETIME_TIMESTAMP_FILE", &offset);
    command.env("FAKETIME_NO_CACHE", "1").env("FAKETIME_DONT_FAKE_MONOTONIC", "1");
    let mut server = Server::start_on(&database.url(), command);
    let mut desk = server.on_duty().await;
    for (hours_back, is_restarted) in [(1, false), (2, true)] {
        desk.set_timer(3).await;
        fs::write(offset.with_extension("new"), format!("-{hours_back}h\n")).unwrap();
        fs::rename(offset.with_extension("new"), &offset).unwrap();
        if is_restarted {
            server.restart(Signal::SIGKILL);
            desk = desk.at(&server);
        }
        let metrics = desk.get("/metrics").await.text;
        let lead = metrics.lines().find_map(|line| line.strip_prefix("dirigent_clock_lead_seconds ")).unwrap();
        assert_eq!((lead.parse::<f64>().unwrap() / 3600.0).round(), f64::from(hours_back));
        desk.answer_timer().await;
    }
    let journal = desk.journal().await;
    assert!(
        journal.iter().map(|entry| entry["recorded_at"].as_str().unwrap().parse::<Timestamp>().unwrap()).is_sorted()
    );
}
