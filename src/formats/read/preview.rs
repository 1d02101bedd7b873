//! A drawing as lines to look at, so that a caller can see what is cut, marked and left out.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::Serialize;
use utoipa::ToSchema;

use super::layer_report::{self, DrawingColor, DrawingLayer};
use super::part::Part;
use super::roles::LARGEST;
use super::sketch::{Closure, Entity, ReadAs, Sketch};
use crate::geometry::curve::{self, Curve};
use crate::geometry::lettering::Lettering;
use crate::geometry::{Point, flatten};

/// Of a line's own size. It is about a pixel if the line fills a screen.
const TOLERANCE_SHARE: f64 = 1e-3;
/// About 8 MB of JSON, which a browser still draws at once.
const MAX_CHORDS: usize = 200_000;

/// All that is drawn in a file, but for what is hidden or not in `layers`.
#[derive(Debug, Serialize, ToSchema)]
pub struct DrawingPreview {
    /// The layers that have names. In a refusal, `read_as` is what their names and line types say.
    pub layers: Vec<DrawingLayer>,
    /// Its colours, the most used first.
    pub colors: Vec<DrawingColor>,
    /// Its lines and texts, by role, layer and colour.
    pub groups: Vec<PreviewGroup>,
    /// False if it has too many curves to show them all.
    pub is_complete: bool,
}

/// What has one role, one layer and one colour.
#[derive(Debug, Serialize, ToSchema)]
pub struct PreviewGroup {
    /// What it is read as.
    pub read_as: ReadAs,
    /// Its layer's name, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// As `#rrggbb`, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub color: Option<String>,
    /// What is drawn.
    pub drawn: Tracing,
}

/// Lines and texts, close enough to look at.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct Tracing {
    /// Polylines. One that is closed ends with its first point.
    pub lines: Vec<Vec<Point>>,
    /// Single lines of text.
    pub texts: Vec<TracedText>,
}

/// A line of text.
#[derive(Debug, Serialize, ToSchema)]
pub struct TracedText {
    /// What it says.
    pub text: String,
    /// Of its estimated box: the start and the end of the baseline, and then the two above them.
    pub corners: Vec<Point>,
}

impl Tracing {
    /// The marks of each of `parts`. Past a limit for all together, they have no more lines.
    pub fn of_marks(parts: &[Part]) -> Vec<Self> {
        let mut chords_left = MAX_CHORDS;
        let of_part = |part: &Part| {
            let marks = part.artwork.marks.iter();
            let runs = marks.flat_map(|mark| curve::runs(&mark.curves));
            let texts = part.artwork.texts.iter();
            Self {
                lines: runs
                    .map_while(|run| polyline(run, &mut chords_left))
                    .collect(),
                texts: texts.map(|text| TracedText::of(&text.lettering)).collect(),
            }
        };
        parts.iter().map(of_part).collect()
    }
}

impl TracedText {
    fn of(lettering: &Lettering) -> Self {
        Self {
            text: lettering.text.clone(),
            corners: lettering.corners().to_vec(),
        }
    }
}

/// A sketch's strokes and texts, which are traced before reading takes them and gives them roles.
pub(super) struct Traced {
    lines: Vec<(Rc<Entity>, Vec<Point>)>,
    texts: Vec<(Rc<Entity>, TracedText)>,
    is_complete: bool,
}

impl Traced {
    pub fn of(sketch: &Sketch) -> Self {
        let is_sound = |curves: &[Curve]| curves.iter().all(|own| own.is_within(LARGEST));
        let mut traced = Self {
            lines: Vec::new(),
            texts: Vec::new(),
            is_complete: true,
        };

        let mut chords_left = MAX_CHORDS;
        for stroke in sketch.strokes.iter().filter(|own| is_sound(&own.curves)) {
            let Some(mut line) = polyline(&stroke.curves, &mut chords_left) else {
                traced.is_complete = false;
                break;
            };
            if stroke.closure != Closure::Open {
                line.push(line[0]);
            }
            traced.lines.push((stroke.entity.clone(), line));
        }

        for inscription in &sketch.inscriptions {
            let text = TracedText::of(&inscription.lettering);
            if is_sound(&Curve::lines_through(&text.corners)) {
                traced.texts.push((inscription.entity.clone(), text));
            }
        }
        traced
    }

    /// The entities of `sketch` have their roles by now.
    pub fn into_preview(self, sketch: &Sketch) -> DrawingPreview {
        let sort_of = |entity: &Entity| {
            let colour = entity.pen.colour().map(|own| own.to_string());
            (entity.read_as(), entity.pen.layer.clone(), colour)
        };
        let mut tracings: BTreeMap<_, Tracing> = BTreeMap::new();
        for (entity, line) in self.lines {
            tracings
                .entry(sort_of(&entity))
                .or_default()
                .lines
                .push(line);
        }
        for (entity, text) in self.texts {
            tracings
                .entry(sort_of(&entity))
                .or_default()
                .texts
                .push(text);
        }

        let group = |((read_as, layer, color), drawn)| PreviewGroup {
            read_as,
            layer,
            color,
            drawn,
        };
        DrawingPreview {
            layers: layer_report::layers(sketch),
            colors: layer_report::colours(sketch),
            groups: tracings.into_iter().map(group).collect(),
            is_complete: self.is_complete,
        }
    }
}

/// `None` once `chords_left` have run out.
fn polyline(run: &[Curve], chords_left: &mut usize) -> Option<Vec<Point>> {
    let tolerance = TOLERANCE_SHARE * curve::rough_bounds(run).diagonal();
    let mut points = vec![run.first()?.start()];
    if !tolerance.is_normal() {
        return Some(points);
    }
    for curve in run {
        let chords = flatten::chords(curve, tolerance, chords_left).ok()?;
        points.extend(chords.iter().map(|chord| chord.line.to));
    }
    Some(points)
}
