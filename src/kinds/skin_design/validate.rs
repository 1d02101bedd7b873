//! Checks an input, and gives its problem with the bound that needs no search.

use super::model::{LEAST_AREA_RATIO, Problem, SkinDesignInput};
use crate::geometry::{Bounds, Mesh, Point, Point3, Precision};
use crate::grid::Tiling;
use crate::solver::input::{self, Invalid, Object, Reader};
use crate::surface::{self, Side};

const SURFACE: &str = "/input/surface";
const DEFAULT_MIN_PATCH_CELLS: usize = 4;
const DEFAULT_MAX_STRAIN: f64 = 0.05;
/// As on the iCub.
const DEFAULT_BUS_MODULES: usize = 16;
/// No skin stretches more, and whoever gives more has most likely given percent.
const LARGEST_STRAIN: f64 = 0.5;
/// A module may overhang by the precision, and that must take little of the half percent of its
/// area that the rules forgive.
const MAX_PRECISION_SHARE_OF_INRADIUS: f64 = 2e-4;
/// The sides of all faces may cross so many rows of cells, which bounds a chart's walls.
const MAX_ROW_CROSSINGS: f64 = 2e7;
/// Any one side may cross so many, which keeps a site's number within its type.
const MAX_ROWS: f64 = 3e5;
/// Rounding grows with the pitch, so the gap may be only this many times the surface's size.
const MAX_GAP_PER_SIZE: f64 = 1000.0;
/// Far more than the verifier's tolerance for strain, and than rounding in a sum of areas.
const BOUND_ALLOWANCE: f64 = 1e-5;

pub fn problem(given: SkinDesignInput, reader: &mut Reader) -> Result<Problem, Invalid> {
    let (Object(surface), Object(cell)) = (given.surface, given.cell);
    let mesh = surface.validate(SURFACE, reader.limits())?;
    let cell = cell.validate()?;
    let area = mesh.area();
    if area == 0.0 {
        return Err(Invalid::new(
            format!("{SURFACE}/faces"),
            "has no face with an area",
        ));
    }
    for flaw in surface::flaws(&mesh) {
        reader.warn(format!("{SURFACE}: {flaw}"));
    }

    let bounds = plane_bounds(&mesh);
    let precision = reader.precision(&bounds, SURFACE)?;
    let mut problem = Problem {
        mesh,
        area,
        cell,
        gap: input::clearance(given.gap, "/input/gap")?,
        margin: input::clearance(given.margin, "/input/margin")?,
        min_patch_cells: input::count(
            given.min_patch_cells,
            DEFAULT_MIN_PATCH_CELLS,
            "/input/min_patch_cells",
        )?,
        max_strain: max_strain(given.max_strain)?,
        bus_modules: input::count(given.bus_modules, DEFAULT_BUS_MODULES, "/input/bus_modules")?,
        max_buses: input::count(given.max_buses, usize::MAX, "/input/max_buses")?,
        precision: reader.capped(precision, MAX_PRECISION_SHARE_OF_INRADIUS * cell.inradius()),
        upper_bound: 0,
    };
    reader.expect_items(
        area / cell.area(problem.gap / 2.0),
        "modules",
        "/input/cell",
    )?;
    check_scale(&problem, &bounds)?;
    let on_buses = problem.bus_capacity();
    if on_buses < problem.min_patch_cells {
        reader.warn(format!(
            "/input/max_buses: the buses hold {on_buses} modules in all, and `min_patch_cells` is {}",
            problem.min_patch_cells
        ));
    }
    problem.upper_bound = upper_bound(&problem);
    Ok(problem)
}

fn max_strain(given: Option<f64>) -> Result<f64, Invalid> {
    let strain = given.unwrap_or(DEFAULT_MAX_STRAIN);
    if !(0.0..=LARGEST_STRAIN).contains(&strain) {
        let detail = format!("must be between 0 and {LARGEST_STRAIN}, not {strain:?}; 5% is 0.05");
        return Err(Invalid::new("/input/max_strain", detail));
    }
    Ok(strain)
}

/// A box in the plane with the diagonal of the mesh's, and as far from the origin.
fn plane_bounds(mesh: &Mesh) -> Bounds {
    let [low, high] = mesh.bounds();
    let farthest = low
        .coordinates()
        .into_iter()
        .chain(high.coordinates())
        .map(f64::abs)
        .fold(0.0, f64::max);
    let diagonal = Point3::distance(low, high);
    Bounds::around([Point::new(farthest, 0.0), Point::new(farthest, diagonal)])
}

/// Refuses lengths so unlike that doubles cannot hold them, or that one chart is too much work.
fn check_scale(problem: &Problem, bounds: &Bounds) -> Result<(), Invalid> {
    let size = bounds.diagonal();
    if problem.gap > MAX_GAP_PER_SIZE * size {
        return Err(Invalid::new(
            "/input/gap",
            "is far larger than the surface; check the sizes and units",
        ));
    }

    let mesh = &problem.mesh;
    let pitch = Tiling::new(problem.cell, 0.0).least_pitch();
    let sides = (0..mesh.faces.len()).flat_map(Side::all_of);
    let crossings = sides.map(|side| side.length(mesh)).sum::<f64>() / pitch;
    let is_too_fine = problem.precision.length() < Precision::finest_for(bounds).length();
    if is_too_fine || size / pitch > MAX_ROWS || crossings > MAX_ROW_CROSSINGS {
        let detail = "is too small for a surface of this extent; check the sizes and units";
        return Err(Invalid::new("/input/cell", detail));
    }
    Ok(())
}

/// The modules' cores are disjoint on the surface, and each takes nearly its own area of it.
fn upper_bound(problem: &Problem) -> usize {
    let by_strain = (1.0 + problem.max_strain).powi(-2);
    let area_ratio = LEAST_AREA_RATIO.max(by_strain) - BOUND_ALLOWANCE;
    let core_area = problem.cell.area(-problem.precision.length());
    let by_area = (problem.area / (area_ratio * core_area)) as usize;

    let bound = by_area.min(problem.bus_capacity());
    if bound < problem.min_patch_cells {
        return 0;
    }
    bound
}
