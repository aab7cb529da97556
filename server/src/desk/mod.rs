//! One line at work. A single task owns its state, so its inputs are decided one at a time.

mod attempt;
mod hall;
mod ledger;
mod moment;
mod packing;
mod picture;
mod recent;
mod revisions;
mod tasks;
mod transaction;
mod worker;

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use dirigent_rules::{Actor, Command, Entry, Finding, Input, Invalid, LineId, timetable::Timetable};
use dirigent_sim::{Exercise, FieldView, Instruction};
use dirigent_web::Scene;
pub use hall::{Hall, MAX_COPIES};
use jiff::{Timestamp, civil::Date};
pub use moment::Moment;
pub use picture::{Look, Picture, Update, json};
pub use revisions::Revisions;
use serde::{Deserialize, Serialize};
use tokio::sync::{Notify, mpsc, oneshot, watch};
pub use worker::{Setting, Worker};

use crate::{
    clock::Clock,
    field::Board,
    metrics::METRICS,
    store::{
        peers::{Part, Post},
        training::LineCopy,
    },
};

/// A desk that has been unable to write for this long may be hiding an indication or an alarm.
const STUCK_AFTER: Duration = Duration::from_secs(2);

/// A command as somebody sent it.
#[derive(Clone, Debug)]
pub struct Submission {
    pub actor: Actor,
    pub command: Command,
    pub confirm: Option<String>,
    pub idempotency_key: Option<String>,
    pub given_at: Instant,
}

impl Submission {
    pub fn new(actor: Actor, command: Command) -> Self {
        Self { actor, command, confirm: None, idempotency_key: None, given_at: Instant::now() }
    }
}

/// Only the first two are final, so only they are kept under an Idempotency-Key.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Answer {
    Taken {
        seq: u64,
        entries: Vec<Entry>,
    },
    Refused(Vec<Finding>),
    #[serde(skip)]
    Unconfirmed {
        warnings: Vec<Finding>,
        token: String,
    },
    #[serde(skip)]
    Invalid(Invalid),
    #[serde(skip)]
    KeyReused,
}

#[derive(Debug)]
pub enum Failure {
    /// What was sent may or may not have been committed.
    Database(sqlx::Error),
    /// Too many inputs are waiting.
    Busy,
    /// Another server has the line's field link.
    NotLeading,
}

/// Since when the desk has been waiting for the database, or failing at it.
#[derive(Default)]
struct Backlog(Mutex<Option<Instant>>);

impl Backlog {
    fn begin(&self, now: Instant) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(now);
    }

    fn clear(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

impl From<sqlx::Error> for Failure {
    fn from(error: sqlx::Error) -> Self {
        Self::Database(error)
    }
}

enum Task {
    Command(Box<Submission>),
    Instruct {
        instructor: String,
        instruction: Instruction,
    },
    Exercise {
        instructor: String,
        exercise: Box<Exercise>,
    },
    /// An admin's, which needs no duty.
    Enter(Box<Input>),
    CatchUp,
    Inspect(oneshot::Sender<FieldView>),
}

type Request = (Task, oneshot::Sender<Result<Answer, Failure>>);

#[derive(Clone)]
pub struct Desk {
    pub id: LineId,
    pub revisions: Arc<Revisions>,
    /// The link to real equipment; none where the field is simulated.
    pub board: Option<Arc<Board>>,
    pub post: Arc<Post>,
    clock: Arc<Clock>,
    backlog: Arc<Backlog>,
    requests: mpsc::Sender<Request>,
    closing: Arc<Notify>,
    moments: watch::Receiver<Arc<Moment>>,
}

impl Desk {
    async fn ask(&self, task: Task) -> Result<Answer, Failure> {
        let (reply, answer) = oneshot::channel();
        self.requests.try_send((task, reply)).map_err(|_| Failure::Busy)?;
        answer.await.map_err(|_| Failure::Busy)?
    }

    /// Returns once the worker has finished what it was doing, and has stopped for good.
    async fn close(&self) {
        self.closing.notify_one();
        self.requests.closed().await;
    }

    pub async fn submit(&self, submission: Submission) -> Result<Answer, Failure> {
        let (started, answer) = (Instant::now(), self.ask(Task::Command(Box::new(submission))).await);
        METRICS.command_seconds.observe(started.elapsed().as_secs_f64());
        METRICS.count_command(match answer {
            Ok(Answer::Taken { .. }) => "taken",
            Ok(Answer::Refused(_)) => "refused",
            Ok(Answer::Unconfirmed { .. }) => "unconfirmed",
            Ok(Answer::Invalid(_) | Answer::KeyReused) => "invalid",
            Err(_) => "failed",
        });
        answer
    }

    /// Whether what it shows can be believed: some server leads the line, and the database takes what it has to record.
    pub fn is_current(&self) -> bool {
        let waiting_since = *self.backlog.0.lock().unwrap_or_else(PoisonError::into_inner);
        self.post.part() != Part::Unknown && waiting_since.is_none_or(|since| since.elapsed() < STUCK_AFTER)
    }

    pub async fn instruct(&self, instructor: &str, instruction: Instruction) -> Result<Answer, Failure> {
        self.ask(Task::Instruct { instructor: instructor.to_owned(), instruction }).await
    }

    pub async fn import(&self, account: &str, timetable: Arc<Timetable>) -> Result<Answer, Failure> {
        self.ask(Task::Enter(Input::Import(account.to_owned(), timetable).into())).await
    }

    /// Returns once a revision that is due at once has taken effect, unless it has to wait.
    pub async fn upload(&self, account: &str, valid_from: Date, file: Option<String>) -> Result<Answer, Failure> {
        let answer = self.ask(Task::Enter(Input::Upload(account.to_owned(), valid_from, file).into())).await?;
        _ = self.catch_up().await;
        Ok(answer)
    }

    pub async fn start_exercise(&self, instructor: &str, exercise: Exercise) -> Result<Answer, Failure> {
        self.ask(Task::Exercise { instructor: instructor.to_owned(), exercise: exercise.into() }).await
    }

    pub fn copy(&self) -> Option<&LineCopy> {
        self.revisions.copy.as_ref()
    }

    /// The id in its line file.
    pub fn original(&self) -> &LineId {
        &self.revisions.file.latest().id
    }

    /// Returns once the timers and the simulation have reached the clock.
    pub async fn catch_up(&self) -> Result<(), Failure> {
        self.ask(Task::CatchUp).await.map(drop)
    }

    pub async fn simulated_field(&self) -> Result<FieldView, Failure> {
        let (reply, view) = oneshot::channel();
        self.ask(Task::Inspect(reply)).await?;
        view.await.map_err(|_| Failure::Busy)
    }

    pub fn is_held_by(&self, account: &str) -> bool {
        self.moments.borrow().scene.state.duty.as_ref().is_some_and(|duty| duty.dispatcher == account)
    }

    /// The last committed state.
    pub fn moment(&self) -> Arc<Moment> {
        self.moments.borrow().clone()
    }

    pub fn now(&self) -> Timestamp {
        self.moments.borrow().scene.now.max(self.clock.now())
    }

    /// The last committed state, at the present time.
    pub fn scene(&self) -> Scene {
        let scene = self.moment().scene.clone();
        Scene { now: scene.now.max(self.clock.now()), ..scene }
    }

    /// A viewer that falls behind skips to the newest moment, and so holds nobody up.
    pub fn subscribe(&self) -> watch::Receiver<Arc<Moment>> {
        self.moments.clone()
    }
}
