use serde_json::json;

use super::{Server, small_job, with};

const AWKWARD_LABEL: &str = "=1+1 <script>alert(\"x\")</script> & \0\n]]>";

fn solved(server: &Server) -> String {
    let job = server.submit(&with(
        with(small_job(), "label", AWKWARD_LABEL),
        "units",
        "in",
    ));
    assert_eq!(server.ended(&job)["label"], AWKWARD_LABEL);
    format!("{job}/result")
}

#[test]
fn the_svg_has_the_real_size_and_keeps_the_label_as_text() {
    let server = Server::start(&[]);
    let answer = server.call("GET", &solved(&server), &[("Accept", "image/svg+xml")], b"");
    assert_eq!(answer.header("content-type"), "image/svg+xml");
    let svg = roxmltree::Document::parse(&answer.text).unwrap();
    assert!(!svg.descendants().any(|node| node.has_tag_name("script")));
    assert!(
        svg.descendants()
            .any(|node| node.is_text() && node.text().unwrap().contains("<script>"))
    );

    let root = svg.root_element();
    let view_width = root
        .attribute("viewBox")
        .unwrap()
        .split(' ')
        .nth(2)
        .unwrap();
    assert_eq!(root.attribute("width").unwrap(), format!("{view_width}mm"));
    let paths = |layer: &str| -> Vec<&str> {
        let group = root
            .children()
            .find(|node| node.attribute("id") == Some(layer))
            .unwrap();
        group
            .descendants()
            .filter_map(|node| node.attribute("d"))
            .collect()
    };
    assert_eq!(paths("cells").len(), 12);
    let numbers = paths("outline")[0]
        .split(['M', 'L', 'Z', ' '])
        .filter_map(|number| number.parse::<f64>().ok());
    let across: Vec<f64> = numbers.step_by(2).collect();
    assert!(
        (across[1] - across[0] - 40.0 * 25.4).abs() < 1e-4,
        "{across:?}"
    );
}

#[test]
fn geojson_and_csv_list_every_cell() {
    let server = Server::start(&[]);
    let result = solved(&server);
    let collection = server.get(&format!("{result}?format=geojson")).json();
    let features = collection["features"].as_array().unwrap();
    assert_eq!(
        (&collection["type"], features.len()),
        (&json!("FeatureCollection"), 13)
    );
    assert_eq!(
        features[0]["geometry"]["coordinates"],
        json!([[[0., 0.], [40., 0.], [40., 30.], [0., 30.], [0., 0.]]])
    );

    let table = server.get(&format!("{result}?format=csv")).text;
    let mut rows = table.lines();
    assert_eq!(rows.next(), Some("patch,grid,x,y,rotation_deg"));
    let centre = |row: &str| {
        [2, 3].map(|column| {
            row.split(',')
                .nth(column)
                .unwrap()
                .parse::<f64>()
                .unwrap()
                .round() as i32
        })
    };
    let mut centres: Vec<_> = rows.map(centre).collect();
    centres.sort_unstable();
    assert_eq!(
        centres,
        [5, 15, 25, 35]
            .map(|x| [5, 15, 25].map(|y| [x, y]))
            .concat()
    );
}

#[test]
fn a_download_has_the_labels_name_the_warnings_and_its_character_set() {
    let server = Server::start(&[]);
    let mut request = with(small_job(), "label", "Door panel");
    request["input"]["cell"]["side"] = 100.into();
    let result = format!(
        "{}/result",
        server
            .post(&request, &[("Prefer", "wait=600")])
            .header("location")
    );
    let warnings = &server.get(&result).json()["warnings"];
    assert_eq!(warnings.as_array().unwrap().len(), 1);
    for format in ["svg", "dxf", "geojson", "csv"] {
        let answer = server.get(&format!("{result}?format={format}"));
        assert_eq!(
            answer.header("content-disposition"),
            format!("inline; filename=\"Door panel.{format}\"")
        );
        assert_eq!(answer.header("tilewright-warnings"), warnings.to_string());
    }

    let [plain, marked] =
        ["", "&bom=true"].map(|tail| server.get(&format!("{result}?format=csv{tail}")));
    assert_eq!(plain.header("content-type"), "text/csv; charset=utf-8");
    assert!(plain.text.starts_with("patch,") && marked.text == format!("\u{feff}{}", plain.text));
}

#[test]
fn a_sheet_to_cut_is_named_by_its_number_and_a_wrong_one_is_refused() {
    let server = Server::start(&[]);
    let mut request = small_job();
    request["label"] = "Door".into();
    let answer = server.post(&request, &[("Prefer", "wait=600")]);
    let get = |query: &str| server.get(&format!("{}/result?{query}", answer.header("location")));

    let sheet = get("format=svg&sheet=0");
    assert!(
        sheet
            .header("content-disposition")
            .contains("Door.sheet-0.svg")
            && !sheet.text.contains("<text")
    );
    let picture = get("format=svg&sheet=0&picture=true").text;
    assert!(picture.contains(">sheet 0</text>") && picture.contains("#a9cdea"));
    assert!(!get("format=svg&sheet=0").text.contains("#a9cdea"));
    for (query, cause) in [
        ("format=dxf&sheet=1", "below 1"),
        ("format=dxf&sheet=-1", "whole number"),
        ("sheet=0", "`dxf` or `svg`"),
    ] {
        let refusal = get(query);
        assert!(
            refusal.status == 422 && refusal.text.contains(cause),
            "{}",
            refusal.text
        );
    }
}

