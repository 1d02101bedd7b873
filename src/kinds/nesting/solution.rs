//! The way back from the engine's layouts to a solution, with its verdict.

use super::bounds::LowerBounds;
use super::model::{NestedPart, Nesting, NestingSolution, SheetLayout, SheetPattern};
use super::offcut;
use crate::geometry::drawing::Drawing;
use crate::packing::{Nest, Pattern, PlacedPart};
use crate::solver::input::SheetOrStrip;
use crate::solver::{PackingVerdict, Unplaced};

/// A reason names no more parts than this. `unplaced` has them all.
const MOST_NAMED: usize = 10;

pub fn from_nest(instance: &Nesting, bounds: &LowerBounds, nest: &Nest) -> NestingSolution {
    let mut left: Vec<usize> = instance.parts.iter().map(|part| part.quantity).collect();
    let mut used = vec![0; instance.stock.len()];
    let (mut placements, mut layouts, mut patterns) = (Vec::new(), Vec::new(), Vec::new());
    let (mut parts_area, mut sheets_area) = (0.0, 0.0);
    for pattern in nest {
        patterns.push(SheetPattern {
            sheet: layouts.len(),
            count: pattern.copies,
        });
        // From left to right, which keeps a cutter's travel short.
        let mut parts = pattern.parts.to_vec();
        parts.sort_by_cached_key(|placed| column_of(instance, placed));
        for sheet in layouts.len()..layouts.len() + pattern.copies {
            placements.extend(parts.iter().map(|placed| nested(instance, placed, sheet)));
        }
        parts
            .iter()
            .for_each(|placed| left[placed.item] -= pattern.copies);

        let layout = layout_of(instance, pattern);
        used[pattern.stock] += pattern.copies;
        parts_area += pattern.copies as f64 * pattern.area;
        sheets_area += pattern.copies as f64 * pattern.area / layout.utilization;
        layouts.extend(std::iter::repeat_n(layout, pattern.copies));
    }

    // It is summed by stock, so the order of the sheets cannot change its rounding.
    let costs = instance
        .stock
        .iter()
        .zip(used)
        .map(|(own, count)| count as f64 * own.cost);
    let cost = costs.fold(0.0, |sum, cost| sum + cost);
    let strip_width = layouts.first().map_or(0.0, |strip| strip.used_width);
    let (verdict, reason) = verdict(instance, bounds, &left);
    let unplaced = instance
        .parts
        .iter()
        .zip(left)
        .filter(|(_, quantity)| *quantity > 0);
    NestingSolution {
        verdict,
        reason,
        sheets: layouts.len(),
        width: instance.is_strip().then_some(strip_width),
        cost: instance.has_stock().then_some(cost),
        lower_bound: bounds.beside_cost(instance, cost),
        utilization: if nest.is_empty() {
            0.0
        } else {
            parts_area / sheets_area
        },
        layouts,
        patterns,
        offcut: nest.last().and_then(|last| offcut::of(instance, last)),
        placements,
        unplaced: unplaced
            .map(|(part, quantity)| Unplaced {
                id: part.id.clone(),
                quantity,
            })
            .collect(),
    }
}

/// The x of one of its vertices, in whole precisions.
fn column_of(instance: &Nesting, placed: &PlacedPart) -> i64 {
    let mut vertex = instance.parts[placed.item].polygon().outer[0];
    if placed.is_mirrored {
        vertex.x = -vertex.x;
    }
    (placed.pose.apply(vertex).x / instance.precision.length()) as i64
}

fn nested(instance: &Nesting, placed: &PlacedPart, sheet: usize) -> NestedPart {
    NestedPart {
        id: instance.parts[placed.item].id.clone(),
        sheet,
        x: placed.pose.x,
        y: placed.pose.y,
        rotation_deg: placed.pose.rotation_deg,
        mirrored: placed.is_mirrored,
    }
}

fn layout_of(instance: &Nesting, pattern: &Pattern) -> SheetLayout {
    let stock = &instance.stock[pattern.stock];
    let sheet_area = match &stock.sheet {
        SheetOrStrip::Strip { height } => pattern.used_width * height,
        SheetOrStrip::Sheet(shape) => shape.area(),
    };
    let parts = || {
        pattern
            .parts
            .iter()
            .map(|placed| &instance.parts[placed.item])
    };
    SheetLayout {
        stock: stock.id.clone(),
        utilization: pattern.area / sheet_area,
        used_width: pattern.used_width,
        cut_length: parts().map(|part| part.perimeter).sum(),
        pierces: parts().map(|part| 1 + part.polygon().holes.len()).sum(),
    }
}

/// `left` is how many of each part are not placed.
fn verdict(
    instance: &Nesting,
    bounds: &LowerBounds,
    left: &[usize],
) -> (PackingVerdict, Option<String>) {
    if left.iter().all(|&count| count == 0) {
        return (PackingVerdict::AllPlaced, None);
    }

    let mut proofs = Vec::new();
    if let Some(named) = named(instance, |index| !bounds.may_fit[index]) {
        let sheet = if instance.has_stock() {
            "any sheet"
        } else {
            "the sheet"
        };
        proofs.push(format!(
            "there is no room on {sheet}, at any allowed angle, for {named}"
        ));
    }
    proofs.extend(bounds.shortage.clone());
    if !proofs.is_empty() {
        return (PackingVerdict::Impossible, Some(proofs.join("; ")));
    }
    let named = named(instance, |index| left[index] > 0);
    (
        PackingVerdict::Unknown,
        named.map(|named| format!("no place was found for {named}")),
    )
}

/// As in "`bracket`, `lid` and 3 other parts". `None` if no part is chosen.
fn named(instance: &Nesting, is_chosen: impl Fn(usize) -> bool) -> Option<String> {
    let chosen: Vec<usize> = (0..instance.parts.len())
        .filter(|&index| is_chosen(index))
        .collect();
    let mut names: Vec<String> = chosen
        .iter()
        .take(MOST_NAMED)
        .map(|&index| format!("`{}`", instance.parts[index].id))
        .collect();
    if chosen.len() > MOST_NAMED {
        names.push(Drawing::counted(chosen.len() - MOST_NAMED, "other part"));
    }

    let last = names.pop()?;
    if names.is_empty() {
        return Some(last);
    }
    Some(format!("{} and {last}", names.join(", ")))
}
