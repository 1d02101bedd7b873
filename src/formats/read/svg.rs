//! An SVG's visible shapes, with their transforms and the page's physical size. It follows only
//! references within the file.

use std::collections::{BTreeMap, HashMap};
use std::str::FromStr;

use kurbo::Affine;
use roxmltree::{Document, Node, ParsingOptions};
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};
use svgtypes::{Align, AspectRatio, Length, LengthUnit, Transform, ViewBox};

use super::curve::{Closure, Curve, Stroke};
use super::{
    BadDrawing, MAX_CURVES, MAX_NESTING, Options, Read, Sketch, is_same_layer, quoted, refuse,
    svg_shapes, tally,
};
use crate::geometry::Point;

const MILLIMETRES_A_PIXEL: f64 = 25.4 / 96.0;
/// Each element is matched against each rule, so their product is limited.
const MAX_STYLE_MATCHES: usize = 20_000_000;
const MAX_STYLE_BYTES: usize = 200_000;
const MAX_EXPANDED_BYTES: usize = 64 << 20;
const PROPERTIES: [&str; 6] = [
    "display",
    "visibility",
    "fill",
    "stroke",
    "opacity",
    "clip-path",
];

/// What an element takes from those round it.
#[derive(Clone)]
struct Context {
    map: Affine,
    /// The size of the viewport, in user units.
    viewport: Point,
    layer: String,
    is_chosen: bool,
    is_visible: bool,
    is_filled: bool,
    is_stroked: bool,
    depth: usize,
}

struct Page<'a> {
    options: &'a Options,
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    styles: StyleSheet<'a>,
    sketch: Sketch,
    left_out: BTreeMap<String, usize>,
}

pub fn read(text: &str, options: &Options) -> Read<Sketch> {
    refuse_bombs(text)?;
    let parsing = ParsingOptions {
        allow_dtd: true,
        nodes_limit: 3 * MAX_CURVES as u32,
        ..Default::default()
    };
    let document = Document::parse_with_options(text, parsing)
        .map_err(|error| BadDrawing(format!("the SVG is not valid XML: {error}")))?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        refuse!("the file is XML, but not SVG");
    }
    let sheets: Vec<&str> = root
        .descendants()
        .filter(|node| node.tag_name().name() == "style")
        .filter_map(|node| node.text())
        .collect();
    if sheets.iter().map(|sheet| sheet.len() + 100).sum::<usize>() > MAX_STYLE_BYTES {
        refuse!("the SVG has more than {MAX_STYLE_BYTES} bytes of style sheets");
    }
    let mut styles = StyleSheet::new();
    sheets
        .into_iter()
        .for_each(|sheet| styles.parse_more(sheet));
    // A long chain of ancestors can take exponential time to match, and no drawing program writes one.
    styles
        .rules
        .retain(|rule| rule.selector.to_string().split(' ').count() <= 3);
    let by_id = root
        .descendants()
        .filter_map(|node| Some((node.attribute("id")?, node)))
        .collect();
    let mut page = Page {
        options,
        by_id,
        styles,
        sketch: Sketch::default(),
        left_out: BTreeMap::new(),
    };

    let (map, viewport, unit) = page_frame(root);
    let is_chosen = options.layers.is_none();
    page.add(
        root,
        Context {
            map,
            viewport,
            layer: String::new(),
            is_chosen,
            is_visible: true,
            is_filled: true,
            is_stroked: false,
            depth: 0,
        },
    )?;
    let Page {
        mut sketch,
        left_out,
        ..
    } = page;
    sketch
        .warnings
        .extend((!left_out.is_empty()).then(|| format!("left out: {}", tally(&left_out))));
    let is_plain = unit.1.is_empty() && options.units != crate::solver::Units::Mm;
    sketch.unit = Some(if is_plain {
        (unit.0, "the page has a physical size".to_owned())
    } else {
        unit
    });
    Ok(sketch)
}

