use serde_json::{Value, json};

use super::request_with_files;
use crate::solver::{Invalid, Limits};

const GUSSETS: &str = include_str!("../../../examples/order/gussets.dxf");
const LID: &str = include_str!("../../../examples/order/lid.svg");

/// The stored request's input, and its warnings.
fn attached(
    kind: &str,
    mut input: Value,
    files: &[(&str, &[u8])],
) -> Result<(Value, Vec<String>), Invalid> {
    input["sheet"] = json!({"width": 2000, "height": 1000});
    let drawings = [
        ("gussets.dxf", GUSSETS.as_bytes()),
        ("lid.svg", LID.as_bytes()),
    ];
    let file = |name: &str| {
        let found = files.iter().chain(&drawings).find(|(own, _)| *own == name);
        found
            .map(|&(_, bytes)| bytes.into())
            .ok_or_else(|| "no such file".to_owned())
    };
    let request = json!({"kind": kind, "input": input}).to_string();
    let attached = request_with_files(request, &file, &Limits::default())?;
    let stored: Value = serde_json::from_str(&attached.text).unwrap();
    Ok((stored["input"].clone(), attached.request.warnings))
}

fn of_list(list: impl AsRef<[u8]>) -> Result<(Value, Vec<String>), Invalid> {
    attached(
        "nesting",
        json!({"parts": {"file": "list"}}),
        &[("list", list.as_ref())],
    )
}

fn quantities(input: &Value) -> Vec<(&str, u64)> {
    let lines = input["parts"].as_array().unwrap().iter();
    lines
        .map(|line| {
            (
                line["id"].as_str().unwrap(),
                line["quantity"].as_u64().unwrap(),
            )
        })
        .collect()
}

/// The quantities of the parts in an SVG of these elements.
fn copies_in(elements: &str, rotations: Value) -> Vec<u64> {
    let svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="900mm" height="900mm" viewBox="0 0 900 900"><g fill="none" stroke="black">{elements}</g></svg>"#
    );
    let parts = json!([{"id": "kit", "shape": {"file": "kit"}, "rotations_deg": rotations}]);
    let (input, _) = attached(
        "nesting",
        json!({"parts": parts}),
        &[("kit", svg.as_bytes())],
    )
    .unwrap();
    let mut counts: Vec<u64> = quantities(&input)
        .into_iter()
        .map(|(_, count)| count)
        .collect();
    counts.sort_unstable();
    counts
}

/// A plate with a curved edge, and `more` on it.
fn plate(number: u32, turn_deg: u32, more: &str) -> String {
    let x = 150 + 200 * number;
    format!(
        r#"<g transform="translate({x} 300) rotate({turn_deg})"><path d="M0 0H80Q90 30 60 50L0 40Z"/>{more}</g>"#
    )
}

