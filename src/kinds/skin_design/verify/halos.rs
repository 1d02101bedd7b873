//! Checks that the modules of different charts keep the gap on the surface.
//!
//! A module's halo is its cell with half the gap round it. Halos are carried from their charts to
//! the faces that those share, and may not overlap there.

use std::collections::{BTreeMap, HashSet};

use foldhash::HashMap;

use super::chart::ChartCheck;
use super::convex;
use crate::geometry::{Bounds, Point};
use crate::kinds::skin_design::model::{Chart, Problem};
use crate::solver::{Audit, Fault, require};
use crate::verify::{rounded, try_near_pairs};

/// What a halo takes of a face, in that face's own plane.
struct Part {
    chart: usize,
    /// The patch, and the cell in it.
    cell: [usize; 2],
    ring: Vec<Point>,
}

pub struct Halos {
    /// Only for the faces that are in several charts.
    on_face: BTreeMap<usize, Vec<Part>>,
    precision: f64,
}

impl Halos {
    /// Also checks that each chart lists faces of the mesh, once each and with their flat corners.
    pub fn new(problem: &Problem, charts: &[Chart]) -> Result<Self, Fault> {
        let mut last_chart_of = vec![None; problem.mesh.faces.len()];
        let mut on_face = BTreeMap::new();
        let mut face_with_corners = HashMap::default();
        for (number, chart) in charts.iter().enumerate() {
            let pointer = || format!("/charts/{number}/faces");
            require!(
                chart.faces.len() == chart.flat.len(),
                at = pointer(),
                "chart {number} lacks flat corners, or faces"
            );
            for &face in &chart.faces {
                require!(
                    face < last_chart_of.len(),
                    at = pointer(),
                    "chart {number} lists face {face}, which does not exist"
                );
                let mut corners = problem.mesh.faces[face];
                corners.sort_unstable();
                let twin = *face_with_corners.entry(corners).or_insert(face);
                require!(
                    twin == face,
                    at = pointer(),
                    "faces {twin} and {face} are one, and both are used"
                );
                if let Some(last) = last_chart_of[face].replace(number) {
                    require!(
                        last != number,
                        at = pointer(),
                        "chart {number} lists face {face} twice"
                    );
                    on_face.insert(face, Vec::new());
                }
            }
        }
        Ok(Self {
            on_face,
            precision: problem.precision.length(),
        })
    }

    pub fn add(&mut self, check: &ChartCheck) -> Result<(), Fault> {
        let half_gap = check.problem.gap / 2.0;
        let index = check.index(half_gap);
        let mut halos = HashMap::default();
        for (face, map) in check.faces() {
            let Some(parts) = self.on_face.get_mut(&face) else {
                continue;
            };
            for number in index.near(&map.flat) {
                check.audit.poll()?;
                let halo = halos.entry(number).or_insert_with(|| {
                    convex::offset(check.cells[number].corners, half_gap - self.precision)
                });
                let part = convex::common(&map.flat, halo);
                if part.len() >= 3 {
                    let ring = part
                        .into_iter()
                        .map(|point| map.to_own_plane(point))
                        .collect();
                    let cell = &check.cells[number];
                    parts.push(Part {
                        chart: check.number,
                        cell: [cell.patch, cell.number],
                        ring,
                    });
                }
            }
        }
        Ok(())
    }

    pub fn verify_apart(&self, audit: &Audit) -> Result<(), Fault> {
        let mut named = HashSet::new();
        for (face, parts) in &self.on_face {
            audit.poll()?;
            let boxes = parts
                .iter()
                .map(|part| Bounds::around(part.ring.iter().copied()));
            try_near_pairs(boxes, 0.0, |first, second| {
                let (first, second) = (&parts[first], &parts[second]);
                if first.chart == second.chart {
                    return Ok(());
                }
                let overlap = overlap(&first.ring, &second.ring, self.precision);
                let is_apart = convex::area(&overlap) <= self.precision.powi(2);
                if is_apart || !named.insert([first, second].map(Part::pointer)) {
                    return Ok(());
                }
                audit.note(|| clash(first, second, *face, convex::least_width(&overlap)))
            })?;
        }
        Ok(())
    }
}

impl Part {
    fn pointer(&self) -> String {
        let [patch, cell] = self.cell;
        format!("/charts/{}/patches/{patch}/cells/{cell}", self.chart)
    }
}

/// Their halos have `width` in common on `face`.
fn clash(first: &Part, second: &Part, face: usize, width: f64) -> Fault {
    let detail = format!(
        "modules of charts {} and {} overlap or break the gap on face {face}, by at least {}",
        first.chart,
        second.chart,
        rounded(width)
    );
    Fault {
        other_pointer: Some(second.pointer()),
        ..Fault::at(first.pointer(), detail).by(width)
    }
}

/// A side that is a point has no left, and would cut all away.
fn overlap(first: &[Point], second: &[Point], precision: f64) -> Vec<Point> {
    const SHORTEST_SIDE: f64 = 0.01;
    let is_long = |[from, to]: &[Point; 2]| from.distance(*to) > SHORTEST_SIDE * precision;
    let window: Vec<Point> = convex::sides(second)
        .filter(is_long)
        .map(|[from, _]| from)
        .collect();
    if window.len() < 3 {
        return Vec::new();
    }
    convex::common(first, &window)
}
