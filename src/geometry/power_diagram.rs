//! The power diagram of discs: each disc's cell is where its power is the least. The discs' union
//! is, without overlap, the part of each disc in its own cell.

use super::disc::Disc;
use super::disc_tree::DiscTree;
use super::{Point, Segment, ring};

/// A cell is cut off at a square this many radii from the centre: clear of the rim, yet so near it
/// that few other discs have a claim on its corners.
const SQUARE_RADII: f64 = 1.05;

#[derive(Clone, Copy)]
struct Corner {
    point: Point,
    /// Whether it is known that no other disc has a lower power there.
    is_settled: bool,
}

impl Corner {
    fn new(point: Point) -> Self {
        Self {
            point,
            is_settled: false,
        }
    }
}

/// Each distinct disc with its cell, which is counter-clockwise and may be empty. A cell is made
/// when it is asked for.
pub fn cells(discs: &[Disc]) -> impl Iterator<Item = (Disc, Vec<Point>)> + use<> {
    // Two equal discs would both claim one cell.
    let mut discs = discs.to_vec();
    discs.sort_unstable_by(|a, b| {
        a.centre
            .sweep_order(b.centre)
            .then(a.radius.total_cmp(&b.radius))
    });
    discs.dedup();

    let tree = DiscTree::new(discs.iter().copied());
    let numbered = discs.into_iter().enumerate();
    numbered.map(move |(number, disc)| (disc, cell_of(&disc, number, &tree)))
}

/// A cell is convex, so it is right once no other disc claims a corner of it.
fn cell_of(disc: &Disc, number: usize, tree: &DiscTree) -> Vec<Point> {
    let square = disc.grown((SQUARE_RADII - 1.0) * disc.radius).bounds();
    let mut corners = square.corners().map(Corner::new).to_vec();

    let mut cut_by = vec![number];
    while let Some(corner) = corners.iter_mut().find(|corner| !corner.is_settled) {
        corner.is_settled = true;
        let Some((rival, rival_number)) = tree.least_power(corner.point, disc.power(corner.point))
        else {
            continue;
        };
        // Through rounding, a disc can claim a corner that lies on its own cut.
        if !cut_by.contains(&rival_number) {
            cut_by.push(rival_number);
            corners = clipped(&corners, |point| disc.power(point) - rival.power(point));
        }
    }
    corners.iter().map(|corner| corner.point).collect()
}

/// The part where the linear function `excess` is at most zero (Sutherland and Hodgman's clipping).
fn clipped(corners: &[Corner], excess: impl Fn(Point) -> f64) -> Vec<Corner> {
    let mut kept = Vec::with_capacity(corners.len() + 1);
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let at_start = excess(from.point);
        let at_end = excess(to.point);
        if at_start <= 0.0 {
            kept.push(from);
        }
        if (at_start <= 0.0) != (at_end <= 0.0) {
            let share = at_start / (at_start - at_end);
            kept.push(Corner::new(from.point.lerp(to.point, share)));
        }
    }
    kept
}

/// The area of the disc's part in a counter-clockwise ring.
pub fn area_within(disc: &Disc, cell: &[Point]) -> f64 {
    ring::edges(cell)
        .map(|edge| doubled_area_under(&edge, disc))
        .sum::<f64>()
        / 2.0
}

/// Twice the signed area of the disc between its centre and `edge`: a triangle where the edge is
/// within the disc, and sectors where it is beyond.
fn doubled_area_under(edge: &Segment, disc: &Disc) -> f64 {
    if edge.length() == 0.0 {
        return 0.0;
    }
    let sector = |from: Point, to: Point| disc.radius * disc.radius * from.angle_to(to);
    let from = edge.from - disc.centre;
    let to = edge.to - disc.centre;

    let Some([enters, leaves]) = disc.shares_on(edge) else {
        return sector(from, to);
    };
    if enters >= 1.0 || leaves <= 0.0 {
        return sector(from, to);
    }

    let first = from.lerp(to, enters.max(0.0));
    let last = from.lerp(to, leaves.min(1.0));
    let before = if enters > 0.0 {
        sector(from, first)
    } else {
        0.0
    };
    let after = if leaves < 1.0 { sector(last, to) } else { 0.0 };
    before + first.cross(last) + after
}

pub fn union_area(discs: &[Disc]) -> f64 {
    let areas = cells(discs).map(|(disc, cell)| area_within(&disc, &cell));
    areas.fold(0.0, |sum, area| sum + area)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use geo::{Area, Contains, Distance, Euclidean, InteriorPoint};
    use rand::RngExt;
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::geometry::testing::{seeded, star};

    /// With a doubled disc, and one inside another.
    fn scattered(random: &mut Pcg64Mcg, count: usize, largest: f64) -> Vec<Disc> {
        let centres = star(random, count, 0.0, 3.0);
        let disc = |centre| Disc {
            centre,
            radius: random.random_range(0.1..largest),
        };
        let mut discs: Vec<_> = centres.into_iter().map(disc).collect();
        discs.extend([discs[0], discs[0].grown(-0.05)]);
        discs
    }

    fn union_by_geo(discs: &[Disc]) -> geo::MultiPolygon {
        let polygon = |disc: &Disc| {
            let on_rim =
                |step| disc.centre + Point::at_angle(f64::from(step) * TAU / 2000.0) * disc.radius;
            geo::Polygon::new((0..2000).map(on_rim).collect(), Vec::new())
        };
        geo::unary_union(&discs.iter().map(polygon).collect::<Vec<_>>())
    }

    #[test]
    fn the_area_agrees_with_geo() {
        let mut random = seeded(8);
        for count in [1, 2, 5, 40] {
            let discs = scattered(&mut random, count, 1.5);
            assert!((union_area(&discs) / union_by_geo(&discs).unsigned_area() - 1.0).abs() < 1e-5);
        }
    }

    /// The verifier of circle covers finds bare ground this way.
    #[test]
    fn the_bare_corners_are_outside_the_union_by_geo_and_show_each_of_its_holes() {
        let mut random = seeded(9);
        let mut holes_seen = 0;
        for _ in 0..8 {
            let discs = scattered(&mut random, 50, 0.9);
            let mut bare = Vec::new();
            for (disc, cell) in cells(&discs) {
                let outside = cell.iter().filter(|&&corner| !disc.contains(corner));
                bare.extend(outside.map(|&corner| geo::Point(corner.into())));
            }

            let union = union_by_geo(&discs);
            assert!(bare.iter().all(|corner| !union.contains(corner)));
            for ring in union.iter().flat_map(geo::Polygon::interiors) {
                // Flattening the rims can open a hole that the true discs close.
                let hole = geo::Polygon::new(ring.clone(), Vec::new());
                if Euclidean.distance(&hole.interior_point().unwrap(), ring) > 1e-5 {
                    assert!(bare.iter().any(|corner| hole.contains(corner)));
                    holes_seen += 1;
                }
            }
        }
        assert!(holes_seen > 10, "{holes_seen}");
    }
}
