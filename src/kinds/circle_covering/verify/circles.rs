//! The solution's circles, as points (x, y, radius) in an R-tree. One of their boxes would be of no
//! use where thousands overlap.

use geo::{BoundingRect, Coord, Distance, Euclidean, Rect};
use rstar::{AABB, RTree, SelectionFunction};

use super::offset_curve::Piece;
use crate::geometry::disc::Disc;

type Entry = [f64; 3];

pub struct Circles(RTree<Entry>);

impl Circles {
    pub fn new(discs: &[Disc]) -> Self {
        let entries = discs
            .iter()
            .map(|disc| [disc.centre.x, disc.centre.y, disc.radius]);
        Self(RTree::bulk_load(entries.collect()))
    }

    /// Whether no circle reaches any point of the piece.
    pub fn are_clear_of(&self, piece: &Piece) -> bool {
        let extent = piece.chord.bounding_rect();
        let may_reach = |centres: Rect, radius: f64| {
            Euclidean.distance(&centres, &extent) < radius + piece.sagitta
        };
        let reaches = |centre: Coord, radius: f64| {
            Euclidean.distance(centre, &piece.chord) < radius + piece.sagitta
        };
        !self.any(may_reach, reaches)
    }

    /// Whether one circle, grown by `slack`, contains all of the piece. Being convex, it does if it
    /// contains both ends with the sagitta to spare.
    pub fn cover(&self, piece: &Piece, slack: f64) -> bool {
        let ends = [piece.chord.start, piece.chord.end];
        let spare = slack - piece.sagitta;
        let may_contain = |centres: Rect, radius: f64| {
            ends.iter()
                .all(|&end| Euclidean.distance(&centres, &Rect::new(end, end)) <= radius + spare)
        };
        let contains = |centre: Coord, radius: f64| {
            ends.iter()
                .all(|&end| Euclidean.distance(centre, end) <= radius + spare)
        };
        self.any(may_contain, contains)
    }

    /// Whether some circle `is_wanted`. A group is looked into only if it `may_hold` one, as judged
    /// by the box of its centres and its largest radius.
    fn any(
        &self,
        may_hold: impl Fn(Rect, f64) -> bool,
        is_wanted: impl Fn(Coord, f64) -> bool,
    ) -> bool {
        let mut candidates = self.0.locate_with_selection_function(Groups(may_hold));
        candidates.any(|&[x, y, radius]| is_wanted(Coord { x, y }, radius))
    }
}

struct Groups<F>(F);

impl<F: Fn(Rect, f64) -> bool> SelectionFunction<Entry> for Groups<F> {
    fn should_unpack_parent(&self, envelope: &AABB<Entry>) -> bool {
        let [left, bottom, _] = envelope.lower();
        let [right, top, largest_radius] = envelope.upper();
        let Self(may_hold) = self;
        may_hold(Rect::new((left, bottom), (right, top)), largest_radius)
    }
}
