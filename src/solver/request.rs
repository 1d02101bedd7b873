//! A job's request: the fields that all kinds share, and the way from text to a validated problem.

use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::audit::Purpose;
use super::check::Check;
use super::failure::Unsolved;
use super::handle::Handle;
use super::input::{self, Invalid, Limits, Object, Reader, Whole};
use super::kind::{Instance, Kind};
use super::report::{Report, StoredResult};
use super::settings::{Effort, Settings, Units};
use super::start::{Start, StartInput};
use super::supervisor::Terms;
use crate::geometry::drawing::Drawing;
use crate::geometry::scene::Scene;

const DEFAULT_TIME_LIMIT_S: f64 = 10.0;
/// A job ends within a second of its limit or of a cancellation. The rest of that is for storing its result.
const WRAP_UP: Duration = Duration::from_millis(700);
/// The label and metadata come back with every poll, so they stay small.
const MAX_LABEL_CHARS: usize = 1000;
const MAX_METADATA_BYTES: usize = 16 * 1024;
/// Notes come back with every result.
pub const MAX_NOTES: usize = 200;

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
    /// An earlier job, or a layout, to go on from.
    #[schema(value_type = Option<StartInput>)]
    start_from: Option<Object<StartInput>>,
    /// The length by which a result may miss a constraint, so that exact fits in rounded
    /// coordinates succeed. If absent, a millionth of the main shape's bounding-box diagonal.
    #[schema(exclusive_minimum = 0)]
    precision: Option<f64>,
    /// What was noticed in reading an order's files or a mesh, in a request that the service has stored. The
    /// first 200 come back as warnings.
    notes: Option<Vec<String>>,
}

/// A request that has passed every check.
pub struct Request {
    pub kind: &'static str,
    pub label: Option<String>,
    /// A JSON object, on one line.
    pub metadata: Option<String>,
    pub callback_url: Option<String>,
    pub units: Units,
    pub settings: Settings,
    pub start: Option<Start>,
    pub warnings: Vec<String>,
    instance: Arc<dyn Instance>,
}

impl Request {
    pub fn parse(json: &str, kinds: &[Kind], limits: &Limits) -> Result<Self, Invalid> {
        let envelope: Envelope = input::parse_object(json, "")?;
        let Some(kind) = kinds.iter().find(|kind| kind.name == envelope.kind) else {
            let known: Vec<_> = kinds.iter().map(|kind| kind.name).collect();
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
        let start = envelope.start_from.map(|Object(start)| start.validate());
        let start = start.transpose()?;
        let mut reader = Reader::new(*limits, envelope.precision);
        for note in envelope.notes.into_iter().flatten().take(MAX_NOTES) {
            reader.warn(note);
        }
        let instance = (kind.validate)(&envelope.input, &mut reader)?;
        Ok(Self {
            kind: kind.name,
            label: envelope.label,
            metadata,
            callback_url: envelope.callback_url,
            units: envelope.units.unwrap_or_default(),
            settings,
            start,
            warnings: reader.into_warnings(),
            instance,
        })
    }

    /// The limit that applies: the request's own, or the default as far as the service allows it.
    pub fn time_limit_s(&self) -> f64 {
        self.settings.time_limit_s
    }

    pub fn set_time_limit_s(&mut self, seconds: f64) {
        self.settings.time_limit_s = seconds;
    }

    /// Judges `layout`, which stands at `pointer`, by this request's rules.
    pub fn check(&self, layout: &RawValue, pointer: &str) -> Result<Check, Invalid> {
        let mut check = self.instance.judge(layout, pointer, Purpose::Check)?.check;
        check.warnings.splice(..0, self.warnings.iter().cloned());
        Ok(check)
    }

    /// `layout` as a result to go on from. Its first fault is the error.
    pub fn verified_start(&self, layout: &RawValue) -> Result<Report, Invalid> {
        let mut judged = self
            .instance
            .judge(layout, Start::SOLUTION_POINTER, Purpose::Use)?;
        let Some((solution, summary)) = judged.usable else {
            let fault = judged.check.faults.swap_remove(0);
            return Err(Invalid::new(fault.pointer, fault.detail));
        };

        let result = StoredResult {
            kind: self.kind.to_owned(),
            units: self.units,
            precision: judged.check.precision,
            solve_seconds: 0.0,
            stop_reason: None,
            warnings: self.warnings.clone(),
            solution,
        };
        Ok(Report { result, summary })
    }

    /// The request's own start, for a run outside the service.
    pub fn start_without_store(&self) -> Result<Option<StoredResult>, Invalid> {
        match &self.start {
            None => Ok(None),
            Some(Start::Solution(layout)) => Ok(Some(self.verified_start(layout)?.result)),
            Some(Start::Job(_)) => Err(Invalid::new(
                Start::JOB_POINTER,
                "needs the service; give that job's `solution` in its place",
            )),
        }
    }

    /// Blocks until solved or stopped. `on_better` gets verified best-so-far results. The search goes
    /// on from `earlier`, a verified start or an earlier attempt's result, and no result is worse.
    pub fn solve(
        &self,
        handle: &Arc<Handle>,
        earlier: Option<StoredResult>,
        on_better: &dyn Fn(Report),
    ) -> Result<Report, Unsolved> {
        let terms = Terms {
            settings: self.settings,
            units: self.units,
            warnings: self.warnings.clone(),
        };
        self.instance.clone().run(terms, handle, earlier, on_better)
    }

    pub fn draw(&self, result: &StoredResult) -> serde_json::Result<Drawing> {
        self.instance.drawing(&result.solution)
    }

    /// `None` for a kind whose solutions are flat.
    pub fn scene(&self, result: &StoredResult) -> serde_json::Result<Option<Scene>> {
        self.instance.scene_of(&result.solution)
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
