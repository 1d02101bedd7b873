//! Errors as RFC 9457 problem details. The one place that maps causes to statuses.

use std::fmt::Display;

use axum::Json;
use axum::http::header::{CONTENT_TYPE, RETRY_AFTER};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::formats::Unreadable;
use crate::formats::read::DrawingPreview;
use crate::jobs::StoreError;
use crate::solver::Invalid;

pub const MEDIA_TYPE: &str = "application/problem+json";
const RETRY_AFTER_SECONDS: u32 = 2;

/// An error, as in RFC 9457.
#[derive(Debug, Serialize, ToSchema)]
pub struct Problem {
    /// Always `about:blank`: the status says what kind of error it is.
    r#type: &'static str,
    /// The status in words.
    title: &'static str,
    /// The HTTP status.
    status: u16,
    /// What went wrong.
    detail: String,
    /// With status 422, the fields at fault.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    errors: Vec<FieldError>,
    /// If `/v1/outlines` refuses a drawing and `preview` is set: what is in the drawing.
    #[serde(skip_serializing_if = "Option::is_none")]
    drawing: Option<Box<DrawingPreview>>,
}

/// A field that is wrong or past a limit.
#[derive(Debug, Serialize, ToSchema)]
pub struct FieldError {
    /// The part of the request that holds the field.
    r#in: Place,
    /// A JSON Pointer to the field; for a query parameter or a header, a slash and its name.
    pointer: String,
    /// The cause.
    detail: String,
}

/// A part of an HTTP request.
#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Place {
    Body,
    Query,
    Header,
}

impl Problem {
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        let title = status.canonical_reason().unwrap_or("Error");
        Self {
            r#type: "about:blank",
            title,
            status: status.as_u16(),
            detail: detail.into(),
            errors: Vec::new(),
            drawing: None,
        }
    }

    pub fn no_such_job() -> Self {
        Self::new(StatusCode::NOT_FOUND, "there is no such job")
    }

    pub fn parameter(place: Place, name: &str, detail: impl Into<String>) -> Self {
        Self::field(
            place,
            Invalid::new(
                format!("/{}", name.replace('~', "~0").replace('/', "~1")),
                detail,
            ),
        )
    }

    fn field(place: Place, invalid: Invalid) -> Self {
        let problem = Self::new(StatusCode::UNPROCESSABLE_ENTITY, invalid.to_string());
        Self {
            errors: vec![FieldError {
                r#in: place,
                pointer: invalid.pointer,
                detail: invalid.detail,
            }],
            ..problem
        }
    }

    pub fn with_drawing(self, drawing: DrawingPreview) -> Self {
        Self {
            drawing: Some(Box::new(drawing)),
            ..self
        }
    }

    /// Logs the cause, which is not for callers.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!(%cause, "internal error");
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "an internal error; the log has it under this answer's X-Request-Id",
        )
    }
}

impl From<Invalid> for Problem {
    fn from(invalid: Invalid) -> Self {
        Self::field(Place::Body, invalid)
    }
}

impl From<Unreadable> for Problem {
    fn from(error: Unreadable) -> Self {
        Self::new(StatusCode::BAD_REQUEST, error.to_string())
    }
}

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        tracing::error!(%error);
        match error {
            StoreError::Full => Self::new(StatusCode::INSUFFICIENT_STORAGE, error.to_string()),
            StoreError::Unencodable => Invalid::new("", error.to_string()).into(),
            _ => Self::new(
                StatusCode::SERVICE_UNAVAILABLE,
                "the database is not available; try again",
            ),
        }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, [(CONTENT_TYPE, MEDIA_TYPE)], Json(self)).into_response();
        if matches!(
            status,
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE
        ) {
            response
                .headers_mut()
                .insert(RETRY_AFTER, HeaderValue::from(RETRY_AFTER_SECONDS));
        }
        response
    }
}
