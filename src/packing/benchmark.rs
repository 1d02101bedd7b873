//! The separator on its own, to count its moves a second.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::bottom_left;
use super::catalogue::Catalogue;
use super::compaction::Wall;
use super::order::Order;
use super::outline::Detail;
use super::problem::{Container, Item, Problem, Rotations};
use super::resolution::Scope;
use super::separator::{Persistence, Separator};
use crate::geometry::{Point, Polygon, Precision};

/// Makes about `moves` on a strip that is too short for `quantity` of each counter-clockwise
/// outline. Returns how many it made.
pub fn make_moves(
    outlines: &[Vec<[f64; 2]>],
    quantity: usize,
    height: f64,
    rotations_deg: Option<Vec<f64>>,
    moves: usize,
) -> usize {
    /// Shorter than any search makes a construction, so that the overlaps never end.
    const SHARE_OF_WIDTH: f64 = 0.85;
    let item = |outline: &Vec<[f64; 2]>| Item {
        polygon: Polygon::solid(outline.iter().copied().map(Point::from).collect()),
        quantity,
        rotations: Rotations::of(rotations_deg.clone()),
        allow_mirror: false,
    };
    let problem = Problem {
        items: outlines.iter().map(item).collect(),
        stock: Vec::new(),
        gap: 0.0,
        margin: 0.0,
        precision: Precision::new(1e-6 * height),
    };
    let order = Order::new(
        &problem,
        &problem.quantities(),
        &Container::Strip { height },
        &|| false,
    )
    .expect("it was not told to stop");
    let catalogue = Catalogue::new(&order, Detail::COARSE);
    let layout = bottom_left::construct(&catalogue, &order.wanted(), Scope::ONE_SHEET, &|| false)
        .swap_remove(0);

    let mut scene = catalogue.scene_of(layout);
    scene.scale_to(SHARE_OF_WIDTH * scene.wall(), 0.0);
    let separator = Separator {
        catalogue: &catalogue,
        persistence: Persistence {
            patience: usize::MAX,
            strikes: 1,
            most_moves: moves,
        },
        wall: Wall::Fixed,
        should_stop: &|| false,
    };
    separator
        .separate(scene, &mut Pcg64Mcg::seed_from_u64(0))
        .moves
}
