//! Finds the pairs of items that are near enough to need a check.

use rstar::RTree;

use crate::geometry::Bounds;

/// Calls `check` once with the indices of each two items whose boxes come within `gap`, the lower
/// first, until it fails.
pub fn try_near_pairs<E>(
    boxes: impl Iterator<Item = Bounds>,
    gap: f64,
    mut check: impl FnMut(usize, usize) -> Result<(), E>,
) -> Result<(), E> {
    let entries = boxes
        .enumerate()
        .map(|(index, bounds)| bounds.grown(gap / 2.0).boxed(index));
    let tree = RTree::bulk_load(entries.collect());

    for (first, second) in tree.intersection_candidates_with_other_tree(&tree) {
        if first.data < second.data {
            check(first.data, second.data)?;
        }
    }
    Ok(())
}
