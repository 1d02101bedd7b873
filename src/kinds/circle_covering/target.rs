//! What must be covered: the outline, or its part deeper than the tolerance. The pieces of its
//! boundary are kept in an R-tree, to find where a circle crosses them.

use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::offset_curve::CurvePiece;
use crate::geometry::disc::Disc;
use crate::geometry::{BoundaryIndex, Point, Segment, Shape, ring};

/// A crossing this share of a piece beyond its end still counts, so rounding loses none at a vertex.
const END_SLACK: f64 = 1e-9;

pub struct Target<'a> {
    pieces: RTree<CurvePiece>,
    /// Its convex vertices.
    pub corners: Vec<Point>,
    outline: &'a BoundaryIndex,
    least_depth: f64,
}

impl<'a> Target<'a> {
    /// All of `shape`, whose boundary is `outline`.
    pub fn whole(shape: &Shape, outline: &'a BoundaryIndex) -> Self {
        let straight_piece = |chord| CurvePiece {
            chord,
            arc_centre: None,
            ends_at_corner: true,
        };
        let pieces = shape.edges().map(straight_piece).collect();

        // Where rings touch, a reflex vertex or the middle of an edge can be a corner too.
        let has_third_edge = |vertex: Point| outline.edges_within(vertex, 0.0).nth(2).is_some();
        let mut corners = Vec::new();
        for (entering, _, turn) in shape.rings().flat_map(ring::turns) {
            if turn > 0.0 || has_third_edge(entering.to) {
                corners.push(entering.to);
            }
        }

        Self {
            pieces: RTree::bulk_load(pieces),
            corners,
            outline,
            least_depth: 0.0,
        }
    }

    /// The region within `curves`, all of which lie deeper in `outline` than `least_depth`.
    pub fn within(
        curves: &[Vec<CurvePiece>],
        outline: &'a BoundaryIndex,
        least_depth: f64,
    ) -> Self {
        let corners = curves
            .iter()
            .flatten()
            .filter(|piece| piece.ends_at_corner)
            .map(|piece| piece.chord.to)
            .collect();
        Self {
            pieces: RTree::bulk_load(curves.concat()),
            corners,
            outline,
            least_depth,
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        self.outline.depth_of(point) >= self.least_depth
    }

    /// All pieces of the boundary that meet `disc`, and perhaps some arcs that only come near.
    pub fn pieces_meeting(&self, disc: &Disc) -> impl Iterator<Item = &CurvePiece> {
        self.pieces
            .locate_within_distance(disc.centre.into(), disc.radius * disc.radius)
    }
}

impl CurvePiece {
    /// Where the disc's rim crosses it.
    pub fn crossings(&self, disc: &Disc) -> impl Iterator<Item = Point> {
        let points = match self.arc_centre {
            None => segment_crossings(self.chord, disc),
            Some(centre) => arc_crossings(self.chord, centre, disc),
        };
        points.into_iter().flatten()
    }

    /// How far it strays from its chord.
    fn sag(&self) -> f64 {
        match self.arc_centre {
            None => 0.0,
            Some(centre) => centre.distance(self.chord.from) - self.chord.distance_to(centre),
        }
    }
}

fn segment_crossings(segment: Segment, disc: &Disc) -> [Option<Point>; 2] {
    let Some(shares) = disc.shares_on(&segment) else {
        return [None; 2];
    };
    let on_segment = -END_SLACK..=1.0 + END_SLACK;
    shares.map(|share| {
        on_segment
            .contains(&share)
            .then(|| segment.from.lerp(segment.to, share))
    })
}

fn arc_crossings(chord: Segment, centre: Point, disc: &Disc) -> [Option<Point>; 2] {
    let radius = centre.distance(chord.from);
    let Some(on_circle) = disc.crossings(&Disc { centre, radius }) else {
        return [None; 2];
    };

    let (from, to) = ((chord.from - centre).unit(), (chord.to - centre).unit());
    on_circle.map(|point| {
        let direction = (point - centre).unit();
        let is_on_arc = from.cross(direction) >= -END_SLACK
            && direction.cross(to) >= -END_SLACK
            && direction.dot(from + to) >= -END_SLACK;
        is_on_arc.then_some(point)
    })
}

impl RTreeObject for CurvePiece {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        self.chord.bounds().grown(self.sag()).envelope()
    }
}

impl PointDistance for CurvePiece {
    /// Never above the true one.
    fn distance_2(&self, point: &[f64; 2]) -> f64 {
        let distance = self.chord.distance_to((*point).into()) - self.sag();
        distance.max(0.0).powi(2)
    }
}
