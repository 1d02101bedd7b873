//! Angle regions (Wang et al., 2013): the free wedges of less than half a turn where triangles meet
//! each other or the container's edge, and the ways to put a triangle into one.
//!
//! The gap is part of the triangles here: each has its sides moved out by half of it, and so has
//! the container.

use std::f64::consts::{PI, TAU};

use crate::geometry::{Bounds, Point, ring};
use crate::packing::triangles::{Corners, Layout, Placement, Triangle, TriangleSet, kind_of};

/// Wedges within this many radians of nothing, or of half a turn, are taken for rounding between
/// edges that are in line.
const LEAST_ANGLE: f64 = 1e-4;
/// Points this many tolerances apart count as one, and a point half as far from a side lies on it.
/// Each triangle that meets there may be off by a tolerance.
const SAME_POINT_TOLERANCES: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct AngleRegion {
    pub apex: Point,
    /// The two edges from the apex; the wedge lies counter-clockwise from the first.
    pub edges: [Point; 2],
    pub angle: f64,
}

/// A corner of a variant, with which it can cut into a region.
#[derive(Clone, Copy)]
pub struct CutIn {
    pub angle: f64,
    pub variant: usize,
    pub corner: usize,
}

impl CutIn {
    pub fn kind(&self) -> usize {
        kind_of(self.variant)
    }
}

/// What a triangle, or the outside of the container, takes of the turn round a point: all that lies
/// counter-clockwise from `first` to `last`.
struct Wedge {
    first: Point,
    last: Point,
}

/// An order whose triangles and container are inflated by half the gap, so that they may touch.
pub struct InflatedOrder<'a> {
    set: &'a TriangleSet,
    pub variants: Vec<Triangle>,
    /// Those of the variants that may be used, the sharpest first.
    pub cut_ins: Vec<CutIn>,
    pub container: Bounds,
    /// By this much triangles may overlap, or pass the container.
    pub tolerance: f64,
}

impl<'a> InflatedOrder<'a> {
    /// For the kinds that `counts` hold, in a container of `size`.
    pub fn new(set: &'a TriangleSet, counts: &[usize], size: Point, tolerance: f64) -> Self {
        let inflate = |triangle: &Triangle| triangle.inflated(set.gap / 2.0);
        let variants: Vec<Triangle> = set.variants.iter().map(inflate).collect();

        let mut cut_ins = Vec::new();
        for kind in (0..counts.len()).filter(|&kind| counts[kind] > 0) {
            for variant in set.variants_of(kind) {
                cut_ins.extend((0..3).map(|corner| CutIn {
                    angle: variants[variant].angle(corner),
                    variant,
                    corner,
                }));
            }
        }
        cut_ins.sort_by(|a, b| a.angle.total_cmp(&b.angle));

        let container = Bounds {
            min: Point::ORIGIN,
            max: size,
        };
        Self {
            set,
            variants,
            cut_ins,
            container: container.grown(set.gap / 2.0),
            tolerance,
        }
    }

    /// The same triangles without their gaps.
    pub fn deflated(&self, layout: &[Placement]) -> Layout {
        let mut layout = layout.to_vec();
        if self.set.gap > 0.0 {
            for Placement { variant, corners } in &mut layout {
                *corners = self.set.variants[*variant].within(corners);
            }
        }
        layout
    }

    /// The corner in the apex, with a side along edge `edge` of the region.
    pub fn occupying(&self, cut_in: CutIn, region: &AngleRegion, edge: usize) -> Placement {
        let triangle = &self.variants[cut_in.variant];
        let direction = region.edges[edge].unit();
        let corners = if edge == 0 {
            triangle.laid(cut_in.corner, region.apex, direction)
        } else {
            // The side that ends in the corner runs toward the apex.
            let before = (cut_in.corner + 2) % 3;
            let start = region.apex + direction * triangle.sides[before];
            triangle.laid(before, start, -direction)
        };
        Placement {
            variant: cut_in.variant,
            corners,
        }
    }

    /// The length of the side that [`Self::occupying`] lays along edge `edge`.
    pub fn side_along(&self, cut_in: CutIn, edge: usize) -> f64 {
        self.variants[cut_in.variant].sides[(cut_in.corner + 2 * edge) % 3]
    }

