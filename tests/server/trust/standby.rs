use std::{fs, process::Command, time::Duration};

use nix::sys::signal::Signal;
use sqlx::ConnectOptions;

use super::load::Load;
use crate::{
    database::{Database, execute, processes, signal_all, tool, value},
    harness::{Server, eventually, folder, live},
};

/// The standby starts as a copy of the stopped primary.
async fn primary_and_standby() -> (Database, Database) {
    let (Database { cluster, folder: home }, away) = (Database::start().await, folder());
    drop(cluster);
    let (original, copy) = (home.path().join("postgres"), away.path().join("postgres"));
    assert!(Command::new("cp").arg("-a").arg(&original).arg(&copy).status().unwrap().success());
    fs::write(copy.join("standby.signal"), "").unwrap();
    let follow = format!("primary_conninfo = 'host={} user=dirigent'\n", original.display());
    fs::write(copy.join("postgresql.auto.conf"), follow).unwrap();
    // With commits asynchronous by default, which the server must overrule.
    fs::write(original.join("postgresql.auto.conf"), "synchronous_standby_names = '*'\nsynchronous_commit = off\n")
        .unwrap();
    (Database::start_in(home).await, Database::start_in(away).await)
}

#[tokio::test(flavor = "multi_thread")]
async fn a_promoted_synchronous_standby_has_every_acknowledged_command() {
    let (primary, standby) = primary_and_standby().await;
    let in_sync = "SELECT count(*) FROM pg_stat_replication WHERE sync_state = 'sync'";
    eventually(async || value(&primary.url(), in_sync).await == "1").await;
    let mut command = live();
    command.args(["--standby-url", &standby.url()]);
    let mut server = Server::start_on(&primary.url(), command);
    let desk = server.on_duty().await;
    let load = Load::start(std::slice::from_ref(&desk));
    load.until_more(100).await;
    desk.set_timer(3).await;

    // The standby falls behind first, so that an acknowledgement which had not waited for it would be lost.
    let receiver = value(&standby.url(), "SELECT pid FROM pg_stat_wal_receiver").await;
    let receiver = [nix::unistd::Pid::from_raw(receiver.parse().unwrap())];
    signal_all(&receiver, Signal::SIGSTOP);
    let unanswered = tokio::time::timeout(Duration::from_secs(1), desk.command("add_note text=waits")).await;
    let doomed = processes(primary.folder.path());
    fs::rename(primary.folder.path().join("postgres"), primary.folder.path().join("gone")).unwrap();
    signal_all(&doomed, Signal::SIGKILL);
    signal_all(&receiver, Signal::SIGTERM);
    signal_all(&receiver, Signal::SIGCONT);
    assert!(unanswered.is_err());

    eventually(async || desk.get("/readyz").await.status == 503).await;
    execute(&standby.url(), "SELECT pg_promote()").await.unwrap();
    load.until_more(100).await;
    eventually(async || desk.has_alarm("overdue").await).await;
    load.check(&desk).await;

    // The old primary comes back, and is passed over though it is named first.
    fs::rename(primary.folder.path().join("gone"), primary.folder.path().join("postgres")).unwrap();
    eventually(async || primary.cluster.connect_options().connect().await.is_ok()).await;
    let head = desk.printed_head().await;
    assert!(!tool(&primary.url(), &["verify", "--head", &head]).0);
    assert!(tool(&primary.url(), &["verify", "--head", &head, "--standby-url", &standby.url()]).0);
    server.restart(Signal::SIGTERM);
    assert_eq!(desk.at(&server).printed_head().await, head);
}
