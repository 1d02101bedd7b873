//! An SVG's visible shapes, with their transforms and the page's physical size. It follows only
//! references within the file.

mod frame;
mod guard;
mod shapes;
mod style;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use kurbo::Affine;
use roxmltree::{Document, Node, ParsingOptions};
use simplecss::StyleSheet;
use svgtypes::Transform;

use super::curve::{Closure, Contour, Curve, Stroke};
use super::options::Options;
use super::refusal::{BadDrawing, Read, quoted, refuse, tally};
use super::sketch::{MAX_CURVES, MAX_NAME_BYTES, Sketch};
use crate::solver::Units;
use frame::Frame;
use guard::MAX_DEPTH;
use style::Style;

/// Each element is matched against each rule, so their product is limited.
const MAX_STYLE_MATCHES: usize = 20_000_000;
/// An element usually comes with the white space round it, which is a node too.
const MAX_NODES: u32 = 3 * MAX_CURVES as u32;
/// Going over so many bytes of attributes, or so many children, counts as one curve.
const BYTES_A_CURVE: usize = 256;
const CHILDREN_A_CURVE: usize = 8;
const MAX_TAG_BYTES: usize = 40;

/// What an element takes from those round it.
#[derive(Clone)]
struct Context {
    frame: Frame,
    /// For messages, as in " on layer `cut`".
    on_layer: String,
    is_chosen: bool,
    is_visible: bool,
    is_filled: bool,
    is_stroked: bool,
    depth: usize,
}

impl Context {
    fn apply(&mut self, style: &Style) {
        if let Some(visibility) = style.visibility {
            self.is_visible = visibility == "visible";
        }
        if let Some(fill) = style.fill {
            self.is_filled = fill != "none";
        }
        if let Some(stroke) = style.stroke {
            self.is_stroked = stroke != "none";
        }
    }

    fn closure_of(&self, subpath: &Contour) -> Closure {
        if subpath.is_closed {
            return Closure::Closed;
        }
        let is_one_line = matches!(subpath.curves[..], [Curve::Line(..)]);
        if self.is_filled && !self.is_stroked && !is_one_line {
            return Closure::Filled;
        }
        Closure::Open
    }
}

struct Page<'a> {
    options: &'a Options,
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    styles: StyleSheet<'a>,
    sketch: Sketch,
    left_out: BTreeMap<String, usize>,
}

pub fn read(text: &str, options: &Options) -> Read<Sketch> {
    guard::refuse_bombs(text)?;
    let parsing = ParsingOptions {
        allow_dtd: true,
        nodes_limit: MAX_NODES,
        ..Default::default()
    };
    let document = Document::parse_with_options(text, parsing)
        .map_err(|error| BadDrawing(format!("the SVG is not valid XML: {error}")))?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        refuse!("the file is XML, but not SVG");
    }

    let with_id = |node| Some((Node::attribute(&node, "id")?, node));
    let mut page = Page {
        options,
        styles: style::style_sheet(root)?,
        by_id: root.descendants().filter_map(with_id).collect(),
        sketch: Sketch::default(),
        left_out: BTreeMap::new(),
    };
    let (frame, mut unit) = Frame::of_page(root);
    let context = Context {
        frame,
        on_layer: String::new(),
        is_chosen: options.layers.is_none(),
        is_visible: true,
        is_filled: true,
        is_stroked: false,
        depth: 0,
    };
    page.add(root, context)?;

    let mut sketch = page.sketch;
    if !page.left_out.is_empty() {
        sketch
            .warnings
            .push(format!("left out: {}", tally(&page.left_out)));
    }
    if unit.note.is_empty() && options.units != Units::Mm {
        unit.note = "the page has a physical size".to_owned();
    }
    sketch.unit = Some(unit);
    Ok(sketch)
}

