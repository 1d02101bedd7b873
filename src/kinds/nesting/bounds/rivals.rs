//! Parts that cannot share a sheet. If each two of some parts are such rivals, each needs its own.
//!
//! Each part holds a convex core. The places of one part as seen from the other fill a rectangle, and
//! those at which the cores overlap are convex. So two parts are rivals if their cores overlap at the
//! rectangle's four corners, at every pair of angles. Free angles are covered by halving their ranges.

use std::collections::VecDeque;

use super::footprint;
use crate::geometry::{Bounds, Point, Polygon, Rotation, Segment, convex, ring};
use crate::kinds::nesting::model::{Nesting, Part};

/// Only this many of the largest parts are looked at.
const MOST_CANDIDATES: usize = 200;
/// A core starts from the hull's corners in so many directions, and may get this many sides.
const DIRECTIONS: usize = 24;
const MOST_SIDES: usize = 64;
/// A try of two angle ranges costs the square of the cores' corners, and this much besides. One pair
/// of parts and all together may cost the other two figures: under 0.2 s.
const WORK_A_TRY: usize = 1000;
const MOST_WORK_A_PAIR: usize = 50_000_000;
const MOST_WORK: usize = 150_000_000;

/// A part, measured from a point deep inside it.
struct Candidate {
    /// With half the gap round it, and less what the precision forgives.
    core: Vec<Point>,
    /// Some of its hull's corners.
    corners: Vec<Point>,
    /// Neither has a point farther off.
    radius: f64,
    ranges: Vec<Range>,
}

/// The angles within `spread_deg` of `angle_deg`.
#[derive(Clone, Copy)]
struct Range {
    is_mirrored: bool,
    angle_deg: f64,
    spread_deg: f64,
}

/// Some of the `fitting` parts, with how many of each need a sheet of their own. No sheet has more
/// room than a box of `size`.
pub fn loners(
    instance: &Nesting,
    fitting: &[usize],
    size: Point,
    should_stop: &dyn Fn() -> bool,
) -> Vec<(usize, usize)> {
    let precision = instance.precision.length();
    let outer_area = |index: usize| ring::signed_area(&instance.parts[index].polygon().outer);
    let diagonal = |index: usize| instance.parts[index].shape.bounds().diagonal();

    // Two parts that each fit in half of the box, however they are turned, are no rivals.
    let harmless = size
        .x
        .min(size.y)
        .min((size.x.max(size.y) - instance.gap) / 2.0);
    let mut largest: Vec<usize> = fitting
        .iter()
        .copied()
        .filter(|&index| diagonal(index) > harmless)
        .collect();
    largest.sort_by_cached_key(|&index| std::cmp::Reverse(outer_area(index).to_bits()));
    largest.truncate(MOST_CANDIDATES);
    let least_hole =
        |&index: &usize| footprint::least_hole_area(instance.parts[index].polygon(), precision);
    let least_hole_area = largest.iter().map(least_hole).fold(f64::MAX, f64::min);

    let mut prover = Prover {
        size: size + Point::new(4.0 * precision, 4.0 * precision),
        work_left: MOST_WORK,
        should_stop,
    };
    let (mut members, mut loners) = (Vec::new(), Vec::new());
    for index in largest {
        if should_stop() {
            break;
        }
        let part = &instance.parts[index];
        let Some(own) = Candidate::new(instance, part, least_hole_area) else {
            continue;
        };
        if members
            .iter()
            .rev()
            .all(|member| prover.are_rivals(member, &own))
        {
            let are_all_alone = part.quantity > 1 && prover.are_rivals(&own, &own);
            loners.push((index, if are_all_alone { part.quantity } else { 1 }));
            members.push(own);
        }
    }
    loners
}

impl Candidate {
    fn new(instance: &Nesting, part: &Part, least_hole_area: f64) -> Option<Self> {
        let filled = footprint::with_holes_filled(
            part.polygon(),
            least_hole_area,
            instance.precision.length(),
        );
        let centre = footprint::inner_disc(&filled)?.centre;
        let polygon = filled.map(|vertex| vertex - centre);
        let direction = |number: usize| {
            Rotation::degrees(360.0 * number as f64 / DIRECTIONS as f64).apply(Point::new(1.0, 0.0))
        };
        let farthest = |along: Point| {
            polygon
                .outer
                .iter()
                .copied()
                .max_by(|a, b| a.dot(along).total_cmp(&b.dot(along)))
        };
        let corners = convex::hull((0..DIRECTIONS).map(direction).filter_map(farthest));

        // An octagon within a disc of half the gap.
        let octagon =
            || (0..8).map(|number| direction(number * DIRECTIONS / 8) * (instance.gap / 2.0));
        let core = convex_core(&polygon, &corners, 2.0 * instance.precision.length())?;
        let core = convex::hull(
            core.iter()
                .flat_map(|&vertex| octagon().map(move |by| vertex + by)),
        );

        let angles = match &part.rotations_deg {
            Some(listed) => listed.iter().map(|&angle_deg| (angle_deg, 0.0)).collect(),
            None => vec![(0.0, 45.0), (90.0, 45.0), (180.0, 45.0), (270.0, 45.0)],
        };
        let ranges = |is_mirrored: bool| {
            angles.iter().map(move |&(angle_deg, spread_deg)| Range {
                is_mirrored,
                angle_deg,
                spread_deg,
            })
        };
        Some(Self {
            radius: core
                .iter()
                .chain(&corners)
                .map(|vertex| vertex.length())
                .fold(0.0, f64::max),
            ranges: ranges(false)
                .chain(ranges(true).filter(|_| part.allow_mirror))
                .collect(),
            core,
            corners,
        })
    }

