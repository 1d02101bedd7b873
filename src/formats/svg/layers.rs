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

/// Elements by their layers, in the order in which those come up.
#[derive(Default)]
pub struct Layers {
    groups: Vec<(Option<String>, String)>,
    places: HashMap<Option<String>, usize>,
}

impl Layers {
    /// The elements of a layer, or those that are in none.
    pub fn of(&mut self, name: Option<&str>) -> &mut String {
        let name = name.map(str::to_owned);
        let place = *self.places.entry(name.clone()).or_insert(self.groups.len());
        if place == self.groups.len() {
            self.groups.push((name, String::new()));
        }
        &mut self.groups[place].1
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
            out: self.of(pen.layer.as_deref().or(layer)),
        };
        match trace.mapped(map) {
            Stuff::Curves(curves) => shapes.curves(&attributes, &curves),
            Stuff::Text(lettering) => shapes.text(&attributes, &lettering),
        }
    }

    pub fn write(self, out: &mut String) -> fmt::Result {
        for (name, elements) in self.groups {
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
