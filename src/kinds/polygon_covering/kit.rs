//! The problem in the solver's terms: everything centred, each piece once for each angle, and
//! outlines of many vertices simplified on the safe side.

use super::Run;
use super::model::{
    CoverVerdict, MultiPolygon, PlacedPiece, PolygonCovering, PolygonCoveringSolution,
};
use super::proof::Need;
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Bounds, Point, Polygon, Rotation, Shape, offset, ring, simplify};

const PIECE_VERTICES: usize = 200;
const TARGET_VERTICES: usize = 1500;
/// Arcs of grown pieces turn by this many radians a vertex, and so stand out by 3% at most.
const ARC_STEP: f64 = 0.5;
/// Pieces count as grown by this share of the precision in the last check, and less in searches.
const CHECKED_GROWTH_SHARE: f64 = 0.9;
const SEARCH_GROWTH_SHARE: f64 = 0.7;

/// A piece at one of its angles, with its centre at the origin.
pub struct Variant {
    pub piece: usize,
    pub rotation_deg: f64,
    /// Within the real piece.
    pub rings: Rings,
    pub bounds: Bounds,
    pub area: f64,
}

#[derive(Clone, Copy)]
pub struct Put {
    pub variant: usize,
    pub at: Point,
}

pub struct Kit<'a> {
    pub instance: &'a PolygonCovering,
    control: &'a Run<'a>,
    pub centre: Point,
    pub real_target: Rings,
    /// Holds the real one.
    pub target: Rings,
    pub variants: Vec<Variant>,
    /// What searches may add to a piece.
    pub growth: f64,
}

impl<'a> Kit<'a> {
    pub fn new(instance: &'a PolygonCovering, control: &'a Run<'a>) -> Self {
        let mut variants = Vec::new();
        for (piece, given) in instance
            .pieces
            .iter()
            .enumerate()
            .take_while(|_| !control.should_stop())
        {
            let rings = simplify::shrunk_region(&centred(&given.shape), PIECE_VERTICES);
            let area = ring::total_area(&rings);
            for &rotation_deg in given.rotations_deg.iter().filter(|_| area > 0.0) {
                let rings = moved(&rings, rotation_deg, Point::ORIGIN);
                variants.push(Variant {
                    piece,
                    rotation_deg,
                    bounds: Bounds::around(rings.concat()),
                    rings,
                    area,
                });
            }
        }
        let real_target = centred(&instance.target);
        Self {
            instance,
            control,
            centre: instance.target.bounds().centre(),
            target: simplify::grown_region(&real_target, TARGET_VERTICES),
            real_target,
            variants,
            growth: SEARCH_GROWTH_SHARE * instance.precision.length(),
        }
    }

    pub fn stock(&self) -> usize {
        self.instance
            .pieces
            .iter()
            .map(|piece| piece.quantity)
            .sum()
    }

    /// How many of each piece `layout` leaves.
    pub fn left_by(&self, layout: &[Put]) -> Vec<usize> {
        let mut left: Vec<usize> = self
            .instance
            .pieces
            .iter()
            .map(|piece| piece.quantity)
            .collect();
        layout
            .iter()
            .for_each(|put| left[self.variants[put.variant].piece] -= 1);
        left
    }

    /// What the real pieces leave of the real target, or more if the run is abandoned.
    pub fn bare(&self, layout: &[Put]) -> Rings {
        let growth = CHECKED_GROWTH_SHARE * self.instance.precision.length();
        let mut grown_pieces = vec![None; self.instance.pieces.len()];
        let placed = layout.iter().map(|put| {
            let Variant {
                piece,
                rotation_deg,
                ..
            } = self.variants[put.variant];
            let rings = grown_pieces[piece]
                .get_or_insert_with(|| grown(&centred(&self.instance.pieces[piece].shape), growth));
            moved(rings, rotation_deg, put.at)
        });
        // The simpler pieces take most of the target away at little cost.
        let simpler = layout
            .iter()
            .map(|put| moved(&self.variants[put.variant].rings, 0.0, put.at));
        let is_detailed = self
            .instance
            .pieces
            .iter()
            .any(|piece| piece.shape.vertices().count() > PIECE_VERTICES);
        let removed = simpler.filter(|_| is_detailed).chain(placed);
        overlay::difference_in_turn(
            self.real_target.clone(),
            removed.take_while(|_| !self.control.is_abandoned()),
        )
    }

    pub fn solution(&self, layout: &[Put], need: &Need) -> PolygonCoveringSolution {
        self.solution_leaving(&self.bare(layout), layout, need)
    }

    /// For a caller that knows what `layout` leaves bare.
    pub fn solution_leaving(
        &self,
        bare: &Rings,
        layout: &[Put],
        need: &Need,
    ) -> PolygonCoveringSolution {
        let place = |put: &Put| {
            let Variant {
                piece,
                rotation_deg,
                ..
            } = self.variants[put.variant];
            let piece = &self.instance.pieces[piece];
            let at = put.at + self.centre
                - Rotation::degrees(rotation_deg).apply(piece.shape.bounds().centre());
            PlacedPiece {
                id: piece.id.clone(),
                x: at.x,
                y: at.y,
                rotation_deg,
            }
        };
        let closed = |ring: &[Point]| {
            ring.iter()
                .chain(&ring[..1])
                .map(|&point| point + self.centre)
                .collect()
        };
        let coordinates = overlay::polygons(bare)
            .iter()
            .map(|part: &Polygon| part.rings().map(closed).collect())
            .collect();
        PolygonCoveringSolution {
            verdict: match &need.impossible {
                _ if bare.is_empty() => CoverVerdict::Covered,
                Some(_) => CoverVerdict::Impossible,
                None => CoverVerdict::Unknown,
            },
            reason: need.impossible.clone().filter(|_| !bare.is_empty()),
            count: layout.len(),
            lower_bound: need.pieces,
            witnesses: need
                .witnesses
                .iter()
                .map(|&point| point + self.centre)
                .collect(),
            placements: layout.iter().map(place).collect(),
            covered_fraction: (1.0 - ring::total_area(bare) / self.instance.target.area())
                .clamp(0.0, 1.0),
            uncovered: MultiPolygon {
                r#type: "MultiPolygon".to_owned(),
                coordinates,
            },
        }
    }
}

pub fn centred(shape: &Shape) -> Rings {
    let centre = shape.bounds().centre();
    shape
        .rings()
        .map(|ring| ring.iter().map(|&vertex| vertex - centre).collect())
        .collect()
}

pub fn moved(rings: &[Vec<Point>], rotation_deg: f64, by: Point) -> Rings {
    let rotation = Rotation::degrees(rotation_deg);
    rings
        .iter()
        .map(|ring| {
            ring.iter()
                .map(|&point| rotation.apply(point) + by)
                .collect()
        })
        .collect()
}

/// Shrunk if `by` is negative.
pub fn grown(rings: &[Vec<Point>], by: f64) -> Rings {
    overlay::union(
        &rings
            .iter()
            .map(|ring| offset::moved(ring, by, ARC_STEP))
            .collect::<Rings>(),
    )
}
