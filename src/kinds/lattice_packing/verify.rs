//! Checks the pattern and the sheet pair by pair, on the caller's own outline.
//!
//! It cannot check the two bounds, beyond that the solution does not refute them.

use std::collections::HashSet;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::clash::{Motion, Outline};
use super::model::{FilledSheet, LatticePacking, LatticePackingSolution, Stock};
use crate::geometry::{Bounds, Point, Polygon, Pose, Rotation};
use crate::solver::{Fault, require};

const ANGLE_TOLERANCE_DEG: f64 = 1e-9;
const FIGURE_TOLERANCE: f64 = 1e-6;
const MAX_NEIGHBOURS: f64 = 1e6;
/// Pairs whose offsets agree to this share of the precision are tested once, that much more strictly.
const SAME_OFFSET_SHARE: f64 = 0.01;

pub fn verify(
    instance: &LatticePacking,
    solution: &LatticePackingSolution,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let mut pairs = Pairs::new(instance, is_abandoned);
    require!(
        !pairs.outline.is_empty(),
        "the part is thinner than the precision"
    );
    verify_pattern(instance, solution, &mut pairs)?;
    match (&instance.sheet, &solution.sheet) {
        (Some(stock), Some(filled)) => verify_sheet(instance, stock, filled, &mut pairs),
        (None, None) => Ok(()),
        _ => Err(Fault("a sheet is missing, or was not asked for".to_owned())),
    }
}

fn is_same_angle(first_deg: f64, second_deg: f64) -> bool {
    ((first_deg - second_deg + 180.0).rem_euclid(360.0) - 180.0).abs() <= ANGLE_TOLERANCE_DEG
}

fn verify_pattern(
    instance: &LatticePacking,
    solution: &LatticePackingSolution,
    pairs: &mut Pairs,
) -> Result<(), Fault> {
    let (motif, [u, v]) = (&solution.motif, solution.basis);
    require!(
        motif.len() == 1 + usize::from(instance.is_double),
        "the motif has {} parts",
        motif.len()
    );
    let is_half_turn =
        |second: &Pose| is_same_angle(second.rotation_deg, motif[0].rotation_deg + 180.0);
    require!(
        motif[1..].iter().all(is_half_turn),
        "the motif's parts are not a half turn apart"
    );
    let density = motif.len() as f64 * instance.part.area() / u.cross(v).abs();
    require!(
        (solution.density - density).abs() <= FIGURE_TOLERANCE,
        "density is {density}, not {}",
        solution.density
    );
    require!(
        solution.density_upper_bound >= solution.density,
        "density_upper_bound is below density"
    );

    // A half turn about some point swaps the two facings, so the first part stands for all.
    let first = pairs.centred(&motif[0]);
    let into_first = |vector: Point| motif[0].rotation().apply_inverse(vector);
    for (index, pose) in motif.iter().enumerate() {
        let other = pairs.centred(pose);
        let range = pairs.range(index == 1);
        let start = into_first(other.position() - first.position());
        for offset in lattice_points_in(range, pairs.axis, start, [u, v].map(into_first))? {
            let is_itself = index == 0 && offset == Point::ORIGIN;
            let turn_deg = other.rotation_deg - first.rotation_deg;
            require!(
                is_itself || pairs.are_apart(offset, turn_deg),
                "parts {offset} apart overlap or break the gap"
            );
        }
    }
    Ok(())
}

/// At least all the points `start + i·u + j·v` in `range`, a box that lies along `axis`.
fn lattice_points_in(
    range: Bounds,
    axis: Rotation,
    start: Point,
    basis: [Point; 2],
) -> Result<Vec<Point>, Fault> {
    // A basis that is short as the box measures gives few points outside it.
    let in_boxes = |vector: Point| {
        let along = axis.apply_inverse(vector);
        Point::new(along.x / range.width(), along.y / range.height())
    };
    let [mut u, mut v] = basis;
    let mut is_shortening = true;
    while is_shortening {
        let shorter = v - u * (in_boxes(v).dot(in_boxes(u)) / in_boxes(u).dot(in_boxes(u))).round();
        is_shortening = in_boxes(shorter).length() < in_boxes(u).length();
        (u, v) = (shorter, u);
    }
    let steps_to = |corner: Point| {
        let way = axis.apply(corner) - start;
        Point::new(way.cross(v), u.cross(way)) / u.cross(v)
    };
    let steps = Bounds::around(range.corners().map(steps_to));
    let count = (steps.width() + 1.0) * (steps.height() + 1.0);
    require!(
        u.cross(v).abs() > 0.0 && count <= MAX_NEIGHBOURS,
        "the basis is degenerate"
    );
    let whole =
        |from: f64, to: f64| (from.ceil() as i64..=to.floor() as i64).map(|step| step as f64);
    let row = |j: f64| whole(steps.min.x, steps.max.x).map(move |i| start + u * i + v * j);
    Ok(whole(steps.min.y, steps.max.y).flat_map(row).collect())
}

