//! API keys: who a caller is, so that each sees only their own jobs.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, ensure};
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::{AUTHORIZATION, WWW_AUTHENTICATE};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use super::Problem;
use crate::formats::{OwnerLine, owner_lines};

const LEAST_KEY_CHARS: usize = 16;
const MAX_OWNER_CHARS: usize = 100;

/// Empty if the service has no keys.
#[derive(Clone, Default)]
pub struct Owner(pub String);

/// Only digests are kept, which are all of one length and so compare in constant time.
pub struct Keys(Vec<(Owner, [u8; 32])>);

impl Keys {
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let read = || Self::parse(&std::fs::read(path)?);
        read().with_context(|| format!("cannot use the keys in {}", path.display()))
    }

    /// No error shows a line's text.
    fn parse(file: &[u8]) -> anyhow::Result<Self> {
        let mut keys: Vec<(Owner, [u8; 32])> = Vec::new();
        for OwnerLine {
            number,
            owner,
            value: key,
        } in owner_lines(file, "key")?
        {
            let digest = Sha256::digest(&key).into();
            ensure!(
                key.is_ascii() && key.len() >= LEAST_KEY_CHARS,
                "line {number} needs a key of at least {LEAST_KEY_CHARS} ASCII characters"
            );
            ensure!(
                owner.chars().count() <= MAX_OWNER_CHARS,
                "line {number} has an owner of more than {MAX_OWNER_CHARS} characters"
            );
            ensure!(
                keys.iter().all(|(_, earlier)| *earlier != digest),
                "line {number} repeats a key"
            );
            keys.push((Owner(owner), digest));
        }
        ensure!(!keys.is_empty(), "the file holds no key");
        Ok(Self(keys))
    }

    pub fn has_owner(&self, name: &str) -> bool {
        self.0.iter().any(|(Owner(owner), _)| owner == name)
    }

    fn owner_of(&self, request: &Request) -> Option<Owner> {
        let (scheme, key) = request
            .headers()
            .get(AUTHORIZATION)?
            .to_str()
            .ok()?
            .split_once(' ')?;
        let digest: [u8; 32] = Sha256::digest(key.trim()).into();
        let matching = self.0.iter().fold(None, |found, (owner, known)| {
            if known.ct_eq(&digest).into() {
                Some(owner)
            } else {
                found
            }
        });
        matching
            .filter(|_| scheme.eq_ignore_ascii_case("bearer"))
            .cloned()
    }
}

/// Gives each request under `/v1` its [`Owner`], or turns it away.
pub async fn guard(
    State(keys): State<Option<Arc<Keys>>>,
    mut request: Request,
    next: Next,
) -> Response {
    let keys = keys.filter(|_| request.uri().path().starts_with("/v1/"));
    let Some(owner) = keys.map_or(Some(Owner::default()), |keys| keys.owner_of(&request)) else {
        let problem = Problem::new(
            StatusCode::UNAUTHORIZED,
            "send a valid key, as `Authorization: Bearer KEY`",
        );
        return ([(WWW_AUTHENTICATE, "Bearer")], problem).into_response();
    };
    request.extensions_mut().insert(owner);
    next.run(request).await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_file_is_refused_without_showing_its_keys() {
        const KEY: &str = "0123456789abcdef";
        assert_eq!(
            Keys::parse(format!("# team\r\n\r\nplant\t{KEY}\r\n").as_bytes())
                .unwrap()
                .0
                .len(),
            1
        );
        assert_eq!(
            Keys::parse(format!("# team\rplant {KEY}\r").as_bytes())
                .unwrap()
                .0
                .len(),
            1
        );
        for (text, cause) in [
            (KEY.to_owned(), "line 1"),
            (format!("a {KEY}\nb {KEY}"), "repeats"),
            ("a 0123".to_owned(), "at least"),
            (String::new(), "no key"),
        ] {
            let error = Keys::parse(text.as_bytes()).err().unwrap().to_string();
            assert!(error.contains(cause) && !error.contains("0123"), "{error}");
        }
    }
}
