//! SVG's lengths and viewports: from an element's coordinates to the page's, and the page's size.

use std::str::FromStr;

use kurbo::Affine;
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use super::pixel_size::PixelSize;
use crate::formats::read::sketch::Unit;
use crate::geometry::{Bounds, Point, curve};

/// As CSS defines it.
const PIXELS_AN_INCH: f64 = 96.0;
const MILLIMETRES_A_PIXEL: f64 = 25.4 / PIXELS_AN_INCH;
/// The usual default. No font is looked up.
pub const FONT_PIXELS: f64 = 16.0;

/// An element's coordinate system.
#[derive(Clone, Copy)]
pub struct Frame {
    /// To the drawing's coordinates.
    pub map: Affine,
    /// The size of the viewport, in user units.
    viewport: Point,
}

/// What the root element says. The drawing has its user units, with y up from the page's foot.
pub struct Paper {
    pub frame: Frame,
    /// If it has a size.
    pub bounds: Option<Bounds>,
    pub unit: Unit,
}

impl Paper {
    pub fn of(root: Node) -> Self {
        let view: Option<ViewBox> = parsed(root, "viewBox");
        let is_absolute =
            |length: &Length| length.unit != LengthUnit::Percent && length.number > 0.0;
        let [width, height] =
            ["width", "height"].map(|name| parsed(root, name).filter(is_absolute));
        let is_in_pixels =
            |length: Length| matches!(length.unit, LengthUnit::None | LengthUnit::Px);
        let is_physical = view.is_some() && !width.or(height).is_none_or(is_in_pixels);

        // Without a view box, a page in millimetres has as many pixels as its program gives it.
        let pixel_size = PixelSize::of_document(root);
        let in_pixels = |length: Length| match view {
            None if !is_in_pixels(length) => {
                pixels(length, 0.0) * pixel_size.per_inch / PIXELS_AN_INCH
            }
            _ => pixels(length, 0.0),
        };
        let [width, height] = [width, height].map(|length| length.map(in_pixels));

        // A view box gives a missing side of the page its proportions.
        let mut size = Point::new(width.unwrap_or(0.0), height.unwrap_or(0.0));
        let mut frame = Frame {
            map: Affine::IDENTITY,
            viewport: size,
        };
        if let Some(view) = view {
            size.x = width
                .or(height.map(|height| height * view.w / view.h))
                .unwrap_or(view.w);
            size.y = height.unwrap_or(size.x * view.h / view.w);
            frame = Frame {
                map: fitted(root, view, size),
                viewport: Point::new(view.w, view.h),
            };
        }
        let [pixels_a_unit, ..] = frame.map.as_coeffs();
        frame.map = Affine::scale(1.0 / pixels_a_unit)
            * Affine::translate((0.0, size.y))
            * Affine::FLIP_Y
            * frame.map;

        let corner = view.map_or(Point::ORIGIN, |view| Point::new(view.x, view.y));
        let bounds = Bounds::around(
            [corner, corner + frame.viewport].map(|own| curve::apply(frame.map, own)),
        );
        Self {
            frame,
            bounds: Some(bounds).filter(|bounds| bounds.width() > 0.0 && bounds.height() > 0.0),
            unit: if is_physical {
                physical_unit(pixels_a_unit * MILLIMETRES_A_PIXEL)
            } else {
                pixel_size.unit(pixels_a_unit)
            },
        }
    }
}

impl Frame {
    /// What a transform's percentages refer to by default.
    pub fn view_box(&self) -> Bounds {
        Bounds::around([Point::ORIGIN, self.viewport])
    }

    /// The attribute `name`, in user units.
    pub fn length(&self, node: Node, name: &str) -> Option<f64> {
        let whole = match name {
            "r" => self.viewport.length() / std::f64::consts::SQRT_2,
            _ if name.contains('y') || name == "height" => self.viewport.y,
            _ => self.viewport.x,
        };
        parsed(node, name).map(|length| pixels(length, whole))
    }

    /// The frame inside `node`. The size of `sized_by` goes before its own.
    pub fn inside(&self, node: Node, sized_by: Node) -> Self {
        let side = |name: &str, default: f64| {
            self.length(sized_by, name)
                .or(self.length(node, name))
                .unwrap_or(default)
        };
        let size = Point::new(
            side("width", self.viewport.x),
            side("height", self.viewport.y),
        );
        let [x, y] = ["x", "y"].map(|axis| self.length(node, axis).unwrap_or(0.0));
        let corner = Affine::translate((x, y));

        match parsed::<ViewBox>(node, "viewBox") {
            Some(view) if size.x > 0.0 && size.y > 0.0 => Self {
                map: self.map * (corner * fitted(node, view, size)),
                viewport: Point::new(view.w, view.h),
            },
            _ => Self {
                map: self.map * corner,
                viewport: size,
            },
        }
    }
}

fn physical_unit(millimetres: f64) -> Unit {
    /// The way through pixels and back rounds a few times.
    const ROUNDING: f64 = 1e-12;
    if (millimetres - 1.0).abs() < ROUNDING {
        return Unit {
            millimetres: 1.0,
            note: String::new(),
        };
    }
    Unit {
        millimetres,
        note: format!("by the page's size, a unit of the drawing is {millimetres:.6} mm"),
    }
}

fn parsed<T: FromStr>(node: Node, name: &str) -> Option<T> {
    node.attribute(name)?.trim().parse().ok()
}

/// `whole` is what 100% is.
pub fn pixels(length: Length, whole: f64) -> f64 {
    let pixels_a_unit = match length.unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::In => PIXELS_AN_INCH,
        LengthUnit::Cm => 10.0 / MILLIMETRES_A_PIXEL,
        LengthUnit::Mm => 1.0 / MILLIMETRES_A_PIXEL,
        LengthUnit::Pt => PIXELS_AN_INCH / 72.0,
        LengthUnit::Pc => PIXELS_AN_INCH / 6.0,
        LengthUnit::Em => FONT_PIXELS,
        LengthUnit::Ex => FONT_PIXELS / 2.0,
        LengthUnit::Percent => whole / 100.0,
    };
    length.number * pixels_a_unit
}

/// From a view box to a viewport of `size`, as `preserveAspectRatio` asks.
fn fitted(node: Node, view: ViewBox, size: Point) -> Affine {
    let aspect: AspectRatio = parsed(node, "preserveAspectRatio").unwrap_or_default();
    let mut scale = Point::new(size.x / view.w, size.y / view.h);

    // The share of the spare room that comes before the view box.
    let mut alignment = Point::ORIGIN;
    if aspect.align != Align::None {
        let uniform = if aspect.slice {
            scale.x.max(scale.y)
        } else {
            scale.x.min(scale.y)
        };
        scale = Point::new(uniform, uniform);
        // The nine alignments are declared row by row, after `None`.
        let index = aspect.align as u8 - 1;
        alignment = Point::new(f64::from(index % 3), f64::from(index / 3)) / 2.0;
    }

    let shift = (
        (size.x - view.w * scale.x) * alignment.x,
        (size.y - view.h * scale.y) * alignment.y,
    );
    Affine::translate(shift)
        * Affine::scale_non_uniform(scale.x, scale.y)
        * Affine::translate((-view.x, -view.y))
}
