//! Checks a filled sheet: each part against the sheet, and against its neighbours.

use super::copies::Copies;
use crate::geometry::{Bounds, Polygon, Pose};
use crate::kinds::lattice_packing::model::{FilledSheet, LatticePacking, Stock};
use crate::solver::{Audit, Fault, require};
use crate::verify::{
    Clearance, Culprit, Motion, Region, agrees, area, is_allowed_angle, is_same_angle,
    try_near_pairs,
};

pub fn verify(
    instance: &LatticePacking,
    stock: &Stock,
    filled: &FilledSheet,
    copies: &mut Copies,
    audit: &Audit,
) -> Result<(), Fault> {
    let poses: Vec<Pose> = filled
        .placements
        .iter()
        .map(|pose| copies.centred(pose))
        .collect();
    require!(
        filled.count == poses.len(),
        "count is {}, but {} parts are listed",
        filled.count,
        poses.len()
    );
    require!(
        filled.upper_bound >= filled.count,
        "upper_bound is below count"
    );
    let utilization = poses.len() as f64 * area(&instance.part) / area(&stock.shape);
    require!(
        agrees(filled.utilization, utilization),
        "utilization is {utilization}"
    );

    let sheet = Region::new(stock.shape.polygons());
    let margin = Clearance::from_boundary(
        stock.margin,
        instance.precision.length(),
        audit.is_abandoned,
    );
    let core = margin.core_of(&copies.part);
    for (index, pose) in poses.iter().enumerate() {
        let angle = pose.rotation_deg;
        require!(
            pose.position().length().is_finite() && angle.is_finite(),
            "a part has no position"
        );

        let of_angle =
            |detail: String| Fault::at(format!("/sheet/placements/{index}/rotation_deg"), detail);
        if !is_allowed_angle(angle, stock.rotations_deg.as_deref(), 360.0) {
            audit.note(|| of_angle(format!("the rotation {angle} is not allowed")))?;
        }
        if !instance.is_double && !is_same_angle(angle, poses[0].rotation_deg, 360.0) {
            audit.note(|| of_angle("the parts face two ways, in a single lattice".to_owned()))?;
        }
        if !margin.is_inside(&sheet, &core, Motion::of(pose)) {
            audit.note(|| {
                culprit(index, pose, &copies.part).escape_from(&sheet, "sheet", stock.margin)
            })?;
        }
    }
    verify_apart(&poses, instance.gap, copies, audit)
}

fn culprit(index: usize, pose: &Pose, part: &Polygon) -> Culprit {
    let pointer = format!("/sheet/placements/{index}");
    Culprit::new(pointer, format!("part {index}"), part, Motion::of(pose))
}

fn verify_apart(poses: &[Pose], gap: f64, copies: &mut Copies, audit: &Audit) -> Result<(), Fault> {
    let Some(first_pose) = poses.first() else {
        return Ok(());
    };

    // Boxes along the first part's axis are tight round most parts, even long slanted ones.
    let axis = copies.axis;
    let first_rotation = first_pose.rotation();
    let corners = copies.extent.corners().map(|corner| axis.apply(corner));
    let boxes = poses.iter().map(|pose| {
        let motion = Motion::of(pose);
        let along_axis =
            |corner| axis.apply_inverse(first_rotation.apply_inverse(motion.apply(corner)));
        Bounds::around(corners.map(along_axis))
    });

    try_near_pairs(boxes, gap, |first, second| {
        let offset = Motion::of(&poses[first]).apply_inverse(poses[second].position());
        let turn_deg = poses[second].rotation_deg - poses[first].rotation_deg;
        if copies.are_apart(&Pose::new(offset, turn_deg)) {
            return Ok(());
        }
        let culprit = |index: usize| culprit(index, &poses[index], &copies.solid());
        audit.note(|| culprit(first).clash_with(culprit(second), gap))
    })
}