/// The XML parser recurses on elements and expands entities, so both are bounded first.
fn refuse_bombs(text: &str) -> Read<()> {
    let (mut depth, mut rest) = (0_usize, text);
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|(start, _)| tag.starts_with(start));
        if let Some((_, end)) = skipped {
            rest = tag.split_once(end).map_or("", |(_, after)| after);
            continue;
        }
        let mut quote = None;
        let is_end = |character: char| {
            quote = if quote == Some(character) {
                None
            } else {
                quote.or(Some(character).filter(|mark| matches!(mark, '"' | '\'')))
            };
            quote.is_none() && matches!(character, '>' | '[')
        };
        let (inside, after) = tag.split_once(is_end).unwrap_or((tag, ""));
        let expanded = || {
            inside
                .len()
                .saturating_mul(text.bytes().filter(|&byte| byte == b'&').count())
        };
        if inside.starts_with("!ENTITY")
            && (inside.contains(['<', '&'])
                || tag.len() + 16_000 < text.len()
                || expanded() > MAX_EXPANDED_BYTES)
        {
            refuse!(
                "the SVG declares an entity that holds markup or other entities, or expands too far"
            );
        }
        depth = if inside.starts_with('/') {
            depth.saturating_sub(1)
        } else {
            depth + usize::from(!inside.starts_with('!') && !inside.ends_with('/'))
        };
        if depth > 2 * MAX_NESTING {
            refuse!(
                "the SVG's elements are nested more than {} deep",
                2 * MAX_NESTING
            );
        }
        rest = after;
    }
    Ok(())
}

fn parsed<T: FromStr>(node: Node, name: &str) -> Option<T> {
    node.attribute(name)?.trim().parse().ok()
}

/// `whole` is what 100% is.
fn pixels(length: Length, whole: f64) -> f64 {
    length.number
        * match length.unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::In => 96.0,
            LengthUnit::Cm => 10.0 / MILLIMETRES_A_PIXEL,
            LengthUnit::Mm => 1.0 / MILLIMETRES_A_PIXEL,
            LengthUnit::Pt => 96.0 / 72.0,
            LengthUnit::Pc | LengthUnit::Em => 16.0,
            LengthUnit::Ex => 8.0,
            LengthUnit::Percent => whole / 100.0,
        }
}

/// From a view box to a viewport of `size`.
fn fitted(node: Node, view: ViewBox, size: Point) -> Affine {
    let aspect: AspectRatio = parsed(node, "preserveAspectRatio").unwrap_or_default();
    let (along_x, along_y) = (size.x / view.w, size.y / view.h);
    let even = if aspect.slice {
        along_x.max(along_y)
    } else {
        along_x.min(along_y)
    };
    let (scale, shares) = match aspect.align {
        Align::None => ((along_x, along_y), (0.0, 0.0)),
        // The nine others are declared row by row.
        align => (
            (even, even),
            (
                f64::from((align as u8 - 1) % 3) / 2.0,
                f64::from((align as u8 - 1) / 3) / 2.0,
            ),
        ),
    };
    let spare = (
        (size.x - view.w * scale.0) * shares.0,
        (size.y - view.h * scale.1) * shares.1,
    );
    Affine::translate(spare)
        * Affine::scale_non_uniform(scale.0, scale.1)
        * Affine::translate((-view.x, -view.y))
}

/// The map from the root's user units to the same units with y up from the page's foot, the
/// viewport, and that unit's length with a note.
fn page_frame(root: Node) -> (Affine, Point, (f64, String)) {
    let view: Option<ViewBox> = parsed(root, "viewBox");
    let [width, height] = ["width", "height"].map(|name| {
        parsed::<Length>(root, name)
            .filter(|length| length.unit != LengthUnit::Percent && length.number > 0.0)
    });
    let is_physical = view.is_some()
        && width
            .or(height)
            .is_some_and(|length| !matches!(length.unit, LengthUnit::None | LengthUnit::Px));
    let [width, height] = [width, height].map(|length| length.map(|length| pixels(length, 0.0)));
    let (map, size, viewport) = view.map_or_else(
        || {
            (
                Affine::IDENTITY,
                Point::new(width.unwrap_or(0.0), height.unwrap_or(0.0)),
                None,
            )
        },
        |view| {
            let width = width
                .or(height.map(|height| height * view.w / view.h))
                .unwrap_or(view.w);
            let size = Point::new(width, height.unwrap_or(width * view.h / view.w));
            (
                fitted(root, view, size),
                size,
                Some(Point::new(view.w, view.h)),
            )
        },
    );
    let pixels_a_unit = map.as_coeffs()[0];
    let upright = Affine::scale(1.0 / pixels_a_unit)
        * Affine::translate((0.0, size.y))
        * Affine::FLIP_Y
        * map;
    let millimetres = pixels_a_unit * MILLIMETRES_A_PIXEL;
    let is_millimetre = (millimetres - 1.0).abs() < 1e-12;
    let note = match is_physical {
        true if is_millimetre => String::new(),
        true => format!("by the page's size, a unit of the drawing is {millimetres:.6} mm"),
        false => {
            "the drawing has no physical size, so its pixels are taken as 96 to the inch (`file_units` changes that)"
                .to_owned()
        }
    };
    (
        upright,
        viewport.unwrap_or(size),
        (if is_millimetre { 1.0 } else { millimetres }, note),
    )
}

