use serde_json::json;

use super::{rectangle, upright};
use crate::geometry::{Point, Polygon};
use crate::kinds::nesting::Nesting;
use crate::kinds::nesting::model::{NestedPart, NestingSolution, SheetLayout, SheetPattern};
use crate::kinds::testing;
use crate::solver::{MultiPolygon, PackingVerdict, Solver};

/// A frame with a tile in its window, and a wedge beside them, on a sheet with a flaw.
fn instance() -> Nesting {
    let frame = "POLYGON ((0 0, 30 0, 30 30, 0 30, 0 0), (5 5, 25 5, 25 25, 5 25, 5 5))";
    let sheet = "POLYGON ((0 0, 100 0, 100 50, 0 50, 0 0), (80 40, 81 40, 81 41, 80 41, 80 40))";
    let wedge = json!({"id": "wedge", "shape": [[0, 0], [20, 0], [0, 10]], "allow_mirror": true});
    let parts = json!([
        upright("frame", frame.into(), 1),
        upright("tile", rectangle(10.0, 10.0), 1),
        wedge
    ]);
    testing::instance(
        &json!({"sheet": sheet, "gap": 2, "margin": 1, "max_sheets": 1, "parts": parts}),
    )
}

/// From `left` to the sheet's right end, and from its bottom to `top`.
fn offcut(left: f64, top: f64) -> Option<MultiPolygon> {
    let corners = [[left, 0.0], [100.0, 0.0], [100.0, top], [left, top]];
    Some(MultiPolygon::new([Polygon::solid(
        corners.map(Point::from).to_vec(),
    )]))
}

type Damage = fn(&mut NestingSolution);

#[track_caller]
fn assert_found(instance: &Nesting, right: &NestingSolution, faults: &[(Damage, &str)]) {
    instance.verify(right, &|| false).unwrap();
    for (damage, cause) in faults {
        let mut wrong = right.clone();
        damage(&mut wrong);
        let fault = instance.verify(&wrong, &|| false).expect_err(cause);
        assert!(fault.detail.contains(cause), "{cause}: {fault}");
    }
}

fn right_solution() -> NestingSolution {
    let at = |id: &str, x: f64, y: f64, mirrored: bool| NestedPart {
        id: id.to_owned(),
        sheet: 0,
        x,
        y,
        rotation_deg: 0.0,
        mirrored,
    };
    let utilization = (500.0 + 100.0 + 100.0) / 4999.0;
    NestingSolution {
        verdict: PackingVerdict::AllPlaced,
        reason: None,
        sheets: 1,
        width: None,
        cost: None,
        lower_bound: 1.0,
        utilization,
        layouts: vec![SheetLayout {
            utilization,
            used_width: 54.0,
            stock: None,
            cut_length: 200.0 + 40.0 + 30.0 + 500_f64.sqrt(),
            pierces: 4,
        }],
        patterns: vec![SheetPattern { sheet: 0, count: 1 }],
        offcut: offcut(55.0, 30.0),
        placements: vec![
            at("frame", 1.0, 1.0, false),
            at("tile", 8.0, 8.0, false),
            at("wedge", 53.0, 1.0, true),
        ],
        unplaced: Vec::new(),
    }
}

