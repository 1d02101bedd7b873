//! Flattens loops, and sorts them into parts with holes by how deep each lies in the others.

use std::cell::OnceCell;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::chain::rounded;
use super::curve::{Chord, Curve, Stroke};
use super::{Read, refuse};
use crate::geometry::arcs::{self, Side};
use crate::geometry::obstacle::Obstacle;
use crate::geometry::{Bend, Bounds, Point, Segment, ring};

/// The default tolerance and the finest, as shares of a part's size.
const TOLERANCE_SHARE: f64 = 1e-4;
const FINEST_SHARE: f64 = 1e-9;
/// Vertices this near each other, as a share of their loop's size, are one.
const SAME_POINT_SHARE: f64 = 1e-9;
const MAX_VERTICES: usize = 1_000_000;
/// Comparing loops and edges whose boxes meet stops at this many pairs.
const MAX_PAIRS: usize = 30_000_000;

pub struct Part {
    /// The outer loop and then the holes, each with the part on its left.
    loops: Vec<Loop>,
    pub tolerance: f64,
}

struct Loop {
    name: Arc<str>,
    curves: Vec<Curve>,
    chords: Vec<Chord>,
    points: Vec<Point>,
    bounds: Bounds,
    area: f64,
    tolerance: f64,
}

impl Loop {
    fn new(
        name: Arc<str>,
        mut curves: Vec<Curve>,
        tolerance: f64,
        budget: &mut usize,
    ) -> Read<Self> {
        let mut chords = Vec::new();
        // A closed polyline leaves its last edge out, and chained strokes may have gaps.
        let (first, last) = (curves[0].at(0.0), curves[curves.len() - 1].at(1.0));
        curves.extend((first.distance(last) > tolerance).then_some(Curve::Line(last, first)));
        let curves = with_arcs_joined(&curves, tolerance);
        for curve in &curves {
            curve.flatten(tolerance, &mut chords);
            if chords.len() > *budget {
                refuse!(
                    "the curves need more than {MAX_VERTICES} vertices; set a larger `tolerance`"
                );
            }
        }
        *budget -= chords.len();
        let bounds = Bounds::around(chords.iter().map(|chord| chord.from));
        let is_same =
            |a: &Chord, b: &Chord| a.from.distance(b.from) <= SAME_POINT_SHARE * bounds.diagonal();
        chords.dedup_by(|later, earlier| {
            let is_repeat = is_same(later, earlier);
            *earlier = if is_repeat {
                Chord {
                    is_smooth: false,
                    ..*later
                }
            } else {
                *earlier
            };
            is_repeat
        });
        if chords.len() > 1 && is_same(&chords[0], &chords[chords.len() - 1]) {
            chords.pop();
        }
        let points: Vec<Point> = chords.iter().map(|chord| chord.from).collect();
        Ok(Self {
            name,
            curves,
            chords,
            area: ring::signed_area(&points),
            points,
            bounds,
            tolerance,
        })
    }

    fn ring(&self, side: Side) -> Vec<Point> {
        let wanted_apex = |(chord, edge): (&Chord, Segment)| {
            chord.apex.filter(|&apex| {
                side != Side::On && edge.side_of(apex).is_lt() == (side == Side::Outside)
            })
        };
        let mut ring = Vec::new();
        for (chord, apex) in self.chords.iter().zip(
            self.chords
                .iter()
                .zip(ring::edges(&self.points))
                .map(wanted_apex),
        ) {
            // Between two tangents of one arc, the point of contact is no corner.
            ring.extend((apex.is_none() || !chord.is_smooth).then_some(chord.from));
            ring.extend(apex);
        }
        ring
    }

    fn bends(&self) -> Vec<Bend> {
        let of_curve = |curve: &Curve| {
            curve.as_bulges().unwrap_or_else(|| {
                let mut chords = Vec::new();
                curve.flatten(self.tolerance, &mut chords);
                chords.into_iter().map(|chord| (chord.from, 0.0)).collect()
            })
        };
        self.curves
            .iter()
            .flat_map(of_curve)
            .map(|(at, bulge)| [at.x, at.y, bulge])
            .collect()
    }

    fn is_repeat_of(&self, other: &Self) -> bool {
        let reach = 4.0
            * self
                .tolerance
                .max(other.tolerance)
                .min(self.bounds.diagonal() / 50.0);
        let is_near =
            |point: Point| ring::edges(&other.points).any(|edge| edge.distance_to(point) <= reach);
        self.bounds.min.distance(other.bounds.min) <= reach
            && self.bounds.max.distance(other.bounds.max) <= reach
            && self
                .points
                .iter()
                .step_by(self.points.len().div_ceil(16))
                .all(|&point| is_near(point))
            && (self.area.abs() - other.area.abs()).abs() <= reach * ring::perimeter(&self.points)
    }
}

