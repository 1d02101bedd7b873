//! CSS's cascade: the value that an element's attributes, the style sheets and its own `style` give
//! each property.

use std::cell::Cell;
use std::collections::HashMap;

use roxmltree::Node;
use simplecss::{AttributeOperator, PseudoClass, Selector};

use super::css::{self, Declaration, NAMES, Property, Rule};
use crate::formats::read::refusal::{Read, quoted, refuse};
use crate::formats::read::warnings::{Remark, Warnings};

const MAX_SELECTORS: usize = 200_000;
/// Matching recurses on a selector's parts, and no drawing program writes a longer one.
const MAX_SELECTOR_BYTES: usize = 500;
/// In tests of an element against part of a selector: about half a second.
const MAX_STEPS: usize = 40_000_000;
const BYTES_A_STEP: usize = 16;
/// These can change what is drawn.
const CONDITIONAL_RULES: [&str; 5] = ["media", "import", "supports", "layer", "container"];

const UNREAD_RULE: Remark = Remark::plain("style rules that are not understood are not applied");

struct Entry<'a> {
    selector: Selector<'a>,
    /// Which of the sheet's blocks of declarations it applies.
    block: usize,
}

#[derive(Default)]
pub struct StyleSheet<'a> {
    blocks: Vec<Vec<Declaration<'a>>>,
    entries: Vec<Entry<'a>>,
    /// Programs write thousands of rules for one class or one id each, so those are looked up.
    by_class: HashMap<&'a str, Vec<usize>>,
    by_id: HashMap<&'a str, Vec<usize>>,
    others: Vec<usize>,
    steps: Cell<usize>,
}

impl<'a> StyleSheet<'a> {
    pub fn of_document(root: Node<'a, 'a>, warnings: &mut Warnings) -> Read<Self> {
        let elements = root
            .descendants()
            .filter(|node| node.tag_name().name() == "style");
        let texts = elements.flat_map(|element| element.children().filter(Node::is_text));
        let mut sheet = Self::default();
        for rule in texts.filter_map(|node| node.text()).flat_map(css::rules) {
            match rule {
                Rule::At(name) if CONDITIONAL_RULES.contains(&name.as_str()) => {
                    warnings.count(UNREAD_RULE, &format!("`@{name}`"), None);
                }
                Rule::Style {
                    selectors,
                    declarations,
                } if !declarations.is_empty() => {
                    for text in selectors {
                        sheet.add(text, warnings)?;
                    }
                    sheet.blocks.push(declarations);
                }
                _ => {}
            }
        }
        Ok(sheet)
    }

    /// For the block that comes next.
    fn add(&mut self, text: &'a str, warnings: &mut Warnings) -> Read<()> {
        if self.entries.len().max(self.blocks.len()) == MAX_SELECTORS {
            refuse!("the SVG has too many style rules: more than {MAX_SELECTORS}");
        }
        let text = if text == ":root" { "svg" } else { text };
        let is_readable = text.len() <= MAX_SELECTOR_BYTES && !text.contains(['\\', '~']);
        let Some(selector) = Some(text).filter(|_| is_readable).and_then(Selector::parse) else {
            warnings.count(UNREAD_RULE, &quoted(text), None);
            return Ok(());
        };

        let is_name = |name: &&str| {
            name.chars()
                .all(|own| own.is_alphanumeric() || "-_".contains(own))
        };
        let name_after = |mark: char| text.strip_prefix(mark).filter(is_name);
        let list = match (name_after('.'), name_after('#')) {
            (Some(class), _) => self.by_class.entry(class).or_default(),
            (_, Some(id)) => self.by_id.entry(id).or_default(),
            _ => &mut self.others,
        };
        list.push(self.entries.len());
        self.entries.push(Entry {
            selector,
            block: self.blocks.len(),
        });
        Ok(())
    }

    /// The style sheets overrule attributes, `style` overrules both, and `!important` all three.
    pub fn style_of(&self, node: Node<'a, 'a>) -> Read<Style<'a>> {
        let mut style = Style::default();
        for attribute in node.attributes().filter(|own| own.namespace().is_none()) {
            if let Some(property) = NAMES.iter().position(|&name| name == attribute.name()) {
                style.values[property] = Some(attribute.value().trim());
            }
        }

