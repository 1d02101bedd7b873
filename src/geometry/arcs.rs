//! Checks that a ring with true arcs is what a polygon's ring was flattened from.
//!
//! Solvers and verifiers see only the polygon, and a cutter gets the arcs. Each stated vertex is
//! found on the ring, which cuts that into a chain of edges for each stated curve. A chain must
//! then keep as near its curve as flattening does. Nothing is sampled.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_6};

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Point, Segment, ring};

/// `[x, y, bulge]`: a vertex, and the tangent of a quarter of the arc from it to the next.
pub type Bend = [f64; 3];

/// Arcs are flattened in steps of at most this many radians.
pub const LARGEST_STEP: f64 = FRAC_PI_6;
/// An arc of a smaller bulge is a straight line.
pub const LEAST_BULGE: f64 = 1e-7;
/// A spline is stated by its chords, from which its tangents stand out by up to this share of their length.
const TANGENT_HEIGHT_SHARE: f64 = 0.2;
/// Under a coarse tolerance one chord stands for a whole rounded corner. That may stand out by this
/// share of the chord,
const CORNER_HEIGHT_SHARE_OF_CHORD: f64 = 0.6;
/// but by no more than this share of the shape's size.
const CORNER_HEIGHT_SHARE_OF_SIZE: f64 = 0.05;
/// A drawing's curves may miss each other's ends by this share of its size.
const GAP_SHARE: f64 = 1e-3;
/// Stated vertices this near each other, as a share of the size, are one.
const SAME_POINT_SHARE: f64 = 1e-9;

/// Where a flattened curve runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    /// Through points of the true curve.
    On,
    /// So that the polygon holds the true shape.
    Outside,
    /// So that the true shape holds the polygon.
    Inside,
}

/// The index of a stated vertex whose curve does not follow the ring.
#[derive(Debug, PartialEq)]
pub struct Astray(pub usize);

/// How far a ring lies on either side of its stated curves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Deviation {
    inward: f64,
    outward: f64,
}

impl Deviation {
    /// By how much a ring that should lie on `side` of its curves does not.
    pub fn against(self, side: Side) -> f64 {
        match side {
            Side::On => 0.0,
            Side::Outside => self.inward,
            Side::Inside => self.outward,
        }
    }

    /// `height` is to the left of the ring's direction, where the inside is.
    fn include(&mut self, height: f64) {
        self.inward = self.inward.max(height);
        self.outward = self.outward.max(-height);
    }
}

/// A stated curve, in the ring's direction.
#[derive(Clone, Copy)]
struct Stated {
    index: usize,
    chord: Segment,
    bulge: f64,
}

/// A point on the ring.
#[derive(Clone, Copy)]
struct Foot {
    edge: usize,
    point: Point,
}

/// `ring` has the inside on its left; `bends` may run either way. `size` is the whole shape's.
pub fn compare(ring: &[Point], bends: &[Bend], size: f64) -> Result<Deviation, Astray> {
    let curves = stated_curves(bends, ring::signed_area(ring) > 0.0, size);
    if curves.len() < 2 {
        return Err(Astray(0));
    }

    let numbered = ring::edges(ring)
        .enumerate()
        .map(|(index, edge)| GeomWithData::new(edge, index));
    let edges = RTree::bulk_load(numbered.collect());
    let foot_of = |curve: &Stated| {
        let nearest = edges
            .nearest_neighbor(curve.chord.from.into())
            .expect("a ring has edges");
        Foot {
            edge: nearest.data,
            point: nearest.geom().nearest_to(curve.chord.from),
        }
    };

    // The chains must go round the ring exactly once.
    let mut deviation = Deviation::default();
    let mut corners_left = ring.len();
    let mut from = foot_of(&curves[0]);
    for (curve, next) in curves.iter().zip(curves.iter().cycle().skip(1)) {
        // A foot far from its vertex is slow to find, so each is judged before the next is sought.
        let to = foot_of(next);
        let chain = chain_between(ring, from, to);
        from = to;

        let corners = chain.len() - 2;
        if corners > corners_left {
            return Err(Astray(curve.index));
        }
        corners_left -= corners;

        let follows = if curve.bulge == 0.0 {
            follows_line(&chain, curve.chord, size, &mut deviation)
        } else {
            follows_arc(&chain, curve, size, &mut deviation)
        };
        if !follows {
            return Err(Astray(curve.index));
        }
    }
    if corners_left > 0 {
        return Err(Astray(0));
    }
    Ok(deviation)
}

