//! Starts everything in order, serves, and stops it again.

use std::{collections::BTreeMap, env, net::SocketAddr, sync::Arc, time::Duration};

use anyhow::{Context, Result, anyhow, bail, ensure};
use dirigent_rules::{LineId, line::LineFile};
use dirigent_web::pages::Mode;
use futures_util::future::try_join_all;
use jiff::Timestamp;
use sqlx::postgres::PgConnectOptions;
use tokio::net::TcpListener;

use crate::{
    accounts::{Doer, Door, NewAccount, NotSaved, Role},
    cli::serve::{Common, Service},
    clock::{self, Clock},
    demo,
    desk::{Desk, Hall, Revisions, Setting, Worker},
    exercises,
    field::{self, Links, site::Site},
    http::{self, App, TlsFiles},
    lines,
    pace::Pace,
    postgres::{self, PrivateCluster},
    secret,
    store::{
        Store,
        peers::{Coordinator, Post},
    },
};

const CLOSE_LIMIT: Duration = Duration::from_secs(2);
const BURST_SECONDS: u32 = 10;

pub async fn run(mode: Mode, common: Common, options: Service) -> Result<()> {
    ensure!(options.clock.is_none_or(clock::is_in_range), "--clock must be within the years 1901 to 2898");
    let files = lines::load(common.lines.as_deref())?;
    let clock = Arc::new(match options.clock {
        Some(time) => Clock::simulated(time, 0),
        None if mode.is_simulated() => Clock::simulated(Timestamp::now(), 1),
        None => Clock::real(),
    });
    let exercises = exercises::load(common.exercises.as_deref(), &files, clock.now())?;
    let site = options.site.as_deref().map(|path| Site::read(path, &files)).transpose()?.unwrap_or_default();
    let tls =
        options.tls_cert.clone().zip(options.tls_key.clone()).map(|(certificate, key)| TlsFiles { certificate, key });
    tls.as_ref().map(TlsFiles::read).transpose()?;
    let listener = TcpListener::bind(common.listen)
        .await
        .with_context(|| format!("cannot listen on {}; try another --listen", common.listen))?;
    let address = listener.local_addr()?;
    if !address.ip().is_loopback() && tls.is_none() && options.behind_proxy.is_empty() {
        tracing::warn!(
            "listening beyond loopback with no TLS, so passwords travel in the clear; see --tls-cert and --behind-proxy"
        );
    }
    let (cluster, servers) = find_database(mode, &common, &options).await?;
    let store = Store::connect(servers).await?;
    let signer = store.claim(mode).await?;
    let set_up_token = first_account(&store, mode).await?;
    let coordinator = Coordinator::new(store.clone(), clock.clone());
    let peers = coordinator.peers.clone();
    let posts = files.iter().map(|file| &file.latest().id).map(|id| (id.clone(), peers.post(id.clone()))).collect();
    let coordinator = tokio::spawn(coordinator.run());
    let links = if mode.is_simulated() {
        BTreeMap::new()
    } else {
        link_field(&site, &files, &posts, options.crossings_by_hand)
    };
    let setting = Setting { store: store.clone(), signer: signer.clone(), clock: clock.clone(), peers: peers.clone() };
    let desks = open_desks(&setting, files, &posts, links, mode).await?;
    let desks = Hall::new(setting, desks).await?;
    tokio::spawn(store.clone().keep_sweeping());

    let rate = Some(options.rate_limit).filter(|rate| *rate > 0 && mode == Mode::Live);
    let app = Arc::new(App {
        mode,
        store: store.clone(),
        signer,
        clock,
        peers,
        desks,
        exercises,
        set_up_token,
        door: Door::default(),
        pace: rate.map(|rate| Pace::new(rate * BURST_SECONDS, Duration::from_secs(1) / rate)),
        proxies: options.behind_proxy.iter().map(|proxy| proxy.to_canonical()).collect(),
        is_stopping: tokio::sync::watch::Sender::new(false),
    });
    let on_ready = || announce(&app, tls.is_some(), address);
    http::serve(listener, app.clone(), tls.as_ref(), common.max_connections.try_into()?, on_ready).await?;
    coordinator.abort();
    _ = tokio::time::timeout(CLOSE_LIMIT, store.pool.close()).await;
    drop(cluster);
    Ok(())
}

