//! Starts a piece: flattens the free surface round one face, and has the grid engine place a grid
//! on what is flat enough.

use rand_pcg::Pcg64Mcg;

use super::draft::{Draft, Setting};
use crate::geometry::{Point, Segment, Shape, overlay};
use crate::grid::Container;
use crate::surface::{Chart, Element, FlatFace, Weights, outline, unfold};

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
/// A smaller chart is tried too if a patch takes less than this share of one, down to a radius of so
/// many cell sizes. Below that, growth makes up for a poor start.
const SHARE_WELL_USED: f64 = 0.25;
const LEAST_RETRIED_RADIUS: f64 = 4.0;
/// A first chart of so many faces takes about half a second, and the time grows faster than they.
const MOST_FACES: usize = 30_000;
/// A face that is thinner than this share of a cell's size may be trimmed off the outline. Growth
/// wins back a cell that this costs.
const THIN_SHARE_OF_SIZE: f64 = 0.25;

/// How a piece is started.
#[derive(Clone, Copy)]
pub struct Seed {
    pub face: usize,
    /// The farthest that the first chart may reach from that face.
    pub radius: f64,
    /// Whether the first chart may cross a sharp crease. The piece may grow across one either way.
    pub crosses_creases: bool,
    /// By how much the first cells may miss their clearance, for squeezing to mend.
    pub leeway: f64,
    /// How many poses of the grid are tried.
    pub poses: usize,
    /// The most squeezes by which it may grow.
    pub squeezes: usize,
}

struct FirstChart {
    chart: Chart,
    flat_enough: Vec<Element>,
    /// What the other pieces leave of all its faces.
    free_area: f64,
    radius: f64,
}

impl FirstChart {
    /// Those from which another start would find the same: all that are flat enough, and the
    /// nearest quarter of the others.
    fn searched_faces(&self) -> impl Iterator<Item = usize> {
        let nearest = &self.chart.elements[..self.chart.elements.len() / 4];
        let searched = self.flat_enough.iter().chain(nearest);
        searched.map(|element| element.face)
    }
}

impl<'a> Setting<'a> {
    /// Adds the faces that it has searched to `searched`. `None` if it finds no room, or is told to stop.
    pub fn sown(
        self,
        seed: Seed,
        searched: &mut Vec<usize>,
        random: &mut Pcg64Mcg,
    ) -> Option<Draft<'a>> {
        let (mut best, mut most_cells, mut radius) = (None, 0, seed.radius);
        while let Some(first) = self.first_chart(Seed { radius, ..seed }, searched) {
            if best.is_none() {
                searched.extend(first.searched_faces());
            }
            let (free_area, reached) = (first.free_area, first.radius);
            let Some(draft) = self.with_grid(first, seed, random) else {
                break;
            };
            if draft.sites.len() > most_cells {
                most_cells = draft.sites.len();
                best = Some(draft);
            }

            // A wide chart of a closed surface is slit all over, and one of a spiral ramp covers
            // itself. A smaller one may hold more.
            let area_held = most_cells as f64 * self.ground.tile.area;
            radius = SHRINKING * reached;
            if area_held > SHARE_WELL_USED * free_area
                || radius < LEAST_RETRIED_RADIUS * self.ground.size
            {
                break;
            }
        }
        best
    }

    /// The largest patch of the best grid on what is flat enough, which has no cells if all lie on
    /// slits or folds. `None` if the outline itself has no room.
    fn with_grid(self, first: FirstChart, seed: Seed, random: &mut Pcg64Mcg) -> Option<Draft<'a>> {
        let Self { ground, poll, .. } = self;
        let FirstChart {
            mut chart,
            flat_enough,
            ..
        } = first;
        let container = Container {
            outline: &self.free_outline(&chart, &flat_enough)?,
            tiling: &ground.tiling,
            angles_deg: None,
            margin: ground.problem.margin,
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
        let mut draft = self.draft(chart, sites.into_iter().collect())?;

        // The outline does not show the slits within it, and no squeeze can close those.
        let survey = draft.survey()?;
        let most_depth = seed.leeway + ground.from_seams + ground.problem.precision.length();
        draft
            .sites
            .retain(|&site| survey.standing(site).depth <= most_depth);
        draft.keep_largest_patch(&survey);
        Some(draft)
    }

    /// The widest chart within the seed's radius that is mostly flat enough.
    fn first_chart(self, mut seed: Seed, searched: &mut Vec<usize>) -> Option<FirstChart> {
        let Self { ground, poll, .. } = self;
        loop {
            let (loose, reached) = self.unfolded_round(seed)?;
            let free_part = |flat: &FlatFace| flat.area() * self.others.free_share(flat.face);
            let free_area: f64 = loose.iter().map(free_part).sum();
            let is_last = reached < ground.size || loose.len() == 1;
            if free_area < ground.patch_area().min(seed.radius * seed.radius) {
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
                    flat_enough.push(*element);
                }
            }
            if is_last || flat_area >= LEAST_FLAT_SHARE * area {
                return Some(FirstChart {
                    chart,
                    flat_enough,
                    free_area,
                    radius: reached,
                });
            }
            seed.radius = SHRINKING * reached;
        }
    }

    /// The faces that are not full, as far as the seed's radius from the middle of its face, and
    /// how far the farthest of them is.
    fn unfolded_round(self, seed: Seed) -> Option<(Vec<FlatFace>, f64)> {
        let Self {
            ground,
            others,
            poll,
        } = self;
        let first = ground.surface.laid_flat(seed.face);
        let region_of = &ground.creases().region_of;
        let middle: Point = Weights::CENTROID.among(first.corners);
        let (mut reached, mut offers) = (0.0_f64, 0);
        let distance_if_wanted = |face: usize, side: Segment| {
            let distance = side.distance_to(middle);
            let is_barred = !seed.crosses_creases && region_of[face] != region_of[seed.face];
            if is_barred || distance > seed.radius || others.free_share(face) < LEAST_FREE_SHARE {
                return None;
            }
            // A face is offered from one and a half of its sides, on average.
            offers += 1;
            if 2 * offers > 3 * MOST_FACES {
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

    /// The largest part of what the other pieces leave of `elements`. `None` if it could not hold a cell.
    fn free_outline(self, chart: &Chart, elements: &[Element]) -> Option<Shape> {
        let taken = self.footprints(elements.iter().map(|element| chart.flat(element)))?;
        let thin = THIN_SHARE_OF_SIZE * self.ground.size;
        let whole = outline(chart, elements, thin, self.poll.should_stop)?;
        let free = overlay::difference_polygons(&whole, &taken).into_iter();
        let largest = free.max_by(|a, b| a.area().total_cmp(&b.area()))?;
        (largest.area() >= self.ground.core.area / 2.0).then(|| Shape::of_valid(vec![largest]))
    }
}
