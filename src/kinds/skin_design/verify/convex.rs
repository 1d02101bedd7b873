//! The verifier's own convex polygons. A chart has hundreds of thousands of pairs to intersect, and
//! a general overlay takes fifty times as long for each.

use geo::Line;

use crate::geometry::{Point, Rotation};

/// A rounded corner is drawn with so many chords, which lose less than a hundredth of its radius.
const CHORDS_A_CORNER: u32 = 8;

pub fn sides(ring: &[Point]) -> impl Iterator<Item = [Point; 2]> + Clone {
    let following = ring.iter().cycle().skip(1);
    ring.iter().zip(following).map(|(&from, &to)| [from, to])
}

pub fn line([from, to]: [Point; 2]) -> Line {
    Line::new(from, to)
}

pub fn area(ring: &[Point]) -> f64 {
    let fan = ring
        .windows(2)
        .map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0]));
    fan.sum::<f64>() / 2.0
}

/// The least distance between two parallel lines that hold the ring. One lies along a side.
pub fn least_width(ring: &[Point]) -> f64 {
    let width_over = |[from, to]: [Point; 2]| {
        let heights = ring
            .iter()
            .map(|&point| (to - from).unit().cross(point - from).abs());
        heights.fold(0.0, f64::max)
    };
    let long_sides = sides(ring).filter(|[from, to]| from != to);
    long_sides.map(width_over).fold(f64::INFINITY, f64::min)
}

/// What two counter-clockwise rings have in common. `subject` may be the two ends of a segment.
pub fn common(subject: &[Point], window: &[Point]) -> Vec<Point> {
    let mut inside = subject.to_vec();
    for [start, end] in sides(window) {
        let leftness = |point: Point| (end - start).cross(point - start);
        if inside.iter().all(|&point| leftness(point) > 0.0) {
            continue;
        }
        let mut kept = Vec::new();
        for [from, to] in sides(&inside) {
            let (before, after) = (leftness(from), leftness(to));
            if (before > 0.0) != (after > 0.0) {
                kept.push(from + (to - from) * (before / (before - after)));
            }
            if after > 0.0 {
                kept.push(to);
            }
        }
        inside = kept;
    }
    inside
}

/// The points within `distance` of a cell, or those deeper in it than that if it is negative.
pub fn offset(cell: &[Point], distance: f64) -> Vec<Point> {
    let outward = |[from, to]: [Point; 2]| (from - to).unit().perpendicular();
    let mut moved = Vec::new();
    for (before, after) in sides(cell).zip(sides(cell).cycle().skip(1)) {
        let (corner, first, second) = (after[0], outward(before), outward(after));
        if distance <= 0.0 {
            moved.push(corner + (first + second) * (distance / (1.0 + first.dot(second))));
            continue;
        }
        for chord in 0..=CHORDS_A_CORNER {
            let turn = first.angle_to(second) * f64::from(chord) / f64::from(CHORDS_A_CORNER);
            moved.push(corner + Rotation::radians(turn).apply(first) * distance);
        }
    }
    moved
}
