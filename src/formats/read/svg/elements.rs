//! Which of an SVG's elements are drawn, and which are layers.

use roxmltree::Node;

use crate::formats::read::layer_names::Purposes;
use crate::formats::read::sketch::shortened;

const SHAPES: [&str; 7] = [
    "path", "line", "circle", "ellipse", "rect", "polygon", "polyline",
];
const CONTAINERS: [&str; 5] = ["svg", "g", "a", "switch", "use"];
/// These are seen, but give no curve.
pub const UNREAD: [&str; 3] = ["image", "flowRoot", "foreignObject"];

/// Elements of other namespaces, such as an editor's own, are not.
pub fn is_rendered(node: Node) -> bool {
    let kind = node.tag_name().name();
    let is_svg = node
        .tag_name()
        .namespace()
        .is_none_or(|own| own.is_empty() || own.contains("w3.org"));
    is_svg
        && (kind == "text"
            || SHAPES.contains(&kind)
            || CONTAINERS.contains(&kind)
            || UNREAD.contains(&kind))
}

/// Whether a `switch` may take it, in a viewer that has no extensions and speaks English.
pub fn is_choosable(node: Node) -> bool {
    let is_english = |list: &str| list.split(',').any(|own| own.trim().starts_with("en"));
    is_rendered(node)
        && node.tag_name().name() != "foreignObject"
        && !node.has_attribute("requiredExtensions")
        && node.attribute("systemLanguage").is_none_or(is_english)
}

/// A layer is a group at the top, or one that Inkscape marks as such. Illustrator marks none, and
/// writes a layer of one shape as that shape, so a name that says what it is for makes one too.
pub fn layer_name<'a>(
    node: Node<'a, 'a>,
    is_at_top: bool,
    purposes: &mut Purposes,
) -> Option<&'a str> {
    let is_group = node.tag_name().name() == "g";
    if !(is_group || is_at_top) {
        return None;
    }
    let names = [
        in_any_namespace(node, "label"),
        node.attribute("id"),
        node.attribute("data-name"),
    ];
    let mut names = names.into_iter().flatten().map(shortened);
    if let Some(chosen) = names.clone().find(|name| purposes.of(name).is_chosen()) {
        return Some(chosen);
    }

    // An id is made up if the name that Illustrator keeps beside it is not fit for one.
    let name = match (in_any_namespace(node, "label"), node.attribute("data-name")) {
        (None, Some(name)) => shortened(name),
        _ => names.next()?,
    };
    let is_layer = is_group && (is_at_top || in_any_namespace(node, "groupmode").is_some());
    Some(name).filter(|name| is_layer || purposes.of(name).is_said())
}

pub fn in_any_namespace<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    let attribute = node
        .attributes()
        .find(|attribute| attribute.name() == name)?;
    Some(attribute.value())
}
