//! Moves a lattice over regions of free positions until the most sites lie in them.
//!
//! For one height of the rows, the best slide along them is exact. The heights tried lay a row
//! against the regions' top or bottom, or are spread evenly.

use super::super::lattice::{Lattice, Site};
use crate::geometry::overlay::Rings;
use crate::geometry::scanline::{self, Chord};
use crate::geometry::slide::best_slide;
use crate::geometry::{Bounds, Point};

const EVEN_HEIGHTS: u32 = 5;
/// A row at this share of the slack from a region's edge is still in it, for all rounding.
const LEAST_INSET_SHARE: f64 = 0.02;

#[derive(Clone, Copy)]
pub struct Block {
    pub lattice: Lattice,
    pub count: usize,
}

/// The free positions of upright and of turned parts, in a lattice's steps from its own sites.
struct Steps([Rings; 2]);

impl Steps {
    fn new(lattice: &Lattice, free: [&Rings; 2]) -> Self {
        let seen_from = |first: Option<Point>, rings: &Rings| {
            let in_steps = |first: Point, ring: &Vec<Point>| {
                ring.iter()
                    .map(|&at| lattice.steps_of(at - first))
                    .collect()
            };
            first.map_or(Vec::new(), |first| {
                rings.iter().map(|ring| in_steps(first, ring)).collect()
            })
        };
        let turned_origin = lattice.turn.map(|turn| lattice.origin + turn);
        Self([
            seen_from(Some(lattice.origin), free[0]),
            seen_from(turned_origin, free[1]),
        ])
    }

    /// Each with whether it is for turned parts.
    fn stretches(&self, height: f64) -> Vec<(bool, Chord)> {
        let of_facing = |(is_turned, rings): (bool, &Rings)| {
            scanline::chords(rings, height)
                .into_iter()
                .map(move |stretch| (is_turned, stretch))
        };
        [false, true]
            .into_iter()
            .zip(&self.0)
            .flat_map(of_facing)
            .collect()
    }
}

impl Block {
    /// `free` reaches `slack` past exact contact, which is used only where it gains a part. The
    /// even heights start `phase` of their spacing up.
    pub fn best(lattice: &Lattice, free: [&Rings; 2], slack: f64, phase: f64) -> Self {
        let steps = Steps::new(lattice, free);
        let inset = slack * lattice.u.length() / lattice.cell_area();
        let extents = steps
            .0
            .iter()
            .filter(|rings| !rings.is_empty())
            .map(|rings| Bounds::around(rings.concat()));
        let against = |inset: f64| {
            extents
                .clone()
                .flat_map(move |extent| [extent.min.y + inset, extent.max.y - inset])
        };
        let even =
            (0..EVEN_HEIGHTS).map(|step| (f64::from(step) + phase) / f64::from(EVEN_HEIGHTS));

        let mut best = Self {
            lattice: *lattice,
            count: 0,
        };
        for height in against(inset)
            .chain(against(LEAST_INSET_SHARE * inset))
            .chain(even)
        {
            let slide = best_slide(
                steps
                    .stretches(height)
                    .iter()
                    .map(|(_, stretch)| (stretch.from, stretch.to)),
            );
            if slide.count > best.count {
                let along = slide
                    .from
                    .midpoint(slide.to)
                    .min(slide.from + slack / lattice.u.length());
                let origin = lattice.origin + lattice.vector_of(Point::new(along, height));
                best = Self {
                    lattice: Lattice { origin, ..*lattice },
                    count: slide.count,
                };
            }
        }
        best
    }

    /// The best over the main directions of rows.
    pub fn best_by_any_row(lattice: &Lattice, free: [&Rings; 2], slack: f64, phase: f64) -> Self {
        let blocks = lattice
            .by_each_row()
            .map(|lattice| Self::best(&lattice, free, slack, phase));
        blocks
            .into_iter()
            .rev()
            .max_by_key(|block| block.count)
            .expect("there are four directions")
    }
}

/// The first and last site of each run of a row that lies in `free`.
pub fn runs(lattice: &Lattice, free: [&Rings; 2]) -> Vec<[Site; 2]> {
    let ends = |(is_turned, stretch): (bool, Chord)| {
        let site = |column: f64| Site {
            steps: Point::new(column, stretch.row as f64),
            is_turned,
        };
        let (first, last) = (stretch.from.ceil(), stretch.to.floor());
        (first <= last).then(|| [site(first), site(last)])
    };
    Steps::new(lattice, free)
        .stretches(0.0)
        .into_iter()
        .filter_map(ends)
        .collect()
}

pub fn sites(lattice: &Lattice, free: [&Rings; 2]) -> impl Iterator<Item = Site> + use<> {
    runs(lattice, free).into_iter().flat_map(|[first, last]| {
        let columns = first.steps.x as i64..=last.steps.x as i64;
        columns.map(move |column| Site {
            steps: Point::new(column as f64, first.steps.y),
            ..first
        })
    })
}
