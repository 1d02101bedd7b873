//! Drawings that go in, through a job, and out again.

use serde_json::{Value, json};

use super::*;
use crate::formats::read::Part;
use crate::formats::traces::map_of;
use crate::formats::{Format, Output, request_with_files};
use crate::geometry::artwork::{Path, Pen};
use crate::geometry::{Pose, curve};
use crate::kinds;
use crate::solver::{Cores, Handle, Limits, Request, StoredResult};

struct Solved {
    request: Request,
    result: StoredResult,
}

impl Solved {
    /// Every file that it mentions is `drawing`.
    fn new(request: &Value, drawing: &str) -> Self {
        let text = request_with_files(
            request.to_string(),
            &|_| Ok(drawing.as_bytes().into()),
            &Limits::default(),
        )
        .unwrap()
        .text;
        Self::of_stored(&text)
    }

    fn of_stored(text: &str) -> Self {
        let request = kinds::parse_request(text, &Limits::default()).unwrap();
        let report = request.solve(&Handle::new(Cores::of_machine()), None, &|_| ());
        Self {
            result: report.unwrap().result,
            request,
        }
    }

    fn file(&self, format: Format, sheet: Option<usize>) -> String {
        let output = Output {
            format,
            with_bom: false,
            as_picture: false,
            sheet,
        };
        String::from_utf8(output.render(&self.request, &self.result).unwrap()).unwrap()
    }

    fn is_told(&self, words: &str) -> bool {
        self.result
            .warnings
            .iter()
            .any(|warning| warning.contains(words))
    }
}

fn rendered(request: &Value, format: Format) -> Vec<u8> {
    Solved::new(request, LINK).file(format, None).into_bytes()
}

fn on_sheet(part: Value) -> Value {
    let input =
        json!({"part": part, "sheet": {"width": 330, "height": 250}, "gap": 2, "margin": 1});
    json!({"kind": "lattice_packing", "effort": "quick", "input": input})
}

#[test]
fn a_layout_comes_back_from_each_format_at_its_size_and_with_its_arcs() {
    let input = json!({"part": {"file": "link"}, "sheet": {"width": 240, "height": 70}, "gap": 2, "margin": 1, "rotations_deg": [0]});
    let request = json!({"kind": "lattice_packing", "input": input, "effort": "quick"});
    for format in [Format::Dxf, Format::Svg] {
        let options = Options {
            layers: Some(vec!["parts".to_owned()]),
            ..Options::default()
        };
        let found = outlines(&rendered(&request, format), &options).unwrap();
        assert_areas(&found, &[LINK_AREA; 4]);
        let curves = found.parts[0].artwork.paths().flat_map(|path| &path.curves);
        assert_eq!(curves.filter(|curve| curve.is_line()).count(), 2);
    }
    assert_areas(
        &read(rendered(&request, Format::Geojson)),
        &[
            &[240.0 * 70.0 - 4.0 * (LINK_AREA + 72.0 * PI)][..],
            &[36.0 * PI; 8],
        ]
        .concat(),
    );
    assert_eq!(
        csv::Reader::from_reader(&rendered(&request, Format::Csv)[..])
            .records()
            .count(),
        4
    );
    let text = String::from_utf8(rendered(&request, Format::Dxf)).unwrap();
    assert_eq!(
        ["INSERT", "CIRCLE"].map(|kind| text.lines().filter(|&line| line == kind).count()),
        [4, 2]
    );
}

#[test]
fn an_id_stays_text_in_every_format() {
    let triangles = json!([{"id": "=1\n0\nEOF<b>", "sides": [3, 4, 5]}]);
    let request = json!({"kind": "triangle_packing", "input": {"sheet": {"height": 5}, "triangles": triangles}, "effort": "quick"});
    let text = |format| String::from_utf8(rendered(&request, format)).unwrap();
    assert_eq!(
        text(Format::Dxf)
            .lines()
            .filter(|line| line.starts_with("EOF"))
            .count(),
        1
    );
    assert!(text(Format::Csv).contains("\"'=1\n") && !text(Format::Svg).contains("<b>"));
}

