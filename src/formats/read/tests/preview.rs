//! What a page needs: true sizes, a switch for each layer and colour, and a picture of a refusal.

use super::super::sketch::ReadAs::{self, Boundary, LeftOut, Mark};
use super::super::{DrawingPreview, Tracing, parse_colour, previewed};
use super::*;

/// A red plate with a red hole, a blue ring and a green dimension.
const PLATE: &str = "0 LWPOLYLINE 8 RIM 62 1 70 1 10 0 20 0 10 100 20 0 10 100 20 50 10 0 20 50 \
    0 CIRCLE 8 RIM 62 1 10 20 20 25 40 5 0 CIRCLE 8 ENGRAVE 62 5 10 70 20 25 40 10 \
    0 LINE 8 DIM 62 3 10 0 20 60 11 100 21 60";

fn preview_with(content: &str, change: impl FnOnce(&mut Options)) -> (bool, DrawingPreview) {
    let mut options = Options::default();
    change(&mut options);
    let found = previewed(entities(content).as_bytes(), &options).unwrap();
    (found.outlines.is_ok(), found.preview)
}

fn roles(preview: &DrawingPreview) -> Vec<ReadAs> {
    preview.layers.iter().map(|layer| layer.read_as).collect()
}

#[test]
fn sizes_are_those_of_the_true_curves() {
    let tilted_half_width = 30.0_f64.hypot(20.0);
    let tilted_half_height = 40.0_f64.hypot(15.0);
    for (content, size) in [
        ("0 CIRCLE 10 3 20 7 40 10", [20.0, 20.0]),
        (
            "0 ELLIPSE 10 0 20 0 11 30 21 40 40 0.5",
            [2.0 * tilted_half_width, 2.0 * tilted_half_height],
        ),
        (SQUARE, [2.0, 2.0]),
    ] {
        let found = read_with(entities(content), |options| options.side = Side::Outside);
        let bounds = found.parts[0].true_bounds();
        let errors = [bounds.width() - size[0], bounds.height() - size[1]];
        assert!(
            errors.iter().all(|error| error.abs() < 1e-5),
            "{content}: {errors:?}"
        );
    }
}

#[test]
fn one_layer_or_colour_is_switched_and_the_others_keep_their_roles() {
    let blue = || vec![parse_colour("blue").unwrap()];
    let roles_with = |change: &dyn Fn(&mut Options)| {
        let (is_read, preview) = preview_with(PLATE, change);
        assert!(is_read);
        roles(&preview)
    };
    // The layers are DIM, ENGRAVE and RIM.
    assert_eq!(roles_with(&|_| {}), [LeftOut, Mark, Boundary]);
    let cut = [LeftOut, Boundary, Boundary];
    assert_eq!(roles_with(&|own| own.cut_layers = names(&["engrave"])), cut);
    assert_eq!(roles_with(&|own| own.cut_colors = blue()), cut);
    let left_out = [LeftOut, LeftOut, Boundary];
    assert_eq!(
        roles_with(&|own| own.ignore_layers = names(&["engrave"])),
        left_out
    );
    let cut_and_ignored = |own: &mut Options| {
        own.cut_layers = names(&["ENGRAVE"]);
        own.ignore_colors = blue();
    };
    assert_eq!(roles_with(&cut_and_ignored), left_out);
}

#[test]
fn a_colour_that_is_asked_for_but_not_drawn_is_named() {
    let found = read_with(entities(PLATE), |options| {
        options.ignore_colors = vec![parse_colour("yellow").unwrap()];
    });
    assert_told(
        &found,
        "nothing is drawn in #ffff00, which `ignore_colors` names",
    );
}

#[test]
fn a_refused_drawing_still_has_its_layers_colours_and_lines() {
    let with_crossing_loop =
        format!("{PLATE} 0 LWPOLYLINE 8 STRAY 62 2 70 1 10 90 20 9 10 150 20 9 10 150 20 40");
    let (is_read, preview) = preview_with(&with_crossing_loop, |_| {});
    assert!(!is_read);
    assert_eq!(roles(&preview), [LeftOut, Mark, Boundary, Boundary]);
    let commonest = &preview.colors[0];
    assert_eq!((&*commonest.color, commonest.entities), ("#ff0000", 2));
    let stray = preview.groups.last().unwrap();
    let corners = [[90.0, 9.0], [150.0, 9.0], [150.0, 40.0], [90.0, 9.0]];
    assert_eq!(stray.drawn.lines[0][..4], corners.map(Point::from));

    let (is_read, _) = preview_with(&with_crossing_loop, |own| {
        own.ignore_layers = names(&["STRAY"])
    });
    assert!(is_read);
}

#[test]
fn a_parts_marks_are_traced_on_their_curves() {
    let marks = Tracing::of_marks(&read(entities(PLATE)).parts);
    let [ring] = &marks[0].lines[..] else {
        panic!("{marks:?}");
    };
    let is_on_ring = |point: &Point| (point.distance(Point::new(70.0, 25.0)) - 10.0).abs() < 1e-9;
    assert!(ring.len() > 20 && ring.iter().all(is_on_ring));
}
