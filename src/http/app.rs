//! What the handlers share.

use std::sync::Arc;

use tokio::sync::Semaphore;

use super::body::Bodies;
use super::keys::{Keys, Owner};
use super::problem::Problem;
use crate::jobs::{Callbacks, Jobs, QueueLimits};
use crate::solver::Limits;

/// Parsing and rendering large jobs takes time and memory, so only this many run at once.
pub const HEAVY_TASKS: usize = 4;

pub struct App {
    pub jobs: Arc<Jobs>,
    pub limits: Limits,
    pub queue_limits: QueueLimits,
    pub keys: Option<Arc<Keys>>,
    pub callbacks: Arc<Callbacks>,
    pub bodies: Bodies,
    pub heavy_tasks: Arc<Semaphore>,
}

pub type AppState = axum::extract::State<Arc<App>>;

impl App {
    /// Without keys, every job is every caller's.
    pub async fn has_job(&self, Owner(owner): &Owner, id: &str) -> Result<bool, Problem> {
        let store = &self.jobs.store;
        Ok(match self.keys {
            Some(_) => store.is_owned_by(id, owner).await?,
            None => store.job(id).await?.is_some(),
        })
    }

    /// Runs `work` off the threads that answer requests.
    pub async fn compute<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let turn = self.heavy_tasks.clone().acquire_owned().await;
        let work = move || {
            let _turn = turn;
            work()
        };
        tokio::task::spawn_blocking(work)
            .await
            .map_err(Problem::internal)?
    }
}
