//! Buses in a drawing of their modules.

use super::model::Bus;
use crate::geometry::Point;
use crate::geometry::disc::Disc;
use crate::geometry::drawing::{Datum, Figure, Form, Layer, Role};

/// The ring round a root, and the gap that a link leaves for each module's label, as a share of a
/// module's inradius.
const LABEL_RADIUS: f64 = 0.72;

/// Tints each module's figure by its bus, and adds its `bus`, its `address`, and both as a `label`.
pub fn mark_modules(buses: &[Bus], modules: &mut [Figure]) {
    for (index, bus) in buses.iter().enumerate() {
        for (address, module) in bus.modules().enumerate() {
            let label = Datum::Text(format!("B{index}.{address}"));
            modules[module].tint = index;
            modules[module]
                .values
                .extend([Datum::Index(index), Datum::Index(address), label]);
        }
    }
}

/// The links, and a ring round each root.
pub fn layers(buses: &[Bus], centres: &[Point], inradius: f64) -> [Layer; 2] {
    let radius = LABEL_RADIUS * inradius;
    let (mut links, mut roots) = (Vec::new(), Vec::new());
    for (index, bus) in buses.iter().enumerate() {
        for &[from, to] in &bus.links {
            let inset = (centres[to] - centres[from]).unit() * radius;
            links.push(Figure {
                values: [index, from, to].map(Datum::Index).into(),
                ..Figure::plain(Form::Line(vec![centres[from] + inset, centres[to] - inset]))
            });
        }
        let centre = centres[bus.root];
        roots.push(Figure {
            values: vec![
                Datum::Index(index),
                Datum::Index(bus.root),
                Datum::Number(radius),
            ],
            ..Figure::plain(Form::Circle(Disc { centre, radius }))
        });
    }

    let layer = |name, columns, figures| Layer {
        name,
        role: Role::Guide,
        columns,
        figures,
    };
    [
        layer("links", &["bus", "from", "to"], links),
        layer("roots", &["bus", "module", "radius"], roots),
    ]
}

/// For a caption, as in "3 buses".
pub fn counted(buses: &[Bus]) -> String {
    match buses.len() {
        1 => "1 bus".to_owned(),
        count => format!("{count} buses"),
    }
}
