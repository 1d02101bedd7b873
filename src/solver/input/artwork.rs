//! A shape's stated artwork, which is drawn in place of its polygon only where that is safe.
//!
//! A program may change a stored request's `coordinates` and know nothing of `artwork`, so artwork
//! that does not suit its shape is left out with a note, and never refused.

use rstar::RTree;

use super::numbers::LARGEST_NUMBER;
use crate::geometry::arcs::Side;
use crate::geometry::artwork::{self, Artwork, DrawnRing, MAX_DASHES, Pen};
use crate::geometry::curve::Curve;
use crate::geometry::reach::Reach;
use crate::geometry::{BoundaryIndex, Point, Polygon, Segment, Shape, flatten, ring, scanline};

/// A corner between tangents may be a little farther from its curve than the tolerance.
const TOLERANCES_APART: f64 = 2.0;
/// Flattening in the largest steps stays nearer than this share of a polygon's size.
const COARSEST_SHARE: f64 = 0.05;
/// Curves give about as many chords as their polygon has edges, unless those run on in one line.
const CHORDS_AN_EDGE: usize = 8;
const MAX_NAME_BYTES: usize = 1020;

/// The artwork in `stated` for each polygon of `shape`, or `None` if it is not theirs. The polygons
/// should lie on `side` of their curves, to within `slack`. A request's shapes share `work_done`.
pub fn checked(
    stated: &str,
    shape: &Shape,
    side: Side,
    slack: f64,
    work_done: &mut usize,
    notes: &mut Vec<String>,
) -> Option<Vec<Option<Artwork>>> {
    let all = serde_json::from_str::<Vec<Artwork>>(stated).ok();
    let is_theirs = |all: &Vec<Artwork>| {
        let mut pairs = all.iter().zip(shape.polygons());
        all.len() == shape.polygons().len()
            && pairs.all(|(own, polygon)| is_sound(own) && follows(own, polygon, slack))
    };
    let Some(mut all) = all.filter(is_theirs) else {
        notes.push("its `artwork` does not match its `coordinates`, and is not drawn".to_owned());
        return None;
    };

    let mut straightened = Vec::new();
    let mut marks_cut = 0;
    for (own, polygon) in all.iter_mut().zip(shape.polygons()) {
        let edges = polygon.rings().flat_map(ring::edges).collect();
        Reach::new(BoundaryIndex::of_edges(edges), slack).sharing(work_done, |reach| {
            if !is_boundary_safe(own, polygon, side, reach) {
                let pen = own.rings[0].paths[0].pen;
                let straight = |ring| DrawnRing::straight(ring, pen);
                own.rings = polygon.rings().map(straight).collect();
                straightened.push(polygon.outer[0]);
            }
            marks_cut += clip_marks(own, reach);
        });
    }

    if let Some(place) = straightened.first() {
        notes.push(format!(
            "parts whose curves may reach past what is verified are drawn with straight edges ({} \
             in all, among them that at {place})",
            straightened.len()
        ));
    }
    if marks_cut > 0 {
        notes.push(format!(
            "marks that reach past what is verified are cut short or left out ({marks_cut} in all)"
        ));
    }
    Some(all.into_iter().map(Some).collect())
}

/// Whether it can be written at all.
fn is_sound(artwork: &Artwork) -> bool {
    let is_short = |name: &Option<String>| name.iter().all(|name| name.len() <= MAX_NAME_BYTES);
    let is_sound_pen = |pen: &Pen| {
        let is_length = |dash: &f64| (0.0..=LARGEST_NUMBER).contains(dash);
        is_short(&pen.layer)
            && pen.line_type.iter().all(|line_type| {
                line_type.name.len() <= MAX_NAME_BYTES
                    && line_type.dashes.len() <= MAX_DASHES
                    && line_type.dashes.iter().all(is_length)
            })
    };
    let is_sound_curve = |curve: &Curve| {
        let is_torn = matches!(curve, Curve::Spline(spline) if spline.is_torn());
        curve.is_within(LARGEST_NUMBER) && !is_torn
    };

    !artwork.rings.is_empty()
        && artwork.rings.iter().all(|ring| !ring.paths.is_empty())
        && artwork.pens.iter().all(is_sound_pen)
        && artwork.paths().all(|path| {
            path.pen < artwork.pens.len()
                && !path.curves.is_empty()
                && path.curves.iter().all(is_sound_curve)
        })
        && artwork.texts.iter().all(|text| {
            let corners = Curve::lines_through(&text.lettering.corners());
            text.pen < artwork.pens.len()
                && is_short(&text.lettering.font)
                && corners.iter().all(is_sound_curve)
        })
}

