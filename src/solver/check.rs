//! Judges a layout from any source: reads it, works out its figures, and has it verified.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::IgnoredAny;
use serde_json::value::{RawValue, to_raw_value};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::audit::{Audit, MOST_FAULTS, Purpose};
use super::failure::Fault;
use super::input::{self, Invalid, LayoutRange};
use super::interface::Solver;
use super::report::Summary;

/// A caller is waiting. The largest results that the default limits allow take a few seconds.
const TIME_LIMIT: Duration = Duration::from_secs(30);

/// The verdict on a layout.
#[derive(Debug, Serialize, ToSchema)]
pub struct Check {
    /// Whether the layout keeps every rule of the request, to within `precision`.
    pub valid: bool,
    /// What is wrong with it, up to 100 faults.
    pub faults: Vec<Fault>,
    /// Its figures, worked out from the layout and without bounds. It is empty if a fault leaves none.
    pub summary: Summary,
    /// The length by which the layout may miss a constraint.
    pub precision: f64,
    /// What a caller should know beside the faults.
    pub warnings: Vec<String>,
}

pub struct Judged {
    pub check: Check,
    /// The whole solution with its summary, if the layout is valid and is to be used.
    pub usable: Option<(Box<RawValue>, Summary)>,
}

/// `layout` stands at `pointer` in the request.
pub fn judge<S: Solver>(
    instance: &S,
    layout: &RawValue,
    pointer: &str,
    purpose: Purpose,
) -> Result<Judged, Invalid> {
    let layout = read(instance, layout.get(), pointer)?;

    let deadline = Instant::now() + TIME_LIMIT;
    let is_abandoned = || Instant::now() >= deadline;
    let mut judged = audited(instance, layout, Audit::new(purpose, &is_abandoned));
    if is_abandoned() {
        let detail = format!(
            "could not be checked within {} s; check its units, or send a smaller layout",
            TIME_LIMIT.as_secs()
        );
        return Err(Invalid::new(pointer, detail));
    }

    let faults = judged.check.faults.into_iter();
    judged.check.faults = faults.map(|fault| fault.within(pointer)).collect();
    Ok(judged)
}

/// Any field of a solution may be there, so that one can be sent back as it came.
fn read<S: Solver>(instance: &S, text: &str, pointer: &str) -> Result<S::Layout, Invalid> {
    let RefOr::T(Schema::Object(solution)) = S::Solution::schema() else {
        unreachable!("a solution is a struct");
    };
    let known: Vec<&str> = solution.properties.keys().map(String::as_str).collect();

    let fields: BTreeMap<String, IgnoredAny> = input::parse_object(text, pointer)?;
    if let Some(name) = fields.keys().find(|name| !known.contains(&name.as_str())) {
        let pointer = format!("{pointer}/{}", input::pointer_segment(name));
        return Err(Invalid::new(pointer, input::unknown("field", name, &known)));
    }
    input::parse_with(LayoutRange::new(instance.precision()), text, pointer)?;
    input::parse_object(text, pointer)
}

fn audited<S: Solver>(instance: &S, layout: S::Layout, audit: Audit) -> Judged {
    let purpose = audit.purpose;
    let (completed, ending) = match instance.complete(layout, &audit) {
        Ok(completed) => {
            let ending = instance.audit(&completed.solution, &audit);
            (Some(completed), ending)
        }
        Err(fault) => (None, Err(fault)),
    };

    // Shorter pointers come first, so that item 2 is before item 10.
    let mut faults = audit.into_faults(ending);
    faults.sort_by_cached_key(|fault| (fault.pointer.len(), fault.pointer.clone()));
    let mut check = Check {
        valid: faults.is_empty(),
        faults,
        summary: Summary::default(),
        precision: instance.precision().length(),
        warnings: Vec::new(),
    };
    if check.faults.len() == MOST_FAULTS {
        let warning = format!("the check has ended at {MOST_FAULTS} faults; there may be more");
        check.warnings.push(warning);
    }

    let mut usable = None;
    if let Some(completed) = completed {
        if check.valid && purpose == Purpose::Use {
            let json = to_raw_value(&completed.solution).expect("a solution has only string keys");
            usable = Some((json, S::summary(&completed.solution)));
        }
        check.warnings.extend(completed.warnings);
        check.summary = Summary {
            upper_bound: None,
            lower_bound: None,
            ..completed.summary
        };
    }
    Judged { check, usable }
}
