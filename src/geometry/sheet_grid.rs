//! Where sheets stand in a drawing: in rows from the top, which make about a square.

use std::collections::HashMap;

use super::drawing::{Datum, Figure, Form, Layer, Role};
use super::{Bounds, Point, Polygon, Pose, Shape};

/// The space between sheets, as a share of their shorter side.
const SPACE_SHARE: f64 = 0.12;
/// A heading lies between these shares of that space, above its sheet.
const HEADING_BOTTOM_SHARE: f64 = 0.1;
const HEADING_TOP_SHARE: f64 = 0.7;

pub struct SheetGrid {
    /// Each sheet's own box, and its move to its place. The first stays where it is.
    sheets: Vec<(Bounds, Point)>,
    space: f64,
}

impl SheetGrid {
    /// For sheets with these boxes, which are not none. Each has a cell that would hold any.
    pub fn new(boxes: &[Bounds]) -> Self {
        let most = |size: fn(&Bounds) -> f64| boxes.iter().map(size).fold(0.0, f64::max);
        let (width, height) = (most(Bounds::width), most(Bounds::height));
        let space = SPACE_SHARE * width.min(height);
        let columns = (boxes.len() as f64 * height / width).sqrt().ceil() as usize;
        let columns = columns.clamp(1, boxes.len());

        let placed = |(sheet, own): (usize, &Bounds)| {
            let (column, row) = ((sheet % columns) as f64, (sheet / columns) as f64);
            let cell = Point::new(column * (width + space), -row * (height + space));
            (*own, boxes[0].min - own.min + cell)
        };
        Self {
            sheets: boxes.iter().enumerate().map(placed).collect(),
            space,
        }
    }

    /// The box of a strip or of a rectangle at the origin. An empty strip is drawn as a square.
    pub fn box_of_size(width: f64, height: f64) -> Bounds {
        Bounds {
            min: Point::ORIGIN,
            max: Point::new(if width > 0.0 { width } else { height }, height),
        }
    }

    /// From a sheet's own coordinates to its place.
    pub fn shift_of(&self, sheet: usize) -> Point {
        self.sheets[sheet].1
    }

    pub fn places(&self) -> impl Iterator<Item = Bounds> {
        self.sheets.iter().map(|(own, shift)| own.moved(*shift))
    }

    pub fn rectangles(&self) -> Layer {
        sheets(
            self.places()
                .map(|place| Figure::plain(rectangle(place)))
                .collect(),
        )
    }

    /// Each sheet is the one of `shapes` that `choices` gives for it.
    pub fn copies_of(&self, shapes: &[&Shape], choices: &[usize]) -> Layer {
        let mut layers = HashMap::new();
        let mut figures = Vec::new();
        for (sheet, &choice) in choices.iter().enumerate() {
            let own = layers
                .entry(choice)
                .or_insert_with(|| Layer::sheet(shapes[choice]));
            for figure in &own.figures {
                if let Form::Placed(outline, _) = &figure.form {
                    let pose = Pose::new(self.shift_of(sheet), 0.0);
                    figures.push(Figure::plain(Form::Placed(outline.clone(), pose)));
                }
            }
        }
        sheets(figures)
    }

    /// Each sheet's number with its note. A lone sheet has none.
    pub fn headings(&self, notes: impl Iterator<Item = String>) -> Layer {
        let mut figures = Vec::new();
        if self.sheets.len() > 1 {
            for (sheet, (place, note)) in self.places().zip(notes).enumerate() {
                let above = Bounds {
                    min: Point::new(place.min.x, place.max.y + HEADING_BOTTOM_SHARE * self.space),
                    max: Point::new(place.max.x, place.max.y + HEADING_TOP_SHARE * self.space),
                };
                figures.push(Figure {
                    form: rectangle(above),
                    tint: 0,
                    values: vec![Datum::Text(format!("sheet {sheet}: {note}"))],
                });
            }
        }
        Layer {
            name: "headings",
            role: Role::Heading,
            columns: &[],
            figures,
        }
    }
}

fn sheets(figures: Vec<Figure>) -> Layer {
    Layer {
        name: "sheets",
        role: Role::Sheet,
        columns: &[],
        figures,
    }
}

fn rectangle(bounds: Bounds) -> Form {
    Form::Polygon(Polygon::solid(bounds.corners().to_vec()))
}
