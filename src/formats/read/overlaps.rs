//! Finds the loops that touch, and refuses those that overlap by more than a flaw.

use std::collections::BTreeMap;

use rstar::RTree;

use super::loops::Loop;
use super::reading::{FLAW_SHARE, ROUNDING_SHARE, Reading};
use super::refusal::{Read, refuse, rounded};
use crate::geometry::{Point, Segment, overlay, ring};

/// An overlay takes about as long for a vertex as comparing this many boxes.
const PAIRS_A_VERTEX: usize = 25;

/// For each two loops whose edges meet, the smaller index first: a place where they do.
pub type Contacts = BTreeMap<[usize; 2], Point>;

pub fn contacts(loops: &[Loop], reading: &mut Reading) -> Read<Contacts> {
    let mut contacts = Contacts::new();
    if loops.len() < 2 {
        return Ok(contacts);
    }
    let reach_of = |at: usize| ROUNDING_SHARE * loops[at].cycle.part_size;
    let mut edges = Vec::new();
    for (at, own) in loops.iter().enumerate() {
        for (number, edge) in ring::edges(&own.points).enumerate() {
            edges.push(edge.bounds().grown(reach_of(at)).boxed([at, number]));
        }
    }
    let index = RTree::bulk_load(edges);

    let line = |[at, number]: [usize; 2]| {
        let points = &loops[at].points;
        Segment::new(points[number], points[(number + 1) % points.len()])
    };
    for (own, other) in index.intersection_candidates_with_other_tree(&index) {
        reading.count_pairs(1)?;
        let pair = [own.data[0], other.data[0]];
        if pair[0] >= pair[1] {
            continue;
        }
        let [own, other] = [own.data, other.data].map(line);
        if own.crosses(&other) {
            contacts.insert(pair, own.crossing_point(&other));
        } else if own.distance_to_segment(&other) <= reach_of(pair[1]) {
            contacts.entry(pair).or_insert(own.nearest_to(other.from));
        } else {
            continue;
        }
        reading.count_pairs(PAIRS_A_VERTEX)?;
    }
    Ok(contacts)
}

/// The smaller loop must lie within the larger or outside it, but for slivers.
pub fn refuse_overlap(
    larger: &Loop,
    smaller: &Loop,
    place: Point,
    reading: &mut Reading,
) -> Read<()> {
    /// A sliver of a small loop is at most this share of its size, however large the other is.
    const MOST_OF_SMALLER: f64 = 0.01;

    reading.count_pairs(PAIRS_A_VERTEX * (larger.points.len() + smaller.points.len()))?;
    let flaw = (FLAW_SHARE * larger.size()).min(MOST_OF_SMALLER * smaller.size());
    let thickest = (flaw / 2.0).max(larger.tolerance + smaller.tolerance);
    let is_sliver = |piece: &Vec<Point>| {
        2.0 * ring::signed_area(piece).abs() <= thickest * ring::perimeter(piece)
    };

    let [outer, inner] = [larger, smaller].map(|own| match own.is_counter_clockwise {
        true => vec![own.points.clone()],
        false => vec![ring::reversed(&own.points)],
    });
    if overlay::intersection(&inner, &outer).iter().all(is_sliver)
        || overlay::difference(&inner, &outer).iter().all(is_sliver)
    {
        return Ok(());
    }

    let [first, second] = [larger, smaller].map(Loop::entity);
    let advice = if first.has_pen_of(second) {
        ""
    } else {
        "; if one is a mark, name it in `mark_layers` or `mark_colors`"
    };
    refuse!(
        "the loop of {} crosses or overlaps that of {} at {}{advice}",
        first.name,
        second.name,
        rounded(place)
    )
}
