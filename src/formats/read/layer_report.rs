//! What each layer and each colour of a drawing was read as.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use utoipa::ToSchema;

use super::sketch::{ReadAs, Sketch};

/// A layer of a drawing.
#[derive(Debug, Serialize, ToSchema)]
pub struct DrawingLayer {
    /// As `layers` and `mark_layers` take it.
    pub name: String,
    /// How many entities it has, with blocks and references expanded.
    pub entities: usize,
    /// `boundary` if any of them is one; else `mark` if any is one; else `left_out`.
    pub read_as: ReadAs,
    /// How many of them are part of an outline or a hole.
    pub boundaries: usize,
    /// How many of them travel with a part.
    pub marks: usize,
    /// Their colours, as `mark_colors` takes them.
    pub colors: BTreeSet<String>,
}

/// A colour of a drawing.
#[derive(Debug, Serialize, ToSchema)]
pub struct DrawingColor {
    /// As `#rrggbb`. DXF's white is black, as on paper.
    pub color: String,
    /// How many entities have it, without those that are hidden or not in `layers`.
    pub entities: usize,
    /// `boundary` if any of them is one; else `mark` if any is one; else `left_out`.
    pub read_as: ReadAs,
    /// How many of them are part of an outline or a hole.
    pub boundaries: usize,
    /// How many of them travel with a part.
    pub marks: usize,
}

/// The most used first.
pub fn colours(sketch: &Sketch) -> Vec<DrawingColor> {
    /// All of DXF's numbered colours. Only a picture has more.
    const MAX_LISTED: usize = 255;

    let mut colours: BTreeMap<[u8; 3], DrawingColor> = BTreeMap::new();
    for entity in &sketch.entities {
        let Some(colour) = entity.pen.colour() else {
            continue;
        };
        let tally = colours.entry(colour.rgb()).or_insert_with(|| DrawingColor {
            color: colour.to_string(),
            entities: 0,
            read_as: ReadAs::LeftOut,
            boundaries: 0,
            marks: 0,
        });
        tally.entities += 1;
        tally.read_as = tally.read_as.max(entity.read_as());
        tally.boundaries += usize::from(entity.read_as() == ReadAs::Boundary);
        tally.marks += usize::from(entity.read_as() == ReadAs::Mark);
    }

    let mut colours: Vec<DrawingColor> = colours.into_values().collect();
    colours.sort_by_key(|own| Reverse(own.entities));
    colours.truncate(MAX_LISTED);
    colours
}

/// In the order of their names.
pub fn layers(sketch: &Sketch) -> Vec<DrawingLayer> {
    /// A picture's layer can have a colour for each of its shapes.
    const MAX_COLOURS: usize = 32;

    let mut layers: BTreeMap<&str, DrawingLayer> = BTreeMap::new();
    for (name, &passed_over) in &sketch.layers {
        let layer = DrawingLayer {
            name: name.clone(),
            entities: passed_over,
            read_as: ReadAs::LeftOut,
            boundaries: 0,
            marks: 0,
            colors: BTreeSet::new(),
        };
        layers.insert(name, layer);
    }

    for entity in &sketch.entities {
        let Some(layer) = entity
            .pen
            .layer
            .as_deref()
            .and_then(|name| layers.get_mut(name))
        else {
            continue;
        };
        layer.entities += 1;
        layer.read_as = layer.read_as.max(entity.read_as());
        layer.boundaries += usize::from(entity.read_as() == ReadAs::Boundary);
        layer.marks += usize::from(entity.read_as() == ReadAs::Mark);
        if layer.colors.len() < MAX_COLOURS {
            layer
                .colors
                .extend(entity.pen.colour().map(|colour| colour.to_string()));
        }
    }
    layers.into_values().collect()
}
