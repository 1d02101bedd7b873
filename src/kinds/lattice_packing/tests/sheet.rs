//! Filled sheets.

use serde_json::{Value, json};

use super::support::{regular, solve, solve_quickly};
use crate::geometry::testing::{a_little_more, points, ragged_rings, rectangle, seeded};
use crate::geometry::{Point, Rotation};
use crate::kinds::lattice_packing::model::{FilledSheet, LatticePacking};
use crate::kinds::testing::{self, polygon_json};
use crate::solver::StopReason;

fn filled(part: &[Point], more: Value) -> (FilledSheet, StopReason) {
    let mut input = more;
    input["part"] = json!(part);
    let (solution, reason) = solve(&input);
    (solution.sheet.unwrap(), reason)
}

#[test]
fn exact_fits_on_a_sheet_are_found_and_proven() {
    let size = |width: f64, height: f64| json!({"width": width, "height": height});
    let brick = rectangle(Point::new(7.0, -3.0), 3.0, 2.0);
    let slanted: Vec<_> = brick
        .iter()
        .map(|&at| Rotation::degrees(33.0).apply(at))
        .collect();
    let ell = points(&[[0., 0.], [2., 0.], [2., 1.], [1., 1.], [1., 3.], [0., 3.]]);
    let cross = [
        [3, 0],
        [6, 0],
        [6, 2],
        [9, 2],
        [9, 4],
        [6, 4],
        [6, 6],
        [3, 6],
        [3, 4],
        [0, 4],
        [0, 2],
        [3, 2],
    ];
    for (part, more, count) in [
        (&brick, json!({"sheet": size(3.0, 2.0)}), 1),
        (&brick, json!({"sheet": size(5.0, 5.0)}), 4),
        (&slanted, json!({"sheet": size(11.0, 6.0)}), 11),
        (
            &brick,
            json!({"sheet": size(15.5, 9.0), "gap": 0.5, "margin": 1, "rotations_deg": [0]}),
            12,
        ),
        (&ell, json!({"sheet": size(8.0, 6.0)}), 12),
        (&brick, json!({"sheet": cross}), 5),
    ] {
        let (sheet, reason) = filled(part, more.clone());
        assert_eq!(
            (sheet.count, reason),
            (count, StopReason::Optimal),
            "{more}"
        );
    }
}

#[test]
fn a_little_more_room_never_places_fewer_parts() {
    let brick = rectangle(Point::ORIGIN, 3.0, 2.0);
    let ell = points(&[[0., 0.], [2., 0.], [2., 1.], [1., 1.], [1., 3.], [0., 3.]]);
    let mut random = seeded(6);
    for (part, exact, count) in [(&brick, [11.0, 6.0], 11), (&ell, [8.0, 6.0], 12)] {
        for _ in 0..6 {
            let [width, height] = exact.map(|length| a_little_more(&mut random, length));
            let (sheet, _) = filled(part, json!({"sheet": {"width": width, "height": height}}));
            assert_eq!(sheet.count, count, "{width} {height}");
        }
    }
}

#[test]
fn a_long_part_goes_across_the_sheet_or_is_shown_not_to_fit() {
    let sheet = json!({"sheet": {"width": 10, "height": 10}});
    let (diagonal, _) = filled(&rectangle(Point::ORIGIN, 13.0, 1.1), sheet.clone());
    assert_eq!(diagonal.count, 1);

    let (too_long, reason) = filled(&rectangle(Point::ORIGIN, 13.0, 1.2), sheet);
    assert_eq!(
        (too_long.count, too_long.upper_bound, reason),
        (0, 0, StopReason::Optimal)
    );
}

#[test]
fn random_remnants_are_filled_within_their_rules() {
    let mut random = seeded(5);
    for round in 0..12 {
        let mut input = json!({
            "part": polygon_json(&ragged_rings(&mut random, 1.0)),
            "sheet": polygon_json(&ragged_rings(&mut random, 7.0)),
            "lattice": if round % 4 == 0 { "single" } else { "double" },
            "gap": 0.1 * f64::from(round % 2),
            "margin": 0.1 * f64::from(round % 3),
        });
        if round % 3 == 0 {
            input["rotations_deg"] = json!([10, 100, -170]);
        }
        assert!(
            solve_quickly(&input).sheet.unwrap().utilization > 0.2,
            "{input}"
        );
        // Verified wherever the limit cuts it.
        testing::solve_with::<LatticePacking>(
            &input,
            json!({"time_limit_s": 0.05 * f64::from(round) + 1e-9}),
        );
    }
}

#[test]
fn nearly_collinear_vertices_many_angles_and_many_blanks_do_no_harm() {
    let with_more_points = points(&[
        [0., 0.],
        [4., 0.],
        [8., 0.],
        [12., 0.],
        [12., 4.],
        [8., 4.],
        [4., 4.],
        [0., 4.],
    ]);
    for degrees in 0..40 {
        let turned: Vec<_> = with_more_points
            .iter()
            .map(|&at| Rotation::degrees(degrees.into()).apply(at))
            .collect();
        let input = json!({"part": turned, "sheet": {"width": 24, "height": 12}});
        assert_eq!(solve_quickly(&input).sheet.unwrap().count, 6);
    }

    let angles: Vec<f64> = (-450..=450)
        .map(|tenths| f64::from(tenths) / 10.0)
        .collect();
    let squares = json!({"part": rectangle(Point::ORIGIN, 1.0, 1.0), "sheet": {"width": 10, "height": 10}, "rotations_deg": angles});
    assert_eq!(solve_quickly(&squares).sheet.unwrap().count, 100);

    let blank = |index: u32| {
        [regular(60, 11.0)
            .iter()
            .map(|&at| at + Point::new(25.0 * f64::from(index), 0.0))
            .collect::<Vec<_>>()]
    };
    let blanks =
        json!({"type": "MultiPolygon", "coordinates": (0..150).map(blank).collect::<Vec<_>>()});
    let input = json!({"part": regular(12, 10.0), "sheet": blanks});
    assert_eq!(solve_quickly(&input).sheet.unwrap().count, 150);
}

#[test]
fn best_beats_quick_on_a_sheet_and_repeats_itself() {
    let input = json!({"part": [[0, 0], [9, 1], [4, 3], [3, 8]], "sheet": {"width": 25, "height": 17}, "rotations_deg": [0, 90]});
    let run = |threads: u32| {
        testing::solve_with::<LatticePacking>(&input, json!({"threads": threads}))
            .0
            .sheet
            .unwrap()
    };
    let (first, second) = (run(1), run(2));
    assert!(first.count > solve_quickly(&input).sheet.unwrap().count);
    assert_eq!(first.placements, second.placements);
}
