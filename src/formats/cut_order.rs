//! The order in which a sheet's parts are cut. One that lies in another's hole comes before that
//! hole, or it would drop with the slug.

use std::collections::HashMap;
use std::sync::Arc;

use rstar::{AABB, RTree};

use crate::geometry::drawing::{Figure, Form, Layer, Role};
use crate::geometry::{Outline, Point, Pose, ring, scanline};

/// What is measured once for all copies of a part.
struct Measures {
    inner_point: Point,
    /// Within its outer ring, and that of its largest hole.
    area: f64,
    hole_area: f64,
}

/// The layer's figures by the number of holes that they lie in, from none. The last wave is cut first.
pub fn waves(layer: &Layer) -> Vec<Vec<&Figure>> {
    let placed: Vec<(&Arc<Outline>, &Pose)> = layer
        .figures
        .iter()
        .filter_map(|figure| match &figure.form {
            Form::Placed(outline, pose) => Some((outline, pose)),
            _ => None,
        })
        .collect();
    if layer.role != Role::Items || placed.len() < layer.figures.len() {
        return vec![layer.figures.iter().collect()];
    }

    let mut measures = HashMap::new();
    for (outline, _) in &placed {
        measures
            .entry(Arc::as_ptr(outline))
            .or_insert_with(|| Measures::of(outline));
    }
    let of = |index: usize| &measures[&Arc::as_ptr(placed[index].0)];
    // The precision lets a part be a little larger than its hole.
    let roomy = 0.9
        * measures
            .values()
            .map(|own| own.area)
            .fold(f64::MAX, f64::min);
    let hosts = (0..placed.len()).filter(|&index| of(index).hole_area >= roomy);
    let hosts = RTree::bulk_load(
        hosts
            .map(|index| layer.figures[index].form.bounds().boxed(index))
            .collect(),
    );

    let mut waves = vec![Vec::new()];
    for (index, figure) in layer.figures.iter().enumerate() {
        let point = placed[index].1.apply(of(index).inner_point);
        let lies_in = |&host: &usize| {
            let (outline, pose) = placed[host];
            let own_point = pose.rotation().apply_inverse(point - pose.position());
            of(host).area > of(index).area
                && ring::encloses(ring::edges(&outline.polygon.outer), own_point)
        };
        let near = hosts.locate_in_envelope_intersecting(AABB::from_point([point.x, point.y]));
        let depth = near.map(|host| host.data).filter(lies_in).count();
        waves.resize_with(waves.len().max(depth + 1), Vec::new);
        waves[depth].push(figure);
    }
    waves
}

impl Measures {
    fn of(Outline { polygon, .. }: &Outline) -> Self {
        let rings: Vec<Vec<Point>> = polygon.rings().map(<[Point]>::to_vec).collect();
        let holes = polygon.holes.iter().map(|hole| -ring::signed_area(hole));
        Self {
            inner_point: scanline::inner_point(&rings).map_or(polygon.outer[0], |(point, _)| point),
            area: ring::signed_area(&polygon.outer),
            hole_area: holes.fold(0.0, f64::max),
        }
    }
}
