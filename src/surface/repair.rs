//! Mends a mesh as files give it: welds its vertices, closes its cracks, drops what has no area,
//! and orients the rest.

use foldhash::HashMap;

use super::edges::{Side, distinct_faces, for_each_edge, is_empty};
use super::junctions::split_at_junctions;
use crate::geometry::{Mesh, Point3};

/// Vertices this share of the mesh's size apart are one: files round to about seven digits.
const WELD_SHARE_OF_SIZE: f64 = 1e-6;
/// Boxes this many times the weld distance leave most vertices near no wall of their box.
const BOX_PER_WELD: f64 = 8.0;
/// Needles that lie along each other are taken out one layer in a round.
const MOST_ROUNDS_OF_FLIPS: usize = 4;

/// How many of each fault were mended.
#[derive(Debug, Default, PartialEq)]
pub struct Repairs {
    /// Not counting those that were at the very same place.
    pub welded_vertices: usize,
    pub empty_faces: usize,
    pub doubled_faces: usize,
    /// At T-junctions.
    pub split_faces: usize,
    pub turned_faces: usize,
}

/// The mesh has a face, and finite vertices. The result may have no face.
pub fn repair(mut mesh: Mesh) -> (Mesh, Repairs) {
    let [low, high] = mesh.bounds();
    let reach = (WELD_SHARE_OF_SIZE * low.distance(high)).max(f64::MIN_POSITIVE);
    let welded_vertices = weld(&mut mesh, low, reach);

    let count_empty = |mesh: &Mesh| {
        (0..mesh.faces.len())
            .filter(|&at| is_empty(mesh, at))
            .count()
    };
    let empty_faces = count_empty(&mesh);
    for _ in 0..MOST_ROUNDS_OF_FLIPS {
        flip_needles(&mut mesh, reach);
    }

    let three_sides = (0..3).map(|_| split_at_junctions(&mut mesh, reach));
    let split_faces = three_sides.take_while(|&split| split > 0).sum();

    let kept = distinct_faces(&mesh);
    let doubled_faces = mesh.faces.len() - kept.len() - count_empty(&mesh);
    let mut mesh = mesh.part(kept.into_iter().map(|face| mesh.faces[face]));
    let repairs = Repairs {
        welded_vertices,
        empty_faces,
        doubled_faces,
        split_faces,
        turned_faces: orient(&mut mesh),
    };
    (mesh, repairs)
}

/// Makes the faces use the first of the vertices that lie together. Returns how many places moved.
fn weld(mesh: &mut Mesh, low: Point3, reach: f64) -> usize {
    let box_of = |point: Point3, offset: f64| {
        let coordinates = (point - low).coordinates();
        coordinates.map(|along| ((along + offset) / (BOX_PER_WELD * reach)).floor() as i32)
    };

    let mut moved = 0;
    let mut kept_for: HashMap<[u64; 3], usize> = HashMap::default();
    let mut kept_in: HashMap<[i32; 3], Vec<usize>> = HashMap::default();
    for vertex in mesh.faces.iter_mut().flatten() {
        let point = mesh.vertices[*vertex];
        // Adding zero makes -0 into 0.
        let place = point.coordinates().map(|along| (along + 0.0).to_bits());
        *vertex = *kept_for.entry(place).or_insert_with(|| {
            let boxes = boxes_between(box_of(point, -reach), box_of(point, reach));
            let mut near = boxes.filter_map(|key| kept_in.get(&key)).flatten();
            if let Some(&kept) = near.find(|&&kept| mesh.vertices[kept].distance(point) <= reach) {
                moved += 1;
                return kept;
            }
            kept_in.entry(box_of(point, 0.0)).or_default().push(*vertex);
            *vertex
        });
    }
    moved
}

fn boxes_between(low: [i32; 3], high: [i32; 3]) -> impl Iterator<Item = [i32; 3]> {
    let range = move |axis: usize| low[axis]..=high[axis];
    range(0).flat_map(move |x| range(1).flat_map(move |y| range(2).map(move |z| [x, y, z])))
}

