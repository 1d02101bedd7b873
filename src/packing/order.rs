//! Some of the problem's parts and one container in the engine's units, in which a typical part with its gap has an area of one.
//!
//! Each part carries half the gap round it. So the walls lie half a gap outside the margin, and the
//! origin is at their lowest corner.

use super::outline;
use super::part::{Orientation, Part};
use super::problem::{Container, Item, PlacedPart, Problem, Rotations};
use super::scene::Placement;
use crate::geometry::overlay::Rings;
use crate::geometry::{Bounds, Point, Polygon, Pose, Precision, box_fit, ring};

/// Outlines are shrunk by this share of the accepted miss. Two of them then miss by nearly all of it.
const SHRINK_SHARE: f64 = 0.48;
/// On a sheet that is no rectangle, parts are also laid along this many of its longest edges.
const SHEET_SIDES: usize = 2;
/// The search for an angle at which a part fits may look at this many vertices in all.
const FITTING_WORK: usize = 4_000_000;
/// However many parts share that work, each gets this many angles.
const LEAST_FITTING_ANGLES: usize = 64;
/// The precision lets parts fill a little more than a sheet's area. This is several times what the default adds.
pub const OVERFILL: f64 = 1.0 + 1e-4;

pub struct Order {
    /// The caller's length for one of the engine's, and the caller's place for its origin.
    unit: f64,
    origin: Point,
    pub parts: Vec<Part>,
    /// For each of those, its index among the problem's items. They ascend.
    items: Vec<usize>,
    /// Between the walls. The width of a strip is infinite.
    pub size: Point,
    /// The sheet, a little grown, if it is no rectangle.
    pub irregular_sheet: Option<Rings>,
    /// The left ends of its pieces.
    piece_starts: Vec<f64>,
    pub gap: f64,
    pub margin: f64,
    /// How far each outline is shrunk.
    pub shrink: f64,
}

impl Order {
    /// For `counts` of the problem's items. `None` if those are none, or if told to stop.
    pub fn new(
        problem: &Problem,
        counts: &[usize],
        container: &Container,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let items: Vec<usize> = (0..counts.len()).filter(|&item| counts[item] > 0).collect();
        if items.is_empty() {
            return None;
        }
        let unit = typical_size(problem, &items, counts);
        let mut bounds = container.bounds();
        if let Container::Strip { .. } = container {
            bounds.max.x = f64::INFINITY;
        }
        let walls = bounds.grown(problem.gap / 2.0 - problem.margin);
        let mut order = Self {
            unit,
            origin: walls.min,
            parts: Vec::new(),
            items: Vec::new(),
            size: (walls.max - walls.min) / unit,
            irregular_sheet: None,
            piece_starts: Vec::new(),
            gap: problem.gap / unit,
            margin: problem.margin / unit,
            shrink: SHRINK_SHARE * problem.precision.accepted() / unit,
        };

        if let Container::Sheet(shape) = container
            && shape.as_rectangle().is_none()
        {
            let scaled = shape.map(|vertex| (vertex - walls.min) / unit);
            let start = |piece: &Polygon| Bounds::around(piece.outer.iter().copied()).min.x;
            order.piece_starts = scaled.polygons().iter().map(start).collect();
            let rings: Rings = scaled.rings().map(<[Point]>::to_vec).collect();
            order.irregular_sheet = Some(outline::shrunk(&rings, -order.shrink));
        }

        // A hole is of use only if the smallest outer ring goes in, which the precision may help it to.
        let outer_areas = items
            .iter()
            .map(|&item| ring::signed_area(&problem.items[item].polygon.outer));
        let least_hole_area = 0.99 * outer_areas.fold(f64::MAX, f64::min);
        let sides_deg = order.sides_deg();
        for &index in &items {
            if should_stop() {
                return None;
            }
            let item = &problem.items[index];
            let mut part = Part::new(item, counts[index], unit, order.shrink, least_hole_area);
            part.orientations = allowed_orientations(item, &part, &sides_deg);
            order.keep_fitting_orientations(&mut part, items.len(), should_stop);
            part.drop_repeated_orientations();
            order.parts.push(part);
        }
        order.items = items;
        Some(order)
    }

