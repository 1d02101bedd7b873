//! The problem in the solver's terms, its bounds, and the way back to a solution.
//!
//! Positions are in the room: the sheet less its margin, from that room's lowest corner.

use std::f64::consts::PI;

use super::model::{
    Kind, PackingVerdict, PlacedTriangle, TrianglePacking, TrianglePackingSolution, Unplaced,
};
use crate::geometry::box_fit::{self, Fit};
use crate::geometry::{Point, Rotation, ring};

const MAX_ANGLES_IN_ALL: usize = 5_000_000;
const ROUNDING: f64 = 1e-12;

/// Counter-clockwise.
pub type Corners = [Point; 3];

/// A kind of triangle with one side up. Form `2k` is kind `k` as ordered, and `2k + 1` its mirror image.
#[derive(Clone, Copy)]
pub struct Form {
    /// About the centroid. Side `i` runs from corner `i` to the next, and side 0 along the x axis.
    pub corners: Corners,
    pub sides: [f64; 3],
    pub area: f64,
}

impl Form {
    fn new(sides: [f64; 3], area: f64) -> Self {
        let [a, b, c] = sides;
        let corners = [
            Point::ORIGIN,
            Point::new(a, 0.0),
            Point::new((a * a + (c - b) * (c + b)) / (2.0 * a), 2.0 * area / a),
        ];
        Self {
            corners: corners.map(|corner| corner - ring::mean_vertex(&corners)),
            sides,
            area,
        }
    }

    /// With corner `corner` at `at`, and the side that starts there along the unit vector `direction`.
    pub fn laid(&self, corner: usize, at: Point, direction: Point) -> Corners {
        let own = (self.corners[(corner + 1) % 3] - self.corners[corner]) / self.sides[corner];
        self.corners.map(|other| {
            let way = other - self.corners[corner];
            at + direction * own.dot(way) + direction.perpendicular() * own.cross(way)
        })
    }

    pub fn angle(&self, corner: usize) -> f64 {
        let [onward, back] =
            [1, 2].map(|steps| self.corners[(corner + steps) % 3] - self.corners[corner]);
        onward.cross(back).atan2(onward.dot(back))
    }

    /// With every side moved out by `by`.
    pub fn grown(&self, by: f64) -> Self {
        let scale = 1.0 + by * self.sides.iter().sum::<f64>() / (2.0 * self.area);
        Self::new(
            self.sides.map(|side| side * scale),
            self.area * scale * scale,
        )
    }

    /// Where it lies within its [`Self::grown`] form at `outer`.
    pub fn within(&self, outer: &Corners) -> Corners {
        let weighted =
            (0..3).map(|corner| (outer[corner] - outer[0]) * self.sides[(corner + 1) % 3]);
        let incentre = outer[0]
            + weighted.fold(Point::ORIGIN, |sum, term| sum + term) / self.sides.iter().sum::<f64>();
        let scale = self.sides.iter().sum::<f64>() / ring::perimeter(outer);
        outer.map(|corner| incentre.lerp(corner, scale))
    }
}

#[derive(Clone, Copy)]
pub struct Placed {
    pub form: usize,
    pub corners: Corners,
}

impl Placed {
    pub fn moved(&self, by: Point) -> Self {
        Self {
            form: self.form,
            corners: self.corners.map(|corner| corner + by),
        }
    }
}

pub fn right_end(layout: &[Placed]) -> f64 {
    layout
        .iter()
        .flat_map(|placed| placed.corners)
        .map(|corner| corner.x)
        .fold(0.0, f64::max)
}

pub struct Order<'a> {
    pub instance: &'a TrianglePacking,
    pub forms: Vec<Form>,
    /// For each kind, an angle at which it fits in the room, if one was found.
    pub fits: Vec<Option<f64>>,
    /// For each kind, how many are to be placed: none if it does not fit.
    pub wanted: Vec<usize>,
    /// A strip's is infinitely wide.
    pub room: Point,
    pub gap: f64,
    /// By this much a layout may miss the gap or the room.
    pub slack: f64,
    /// The area that the wanted triangles take with their gaps, for all that the precision allows.
    least_area: f64,
    too_large: Option<usize>,
}

