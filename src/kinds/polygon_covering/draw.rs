//! A polygon covering as a drawing.

use std::collections::HashMap;

use super::model::{CoverVerdict, PolygonCovering, PolygonCoveringSolution};
use crate::geometry::drawing::Datum::{Number, Text};
use crate::geometry::drawing::{Drawing, Figure, Form, Layer, Role};
use crate::geometry::{Point, Polygon};

pub fn draw(instance: &PolygonCovering, solution: &PolygonCoveringSolution) -> Drawing {
    let outlines: HashMap<_, _> = instance
        .pieces
        .iter()
        .map(|piece| (&piece.id, piece.shape.outlines()))
        .collect();
    let mut figures = Vec::new();
    for (tint, placed) in solution.placements.iter().enumerate() {
        figures.extend(
            outlines
                .get(&placed.id)
                .into_iter()
                .flatten()
                .map(|outline| Figure {
                    form: Form::Placed(outline.clone(), placed.pose()),
                    tint,
                    values: vec![
                        Text(placed.id.clone()),
                        Number(placed.x),
                        Number(placed.y),
                        Number(placed.rotation_deg),
                    ],
                }),
        );
    }
    let bare = solution.uncovered.coordinates.iter().map(|rings| {
        let mut open = rings.iter().map(|ring: &Vec<Point>| ring[1..].to_vec());
        Figure::plain(Form::Polygon(Polygon {
            outer: open.next().unwrap_or_default(),
            holes: open.collect(),
        }))
    });
    let layers = vec![
        Layer::container("target", &instance.target),
        Layer {
            name: "pieces",
            role: Role::Cover,
            columns: &["id", "x", "y", "rotation_deg"],
            figures,
        },
        Layer {
            name: "uncovered",
            role: Role::Warning,
            columns: &[],
            figures: bare.collect(),
        },
    ];
    Drawing {
        caption: caption(instance, solution),
        layers,
    }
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
