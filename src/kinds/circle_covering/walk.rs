//! Walks the axis from its tips to its roots, and places each circle at the last moment.
//!
//! What is still bare is bounded by straight and concave pieces, so its corners are the first points
//! to slip out of a moving disc. Each corner waits at the highest disc that holds it. The deepest
//! such disc is placed, and its rim makes new corners. When no corner is bare, nothing is.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::axis::{Axis, Spot};
use super::target::Target;
use super::tree::Tree;
use crate::geometry::Point;
use crate::geometry::disc::Disc;
use crate::geometry::disc_tree::{Group, GrowingDiscs};

/// A point counts as covered only if it is this share of the spare radius inside a disc.
const ROUNDING_SHARE: f64 = 1e-4;

/// The circles that may be used, and what they must cover.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub axis: &'a Axis,
    pub target: &'a Target<'a>,
    /// Added to every radius of the axis.
    pub growth: f64,
    /// Added again to a placed circle, so that it covers its corner for all rounding.
    pub spare: f64,
}

#[derive(Clone, Copy)]
pub struct Placed {
    pub disc: Disc,
    pub spot: Option<Spot>,
    /// The corner that forced it; none for a circle that cuts a loop.
    pub witness: Option<Point>,
}

struct Corner {
    depth: f64,
    point: Point,
    top: Option<Spot>,
    /// The circles on whose rims it lies.
    rims: [Option<usize>; 2],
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

type Boxed = GeomWithData<Rectangle<[f64; 2]>, usize>;

struct Walk<'a> {
    task: Task<'a>,
    tree: &'a Tree<'a>,
    placed: Vec<Placed>,
    all: GrowingDiscs,
    corners: BinaryHeap<Corner>,
    /// How many waiting corners lie on each circle. Only a circle with some borders on bare ground.
    corners_on: Vec<u32>,
    bordering: RTree<Boxed>,
}

/// A cover that starts with a circle on each cut. `Err` holds the circles so far, if told to stop or
/// if a corner takes them past `most`.
pub fn cover(
    task: Task,
    tree: &Tree,
    most: usize,
    should_stop: &dyn Fn() -> bool,
) -> Result<Vec<Placed>, Vec<Placed>> {
    let mut walk = Walk {
        task,
        tree,
        placed: Vec::new(),
        all: GrowingDiscs::default(),
        corners: BinaryHeap::new(),
        corners_on: Vec::new(),
        bordering: RTree::new(),
    };
    for cut in tree.cuts() {
        if should_stop() {
            return Err(walk.placed);
        }
        let disc = task.largest_at(task.axis.disc(cut).centre);
        if disc.radius > task.spare {
            walk.place(Placed {
                disc,
                spot: Some(cut),
                witness: None,
            });
        }
    }
    for &corner in &task.target.corners {
        if should_stop() {
            return Err(walk.placed);
        }
        walk.add_corner(corner, [None; 2]);
    }
    while let Some(corner) = walk.corners.pop() {
        if should_stop() {
            return Err(walk.placed);
        }
        if !walk.is_covered(corner.point, corner.rims) {
            walk.place(task.circle_for(&corner));
            if walk.placed.len() > most {
                return Err(walk.placed);
            }
        }
        corner
            .rims
            .into_iter()
            .flatten()
            .for_each(|circle| walk.release(circle));
    }
    Ok(walk.placed)
}

impl Task<'_> {
    /// The radius is measured anew, and a corner that the axis fails gets a circle of its own. So a
    /// flaw in the axis could cost circles, but not the cover.
    fn circle_for(&self, corner: &Corner) -> Placed {
        let on_axis = corner
            .top
            .map(|spot| self.largest_at(self.axis.disc(spot).centre));
        match on_axis.filter(|disc| disc.grown(-self.spare / 2.0).contains(corner.point)) {
            Some(disc) => Placed {
                disc,
                spot: corner.top,
                witness: Some(corner.point),
            },
            None => Placed {
                disc: self.largest_at(corner.point),
                spot: None,
                witness: Some(corner.point),
            },
        }
    }

    fn largest_at(&self, centre: Point) -> Disc {
        Disc {
            centre,
            radius: self.axis.boundary.depth_of(centre) + self.growth + self.spare,
        }
    }

    pub fn covers(&self, disc: &Disc, point: Point) -> bool {
        disc.grown(-ROUNDING_SHARE * self.spare).contains(point)
    }
}

impl Walk<'_> {
    fn is_covered(&self, point: Point, rims: [Option<usize>; 2]) -> bool {
        let may_hold = |group: &Group| group.least_power(point) < 0.0;
        self.all.any(may_hold, |disc, number| {
            !rims.contains(&Some(number)) && self.task.covers(disc, point)
        })
    }

    fn place(&mut self, circle: Placed) {
        let (disc, number, target) = (circle.disc, self.placed.len(), self.task.target);
        self.placed.push(circle);
        self.corners_on.push(0);
        for point in target
            .pieces_meeting(&disc)
            .flat_map(|piece| piece.crossings(&disc))
        {
            if !self.is_covered(point, [None; 2]) {
                self.add_corner(point, [Some(number), None]);
            }
        }
        let others: Vec<usize> = self
            .bordering
            .locate_in_envelope_intersecting(disc.bounds().envelope())
            .map(|other| other.data)
            .collect();
        for other in others {
            for point in disc
                .crossings(&self.placed[other].disc)
                .into_iter()
                .flatten()
            {
                let rims = [Some(number), Some(other)];
                if !self.is_covered(point, rims) && target.contains(point) {
                    self.add_corner(point, rims);
                }
            }
        }
        self.all.add(disc, number);
        if self.corners_on[number] > 0 {
            self.bordering.insert(self.boxed(number));
        }
    }

    fn add_corner(&mut self, point: Point, rims: [Option<usize>; 2]) {
        let holds = |disc: Disc| disc.grown(self.task.growth).contains(point);
        let home = self
            .task
            .axis
            .home_of(point)
            .filter(|&home| holds(self.task.axis.disc(home)));
        let top = home.map(|home| self.tree.climb(home, holds));
        rims.into_iter()
            .flatten()
            .for_each(|circle| self.corners_on[circle] += 1);
        self.corners.push(Corner {
            depth: top.map_or(-1.0, |top| top.1),
            point,
            top: top.map(|top| top.0),
            rims,
        });
    }

    fn release(&mut self, circle: usize) {
        self.corners_on[circle] -= 1;
        if self.corners_on[circle] == 0 {
            self.bordering.remove(&self.boxed(circle));
        }
    }

    fn boxed(&self, circle: usize) -> Boxed {
        GeomWithData::new(
            Rectangle::from_aabb(self.placed[circle].disc.bounds().envelope()),
            circle,
        )
    }
}
