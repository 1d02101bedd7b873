//! A polygon covering as a drawing.

use std::collections::HashMap;

use super::model::{CoverVerdict, PolygonCovering, PolygonCoveringSolution};
use crate::geometry::drawing::Datum::{Number, Text};
use crate::geometry::drawing::{Drawing, Figure, Form, Layer, Role};
use crate::geometry::{Point, Polygon};

pub fn draw(instance: &PolygonCovering, solution: &PolygonCoveringSolution) -> Drawing {
    let pieces = Layer {
        name: "pieces",
        role: Role::Cover,
        columns: &["id", "x", "y", "rotation_deg"],
        figures: piece_figures(instance, solution),
    };
    let holes = &solution.uncovered.coordinates;
    let uncovered = Layer {
        name: "uncovered",
        role: Role::Warning,
        columns: &[],
        figures: holes.iter().map(|rings| uncovered_figure(rings)).collect(),
    };
    let target = Layer::container("target", &instance.target);
    Drawing {
        caption: caption(instance, solution),
        layers: vec![target, pieces, uncovered],
        sheets: Vec::new(),
    }
}

fn piece_figures(instance: &PolygonCovering, solution: &PolygonCoveringSolution) -> Vec<Figure> {
    let mut outlines_by_id = HashMap::new();
    for piece in &instance.pieces {
        outlines_by_id.insert(&piece.id, piece.shape.outlines());
    }

    let mut figures = Vec::new();
    for (tint, placed) in solution.placements.iter().enumerate() {
        let Some(outlines) = outlines_by_id.get(&placed.id) else {
            continue;
        };
        for outline in outlines {
            figures.push(Figure {
                form: Form::Placed(outline.clone(), placed.pose()),
                tint,
                values: vec![
                    Text(placed.id.clone()),
                    Number(placed.x),
                    Number(placed.y),
                    Number(placed.rotation_deg),
                ],
            });
        }
    }
    figures
}

/// GeoJSON repeats a ring's first point at its end, and a drawing does not.
fn uncovered_figure(closed_rings: &[Vec<Point>]) -> Figure {
    let mut rings = closed_rings.iter().map(|ring| ring[1..].to_vec());
    Figure::plain(Form::Polygon(Polygon {
        outer: rings.next().unwrap_or_default(),
        holes: rings.collect(),
    }))
}

fn caption(instance: &PolygonCovering, solution: &PolygonCoveringSolution) -> String {
    let pieces = Drawing::counted(solution.count, "piece");
    // Rounded down, so that a sliver never shows as 100%.
    let share = ((1e4 * solution.covered_fraction).floor() / 100.0).min(99.99);
    match solution.verdict {
        CoverVerdict::Covered if solution.lower_bound == solution.count => {
            format!("covered by {pieces}, proven fewest")
        }
        CoverVerdict::Covered if instance.seeks_fewest => {
            format!(
                "covered by {pieces}; at least {} are needed",
                solution.lower_bound
            )
        }
        CoverVerdict::Covered => format!("covered by {pieces}"),
        CoverVerdict::Impossible => format!("no cover exists; {share}% covered by {pieces}"),
        CoverVerdict::Unknown => format!("no cover was found; {share}% covered by {pieces}"),
    }
}
