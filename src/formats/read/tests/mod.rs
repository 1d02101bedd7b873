mod round_trip;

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

fn assert_areas(found: &Outlines, expected: &[f64]) {
    let areas: Vec<f64> = found.parts.iter().map(super::Part::area).collect();
    assert!(
        areas.len() == expected.len()
            && areas
                .iter()
                .zip(expected)
                .all(|(a, b)| (a / b - 1.0).abs() < 2e-3),
        "{areas:?}"
    );
}

#[test]
fn every_kind_of_dxf_curve_has_its_true_area() {
    let half = 0.5_f64.sqrt();
    let weighted_quarter = format!(
        "0 SPLINE 71 2 10 1 20 0 41 1 10 1 20 1 41 {half} 10 0 20 1 41 1 0 LINE 10 0 20 1 11 0 21 0 0 LINE 10 1 11 0 20 0 21 0"
    );
    let fit_points: String = (0..16)
        .map(|step| Point::at_angle(f64::from(step) * PI / 8.0))
        .map(|at| format!(" 11 {} 21 {}", at.x, at.y))
        .collect();
    for (content, area) in [
        ("0 CIRCLE 10 5 20 5 40 2", 4.0 * PI),
        ("0 ELLIPSE 11 0 21 3 40 0.5 41 0 42 6.283185307", 4.5 * PI),
        (
            "0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 0 42 1 10 2 20 2 10 0 20 2",
            4.0 + PI / 2.0,
        ),
        (
            "0 POLYLINE 0 VERTEX 10 0 20 0 42 -1 0 VERTEX 10 2 20 0 0 VERTEX 10 0 20 0 0 SEQEND",
            PI / 2.0,
        ),
        (
            "0 ARC 10 -3 20 0 40 1 50 270 51 90 230 -1 0 LINE 10 3 20 1.0001 11 3 21 -1",
            PI / 2.0,
        ),
        (&weighted_quarter, PI / 4.0),
        (&format!("0 SPLINE 70 1{fit_points}"), PI),
        (&format!("{SQUARE} {SQUARE} 0 TEXT 1 hello"), 4.0),
    ] {
        assert_areas(&read(entities(content)), &[area]);
    }
}

#[test]
fn blocks_nest_mirror_and_repeat_and_parts_lie_in_holes() {
    let blocks = format!(
        "0 BLOCK 2 tile 10 1 20 1 {SQUARE} 0 ENDBLK 0 BLOCK 2 row 0 INSERT 2 TILE 70 3 44 5 0 ENDBLK"
    );
    let found = read(dxf(&[
        ("BLOCKS", &blocks),
        (
            "ENTITIES",
            "0 INSERT 2 row 41 -2 43 0 50 90 0 CIRCLE 40 40 0 CIRCLE 40 50",
        ),
    ]));
    assert_areas(&found, &[900.0 * PI, 8.0, 8.0, 8.0]);
    let small = Bounds::around(
        found.parts[1..]
            .iter()
            .flat_map(|part| part.bounds().corners()),
    );
    assert!(
        small.min.distance(Point::new(-1.0, -22.0)) + small.max.distance(Point::new(1.0, 2.0))
            < 1e-9
    );
}