        let inline = css::declarations(node.attribute("style").unwrap_or_default());
        let blocks = self.matching(node)?;
        for is_important in [false, true] {
            let declared = blocks.iter().copied().flatten().chain(&inline);
            for own in declared.filter(|own| own.is_important == is_important) {
                style.values[own.property] = Some(own.value);
                style.has_css_transform |= own.property == Property::Transform as usize;
            }
        }

        // A long value is read again for each element that it applies to.
        let values = style.values.iter().flatten();
        self.step(values.map(|value| value.len()).sum::<usize>() / BYTES_A_STEP);
        Ok(style)
    }

    /// The least specific first.
    fn matching(&self, node: Node<'a, 'a>) -> Read<Vec<&Vec<Declaration<'a>>>> {
        /// Sorting and applying a rule takes about as long as this many tests.
        const STEPS_A_MATCH: usize = 16;

        let classes = node
            .attribute("class")
            .unwrap_or_default()
            .split_whitespace();
        let by_class = classes.filter_map(|class| self.by_class.get(class));
        let by_id = node.attribute("id").and_then(|id| self.by_id.get(id));
        let element = Styled { node, sheet: self };
        let matches = |&&at: &&usize| self.step(1) && self.entries[at].selector.matches(&element);

        let found = by_class
            .chain(by_id)
            .flatten()
            .chain(self.others.iter().filter(matches));
        let mut found: Vec<usize> = found
            .take_while(|_| self.step(STEPS_A_MATCH))
            .copied()
            .collect();
        if !self.step(0) {
            refuse!(
                "the SVG has too many style rules for its elements; save it with presentation \
                 attributes"
            );
        }
        found.sort_by_key(|&at| (self.entries[at].selector.specificity(), at));
        Ok(found
            .into_iter()
            .map(|at| &self.blocks[self.entries[at].block])
            .collect())
    }

    /// Says whether there were that many steps left.
    fn step(&self, count: usize) -> bool {
        self.steps.set(self.steps.get() + count);
        self.steps.get() <= MAX_STEPS
    }
}

/// What an element sets for itself.
#[derive(Default)]
pub struct Style<'a> {
    values: [Option<&'a str>; NAMES.len() + 1],
    /// A transform in a style has another syntax than the attribute.
    pub has_css_transform: bool,
}

impl<'a> Style<'a> {
    pub fn get(&self, property: Property) -> Option<&'a str> {
        let is_set = |value: &&str| !matches!(*value, "" | "inherit" | "unset");
        self.values[property as usize].filter(is_set)
    }

    pub fn is(&self, property: Property, keyword: &str) -> bool {
        self.get(property)
            .is_some_and(|value| value.eq_ignore_ascii_case(keyword))
    }

    /// Whether it is set to anything but `none`.
    pub fn has(&self, property: Property) -> bool {
        self.get(property).is_some() && !self.is(property, "none")
    }

    /// For an opacity: `None` if it is not set.
    pub fn is_zero(&self, property: Property) -> Option<bool> {
        let number: f64 = self.get(property)?.trim_end_matches('%').parse().ok()?;
        Some(number <= 0.0)
    }

    /// Whether neither the element nor anything in it can be seen.
    pub fn hides_all(&self) -> bool {
        self.is(Property::Display, "none") || self.is_zero(Property::Opacity) == Some(true)
    }
}

/// An element that has no relatives once the sheet's steps have run out, so that matching ends.
struct Styled<'a, 's> {
    node: Node<'a, 'a>,
    sheet: &'s StyleSheet<'a>,
}

impl<'a> Styled<'a, '_> {
    fn first_element(&self, nodes: impl Iterator<Item = Node<'a, 'a>>) -> Option<Self> {
        let node = nodes
            .take_while(|_| self.sheet.step(1))
            .find(Node::is_element)?;
        Some(Self { node, ..*self })
    }
}

impl simplecss::Element for Styled<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.first_element(self.node.ancestors().skip(1))
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.first_element(self.node.prev_siblings().skip(1))
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        let value = self.node.attribute(name);
        let steps = self.node.attributes().len() / 4 + value.map_or(0, str::len) / BYTES_A_STEP;
        self.sheet.step(1 + steps) && value.is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}
