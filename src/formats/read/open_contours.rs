//! What becomes of lines that close no loop: marks, dirt, or an outline that is broken.

use super::clusters::{Cluster, clusters};
use super::contours::{Crossed, STACKED};
use super::indexes::{BoxIndex, PointIndex};
use super::marks::Marker;
use super::places::SPECKS;
use super::reading::Reading;
use super::refusal::{Read, refuse, rounded};
use super::sketch::Stroke;
use super::warnings::Remark;
use crate::geometry::curve::Curve;
use crate::geometry::{Bounds, Point, convex, ring};

/// A contour seems to be an outline if it runs along this share of its convex hull. Three sides of a
/// long rectangle do, and two sides of a square do not.
const LEAST_SHARE_OF_HULL: f64 = 0.62;
/// It must also enclose this share of its hull's squared perimeter, as a rectangle of 1 by 25 does.
const LEAST_AREA_SHARE: f64 = 0.009;
/// Enough to tell whether most of a contour lies on a part.
const PROBES: usize = 9;

const ON_PART: Remark = Remark::plain("open lines that lie on a part are read as its marks");
const NEARLY_CLOSED: Remark = Remark {
    what: "contours that are open, but nearly closed, are read as marks",
    advice: "close those that are meant as holes",
};
const ACROSS: Remark = Remark {
    what: "lines that run across a part from edge to edge are read as marks, such as bend lines",
    advice: "set `shared_edges` to true if they divide it into parts",
};
const CROSSED: Remark = Remark::plain(
    "loops that cross themselves, and differ from their part in colour or layer, are read as marks",
);
const STRAY: Remark = Remark::plain("open lines that lie on no part are left out");
const IGNORED: Remark = Remark::plain("open contours are left out");

/// `loops` holds the boxes of all outlines and holes. Beside a frame, open lines are its title block.
pub fn settle(
    all: Vec<Stroke>,
    loops: &BoxIndex,
    had_frame: bool,
    marker: &mut Marker,
    reading: &mut Reading,
) -> Read<()> {
    // A line along an edge would be cut twice.
    let mut strokes = Vec::new();
    for stroke in all {
        if lies_along_edge(&stroke, marker, reading)? {
            reading
                .warnings
                .count(STACKED, &stroke.entity.name, stroke.ends()[0]);
        } else {
            strokes.push(stroke);
        }
    }

    for cluster in clusters(&strokes) {
        let own: Vec<&Stroke> = cluster.strokes.iter().map(|&at| &strokes[at]).collect();
        let near = marker.parts_near(cluster.bounds, reading)?;
        let host = near.first().copied().unwrap_or(0);
        let host_size = marker.part_boxes().get(host).map_or(0.0, Bounds::diagonal);
        let (name, [start, _]) = (&own[0].entity.name, own[0].ends());
        if cluster.bounds.diagonal() <= reading.speck_size(host_size) {
            reading.warnings.count(SPECKS, name, start);
            continue;
        }

        let contour = Contour::new(&own, &cluster);
        let depths = depths(contour.points.iter().copied(), &near, marker, reading)?;
        let on_part_count = depths.iter().filter(|&&depth| depth >= -1.0).count();
        let is_on_part = 2 * on_part_count > depths.len();
        let is_outline =
            contour.seems_an_outline() && (!is_on_part || cluster.loose_ends.is_empty());

        if !is_on_part && !had_frame {
            refuse_if_attached(&contour, &near, marker, reading)?;
        }
        if is_outline && contour.encloses_one_of(loops, reading)? {
            refuse!(
                "an outline is open ({}). It encloses other loops, so it cannot be left out: \
                 close it, or name its layer in `mark_layers`",
                contour.description()
            );
        }
        if is_outline && !is_on_part {
            if !reading.options.ignore_open && !had_frame {
                refuse!(
                    "a contour is open ({}). Close it, choose `layers`, or set `ignore_open`; if \
                     it ends on another part, set `shared_edges`",
                    contour.description()
                );
            }
            reading.warnings.count(IGNORED, name, start);
            continue;
        }

        if is_outline {
            reading
                .warnings
                .count(NEARLY_CLOSED, name, contour.widest_gap()[0]);
        }
        for stroke in own {
            settle_line(stroke, marker, reading)?;
        }
    }
    Ok(())
}

