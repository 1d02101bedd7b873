//! Checks that modules keep clear of the edges at which their chart ends.

use foldhash::HashMap;
use geo::{Distance, Euclidean};

use super::chart::ChartCheck;
use super::convex;
use crate::geometry::{Mesh, Point};
use crate::solver::Fault;
use crate::verify::{distance, rounded};

/// A face that is thinner than this share of its length is a line, and borders on nothing.
const LEAST_THICKNESS: f64 = 1e-6;

/// The edges of a mesh, each once for each of its faces, in order.
pub struct Edges(Vec<[usize; 2]>);

impl Edges {
    pub fn of(mesh: &Mesh) -> Self {
        let has_area = |&face: &usize| {
            let [a, b, c] = mesh.corners(face);
            let length = a.distance(b).max(b.distance(c)).max(c.distance(a));
            (b - a).cross(c - a).length() > LEAST_THICKNESS * length * length
        };
        let mut faces: Vec<[usize; 3]> = (0..mesh.faces.len())
            .filter(has_area)
            .map(|face| mesh.faces[face])
            .collect();
        faces.iter_mut().for_each(|face| face.sort_unstable());
        faces.sort_unstable();
        faces.dedup();

        let mut edges: Vec<_> = faces
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [a, c], [b, c]])
            .collect();
        edges.sort_unstable();
        Self(edges)
    }

    fn faces_on(&self, [from, to]: [usize; 2]) -> usize {
        let edge = [from.min(to), from.max(to)];
        let first = self.0.partition_point(|other| *other < edge);
        self.0[first..]
            .iter()
            .take(3)
            .filter(|&&other| other == edge)
            .count()
    }

    /// A module keeps the margin from each. Where the surface goes on, another module may lie just
    /// beyond, so it keeps half the gap too.
    pub fn verify_clear(&self, check: &ChartCheck) -> Result<(), Fault> {
        let problem = check.problem;
        let precision = problem.precision.length();
        let mut sides: Vec<([usize; 2], [Point; 2])> =
            Vec::with_capacity(3 * check.chart.faces.len());
        for (face, map) in check.faces() {
            let [a, b, c] = problem.mesh.faces[face];
            sides.extend(
                [[a, b], [b, c], [c, a]]
                    .into_iter()
                    .zip(convex::sides(&map.flat)),
            );
        }
        let ends_of: HashMap<[usize; 2], [Point; 2]> = sides.iter().copied().collect();

        let from_seams = problem.margin.max(problem.gap / 2.0);
        let index = check.index(from_seams);
        let mut is_named = vec![false; check.cells.len()];
        for ([from, to], ends) in sides {
            let is_beside = |&[start, end]: &[Point; 2]| {
                distance(start, ends[1]).max(distance(end, ends[0])) <= precision
            };
            let faces = self.faces_on([from, to]);
            if faces <= 2 && ends_of.get(&[to, from]).is_some_and(is_beside) {
                continue;
            }

            let clearance = if faces <= 1 {
                problem.margin
            } else {
                from_seams
            };
            for number in index.near(&ends) {
                check.audit.poll()?;
                let away = |side| Euclidean.distance(&convex::line(side), &convex::line(ends));
                let sides = convex::sides(check.cells[number].corners);
                let away = sides.map(away).fold(f64::INFINITY, f64::min);
                let crosses = !convex::common(&ends, &check.cores[number]).is_empty();
                if is_named[number] || (!crosses && away >= clearance - precision) {
                    continue;
                }

                is_named[number] = true;
                let border = if faces <= 1 { "the rim" } else { "a seam" };
                let edge = format!("at the edge from vertex {from} to {to}");
                let fault = if crosses {
                    check.fault_of(number, &format!("crosses {border}, {edge}"))
                } else {
                    let miss = clearance - away;
                    let cause = format!(
                        "breaks the margin from {border} by {}, {edge}",
                        rounded(miss)
                    );
                    check.fault_of(number, &cause).by(miss)
                };
                check.audit.note(|| fault)?;
            }
        }
        Ok(())
    }
}