async fn find_database(
    mode: Mode,
    common: &Common,
    options: &Service,
) -> Result<(Option<PrivateCluster>, Vec<PgConnectOptions>)> {
    if let Some(servers) = options.postgres.servers()? {
        return Ok((None, servers));
    }
    let data_dir = common.data_dir.clone().map_or_else(|| postgres::default_data_dir(mode.name()), Ok)?;
    let cluster = PrivateCluster::start(&data_dir).await?;
    tracing::info!(data_dir = %data_dir.display(), url = cluster.url(), "the private Postgres is running");
    let servers = vec![cluster.connect_options()];
    Ok((Some(cluster), servers))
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
    let admin = NewAccount { name: "admin".to_owned(), password, role: Role::Admin, lines: None };
    match store.create_first_account(admin, &Doer::default()).await {
        Ok(_) | Err(NotSaved::NameTaken(_)) => Ok(None),
        Err(NotSaved::Failed(error)) => Err(error),
        Err(_) => bail!("DIRIGENT_ADMIN_PASSWORD must have 8 to 200 characters"),
    }
}

type Posts = BTreeMap<LineId, Arc<Post>>;

fn link_field(site: &Site, files: &[LineFile], posts: &Posts, rest_by_hand: bool) -> BTreeMap<LineId, Links> {
    for line in files.iter().map(LineFile::latest).filter(|_| !rest_by_hand) {
        let unmapped: Vec<_> = site.unmapped(line).iter().map(ToString::to_string).collect();
        if !unmapped.is_empty() {
            tracing::warn!(line = %line.id, elements = unmapped.join(" "), "these have no link and stay unknown; see --site and --crossings-by-hand");
        }
    }
    field::connect(site, posts, rest_by_hand)
}

async fn open_desks(
    setting: &Setting,
    files: Vec<LineFile>,
    posts: &Posts,
    mut links: BTreeMap<LineId, Links>,
    mode: Mode,
) -> Result<Vec<Desk>> {
    // All are loaded before any writes, since each moves the shared clock on to the end of its journal.
    let mut workers = Vec::new();
    for file in files {
        let id = file.latest().id.clone();
        let revisions =
            Revisions::keep(&setting.store, file).await.with_context(|| format!("cannot keep the file of {id}"))?;
        let worker = Worker::load(setting.clone(), revisions, posts[&id].clone(), links.remove(&id)).await;
        workers.push(worker.with_context(|| format!("cannot read the journal of {id}"))?);
    }
    let start = async |mut worker: Worker| {
        if mode == Mode::Demo {
            demo::start_traffic(&mut worker, setting.clock.now()).await?;
        }
        worker.spawn().await.map_err(|failure| anyhow!("cannot write the journal: {failure:?}"))
    };
    // Side by side where each may wait for its field, but in batches that the pool can serve.
    let mut desks = Vec::new();
    while !workers.is_empty() {
        desks.extend(try_join_all(workers.drain(..workers.len().min(32)).map(start)).await?);
    }
    Ok(desks)
}

fn announce(app: &App, is_tls: bool, address: SocketAddr) {
    let site = format!("{}://{address}", if is_tls { "https" } else { "http" });
    say!("Dirigent ({}) is at {site}/", app.mode.name());
    if app.mode == Mode::Demo {
        say!("Sign in as {}; the password is {}", demo::ACCOUNTS.map(|(name, _)| name).join(", "), demo::PASSWORD);
    }
    if let Some(token) = &app.set_up_token {
        say!("Create the first account at {site}/setup?token={token}");
    }
}
