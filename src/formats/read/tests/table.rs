//! Tables of points.

use super::*;
use crate::formats::read::DecimalMark;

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
        "x,y\n-,-\n０,0\n２.５,0\n0,2".as_bytes(),
        b"1 0 0\n2  2.5 0\n3 0 2",
        b"polygon ((0 0, 2.5 0, 0 2, 0 0))",
        br#"{"type": "Polygon", "coordinates": [[[0, 0], [2.5, 0], [0, 2]]]}"#,
        &utf16,
    ] {
        assert_eq!(read(text).parts[0].bounds().max, Point::new(2.5, 2.0));
    }
}

#[test]
fn a_mark_between_thousands_is_told_from_the_other_numbers() {
    let width = |found: &Outlines| found.parts[0].bounds().width();
    for (text, expected, is_told) in [
        ("0;0\n1.250;0\n0;7,5", 1250.0, true),
        ("0;0\n1.250;0\n0;7.5", 1.25, false),
        ("0;0\n1.250;0\n0;7", 1.25, true),
        ("0,0\n1.250,0\n0,7", 1.25, false),
        ("0,0\n\"1,250\",0\n0,7", 1250.0, true),
        ("0\t0\n1 250,5\t0\n0\t7", 1250.5, false),
        ("0;0\n1'250.5;0\n0;7", 1250.5, false),
    ] {
        let found = read(text);
        let has_warning = found
            .warnings
            .iter()
            .any(|warning| warning.contains("thousands"));
        assert_eq!((width(&found), has_warning), (expected, is_told), "{text}");
    }
    let asked = read_with("0;0\n1.250;0\n0;7", |options| {
        options.decimal_mark = Some(DecimalMark::Comma)
    });
    assert_eq!(width(&asked), 1250.0);
}

#[test]
fn units_are_taken_from_headings_and_cells() {
    for text in [
        "All dimensions in inches\nx,y\n0,0\n1,0\n0,2",
        "Xmil,Ymil\n0,0\n1000,0\n0,2000",
        "x,y,unit\n0,0,in\n1,0,in\n0,2,in",
        "x [cm],y [cm]\n0,0\n2.54,0\n0,5.08",
        "X in mm;Y_in\n0;0\n25,4;0\n0;2",
        "x,y\ninches,inches\n0,0\n1,0\n0,2",
        "0,0\n1\",0\n0,50.8 mm",
    ] {
        assert!(
            read(text).parts[0]
                .bounds()
                .max
                .distance(Point::new(25.4, 50.8))
                < 1e-9,
            "{text}"
        );
    }
}

#[test]
fn rings_end_at_an_empty_row_or_where_a_column_changes() {
    for (text, areas) in [
        ("0,0\n9,0\n9,9\n0,9\n,\n1,1\n3,1\n1,3", &[79.0][..]),
        ("x,y\n0,0\n9,0\n9,9\n0,9\n\nhole\n1,1\n3,1\n1,3", &[79.0]),
        (
            "x,y,Contour\n0,0,a\n4,0,\n4,4,\n5,9,b\n3,9,\n3,7,",
            &[8.0, 2.0],
        ),
        ("1,0,0\n1,9,0\n1,9,9\n1,0,9\n2,1,1\n2,3,1\n2,1,3", &[79.0]),
        ("0,0\n4,0\n4,2\n\n9,9\n7,9\n7,8", &[4.0, 1.0]),
        ("0,0\n4,0\n9,0\n\n9,9\n4,9\n0,9", &[81.0]),
    ] {
        assert_areas(&read(text), areas);
    }
}

#[test]
fn notes_are_left_out_but_typos_and_lists_of_parts_are_refused() {
    for foot in ["Drawn 3 May", "\n\nTotal,4,2", ",checked,"] {
        let found = read(format!("name,x,y\na,0,0\nb,4,0\nc,0,2\n{foot}"));
        assert_areas(&found, &[4.0]);
        assert_told(&found, "no point");
    }
    for foot in ["Centre,2,1", ",4,2"] {
        assert_areas(&read(format!("n,x,y\n1,0,0\n2,4,0\n3,0,2\n{foot}")), &[4.0]);
    }
    for (text, cause) in [
        ("x,y\napprox 0,0\n4,0\n4,2\n0,2", "line 2 "),
        ("n,x,y\nfirst,0,\nb,4,0\nc,4,2\nd,0,2", "line 2 "),
        ("x,y\n0,\n4,\n4,", "line 2 "),
        ("O,O\n4,0\n4,2\n0,2", "line 1 "),
        ("x,y\n#N/A,#N/A\n4,0\n4,2\n0,2", "line 2 "),
        ("x,y,diameter\n0,0,3\n4,0,3\n4,2,5", "headings"),
        ("l0,0\n4,0\n4,2\n0,2", "line 1 "),
        ("x,y\r0,0\r\r4,0\r4,2\r0,2O", "line 6 "),
        ("x,y\n0,0\n4,0\n4,2\n#REF!,2", "line 5 "),
        ("width,height\n40,30\n50,20\n10,10", "headings"),
        ("a,b,c\n3,4,5\n5,12,13\n8,6,10", "headings"),
    ] {
        assert!(refusal(text).contains(cause), "{}", refusal(text));
    }
}

#[test]
fn a_bulge_is_read_and_other_measures_are_named() {
    assert_areas(
        &read("x,y,bulge\n0,0,\n2,0,1\n2,2,0\n0,2,0"),
        &[4.0 + PI / 2.0],
    );
    assert_told(&read("x,y,radius\n0,0,0\n9,0,2\n9,9,0"), "`radius`");
}
