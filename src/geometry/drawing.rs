//! The one drawing model: every solution turns into it, and every output format renders it.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use rstar::RTree;

use super::disc::Disc;
use super::{Bounds, Outline, Point, Polygon, Pose, Shape, scanline};

#[derive(Debug)]
pub struct Drawing {
    /// The headline figures, as a sentence.
    pub caption: String,
    /// From the back to the front.
    pub layers: Vec<Layer>,
    /// Those that the first layer draws. Empty if that layer is one container, or there is none.
    pub sheets: Vec<Sheet>,
}

#[derive(Debug)]
pub struct Sheet {
    /// Where it stands.
    pub place: Bounds,
    /// Whether it is cut exactly as the one before.
    pub is_repeat: bool,
    /// Its row in a table of the sheets, with the columns' names.
    pub values: Vec<(&'static str, Datum)>,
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
    /// The stock that the items are cut from.
    Sheet,
    /// A part that the items are placed in or on.
    Container,
    /// The answer. A drawing has one layer of this role or the next, and a table lists just its figures.
    Items,
    /// An answer whose items overlap, and are drawn translucent.
    Cover,
    /// What is wrong with the answer.
    Warning,
    /// Lines that explain the answer, and are not cut.
    Guide,
    /// Items and lines of a picture beside the answer. They are not to scale, so only SVG has them.
    Inset,
    InsetGuide,
    /// Places for text alone, in SVG alone.
    Heading,
}

impl Role {
    pub fn is_answer(self) -> bool {
        matches!(self, Self::Items | Self::Cover)
    }

    pub fn holds_items(self) -> bool {
        matches!(self, Self::Sheet | Self::Container)
    }

    pub fn is_to_scale(self) -> bool {
        !matches!(self, Self::Inset | Self::InsetGuide | Self::Heading)
    }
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
    /// A caller's id. In a picture it is written on its figure.
    Text(String),
}

impl Datum {
    fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Index(_) | Self::Number(_) => None,
        }
    }
}

pub struct Label<'a> {
    pub text: &'a str,
    /// Well inside the figure.
    pub centre: Point,
    /// The figure's width there.
    pub width: f64,
}

#[derive(Debug)]
pub enum Form {
    Polygon(Polygon),
    /// A caller's shape. Its copies would fill memory if each had its own vertices.
    Placed(Arc<Outline>, Pose),
    Circle(Disc),
    /// An open polyline.
    Line(Vec<Point>),
}

impl Form {
    /// `None` for a circle or a line.
    pub fn polygon(&self) -> Option<Cow<'_, Polygon>> {
        match self {
            Self::Polygon(polygon) => Some(Cow::Borrowed(polygon)),
            Self::Placed(outline, pose) => Some(Cow::Owned(outline.polygon.posed(pose))),
            Self::Circle(_) | Self::Line(_) => None,
        }
    }

    pub fn vertex_count(&self) -> usize {
        match self {
            Self::Polygon(polygon) => polygon.rings().map(<[_]>::len).sum(),
            Self::Placed(outline, _) => outline.polygon.rings().map(<[_]>::len).sum(),
            Self::Circle(_) => 1,
            Self::Line(points) => points.len(),
        }
    }

    fn first_point(&self) -> Point {
        match self {
            Self::Polygon(polygon) => polygon.outer[0],
            Self::Placed(outline, pose) => pose.apply(outline.polygon.outer[0]),
            Self::Circle(disc) => disc.centre,
            Self::Line(points) => points[0],
        }
    }

    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Circle(disc) => disc.bounds(),
            Self::Line(points) => Bounds::around(points.iter().copied()),
            _ => Bounds::around(
                self.polygon()
                    .iter()
                    .flat_map(|polygon| polygon.outer.iter().copied()),
            ),
        }
    }
}

impl Figure {
    fn shift(&mut self, by: Point) {
        match &mut self.form {
            Form::Polygon(polygon) => *polygon = polygon.map(|vertex| vertex + by),
            Form::Placed(_, pose) => *pose = Pose::new(pose.position() + by, pose.rotation_deg),
            Form::Circle(disc) => disc.centre = disc.centre + by,
            Form::Line(points) => points.iter_mut().for_each(|point| *point = *point + by),
        }
    }

    pub fn plain(form: Form) -> Self {
        Self {
            form,
            tint: 0,
            values: Vec::new(),
        }
    }

    /// Its id, if it has one, and where that can be written.
    pub fn label(&self) -> Option<Label<'_>> {
        let text = self.values.iter().find_map(Datum::as_text)?;
        let rings: Vec<_> = self
            .form
            .polygon()?
            .rings()
            .map(<[Point]>::to_vec)
            .collect();
        let (centre, width) = scanline::inner_point(&rings)?;
        Some(Label {
            text,
            centre,
            width,
        })
    }
}