    /// Whether a triangle is in the container and clear of `others`.
    pub fn is_free<'b>(
        &self,
        corners: &Corners,
        mut others: impl Iterator<Item = &'b Corners>,
    ) -> bool {
        let container = self.container.grown(self.tolerance);
        let bounds = Bounds::around(*corners);
        if !container.contains(bounds.min) || !container.contains(bounds.max) {
            return false;
        }

        others.all(|other| {
            !bounds.intersects(&Bounds::around(*other))
                || self.has_separating_side(other, corners)
                || self.has_separating_side(corners, other)
        })
    }

    /// Whether all of `other` lies beyond one side of `own`.
    fn has_separating_side(&self, own: &Corners, other: &Corners) -> bool {
        ring::edges(own).any(|side| {
            let most = self.tolerance * side.length();
            other
                .iter()
                .all(|&corner| side.vector().cross(corner - side.from) <= most)
        })
    }

    pub fn same_point_distance(&self) -> f64 {
        SAME_POINT_TOLERANCES * self.tolerance
    }

    /// Whether `point` lies on the triangle's boundary.
    pub fn touches(&self, corners: &Corners, point: Point) -> bool {
        let reach = self.same_point_distance() / 2.0;
        Bounds::around(*corners)
            .grown(self.tolerance)
            .contains(point)
            && ring::edges(corners).any(|side| side.distance_to(point) <= reach)
    }

    /// The four corners of the empty container.
    pub fn first_regions(&self) -> Vec<AngleRegion> {
        let corners = self.container.corners().into_iter();
        corners
            .flat_map(|corner| self.regions_at(corner, &[]))
            .collect()
    }

    /// The regions that `new` has changed or made. `near` holds it and all that it may touch.
    pub fn regions_round(&self, new: &Corners, near: &[&Corners]) -> Vec<AngleRegion> {
        let container_corners = self.container.corners();
        let corners = new
            .iter()
            .chain(near.iter().copied().flatten())
            .chain(&container_corners);

        let mut apexes: Vec<Point> = Vec::new();
        for &corner in corners {
            let is_elsewhere = |apex: &Point| apex.distance(corner) > self.same_point_distance();
            if self.touches(new, corner) && apexes.iter().all(is_elsewhere) {
                apexes.push(corner);
            }
        }
        apexes
            .into_iter()
            .flat_map(|apex| self.regions_at(apex, near))
            .collect()
    }

    /// The regions at `apex`: what the container and the triangles of `near` leave of the turn round it.
    pub fn regions_at(&self, apex: Point, near: &[&Corners]) -> Vec<AngleRegion> {
        let reach = self.same_point_distance();
        let outside = ring::reversed(&self.container.corners());
        let mut taken = Vec::from_iter(wedge_at(apex, &outside, reach));
        for &corners in near {
            if Bounds::around(*corners).grown(reach).contains(apex) {
                taken.extend(wedge_at(apex, corners, reach));
            }
        }
        taken.sort_by(|a, b| a.first.angle().total_cmp(&b.first.angle()));

        let mut regions = Vec::new();
        for (before, after) in taken.iter().zip(taken.iter().cycle().skip(1)) {
            let angle = (after.first.angle() - before.last.angle()).rem_euclid(TAU);
            if (LEAST_ANGLE..PI - LEAST_ANGLE).contains(&angle) {
                let edges = [before.last, after.first];
                regions.push(AngleRegion { apex, edges, angle });
            }
        }
        regions
    }
}

/// What the left of `ring` takes round `point`, if that is within `reach` of a vertex or half of it of a side.
fn wedge_at(point: Point, ring: &[Point], reach: f64) -> Option<Wedge> {
    if let Some(index) = ring
        .iter()
        .position(|vertex| vertex.distance(point) <= reach)
    {
        return Some(Wedge {
            first: ring[(index + 1) % ring.len()] - ring[index],
            last: ring[(index + ring.len() - 1) % ring.len()] - ring[index],
        });
    }

    let side = ring::edges(ring).find(|side| side.distance_to(point) <= reach / 2.0)?;
    Some(Wedge {
        first: side.to - point,
        last: side.from - point,
    })
}
