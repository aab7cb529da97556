//! Several servers on one database. Any of them takes commands; the one that holds a line's advisory lock
//! *leads* it, which is to run its timers and its field link. One connection keeps the locks and hears the others.

use std::{
    collections::{BTreeMap, BTreeSet},
    convert::Infallible,
    sync::{
        Arc, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use dirigent_rules::LineId;
use jiff::SignedDuration;
use sqlx::postgres::{PgListener, PgNotification, PgPoolOptions};
use tokio::{
    sync::{Notify, mpsc, watch},
    time::MissedTickBehavior,
};

use super::{
    PING_LIMIT, Store,
    chain::{Hash, Head},
    connection::{find_primary, within},
};
use crate::clock::Clock;

const CHANNEL: &str = "dirigent";
const BEAT: Duration = Duration::from_millis(500);
const RECONNECT_PAUSE: Duration = Duration::from_millis(200);

/// How long a beat's answer is believed. It ends before Postgres frees the locks of a server that has gone silent.
pub const LEASE: Duration = Duration::from_millis(2500);

/// Postgres 13 has only the first of these, which frees the locks of a machine that is gone but not of a frozen process.
const FREE_LOCKS_WHEN_SILENT: &str = "SELECT set_config(name, '3000', false) FROM pg_settings
    WHERE name IN ('tcp_user_timeout', 'idle_session_timeout')";

const LEADER_BELIEVED: Duration = Duration::from_secs(2);

/// So many lines' ids fit into a notification.
const LINES_IN_A_WORD: usize = 150;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// With the number of the connection that holds the lock, so that a lead lost and regained is not the same one.
    Leading(u64),
    /// Another server leads, and has said lately that its desk is at work.
    Following,
    Unknown,
}

/// What a beat found for one line.
#[derive(Clone, Copy, Debug)]
pub struct Report {
    part: Part,
    pub head: Option<Hash>,
    pub asked_at: Instant,
}

/// One line's tie to the other servers.
pub struct Post {
    line: LineId,
    report: watch::Sender<Option<Report>>,
    has_news: AtomicBool,
    /// Since the last beat.
    has_worked: AtomicBool,
    is_abandoned: AtomicBool,
    /// Wakes the desk.
    pub changed: Notify,
    peers: Peers,
}

impl Post {
    pub fn report(&self) -> Option<Report> {
        self.report.borrow().filter(|report| report.asked_at.elapsed() < LEASE)
    }

    pub fn part(&self) -> Part {
        self.report().map_or(Part::Unknown, |report| report.part)
    }

    pub fn leads(&self) -> bool {
        matches!(self.part(), Part::Leading(_))
    }

    /// If so, no other server has led since, and the next one will take all that is committed by now as dealt with.
    pub fn still_leads(&self, since: Part) -> bool {
        matches!(since, Part::Leading(_)) && self.part() == since
    }

    pub async fn until(&self, fits: impl Fn(Part) -> bool) {
        let mut reports = self.report.subscribe();
        while !fits(self.part()) && reports.changed().await.is_ok() {}
    }

    /// Whether another server has said that it wrote, since this was last asked.
    pub fn take_news(&self) -> bool {
        self.has_news.swap(false, Ordering::Relaxed)
    }

    /// Holding the lock is not enough for the others to go by: the desk must be reading the field and recording it.
    pub fn note_work(&self) {
        self.has_worked.store(true, Ordering::Relaxed);
    }

    /// The desk has stopped for good, so its lock is given up.
    pub fn abandon(&self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
    }

    pub fn announce_entries(&self) {
        self.peers.announce(|| format!("line {}", self.line));
    }

    fn file(&self, report: Option<Report>) {
        let before = self.part();
        self.report.send_replace(report);
        if self.part() != before {
            self.changed.notify_one();
        }
    }
}

/// Speaks to the other servers, if there are any.
#[derive(Clone)]
pub struct Peers {
    outbox: mpsc::UnboundedSender<String>,
    has_company: Arc<AtomicBool>,
    new_posts: mpsc::UnboundedSender<Arc<Post>>,
}

impl Peers {
    /// After the commit and not in it, since a notifying transaction makes all others wait for its flush.
    /// Word that is lost is made up for by the next beat.
    fn announce(&self, word: impl FnOnce() -> String) {
        if self.has_company.load(Ordering::Relaxed) {
            _ = self.outbox.send(word());
        }
    }

    pub fn announce_clock(&self, clock: &Clock) {
        self.announce(|| format!("clock {} {}", clock.now(), clock.speed()));
    }

    /// The next beat tries for the line's lock.
    pub fn post(&self, line: LineId) -> Arc<Post> {
        let (report, has_news, has_worked, is_abandoned, changed) = Default::default();
        let post = Arc::new(Post { line, report, has_news, has_worked, is_abandoned, changed, peers: self.clone() });
        _ = self.new_posts.send(post.clone());
        post
    }
}

pub struct Coordinator {
    store: Store,
    clock: Arc<Clock>,
    pub peers: Peers,
    posts: BTreeMap<LineId, Arc<Post>>,
    new_posts: mpsc::UnboundedReceiver<Arc<Post>>,
    outbox: mpsc::UnboundedReceiver<String>,
    connections_made: u64,
    company_heard_at: Option<Instant>,
    leaders_heard_at: BTreeMap<LineId, Instant>,
    /// Of the primary in use.
    timeline: u32,
}

struct Connection {
    listener: PgListener,
    backend: i32,
    locks_held: BTreeSet<LineId>,
}

impl Coordinator {
    pub fn new(store: Store, clock: Arc<Clock>) -> Self {
        let ((words, outbox), (posts, new_posts)) = (mpsc::unbounded_channel(), mpsc::unbounded_channel());
        let peers = Peers { outbox: words, has_company: Arc::default(), new_posts: posts };
        Self {
            store,
            clock,
            posts: BTreeMap::new(),
            new_posts,
            peers,
            outbox,
            connections_made: 0,
            company_heard_at: None,
            leaders_heard_at: BTreeMap::new(),
            timeline: 0,
        }
    }

    pub async fn run(mut self) {
        let mut was_up = true;
        loop {
            match self.connect().await {
                Ok(connection) => {
                    if !std::mem::replace(&mut was_up, true) {
                        tracing::info!("the database is back");
                    }
                    let Err(error) = self.keep(connection).await;
                    tracing::warn!(%error, "the connection that holds the lines was lost");
                }
                Err(error) if std::mem::take(&mut was_up) => tracing::error!(%error, "the database is down"),
                Err(_) => {}
            }
            self.set_heard(None);
            self.posts.values().for_each(|post| post.file(None));
            while self.outbox.try_recv().is_ok() {}
            tokio::time::sleep(RECONNECT_PAUSE).await;
        }
    }

    fn set_heard(&self, asked_at: Option<Instant>) {
        *self.store.heard_at.lock().unwrap_or_else(PoisonError::into_inner) = asked_at;
    }

    async fn connect(&mut self) -> sqlx::Result<Connection> {
        let (primary, timeline) = find_primary(&self.store.servers, self.timeline, PING_LIMIT).await?;
        let primary = primary.clone();
        // A lone server may well have been made anew from a backup.
        self.timeline = if self.store.servers.len() > 1 { timeline } else { 0 };
        self.store.pool.set_connect_options(primary.clone());
        let own_pool = PgPoolOptions::new().max_connections(1).max_lifetime(None).connect_lazy_with(primary);
        let (listener, backend) = within(PING_LIMIT, async {
            let mut listener = PgListener::connect_with(&own_pool).await?;
            // A new connection would not hold the locks.
            listener.eager_reconnect(false);
            listener.listen(CHANNEL).await?;
            sqlx::query(FREE_LOCKS_WHEN_SILENT).execute(&mut listener).await?;
            let backend = sqlx::query_scalar("SELECT pg_backend_pid()").fetch_one(&mut listener).await?;
            Ok((listener, backend))
        })
        .await?;
        self.store.sign_ins.forget(|_| true);
        self.connections_made += 1;
        Ok(Connection { listener, backend, locks_held: BTreeSet::new() })
    }

    async fn keep(&mut self, mut connection: Connection) -> sqlx::Result<Infallible> {
        let mut beats = tokio::time::interval(BEAT);
        beats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut words = Vec::new();
        loop {
            tokio::select! {
                _ = beats.tick() => self.beat(&mut connection).await?,
                heard = connection.listener.try_recv() => {
                    let heard = heard?.ok_or_else(|| std::io::Error::from(std::io::ErrorKind::ConnectionReset))?;
                    if i64::from(heard.process_id()) != i64::from(connection.backend) {
                        self.hear(&heard);
                    }
                }
                _ = self.outbox.recv_many(&mut words, usize::MAX) => {
                    let notify = sqlx::query("SELECT pg_notify($1, word) FROM unnest($2::text[]) AS word");
                    within(PING_LIMIT, notify.bind(CHANNEL).bind(&words).execute(&mut connection.listener)).await?;
                    words.clear();
                }
            }
        }
    }

    async fn beat(&mut self, connection: &mut Connection) -> sqlx::Result<()> {
        while let Ok(post) = self.new_posts.try_recv() {
            self.posts.insert(post.line.clone(), post);
        }
        let held: Vec<_> = self.posts.keys().map(|line| connection.locks_held.contains(line)).collect();
        let lines: Vec<_> = self.posts.keys().map(LineId::as_str).collect();
        let keys: Vec<_> = lines.iter().map(|line| lock_key(line)).collect();
        let query = sqlx::query_as(
            "SELECT CASE WHEN is_held = is_wanted THEN is_held WHEN is_wanted THEN pg_try_advisory_lock(key)
                 ELSE NOT pg_advisory_unlock(key) END, hash
             FROM unnest($1::text[], $2::bigint[], $3::bool[], $4::bool[])
                 WITH ORDINALITY AS wanted (line, key, is_held, is_wanted, turn)
             LEFT JOIN heads USING (line) ORDER BY turn",
        );
        let wanted: Vec<_> = self.posts.values().map(|post| !post.is_abandoned.load(Ordering::Relaxed)).collect();
        let (query, asked_at) = (query.bind(lines).bind(keys).bind(held).bind(wanted), Instant::now());
        let found: Vec<(bool, Option<Hash>)> = within(PING_LIMIT, query.fetch_all(&mut connection.listener)).await?;
        connection.locks_held =
            self.posts.keys().zip(&found).filter(|(_, (is_held, _))| *is_held).map(|(line, _)| line.clone()).collect();
        self.set_heard(Some(asked_at));

        let is_served = |post: &Post| !post.is_abandoned.load(Ordering::Relaxed);
        let follows = self.posts.values().any(|post| is_served(post) && !connection.locks_held.contains(&post.line));
        let has_heard_company = self.company_heard_at.is_some_and(|at| at.elapsed() < LEASE);
        self.peers.has_company.store(follows || has_heard_company, Ordering::Relaxed);
        if follows {
            self.peers.announce(|| "here".to_owned());
        }
        let mut at_work = Vec::new();
        for (post, (is_held, head)) in self.posts.values().zip(found) {
            let part = match is_held {
                true => Part::Leading(self.connections_made),
                false if self.leaders_heard_at.get(&post.line).is_some_and(|at| at.elapsed() < LEADER_BELIEVED) => {
                    Part::Following
                }
                false => Part::Unknown,
            };
            post.file(Some(Report { part, head, asked_at }));
            if post.has_worked.swap(false, Ordering::Relaxed) && is_held {
                at_work.push(post.line.as_str());
            }
        }
        at_work
            .chunks(LINES_IN_A_WORD)
            .for_each(|lines| self.peers.announce(|| format!("leading {}", lines.join(" "))));
        self.posts.retain(|line, post| is_served(post) || connection.locks_held.contains(line));
        Ok(())
    }

    fn hear(&mut self, heard: &PgNotification) {
        match heard.payload().split_once(' ') {
            Some(("access", account)) => self.store.sign_ins.forget(|name| name == account),
            Some(("clock", reading)) => {
                let (now, speed) = reading.split_once(' ').unwrap_or_default();
                self.clock.adjust(SignedDuration::ZERO, speed.parse().ok());
                now.parse().into_iter().for_each(|now| self.clock.go_on_from(now));
            }
            Some(("line", line)) => {
                if let Some(post) = self.posts.get(line) {
                    post.has_news.store(true, Ordering::Relaxed);
                    post.changed.notify_one();
                }
            }
            Some(("leading", lines)) => {
                let posts = lines.split(' ').filter_map(|line| self.posts.get(line));
                self.leaders_heard_at.extend(posts.map(|post| (post.line.clone(), Instant::now())));
            }
            _ => {
                self.company_heard_at = Some(Instant::now());
                self.peers.has_company.store(true, Ordering::Relaxed);
            }
        }
    }
}

fn lock_key(line: &str) -> i64 {
    Head::origin(line).hash.first_chunk().map_or(0, |bytes| i64::from_be_bytes(*bytes))
}