    pub fn is_strip(&self) -> bool {
        self.size.x.is_infinite()
    }

    /// Where the last piece of the sheet begins that lies left of `x`.
    pub fn start_of_piece_before(&self, x: f64) -> f64 {
        let starts = self.piece_starts.iter().copied();
        starts.filter(|&start| start < x).fold(0.0, f64::max)
    }

    /// All that is between the walls.
    pub fn room(&self) -> Bounds {
        Bounds {
            min: Point::ORIGIN,
            max: self.size,
        }
    }

    /// No more area of parts goes on one sheet.
    pub fn capacity(&self) -> f64 {
        let in_walls = self.size.x * self.size.y;
        OVERFILL
            * self
                .irregular_sheet
                .as_ref()
                .map_or(in_walls, |sheet| ring::total_area(sheet))
    }

    /// How many of each item are to be placed: none if it does not fit between the walls.
    pub fn wanted(&self) -> Vec<usize> {
        let count = |part: &Part| {
            if part.orientations.is_empty() {
                0
            } else {
                part.quantity
            }
        };
        self.parts.iter().map(count).collect()
    }

    /// How many of each item are wanted and not in `layouts`.
    pub fn left_by(&self, layouts: &[Vec<Placement>]) -> Vec<usize> {
        let mut left = self.wanted();
        for placement in layouts.iter().flatten() {
            left[placement.item] -= 1;
        }
        left
    }

    /// How many of each item are in `layout`.
    pub fn counts_in(&self, layout: &[Placement]) -> Vec<usize> {
        let mut counts = vec![0; self.parts.len()];
        for placement in layout {
            counts[placement.item] += 1;
        }
        counts
    }

    pub fn area_of(&self, counts: &[usize]) -> f64 {
        self.parts
            .iter()
            .zip(counts)
            .map(|(part, &count)| count as f64 * part.area)
            .sum()
    }

    /// The items that `counts` has. Long and hollow parts count as large, since they are hard to add later.
    pub fn largest_first(&self, counts: &[usize]) -> Vec<usize> {
        let mut items: Vec<usize> = (0..counts.len()).filter(|&item| counts[item] > 0).collect();
        items.sort_by(|&a, &b| self.parts[b].bulk.total_cmp(&self.parts[a].bulk));
        items
    }

    /// The right wall of a layout that takes up `width`, in the caller's units, from the container's left end.
    pub fn wall_at(&self, width: f64) -> f64 {
        width / self.unit - 2.0 * self.margin + self.gap
    }

    fn placed(&self, placement: &Placement) -> PlacedPart {
        let Orientation {
            is_mirrored,
            angle_deg,
        } = placement.orientation;
        let part = &self.parts[placement.item];
        let centre = placement.orientation.applied(&[part.centre])[0];
        let position = self.origin + placement.position * self.unit - centre;
        // A listed angle goes back as it was written.
        let angle_deg = if part.turns_freely {
            angle_deg.rem_euclid(360.0)
        } else {
            angle_deg
        };
        PlacedPart {
            item: self.items[placement.item],
            pose: Pose::new(position, angle_deg),
            is_mirrored,
        }
    }

    pub fn all_placed(&self, layout: &[Placement]) -> Vec<PlacedPart> {
        layout.iter().map(|own| self.placed(own)).collect()
    }

    /// The way back from [`Self::all_placed`], for parts of this order.
    pub fn placements(&self, parts: &[PlacedPart]) -> Vec<Placement> {
        let placement = |placed: &PlacedPart| {
            let item = self.items.binary_search(&placed.item);
            let item = item.expect("the order has the part");
            let orientation = Orientation {
                is_mirrored: placed.is_mirrored,
                angle_deg: placed.pose.rotation_deg,
            };
            let centre = orientation.applied(&[self.parts[item].centre])[0];
            Placement {
                item,
                orientation,
                position: (placed.pose.position() + centre - self.origin) / self.unit,
            }
        };
        parts.iter().map(placement).collect()
    }

    /// Gives each of these parts that has no orientation the one in which another search has placed it.
    pub fn admit(&mut self, parts: &[PlacedPart]) {
        for placement in self.placements(parts) {
            let orientations = &mut self.parts[placement.item].orientations;
            if orientations.is_empty() {
                orientations.push(placement.orientation);
            }
        }
    }

