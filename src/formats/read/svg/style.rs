//! The few style properties that decide whether an element is seen.

use roxmltree::Node;
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};

use crate::formats::read::refusal::{Read, refuse};

/// Style sheets are parsed before anything is counted against the limit of curves.
const MAX_STYLE_BYTES: usize = 200_000;
/// Each sheet sorts all rules again, so even an empty one counts as this many bytes.
const BYTES_A_SHEET: usize = 100;
/// A long chain of ancestors can take exponential time to match, and no drawing program writes one.
const MAX_SELECTOR_WORDS: usize = 3;
/// In the order of the fields of [`Style`].
const PROPERTIES: [&str; 6] = [
    "display",
    "visibility",
    "fill",
    "stroke",
    "opacity",
    "clip-path",
];

pub fn style_sheet<'a>(root: Node<'a, 'a>) -> Read<StyleSheet<'a>> {
    let elements = root
        .descendants()
        .filter(|node| node.tag_name().name() == "style");
    let texts: Vec<&str> = elements.filter_map(|node| node.text()).collect();
    if texts
        .iter()
        .map(|text| text.len() + BYTES_A_SHEET)
        .sum::<usize>()
        > MAX_STYLE_BYTES
    {
        refuse!("the SVG has more than {MAX_STYLE_BYTES} bytes of style sheets");
    }

    let mut sheet = StyleSheet::new();
    for text in texts {
        sheet.parse_more(text);
    }
    sheet
        .rules
        .retain(|rule| rule.selector.to_string().split(' ').count() <= MAX_SELECTOR_WORDS);
    Ok(sheet)
}

/// What an element sets for itself.
pub struct Style<'a> {
    display: Option<&'a str>,
    pub visibility: Option<&'a str>,
    pub fill: Option<&'a str>,
    pub stroke: Option<&'a str>,
    opacity: Option<&'a str>,
    clip_path: Option<&'a str>,
}

impl<'a> Style<'a> {
    /// The style sheet overrules attributes, and the `style` attribute overrules both.
    pub fn of(node: Node<'a, 'a>, sheet: &StyleSheet<'a>) -> Self {
        let mut values = PROPERTIES.map(|name| node.attribute(name));

        let rules = sheet
            .rules
            .iter()
            .filter(|rule| rule.selector.matches(&Styled(node)));
        let from_sheet = rules.flat_map(|rule| rule.declarations.iter().copied());
        let inline = DeclarationTokenizer::from(node.attribute("style").unwrap_or_default());
        for declaration in from_sheet.chain(inline) {
            if let Some(at) = PROPERTIES.iter().position(|&name| name == declaration.name) {
                values[at] = Some(declaration.value);
            }
        }

        let own = values.map(|value| value.map(str::trim).filter(|&value| value != "inherit"));
        let [display, visibility, fill, stroke, opacity, clip_path] = own;
        Self {
            display,
            visibility,
            fill,
            stroke,
            opacity,
            clip_path,
        }
    }

    /// Whether neither the element nor anything in it can be seen.
    pub fn hides_all(&self) -> bool {
        self.display == Some("none")
            || self
                .opacity
                .is_some_and(|opacity| opacity.parse() == Ok(0.0))
    }

    pub fn is_clipped(&self) -> bool {
        self.clip_path.is_some_and(|path| path != "none")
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