impl<'a> Order<'a> {
    pub fn new(instance: &'a TrianglePacking) -> Self {
        let both_ways = |kind: &Kind| {
            let [a, b, c] = kind.sides;
            [[a, b, c], [a, c, b]].map(|sides| Form::new(sides, kind.area()))
        };
        let forms: Vec<Form> = instance.kinds.iter().flat_map(both_ways).collect();
        let room = Point::new(instance.width.unwrap_or(f64::INFINITY), instance.height)
            - Point::new(2.0, 2.0) * instance.margin;
        let fit = |kind: usize| {
            fit_of(
                &forms[2 * kind],
                room,
                instance,
                MAX_ANGLES_IN_ALL / instance.kinds.len(),
            )
        };
        let fits: Vec<Fit> = (0..instance.kinds.len()).map(fit).collect();
        let wanted: Vec<usize> = instance
            .kinds
            .iter()
            .zip(&fits)
            .map(|(kind, fit)| fit.angle_deg().map_or(0, |_| kind.quantity))
            .collect();
        let growth = instance.gap / 2.0 - instance.precision.length();
        let area_with_gap =
            |kind: &Kind| kind.area() + kind.perimeter() * growth + PI * growth.max(0.0).powi(2);
        Self {
            instance,
            least_area: instance
                .kinds
                .iter()
                .zip(&wanted)
                .map(|(kind, &count)| count as f64 * area_with_gap(kind))
                .sum(),
            too_large: fits.iter().position(Fit::is_impossible),
            fits: fits.iter().map(Fit::angle_deg).collect(),
            forms,
            wanted,
            room,
            gap: instance.gap,
            slack: instance.precision.proven(),
        }
    }

    /// The forms that a kind may take.
    pub fn forms_of(&self, kind: usize) -> std::ops::Range<usize> {
        2 * kind..2 * kind + 1 + usize::from(self.instance.allow_mirror)
    }

    pub fn area_of(&self, layout: &[Placed]) -> f64 {
        layout
            .iter()
            .map(|placed| self.forms[placed.form].area)
            .sum()
    }

    pub fn area_of_counts(&self, counts: &[usize]) -> f64 {
        counts
            .iter()
            .enumerate()
            .map(|(kind, &count)| count as f64 * self.forms[2 * kind].area)
            .sum()
    }

    /// How many of each kind are wanted and not in `layouts`.
    pub fn left_by(&self, layouts: &[Vec<Placed>]) -> Vec<usize> {
        let mut left = self.wanted.clone();
        layouts
            .iter()
            .flatten()
            .for_each(|placed| left[placed.form / 2] -= 1);
        left
    }

    /// The kind at its fitting angle, against the room's lowest corner.
    pub fn alone(&self, kind: usize) -> Option<Placed> {
        let rotation = Rotation::degrees(self.fits[kind]?);
        let placed = Placed {
            form: 2 * kind,
            corners: self.forms[2 * kind]
                .corners
                .map(|corner| rotation.apply(corner)),
        };
        Some(placed.moved(-crate::geometry::Bounds::around(placed.corners).min))
    }

    /// The triangles with their gaps lie within the room grown by half the gap.
    pub fn least_sheets(&self) -> usize {
        let sheet_area = (self.room.x + self.gap) * (self.room.y + self.gap);
        let by_area = (self.least_area / sheet_area * (1.0 - ROUNDING)).ceil() as usize;
        by_area.max(usize::from(self.wanted.iter().any(|&count| count > 0)))
    }

    pub fn least_height(&self, kind: usize) -> f64 {
        2.0 * self.forms[2 * kind].area / self.forms[2 * kind].sides.into_iter().fold(0.0, f64::max)
    }

