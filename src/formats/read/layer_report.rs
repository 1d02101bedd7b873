//! What each layer of a drawing was read as.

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
