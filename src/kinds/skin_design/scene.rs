//! A skin on its cover: each module as the part of the surface that it covers, lifted a little.

use super::draw::caption;
use super::model::{Chart, Problem, SkinDesignSolution};
use crate::geometry::scene::{Body, Paint, Scene};
use crate::geometry::{Mesh, Point, Point3, RingIndex, convex};
use crate::surface::FlatFace;

/// Modules are drawn this share of their inradius smaller, so that each can be told from the next.
const INSET: f64 = 0.06;
/// They float so far over the cover, which keeps a viewer from mixing the two.
const LIFT: f64 = 0.06;

pub fn scene(problem: &Problem, solution: &SkinDesignSolution) -> Scene {
    let lifted = lifted(&problem.mesh, LIFT * problem.cell.inradius());
    let mut modules = Vec::with_capacity(solution.count);
    for chart in &solution.charts {
        modules.extend(footprints(problem, &lifted, chart));
    }

    let mut bodies = vec![Body {
        name: "cover".to_owned(),
        paint: Paint::Container,
        mesh: problem.mesh.clone(),
    }];
    for (index, bus) in solution.buses.iter().enumerate() {
        let mut body = |name: String, paint: Paint, members: &mut dyn Iterator<Item = usize>| {
            let mut mesh = Mesh::default();
            for part in members.flat_map(|module| &modules[module]) {
                mesh.add_fan(part.iter().copied());
            }
            bodies.push(Body { name, paint, mesh });
        };
        body(
            format!("bus {index} root"),
            Paint::DarkTint(index),
            &mut bus.modules().take(1),
        );
        body(
            format!("bus {index}"),
            Paint::Tint(index),
            &mut bus.modules().skip(1),
        );
    }
    bodies.retain(|body| !body.mesh.faces.is_empty());
    Scene {
        caption: caption(solution),
        bodies,
    }
}

/// With each vertex moved along the mean normal of its faces.
fn lifted(mesh: &Mesh, height: f64) -> Mesh {
    let mut normals = vec![Point3::ORIGIN; mesh.vertices.len()];
    for (face, vertices) in mesh.faces.iter().enumerate() {
        for &vertex in vertices {
            normals[vertex] = normals[vertex] + mesh.area_vector(face).unit();
        }
    }
    let moved = mesh.vertices.iter().zip(normals);
    Mesh {
        vertices: moved
            .map(|(&vertex, normal)| vertex + normal.unit() * height)
            .collect(),
        faces: mesh.faces.clone(),
    }
}

/// For each module of a chart, its convex parts on the faces of `mesh`.
fn footprints(problem: &Problem, mesh: &Mesh, chart: &Chart) -> Vec<Vec<Vec<Point3>>> {
    let drawn = problem.cell.corners(-INSET * problem.cell.inradius());
    let poses = chart
        .patches
        .iter()
        .flat_map(|patch| patch.poses(&chart.grids));
    let cells: Vec<Vec<Point>> = poses
        .map(|pose| drawn.iter().map(|&corner| pose.apply(corner)).collect())
        .collect();
    let index = RingIndex::new(cells.iter().map(Vec::as_slice), 0.0);

    let mut parts = vec![Vec::new(); cells.len()];
    for (&face, &corners) in chart.faces.iter().zip(&chart.flat) {
        let flat = FlatFace { face, corners };
        for module in index.near(&corners) {
            let in_space = |&point: &Point| flat.weights_of(point).among(mesh.corners(face));
            if let Some(part) = convex::common(&corners, &cells[module]) {
                parts[module].push(part.iter().map(in_space).collect());
            }
        }
    }
    parts
}
