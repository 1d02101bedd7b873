//! Checks a cover everywhere, with no medial axis and no sampling.
//!
//! A region within a distance of the outline is bounded by parts of the outline's edges moved
//! sideways, joined by arcs. Each of those is halved until every piece plainly passes. Bare ground
//! that does not reach that boundary would hold a corner of the circles' power diagram.

use super::model::{CircleCovering, CircleCoveringSolution, Given};
use crate::geometry::disc::Disc;
use crate::geometry::disc_tree::{DiscTree, Group};
use crate::geometry::{BoundaryIndex, Point, Rotation, Segment, Shape, power_diagram, ring};
use crate::solver::{Fault, require};

/// A moved edge is no boundary where another edge is nearer by this share of the precision.
const NEARER_SHARE: f64 = 0.2;
/// A piece this short, as a share of the precision, that still does not pass has failed.
const SHORTEST_SHARE: f64 = 0.02;
const FIGURE_TOLERANCE: f64 = 1e-6;

pub fn verify(
    instance: &CircleCovering,
    solution: &CircleCoveringSolution,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let (count, tolerance, slack) = (
        solution.circles.len(),
        solution.tolerance,
        instance.precision.length(),
    );
    require!(
        solution.count == count,
        "count is {}, but {count} circles are listed",
        solution.count
    );
    require!(solution.lower_bound <= count, "lower_bound is above count");
    require!(tolerance > 0.0, "no medial axis could be built");
    let is_as_asked = match instance.given {
        Given::Tolerance(asked) => tolerance == asked,
        Given::MaxCircles(most) => count <= most,
    };
    require!(
        is_as_asked,
        "{count} circles within {tolerance} are not what was asked for"
    );
    let centre = instance.outline.bounds().centre();
    let discs: Vec<_> = solution
        .circles
        .iter()
        .map(|at| Disc {
            centre: Point::new(at.x, at.y) - centre,
            radius: at.radius,
        })
        .collect();
    require!(
        discs
            .iter()
            .all(|disc| disc.radius > 0.0 && disc.power(Point::ORIGIN).is_finite()),
        "a circle has no size or place"
    );
    let shape = instance.outline.map(|vertex| vertex - centre);
    let check = Check {
        boundary: BoundaryIndex::new(&shape),
        tree: DiscTree::new(discs.iter().copied()),
        shape,
        slack,
        is_abandoned,
    };

    let too_far = match instance.is_inner {
        true => discs
            .iter()
            .find(|disc| disc.radius > check.boundary.depth_of(disc.centre) + slack)
            .map(|disc| disc.centre),
        false => check.place_beyond(&discs, tolerance + slack),
    };
    too_far.map_or(Ok(()), |place| {
        Err(Fault(format!(
            "a circle reaches too far near {}",
            place + centre
        )))
    })?;
    let depth = if instance.is_inner {
        tolerance + slack
    } else {
        0.0
    };
    let (hole, grown_area) = check.hole_and_area(&discs, depth);
    check.bare_border(depth).or(hole).map_or(Ok(()), |place| {
        Err(Fault(format!("{} is not covered", place + centre)))
    })?;

    // Growing every disc by a factor grows the union's area by at most its square.
    let growth = discs
        .iter()
        .map(|disc| 1.0 + slack / disc.radius)
        .fold(1.0, f64::max);
    let most = grown_area / check.shape.area();
    let possible =
        most / (growth * growth) * (1.0 - FIGURE_TOLERANCE)..=most * (1.0 + FIGURE_TOLERANCE);
    require!(
        possible.contains(&solution.area_ratio),
        "area_ratio is about {most}, not {}",
        solution.area_ratio
    );
    Ok(())
}

struct Check<'a> {
    shape: Shape,
    boundary: BoundaryIndex,
    tree: DiscTree,
    slack: f64,
    /// Once it holds, every piece fails.
    is_abandoned: &'a dyn Fn() -> bool,
}

/// A piece of a curve that lies within `sag` of its chord.
struct Piece {
    chord: Segment,
    sag: f64,
}

