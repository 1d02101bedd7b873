//! Convex polygons, held as counter-clockwise rings.

use super::{Point, orientation};

/// The convex hull, by Andrew's monotone chain. The stable sort merges sorted runs, so a convex
/// ring takes O(n). On large rings geo's hulls take two to five times as long.
pub fn hull(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut sorted: Vec<Point> = points.into_iter().collect();
    sorted.sort_by(|a, b| a.sweep_order(*b));
    sorted.dedup();
    if sorted.len() < 3 {
        return sorted;
    }

    // The lower chain, and then the upper.
    let mut hull = Vec::with_capacity(sorted.len() + 1);
    add_chain(&mut hull, sorted.iter());
    add_chain(&mut hull, sorted.iter().rev());
    hull
}

/// As [`hull`], but at once if the counter-clockwise ring is convex already.
pub fn hull_of_simple_ring(ring: &[Point]) -> Vec<Point> {
    let across_the_seam = [&ring[ring.len() - 2..], &ring[..2]].concat();
    let mut corners = ring.windows(3).chain(across_the_seam.windows(3));
    if corners.all(|corner| orientation(corner[0], corner[1], corner[2]).is_gt()) {
        return ring.to_vec();
    }
    hull(ring.iter().copied())
}

/// Adds the points that turn left, but for the last, which starts the other chain.
fn add_chain<'a>(hull: &mut Vec<Point>, points: impl Iterator<Item = &'a Point>) {
    let start = hull.len();
    for &point in points {
        while let [.., before, last] = hull[start..]
            && orientation(before, last, point).is_le()
        {
            hull.pop();
        }
        hull.push(point);
    }
    hull.pop();
}

/// All differences of two points of `ring`: its vertex in a direction is the longest chord there.
/// It has twice the vertices, some perhaps collinear, and its second half is the first negated.
pub fn difference_body(ring: &[Point]) -> Vec<Point> {
    let count = ring.len();
    let following = |index: usize| if index + 1 == count { 0 } else { index + 1 };
    let by_sweep = |a: &usize, b: &usize| ring[*a].sweep_order(ring[*b]);
    let leftmost = (0..count).min_by(by_sweep).expect("a ring has a vertex");
    let rightmost = (0..count).max_by(by_sweep).expect("a ring has a vertex");

    // Rotating calipers: two parallel lines roll half a turn, each from one extreme vertex to the
    // other. The one whose next edge needs the smaller turn moves on.
    let mut head = leftmost;
    let mut tail = rightmost;
    let mut body = Vec::with_capacity(2 * count);
    for _ in 0..count {
        body.push(ring[head] - ring[tail]);
        let head_edge = ring[following(head)] - ring[head];
        let tail_edge = ring[tail] - ring[following(tail)];
        if tail == leftmost || (head != rightmost && head_edge.cross(tail_edge) >= 0.0) {
            head = following(head);
        } else {
            tail = following(tail);
        }
    }
    debug_assert_eq!((head, tail), (rightmost, leftmost));

    body.extend_from_within(..);
    for vertex in &mut body[count..] {
        *vertex = -*vertex;
    }
    body
}

/// How far the ring reaches along `direction`, in O(√n).
pub fn support(ring: &[Point], direction: Point) -> f64 {
    // The reach rises and falls once round the ring, so its peak is beside the best of even samples.
    let (count, stride) = (ring.len(), ring.len().isqrt());
    let reach = |index: usize| ring[index % count].dot(direction);
    let best = (0..count)
        .step_by(stride)
        .max_by(|&a, &b| reach(a).total_cmp(&reach(b)))
        .expect("a ring has a vertex");
    (best + count - stride..=best + count + stride)
        .map(reach)
        .fold(f64::MIN, f64::max)
}

/// Keeps the part where the linear function `height` is not negative (Sutherland and Hodgman). The
/// two ends of a segment may stand for a ring.
pub fn clip(ring: &mut Vec<Point>, height: impl Fn(Point) -> f64) {
    if ring.iter().all(|&point| height(point) >= 0.0) {
        return;
    }
    // The new ring grows behind the old, so a buffer that is used again needs no new memory.
    let count = ring.len();
    for index in 0..count {
        let (from, to) = (ring[index], ring[(index + 1) % count]);
        let (from_height, to_height) = (height(from), height(to));
        if from_height >= 0.0 {
            ring.push(from);
        }
        if from_height * to_height < 0.0 {
            ring.push(from.lerp(to, from_height / (from_height - to_height)));
        }
    }
    ring.drain(..count);
}

/// What a ring has in common with the counter-clockwise `window`. `None` if that has no three corners.
pub fn common(ring: &[Point], window: &[Point]) -> Option<Vec<Point>> {
    let mut part = ring.to_vec();
    for side in super::ring::edges(window) {
        clip(&mut part, |point| side.height_of(point));
    }
    (part.len() >= 3).then_some(part)
}

/// The longest chord, as a vector.
pub fn diameter(ring: &[Point]) -> Point {
    let chords = difference_body(ring).into_iter();
    let longest = chords.max_by(|a, b| a.dot(*a).total_cmp(&b.dot(*b)));
    longest.expect("a ring has a vertex")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::ring;
    use crate::geometry::testing::{points, seeded, star};

    #[test]
    fn the_hull_drops_inner_repeated_and_collinear_points() {
        let cloud = points(&[
            [2., 2.],
            [1., 0.],
            [0., 0.],
            [1., 1.],
            [2., 0.],
            [0., 2.],
            [0., 0.],
            [0., 1.],
        ]);
        assert_eq!(
            hull(cloud),
            points(&[[0., 0.], [2., 0.], [2., 2.], [0., 2.]])
        );
    }

    #[test]
    fn the_support_is_that_of_the_farthest_vertex() {
        let mut random = seeded(2);
        for corners in 3..200 {
            let convex = hull(star(&mut random, corners, 0.999, 1.0));
            for direction in star(&mut random, 10, 1.0, 1.1) {
                let farthest = convex
                    .iter()
                    .map(|vertex| vertex.dot(direction))
                    .fold(f64::MIN, f64::max);
                assert_eq!(support(&convex, direction), farthest);
            }
        }
    }

    #[test]
    fn the_difference_body_is_the_hull_of_all_differences() {
        let mut random = seeded(1);
        for corners in 3..30 {
            let convex = hull(star(&mut random, corners, 0.7, 1.0));
            let all = hull(
                convex
                    .iter()
                    .flat_map(|&a| convex.iter().map(move |&b| a - b)),
            );
            assert!(
                (ring::signed_area(&difference_body(&convex)) - ring::signed_area(&all)).abs()
                    < 1e-12
            );
        }
    }
}
