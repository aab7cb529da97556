//! All the desks of a server: one for each line file, and in training the trainees' copies.

use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow};
use dirigent_rules::LineId;
use tokio::sync::Mutex;

use super::{Desk, Setting, Worker};
use crate::store::training::LineCopy;

pub const MAX_COPIES: usize = 64;

pub struct Hall {
    setting: Setting,
    lines: Vec<Desk>,
    /// Filled in order and never emptied, so reading takes no lock.
    copies: Box<[OnceLock<Desk>]>,
    opening: Mutex<()>,
}

impl Hall {
    /// A copy whose original is no longer served stays shut.
    pub async fn new(setting: Setting, lines: Vec<Desk>) -> Result<Self> {
        let copies = (0..MAX_COPIES).map(|_| OnceLock::new()).collect();
        let hall = Self { setting, lines, copies, opening: Mutex::default() };
        for copy in hall.setting.store.line_copies().await? {
            if let Some(original) = hall.get(copy.original.as_str()) {
                hall.open(original, copy).await?;
            }
        }
        Ok(hall)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Desk> {
        self.lines.iter().chain(self.copies.iter().map_while(OnceLock::get))
    }

    pub fn get(&self, id: &str) -> Option<&Desk> {
        self.iter().find(|desk| desk.id.as_str() == id)
    }

    pub fn copies(&self) -> impl Iterator<Item = (&Desk, &LineCopy)> {
        self.copies.iter().map_while(OnceLock::get).filter_map(|desk| Some((desk, desk.copy()?)))
    }

    /// The trainee's copy of a line, and whether it is new. None if there is no room for it.
    pub async fn copy_for(&self, original: &Desk, trainee: &str) -> Result<Option<(&Desk, bool)>> {
        let _one_at_a_time = self.opening.lock().await;
        let is_it = |copy: &LineCopy| copy.original == *original.original() && copy.trainee == trainee;
        if let Some((desk, _)) = self.copies().find(|(_, copy)| is_it(copy)) {
            return Ok(Some((desk, false)));
        }
        let stem: String = original.original().as_str().chars().take(30).collect();
        let ids: Vec<LineId> =
            (1..=MAX_COPIES * 2).filter_map(|number| format!("{stem}-copy-{number}").parse().ok()).collect();
        match self.setting.store.copy_line(original.original(), trainee, &ids, MAX_COPIES).await? {
            Some(copy) => Ok(Some((self.open(original, copy).await?, true))),
            None => Ok(None),
        }
    }

    async fn open(&self, original: &Desk, copy: LineCopy) -> Result<&Desk> {
        let (id, slot) =
            (copy.id.clone(), self.copies.get(self.copies().count()).context("there are too many copies")?);
        let post = self.setting.peers.post(id.clone());
        let worker =
            Worker::load(self.setting.clone(), original.revisions.file.clone(), Some(copy), post, None).await?;
        let desk = worker.spawn().await.map_err(|failure| anyhow!("cannot write the journal of {id}: {failure:?}"))?;
        Ok(slot.get_or_init(|| desk))
    }
}