impl<'a> Page<'a> {
    /// The values of [`PROPERTIES`]: attributes, then style sheets, then the `style` attribute.
    fn style(&self, node: Node<'a, 'a>) -> [Option<&'a str>; 6] {
        let mut values = PROPERTIES.map(|name| node.attribute(name));
        let matching = self
            .styles
            .rules
            .iter()
            .filter(|rule| rule.selector.matches(&Styled(node)))
            .flat_map(|rule| rule.declarations.iter().copied());
        for declaration in matching.chain(DeclarationTokenizer::from(
            node.attribute("style").unwrap_or_default(),
        )) {
            PROPERTIES
                .iter()
                .position(|&name| name == declaration.name)
                .map(|at| values[at].replace(declaration.value));
        }
        values.map(|value| value.map(str::trim).filter(|&value| value != "inherit"))
    }

    fn leave_out(&mut self, what: String) -> Read<()> {
        *self.left_out.entry(what).or_default() += 1;
        Ok(())
    }

    fn add(&mut self, node: Node<'a, 'a>, mut context: Context) -> Read<()> {
        let tag = node.tag_name().name();
        let attribute_bytes: usize = node
            .attributes()
            .map(|attribute| attribute.value().len())
            .sum();
        self.sketch.spend(
            1 + attribute_bytes / 256 + self.styles.rules.len() * MAX_CURVES / MAX_STYLE_MATCHES,
        )?;
        let label = node
            .attributes()
            .find(|attribute| attribute.name() == "label")
            .map(|attribute| attribute.value());
        let is_layer = tag == "g"
            && (context.depth == 1
                || node
                    .attributes()
                    .any(|attribute| attribute.name() == "groupmode"));
        let mut is_named = false;
        if let Some(layer) = label
            .or(node.attribute("id"))
            .filter(|_| is_layer)
            .map(|name| &name[..name.floor_char_boundary(255)])
        {
            is_named = self
                .options
                .layers
                .iter()
                .flatten()
                .any(|chosen| is_same_layer(chosen, layer));
            context = Context {
                layer: format!(" on layer {}", quoted(layer)),
                is_chosen: context.is_chosen || is_named,
                ..context
            };
            self.sketch.layers.insert(layer.to_owned());
        }
        let id = node
            .attribute("id")
            .map_or(String::new(), |id| format!(" {}", quoted(id)));
        let name = format!(
            "<{}>{id}{}",
            &tag[..tag.floor_char_boundary(40)],
            context.layer
        );
        let [display, visibility, fill, stroke, opacity, clip] = self.style(node);
        if !is_named
            && (display == Some("none")
                || opacity.is_some_and(|opacity| opacity.parse() == Ok(0.0)))
        {
            return self.leave_out("hidden elements".to_owned());
        }
        if clip.is_some_and(|clip| clip != "none") {
            self.leave_out("clip paths, so what they hide is read".to_owned())?;
        }
        context.is_visible =
            visibility.map_or(context.is_visible, |visibility| visibility == "visible");
        context.is_filled = fill.map_or(context.is_filled, |fill| fill != "none");
        context.is_stroked = stroke.map_or(context.is_stroked, |stroke| stroke != "none");
        if let Some(text) = node.attribute("transform").filter(|&text| text != "none") {
            let Transform { a, b, c, d, e, f } = text.parse().map_err(|error| {
                BadDrawing(format!(
                    "{name} has a transform that cannot be read: {error}"
                ))
            })?;
            context.map *= Affine::new([a, b, c, d, e, f]);
        }
        context.depth += 1;
        if context.depth > 2 * MAX_NESTING {
            refuse!(
                "{name} refers to itself, or is nested more than {} deep",
                2 * MAX_NESTING
            );
        }
        match tag {
            "svg" if context.depth > 1 => self.add_children(node, in_viewport(node, node, context)),
            "svg" | "g" | "a" | "switch" => self.add_children(node, context),
            "use" => self.add_use(node, &name, context),
            "text" | "image" | "flowRoot" | "foreignObject" if context.is_chosen => {
                self.leave_out(format!("<{tag}>"))
            }
            _ if context.is_chosen => self.add_shape(node, name, &context),
            _ => Ok(()),
        }
    }

