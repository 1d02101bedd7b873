//! All of a result as a picture. A part from a drawing is tinted, and drawn over with its own pens.

use std::fmt::{self, Write};

use kurbo::Affine;

use super::layers::{Layers, tag_attribute, write_copy};
use super::notes::{INK, Notes};
use super::page::Page;
use super::shapes::Shapes;
use crate::formats::tag::Tag;
use crate::formats::traces::{self, Stencils, Stuff, Trace};
use crate::geometry::Outline;
use crate::geometry::colour::Colour;
use crate::geometry::drawing::{Drawing, Form, Layer, Role};
use crate::solver::Units;

/// Fill and edge colours that stay apart in grey print and for most kinds of colour blindness.
const TINTS: [(&str, &str); 6] = [
    ("#a9cdea", "#1f5c8b"),
    ("#f6c98b", "#9a5b00"),
    ("#a5d9c3", "#11694d"),
    ("#e5b8d4", "#8a3a69"),
    ("#eee79a", "#77700a"),
    ("#c4bfe6", "#4a4191"),
];
const CONTAINER_FILL: &str = "#f3f4f6";
const WARNING_FILL: &str = "#e5322d";
const GUIDE_INK: &str = "#b3261e";

// In the notes' units.
const CONTAINER_STROKE: f64 = 2.0;
const ITEM_STROKE: f64 = 1.0;
const GUIDE_STROKE: f64 = 1.6;
const FEW_GUIDES: usize = 100;

struct Picture<'a> {
    page: &'a Page,
    note_unit: f64,
    stencils: &'a Stencils,
    /// If copies refer to one definition: for each stencil, the map that it was defined under.
    first_maps: Option<Vec<Option<Affine>>>,
    out: String,
}

pub fn render(
    drawing: &Drawing,
    stencils: &Stencils,
    label: Option<&str>,
    units: Units,
) -> Result<String, fmt::Error> {
    let notes = Notes::new(drawing, label, units);
    let mut picture = Picture {
        page: &notes.page,
        note_unit: notes.unit,
        stencils,
        first_maps: stencils
            .are_too_many_to_write_out()
            .then(|| vec![None; stencils.all.len()]),
        out: String::new(),
    };
    let title = label.unwrap_or(&drawing.caption);
    notes.page.write_start(
        &mut picture.out,
        r#"role="img" style="background:#fff""#,
        title,
    )?;
    for layer in &drawing.layers {
        picture.write_layer(layer)?;
    }

    let mut out = picture.out;
    notes.write(&mut out)?;
    writeln!(out, "</svg>")?;
    Ok(out)
}

impl Picture<'_> {
    fn write_layer(&mut self, layer: &Layer) -> fmt::Result {
        let stroke = match layer.role {
            Role::Heading => return Ok(()),
            Role::Sheet | Role::Container | Role::Warning => CONTAINER_STROKE * self.note_unit,
            Role::Items | Role::Cover | Role::Inset => self.item_stroke(layer),
            Role::Guide | Role::InsetGuide if layer.figures.len() > FEW_GUIDES => {
                ITEM_STROKE * self.note_unit / 2.0
            }
            Role::Guide | Role::InsetGuide => GUIDE_STROKE * self.note_unit,
        };
        let (name, stroke) = (layer.name, self.page.rounded(stroke));
        writeln!(
            self.out,
            r#"<g id="{name}" stroke-width="{stroke}" stroke-linejoin="round" fill-rule="evenodd">"#
        )?;

        let mut own_layers = Layers::default();
        for alike in layer.figures.chunk_by(|a, b| a.tint == b.tint) {
            let (fill, edge) = match layer.role {
                Role::Sheet | Role::Container => (CONTAINER_FILL, INK),
                Role::Warning => (WARNING_FILL, WARNING_FILL),
                Role::Items | Role::Cover | Role::Inset => TINTS[alike[0].tint % TINTS.len()],
                Role::Guide | Role::InsetGuide | Role::Heading => ("none", GUIDE_INK),
            };
            let opacity = if layer.role == Role::Cover {
                r#" fill-opacity="0.35""#
            } else {
                ""
            };
            writeln!(self.out, r#"<g fill="{fill}" stroke="{edge}"{opacity}>"#)?;
            for figure in alike {
                self.write_form(&figure.form, &mut own_layers)?;
            }
            writeln!(self.out, "</g>")?;
        }
        own_layers.write(&mut self.out)?;
        writeln!(self.out, "</g>")
    }

    /// Thinner for small items, which their own edges would otherwise hide.
    fn item_stroke(&self, layer: &Layer) -> f64 {
        const SHARE_OF_ITEM: f64 = 0.03;
        const SAMPLES: usize = 50;
        let sample = layer
            .figures
            .iter()
            .step_by(layer.figures.len().div_ceil(SAMPLES).max(1));
        let sizes: Vec<f64> = sample
            .map(|figure| figure.form.bounds().diagonal())
            .collect();
        let mean_size =
            sizes.iter().sum::<f64>() * self.page.units.millimetres() / sizes.len().max(1) as f64;
        (ITEM_STROKE * self.note_unit).min(SHARE_OF_ITEM * mean_size)
    }

    fn write_form(&mut self, form: &Form, own_layers: &mut Layers) -> fmt::Result {
        let Form::Placed(outline, pose) = form else {
            return self.shapes().form("", form);
        };
        let number = self.stencils.number_of(outline);
        let traces = &self.stencils.all[number].traces;
        let map = self.page.map * traces::map_of(pose);
        let Some(first_maps) = &mut self.first_maps else {
            return self.write_part(outline, traces, map, own_layers);
        };

        // The first copy is defined where it stands, and the others turn and move that.
        let id = format!("part-{number}");
        let is_first = first_maps[number].is_none();
        let first = *first_maps[number].get_or_insert(map);
        if is_first {
            let mut layers = Layers::default();
            writeln!(self.out, r#"<defs><g id="{id}">"#)?;
            self.write_part(outline, traces, map, &mut layers)?;
            layers.write(&mut self.out)?;
            writeln!(self.out, "</g></defs>")?;
        }
        write_copy(&mut self.out, &id, first, map)
    }

    fn write_part(
        &mut self,
        outline: &Outline,
        traces: &[Trace],
        map: Affine,
        own_layers: &mut Layers,
    ) -> fmt::Result {
        let mut boundary = Vec::new();
        for trace in traces.iter().filter(|trace| trace.tag != Tag::Mark) {
            if let Stuff::Curves(curves) = trace.mapped(map) {
                boundary.extend(curves);
            }
        }

        // A boundary that came with no pen has the tint's own edge.
        let is_styled = outline.artwork.iter().any(|artwork| artwork.is_styled());
        let attributes = if is_styled {
            tag_attribute(Tag::Tint) + r#"stroke="none" "#
        } else {
            String::new()
        };
        self.shapes().curves(&attributes, &boundary)?;
        for trace in traces
            .iter()
            .filter(|trace| is_styled || trace.tag == Tag::Mark)
        {
            own_layers.add(trace, map, self.page, None, Colour::INK)?;
        }
        Ok(())
    }

    fn shapes(&mut self) -> Shapes<'_> {
        Shapes {
            page: self.page,
            out: &mut self.out,
        }
    }
}
