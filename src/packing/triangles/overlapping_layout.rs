//! Triangles that may overlap each other and the container's walls, and their separation: a descent
//! by L-BFGS on the squared penetration depths, in all positions and angles at once.
//!
//! On a strip the right wall moves too, pressed in by a constant force.

use fearless_simd::{Level, Simd, dispatch};
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::overlap::{Gradient, SideLines};
use super::set::TriangleSet;
use super::triangle::{Placement, Triangle, TriangleControl};
use crate::geometry::{Bounds, Point};
use crate::optimize::descent::{Descent, Limits, SCALE_FOR_SQUARES};

/// Neighbours are listed anew when a corner may have moved by this share of the typical size.
const DRIFT_SHARE: f64 = 0.12;
/// The wall counts as this many times heavier than a triangle in a descent.
const WALL_WEIGHT: f64 = 3.0;
const STEPS_A_LOOK: usize = 150;
/// In a smaller layout a whole descent is brief, and a look at the clock for each step would slow it.
const POLLED_LAYOUT: usize = 200;

/// A triangle's variant and pose.
#[derive(Clone, Copy)]
pub struct TrianglePose {
    pub variant: usize,
    pub centre: Point,
    /// The direction of its side 0, as a unit vector.
    pub direction: Point,
}

impl TrianglePose {
    pub fn of(placed: &Placement) -> Self {
        Self {
            variant: placed.variant,
            centre: placed.centre(),
            direction: (placed.corners[1] - placed.corners[0]).unit(),
        }
    }

    /// Turned by about `angle` radians, for small ones exactly enough, without a sine.
    #[inline(always)]
    pub fn stepped(&self, shift: Point, angle: f64) -> Self {
        let half = angle / 2.0;
        let direction = (self.direction * (1.0 - half * half)
            + self.direction.perpendicular() * angle)
            / (1.0 + half * half);
        Self {
            variant: self.variant,
            centre: self.centre + shift,
            direction,
        }
    }
}

/// What the hot loops need of a variant.
#[derive(Clone, Copy)]
pub struct RigidBody {
    corners: [Point; 3],
    inverse_sides: [f64; 3],
    /// The root mean square of the corners' distances from the centroid: a turn by one over this
    /// moves them by about one.
    pub lever: f64,
}

#[derive(Clone)]
pub struct OverlappingLayout<'a> {
    pub set: &'a TriangleSet,
    pub bodies: &'a [RigidBody],
    pub level: Level,
    /// The square root of the triangles' mean area.
    pub size: f64,
    pub poses: Vec<TrianglePose>,
    pub lines: Vec<SideLines>,
    pub width: f64,
    /// The force on the right wall; zero holds it still.
    pub pressure: f64,
    /// Added to the gap and to the margin.
    pub padding: f64,
    /// Each triangle's neighbours.
    pub near: Vec<Vec<u32>>,
    listed_at: Vec<[Point; 3]>,
}

pub fn rigid_bodies(set: &TriangleSet) -> Vec<RigidBody> {
    let body = |variant: &Triangle| RigidBody {
        corners: variant.corners,
        inverse_sides: variant.sides.map(f64::recip),
        lever: (variant
            .corners
            .iter()
            .map(|corner| corner.dot(*corner))
            .sum::<f64>()
            / 3.0)
            .sqrt(),
    };
    set.variants.iter().map(body).collect()
}

impl<'a> OverlappingLayout<'a> {
    pub fn new(
        set: &'a TriangleSet,
        bodies: &'a [RigidBody],
        layout: &[Placement],
        width: f64,
    ) -> Self {
        let size = (set.area_of(layout) / layout.len().max(1) as f64).sqrt();
        let poses = layout.iter().map(TrianglePose::of).collect();
        let mut layout = Self {
            set,
            bodies,
            level: Level::new(),
            size,
            poses,
            lines: Vec::new(),
            width,
            pressure: 0.0,
            padding: 0.0,
            near: Vec::new(),
            listed_at: Vec::new(),
        };
        layout.refresh();
        layout
    }

    pub fn placements(&self) -> Vec<Placement> {
        self.poses
            .iter()
            .zip(&self.lines)
            .map(|(pose, lines)| Placement {
                variant: pose.variant,
                corners: lines.corners,
            })
            .collect()
    }

    #[inline(always)]
    pub fn lines_of(&self, pose: &TrianglePose) -> SideLines {
        let body = &self.bodies[pose.variant];
        let place = |corner: Point| {
            pose.centre + pose.direction * corner.x + pose.direction.perpendicular() * corner.y
        };
        let corners = [
            place(body.corners[0]),
            place(body.corners[1]),
            place(body.corners[2]),
        ];
        SideLines::new(
            corners,
            pose.centre,
            &body.inverse_sides,
            self.set.gap + self.padding,
        )
    }

