//! Checks that the modules of different charts keep the gap on the surface.
//!
//! A module's halo is its cell with half the gap round it. Halos are carried from their charts to
//! the faces that those share, and may not overlap there.

use foldhash::HashMap;

use super::chart::ChartCheck;
use super::convex;
use crate::geometry::{Bounds, Point};
use crate::kinds::skin_design::model::{Chart, Problem};
use crate::solver::{Fault, require};
use crate::verify::first_clash;

/// What a halo takes of a face, in that face's own plane.
struct Part {
    chart: usize,
    ring: Vec<Point>,
}

pub struct Halos {
    /// Only for the faces that are in several charts.
    on_face: HashMap<usize, Vec<Part>>,
    precision: f64,
}

impl Halos {
    /// Also checks that each chart lists faces of the mesh, once each and with their flat corners.
    pub fn new(problem: &Problem, charts: &[Chart]) -> Result<Self, Fault> {
        let mut last_chart_of = vec![None; problem.mesh.faces.len()];
        let mut on_face = HashMap::default();
        let mut face_with_corners = HashMap::default();
        for (number, chart) in charts.iter().enumerate() {
            require!(
                chart.faces.len() == chart.flat.len(),
                "chart {number} lacks flat corners, or faces"
            );
            for &face in &chart.faces {
                require!(
                    face < last_chart_of.len(),
                    "chart {number} lists face {face}, which does not exist"
                );
                let mut corners = problem.mesh.faces[face];
                corners.sort_unstable();
                let twin = *face_with_corners.entry(corners).or_insert(face);
                require!(
                    twin == face,
                    "faces {twin} and {face} are one, and both are used"
                );
                if let Some(last) = last_chart_of[face].replace(number) {
                    require!(last != number, "chart {number} lists face {face} twice");
                    on_face.insert(face, Vec::new());
                }
            }
        }
        Ok(Self {
            on_face,
            precision: problem.precision.length(),
        })
    }

    pub fn add(&mut self, chart: usize, check: &ChartCheck) -> Result<(), Fault> {
        let half_gap = check.problem.gap / 2.0;
        let index = check.index(half_gap);
        let mut halos = HashMap::default();
        for (face, map) in check.faces() {
            let Some(parts) = self.on_face.get_mut(&face) else {
                continue;
            };
            for number in index.near(&map.flat) {
                Fault::if_abandoned(check.is_abandoned)?;
                let halo = halos.entry(number).or_insert_with(|| {
                    convex::offset(check.cells[number].corners, half_gap - self.precision)
                });
                let part = convex::common(&map.flat, halo);
                if part.len() >= 3 {
                    let ring = part
                        .into_iter()
                        .map(|point| map.to_own_plane(point))
                        .collect();
                    parts.push(Part { chart, ring });
                }
            }
        }
        Ok(())
    }

    pub fn verify_apart(&self, is_abandoned: &dyn Fn() -> bool) -> Result<(), Fault> {
        for (face, parts) in &self.on_face {
            Fault::if_abandoned(is_abandoned)?;
            let are_apart = |first: usize, second: usize| {
                let (first, second) = (&parts[first], &parts[second]);
                first.chart == second.chart
                    || self.overlap(&first.ring, &second.ring) <= self.precision.powi(2)
            };
            let boxes = parts
                .iter()
                .map(|part| Bounds::around(part.ring.iter().copied()));
            require!(
                first_clash(boxes, 0.0, are_apart).is_none(),
                "modules of two charts overlap or break the gap on face {face}"
            );
        }
        Ok(())
    }

    /// A side that is a point has no left, and would cut all away.
    fn overlap(&self, first: &[Point], second: &[Point]) -> f64 {
        const SHORTEST_SIDE: f64 = 0.01;
        let is_long = |[from, to]: &[Point; 2]| from.distance(*to) > SHORTEST_SIDE * self.precision;
        let window: Vec<Point> = convex::sides(second)
            .filter(is_long)
            .map(|[from, _]| from)
            .collect();
        if window.len() < 3 {
            return 0.0;
        }
        convex::area(&convex::common(first, &window))
    }
}
