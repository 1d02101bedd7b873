//! An SVG's visible shapes and texts, with their transforms and the page's physical size. It follows
//! only references within the file.
//!
//! usvg is not used: it turns circles and arcs into cubics in `f32`, and drops hidden layers.

mod css;
mod elements;
mod frame;
mod guard;
mod paint;
mod pixel_size;
mod shapes;
mod style;
mod text;
mod transform;

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use kurbo::Affine;
use roxmltree::{Document, Node, ParsingOptions};

use super::layer_names::{Purpose, Purposes};
use super::options::Options;
use super::refusal::{BadDrawing, Read, quoted, refuse, tally};
use super::sketch::{Entity, MAX_CURVES, Sketch, Stroke};
use super::warnings::Remark;
use crate::formats::tag::{SVG_ATTRIBUTE, Tag};
use crate::geometry::artwork::Pen;
use crate::geometry::{Bounds, flatten};
use crate::solver::Units;
use css::Property;
use elements::{UNREAD, in_any_namespace, is_choosable, is_rendered, layer_name};
use frame::{Frame, Paper};
use guard::MAX_DEPTH;
use paint::Paint;
use style::{Style, StyleSheet};

/// An element usually comes with the white space round it, which is a node too.
const MAX_NODES: u32 = 3 * MAX_CURVES as u32;
/// Going over so many bytes of attributes or text, or so many children, counts as one curve.
const BYTES_A_CURVE: usize = 256;
const CHILDREN_A_CURVE: usize = 8;

const BAD_TRANSFORM: &str = "has a transform that cannot be read, or lies in a group that has";
const UNAPPLIED: [(Property, Remark); 3] = [
    (
        Property::ClipPath,
        Remark::plain("clip paths are not applied, so what they hide is read"),
    ),
    (
        Property::Mask,
        Remark::plain("masks are not applied, so what they hide is read"),
    ),
    (
        Property::Geometry,
        Remark::plain("sizes and places that a style gives are not applied"),
    ),
];

/// What an element takes from those round it.
#[derive(Clone, Copy)]
struct Context<'a> {
    frame: Frame,
    paint: Paint<'a>,
    layer: Option<&'a str>,
    purpose: Purpose,
    /// Groups that are hidden are still gone through, since a layer in one may be chosen.
    is_hidden: bool,
    has_bad_transform: bool,
    /// The `use` that refers to this very element.
    user: Option<Node<'a, 'a>>,
    depth: usize,
}

struct Page<'a> {
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    styles: StyleSheet<'a>,
    purposes: Purposes,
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

    let mut sketch = Sketch::default();
    let with_id = |node| Some((Node::attribute(&node, "id")?, node));
    let mut page = Page {
        styles: StyleSheet::of_document(root, &mut sketch.warnings)?,
        by_id: root.descendants().filter_map(with_id).collect(),
        purposes: Purposes::new(options),
        sketch,
        left_out: BTreeMap::new(),
    };
    let Paper {
        frame,
        bounds,
        mut unit,
    } = Paper::of(root);
    let context = Context {
        frame,
        paint: Paint::INITIAL,
        layer: None,
        purpose: page.purposes.without_layer(),
        is_hidden: false,
        has_bad_transform: false,
        user: None,
        depth: 0,
    };
    page.add(root, context)?;

    let mut sketch = page.sketch;
    if !page.left_out.is_empty() {
        sketch
            .warnings
            .tell(format!("left out: {}", tally(&page.left_out)));
    }
    if unit.note.is_empty() && options.units != Units::Mm {
        unit.note = "the page has a physical size".to_owned();
    }
    sketch.unit = Some(unit);
    sketch.page = bounds;
    sketch.has_operation_colours = true;
    Ok(sketch)
}

