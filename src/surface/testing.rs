//! Surfaces whose maps are known, for tests.

use std::f64::consts::{FRAC_PI_2, TAU};

use serde_json::{Value, json};

use super::repair;
use crate::geometry::{Mesh, Point3};

/// As a request states it.
pub fn stated(mesh: &Mesh) -> Value {
    json!({"vertices": mesh.vertices, "faces": mesh.faces})
}

/// The unit square in so many columns and rows of two faces each, with its vertices moved by `place`.
/// Those that then coincide are one.
pub fn sheet([columns, rows]: [usize; 2], place: impl Fn(f64, f64) -> Point3) -> Mesh {
    let mut mesh = Mesh::default();
    for row in 0..rows {
        for column in 0..columns {
            let corner = |[right, up]: [usize; 2]| {
                let u = (column + right) as f64 / columns as f64;
                place(u, (row + up) as f64 / rows as f64)
            };
            mesh.add_fan([[0, 0], [1, 0], [1, 1], [0, 1]].map(corner));
        }
    }
    repair(mesh).0
}

pub fn plate(width: f64, height: f64, steps: usize) -> Mesh {
    sheet([steps; 2], |u, v| Point3::new(width * u, height * v, 0.0))
}

/// Round the z axis, from the first radius to the second, and open at both ends.
pub fn cone([bottom, top]: [f64; 2], height: f64, sides: usize) -> Mesh {
    let at = |v: f64| [bottom + (top - bottom) * v, height * v];
    turned(&[0.0, 0.25, 0.5, 0.75, 1.0].map(at), sides)
}

/// A surface of revolution round the z axis, from the radius and the height of each corner of its
/// profile. As from a CAD program, its faces are slivers that run from one corner to the next.
pub fn turned(profile: &[[f64; 2]], sides: usize) -> Mesh {
    let rows = profile.len() - 1;
    sheet([sides, rows], |u, v| {
        let [radius, height] = profile[(v * rows as f64).round() as usize];
        Point3::new(radius * (TAU * u).cos(), radius * (TAU * u).sin(), height)
    })
}

/// The upper half of a sphere round the origin, in `steps` by `steps` pairs of faces.
pub fn dome(radius: f64, steps: usize) -> Mesh {
    sheet([steps; 2], |u, v| {
        let (x, y) = (2.0 * u - 1.0, 2.0 * v - 1.0);
        let from_pole = FRAC_PI_2 * x.abs().max(y.abs());
        let level = Point3::new(x, y, 0.0).unit() * from_pole.sin();
        (level + Point3::new(0.0, 0.0, from_pole.cos())) * radius
    })
}

/// Closed, with a corner on the origin, and facing outward.
pub fn cuboid(size: [f64; 3]) -> Mesh {
    let mut mesh = Mesh::default();
    for axis in 0..3 {
        for level in [0.0, 1.0] {
            let corner = |[u, v]: [f64; 2]| {
                let mut shares = [level, u, v];
                shares.rotate_right(axis);
                Point3::from([0, 1, 2].map(|at| shares[at] * size[at]))
            };
            mesh.add_fan([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(corner));
        }
    }
    repair(mesh).0
}