#[test]
fn each_fault_is_found_and_named() {
    let faults: [(Damage, &str); 26] = [
        (|wrong| wrong.placements[1].x -= 0.001, "break the gap"),
        (|wrong| wrong.placements[1].x = 2.0, "break the gap"),
        (|wrong| wrong.placements[2].x -= 0.001, "break the gap"),
        (|wrong| wrong.placements[0].y -= 0.001, "breaks the margin"),
        (|wrong| wrong.placements[1].y = -30.0, "leaves the sheet"),
        (
            |wrong| (wrong.placements[1].x, wrong.placements[1].y) = (76.0, 36.0),
            "leaves the sheet",
        ),
        (|wrong| wrong.placements[1].x = f64::NAN, "no position"),
        (
            |wrong| wrong.placements[1].rotation_deg = 90.0,
            "not allowed",
        ),
        (|wrong| wrong.placements[1].mirrored = true, "is mirrored"),
        (|wrong| wrong.placements[2].mirrored = false, "used_width"),
        (|wrong| wrong.placements[1].sheet = 1, "on no sheet"),
        (
            |wrong| wrong.placements[1].id = "other".to_owned(),
            "no part `other`",
        ),
        (|wrong| _ = wrong.placements.pop(), "do not add up"),
        (|wrong| wrong.verdict = PackingVerdict::Unknown, "verdict"),
        (|wrong| wrong.sheets = 2, "sheets disagrees"),
        (|wrong| wrong.width = Some(54.0), "width is not"),
        (|wrong| wrong.lower_bound = 2.0, "lower_bound"),
        (
            |wrong| wrong.layouts[0].utilization += 0.01,
            "a sheet's utilization",
        ),
        (|wrong| wrong.utilization += 0.01, "utilization is"),
        (|wrong| wrong.layouts[0].cut_length += 0.01, "cut_length"),
        (|wrong| wrong.layouts[0].pierces = 3, "pierces"),
        (|wrong| wrong.cost = Some(1.0), "cost is not"),
        (|wrong| wrong.patterns.clear(), "patterns do not add up"),
        (
            |wrong| wrong.offcut = offcut(53.0, 30.0),
            "into what is used",
        ),
        (|wrong| wrong.offcut = offcut(55.0, 50.0), "offcut leaves"),
        (
            |wrong| wrong.offcut = offcut(55.0, 0.0),
            "offcut is no shape",
        ),
    ];
    assert_found(&instance(), &right_solution(), &faults);
}

#[test]
fn stock_and_patterns_must_be_as_stated() {
    let stock = json!([
        {"id": "pair", "sheet": super::sheet(20, 10), "quantity": 2, "cost": 3},
        {"id": "single", "sheet": super::sheet(12, 10), "cost": 2},
    ]);
    let input = json!({"stock": stock, "parts": [upright("tile", rectangle(10.0, 10.0), 5)]});
    let right = super::quick(&input);
    let at = |id: &str| {
        right
            .layouts
            .iter()
            .position(|own| own.stock.as_deref() == Some(id))
    };
    assert_eq!((at("pair"), at("single")), (Some(0), Some(2)));

    let faults: [(Damage, &str); 7] = [
        (|wrong| wrong.cost = Some(8.5), "cost is not"),
        (|wrong| wrong.layouts[2].stock = None, "not in stock"),
        (
            |wrong| wrong.layouts[2].stock = Some("pair".to_owned()),
            "one too many",
        ),
        (|wrong| wrong.lower_bound = 8.5, "lower_bound"),
        (
            |wrong| wrong.placements[3].x = wrong.placements[2].x,
            "differs from its pattern",
        ),
        (
            |wrong| wrong.patterns[0].count = 4,
            "patterns do not add up",
        ),
        (|wrong| wrong.placements[4].x += 5.0, "leaves the sheet"),
    ];
    assert_found(&testing::instance(&input), &right, &faults);
}

#[test]
fn on_a_strip_parts_may_touch_but_not_lie_on_each_other() {
    let input =
        json!({"sheet": {"height": 10}, "parts": [upright("tile", rectangle(10.0, 10.0), 3)]});
    let (instance, right) = (testing::instance::<Nesting>(&input), super::quick(&input));
    let mut stacked = right.clone();
    stacked.placements[1] = stacked.placements[0].clone();
    assert!(
        instance
            .verify(&stacked, &|| false)
            .unwrap_err()
            .detail
            .contains("overlap")
    );

    let mut short = right;
    (short.width, short.layouts[0].used_width, short.lower_bound) = (Some(29.9), 29.9, 0.0);
    assert!(
        instance
            .verify(&short, &|| false)
            .unwrap_err()
            .detail
            .contains("leaves the sheet")
    );
}
