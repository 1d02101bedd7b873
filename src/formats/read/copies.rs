//! Finds the parts of a drawing that are copies of each other, moved or turned.
//!
//! Copies must be cut alike, so their true curves, marks, texts and pens are compared, and not
//! their polygons. Each part is a cloud of landmarks. A turn that takes one cloud's farthest
//! landmark to one of the other's must take every landmark to one of its own sort.

use std::collections::HashMap;

use super::part::Part;
use crate::geometry::artwork::Path;
use crate::geometry::curve::{self, Curve};
use crate::geometry::{Point, Rotation, ring};
use crate::solver::Units;

/// Landmarks may differ by this share of the part's size, which covers a file's rounding, but by no
/// more than this many millimetres, which no cutter holds.
const SAME_SHARE: f64 = 1e-4;
const SAME_MILLIMETRES: f64 = 0.005;
/// A drawing may take this many comparisons of landmarks: about 0.2 s. The parts after that stay apart.
const MOST_COMPARISONS: usize = 50_000_000;

pub struct Copies {
    /// The one that is drawn in the smallest box, and its index in the drawing.
    pub part: Part,
    pub index: usize,
    pub count: u64,
}

impl Copies {
    fn add(&mut self, part: Part, index: usize) {
        /// Boxes that differ by less are of copies that lie alike.
        const CLEARLY_LESS: f64 = 0.999;
        let box_area = |own: &Part| own.bounds().width() * own.bounds().height();
        self.count += 1;
        if box_area(&part) < CLEARLY_LESS * box_area(&self.part) {
            (self.part, self.index) = (part, index);
        }
    }
}

/// If the parts may take only the listed `angles_deg`, a turned copy counts only where it allows the
/// same layouts. Otherwise it was drawn across the grain, and stays as it was drawn.
pub fn without_copies(parts: Vec<Part>, angles_deg: Option<&[f64]>, units: Units) -> Vec<Copies> {
    let mut matcher = Matcher {
        sorts: HashMap::new(),
        angles_deg,
        comparisons: 0,
    };
    let mut distinct: Vec<Copies> = Vec::new();
    let mut clouds: Vec<Cloud> = Vec::new();
    for (index, part) in parts.into_iter().enumerate() {
        let cloud = matcher.cloud_of(&part, SAME_MILLIMETRES / units.millimetres());
        // The largest come first, so a copy follows soon after its original.
        let mut earlier = (0..clouds.len())
            .rev()
            .take_while(|&other| clouds[other].may_be_as_large_as(&cloud));
        match earlier.find(|&other| matcher.are_copies(&clouds[other], &cloud)) {
            Some(original) => distinct[original].add(part, index),
            None => {
                clouds.push(cloud);
                distinct.push(Copies {
                    part,
                    index,
                    count: 1,
                });
            }
        }
    }
    distinct
}

#[derive(Clone, Copy)]
struct Landmark {
    /// Stands for its role, its pen and its text.
    sort: usize,
    point: Point,
    /// That of a circle, whose landmark is its centre.
    radius: f64,
}

struct Cloud {
    /// Round their mean, from left to right.
    landmarks: Vec<Landmark>,
    farthest: Landmark,
    tolerance: f64,
    /// The area within its outline, by which parts are ordered, and how far that can be from the true one.
    area: f64,
    area_doubt: f64,
}

impl Cloud {
    fn may_be_as_large_as(&self, other: &Self) -> bool {
        (self.area - other.area).abs() <= self.area_doubt + other.area_doubt
    }
}

struct Matcher<'a> {
    sorts: HashMap<String, usize>,
    angles_deg: Option<&'a [f64]>,
    comparisons: usize,
}

