use serde_json::json;

use super::{SkinDesign, covered, quickly};
use crate::geometry::drawing::{Datum, Form};
use crate::geometry::{Point3, overlay, ring};
use crate::kinds::testing::instance;
use crate::solver::Solver;
use crate::surface::testing::{cuboid, dome};

/// `vector` after turns about the fixed x, y and z axes.
fn turned(vector: [f64; 3], angles: [f64; 3]) -> Point3 {
    let mut vector = vector;
    for (axis, angle) in angles.into_iter().enumerate() {
        let (first, second) = ((axis + 1) % 3, (axis + 2) % 3);
        let (a, b) = (vector[first], vector[second]);
        vector[first] = a * angle.cos() - b * angle.sin();
        vector[second] = a * angle.sin() + b * angle.cos();
    }
    vector.into()
}

#[test]
fn roll_pitch_and_yaw_give_a_modules_axes() {
    // On the box, some x axes stand upright, where roll and yaw turn about the same line.
    for mesh in [dome(30.0, 6), cuboid([20.0; 3])] {
        let input = covered(&mesh, "square", 10.0, json!({}));
        let skin = quickly(&input);
        let drawing = instance::<SkinDesign>(&input).draw(&skin);
        let layer = &drawing.layers[1];
        assert_eq!(layer.figures.len(), skin.count);

        for (figure, module) in layer.figures.iter().zip(&skin.modules) {
            let three_from = |column: &str| {
                let first = layer.columns.iter().position(|&own| own == column).unwrap();
                [0, 1, 2].map(|step| match figure.values[first + step] {
                    Datum::Number(number) => number,
                    _ => f64::NAN,
                })
            };
            let angles = three_from("roll_rad");
            assert_eq!(three_from("x"), module.centre.coordinates());
            assert!(turned([0.0, 0.0, 1.0], angles).distance(module.normal) < 1e-9);
            assert!(turned([1.0, 0.0, 0.0], angles).distance(three_from("axis_x").into()) < 1e-9);
        }
    }
}

#[test]
fn flat_patches_are_drawn_apart_and_every_module_in_space() {
    let input = covered(&dome(60.0, 8), "triangle", 20.0, json!({"gap": 1}));
    let (skin, problem) = (quickly(&input), instance::<SkinDesign>(&input));
    let drawing = problem.draw(&skin);
    let counts: Vec<usize> = drawing
        .layers
        .iter()
        .map(|layer| layer.figures.len())
        .collect();
    let buses = skin.buses.len();
    assert_eq!(counts[1..], [skin.count, skin.count - buses, buses]);

    let rings = drawing.layers[1]
        .figures
        .iter()
        .map(|figure| match &figure.form {
            Form::Polygon(cell) => cell.outer.clone(),
            _ => Vec::new(),
        });
    let united = overlay::union(&rings.collect::<Vec<_>>());
    let flat_area: f64 = united.iter().map(|own| ring::signed_area(own)).sum();
    assert!((flat_area / (skin.coverage * problem.area) - 1.0).abs() < 1e-6);

    // They are drawn 6% smaller each way.
    let bodies = problem.scene(&skin).unwrap().bodies;
    let area_in_space: f64 = bodies[1..].iter().map(|body| body.mesh.area()).sum();
    assert!((0.86..0.94).contains(&(area_in_space / flat_area)));
}