/// One that lies on a part of another pen is a mark. Any other is refused.
pub fn settle_crossed(crossed: Crossed, marker: &mut Marker, reading: &mut Reading) -> Read<()> {
    let Crossed { strokes, place } = crossed;
    let entity = strokes[0].entity.clone();
    let near = marker.parts_near(Bounds::around([place]), reading)?;
    let has_own_pen = near
        .iter()
        .all(|&at| !marker.has_outline_in(at, &entity.pen));
    if !has_own_pen || marker.depth_in_flaws(place, &near, reading)? < 0.0 {
        refuse!(
            "the loop of {} crosses itself at {}; if it is a mark, name its layer in \
             `mark_layers` or its colour in `mark_colors`",
            entity.name,
            rounded(place)
        );
    }
    reading.warnings.count(CROSSED, &entity.name, place);
    strokes
        .into_iter()
        .try_for_each(|stroke| marker.add_stroke(stroke, reading))
}

/// If a contour with a gap leaves a part and comes back to it, that part has been closed by a line
/// across it, and the contour is the rest of its outline.
fn refuse_if_attached(
    contour: &Contour,
    near: &[usize],
    marker: &mut Marker,
    reading: &mut Reading,
) -> Read<()> {
    let ends = contour.unshared_ends();
    if ends.len() < 4 || near.is_empty() {
        return Ok(());
    }
    let mut free_ends = Vec::new();
    for &end in &ends {
        if marker.depth_in_flaws(end, near, reading)?.abs() > 1.0 {
            free_ends.push(end);
        }
    }
    if let Some([from, to]) = widest_gap(&free_ends)
        .filter(|_| free_ends.len() + 2 <= ends.len() && contour.seems_an_outline())
    {
        refuse!(
            "an outline is open ({} has a gap from {} to {}). It goes on from a closed loop, so \
             it cannot be left out: close it",
            contour.strokes[0].entity.name,
            rounded(from),
            rounded(to)
        );
    }
    Ok(())
}

/// A speck does not count.
fn lies_along_edge(stroke: &Stroke, marker: &mut Marker, reading: &mut Reading) -> Read<bool> {
    let near = marker.parts_near(stroke.bounds(), reading)?;
    let is_at_edge = |depth: &f64| depth.abs() <= 1.0;
    if !is_at_edge(&marker.depth_in_flaws(stroke.curves[0].at(0.5), &near, reading)?)
        || stroke.bounds().diagonal() <= reading.speck_size(marker.part_boxes()[near[0]].diagonal())
    {
        return Ok(false);
    }
    let points: Vec<Point> = points_along(stroke).collect();
    Ok(depths(points.into_iter(), &near, marker, reading)?
        .iter()
        .all(is_at_edge))
}

/// Of a few of `points`, in flaws.
fn depths(
    points: impl ExactSizeIterator<Item = Point>,
    near: &[usize],
    marker: &mut Marker,
    reading: &mut Reading,
) -> Read<Vec<f64>> {
    let step = points.len().div_ceil(PROBES).max(1);
    let probes = points.step_by(step);
    probes
        .map(|point| marker.depth_in_flaws(point, near, reading))
        .collect()
}

/// Along all of a stroke, and not only at its vertices.
fn points_along(stroke: &Stroke) -> impl Iterator<Item = Point> {
    stroke.curves.iter().flat_map(|curve: &Curve| {
        let steps = curve.samples().count().max(4);
        (0..=steps).map(move |step| curve.at(step as f64 / steps as f64))
    })
}

