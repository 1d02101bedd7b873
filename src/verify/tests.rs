//! The shared checks beside geo's tests of whole polygons, which use none of these indexes.

use std::slice;

use geo::{Contains, Distance, Euclidean, Relate, Rotate, Translate};
use rand::RngExt;

use super::*;
use crate::geometry::testing::{points, ragged_rings, rectangle, seeded, shape, star};
use crate::geometry::{Bounds, Point, Polygon, Pose};

const NEVER: &dyn Fn() -> bool = &|| false;
const SLACK: f64 = 1e-6;

fn polygon(rings: Vec<Vec<Point>>) -> Polygon {
    shape(rings).polygons()[0].clone()
}

fn square(corner: [f64; 2], side: f64) -> Vec<Point> {
    rectangle(corner.into(), side, side)
}

fn posed_by_geo(polygon: &Polygon, pose: &Pose) -> geo::Polygon {
    let turned = geo::Polygon::from(polygon)
        .rotate_around_point(pose.rotation_deg, geo::Point::new(0.0, 0.0));
    turned.translate(pose.x, pose.y)
}

fn moved_to(x: f64, y: f64) -> Motion {
    Motion::of(&Pose::new(Point::new(x, y), 0.0))
}

/// The searches turn and move points by the same code.
#[test]
fn a_pose_means_what_it_does_to_geo() {
    let mut random = seeded(1);
    let part = polygon(ragged_rings(&mut random, 5.0));
    for position in star(&mut random, 100, 0.0, 10.0) {
        let pose = Pose::new(position, random.random_range(-720.0..720.0));
        let motion = Motion::of(&pose);
        for (&vertex, &expected) in part.outer.iter().zip(posed_by_geo(&part, &pose).exterior()) {
            assert!(distance(motion.apply(vertex), expected.into()) < 1e-12);
            assert!(distance(motion.apply_inverse(expected.into()), vertex) < 1e-12);
        }
    }
}

#[test]
fn gaps_and_margins_agree_with_geo() {
    let mut random = seeded(2);
    let (mut apart, mut inside, mut neither) = (0, 0, 0);
    for round in 0..60 {
        let length = if round % 2 == 0 { 0.0 } else { 0.3 };
        let gap = Clearance::between_parts(length, SLACK, NEVER);
        let margin = Clearance::from_boundary(length, SLACK, NEVER);
        let large = polygon(ragged_rings(&mut random, 10.0));
        let radius = random.random_range(0.3..5.0);
        let small = polygon(ragged_rings(&mut random, radius));
        let container = Region::new(slice::from_ref(&large));
        let large_by_geo = geo::Polygon::from(&large);

        for position in star(&mut random, 20, 0.0, 12.0) {
            let pose = Pose::new(position, random.random_range(0.0..360.0));
            let placed = posed_by_geo(&small, &pose);
            let is_apart = Euclidean.distance(&large_by_geo, &placed) > length;
            let mut rings = large_by_geo
                .interiors()
                .iter()
                .chain([large_by_geo.exterior()]);
            let is_inside = large_by_geo.relate(&placed).is_contains()
                && rings.all(|ring| Euclidean.distance(ring, &placed) > length);

            let motion = Motion::of(&pose);
            assert_eq!(
                gap.are_apart(&gap.core_of(&large), &gap.core_of(&small), motion),
                is_apart
            );
            assert_eq!(
                margin.is_inside(&container, &margin.core_of(&small), motion),
                is_inside
            );
            apart += usize::from(is_apart);
            inside += usize::from(is_inside);
            neither += usize::from(!is_apart && !is_inside);
        }
    }
    assert!(apart > 50 && inside > 50 && neither > 50);
}

#[test]
fn an_exact_fit_passes_and_a_miss_by_more_than_the_precision_fails() {
    let unit = polygon(vec![square([0.0, 0.0], 1.0)]);
    for length in [0.0, SLACK / 2.0, 0.25] {
        let gap = Clearance::between_parts(length, SLACK, NEVER);
        let core = gap.core_of(&unit);
        assert!(gap.are_apart(&core, &core, moved_to(1.0 + length - 0.95 * SLACK, 0.0)));
        assert!(!gap.are_apart(&core, &core, moved_to(1.0 + length - 1.55 * SLACK, 0.0)));
        assert!(!gap.are_apart(&core, &core, Motion::none()));

        let margin = Clearance::from_boundary(length, SLACK, NEVER);
        let sheet = Region::new(&[polygon(vec![square(
            [-length, -length],
            1.0 + 2.0 * length,
        )])]);
        let core = margin.core_of(&unit);
        assert!(margin.is_inside(&sheet, &core, moved_to(0.95 * SLACK, 0.0)));
        assert!(!margin.is_inside(&sheet, &core, moved_to(1.55 * SLACK, 0.0)));
    }
}

