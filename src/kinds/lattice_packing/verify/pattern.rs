//! Checks the endless pattern: one part against every copy that could come near it.

use super::copies::Copies;
use crate::geometry::{Bounds, Point, Pose, Rotation};
use crate::kinds::lattice_packing::model::{LatticePacking, LatticePackingSolution};
use crate::solver::{Audit, Fault, require};
use crate::verify::{Culprit, Motion, agrees, area, is_same_angle, rounded_point};

/// A basis that gives more has collapsed, and listing them would only fill memory.
const MAX_NEIGHBOURS: f64 = 1e6;

pub fn verify(
    instance: &LatticePacking,
    solution: &LatticePackingSolution,
    copies: &mut Copies,
    audit: &Audit,
) -> Result<(), Fault> {
    let motif = &solution.motif;
    require!(
        motif.len() == 1 + usize::from(instance.is_double),
        at = "/motif",
        "the motif has {} parts; a double lattice has two, and a single one has one",
        motif.len()
    );
    let is_half_turn =
        |second: &Pose| is_same_angle(second.rotation_deg, motif[0].rotation_deg + 180.0, 360.0);
    require!(
        motif[1..].iter().all(is_half_turn),
        at = "/motif",
        "the motif's parts are not a half turn apart"
    );

    let [u, v] = solution.basis;
    require!(
        u.cross(v).abs() > 0.0,
        at = "/basis",
        "the basis is degenerate"
    );
    let density = motif.len() as f64 * area(&instance.part) / u.cross(v).abs();
    require!(
        agrees(solution.density, density),
        "density is {density}, not {}",
        solution.density
    );
    require!(
        solution.density_upper_bound >= solution.density,
        "density_upper_bound is below density"
    );

    // A half turn about some point swaps the two orientations, so the first part stands for all.
    let first = copies.centred(&motif[0]);
    let seen_from_first = |vector: Point| first.rotation().apply_inverse(vector);
    let basis = solution.basis.map(seen_from_first);

    // The offsets, along the axis, at which the boxes of an upright and of a half-turned copy meet the first's.
    let Bounds { min, max } = copies.extent;
    let ranges = [[min - max, max - min], [min * 2.0, max * 2.0]];
    for (index, (pose, corners)) in motif.iter().zip(ranges).enumerate() {
        let other = copies.centred(pose);
        let range = Bounds::around(corners).grown(instance.gap);
        let start = seen_from_first(other.position() - first.position());
        for offset in lattice_points_in(range, copies.axis, start, basis)? {
            let is_itself = index == 0 && offset == Point::ORIGIN;
            let relative = Pose::new(offset, other.rotation_deg - first.rotation_deg);
            if is_itself || copies.are_apart(&relative) {
                continue;
            }
            audit.note(|| {
                let away = rounded_point(first.rotation().apply(offset));
                let name = format!("the copy of part {index} that is {away} from it");
                let solid = copies.solid();
                let own = Culprit::new(
                    "/motif/0".to_owned(),
                    "part 0 of the motif".to_owned(),
                    &solid,
                    Motion::none(),
                );
                let other = Culprit::new(
                    format!("/motif/{index}"),
                    name,
                    &solid,
                    Motion::of(&relative),
                );
                own.clash_with(other, instance.gap)
            })?;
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
    let [u, v] = reduced(basis, |vector| {
        let along = axis.apply_inverse(vector);
        Point::new(along.x / range.width(), along.y / range.height())
    });

    // The steps to the box's corners, by Cramer's rule.
    let steps_to = |corner: Point| {
        let from_start = axis.apply(corner) - start;
        Point::new(from_start.cross(v), u.cross(from_start)) / u.cross(v)
    };
    let steps = Bounds::around(range.corners().map(steps_to));
    let count = (steps.width() + 1.0) * (steps.height() + 1.0);
    require!(
        u.cross(v).abs() > 0.0 && count <= MAX_NEIGHBOURS,
        at = "/basis",
        "the basis is degenerate"
    );

    let mut points = Vec::new();
    for j in steps.min.y.ceil() as i64..=steps.max.y.floor() as i64 {
        for i in steps.min.x.ceil() as i64..=steps.max.x.floor() as i64 {
            points.push(start + u * i as f64 + v * j as f64);
        }
    }
    Ok(points)
}

/// Lagrange's reduction: the shortest basis of the same lattice, with lengths taken after `scaled`.
fn reduced([mut u, mut v]: [Point; 2], scaled: impl Fn(Point) -> Point) -> [Point; 2] {
    loop {
        let multiple = scaled(v).dot(scaled(u)) / scaled(u).dot(scaled(u));
        let remainder = v - u * multiple.round();
        let is_shorter = scaled(remainder).length() < scaled(u).length();
        (u, v) = (remainder, u);
        if !is_shorter {
            return [u, v];
        }
    }
}
