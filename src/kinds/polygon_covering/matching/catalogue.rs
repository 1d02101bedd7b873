//! The outlines of all orientations, with an index that finds those that could lie against a given one.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::outline::{Outline, Side};
use crate::geometry::{Point, Segment};
use crate::kinds::polygon_covering::prepared::{Orientation, Placement};

/// A piece keeps this many corners. Where pieces were cut apart, those are among the sharpest.
const MOST_CORNERS: usize = 24;
/// Directions that differ by fewer radians are the same. That allows for coordinates of six digits.
pub const SAME_DIRECTION: f64 = 1e-4;
/// A chord or a side is tried against this many of its kind. More find a worse match, and each is weighed.
const NEAREST_TRIED: usize = 10;

/// A chord by its vector, or a side by its direction.
type Entry = GeomWithData<[f64; 2], Owned>;

struct Owned {
    orientation: usize,
    segment: Segment,
}

pub struct Catalogue {
    /// By orientation.
    pub outlines: Vec<Outline>,
    chords: RTree<Entry>,
    sides: RTree<Entry>,
}

impl Catalogue {
    pub fn new(orientations: &[Orientation]) -> Self {
        let outline_of = |orientation: &Orientation| Outline::new(&orientation.rings, MOST_CORNERS);
        let mut outlines: Vec<Outline> = orientations.iter().map(outline_of).collect();
        set_commonness(&mut outlines);

        let (mut chords, mut sides) = (Vec::new(), Vec::new());
        for (orientation, outline) in outlines.iter().enumerate() {
            let entry = |key: Point, segment: Segment| {
                let owned = Owned {
                    orientation,
                    segment,
                };
                Entry::new(key.into(), owned)
            };
            for &chord in &outline.chords {
                chords.push(entry(chord.vector(), chord));
            }
            for side in &outline.sides {
                sides.push(entry(side.direction, side.segment));
            }
        }

        Self {
            outlines,
            chords: RTree::bulk_load(chords),
            sides: RTree::bulk_load(sides),
        }
    }

    /// The placements that put two corners within `reach` of the ends of `chord`, on its right.
    /// The pieces count as scaled by `scale`.
    pub fn against_chord(
        &self,
        chord: Segment,
        scale: f64,
        reach: f64,
    ) -> impl Iterator<Item = Placement> {
        let wanted = -chord.vector() / scale;
        nearest(&self.chords, wanted, 2.0 * reach).map(move |owned| Placement {
            orientation: owned.orientation,
            position: chord.middle() - owned.segment.middle() * scale,
        })
    }

    /// The lengths of the sides that could lie along `side`, on its right.
    pub fn lengths_against(&self, side: Side) -> impl Iterator<Item = f64> {
        nearest(&self.sides, -side.direction, SAME_DIRECTION).map(|owned| owned.segment.length())
    }

    /// The placements that lay a side along `side`, on its right, and flush with either of its ends.
    pub fn against_side(&self, side: Side, scale: f64) -> impl Iterator<Item = Placement> {
        nearest(&self.sides, -side.direction, SAME_DIRECTION).flat_map(move |owned| {
            let positions = [
                side.segment.from - owned.segment.to * scale,
                side.segment.to - owned.segment.from * scale,
            ];
            positions.map(|position| Placement {
                orientation: owned.orientation,
                position,
            })
        })
    }
}

fn nearest(index: &RTree<Entry>, key: Point, reach: f64) -> impl Iterator<Item = &Owned> {
    index
        .nearest_neighbor_iter_with_distance_2(key.into())
        .take(NEAREST_TRIED)
        .take_while(move |&(_, squared_distance)| squared_distance <= reach * reach)
        .map(|(entry, _)| &entry.data)
}

fn set_commonness(outlines: &mut [Outline]) {
    let sides = outlines.iter().flat_map(|outline| &outline.sides);
    let mut angles: Vec<f64> = sides.map(|side| side.direction.angle()).collect();
    angles.sort_by(f64::total_cmp);

    for side in outlines.iter_mut().flat_map(|outline| &mut outline.sides) {
        let own = side.direction.angle();
        let first = angles.partition_point(|&angle| angle < own - SAME_DIRECTION);
        let end = angles.partition_point(|&angle| angle <= own + SAME_DIRECTION);
        side.commonness = (end - first - 1) as f64 / angles.len() as f64;
    }
}
