//! Checks what lies under the modules of one chart.

use geo::{Coord, Distance, Euclidean};

use super::convex;
use super::face::FaceMap;
use crate::geometry::{Point, Point3, RingIndex};
use crate::kinds::skin_design::model::{Chart, LEAST_AREA_RATIO, Module, Problem};
use crate::solver::{Audit, Fault, require};
use crate::verify::{
    FIGURE_TOLERANCE, GridRules, LocatedCell, agrees, centre_of, located_cells, rounded,
};

/// A corner may overhang its chart by twice the precision, and the face that it is read from may
/// be strained. This many times the precision allows for both.
const PRECISIONS_FOR_A_POINT: f64 = 20.0;
/// Of a mean normal. The search's faces under a module reach a little farther than these.
const NORMAL_TOLERANCE: f64 = 0.01;

/// A chart whose faces exist and are the right way up, and whose cells are on its grids.
pub struct ChartCheck<'a> {
    pub problem: &'a Problem,
    pub chart: &'a Chart,
    /// Among the charts.
    pub number: usize,
    pub cells: Vec<LocatedCell<'a>>,
    /// Each cell, less the precision.
    pub cores: Vec<Vec<Point>>,
    pub audit: &'a Audit<'a>,
}

/// The faces under one module.
struct Underside {
    flat_area: f64,
    surface_area: f64,
    normal: Point3,
    /// The greatest, and the face that has it.
    strain: (f64, usize),
    /// For its corners and then its centre, whether a face puts it where the module says.
    is_confirmed: Vec<bool>,
}

impl<'a> ChartCheck<'a> {
    /// The chart's faces are the mesh's, each once and with its flat corners.
    pub fn new(
        problem: &'a Problem,
        rules: &GridRules,
        number: usize,
        chart: &'a Chart,
        audit: &'a Audit<'a>,
    ) -> Result<Self, Fault> {
        let root = format!("/charts/{number}");
        let cells = located_cells(rules, &chart.grids, &chart.patches, &root, audit)?;
        let core = |cell: &LocatedCell| convex::offset(cell.corners, -problem.precision.length());
        let check = Self {
            problem,
            chart,
            number,
            cores: cells.iter().map(core).collect(),
            cells,
            audit,
        };
        for (index, (face, map)) in check.faces().enumerate() {
            require!(
                map.determinant() > 0.0,
                at = format!("{root}/flat/{index}"),
                "face {face} is turned over in its chart"
            );
        }
        Ok(check)
    }

