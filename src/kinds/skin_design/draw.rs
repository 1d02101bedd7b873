//! A skin as a drawing: its flat patches side by side, with their wiring.

use super::model::{Chart, Module, Problem, SkinDesignSolution};
use crate::geometry::drawing::{Datum, Drawing, Figure, Form, Layer, Role};
use crate::geometry::{Bounds, Point, Point3, Polygon, Pose, overlay};
use crate::wiring;

/// A module's frame has its origin at `x`, `y`, `z`, its z axis along the normal, and its x axis
/// along `axis`. Roll, pitch and yaw are that frame's, in radians, as URDF has them.
const COLUMNS: &[&str] = &[
    "module",
    "chart",
    "patch",
    "x",
    "y",
    "z",
    "normal_x",
    "normal_y",
    "normal_z",
    "axis_x",
    "axis_y",
    "axis_z",
    "roll_rad",
    "pitch_rad",
    "yaw_rad",
    "bus",
    "address",
    "label",
];
/// Rows of charts are about this many times as wide as all rows are high, as a page is.
const PAGE_ASPECT: f64 = 1.5;

pub fn draw(problem: &Problem, solution: &SkinDesignSolution) -> Drawing {
    let (mut outlines, mut figures, mut centres) = (Vec::new(), Vec::new(), Vec::new());
    let shifts = side_by_side(&solution.charts, problem.cell.inradius() + problem.gap);
    let mut patch_number = 0;
    for (chart_number, (chart, shift)) in solution.charts.iter().zip(shifts).enumerate() {
        for patch in &chart.patches {
            let shifted = |pose: Pose| Pose::new(pose.position() + shift, pose.rotation_deg);
            let poses: Vec<Pose> = patch.poses(&chart.grids).map(shifted).collect();
            outlines.extend(outline(problem, &poses));

            for (corners, pose) in patch.cells.iter().zip(poses) {
                let number = figures.len();
                let mut values: Vec<Datum> = [number, chart_number, patch_number]
                    .map(Datum::Index)
                    .into();
                values.extend(pose_in_space(&solution.modules[number]).map(Datum::Number));
                centres.push(pose.position());
                figures.push(Figure {
                    values,
                    ..Figure::plain(Form::Polygon(Polygon::solid(
                        corners.iter().map(|&corner| corner + shift).collect(),
                    )))
                });
            }
            patch_number += 1;
        }
    }
    wiring::draw::mark_modules(&solution.buses, &mut figures);

    let mut layers = Vec::new();
    if !outlines.is_empty() {
        layers.push(Layer {
            name: "patches",
            role: Role::Container,
            columns: &[],
            figures: outlines,
        });
    }
    layers.push(Layer {
        name: "modules",
        role: Role::Items,
        columns: COLUMNS,
        figures,
    });
    layers.extend(wiring::draw::layers(
        &solution.buses,
        &centres,
        problem.cell.inradius(),
    ));
    Drawing {
        caption: caption(solution),
        layers,
        sheets: Vec::new(),
    }
}

pub fn caption(solution: &SkinDesignSolution) -> String {
    format!(
        "{}; {}; {:.1}% covered; {:.1}% strain",
        Drawing::count_and_bound(solution.count, "module", solution.upper_bound),
        wiring::draw::counted(&solution.buses),
        100.0 * solution.coverage,
        100.0 * solution.strain
    )
}

/// For each chart, the shift that puts its modules in a row with the others', `spacing` apart.
fn side_by_side(charts: &[Chart], spacing: f64) -> Vec<Point> {
    let bounds_of = |chart: &Chart| {
        let cells = chart.patches.iter().flat_map(|patch| &patch.cells);
        Bounds::around(cells.flatten().copied()).grown(spacing / 2.0)
    };
    let boxes: Vec<Bounds> = charts.iter().map(bounds_of).collect();
    let area: f64 = boxes.iter().map(|own| own.width() * own.height()).sum();
    let row_width = (PAGE_ASPECT * area).sqrt();

    let mut shifts = Vec::new();
    let (mut top_left, mut row_height) = (Point::ORIGIN, 0.0_f64);
    for own in boxes {
        if top_left.x > 0.0 && top_left.x + own.width() / 2.0 > row_width {
            top_left = Point::new(0.0, top_left.y - row_height);
            row_height = 0.0;
        }
        shifts.push(top_left - Point::new(own.min.x, own.max.y));
        top_left.x += own.width();
        row_height = row_height.max(own.height());
    }
    shifts
}

/// The edge of a patch's backing, which has half the gap round each module.
fn outline(problem: &Problem, poses: &[Pose]) -> impl Iterator<Item = Figure> + use<> {
    // Tiles overlap by the precision, so that rounding leaves no crack between them.
    let tile = problem
        .cell
        .corners(problem.gap / 2.0 + problem.precision.length() / 2.0);
    let posed = |pose: &Pose| tile.iter().map(|&corner| pose.apply(corner)).collect();
    let tiles: Vec<Vec<Point>> = poses.iter().map(posed).collect();
    let tolerance = 4.0 * problem.precision.length();
    let tidy =
        move |polygon: Polygon| Figure::plain(Form::Polygon(without_nicks(&polygon, tolerance)));
    overlay::polygons(&tiles).into_iter().map(tidy)
}

/// Without the short sides that overlapping tiles leave where they meet.
fn without_nicks(polygon: &Polygon, tolerance: f64) -> Polygon {
    let tidied = |ring: &[Point]| {
        let mut kept = ring.to_vec();
        kept.dedup_by(|next, last| next.distance(*last) <= tolerance);
        while kept.len() > 3 && kept[0].distance(kept[kept.len() - 1]) <= tolerance {
            kept.pop();
        }
        kept
    };
    Polygon::of_rings(
        polygon
            .rings()
            .map(tidied)
            .filter(|ring| ring.len() >= 3)
            .collect(),
    )
}

/// The columns from `x` to `yaw_rad`.
fn pose_in_space(module: &Module) -> [f64; 12] {
    // A cell is listed from the end of its bottom edge.
    let bottom = module.corners[0] - module.corners[module.corners.len() - 1];
    let z = module.normal;
    let x = (bottom - z * bottom.dot(z)).unit();
    let [roll, pitch, yaw] = roll_pitch_yaw(x, z.cross(x), z);
    let origin = module.centre;
    [
        origin.x, origin.y, origin.z, z.x, z.y, z.z, x.x, x.y, x.z, roll, pitch, yaw,
    ]
}

/// The turns about the fixed x, y and z axes, in that order, that give a frame with these axes.
fn roll_pitch_yaw(x: Point3, y: Point3, z: Point3) -> [f64; 3] {
    let yaw = x.y.atan2(x.x);
    let pitch = (-x.z).atan2(x.x.hypot(x.y));
    // Measured from the y axis after the yaw, so that it holds where the x axis stands upright too.
    let level = Point3::new(-yaw.sin(), yaw.cos(), 0.0);
    let roll = (-z.dot(level)).atan2(y.dot(level));
    [roll, pitch, yaw]
}