fn settle_line(stroke: &Stroke, marker: &mut Marker, reading: &mut Reading) -> Read<()> {
    let (name, ends) = (&stroke.entity.name, stroke.ends());
    let near = marker.parts_near(stroke.bounds(), reading)?;
    let points: Vec<Point> = points_along(stroke).collect();
    let is_at_edge = |depth: &f64| depth.abs() <= 1.0;

    // One that only touches an edge, or runs on along it, adds nothing to the part.
    let along = depths(points.into_iter(), &near, marker, reading)?;
    let remark = if along.iter().any(is_at_edge) && along.iter().all(|&depth| depth <= 1.0) {
        let is_all_along = along.iter().filter(|depth| is_at_edge(depth)).count() > 1;
        if is_all_along { STACKED } else { STRAY }
    } else if !marker.add_curves(&stroke.entity, &stroke.curves, reading)? {
        STRAY
    } else if reading.options.shared_edges.is_none()
        && depths(ends.into_iter(), &near, marker, reading)?
            .iter()
            .all(is_at_edge)
    {
        ACROSS
    } else {
        ON_PART
    };
    reading.warnings.count(remark, name, ends[0]);
    Ok(())
}

/// The strokes of a cluster, as a whole.
struct Contour<'a> {
    strokes: &'a [&'a Stroke],
    bounds: Bounds,
    points: Vec<Point>,
    length: f64,
    hull: Vec<Point>,
}

impl<'a> Contour<'a> {
    fn new(strokes: &'a [&'a Stroke], cluster: &Cluster) -> Self {
        let mut points = Vec::new();
        let mut length = 0.0;
        for stroke in strokes {
            let own: Vec<Point> = points_along(stroke).collect();
            length += own
                .windows(2)
                .map(|pair| pair[0].distance(pair[1]))
                .sum::<f64>();
            points.extend(own);
        }
        Self {
            strokes,
            bounds: cluster.bounds,
            hull: convex::hull(points.iter().copied()),
            points,
            length,
        }
    }

    fn seems_an_outline(&self) -> bool {
        let perimeter = ring::perimeter(&self.hull);
        self.length >= LEAST_SHARE_OF_HULL * perimeter
            && ring::signed_area(&self.hull) >= LEAST_AREA_SHARE * perimeter * perimeter
    }

    fn encloses_one_of(&self, loops: &BoxIndex, reading: &mut Reading) -> Read<bool> {
        for entry in loops.locate_in_envelope_intersecting(self.bounds.envelope()) {
            reading.count_pairs(self.hull.len())?;
            let other = Bounds::around([entry.geom().lower().into(), entry.geom().upper().into()]);
            if self.bounds.holds(&other) && ring::encloses(ring::edges(&self.hull), other.centre())
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn unshared_ends(&self) -> Vec<Point> {
        let mut ends: Vec<Point> = self
            .strokes
            .iter()
            .flat_map(|stroke| stroke.ends())
            .collect();
        ends.sort_by(|a, b| a.sweep_order(*b));
        let unshared = ends.chunk_by(|a, b| a == b).filter(|same| same.len() == 1);
        unshared.map(|same| same[0]).collect()
    }

    fn widest_gap(&self) -> [Point; 2] {
        widest_gap(&self.unshared_ends()).unwrap_or(self.strokes[0].ends())
    }

    fn description(&self) -> String {
        let [from, to] = self.widest_gap().map(rounded);
        format!(
            "{} has a gap from {from} to {to}",
            self.strokes[0].entity.name
        )
    }
}

/// Of distinct `ends`: the one that is farthest from any other, and the one that is nearest to that.
fn widest_gap(ends: &[Point]) -> Option<[Point; 2]> {
    let index = PointIndex::new(ends.iter().copied().enumerate());
    let gaps = ends
        .iter()
        .filter_map(|&end| Some([end, ends[index.nearest(end).nth(1)?]]));
    gaps.max_by(|[a, b], [c, d]| a.distance(*b).total_cmp(&c.distance(*d)))
}
