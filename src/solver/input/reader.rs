//! Reads the shapes and the precision of one request.

use super::field::ShapeField;
use super::invalid::Invalid;
use super::limits::Limits;
use super::numbers::positive;
use super::shape::{self, ShapeInput};
use super::{arcs, artwork};
use crate::geometry::{Bounds, Precision, Shape};

/// A shape's own notes are the caller's text, and come back with every result.
const MAX_NOTES: usize = 40;

/// Reads the parts of one request that share a budget or can earn a warning.
pub struct Reader {
    limits: Limits,
    precision: Option<f64>,
    vertices: usize,
    /// Spent on checking stated curves against their polygons.
    curve_work: usize,
    warnings: Vec<String>,
}

impl Reader {
    pub fn new(limits: Limits, precision: Option<f64>) -> Self {
        Self {
            limits,
            precision,
            vertices: 0,
            curve_work: 0,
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

    pub fn shape(&mut self, input: &ShapeInput, field: &ShapeField) -> Result<Shape, Invalid> {
        let pointer = field.pointer.as_str();
        let shape::Provenance {
            arcs,
            artwork,
            mut notes,
            ..
        } = input.provenance(pointer)?;
        notes.truncate(MAX_NOTES);
        let polygons = input.polygons(pointer, self.limits.max_vertices, &mut self.vertices)?;
        let shape = Shape::new(&polygons, &mut notes)
            .map_err(|error| Invalid::new(pointer, error.to_string()))?;

        let slack = Precision::default_for(&shape.bounds())
            .length()
            .min(self.precision.unwrap_or(f64::INFINITY));
        let artwork = artwork.and_then(|stated| {
            artwork::checked(
                stated.get(),
                &shape,
                field.side,
                slack,
                &mut self.curve_work,
                &mut notes,
            )
        });
        let from_arcs = || {
            arcs::checked(
                arcs,
                &shape,
                field.side,
                slack,
                &mut self.curve_work,
                pointer,
                &mut notes,
            )
        };
        let artwork = match artwork.map_or_else(from_arcs, Ok) {
            Ok(artwork) => artwork,
            Err(invalid) if self.limits.refuses_stray_arcs => return Err(invalid),
            Err(_) => {
                notes.push("its `arcs` do not match it, and are not drawn".to_owned());
                Vec::new()
            }
        };
        self.warnings
            .extend(notes.into_iter().map(|note| format!("{pointer}: {note}")));
        Ok(shape.with_artwork(artwork))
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
