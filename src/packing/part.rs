//! An item in the engine's units, and the orientations that it may take.

use std::cmp::Reverse;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::outline;
use super::problem::{Item, Rotations};
use crate::geometry::overlay::Rings;
use crate::geometry::{Point, Rotation, convex, ring};

/// A part that turns freely likes to lie with one of this many long edges of its hull along a wall.
const LONG_EDGES: usize = 3;
/// Only this many of a part's holes, the largest, are open to others. Each slows every overlap with it.
const MOST_HOLES: usize = 200;
/// Longer lists of orientations are not searched for those that look the same.
const MOST_COMPARED: usize = 64;

/// Mirrored or not, and then turned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orientation {
    pub is_mirrored: bool,
    pub angle_deg: f64,
}

impl Orientation {
    pub fn applied(self, points: &[Point]) -> Vec<Point> {
        let rotation = Rotation::degrees(self.angle_deg);
        let sign = if self.is_mirrored { -1.0 } else { 1.0 };
        let apply = |point: &Point| rotation.apply(Point::new(sign * point.x, point.y));
        points.iter().map(apply).collect()
    }

    /// Its turn alone, for what is mirrored already.
    pub fn turn(self) -> Self {
        Self {
            is_mirrored: false,
            ..self
        }
    }

    /// As [`Self::applied`], with the inside still on the left.
    pub fn applied_to_rings(self, rings: &[Vec<Point>]) -> Rings {
        let mut turned: Rings = rings.iter().map(|ring| self.applied(ring)).collect();
        if self.is_mirrored {
            turned.iter_mut().for_each(|ring| ring.reverse());
        }
        turned
    }
}

pub struct Part {
    /// The centroid of its outer ring, in the caller's coordinates. All else is measured from it.
    pub centre: Point,
    /// Its outline, a little shrunk, without the holes that no part fits.
    pub core: Rings,
    pub hull: Vec<Point>,
    pub area: f64,
    /// No vertex is farther from its centre.
    pub radius: f64,
    /// Its hull's area times its radius.
    pub bulk: f64,
    pub quantity: usize,
    pub turns_freely: bool,
    pub keeps_its_angle: bool,
    pub may_mirror: bool,
    /// Those that differ and fit the container's box. For a part that turns freely they are only
    /// the likeliest.
    pub orientations: Vec<Orientation>,
    /// The angles that lay a long edge of its hull along x.
    pub levelling_deg: Vec<f64>,
}

impl Part {
    /// `unit` and `least_hole_area` are in the caller's units, and `shrink` in the engine's.
    pub fn new(item: &Item, quantity: usize, unit: f64, shrink: f64, least_hole_area: f64) -> Self {
        let centre = ring::centroid(&item.polygon.outer);
        let is_roomy = |ring: &&[Point]| ring::signed_area(ring).abs() >= least_hole_area;
        let mut holes: Vec<&[Point]> = item
            .polygon
            .holes
            .iter()
            .map(Vec::as_slice)
            .filter(is_roomy)
            .collect();
        holes.sort_by_cached_key(|hole| Reverse((-ring::signed_area(hole)).to_bits()));
        holes.truncate(MOST_HOLES);
        let scaled = |ring: &[Point]| {
            ring.iter()
                .map(|&vertex| (vertex - centre) / unit)
                .collect()
        };
        let rings: Rings = [&item.polygon.outer[..]]
            .into_iter()
            .chain(holes)
            .map(scaled)
            .collect();

        let core = outline::shrunk(&rings, shrink);
        let hull = convex::hull(core.iter().flatten().copied());
        let radius = hull
            .iter()
            .map(|vertex| vertex.length())
            .fold(0.0, f64::max);
        let mut edges: Vec<_> = ring::edges(&convex::hull_of_simple_ring(&rings[0])).collect();
        edges.sort_by(|a, b| b.length().total_cmp(&a.length()));
        edges.truncate(LONG_EDGES);

        Self {
            centre,
            area: item.polygon.area() / (unit * unit),
            radius,
            bulk: ring::signed_area(&hull) * radius,
            core,
            hull,
            quantity,
            turns_freely: item.rotations == Rotations::Any,
            keeps_its_angle: item.rotations == Rotations::Kept,
            may_mirror: item.allow_mirror,
            orientations: Vec::new(),
            levelling_deg: edges
                .iter()
                .map(|edge| -edge.vector().angle().to_degrees())
                .collect(),
        }
    }

    /// The angle that lays long edge number `edge` along x.
    pub fn levelled_deg(&self, edge: usize, is_mirrored: bool) -> f64 {
        if is_mirrored {
            -self.levelling_deg[edge]
        } else {
            self.levelling_deg[edge]
        }
    }

    pub fn random_levelled_deg(&self, is_mirrored: bool, random: &mut Pcg64Mcg) -> f64 {
        self.levelled_deg(
            random.random_range(0..self.levelling_deg.len()),
            is_mirrored,
        )
    }

    pub fn random_orientation(&self, random: &mut Pcg64Mcg) -> Orientation {
        *self
            .orientations
            .choose(random)
            .expect("a part that is placed has an orientation")
    }

    /// Drops each orientation in which the part looks as it does in an earlier one.
    pub fn drop_repeated_orientations(&mut self) {
        /// Far above rounding, and far below any difference that a drawing means.
        const SAME: f64 = 1e-10;
        if self.orientations.len() > MOST_COMPARED {
            return;
        }

        // A lopsided function summed over the vertices tells two outlines apart, whatever their order.
        let lopsided =
            |vertex: Point| (1.3 * vertex.x + 0.7 * vertex.y + 0.4).sin() * (vertex.y + 0.3).atan();
        let vertices = self.core.concat();
        let mut seen: Vec<f64> = Vec::new();
        self.orientations.retain(|orientation| {
            let signature: f64 = orientation
                .applied(&vertices)
                .into_iter()
                .map(lopsided)
                .sum();
            let is_new = seen.iter().all(|other| (other - signature).abs() > SAME);
            seen.push(signature);
            is_new
        });
    }
}
