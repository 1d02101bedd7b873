//! A triangle packing as a drawing. Sheets stand side by side in rows, the first at the origin.

use std::collections::HashMap;

use super::model::{PackingVerdict, PlacedTriangle, TrianglePacking, TrianglePackingSolution};
use crate::geometry::drawing::Datum::{Index, Number, Text};
use crate::geometry::drawing::{Datum, Drawing, Figure, Form, Layer, Role};
use crate::geometry::{Bounds, Point, Polygon, ring};

const COLUMNS: &[&str] = &[
    "id", "sheet", "mirrored", "x1", "y1", "x2", "y2", "x3", "y3",
];
/// The space between sheets, as a share of their shorter side.
const SPACE_SHARE: f64 = 0.12;
/// A heading lies between these shares of that space, above its sheet.
const HEADING_BOTTOM_SHARE: f64 = 0.1;
const HEADING_TOP_SHARE: f64 = 0.7;

pub fn draw(instance: &TrianglePacking, solution: &TrianglePackingSolution) -> Drawing {
    let grid = SheetGrid::new(instance, solution);
    let ids = instance.kinds.iter().map(|kind| kind.id.as_str());
    let tints: HashMap<&str, usize> = ids.zip(0..).collect();

    let mut triangles = Vec::new();
    let mut areas = vec![0.0; grid.count];
    for placed in &solution.placements {
        let corners = placed
            .vertices
            .map(|vertex| vertex + grid.corner_of(placed.sheet));
        areas[placed.sheet] += ring::signed_area(&corners).abs();
        let counter_clockwise = if placed.mirrored {
            ring::reversed(&corners)
        } else {
            corners.to_vec()
        };
        triangles.push(Figure {
            form: solid(counter_clockwise),
            tint: tints.get(placed.id.as_str()).copied().unwrap_or(0),
            values: values_of(placed),
        });
    }

    let layers = vec![
        grid.sheets(),
        Layer {
            name: "triangles",
            role: Role::Items,
            columns: COLUMNS,
            figures: triangles,
        },
        grid.headings(&areas),
    ];
    Drawing {
        caption: caption(solution),
        layers,
        sheets: (0..grid.count)
            .map(|sheet| grid.band(sheet, 0.0, grid.size.y).bounds())
            .collect(),
    }
}

/// Where the sheets stand: in rows from the top, which make about a square.
struct SheetGrid {
    count: usize,
    columns: usize,
    /// That of one sheet.
    size: Point,
    space: f64,
}

impl SheetGrid {
    fn new(instance: &TrianglePacking, solution: &TrianglePackingSolution) -> Self {
        // An empty strip is drawn as a square.
        let width = if solution.width > 0.0 {
            solution.width
        } else {
            instance.height
        };
        let size = Point::new(width, instance.height);
        let count = solution.sheets.max(1);
        let columns = (count as f64 * size.y / size.x).sqrt().ceil() as usize;
        Self {
            count,
            columns: columns.clamp(1, count),
            size,
            space: SPACE_SHARE * size.x.min(size.y),
        }
    }

    fn corner_of(&self, sheet: usize) -> Point {
        let (column, row) = ((sheet % self.columns) as f64, (sheet / self.columns) as f64);
        Point::new(
            column * (self.size.x + self.space),
            -row * (self.size.y + self.space),
        )
    }

    /// A rectangle as wide as the sheet, between two heights above its lowest corner.
    fn band(&self, sheet: usize, bottom: f64, top: f64) -> Form {
        let band = Bounds {
            min: Point::new(0.0, bottom),
            max: Point::new(self.size.x, top),
        };
        solid(band.moved(self.corner_of(sheet)).corners().to_vec())
    }

    fn sheets(&self) -> Layer {
        let outline = |sheet| Figure::plain(self.band(sheet, 0.0, self.size.y));
        Layer {
            name: "sheets",
            role: Role::Sheet,
            columns: &[],
            figures: (0..self.count).map(outline).collect(),
        }
    }

    /// Each sheet's number and the share of it that its area in `areas` takes. A lone sheet has none.
    fn headings(&self, areas: &[f64]) -> Layer {
        let bottom = self.size.y + HEADING_BOTTOM_SHARE * self.space;
        let top = self.size.y + HEADING_TOP_SHARE * self.space;
        let mut figures = Vec::new();
        if self.count > 1 {
            for (sheet, area) in areas.iter().enumerate() {
                let percent = 100.0 * area / (self.size.x * self.size.y);
                figures.push(Figure {
                    form: self.band(sheet, bottom, top),
                    tint: 0,
                    values: vec![Text(format!("sheet {sheet}: {percent:.1}%"))],
                });
            }
        }
        Layer {
            name: "headings",
            role: Role::Heading,
            columns: &[],
            figures,
        }
    }
}

fn solid(outer: Vec<Point>) -> Form {
    Form::Polygon(Polygon {
        outer,
        holes: Vec::new(),
    })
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
