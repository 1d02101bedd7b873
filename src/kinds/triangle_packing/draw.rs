//! A triangle packing as a drawing. Sheets stand side by side in rows, the first at the origin.

use std::collections::HashMap;

use super::model::{PackingVerdict, TrianglePacking, TrianglePackingSolution};
use crate::geometry::drawing::Datum::{Index, Number, Text};
use crate::geometry::drawing::{Drawing, Figure, Form, Layer, Role};
use crate::geometry::{Bounds, Point, Polygon, ring};

const COLUMNS: &[&str] = &[
    "id", "sheet", "mirrored", "x1", "y1", "x2", "y2", "x3", "y3",
];
/// The space between sheets, as a share of their shorter side.
const SPACE_SHARE: f64 = 0.12;

pub fn draw(instance: &TrianglePacking, solution: &TrianglePackingSolution) -> Drawing {
    let size = Point::new(
        if solution.width > 0.0 {
            solution.width
        } else {
            instance.height
        },
        instance.height,
    );
    let (count, space) = (solution.sheets.max(1), SPACE_SHARE * size.x.min(size.y));
    let columns = ((count as f64 * size.y / size.x).sqrt().ceil() as usize).clamp(1, count);
    let corner_of = |sheet: usize| {
        Point::new(
            (sheet % columns) as f64 * (size.x + space),
            -((sheet / columns) as f64) * (size.y + space),
        )
    };
    let solid = |outer: Vec<Point>| {
        Form::Polygon(Polygon {
            outer,
            holes: Vec::new(),
        })
    };

    let tints: HashMap<&str, usize> = instance
        .kinds
        .iter()
        .map(|kind| kind.id.as_str())
        .zip(0..)
        .collect();
    let (mut triangles, mut areas) = (Vec::new(), vec![0.0; count]);
    for placed in &solution.placements {
        let mut values = vec![
            Text(placed.id.clone()),
            Index(placed.sheet),
            Index(placed.mirrored.into()),
        ];
        values.extend(
            placed
                .vertices
                .iter()
                .flat_map(|vertex| [Number(vertex.x), Number(vertex.y)]),
        );
        let corners: Vec<Point> = placed
            .vertices
            .iter()
            .map(|&vertex| vertex + corner_of(placed.sheet))
            .collect();
        areas[placed.sheet] += ring::signed_area(&corners).abs();
        let form = solid(if placed.mirrored {
            ring::reversed(&corners)
        } else {
            corners
        });
        triangles.push(Figure {
            form,
            tint: tints.get(placed.id.as_str()).copied().unwrap_or(0),
            values,
        });
    }
    let sheet = |sheet: usize| {
        Figure::plain(solid(
            Bounds {
                min: Point::ORIGIN,
                max: size,
            }
            .moved(corner_of(sheet))
            .corners()
            .to_vec(),
        ))
    };
    let heading = |sheet: usize| {
        let above = Bounds {
            min: Point::new(0.0, size.y + 0.1 * space),
            max: Point::new(size.x, size.y + 0.7 * space),
        };
        let text = format!(
            "sheet {sheet}: {:.1}%",
            100.0 * areas[sheet] / (size.x * size.y)
        );
        Figure {
            form: solid(above.moved(corner_of(sheet)).corners().to_vec()),
            tint: 0,
            values: vec![Text(text)],
        }
    };
    let layers = vec![
        Layer {
            name: "sheets",
            role: Role::Container,
            columns: &[],
            figures: (0..count).map(sheet).collect(),
        },
        Layer {
            name: "triangles",
            role: Role::Items,
            columns: COLUMNS,
            figures: triangles,
        },
        Layer {
            name: "headings",
            role: Role::Heading,
            columns: &[],
            figures: (0..count).filter(|_| count > 1).map(heading).collect(),
        },
    ];
    Drawing {
        caption: caption(solution),
        layers,
    }
}

fn caption(solution: &TrianglePackingSolution) -> String {
    let (placed, used) = (
        Drawing::counted(solution.placements.len(), "triangle"),
        100.0 * solution.utilization,
    );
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
