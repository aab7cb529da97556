//! Starts everything in order, serves, and stops it again.

use std::{collections::BTreeMap, env, net::SocketAddr, path::PathBuf, sync::Arc, time::Duration};

use anyhow::{Context, Result, anyhow, bail, ensure};
use dirigent_rules::{LineId, line::LineFile};
use dirigent_web::pages::Mode;
use jiff::Timestamp;
use tokio::{
    net::TcpListener,
    signal::unix::{SignalKind, signal},
};

use crate::{
    accounts::{NewAccount, NotCreated, Role},
    clock::{self, Clock},
    demo,
    desk::{Desk, Setting, Worker},
    field::{self, Board, site::Site},
    http::{self, App},
    lines,
    postgres::{self, PrivateCluster},
    secret,
    store::Store,
};

/// How long requests that are under way get to finish.
const SHUTDOWN_LIMIT: Duration = Duration::from_secs(3);

pub struct Options {
    pub mode: Mode,
    pub listen: SocketAddr,
    pub data_dir: Option<PathBuf>,
    pub lines: Option<PathBuf>,
    pub database_url: Option<String>,
    pub clock: Option<Timestamp>,
    pub site: Option<PathBuf>,
    pub crossings_by_hand: bool,
}

pub async fn run(options: Options) -> Result<()> {
    let mode = options.mode;
    ensure!(options.clock.is_none_or(clock::is_in_range), "--clock must be within the years 1901 to 2898");
    let files = lines::load(options.lines.as_deref())?;
    let site = options.site.as_deref().map(|path| Site::read(path, &files)).transpose()?.unwrap_or_default();
    let listener = TcpListener::bind(options.listen)
        .await
        .with_context(|| format!("cannot listen on {}; try another --listen", options.listen))?;
    let (cluster, connect_options) = match &options.database_url {
        Some(url) => (None, url.parse().context("DATABASE_URL is not a Postgres URL")?),
        None => {
            let data_dir = options.data_dir.clone().map_or_else(|| postgres::default_data_dir(mode.name()), Ok)?;
            let cluster = PrivateCluster::start(&data_dir).await?;
            tracing::info!(data_dir = %data_dir.display(), url = cluster.url(), "the private Postgres is running");
            let connect_options = cluster.connect_options();
            (Some(cluster), connect_options)
        }
    };
    let (store, signer) = Store::open(connect_options, mode).await?;
    let set_up_token = first_account(&store, mode).await?;
    let clock = Arc::new(options.clock.map_or_else(Clock::real, Clock::stopped_at));
    let setting = Setting { store: store.clone(), signer: signer.clone(), clock: clock.clone() };
    let boards =
        if mode.is_simulated() { BTreeMap::new() } else { link_field(site, &files, options.crossings_by_hand).await };
    let desks = open_desks(&setting, files, boards, mode).await?;
    tokio::spawn(store.clone().keep_pinging());
    tokio::spawn(store.clone().keep_sweeping());

    announce(&options, listener.local_addr()?, set_up_token.as_deref());
    serve(listener, App { mode, store: store.clone(), signer, clock, desks, set_up_token }).await?;
    _ = tokio::time::timeout(SHUTDOWN_LIMIT, store.pool.close()).await;
    drop(cluster);
    Ok(())
}

/// Returns the token of the set-up link, if one is needed.
async fn first_account(store: &Store, mode: Mode) -> Result<Option<String>> {
    if mode == Mode::Demo {
        return demo::create_accounts(store).await.map(|()| None);
    }
    if !store.accounts().await?.is_empty() {
        return Ok(None);
    }
    let Some(password) = env::var("DIRIGENT_ADMIN_PASSWORD").ok().filter(|password| !password.is_empty()) else {
        return secret::random_token().map(Some);
    };
    match store.create_first_account(NewAccount { name: "admin".to_owned(), password, role: Role::Admin }).await {
        Ok(_) | Err(NotCreated::NameTaken(_)) => Ok(None),
        Err(NotCreated::Failed(error)) => Err(error),
        Err(NotCreated::BadName | NotCreated::BadPassword) => {
            bail!("DIRIGENT_ADMIN_PASSWORD must have 8 to 200 characters")
        }
    }
}

async fn link_field(site: Site, files: &[LineFile], rest_by_hand: bool) -> BTreeMap<LineId, Arc<Board>> {
    for line in files.iter().map(LineFile::latest).filter(|_| !rest_by_hand) {
        let unmapped: Vec<_> = site.unmapped(line).iter().map(ToString::to_string).collect();
        if !unmapped.is_empty() {
            tracing::warn!(line = %line.id, elements = unmapped.join(" "), "these have no link and stay unknown; see --site and --crossings-by-hand");
        }
    }
    field::connect(site, files.iter().map(|file| file.latest().id.clone()), rest_by_hand).await
}

async fn open_desks(
    setting: &Setting,
    files: Vec<LineFile>,
    mut boards: BTreeMap<LineId, Arc<Board>>,
    mode: Mode,
) -> Result<Vec<Desk>> {
    let mut workers = Vec::new();
    for file in files {
        let id = file.latest().id.clone();
        workers.push(
            Worker::load(setting.clone(), file, boards.remove(&id))
                .await
                .with_context(|| format!("cannot read the journal of {id}"))?,
        );
    }
    if let Some(last) = workers.iter().filter_map(Worker::last_recorded).max().filter(|_| mode.is_simulated()) {
        setting.clock.advance(last.duration_since(setting.clock.now()));
    }
    let mut desks = Vec::new();
    for mut worker in workers {
        if mode == Mode::Demo {
            demo::start_traffic(&mut worker, setting.clock.now()).await?;
        }
        desks.push(worker.spawn().await.map_err(|failure| anyhow!("cannot write the journal: {failure:?}"))?);
    }
    Ok(desks)
}

fn announce(options: &Options, address: SocketAddr, set_up_token: Option<&str>) {
    say!("Dirigent ({}) is at http://{address}/", options.mode.name());
    if options.mode == Mode::Demo {
        say!("Sign in as {}; the password is {}", demo::ACCOUNTS.map(|(name, _)| name).join(", "), demo::PASSWORD);
    }
    if let Some(token) = set_up_token {
        say!("Create the first account at http://{address}/setup?token={token}");
    }
    if !address.ip().is_loopback() {
        tracing::warn!("listening beyond loopback with no TLS; put a TLS proxy in front");
    }
}

async fn serve(listener: TcpListener, app: App) -> Result<()> {
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let (stop, stopped) = tokio::sync::oneshot::channel::<()>();
    let listener = axum::serve::ListenerExt::tap_io(listener, |stream| _ = stream.set_nodelay(true));
    let server = axum::serve(listener, http::router(Arc::new(app))).with_graceful_shutdown(async { _ = stopped.await });
    let server = tokio::spawn(server.into_future());
    tokio::select! {
        _ = terminate.recv() => {}
        _ = interrupt.recv() => {}
    }
    drop(stop);
    _ = tokio::time::timeout(SHUTDOWN_LIMIT, server).await;
    Ok(())
}