    /// Brings the lines and the neighbours up to date with the poses.
    pub fn refresh(&mut self) {
        self.lines = self.poses.iter().map(|pose| self.lines_of(pose)).collect();
        self.list_neighbours();
    }

    fn list_neighbours(&mut self) {
        let reach = DRIFT_SHARE * self.size + (self.set.gap + self.padding) / 2.0;
        let mut boxes: Vec<(Bounds, u32)> = self
            .lines
            .iter()
            .map(|lines| Bounds::around(lines.corners).grown(reach))
            .zip(0..)
            .collect();
        boxes.sort_unstable_by(|a, b| a.0.min.x.total_cmp(&b.0.min.x));
        self.near.resize_with(boxes.len(), Vec::new);
        self.near.iter_mut().for_each(Vec::clear);
        for (at, (own, first)) in boxes.iter().enumerate() {
            for (_, second) in boxes[at + 1..]
                .iter()
                .take_while(|other| other.0.min.x <= own.max.x)
                .filter(|other| other.0.intersects(own))
            {
                self.near[*first as usize].push(*second);
                self.near[*second as usize].push(*first);
            }
        }
        self.listed_at.clear();
        self.listed_at
            .extend(self.lines.iter().map(|lines| lines.corners));
    }

    /// The squared lengths by which corners pass the walls, and the force on the right one.
    #[inline(always)]
    pub fn wall_overlap(&self, lines: &SideLines, gradient: &mut Gradient) -> (f64, f64) {
        let (mut overlap, mut force) = (0.0, 0.0);
        let inside = Bounds {
            min: Point::ORIGIN,
            max: Point::new(self.width, self.set.container.y),
        }
        .grown(-self.padding);
        for corner in lines.corners {
            let beyond = corner - inside.nearest_to(corner);
            if beyond != Point::ORIGIN {
                overlap += beyond.dot(beyond);
                force += 2.0 * beyond.x.max(0.0);
                gradient.add(beyond * 2.0, corner - lines.centre);
            }
        }
        (overlap, force)
    }

    /// The whole overlap, the worst of any pair or wall, and the force on the right wall.
    #[inline(always)]
    fn overlaps<S: Simd>(&self, simd: S, gradients: &mut [Gradient]) -> [f64; 3] {
        let [mut total, mut worst, mut force] = [0.0_f64; 3];
        for (own, lines) in self.lines.iter().enumerate() {
            let (earlier, rest) = gradients.split_at_mut(own);
            let (overlap, on_wall) = self.wall_overlap(lines, &mut rest[0]);
            (total, worst, force) = (total + overlap, worst.max(overlap), force + on_wall);
            #[cfg(test)]
            crate::geometry::work::count(self.near[own].len() as u64);
            for &other in &self.near[own] {
                if let Some(other_gradient) = earlier.get_mut(other as usize) {
                    let overlap = lines.overlap(
                        simd,
                        &self.lines[other as usize],
                        &mut rest[0],
                        other_gradient,
                    );
                    (total, worst) = (total + overlap, worst.max(overlap));
                }
            }
        }
        [total, worst, force]
    }

    /// No corner falls short of the padded gap or margin by more than this.
    pub fn worst_depth(&self) -> f64 {
        let mut gradients = vec![Gradient::default(); self.poses.len()];
        dispatch!(self.level, simd => self.overlaps(simd, &mut gradients))[1].sqrt()
    }

    /// Whether the real triangles keep the gap and the margin.
    pub fn is_valid(&self) -> bool {
        self.worst_depth() <= self.padding + self.set.slack
    }

    /// Slides and turns all triangles downhill, until the run stops. Returns the overlap, with the pressure's share.
    pub fn descend(
        &mut self,
        descent: &mut Descent,
        steps: usize,
        least_gain: f64,
        control: &TriangleControl,
    ) -> f64 {
        self.descend_while(descent, steps, least_gain, control, |_| true)
    }

