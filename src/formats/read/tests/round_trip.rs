//! Drawings that go in, through a job, and out again.

use serde_json::{Value, json};

use super::*;
use crate::formats::{Format, with_files};
use crate::kinds;
use crate::solver::{Cores, Handle, Limits};

fn rendered(request: &Value, format: Format) -> Vec<u8> {
    let text = with_files(
        request.to_string(),
        &|_| Ok(LINK.as_bytes().into()),
        usize::MAX,
    )
    .unwrap();
    let request = kinds::parse_request(&text, &Limits::default()).unwrap();
    format
        .render(
            &request,
            &request
                .solve(&Handle::new(Cores::of_machine()), None, &|_| ())
                .unwrap()
                .result,
            false,
        )
        .unwrap()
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
        assert_eq!(
            found.parts[0].bends().iter().map(Vec::len).sum::<usize>(),
            if format == Format::Dxf { 8 } else { 0 }
        );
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
        let text = with_files(
            request.to_string(),
            &|_| Ok(slot.as_bytes().into()),
            usize::MAX,
        )
        .unwrap();
        let request = kinds::parse_request(&text, &Limits::default()).unwrap();
        let result = request
            .solve(&Handle::new(Cores::of_machine()), None, &|_| ())
            .unwrap()
            .result;
        assert!(
            !result
                .warnings
                .iter()
                .any(|warning| warning.contains("straight edges")),
            "{:?}",
            result.warnings
        );
        let drawing =
            String::from_utf8(Format::Dxf.render(&request, &result, false).unwrap()).unwrap();
        assert!(drawing.lines().step_by(2).any(|code| code.trim() == "42"));
    }
}
