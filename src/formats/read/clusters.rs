//! Groups strokes that seem to make up one contour, however wide the gaps between them.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::indexes::{PointIndex, box_index, exact_key};
use super::reading::Reading;
use super::refusal::Read;
use super::sketch::{Closure, Stroke};
use crate::geometry::sets::Sets;
use crate::geometry::{Bounds, Point};

/// Two ends belong together if they are within this share of the smaller stroke's size.
const NEAR_SHARE: f64 = 0.25;
/// A frame or a long line round a part must not make its tolerances much coarser than its own.
const MAX_SIZE_RATIO: f64 = 20.0;

pub struct Cluster {
    pub strokes: Vec<usize>,
    pub bounds: Bounds,
    /// Whether one of its ends has no other near it.
    pub has_loose_end: bool,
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
    let mut is_loose = vec![false; strokes.len()];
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
                None => is_loose[tip.stroke] = true,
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
                has_loose_end: false,
            });
        }
        let cluster = &mut clusters[at];
        cluster.strokes.push(stroke);
        cluster.bounds = cluster.bounds.with(&bounds);
        cluster.has_loose_end |= is_loose[stroke];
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

/// A stroke's part is about as large as the largest cluster whose box holds that of its own.
pub fn set_part_sizes(strokes: &mut [Stroke], reading: &mut Reading) -> Read<()> {
    /// For what lies on an outline, whose box is only known roughly.
    const MARGIN_SHARE: f64 = 0.02;

    let clusters = clusters(strokes);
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
