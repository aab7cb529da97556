//! The task behind a desk. It takes requests in turn, runs the timers, and keeps in step with other servers.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use dirigent_rules::{Entry, line::changes::Hindrances};
use dirigent_sim::Simulation;
use dirigent_web::Scene;
use jiff::Timestamp;
use tokio::{
    sync::{Notify, mpsc, watch},
    time::MissedTickBehavior,
};

use super::{Backlog, Desk, Failure, Moment, Request, Revisions, ledger::Ledger, transaction::order_field};
use crate::{
    clock::Clock,
    field::Links,
    secret::Signer,
    store::{
        Store,
        chain::Head,
        peers::{Part, Peers, Post},
    },
};

const MAX_WAITING: usize = 1024;
const TICK: Duration = Duration::from_millis(500);

/// How long a command in live service waits to learn who leads the line.
const PART_LIMIT: Duration = Duration::from_secs(3);

/// What all desks share.
#[derive(Clone)]
pub struct Setting {
    pub store: Store,
    pub signer: Signer,
    pub clock: Arc<Clock>,
    pub peers: Peers,
}

pub struct Worker {
    pub(super) setting: Setting,
    pub(super) ledger: Ledger,
    /// The field is either simulated or linked.
    pub(super) simulation: Option<Simulation>,
    pub(super) links: Option<Links>,
    pub(super) revisions: Arc<Revisions>,
    pub(super) post: Arc<Post>,
    /// As it was when last minded. It may have changed during any wait since.
    pub(super) part: Part,
    /// The journal may hold entries that the ledger lacks.
    pub(super) may_be_behind: bool,
    /// Any such entry is younger than this.
    pub(super) in_step_at: Instant,
    rewinds: u32,
    pub(super) backlog: Arc<Backlog>,
    pub(super) moments: watch::Sender<Arc<Moment>>,
}

impl Worker {
    /// Reads the line's state. Nothing is written to its journal until the worker is given a task.
    pub async fn load(
        setting: Setting,
        revisions: Revisions,
        post: Arc<Post>,
        links: Option<Links>,
    ) -> sqlx::Result<Self> {
        let (revisions, in_step_at) = (Arc::new(revisions), Instant::now());
        let ledger = Ledger::load(&setting.store, &revisions).await?;
        let scene = Scene::of(ledger.line.clone(), ledger.state.clone(), setting.clock.now());
        let worker = Self {
            moments: watch::Sender::new(Moment::new(scene, ledger.head, 0, Arc::default(), None)),
            simulation: links.is_none().then(|| Simulation::new(&ledger.line, &ledger.state)),
            setting,
            ledger,
            links,
            revisions,
            post,
            part: Part::Unknown,
            may_be_behind: false,
            in_step_at,
            rewinds: 0,
            backlog: Arc::default(),
        };
        worker.keep_clock_after_journal();
        Ok(worker)
    }

    pub fn last_recorded(&self) -> Option<Timestamp> {
        self.ledger.state.recorded_at
    }

    pub async fn spawn(mut self) -> Result<Desk, Failure> {
        _ = tokio::time::timeout(PART_LIMIT, self.post.until(|part| part != Part::Unknown)).await;
        self.keep_up().await?;
        if let Some((_, due)) = self.due_revision(self.ledger.now).await? {
            let Hindrances { trains, elements } = self.ledger.state.hindrances(&self.ledger.line, &due);
            for element in trains.iter().map(ToString::to_string).chain(elements.iter().map(ToString::to_string)) {
                tracing::warn!(line = %self.ledger.id, %element, "the line file waits until this, which it affects, is out of its way");
            }
        }
        self.publish();
        let (requests, inbox) = mpsc::channel(MAX_WAITING);
        let desk = Desk {
            id: self.ledger.id.clone(),
            revisions: self.revisions.clone(),
            board: self.links.as_ref().map(|links| links.board.clone()),
            post: self.post.clone(),
            clock: self.setting.clock.clone(),
            backlog: self.backlog.clone(),
            requests,
            closing: Arc::default(),
            moments: self.moments.subscribe(),
        };
        tokio::spawn(self.run(inbox, desk.closing.clone()));
        Ok(desk)
    }