impl<'a> Page<'a> {
    fn add(&mut self, node: Node<'a, 'a>, mut context: Context<'a>) -> Read<()> {
        let attribute_bytes: usize = node.attributes().map(|own| 8 + own.value().len()).sum();
        self.sketch.spend(1 + attribute_bytes / BYTES_A_CURVE)?;
        let kind = node.tag_name().name();
        let tag = node
            .attribute(SVG_ATTRIBUTE)
            .and_then(|name| Tag::named(name.as_bytes()));
        let is_used_symbol = kind == "symbol" && context.user.is_some();
        if !(is_rendered(node) || is_used_symbol) || tag == Some(Tag::Tint) {
            return Ok(());
        }

        let style = self.styles.style_of(node)?;
        context.is_hidden |= style.hides_all();
        context.paint = context.paint.with(&style);
        if let Some(layer) = layer_name(node, context.depth == 1, &mut self.purposes) {
            self.enter_layer(layer, &mut context);
        }
        context.purpose = context.purpose.with_tag(tag);
        context.depth += 1;
        if context.depth > MAX_DEPTH {
            let name = name_of(node, &context);
            refuse!("{name} refers to itself, or is nested more than {MAX_DEPTH} deep");
        }
        self.tell_of_unapplied(node, &style, &context);

        if transform::needs_own_box(&style) {
            return self.add_about_own_box(node, &style, context);
        }
        match transform::of(&style, context.frame.view_box()) {
            Some(transform) => context.frame.map *= transform,
            None => context.has_bad_transform = true,
        }
        self.add_content(node, context)
    }

    /// A sublayer is for what its layer is for, unless it says otherwise and the caller has not.
    fn enter_layer(&mut self, layer: &'a str, context: &mut Context<'a>) {
        self.sketch.meet_layer(layer);
        context.layer = Some(layer);
        let own = self.purposes.of(layer);
        if own.is_chosen() {
            context.purpose = own;
            context.is_hidden = false;
        } else if own != Purpose::Unsaid && !context.purpose.is_chosen() {
            context.purpose = own;
        }
    }

    fn tell_of_unapplied(&mut self, node: Node, style: &Style, context: &Context) {
        let is_root = context.depth == 1;
        for (property, remark) in UNAPPLIED {
            let is_harmless = context.is_hidden || (is_root && property == Property::Geometry);
            if style.has(property) && !is_harmless {
                self.sketch
                    .warnings
                    .count(remark, &name_of(node, context), None);
            }
        }
    }

    /// An element's box is known only when it has been read, so its transform is applied afterwards.
    fn add_about_own_box(
        &mut self,
        node: Node<'a, 'a>,
        style: &Style,
        mut context: Context<'a>,
    ) -> Read<()> {
        let (first_stroke, first_text) =
            (self.sketch.strokes.len(), self.sketch.inscriptions.len());
        context.has_bad_transform |= transform::of(style, context.frame.view_box()).is_none();
        self.add_content(node, context)?;

        let to_own = context.frame.map.inverse();
        let strokes = &self.sketch.strokes[first_stroke..];
        let texts = &self.sketch.inscriptions[first_text..];
        let own_curves = strokes
            .iter()
            .flat_map(|stroke| &stroke.curves)
            .map(|curve| curve.mapped(to_own));
        let mut chords_left = MAX_CURVES;
        let mut corners = Vec::new();
        for own in own_curves {
            corners.extend(flatten::close_bounds(&own, &mut chords_left)?.corners());
        }
        corners.extend(
            texts
                .iter()
                .flat_map(|text| text.lettering.mapped(to_own).corners()),
        );
        self.sketch
            .spend((MAX_CURVES - chords_left + corners.len()) / 32)?;

        let transform = transform::of(style, Bounds::around(corners)).unwrap_or_default();
        let change = context.frame.map * transform * to_own;
        for own in self.sketch.strokes[first_stroke..]
            .iter_mut()
            .flat_map(|stroke| &mut stroke.curves)
        {
            *own = own.mapped(change);
        }
        for text in &mut self.sketch.inscriptions[first_text..] {
            text.lettering = text.lettering.mapped(change);
        }
        Ok(())
    }

    fn add_content(&mut self, node: Node<'a, 'a>, mut context: Context<'a>) -> Read<()> {
        let user = context.user.take();
        match node.tag_name().name() {
            "svg" | "symbol" if context.depth > 1 => {
                context.frame = context.frame.inside(node, user.unwrap_or(node));
                self.add_children(node, context)
            }
            "svg" | "g" | "a" | "switch" => self.add_children(node, context),
            _ if context.is_hidden => self.leave_out("hidden elements", &context),
            "use" => self.add_use(node, context),
            _ if context.purpose == Purpose::NotChosen => {
                self.sketch.pass_over(context.layer.unwrap_or_default());
                Ok(())
            }
            "text" => self.add_text(node, &context),
            kind if UNREAD.contains(&kind) => self.leave_out(&format!("<{kind}>"), &context),
            _ => self.add_shape(node, &context),
        }
    }

