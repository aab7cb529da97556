//! What a desk is asked to do, each as work on a draft.

use dirigent_rules::{Event, Finding, Input, Outcome, Refusal};
use dirigent_sim::{Exercise, Incident, Instruction, MetRefusal, Simulation};
use jiff::{SignedDuration, Timestamp};

use super::{Answer, Failure, Submission, Task, Worker, attempt::Attempt};

/// How much simulated traffic goes into one commit when catching up.
const CATCH_UP_STEP: SignedDuration = SignedDuration::from_mins(30);

impl Worker {
    pub(super) async fn perform(&mut self, task: Task) -> Result<Answer, Failure> {
        self.require_part().await?;
        let now = self.setting.clock.now();
        match task {
            Task::Command(submission) => self.command(&submission, now).await,
            Task::Instruct { instructor, instruction } => self.instruct(&instructor, &instruction, now).await,
            Task::Exercise { instructor, exercise } => self.start_exercise(&instructor, &exercise, now).await,
            Task::Enter(input) => {
                let work = |attempt: &mut Attempt| match attempt.draft.submit_confirmed(&input) {
                    Outcome::Refused(Refusal::Invalid(invalid)) => Some(Answer::Invalid(invalid)),
                    _ => None,
                };
                self.transact(now, None, work).await
            }
            Task::CatchUp if self.links.is_some() && !self.leads() => Err(Failure::NotLeading),
            Task::CatchUp => self.catch_up().await,
            Task::Inspect(reply) => {
                let answer = self.catch_up().await?;
                let view = self.simulation.as_ref().map(|simulation| simulation.view(self.ledger.now));
                _ = reply.send(view.unwrap_or_default());
                Ok(answer)
            }
        }
    }

    pub(super) async fn catch_up(&mut self) -> Result<Answer, Failure> {
        loop {
            let target = self.setting.clock.now();
            let step =
                self.ledger.now.checked_add(CATCH_UP_STEP).ok().filter(|step| self.has_traffic() && *step < target);
            let answer = self.transact(step.unwrap_or(target), None, |_| None).await?;
            if step.is_none() {
                return Ok(answer);
            }
        }
    }

    /// `time` is the present, except when the demo makes up its past.
    pub async fn instruct(
        &mut self,
        instructor: &str,
        instruction: &Instruction,
        time: Timestamp,
    ) -> Result<Answer, Failure> {
        let work = |Attempt { draft, simulation }: &mut Attempt| {
            simulation.as_mut()?.instruct(draft, instructor, instruction).err().map(Answer::Invalid)
        };
        let answer = self.transact(time, None, work).await?;
        self.publish();
        if let (Answer::Taken { .. }, Instruction::HoldTrain(hold)) = (&answer, instruction) {
            self.note(Incident::Hold(hold.clone())).await;
        }
        Ok(answer)
    }

    async fn start_exercise(
        &mut self,
        instructor: &str,
        exercise: &Exercise,
        now: Timestamp,
    ) -> Result<Answer, Failure> {
        let work = |Attempt { draft, simulation }: &mut Attempt| {
            simulation.as_mut()?.start_exercise(draft, instructor, exercise, false).err().map(Answer::Invalid)
        };
        let answer = self.transact(now, None, work).await?;
        if let Answer::Taken { entries, .. } = &answer
            && let Some(reset) = entries.iter().find(|entry| entry.event == Event::ExerciseReset)
        {
            self.setting.store.keep_run(&self.ledger.id, reset, exercise).await?;
        }
        Ok(answer)
    }

    /// For the debrief, if an exercise is running. The answer does not depend on it.
    async fn note(&self, incident: Incident) {
        if self.simulation.as_ref().is_some_and(Simulation::is_in_exercise)
            && let Err(error) = self.setting.store.keep_incident(&self.ledger.id, self.ledger.head.seq, &incident).await
        {
            tracing::warn!(line = %self.ledger.id, %error, "the debrief will lack an incident");
        }
    }

    async fn command(&mut self, submission: &Submission, now: Timestamp) -> Result<Answer, Failure> {
        let Submission { actor, command, confirm, .. } = submission;
        let (signer, id) = (self.setting.signer.clone(), self.ledger.id.clone());
        let input = Input::Command(actor.clone(), command.clone());
        // A token fits only this account, line, command and list of warnings.
        let subject = |warnings: &[Finding]| (actor.name(), id.clone(), command, warnings.to_vec());
        let is_confirmed = |warnings: &[Finding]| {
            confirm.as_ref().is_some_and(|token| signer.verifies("confirm", &subject(warnings), token))
        };
        let work = |attempt: &mut Attempt| match attempt.draft.submit(&input, is_confirmed) {
            Outcome::Taken => None,
            Outcome::Unconfirmed(warnings) => {
                Some(Answer::Unconfirmed { token: signer.sign("confirm", &subject(&warnings)), warnings })
            }
            Outcome::Refused(Refusal::Obstacles(obstacles)) => Some(Answer::Refused(obstacles)),
            Outcome::Refused(Refusal::Invalid(invalid)) => Some(Answer::Invalid(invalid)),
        };
        let answer = self.transact(now, Some(submission), work).await?;
        if let Answer::Refused(obstacles) = &answer {
            self.note(Incident::Refusal(MetRefusal { time: now, obstacles: obstacles.clone() })).await;
        }
        Ok(answer)
    }
}
