//! What is a boundary, a mark or left out.

use super::*;
use crate::formats::read::parse_colour;
use crate::formats::read::sketch::ReadAs;

const PLATE: [f64; 4] = [0.0, 0.0, 90.0, 60.0];
const PLATE_AREA: f64 = 5400.0;
const FLOOR: [[f64; 2]; 5] = [
    [9.0, 9.0],
    [81.0, 9.0],
    [81.0, 51.0],
    [9.0, 51.0],
    [9.0, 9.0],
];

fn on_plate(content: &str) -> String {
    let tables = "0 LTYPE 2 Strich 49 3 49 -1 0 LAYER 2 folded 6 STRICH";
    dxf(&[
        ("TABLES", tables),
        ("ENTITIES", &(rectangle("", PLATE) + content)),
    ])
}

fn mark_count(found: &Outlines) -> usize {
    found.parts[0].artwork.marks.len()
}

#[test]
fn layers_and_line_types_make_marks_of_closed_loops() {
    for style in [
        "8 Bend_Up",
        "8 LaserEtch",
        "6 CENTER2",
        "6 strich",
        "8 folded",
    ] {
        let found = read(on_plate(&lines(style, &FLOOR)));
        assert_areas(&found, &[PLATE_AREA]);
        assert_eq!(mark_count(&found), 4, "{style}");
        assert_told(&found, "read as marks");
    }
}

#[test]
fn the_caller_overrules_the_file_and_each_layer_is_reported() {
    let text = on_plate(
        "0 CIRCLE 8 ENGRAVE 10 20 20 20 40 5 0 CIRCLE 8 eye 62 5 10 50 20 20 40 10 0 CIRCLE 8 DIM 40 200",
    );
    let guessed = read(&text);
    assert_areas(&guessed, &[PLATE_AREA - 100.0 * PI]);
    assert_told(&guessed, "`mark_colors`");
    let report: Vec<_> = guessed
        .layers
        .iter()
        .map(|layer| (layer.name.as_str(), layer.entities, layer.read_as))
        .collect();
    assert_eq!(
        report,
        [
            ("0", 1, ReadAs::Boundary),
            ("DIM", 1, ReadAs::LeftOut),
            ("ENGRAVE", 1, ReadAs::Mark),
            ("eye", 1, ReadAs::Boundary)
        ]
    );

    let blue = parse_colour("blue").unwrap();
    assert_areas(
        &read_with(&text, |options| options.mark_colors = Some(vec![blue])),
        &[PLATE_AREA],
    );
    assert_areas(
        &read_with(&text, |options| options.mark_layers = names(&["EYE"])),
        &[PLATE_AREA],
    );
    assert_areas(
        &read_with(&text, |options| {
            options.layers = Some(names(&["0", "engrave"]))
        }),
        &[PLATE_AREA - 25.0 * PI],
    );
}

#[test]
fn in_svg_another_colour_is_another_operation() {
    let text = svg(
        r#"<g fill="none" stroke="red"><rect x="9" y="9" width="90" height="60"/>
        <circle cx="30" cy="30" r="5"/><circle cx="60" cy="30" r="10" stroke="blue"/></g>"#,
    );
    assert_areas(&read(&text), &[PLATE_AREA - 25.0 * PI]);
    assert_areas(
        &read_with(&text, |options| options.mark_colors = Some(Vec::new())),
        &[PLATE_AREA - 125.0 * PI],
    );
}

#[test]
fn a_background_or_a_border_is_no_part() {
    let disc = r#"<circle cx="60" cy="60" r="40" fill="none" stroke="red"/>"#;
    let washer = "0 CIRCLE 10 90 20 90 40 20 0 CIRCLE 10 90 20 90 40 10";
    let title_block = rectangle("", [197.0, 0.0, 297.0, 30.0]);
    for (text, area) in [
        (
            svg(&format!(
                r##"<rect width="300" height="200" fill="#fff"/>{disc}"##
            )),
            1600.0 * PI,
        ),
        (
            svg(&format!(
                r#"<rect width="300" height="200" fill="none" stroke="grey"/>{disc}"#
            )),
            1600.0 * PI,
        ),
        (
            entities(&(rectangle("", [0.0, 0.0, 297.0, 210.0]) + &title_block + washer)),
            300.0 * PI,
        ),
    ] {
        let found = read(&text);
        assert_areas(&found, &[area]);
        assert_told(&found, "`frame`");
        assert!(read_with(&text, |options| options.frame = Some(false)).parts[0].area() > 50_000.0);
    }
}