#[test]
fn copies_in_a_drawing_become_a_quantity_and_parts_that_differ_do_not() {
    let bore = |x: u32, radius: f64| format!(r#"<circle cx="{x}" cy="20" r="{radius}"/>"#);
    let name = |text: &str| format!(r#"<text x="10" y="30" font-size="8">{text}</text>"#);
    let with_two_copies = |own: &str, other: &str| {
        copies_in(
            &[plate(0, 0, own), plate(1, 37, own), plate(2, 180, other)].concat(),
            Value::Null,
        )
    };
    assert_eq!(with_two_copies(&bore(20, 5.0), &bore(20, 5.0)), [3]);
    assert_eq!(with_two_copies(&bore(20, 5.0), &bore(20, 5.02)), [1, 2]);
    assert_eq!(with_two_copies(&bore(20, 5.0), &bore(21, 5.0)), [1, 2]);
    assert_eq!(with_two_copies(&name("A1"), &name("A1")), [3]);
    assert_eq!(with_two_copies(&name("A1"), &name("A2")), [1, 2]);

    let in_turn = |number: u32| plate(number, 0, &bore(20, [6.0, 2.0][number as usize % 2]));
    let plates: String = (0..4).map(in_turn).collect();
    assert_eq!(copies_in(&plates, Value::Null), [2, 2]);

    let mirrored = format!(
        r#"<g transform="translate(900 0) scale(-1 1)">{}</g>"#,
        plate(0, 0, "")
    );
    assert_eq!(
        copies_in(&(plate(0, 0, "") + &mirrored), Value::Null),
        [1, 1]
    );
}

#[test]
fn a_copy_that_is_drawn_across_the_grain_stays_as_it_is_drawn() {
    let plates = [plate(0, 0, ""), plate(1, 180, ""), plate(2, 90, "")].concat();
    assert_eq!(copies_in(&plates, json!([0, 180])), [1, 2]);
    assert_eq!(copies_in(&plates, json!([0, 90, 180, 270])), [3]);
    assert_eq!(copies_in(&plates, json!([0])), [1, 1, 1]);
}

#[test]
fn an_entry_stands_for_each_part_of_its_drawing_and_errors_point_at_what_was_sent() {
    let order = |last: Value| {
        let kit = json!({"id": "kit", "shape": {"file": "gussets.dxf"}, "quantity": 2});
        attached("nesting", json!({"parts": [kit, last]}), &[])
    };
    let lid = |id: &str, quantity: u64| json!({"id": id, "shape": {"file": "lid.svg"}, "quantity": quantity});
    let (input, warnings) = order(lid("kit-0", 1)).unwrap();
    assert_eq!(
        quantities(&input),
        [("kit-0 (2)", 6), ("kit-3", 2), ("kit-0", 1)]
    );
    assert!(warnings[0].starts_with("`gussets.dxf`: it holds 4 parts of 2 shapes"));

    let past_the_limit = order(lid("lid", 19_993)).unwrap_err();
    assert_eq!(past_the_limit.pointer, "/input/parts/1/quantity");
    assert!(order(lid("lid", 19_992)).is_ok());
}

#[test]
fn a_list_gives_the_same_order_however_it_was_saved() {
    let clean = "id,file,width,height,quantity,rotations_deg,allow_mirror\nTür,lid.svg,,,1200,0 90,yes\nshim,,120.5,25.4,3,,\n";
    let (expected, warnings) = of_list(clean).unwrap();
    assert_eq!(
        (quantities(&expected), warnings.len()),
        (vec![("Tür", 1200), ("shim", 3)], 0)
    );
    assert_eq!(expected["parts"][0]["rotations_deg"], json!([0.0, 90.0]));
    assert_eq!(expected["parts"][1]["shape"][2], json!([120.5, 25.4]));

    let utf16 = format!("\u{feff}{}", clean.replace(',', "\t").replace('\n', "\r\n"));
    let saved: [Vec<u8>; 5] = [
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(clean).0.into(),
        "sep=;\nAuftrag 17;;\n\nPos;Teil;Datei;Breite;Höhe;Anzahl;Drehung;Spiegeln\n1;Tür;C:\\Aufträge\\lid.svg;;;1.200;0,90;WAHR\n2;shim;;120,5;25,4;3,00;;\n;;;;;;;\n;Summe;;;;1.203\n".into(),
        "Part No., Drawing, Length (mm), Width (in), Qty, Rotations, Mirror\nTür, lid, , , \"1,200\", \"0, 90\", TRUE\nold, lid, , , 0\nshim, , 120.5, 1, 3 pcs\nPrinted on 3 May\n".into(),
        "name|qty|w|h|file|mirror|angles\n||cm|mm\n--|--|--\nTür|1200x|||lid.svg|x|0°/90°\nname|qty|w|h|file|mirror|angles\nshim|3|12.05|25.4\n".into(),
    ];
    for list in saved {
        let text = String::from_utf8_lossy(&list).into_owned();
        assert_eq!(of_list(list).expect(&text).0, expected, "{text}");
    }
}

#[test]
fn a_wrong_row_is_refused_with_its_line_and_column() {
    for (row, cause) in [
        ("lid.svg,,,", "line 4, column 4 (`Qty`): the cell is empty"),
        (
            "lid.svg,,,two",
            "line 4, column 4 (`Qty`): `two` is no number",
        ),
        (
            "lid.svg,,,2.5",
            "line 4, column 4 (`Qty`): `2.5` is no whole number",
        ),
        (
            "lid.svg,,,1.000",
            "`1.000` may have a mark for thousands or for decimals",
        ),
        (
            "lid.svg,,,20000",
            "line 4, column 4 (`Qty`): takes the order past the limit",
        ),
        (
            ",1O0,20,1",
            "line 4, column 2 (`width`): `1O0` is no number",
        ),
        (",10,,1", "line 4, column 3 (`height`): the cell is empty"),
        (
            ",10,-5,1",
            "line 4, column 3 (`height`): `-5` must be greater than 0",
        ),
        (
            ",10,5,20,1,0,extra",
            "line 4, column 7: `extra` is under no heading",
        ),
        (
            ",10,5,1,b,\"0,18\"",
            "column 6 (`angles`): `0,18` may be one angle or two",
        ),
        (",10,5,1,b,1", "`1` may mean yes, or one degree"),
        (
            ",1,200,600,2,,\n,10,5,1",
            "line 4, column 7: it has more cells than the other rows",
        ),
        (
            ",10,5,1,\"\n,10,6,1,\",0",
            "line 4: a quote there is not closed",
        ),
        (
            "\nQty,file,width,height\n3,,50,20",
            "line 5: these headings differ from those on line 2",
        ),
        (
            "side panel,,,,side",
            "line 4, column 4 (`Qty`): the cell is empty",
        ),
        (",TBD,TBD,,b", "line 4, column 4 (`Qty`): the cell is empty"),
        (
            ",,,4,Total station mount",
            "line 4, column 1 (`file`): the cell is empty",
        ),
        (
            ",10 in,5,1\n,10,5,1",
            "line 5, column 2 (`width`): `10` has no unit, though other rows have one",
        ),
        (
            "hood.dxf,,,1\ncap,,,1",
            "line 4, column 1 (`file`): the drawing `hood.dxf` is missing (no such file); also missing: `cap` (line 5)",
        ),
        ("old/lid.svg,,,1", "would both be `lid.svg`"),
        (
            "list,,,1",
            "line 4, column 1 (`file`): `list`: the file is not DXF",
        ),
    ] {
        let refusal = of_list(format!(
            "Order 17\nfile,width,height,Qty,id,angles\nlid.svg,,,1,a\n{row}\n"
        ))
        .unwrap_err();
        assert!(
            refusal.pointer == "/input/parts/file" && refusal.detail.contains(cause),
            "{refusal}"
        );
    }

    for (list, cause) in [
        ("file,colour\nlid.svg,red", "no column is headed `quantity`"),
        ("file,qty,Total qty\nlid.svg,1,2", "may mean the same"),
        ("w (dm),h,qty\n1,2,3", "a unit that is not known"),
        ("w,h,qty,unit\n1,2,3,yards", "a unit that is not known"),
        ("file,qty\n", "orders nothing"),
        ("lid.svg,3", "no row of headings"),
        ("PK\x03\x04", "save its sheet as CSV"),
    ] {
        let refusal = of_list(list).unwrap_err();
        assert!(refusal.detail.contains(cause), "{refusal}");
    }
}

#[test]
fn what_a_list_says_and_is_not_heeded_is_told() {
    let (_, warnings) =
        of_list("file,qty,Thickness,Customer\nlid.svg,1,3,A\nlid.svg,2,5,B\nlid.svg,0,5,B")
            .unwrap();
    for (warning, told) in warnings.iter().zip([
        "not read: `Customer`",
        "quantity of 0",
        "thickness (`3`, `5`)",
    ]) {
        assert!(warning.contains(told), "{warning}");
    }
    assert_eq!(warnings.len(), 3);
}

#[test]
fn triangles_come_from_a_list_too() {
    let of_triangles = |list: &str| {
        attached(
            "triangle_packing",
            json!({"triangles": {"file": "list", "quantity": 2}}),
            &[("list", list.as_bytes())],
        )
    };
    let (input, _) = of_triangles("Panes\nID;A;B;C (cm);Qty\npane;3;4,05;5;3\n;1;1;1;1").unwrap();
    let expected = json!([
        {"id": "pane", "quantity": 6, "sides": [30.0, 40.5, 50.0]},
        {"id": "10x10x10", "quantity": 2, "sides": [10.0, 10.0, 10.0]},
    ]);
    assert_eq!(input["triangles"], expected);
    assert!(
        of_triangles("a,b,c,quantity\n3,4,5,1\n1,1,5,1")
            .unwrap_err()
            .detail
            .starts_with("`list`, line 3")
    );
}

#[test]
fn a_unit_counts_wherever_the_list_names_it() {
    for list in [
        "width (in),height,qty\n10.5,5,2",
        "width,height,qty\n10 1/2\",5,2",
        "Units: inches,,Job 42\nwidth,height,qty\n10-1/2,5,2",
        "Units,in,Job,42\nLen,Wid,Order Qty,Amount\n10.5,5,2,20.00",
        "width,height,qty,unit\n10.5,5,2,IN.",
        "id,width,height,qty,unit\nmax,10.5,5,2,pcs\nTotal,10.5,5,2\n\nAll dimensions in inches,Page 1",
    ] {
        let (input, _) = of_list(list).expect(list);
        let [part] = &input["parts"].as_array().unwrap()[..] else {
            panic!("{list}");
        };
        assert_eq!(
            (&part["shape"][2], &part["quantity"]),
            (&json!([10.5 * 25.4, 127.0]), &json!(2)),
            "{list}"
        );
    }
}

#[test]
fn rows_of_one_name_are_told_apart_and_a_drawing_from_elsewhere_is_told() {
    let (input, warnings) =
        of_list("id,file,w,h,qty\nSide,,10,20,1\nSide,revB/lid.svg,,,2").unwrap();
    assert_eq!(quantities(&input), [("Side", 1), ("Side (2)", 2)]);
    assert_eq!(
        warnings,
        ["`list`: `revB/lid.svg` is not there, and `lid.svg` is taken for it"]
    );
}

#[test]
fn a_stored_shape_keeps_its_files_name_and_its_true_size() {
    let discs = br#"<svg width="90mm" height="90mm" viewBox="0 0 90 90"><circle cx="20" cy="20" r="15"/><circle cx="60" cy="60" r="10"/></svg>"#;
    let line = |part: usize| json!({"id": part.to_string(), "shape": {"file": "cad/discs.svg", "part": part}});
    let order = json!({"parts": [line(1), line(0)]});
    let (input, _) = attached("nesting", order, &[("cad/discs.svg", discs)]).unwrap();
    for (index, diameter) in [20.0, 30.0].into_iter().enumerate() {
        let source = &input["parts"][index]["shape"]["source"];
        assert_eq!(source["file"], "discs.svg");
        assert!((source["width"].as_f64().unwrap() - diameter).abs() < 1e-5);
    }
}