impl Layer {
    pub fn container(name: &'static str, shape: &Shape) -> Self {
        let figure = |outline| Figure::plain(Form::Placed(outline, Pose::default()));
        Self {
            name,
            role: Role::Container,
            columns: &[],
            figures: shape.outlines().into_iter().map(figure).collect(),
        }
    }

    /// Without the layers and marks of the drawing that it came from, so that no cutter takes it for a part.
    pub fn sheet(shape: &Shape) -> Self {
        let figure = |drawn: Arc<Outline>| {
            let outline = Outline {
                polygon: drawn.polygon.clone(),
                artwork: drawn
                    .artwork
                    .as_ref()
                    .map(|artwork| Arc::new(artwork.unstyled())),
            };
            Figure::plain(Form::Placed(Arc::new(outline), Pose::default()))
        };
        Self {
            name: "sheet",
            role: Role::Sheet,
            columns: &[],
            figures: shape.outlines().into_iter().map(figure).collect(),
        }
    }

    fn emptied(&self) -> Self {
        Self {
            figures: Vec::new(),
            ..*self
        }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(
            self.figures
                .iter()
                .flat_map(|figure| figure.form.bounds().corners()),
        )
    }
}

impl Drawing {
    /// Of the layers whose role passes `is_counted`.
    pub fn bounds(&self, is_counted: impl Fn(Role) -> bool) -> Bounds {
        // Items that lie on a sheet add nothing to its bounds, and may have very many vertices.
        let is_on_sheet = |layer: &Layer| {
            let is_placed = layer
                .figures
                .first()
                .is_some_and(|first| matches!(first.form, Form::Placed(..)));
            is_placed && layer.role == Role::Items && self.layers[0].role.holds_items()
        };
        let counted = |layer: &&Layer| {
            is_counted(layer.role) && !layer.figures.is_empty() && !is_on_sheet(layer)
        };
        Bounds::around(
            self.layers
                .iter()
                .filter(counted)
                .flat_map(|layer| layer.bounds().corners()),
        )
    }

    /// An outline or a target counts as one.
    pub fn sheet_count(&self) -> usize {
        let has_container = self.layers.iter().any(|layer| layer.role.holds_items());
        self.sheets.len().max(usize::from(has_container))
    }

    /// Each sheet with its items alone, and with its lowest corner at the origin.
    pub fn into_sheets(mut self) -> Vec<Self> {
        self.layers
            .retain(|layer| layer.role.holds_items() || layer.role.is_answer());
        if self.sheets.is_empty() {
            return vec![self.at_origin()];
        }

        let places = self.sheets.iter().enumerate();
        let places = RTree::bulk_load(places.map(|(index, own)| own.place.boxed(index)).collect());
        let blank = |_| Self {
            caption: self.caption.clone(),
            layers: self.layers.iter().map(Layer::emptied).collect(),
            sheets: Vec::new(),
        };
        let mut sheets: Vec<Self> = self.sheets.iter().map(blank).collect();
        for (number, layer) in self.layers.into_iter().enumerate() {
            for figure in layer.figures {
                // Sheets stand much farther apart than an item may reach over an edge.
                let vertex = figure.form.first_point();
                if let Some(place) = places.nearest_neighbor([vertex.x, vertex.y]) {
                    sheets[place.data].layers[number].figures.push(figure);
                }
            }
        }
        sheets.into_iter().map(Self::at_origin).collect()
    }

    fn at_origin(mut self) -> Self {
        // Turning the sheet's layer off must not hide a part.
        let name = self.layers[0].name;
        let mut seen = HashSet::new();
        let has_that_layer = |figure: &Figure| match &figure.form {
            Form::Placed(outline, _) => {
                seen.insert(Arc::as_ptr(outline))
                    && outline.artwork.iter().any(|own| own.has_layer(name))
            }
            _ => false,
        };
        if self.layers[1..]
            .iter()
            .flat_map(|layer| &layer.figures)
            .any(has_that_layer)
        {
            self.layers[0].name = "stock_edge";
        }

        let corner = self.layers[0].bounds().min;
        for figure in self.layers.iter_mut().flat_map(|layer| &mut layer.figures) {
            figure.shift(-corner);
        }
        self
    }

    pub fn vertex_count(&self) -> usize {
        self.layers
            .iter()
            .flat_map(|layer| &layer.figures)
            .map(|figure| figure.form.vertex_count())
            .sum()
    }

    /// The start of a caption, as in "12 parts, proven best".
    pub fn count_and_bound(count: usize, noun: &str, upper_bound: usize) -> String {
        let standing = if upper_bound == count {
            "proven best".to_owned()
        } else {
            format!("at most {upper_bound} can fit")
        };
        format!("{}, {standing}", Self::counted(count, noun))
    }

    pub fn counted(count: usize, noun: &str) -> String {
        format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
    }

    /// To five significant digits.
    pub fn short(length: f64) -> f64 {
        format!("{length:.4e}").parse().unwrap_or(length)
    }
}