#[test]
fn arcs_whose_ends_a_file_has_rounded_still_go_out_as_arcs() {
    // A slot whose lines miss its arcs by 0.001.
    let slot = entities(
        "0 LINE 10 0 20 -5.001 11 40 21 -5.001 0 ARC 10 40 20 0 40 5 50 -90 51 90 \
         0 LINE 10 40 20 5.001 11 0 21 5.001 0 ARC 10 0 20 0 40 5 50 90 51 270",
    );
    for input in [
        json!({"part": {"file": "slot"}}),
        json!({"part": [[0, 0], [1, 0], [0, 1]], "sheet": {"file": "slot"}}),
    ] {
        let request = json!({"kind": "lattice_packing", "effort": "quick", "input": input});
        let solved = Solved::new(&request, &slot);
        assert!(
            !solved.is_told("straight edges"),
            "{:?}",
            solved.result.warnings
        );
        let drawing = solved.file(Format::Dxf, None);
        assert!(drawing.lines().step_by(2).any(|code| code.trim() == "42"));
    }
}

/// An outline of lines, an arc and a rational spline, with two holes and three marks.
fn random_cam(random: &mut impl RngExt) -> String {
    let mut near = |usual: f64| usual * random.random_range(0.8..1.2);
    let tables =
        r"0 LTYPE 2 DASHED 49 3 49 -1 0 LAYER 2 Rim 62 1 0 LAYER 2 Gravür 62 5 420 1193046";
    let [tip, weight, bulge, ratio, turn] = [130.0, 0.9, -0.2, 0.5, 20.0].map(&mut near);
    let content = format!(
        "0 SPLINE 8 Rim 71 3 10 70 20 0 41 1 10 {tip} 20 -9 41 {weight} 10 {} 20 70 41 1.3 10 70 20 60 41 1 \
         0 LWPOLYLINE 8 Rim 10 70 20 60 10 0 20 60 42 {bulge} 10 0 20 0 10 70 20 0 \
         0 ELLIPSE 8 Rim 62 3 10 30 20 15 11 {} 21 3 40 {ratio} 0 CIRCLE 8 Rim 10 85 20 30 40 {} \
         0 LINE 8 fold 6 DASHED 10 60 20 0 11 60 21 60 0 ARC 8 Gravür 10 85 20 30 40 11 50 {turn} 51 250 \
         0 TEXT 8 Gravür 10 20 20 35 40 5 50 {turn} 1 Nº<7>",
        near(120.0),
        near(9.0),
        near(5.0),
    );
    dxf(&[("TABLES", tables), ("ENTITIES", &content)])
}

/// How far `copy`'s curves and texts are from those of `original` under `pose`. Their pens must agree.
fn misplacement(original: &Part, pose: &Pose, copy: &Part) -> f64 {
    let look = |pen: &Pen| {
        (
            pen.layer.clone(),
            pen.colour().map(|own| own.rgb()),
            pen.line_type.clone(),
        )
    };
    let fine_points = |path: &Path| -> Vec<Point> {
        let of_curve = |curve: &curve::Curve| {
            (0..=400)
                .map(|step| curve.at(f64::from(step) / 400.0))
                .collect::<Vec<_>>()
        };
        path.curves.iter().flat_map(of_curve).collect()
    };
    let map = map_of(pose);
    assert_eq!(
        copy.artwork.paths().count(),
        original.artwork.paths().count()
    );

    let mut farthest: f64 = 0.0;
    for path in original.artwork.paths() {
        let has_pen = |other: &&Path| {
            look(&copy.artwork.pens[other.pen]) == look(&original.artwork.pens[path.pen])
        };
        let polylines: Vec<Vec<Point>> = copy
            .artwork
            .paths()
            .filter(has_pen)
            .map(fine_points)
            .collect();
        for point in path.curves.iter().flat_map(curve::Curve::samples) {
            let edges = polylines
                .iter()
                .flat_map(|points| ring::edges(points).take(points.len() - 1));
            let distances = edges.map(|edge| edge.distance_to(curve::apply(map, point)));
            farthest = farthest.max(distances.fold(f64::INFINITY, f64::min));
        }
    }

    let [placed, read] = [
        &original.artwork.texts[0].lettering.mapped(map),
        &copy.artwork.texts[0].lettering,
    ];
    assert_eq!(placed.text, read.text);
    let corners = placed.corners().into_iter().zip(read.corners());
    corners.map(|(a, b)| a.distance(b)).fold(farthest, f64::max)
}