    fn leave_out(&mut self, what: &str, context: &Context) -> Read<()> {
        if context.purpose != Purpose::NotChosen {
            *self.left_out.entry(what.to_owned()).or_default() += 1;
        }
        self.sketch.pass_over(context.layer.unwrap_or_default());
        Ok(())
    }

    fn add_children(&mut self, node: Node<'a, 'a>, context: Context<'a>) -> Read<()> {
        self.sketch
            .spend(node.children().count() / CHILDREN_A_CURVE)?;
        let mut children = node.children().filter(Node::is_element);
        if node.tag_name().name() == "switch" {
            return children
                .find(|&child| is_choosable(child))
                .map_or(Ok(()), |child| self.add(child, context));
        }
        children.try_for_each(|child| self.add(child, context))
    }

    fn add_use(&mut self, node: Node<'a, 'a>, mut context: Context<'a>) -> Read<()> {
        let link = in_any_namespace(node, "href").unwrap_or_default();
        let Some(&target) = link.strip_prefix('#').and_then(|id| self.by_id.get(id)) else {
            if context.purpose != Purpose::NotChosen {
                let entity = self.entity(node, &context);
                let cause = format!("refers to {}, which is not in the file", quoted(link));
                self.sketch.add_fault(&entity, cause);
            }
            return Ok(());
        };

        let [x, y] = ["x", "y"].map(|axis| context.frame.length(node, axis).unwrap_or(0.0));
        context.frame.map *= Affine::translate((x, y));
        context.user = Some(node);
        self.add(target, context)
    }

    fn entity(&mut self, node: Node, context: &Context) -> Rc<Entity> {
        let scale = context.frame.map.determinant().abs().sqrt();
        let pen = context.paint.pen(context.layer, scale);
        self.sketch
            .entity(name_of(node, context), pen, context.purpose)
    }

    fn add_shape(&mut self, node: Node, context: &Context) -> Read<()> {
        if !context.paint.is_seen() {
            return self.leave_out("hidden elements", context);
        }
        let entity = self.entity(node, context);

        // Reading a little past the limit makes sure that a path which is cut off there is refused.
        let length = |attribute: &str| context.frame.length(node, attribute);
        let subpaths = match shapes::subpaths(node, length, MAX_CURVES + 2) {
            Ok(subpaths) if !context.has_bad_transform => subpaths,
            faulty => {
                self.sketch
                    .add_fault(&entity, faulty.err().unwrap_or(BAD_TRANSFORM.to_owned()));
                return Ok(());
            }
        };

        // Even a plain closed path has an empty subpath before it, and one after.
        self.sketch.spend(subpaths.len().saturating_sub(3))?;
        for mut subpath in subpaths {
            subpath.closure = context.paint.closure_of(&subpath);
            self.sketch
                .add(Stroke::new(&entity, subpath.mapped(context.frame.map)))?;
        }
        Ok(())
    }

    fn add_text(&mut self, node: Node<'a, 'a>, context: &Context<'a>) -> Read<()> {
        let cost = |inner: Node| {
            let attribute_bytes: usize = inner.attributes().map(|own| own.value().len()).sum();
            BYTES_A_CURVE / CHILDREN_A_CURVE + attribute_bytes + inner.text().map_or(0, str::len)
        };
        self.sketch
            .spend(node.descendants().map(cost).sum::<usize>() / BYTES_A_CURVE)?;
        if context.has_bad_transform
            || node
                .descendants()
                .any(|inner| inner.tag_name().name() == "textPath")
        {
            return self.leave_out("<text>", context);
        }

        for line in text::lines(node, context.paint, &self.styles)? {
            let pen = Pen {
                fill: None,
                line_type: None,
                ..line.paint.pen(context.layer, 1.0)
            };
            let entity = self
                .sketch
                .entity(name_of(node, context), pen, context.purpose);
            self.sketch
                .add_text(&entity, line.lettering().mapped(context.frame.map))?;
        }
        Ok(())
    }
}

/// For messages: its kind, its id and its layer.
fn name_of(node: Node, context: &Context) -> String {
    let id = node.attribute("id").map(|id| format!(" {}", quoted(id)));
    let layer = context
        .layer
        .map(|layer| format!(" on layer {}", quoted(layer)));
    format!(
        "<{}>{}{}",
        node.tag_name().name(),
        id.unwrap_or_default(),
        layer.unwrap_or_default()
    )
}
