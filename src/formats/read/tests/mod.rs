mod damage;
mod dxf;
mod loops;
mod preview;
mod roles;
mod round_trip;
mod shuffled;
mod svg;
mod table;

use std::f64::consts::PI;

use rand::RngExt;

use super::{FileUnits, Options, Outlines, outlines};
use crate::geometry::arcs::Side;
use crate::geometry::testing::seeded;
use crate::geometry::{Bounds, Point, ring};
use crate::solver::Units;

const LINK: &str = include_str!("../../../../examples/link.dxf");
const LINK_AREA: f64 = 80.0 * 30.0 + PI * (15.0 * 15.0 - 2.0 * 6.0 * 6.0);
const SQUARE: &str = "0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 0 10 2 20 2 10 0 20 2";
const PAGE: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="10cm" height="10cm" viewBox="0 0 200 200">
<style>.off { display: none }</style><defs><circle id="bore" r="10"/></defs>
<g id="cut" transform="translate(20 20)" fill="none" stroke="red"><rect width="160" height="80" rx="20"/>
<use href="#bore" x="30" y="40"/><path d="m100 30h20"/><path d="M120 30v20H100"/><line x1="100" y1="50" x2="100" y2="30"/>
<path d="M60 40q10-20 20 0t-20 0" class="off"/></g><text>note</text></svg>"##;

/// Sections' contents as codes and values between spaces.
fn dxf(sections: &[(&str, &str)]) -> String {
    let section =
        |(name, content): &(&str, &str)| format!("0 SECTION 2 {name} {content} 0 ENDSEC ");
    format!("{}0 EOF", sections.iter().map(section).collect::<String>())
        .split_whitespace()
        .collect::<Vec<_>>()
        .join("\n")
}

fn entities(content: &str) -> String {
    dxf(&[("ENTITIES", content)])
}

fn read(text: impl AsRef<[u8]>) -> Outlines {
    outlines(text.as_ref(), &Options::default()).unwrap()
}

fn refusal(text: impl AsRef<[u8]>) -> String {
    outlines(text.as_ref(), &Options::default())
        .err()
        .expect("it was read")
        .to_string()
}

#[track_caller]
fn assert_areas(found: &Outlines, expected: &[f64]) {
    let areas: Vec<f64> = found.parts.iter().map(super::Part::area).collect();
    assert!(
        areas.len() == expected.len()
            && areas
                .iter()
                .zip(expected)
                .all(|(a, b)| (a / b - 1.0).abs() < 2e-3),
        "{areas:?} {:?}",
        found.warnings
    );
}

fn read_with(text: impl AsRef<[u8]>, change: impl FnOnce(&mut Options)) -> Outlines {
    let mut options = Options::default();
    change(&mut options);
    outlines(text.as_ref(), &options).unwrap()
}

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

#[track_caller]
fn assert_told(found: &Outlines, words: &str) {
    assert!(
        found.warnings.iter().any(|warning| warning.contains(words)),
        "{words}: {:?}",
        found.warnings
    );
}

/// A closed LWPOLYLINE. `more` is further codes and values.
fn rectangle(more: &str, [left, bottom, right, top]: [f64; 4]) -> String {
    format!(
        "0 LWPOLYLINE {more} 70 1 10 {left} 20 {bottom} 10 {right} 20 {bottom} 10 {right} 20 {top} 10 {left} 20 {top} "
    )
}

/// A LINE from each point to the next.
fn lines(more: &str, points: &[[f64; 2]]) -> String {
    let line = |&[[x1, y1], [x2, y2]]: &[[f64; 2]; 2]| {
        format!("0 LINE {more} 10 {x1} 20 {y1} 11 {x2} 21 {y2} ")
    };
    points.array_windows().map(line).collect()
}

/// On a page of 300 by 200 mm.
fn svg(content: &str) -> String {
    format!(
        r#"<svg xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="300mm" height="200mm" viewBox="0 0 300 200">{content}</svg>"#
    )
}

