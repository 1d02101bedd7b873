//! A job's request: the fields that all kinds share, and the way from text to a validated problem.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::input::{self, Invalid, Limits, Reader, Whole};
use super::kind::Problem;
use super::{Handle, KINDS, Report, StoredResult, Unsolved};
use crate::geometry::drawing::Drawing;

const DEFAULT_TIME_LIMIT_S: f64 = 10.0;
/// A job ends within a second of its limit or of a cancellation. The rest of that is for storing its result.
const WRAP_UP: Duration = Duration::from_millis(700);
/// The label and metadata come back with every poll, so they stay small.
const MAX_LABEL_CHARS: usize = 1000;
const MAX_METADATA_BYTES: usize = 16 * 1024;

/// The unit of every length in a request and its result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Units {
    #[default]
    Mm,
    Cm,
    M,
    In,
    Ft,
}

impl Units {
    pub const ALL: [Self; 5] = [Self::Mm, Self::Cm, Self::M, Self::In, Self::Ft];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Mm => "mm",
            Self::Cm => "cm",
            Self::M => "m",
            Self::In => "in",
            Self::Ft => "ft",
        }
    }

    pub fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::In => 25.4,
            Self::Ft => 304.8,
        }
    }
}

/// `quick`: the constructive method only, deterministic. `best`: go on until proof, no more
/// progress, or the time limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Effort {
    Quick,
    #[default]
    Best,
}

/// A request as it is sent.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = JobRequest)]
pub struct Envelope {
    /// The kind of problem.
    kind: String,
    /// The problem.
    #[schema(value_type = Object)]
    input: Box<RawValue>,
    /// The caller's name for the job; jobs can be listed by it.
    #[schema(max_length = 1000)]
    label: Option<String>,
    /// Any JSON object of up to 16 KiB, echoed on the job.
    #[schema(value_type = Option<Object>)]
    metadata: Option<Box<RawValue>>,
    /// Gets the job in a signed POST once it has ended. Its host must be on the service's list.
    #[schema(max_length = 2000)]
    callback_url: Option<String>,
    /// What the request's and result's lengths mean; `mm` if absent.
    units: Option<Units>,
    /// Seconds from the start of solving; then the best result so far is returned.
    #[schema(default = 10, exclusive_minimum = 0)]
    time_limit_s: Option<f64>,
    /// How hard to search; `best` if absent.
    effort: Option<Effort>,
    /// With one thread, a job that ends before its limit gives the same solution for one seed.
    #[schema(value_type = Option<u64>, default = 0)]
    seed: Option<Whole>,
    /// The most threads to use; the idle cores if absent.
    #[schema(value_type = Option<u32>, minimum = 1)]
    threads: Option<Whole>,
    /// The length by which a result may miss a constraint, so that exact fits in rounded
    /// coordinates succeed. If absent, a millionth of the main shape's bounding-box diagonal.
    #[schema(exclusive_minimum = 0)]
    precision: Option<f64>,
}

/// How a run is to go.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub time_limit_s: f64,
    pub effort: Effort,
    pub seed: u64,
    pub threads: usize,
    /// How long a run may take, once it must stop, to finish and verify its last solution.
    pub wrap_up: Duration,
}

#[cfg(test)]
impl Settings {
    /// With so much time that a slow machine changes nothing.
    pub fn unhurried(effort: Effort, threads: usize) -> Self {
        Self {
            time_limit_s: 1e6,
            effort,
            seed: 0,
            threads,
            wrap_up: Duration::MAX,
        }
    }
}

/// A request that has passed every check.
pub struct Request {
    pub kind: &'static str,
    pub label: Option<String>,
    /// A JSON object, on one line.
    pub metadata: Option<String>,
    pub callback_url: Option<String>,
    pub units: Units,
    pub(super) settings: Settings,
    pub warnings: Vec<String>,
    problem: Arc<dyn Problem>,
}

impl Request {
    pub fn parse(json: &str, limits: &Limits) -> Result<Self, Invalid> {
        let envelope: Envelope = input::parse_object(json, "")?;
        let Some(kind) = KINDS.iter().find(|kind| kind.name == envelope.kind) else {
            let known: Vec<_> = KINDS.iter().map(|kind| kind.name).collect();
            return Err(Invalid::new(
                "/kind",
                input::unknown("kind", &envelope.kind, &known),
            ));
        };
        let settings = envelope.settings(limits)?;
        let metadata = envelope
            .metadata
            .as_deref()
            .map(read_metadata)
            .transpose()?;
        if envelope
            .label
            .as_ref()
            .is_some_and(|label| label.chars().count() > MAX_LABEL_CHARS)
        {
            return Err(Invalid::new(
                "/label",
                format!("is longer than {MAX_LABEL_CHARS} characters"),
            ));
        }
        let mut reader = Reader::new(*limits, envelope.precision);
        let problem = (kind.validate)(&envelope.input, &mut reader)?;
        Ok(Self {
            kind: kind.name,
            label: envelope.label,
            metadata,
            callback_url: envelope.callback_url,
            units: envelope.units.unwrap_or_default(),
            settings,
            warnings: reader.into_warnings(),
            problem,
        })
    }

    /// Reads a request that was accepted earlier, whatever the limits are now.
    pub fn parse_accepted(json: &str) -> Result<Self, Invalid> {
        Self::parse(json, &Limits::NONE)
    }

    /// The limit that applies: the request's own, or the default as far as the service allows it.
    pub fn time_limit_s(&self) -> f64 {
        self.settings.time_limit_s
    }

    pub fn set_time_limit_s(&mut self, seconds: f64) {
        self.settings.time_limit_s = seconds;
    }

    /// Blocks until solved or stopped. `on_better` gets verified best-so-far results. Neither they
    /// nor the last one are worse than `earlier`, the result of an earlier attempt.
    pub fn solve(
        &self,
        handle: &Arc<Handle>,
        earlier: Option<StoredResult>,
        on_better: &dyn Fn(Report),
    ) -> Result<Report, Unsolved> {
        self.problem.clone().run(self, handle, earlier, on_better)
    }

    pub fn draw(&self, result: &StoredResult) -> serde_json::Result<Drawing> {
        self.problem.drawing(&result.solution)
    }
}

impl Envelope {
    fn settings(&self, limits: &Limits) -> Result<Settings, Invalid> {
        let longest = limits.max_time_limit_s;
        let time_limit_s = self
            .time_limit_s
            .unwrap_or(DEFAULT_TIME_LIMIT_S.min(longest));
        if time_limit_s <= 0.0 {
            return Err(Invalid::new("/time_limit_s", "must be greater than 0"));
        }
        if time_limit_s > longest {
            return Err(Invalid::new(
                "/time_limit_s",
                format!("is past the limit of {longest} seconds"),
            ));
        }
        Ok(Settings {
            time_limit_s,
            effort: self.effort.unwrap_or_default(),
            seed: self.seed.map_or(0, |seed| seed.0),
            threads: input::count(self.threads, usize::MAX, "/threads")?,
            wrap_up: WRAP_UP,
        })
    }
}

fn read_metadata(text: &RawValue) -> Result<String, Invalid> {
    if text.get().len() > MAX_METADATA_BYTES {
        return Err(Invalid::new(
            "/metadata",
            format!("is larger than {MAX_METADATA_BYTES} bytes"),
        ));
    }
    input::parse_object::<Map<String, Value>>(text.get(), "/metadata")?;
    // Kept as text, so that long part numbers keep their digits. No JSON string holds a raw line break.
    Ok(text.get().replace(['\r', '\n'], ""))
}