    /// How far any of its points moves from the middle of a range.
    fn play(&self, range: Range) -> f64 {
        self.radius * range.spread_deg.to_radians()
    }
}

/// A convex part of `start` that lies half of `inset` deep in `polygon`, round the origin. Each edge that
/// reaches into it cuts it, the nearest first.
fn convex_core(polygon: &Polygon, start: &[Point], inset: f64) -> Option<Vec<Point>> {
    let mut edges: Vec<Segment> = polygon.rings().flat_map(ring::edges).collect();
    edges.sort_by_cached_key(|edge| edge.distance_to(Point::ORIGIN).to_bits());

    let mut sides: Vec<Segment> = ring::edges(start).collect();
    for edge in edges {
        let within = |rest: Vec<Point>, side: &Segment| left_of(rest, side, inset / 2.0);
        if sides
            .iter()
            .fold(vec![edge.from, edge.to], within)
            .is_empty()
        {
            continue;
        }
        if sides.len() == MOST_SIDES {
            return None;
        }
        let nearest = edge.nearest_to(Point::ORIGIN);
        sides.push(Segment::new(nearest, nearest + nearest.perpendicular()));
    }

    let core = sides
        .iter()
        .fold(start.to_vec(), |rest, side| left_of(rest, side, inset));
    if core.len() < 3 {
        return None;
    }
    let core = convex::hull(core);
    let holds_origin =
        core.len() > 2 && ring::edges(&core).all(|side| side.height_of(Point::ORIGIN) > 0.0);
    holds_origin.then_some(core)
}

/// What lies at least `depth` to the left of `line`, of a convex ring or of the two ends of an edge.
fn left_of(mut points: Vec<Point>, line: &Segment, depth: f64) -> Vec<Point> {
    convex::clip(&mut points, |point| line.height_of(point) - depth);
    points
}

struct Prover<'a> {
    size: Point,
    work_left: usize,
    should_stop: &'a dyn Fn() -> bool,
}

impl Prover<'_> {
    /// True only with a proof.
    fn are_rivals(&mut self, first: &Candidate, second: &Candidate) -> bool {
        let work = WORK_A_TRY + (first.core.len() + second.core.len()).pow(2);
        let most_tries = MOST_WORK_A_PAIR.min(self.work_left) / work;
        if first.ranges.len() * second.ranges.len() > most_tries {
            return false;
        }
        let pairs = first
            .ranges
            .iter()
            .flat_map(|&one| second.ranges.iter().map(move |&other| [one, other]));
        let mut open: VecDeque<[Range; 2]> = pairs.collect();

        for _ in 0..most_tries {
            let Some(ranges) = open.pop_front() else {
                return true;
            };
            self.work_left -= work;
            let (parts, plays) = (
                [first, second],
                [first.play(ranges[0]), second.play(ranges[1])],
            );
            if (self.should_stop)() {
                return false;
            }
            if self.must_overlap(parts, ranges, plays) {
                continue;
            }
            if !self.must_overlap(parts, ranges, [0.0; 2]) {
                return false;
            }

            let wider = usize::from(plays[1] > plays[0]);
            for sign in [-1.0, 1.0] {
                let mut half = ranges;
                half[wider].spread_deg /= 2.0;
                half[wider].angle_deg += sign * half[wider].spread_deg;
                open.push_back(half);
            }
        }
        open.is_empty()
    }

    /// Whether the parts overlap wherever they lie in the box, at the middles of the ranges, even if
    /// each point of theirs may move by its part's play.
    fn must_overlap(&self, parts: [&Candidate; 2], ranges: [Range; 2], plays: [f64; 2]) -> bool {
        let [first, second] = [0, 1].map(|index| {
            let extent =
                Bounds::around(turned(&parts[index].corners, ranges[index])).grown(-plays[index]);
            Bounds {
                min: -extent.min,
                max: self.size - extent.max,
            }
        });
        if [first, second]
            .iter()
            .any(|places| places.width() < 0.0 || places.height() < 0.0)
        {
            return true;
        }
        let offsets = Bounds {
            min: second.min - first.max,
            max: second.max - first.min,
        };

        let [fixed, moved] = [0, 1].map(|index| turned(&parts[index].core, ranges[index]));
        let reach = |ring: &[Point], along: Point| {
            ring.iter()
                .map(|vertex| vertex.dot(along))
                .fold(f64::MIN, f64::max)
        };
        let normals = ring::edges(&fixed).map(|side| -side.left_normal());
        let mut normals = normals.chain(ring::edges(&moved).map(|side| side.left_normal()));
        normals.all(|normal| {
            let depth =
                reach(&fixed, normal) + reach(&moved, -normal) - reach(&offsets.corners(), normal);
            depth > plays[0] + plays[1]
        })
    }
}

/// It still runs counter-clockwise.
fn turned(ring: &[Point], range: Range) -> Vec<Point> {
    let rotation = Rotation::degrees(range.angle_deg);
    if range.is_mirrored {
        return ring
            .iter()
            .rev()
            .map(|vertex| rotation.apply(Point::new(-vertex.x, vertex.y)))
            .collect();
    }
    ring.iter().map(|&vertex| rotation.apply(vertex)).collect()
}
