//! Sends each ended job to its `callback_url`, signed as in Standard Webhooks.

mod roots;
mod secrets;

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use tokio::task::JoinSet;
use ureq::http::header::RETRY_AFTER;
use ureq::http::{StatusCode, Uri};
use ureq::tls::TlsConfig;

use super::Jobs;
use super::store::Callback;
pub use secrets::Secrets;

/// With the pauses between them, these take nearly a day.
const MAX_TRIES: i64 = 15;
/// Each later pause is twice the one before.
const FIRST_PAUSE: Duration = Duration::from_secs(5);
/// A receiver cannot put a callback off for longer, since its job is kept until then.
const LONGEST_PAUSE: Duration = Duration::from_secs(24 * 3600);
/// Standard Webhooks recommends 15 to 30 s.
const ANSWER_WAIT: Duration = Duration::from_secs(20);
/// Longer than the wait for an answer, so no callback is under way twice.
const DELIVERY_LEASE: Duration = Duration::from_secs(30);
/// Each takes a thread, and a receiver that hangs keeps it for the whole wait.
const SENT_AT_ONCE: usize = 64;
const LOOK_INTERVAL: Duration = Duration::from_millis(500);
const MAX_URL_BYTES: usize = 2000;

/// Whom the service may call, and what it signs with.
pub struct Callbacks {
    /// Each a name or address, with a port if that is not the scheme's own.
    hosts: Vec<String>,
    secrets: Secrets,
    agent: ureq::Agent,
}

/// Why a try did not deliver its callback.
struct Failure {
    cause: String,
    /// The least pause before the next try; `None` if the receiver wants no more.
    least_pause: Option<Duration>,
}

impl Callbacks {
    pub fn new(hosts: Vec<String>, secrets: Secrets) -> anyhow::Result<Self> {
        let mut tls = TlsConfig::builder();
        if !hosts.is_empty() {
            tls = tls.root_certs(roots::trusted()?);
        }
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .max_redirects(0)
            .proxy(None)
            .http_status_as_error(false)
            .timeout_global(Some(ANSWER_WAIT))
            // A kept connection that the receiver has closed would cost a try.
            .max_idle_connections(0)
            .user_agent("tilewright");
        Ok(Self {
            hosts,
            secrets,
            agent: config.build().into(),
        })
    }

    pub fn has_hosts(&self) -> bool {
        !self.hosts.is_empty()
    }

    /// `Err` says why the URL will not be called for this owner.
    pub fn check(&self, url: &str, owner: &str) -> Result<(), &'static str> {
        let uri = url
            .parse::<Uri>()
            .ok()
            .filter(|_| url.len() <= MAX_URL_BYTES);
        let parts = uri
            .as_ref()
            .and_then(|uri| uri.scheme_str().zip(uri.authority()));
        let (authority, own_port) = match parts {
            Some(("http", authority)) => (authority.as_str(), ":80"),
            Some(("https", authority)) => (authority.as_str(), ":443"),
            _ => return Err("must be an http or https URL of up to 2,000 bytes"),
        };
        let bare = |host: &str| {
            host.trim()
                .strip_suffix(own_port)
                .unwrap_or(host.trim())
                .to_ascii_lowercase()
        };
        if !self.hosts.iter().any(|host| bare(host) == bare(authority)) {
            return Err(
                "names a host that the service may not call; an operator can add it with --callback-host",
            );
        }
        if self.secrets.of(owner).is_empty() {
            return Err(
                "cannot be signed for this key's owner; an operator can add a secret to --callback-secrets",
            );
        }
        Ok(())
    }

    /// Blocks. The settings are checked again, since they may have changed.
    fn send(&self, callback: &Callback, body: &str) -> Result<(), Failure> {
        let unanswered = |cause: String| Failure {
            cause,
            least_pause: Some(Duration::ZERO),
        };
        self.check(&callback.url, &callback.owner)
            .map_err(|cause| unanswered(cause.to_owned()))?;

        let timestamp = Timestamp::now().as_second();
        let request = self
            .agent
            .post(&callback.url)
            .content_type("application/json")
            .header("webhook-id", &callback.job_id)
            .header("webhook-timestamp", timestamp)
            .header(
                "webhook-signature",
                self.secrets
                    .sign(&callback.owner, &callback.job_id, timestamp, body),
            );
        let answer = request
            .send(body)
            .map_err(|error| unanswered(error.to_string()))?;
        if answer.status().is_success() {
            return Ok(());
        }

        let retry_after = answer
            .headers()
            .get(RETRY_AFTER)
            .and_then(|value| value.to_str().ok());
        let asked_pause = retry_after
            .and_then(|text| pause_until(text, Timestamp::now()))
            .unwrap_or_default();
        let is_gone = answer.status() == StatusCode::GONE;
        Err(Failure {
            cause: format!("the answer was {}", answer.status()),
            least_pause: (!is_gone).then_some(asked_pause),
        })
    }
}

