//! Lays faces in the plane one by one, each unstretched and against its neighbours.
//!
//! On a curved surface the neighbours disagree a little about where a face belongs. It takes the
//! mean, so the misfit is spread thin and sewing can take it up. Where they disagree by much, as
//! round a tube or behind the corner of a box, it follows the first, and that leaves a seam.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::edges::Side;
use super::flat_face::FlatFace;
use super::topology::{Across, Surface};
use crate::geometry::{Point, Rotation, Segment};

/// How far the two sides on an edge may lie apart in the plane and still be sewn together.
#[derive(Clone, Copy)]
pub struct SeamRule {
    pub distance: f64,
    /// In radians, below a quarter turn.
    pub angle: f64,
}

impl SeamRule {
    /// The sides run opposite ways.
    pub(super) fn joins(self, first: Segment, second: Segment) -> bool {
        let (along, back) = (first.vector().unit(), second.vector().unit());
        let angle = (along + back).length();
        // Sides that part at an angle have their middles apart for that alone.
        let allowed = self.distance + angle * first.length();
        angle <= self.angle && first.middle().distance(second.middle()) <= allowed
    }
}

/// Adds faces to `laid`. `turn` is asked about each face that comes within reach, with the side in
/// the plane that it would be laid against. It gives a number, not below zero, and the lowest goes
/// first; or `None` to leave the face out. The result is `None` if told to stop.
pub fn unfold(
    surface: &Surface,
    mut laid: Vec<FlatFace>,
    seams: SeamRule,
    mut turn: impl FnMut(usize, Segment) -> Option<f64>,
    should_stop: &dyn Fn() -> bool,
) -> Option<Vec<FlatFace>> {
    let mut index_of = indices_by_face(&laid);
    let mut waiting = BinaryHeap::new();
    let mut arrivals = 0_usize;

    for next in 0.. {
        if next == laid.len() {
            let mut sides = std::iter::from_fn(|| waiting.pop()).map(|Reverse((_, _, side))| side);
            let Some(side) = sides.find(|side: &Side| !index_of.contains_key(&side.face)) else {
                break;
            };
            let flat = placed(surface, side, seams, |face| {
                Some(&laid[*index_of.get(&face)?])
            });
            index_of.insert(side.face, laid.len());
            laid.push(flat);
        }
        if next % super::FACES_A_POLL == 0 && should_stop() {
            return None;
        }

        for side in Side::all_of(laid[next].face) {
            if let Across::Face(beyond) = surface.across(side)
                && !index_of.contains_key(&beyond.face)
                && let Some(turn) = turn(beyond.face, laid[next].segment(side))
            {
                // The bits of numbers that are not negative are in the same order as they.
                waiting.push(Reverse((turn.to_bits(), arrivals, beyond)));
                arrivals += 1;
            }
        }
    }
    Some(laid)
}

pub(super) fn indices_by_face(faces: &[FlatFace]) -> HashMap<usize, usize> {
    let entries = faces.iter().enumerate();
    entries.map(|(index, flat)| (flat.face, index)).collect()
}

/// The face of `entry`, laid against the neighbour on that side and all others that agree.
fn placed<'a>(
    surface: &Surface,
    entry: Side,
    seams: SeamRule,
    laid: impl Fn(usize) -> Option<&'a FlatFace>,
) -> FlatFace {
    let shape = surface.laid_flat(entry.face);
    let target_of = |side: Side| match surface.across(side) {
        Across::Face(beyond) => Some(laid(beyond.face)?.segment(beyond).reversed()),
        Across::Rim | Across::Seam => None,
    };
    let against_entry = fitted(shape, &[(entry, target_of(entry).expect("it was reached"))]);

    let mut agreeing = Vec::with_capacity(3);
    for side in Side::all_of(entry.face) {
        if let Some(target) = target_of(side)
            && seams.joins(against_entry.segment(side), target.reversed())
        {
            agreeing.push((side, target));
        }
    }
    if agreeing.len() < 2 {
        return against_entry;
    }
    fitted(shape, &agreeing)
}

/// `shape` turned and moved so that each of some sides lies near its target.
fn fitted(shape: FlatFace, targets: &[(Side, Segment)]) -> FlatFace {
    let mut x_axis = Point::ORIGIN;
    for &(side, target) in targets {
        let own_direction = Rotation::toward(shape.segment(side).vector());
        x_axis = x_axis + own_direction.apply_inverse(target.vector());
    }
    let rotation = Rotation::toward(x_axis);

    let mut shift = Point::ORIGIN;
    for &(side, target) in targets {
        let miss = target.middle() - rotation.apply(shape.segment(side).middle());
        shift = shift + miss / targets.len() as f64;
    }
    FlatFace {
        corners: shape.corners.map(|corner| rotation.apply(corner) + shift),
        ..shape
    }
}