    /// As [`Self::descend`], and asks `goes_on` before each step, with the overlap so far.
    pub fn descend_while(
        &mut self,
        descent: &mut Descent,
        steps: usize,
        least_gain: f64,
        control: &TriangleControl,
        goes_on: impl FnMut(f64) -> bool,
    ) -> f64 {
        let (start, count) = (self.poses.clone(), self.poses.len());
        let mut moves = vec![0.0; 3 * count + 1];
        let mut gradients = vec![Gradient::default(); count];
        let (first_width, enough) = (self.width, (self.padding + self.set.slack).powi(2) / 4.0);
        let apply = |layout: &mut Self, moves: &[f64]| {
            let (drift, mut has_drifted) = (DRIFT_SHARE * layout.size, false);
            for (at, &[x, y, turn]) in moves.as_chunks().0.iter().enumerate() {
                layout.poses[at] = start[at].stepped(
                    Point::new(x, y),
                    turn / layout.bodies[start[at].variant].lever,
                );
                layout.lines[at] = layout.lines_of(&layout.poses[at]);
                let mut ways = layout.lines[at]
                    .corners
                    .iter()
                    .zip(&layout.listed_at[at])
                    .map(|(&now, &then)| now - then);
                has_drifted |= ways.any(|way| way.x.abs().max(way.y.abs()) > drift);
            }
            layout.width = first_width + moves[3 * count] / WALL_WEIGHT;
            if has_drifted {
                layout.list_neighbours();
            }
        };
        let enough = if self.pressure > 0.0 {
            f64::MIN
        } else {
            enough
        };
        let limits = Limits {
            steps,
            enough,
            least_gain,
            first_scale: SCALE_FOR_SQUARES / 2.0,
        };
        let value = descent.run_while(&mut moves, limits, goes_on, |moves, gradient| {
            if count >= POLLED_LAYOUT && control.should_stop() {
                return f64::INFINITY;
            }
            apply(self, moves);
            gradients.fill(Gradient::default());
            let [overlap, _, force] =
                dispatch!(self.level, simd => self.overlaps(simd, &mut gradients));
            for (at, (own, out)) in gradients.iter().zip(gradient.as_chunks_mut().0).enumerate() {
                let (lever, turn) = (self.bodies[start[at].variant].lever, moves[3 * at + 2]);
                *out = [
                    own.shift.x,
                    own.shift.y,
                    own.turn / (lever + turn * turn / (4.0 * lever)),
                ];
            }
            gradient[3 * count] = if self.pressure > 0.0 {
                (self.pressure - force) / WALL_WEIGHT
            } else {
                0.0
            };
            overlap + self.pressure * self.width
        });
        apply(self, &moves);
        value
    }

    /// That of triangle `at` with the walls and all others.
    pub fn overlap_of(&self, at: usize) -> f64 {
        dispatch!(self.level, simd => overlap_at(simd, self, &self.lines[at], at, [at; 2])).0
    }

    pub fn overlap_between(&self, first: usize, second: usize) -> f64 {
        let (first, second) = (&self.lines[first], &self.lines[second]);
        let (mut unused, mut other_unused) = (Gradient::default(), Gradient::default());
        dispatch!(self.level, simd => first.overlap(simd, second, &mut unused, &mut other_unused))
    }

    /// Moves and turns each triangle at random, so that its corners go about as far as `reach`.
    pub fn shake(&mut self, reach: f64, random: &mut Pcg64Mcg) {
        for pose in &mut self.poses {
            let [x, y, turn] = [(); 3].map(|()| reach * random.random_range(-1.0..1.0));
            *pose = pose.stepped(Point::new(x, y), turn / self.bodies[pose.variant].lever);
        }
        self.refresh();
    }

    /// Removes the triangle with the most overlap for its area.
    pub fn eject_most_overlapping(&mut self) {
        let overlap_per_area =
            |at: usize| self.overlap_of(at) / self.set.variants[self.poses[at].variant].area;
        let most = (0..self.poses.len())
            .map(|at| (overlap_per_area(at), at))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        most.map(|(_, at)| self.poses.swap_remove(at));
        self.refresh();
    }

    /// Descends until the layout is valid, or stops gaining. Returns the overlap left.
    pub fn separate(
        &mut self,
        descent: &mut Descent,
        least_gain_a_look: f64,
        control: &TriangleControl,
    ) -> f64 {
        let mut overlap = f64::INFINITY;
        loop {
            let before = std::mem::replace(
                &mut overlap,
                self.descend(descent, STEPS_A_LOOK, 1e-4, control),
            );
            if self.is_valid()
                || overlap >= (1.0 - least_gain_a_look) * before
                || control.should_stop()
            {
                return overlap;
            }
        }
    }
}

/// With the walls, triangle `beside` and its neighbours, but for the `absent` ones.
#[inline(always)]
pub fn overlap_at<S: Simd>(
    simd: S,
    layout: &OverlappingLayout,
    lines: &SideLines,
    beside: usize,
    absent: [usize; 2],
) -> (f64, Gradient) {
    let (mut gradient, mut unused) = (Gradient::default(), Gradient::default());
    let mut overlap = layout.wall_overlap(lines, &mut gradient).0;
    if beside != absent[0] {
        overlap += lines.overlap(simd, &layout.lines[beside], &mut gradient, &mut unused);
    }
    for &other in &layout.near[beside] {
        if other as usize != absent[0] && other as usize != absent[1] {
            overlap += lines.overlap(
                simd,
                &layout.lines[other as usize],
                &mut gradient,
                &mut unused,
            );
        }
    }
    (overlap, gradient)
}