/// `Retry-After` is a number of seconds or a date (RFC 9110).
fn pause_until(retry_after: &str, now: Timestamp) -> Option<Duration> {
    if let Ok(seconds) = retry_after.trim().parse() {
        return Some(Duration::from_secs(seconds));
    }
    let date = jiff::fmt::rfc2822::DateTimeParser::new()
        .parse_timestamp(retry_after)
        .ok()?;
    now.duration_until(date).try_into().ok()
}

impl Failure {
    /// The pause after so many tries; `None` if there is to be no other.
    fn next_pause(&self, tries: i64) -> Option<Duration> {
        if tries >= MAX_TRIES {
            return None;
        }
        let own_pause = FIRST_PAUSE * (1 << (tries - 1));
        Some(own_pause.max(self.least_pause?).min(LONGEST_PAUSE))
    }
}

/// Until shutdown.
pub async fn deliver(jobs: Arc<Jobs>, callbacks: Arc<Callbacks>) {
    let mut under_way = JoinSet::new();
    while !jobs.shutdown.is_cancelled() {
        let room = SENT_AT_ONCE - under_way.len();
        let due = jobs
            .store
            .take_due_callbacks(room, DELIVERY_LEASE)
            .await
            .inspect_err(|error| tracing::error!(%error, "cannot read the callbacks"));
        for callback in due.unwrap_or_default() {
            under_way.spawn(try_once(jobs.clone(), callbacks.clone(), callback));
        }
        tokio::select! {
            Some(_) = under_way.join_next() => {}
            () = tokio::time::sleep(LOOK_INTERVAL) => {}
        }
    }
}

async fn try_once(
    jobs: Arc<Jobs>,
    callbacks: Arc<Callbacks>,
    callback: Callback,
) -> anyhow::Result<()> {
    let Some(job) = jobs.store.job(&callback.job_id).await? else {
        return Ok(());
    };
    let body = serde_json::to_string(&job)?;
    let (outcome, callback) =
        tokio::task::spawn_blocking(move || (callbacks.send(&callback, &body), callback)).await?;
    let pause = outcome
        .as_ref()
        .err()
        .and_then(|failure| failure.next_pause(callback.tries));
    if let Err(Failure { cause, .. }) = &outcome {
        let next_try_in_s = pause.map(|pause| pause.as_secs());
        tracing::warn!(
            job = job.id,
            tries = callback.tries,
            next_try_in_s,
            cause,
            "a callback failed"
        );
    }
    match pause {
        Some(pause) => jobs.store.try_again(&callback, pause).await?,
        None => jobs.store.forget(&callback).await?,
    }
    metrics::counter!("tilewright_callbacks_total", "outcome" => if outcome.is_ok() { "delivered" } else { "failed" })
        .increment(1);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_double_and_heed_the_receiver_up_to_a_day() {
        let now: Timestamp = "2026-01-05T08:00:00Z".parse().unwrap();
        let seconds_after = |tries: i64, retry_after: &str| {
            let least_pause = Some(pause_until(retry_after, now).unwrap_or_default());
            Failure {
                cause: String::new(),
                least_pause,
            }
            .next_pause(tries)
            .map(|pause| pause.as_secs())
        };
        assert_eq!(
            [1, 2, 14, 15].map(|tries| seconds_after(tries, "")),
            [Some(5), Some(10), Some(40_960), None]
        );
        for (retry_after, seconds) in [
            ("120", 120),
            ("1", 5),
            ("Mon, 05 Jan 2026 08:10:00 GMT", 600),
            ("Mon, 05 Jan 2026 07:00:00 GMT", 5),
            ("18446744073709551615", 86_400),
            ("soon", 5),
        ] {
            assert_eq!(
                seconds_after(1, retry_after),
                Some(seconds),
                "{retry_after}"
            );
        }
    }

    #[test]
    fn only_listed_hosts_pass() {
        let secrets = Secrets::read(Some(&"A".repeat(32)), None).unwrap();
        let callbacks = Callbacks::new(
            vec!["plm.example".to_owned(), "127.0.0.1:9000".to_owned()],
            secrets,
        )
        .unwrap();
        for url in [
            "https://PLM.example/done?x=1",
            "http://plm.example:80",
            "http://127.0.0.1:9000/",
        ] {
            assert_eq!(callbacks.check(url, ""), Ok(()));
        }
        for url in [
            "https://plm.example:8443/",
            "http://plm.example@other.example/",
            "http://plm.example.other.example/",
            "ftp://plm.example/",
            "/done",
        ] {
            assert!(callbacks.check(url, "").is_err(), "{url}");
        }
    }
}
