//! A triangle packing as a drawing. Sheets stand side by side in rows, the first at the origin.

use std::collections::HashMap;

use super::model::{PlacedTriangle, TrianglePacking, TrianglePackingSolution};
use crate::geometry::drawing::Datum::{Index, Number, Text};
use crate::geometry::drawing::{Datum, Drawing, Figure, Form, Layer, Role, Sheet};
use crate::geometry::sheet_grid::SheetGrid;
use crate::geometry::{Polygon, ring};
use crate::solver::PackingVerdict;

const COLUMNS: &[&str] = &[
    "id", "sheet", "mirrored", "x1", "y1", "x2", "y2", "x3", "y3",
];

pub fn draw(instance: &TrianglePacking, solution: &TrianglePackingSolution) -> Drawing {
    let sheet = SheetGrid::box_of_size(solution.width, instance.height);
    let grid = SheetGrid::new(&vec![sheet; solution.sheets.max(1)]);
    let ids = instance.kinds.iter().map(|kind| kind.id.as_str());
    let tints: HashMap<&str, usize> = ids.zip(0..).collect();

    let mut triangles = Vec::new();
    let mut shares = vec![0.0; solution.sheets.max(1)];
    for placed in &solution.placements {
        let corners = placed
            .vertices
            .map(|vertex| vertex + grid.shift_of(placed.sheet));
        shares[placed.sheet] +=
            ring::signed_area(&corners).abs() / (sheet.width() * sheet.height());
        let counter_clockwise = if placed.mirrored {
            ring::reversed(&corners)
        } else {
            corners.to_vec()
        };
        triangles.push(Figure {
            form: Form::Polygon(Polygon::solid(counter_clockwise)),
            tint: tints.get(placed.id.as_str()).copied().unwrap_or(0),
            values: values_of(placed),
        });
    }

    let layers = vec![
        grid.rectangles(),
        Layer {
            name: "triangles",
            role: Role::Items,
            columns: COLUMNS,
            figures: triangles,
        },
        grid.headings(shares.iter().map(|share| format!("{:.1}%", 100.0 * share))),
    ];
    let sheet = |(place, share)| Sheet {
        place,
        is_repeat: false,
        values: vec![("utilization", Number(share))],
    };
    Drawing {
        caption: caption(solution),
        layers,
        sheets: grid.places().zip(shares).map(sheet).collect(),
    }
}

/// One for each of [`COLUMNS`].
fn values_of(placed: &PlacedTriangle) -> Vec<Datum> {
    let mut values = vec![
        Text(placed.id.clone()),
        Index(placed.sheet),
        Index(placed.mirrored.into()),
    ];
    for vertex in placed.vertices {
        values.extend([Number(vertex.x), Number(vertex.y)]);
    }
    values
}

fn caption(solution: &TrianglePackingSolution) -> String {
    let placed = Drawing::counted(solution.placements.len(), "triangle");
    let used = 100.0 * solution.utilization;
    let stock = match solution.width_lower_bound {
        Some(_) => format!("a strip {} long", Drawing::short(solution.width)),
        None => Drawing::counted(solution.sheets, "sheet"),
    };

    let left: usize = solution
        .unplaced
        .iter()
        .map(|unplaced| unplaced.quantity)
        .sum();
    let standing = match (solution.verdict, solution.width_lower_bound) {
        (PackingVerdict::Impossible, _) => format!("{left} left, and not all can fit"),
        (PackingVerdict::Unknown, _) => format!("{left} left"),
        (_, Some(least)) => format!("at least {} is needed", Drawing::short(least)),
        _ if solution.sheets == solution.lower_bound => "proven fewest".to_owned(),
        _ => format!("at least {} needed", solution.lower_bound),
    };
    format!("{placed} on {stock}, {standing}; {used:.1}% used")
}
