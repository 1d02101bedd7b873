//! Starts a piece: flattens the free surface round one face, and has the grid engine place a grid
//! on what is flat enough.

use rand_pcg::Pcg64Mcg;

use super::draft::{Draft, Setting};
use crate::geometry::{Point, Polygon, Segment, Shape, overlay, ring};
use crate::grid::Container;
use crate::surface::{Chart, FlatFace, Weights, unfold};

/// A face is full if less than this share of it is free.
pub const LEAST_FREE_SHARE: f64 = 0.02;
/// Most of the gain of relaxing comes in its first steps.
const RELAXING_STEPS: usize = 3;
/// Squeezing evens the strain out, so faces count as flat enough up to this many times the limit.
const HOPED_STRAIN_FACTOR: f64 = 1.2;
/// A chart is made smaller until this share of its area is flat enough.
const LEAST_FLAT_SHARE: f64 = 0.7;
/// That halves its area each time.
const SHRINKING: f64 = 0.7;

/// How a piece is started.
#[derive(Clone, Copy)]
pub struct Seed {
    pub face: usize,
    /// The farthest that the first chart may reach from that face.
    pub radius: f64,
    /// By how much the first cells may miss their clearance, for squeezing to mend.
    pub leeway: f64,
    /// How many poses of the grid are tried.
    pub poses: usize,
}

impl<'a> Setting<'a> {
    /// Adds the faces that it has searched to `searched`. `None` if it finds no room, or is told to stop.
    pub fn sown(
        self,
        seed: Seed,
        searched: &mut Vec<usize>,
        random: &mut Pcg64Mcg,
    ) -> Option<Draft<'a>> {
        let Self { ground, poll, .. } = self;
        let (mut chart, flat_enough) = self.first_chart(seed, searched)?;
        searched.extend(flat_enough.iter().map(|flat| flat.face));

        let container = Container {
            outline: &self.free_outline(&flat_enough)?,
            tiling: &ground.tiling,
            angles_deg: None,
            margin: ground.from_rim,
        };
        let (pose, sites) =
            container.best_pose(seed.leeway, seed.poses, random, poll.should_stop)?;
        if 2 * sites.len() < ground.problem.min_patch_cells {
            return None;
        }

        let in_grid = pose.in_grid();
        chart
            .points
            .iter_mut()
            .for_each(|point| *point = in_grid(*point));
        self.draft(chart, sites.into_iter().collect())
    }

    /// The widest chart round the seed that is mostly flat enough, and its faces that are.
    fn first_chart(self, seed: Seed, searched: &mut Vec<usize>) -> Option<(Chart, Vec<FlatFace>)> {
        let Self { ground, poll, .. } = self;
        let least_area = ground.problem.min_patch_cells as f64 * ground.core.area;
        let mut radius = seed.radius;
        loop {
            let (loose, reached) = self.unfolded_round(seed.face, radius)?;
            let free_area = |flat: &FlatFace| flat.area() * self.others.free_share(flat.face);
            let is_last = reached < ground.size || loose.len() == 1;
            if loose.iter().map(free_area).sum::<f64>() < least_area.min(radius * radius) {
                searched.extend(loose.iter().map(|flat| flat.face));
                return None;
            }

            let mut chart = Chart::sew(ground.surface, &loose, 0, ground.seams)?;
            chart.relax(
                RELAXING_STEPS,
                HOPED_STRAIN_FACTOR * ground.max_strain,
                poll.should_stop,
            )?;
            let (mut flat_enough, mut flat_area, mut area) = (Vec::new(), 0.0, 0.0);
            for element in &chart.elements {
                area += element.area;
                if chart.stretch(element).strain() <= HOPED_STRAIN_FACTOR * ground.max_strain {
                    flat_area += element.area;
                    flat_enough.push(chart.flat(element));
                }
            }
            if is_last || flat_area >= LEAST_FLAT_SHARE * area {
                return Some((chart, flat_enough));
            }
            radius = SHRINKING * reached;
        }
    }

    /// The faces that are not full, as far as `radius` from the middle of `face`, and how far the
    /// farthest of them is.
    fn unfolded_round(self, face: usize, radius: f64) -> Option<(Vec<FlatFace>, f64)> {
        let Self {
            ground,
            others,
            poll,
        } = self;
        let first = ground.surface.laid_flat(face);
        let middle: Point = Weights::CENTROID.among(first.corners);
        let mut reached = 0.0_f64;
        let distance_if_wanted = |face: usize, side: Segment| {
            let distance = side.distance_to(middle);
            if distance > radius || others.free_share(face) < LEAST_FREE_SHARE {
                return None;
            }
            reached = reached.max(distance);
            Some(distance)
        };
        let loose = unfold(
            ground.surface,
            vec![first],
            ground.seams,
            distance_if_wanted,
            poll.should_stop,
        )?;
        Some((loose, reached))
    }

    /// What the other pieces leave of `faces`. `None` if no part of that could hold a cell.
    fn free_outline(self, faces: &[FlatFace]) -> Option<Shape> {
        let mut taken = Vec::new();
        for flat in faces {
            self.poll.go_on()?;
            for piece in self.others.claimants(flat.face) {
                piece.add_footprints(self.ground, flat, &mut taken);
            }
        }

        let triangles: Vec<Vec<Point>> = faces.iter().map(|flat| flat.corners.to_vec()).collect();
        let mut free = overlay::difference_polygons(&triangles, &taken);
        free.retain(|polygon: &Polygon| {
            ring::signed_area(&polygon.outer) >= self.ground.core.area / 2.0
        });
        (!free.is_empty()).then(|| Shape::of_valid(free))
    }
}
