//! First layouts: one block of a pattern on the empty sheet, perhaps deformed to take one more row.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::block::{Block, FreeRegions, RowSpan};
use super::configuration_space::{ConfigurationSpace, Placement};
use super::patterns::{Pattern, Patterns};
use super::streams;
use crate::geometry::obstacle::Obstacle;
use crate::geometry::{Bounds, Point, convex};
use crate::kinds::lattice_packing::compaction::{Combination, LatticeConstraint};
use crate::kinds::lattice_packing::lattice::{Lattice, Site, Sublattice};
use crate::kinds::lattice_packing::model::LatticeControl;

/// No aligned start begins after this share of the time limit. The rest is kept for filling the borders.
const ALIGNED_UNTIL: f64 = 0.4;
/// A lattice is scaled along each axis by at most this share. More could seldom be compacted to a
/// true lattice again.
const MAX_STRETCH: f64 = 0.15;
/// It is stretched by at most this share of what it may be shrunk by, so most tries shrink the cell.
const EXPANSION_SHARE: f64 = 0.7;
/// Each try costs a block, and a compaction if it promises a gain.
const SQUEEZES_TRIED: usize = 3;

#[derive(Clone, Copy)]
pub struct Start {
    pub block: Block,
    pub angle_deg: f64,
}

impl Start {
    pub fn placements(&self, space: &ConfigurationSpace) -> Vec<Placement> {
        FreeRegions::of_empty_sheet(space, self.angle_deg).placements(&self.block.lattice)
    }
}

/// The best block of each aligned pattern, as far as time allows. Each also goes to `on_start` at once.
pub fn aligned(
    patterns: &Patterns,
    control: &LatticeControl,
    on_start: &(dyn Fn(&Start) + Sync),
) -> Vec<Start> {
    const CENTRED_PHASE: f64 = 0.5;
    let aligned = patterns.aligned();
    let lay = |&Pattern { lattice, angle_deg }: &Pattern| {
        let free = FreeRegions::of_empty_sheet(patterns.space, angle_deg);
        let block = free.best_block(&lattice, CENTRED_PHASE);
        Start { block, angle_deg }
    };

    let laid = control.map(aligned.len(), |index| {
        if control.is_past(ALIGNED_UNTIL) {
            return None;
        }
        let start = lay(&aligned[index]);
        on_start(&start);
        Some(start)
    });
    let mut starts: Vec<Start> = laid.into_iter().flatten().collect();

    // However early the run is stopped, it has a layout.
    if starts.is_empty() {
        starts.extend(aligned.first().map(lay));
    }
    starts
}

/// The best block of each of `count` random patterns, squeezed where that gains.
pub fn random(
    patterns: &Patterns,
    count: usize,
    round: usize,
    control: &LatticeControl,
) -> Vec<Start> {
    control.map(count, |index| {
        let random = &mut control.random(streams::for_start(round, index));
        let Pattern { lattice, angle_deg } = patterns.random(random);
        let free = FreeRegions::of_empty_sheet(patterns.space, angle_deg);

        let mut block = free.best_block(&lattice, random.random());
        for _ in 0..SQUEEZES_TRIED {
            if let Some(fuller) = squeezed(patterns, &free, &block, random) {
                block = fuller;
            }
        }
        Start { block, angle_deg }
    })
}

/// Scales the lattice at random, heedless of overlaps. If more sites then fit, seeks a true lattice
/// that keeps them all on the sheet.
fn squeezed(
    patterns: &Patterns,
    free: &FreeRegions,
    block: &Block,
    random: &mut Pcg64Mcg,
) -> Option<Block> {
    let scaled = randomly_scaled(&block.lattice, patterns.space, free, random);
    let overlapping = free.best_block_along_u(&scaled, random.random());
    if overlapping.count <= block.count {
        return None;
    }

    let (start, outermost) = outermost_sites(&overlapping.lattice, free);
    let off_sheet = free.rings.each_ref().map(|rings| Obstacle::outside(rings));
    let stay_on_sheet = |lattice: &Lattice, radius: f64| {
        let mut constraints = Vec::new();
        for &site in &outermost {
            let obstacle = &off_sheet[site.sublattice.index()];
            let position = Combination::position_of(site);
            constraints.extend(LatticeConstraint::clear_of(
                obstacle, position, lattice, radius,
            ));
        }
        constraints
    };
    let lattice = patterns.compact(start, stay_on_sheet)?;

    let count = free.spans(&lattice).iter().map(RowSpan::count).sum();
    (count > block.count).then_some(Block { lattice, count })
}

/// Scaled along each of the sheet's axes, by up to about one part over its whole extent.
fn randomly_scaled(
    lattice: &Lattice,
    space: &ConfigurationSpace,
    free: &FreeRegions,
    random: &mut Pcg64Mcg,
) -> Lattice {
    let mut random_scale = |extent: f64| {
        let most = (space.body_radius / extent).min(MAX_STRETCH);
        1.0 + most * random.random_range(-1.0..EXPANSION_SHARE)
    };
    let along_x = random_scale(space.bounds.width());
    let along_y = random_scale(space.bounds.height());

    let rotation = free.rotation();
    lattice.map(|vector| {
        let on_sheet = rotation.apply(vector);
        rotation.apply_inverse(Point::new(on_sheet.x * along_x, on_sheet.y * along_y))
    })
}

/// The lattice with its origin amid the free sites, and the corners of their convex hull in each sublattice.
fn outermost_sites(lattice: &Lattice, free: &FreeRegions) -> (Lattice, Vec<Site>) {
    let spans = free.spans(lattice);
    let ends: Vec<Site> = spans
        .iter()
        .flat_map(|span| [span.first, span.last])
        .collect();
    let middle = Bounds::around(ends.iter().map(|site| site.steps)).centre();
    let middle = Point::new(middle.x.round(), middle.y.round());

    let mut outermost = Vec::new();
    for sublattice in Sublattice::BOTH {
        let own_ends = ends.iter().filter(|site| site.sublattice == sublattice);
        for steps in convex::hull(own_ends.map(|site| site.steps - middle)) {
            outermost.push(Site { steps, sublattice });
        }
    }

    let centred = Lattice {
        origin: lattice.origin + lattice.vector_of(middle),
        ..*lattice
    };
    (centred, outermost)
}
