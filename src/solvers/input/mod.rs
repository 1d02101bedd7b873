//! Turns a caller's values into checked ones, with errors that name the field and the cause.

mod arcs;
mod ids;
mod json;
mod shape;
mod shape_schema;
mod sheet;

pub use ids::Ids;
pub use json::{Object, Whole, parse_object, unknown};
pub use shape::{ShapeInput, shape_rings};
pub use sheet::SheetInput;

use crate::geometry::arcs::Side;
use crate::geometry::{Bounds, Precision, Shape};

const LARGEST_NUMBER: f64 = 1e12;
const SMALLEST_LENGTH: f64 = 1e-15;
const MAX_NOTES: usize = 20;
const MAX_ROTATIONS: usize = 3600;

/// A request that is wrong or past a limit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}: {detail}", if pointer.is_empty() { "the request" } else { pointer })]
pub struct Invalid {
    /// A JSON Pointer to the field.
    pub pointer: String,
    pub detail: String,
}

impl Invalid {
    pub fn new(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self {
            pointer: pointer.into(),
            detail: detail.into(),
        }
    }
}

/// What one request may ask for.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_vertices: usize,
    /// Cells, parts or circles in a result.
    pub max_items: usize,
    pub max_pieces: usize,
    pub max_triangles: usize,
    pub max_time_limit_s: f64,
    /// Whether `arcs` that do not match their shape are refused. Otherwise they are left out.
    pub refuses_stray_arcs: bool,
}

impl Limits {
    pub const NONE: Self = Self {
        max_vertices: usize::MAX,
        max_items: usize::MAX,
        max_pieces: usize::MAX,
        max_triangles: usize::MAX,
        max_time_limit_s: f64::MAX,
        refuses_stray_arcs: false,
    };
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_vertices: 100_000,
            max_items: 250_000,
            max_pieces: 1000,
            max_triangles: 10_000,
            max_time_limit_s: 3600.0,
            refuses_stray_arcs: true,
        }
    }
}

/// Reads the parts of one request that share a budget or can earn a warning.
pub struct Reader {
    limits: Limits,
    precision: Option<f64>,
    vertices: usize,
    warnings: Vec<String>,
}

impl Reader {
    pub fn new(limits: Limits, precision: Option<f64>) -> Self {
        Self {
            limits,
            precision,
            vertices: 0,
            warnings: Vec::new(),
        }
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// `side` is where the shape must lie against any true curves that it states.
    pub fn shape(
        &mut self,
        input: &ShapeInput,
        side: Side,
        pointer: &str,
    ) -> Result<Shape, Invalid> {
        let shape::Provenance {
            arcs, mut notes, ..
        } = input.provenance(pointer)?;
        notes.truncate(MAX_NOTES);
        let polygons = input.polygons(pointer, self.limits.max_vertices, &mut self.vertices)?;
        let shape = Shape::new(&polygons, &mut notes)
            .map_err(|error| Invalid::new(pointer, error.to_string()))?;

        let slack = Precision::default_for(&shape.bounds())
            .length()
            .min(self.precision.unwrap_or(f64::INFINITY));
        let arcs = match arcs::checked(arcs, &shape, side, slack, pointer, &mut notes) {
            Ok(arcs) => arcs,
            Err(invalid) if self.limits.refuses_stray_arcs => return Err(invalid),
            Err(_) => {
                notes.push("its `arcs` do not match it, and are not drawn".to_owned());
                Vec::new()
            }
        };
        self.warnings
            .extend(notes.into_iter().map(|note| format!("{pointer}: {note}")));
        Ok(shape.with_arcs(arcs))
    }

    /// The request's precision, given the bounds of its main shape, which is at `pointer`.
    pub fn precision(&self, bounds: &Bounds, pointer: &str) -> Result<Precision, Invalid> {
        let finest = Precision::finest_for(bounds).length();
        let Some(asked) = self.precision else {
            let default = Precision::default_for(bounds);
            if default.length() < finest {
                let detail = format!(
                    "is too far from the origin for its size; move it nearer, or set precision to at least {finest:.1e}"
                );
                return Err(Invalid::new(pointer, detail));
            }
            return Ok(default);
        };
        if positive(asked, "/precision")? < finest {
            let detail =
                format!("is finer than the coordinates can hold; the finest is about {finest:.1e}");
            return Err(Invalid::new("/precision", detail));
        }
        Ok(Precision::new(asked))
    }

    /// Lowers a precision that is too coarse for the items, with a warning if the caller chose it.
    pub fn capped(&mut self, precision: Precision, coarsest: f64) -> Precision {
        if self.precision.is_some_and(|asked| asked > coarsest) {
            self.warnings.push(format!(
                "/precision: is too coarse for items of this size; {coarsest:.3e} is used"
            ));
        }
        precision.at_most(coarsest)
    }

    /// Refuses a request whose result would hold about `estimate` of `items`, if that is too many.
    pub fn expect_items(&self, estimate: f64, items: &str, pointer: &str) -> Result<(), Invalid> {
        let most = self.limits.max_items;
        if estimate > most as f64 {
            let detail = format!(
                "would give about {estimate:.0} {items}, past the limit of {most}; check the sizes and units"
            );
            return Err(Invalid::new(pointer, detail));
        }
        Ok(())
    }
}

/// A length that must be above zero.
pub fn positive(length: f64, pointer: &str) -> Result<f64, Invalid> {
    if length <= 0.0 {
        return Err(Invalid::new(
            pointer,
            format!("must be greater than 0, not {length:?}"),
        ));
    }
    if !(SMALLEST_LENGTH..=LARGEST_NUMBER).contains(&length) {
        let detail =
            format!("must be between {SMALLEST_LENGTH:e} and {LARGEST_NUMBER:e}, not {length:e}");
        return Err(Invalid::new(pointer, detail));
    }
    Ok(length)
}

/// A gap or a margin: zero if absent.
pub fn clearance(length: Option<f64>, pointer: &str) -> Result<f64, Invalid> {
    let length = length.unwrap_or(0.0);
    if !(0.0..=LARGEST_NUMBER).contains(&length) {
        return Err(Invalid::new(
            pointer,
            format!("must be between 0 and {LARGEST_NUMBER:e}, not {length:?}"),
        ));
    }
    Ok(length)
}

/// A number of things, at least one.
pub fn count(given: Option<Whole>, default: usize, pointer: &str) -> Result<usize, Invalid> {
    match given {
        None => Ok(default),
        Some(Whole(0)) => Err(Invalid::new(pointer, "must be at least 1")),
        Some(Whole(count)) => Ok(usize::try_from(count).unwrap_or(usize::MAX)),
    }
}

/// A list of allowed rotations in degrees; `None` allows any.
pub fn rotations(given: Option<Vec<f64>>, pointer: &str) -> Result<Option<Vec<f64>>, Invalid> {
    const LARGEST_DEGREES: f64 = 1e6;
    let Some(angles) = given else {
        return Ok(None);
    };
    if angles.is_empty() {
        return Err(Invalid::new(
            pointer,
            "is empty; list at least one angle, or leave the field out",
        ));
    }
    if angles.len() > MAX_ROTATIONS {
        return Err(Invalid::new(
            pointer,
            format!("lists more than {MAX_ROTATIONS} angles"),
        ));
    }
    if let Some(index) = angles
        .iter()
        .position(|angle| angle.abs() > LARGEST_DEGREES)
    {
        return Err(Invalid::new(
            format!("{pointer}/{index}"),
            format!("must be within ±{LARGEST_DEGREES} degrees"),
        ));
    }
    Ok(Some(angles))
}
