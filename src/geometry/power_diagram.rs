//! The power diagram of discs: each disc's cell is where its power is the least. The discs' union
//! is, without overlap, the part of each disc in its own cell.

use super::disc::Disc;
use super::disc_tree::DiscTree;
use super::{Point, ring};

/// A cell is cut off at a square this many radii from the centre.
const SQUARE_RADII: f64 = 1.05;

/// Calls `found` with each disc and its cell, which is counter-clockwise and may be empty.
pub fn for_each_cell(discs: &[Disc], mut found: impl FnMut(&Disc, &[Point])) {
    let mut discs = discs.to_vec();
    discs.sort_unstable_by(|a, b| {
        a.centre
            .sweep_order(b.centre)
            .then(a.radius.total_cmp(&b.radius))
    });
    discs.dedup();
    let tree = DiscTree::new(discs.iter().copied());
    for (number, disc) in discs.iter().enumerate() {
        // A convex cell is right once no other disc claims a corner of it.
        let square = disc.grown((SQUARE_RADII - 1.0) * disc.radius).bounds();
        let mut corners: Vec<(Point, bool)> =
            square.corners().map(|corner| (corner, false)).to_vec();
        let mut cut_by = vec![number];
        while let Some((corner, is_settled)) =
            corners.iter_mut().find(|(_, is_settled)| !is_settled)
        {
            *is_settled = true;
            if let Some((other, number)) = tree
                .least_power(*corner, disc.power(*corner))
                .filter(|(_, other)| !cut_by.contains(other))
            {
                cut_by.push(number);
                corners = cut(&corners, |point| disc.power(point) - other.power(point));
            }
        }
        found(
            disc,
            &corners
                .iter()
                .map(|(corner, _)| *corner)
                .collect::<Vec<_>>(),
        );
    }
}

/// The part where the linear function `excess` is at most zero. New corners are not settled.
fn cut(corners: &[(Point, bool)], excess: impl Fn(Point) -> f64) -> Vec<(Point, bool)> {
    let mut kept = Vec::with_capacity(corners.len() + 1);
    for (&from, &(to, _)) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (at_start, at_end) = (excess(from.0), excess(to));
        if at_start <= 0.0 {
            kept.push(from);
        }
        if (at_start <= 0.0) != (at_end <= 0.0) {
            kept.push((from.0.lerp(to, at_start / (at_start - at_end)), false));
        }
    }
    kept
}

/// The area of the disc's part in a counter-clockwise ring: triangles within it, sectors beyond.
pub fn area_within(disc: &Disc, cell: &[Point]) -> f64 {
    let sector =
        |from: Point, to: Point| disc.radius * disc.radius * from.cross(to).atan2(from.dot(to));
    let doubled = ring::edges(cell).map(|edge| {
        let (from, to) = (edge.from - disc.centre, edge.to - disc.centre);
        match disc
            .shares_on(&edge)
            .filter(|[enters, leaves]| *enters < 1.0 && *leaves > 0.0)
        {
            Some([enters, leaves]) => {
                let (first, last) = (
                    from.lerp(to, enters.max(0.0)),
                    from.lerp(to, leaves.min(1.0)),
                );
                let before = if enters > 0.0 {
                    sector(from, first)
                } else {
                    0.0
                };
                before + first.cross(last) + if leaves < 1.0 { sector(last, to) } else { 0.0 }
            }
            None if edge.length() == 0.0 => 0.0,
            None => sector(from, to),
        }
    });
    doubled.sum::<f64>() / 2.0
}

pub fn union_area(discs: &[Disc]) -> f64 {
    let mut area = 0.0;
    for_each_cell(discs, |disc, cell| area += area_within(disc, cell));
    area
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::overlay;
    use crate::geometry::testing::{seeded, star};

    #[test]
    fn the_area_agrees_with_that_of_fine_polygons() {
        let mut random = seeded(8);
        for count in [1, 2, 5, 40] {
            let centres = star(&mut random, count, 0.0, 3.0);
            let mut discs: Vec<_> = centres
                .into_iter()
                .map(|centre| Disc {
                    centre,
                    radius: random.random_range(0.1..1.5),
                })
                .collect();
            discs.extend([discs[0], discs[0].grown(-0.05)]);
            let polygon = |disc: &Disc| {
                (0..2000)
                    .map(|step| {
                        disc.centre
                            + Point::at_angle(f64::from(step) * std::f64::consts::TAU / 2000.0)
                                * disc.radius
                    })
                    .collect()
            };
            let union = overlay::union(&discs.iter().map(polygon).collect::<Vec<_>>());
            let expected: f64 = union.iter().map(|ring| ring::signed_area(ring)).sum();
            assert!((union_area(&discs) / expected - 1.0).abs() < 1e-5);
        }
    }
}
