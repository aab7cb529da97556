use std::time::Duration;

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpListener,
};

use super::{serve, shows};

/// The ten inputs of an open crossing, and of one that warns.
const OPEN: [u8; 4] = [2, 2, 0b1010_1010, 0b10];
const WARNING: [u8; 4] = [2, 2, 0b1010_1001, 0b10];

/// Echoes every write. `answer` gives the delay and the body for the nth read.
async fn device(crossing: u32, answer: fn(usize) -> (u64, &'static [u8])) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(async move {
        while let Ok((mut stream, _)) = listener.accept().await {
            tokio::spawn(async move {
                let (mut request, mut reads) = ([0; 12], 0..);
                while stream.read_exact(&mut request).await.is_ok() {
                    let (delay_s, body) =
                        if request[7] == 2 { answer(reads.next().unwrap()) } else { (0, &request[7..]) };
                    tokio::time::sleep(Duration::from_secs(delay_s)).await;
                    let length = [0, u8::try_from(body.len()).unwrap() + 1];
                    _ = stream.write_all(&[&request[..4], &length, &request[6..7], body].concat()).await;
                }
            });
        }
    });
    let line = if [23315, 24331].contains(&crossing) { "nejdek" } else { "marianske-lazne" };
    format!(
        r#"[[devices]]
        name = "{crossing}"
        line = "{line}"
        address = "{address}"
        poll_ms = 20
        [[devices.elements]]
        element = "crossing.{crossing}"
        inputs = {{ warning = [0, 1], closed = [2, 3], failed = [4, 5], closed_by_hand = [6, 7], emergency_open = [8, 9] }}
        outputs = {{ close = 0, cancel_close = 1, emergency_open = 2, cancel_emergency_open = 3 }}
        "#
    )
}

#[tokio::test(flavor = "multi_thread")]
async fn a_misbehaving_device_is_unknown_and_affects_no_other() {
    let site = [
        device(18850, |_| (0, &OPEN)).await,
        device(24420, |_| (3600, &OPEN)).await,
        device(27692, |_| (4, &OPEN)).await,
        device(29652, |_| (0, &[0x82, 4])).await,
        device(38520, |_| (0, &[2, 1, 0b1010_1010])).await,
        device(41350, |read| (0, if read % 2 == 0 { &OPEN } else { &WARNING })).await,
        device(23315, |_| (0, &[2, 200, 0])).await,
        device(24331, |_| (0, &[])).await,
    ];
    let server = serve(&site.concat());
    let desk = server.on_duty().await;
    shows(&desk, "crossing.18850", "health", "ok").await;
    shows(&desk, "crossing.41350", "health", "failed").await;
    // Long enough for the slow answers to come, and for two hundred more changes of the chattering input.
    tokio::time::sleep(Duration::from_secs(5)).await;
    desk.does("operate_crossing element=crossing.18850 action=close").await;

    let (state, journal) = (desk.state().await, desk.journal().await);
    let indications = |crossing: u32| {
        let is_own = |entry: &&serde_json::Value| entry["element"] == format!("crossing.{crossing}");
        journal.iter().filter(is_own).filter(|entry| entry["type"] == "crossing_indicated").count()
    };
    assert_eq!(state["elements"]["crossing.18850"]["health"], "ok");
    assert!(indications(41350) <= 24, "{}", indications(41350));
    for crossing in [24420, 27692, 29652, 38520] {
        assert_eq!(state["elements"][format!("crossing.{crossing}")]["health"], "unknown", "{crossing}");
        assert!(indications(crossing) <= 1);
    }
    let nejdek = desk.get("/api/v1/lines/nejdek/state").await.json;
    assert_eq!([23315, 24331].map(|at| nejdek["elements"][format!("crossing.{at}")]["health"].clone()), ["unknown"; 2]);
}
