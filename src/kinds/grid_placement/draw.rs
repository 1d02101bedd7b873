//! A grid placement as a drawing.

use super::model::GridPlacementSolution;
use crate::geometry::drawing::Datum::{Index, Number};
use crate::geometry::drawing::{Drawing, Figure, Form, Layer, Role};
use crate::geometry::{Point, Polygon, Pose};
use crate::grid::Problem;
use crate::wiring;

const COLUMNS: &[&str] = &[
    "patch",
    "grid",
    "x",
    "y",
    "rotation_deg",
    "bus",
    "address",
    "label",
];
/// The others are there only with buses.
const COLUMNS_OF_POSE: usize = 5;

pub fn draw(problem: &Problem, solution: &GridPlacementSolution) -> Drawing {
    let mut figures = Vec::with_capacity(solution.count);
    let mut centres: Vec<Point> = Vec::with_capacity(solution.count);
    for (index, patch) in solution.patches.iter().enumerate() {
        for (corners, pose) in patch.cells.iter().zip(patch.poses(&solution.grids)) {
            let Pose { x, y, rotation_deg } = pose;
            centres.push(pose.position());
            figures.push(Figure {
                form: Form::Polygon(Polygon::solid(corners.clone())),
                tint: index,
                values: vec![
                    Index(index),
                    Index(patch.grid),
                    Number(x),
                    Number(y),
                    Number(rotation_deg),
                ],
            });
        }
    }

    let mut cells = Layer {
        name: "cells",
        role: Role::Items,
        columns: &COLUMNS[..COLUMNS_OF_POSE],
        figures,
    };
    let mut wires = Vec::new();
    if let Some(buses) = &solution.buses {
        cells.columns = COLUMNS;
        wiring::draw::mark_modules(buses, &mut cells.figures);
        wires.extend(wiring::draw::layers(
            buses,
            &centres,
            problem.cell.inradius(),
        ));
    }

    let mut layers = vec![Layer::container("outline", &problem.outline), cells];
    layers.extend(wires);
    Drawing {
        caption: caption(solution),
        layers,
        sheets: Vec::new(),
    }
}

fn caption(solution: &GridPlacementSolution) -> String {
    let counted = Drawing::count_and_bound(solution.count, "module", solution.upper_bound);
    let grids = if solution.grids.len() > 1 {
        format!(" by {} grids", solution.grids.len())
    } else {
        String::new()
    };
    let buses = solution.buses.as_deref().map(wiring::draw::counted);
    let buses = buses.map_or(String::new(), |buses| format!("; {buses}"));
    format!(
        "{counted}; {:.1}% covered{grids}{buses}",
        100.0 * solution.coverage
    )
}
