//! The parts and the sheet's edge at one level of detail.

use std::sync::OnceLock;

use super::body::Body;
use super::order::Order;
use super::outline::{self, Detail};
use super::part::{Orientation, Part};
use super::scene::{Placement, Scene};
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Bounds, Point, Rotation, offset, ring};

/// An overlap counts by this power of each part's size, so small parts give way to large ones.
const HARDNESS_POWER: f64 = 0.6;
/// The same for the area that a scan finds covered.
const DENSITY_POWER: f64 = 0.35;
/// Twice a typical part's, since an obstacle never makes way.
const OBSTACLE_DENSITY: f32 = 2.0;
/// A sheet's edge may keep this many times the vertices of a part.
const SHEET_DETAIL: usize = 4;
/// In radians, for a margin round a corner of the sheet. Compaction makes up for the coarseness.
const MARGIN_ARC_STEP: f64 = 0.4;

/// A part, or a convex piece of what lies off the sheet, with half the gap round it.
pub struct Form {
    pub rings: Rings,
    pub pieces: Rings,
    pub pattern: Body,
    pub area: f64,
    /// The square root of its area.
    pub size: f64,
    /// Twice its area over its perimeter: the width of a long part.
    pub thickness: f64,
    /// No vertex is farther from its centre.
    pub radius: f64,
    /// The root mean square of those distances. A turn by one over this moves its vertices by about one.
    pub lever: f64,
    pub hardness: f32,
    pub density: f32,
    /// How deep other forms may overlap it.
    pub give: f32,
    pub turns_freely: bool,
}

impl Form {
    fn new(rings: Rings, turns_freely: bool) -> Self {
        let pieces = outline::pieces(&rings);
        let area = ring::total_area(&rings);
        let perimeter: f64 = rings.iter().map(|ring| ring::perimeter(ring)).sum();
        let squares: Vec<f64> = rings
            .iter()
            .flatten()
            .map(|vertex| vertex.dot(*vertex))
            .collect();
        Self {
            pattern: Body::pattern(&pieces),
            pieces,
            area,
            size: area.sqrt(),
            thickness: 2.0 * area / perimeter,
            radius: squares.iter().copied().fold(0.0, f64::max).sqrt(),
            lever: (squares.iter().sum::<f64>() / squares.len() as f64).sqrt(),
            hardness: area.sqrt().powf(HARDNESS_POWER) as f32,
            density: area.sqrt().powf(DENSITY_POWER) as f32,
            give: 0.0,
            turns_freely,
            rings,
        }
    }
}

/// A convex piece of what lies off an irregular sheet.
pub struct Obstacle {
    pub form: Form,
    pub centre: Point,
    pub bounds: Bounds,
}

/// One side of a part. Each thing is made when it is first needed.
#[derive(Default)]
struct Entry {
    outline: OnceLock<Rings>,
    pieces: OnceLock<Rings>,
    pieces_with_margin: OnceLock<Rings>,
    form: OnceLock<Form>,
}

pub struct Catalogue<'a> {
    pub order: &'a Order,
    detail: Detail,
    /// For each part, as it is and mirrored.
    entries: Vec<[Entry; 2]>,
    off_sheet: OnceLock<Rings>,
    off_sheet_pieces: OnceLock<Rings>,
    obstacles: OnceLock<Vec<Obstacle>>,
}

impl<'a> Catalogue<'a> {
    pub fn new(order: &'a Order, detail: Detail) -> Self {
        Self {
            order,
            detail,
            entries: order.parts.iter().map(|_| Default::default()).collect(),
            off_sheet: OnceLock::new(),
            off_sheet_pieces: OnceLock::new(),
            obstacles: OnceLock::new(),
        }
    }

    fn entry(&self, item: usize, is_mirrored: bool) -> &Entry {
        &self.entries[item][usize::from(is_mirrored)]
    }

    /// It holds the part's core, and has no gap.
    pub fn outline(&self, item: usize, is_mirrored: bool) -> &Rings {
        self.entry(item, is_mirrored).outline.get_or_init(|| {
            if is_mirrored {
                let mirror = Orientation {
                    is_mirrored,
                    angle_deg: 0.0,
                };
                return mirror.applied_to_rings(self.outline(item, false));
            }
            let part = &self.order.parts[item];
            trimmed(
                outline::simplified(&part.core, part.area, self.detail),
                part,
                0.0,
                false,
            )
        })
    }

    /// The outline with `distance` round it.
    pub fn grown_outline(&self, item: usize, is_mirrored: bool, distance: f64) -> Rings {
        let grown = outline::grown(self.outline(item, is_mirrored), distance, self.detail);
        trimmed(grown, &self.order.parts[item], distance, is_mirrored)
    }