#[test]
fn a_drawings_layers_are_listed_with_the_roles_that_the_query_gives() {
    let server = Server::start(&[]);
    let drawing = r#"<svg fill="none" stroke="red"><g id="rim"><circle r="9"/></g><g id="eye"><circle r="4" stroke="blue"/></g></svg>"#;
    let read = |query: &str| {
        server.call(
            "POST",
            &format!("/v1/outlines?{query}"),
            &[],
            drawing.as_bytes(),
        )
    };
    for (query, role) in [
        ("", "boundary"),
        ("mark_layers=eye", "mark"),
        ("mark_colors=3,0000ff", "mark"),
        ("layers=rim", "left_out"),
    ] {
        let eye = &read(query).json()["layers"][0];
        assert_eq!(
            [&eye["name"], &eye["entities"], &eye["read_as"]],
            [&json!("eye"), &json!(1), &json!(role)]
        );
    }
    assert!(read("mark_colors=bleu").text.contains("mark_colors"));
    assert!(read("mark_layers=eyes").text.contains("unknown layer"));
}

#[test]
fn a_preview_comes_with_a_refusal_too_and_a_layers_name_may_have_a_comma() {
    let server = Server::start(&[]);
    let drawing = br#"<svg fill="none" stroke="red"><g id="rim"><circle r="9"/></g><g id="a,b"><circle cx="12" r="8"/></g></svg>"#;
    let refusal = server.call("POST", "/v1/outlines?preview=true", &[], drawing);
    assert_eq!(refusal.status, 422);
    assert_eq!(refusal.json()["drawing"]["layers"][0]["name"], "a,b");

    let path = "/v1/outlines?preview=true&ignore_layers=%5B%22a,b%22%5D";
    let found = server.call("POST", path, &[], drawing).json();
    assert_eq!(found["parts"][0]["copies"], 1);
    assert_eq!(found["drawing"]["groups"][0]["read_as"], "left_out");
}

#[test]
fn a_parts_list_is_read_without_its_drawings() {
    let server = Server::start(&[]);
    let list =
        b"Name;Drawing;Width;Height;Qty;Angles\r\nlid;lid.svg;;;12;0 22,5\r\n;;180,5;45;2;\r\n";
    let found = server.call("POST", "/v1/outlines?list=parts", &[], list);
    let expected = json!([
        {"line": 2, "id": "lid", "quantity": 12, "file": "lid.svg", "rotations_deg": [0.0, 22.5]},
        {"line": 3, "quantity": 2, "width": 180.5, "height": 45.0},
    ]);
    assert_eq!(found.json()["lines"], expected);
}

#[test]
fn only_curves_that_were_verified_are_drawn() {
    let server = Server::start(&[]);
    let solve = |arcs: serde_json::Value| {
        let part = json!({"type": "Polygon", "coordinates": [[[0, 0], [10, 0], [10, 10], [0, 10]]], "arcs": arcs});
        let request =
            json!({"kind": "lattice_packing", "effort": "quick", "input": {"part": part}});
        server.call(
            "POST",
            "/v1/jobs?format=dxf",
            &[("Prefer", "wait=600")],
            request.to_string().as_bytes(),
        )
    };
    let top_bulging_by =
        |bulge: f64| json!([[[[0, 0, 0], [10, 0, 0], [10, 10, bulge], [0, 10, 0]]]]);
    for (arcs, pointer) in [
        (
            json!([[[[0, 0, 0], [70, 0, 1], [70, 70, 0]]]]),
            "/input/part/arcs/0/0/0",
        ),
        (top_bulging_by(1.0), "/input/part/arcs/0/0/2"),
        (json!([[[], []]]), "/input/part/arcs/0"),
        (json!([[], []]), "/input/part/arcs"),
    ] {
        assert_eq!(solve(arcs).json()["errors"][0]["pointer"], pointer);
    }

    // A shallow arc may be flattened to its chord, but a part must lie within its polygon.
    let has_bulge = |dxf: &str| dxf.lines().step_by(2).any(|code| code.trim() == "42");
    let (within, beyond) = (solve(top_bulging_by(-0.05)), solve(top_bulging_by(0.05)));
    assert!(has_bulge(&within.text) && within.header("tilewright-warnings").is_empty());
    assert!(
        !has_bulge(&beyond.text)
            && beyond
                .header("tilewright-warnings")
                .contains("straight edges")
    );
}