#[test]
fn binary_dxf_is_read_in_both_forms() {
    for code_bytes in [1, 2] {
        let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
        let text = entities(SQUARE);
        for [code, value] in text.lines().collect::<Vec<_>>().as_chunks().0 {
            let code: u16 = code.parse().unwrap();
            bytes.extend(&code.to_le_bytes()[..code_bytes]);
            match code {
                10..=59 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
                70 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
                _ => bytes.extend(value.bytes().chain([0])),
            }
        }
        assert_areas(&read(bytes), &[4.0]);
    }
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
fn hidden_layers_are_left_out_unless_chosen_by_their_decoded_name() {
    let tables = "0 LAYER 2 ~ 70 1";
    let text = dxf(&[
        ("HEADER", "9 $DWGCODEPAGE 3 ANSI_1251"),
        ("TABLES", tables),
        ("ENTITIES", &format!("{SQUARE} 0 CIRCLE 8 ~ 40 9")),
    ]);
    let bytes: Vec<u8> = text
        .bytes()
        .map(|byte| if byte == b'~' { 0xc6 } else { byte })
        .collect();
    assert_areas(&read(&bytes), &[4.0]);
    let chosen = |layer: &str| {
        outlines(
            &bytes,
            &Options {
                layers: Some(vec![layer.to_owned()]),
                ..Options::default()
            },
        )
    };
    assert_areas(&chosen("ж").unwrap(), &[81.0 * PI]);
    assert!(
        chosen("cut")
            .err()
            .unwrap()
            .to_string()
            .contains("unknown layer")
    );
}

#[test]
fn an_svg_is_read_at_its_size_with_y_up() {
    let found = read(PAGE);
    assert_areas(
        &found,
        &[80.0 * 40.0 - (4.0 - PI) * 100.0 - 25.0 * PI - 100.0],
    );
    assert!(found.parts[0].bounds().min.distance(Point::new(10.0, 50.0)) < 1e-9);
    assert!(found.warnings.last().unwrap().contains("<text>"));
    let path = r#"<svg><path d="M0 0C0 3 3 3 3 0S6-3 6 0A3 3 0 0 1 6 6L0 6z"/></svg>"#;
    assert_areas(
        &outlines(
            path.as_bytes(),
            &Options {
                file_units: Some(FileUnits::Mm),
                ..Options::default()
            },
        )
        .unwrap(),
        &[36.0 + 4.5 * PI],
    );
}

#[test]
fn tables_and_shapes_are_read_as_people_save_them() {
    let utf16: Vec<u8> = "\u{feff}y\tx\r\n0\t0\r\n0\t2,5\r\n2\t0\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for text in [
        &b"0,0\n2.5,0\n0,2"[..],
        b"Bracket 7, rev. B\r\n\r\nNr;X (mm);Y (mm)\r\n1;0;0\r\n;;\r\n2;2,5;0\r\n3;0;2\r\n",
        b"\"0\",\"0\"\n\"2,5\",\"0\"\n\"0\",\"2\"",
        b"1 0 0\n2  2.5 0\n3 0 2",
        b"polygon ((0 0, 2.5 0, 0 2, 0 0))",
        br#"{"type": "Polygon", "coordinates": [[[0, 0], [2.5, 0], [0, 2]]]}"#,
        &utf16,
    ] {
        assert_eq!(read(text).parts[0].bounds().max, Point::new(2.5, 2.0));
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
            entities("0 LINE 5 2F 8 cut 10 1 20 2 11 3 21 4"),
            "LINE 2F on layer `cut` at (1, 2)",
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
fn a_spline_with_one_bad_control_point_is_refused() {
    for bad in ["nan", "inf", "1e300"] {
        let control = |step: u32| {
            let point = Point::at_angle(f64::from(step) * PI / 20.0) * 40.0;
            let x = if step == 6 {
                bad.to_owned()
            } else {
                point.x.to_string()
            };
            format!("10 {x} 20 {} ", point.y)
        };
        let controls: String = (0..=40).map(control).collect();
        let message = refusal(entities(&format!("0 SPLINE 71 3 {controls}")));
        assert!(message.contains("SPLINE"), "{bad}: {message}");
    }
}

#[test]
fn flattening_errs_on_the_side_asked_for_and_keeps_straight_edges() {
    let part = &read(LINK).parts[0];
    let [inside, outside] = [Side::Inside, Side::Outside].map(|side| part.rings(side));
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
fn no_damaged_file_panics() {
    const SPLICES: [&str; 12] = [
        "0",
        "-1",
        "1e308",
        "nan",
        "inf",
        "1e-320",
        "\n",
        "99999",
        "<g>",
        "\"",
        "A0 0 0 0 0 ",
        "\\U+",
    ];
    let splines = entities(
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 5 20 9 10 9 20 0 0 SPLINE 11 9 21 0 11 4 21 -3 11 0 21 0",
    );
    let mut random = seeded(1);
    let mut read_anyway = 0;
    for sample in [
        LINK,
        PAGE,
        &splines,
        "x;y\n0;0\n2,5;0\n0;2\n",
        "POLYGON ((0 0, 4 0, 0 4), (1 1, 2 1, 1 2))",
    ] {
        for _ in 0..1500 {
            let mut bytes = sample.as_bytes().to_vec();
            for _ in 0..random.random_range(1..4) {
                let at = random.random_range(0..=bytes.len());
                let (gone, other) = (
                    at..bytes.len().min(at + random.random_range(0..4)),
                    [random.random::<u8>()],
                );
                let splice = SPLICES
                    .get(random.random_range(0..=SPLICES.len()))
                    .map_or(&other[..], |splice| splice.as_bytes());
                bytes.splice(gone, splice.iter().copied());
            }
            let found = outlines(&bytes, &Options::default());
            read_anyway += found
                .iter()
                .flat_map(|found| &found.parts)
                .filter(|part| part.rings(Side::Outside)[0].len() + part.bends().len() >= 3)
                .count();
        }
    }
    assert!(read_anyway > 500, "{read_anyway}");
}
