//! Joins strokes end to end into loops: the nearest ends first, then across ever wider gaps.
//!
//! The ends are numbered: stroke `s` starts at end `2s`, and finishes at end `2s + 1`.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::curve::{Closure, Curve, Stroke};
use super::refusal::{Read, refuse, refuse_out_of_range, rounded};
use crate::geometry::{Bounds, Point};

/// As a share of the drawing's size, this is no length at all.
const NEGLIGIBLE_SHARE: f64 = 1e-9;
/// A gap up to this share comes from the file's rounding, and is closed without a word.
const ROUNDING_SHARE: f64 = 1e-6;
/// The gaps of each pass. Closing narrow ones first keeps a short stroke from being jumped over.
const GAP_SHARES: [f64; 5] = [NEGLIGIBLE_SHARE, ROUNDING_SHARE, 1e-5, 1e-4, 1e-3];
/// No more ends than this are looked at round one end, so that a heap of them takes linear time.
const ENDS_COMPARED: usize = 8;

type PointIndex = RTree<GeomWithData<[f64; 2], usize>>;

/// Closed strokes.
pub fn loops(
    strokes: Vec<Stroke>,
    ignore_open: bool,
    warnings: &mut Vec<String>,
) -> Read<Vec<Stroke>> {
    let extents = strokes.iter().map(extent_of).collect::<Read<Vec<_>>>()?;
    let size =
        Bounds::around(extents.iter().flat_map(|extent| [extent.min, extent.max])).diagonal();

    let mut loops = Vec::new();
    let mut open = Vec::new();
    for (stroke, extent) in strokes.into_iter().zip(extents) {
        if extent.diagonal() <= NEGLIGIBLE_SHARE * size {
            continue;
        }
        if stroke.closure == Closure::Closed {
            loops.push(stroke);
        } else {
            open.push(stroke);
        }
    }
    let open = without_repeats(open, ROUNDING_SHARE * size, warnings);
    let partners = pair_ends(&open, size, warnings);

    // Open chains are followed from their loose ends. What is left after those goes round.
    let loose_ends = (0..partners.len()).filter(|&end| partners[end].is_none());
    let mut is_used = vec![false; open.len()];
    let mut left_open = Vec::new();
    for start in loose_ends.chain((0..partners.len()).step_by(2)) {
        if is_used[start / 2] {
            continue;
        }
        let chain = follow(start, &open, &partners, &mut is_used);
        if chain.closure == Closure::Open {
            left_open.push(chain);
        } else {
            loops.push(chain);
        }
    }

    if let Some(first) = left_open.first() {
        let [from, to] = first.ends().map(rounded);
        let about = format!(
            "{} in all; one starts with {} at {from}, and ends at {to}",
            left_open.len(),
            first.name
        );
        if !ignore_open {
            refuse!("a contour is open ({about}). Close it, choose `layers`, or set `ignore_open`");
        }
        warnings.push(format!("open contours are left out ({about})"));
    }
    Ok(loops)
}

/// Roughly. The samples are uneven, so that they do not all fall on one line of a symmetric curve.
fn extent_of(stroke: &Stroke) -> Read<Bounds> {
    let samples: Vec<Point> = stroke.samples(&[0.0, 0.3, 0.6, 1.0]).collect();
    refuse_out_of_range(&stroke.name, &samples)?;
    Ok(Bounds::around(samples))
}

fn other_end(end: usize) -> usize {
    end ^ 1
}

/// The strokes that follow each other from the end `start`, as one.
fn follow(
    start: usize,
    strokes: &[Stroke],
    partners: &[Option<usize>],
    is_used: &mut [bool],
) -> Stroke {
    let mut curves = Vec::new();
    let mut count = 0;
    let mut next = Some(start);
    while let Some(end) = next
        && !is_used[end / 2]
    {
        is_used[end / 2] = true;
        let own = &strokes[end / 2].curves;
        if end.is_multiple_of(2) {
            curves.extend_from_slice(own);
        } else {
            curves.extend(own.iter().rev().map(Curve::reversed));
        }
        count += 1;
        next = partners[other_end(end)];
    }

    let first = &strokes[start / 2];
    let is_painted_shut = count == 1 && first.closure == Closure::Filled;
    let closure = if next.is_some() || is_painted_shut {
        Closure::Closed
    } else {
        Closure::Open
    };
    Stroke {
        name: first.name.clone(),
        curves,
        closure,
    }
}