    async fn run(mut self, mut inbox: mpsc::Receiver<Request>, closing: Arc<Notify>) {
        // Each line at its own phase, so that many do not all tick at once.
        let phase = TICK * u32::from(Head::origin(self.ledger.id.as_str()).hash[0]) / 256;
        let mut ticks = tokio::time::interval_at((Instant::now() + phase).into(), TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (board, post) =
            (self.links.as_ref().map(|links| links.board.clone()).unwrap_or_default(), self.post.clone());
        let mut has_complained = false;
        loop {
            tokio::select! {
                request = inbox.recv() => {
                    let Some((task, reply)) = request else { return };
                    // A caller that gave up while its command waited may have been told that it failed.
                    if !reply.is_closed() {
                        _ = reply.send(self.perform(task).await);
                    }
                    continue;
                }
                () = closing.notified() => return,
                () = board.changed.notified() => {}
                () = post.changed.notified() => {}
                _ = ticks.tick() => {}
            }
            let outcome = self.keep_up().await;
            if let Some(failure) = outcome.as_ref().err().filter(|_| !has_complained) {
                tracing::warn!(line = %self.ledger.id, ?failure, "timers and indications cannot be recorded");
            }
            has_complained = outcome.is_err();
        }
    }

    pub(super) fn has_traffic(&self) -> bool {
        self.simulation.as_ref().is_some_and(Simulation::has_traffic)
    }

    /// A simulated field has no link to share, so there it is enough that no other server is known to lead.
    pub(super) fn leads(&self) -> bool {
        matches!(self.part, Part::Leading(_)) || (self.links.is_none() && self.part == Part::Unknown)
    }

    /// Runs the timers and takes in the field, or else follows the server that does.
    async fn keep_up(&mut self) -> Result<(), Failure> {
        self.mind_peers().await?;
        if self.part == Part::Unknown && self.ledger.state.revision.is_some() {
            return Ok(());
        }
        if self.leads() || self.has_traffic() || self.ledger.state.revision.is_none() {
            return self.catch_up().await.map(drop);
        }
        self.recover().await?;
        self.backlog.clear();
        self.ledger.now = self.ledger.now.max(self.setting.clock.now());
        self.publish_if_minute_is_new();
        Ok(())
    }

    /// While nobody is known to read the field, the journal's indications may be stale, and nothing is decided on them.
    pub(super) async fn require_part(&mut self) -> Result<(), Failure> {
        if self.links.is_some() && self.post.part() == Part::Unknown {
            _ = tokio::time::timeout(PART_LIMIT, self.post.until(|part| part != Part::Unknown)).await;
        }
        self.mind_peers().await?;
        if self.links.is_some() && self.part == Part::Unknown { Err(sqlx::Error::PoolTimedOut.into()) } else { Ok(()) }
    }

    async fn mind_peers(&mut self) -> sqlx::Result<()> {
        self.may_be_behind |= self.post.take_news();
        match self.post.report().filter(|report| report.asked_at > self.in_step_at) {
            Some(report) if report.head == Some(self.ledger.head.hash) => self.in_step_at = report.asked_at,
            Some(_) => self.may_be_behind = true,
            None => {}
        }
        let part = self.post.part();
        if part != self.part && matches!(part, Part::Leading(_)) {
            // Read before leading, so that no field command that the last leader may have sent is sent again.
            (self.part, self.may_be_behind) = (Part::Unknown, true);
            self.recover().await?;
            if let Some(links) = &mut self.links {
                links.warm_up().await;
            }
            tracing::debug!(line = %self.ledger.id, "this server leads the line");
        }
        self.part = part;
        Ok(())
    }

    /// Takes in entries that were committed without this worker knowing, if there may be any.
    pub(super) async fn recover(&mut self) -> sqlx::Result<()> {
        if !self.may_be_behind {
            return Ok(());
        }
        let (store, asked_at, in_step_at) = (&self.setting.store, Instant::now(), self.in_step_at);
        self.backlog.begin(asked_at);
        let send_to_field = |entries: &[Entry]| {
            if let Some(links) = self.links.as_ref().filter(|_| self.post.still_leads(self.part)) {
                order_field(&links.board, entries, &self.setting.clock, in_step_at);
            }
        };
        if !self.ledger.read_on(store, send_to_field).await? {
            tracing::error!(line = %self.ledger.id, seq = self.ledger.head.seq, "the database has lost this entry; the line is read anew");
            (self.ledger, self.rewinds) = (Ledger::load(store, &self.revisions).await?, self.rewinds + 1);
        }
        let shown = self.moments.borrow().clone();
        if self.ledger.head != shown.head {
            if self.ledger.state.revision != shown.scene.state.revision {
                self.ledger.adopt_revision(store, &self.revisions).await?;
            }
            let Ledger { line, state, .. } = &self.ledger;
            self.simulation.iter_mut().for_each(|simulation| simulation.change_line(line, state));
            self.keep_clock_after_journal();
            self.publish();
        }
        (self.may_be_behind, self.in_step_at) = (false, asked_at);
        Ok(())
    }

    fn keep_clock_after_journal(&self) {
        self.last_recorded().into_iter().for_each(|last| self.setting.clock.go_on_from(last));
    }

    /// The console shows minutes, so a new one is news too.
    pub(super) fn publish_if_minute_is_new(&self) {
        let minute = |time: Timestamp| time.as_second().div_euclid(60);
        if minute(self.ledger.now) != minute(self.moments.borrow().scene.now) {
            self.publish();
        }
    }

    pub(super) fn publish(&self) {
        self.moments.send_replace(self.moment_of(&self.ledger, self.simulation.as_ref()));
    }

    pub(super) fn moment_of(
        &self,
        Ledger { line, state, head, now, recent, .. }: &Ledger,
        simulation: Option<&Simulation>,
    ) -> Arc<Moment> {
        let scene = Scene {
            line: line.clone(),
            state: state.clone(),
            now: *now,
            recent: Arc::default(),
            has_traffic: simulation.is_some_and(Simulation::has_traffic),
            invented_runs: simulation.and_then(Simulation::invented_runs),
        };
        Moment::new(scene, *head, self.rewinds, recent.clone(), Some(&self.moments.borrow()))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.post.abandon();
    }
}
