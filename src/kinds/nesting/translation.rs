//! The order and a layout of it, in the packing engine's terms.

use std::collections::HashMap;

use super::bounds::LowerBounds;
use super::model::{NestedPart, Nesting, NestingSolution, Stock};
use crate::packing::{self, Container, Item, Nest, PlacedPart, Problem, Rotations, Ruler};
use crate::solver::input::{self, SheetOrStrip};

/// Parts that are proven not to fit are left out of it, by a quantity of none.
pub fn problem(instance: &Nesting, bounds: &LowerBounds) -> Problem {
    let items = instance
        .parts
        .iter()
        .zip(&bounds.may_fit)
        .map(|(part, &may_fit)| Item {
            polygon: part.polygon().clone(),
            quantity: if may_fit { part.quantity } else { 0 },
            rotations: Rotations::of(part.rotations_deg.clone()),
            allow_mirror: part.allow_mirror,
        });
    let stock = |own: &Stock| packing::Stock {
        container: match &own.sheet {
            SheetOrStrip::Strip { height } => Container::Strip { height: *height },
            SheetOrStrip::Sheet(shape) => Container::Sheet(shape.clone()),
        },
        quantity: own.quantity,
        cost: own.cost,
    };
    Problem {
        items: items.collect(),
        stock: instance.stock.iter().map(stock).collect(),
        gap: instance.gap,
        margin: instance.margin,
        precision: instance.precision,
    }
}

/// For a solution that has been verified.
pub fn nest_of(instance: &Nesting, problem: &Problem, solution: &NestingSolution) -> Nest {
    let mut sheets = sheets_of(instance, &solution.placements, solution.sheets);
    let ruler = Ruler::new(problem);
    let mut nest = Nest::new();
    for pattern in &solution.patterns {
        let stock = instance.stock_of(&solution.layouts[pattern.sheet]);
        let mut parts = std::mem::take(&mut sheets[pattern.sheet]);
        for PlacedPart { item, pose, .. } in &mut parts {
            let listed = instance.parts[*item].rotations_deg.as_deref();
            pose.rotation_deg = input::as_listed(pose.rotation_deg, listed.unwrap_or_default());
        }
        let sheet = ruler.pattern(stock.expect("it was verified"), parts);
        nest.push(sheet.times(pattern.count));
    }
    nest
}

/// The parts on each of `count` sheets. Every placement is of the order, and on one of those.
pub fn sheets_of(
    instance: &Nesting,
    placements: &[NestedPart],
    count: usize,
) -> Vec<Vec<PlacedPart>> {
    let ids = instance.parts.iter().map(|part| &*part.id);
    let items: HashMap<&str, usize> = ids.zip(0..).collect();

    let mut sheets = vec![Vec::new(); count];
    for placed in placements {
        sheets[placed.sheet].push(PlacedPart {
            item: items[&*placed.id],
            pose: placed.pose(),
            is_mirrored: placed.mirrored,
        });
    }
    sheets
}