/// An arc is written out as running to the start of the next curve. Where rounding in the file has
/// left a gap there, the arc is bent to close it, so that what is flattened is what is written.
fn with_arcs_joined(curves: &[Curve], tolerance: f64) -> Vec<Curve> {
    let mut joined = Vec::with_capacity(curves.len());
    for (curve, next) in curves.iter().zip(curves.iter().cycle().skip(1)) {
        let next_start = next.at(0.0);
        let gap = curve.at(1.0).distance(next_start);
        let is_rounding =
            gap > SAME_POINT_SHARE * curve.at(0.0).distance(curve.at(0.5)) && gap <= tolerance;
        let Some(bulges) = curve.as_bulges().filter(|_| is_rounding) else {
            joined.push(curve.clone());
            continue;
        };
        let ends = bulges
            .iter()
            .skip(1)
            .map(|&(start, _)| start)
            .chain([next_start]);
        joined.extend(
            bulges
                .iter()
                .zip(ends)
                .map(|(&(start, bulge), end)| Curve::bulged(start, end, bulge)),
        );
    }
    joined
}

impl Part {
    pub fn rings(&self, side: Side) -> Vec<Vec<Point>> {
        self.loops.iter().map(|own| own.ring(side)).collect()
    }

    /// Its rings with their true arcs, if it has any.
    pub fn bends(&self) -> Vec<Vec<Bend>> {
        let has_arcs = self
            .loops
            .iter()
            .flat_map(|own| &own.curves)
            .any(|curve| curve.as_bulges().is_some());
        self.loops
            .iter()
            .filter(|_| has_arcs)
            .map(Loop::bends)
            .collect()
    }

    /// As [`Self::bends`], but one of its flattened `rings` that is too far from its curves takes
    /// their place, and is counted in `straightened`.
    pub fn bends_near(&self, rings: &[Vec<Point>], straightened: &mut usize) -> Vec<Vec<Bend>> {
        let mut all = self.bends();
        for (bends, ring) in all.iter_mut().zip(rings) {
            let corners = ring::corners(ring).points;
            if corners.len() < 3
                || arcs::compare(&corners, bends, self.bounds().diagonal()).is_err()
            {
                *bends = arcs::straight(ring);
                *straightened += 1;
            }
        }
        all
    }

    pub fn area(&self) -> f64 {
        self.loops.iter().map(|own| own.area).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.loops[0].bounds
    }

    /// The entity that its outer loop starts with.
    pub fn name(&self) -> &str {
        &self.loops[0].name
    }
}

type Boxes = RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>;

fn boxes(all: impl Iterator<Item = Bounds>) -> Boxes {
    RTree::bulk_load(
        all.zip(0..)
            .map(|(bounds, at)| GeomWithData::new(Rectangle::from_aabb(bounds.envelope()), at))
            .collect(),
    )
}

fn count_pair(pairs: &mut usize) -> Read<()> {
    *pairs += 1;
    if *pairs > MAX_PAIRS {
        refuse!("too many loops or edges lie over each other; choose `layers`");
    }
    Ok(())
}

/// The largest first.
pub fn parts(
    strokes: Vec<Stroke>,
    tolerance: Option<f64>,
    warnings: &mut Vec<String>,
) -> Read<Vec<Part>> {
    let mut pairs = 0;
    let mut loops = flattened(strokes, tolerance, &mut pairs)?;
    loops.sort_by(|a, b| b.area.abs().total_cmp(&a.area.abs()));
    let loops = without_flat_and_repeated(loops, warnings, &mut pairs)?;
    refuse_crossings(&loops, &mut pairs)?;

    let index = boxes(loops.iter().map(|own| own.bounds));
    let insides: Vec<OnceCell<Obstacle>> = loops.iter().map(|_| OnceCell::new()).collect();
    // For each loop that is a hole, the loop round it.
    let mut hole_of: Vec<Option<usize>> = Vec::new();
    for (at, own) in loops.iter().enumerate() {
        let probe = crate::geometry::scanline::inner_point(std::slice::from_ref(&own.points))
            .map_or(own.points[0], |(point, _)| point);
        let mut larger: Vec<usize> = index
            .locate_all_at_point(probe.into())
            .map(|other| other.data)
            .filter(|&other| other < at)
            .collect();
        larger.sort_unstable();
        let holds = |&other: &usize| {
            insides[other]
                .get_or_init(|| Obstacle::inside(std::slice::from_ref(&loops[other].points)))
                .contains(probe)
        };
        hole_of.push(
            larger
                .into_iter()
                .rev()
                .find(holds)
                .filter(|&round_it| hole_of[round_it].is_none()),
        );
    }

    let (mut parts, mut part_of) = (Vec::<Part>::new(), Vec::new());
    let mut budget = usize::MAX;
    for (mut own, round_it) in loops.into_iter().zip(hole_of) {
        if (own.area > 0.0) != round_it.is_none() {
            own = Loop::new(
                own.name,
                own.curves.iter().rev().map(Curve::reversed).collect(),
                own.tolerance,
                &mut budget,
            )?;
        }
        part_of.push(parts.len());
        match round_it {
            Some(outer) => parts[part_of[outer]].loops.push(own),
            None => parts.push(Part {
                tolerance: own.tolerance,
                loops: vec![own],
            }),
        }
    }
    Ok(parts)
}