#[test]
fn a_file_to_cut_reads_back_as_what_was_placed() {
    for seed in 0..4 {
        let drawing = random_cam(&mut seeded(seed));
        let original = read(&drawing).parts.remove(0);
        let solved = Solved::new(&on_sheet(json!({"file": "cam"})), &drawing);
        let solution: Value = serde_json::from_str(solved.result.solution.get()).unwrap();
        let poses: Vec<Pose> =
            serde_json::from_value(solution["sheet"]["placements"].clone()).unwrap();
        assert!(
            poses.len() >= 6 && !solved.is_told("verified"),
            "{:?}",
            solved.result.warnings
        );

        for format in [Format::Dxf, Format::Svg] {
            let copies = read(solved.file(format, Some(0))).parts;
            assert_eq!(copies.len(), poses.len());
            for pose in &poses {
                let middle = curve::apply(map_of(pose), original.bounds().centre());
                let copy = copies
                    .iter()
                    .find(|copy| ring::encloses(ring::edges(&copy.rings[0]), middle));
                let miss = misplacement(&original, pose, copy.unwrap());
                assert!(miss < 2e-3, "seed {seed}, {format:?}: {miss}");
            }
        }
    }
}

#[test]
fn artwork_that_strays_from_what_was_verified_is_not_drawn() {
    let drawing = random_cam(&mut seeded(0));
    let stored = request_with_files(
        on_sheet(json!({"file": "cam"})).to_string(),
        &|_| Ok(drawing.as_bytes().into()),
        &Limits::default(),
    );
    let stored: Value = serde_json::from_str(&stored.unwrap().text).unwrap();
    let changed = |change: &dyn Fn(&mut Value)| {
        let mut request = stored.clone();
        change(&mut request["input"]["part"]["artwork"][0]);
        Solved::of_stored(&request.to_string())
    };

    let long_mark = changed(&|artwork| {
        artwork["marks"][0]["curves"] = json!([{"lines": [[60, 9], [60, 900]]}])
    });
    let found = read(long_mark.file(Format::Dxf, Some(0)));
    assert!(long_mark.is_told("cut short") && !found.warnings.concat().contains("cut off"));

    let without_hole = changed(&|artwork| _ = artwork["rings"].as_array_mut().unwrap().pop());
    let unknown_pen = changed(&|artwork| artwork["marks"][0]["pen"] = json!(99));
    for solved in [without_hole, unknown_pen] {
        assert!(
            solved.is_told("does not match") && !solved.file(Format::Dxf, Some(0)).contains("Rim")
        );
    }
}

#[test]
fn each_sheet_is_cut_at_the_origin_with_nothing_else() {
    let input = json!({"sheet": {"width": 40, "height": 30}, "max_sheets": 3,
        "triangles": [{"id": "gusset", "sides": [30, 40, 50], "quantity": 5}]});
    let solved = Solved::new(
        &json!({"kind": "triangle_packing", "effort": "quick", "input": input}),
        "",
    );
    for format in [Format::Dxf, Format::Svg] {
        let mut count = 0;
        for sheet in 0..3 {
            let file = solved.file(format, Some(sheet));
            let found = read(&file);
            count += found.parts.len();
            let all = Bounds::around(found.parts.iter().flat_map(|part| part.bounds().corners()));
            assert!(
                all.min.length() + all.max.distance(Point::new(40.0, 30.0)) < 1e-3
                    && !file.contains("gusset")
            );
        }
        assert_eq!(count, 5);
    }
}

#[test]
fn a_mirrored_part_goes_out_mirrored_with_its_arcs_and_marks() {
    // A wedge with a hole and a mark near its right angle. It fits the remnant only if turned over.
    let wedge = entities(
        "0 LWPOLYLINE 90 3 70 1 10 0 20 0 10 90 20 0 10 0 20 30 \
         0 CIRCLE 10 10 20 10 40 4 0 LINE 10 20 20 5 11 30 21 8",
    );
    let part = json!({"id": "wedge", "shape": {"file": "wedge"}, "allow_mirror": true, "rotations_deg": [0], "quantity": 2});
    let input = json!({"parts": [part], "sheet": [[0, 0], [90, 0], [90, 30]]});
    let solved = Solved::new(
        &json!({"kind": "nesting", "effort": "quick", "input": input}),
        &wedge,
    );

    let file = solved.file(Format::Dxf, Some(1));
    assert!(file.contains("CIRCLE"));
    for file in [file, solved.file(Format::Svg, Some(1))] {
        let [part] = &read(&file).parts[..] else {
            panic!("the sheet has one part");
        };
        let centres = |path: &Path| curve::rough_bounds(&path.curves).centre();
        let hole = centres(&part.artwork.rings[1].paths[0]);
        assert!(hole.distance(Point::new(80.0, 10.0)) < 0.1, "{hole}");
        assert!(centres(&part.artwork.marks[0]).distance(Point::new(65.0, 6.5)) < 0.1);
    }
}

