//! Checks a filled sheet: each part against the sheet, and against its neighbours.

use super::copies::Copies;
use crate::geometry::{Bounds, Pose};
use crate::kinds::lattice_packing::model::{FilledSheet, LatticePacking, Stock};
use crate::solver::{Fault, require};
use crate::verify::{Clearance, Motion, Region, agrees, area, first_clash, is_same_angle};

pub fn verify(
    instance: &LatticePacking,
    stock: &Stock,
    filled: &FilledSheet,
    copies: &mut Copies,
    is_abandoned: &dyn Fn() -> bool,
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
    let margin = Clearance::from_boundary(stock.margin, instance.precision.length(), is_abandoned);
    let core = margin.core_of(&copies.part);
    for pose in &poses {
        let angle = pose.rotation_deg;
        let is_its_angle = |&other: &f64| is_same_angle(other, angle, 360.0);
        let is_listed = |angles: &Vec<f64>| angles.iter().any(is_its_angle);
        require!(
            stock.rotations_deg.as_ref().is_none_or(is_listed),
            "the rotation {angle} is not allowed"
        );
        require!(
            instance.is_double || is_its_angle(&poses[0].rotation_deg),
            "the parts face two ways"
        );

        let position = pose.position();
        require!(
            position.length().is_finite() && angle.is_finite(),
            "a part has no position"
        );
        require!(
            margin.is_inside(&sheet, &core, Motion::of(pose)),
            "the part at {position} leaves the sheet or breaks the margin"
        );
    }
    verify_apart(&poses, instance.gap, copies)
}

fn verify_apart(poses: &[Pose], gap: f64, copies: &mut Copies) -> Result<(), Fault> {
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

    let are_apart = |first: usize, second: usize| {
        let offset = Motion::of(&poses[first]).apply_inverse(poses[second].position());
        let turn_deg = poses[second].rotation_deg - poses[first].rotation_deg;
        copies.are_apart(&Pose::new(offset, turn_deg))
    };
    if let Some(pair) = first_clash(boxes, gap, are_apart) {
        let [first, second] = pair.map(|index| poses[index].position());
        return Err(Fault(format!(
            "the parts at {first} and {second} overlap or break the gap"
        )));
    }
    Ok(())
}
