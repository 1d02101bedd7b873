//! Parts' traces in the layers and colours that they came with.

use std::collections::HashMap;
use std::fmt::{self, Write};

use kurbo::Affine;

use super::page::{Page, escaped};
use super::shapes::Shapes;
use crate::formats::tag::{SVG_ATTRIBUTE, Tag};
use crate::formats::traces::{Stuff, Trace};
use crate::geometry::artwork::FillRule;
use crate::geometry::colour::Colour;

struct Group {
    name: Option<String>,
    elements: String,
    /// The last to be cut of what it holds.
    latest: Tag,
}

/// Elements by their layers.
#[derive(Default)]
pub struct Layers {
    groups: Vec<Group>,
    places: HashMap<Option<String>, usize>,
}

impl Layers {
    /// The elements of a layer, or those that are in none, for adding one with that `tag`.
    pub fn of(&mut self, name: Option<&str>, tag: Tag) -> &mut String {
        let name = name.map(str::to_owned);
        let place = *self.places.entry(name.clone()).or_insert(self.groups.len());
        if place == self.groups.len() {
            self.groups.push(Group {
                name,
                elements: String::new(),
                latest: tag,
            });
        }
        let group = &mut self.groups[place];
        group.latest = group.latest.max(tag);
        &mut group.elements
    }

    /// `map` puts it on the page. `layer` and `colour` count if its pen has none.
    pub fn add(
        &mut self,
        trace: &Trace,
        map: Affine,
        page: &Page,
        layer: Option<&str>,
        colour: Colour,
    ) -> fmt::Result {
        let pen = &trace.pen;
        let colour = pen.colour().unwrap_or(colour);
        let mut attributes = tag_attribute(trace.tag);
        match (&trace.stuff, pen.fill) {
            (Stuff::Curves(_), None) => write!(attributes, r#"fill="none" stroke="{colour}" "#)?,
            (_, rule) => {
                let rule = if rule == Some(FillRule::EvenOdd) {
                    "evenodd"
                } else {
                    "nonzero"
                };
                write!(
                    attributes,
                    r#"fill="{colour}" fill-rule="{rule}" stroke="none" "#
                )?;
            }
        }
        if let Some(line_type) = &pen.line_type {
            let in_millimetres =
                |length: &f64| page.rounded(length * page.units.millimetres()).to_string();
            let dashes: Vec<String> = line_type.dashes.iter().map(in_millimetres).collect();
            let dashes = if dashes.is_empty() {
                "6 3".to_owned()
            } else {
                dashes.join(" ")
            };
            write!(attributes, r#"stroke-dasharray="{dashes}" "#)?;
        }

        let mut shapes = Shapes {
            page,
            out: self.of(pen.layer.as_deref().or(layer), trace.tag),
        };
        match trace.mapped(map) {
            Stuff::Curves(curves) => shapes.curves(&attributes, &curves),
            Stuff::Text(lettering) => shapes.text(&attributes, &lettering),
        }
    }

    /// Layers of marks come first, and those with outlines last.
    pub fn write(mut self, out: &mut String) -> fmt::Result {
        self.groups.sort_by_key(|group| group.latest);
        for Group { name, elements, .. } in self.groups {
            match name.as_deref().map(escaped) {
                Some(name) => {
                    writeln!(
                        out,
                        r#"<g inkscape:groupmode="layer" inkscape:label="{name}">"#
                    )?;
                    writeln!(out, "{elements}</g>")?;
                }
                None => out.push_str(&elements),
            }
        }
        Ok(())
    }
}

pub fn tag_attribute(tag: Tag) -> String {
    format!(r#"{SVG_ATTRIBUTE}="{}" "#, tag.name())
}

/// A copy of the definition `id`, which is on the page as `first` put it there. `own` puts this copy there.
pub fn write_copy(out: &mut String, id: &str, first: Affine, own: Affine) -> fmt::Result {
    let [a, b, c, d, e, f] = (own * first.inverse())
        .as_coeffs()
        .map(|entry| (entry * 1e12).round() / 1e12 + 0.0);
    writeln!(
        out,
        r##"<use href="#{id}" transform="matrix({a} {b} {c} {d} {e} {f})"/>"##
    )
}