impl<'a> Page<'a> {
    fn add(&mut self, node: Node<'a, 'a>, mut context: Context) -> Read<()> {
        let attribute_bytes: usize = node
            .attributes()
            .map(|attribute| attribute.value().len())
            .sum();
        let matching = self.styles.rules.len() * MAX_CURVES / MAX_STYLE_MATCHES;
        self.sketch
            .spend(1 + attribute_bytes / BYTES_A_CURVE + matching)?;

        // A layer that the caller names is read even if it is hidden.
        let mut is_named = false;
        if let Some(layer) = layer_name(node, context.depth) {
            is_named = self.options.names_layer(layer);
            context.is_chosen |= is_named;
            context.on_layer = format!(" on layer {}", quoted(layer));
            self.sketch.layers.insert(layer.to_owned());
        }

        let style = Style::of(node, &self.styles);
        if style.hides_all() && !is_named {
            self.leave_out("hidden elements");
            return Ok(());
        }
        if style.is_clipped() {
            self.leave_out("clip paths, so what they hide is read");
        }
        context.apply(&style);

        let tag = node.tag_name().name();
        let id = node
            .attribute("id")
            .map_or(String::new(), |id| format!(" {}", quoted(id)));
        let name = format!(
            "<{}>{id}{}",
            &tag[..tag.floor_char_boundary(MAX_TAG_BYTES)],
            context.on_layer
        );
        if let Some(transform) = transform_of(node, &name)? {
            context.frame.map *= transform;
        }
        context.depth += 1;
        if context.depth > MAX_DEPTH {
            refuse!("{name} refers to itself, or is nested more than {MAX_DEPTH} deep");
        }

        match tag {
            "svg" if context.depth > 1 => {
                context.frame = context.frame.inside(node, node);
                self.add_children(node, &context)?;
            }
            "svg" | "g" | "a" | "switch" => self.add_children(node, &context)?,
            "use" => self.add_use(node, &name, context)?,
            _ if !context.is_chosen => {}
            "text" | "image" | "flowRoot" | "foreignObject" => self.leave_out(&format!("<{tag}>")),
            _ => self.add_shape(node, name.into(), &context)?,
        }
        Ok(())
    }

    fn leave_out(&mut self, what: &str) {
        *self.left_out.entry(what.to_owned()).or_default() += 1;
    }

    fn add_children(&mut self, node: Node<'a, 'a>, context: &Context) -> Read<()> {
        self.sketch
            .spend(node.children().count() / CHILDREN_A_CURVE)?;
        for child in node.children().filter(Node::is_element) {
            self.add(child, context.clone())?;
        }
        Ok(())
    }

    fn add_use(&mut self, node: Node<'a, 'a>, name: &str, mut context: Context) -> Read<()> {
        let link = in_any_namespace(node, "href").unwrap_or_default();
        let Some(&target) = link.strip_prefix('#').and_then(|id| self.by_id.get(id)) else {
            refuse!(
                "{name} refers to {}, which is not in the file",
                quoted(link)
            );
        };

        if target.tag_name().name() == "symbol" {
            context.frame = context.frame.inside(target, node);
            return self.add_children(target, &context);
        }
        let [x, y] = ["x", "y"].map(|axis| context.frame.length(node, axis).unwrap_or(0.0));
        context.frame.map *= Affine::translate((x, y));
        self.add(target, context)
    }

    fn add_shape(&mut self, node: Node, name: Arc<str>, context: &Context) -> Read<()> {
        // Reading a little past the limit makes sure that a path which is cut off there is refused.
        let length = |attribute: &str| context.frame.length(node, attribute);
        let subpaths = match shapes::subpaths(node, length, MAX_CURVES + 2) {
            Some(Ok(subpaths)) => subpaths,
            Some(Err(cause)) => refuse!("{name} {cause}"),
            None => return Ok(()),
        };
        let is_painted = context.is_filled || context.is_stroked;
        if !context.is_visible || !is_painted {
            self.leave_out("hidden elements");
            return Ok(());
        }

        // Even a plain closed path has an empty subpath before it, and one after.
        self.sketch.spend(subpaths.len().saturating_sub(3))?;
        for subpath in subpaths {
            self.sketch.add(Stroke {
                name: name.clone(),
                closure: context.closure_of(&subpath),
                curves: subpath.mapped(context.frame.map).curves,
            })?;
        }
        Ok(())
    }
}

/// A layer is a group at the top, or one that Inkscape marks as such.
fn layer_name<'a>(node: Node<'a, 'a>, depth: usize) -> Option<&'a str> {
    let is_layer = node.tag_name().name() == "g"
        && (depth == 1 || in_any_namespace(node, "groupmode").is_some());
    if !is_layer {
        return None;
    }
    let name = in_any_namespace(node, "label").or(node.attribute("id"))?;
    Some(&name[..name.floor_char_boundary(MAX_NAME_BYTES)])
}

fn in_any_namespace<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    let attribute = node
        .attributes()
        .find(|attribute| attribute.name() == name)?;
    Some(attribute.value())
}

fn transform_of(node: Node, name: &str) -> Read<Option<Affine>> {
    let Some(text) = node.attribute("transform").filter(|&text| text != "none") else {
        return Ok(None);
    };
    match text.parse() {
        Ok(Transform { a, b, c, d, e, f }) => Ok(Some(Affine::new([a, b, c, d, e, f]))),
        Err(error) => refuse!("{name} has a transform that cannot be read: {error}"),
    }
}