    fn add_children(&mut self, node: Node<'a, 'a>, context: Context) -> Read<()> {
        self.sketch.spend(node.children().count() / 8)?;
        node.children()
            .filter(Node::is_element)
            .try_for_each(|child| self.add(child, context.clone()))
    }

    fn add_use(&mut self, node: Node<'a, 'a>, name: &str, mut context: Context) -> Read<()> {
        let link = node
            .attributes()
            .find(|attribute| attribute.name() == "href")
            .map_or("", |attribute| attribute.value());
        let Some(&target) = link.strip_prefix('#').and_then(|id| self.by_id.get(id)) else {
            refuse!(
                "{name} refers to {}, which is not in the file",
                quoted(link)
            );
        };
        if target.tag_name().name() == "symbol" {
            return self.add_children(target, in_viewport(target, node, context));
        }
        context.map *= Affine::translate((
            length_of(node, "x", &context).unwrap_or(0.0),
            length_of(node, "y", &context).unwrap_or(0.0),
        ));
        self.add(target, context)
    }

    fn add_shape(&mut self, node: Node, name: String, context: &Context) -> Read<()> {
        let subpaths = match svg_shapes::subpaths(
            node,
            |attribute| length_of(node, attribute, context),
            MAX_CURVES + 2,
        ) {
            Some(Ok(subpaths)) => subpaths,
            Some(Err(cause)) => refuse!("{name} {cause}"),
            None => return Ok(()),
        };
        if !context.is_visible || !(context.is_filled || context.is_stroked) {
            return self.leave_out("hidden elements".to_owned());
        }
        let name: std::sync::Arc<str> = name.into();
        self.sketch.spend(subpaths.len().saturating_sub(3))?;
        subpaths.into_iter().try_for_each(|(curves, is_closed)| {
            let is_painted = context.is_filled
                && !context.is_stroked
                && !matches!(curves[..], [Curve::Line(..)]);
            let closure = if is_closed {
                Closure::Closed
            } else if is_painted {
                Closure::Filled
            } else {
                Closure::Open
            };
            self.sketch.add(Stroke {
                name: name.clone(),
                curves: curves
                    .iter()
                    .map(|curve| curve.mapped(context.map))
                    .collect(),
                closure,
            })
        })
    }
}

fn length_of(node: Node, name: &str, context: &Context) -> Option<f64> {
    let whole = match name {
        "r" => context.viewport.length() / std::f64::consts::SQRT_2,
        _ if name.contains('y') || name == "height" => context.viewport.y,
        _ => context.viewport.x,
    };
    parsed(node, name).map(|length| pixels(length, whole))
}

/// Inside `node`, whose place and size `placed_by` gives.
fn in_viewport(node: Node, placed_by: Node, mut context: Context) -> Context {
    let length =
        |name: &str| length_of(placed_by, name, &context).or(length_of(node, name, &context));
    let size = Point::new(
        length("width").unwrap_or(context.viewport.x),
        length("height").unwrap_or(context.viewport.y),
    );
    let corner = Affine::translate((length("x").unwrap_or(0.0), length("y").unwrap_or(0.0)));
    let view: Option<ViewBox> = parsed(node, "viewBox").filter(|_| size.x > 0.0 && size.y > 0.0);
    context.map *= corner * view.map_or(Affine::IDENTITY, |view| fitted(node, view, size));
    Context {
        viewport: view.map_or(size, |view| Point::new(view.w, view.h)),
        ..context
    }
}

struct Styled<'a>(Node<'a, 'a>);

impl simplecss::Element for Styled<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0
            .attribute(name)
            .is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, _: PseudoClass) -> bool {
        false
    }
}
