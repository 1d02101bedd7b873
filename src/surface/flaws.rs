//! Says what is amiss in a mesh that is used as it is.

use foldhash::HashSet;

use super::edges::{distinct_faces, for_each_edge};
use super::junctions::junctions;
use crate::geometry::Mesh;

/// Two meshes of one curved edge part by up to about this share of a cover's size.
const CRACK_SHARE_OF_SIZE: f64 = 1e-3;

/// A warning for each kind of flaw.
pub fn flaws(mesh: &Mesh) -> Vec<String> {
    let sound = distinct_faces(mesh);
    let (mut crowded, mut opposed, mut unjoined) = (0, 0, 0);
    let (mut rim, mut places_on_rim) = (Vec::new(), HashSet::default());
    for_each_edge(mesh, sound.iter().copied(), |sides| match *sides {
        [alone] => {
            let ends = alone.ends(&mesh.corners(alone.face));
            let mut places = ends.map(|end| end.coordinates().map(f64::to_bits));
            places.sort_unstable();
            unjoined += usize::from(!places_on_rim.insert(places));
            rim.push(alone);
        }
        [first, second] => opposed += usize::from(!first.agrees_with(second, mesh)),
        _ => crowded += 1,
    });

    let [low, high] = mesh.bounds();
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
            "edges whose faces have vertices of their own at the same places, which count as its rim",
        ),
        (
            junctions(mesh, &rim, CRACK_SHARE_OF_SIZE * low.distance(high)).len(),
            "sides along a crack, which count as its rim",
        ),
    ];
    let found = counts.into_iter().filter(|&(count, _)| count > 0);
    found
        .map(|(count, flaw)| format!("has {flaw} ({count} in all)"))
        .collect()
}
