//! One sheet as an SVG to cut: the page is the sheet, and each layer is a group of plain lines.

use std::fmt::{self, Write};

use kurbo::Affine;

use super::layers::{Layers, tag_attribute, write_copy};
use super::page::Page;
use super::shapes::Shapes;
use crate::formats::cut_order;
use crate::formats::tag::Tag;
use crate::formats::traces::{self, ITEM_COLOUR, SHEET_COLOUR, Stencils, Trace};
use crate::geometry::Point;
use crate::geometry::colour::Colour;
use crate::geometry::drawing::{Drawing, Form, Layer, Role};
use crate::solver::Units;

/// 0.001 in, in millimetres. Lasers' printer drivers cut only so thin a line, and engrave a thicker one.
const HAIRLINE: f64 = 0.025;

pub fn render(
    drawing: &Drawing,
    stencils: &Stencils,
    title: &str,
    units: Units,
) -> Result<String, fmt::Error> {
    let bounds = drawing.bounds(|_| true);
    let size = (bounds.max - bounds.min) * units.millimetres();
    let page = Page::new(bounds, units, Point::ORIGIN, size);
    let shares_stencils = stencils.are_too_many_to_write_out();

    // Each wave has groups of its own, and the sheet is with the parts that lie in no hole.
    let mut waves: Vec<Layers> = Vec::new();
    let mut first_maps = vec![None; stencils.all.len()];
    for layer in &drawing.layers {
        let own_waves = cut_order::waves(layer);
        waves.resize_with(waves.len().max(own_waves.len()), Layers::default);
        let by_depth = own_waves.iter().enumerate();
        for (depth, figure) in
            by_depth.flat_map(|(depth, wave)| wave.iter().map(move |figure| (depth, figure)))
        {
            let layers = &mut waves[depth];
            let Form::Placed(outline, pose) = &figure.form else {
                let mut attributes = format!(r#"fill="none" stroke="{}" "#, colour_of(layer));
                let tag = if layer.role == Role::Sheet {
                    Tag::Sheet
                } else {
                    Tag::Outline
                };
                attributes += &tag_attribute(tag);
                let out = layers.of(Some(layer.name), tag);
                Shapes { page: &page, out }.form(&attributes, &figure.form)?;
                continue;
            };

            let number = stencils.number_of(outline);
            let (stencil, map) = (&stencils.all[number], page.map * traces::map_of(pose));
            if !shares_stencils {
                add_traces(layers, &stencil.traces, layer, map, &page)?;
                continue;
            }
            let (id, out) = (
                format!("part-{number}"),
                layers.of(Some(layer.name), Tag::Part),
            );
            if first_maps[number].is_none() {
                let mut own = Layers::default();
                add_traces(&mut own, &stencil.traces, layer, map, &page)?;
                writeln!(out, r#"<defs><g id="{id}">"#)?;
                own.write(out)?;
                writeln!(out, "</g></defs>")?;
            }
            write_copy(out, &id, *first_maps[number].get_or_insert(map), map)?;
        }
    }

    let mut out = String::new();
    page.write_start(&mut out, &format!(r#"stroke-width="{HAIRLINE}""#), title)?;
    for layers in waves.into_iter().rev() {
        layers.write(&mut out)?;
    }
    writeln!(out, "</svg>")?;
    Ok(out)
}

fn colour_of(layer: &Layer) -> Colour {
    match layer.role {
        Role::Sheet => SHEET_COLOUR,
        Role::Container => Colour::INK,
        _ => ITEM_COLOUR,
    }
}

fn add_traces(
    layers: &mut Layers,
    traces: &[Trace],
    layer: &Layer,
    map: Affine,
    page: &Page,
) -> fmt::Result {
    for trace in traces {
        let mut trace = trace.clone();
        if layer.role == Role::Sheet {
            trace.tag = Tag::Sheet;
        }
        let (name, colour) = trace.default_style((layer.name, colour_of(layer)));
        layers.add(&trace, map, page, Some(name), colour)?;
    }
    Ok(())
}
