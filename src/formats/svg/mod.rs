//! A drawing as an SVG at its real size: an overview to look at, or one sheet to cut.

mod beziers;
mod layers;
mod notes;
mod overview;
mod page;
mod shapes;
mod to_cut;

use super::traces::Stencils;
use crate::geometry::drawing::Drawing;
use crate::solver::Units;

/// All of a result, with a title, the headline figures and a scale bar.
pub fn overview(drawing: &Drawing, label: Option<&str>, units: Units) -> anyhow::Result<String> {
    Ok(overview::render(
        drawing,
        &stencils(drawing)?,
        label,
        units,
    )?)
}

/// A drawing of one sheet, as a file to cut.
pub fn to_cut(drawing: &Drawing, label: Option<&str>, units: Units) -> anyhow::Result<String> {
    let title = label.unwrap_or(&drawing.caption);
    Ok(to_cut::render(drawing, &stencils(drawing)?, title, units)?)
}

fn stencils(drawing: &Drawing) -> anyhow::Result<Stencils> {
    let mut stencils = Stencils::of(&drawing.layers);
    beziers::convert(&mut stencils)?;
    Ok(stencils)
}