    /// A fault of one of its cells. `cause` follows the cell's name.
    pub fn fault_of(&self, cell: usize, cause: &str) -> Fault {
        let (cell, chart) = (&self.cells[cell], self.number);
        let pointer = format!("/charts/{chart}{}", cell.pointer());
        Fault::at(pointer, format!("{} in chart {chart} {cause}", cell.name()))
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

    /// It fails if an earlier check has.
    pub fn strain_under_cells(&self) -> Result<f64, Fault> {
        self.audit.end_if_faulty()?;
        Ok(greatest_strain(&self.undersides(&[])?))
    }

    /// Returns the greatest strain under them. The first has the index `first` in the solution.
    pub fn verify_modules(&self, modules: &[Module], first: usize) -> Result<f64, Fault> {
        for (number, (cell, module)) in self.cells.iter().zip(modules).enumerate() {
            require!(
                module.corners.len() == cell.corners.len(),
                at = format!("/modules/{}", first + number),
                "a module has {} corners",
                module.corners.len()
            );
        }

        let undersides = self.undersides(modules)?;
        for (number, (under, module)) in undersides.iter().zip(modules).enumerate() {
            if let Some(fault) = self.fault_under(number, under, module, first + number) {
                self.audit.note(|| fault)?;
            }
        }

        let flat_area: f64 = undersides.iter().map(|under| under.flat_area).sum();
        let surface_area: f64 = undersides.iter().map(|under| under.surface_area).sum();
        let keeps_its_area = surface_area >= LEAST_AREA_RATIO * flat_area;
        if !keeps_its_area {
            let detail = format!(
                "a chart enlarges the surface under its modules, which has only {} of their area",
                rounded(surface_area / flat_area)
            );
            self.audit
                .note(|| Fault::at(format!("/charts/{}", self.number), detail))?;
        }
        Ok(greatest_strain(&undersides))
    }

    /// The first that is wrong with cell `number`, which is module `index` of the solution.
    fn fault_under(
        &self,
        number: usize,
        under: &Underside,
        module: &Module,
        index: usize,
    ) -> Option<Fault> {
        let (strain, face) = under.strain;
        if strain > self.problem.max_strain + FIGURE_TOLERANCE {
            let cause = format!(
                "lies on face {face}, which has a strain of {}",
                rounded(strain)
            );
            return Some(self.fault_of(number, &cause));
        }
        if !agrees(under.flat_area / convex::area(&self.cores[number]), 1.0) {
            return Some(self.fault_of(number, "lies off its chart, or on a fold"));
        }

        let of_module = |cause: &str| {
            Some(Fault::at(
                format!("/modules/{index}"),
                format!("module {index} {cause}"),
            ))
        };
        if under.is_confirmed.contains(&false) {
            return of_module("is not where its chart puts it");
        }
        let miss = (module.normal * under.normal.length() - under.normal).length();
        if miss.is_nan() || miss > NORMAL_TOLERANCE * under.surface_area {
            return of_module("has the wrong normal");
        }
        None
    }

    /// The margin and the gap are measured in the chart, so it must be as true there as under the modules.
    pub fn verify_surroundings(&self) -> Result<(), Fault> {
        let problem = self.problem;
        let reach = problem.margin.max(problem.gap / 2.0) - problem.precision.length();
        if reach <= 0.0 {
            return Ok(());
        }
        let index = self.index(reach);
        let mut is_named = vec![false; self.cells.len()];
        for (face, map) in self.faces() {
            let strain = map.strain();
            if strain <= problem.max_strain + FIGURE_TOLERANCE {
                continue;
            }
            for number in index.near(&map.flat) {
                self.audit.poll()?;
                let surroundings = convex::offset(self.cells[number].corners, reach);
                if !is_named[number] && !convex::common(&map.flat, &surroundings).is_empty() {
                    is_named[number] = true;
                    let cause = format!(
                        "has face {face} within its margin or gap, which has a strain of {}",
                        rounded(strain)
                    );
                    self.audit.note(|| self.fault_of(number, &cause))?;
                }
            }
        }
        Ok(())
    }

    /// Points are confirmed only for the cells that have one of `modules`.
    fn undersides(&self, modules: &[Module]) -> Result<Vec<Underside>, Fault> {
        let bare = |cell: &LocatedCell| Underside {
            flat_area: 0.0,
            surface_area: 0.0,
            normal: Point3::ORIGIN,
            strain: (0.0, 0),
            is_confirmed: vec![false; cell.corners.len() + 1],
        };
        let mut undersides: Vec<Underside> = self.cells.iter().map(bare).collect();

        let index = self.index(self.problem.precision.length());
        for (face, map) in self.faces() {
            let (strain, normal) = (map.strain(), map.normal());
            for number in index.near(&map.flat) {
                self.audit.poll()?;
                let under = &mut undersides[number];
                if let Some(module) = modules.get(number) {
                    let cell = self.cells[number].corners;
                    self.confirm_points(&map, cell, module, &mut under.is_confirmed);
                }

                let area = convex::area(&convex::common(&map.flat, &self.cores[number]));
                if area > 0.0 {
                    require!(
                        !strain.is_nan(),
                        "face {face} has no strain that can be measured"
                    );
                    if strain > under.strain.0 {
                        under.strain = (strain, face);
                    }
                    under.flat_area += area;
                    under.surface_area += area * normal.length();
                    under.normal = under.normal + normal * area;
                }
            }
        }
        Ok(undersides)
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

fn greatest_strain(undersides: &[Underside]) -> f64 {
    let strains = undersides.iter().map(|under| under.strain.0);
    strains.fold(0.0, f64::max)
}
