//! Random poses and their counts, for the tests of the engine and of its callers.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::problem::Problem;
use super::row_scan::RowScan;
use super::tiling::GridPose;
use crate::geometry::Point;

pub fn random_pose(random: &mut Pcg64Mcg) -> GridPose {
    let shift = Point::new(
        random.random_range(-3.0..3.0),
        random.random_range(-3.0..3.0),
    );
    GridPose {
        angle_deg: random.random_range(0.0..360.0),
        shift,
    }
}

pub(super) fn scanned(problem: &Problem, pose: GridPose, clearance: f64) -> RowScan {
    let mut scan = RowScan::default();
    scan.run(&problem.outline, &problem.tiling(), pose, clearance);
    scan
}

/// The most cells that fit exactly when the grid slides along its rows from `pose`.
pub fn count_after_best_slide(problem: &Problem, pose: GridPose) -> usize {
    scanned(problem, pose, problem.margin).best_slide().count
}
