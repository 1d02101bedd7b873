//! Reads request bodies within a limit for each, and a budget for all at once.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::http::StatusCode;
use futures_util::StreamExt;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use tokio::time::Instant;

use super::Problem;

const LARGEST_BODIES_AT_ONCE: usize = 16;
const LEAST_BUDGET_BYTES: usize = 64 << 20;
const LONGEST_SILENCE: Duration = Duration::from_secs(30);
const LONGEST_UPLOAD: Duration = Duration::from_secs(300);
/// Many clients read no answer until they have sent everything, so a refused body is read on this far.
const DISCARDED_BYTES: usize = 256 << 20;

pub struct Bodies {
    max_bytes: usize,
    budget: Arc<Semaphore>,
}

/// Counts against the budget until it is dropped.
pub struct Received {
    pub bytes: Vec<u8>,
    pub share_of_budget: Option<OwnedSemaphorePermit>,
}

impl Bodies {
    pub fn new(max_bytes: usize) -> Self {
        let budget = max_bytes
            .saturating_mul(LARGEST_BODIES_AT_ONCE)
            .clamp(LEAST_BUDGET_BYTES, Semaphore::MAX_PERMITS);
        Self {
            max_bytes,
            budget: Arc::new(Semaphore::new(budget)),
        }
    }

    pub async fn read(&self, body: Body) -> Result<Received, Problem> {
        let mut chunks = body.into_data_stream();
        let mut outcome = Ok(Received {
            bytes: Vec::new(),
            share_of_budget: None,
        });
        let (mut discarded, deadline) = (0, Instant::now() + LONGEST_UPLOAD);
        let stalled = |_| {
            Problem::new(
                StatusCode::REQUEST_TIMEOUT,
                "the request's body arrives too slowly",
            )
        };
        while discarded < DISCARDED_BYTES
            && let Some(chunk) = tokio::time::timeout_at(
                deadline.min(Instant::now() + LONGEST_SILENCE),
                chunks.next(),
            )
            .await
            .map_err(stalled)?
        {
            let chunk = chunk.map_err(|_| {
                Problem::new(StatusCode::BAD_REQUEST, "the request's body was cut off")
            })?;
            outcome = outcome.and_then(|received| self.append(received, &chunk));
            discarded += if outcome.is_err() { chunk.len() } else { 0 };
        }
        outcome
    }

    fn append(&self, mut received: Received, chunk: &[u8]) -> Result<Received, Problem> {
        if received.bytes.len() + chunk.len() > self.max_bytes {
            let detail = format!(
                "the request is larger than the limit of {} bytes",
                self.max_bytes
            );
            return Err(Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail));
        }
        let share = self
            .budget
            .clone()
            .try_acquire_many_owned(u32::try_from(chunk.len()).unwrap_or(u32::MAX));
        let share = share.map_err(|_| {
            Problem::new(
                StatusCode::TOO_MANY_REQUESTS,
                "too many large requests at once",
            )
        })?;
        match &mut received.share_of_budget {
            Some(held) => held.merge(share),
            None => received.share_of_budget = Some(share),
        }
        received.bytes.extend_from_slice(chunk);
        Ok(received)
    }
}
