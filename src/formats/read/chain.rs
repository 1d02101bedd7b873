//! Joins strokes end to end into loops: the nearest ends first, then across ever wider gaps.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::curve::{Closure, Curve, Stroke};
use super::{Read, refuse};
use crate::geometry::{Bounds, Point};

/// As shares of the drawing's size. The first counts as no gap.
const GAP_SHARES: [f64; 5] = [1e-9, 1e-6, 1e-5, 1e-4, 1e-3];
const LARGEST_COORDINATE: f64 = 1e12;
/// No more ends than this are looked at round one end, so that a heap of them takes linear time.
const ENDS_COMPARED: usize = 8;

/// Closed strokes.
pub fn loops(
    strokes: Vec<Stroke>,
    ignore_open: bool,
    warnings: &mut Vec<String>,
) -> Read<Vec<Stroke>> {
    let samples = |stroke: &Stroke| {
        stroke
            .curves
            .iter()
            .flat_map(|curve| [0.0, 0.3, 0.6, 1.0].map(|share| curve.at(share)))
            .collect::<Vec<_>>()
    };
    let mut extents = Vec::with_capacity(strokes.len());
    for stroke in &strokes {
        let points = samples(stroke);
        if !points
            .iter()
            .all(|point| point.x.abs() <= LARGEST_COORDINATE && point.y.abs() <= LARGEST_COORDINATE)
        {
            refuse!(
                "{} has a coordinate that is no number, or beyond ±{LARGEST_COORDINATE:e}",
                stroke.name
            );
        }
        extents.push(Bounds::around(points));
    }
    let size =
        Bounds::around(extents.iter().flat_map(|extent| [extent.min, extent.max])).diagonal();
    let with_length = strokes
        .into_iter()
        .zip(extents)
        .filter(|(_, extent)| extent.diagonal() > GAP_SHARES[0] * size);
    let (mut loops, open): (Vec<_>, Vec<_>) = with_length
        .map(|(stroke, _)| stroke)
        .partition(|stroke| stroke.closure == Closure::Closed);
    let open = without_repeats(open, GAP_SHARES[1] * size, warnings);

    let partners = pair_ends(&open, size, warnings);
    let mut is_used = vec![false; open.len()];
    let mut left_open = Vec::new();
    let loose_ends = (0..partners.len()).filter(|&end| partners[end].is_none());
    for start in loose_ends.chain((0..partners.len()).step_by(2)) {
        let mut joined = Stroke::closed(open[start / 2].name.clone(), Vec::new());
        let (mut entered, mut count) = (Some(start), 0);
        while let Some(end) = entered.filter(|end| !std::mem::replace(&mut is_used[end / 2], true))
        {
            let curves = &open[end / 2].curves;
            if end % 2 == 0 {
                joined.curves.extend_from_slice(curves)
            } else {
                joined
                    .curves
                    .extend(curves.iter().rev().map(Curve::reversed))
            }
            (entered, count) = (partners[end ^ 1], count + 1);
        }
        let is_painted_shut = count == 1 && open[start / 2].closure == Closure::Filled;
        if count > 0 {
            if entered.is_some() || is_painted_shut {
                loops.push(joined)
            } else {
                left_open.push(joined)
            }
        }
    }
    if let Some(first) = left_open.first() {
        let ([from, to], count) = (first.ends().map(rounded), left_open.len());
        let about = format!(
            "{count} in all; one starts with {} at {from}, and ends at {to}",
            first.name
        );
        if !ignore_open {
            refuse!("a contour is open ({about}). Close it, choose `layers`, or set `ignore_open`");
        }
        warnings.push(format!("open contours are left out ({about})"));
    }
    Ok(loops)
}

pub fn rounded(point: Point) -> Point {
    let [x, y] = [point.x, point.y]
        .map(|coordinate| format!("{coordinate:.6e}").parse().unwrap_or(coordinate));
    Point::new(x, y)
}