/// The curves, turned to run the same way round as the ring.
fn stated_curves(bends: &[Bend], is_counter_clockwise: bool, size: f64) -> Vec<Stated> {
    let vertices = vertices(bends);
    let mut curves = Vec::new();
    let mut area = ring::signed_area(&vertices);
    for (index, chord) in ring::edges(&vertices).enumerate() {
        let [.., bulge] = bends[index];
        let bulge = if bulge.abs() < LEAST_BULGE {
            0.0
        } else {
            bulge
        };
        // So short a chord is a repeated vertex, unless its arc makes much of it.
        if chord.length() * bulge.abs().max(1.0) <= SAME_POINT_SHARE * size {
            continue;
        }

        // An arc adds the circular segment over its chord.
        let curve = Stated {
            index,
            chord,
            bulge,
        };
        if bulge != 0.0 {
            area += curve.radius().powi(2) * (sweep(bulge) - sweep(bulge).sin()) / 2.0;
        }
        curves.push(curve);
    }

    if (area > 0.0) != is_counter_clockwise {
        curves.reverse();
        for curve in &mut curves {
            curve.chord = curve.chord.reversed();
            curve.bulge = -curve.bulge;
        }
    }
    curves
}

/// Where the curves start.
pub fn vertices(bends: &[Bend]) -> Vec<Point> {
    bends.iter().map(|&[x, y, _]| Point::new(x, y)).collect()
}

/// The angle of an arc that has this bulge: counter-clockwise, in radians.
pub fn sweep(bulge: f64) -> f64 {
    4.0 * bulge.atan()
}

/// A ring as curves that are all straight.
pub fn straight(ring: &[Point]) -> Vec<Bend> {
    ring.iter().map(|point| [point.x, point.y, 0.0]).collect()
}

/// The centre of the arc over `chord` that has this bulge.
pub fn centre(chord: Segment, bulge: f64) -> Point {
    chord.middle() + chord.vector().perpendicular() * ((1.0 - bulge * bulge) / (4.0 * bulge))
}

impl Stated {
    fn radius(&self) -> f64 {
        centre(self.chord, self.bulge).distance(self.chord.from)
    }
}

/// The two feet, and the ring's corners between them.
fn chain_between(ring: &[Point], from: Foot, to: Foot) -> Vec<Point> {
    let along = |foot: Foot| foot.point.distance(ring[foot.edge]);
    let mut corners = (to.edge + ring.len() - from.edge) % ring.len();
    if corners == 0 && along(to) < along(from) {
        corners = ring.len();
    }
    let between = (1..=corners).map(|step| ring[(from.edge + step) % ring.len()]);
    [from.point]
        .into_iter()
        .chain(between)
        .chain([to.point])
        .collect()
}

fn follows_line(chain: &[Point], line: Segment, size: f64, deviation: &mut Deviation) -> bool {
    for &point in chain {
        deviation.include(line.height_of(point));
    }

    let gap = GAP_SHARE * size;
    let corner_height =
        (CORNER_HEIGHT_SHARE_OF_CHORD * line.length()).min(CORNER_HEIGHT_SHARE_OF_SIZE * size);
    let allowed = gap + corner_height.max(TANGENT_HEIGHT_SHARE * line.length());
    let ends_meet =
        chain[0].distance(line.from) <= gap && chain[chain.len() - 1].distance(line.to) <= gap;
    ends_meet
        && chain
            .iter()
            .all(|&point| line.distance_to(point) <= allowed)
}