/// Drops each stroke that has the ends and the middle of an earlier one.
fn without_repeats(
    strokes: Vec<Stroke>,
    tolerance: f64,
    warnings: &mut Vec<String>,
) -> Vec<Stroke> {
    let middles: Vec<Point> = strokes.iter().map(Stroke::middle).collect();
    let index = point_index(&middles, 0..middles.len());
    let is_repeat = |at: usize| {
        // Two tiny strokes in a row are no repeat.
        let [from, to] = strokes[at].ends();
        let tolerance = tolerance.min(from.distance(middles[at]) / 4.0);
        let are_its_ends = |first: Point, last: Point| {
            first.distance(from) <= tolerance && last.distance(to) <= tolerance
        };

        let mut earlier = few_within(&index, middles[at], tolerance).filter(|&other| other < at);
        earlier.any(|other| {
            let [first, last] = strokes[other].ends();
            are_its_ends(first, last) || are_its_ends(last, first)
        })
    };
    let repeats: Vec<bool> = (0..strokes.len()).map(is_repeat).collect();

    if let Some(first) = repeats.iter().position(|&is_repeat| is_repeat) {
        let count = repeats.iter().filter(|&&is_repeat| is_repeat).count();
        warnings.push(format!(
            "entities that are drawn twice are read once ({count} in all, among them {})",
            strokes[first].name
        ));
    }
    let kept = strokes
        .into_iter()
        .zip(repeats)
        .filter(|(_, is_repeat)| !is_repeat);
    kept.map(|(stroke, _)| stroke).collect()
}

/// Two ends that could be joined.
struct Joint {
    gap: f64,
    end: usize,
    other: usize,
}

impl Joint {
    fn is_between_strokes(&self) -> bool {
        self.other != other_end(self.end)
    }
}

/// For each end, the end that it joins.
fn pair_ends(strokes: &[Stroke], size: f64, warnings: &mut Vec<String>) -> Vec<Option<usize>> {
    let ends: Vec<Point> = strokes.iter().flat_map(Stroke::ends).collect();
    let mut partners = vec![None; ends.len()];
    let mut widest = None;
    for share in GAP_SHARES {
        let free: Vec<usize> = (0..ends.len())
            .filter(|&end| partners[end].is_none())
            .collect();
        for joint in joints_within(share * size, &free, &ends, strokes) {
            if partners[joint.end].is_some() || partners[joint.other].is_some() {
                continue;
            }
            partners[joint.end] = Some(joint.other);
            partners[joint.other] = Some(joint.end);
            if joint.gap > ROUNDING_SHARE * size {
                widest = Some(joint);
            }
        }
    }

    if let Some(Joint { gap, end, .. }) = widest {
        warnings.push(format!(
            "small gaps are closed; the widest is {gap:.2e}, at {} of {}",
            rounded(ends[end]),
            strokes[end / 2].name
        ));
    }
    partners
}

/// The narrowest first, and of equal ones those that close a stroke on itself.
fn joints_within(reach: f64, free: &[usize], ends: &[Point], strokes: &[Stroke]) -> Vec<Joint> {
    let index = point_index(ends, free.iter().copied());
    let mut joints = Vec::new();
    for &end in free {
        // A stroke may close on itself only if it goes somewhere first.
        let is_away = |point: Point| point.distance(ends[end]) > 2.0 * reach;
        let goes_round = || strokes[end / 2].samples(&[0.5]).any(is_away);

        for other in few_within(&index, ends[end], reach).filter(|&other| other > end) {
            let joint = Joint {
                gap: ends[end].distance(ends[other]),
                end,
                other,
            };
            if joint.is_between_strokes() || goes_round() {
                joints.push(joint);
            }
        }
    }
    joints.sort_by(|a, b| {
        a.gap
            .total_cmp(&b.gap)
            .then(a.is_between_strokes().cmp(&b.is_between_strokes()))
    });
    joints
}

fn point_index(points: &[Point], chosen: impl Iterator<Item = usize>) -> PointIndex {
    RTree::bulk_load(
        chosen
            .map(|at| GeomWithData::new(points[at].into(), at))
            .collect(),
    )
}

fn few_within(index: &PointIndex, centre: Point, radius: f64) -> impl Iterator<Item = usize> {
    let near = index.locate_within_distance(centre.into(), radius * radius);
    near.take(ENDS_COMPARED).map(|entry| entry.data)
}