/// Drops each stroke that has the ends and the middle of an earlier one.
fn without_repeats(
    strokes: Vec<Stroke>,
    tolerance: f64,
    warnings: &mut Vec<String>,
) -> Vec<Stroke> {
    let middle = |stroke: &Stroke| {
        let count = stroke.curves.len();
        stroke.curves[count / 2].at(if count % 2 == 1 { 0.5 } else { 0.0 })
    };
    let middles = strokes
        .iter()
        .enumerate()
        .map(|(at, stroke)| GeomWithData::new(<[f64; 2]>::from(middle(stroke)), at));
    let middles = RTree::bulk_load(middles.collect());
    let is_repeat = |at: usize| {
        let [from, to] = strokes[at].ends();
        // Two tiny strokes in a row are no repeat.
        let tolerance = tolerance.min(from.distance(middle(&strokes[at])) / 4.0);
        let is_at = |[first, last]: [Point; 2]| {
            first.distance(from) <= tolerance && last.distance(to) <= tolerance
        };
        let near = middles
            .locate_within_distance(middle(&strokes[at]).into(), tolerance * tolerance)
            .take(ENDS_COMPARED);
        near.filter(|other| other.data < at)
            .map(|other| strokes[other.data].ends())
            .any(|[first, last]| is_at([first, last]) || is_at([last, first]))
    };
    let repeats: Vec<bool> = (0..strokes.len()).map(is_repeat).collect();
    if let Some(first) = repeats.iter().position(|&is_repeat| is_repeat) {
        let count = repeats.iter().filter(|&&is_repeat| is_repeat).count();
        warnings.push(format!(
            "entities that are drawn twice are read once ({count} in all, among them {})",
            strokes[first].name
        ));
    }
    strokes
        .into_iter()
        .zip(repeats)
        .filter_map(|(stroke, is_repeat)| (!is_repeat).then_some(stroke))
        .collect()
}

/// For each end, `2s` and `2s + 1` of stroke `s`, the end that it joins.
fn pair_ends(strokes: &[Stroke], size: f64, warnings: &mut Vec<String>) -> Vec<Option<usize>> {
    let ends: Vec<Point> = strokes.iter().flat_map(Stroke::ends).collect();
    let mut partners = vec![None; ends.len()];
    let mut widest: Option<(f64, usize)> = None;
    for reach in GAP_SHARES.map(|share| share * size) {
        let free: Vec<usize> = (0..ends.len())
            .filter(|&end| partners[end].is_none())
            .collect();
        let tree = RTree::bulk_load(
            free.iter()
                .map(|&end| GeomWithData::new(<[f64; 2]>::from(ends[end]), end))
                .collect(),
        );
        let mut pairs = Vec::new();
        for &end in &free {
            let curves = &strokes[end / 2].curves;
            // A stroke may close on itself only if it goes somewhere first.
            let goes_round = || {
                curves
                    .iter()
                    .any(|curve| curve.at(0.5).distance(ends[end]) > 2.0 * reach)
            };
            let near = tree
                .locate_within_distance(ends[end].into(), reach * reach)
                .take(ENDS_COMPARED)
                .map(|other| other.data);
            let joinable = near.filter(|&other| other > end && (other != end ^ 1 || goes_round()));
            pairs.extend(joinable.map(|other| {
                (
                    ends[end].distance(ends[other]),
                    other != end ^ 1,
                    end,
                    other,
                )
            }));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for (gap, _, end, other) in pairs {
            if partners[end].is_none() && partners[other].is_none() {
                (partners[end], partners[other]) = (Some(other), Some(end));
                widest = Some((gap, end))
                    .filter(|_| gap > GAP_SHARES[1] * size)
                    .or(widest);
            }
        }
    }
    if let Some((gap, end)) = widest {
        warnings.push(format!(
            "small gaps are closed; the widest is {gap:.2e}, at {} of {}",
            rounded(ends[end]),
            strokes[end / 2].name
        ));
    }
    partners
}
