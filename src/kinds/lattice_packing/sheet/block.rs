//! Shifts a lattice over regions of free positions until the most sites lie in them.
//!
//! In the lattice's own coordinates, rows are level lines and sites are whole numbers. For one height
//! of the rows, the best slide along them is exact. The heights tried lay a row against the regions'
//! top or bottom, or are spread evenly.

use super::angles::rotated;
use super::configuration_space::{ConfigurationSpace, Placement};
use crate::geometry::overlay::Rings;
use crate::geometry::scanline::{self, Chord};
use crate::geometry::slide::best_slide;
use crate::geometry::{Bounds, Point, Rotation};
use crate::kinds::lattice_packing::lattice::{Lattice, Site, Sublattice};

/// More heights find more parts on an irregular sheet, and each costs a scan of it.
const EVEN_HEIGHTS: u32 = 5;
/// A row at this share of the slack from a region's edge is still in it, for all rounding.
const LEAST_INSET_SHARE: f64 = 0.02;

/// A lattice at a chosen origin, and how many of its sites are free.
#[derive(Clone, Copy)]
pub struct Block {
    pub lattice: Lattice,
    pub count: usize,
}

/// The first and last of some free sites that follow each other in a row.
pub struct RowSpan {
    pub first: Site,
    pub last: Site,
}

impl RowSpan {
    pub fn count(&self) -> usize {
        (self.last.steps.x - self.first.steps.x) as usize + 1
    }
}

/// The free positions of parts at an angle and half a turn on. They are turned back by that angle,
/// into the frame of the part and its lattices. Both arrays go by sublattice.
pub struct FreeRegions {
    angles_deg: [f64; 2],
    pub rings: [Rings; 2],
    /// The rings reach this far past exact contact, which is used only where it gains a part.
    slack: f64,
}

impl FreeRegions {
    /// `free_at` gives the free positions on the sheet for an angle.
    pub fn new(space: &ConfigurationSpace, angle_deg: f64, free_at: impl Fn(f64) -> Rings) -> Self {
        let turned_back = |own_angle_deg: f64| -> Rings {
            let rings = free_at(own_angle_deg);
            rings.iter().map(|ring| rotated(ring, -angle_deg)).collect()
        };
        let opposite = space.opposite(angle_deg);
        Self {
            angles_deg: [angle_deg, opposite.unwrap_or(angle_deg)],
            rings: [
                turned_back(angle_deg),
                opposite.map(turned_back).unwrap_or_default(),
            ],
            slack: space.slack,
        }
    }

    pub fn of_empty_sheet(space: &ConfigurationSpace, angle_deg: f64) -> Self {
        Self::new(space, angle_deg, |angle_deg| {
            space.inner_fit(angle_deg).to_vec()
        })
    }

    /// From the part's frame to the sheet's.
    pub fn rotation(&self) -> Rotation {
        Rotation::degrees(self.angles_deg[0])
    }

    /// The best block over the main directions of rows; of equals, the first.
    pub fn best_block(&self, lattice: &Lattice, phase: f64) -> Block {
        let blocks = lattice
            .by_each_row()
            .map(|lattice| self.best_block_along_u(&lattice, phase));
        let best = blocks.into_iter().rev().max_by_key(|block| block.count);
        best.expect("there are four directions")
    }

    /// The best block with rows along `u`. The even heights start `phase` of their spacing up.
    pub fn best_block_along_u(&self, lattice: &Lattice, phase: f64) -> Block {
        let regions = self.in_steps_of(lattice);
        let slack_along_rows = self.slack / lattice.u.length();
        let slack_across_rows = self.slack * lattice.u.length() / lattice.cell_area();

        let mut best = Block {
            lattice: *lattice,
            count: 0,
        };
        for height in heights_to_try(&regions, slack_across_rows, phase) {
            let chords = row_chords(&regions, height);
            let slide = best_slide(chords.iter().map(|(_, chord)| (chord.from, chord.to)));
            if slide.count > best.count {
                // Stay at exact contact with the near side, if the range of best slides has room.
                let along = slide
                    .from
                    .midpoint(slide.to)
                    .min(slide.from + slack_along_rows);
                best.lattice.origin = lattice.origin + lattice.vector_of(Point::new(along, height));
                best.count = slide.count;
            }
        }
        best
    }

    /// The free sites of a lattice that is not shifted.
    pub fn spans(&self, lattice: &Lattice) -> Vec<RowSpan> {
        let mut spans = Vec::new();
        for (sublattice, chord) in row_chords(&self.in_steps_of(lattice), 0.0) {
            let site = |column: f64| Site {
                steps: Point::new(column, chord.row as f64),
                sublattice,
            };
            let (first, last) = (chord.from.ceil(), chord.to.floor());
            if first <= last {
                spans.push(RowSpan {
                    first: site(first),
                    last: site(last),
                });
            }
        }
        spans
    }

    /// A part on each free site, in the sheet's frame.
    pub fn placements(&self, lattice: &Lattice) -> Vec<Placement> {
        let rotation = self.rotation();
        let mut placements = Vec::new();
        for RowSpan { first, last } in self.spans(lattice) {
            for column in first.steps.x as i64..=last.steps.x as i64 {
                let steps = Point::new(column as f64, first.steps.y);
                let site = Site { steps, ..first };
                placements.push(Placement {
                    position: rotation.apply(lattice.origin + lattice.offset_of(site)),
                    angle_deg: self.angles_deg[site.sublattice.index()],
                });
            }
        }
        placements
    }

    /// Each region in multiples of `u` and `v`, from the first site of its sublattice.
    fn in_steps_of(&self, lattice: &Lattice) -> [Rings; 2] {
        let seen_from = |first: Point, rings: &Rings| {
            let in_steps = |&point: &Point| lattice.steps_of(point - first);
            rings
                .iter()
                .map(|ring| ring.iter().map(in_steps).collect())
                .collect()
        };
        let [upright, turned] = &self.rings;
        let turned = match lattice.turned_offset {
            Some(offset) => seen_from(lattice.origin + offset, turned),
            None => Vec::new(),
        };
        [seen_from(lattice.origin, upright), turned]
    }
}

/// First those at exact contact with a region's top or bottom, so that they win a tie. Then those
/// that use the `slack`, and then the even ones.
fn heights_to_try(regions: &[Rings; 2], slack: f64, phase: f64) -> Vec<f64> {
    let mut heights = Vec::new();
    for inset in [slack, LEAST_INSET_SHARE * slack] {
        for rings in regions.iter().filter(|rings| !rings.is_empty()) {
            let extent = Bounds::around(rings.iter().flatten().copied());
            heights.extend([extent.min.y + inset, extent.max.y - inset]);
        }
    }
    for step in 0..EVEN_HEIGHTS {
        heights.push((f64::from(step) + phase) / f64::from(EVEN_HEIGHTS));
    }
    heights
}

/// Where the rows at `height` plus a whole number lie in each sublattice's region.
fn row_chords(regions: &[Rings; 2], height: f64) -> Vec<(Sublattice, Chord)> {
    let mut chords = Vec::new();
    for (sublattice, rings) in Sublattice::BOTH.into_iter().zip(regions) {
        let own = scanline::chords(rings, height);
        chords.extend(own.into_iter().map(|chord| (sublattice, chord)));
    }
    chords
}