/// A face with three corners on a line joins two short sides to a long one, and dropping it would
/// leave a crack. So the face beyond its long side is split at its middle corner, in its place.
/// Rounding leaves such a face up to `reach` thick, with a normal that points anywhere.
fn flip_needles(mesh: &mut Mesh, reach: f64) {
    let is_thin = |face: usize| {
        2.0 * mesh.area_vector(face).length() <= reach * Side::longest_of(face, mesh).length(mesh)
    };
    let is_needle: Vec<bool> = (0..mesh.faces.len()).map(is_thin).collect();
    if !is_needle.contains(&true) {
        return;
    }

    let has_three_corners = |&face: &usize| {
        let [a, b, c] = mesh.faces[face];
        a != b && b != c && c != a
    };
    let mut flips = Vec::new();
    for_each_edge(
        mesh,
        (0..mesh.faces.len()).filter(has_three_corners),
        |sides| {
            if let [first, second] = *sides {
                for (side, beyond) in [(first, second), (second, first)] {
                    if is_needle[side.face]
                        && Side::longest_of(side.face, mesh) == side
                        && !is_needle[beyond.face]
                    {
                        flips.push((side, beyond));
                    }
                }
            }
        },
    );

    let mut is_split = vec![false; mesh.faces.len()];
    for (side, beyond) in flips {
        if std::mem::replace(&mut is_split[beyond.face], true) {
            continue;
        }
        let [middle, apex] = [side, beyond].map(|own| own.opposite(&mesh.faces[own.face]));
        let [from, to] = beyond.vertices(mesh);
        mesh.faces[side.face] = [from, middle, apex];
        mesh.faces[beyond.face] = [middle, to, apex];
    }
}

/// Turns faces to agree with their neighbours, and returns how many. The outside of a solid faces
/// outward, and any other surface as most of its area did.
fn orient(mesh: &mut Mesh) -> usize {
    let mut neighbours = vec![[None; 3]; mesh.faces.len()];
    for_each_edge(mesh, 0..mesh.faces.len(), |sides| {
        if let [first, second] = *sides {
            let agree = first.agrees_with(second, mesh);
            neighbours[first.face][first.corner] = Some((second.face, agree));
            neighbours[second.face][second.corner] = Some((first.face, agree));
        }
    });

    if mesh.faces.is_empty() {
        return 0;
    }
    let whole = mesh.bounds();
    let mut turned = 0;
    let mut is_as_first = vec![None; mesh.faces.len()];
    for first in 0..mesh.faces.len() {
        if is_as_first[first].is_some() {
            continue;
        }
        is_as_first[first] = Some(true);
        let mut component = vec![(first, true)];
        let mut visited = 0;
        while let Some(&(face, as_first)) = component.get(visited) {
            visited += 1;
            for (neighbour, agrees) in neighbours[face].into_iter().flatten() {
                if is_as_first[neighbour].is_none() {
                    is_as_first[neighbour] = Some(as_first == agrees);
                    component.push((neighbour, as_first == agrees));
                }
            }
        }

        let is_closed = component
            .iter()
            .all(|&(face, _)| !neighbours[face].contains(&None));
        let faces_outward = is_closed && !may_be_cavity(mesh, &component, whole);
        let is_first_right = vote_for_first(mesh, &component, faces_outward) >= 0.0;
        for (face, as_first) in component {
            if as_first != is_first_right {
                mesh.faces[face].swap(1, 2);
                turned += 1;
            }
        }
    }
    turned
}

/// A cavity's faces rightly look inward, and it reaches no wall of the `whole` mesh's box.
fn may_be_cavity(mesh: &Mesh, component: &[(usize, bool)], whole: [Point3; 2]) -> bool {
    let [low, high] = Point3::bounds(component.iter().flat_map(|&(face, _)| mesh.corners(face)));
    let rooms = [low - whole[0], whole[1] - high];
    rooms
        .into_iter()
        .flat_map(Point3::coordinates)
        .all(|room| room > 0.0)
}

/// With all faces turned as the first: the signed volume `by_volume`, and otherwise the area that
/// stays less the area that turns.
fn vote_for_first(mesh: &Mesh, component: &[(usize, bool)], by_volume: bool) -> f64 {
    let [apex, ..] = mesh.corners(component[0].0);
    let vote = |&(face, as_first): &(usize, bool)| {
        let area = mesh.area_vector(face);
        let weight = if by_volume {
            area.dot(mesh.corners(face)[0] - apex)
        } else {
            area.length()
        };
        if as_first { weight } else { -weight }
    };
    component.iter().map(vote).sum()
}
