//! One round of the heuristics: slides each starting pose along its rows to the place where the
//! most cells fit, and keeps the best.

use std::cmp::Reverse;
use std::sync::Mutex;

use rand_pcg::Pcg64Mcg;

use super::row_scan::RowScan;
use super::search::Search;
use super::tiling::GridPose;

/// A round tries as many poses as meet this many rows in all, so that its time hardly depends on
/// the outline.
const ROW_CROSSINGS_A_ROUND: f64 = 4e6;
/// Even the largest outline gets a choice.
const FEWEST_POSES: usize = 4;
/// Larger tasks take the lock less often, and smaller ones share the work more evenly.
const POSES_A_TASK: usize = 8;

/// A starting pose after its slide.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub pose: GridPose,
    /// The cells that fit, small patches included.
    count: usize,
    /// Its place among the starting poses.
    index: usize,
}

/// Tries up to about `most_poses`, and gives the search the best. Returns all, the best first.
pub fn try_starting_poses(
    search: &Search,
    most_poses: usize,
    random: &mut Pcg64Mcg,
) -> Vec<Candidate> {
    let affordable = ROW_CROSSINGS_A_ROUND / search.problem.row_crossings();
    let wanted = (affordable as usize).clamp(FEWEST_POSES, most_poses);
    let poses = search.container().starting_poses(wanted, random);

    // Ties go to the earlier pose, so the answer does not depend on the threads.
    let mut scan = RowScan::default();
    let mut candidates = slide_all(search, &mut scan, &poses);
    candidates.sort_by_key(|candidate| (Reverse(candidate.count), candidate.index));

    // The first may lose cells in small patches, and then a later one can be better.
    for candidate in &candidates {
        if candidate.count <= search.best_count() {
            break;
        }
        search.try_pose(&mut scan, candidate.pose);
        if search.control.should_stop() {
            break;
        }
    }
    candidates
}

/// In no particular order. Some are missing if the run stops.
fn slide_all(search: &Search, scan: &mut RowScan, poses: &[GridPose]) -> Vec<Candidate> {
    // The first is tried whatever the time, so that even a stopped run has a layout.
    let candidates = Mutex::new(vec![slide(search, scan, poses, 0)]);

    let tasks = poses.len().div_ceil(POSES_A_TASK);
    let run_task = |scan: &mut RowScan, task: usize| {
        let start = (task * POSES_A_TASK).max(1);
        let end = ((task + 1) * POSES_A_TASK).min(poses.len());
        let mut slid = Vec::new();
        for index in start..end {
            if search.control.should_stop() {
                break;
            }
            slid.push(slide(search, scan, poses, index));
        }
        candidates.lock().expect("no holder panics").extend(slid);
    };
    search.control.for_each(tasks, RowScan::default, run_task);

    candidates.into_inner().expect("no holder panics")
}

/// Moves one of `poses` to the middle of its best range of slides.
fn slide(search: &Search, scan: &mut RowScan, poses: &[GridPose], index: usize) -> Candidate {
    let mut pose = poses[index];
    search.scan(scan, pose);
    let count = scan.slide_to_best(&search.tiling, &mut pose);
    Candidate { pose, count, index }
}