impl Check<'_> {
    fn place_beyond(&self, discs: &[Disc], reach: f64) -> Option<Point> {
        let is_clear = |piece: &Piece| {
            let span = piece.chord.bounds();
            let may_meet =
                |group: &Group| group.centres.distance_to(&span) < group.largest_radius + piece.sag;
            !self.tree.any(may_meet, |disc, _| {
                piece.chord.distance_to(disc.centre) < disc.radius + piece.sag
            })
        };
        let astray = discs
            .iter()
            .map(|disc| disc.centre)
            .find(|&centre| !self.is_within(centre, reach));
        astray.or_else(|| self.first_failure(-reach, is_clear))
    }

    fn is_within(&self, point: Point, reach: f64) -> bool {
        self.boundary.depth_of(point) >= -reach
    }

    fn bare_border(&self, depth: f64) -> Option<Point> {
        self.first_failure(
            depth,
            |&Piece {
                 chord: Segment { from, to },
                 sag,
             }| {
                let holds_both = |disc: Disc| disc.contains(from) && disc.contains(to);
                let may_hold = |group: &Group| {
                    [from, to].iter().all(|&end| {
                        group.centres.nearest_to(end).distance(end)
                            <= group.largest_radius + self.slack
                    })
                };
                self.tree
                    .any(may_hold, |disc, _| holds_both(disc.grown(self.slack - sag)))
            },
        )
    }

    /// A bare point deeper than `depth`, and the union's area, both for discs grown by the slack.
    fn hole_and_area(&self, discs: &[Disc], depth: f64) -> (Option<Point>, f64) {
        let (mut hole, mut area) = (None, 0.0);
        let grown: Vec<Disc> = discs.iter().map(|disc| disc.grown(self.slack)).collect();
        power_diagram::for_each_cell(&grown, |disc, cell| {
            hole = hole.or_else(|| {
                cell.iter().copied().find(|&corner| {
                    !disc.contains(corner) && self.boundary.depth_of(corner) > depth
                })
            });
            area += power_diagram::area_within(disc, cell);
        });
        (hole, area)
    }

    /// A point at `depth` in the outline, or outside it if that is negative, where `passes` fails.
    fn first_failure(&self, depth: f64, passes: impl Fn(&Piece) -> bool) -> Option<Point> {
        let is_settled =
            |piece: &Piece| passes(piece) || (depth != 0.0 && self.is_nearer_than(piece, depth));
        self.shape
            .rings()
            .flat_map(ring::turns)
            .find_map(|(edge, next, turn)| {
                let sideways = edge.left_normal() * depth;
                let straight = |share: f64| edge.from.lerp(edge.to, share) + sideways;
                let arc = |share: f64| next.from + Rotation::radians(turn * share).apply(sideways);
                let arc_sag = |span: f64| depth.abs() * (1.0 - (turn * span / 2.0).cos());
                let on_arc = || {
                    (turn * depth < 0.0)
                        .then(|| self.halve(0.0, 1.0, &arc, &arc_sag, &is_settled))
                        .flatten()
                };
                self.halve(0.0, 1.0, &straight, &|_| 0.0, &is_settled)
                    .or_else(on_arc)
            })
    }

    fn halve(
        &self,
        from: f64,
        to: f64,
        point_at: &dyn Fn(f64) -> Point,
        sag_of: &dyn Fn(f64) -> f64,
        is_settled: &dyn Fn(&Piece) -> bool,
    ) -> Option<Point> {
        let (chord, middle) = (
            Segment::new(point_at(from), point_at(to)),
            from.midpoint(to),
        );
        if (self.is_abandoned)() {
            Some(chord.from)
        } else if is_settled(&Piece {
            chord,
            sag: sag_of(to - from),
        }) {
            None
        } else if chord.length() < SHORTEST_SHARE * self.slack || middle == from || middle == to {
            Some(chord.from)
        } else {
            self.halve(from, middle, point_at, sag_of, is_settled)
                .or_else(|| self.halve(middle, to, point_at, sag_of, is_settled))
        }
    }

    /// Whether all of the piece falls short of `depth`: near one edge, or on the outline's other side.
    fn is_nearer_than(&self, piece: &Piece, depth: f64) -> bool {
        let limit = depth.abs() - NEARER_SHARE * self.slack - piece.sag;
        let Segment { from, to } = piece.chord;
        let (edge, depth_of_middle) = self.boundary.nearest(from.lerp(to, 0.5));
        depth_of_middle * depth.signum() + piece.chord.length() / 2.0 <= limit
            || edge.is_some_and(|edge| edge.distance_to(from).max(edge.distance_to(to)) <= limit)
    }
}