    /// Of `counts` for each of the problem's items, those for its own that fit between the walls.
    pub fn own_counts(&self, counts: &[usize]) -> Vec<usize> {
        let count = |(part, &item): (&Part, &usize)| {
            if part.orientations.is_empty() {
                0
            } else {
                counts[item]
            }
        };
        self.parts.iter().zip(&self.items).map(count).collect()
    }

    /// A box so far round a sheet that no part reaches across what lies between them.
    pub fn frame(&self) -> Rings {
        vec![self.room().grown(self.margin + 1.0).corners().to_vec()]
    }

    /// The directions along which parts like to lie.
    fn sides_deg(&self) -> Vec<f64> {
        let mut sides_deg = vec![0.0, 90.0];
        let mut edges: Vec<_> = self
            .irregular_sheet
            .iter()
            .flat_map(|sheet| ring::all_edges(sheet))
            .collect();
        edges.sort_by(|a, b| b.length().total_cmp(&a.length()));
        sides_deg.extend(
            edges
                .iter()
                .take(SHEET_SIDES)
                .map(|edge| edge.vector().angle().to_degrees()),
        );
        sides_deg
    }

    /// Keeps those in which `part` fits between the walls, or else seeks one. There are `items` in all.
    fn keep_fitting_orientations(
        &self,
        part: &mut Part,
        items: usize,
        should_stop: &dyn Fn() -> bool,
    ) {
        let size = self.size - Point::new(self.gap, self.gap);
        if 2.0 * part.radius <= size.x.min(size.y) {
            return;
        }
        part.orientations.retain(|orientation| {
            if should_stop() {
                return false;
            }
            let extent = Bounds::around(orientation.applied(&part.hull));
            extent.width() <= size.x && extent.height() <= size.y
        });

        // A long part may fit only at a slant.
        if part.orientations.is_empty() && part.turns_freely {
            let most_angles = LEAST_FITTING_ANGLES.max(FITTING_WORK / items / part.hull.len());
            let size = size - Point::new(self.shrink, self.shrink);
            let fit = box_fit::find(
                &part.hull,
                size,
                None,
                Precision::new(self.shrink),
                most_angles,
            );
            let angles_deg = fit
                .angle_deg()
                .into_iter()
                .flat_map(|angle| [angle, angle + 180.0]);
            part.orientations
                .extend(angles_deg.map(|angle_deg| Orientation {
                    is_mirrored: false,
                    angle_deg,
                }));
        }
    }
}

/// The listed ones, or else those that lay a long edge along one of `sides_deg`.
fn allowed_orientations(item: &Item, part: &Part, sides_deg: &[f64]) -> Vec<Orientation> {
    let sides = if item.allow_mirror {
        &[false, true][..]
    } else {
        &[false]
    };
    let mut orientations = Vec::new();
    if let Rotations::Listed(listed) = &item.rotations {
        for &is_mirrored in sides {
            orientations.extend(listed.iter().map(|&angle_deg| Orientation {
                is_mirrored,
                angle_deg,
            }));
        }
        return orientations;
    }

    for edge in 0..part.levelling_deg.len() {
        for &is_mirrored in sides {
            let level = part.levelled_deg(edge, is_mirrored);
            let angles_deg = sides_deg
                .iter()
                .flat_map(|side| [level + side, level + side + 180.0]);
            orientations.extend(angles_deg.map(|angle_deg| Orientation {
                is_mirrored,
                angle_deg,
            }));
        }
    }
    orientations
}

/// The square root of the mean area of a part with half its gap, as if it were convex.
fn typical_size(problem: &Problem, items: &[usize], counts: &[usize]) -> f64 {
    let half_gap = problem.gap / 2.0;
    let (mut area, mut count) = (0.0, 0.0);
    for &index in items {
        let item = &problem.items[index];
        let own = item.polygon.area();
        let border =
            (ring::perimeter(&item.polygon.outer) + std::f64::consts::PI * half_gap) * half_gap;
        area += counts[index] as f64 * (own + border);
        count += counts[index] as f64;
    }
    (area / count).sqrt()
}
