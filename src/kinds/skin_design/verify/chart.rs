//! Checks what lies under the modules of one chart.

use geo::{Coord, Distance, Euclidean};

use super::convex;
use super::face::FaceMap;
use crate::geometry::{Point, Point3, RingIndex};
use crate::kinds::skin_design::model::{Chart, LEAST_AREA_RATIO, Module, Problem};
use crate::solver::{Fault, require};
use crate::verify::{FIGURE_TOLERANCE, LocatedCell, centre_of};

/// A corner may overhang its chart by twice the precision, and the face that it is read from may
/// be strained. This many times the precision allows for both.
const PRECISIONS_FOR_A_POINT: f64 = 20.0;
/// Of a mean normal. The search's faces under a module reach a little farther than these.
const NORMAL_TOLERANCE: f64 = 0.01;

/// A chart whose faces exist and are the right way up.
pub struct ChartCheck<'a> {
    pub problem: &'a Problem,
    pub chart: &'a Chart,
    pub cells: &'a [LocatedCell<'a>],
    /// Each cell, less the precision.
    pub cores: Vec<Vec<Point>>,
    pub is_abandoned: &'a dyn Fn() -> bool,
}

/// The faces under one module.
struct Underside {
    flat_area: f64,
    surface_area: f64,
    normal: Point3,
    /// For its corners and then its centre, whether a face puts it where the module says.
    is_confirmed: Vec<bool>,
}

impl<'a> ChartCheck<'a> {
    /// The chart's faces are the mesh's, each once and with its flat corners.
    pub fn new(
        problem: &'a Problem,
        chart: &'a Chart,
        cells: &'a [LocatedCell<'a>],
        is_abandoned: &'a dyn Fn() -> bool,
    ) -> Result<Self, Fault> {
        let core = |cell: &LocatedCell| convex::offset(cell.corners, -problem.precision.length());
        let check = Self {
            problem,
            chart,
            cells,
            cores: cells.iter().map(core).collect(),
            is_abandoned,
        };
        for (face, map) in check.faces() {
            require!(
                map.determinant() > 0.0,
                "face {face} is turned over in its chart"
            );
        }
        Ok(check)
    }

    pub fn faces(&self) -> impl Iterator<Item = (usize, FaceMap)> {
        self.chart
            .faces
            .iter()
            .zip(&self.chart.flat)
            .map(|(&face, &flat)| {
                let in_space = self.problem.mesh.corners(face);
                (face, FaceMap { flat, in_space })
            })
    }

    /// Of the cells, each with `reach` round it.
    pub fn index(&self, reach: f64) -> RingIndex {
        RingIndex::new(self.cells.iter().map(|cell| cell.corners), reach)
    }

    /// Returns the greatest strain under them.
    pub fn verify_modules(&self, modules: &[Module]) -> Result<f64, Fault> {
        let (undersides, strain) = self.undersides(modules)?;
        for ((under, core), module) in undersides.iter().zip(&self.cores).zip(modules) {
            let centre = module.centre;
            require!(
                (under.flat_area / convex::area(core) - 1.0).abs() <= FIGURE_TOLERANCE,
                "the module at {centre} lies off its chart, or on a fold"
            );
            require!(
                !under.is_confirmed.contains(&false),
                "the module at {centre} is not where its chart puts it"
            );
            let miss = module.normal * under.normal.length() - under.normal;
            require!(
                miss.length() <= NORMAL_TOLERANCE * under.surface_area,
                "the module at {centre} has the wrong normal"
            );
        }

        let flat_area: f64 = undersides.iter().map(|under| under.flat_area).sum();
        let surface_area: f64 = undersides.iter().map(|under| under.surface_area).sum();
        require!(
            surface_area >= LEAST_AREA_RATIO * flat_area,
            "a chart enlarges the surface under its modules"
        );
        Ok(strain)
    }

    /// The margin and the gap are measured in the chart, so it must be as true there as under the modules.
    pub fn verify_surroundings(&self) -> Result<(), Fault> {
        let problem = self.problem;
        let reach = problem.margin.max(problem.gap / 2.0) - problem.precision.length();
        if reach <= 0.0 {
            return Ok(());
        }
        let index = self.index(reach);
        for (face, map) in self.faces() {
            let strain = map.strain();
            if strain <= problem.max_strain + FIGURE_TOLERANCE {
                continue;
            }
            for number in index.near(&map.flat) {
                Fault::if_abandoned(self.is_abandoned)?;
                let surroundings = convex::offset(self.cells[number].corners, reach);
                require!(
                    convex::common(&map.flat, &surroundings).is_empty(),
                    "face {face} is within a module's margin or gap, and has a strain of {strain}"
                );
            }
        }
        Ok(())
    }

    fn undersides(&self, modules: &[Module]) -> Result<(Vec<Underside>, f64), Fault> {
        let mut undersides = Vec::with_capacity(modules.len());
        for (cell, module) in self.cells.iter().zip(modules) {
            require!(
                module.corners.len() == cell.corners.len(),
                "a module has {} corners",
                module.corners.len()
            );
            undersides.push(Underside {
                flat_area: 0.0,
                surface_area: 0.0,
                normal: Point3::ORIGIN,
                is_confirmed: vec![false; cell.corners.len() + 1],
            });
        }

        let index = self.index(self.problem.precision.length());
        let mut most_strain = 0.0_f64;
        for (face, map) in self.faces() {
            let (strain, normal) = (map.strain(), map.normal());
            for number in index.near(&map.flat) {
                Fault::if_abandoned(self.is_abandoned)?;
                let under = &mut undersides[number];
                self.confirm_points(
                    &map,
                    self.cells[number].corners,
                    &modules[number],
                    &mut under.is_confirmed,
                );

                let area = convex::area(&convex::common(&map.flat, &self.cores[number]));
                if area > 0.0 {
                    require!(
                        strain <= self.problem.max_strain + FIGURE_TOLERANCE,
                        "face {face} is under a module, and has a strain of {strain}"
                    );
                    most_strain = most_strain.max(strain);
                    under.flat_area += area;
                    under.surface_area += area * normal.length();
                    under.normal = under.normal + normal * area;
                }
            }
        }
        Ok((undersides, most_strain))
    }

    fn confirm_points(
        &self,
        map: &FaceMap,
        cell: &[Point],
        module: &Module,
        is_confirmed: &mut [bool],
    ) {
        let slack = PRECISIONS_FOR_A_POINT * self.problem.precision.length();
        let flat = cell.iter().copied().chain([centre_of(cell)]);
        let stated = module.corners.iter().chain([&module.centre]);
        for ((point, &stated), is_confirmed) in flat.zip(stated).zip(is_confirmed) {
            let is_on_face = || {
                let is_near =
                    |side| Euclidean.distance(Coord::from(point), &convex::line(side)) <= slack;
                !convex::common(&[point], &map.flat).is_empty()
                    || convex::sides(&map.flat).any(is_near)
            };
            *is_confirmed =
                *is_confirmed || (map.to_space(point).distance(stated) <= slack && is_on_face());
        }
    }
}
