//! Says what is amiss in a mesh that is used as it is.

use foldhash::HashSet;

use super::edges::{distinct_faces, for_each_edge};
use crate::geometry::Mesh;

/// A warning for each kind of flaw.
pub fn flaws(mesh: &Mesh) -> Vec<String> {
    let sound = distinct_faces(mesh);
    let (mut crowded, mut opposed, mut unjoined) = (0, 0, 0);
    let mut rim = HashSet::default();
    for_each_edge(mesh, sound.iter().copied(), |sides| match *sides {
        [alone] => {
            let ends = alone.ends(&mesh.corners(alone.face));
            let mut places = ends.map(|end| end.coordinates().map(f64::to_bits));
            places.sort_unstable();
            unjoined += usize::from(!rim.insert(places));
        }
        [first, second] => opposed += usize::from(!first.agrees_with(second, mesh)),
        _ => crowded += 1,
    });

    let counts = [
        (
            mesh.faces.len() - sound.len(),
            "faces that have no area or repeat another, which carry no module",
        ),
        (
            crowded,
            "edges of three or more faces, which no module crosses",
        ),
        (
            opposed,
            "edges between faces that run opposite ways round, which no module crosses",
        ),
        (
            unjoined,
            "edges whose faces have vertices of their own at the same places, which no module crosses",
        ),
    ];
    let found = counts.into_iter().filter(|&(count, _)| count > 0);
    found
        .map(|(count, flaw)| format!("has {flaw} ({count} in all)"))
        .collect()
}