#[test]
fn holes_that_came_with_no_layer_get_one() {
    let washer = json!({"type": "Polygon", "coordinates": [[[0, 0], [150, 0], [150, 200], [0, 200]], [[9, 9], [20, 9], [9, 20]]]});
    let solved = Solved::new(&on_sheet(washer), "");
    for format in [Format::Dxf, Format::Svg] {
        let layers = read(solved.file(format, Some(0))).layers;
        let counts: Vec<_> = layers
            .iter()
            .map(|layer| (layer.name.as_str(), layer.boundaries))
            .collect();
        assert_eq!(counts, [("holes", 2), ("parts", 2), ("sheet", 0)]);
    }
}

#[test]
fn a_drawings_names_and_texts_stay_text() {
    let drawing = svg(
        r#"<g id="a&quot;/&gt;&lt;script&gt;&#10;0&#10;EOF"><rect width="150" height="200"/>
        <text x="9" y="50" font-size="5" font-family="&lt;script&gt;&#10;EOF">&lt;script&gt;</text></g>"#,
    );
    let solved = Solved::new(&on_sheet(json!({"file": "plate"})), &drawing);
    for sheet in [None, Some(0)] {
        assert!(!solved.file(Format::Svg, sheet).contains("<script"));
        let dxf = solved.file(Format::Dxf, sheet);
        assert!(
            dxf.contains("<script>")
                && dxf.lines().filter(|line| line.starts_with("EOF")).count() == 1
        );
    }
}

/// Two sheets that each hold a frame with a smaller frame in its window and a tile in that one's, and a third with a bar.
fn frames_in_frames() -> Solved {
    let frame = |size: u32| {
        let to = size - 5;
        format!(
            "POLYGON ((0 0, {size} 0, {size} {size}, 0 {size}, 0 0), (5 5, {to} 5, {to} {to}, 5 {to}, 5 5))"
        )
    };
    let part = |id: &str, shape: String, quantity: u32| json!({"id": id, "shape": shape, "quantity": quantity, "rotations_deg": [0]});
    let parts = [
        part("outer", frame(50), 2),
        part("inner", frame(38), 2),
        part(
            "tile",
            "POLYGON ((0 0, 26 0, 26 26, 0 26, 0 0))".to_owned(),
            2,
        ),
        part("bar", "POLYGON ((0 0, 9 0, 9 45, 0 45, 0 0))".to_owned(), 1),
    ];
    let input = json!({"sheet": {"width": 52, "height": 52}, "parts": parts});
    Solved::of_stored(&json!({"kind": "nesting", "effort": "quick", "input": input}).to_string())
}

#[test]
fn a_part_in_a_hole_is_cut_before_that_hole() {
    let solved = frames_in_frames();
    let in_turn = ["outline", "hole", "outline", "hole", "outline"];
    let dxf = solved.file(Format::Dxf, Some(0));
    let tags: Vec<&str> = dxf
        .lines()
        .filter(|line| ["outline", "hole"].contains(line))
        .collect();
    assert_eq!(tags, in_turn);
    let svg = solved.file(Format::Svg, Some(0));
    let tags: Vec<&str> = svg
        .split('"')
        .filter(|word| ["outline", "hole"].contains(word))
        .collect();
    assert_eq!(tags, in_turn);
}

#[test]
fn the_archive_holds_the_tables_and_each_sheet_as_it_is_given_alone() {
    let solved = frames_in_frames();
    let output = Output {
        format: Format::Zip,
        with_bom: false,
        as_picture: false,
        sheet: None,
    };
    let bytes = output.render(&solved.request, &solved.result).unwrap();
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap();
    assert_eq!(archive.len(), 2 + 2 * 3);

    let mut text_of = |name: &str| std::io::read_to_string(archive.by_name(name).unwrap()).unwrap();
    for (sheet, same_as) in [(0, 0), (1, 0), (2, 2)] {
        for format in [Format::Dxf, Format::Svg] {
            assert_eq!(
                text_of(&format!("sheet-{sheet}.{}", format.name())),
                solved.file(format, Some(same_as))
            );
        }
    }
    assert_eq!(text_of("layout.csv"), solved.file(Format::Csv, None));
    let same_as: Vec<String> = text_of("sheets.csv")
        .lines()
        .map(|row| row.split(',').nth(1).unwrap().to_owned())
        .collect();
    assert_eq!(same_as, ["same_as", "0", "0", "2"]);
}