#[test]
fn a_mark_is_cut_off_at_its_parts_edge() {
    let found = read(on_plate(&lines("8 BEND", &[[30.0, -20.0], [30.0, 80.0]])));
    let [line] = &found.parts[0].artwork.marks[0].curves[..] else {
        panic!("the line is in pieces");
    };
    assert!(line.start().y.abs() < 0.03 && (line.end().y - 60.0).abs() < 0.03);
    assert_told(&found, "cut off");
}

#[test]
fn a_broken_outline_is_refused_even_if_open_contours_are_ignored() {
    let broken = lines(
        "",
        &[
            [0.0, 0.0],
            [90.0, 0.0],
            [90.0, 60.0],
            [0.0, 60.0],
            [0.0, 4.0],
        ],
    );
    let ignoring = Options {
        ignore_open: true,
        ..Options::default()
    };
    let with_circle_at = |x: u32| entities(&format!("{broken} 0 CIRCLE 10 {x} 20 30 40 5"));

    let message = outlines(with_circle_at(30).as_bytes(), &ignoring)
        .err()
        .unwrap()
        .to_string();
    assert!(message.contains("encloses other loops"), "{message}");
    assert_areas(
        &outlines(with_circle_at(200).as_bytes(), &ignoring).unwrap(),
        &[25.0 * PI],
    );
    // Something far away does not widen the gaps that are closed.
    assert!(refusal(with_circle_at(50_000)).contains("is open"));
}

#[test]
fn a_title_block_makes_a_frame_and_bores_make_a_plate() {
    let border = rectangle("", [-50.0, -50.0, 450.0, 250.0])
        + &lines("", &[[330.0, -50.0], [330.0, -20.0], [450.0, -20.0]]);
    assert_areas(
        &read(on_plate(&(border + "0 TEXT 10 340 20 -40 40 5 1 Bracket"))),
        &[PLATE_AREA],
    );

    let fitted = svg(
        r#"<g fill="none"><rect width="300" height="200" stroke="red"/><circle cx="30" cy="30" r="5" stroke="blue"/></g>"#,
    );
    assert_areas(&read(fitted), &[60_000.0 - 25.0 * PI]);
}

#[test]
fn areas_that_marks_enclose_are_no_holes() {
    let letter = lines("", &[[10.0, 10.0], [20.0, 40.0], [30.0, 10.0]])
        + &lines("", &[[15.0, 25.0], [25.0, 25.0]]);
    let diamond = "0 LWPOLYLINE 70 1 10 45 20 0 10 90 20 30 10 45 20 60 10 0 20 30".to_owned();
    let star = "0 LWPOLYLINE 62 5 70 1 10 10 20 10 10 30 20 30 10 30 20 10 10 10 20 30".to_owned();
    for content in [letter, diamond, star] {
        let found = read(on_plate(&content));
        assert_areas(&found, &[PLATE_AREA]);
        assert!(mark_count(&found) > 0);
    }
}

#[test]
fn a_countersink_in_another_colour_is_a_mark_and_one_in_the_same_is_named() {
    let countersunk = |colour: u8| {
        read(on_plate(&format!(
            "0 CIRCLE 10 20 20 20 40 3 0 CIRCLE 62 {colour} 10 20 20 20 40 6"
        )))
    };
    assert_areas(&countersunk(5), &[PLATE_AREA - 9.0 * PI]);
    assert_told(&countersunk(7), "countersink");
}

#[test]
fn an_engraving_may_lie_across_a_hole() {
    for side in [4, 40] {
        let found = read(svg(&format!(
            r#"<g fill="none" stroke="red"><rect width="90" height="60"/><circle cx="20" cy="20" r="9"/>
            <rect x="26" y="18" width="{side}" height="{side}" stroke="blue"/></g>"#
        )));
        assert_areas(&found, &[PLATE_AREA - 81.0 * PI]);
    }
}

#[test]
fn a_bend_line_does_not_close_a_broken_outline() {
    let outline = lines(
        "",
        &[
            [0.0, 20.0],
            [0.0, 0.0],
            [100.0, 0.0],
            [100.0, 60.0],
            [0.0, 60.0],
            [0.0, 23.0],
        ],
    );
    let message = refusal(entities(
        &(outline + &lines("", &[[30.0, 0.0], [30.0, 60.0]])),
    ));
    assert!(
        message.contains("(0, 20)") && !message.contains("ignore_open"),
        "{message}"
    );
}

#[test]
fn holes_are_not_taken_for_parts_when_their_outline_is_guessed_away() {
    let text = entities(
        &(rectangle("8 Frame", PLATE) + "0 CIRCLE 10 9 20 9 40 3 0 CIRCLE 10 70 20 9 40 3"),
    );
    assert!(refusal(&text).contains("`layers`"));
    assert_areas(
        &read_with(&text, |options| {
            options.layers = Some(names(&["0", "frame"]))
        }),
        &[PLATE_AREA - 18.0 * PI],
    );
}
