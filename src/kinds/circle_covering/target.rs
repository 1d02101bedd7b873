//! What must be covered: the outline, or its part deeper than the tolerance.

use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::level_curve::Piece;
use crate::geometry::disc::Disc;
use crate::geometry::{BoundaryIndex, Point, Shape, ring};

/// A crossing this share of a piece beyond its end still counts, so rounding loses none at a vertex.
const END_SLACK: f64 = 1e-9;

pub struct Target<'a> {
    pieces: RTree<Piece>,
    /// Its convex vertices.
    pub corners: Vec<Point>,
    outline: &'a BoundaryIndex,
    least_depth: f64,
}

impl<'a> Target<'a> {
    pub fn whole(shape: &Shape, outline: &'a BoundaryIndex) -> Self {
        let pieces = shape
            .edges()
            .map(|chord| Piece {
                chord,
                centre: None,
                ends_at_corner: true,
            })
            .collect();
        // Where rings touch, a reflex vertex or the middle of an edge can be a corner too.
        let is_corner = |vertex: Point, turn: f64| {
            turn > 0.0 || outline.edges_within(vertex, 0.0).nth(2).is_some()
        };
        let turns = shape.rings().flat_map(ring::turns);
        let corners = turns
            .filter(|(edge, _, turn)| is_corner(edge.to, *turn))
            .map(|(edge, ..)| edge.to)
            .collect();
        Self {
            pieces: RTree::bulk_load(pieces),
            corners,
            outline,
            least_depth: 0.0,
        }
    }

    /// Within `curves`, all of which lie deeper than `least_depth`.
    pub fn deep(curves: &[Vec<Piece>], outline: &'a BoundaryIndex, least_depth: f64) -> Self {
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

    pub fn pieces_meeting(&self, disc: &Disc) -> impl Iterator<Item = &Piece> {
        self.pieces
            .locate_within_distance(disc.centre.into(), disc.radius * disc.radius)
    }
}

impl Piece {
    /// Where the disc's rim crosses it.
    pub fn crossings(&self, disc: &Disc) -> impl Iterator<Item = Point> {
        let chord = self.chord;
        let points = match self.centre {
            None => disc
                .shares_on(&chord)
                .unwrap_or([f64::NAN; 2])
                .map(|share| {
                    (-END_SLACK..=1.0 + END_SLACK)
                        .contains(&share)
                        .then(|| chord.from.lerp(chord.to, share))
                }),
            Some(centre) => {
                let (from, to) = ((chord.from - centre).unit(), (chord.to - centre).unit());
                let is_on_arc = |point: &Point| {
                    let way = (*point - centre).unit();
                    from.cross(way) >= -END_SLACK
                        && way.cross(to) >= -END_SLACK
                        && way.dot(from + to) >= -END_SLACK
                };
                let both = disc.crossings(&Disc {
                    centre,
                    radius: centre.distance(chord.from),
                });
                both.map_or([None; 2], |both| {
                    both.map(|point| Some(point).filter(is_on_arc))
                })
            }
        };
        points.into_iter().flatten()
    }

    fn sag(&self) -> f64 {
        self.centre.map_or(0.0, |centre| {
            centre.distance(self.chord.from) - self.chord.distance_to(centre)
        })
    }
}

impl RTreeObject for Piece {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        self.chord.bounds().grown(self.sag()).envelope()
    }
}

impl PointDistance for Piece {
    /// Never above the true one.
    fn distance_2(&self, point: &[f64; 2]) -> f64 {
        (self.chord.distance_to((*point).into()) - self.sag())
            .max(0.0)
            .powi(2)
    }
}
