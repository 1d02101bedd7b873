//! The problem in the searches' terms: everything centred, each piece once for each angle, and
//! outlines of many vertices simplified on the safe side.
//!
//! A layout is a list of placements. Whether it is a cover is decided by clipping the real shapes.

use super::model::{Piece, PolygonCovering, PolygonCoveringSolution};
use super::rings;
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Bounds, Point, ring, simplify};
use crate::solver::Control;

/// Pieces are simplified inward to about this many vertices. Fewer are quicker, and lose more area.
const MAX_PIECE_VERTICES: usize = 200;
/// The same for the target, which is simplified outward. There is only one, so it may have more.
const MAX_TARGET_VERTICES: usize = 1500;
/// In the last check, pieces count as grown by this share of the precision. The rest is left for
/// their arcs, and for rounding in the verifier.
const CHECKED_GROWTH_SHARE: f64 = 0.9;
/// In searches they are grown by less, so that what a search takes for a cover passes that check.
const SEARCH_GROWTH_SHARE: f64 = 0.7;

/// A piece at one of its angles, with its centre at the origin.
pub struct Orientation {
    /// An index into the instance's pieces.
    pub piece: usize,
    pub rotation_deg: f64,
    /// They lie within the real piece.
    pub rings: Rings,
    pub bounds: Bounds,
    pub area: f64,
}

/// One piece of a layout.
#[derive(Clone, Copy)]
pub struct Placement {
    /// An index into `Prepared::orientations`.
    pub orientation: usize,
    /// Of the piece's centre, from the target's.
    pub position: Point,
}

pub struct Prepared<'a> {
    pub instance: &'a PolygonCovering,
    pub control: &'a Control<'a, PolygonCoveringSolution>,
    /// The target's centre, in the request's coordinates.
    pub centre: Point,
    pub real_target: Rings,
    /// It holds the real one.
    pub target: Rings,
    /// Some are missing if the run stopped early.
    pub orientations: Vec<Orientation>,
    /// What searches may add all round a piece.
    pub growth: f64,
}

impl<'a> Prepared<'a> {
    pub fn new(
        instance: &'a PolygonCovering,
        control: &'a Control<'a, PolygonCoveringSolution>,
    ) -> Self {
        let mut orientations = Vec::new();
        for (index, piece) in instance.pieces.iter().enumerate() {
            if control.should_stop() {
                break;
            }
            orientations.extend(orientations_of(index, piece));
        }

        let real_target = rings::centred(&instance.target);
        Self {
            instance,
            control,
            centre: instance.target.bounds().centre(),
            target: simplify::grown_region(&real_target, MAX_TARGET_VERTICES),
            real_target,
            orientations,
            growth: SEARCH_GROWTH_SHARE * instance.precision.length(),
        }
    }

    /// The number of pieces, copies included.
    pub fn stock(&self) -> usize {
        let pieces = &self.instance.pieces;
        pieces.iter().map(|piece| piece.quantity).sum()
    }

    /// How many of each piece `layout` leaves unused.
    pub fn stock_left(&self, layout: &[Placement]) -> Vec<usize> {
        let pieces = &self.instance.pieces;
        let mut left: Vec<usize> = pieces.iter().map(|piece| piece.quantity).collect();
        for placement in layout {
            left[self.piece_of(placement.orientation)] -= 1;
        }
        left
    }

    pub fn piece_of(&self, orientation: usize) -> usize {
        self.orientations[orientation].piece
    }

    /// Whether the real pieces cover the real target.
    pub fn is_cover(&self, layout: &[Placement]) -> bool {
        self.uncovered(layout).is_empty()
    }

    /// What the real pieces leave of the real target, or more if the run is abandoned.
    pub fn uncovered(&self, layout: &[Placement]) -> Rings {
        let pieces = &self.instance.pieces;

        // Where pieces are detailed, the simplified ones first take most of the target away at little cost.
        let is_detailed = |piece: &Piece| piece.shape.vertices().count() > MAX_PIECE_VERTICES;
        let first_pass = if pieces.iter().any(is_detailed) {
            layout
        } else {
            &[]
        };
        let simplified = first_pass.iter().map(|placement| {
            let orientation = &self.orientations[placement.orientation];
            rings::posed(&orientation.rings, 0.0, placement.position)
        });

        // Each real piece is grown once, when it is first needed.
        let growth = CHECKED_GROWTH_SHARE * self.instance.precision.length();
        let mut grown_pieces = vec![None; pieces.len()];
        let real = layout.iter().map(|placement| {
            let orientation = &self.orientations[placement.orientation];
            let grow = || rings::grown(&rings::centred(&pieces[orientation.piece].shape), growth);
            let grown = grown_pieces[orientation.piece].get_or_insert_with(grow);
            rings::posed(grown, orientation.rotation_deg, placement.position)
        });

        let removed = simplified.chain(real);
        let in_time = removed.take_while(|_| !self.control.is_abandoned());
        overlay::difference_in_turn(self.real_target.clone(), in_time)
    }
}

/// There are none if simplifying leaves nothing of the piece.
fn orientations_of(index: usize, piece: &Piece) -> Vec<Orientation> {
    let upright = simplify::shrunk_region(&rings::centred(&piece.shape), MAX_PIECE_VERTICES);
    let area = ring::total_area(&upright);
    if area <= 0.0 {
        return Vec::new();
    }

    let turned = |&rotation_deg: &f64| {
        let rings = rings::posed(&upright, rotation_deg, Point::ORIGIN);
        Orientation {
            piece: index,
            rotation_deg,
            bounds: Bounds::around(rings.concat()),
            rings,
            area,
        }
    };
    piece.rotations_deg.iter().map(turned).collect()
}
