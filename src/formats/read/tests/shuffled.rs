//! A random part, drawn as loose pieces in any order with small flaws and marks, reads as itself.

use std::f64::consts::TAU;

use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::geometry::Shape;
use crate::geometry::curve::Curve;

/// Corners at rising angles round `centre`, with an arc for about every third edge.
fn random_ring(random: &mut Pcg64Mcg, centre: Point, radius: f64) -> Vec<Curve> {
    let count = random.random_range(5..12);
    let mut bend = |corner: u32| {
        let angle = TAU * (f64::from(corner) + random.random_range(0.0..0.4)) / f64::from(count);
        let at = centre + Point::at_angle(angle) * (radius * random.random_range(0.75..1.0));
        let bulge = if random.random_bool(0.3) {
            random.random_range(-0.15..0.3)
        } else {
            0.0
        };
        [at.x, at.y, bulge]
    };
    Curve::ring_of_bends(&(0..count).map(&mut bend).collect::<Vec<_>>())
}

/// By Green's theorem, with a circular segment for each arc.
fn area(ring: &[Curve]) -> f64 {
    let origin = ring[0].start();
    let of_curve = |curve: &Curve| {
        let segment = curve.principal().map_or(0.0, |arc| {
            arc.minor_radius.powi(2) * (arc.sweep - arc.sweep.sin())
        });
        ((curve.start() - origin).cross(curve.end() - origin) + segment) / 2.0
    };
    ring.iter().map(of_curve).sum()
}

fn entity(more: &str, curve: &Curve) -> String {
    let Some(arc) = curve.principal() else {
        return lines(more, &[curve.start().into(), curve.end().into()]);
    };
    let [start, end] =
        [arc.sweep.min(0.0), arc.sweep.max(0.0)].map(|turn| (arc.start + turn).to_degrees());
    let (centre, radius) = (arc.centre, arc.minor_radius);
    format!(
        "0 ARC {more} 10 {} 20 {} 40 {radius} 50 {start} 51 {end} ",
        centre.x, centre.y
    )
}

/// `curve` in pieces, of which one may fall short, overshoot, overlap the other or have a stub.
fn flawed(curve: &Curve, flaw: f64, random: &mut Pcg64Mcg) -> Vec<Curve> {
    let share = flaw / curve.start().distance(curve.end());
    let cut = random.random_range(0.3..0.6);
    let stub = Point::at_angle(random.random_range(0.0..TAU)) * flaw;
    let mut pieces = match random.random_range(0..9) {
        0 => vec![curve.between([0.0, 1.0 - share])],
        1 => vec![curve.between([-share, 1.0])],
        2 => vec![curve.between([0.0, cut]), curve.between([cut + share, 1.0])],
        3 => vec![curve.between([0.0, cut + 0.2]), curve.between([cut, 1.0])],
        4 => vec![curve.clone(), curve.clone()],
        5 => vec![curve.clone(), curve.between([cut, cut + 0.2])],
        6 => vec![curve.clone(), Curve::Line(curve.end(), curve.end() + stub)],
        _ => vec![curve.clone()],
    };
    for piece in &mut pieces {
        if random.random() {
            *piece = piece.reversed();
        }
    }
    pieces
}

#[test]
fn loose_flawed_pieces_with_marks_read_as_the_part() {
    for seed in 0..1000 {
        let mut random = seeded(seed);
        let radius = 10_f64.powf(random.random_range(1.0..3.0));
        let centre = Point::new(
            random.random_range(-20.0..20.0),
            random.random_range(-20.0..20.0),
        ) * radius;
        let at = |x: f64, y: f64| centre + Point::new(x, y) * radius;
        let outline = random_ring(&mut random, centre, radius);
        let hole = random_ring(&mut random, at(-0.2, 0.0), 0.15 * radius);

        let mut drawn = Vec::new();
        for curve in outline.iter().chain(&hole) {
            let flaw = random.random_range(0.05..1.0) * (5e-4 * radius).min(0.1);
            drawn.extend(
                flawed(curve, flaw, &mut random)
                    .iter()
                    .map(|piece| entity("", piece)),
            );
        }
        drawn.push(entity("", &Curve::Line(at(0.1, -0.2), at(0.1, 0.2))));
        drawn.push(entity("6 DASHED", &Curve::Line(outline[0].start(), centre)));
        drawn.push(entity(
            "8 ETCH",
            &Curve::circle(at(0.25, 0.0), 0.1 * radius, 0.0, TAU),
        ));
        drawn.shuffle(&mut random);

        let side = [Side::On, Side::Inside, Side::Outside][seed as usize % 3];
        let found = read_with(entities(&drawn.concat()), |options| options.side = side);
        assert_areas(&found, &[area(&outline) - area(&hole)]);
        let part = &found.parts[0];
        assert_eq!(
            (part.rings.len(), part.artwork.marks.len()),
            (2, 3),
            "seed {seed}"
        );
        Shape::new(std::slice::from_ref(&part.rings), &mut Vec::new()).unwrap();
    }
}