impl Matcher<'_> {
    fn sort(&mut self, description: String) -> usize {
        let next = self.sorts.len();
        *self.sorts.entry(description).or_insert(next)
    }

    fn cloud_of(&mut self, part: &Part, coarsest: f64) -> Cloud {
        let artwork = &part.artwork;
        let mut landmarks = Vec::new();
        let boundary = artwork
            .rings
            .iter()
            .flat_map(|own| &own.paths)
            .map(|path| ("boundary", path));
        for (role, Path { pen, curves }) in
            boundary.chain(artwork.marks.iter().map(|path| ("mark", path)))
        {
            let sort = self.sort(format!("{role} {:?}", artwork.pens[*pen]));
            curve::runs(curves).for_each(|run| add_landmarks(run, sort, &mut landmarks));
        }
        for text in &artwork.texts {
            let (own, pen) = (&text.lettering, &artwork.pens[text.pen]);
            for (role, point) in [own.anchor, own.anchor + own.along, own.anchor + own.up]
                .into_iter()
                .enumerate()
            {
                let sort = self.sort(format!(
                    "text {role} {:?}",
                    (pen, &own.text, &own.font, own.alignment)
                ));
                landmarks.push(Landmark {
                    sort,
                    point,
                    radius: 0.0,
                });
            }
        }

        let mean = ring::mean_vertex(&landmarks.iter().map(|own| own.point).collect::<Vec<_>>());
        landmarks
            .iter_mut()
            .for_each(|own| own.point = own.point - mean);
        landmarks.sort_by(|a, b| a.point.x.total_cmp(&b.point.x));
        let farthest = landmarks
            .iter()
            .max_by(|a, b| a.point.length().total_cmp(&b.point.length()));
        let tolerance = (SAME_SHARE * part.bounds().diagonal()).min(coarsest);
        let perimeter: f64 = part.rings.iter().map(|own| ring::perimeter(own)).sum();
        Cloud {
            farthest: *farthest.expect("a part has an outline"),
            landmarks,
            tolerance,
            area: ring::signed_area(&part.rings[0]),
            area_doubt: perimeter * (tolerance + part.tolerance),
        }
    }

    fn are_copies(&mut self, original: &Cloud, other: &Cloud) -> bool {
        self.comparisons += 1;
        if original.landmarks.len() != other.landmarks.len() || self.comparisons > MOST_COMPARISONS
        {
            return false;
        }
        self.comparisons += other.landmarks.len();

        let (from, tolerance) = (original.farthest, original.tolerance);
        let is_as_far = |to: &&Landmark| {
            to.sort == from.sort && (to.point.length() - from.point.length()).abs() <= tolerance
        };
        let turns_deg = other
            .landmarks
            .iter()
            .filter(is_as_far)
            .map(|to| from.point.angle_to(to.point).to_degrees());
        let doubt_deg = (tolerance / from.point.length().max(tolerance)).to_degrees();
        [0.0].into_iter().chain(turns_deg).any(|turn_deg| {
            self.comparisons <= MOST_COMPARISONS
                && self.lands_on(original, other, turn_deg)
                && self.lands_on(other, original, -turn_deg)
                && self.keeps_the_angles(turn_deg, doubt_deg)
        })
    }

    /// Whether each landmark of `moved` comes to one of `fixed` when it is turned.
    fn lands_on(&mut self, moved: &Cloud, fixed: &Cloud, turn_deg: f64) -> bool {
        let (rotation, tolerance) = (Rotation::degrees(turn_deg), fixed.tolerance);
        moved.landmarks.iter().all(|own| {
            let point = rotation.apply(own.point);
            let first = fixed
                .landmarks
                .partition_point(|other| other.point.x < point.x - tolerance);
            let mut near = fixed.landmarks[first..]
                .iter()
                .take_while(|other| other.point.x <= point.x + tolerance);
            self.comparisons += 1;
            near.any(|other| {
                self.comparisons += 1;
                self.comparisons <= MOST_COMPARISONS
                    && other.sort == own.sort
                    && (other.point.y - point.y).abs() <= tolerance
                    && (other.radius - own.radius).abs() <= tolerance
            })
        })
    }

    fn keeps_the_angles(&mut self, turn_deg: f64, doubt_deg: f64) -> bool {
        let Some(angles_deg) = self.angles_deg.filter(|_| turn_deg != 0.0) else {
            return true;
        };
        self.comparisons += angles_deg.len() * angles_deg.len();
        let is_listed = |angle: f64| {
            angles_deg.iter().any(|listed| {
                ((angle - listed + 180.0).rem_euclid(360.0) - 180.0).abs() <= doubt_deg
            })
        };
        angles_deg.iter().all(|angle| is_listed(angle + turn_deg))
    }
}

/// They are the same wherever a closed run starts, and whichever way it goes.
fn add_landmarks(run: &[Curve], sort: usize, landmarks: &mut Vec<Landmark>) {
    if let Some(circle) = curve::as_whole_arc(run).filter(|arc| arc.is_circle) {
        landmarks.push(Landmark {
            sort,
            point: circle.centre,
            radius: circle.minor_radius,
        });
        return;
    }
    for curve in run {
        let steps = if curve.is_line() { 2 } else { 4 * curve.cost() };
        let points = (0..=steps).map(|step| curve.at(step as f64 / steps as f64));
        landmarks.extend(points.map(|point| Landmark {
            sort,
            point,
            radius: 0.0,
        }));
    }
}
