//! What callbacks are signed with, as in Standard Webhooks.

use std::path::Path;

use anyhow::{Context, ensure};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::formats::{OwnerLine, owner_lines};

const LEAST_SECRET_BYTES: usize = 24;

/// A receiver that knows a secret can forge callbacks to all who share it, so each owner may have their own.
#[derive(Default)]
pub struct Secrets {
    shared: Option<Vec<u8>>,
    of_owners: Vec<(String, Vec<u8>)>,
}

impl Secrets {
    /// No error shows a secret.
    pub fn read(shared: Option<&str>, file: Option<&Path>) -> anyhow::Result<Self> {
        let shared = shared
            .map(parse)
            .transpose()
            .context("cannot use --callback-secret")?;
        let Some(path) = file else {
            return Ok(Self {
                shared,
                of_owners: Vec::new(),
            });
        };
        let read = || parse_file(&std::fs::read(path)?);
        let of_owners =
            read().with_context(|| format!("cannot use the secrets in {}", path.display()))?;
        Ok(Self { shared, of_owners })
    }

    pub fn owners(&self) -> impl Iterator<Item = &str> {
        self.of_owners.iter().map(|(owner, _)| owner.as_str())
    }

    /// The owner's own secrets, or else the shared one.
    pub(super) fn of(&self, owner: &str) -> Vec<&[u8]> {
        let own: Vec<&[u8]> = self
            .of_owners
            .iter()
            .filter(|(name, _)| name == owner)
            .map(|(_, secret)| &secret[..])
            .collect();
        if own.is_empty() {
            self.shared.as_deref().into_iter().collect()
        } else {
            own
        }
    }

    /// The `webhook-signature` header. It has a signature for each secret, so one can be replaced without a gap.
    pub(super) fn sign(&self, owner: &str, id: &str, timestamp: i64, body: &str) -> String {
        let signature = |secret: &[u8]| {
            let mut mac =
                Hmac::<Sha256>::new_from_slice(secret).expect("HMAC takes a key of any length");
            mac.update(format!("{id}.{timestamp}.{body}").as_bytes());
            format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()))
        };
        self.of(owner)
            .into_iter()
            .map(signature)
            .collect::<Vec<_>>()
            .join(" ")
    }
}

fn parse_file(file: &[u8]) -> anyhow::Result<Vec<(String, Vec<u8>)>> {
    let mut secrets = Vec::new();
    for OwnerLine {
        number,
        owner,
        value,
    } in owner_lines(file, "secret")?
    {
        secrets.push((
            owner,
            parse(&value).with_context(|| format!("line {number}"))?,
        ));
    }
    ensure!(!secrets.is_empty(), "the file holds no secret");
    Ok(secrets)
}

fn parse(text: &str) -> anyhow::Result<Vec<u8>> {
    let secret = BASE64_STANDARD
        .decode(text.trim().trim_start_matches("whsec_"))
        .unwrap_or_default();
    ensure!(
        secret.len() >= LEAST_SECRET_BYTES,
        "a secret must be at least {LEAST_SECRET_BYTES} bytes in base64, as `openssl rand -base64 32` gives"
    );
    Ok(secret)
}
