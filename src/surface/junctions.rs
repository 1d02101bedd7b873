//! T-junctions: where one face's side runs past the corners of its neighbours. The surface looks
//! whole there, but its faces share no edge.

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::edges::{Side, distinct_faces, for_each_edge};
use crate::geometry::{Mesh, Point3};

/// A mesh with a longer rim is a heap of loose faces, and searching that would take seconds.
const MOST_RIM_SIDES: usize = 100_000;
/// The box round a long side may hold much of the mesh, and only so many vertices in it are tried.
const MOST_TRIED_A_SIDE: usize = 256;

/// A side of the rim, and the rim's vertices that lie on it, from its start to its end.
pub struct Junction {
    side: Side,
    vertices: Vec<usize>,
}

/// Vertices count as on a side if they are within `reach` of it, and farther from its ends.
pub fn junctions(mesh: &Mesh, rim: &[Side], reach: f64) -> Vec<Junction> {
    if rim.len() > MOST_RIM_SIDES {
        return Vec::new();
    }
    let mut on_rim: Vec<usize> = rim.iter().flat_map(|side| side.vertices(mesh)).collect();
    on_rim.sort_unstable();
    on_rim.dedup();
    let placed = |vertex: usize| GeomWithData::new(mesh.vertices[vertex].coordinates(), vertex);
    let index = RTree::bulk_load(on_rim.into_iter().map(placed).collect());

    let junction_on = |&side: &Side| {
        let [from, to] = side.ends(&mesh.corners(side.face));
        let along = |vertex: usize| (mesh.vertices[vertex] - from).dot((to - from).unit());
        let is_on_side = |&vertex: &usize| {
            (to - from)
                .unit()
                .cross(mesh.vertices[vertex] - from)
                .length()
                <= reach
                && (reach..from.distance(to) - reach).contains(&along(vertex))
                && !mesh.faces[side.face].contains(&vertex)
        };

        let ([low, high], room) = (Point3::bounds([from, to]), Point3::from([reach; 3]));
        let around = AABB::from_corners((low - room).coordinates(), (high + room).coordinates());
        let near = index.locate_in_envelope(around).take(MOST_TRIED_A_SIDE);
        let mut vertices: Vec<usize> = near.map(|entry| entry.data).filter(is_on_side).collect();
        vertices.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        (!vertices.is_empty()).then_some(Junction { side, vertices })
    };
    rim.iter().filter_map(junction_on).collect()
}

/// Splits faces at the junctions on one of their sides, and returns how many.
pub fn split_at_junctions(mesh: &mut Mesh, reach: f64) -> usize {
    let mut rim = Vec::new();
    for_each_edge(mesh, distinct_faces(mesh).into_iter(), |sides| {
        if let [alone] = *sides {
            rim.push(alone);
        }
    });
    let mut found = junctions(mesh, &rim, reach);
    found.sort_by_key(|junction| junction.side);
    found.dedup_by_key(|junction| junction.side.face);

    // Where faces overlap, each may run past many corners. A mesh with cracks has few for each side.
    let corners: usize = found.iter().map(|junction| junction.vertices.len()).sum();
    if corners > rim.len().min(MOST_RIM_SIDES) {
        return 0;
    }
    for Junction { side, vertices } in &found {
        let apex = side.opposite(&mesh.faces[side.face]);
        let [mut from, to] = side.vertices(mesh);
        for &vertex in vertices {
            mesh.faces.push([from, vertex, apex]);
            from = vertex;
        }
        mesh.faces[side.face] = [from, to, apex];
    }
    found.len()
}
