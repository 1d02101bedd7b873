use serde_json::json;

use super::inputs::{cell, solve};
use crate::geometry::Point;
use crate::geometry::testing::rectangle;
use crate::kinds::grid_placement::GridPlacement;
use crate::kinds::testing::instance;
use crate::solver::Solver;
use crate::wiring::Bus;

#[test]
fn a_layout_is_wired_only_if_asked_and_then_its_buses_are_verified() {
    let mut input = json!({"outline": rectangle(Point::ORIGIN, 7.0, 5.0), "cell": cell(1)});
    let (unwired, _) = solve(&input);
    assert!(unwired.buses.is_none());

    input["bus_modules"] = 16.into();
    let (mut wired, _) = solve(&input);
    let mut sizes: Vec<usize> = wired.buses.iter().flatten().map(Bus::size).collect();
    sizes.sort_unstable();
    assert_eq!(sizes, [11, 12, 12]);

    wired.buses.as_mut().unwrap().pop();
    for wrong in [wired, unwired] {
        assert!(
            instance::<GridPlacement>(&input)
                .verify(&wrong, &|| false)
                .is_err()
        );
    }
}