    fn least_width(&self) -> f64 {
        let thickest = (0..self.wanted.len())
            .filter(|&kind| self.wanted[kind] > 0)
            .map(|kind| self.least_height(kind))
            .fold(0.0, f64::max);
        let by_area = if self.least_area > 0.0 {
            self.least_area / (self.room.y + self.gap) - self.gap
        } else {
            0.0
        };
        by_area
            .max(thickest - 2.0 * self.instance.precision.length())
            .max(0.0)
            + 2.0 * self.instance.margin
    }

    /// Whether a strip of `width` is within what the precision could gain of the bound.
    pub fn is_least_width(&self, width: f64) -> bool {
        let rims: f64 = self
            .instance
            .kinds
            .iter()
            .map(|kind| kind.quantity as f64 * kind.perimeter())
            .sum();
        width
            <= self.least_width()
                + self.instance.precision.length() * (4.0 + rims / (self.room.y + self.gap))
    }

    fn proof(&self) -> Option<String> {
        let (least, most) = (self.least_sheets(), self.instance.max_sheets);
        let by_size = self.too_large.map(|kind| {
            format!(
                "triangle `{}` fits on the sheet at no angle",
                self.instance.kinds[kind].id
            )
        });
        by_size.or_else(|| {
            (least > most).then(|| {
                format!("by area, the triangles with their gaps need {least} sheets, and at most {most} may be used")
            })
        })
    }

    pub fn solution(&self, layouts: &[Vec<Placed>]) -> TrianglePackingSolution {
        let (instance, margin) = (self.instance, self.instance.margin);
        let used: Vec<&Vec<Placed>> = layouts.iter().filter(|layout| !layout.is_empty()).collect();
        let place = |sheet: usize, placed: &Placed| {
            let ([first, second, third], mirrored) = (
                placed.moved(Point::new(margin, margin)).corners,
                placed.form % 2 == 1,
            );
            let vertices = if mirrored {
                [second, first, third]
            } else {
                [first, second, third]
            };
            PlacedTriangle {
                id: instance.kinds[placed.form / 2].id.clone(),
                sheet,
                vertices,
                mirrored,
            }
        };
        let left = instance
            .kinds
            .iter()
            .zip(self.left_by(layouts))
            .zip(&self.wanted);
        let unplaced = left.map(|((kind, left), wanted)| Unplaced {
            id: kind.id.clone(),
            quantity: left + kind.quantity - wanted,
        });
        let unplaced: Vec<_> = unplaced.filter(|unplaced| unplaced.quantity > 0).collect();
        let reason = self.proof().filter(|_| !unplaced.is_empty());
        let width = instance.width.unwrap_or_else(|| {
            used.first()
                .map_or(0.0, |strip| right_end(strip) + 2.0 * margin)
        });
        let area: f64 = used.iter().map(|layout| self.area_of(layout)).sum();
        TrianglePackingSolution {
            verdict: match &reason {
                Some(_) => PackingVerdict::Impossible,
                None if unplaced.is_empty() => PackingVerdict::AllPlaced,
                None => PackingVerdict::Unknown,
            },
            reason,
            width,
            width_lower_bound: instance
                .width
                .is_none()
                .then(|| self.least_width().min(width)),
            sheets: used.len(),
            lower_bound: self.least_sheets(),
            utilization: if used.is_empty() {
                0.0
            } else {
                area / (width * instance.height * used.len() as f64)
            },
            placements: used
                .iter()
                .enumerate()
                .flat_map(|(sheet, layout)| layout.iter().map(move |placed| place(sheet, placed)))
                .collect(),
            unplaced,
        }
    }
}

/// A side along an edge of the room is tried first: the sweep of angles could step over an exact fit.
fn fit_of(form: &Form, room: Point, instance: &TrianglePacking, most_angles: usize) -> Fit {
    let along_x = ring::edges(&form.corners).map(|side| -side.vector().angle().to_degrees());
    let aligned: Vec<f64> = along_x.flat_map(|angle| [angle + 90.0, angle]).collect();
    match box_fit::find(
        &form.corners,
        room,
        Some(&aligned),
        instance.precision,
        aligned.len() + 1,
    ) {
        Fit::At(angle) => Fit::At(angle),
        _ => box_fit::find(&form.corners, room, None, instance.precision, most_angles),
    }
}
