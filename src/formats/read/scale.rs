//! From a file's units to the request's.

use kurbo::Affine;

use super::reading::Reading;
use super::sketch::{Sketch, Unit};
use crate::geometry::Bounds;

pub fn convert(sketch: &mut Sketch, reading: &mut Reading) {
    let scale = factor(sketch.unit.take(), reading);
    reading.scale = scale;

    let scaling = Affine::scale(scale);
    for stroke in &mut sketch.strokes {
        stroke.rise *= scale;
        for curve in &mut stroke.curves {
            *curve = curve.mapped(scaling);
        }
    }
    for inscription in &mut sketch.inscriptions {
        inscription.lettering = inscription.lettering.mapped(scaling);
    }
    let scaled = |page: Bounds| Bounds::around([page.min * scale, page.max * scale]);
    sketch.page = sketch.page.map(scaled);
}

/// A guess or a conversion is told.
fn factor(declared: Option<Unit>, reading: &mut Reading) -> f64 {
    let options = reading.options;
    let symbol = options.units.symbol();
    let unit = match (options.file_units, declared) {
        (Some(given), _) => Unit {
            millimetres: given.millimetres(),
            note: format!("the drawing is read in {}, as asked", given.name()),
        },
        (None, Some(declared)) => declared,
        (None, None) => Unit {
            millimetres: options.units.millimetres(),
            note: format!(
                "the drawing names no unit, so its numbers are taken as {symbol}; `file_units` \
                 changes that"
            ),
        },
    };

    let scale = unit.millimetres / options.units.millimetres();
    if scale != 1.0 {
        let note = format!("{}; it is converted to {symbol}", unit.note);
        reading.warnings.tell(note);
    } else if options.file_units.is_none() && !unit.note.is_empty() {
        reading.warnings.tell(unit.note);
    }
    scale
}
