//! SVG's own rules.

use super::*;

#[test]
fn an_svg_is_read_at_its_size_with_y_up() {
    let found = read(PAGE);
    assert_areas(
        &found,
        &[80.0 * 40.0 - (4.0 - PI) * 100.0 - 25.0 * PI - 100.0],
    );
    assert!(found.parts[0].bounds().min.distance(Point::new(10.0, 50.0)) < 1e-9);
    assert!(found.warnings.last().unwrap().contains("texts"));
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

const PLATE: &str = r#"<rect x="10" y="10" width="80" height="40"/>"#;

#[test]
fn programs_that_name_themselves_have_their_own_pixels() {
    let inkscape = |version| {
        format!(
            r#"<svg xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:version="{version}">"#
        )
    };
    let illustrator = "<!-- Generator: Adobe Illustrator 25.0 -->";
    for (start, per_inch) in [
        (format!(r#"{illustrator}<svg viewBox="0 0 500 500">"#), 72.0),
        (inkscape("0.91 r13725"), 90.0),
        (inkscape("0.92.4"), 96.0),
        (illustrator.to_owned() + &inkscape("1.3"), 96.0),
    ] {
        let found = read(format!("{start}{PLATE}</svg>"));
        assert!((found.parts[0].bounds().width() - 80.0 * 25.4 / per_inch).abs() < 1e-9);
        assert_told(&found, &format!("{per_inch} to the inch"));
    }
}

#[test]
fn transforms_in_styles_act_about_their_origins() {
    for (style, [left, top, width]) in [
        ("transform: scale(2)", [20.0, 20.0, 160.0]),
        (
            "transform: translate(10%, 0.25in) rotate(0.25turn)",
            [-20.0, 34.0, 40.0],
        ),
        (
            "transform: scale(50%); transform-origin: center",
            [80.0, 55.0, 40.0],
        ),
        (
            "transform: rotate(90deg); transform-origin: 50% 50%; transform-box: fill-box",
            [30.0, -10.0, 40.0],
        ),
        ("transform: none", [10.0, 10.0, 80.0]),
    ] {
        let bounds = read(svg(&format!(
            r#"<g transform="scale(9)" style="{style}">{PLATE}</g>"#
        )))
        .parts[0]
            .bounds();
        let miss = Point::new(bounds.min.x, 200.0 - bounds.max.y).distance(Point::new(left, top));
        assert!(
            miss + (bounds.width() - width).abs() < 1e-9,
            "{style}: {bounds:?}"
        );
    }
    assert!(
        refusal(svg(&format!(
            r#"<g style="transform: rotateX(9deg)">{PLATE}</g>"#
        )))
        .contains("transform")
    );
}

#[test]
fn only_what_is_seen_is_read() {
    let hole = r#"cx="30" cy="30" r="9""#;
    for hidden in [
        format!(
            r#"<style>svg > g > g > .a {{ display: none }}</style><g><g><circle class="b a" {hole}/></g></g>"#
        ),
        format!(
            r#"<style>@font-face {{ src: url(a;b) }} #h {{ x:y(;); display: none !important }}</style><circle id="h" style="display:inline" {hole}/>"#
        ),
        format!(
            r#"<style>#h {{ fill: none }} circle, rect {{ fill: black }}</style><circle id="h" {hole}/>"#
        ),
        format!(r#"<g fill-opacity="0"><circle {hole}/></g>"#),
        format!(r#"<circle fill="transparent" stroke="red" stroke-opacity="0%" {hole}/>"#),
        format!(
            r#"<switch><foreignObject/><g systemLanguage="de"><circle {hole}/></g><g/><circle {hole}/></switch>"#
        ),
    ] {
        assert_areas(&read(svg(&(hidden + PLATE))), &[3200.0]);
    }
}

#[test]
fn what_is_not_applied_is_told() {
    for (attribute, style, words) in [
        (r#"mask="url(#m)""#, "", "masks"),
        ("", "g { clip-path: url(#c) }", "clip paths"),
        ("", "rect:not(.a) { display: none }", "not understood"),
        ("", "@media print { rect { display: none } }", "@media"),
        ("", "rect { width: 5px }", "sizes"),
    ] {
        assert_told(
            &read(svg(&format!(
                "<style>{style}</style><g {attribute}>{PLATE}</g>"
            ))),
            words,
        );
    }
}

#[test]
fn many_plain_rules_are_quick_and_a_selector_that_backtracks_is_refused() {
    let rules: String = (0..20_000)
        .map(|number| format!(".c{number}{{fill:red}}"))
        .collect();
    let groups = r#"<g class="c7"/>"#.repeat(20_000);
    assert_areas(
        &read(svg(&format!("<style>{rules}</style>{groups}{PLATE}"))),
        &[3200.0],
    );

    let nested = "<g>".repeat(60) + &"</g>".repeat(60);
    let backtracking = format!(
        "<style>a {} {{ fill: red }}</style>{nested}",
        "g ".repeat(20)
    );
    assert!(refusal(svg(&backtracking)).contains("too many style rules"));
}

#[test]
fn fills_close_paths_and_follow_their_rule() {
    let rings = r#"d="M10 10h80v40h-80zM20 20h10v10h-10z""#;
    for (element, area) in [
        (
            r#"<path stroke="red" fill="tan" d="M10 10h80v40h-80"/>"#.to_owned(),
            3200.0,
        ),
        (format!("<path {rings}/>"), 3200.0),
        (format!(r#"<path fill-rule="evenodd" {rings}/>"#), 3100.0),
        (
            format!(r#"<path fill="none" stroke="red" {rings}/>"#),
            3100.0,
        ),
    ] {
        assert_areas(&read(svg(&element)), &[area]);
    }
}

#[test]
fn a_use_gives_its_size_to_an_svg_or_a_symbol() {
    for kind in ["svg", "symbol"] {
        let tile = format!(
            r#"<defs><{kind} id="t" width="1" viewBox="0 0 4 2"><rect width="4" height="2"/></{kind}></defs>"#
        );
        let found = read(svg(
            &(tile + r##"<use href="#t" x="7" width="80" height="40"/>"##)
        ));
        assert_areas(&found, &[3200.0]);
        assert_eq!(found.parts[0].bounds().min.x, 7.0);
    }
}

#[test]
fn a_chosen_layer_is_read_within_a_hidden_one() {
    let text = svg(&format!(
        r#"<g id="shop" display="none"><circle r="9"/><g inkscape:groupmode="layer" inkscape:label="Inner">{PLATE}</g></g>"#
    ));
    assert_areas(
        &read_with(text, |options| options.layers = Some(names(&["inner"]))),
        &[3200.0],
    );
}

#[test]
fn a_name_that_says_what_it_is_for_makes_a_layer() {
    let eye = r#"cx="30" cy="30" r="9" fill="none" stroke="black""#;
    let plate = r#"<rect width="80" height="40" fill="none" stroke="black"/>"#;
    for engraving in [
        format!(r#"<switch><g><g id="Engrave"><circle {eye}/></g></g></switch>"#),
        format!(r#"<circle id="Engrave" {eye}/>"#),
        format!(r#"<g id="b" data-name="Engrave"><circle {eye}/></g>"#),
    ] {
        assert_areas(&read(svg(&(engraving + plate))), &[3200.0]);
    }
}

#[test]
fn filled_rings_that_overlap_are_refused() {
    assert!(refusal(svg(r#"<path d="M0 0h90v60h-90zM50 10h60v30h-60z"/>"#)).contains("overlaps"));
}