/// Whether its rings are closed, each comes near the polygon, and all of the polygon is near them.
fn follows(artwork: &Artwork, polygon: &Polygon, slack: f64) -> bool {
    let boundary = BoundaryIndex::of_edges(polygon.rings().flat_map(ring::edges).collect());
    let Some(rings) = flattened(artwork, polygon) else {
        return false;
    };
    let size = boundary.bounds().diagonal();
    let coarsest = artwork
        .rings
        .iter()
        .map(|ring| ring.tolerance)
        .fold(0.0, f64::max);
    let reach = (TOLERANCES_APART * coarsest).min(COARSEST_SHARE * size) + slack;

    // Rounding in a gap is no matter, however fine the precision.
    let widest_gap = slack.max(1e-8 * size);
    let is_closed = |drawn: &DrawnRing| {
        let following = drawn.curves().skip(1).chain(drawn.curves().take(1));
        let mut joints = drawn.curves().zip(following);
        joints.all(|(before, after)| before.end().distance(after.start()) <= widest_gap)
    };
    let is_near = |points: &Vec<Point>| {
        let mut points = points.iter();
        points.any(|&point| boundary.edges_within(point, reach).next().is_some())
    };

    let chords: RTree<Segment> = RTree::bulk_load(ring::all_edges(&rings).collect());
    let is_drawn = |&vertex: &Point| {
        let mut near = chords.locate_within_distance(vertex.into(), reach * reach);
        near.next().is_some()
    };
    artwork.rings.iter().all(is_closed)
        && rings.iter().all(is_near)
        && polygon.rings().flatten().all(is_drawn)
}

/// `None` if that takes far more vertices than the polygon has.
fn flattened(artwork: &Artwork, polygon: &Polygon) -> Option<Vec<Vec<Point>>> {
    let edges: usize = polygon.rings().map(<[Point]>::len).sum();
    let mut chords_left = CHORDS_AN_EDGE * edges + 2 * artwork.size();
    let flatten = |drawn: &DrawnRing| {
        let tolerance = Some(drawn.tolerance).filter(|&tolerance| tolerance > 0.0)?;
        flatten::ring(drawn.curves(), tolerance, Side::On, &mut chords_left).ok()
    };
    artwork.rings.iter().map(flatten).collect()
}

fn is_boundary_safe(artwork: &Artwork, polygon: &Polygon, side: Side, reach: &mut Reach) -> bool {
    let stays_on_side = |drawn: &DrawnRing| {
        let mut curves = drawn.curves();
        curves.all(|curve| reach.is_safe(curve, drawn.tolerance, side))
    };
    if !artwork.rings.iter().all(stays_on_side) {
        return false;
    }

    // No curve crosses the boundary, so one point tells on which side of them each region is.
    let rings = flattened(artwork, polygon).unwrap_or_default();
    let drawn = BoundaryIndex::of_edges(ring::all_edges(&rings).collect());
    let is_drawn =
        |rings: &[Vec<Point>]| scanline::inner_point(rings).map(|(point, _)| drawn.encloses(point));
    if side == Side::Inside {
        let rings: Vec<Vec<Point>> = polygon.rings().map(<[Point]>::to_vec).collect();
        return is_drawn(&rings) == Some(true);
    }
    let mut holes = polygon.holes.chunks(1);
    holes.all(|hole| is_drawn(hole) != Some(true))
}

/// Returns the number of marks that lost something.
fn clip_marks(artwork: &mut Artwork, reach: &mut Reach) -> usize {
    let mut count = artwork.texts.len();
    artwork
        .texts
        .retain(|text| reach.holds(&text.lettering.corners()));
    count -= artwork.texts.len();

    for mark in &mut artwork.marks {
        let clipped = artwork::clip(&mark.curves, reach);
        count += usize::from(clipped.has_lost);
        mark.curves = clipped.curves;
    }
    artwork.marks.retain(|mark| !mark.curves.is_empty());
    count
}
