//! The connection to Postgres is cut at the very commit, by a relay that the test puts in between.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex},
    time::Duration,
};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream, UnixStream},
};

use crate::{
    database::{Database, tool, value},
    harness::{LINE, Server, eventually, receive},
};

const MARK: &str = "cut-here";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Cut {
    /// The statement never arrives.
    Request,
    /// It is committed, and the answer never arrives.
    Answer,
    /// It arrives after the server has given the connection up.
    Late,
}

#[derive(Default)]
struct Plan {
    cut: Option<Cut>,
    stays_cut: bool,
    is_cut: bool,
}

async fn relay(mut server: TcpStream, socket: PathBuf, plan: Arc<Mutex<Plan>>) -> std::io::Result<()> {
    let (mut postgres, mut up, mut down) = (UnixStream::connect(socket).await?, vec![0; 65536], vec![0; 65536]);
    server.set_nodelay(true)?;
    loop {
        let (count, is_up) = tokio::select! {
            count = server.read(&mut up) => (count?, true),
            count = postgres.read(&mut down) => (count?, false),
        };
        if count == 0 || plan.lock().unwrap().is_cut {
            return Ok(());
        }
        if !is_up {
            server.write_all(&down[..count]).await?;
            continue;
        }
        let is_marked = String::from_utf8_lossy(&up[..count]).contains(MARK);
        let Some(cut) = plan.lock().unwrap().cut.take_if(|_| is_marked) else {
            postgres.write_all(&up[..count]).await?;
            continue;
        };
        if cut == Cut::Late {
            server.shutdown().await?;
            tokio::time::sleep(Duration::from_millis(300)).await;
        }
        if cut != Cut::Request {
            postgres.write_all(&up[..count]).await?;
            assert_ne!(postgres.read(&mut down).await?, 0);
        }
        let mut plan = plan.lock().unwrap();
        plan.is_cut = plan.stays_cut;
        return Ok(());
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_connection_cut_at_the_commit_applies_the_command_once() {
    let (database, plan) = (Database::start().await, Arc::<Mutex<Plan>>::default());
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("postgres://dirigent@{}/postgres?sslmode=disable", listener.local_addr().unwrap());
    let (socket, relayed_plan) = (database.folder.path().join("postgres/.s.PGSQL.5432"), plan.clone());
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(relay(stream, socket.clone(), relayed_plan.clone()));
        }
    });
    let server = Server::live_on(&url);
    let desk = server.on_duty().await;
    let mut stream = desk.socket(&format!("{LINE}/stream")).await.unwrap();
    let copies = async |text: &str| {
        value(&database.url(), &format!("SELECT count(*) FROM journal WHERE entry ->> 'text' = '{text}'")).await
    };

    for (cut, is_keyed) in
        [Cut::Request, Cut::Answer, Cut::Late].into_iter().flat_map(|cut| [(cut, false), (cut, true)])
    {
        let text = format!("{MARK}-{cut:?}-{is_keyed}");
        plan.lock().unwrap().cut = Some(cut);
        let sender = if is_keyed { desk.with("idempotency-key", &text) } else { desk.clone() };
        assert_eq!(sender.command(&format!("add_note text={text}")).await.status, 200, "{text}");
        tokio::time::sleep(Duration::from_millis(400)).await;
        assert_eq!(copies(&text).await, "1", "{text}");
        assert_eq!(plan.lock().unwrap().cut, None);
    }

    for (cut, landed) in [(Cut::Request, "0"), (Cut::Answer, "1")] {
        let text = format!("{MARK}-{cut:?}-for-long");
        *plan.lock().unwrap() = Plan { cut: Some(cut), stays_cut: true, is_cut: false };
        let send = async || desk.with("idempotency-key", &text).command(&format!("add_note text={text}")).await.status;
        assert_eq!((send().await, copies(&text).await.as_str()), (503, landed));
        *plan.lock().unwrap() = Plan::default();
        if cut == Cut::Answer {
            receive(&mut stream, |event| event["text"] == text).await;
        }
        eventually(async || send().await == 200).await;
        assert_eq!(copies(&text).await, "1");
    }
    assert!(tool(&database.url(), &["verify"]).0);
}
