//! One round of the heuristics on one thread, for a caller that places very many grids.

use rand_pcg::Pcg64Mcg;

use super::numbering::NumberedCells;
use super::row_scan::RowScan;
use super::starting_poses::Container;
use super::tiling::{GridPose, Site};

impl Container<'_> {
    /// The best of about `tries` poses, with the sites of its cells, which may miss the margin by
    /// `leeway`. `None` if told to stop.
    pub fn best_pose(
        &self,
        leeway: f64,
        tries: usize,
        random: &mut Pcg64Mcg,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<(GridPose, Vec<Site>)> {
        let clearance = self.margin - leeway;
        let mut scan = RowScan::default();
        let (mut best_pose, mut best_count) = (GridPose::default(), 0);
        for mut pose in self.starting_poses(tries, random) {
            if should_stop() {
                return None;
            }
            scan.run(self.outline, self.tiling, pose, clearance);
            let count = scan.slide_to_best(self.tiling, &mut pose);
            if count > best_count {
                (best_pose, best_count) = (pose, count);
            }
        }

        scan.run(self.outline, self.tiling, best_pose, clearance);
        Some((best_pose, NumberedCells::of(&scan).sites().collect()))
    }
}
