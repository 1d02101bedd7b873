//! The greedy cover: it walks the axis from its tips to its roots, and places each circle at the
//! last moment.
//!
//! What is still uncovered is bounded by straight and concave pieces, so its corners are the first
//! points to slip out of a moving disc. Each corner waits at the disc nearest the root that holds it.
//! Of those discs, the farthest from the root is placed, and its rim makes new corners. When no corner
//! is uncovered, nothing is. Here "high" means near the root, and "deep" far from it.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rstar::RTree;

use super::medial_axis::{AxisPoint, MedialAxis};
use super::spanning_forest::SpanningForest;
use super::target::Target;
use crate::geometry::disc::Disc;
use crate::geometry::disc_tree::{Group, GrowingDiscs};
use crate::geometry::{Boxed, Point};

/// A point counts as covered only if it is this share of the spare radius inside a disc, so that
/// rounding does not cover a point on a rim.
const ROUNDING_SHARE: f64 = 1e-4;
/// A corner that no disc of the axis holds waits until all others are covered.
const DEPTH_OFF_AXIS: f64 = -1.0;

/// The circles that may be used, and what they must cover.
#[derive(Clone, Copy)]
pub struct CoverProblem<'a> {
    pub axis: &'a MedialAxis,
    pub target: &'a Target<'a>,
    /// Added to every radius of the axis.
    pub growth: f64,
    /// Added again to a placed circle, so that it covers its corner for all rounding.
    pub spare: f64,
}

impl CoverProblem<'_> {
    pub fn covers(&self, disc: &Disc, point: Point) -> bool {
        disc.grown(-ROUNDING_SHARE * self.spare).contains(point)
    }

    fn largest_disc_at(&self, centre: Point) -> Disc {
        Disc {
            centre,
            radius: self.axis.boundary.depth_of(centre) + self.growth + self.spare,
        }
    }

    /// The radius is measured anew, and a corner that the axis fails gets a circle of its own. So a
    /// flaw in the axis could cost circles, but not the cover.
    fn circle_for(&self, corner: &Corner) -> PlacedCircle {
        let witness = Some(corner.point);
        if let Some(summit) = corner.summit {
            let disc = self.largest_disc_at(self.axis.disc_at(summit).centre);
            if disc.grown(-self.spare / 2.0).contains(corner.point) {
                return PlacedCircle {
                    disc,
                    on_axis: Some(summit),
                    witness,
                };
            }
        }
        PlacedCircle {
            disc: self.largest_disc_at(corner.point),
            on_axis: None,
            witness,
        }
    }
}

#[derive(Clone, Copy)]
pub struct PlacedCircle {
    pub disc: Disc,
    pub on_axis: Option<AxisPoint>,
    /// The corner that forced it; none for a circle that cuts a loop.
    pub witness: Option<Point>,
}

/// How a walk has ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Covered,
    GaveUp,
}

/// The circles of a cover that starts with one on each cut. It gives up if told to stop, or if a
/// corner takes the circles past `most`.
pub fn cover(
    problem: CoverProblem,
    forest: &SpanningForest,
    most: usize,
    should_stop: &dyn Fn() -> bool,
) -> (Vec<PlacedCircle>, Ending) {
    let mut walk = Walk {
        problem,
        forest,
        circles: Vec::new(),
        discs: GrowingDiscs::default(),
        corners: BinaryHeap::new(),
        corner_counts: Vec::new(),
        frontier: RTree::new(),
    };
    let ending = walk.run(most, should_stop);
    (walk.circles, ending)
}

/// The indices of the circles, up to two, on whose rims a point lies.
type Rims = [Option<usize>; 2];

/// A corner of what was uncovered when it was found. Corners are ordered by `depth`.
struct Corner {
    point: Point,
    rims: Rims,
    /// The highest disc of the axis that holds it.
    summit: Option<AxisPoint>,
    /// How far that disc is below the root.
    depth: f64,
}

impl Ord for Corner {
    fn cmp(&self, other: &Self) -> Ordering {
        self.depth.total_cmp(&other.depth)
    }
}

