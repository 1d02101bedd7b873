//! Sends each ended job to its `callback_url`, signed as in Standard Webhooks.

use std::sync::Arc;
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use tokio::task::JoinSet;
use ureq::http::Uri;

use super::Jobs;
use super::store::Callback;

/// With the pauses between them, these take nearly a day.
const MAX_TRIES: i64 = 15;
/// Shorter than the first pause, so no callback is under way twice.
const ANSWER_WAIT: Duration = Duration::from_secs(4);
const SENT_AT_ONCE: usize = 16;
const LOOK_INTERVAL: Duration = Duration::from_millis(500);
const MAX_URL_BYTES: usize = 2000;
const LEAST_SECRET_BYTES: usize = 24;

/// Whom the service may call, and what it signs with.
#[derive(Default)]
pub struct Callbacks {
    /// Each a name or address, with a port if that is not the scheme's own.
    pub hosts: Vec<String>,
    pub secret: Vec<u8>,
}

/// A secret as Standard Webhooks writes it. The error never shows it.
pub fn parse_secret(text: &str) -> anyhow::Result<Vec<u8>> {
    let secret = BASE64_STANDARD.decode(text.trim().trim_start_matches("whsec_")).ok();
    secret.filter(|secret| secret.len() >= LEAST_SECRET_BYTES).ok_or_else(|| {
        anyhow::anyhow!("--callback-secret must be at least {LEAST_SECRET_BYTES} bytes in base64, as `openssl rand -base64 32` gives")
    })
}

impl Callbacks {
    /// `Err` says why the URL will not be called.
    pub fn check(&self, url: &str) -> Result<(), &'static str> {
        let uri = url.parse::<Uri>().ok().filter(|_| url.len() <= MAX_URL_BYTES);
        let parts = uri.as_ref().and_then(|uri| uri.scheme_str().zip(uri.authority()));
        let (authority, own_port) = match parts {
            Some(("http", authority)) => (authority.as_str(), ":80"),
            Some(("https", authority)) => (authority.as_str(), ":443"),
            _ => return Err("must be an http or https URL of up to 2,000 bytes"),
        };
        let bare = |host: &str| host.trim().strip_suffix(own_port).unwrap_or(host.trim()).to_ascii_lowercase();
        let is_listed = self.hosts.iter().any(|host| bare(host) == bare(authority));
        if is_listed {
            Ok(())
        } else {
            Err("names a host that the service may not call; an operator can add it with --callback-host")
        }
    }

    fn signature(&self, id: &str, timestamp: i64, body: &str) -> String {
        let mut mac = Hmac::<Sha256>::new_from_slice(&self.secret).expect("HMAC takes a key of any length");
        mac.update(format!("{id}.{timestamp}.{body}").as_bytes());
        format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()))
    }

    /// Blocks. The list is checked again, since it may have changed.
    fn send(&self, callback: &Callback, body: &str) -> Result<(), String> {
        self.check(&callback.url)?;
        let config = ureq::Agent::config_builder().max_redirects(0).proxy(None).http_status_as_error(false);
        let agent: ureq::Agent = config.timeout_global(Some(ANSWER_WAIT)).user_agent("tilewright").build().into();
        let timestamp = jiff::Timestamp::now().as_second();
        let request = agent.post(&callback.url).content_type("application/json").header("webhook-id", &callback.job_id);
        let request = request
            .header("webhook-timestamp", timestamp)
            .header("webhook-signature", self.signature(&callback.job_id, timestamp, body));
        let status = request.send(body).map_err(|error| error.to_string())?.status();
        if status.is_success() { Ok(()) } else { Err(format!("the answer was {status}")) }
    }
}

/// Until shutdown.
pub async fn deliver(jobs: Arc<Jobs>, callbacks: Arc<Callbacks>) {
    let mut under_way = JoinSet::new();
    while !jobs.shutdown.is_cancelled() {
        let room = SENT_AT_ONCE - under_way.len();
        let due = jobs
            .store
            .take_due_callbacks(room)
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

async fn try_once(jobs: Arc<Jobs>, callbacks: Arc<Callbacks>, callback: Callback) -> anyhow::Result<()> {
    let Some(job) = jobs.store.job(&callback.job_id).await? else {
        return Ok(());
    };
    let body = serde_json::to_string(&job)?;
    let (outcome, callback) = tokio::task::spawn_blocking(move || (callbacks.send(&callback, &body), callback)).await?;
    metrics::counter!("tilewright_callbacks_total", "outcome" => if outcome.is_ok() { "delivered" } else { "failed" })
        .increment(1);
    if let Err(cause) = &outcome {
        tracing::warn!(job = job.id, tries = callback.tries, of = MAX_TRIES, cause, "a callback failed");
    }
    if outcome.is_ok() || callback.tries >= MAX_TRIES {
        jobs.store.forget(&callback).await?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_listed_hosts_pass() {
        let callbacks =
            Callbacks { hosts: vec!["plm.example".to_owned(), "127.0.0.1:9000".to_owned()], secret: Vec::new() };
        for url in ["https://PLM.example/done?x=1", "http://plm.example:80", "http://127.0.0.1:9000/"] {
            assert_eq!(callbacks.check(url), Ok(()));
        }
        for url in [
            "https://plm.example:8443/",
            "http://plm.example@other.example/",
            "http://plm.example.other.example/",
            "ftp://plm.example/",
            "/done",
        ] {
            assert!(callbacks.check(url).is_err(), "{url}");
        }
    }
}
