//! Groups strokes that seem to make up one contour, however wide the gaps between them.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::indexes::{PointIndex, box_index, exact_key};
use super::reading::Reading;
use super::refusal::Read;
use super::sketch::{Closure, Stroke};
use crate::geometry::curve::Curve;
use crate::geometry::sets::Sets;
use crate::geometry::{Bounds, Point, Segment};

/// Two ends belong together if they are within this share of the smaller stroke's size.
const NEAR_SHARE: f64 = 0.25;
/// A frame or a long line round a part must not make its tolerances much coarser than its own.
const MAX_SIZE_RATIO: f64 = 20.0;

pub struct Cluster {
    pub strokes: Vec<usize>,
    pub bounds: Bounds,
    /// Its ends that have no other near them.
    pub loose_ends: Vec<Point>,
}

/// A point at which strokes end.
struct Tip {
    point: Point,
    /// The first to end here.
    stroke: usize,
    is_shared: bool,
}

pub fn clusters(strokes: &[Stroke]) -> Vec<Cluster> {
    let boxes: Vec<Bounds> = strokes.iter().map(Stroke::bounds).collect();
    let mut sets = Sets::new(strokes.len());
    let tips = tips(strokes, &mut sets);

    // An end that meets no other exactly goes with the nearest that is not too far.
    let mut loose_tips = Vec::new();
    if tips.iter().any(|tip| !tip.is_shared) {
        let index = PointIndex::new(tips.iter().map(|tip| tip.point).enumerate());
        for tip in tips.iter().filter(|tip| !tip.is_shared) {
            let is_near = |other: &&Tip| {
                let sizes = [tip, other].map(|tip| boxes[tip.stroke].diagonal());
                tip.point.distance(other.point) <= NEAR_SHARE * sizes[0].min(sizes[1])
            };
            let mut others = index.nearest(tip.point).skip(1).take(3).map(|at| &tips[at]);
            match others.find(is_near) {
                Some(other) => sets.join(other.stroke, tip.stroke),
                None => loose_tips.push(tip),
            }
        }
    }

    let mut clusters: Vec<Cluster> = Vec::new();
    let mut cluster_of_root = vec![None; strokes.len()];
    for (stroke, bounds) in boxes.into_iter().enumerate() {
        let at = *cluster_of_root[sets.root(stroke)].get_or_insert(clusters.len());
        if at == clusters.len() {
            clusters.push(Cluster {
                strokes: Vec::new(),
                bounds,
                loose_ends: Vec::new(),
            });
        }
        let cluster = &mut clusters[at];
        cluster.strokes.push(stroke);
        cluster.bounds = cluster.bounds.with(&bounds);
    }
    for tip in loose_tips {
        let at = cluster_of_root[sets.root(tip.stroke)].expect("each stroke has a cluster");
        clusters[at].loose_ends.push(tip.point);
    }
    clusters
}

/// The distinct ends of the open strokes. Strokes that share one are joined in `sets`.
fn tips(strokes: &[Stroke], sets: &mut Sets) -> Vec<Tip> {
    let mut tips: Vec<Tip> = Vec::new();
    let mut known = HashMap::default();
    for (stroke, own) in strokes.iter().enumerate() {
        if own.closure == Closure::Closed {
            continue;
        }
        for point in own.ends() {
            match known.entry(exact_key(point)) {
                Entry::Occupied(entry) => {
                    let tip: &mut Tip = &mut tips[*entry.get()];
                    tip.is_shared = true;
                    sets.join(tip.stroke, stroke);
                }
                Entry::Vacant(entry) => {
                    entry.insert(tips.len());
                    tips.push(Tip {
                        point,
                        stroke,
                        is_shared: false,
                    });
                }
            }
        }
    }
    tips
}

/// Makes one cluster of those that end on each other's strokes, as pieces of an edge that overlap do.
fn joined_at_overlaps(
    clusters: Vec<Cluster>,
    strokes: &[Stroke],
    reading: &mut Reading,
) -> Read<Vec<Cluster>> {
    /// As a share of the stroke's size. An arc's samples leave it by about this.
    const ON_STROKE_SHARE: f64 = 0.02;
    const STROKES_COMPARED: usize = 12;

    if clusters.iter().all(|own| own.loose_ends.is_empty()) {
        return Ok(clusters);
    }
    let mut cluster_of = vec![0; strokes.len()];
    for (at, own) in clusters.iter().enumerate() {
        own.strokes
            .iter()
            .for_each(|&stroke| cluster_of[stroke] = at);
    }
    let boxes: Vec<Bounds> = strokes.iter().map(Stroke::bounds).collect();
    let reach = |stroke: usize| ON_STROKE_SHARE * boxes[stroke].diagonal();
    let index = box_index((0..strokes.len()).map(|stroke| boxes[stroke].grown(reach(stroke))));

    let mut sets = Sets::new(clusters.len());
    for (at, own) in clusters.iter().enumerate() {
        for &end in &own.loose_ends {
            for other in index
                .locate_all_at_point(end.into())
                .take(STROKES_COMPARED)
                .map(|entry| entry.data)
            {
                // A long polyline is large enough by itself.
                let stroke = &strokes[other];
                if stroke.closure == Closure::Closed || stroke.curves.len() > STROKES_COMPARED {
                    continue;
                }
                let points: Vec<Point> = stroke.curves.iter().flat_map(Curve::samples).collect();
                reading.count_pairs(points.len())?;
                let mut chords = points.windows(2).map(|pair| Segment::new(pair[0], pair[1]));
                let nearness = reach(other).min(ON_STROKE_SHARE * own.bounds.diagonal());
                if chords.any(|chord| chord.distance_to(end) <= nearness) {
                    sets.join(at, cluster_of[other]);
                }
            }
        }
    }

    let mut joined: Vec<Option<Cluster>> = clusters.iter().map(|_| None).collect();
    for (at, own) in clusters.into_iter().enumerate() {
        match &mut joined[sets.root(at)] {
            Some(whole) => {
                whole.bounds = whole.bounds.with(&own.bounds);
                whole.strokes.extend(own.strokes);
            }
            none => *none = Some(own),
        }
    }
    Ok(joined.into_iter().flatten().collect())
}

/// A stroke's part is about as large as the largest cluster whose box holds that of its own.
pub fn set_part_sizes(strokes: &mut [Stroke], reading: &mut Reading) -> Read<()> {
    /// For what lies on an outline, whose box is only known roughly.
    const MARGIN_SHARE: f64 = 0.02;

    let clusters = joined_at_overlaps(clusters(strokes), strokes, reading)?;
    let grown = |cluster: &Cluster| {
        cluster
            .bounds
            .grown(MARGIN_SHARE * cluster.bounds.diagonal())
    };
    let index = box_index(clusters.iter().map(grown));
    for own in &clusters {
        let own_size = own.bounds.diagonal();
        let mut size = own_size;
        for entry in index.locate_all_at_point(own.bounds.centre().into()) {
            reading.count_pairs(1)?;
            let other = &clusters[entry.data];
            if grown(other).holds(&own.bounds) {
                size = size.max(other.bounds.diagonal());
            }
        }
        for &stroke in &own.strokes {
            strokes[stroke].part_size = size.min(MAX_SIZE_RATIO * own_size);
        }
    }
    Ok(())
}
