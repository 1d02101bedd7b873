//! A timeout on silence, not on the whole time, so that a large body may take as long as its link needs.

use std::io;
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;
use tokio::time::Instant;

/// A lease outlasts a renewal that hangs for this long, and the try after it.
pub const SILENCE: Duration = Duration::from_secs(5);
/// Makes the server drop the sessions of a machine that has vanished, within a minute.
pub const KEEP_ALIVE: &str =
    "SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3";

/// Fails once `exchange` has neither sent nor received anything for `patience`.
pub async fn until_silent<T>(
    patience: Duration,
    exchange: impl Future<Output = sqlx::Result<T>>,
) -> sqlx::Result<T> {
    let mut exchange = pin!(exchange);
    let mut timer = pin!(tokio::time::sleep(patience));
    let watched = std::future::poll_fn(|context| {
        if let Poll::Ready(outcome) = exchange.as_mut().poll(context) {
            return Poll::Ready(outcome);
        }
        if timer.is_elapsed() {
            let cause = format!("no answer came for {:.0} s", patience.as_secs_f64());
            return Poll::Ready(Err(io::Error::new(io::ErrorKind::TimedOut, cause).into()));
        }
        // It was not the timer that woke this future, so the socket has made progress.
        timer.as_mut().reset(Instant::now() + patience);
        let _ = timer.as_mut().poll(context);
        Poll::Pending
    });
    // This gives the future a waker of its own. Otherwise whatever wakes the task would count as progress.
    FuturesUnordered::from_iter([watched])
        .next()
        .await
        .expect("it holds one future")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn slow_progress_passes_and_silence_fails_in_a_busy_task() {
        const PATIENCE: Duration = Duration::from_secs(1);
        let drip = async |drops: u32| {
            for _ in 0..drops {
                tokio::time::sleep(PATIENCE / 100).await;
            }
            Ok(drops)
        };
        assert_eq!(until_silent(PATIENCE, drip(150)).await.unwrap(), 150);

        tokio::select! {
            outcome = until_silent::<()>(PATIENCE, std::future::pending()) => assert!(outcome.is_err()),
            _ = drip(1000) => panic!("another future's progress was taken for the exchange's"),
        }
    }
}
