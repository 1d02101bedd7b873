//! A nesting as a drawing. Sheets stand side by side in rows, the first in its own place.

use std::collections::HashMap;
use std::sync::Arc;

use super::model::{Nesting, NestingSolution, SheetLayout, Stock};
use crate::geometry::drawing::Datum::{Index, Number, Text};
use crate::geometry::drawing::{Datum, Drawing, Figure, Form, Layer, Role, Sheet};
use crate::geometry::sheet_grid::SheetGrid;
use crate::geometry::{Bounds, Outline, Pose, Shape};
use crate::solver::PackingVerdict;
use crate::solver::input::SheetOrStrip;

const COLUMNS: &[&str] = &["id", "sheet", "x", "y", "rotation_deg", "mirrored"];

pub fn draw(instance: &Nesting, solution: &NestingSolution) -> Drawing {
    // Even if no sheet is used, one is drawn.
    let stock_of = |layout| instance.stock_of(layout).expect("the solution is verified");
    let mut choices: Vec<usize> = solution.layouts.iter().map(stock_of).collect();
    choices.resize(choices.len().max(1), 0);
    let box_of = |own: &Stock| match &own.sheet {
        SheetOrStrip::Strip { height } => {
            SheetGrid::box_of_size(solution.width.unwrap_or(0.0), *height)
        }
        SheetOrStrip::Sheet(shape) => shape.bounds(),
    };
    let boxes: Vec<Bounds> = instance.stock.iter().map(box_of).collect();
    let grid = SheetGrid::new(
        &choices
            .iter()
            .map(|&stock| boxes[stock])
            .collect::<Vec<_>>(),
    );

    let shapes: Option<Vec<&Shape>> = instance.stock.iter().map(|own| own.sheet.shape()).collect();
    let outlines = match shapes {
        Some(shapes) => grid.copies_of(&shapes, &choices),
        None => grid.rectangles(),
    };
    let firsts = first_of_each_pattern(solution);
    let notes = solution
        .layouts
        .iter()
        .enumerate()
        .map(|(sheet, layout)| note(layout, sheet, firsts[sheet]));
    let sheet = |(sheet, place): (usize, Bounds)| Sheet {
        place,
        is_repeat: firsts[sheet] < sheet,
        values: solution
            .layouts
            .get(sheet)
            .map_or_else(Vec::new, |layout| values_of(layout, firsts[sheet])),
    };
    Drawing {
        caption: caption(solution),
        layers: vec![
            outlines,
            parts(instance, solution, &grid),
            grid.headings(notes),
        ],
        sheets: grid.places().enumerate().map(sheet).collect(),
    }
}

fn parts(instance: &Nesting, solution: &NestingSolution, grid: &SheetGrid) -> Layer {
    let indices: HashMap<&str, usize> = instance
        .parts
        .iter()
        .map(|part| &*part.id)
        .zip(0..)
        .collect();
    let mut outlines: HashMap<(usize, bool), Arc<Outline>> = HashMap::new();
    let mut parts = Vec::new();
    for placed in &solution.placements {
        let index = indices[&*placed.id];
        let outline = outlines.entry((index, placed.mirrored)).or_insert_with(|| {
            let outline = instance.parts[index].shape.outlines().swap_remove(0);
            if placed.mirrored {
                Arc::new(outline.mirrored())
            } else {
                outline
            }
        });
        let position = placed.pose().position() + grid.shift_of(placed.sheet);
        parts.push(Figure {
            form: Form::Placed(outline.clone(), Pose::new(position, placed.rotation_deg)),
            tint: index,
            values: vec![
                Text(placed.id.clone()),
                Index(placed.sheet),
                Number(placed.x),
                Number(placed.y),
                Number(placed.rotation_deg),
                Index(placed.mirrored.into()),
            ],
        });
    }

    Layer {
        name: "parts",
        role: Role::Items,
        columns: COLUMNS,
        figures: parts,
    }
}

/// For each sheet, the first that is cut as it is.
fn first_of_each_pattern(solution: &NestingSolution) -> Vec<usize> {
    let mut firsts: Vec<usize> = (0..solution.sheets.max(1)).collect();
    for pattern in &solution.patterns {
        firsts[pattern.sheet..][..pattern.count].fill(pattern.sheet);
    }
    firsts
}

fn note(layout: &SheetLayout, sheet: usize, first_alike: usize) -> String {
    if first_alike < sheet {
        return format!("as sheet {first_alike}");
    }
    let used = format!("{:.1}%", 100.0 * layout.utilization);
    match &layout.stock {
        Some(id) => format!("{used} of {id}"),
        None => used,
    }
}

fn values_of(layout: &SheetLayout, first_alike: usize) -> Vec<(&'static str, Datum)> {
    let mut values = Vec::from_iter(layout.stock.clone().map(|id| ("stock", Text(id))));
    values.extend([
        ("same_as", Index(first_alike)),
        ("utilization", Number(layout.utilization)),
        ("used_width", Number(layout.used_width)),
        ("cut_length", Number(layout.cut_length)),
        ("pierces", Index(layout.pierces)),
    ]);
    values
}

fn caption(solution: &NestingSolution) -> String {
    let placed = Drawing::counted(solution.placements.len(), "part");
    let sheets = Drawing::counted(solution.sheets, "sheet");
    let stock = match (solution.width, solution.cost) {
        (Some(width), _) => format!("a strip {} long", Drawing::short(width)),
        (None, Some(cost)) => format!("{sheets} at a cost of {}", Drawing::short(cost)),
        (None, None) => sheets,
    };

    let left: usize = solution.unplaced.iter().map(|left| left.quantity).sum();
    let least = Drawing::short(solution.lower_bound);
    let standing = match solution.verdict {
        PackingVerdict::Impossible => format!("{left} left, and not all can fit"),
        PackingVerdict::Unknown => format!("{left} left"),
        _ if solution.cost == Some(solution.lower_bound) => "proven cheapest".to_owned(),
        _ if solution.width.or(solution.cost).is_some() => format!("at least {least} is needed"),
        _ if solution.sheets as f64 == solution.lower_bound => "proven fewest".to_owned(),
        _ => format!("at least {least} needed"),
    };
    format!(
        "{placed} on {stock}, {standing}; {:.1}% used",
        100.0 * solution.utilization
    )
}