fn verify_sheet(
    instance: &LatticePacking,
    stock: &Stock,
    filled: &FilledSheet,
    pairs: &mut Pairs,
) -> Result<(), Fault> {
    let poses: Vec<Pose> = filled
        .placements
        .iter()
        .map(|pose| pairs.centred(pose))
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
    let utilization = poses.len() as f64 * instance.part.area() / stock.shape.area();
    require!(
        (filled.utilization - utilization).abs() <= FIGURE_TOLERANCE,
        "utilization is {utilization}"
    );

    let slack = instance.precision.length();
    let sheet = Outline::new(stock.shape.rings());
    let (part, distance) = match stock.margin > slack {
        true => (Outline::new(pairs.polygon.rings()), stock.margin - slack),
        false => (Outline::core(&pairs.polygon, slack), 0.0),
    };
    for pose in &poses {
        let (angle, at) = (pose.rotation_deg, pose.position());
        let is_listed =
            |angles: &Vec<f64>| angles.iter().any(|&listed| is_same_angle(listed, angle));
        require!(
            stock.rotations_deg.as_ref().is_none_or(is_listed),
            "the rotation {angle} is not allowed"
        );
        require!(
            instance.is_double || is_same_angle(angle, poses[0].rotation_deg),
            "the parts face two ways"
        );
        require!(at.length().is_finite(), "a part has no position");
        let motion = Motion {
            rotation: pose.rotation(),
            shift: at,
        };
        require!(
            sheet.contains(&part, motion, distance, pairs.is_abandoned),
            "the part at {at} leaves the sheet or breaks the margin"
        );
    }

    // Boxes along the first part's axis are tight round most parts, even long slanted ones.
    let frame = poses.first().map_or(pairs.axis, |pose| {
        Rotation::radians(pairs.axis_of(pose).angle())
    });
    let grown = pairs
        .extent
        .grown(instance.gap / 2.0)
        .corners()
        .map(|corner| pairs.axis.apply(corner));
    let boxed = |(index, pose): (usize, &Pose)| {
        let corners = grown
            .map(|corner| frame.apply_inverse(pose.rotation().apply(corner) + pose.position()));
        GeomWithData::new(
            rstar::primitives::Rectangle::from_aabb(Bounds::around(corners).envelope()),
            index,
        )
    };
    let boxes = RTree::bulk_load(poses.iter().enumerate().map(boxed).collect());
    for (own, other) in boxes
        .intersection_candidates_with_other_tree(&boxes)
        .filter(|(a, b)| a.data < b.data)
    {
        let (own, other) = (&poses[own.data], &poses[other.data]);
        let offset = own
            .rotation()
            .apply_inverse(other.position() - own.position());
        let are_apart = pairs.are_apart(offset, other.rotation_deg - own.rotation_deg);
        require!(
            are_apart,
            "the parts at {} and {} overlap or break the gap",
            own.position(),
            other.position()
        );
    }
    Ok(())
}

/// Tests two copies of the part against each other, and remembers the poses that passed.
struct Pairs<'a> {
    /// In the caller's coordinates; the origin of all else here.
    centre: Point,
    polygon: Polygon,
    /// The part's long direction, and its box along that.
    axis: Rotation,
    extent: Bounds,
    gap: f64,
    /// What must stay more than `distance` from its copies.
    outline: Outline,
    distance: f64,
    offset_step: f64,
    passed: HashSet<[u64; 3]>,
    is_abandoned: &'a dyn Fn() -> bool,
}

impl<'a> Pairs<'a> {
    fn new(instance: &LatticePacking, is_abandoned: &'a dyn Fn() -> bool) -> Self {
        let centre = instance.part.bounds().centre();
        let polygon = instance.polygon().map(|vertex| vertex - centre);
        let farthest_from = |point: Point| {
            let farthest = polygon
                .outer
                .iter()
                .max_by(|a, b| a.distance(point).total_cmp(&b.distance(point)));
            *farthest.expect("a ring has a vertex")
        };
        let end = farthest_from(polygon.outer[0]);
        let axis = Rotation::radians((farthest_from(end) - end).angle());
        let extent = Bounds::around(
            polygon
                .outer
                .iter()
                .map(|&vertex| axis.apply_inverse(vertex)),
        );

        let (gap, offset_step) = (
            instance.gap,
            SAME_OFFSET_SHARE * instance.precision.length(),
        );
        let slack = instance.precision.length() - 2.0 * offset_step;
        let solid = Polygon {
            outer: polygon.outer.clone(),
            holes: Vec::new(),
        };
        let (outline, distance) = match gap > slack {
            true => (Outline::new(solid.rings()), gap - slack),
            false => (Outline::core(&solid, slack / 2.0), 0.0),
        };
        Self {
            centre,
            polygon,
            axis,
            extent,
            gap,
            outline,
            distance,
            offset_step,
            passed: HashSet::new(),
            is_abandoned,
        }
    }

    fn centred(&self, pose: &Pose) -> Pose {
        Pose::new(
            pose.position() + pose.rotation().apply(self.centre),
            pose.rotation_deg,
        )
    }

    fn axis_of(&self, pose: &Pose) -> Point {
        pose.rotation().apply(self.axis.apply(Point::new(1.0, 0.0)))
    }

    /// The offsets, along the axis, at which an upright or a half-turned copy can be too near.
    fn range(&self, is_turned: bool) -> Bounds {
        let Bounds { min, max } = self.extent;
        Bounds::around(if is_turned {
            [min * 2.0, max * 2.0]
        } else {
            [min - max, max - min]
        })
        .grown(self.gap)
    }

    fn are_apart(&mut self, offset: Point, turn_deg: f64) -> bool {
        let [x, y] = [offset.x, offset.y].map(|length| (length / self.offset_step).round() + 0.0);
        let key = [x, y, turn_deg].map(f64::to_bits);
        let motion = Motion {
            rotation: Rotation::degrees(turn_deg),
            shift: offset,
        };
        self.passed.contains(&key)
            || (self
                .outline
                .is_apart_from(&self.outline, motion, self.distance, self.is_abandoned)
                && self.passed.insert(key))
    }
}
