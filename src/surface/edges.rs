//! Groups the sides of a mesh's faces by the edge that they lie on.

use crate::geometry::Mesh;

/// A face that is thinner than this share of its length has no direction that doubles can tell.
const LEAST_THICKNESS: f64 = 1e-7;

/// The side of a face from its corner `corner` to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side {
    pub face: usize,
    pub corner: usize,
}

impl Side {
    pub fn all_of(face: usize) -> [Self; 3] {
        [0, 1, 2].map(|corner| Self { face, corner })
    }

    /// Of what a face has at each corner, that at this side's start and that at its end.
    pub fn ends<T: Copy>(self, at_corners: &[T; 3]) -> [T; 2] {
        [at_corners[self.corner], at_corners[(self.corner + 1) % 3]]
    }

    /// Of what a face has at each corner, that across from this side.
    pub fn opposite<T: Copy>(self, at_corners: &[T; 3]) -> T {
        at_corners[(self.corner + 2) % 3]
    }

    pub fn vertices(self, mesh: &Mesh) -> [usize; 2] {
        self.ends(&mesh.faces[self.face])
    }

    /// Of two sides on one edge: whether their faces have their fronts on the same side.
    pub fn agrees_with(self, other: Self, mesh: &Mesh) -> bool {
        self.vertices(mesh)[0] != other.vertices(mesh)[0]
    }

    pub fn length(self, mesh: &Mesh) -> f64 {
        let [from, to] = self.ends(&mesh.corners(self.face));
        from.distance(to)
    }

    pub fn longest_of(face: usize, mesh: &Mesh) -> Self {
        let sides = Self::all_of(face).into_iter();
        let longest = sides.max_by(|a, b| a.length(mesh).total_cmp(&b.length(mesh)));
        longest.expect("a face has sides")
    }
}

/// Calls `visit` with the sides on each edge of `faces`.
pub fn for_each_edge(
    mesh: &Mesh,
    faces: impl Iterator<Item = usize>,
    mut visit: impl FnMut(&[Side]),
) {
    let with_edge = |side: Side| {
        let [from, to] = side.vertices(mesh);
        ([from.min(to), from.max(to)], side)
    };
    let mut sides: Vec<_> = faces.flat_map(Side::all_of).map(with_edge).collect();
    sides.sort_unstable();

    let mut on_edge = Vec::new();
    for group in sides.chunk_by(|a, b| a.0 == b.0) {
        on_edge.clear();
        on_edge.extend(group.iter().map(|&(_, side)| side));
        visit(&on_edge);
    }
}

pub fn is_empty(mesh: &Mesh, face: usize) -> bool {
    let length = Side::longest_of(face, mesh).length(mesh);
    2.0 * mesh.area_vector(face).length() <= LEAST_THICKNESS * length * length
}

/// The faces that have an area, without those that repeat the corners of an earlier one.
pub fn distinct_faces(mesh: &Mesh) -> Vec<usize> {
    let mut seen = foldhash::HashSet::default();
    let is_distinct = |&face: &usize| {
        let mut vertices = mesh.faces[face];
        vertices.sort_unstable();
        !is_empty(mesh, face) && seen.insert(vertices)
    };
    (0..mesh.faces.len()).filter(is_distinct).collect()
}
