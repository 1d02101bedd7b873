//! A circle covering as a drawing.

use super::model::{CircleCovering, CircleCoveringSolution};
use crate::geometry::Point;
use crate::geometry::disc::Disc;
use crate::geometry::drawing::Datum::Number;
use crate::geometry::drawing::{Drawing, Figure, Form, Layer, Role};

pub fn draw(instance: &CircleCovering, solution: &CircleCoveringSolution) -> Drawing {
    let circles = solution.circles.iter().map(|circle| Figure {
        form: Form::Circle(Disc {
            centre: Point::new(circle.x, circle.y),
            radius: circle.radius,
        }),
        tint: 0,
        values: vec![Number(circle.x), Number(circle.y), Number(circle.radius)],
    });
    let lines = solution
        .medial_axis
        .iter()
        .map(|line| Figure::plain(Form::Line(line.clone())));

    let layers = vec![
        Layer::container("outline", &instance.outline),
        Layer {
            name: "circles",
            role: Role::Cover,
            columns: &["x", "y", "radius"],
            figures: circles.collect(),
        },
        Layer {
            name: "medial_axis",
            role: Role::Guide,
            columns: &[],
            figures: lines.collect(),
        },
    ];
    Drawing {
        caption: caption(solution),
        layers,
        sheets: Vec::new(),
    }
}

fn caption(solution: &CircleCoveringSolution) -> String {
    let counted = Drawing::counted(solution.count, "circle");
    let tolerance = Drawing::short(solution.tolerance);
    let standing = if solution.lower_bound == solution.count {
        "proven fewest".to_owned()
    } else {
        format!("at least {} are needed", solution.lower_bound)
    };
    format!(
        "{counted} within {tolerance}, {standing}; {:.1}% of the outline's area",
        100.0 * solution.area_ratio
    )
}