#[test]
fn what_lies_wholly_within_another_ring_is_seen() {
    let clearance = Clearance::between_parts(0.0, SLACK, NEVER);
    let frame = clearance.core_of(&polygon(vec![
        square([0.0, 0.0], 10.0),
        square([4.0, 4.0], 2.0),
    ]));
    let small = clearance.core_of(&polygon(vec![square([0.0, 0.0], 1.0)]));
    let wide = clearance.core_of(&polygon(vec![square([0.0, 0.0], 4.0)]));

    assert!(clearance.are_apart(&frame, &small, moved_to(4.5, 4.5)));
    assert!(!clearance.are_apart(&frame, &small, moved_to(1.0, 1.0)));
    assert!(!clearance.are_apart(&small, &frame, moved_to(-1.0, -1.0)));
    assert!(!clearance.is_inside(&frame, &small, moved_to(4.5, 4.5)));
    assert!(!clearance.is_inside(&frame, &wide, moved_to(3.0, 3.0)));
}

#[test]
fn a_check_that_cannot_be_made_fails() {
    let unit = polygon(vec![square([0.0, 0.0], 1.0)]);
    for clearance in [
        Clearance::between_parts(0.0, SLACK, &|| true),
        Clearance::between_parts(0.0, 2.0, NEVER),
    ] {
        let core = clearance.core_of(&unit);
        assert!(!clearance.are_apart(&core, &core, moved_to(5.0, 5.0)));
    }
}

/// Whole coordinates send the steps through vertices and along edges.
#[test]
fn a_point_is_on_the_same_side_whichever_came_before() {
    let diamond = points(&[[0., -2.], [2., 0.], [0., 2.], [-2., -0.]]);
    let plate = polygon(vec![square([-4.0, -4.0], 8.0), diamond]);
    let by_geo = geo::Polygon::from(&plate);
    let region = Region::new(slice::from_ref(&plate));

    let mut random = seeded(3);
    for _ in 0..5000 {
        let mut coordinate =
            || f64::from(random.random_range(0..6)) * if random.random() { 1.0 } else { -1.0 };
        let point = Point::new(coordinate(), coordinate());
        assert_eq!(
            region.contains(point),
            by_geo.contains(&geo::Coord::from(point)),
            "{point}"
        );
    }
}

#[test]
fn each_near_pair_is_asked_about_once() {
    let boxes = || {
        [0.0, 1.2, 5.0, 2.4]
            .into_iter()
            .map(|x| Bounds::around(square([x, 0.0], 1.0)))
    };
    let mut asked = Vec::new();
    let passed = try_near_pairs(boxes(), 0.3, |first, second| {
        asked.push([first, second]);
        Ok::<(), ()>(())
    });
    asked.sort_unstable();
    assert_eq!((passed, asked), (Ok(()), vec![[0, 1], [1, 3]]));

    let fails_but_first = |first, second| (first == 0).then_some(()).ok_or([first, second]);
    assert_eq!(try_near_pairs(boxes(), 0.3, fails_but_first), Err([1, 3]));
}

#[test]
fn an_offset_keeps_a_shallow_arc_of_many_vertices_and_a_sliver() {
    const STEPS: u32 = 60_000;
    let sagitta = 0.02;
    let mut ring = points(&[[-50., -40.], [50., -40.]]);
    ring.extend((0..=STEPS).map(|step| {
        let share = 1.0 - 2.0 * f64::from(step) / f64::from(STEPS);
        Point::new(50.0 * share, sagitta * (1.0 - share * share))
    }));
    let arched = [Polygon::solid(ring)];
    for moved_by in [0.01, -0.01] {
        let moved = Region::new(&offset(&arched, moved_by));
        for vertex in arched[0].outer[2..].iter().step_by(97).skip(1) {
            assert!((moved.depth_of(*vertex) / moved_by - 1.0).abs() < 0.02);
        }
    }

    let sliver = [Polygon::solid(rectangle(Point::ORIGIN, 100.0, 1e-9))];
    assert!(Region::new(&offset(&sliver, 1e-4)).contains(Point::new(50.0, 0.9e-4)));
}
