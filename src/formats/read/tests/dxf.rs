//! DXF's own rules.

use super::*;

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
fn whole_curves_are_whole_however_their_ends_are_written() {
    for end in ["6.283", "6.28319", "0"] {
        assert_areas(
            &read(entities(&format!(
                "0 ELLIPSE 11 2 21 0 40 0.5 41 0 42 {end}"
            ))),
            &[2.0 * PI],
        );
    }
    let found = read(entities("0 ARC 40 1 50 30 51 30"));
    assert_areas(&found, &[PI]);
    assert_told(&found, "whole circles");

    // A uniform quadratic spline on a square leaves out a third of each corner's triangle.
    let corners = "10 0 20 0 10 6 20 0 10 6 20 6 10 0 20 6";
    for last_knot in [4, 6, 8] {
        let knots: String = (0..=last_knot).map(|knot| format!("40 {knot} ")).collect();
        assert_areas(
            &read(entities(&format!("0 SPLINE 70 3 71 2 {knots} {corners}"))),
            &[30.0],
        );
    }
}

#[test]
fn an_insert_that_is_off_shows_its_other_layers_and_one_that_is_frozen_does_not() {
    for (state, area) in [("62 -7", 4.0 - PI / 4.0), ("70 1", 4.0)] {
        let text = dxf(&[
            ("TABLES", &format!("0 LAYER 2 kit {state}")),
            (
                "BLOCKS",
                "0 BLOCK 2 bore 0 CIRCLE 8 cut 10 1 20 1 40 0.5 0 CIRCLE 8 0 40 9 0 ENDBLK",
            ),
            ("ENTITIES", &format!("{SQUARE} 0 INSERT 8 KIT 2 bore")),
        ]);
        assert_areas(&read(text), &[area]);
    }
}

#[test]
fn a_fault_counts_only_where_it_would_be_cut() {
    let with = |entity: &str| {
        dxf(&[
            ("BLOCKS", "0 BLOCK 2 plan 70 4 0 ENDBLK"),
            ("ENTITIES", &format!("{SQUARE} {entity}")),
        ])
    };
    for (entity, cause) in [
        ("0 INSERT 2 plan", "another file"),
        ("0 INSERT 2 lost", "does not hold"),
        ("0 CIRCLE 40 1.#QNAN", "on line"),
        ("0 CIRCLE 40 1 220 1 230 0", "xy plane"),
    ] {
        let text = with(&format!("{entity} 8 other"));
        assert!(refusal(&text).contains(cause), "{}", refusal(&text));
        assert_areas(
            &read_with(&text, |options| options.layers = Some(names(&["0"]))),
            &[4.0],
        );
        assert_areas(&read(with(&format!("{entity} 8 TITLE"))), &[4.0]);
    }
}

#[test]
fn a_drawing_that_is_not_in_the_models_plane_says_so() {
    let tilted = "0 LINE 11 9 0 LINE 10 9 11 9 21 5 31 5 0 LINE 10 9 20 5 30 5";
    let upright = "0 LINE 11 9 0 LINE 10 9 11 9 31 5 0 LINE 10 9 30 5";
    for (content, cause) in [
        (tilted, "plane"),
        (upright, "plane"),
        ("0 CIRCLE 67 1 40 1", "paper space"),
    ] {
        assert!(refusal(entities(content)).contains(cause), "{content}");
    }
}

#[test]
fn what_a_clip_hides_is_left_out_with_a_word() {
    let found = read(dxf(&[
        (
            "BLOCKS",
            &format!("0 BLOCK 2 pair {SQUARE} 0 CIRCLE 10 9 40 1 0 ENDBLK"),
        ),
        ("ENTITIES", "0 INSERT 5 A 2 pair 10 50 41 2 42 2"),
        (
            "OBJECTS",
            "0 DICTIONARY 5 B 330 A 0 DICTIONARY 5 C 330 B 0 SPATIAL_FILTER 330 C 10 -1 20 -1 10 3 20 3",
        ),
    ]));
    assert_areas(&found, &[16.0]);
    assert_told(&found, "clip");
}

#[test]
fn blocks_are_told_apart_by_their_decoded_names() {
    // In Shift JIS, the second bytes of these two letters are ASCII's `A` and `a`.
    let text = dxf(&[
        ("HEADER", "9 $DWGCODEPAGE 3 ANSI_932"),
        (
            "BLOCKS",
            &format!("0 BLOCK 2 ~A {SQUARE} 0 ENDBLK 0 BLOCK 2 ~a 0 CIRCLE 40 9 0 ENDBLK"),
        ),
        (
            "ENTITIES",
            r"0 INSERT 2 ~A 0 INSERT 2 \M+18341 10 5 0 INSERT 2 \U+30A2 10 9",
        ),
    ]);
    let bytes: Vec<u8> = text
        .bytes()
        .map(|byte| if byte == b'~' { 0x83 } else { byte })
        .collect();
    assert_areas(&read(bytes), &[4.0; 3]);
}

#[test]
fn rare_and_missing_units_are_named() {
    let with_header = |header: &str| read(dxf(&[("HEADER", header), ("ENTITIES", SQUARE)]));
    for (code, width) in [(15, 20_000.0), (21, 609.601_219), (22, 50.800_102)] {
        let found = with_header(&format!("9 $INSUNITS 70 {code}"));
        assert!((found.parts[0].bounds().width() - width).abs() < 1e-6);
    }
    let found = with_header("9 $INSUNITS 70 0 9 $MEASUREMENT 70 0");
    assert_areas(&found, &[4.0]);
    assert_told(&found, "$MEASUREMENT");
}

#[test]
fn texts_lose_their_formatting_and_keep_their_place() {
    let texts = r"0 TEXT 10 1 20 1 11 50 21 10 72 1 73 2 40 4 1 %%c8%%p1 0 MTEXT 10 10 20 40 40 3 1 {\fArial|b1;A}\P\H2x;B\S1^2;";
    let found = read(entities(&(rectangle("", [0.0, 0.0, 100.0, 50.0]) + texts)));
    let lines = found.parts[0]
        .artwork
        .texts
        .iter()
        .map(|own| &own.lettering);
    let lines: Vec<_> = lines
        .map(|line| (line.text.as_str(), line.anchor.x, line.anchor.y.round()))
        .collect();
    assert_eq!(
        lines,
        [("Ø8±1", 50.0, 8.0), ("A", 10.0, 37.0), ("B1/2", 10.0, 32.0)]
    );
}
