//! An element's transform, from its attribute or its style, and the point that it acts about.

use std::f64::consts::TAU;

use kurbo::Affine;
use svgtypes::{Angle, Length, TransformOrigin};

use super::css::Property;
use super::frame::pixels;
use super::style::Style;
use crate::geometry::Bounds;

/// Whether percentages and the origin refer to the element's own box, and not to the viewport.
pub fn needs_own_box(style: &Style) -> bool {
    let boxes = ["fill-box", "stroke-box", "content-box", "border-box"];
    style.has(Property::Transform)
        && boxes
            .iter()
            .any(|name| style.is(Property::TransformBox, name))
}

/// `reference` is the box that percentages and the origin refer to. `None` if it cannot be read.
pub fn of(style: &Style, reference: Bounds) -> Option<Affine> {
    let Some(text) = style
        .get(Property::Transform)
        .filter(|_| style.has(Property::Transform))
    else {
        return Some(Affine::IDENTITY);
    };
    let as_attribute = || {
        let svgtypes::Transform { a, b, c, d, e, f } = text.parse().ok()?;
        Some(Affine::new([a, b, c, d, e, f]))
    };
    let transform = if style.has_css_transform {
        css_functions(text, reference).or_else(as_attribute)?
    } else {
        as_attribute()?
    };

    let mut origin = reference.min;
    if let Some(text) = style.get(Property::TransformOrigin) {
        let TransformOrigin {
            x_offset, y_offset, ..
        } = text.parse().ok()?;
        origin.x += pixels(x_offset, reference.width());
        origin.y += pixels(y_offset, reference.height());
    }
    let to_origin = Affine::translate((origin.x, origin.y));
    Some(to_origin * transform * to_origin.inverse())
}

fn css_functions(text: &str, reference: Bounds) -> Option<Affine> {
    let mut transform = Affine::IDENTITY;
    for call in text.to_ascii_lowercase().split_terminator(')') {
        let (name, arguments) = call.split_once('(')?;
        let arguments: Vec<&str> = arguments
            .split([',', ' '])
            .map(str::trim)
            .filter(|own| !own.is_empty())
            .collect();
        transform *= css_function(name.trim(), &arguments, reference)?;
    }
    Some(transform)
}

fn css_function(name: &str, arguments: &[&str], reference: Bounds) -> Option<Affine> {
    let length = |text: &str, whole: f64| Some(pixels(text.parse::<Length>().ok()?, whole));
    let across = |text| length(text, reference.width());
    let down = |text| length(text, reference.height());
    let factor = |text| length(text, 1.0);
    let angle = |text: &str| Some(text.parse::<Angle>().ok()?.to_degrees() / 360.0 * TAU);

    Some(match (name, arguments) {
        ("matrix", &[a, b, c, d, e, f]) => Affine::new([
            factor(a)?,
            factor(b)?,
            factor(c)?,
            factor(d)?,
            factor(e)?,
            factor(f)?,
        ]),
        ("translate" | "translatex", &[x]) => Affine::translate((across(x)?, 0.0)),
        ("translatey", &[y]) => Affine::translate((0.0, down(y)?)),
        ("translatez", _) => Affine::IDENTITY,
        ("translate" | "translate3d", &[x, y, ..]) => Affine::translate((across(x)?, down(y)?)),
        ("scale", &[both]) => Affine::scale(factor(both)?),
        ("scalex", &[x]) => Affine::scale_non_uniform(factor(x)?, 1.0),
        ("scaley", &[y]) => Affine::scale_non_uniform(1.0, factor(y)?),
        ("scale" | "scale3d", &[x, y, ..]) => Affine::scale_non_uniform(factor(x)?, factor(y)?),
        ("rotate" | "rotatez", &[turn]) => Affine::rotate(angle(turn)?),
        ("skew" | "skewx", &[x]) => Affine::skew(angle(x)?.tan(), 0.0),
        ("skewy", &[y]) => Affine::skew(0.0, angle(y)?.tan()),
        ("skew", &[x, y]) => Affine::skew(angle(x)?.tan(), angle(y)?.tan()),
        _ => return None,
    })
}
