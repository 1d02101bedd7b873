//! A grid placement as a drawing.

use super::model::GridPlacementSolution;
use crate::geometry::drawing::Datum::{Index, Number};
use crate::geometry::drawing::{Drawing, Figure, Form, Layer, Role};
use crate::geometry::{Point, Polygon, Pose, Shape, ring};

pub fn draw(outline: &Shape, solution: &GridPlacementSolution) -> Drawing {
    let mut figures = Vec::with_capacity(solution.count);
    for (index, patch) in solution.patches.iter().enumerate() {
        for corners in &patch.cells {
            let pose = cell_pose(corners, solution.grids[patch.grid]);
            figures.push(Figure {
                form: Form::Polygon(Polygon {
                    outer: corners.clone(),
                    holes: Vec::new(),
                }),
                tint: index,
                values: vec![
                    Index(index),
                    Index(patch.grid),
                    Number(pose.x),
                    Number(pose.y),
                    Number(pose.rotation_deg),
                ],
            });
        }
    }

    let cells = Layer {
        name: "cells",
        role: Role::Items,
        columns: &["patch", "grid", "x", "y", "rotation_deg"],
        figures,
    };
    Drawing {
        caption: caption(solution),
        layers: vec![Layer::container("outline", outline), cells],
        sheets: Vec::new(),
    }
}

/// A cell's centre, and its grid's angle, with half a turn more if the cell is flipped.
fn cell_pose(corners: &[Point], grid: Pose) -> Pose {
    let centre = ring::mean_vertex(corners);
    // An upright cell starts at its bottom right corner.
    let is_flipped = grid.rotation().apply_inverse(corners[0] - centre).y > 0.0;
    let flip_deg = if is_flipped { 180.0 } else { 0.0 };
    Pose::new(centre, (grid.rotation_deg + flip_deg).rem_euclid(360.0))
}

fn caption(solution: &GridPlacementSolution) -> String {
    let counted = Drawing::count_and_bound(solution.count, "module", solution.upper_bound);
    let grids = if solution.grids.len() > 1 {
        format!(" by {} grids", solution.grids.len())
    } else {
        String::new()
    };
    format!(
        "{counted}; {:.1}% covered{grids}",
        100.0 * solution.coverage
    )
}
