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
    let poses = pattern_poses(solution);
    let cell = cell_corners(instance, solution);

    let mut layers = Vec::new();
    if let (Some(stock), Some(filled)) = (&instance.sheet, &solution.sheet) {
        layers.push(Layer::sheet(&stock.shape));
        layers.push(parts("parts", Role::Items, &part, &filled.placements));
        layers.extend(inset(stock.shape.bounds(), &part, &poses, cell));
    } else {
        layers.push(parts("parts", Role::Items, &part, &poses));
        layers.push(unit_cell(Role::Guide, cell));
    }
    Drawing {
        caption: caption(solution),
        layers,
        sheets: Vec::new(),
    }
}

/// The motif in the unit cell and in those round it, row by row.
fn pattern_poses(solution: &LatticePackingSolution) -> Vec<Pose> {
    let [u, v] = solution.basis;
    let mut poses = Vec::new();
    for j in -RINGS_OF_CELLS..=RINGS_OF_CELLS {
        for i in -RINGS_OF_CELLS..=RINGS_OF_CELLS {
            let shift = u * f64::from(i) + v * f64::from(j);
            for pose in &solution.motif {
                poses.push(Pose::new(pose.position() + shift, pose.rotation_deg));
            }
        }
    }
    poses
}

/// The unit cell, centred on the motif.
fn cell_corners(instance: &LatticePacking, solution: &LatticePackingSolution) -> [Point; 4] {
    let centre = instance.part.bounds().centre();
    let placed_centre = |pose: &Pose| pose.position() + pose.rotation().apply(centre);
    let middle = Bounds::around(solution.motif.iter().map(placed_centre)).centre();

    let [u, v] = solution.basis;
    let corner = middle - (u + v) / 2.0;
    [corner, corner + u, corner + u + v, corner + v]
}

/// The pattern and its unit cell, scaled down beside the sheet's top right corner.
fn inset(sheet: Bounds, part: &Arc<Outline>, poses: &[Pose], cell: [Point; 4]) -> [Layer; 2] {
    let shown = parts("", Role::Inset, part, poses).bounds();
    let longer_side = sheet.width().max(sheet.height());
    let scale = (INSET_SHARE * longer_side / shown.width().max(shown.height())).min(1.0);
    let corner = sheet.max + Point::new(INSET_DISTANCE_SHARE * longer_side, 0.0);
    let place = |point: Point| corner + (point - Point::new(shown.min.x, shown.max.y)) * scale;

    let small_part = Arc::new(Outline {
        polygon: part.polygon.map(|vertex| vertex * scale),
        artwork: None,
    });
    let poses: Vec<_> = poses
        .iter()
        .map(|pose| Pose::new(place(pose.position()), pose.rotation_deg))
        .collect();
    [
        parts("pattern", Role::Inset, &small_part, &poses),
        unit_cell(Role::InsetGuide, cell.map(place)),
    ]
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