/// A loop's part is about as large as the largest loop whose box holds its own.
fn flattened(strokes: Vec<Stroke>, tolerance: Option<f64>, pairs: &mut usize) -> Read<Vec<Loop>> {
    let extent = |stroke: &Stroke| {
        Bounds::around(
            stroke
                .curves
                .iter()
                .flat_map(|curve| (0..=8).map(|step| curve.at(f64::from(step) / 8.0))),
        )
    };
    let extents: Vec<Bounds> = strokes.iter().map(extent).collect();
    let index = boxes(extents.iter().copied());
    let mut budget = MAX_VERTICES;
    let flatten = |(stroke, own): (Stroke, &Bounds)| {
        let mut size = own.diagonal();
        for other in index
            .locate_all_at_point(own.centre().into())
            .map(|other| extents[other.data])
        {
            count_pair(pairs)?;
            size = if other.contains(own.min) && other.contains(own.max) {
                size.max(other.diagonal())
            } else {
                size
            };
        }
        Loop::new(
            stroke.name,
            stroke.curves,
            tolerance
                .unwrap_or(TOLERANCE_SHARE * size)
                .max(FINEST_SHARE * size),
            &mut budget,
        )
    };
    strokes.into_iter().zip(&extents).map(flatten).collect()
}

fn without_flat_and_repeated(
    loops: Vec<Loop>,
    warnings: &mut Vec<String>,
    pairs: &mut usize,
) -> Read<Vec<Loop>> {
    let index = boxes(loops.iter().map(|own| own.bounds));
    let mut reasons = Vec::new();
    for (at, own) in loops.iter().enumerate() {
        let is_flat = ring::corners(&own.points).points.len() < 3;
        let mut reason = is_flat.then_some("loops that enclose no area are left out");
        for other in index
            .locate_all_at_point(own.bounds.centre().into())
            .filter(|other| other.data < at)
        {
            count_pair(pairs)?;
            if reason.is_none() && own.is_repeat_of(&loops[other.data]) {
                reason = Some("loops that are drawn twice are read once");
                break;
            }
        }
        reasons.push(reason);
    }
    let mut told = Vec::new();
    for (own, &reason) in loops.iter().zip(&reasons) {
        if let Some(reason) = reason.filter(|reason| !told.contains(reason)) {
            let count = reasons
                .iter()
                .filter(|&&other| other == Some(reason))
                .count();
            warnings.push(format!(
                "{reason} ({count} in all, among them {} at {})",
                own.name,
                rounded(own.points[0])
            ));
            told.push(reason);
        }
    }
    Ok(loops
        .into_iter()
        .zip(reasons)
        .filter_map(|(own, reason)| reason.is_none().then_some(own))
        .collect())
}

fn refuse_crossings(loops: &[Loop], pairs: &mut usize) -> Read<()> {
    let edges = loops.iter().zip(0..).flat_map(|(own, at)| {
        ring::edges(&own.points).map(move |edge| GeomWithData::new(edge, at))
    });
    let edges: RTree<GeomWithData<Segment, usize>> = RTree::bulk_load(edges.collect());
    for (own, other) in edges.intersection_candidates_with_other_tree(&edges) {
        count_pair(pairs)?;
        if own.data <= other.data && own.geom().crosses(other.geom()) {
            let place = rounded(own.geom().crossing_point(other.geom()));
            let crossed = if own.data == other.data {
                "itself".to_owned()
            } else {
                format!("that of {}", loops[other.data].name)
            };
            refuse!(
                "the loop of {} crosses {crossed} at {place}",
                loops[own.data].name
            );
        }
    }
    Ok(())
}
