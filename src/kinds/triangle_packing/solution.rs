//! The way from layouts to a solution in the caller's terms, with its verdict, and the way back.

use std::collections::HashMap;

use super::model::{PlacedTriangle, TrianglePackingSolution};
use super::order::Order;
use crate::geometry::Point;
use crate::packing::triangles::{Layout, Placement, right_end, unmirrored};
use crate::solver::{PackingVerdict, Unplaced};

/// `layouts` are the sheets, or the one strip. Empty ones are left out.
pub fn from_layouts(order: &Order, layouts: &[Layout]) -> TrianglePackingSolution {
    let instance = order.instance;
    let used: Vec<&Layout> = layouts.iter().filter(|layout| !layout.is_empty()).collect();
    let mut placements = Vec::new();
    for (sheet, layout) in used.iter().enumerate() {
        placements.extend(
            layout
                .iter()
                .map(|placement| placed_triangle(order, sheet, placement)),
        );
    }

    let unplaced = unplaced(order, layouts);
    let (verdict, reason) = if unplaced.is_empty() {
        (PackingVerdict::AllPlaced, None)
    } else if let Some(proof) = proof_of_impossibility(order) {
        (PackingVerdict::Impossible, Some(proof))
    } else {
        (PackingVerdict::Unknown, None)
    };

    let width = match (instance.width, used.first()) {
        (Some(width), _) => width,
        (None, Some(strip)) => right_end(strip) + 2.0 * instance.margin,
        (None, None) => 0.0,
    };
    let area: f64 = used.iter().map(|layout| order.set.area_of(layout)).sum();
    let utilization = if used.is_empty() {
        0.0
    } else {
        area / (width * instance.height * used.len() as f64)
    };

    let is_strip = instance.width.is_none();
    TrianglePackingSolution {
        verdict,
        reason,
        width,
        width_lower_bound: is_strip.then(|| order.least_width().min(width)),
        sheets: used.len(),
        lower_bound: order.least_sheets(),
        utilization,
        placements,
        unplaced,
    }
}

fn placed_triangle(order: &Order, sheet: usize, placement: &Placement) -> PlacedTriangle {
    let margin = order.instance.margin;
    let mut vertices = placement.moved(Point::new(margin, margin)).corners;
    // A mirror image has the sides a, c, b counter-clockwise, and so a, b, c the other way round.
    let mirrored = placement.is_mirrored();
    if mirrored {
        vertices.swap(0, 1);
    }

    PlacedTriangle {
        id: order.instance.kinds[placement.kind()].id.clone(),
        sheet,
        vertices,
        mirrored,
    }
}

/// The sheets of a verified solution. `None` if it has a triangle for which the search has no angle.
pub fn to_layouts(order: &Order, solution: &TrianglePackingSolution) -> Option<Vec<Layout>> {
    let ids = order.instance.kinds.iter().map(|kind| &*kind.id);
    let kinds: HashMap<&str, usize> = ids.zip(0..).collect();
    let margin = order.instance.margin;

    let mut layouts = vec![Layout::new(); solution.sheets];
    for placed in &solution.placements {
        let kind = kinds[&*placed.id];
        if order.wanted[kind] == 0 {
            return None;
        }
        let mut placement = Placement {
            variant: unmirrored(kind),
            corners: placed.vertices,
        };
        if placed.mirrored {
            placement = placement.mirrored(|corner| corner);
        }
        layouts[placed.sheet].push(placement.moved(-Point::new(margin, margin)));
    }
    Some(layouts)
}

/// Those that found no place, and those that were never tried because they do not fit.
fn unplaced(order: &Order, layouts: &[Layout]) -> Vec<Unplaced> {
    let left = order.left_by(layouts);
    let mut unplaced = Vec::new();
    for (index, kind) in order.instance.kinds.iter().enumerate() {
        let quantity = left[index] + kind.quantity - order.wanted[index];
        if quantity > 0 {
            let id = kind.id.clone();
            unplaced.push(Unplaced { id, quantity });
        }
    }
    unplaced
}

fn proof_of_impossibility(order: &Order) -> Option<String> {
    if let Some(kind) = order.too_large {
        let id = &order.instance.kinds[kind].id;
        return Some(format!("triangle `{id}` fits on the sheet at no angle"));
    }

    let (least, most) = (order.least_sheets(), order.instance.max_sheets);
    if least <= most {
        return None;
    }
    Some(format!(
        "by area, the triangles with their gaps need {least} sheets, and at most {most} may be used"
    ))
}
