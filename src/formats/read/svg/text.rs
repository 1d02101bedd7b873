//! The lines of an SVG's `text` element. A line has the style that it starts in.

use roxmltree::Node;
use svgtypes::LengthListParser;

use super::paint::Paint;
use super::style::StyleSheet;
use crate::formats::read::refusal::Read;
use crate::formats::read::sketch::shortened;
use crate::geometry::Point;
use crate::geometry::lettering::{CAPITAL_SHARE, Lettering};

pub struct Line<'a> {
    text: String,
    anchor: Point,
    pub paint: Paint<'a>,
}

impl Line<'_> {
    /// In the element's coordinates, whose y runs down.
    pub fn lettering(&self) -> Lettering {
        let height = CAPITAL_SHARE * self.paint.font_size;
        let first_family = |list: &str| {
            let first = shortened(list).split(',').next().unwrap_or_default();
            first.trim_matches([' ', '\'', '"']).to_owned()
        };
        Lettering {
            text: self.text.split_whitespace().collect::<Vec<_>>().join(" "),
            anchor: self.anchor,
            alignment: self.paint.alignment,
            along: Point::new(height, 0.0),
            up: Point::new(0.0, -height),
            font: self.paint.font_family.map(first_family),
        }
    }
}

struct Typesetter<'a, 's> {
    styles: &'s StyleSheet<'a>,
    lines: Vec<Line<'a>>,
    position: Point,
    starts_line: bool,
}

/// `paint` is that of `text` itself.
pub fn lines<'a>(
    text: Node<'a, 'a>,
    paint: Paint<'a>,
    styles: &StyleSheet<'a>,
) -> Read<Vec<Line<'a>>> {
    let mut typesetter = Typesetter {
        styles,
        lines: Vec::new(),
        position: Point::ORIGIN,
        starts_line: true,
    };
    typesetter.set(text, paint)?;
    Ok(typesetter.lines)
}

impl<'a> Typesetter<'a, '_> {
    fn set(&mut self, span: Node<'a, 'a>, paint: Paint<'a>) -> Read<()> {
        // Of a list of places, one for each letter, the first is taken.
        let [x, y, dx, dy] = ["x", "y", "dx", "dy"].map(|name| {
            let first = LengthListParser::from(span.attribute(name)?).next()?;
            Some(paint.font_length(first.ok()?))
        });
        self.starts_line |= x.or(y).or(dy).is_some();
        self.position.x = x.unwrap_or(self.position.x) + dx.unwrap_or(0.0);
        self.position.y = y.unwrap_or(self.position.y) + dy.unwrap_or(0.0);

        for child in span.children() {
            if child.is_text() && paint.is_seen() {
                self.add_words(child.text().unwrap_or_default(), paint);
            } else if matches!(child.tag_name().name(), "tspan" | "a") {
                let style = self.styles.style_of(child)?;
                if !style.hides_all() {
                    self.set(child, paint.with(&style))?;
                }
            }
        }
        Ok(())
    }

    fn add_words(&mut self, words: &str, paint: Paint<'a>) {
        match self.lines.last_mut() {
            Some(line) if !self.starts_line => line.text.push_str(words),
            _ if words.trim().is_empty() => {}
            _ => {
                self.starts_line = false;
                self.lines.push(Line {
                    text: words.to_owned(),
                    anchor: self.position,
                    paint,
                });
            }
        }
    }
}
