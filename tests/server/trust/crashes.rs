use std::time::Duration;

use nix::sys::signal::Signal;

use super::load::Load;
use crate::{
    database::{processes, signal_all},
    harness::{Server, live},
};

/// `CRASH_ROUNDS=200` makes it the long run. Nothing restarts Postgres but the server itself.
#[tokio::test(flavor = "multi_thread")]
async fn kill_9_of_the_server_or_of_postgres_loses_no_command_and_no_timer() {
    let rounds: usize = std::env::var("CRASH_ROUNDS").map_or(4, |rounds| rounds.parse().unwrap());
    let (mut server, mut random) = (Server::start(live()), fastrand::Rng::with_seed(7));
    let mut desk = server.on_duty().await;
    let load = Load::start(&[desk.clone()]);
    for round in 0..rounds {
        load.until_more(20).await;
        desk.set_timer(2).await;
        tokio::time::sleep(Duration::from_micros(random.u64(..30_000))).await;
        let postgres = processes(&server.data_dir());
        match round % 4 {
            1 => signal_all(&postgres[..1], Signal::SIGKILL),
            2 | 3 => signal_all(&postgres, Signal::SIGKILL),
            _ => {}
        }
        if [0, 3].contains(&(round % 4)) {
            server.restart(Signal::SIGKILL);
            desk = desk.at(&server);
            load.turn_to(&[desk.clone()]);
        }
        desk.answer_timer().await;
        assert!(!desk.has_alarm("overdue").await);
    }
    let acknowledged = load.check(&desk).await;
    assert_eq!(desk.journal().await.iter().filter(|entry| entry["type"] == "alarm_raised").count(), rounds);
    let (is_whole, report) = server.tool(&["verify"], "");
    assert!(is_whole, "{report}");
    eprintln!("{rounds} rounds, {acknowledged} acknowledged commands");
}
