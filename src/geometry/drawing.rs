//! The one drawing model: every solution turns into it, and every output format renders it.

use super::{Bounds, Point, Polygon, Shape};

#[derive(Debug)]
pub struct Drawing {
    /// The headline figures, as a sentence.
    pub caption: String,
    /// From the back to the front.
    pub layers: Vec<Layer>,
}

#[derive(Debug)]
pub struct Layer {
    pub name: &'static str,
    pub role: Role,
    /// What each figure's `values` mean.
    pub columns: &'static [&'static str],
    pub figures: Vec<Figure>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// What the items are placed in.
    Container,
    /// The answer. A drawing has one such layer, and a table lists just its figures.
    Items,
}

#[derive(Debug)]
pub struct Figure {
    pub form: Form,
    /// Figures of one tint share a colour.
    pub tint: usize,
    pub values: Vec<Datum>,
}

/// An entry in a table of figures.
#[derive(Debug, serde::Serialize)]
#[serde(untagged)]
pub enum Datum {
    Index(usize),
    Number(f64),
}

#[derive(Debug)]
pub enum Form {
    Polygon(Polygon),
}

impl Form {
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Polygon(polygon) => Bounds::around(polygon.outer.iter().copied()),
        }
    }
}

impl Layer {
    pub fn container(name: &'static str, shape: &Shape) -> Self {
        let figure = |polygon: &Polygon| Figure { form: Form::Polygon(polygon.clone()), tint: 0, values: Vec::new() };
        Self { name, role: Role::Container, columns: &[], figures: shape.polygons().iter().map(figure).collect() }
    }
}

impl Drawing {
    pub fn bounds(&self) -> Bounds {
        let figures = self.layers.iter().flat_map(|layer| &layer.figures);
        let corners = |bounds: Bounds| -> [Point; 2] { [bounds.min, bounds.max] };
        Bounds::around(figures.flat_map(|figure| corners(figure.form.bounds())))
    }
}
