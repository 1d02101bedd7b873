//! A job as callers see it.

use jiff::Timestamp;
use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use crate::solver::Summary;

/// `queued` and `running` jobs will change; the others have ended.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

impl Status {
    pub const ALL: [Self; 5] = [
        Self::Queued,
        Self::Running,
        Self::Succeeded,
        Self::Failed,
        Self::Cancelled,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Succeeded => "succeeded",
            Self::Failed => "failed",
            Self::Cancelled => "cancelled",
        }
    }

    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

/// RFC 3339 in UTC, always with milliseconds, so that times sort as text.
#[derive(Debug)]
pub struct Time(pub Timestamp);

impl Serialize for Time {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(&format_args!("{:.3}", self.0))
    }
}

/// A submitted request, and how far it has come.
#[derive(Debug, Serialize, ToSchema)]
pub struct Job {
    /// Names the job in every route.
    pub id: String,
    /// The kind of problem.
    pub kind: String,
    /// The request's label.
    #[schema(required)]
    pub label: Option<String>,
    /// The request's metadata.
    #[schema(required, value_type = Option<Object>)]
    pub metadata: Option<Box<RawValue>>,
    /// Where the job stands.
    pub status: Status,
    /// How often it has been started. A start that a shutdown interrupts does not count.
    pub attempt: u32,
    /// When it was accepted.
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Time,
    /// When its latest attempt began.
    #[schema(required, value_type = Option<String>, format = DateTime)]
    pub started_at: Option<Time>,
    /// When it ended.
    #[schema(required, value_type = Option<String>, format = DateTime)]
    pub finished_at: Option<Time>,
    /// From 0 to 1: the share of the search or of the time limit that is behind.
    pub progress: f64,
    /// The headline figures of the best solution so far; null until there is one.
    #[schema(required, value_type = Option<Summary>)]
    pub summary: Option<Box<RawValue>>,
    /// Why a failed job failed.
    #[schema(required)]
    pub error: Option<String>,
    /// The job's routes.
    pub links: Links,
    /// Only in the answer to a submission that waited until the job ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<crate::solver::StoredResult>, nullable = false)]
    pub result: Option<Box<RawValue>>,
    /// The order of submission.
    #[serde(skip)]
    pub seq: i64,
    /// Rises with every change.
    #[serde(skip)]
    pub version: i64,
}

/// Paths on this service.
#[derive(Debug, Serialize, ToSchema)]
pub struct Links {
    /// The job.
    #[serde(rename = "self")]
    pub job: String,
    /// Its result, or the best so far.
    pub result: String,
    /// Its request.
    pub request: String,
    /// Its improvements.
    pub history: String,
    /// Its server-sent events.
    pub events: String,
    /// Where to post to cancel it.
    pub cancel: String,
}

impl Links {
    pub fn of(id: &str) -> Self {
        let job = format!("/v1/jobs/{id}");
        let [result, request, history, events, cancel] =
            ["result", "request", "history", "events", "cancel"]
                .map(|tail| format!("{job}/{tail}"));
        Self {
            job,
            result,
            request,
            history,
            events,
            cancel,
        }
    }
}
