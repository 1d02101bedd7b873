//! From a mesh's numbers to the request's units. None of the formats names a unit.

use std::ops::RangeInclusive;

use super::options::MeshOptions;
use crate::formats::read::options::FileUnits;
use crate::geometry::drawing::Drawing;
use crate::geometry::{Mesh, Point3};

/// The longest extent of a cover, in millimetres: from a fingertip's to a torso's or an arm's.
const USUAL_SIZES: RangeInclusive<f64> = 25.0..=2000.0;
/// Coordinates keep this many digits of the mesh's size, so that the stored request is short. That
/// is a hundredth of the default precision.
const KEPT_DIGITS: i32 = 8;

pub fn convert(mesh: &mut Mesh, options: &MeshOptions, warnings: &mut Vec<String>) {
    let unit = options
        .file_units
        .map_or(options.units.millimetres(), FileUnits::millimetres);
    let scale = unit / options.units.millimetres();
    let [low, high] = mesh.bounds();
    let longest = (high - low).coordinates().into_iter().fold(0.0, f64::max);
    if longest == 0.0 {
        return;
    }

    let steps_a_unit =
        10_f64.powi(KEPT_DIGITS - (longest * scale).log10().floor().max(-200.0) as i32);
    for vertex in &mut mesh.vertices {
        let scaled = (*vertex * scale).coordinates();
        *vertex = Point3::from(scaled.map(|along| (along * steps_a_unit).round() / steps_a_unit));
    }
    if !USUAL_SIZES.contains(&(longest * unit)) {
        warnings.push(doubt(longest, unit, options));
    }
}

/// `longest` is in the file's numbers, and `unit` in millimetres.
fn doubt(longest: f64, unit: f64, options: &MeshOptions) -> String {
    let taken = options
        .file_units
        .map_or(options.units.symbol(), FileUnits::name);
    let size_in = |unit: f64| Drawing::short(longest * unit);
    let others = [FileUnits::Mm, FileUnits::Cm, FileUnits::M, FileUnits::In].into_iter();
    let likely = others.filter(|other| USUAL_SIZES.contains(&size_in(other.millimetres())));
    let sizes = likely.map(|other| {
        format!(
            "; in {} it would be {} mm",
            other.name(),
            size_in(other.millimetres())
        )
    });
    format!(
        "the mesh names no unit, and in {taken} it is {} mm long, which is unusual for a cover{}; `file_units` sets its unit",
        size_in(unit),
        sizes.collect::<String>()
    )
}