    /// The outline as convex pieces.
    pub fn pieces(&self, placement: &Placement) -> &Rings {
        let (item, is_mirrored) = (placement.item, placement.orientation.is_mirrored);
        let cut = || outline::pieces(self.outline(item, is_mirrored));
        self.entry(item, is_mirrored).pieces.get_or_init(cut)
    }

    /// The outline with the margin round it, as convex pieces.
    pub fn pieces_with_margin(&self, item: usize, is_mirrored: bool) -> &Rings {
        let cut = || outline::pieces(&self.grown_outline(item, is_mirrored, self.order.margin));
        self.entry(item, is_mirrored)
            .pieces_with_margin
            .get_or_init(cut)
    }

    #[inline]
    pub fn form(&self, item: usize, is_mirrored: bool) -> &Form {
        self.entry(item, is_mirrored).form.get_or_init(|| {
            let rings = self.grown_outline(item, is_mirrored, self.order.gap / 2.0);
            Form::new(rings, self.order.parts[item].turns_freely)
        })
    }

    #[inline]
    pub fn form_of(&self, placement: &Placement) -> &Form {
        self.form(placement.item, placement.orientation.is_mirrored)
    }

    /// The box round a placed part's outline and half its gap.
    pub fn extent(&self, placement: &Placement) -> Bounds {
        let rotation = Rotation::degrees(placement.orientation.angle_deg);
        let vertices = self
            .outline(placement.item, placement.orientation.is_mirrored)
            .iter()
            .flatten();
        let turned = Bounds::around(vertices.map(|&vertex| rotation.apply(vertex)));
        turned.moved(placement.position).grown(self.order.gap / 2.0)
    }

    /// Where the right wall would touch the parts.
    pub fn right_end(&self, placements: &[Placement]) -> f64 {
        placements
            .iter()
            .map(|placement| self.extent(placement).max.x)
            .fold(0.0, f64::max)
    }

    /// All of `layout` as movable, with the right wall against it.
    pub fn scene_of(&self, layout: Vec<Placement>) -> Scene {
        let mut room = self.order.room();
        room.max.x = self.right_end(&layout);
        Scene::of_movable(layout, room)
    }

    /// What lies off the sheet, simplified into it. It is empty for a rectangle.
    pub fn off_sheet(&self) -> &Rings {
        self.off_sheet.get_or_init(|| {
            let Some(sheet) = &self.order.irregular_sheet else {
                return Rings::new();
            };
            let detail = Detail {
                most_vertices: SHEET_DETAIL * self.detail.most_vertices,
                ..self.detail
            };
            let outside = overlay::difference(&self.order.frame(), sheet);
            outline::simplified(&outside, ring::total_area(sheet), detail)
        })
    }

    pub fn off_sheet_pieces(&self) -> &Rings {
        self.off_sheet_pieces
            .get_or_init(|| outline::pieces(self.off_sheet()))
    }

    /// What forms must not overlap if their parts are to keep the margin.
    pub fn obstacles(&self) -> &[Obstacle] {
        self.obstacles.get_or_init(|| {
            // A form has half the gap. More margin is added here, and less is made up for by give.
            let lacking = self.order.margin - self.order.gap / 2.0;
            let pieces = if lacking > 0.0 {
                outline::pieces(&offset::region(self.off_sheet(), lacking, MARGIN_ARC_STEP))
            } else {
                self.off_sheet_pieces().clone()
            };

            let obstacle = |piece: Vec<Point>| {
                let bounds = Bounds::around(piece.iter().copied());
                let centre = bounds.centre();
                let centred = piece.iter().map(|&corner| corner - centre).collect();
                let form = Form {
                    hardness: 1.0,
                    density: OBSTACLE_DENSITY,
                    give: (-lacking).max(0.0) as f32,
                    ..Form::new(vec![centred], false)
                };
                Obstacle {
                    form,
                    centre,
                    bounds,
                }
            };
            pieces.into_iter().map(obstacle).collect()
        })
    }
}

/// Keeps an outline within the part's own box at its first orientation, so that it fits where the part does.
fn trimmed(rings: Rings, part: &Part, distance: f64, is_mirrored: bool) -> Rings {
    let Some(first) = part.orientations.first() else {
        return rings;
    };
    let hull = Orientation {
        is_mirrored,
        angle_deg: 0.0,
    }
    .applied(&part.hull);
    let sign = if is_mirrored == first.is_mirrored {
        1.0
    } else {
        -1.0
    };
    outline::trimmed(rings, &hull, distance, sign * first.angle_deg)
}