#[test]
fn units_are_converted_and_always_told() {
    let in_inches = dxf(&[("HEADER", "9 $INSUNITS 70 1"), ("ENTITIES", SQUARE)]);
    let pixels = r#"<svg><rect width="96" height="96"/></svg>"#;
    for (text, options, width, told) in [
        (&in_inches[..], Options::default(), 50.8, "inches"),
        (
            &in_inches,
            Options {
                file_units: Some(FileUnits::Cm),
                ..Options::default()
            },
            20.0,
            "as asked",
        ),
        (
            &entities(SQUARE),
            Options {
                units: Units::Ft,
                ..Options::default()
            },
            2.0,
            "no unit",
        ),
        (pixels, Options::default(), 25.4, "96 to the inch"),
        (
            PAGE,
            Options {
                units: Units::Cm,
                ..Options::default()
            },
            8.0,
            "converted to cm",
        ),
    ] {
        let found = outlines(text.as_bytes(), &options).unwrap();
        assert!(
            (found.parts[0].bounds().width() - width).abs() < 1e-9
                && found.warnings[0].contains(told),
            "{:?}",
            found.warnings
        );
    }
}

#[test]
fn faults_name_the_entity_the_layer_and_the_place() {
    let bomb = dxf(&[
        ("BLOCKS", "0 BLOCK 2 a 0 ENDBLK"),
        ("ENTITIES", "0 INSERT 2 a 70 30000 71 30000"),
    ]);
    let circular = dxf(&[
        ("BLOCKS", "0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK"),
        ("ENTITIES", "0 INSERT 2 a"),
    ]);
    for (text, cause) in [
        (
            entities("0 ARC 5 2F 8 cut 10 1 20 2 40 1 50 0 51 270"),
            "ARC 2F on layer `cut` has a gap from",
        ),
        (
            entities(&format!("{SQUARE} 0 CIRCLE 8 bore 40 1")),
            "CIRCLE on layer `bore`",
        ),
        (entities("0 CIRCLE 40 1 210 1 230 1"), "xy plane"),
        (entities(SQUARE)[..60].to_owned(), "cut off"),
        (bomb, "expands"),
        (circular, "holds itself"),
        (
            r##"<svg><g id="a"><use href="#a"/></g></svg>"##.to_owned(),
            "refers to itself",
        ),
        (
            r#"<svg><use href="other.svg#a"/></svg>"#.to_owned(),
            "not in the file",
        ),
        (
            r#"<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><svg/>"#.to_owned(),
            "entity",
        ),
        (format!("<svg>{}", "<g>".repeat(100_000)), "nested"),
        ("x,y\n0,0\n1,0\nn/a,3\n".to_owned(), "line 4"),
        ("AC1032".to_owned(), "DWG"),
    ] {
        assert!(refusal(&text).contains(cause), "{}", refusal(&text));
    }
}

#[test]
fn flattening_errs_on_the_side_asked_for_and_keeps_straight_edges() {
    let [inside, outside] = [Side::Inside, Side::Outside].map(|side| {
        read_with(LINK, |options| options.side = side)
            .parts
            .remove(0)
            .rings
    });
    assert!(ring::total_area(&inside) < LINK_AREA && LINK_AREA < ring::total_area(&outside));
    let spine = crate::geometry::Segment::new(Point::new(15.0, 15.0), Point::new(95.0, 15.0));
    let distances = |ring: &[Point]| {
        ring::edges(ring)
            .map(|edge| edge.distance_to_segment(&spine))
            .collect::<Vec<_>>()
    };
    assert!(
        distances(&outside[0])
            .iter()
            .all(|distance| (distance - 15.0).abs() < 1e-9)
    );
    assert!(
        inside[0]
            .iter()
            .all(|&vertex| spine.distance_to(vertex) < 15.0 + 1e-9)
    );
}

#[test]
fn a_small_hole_in_a_large_panel_is_flattened_by_its_own_size() {
    let panel =
        entities(&(rectangle("", [0.0, 0.0, 1200.0, 600.0]) + "0 CIRCLE 10 50 20 50 40 1.5"));
    let hole_area = |found: Outlines| -ring::signed_area(&found.parts[0].rings[1]) / (PI * 2.25);
    assert!(hole_area(read(&panel)) > 0.999);
    assert!(hole_area(read_with(&panel, |options| options.ample_vertices = 0)) < 0.99);
}
