//! Angle regions: the free wedges of less than half a turn where triangles meet each other or the
//! sheet's edge, and the ways to put a triangle into one.
//!
//! The gap is part of the triangles here: each has its sides moved out by half of it.

use std::f64::consts::{PI, TAU};

use super::order::{Corners, Form, Order, Placed};
use crate::geometry::{Bounds, Point, Segment, ring};

/// Wedges within this many radians of nothing, or of half a turn, are none.
const LEAST_ANGLE: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct Region {
    pub apex: Point,
    /// The two edges from the apex; the wedge lies counter-clockwise from the first.
    pub edges: [Point; 2],
    pub angle: f64,
}

/// A corner of a form.
#[derive(Clone, Copy)]
pub struct Tip {
    pub angle: f64,
    pub form: usize,
    pub corner: usize,
}

/// A room, and the triangles with their gaps.
pub struct Bench<'a> {
    order: &'a Order<'a>,
    pub forms: Vec<Form>,
    /// Of the forms that may be used, by angle.
    pub tips: Vec<Tip>,
    pub room: Bounds,
    pub tolerance: f64,
}

impl<'a> Bench<'a> {
    pub fn new(order: &'a Order, counts: &[usize], width: f64, tolerance: f64) -> Self {
        let forms: Vec<Form> = order
            .forms
            .iter()
            .map(|form| form.grown(order.gap / 2.0))
            .collect();
        let usable = (0..counts.len())
            .filter(|&kind| counts[kind] > 0)
            .flat_map(|kind| order.forms_of(kind));
        let mut tips: Vec<Tip> = usable
            .flat_map(|form| {
                [0, 1, 2].map(|corner| Tip {
                    angle: forms[form].angle(corner),
                    form,
                    corner,
                })
            })
            .collect();
        tips.sort_by(|a, b| a.angle.total_cmp(&b.angle));
        let room = Bounds {
            min: Point::ORIGIN,
            max: Point::new(width, order.room.y),
        }
        .grown(order.gap / 2.0);
        Self {
            order,
            forms,
            tips,
            room,
            tolerance,
        }
    }

    /// The triangle without its gap.
    pub fn real(&self, placed: &Placed) -> Placed {
        let corners = if self.order.gap > 0.0 {
            self.order.forms[placed.form].within(&placed.corners)
        } else {
            placed.corners
        };
        Placed { corners, ..*placed }
    }

    pub fn first_regions(&self) -> Vec<Region> {
        self.room
            .corners()
            .into_iter()
            .flat_map(|corner| self.regions_at(corner, &[]))
            .collect()
    }

    /// The tip in the apex, with a side along edge `edge` of the region.
    pub fn seated(&self, tip: Tip, region: &Region, edge: usize) -> Placed {
        let (form, direction) = (&self.forms[tip.form], region.edges[edge].unit());
        let before = (tip.corner + 2) % 3;
        let corners = match edge {
            0 => form.laid(tip.corner, region.apex, direction),
            _ => form.laid(
                before,
                region.apex + direction * form.sides[before],
                -direction,
            ),
        };
        Placed {
            form: tip.form,
            corners,
        }
    }

    /// The length of the tip's side that lies along edge `edge` when it is seated.
    pub fn side_along(&self, tip: Tip, edge: usize) -> f64 {
        self.forms[tip.form].sides[(tip.corner + 2 * edge) % 3]
    }

    pub fn is_free<'b>(
        &self,
        corners: &Corners,
        mut others: impl Iterator<Item = &'b Corners>,
    ) -> bool {
        let (room, span) = (self.room.grown(self.tolerance), Bounds::around(*corners));
        let is_beyond_a_side = |own: &Corners, other: &Corners| {
            ring::edges(own).any(|side| {
                let most = self.tolerance * side.length();
                other
                    .iter()
                    .all(|&corner| side.vector().cross(corner - side.from) <= most)
            })
        };
        let is_apart = |other: &Corners| {
            !span.intersects(&Bounds::around(*other))
                || is_beyond_a_side(other, corners)
                || is_beyond_a_side(corners, other)
        };
        room.contains(span.min) && room.contains(span.max) && others.all(is_apart)
    }

    pub fn touches(&self, corners: &Corners, point: Point) -> bool {
        Bounds::around(*corners)
            .grown(self.tolerance)
            .contains(point)
            && ring::edges(corners).any(|side| side.distance_to(point) <= 2.0 * self.tolerance)
    }

    /// The regions that `new` has changed or made. `near` holds it and all that it may touch.
    pub fn regions_round(&self, new: &Corners, near: &[&Corners]) -> Vec<Region> {
        let mut points: Vec<Point> = Vec::new();
        for &point in new
            .iter()
            .chain(near.iter().copied().flatten())
            .chain(&self.room.corners())
        {
            if self.touches(new, point)
                && points
                    .iter()
                    .all(|other| other.distance(point) > 4.0 * self.tolerance)
            {
                points.push(point);
            }
        }
        points
            .into_iter()
            .flat_map(|point| self.regions_at(point, near))
            .collect()
    }

    pub fn regions_at(&self, point: Point, near: &[&Corners]) -> Vec<Region> {
        let (reach, mut taken) = (4.0 * self.tolerance, Vec::<[Point; 2]>::new());
        let mut take = |ring: &[Point]| {
            let ways = |to: Point, from: Point| [to - point, from - point];
            let at_vertex = (0..ring.len()).find(|&at| ring[at].distance(point) <= reach);
            let wedge = at_vertex.map(|at| {
                [
                    ring[(at + 1) % ring.len()] - ring[at],
                    ring[(at + ring.len() - 1) % ring.len()] - ring[at],
                ]
            });
            let on_side = || {
                ring::edges(ring)
                    .find(|side: &Segment| side.distance_to(point) <= reach / 2.0)
                    .map(|side| ways(side.to, side.from))
            };
            taken.extend(wedge.or_else(on_side));
        };
        take(&ring::reversed(&self.room.corners()));
        near.iter()
            .filter(|corners| Bounds::around(***corners).grown(reach).contains(point))
            .for_each(|corners| take(&corners[..]));
        taken.sort_by(|a, b| a[0].angle().total_cmp(&b[0].angle()));
        let between = |(before, after): (&[Point; 2], &[Point; 2])| {
            let angle = (after[0].angle() - before[1].angle()).rem_euclid(TAU);
            (LEAST_ANGLE..PI - LEAST_ANGLE)
                .contains(&angle)
                .then_some(Region {
                    apex: point,
                    edges: [before[1], after[0]],
                    angle,
                })
        };
        taken
            .iter()
            .zip(taken.iter().cycle().skip(1))
            .filter_map(between)
            .collect()
    }
}
