//! Adds a part where none fits, by the packing engine's overlap minimisation.

use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::configuration_space::{ConfigurationSpace, Placement};
use crate::geometry::Polygon;
use crate::kinds::lattice_packing::model::{LatticeControl, LatticePacking, Stock};
use crate::packing::{Container, Inserter, Item, Order, PlacedPart, Problem, Rotations};

/// A new part is given up after this many moves for each part on the sheet, up to the most. More
/// packs tighter, and leaves fewer rounds.
const MOVES_A_PART: usize = 250;
const MOST_MOVES: usize = 24_000;

/// The sheet and the part in the engine's terms. `None` if told to stop.
pub fn order(instance: &LatticePacking, stock: &Stock, control: &LatticeControl) -> Option<Order> {
    let rotations = if instance.is_double {
        Rotations::of(stock.rotations_deg.clone())
    } else {
        Rotations::Kept
    };
    let problem = Problem {
        items: vec![Item {
            polygon: Polygon::solid(instance.polygon().outer.clone()),
            quantity: 1,
            rotations,
            allow_mirror: false,
        }],
        stock: Vec::new(),
        gap: instance.gap,
        margin: stock.margin,
        precision: instance.precision,
    };
    let sheet = Container::Sheet(stock.shape.clone());
    Order::new(&problem, &[1], &sheet, &|| control.should_stop())
}

/// Adds parts at random places on the sheet's boundary, until one does not come free.
pub fn insert_parts(
    placements: &mut Vec<Placement>,
    space: &ConfigurationSpace,
    inserter: &Inserter,
    random: &mut Pcg64Mcg,
    control: &LatticeControl,
) {
    let placed = |placement: &Placement| PlacedPart {
        item: 0,
        pose: space.pose(placement),
        is_mirrored: false,
    };
    loop {
        let angle_deg = match placements.choose(random) {
            Some(other) => other.angle_deg,
            None => space.random_angle(random),
        };
        let added = placed(&Placement {
            position: space.random_boundary_point(random),
            angle_deg,
        });
        let moves = MOST_MOVES.min(MOVES_A_PART * (placements.len() + 1));
        let layout: Vec<PlacedPart> = placements.iter().map(placed).collect();
        let Some(fuller) =
            inserter.insert(&layout, &added, moves, random, &|| control.should_stop())
        else {
            return;
        };
        *placements = fuller
            .iter()
            .map(|placed| space.placement(&placed.pose))
            .collect();
    }
}
