//! The published starting poses: an edge, or a pair of vertices, along a grid line; a vertex on a
//! grid node; random poses (Anghinolfi et al., IEEE T-ASE 10(4), 2013).
//!
//! Each fixes an angle and the rows' height. The grid then slides along its rows to the best place,
//! which includes every place that puts the vertex on a node.

use std::sync::Mutex;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::row_scan::RowScan;
use super::search::Search;
use super::tiling::{GridPose, Tiling};
use crate::geometry::{Point, Rotation, Segment, Shape};

const POSES_PER_TASK: usize = 8;

/// A pose, and the cells that fit at it, small patches included.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub pose: GridPose,
    pub count: usize,
}

/// Where a grid is to be placed.
pub struct Ground<'a> {
    pub outline: &'a Shape,
    pub tiling: &'a Tiling,
    pub angles_deg: Option<&'a [f64]>,
    pub margin: f64,
}

/// About `wanted` poses, the likeliest first.
pub fn poses(ground: &Ground, wanted: usize, random: &mut Pcg64Mcg) -> Vec<GridPose> {
    let vertices: Vec<Point> = ground.outline.vertices().collect();
    let any_vertex = |random: &mut Pcg64Mcg| vertices[random.random_range(0..vertices.len())];
    let mut edges: Vec<Segment> = ground.outline.edges().collect();
    edges.sort_by(|a, b| b.length().total_cmp(&a.length()));

    let mut poses = Vec::new();
    if let Some(angles) = ground.angles_deg {
        for &angle in angles {
            let height = |vertex: &Point| Rotation::degrees(angle).apply_inverse(*vertex).y;
            // With many angles and many vertices, the longest edges stand for the outline.
            let starts = edges
                .iter()
                .take((wanted * wanted / angles.len()).max(1))
                .map(|edge| edge.from);
            poses.extend(
                starts
                    .min_by(|a, b| height(a).total_cmp(&height(b)))
                    .map(|lowest| resting_on(ground, lowest, angle)),
            );
        }
    } else {
        // A rectangle lies along a line in two ways.
        let turns: &[f64] = if ground.tiling.period_deg > 90.0 {
            &[0.0, 90.0]
        } else {
            &[0.0]
        };
        let along = |line: Segment| {
            let angle = line.vector().angle().to_degrees();
            turns
                .iter()
                .map(move |turn| resting_on(ground, line.from, angle + turn))
        };
        poses.extend(
            edges
                .iter()
                .flat_map(|&edge| along(edge))
                .take(wanted.div_ceil(2)),
        );
        for _ in 0..wanted / 4 / turns.len() {
            poses.extend(along(Segment::new(any_vertex(random), any_vertex(random))));
        }
    }
    while poses.len() < wanted {
        let pose = random_pose(ground, random);
        poses.extend([resting_on(ground, any_vertex(random), pose.angle_deg), pose]);
    }
    poses
}

fn random_pose(ground: &Ground, random: &mut Pcg64Mcg) -> GridPose {
    let allowed = ground
        .angles_deg
        .and_then(|angles| angles.choose(random).copied());
    GridPose {
        angle_deg: allowed.unwrap_or_else(|| random.random_range(0.0..ground.tiling.period_deg)),
        shift: Point::new(0.0, random.random_range(0.0..ground.tiling.pitch.y)),
    }
}

/// The pose at which a row's bottom edges are one margin above `vertex`.
fn resting_on(ground: &Ground, vertex: Point, angle_deg: f64) -> GridPose {
    let bottom = ground.tiling.corners(0.0)[0].y - ground.margin;
    let height = Rotation::degrees(angle_deg).apply_inverse(vertex).y;
    GridPose {
        angle_deg,
        shift: Point::new(0.0, bottom - height),
    }
}

/// Slides each pose to its best place and offers it to the search. Returns them, the best first.
pub fn try_all(search: &Search, poses: &[GridPose]) -> Vec<Candidate> {
    let slide = |scan: &mut RowScan, mut pose: GridPose| {
        search.scan(scan, pose);
        let (columns, count) = scan.best_slide();
        pose.shift.x -= columns * search.tiling.pitch.x;
        Candidate { pose, count }
    };
    // The first is tried whatever the time, so that even a stopped run has a layout.
    let mut scan = RowScan::default();
    let slid = Mutex::new(vec![(0, slide(&mut scan, poses[0]))]);
    search.control.for_each(
        poses.len().div_ceil(POSES_PER_TASK),
        RowScan::default,
        |scan, task| {
            let indices =
                (task * POSES_PER_TASK).max(1)..poses.len().min((task + 1) * POSES_PER_TASK);
            let indices = indices.take_while(|_| !search.control.should_stop());
            let candidates: Vec<_> = indices
                .map(|index| (index, slide(scan, poses[index])))
                .collect();
            slid.lock().expect("no holder panics").extend(candidates);
        },
    );

    // Ties go to the earlier pose, so the answer does not depend on the threads.
    let mut slid = slid.into_inner().expect("no holder panics");
    slid.sort_by_key(|(index, candidate)| (std::cmp::Reverse(candidate.count), *index));
    let candidates: Vec<Candidate> = slid.into_iter().map(|(_, candidate)| candidate).collect();
    for candidate in candidates
        .iter()
        .take_while(|candidate| candidate.count > search.best_count())
    {
        search.try_pose(&mut scan, candidate.pose);
        if search.control.should_stop() {
            break;
        }
    }
    candidates
}
