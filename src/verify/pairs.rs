//! Finds the pairs of items that are near enough to need a check.

use rstar::RTree;

use crate::geometry::Bounds;

/// The indices of two items whose boxes come within `gap`, and that are not apart. `are_apart` is
/// asked once for each such pair.
pub fn first_clash(
    boxes: impl Iterator<Item = Bounds>,
    gap: f64,
    mut are_apart: impl FnMut(usize, usize) -> bool,
) -> Option<[usize; 2]> {
    let entries = boxes
        .enumerate()
        .map(|(index, bounds)| bounds.grown(gap / 2.0).boxed(index));
    let tree = RTree::bulk_load(entries.collect());

    for (first, second) in tree.intersection_candidates_with_other_tree(&tree) {
        if first.data < second.data && !are_apart(first.data, second.data) {
            return Some([first.data, second.data]);
        }
    }
    None
}