fn follows_arc(chain: &[Point], arc: &Stated, size: f64, deviation: &mut Deviation) -> bool {
    let centre = centre(arc.chord, arc.bulge);
    let radius = arc.radius();

    let coarsest = radius / (LARGEST_STEP / 2.0).cos() - radius;
    let edges = || chain.windows(2).map(|ends| Segment::new(ends[0], ends[1]));
    // A tangent that runs from its point of contact to the end of the longest edge stands out most.
    let longest = edges().map(|edge| edge.length()).fold(0.0, f64::max);
    let allowed = GAP_SHARE * size + coarsest.min(longest * longest / (2.0 * radius));

    let mut swept = 0.0;
    for edge in edges() {
        let (from, to) = (edge.from - centre, edge.to - centre);
        for distance in [edge.distance_to(centre), from.length(), to.length()] {
            let is_near = (distance - radius).abs() <= allowed;
            if !is_near {
                return false;
            }
            // The centre of a counter-clockwise arc is on its left.
            deviation.include((radius - distance) * arc.bulge.signum());
        }
        swept += from.angle_to(to);
    }

    // The rest of the circle lies as near, but turns the other way.
    let ends_meet = chain[0].distance(arc.chord.from) <= allowed
        && chain[chain.len() - 1].distance(arc.chord.to) <= allowed;
    ends_meet && (swept - sweep(arc.bulge)).abs() < FRAC_PI_2
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::geometry::testing::rectangle;

    fn regular(corners: u32, radius: f64) -> Vec<Point> {
        (0..corners)
            .map(|corner| Point::at_angle(TAU * f64::from(corner) / f64::from(corners)) * radius)
            .collect()
    }

    #[test]
    fn a_circle_is_on_one_side_of_its_chords_and_on_the_other_of_its_tangents() {
        let circle = [[5.0, 0.0, 1.0], [-5.0, 0.0, 1.0]];
        let backward = [[5.0, 0.0, -1.0], [-5.0, 0.0, -1.0], [5.0, 0.0, 0.0]];
        for corners in [12, 13, 200] {
            let stretch = 1.0 / (TAU / f64::from(2 * corners)).cos();
            for (radius, safe, wrong) in [
                (5.0, Side::Inside, Side::Outside),
                (5.0 * stretch, Side::Outside, Side::Inside),
            ] {
                let ring = regular(corners, radius);
                for bends in [&circle[..], &backward] {
                    let deviation = compare(&ring, bends, 14.0).unwrap();
                    assert!(
                        deviation.against(safe) < 1e-12 && deviation.against(wrong) > 5e-4,
                        "{deviation:?}"
                    );
                }
                // As a hole, the same ring has the inside on its other side.
                assert!(
                    compare(&ring::reversed(&ring), &circle, 14.0)
                        .unwrap()
                        .against(wrong)
                        < 1e-12
                );
            }
        }
    }

    #[test]
    fn curves_that_the_ring_was_not_flattened_from_are_named() {
        let square = rectangle(Point::ORIGIN, 10.0, 10.0);
        let corners = [
            [0.0, 0.0, 0.0],
            [10.0, 0.0, 0.0],
            [10.0, 10.0, 0.0],
            [0.0, 10.0, 0.0],
        ];
        let with = |at: usize, bend: Bend| {
            let mut bends = corners.to_vec();
            bends[at] = bend;
            bends
        };
        assert_eq!(
            compare(&square, &corners, 14.0)
                .unwrap()
                .against(Side::Outside),
            0.0
        );
        for (bends, index) in [
            (with(2, [10.0, 10.0, 1.0]), 2),
            (with(2, [10.0, 10.0, -1.0]), 2),
            (with(2, [10.0, 10.0, 1e12]), 2),
            (with(2, [70.0, 10.0, 0.0]), 1),
            (with(1, [9.5, 0.5, 0.0]), 0),
            (corners[..3].to_vec(), 2),
            (corners[..1].to_vec(), 0),
            (vec![[0.0, 0.0, 1.0], [10.0, 10.0, 1.0]], 0),
        ] {
            assert_eq!(
                compare(&square, &bends, 14.0).unwrap_err(),
                Astray(index),
                "{bends:?}"
            );
        }
        let cut_corner = [
            corners[0],
            corners[1],
            [10.0, 9.5, 0.0],
            [9.5, 10.0, 0.0],
            corners[3],
        ];
        assert!(
            compare(&square, &cut_corner, 14.0)
                .unwrap()
                .against(Side::Outside)
                < 1e-12
        );
        assert!(compare(&square, &corners.repeat(2), 14.0).is_err());
        assert!(
            compare(
                &regular(200, 5.0),
                &[[4.9, 0.0, 1.0], [-4.9, 0.0, 1.0]],
                14.0
            )
            .is_err()
        );
    }
}
