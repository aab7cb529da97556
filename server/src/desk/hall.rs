//! All the desks of a server: one for each line file, and in training the trainees' copies.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use anyhow::{Result, anyhow};
use tokio::sync::Mutex;

use super::{Desk, Setting, Worker};
use crate::store::training::LineCopy;

/// Of those that are open at once.
pub const MAX_COPIES: usize = 64;

pub struct Hall {
    setting: Setting,
    lines: Vec<Desk>,
    copies: RwLock<Vec<Desk>>,
    changing: Mutex<()>,
}

impl Hall {
    /// A copy whose original is no longer served stays shut.
    pub async fn new(setting: Setting, lines: Vec<Desk>) -> Result<Self> {
        let hall = Self { setting, lines, copies: RwLock::default(), changing: Mutex::default() };
        // Now, rather than under a class at work when a closed copy is opened again.
        hall.setting
            .store
            .copies_last_recorded()
            .await?
            .into_iter()
            .for_each(|last| hall.setting.clock.go_on_from(last));
        for copy in hall.setting.store.open_copies().await? {
            if let Some(original) = hall.get(copy.original.as_str()) {
                hall.open(&original, copy).await?;
            }
        }
        Ok(hall)
    }

    fn open_copies(&self) -> RwLockReadGuard<'_, Vec<Desk>> {
        self.copies.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn iter(&self) -> impl Iterator<Item = Desk> {
        let copies = self.open_copies().clone();
        self.lines.iter().cloned().chain(copies)
    }

    pub fn get(&self, id: &str) -> Option<Desk> {
        self.lines.iter().find(|desk| desk.id.as_str() == id).cloned().or_else(|| self.get_copy(id))
    }

    pub fn get_copy(&self, id: &str) -> Option<Desk> {
        self.open_copies().iter().find(|desk| desk.id.as_str() == id).cloned()
    }

    pub fn copies(&self) -> Vec<(Desk, LineCopy)> {
        self.open_copies().iter().filter_map(|desk| Some((desk.clone(), desk.copy()?.clone()))).collect()
    }

    fn copy_of(&self, original: &Desk, trainee: &str) -> Option<Desk> {
        let is_it = |copy: &LineCopy| copy.original == *original.original() && copy.trainee == trainee;
        self.open_copies().iter().find(|desk| desk.copy().is_some_and(is_it)).cloned()
    }

    /// The trainee's copy of a line, and whether it has just been opened. None if there is no room for it.
    pub async fn copy_for(&self, original: &Desk, trainee: &str) -> Result<Option<(Desk, bool)>> {
        let _one_at_a_time = self.changing.lock().await;
        let served = self.copy_of(original, trainee);
        if served.is_none() && self.open_copies().len() >= MAX_COPIES {
            return Ok(None);
        }
        // Also for one that is served, as a closing that seemed to fail may have been committed.
        let copy = self.setting.store.open_copy(original.original(), trainee).await?;
        Ok(Some(match served {
            Some(desk) => (desk, false),
            None => (self.open(original, copy).await?, true),
        }))
    }

    /// Returns the copy's desk once that has stopped; none if the trainee has no such copy open.
    pub async fn close_copy(&self, original: &Desk, trainee: &str) -> sqlx::Result<Option<Desk>> {
        let _one_at_a_time = self.changing.lock().await;
        let Some(desk) = self.copy_of(original, trainee) else { return Ok(None) };
        self.setting.store.close_copy(&desk.id).await?;
        self.copies.write().unwrap_or_else(PoisonError::into_inner).retain(|open| open.id != desk.id);
        desk.close().await;
        Ok(Some(desk))
    }

    async fn open(&self, original: &Desk, copy: LineCopy) -> Result<Desk> {
        let (id, post) = (copy.id.clone(), self.setting.peers.post(copy.id.clone()));
        let worker = Worker::load(self.setting.clone(), original.revisions.for_copy(copy), post, None).await?;
        let desk = worker.spawn().await.map_err(|failure| anyhow!("cannot write the journal of {id}: {failure:?}"))?;
        self.copies.write().unwrap_or_else(PoisonError::into_inner).push(desk.clone());
        Ok(desk)
    }
}
