//! A lattice packing as a drawing: the pattern with its unit cell, beside the sheet if there is one.

use std::sync::Arc;

use super::model::{LatticePacking, LatticePackingSolution};
use crate::geometry::drawing::Datum::Number;
use crate::geometry::drawing::{Drawing, Figure, Form, Layer, Role};
use crate::geometry::{Bounds, Outline, Point, Polygon, Pose};

const COLUMNS: &[&str] = &["x", "y", "rotation_deg"];
/// The pattern shows the unit cell and this many rings of its neighbours.
const RINGS_OF_CELLS: i32 = 1;
/// The size of the pattern beside a sheet, and its distance, as shares of the sheet's longer side.
const INSET_SHARE: f64 = 0.3;
const INSET_DISTANCE_SHARE: f64 = 0.03;

pub fn draw(instance: &LatticePacking, solution: &LatticePackingSolution) -> Drawing {
    let part = instance.part.outlines().swap_remove(0);
    let (poses, cell) = pattern(instance, solution);
    let layers = match instance.sheet.as_ref().zip(solution.sheet.as_ref()) {
        None => vec![
            parts("parts", Role::Items, &part, &poses),
            unit_cell(Role::Guide, cell),
        ],
        Some((stock, filled)) => {
            let (sheet, shown) = (
                stock.shape.bounds(),
                parts("", Role::Inset, &part, &poses).bounds(),
            );
            let longer_side = sheet.width().max(sheet.height());
            let scale = (INSET_SHARE * longer_side / shown.width().max(shown.height())).min(1.0);
            let corner = sheet.max + Point::new(INSET_DISTANCE_SHARE * longer_side, 0.0);
            let place =
                |point: Point| corner + (point - Point::new(shown.min.x, shown.max.y)) * scale;
            let small_part = Arc::new(Outline {
                polygon: part.polygon.map(|vertex| vertex * scale),
                arcs: Vec::new(),
            });
            let poses: Vec<_> = poses
                .iter()
                .map(|pose| Pose::new(place(pose.position()), pose.rotation_deg))
                .collect();
            vec![
                Layer::container("sheet", &stock.shape),
                parts("parts", Role::Items, &part, &filled.placements),
                parts("pattern", Role::Inset, &small_part, &poses),
                unit_cell(Role::InsetGuide, cell.map(place)),
            ]
        }
    };
    Drawing {
        caption: caption(solution),
        layers,
    }
}

fn pattern(
    instance: &LatticePacking,
    solution: &LatticePackingSolution,
) -> (Vec<Pose>, [Point; 4]) {
    let [u, v] = solution.basis;
    let steps = || (-RINGS_OF_CELLS..=RINGS_OF_CELLS).map(f64::from);
    let shifts = steps().flat_map(|j| steps().map(move |i| u * i + v * j));
    let copies = |shift: Point| {
        solution
            .motif
            .iter()
            .map(move |at| Pose::new(at.position() + shift, at.rotation_deg))
    };
    let centre = instance.part.bounds().centre();
    let middle = Bounds::around(
        solution
            .motif
            .iter()
            .map(|at| at.position() + at.rotation().apply(centre)),
    )
    .centre();
    let corner = middle - (u + v) / 2.0;
    (
        shifts.flat_map(copies).collect(),
        [corner, corner + u, corner + u + v, corner + v],
    )
}

/// Parts a half turn apart have the first two colours, and those across them the next two.
fn parts(name: &'static str, role: Role, part: &Arc<Outline>, poses: &[Pose]) -> Layer {
    let figure = |pose: &Pose| {
        let quarters =
            ((pose.rotation_deg - poses[0].rotation_deg).rem_euclid(360.0) / 90.0).round() as usize;
        Figure {
            form: Form::Placed(part.clone(), *pose),
            tint: [0, 2, 1, 3][quarters % 4],
            values: vec![Number(pose.x), Number(pose.y), Number(pose.rotation_deg)],
        }
    };
    Layer {
        name,
        role,
        columns: COLUMNS,
        figures: poses.iter().map(figure).collect(),
    }
}

fn unit_cell(role: Role, corners: [Point; 4]) -> Layer {
    let form = Form::Polygon(Polygon {
        outer: corners.to_vec(),
        holes: Vec::new(),
    });
    Layer {
        name: "unit_cell",
        role,
        columns: &[],
        figures: vec![Figure::plain(form)],
    }
}

fn caption(solution: &LatticePackingSolution) -> String {
    let [density, bound] = [solution.density, solution.density_upper_bound]
        .map(|share| format!("{:.2}%", 100.0 * share));
    let Some(sheet) = &solution.sheet else {
        let standing = if density == bound {
            "proven best".to_owned()
        } else {
            format!("at most {bound} is possible")
        };
        return format!("density {density}, {standing}");
    };
    let counted = Drawing::count_and_bound(sheet.count, "part", sheet.upper_bound);
    format!(
        "{counted}; {:.1}% of the sheet used; the pattern's density is {density}",
        100.0 * sheet.utilization
    )
}
