//! The verifier refuses a bound that the layout refutes, so each solution here also tests its bound.

use rand::RngExt;
use serde_json::{Value, json};

use super::{quick, rectangle, sheet, upright};
use crate::geometry::testing::{seeded, star};
use crate::geometry::{Bounds, Point, Rotation};
use crate::kinds::nesting::Nesting;
use crate::kinds::nesting::bounds::LowerBounds;
use crate::kinds::testing;
use crate::solver::{PackingVerdict, StopReason};

fn least_sheets(input: &Value) -> usize {
    LowerBounds::new(&testing::instance(input), &|| false)
        .goal
        .least_sheets
}

#[test]
fn parts_that_cannot_share_a_sheet_need_one_each() {
    let order = |shape: Value, gap: f64| json!({"sheet": sheet(100, 100), "gap": gap, "parts": [{"id": "a", "shape": shape, "quantity": 9}]});
    let notched = json!([
        [0, 0],
        [60, 0],
        [60, 60],
        [32, 60],
        [30, 57],
        [28, 60],
        [0, 60]
    ]);
    assert_eq!(least_sheets(&order(notched, 0.0)), 9);
    assert_eq!(least_sheets(&order(rectangle(53.0, 53.0), 0.0)), 9);
    assert_eq!(least_sheets(&order(rectangle(49.0, 49.0), 15.0)), 9);
    assert_eq!(least_sheets(&order(rectangle(50.0, 50.0), 0.0)), 3);

    let mut input = json!({"sheet": sheet(100, 100), "parts": [upright("a", rectangle(51.0, 51.0), 3), upright("b", rectangle(50.0, 70.0), 1)]});
    let (solution, reason) = testing::solve::<Nesting>(&input);
    assert_eq!((solution.lower_bound, reason), (4.0, StopReason::Optimal));
    input["max_sheets"] = 3.into();
    assert!(
        quick(&input)
            .reason
            .unwrap()
            .contains("no two of the largest can share")
    );
}

#[test]
fn no_three_share_a_sheet_if_each_has_over_a_third_of_it() {
    let input = json!({"sheet": sheet(100, 100), "parts": [{"id": "a", "shape": rectangle(35.0, 99.0), "quantity": 20}]});
    assert_eq!(least_sheets(&input), 10);
}

#[test]
fn room_that_no_part_can_reach_does_not_count() {
    // The arm has as much area as the body, and is too narrow for a tile.
    let flag = json!([[0, 0], [320, 0], [320, 3], [30, 3], [30, 30], [0, 30]]);
    let tiles = json!([{"id": "tile", "shape": rectangle(10.0, 10.0), "quantity": 34}]);
    assert_eq!(least_sheets(&json!({"sheet": flag, "parts": tiles})), 4);

    // A window counts as room only if some part goes in.
    let frame = upright(
        "frame",
        "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0), (1 1, 9 1, 9 9, 1 9, 1 1))".into(),
        100,
    );
    assert_eq!(
        least_sheets(&json!({"sheet": sheet(50, 50), "parts": [frame]})),
        4
    );
    let pane = upright("pane", rectangle(8.0, 8.0), 100);
    let glazed = quick(&json!({"sheet": sheet(50, 50), "parts": [frame, pane]}));
    assert_eq!(
        (glazed.verdict, glazed.lower_bound),
        (PackingVerdict::AllPlaced, 4.0)
    );
}

#[test]
fn a_flaw_may_lie_in_a_hole_that_no_part_fits() {
    let ring = |size: u32, hole: u32| {
        let (from, to) = ((size - hole) / 2, (size + hole) / 2);
        json!(format!(
            "POLYGON ((0 0, {size} 0, {size} {size}, 0 {size}, 0 0), ({from} {from}, {to} {from}, {to} {to}, {from} {to}, {from} {from}))"
        ))
    };
    assert_eq!(
        least_sheets(&json!({"sheet": ring(20, 10), "parts": [upright("frame", ring(20, 12), 3)]})),
        3
    );
}

#[test]
fn two_parts_that_were_planted_on_a_sheet_are_never_rivals() {
    let mut random = seeded(1);
    for round in 0..150 {
        // A slanted line parts the two, and the sheet is their box.
        let normal = Rotation::degrees(random.random_range(0.0..360.0)).apply(Point::new(1.0, 0.0));
        let gap = [0.0, 3.0][round % 2];
        let rings = [1.0, -1.0].map(|side: f64| {
            let ring = star(&mut random, [4, 7, 40][round % 3], 24.0, 30.0);
            let reach = ring
                .iter()
                .map(|vertex| -side * vertex.dot(normal))
                .fold(f64::MIN, f64::max);
            Vec::from_iter(
                ring.iter()
                    .map(|&vertex| vertex + normal * (side * (reach + gap / 2.0))),
            )
        });
        let size = Bounds::around(rings.concat());

        let parts = [0, 1].map(|index| {
            let angle_deg = random.random_range(0.0..360.0);
            let is_mirrored = round % 5 == 0;
            let drawn = |&vertex: &Point| {
                let turned = Rotation::degrees(-angle_deg).apply(vertex);
                Point::new(if is_mirrored { -turned.x } else { turned.x }, turned.y)
            };
            let angles = if round % 4 < 2 { json!([angle_deg]) } else { json!(null) };
            let shape: Vec<Point> = rings[index].iter().map(drawn).collect();
            json!({"id": index.to_string(), "shape": shape, "rotations_deg": angles, "allow_mirror": is_mirrored})
        });
        let input = json!({"sheet": {"width": size.width(), "height": size.height()}, "gap": gap, "parts": parts});
        assert_eq!(least_sheets(&input), 1, "{input}");
    }
}
