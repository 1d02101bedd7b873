//! Keeps other sites' pages from using a visitor's browser to reach the service.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::header::{CONTENT_DISPOSITION, ETAG, HOST, LOCATION, ORIGIN, RETRY_AFTER};
use axum::http::{HeaderName, HeaderValue, StatusCode, Uri};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tower_http::cors::{AllowHeaders, AllowMethods, CorsLayer};

use super::{Problem, download};

const PREFLIGHT_LIFE: Duration = Duration::from_secs(600);

#[derive(Clone)]
pub struct Origins {
    pub allowed: Vec<HeaderValue>,
    pub listens_on_loopback: bool,
}

/// An origin as browsers send it.
pub fn parse_origin(text: &str) -> Result<HeaderValue, String> {
    let text = text.trim().trim_end_matches('/').to_ascii_lowercase();
    let is_origin = text
        .parse::<Uri>()
        .is_ok_and(|uri| uri.scheme().is_some() && uri.path() == "/" && uri.query().is_none());
    let origin = HeaderValue::from_str(&text).ok().filter(|_| is_origin);
    origin.ok_or_else(|| "must be a scheme and a host, as in https://plm.example.com".to_owned())
}

impl Origins {
    pub(super) fn cors(&self) -> CorsLayer {
        CorsLayer::new()
            .allow_origin(self.allowed.clone())
            .allow_methods(AllowMethods::mirror_request())
            .allow_headers(AllowHeaders::mirror_request())
            .expose_headers([
                LOCATION,
                ETAG,
                RETRY_AFTER,
                CONTENT_DISPOSITION,
                download::WARNINGS,
                HeaderName::from_static("x-request-id"),
            ])
            .max_age(PREFLIGHT_LIFE)
    }

    /// Any site can point its own name at loopback, and its pages' reads then carry no `Origin`.
    fn answers_to(&self, host: &HeaderValue) -> bool {
        let name_in = |text: &HeaderValue| {
            Some(
                Uri::try_from(text.as_bytes())
                    .ok()?
                    .host()?
                    .to_ascii_lowercase(),
            )
        };
        let is_known = |name: String| {
            name == "localhost"
                || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
                || self
                    .allowed
                    .iter()
                    .filter_map(name_in)
                    .any(|allowed| allowed == name)
        };
        !self.listens_on_loopback || name_in(host).is_some_and(is_known)
    }
}

fn is_own(origin: &HeaderValue, host: Option<&HeaderValue>) -> bool {
    let origin = Uri::try_from(origin.as_bytes()).ok();
    origin
        .as_ref()
        .and_then(Uri::authority)
        .zip(host)
        .is_some_and(|(own, host)| own.as_str() == host)
}

pub async fn guard(State(origins): State<Arc<Origins>>, request: Request, next: Next) -> Response {
    let (host, origin) = (request.headers().get(HOST), request.headers().get(ORIGIN));
    let detail = if host.is_some_and(|host| !origins.answers_to(host)) {
        "the service does not answer to this host name; an operator can add it with --allow-origin"
    } else if origin
        .is_some_and(|origin| !origins.allowed.contains(origin) && !is_own(origin, host))
    {
        "pages of this origin may not call the service; an operator can allow them with --allow-origin"
    } else {
        return next.run(request).await;
    };
    Problem::new(StatusCode::FORBIDDEN, detail).into_response()
}