impl PartialOrd for Corner {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Corner {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Corner {}

struct Walk<'a> {
    problem: CoverProblem<'a>,
    forest: &'a SpanningForest<'a>,
    circles: Vec<PlacedCircle>,
    /// The same circles, for asking whether a point is covered.
    discs: GrowingDiscs,
    corners: BinaryHeap<Corner>,
    /// How many waiting corners lie on each circle.
    corner_counts: Vec<u32>,
    /// The circles with a waiting corner. Only these border on what is uncovered.
    frontier: RTree<Boxed<usize>>,
}

impl Walk<'_> {
    fn run(&mut self, most: usize, should_stop: &dyn Fn() -> bool) -> Ending {
        for cut in self.forest.cuts() {
            if should_stop() {
                return Ending::GaveUp;
            }
            self.place_on_cut(cut);
        }

        for &corner in &self.problem.target.corners {
            if should_stop() {
                return Ending::GaveUp;
            }
            self.add_corner(corner, [None; 2]);
        }

        while let Some(corner) = self.corners.pop() {
            if should_stop() {
                return Ending::GaveUp;
            }
            if !self.is_covered(corner.point, corner.rims) {
                self.place(self.problem.circle_for(&corner));
                if self.circles.len() > most {
                    return Ending::GaveUp;
                }
            }
            self.retire_corner(&corner);
        }
        Ending::Covered
    }

    /// Whether a circle other than those of `rims` covers `point`.
    fn is_covered(&self, point: Point, rims: Rims) -> bool {
        let may_hold = |group: &Group| group.least_power(point) < 0.0;
        self.discs.any(may_hold, |disc, index| {
            !rims.contains(&Some(index)) && self.problem.covers(disc, point)
        })
    }

    fn place_on_cut(&mut self, cut: AxisPoint) {
        let centre = self.problem.axis.disc_at(cut).centre;
        let disc = self.problem.largest_disc_at(centre);
        if disc.radius > self.problem.spare {
            self.place(PlacedCircle {
                disc,
                on_axis: Some(cut),
                witness: None,
            });
        }
    }

    /// Adds a circle, and the corners that its rim makes.
    fn place(&mut self, circle: PlacedCircle) {
        let target = self.problem.target;
        let disc = circle.disc;
        let index = self.circles.len();
        self.circles.push(circle);
        self.corner_counts.push(0);

        // The rim makes corners with the target's boundary.
        for piece in target.pieces_meeting(&disc) {
            for point in piece.crossings(&disc) {
                if !self.is_covered(point, [None; 2]) {
                    self.add_corner(point, [Some(index), None]);
                }
            }
        }

        // It also makes corners with the circles of the frontier.
        let neighbours: Vec<usize> = self
            .frontier
            .locate_in_envelope_intersecting(disc.bounds().envelope())
            .map(|neighbour| neighbour.data)
            .collect();
        for neighbour in neighbours {
            let rims = [Some(index), Some(neighbour)];
            let crossings = disc.crossings(&self.circles[neighbour].disc);
            for point in crossings.into_iter().flatten() {
                if !self.is_covered(point, rims) && target.contains(point) {
                    self.add_corner(point, rims);
                }
            }
        }

        self.discs.add(disc, index);
        if self.corner_counts[index] > 0 {
            self.frontier.insert(self.box_of(index));
        }
    }

    fn add_corner(&mut self, point: Point, rims: Rims) {
        let axis = self.problem.axis;
        let holds = |disc: Disc| disc.grown(self.problem.growth).contains(point);
        let summit = match axis.locate(point) {
            Some(start) if holds(axis.disc_at(start)) => Some(self.forest.climb(start, holds)),
            _ => None,
        };

        for circle in rims.into_iter().flatten() {
            self.corner_counts[circle] += 1;
        }
        self.corners.push(Corner {
            point,
            rims,
            summit: summit.map(|summit| summit.point),
            depth: summit.map_or(DEPTH_OFF_AXIS, |summit| summit.depth),
        });
    }

    /// A circle leaves the frontier with its last corner.
    fn retire_corner(&mut self, corner: &Corner) {
        for circle in corner.rims.into_iter().flatten() {
            debug_assert!(self.corner_counts[circle] > 0);
            self.corner_counts[circle] -= 1;
            if self.corner_counts[circle] == 0 {
                self.frontier.remove(&self.box_of(circle));
            }
        }
    }

    fn box_of(&self, circle: usize) -> Boxed<usize> {
        self.circles[circle].disc.bounds().boxed(circle)
    }
}
