//! A part as a cutter goes over it: its marks, then its holes, and last its outline, which frees it.

use std::collections::HashMap;
use std::sync::Arc;

use kurbo::Affine;

use super::tag::Tag;
use crate::geometry::artwork::{Artwork, DrawnRing, Pen};
use crate::geometry::colour::Colour;
use crate::geometry::curve::Curve;
use crate::geometry::drawing::{Form, Layer};
use crate::geometry::lettering::Lettering;
use crate::geometry::{Outline, Point, Polygon, Pose};

/// Past this many curves in all, copies of a part refer to one definition. Up to it they are written
/// out where that suits more cutting programs.
pub const MAX_CURVES_WRITTEN_OUT: usize = 1_000_000;

/// In a file to cut, what comes with no layer or colour has these, so that a cutter tells it apart.
pub const HOLES: (&str, Colour) = ("holes", Colour::Indexed(1));
pub const MARKS: (&str, Colour) = ("marks", Colour::Indexed(3));
pub const ITEM_COLOUR: Colour = Colour::Indexed(5);
pub const SHEET_COLOUR: Colour = Colour::Indexed(8);

#[derive(Clone)]
pub enum Stuff {
    Curves(Vec<Curve>),
    Text(Lettering),
}

#[derive(Clone)]
pub struct Trace {
    pub tag: Tag,
    pub pen: Arc<Pen>,
    pub stuff: Stuff,
}

impl Trace {
    pub fn mapped(&self, map: Affine) -> Stuff {
        match &self.stuff {
            Stuff::Curves(curves) => {
                Stuff::Curves(curves.iter().map(|curve| curve.mapped(map)).collect())
            }
            Stuff::Text(lettering) => Stuff::Text(lettering.mapped(map)),
        }
    }

    /// About the number of curves that take as many bytes.
    pub fn weight(&self) -> usize {
        const BYTES_A_CURVE: usize = 16;
        let line_type = self.pen.line_type.as_ref();
        let pen_bytes = self.pen.layer.as_ref().map_or(0, String::len)
            + line_type.map_or(0, |own| own.name.len() + 8 * own.dashes.len());
        match &self.stuff {
            Stuff::Curves(curves) => {
                let points = |curve: &Curve| match curve {
                    Curve::Spline(spline) => spline.points().len(),
                    Curve::Line(..) | Curve::Arc { .. } => 1,
                };
                curves
                    .iter()
                    .map(|curve| points(curve) + pen_bytes / BYTES_A_CURVE)
                    .sum()
            }
            Stuff::Text(own) => {
                let font_bytes = own.font.as_ref().map_or(0, String::len);
                4 + (pen_bytes + font_bytes + own.text.len()) / BYTES_A_CURVE
            }
        }
    }

    /// Its layer and colour in a file to cut, if its pen has none. `own` is those of its figure.
    pub fn default_style<'a>(&self, own: (&'a str, Colour)) -> (&'a str, Colour) {
        match self.tag {
            Tag::Hole => HOLES,
            Tag::Mark => MARKS,
            _ => own,
        }
    }
}

fn of_polygon(polygon: &Polygon) -> Vec<Trace> {
    let rings = polygon.rings().map(|ring| DrawnRing::straight(ring, 0));
    of_artwork(&Artwork::plain(rings.collect()))
}

fn of_artwork(artwork: &Artwork) -> Vec<Trace> {
    let pens: Vec<Arc<Pen>> = artwork.pens.iter().cloned().map(Arc::new).collect();
    let trace = |tag, pen: usize, stuff| Trace {
        tag,
        pen: pens[pen].clone(),
        stuff,
    };
    let (outline, holes) = artwork.rings.split_first().expect("a part has an outline");
    let paths = (artwork.marks.iter().map(|path| (Tag::Mark, path)))
        .chain(
            holes
                .iter()
                .flat_map(|ring| &ring.paths)
                .map(|path| (Tag::Hole, path)),
        )
        .chain(outline.paths.iter().map(|path| (Tag::Outline, path)));

    let texts = artwork
        .texts
        .iter()
        .map(|text| trace(Tag::Mark, text.pen, Stuff::Text(text.lettering.clone())));
    texts
        .chain(paths.map(|(tag, path)| trace(tag, path.pen, Stuff::Curves(path.curves.clone()))))
        .collect()
}

/// The traces of a caller's shape, in its own coordinates.
pub struct Stencil {
    pub traces: Vec<Trace>,
    pub copies: usize,
}

/// Those of a drawing, in the order in which they come up.
#[derive(Default)]
pub struct Stencils {
    pub all: Vec<Stencil>,
    numbers: HashMap<*const Outline, usize>,
}

impl Stencils {
    pub fn of<'a>(layers: impl IntoIterator<Item = &'a Layer>) -> Self {
        let mut stencils = Self::default();
        for figure in layers.into_iter().flat_map(|layer| &layer.figures) {
            let Form::Placed(outline, _) = &figure.form else {
                continue;
            };
            let number = *stencils
                .numbers
                .entry(Arc::as_ptr(outline))
                .or_insert(stencils.all.len());
            if number == stencils.all.len() {
                let traces = match &outline.artwork {
                    Some(artwork) => of_artwork(artwork),
                    None => of_polygon(&outline.polygon),
                };
                stencils.all.push(Stencil { traces, copies: 0 });
            }
            stencils.all[number].copies += 1;
        }
        stencils
    }

    pub fn number_of(&self, outline: &Arc<Outline>) -> usize {
        self.numbers[&Arc::as_ptr(outline)]
    }

    pub fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.all.iter().flat_map(|stencil| &stencil.traces)
    }

    pub fn are_too_many_to_write_out(&self) -> bool {
        let weight = |stencil: &Stencil| {
            stencil.copies * stencil.traces.iter().map(Trace::weight).sum::<usize>()
        };
        self.all.iter().map(weight).sum::<usize>() > MAX_CURVES_WRITTEN_OUT
    }
}

pub fn map_of(pose: &Pose) -> Affine {
    let along = pose.rotation().apply(Point::new(1.0, 0.0));
    Affine::new([along.x, along.y, -along.y, along.x, pose.x, pose.y])
}
