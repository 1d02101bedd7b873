//! Basin hopping on an overlapping layout, with a falling temperature: make a few moves, let all
//! triangles slide, and keep the outcome by Metropolis's rule.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::moves::MoveGenerator;
use super::overlapping_layout::{OverlappingLayout, TrianglePose};
use super::triangle::TriangleControl;
use crate::optimize::descent::Descent;

/// A hop makes a move for about this many triangles.
const TRIANGLES_A_MOVE: usize = 30;
/// A move's own temperature is this in a small layout, and lower in one of more than so many triangles.
const MOVE_TEMPERATURES: [f64; 2] = [0.02, 0.08];
const SMALL_LAYOUT: f64 = 40.0;
const STEPS_A_SLIDE: usize = 6;
const MAX_SLIDES: usize = 30;
/// Sliding is given up if this many slides as good as the last would not do.
const HOPED_SLIDES: f64 = 7.0;
/// Sliding has come to rest when it gains less than this share of the temperature.
const RESTING_SHARE: f64 = 0.3;

/// Temperatures are in squared typical sizes; a pressure is about twice the overlaps' depth in those sizes.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub hops: usize,
    pub temperatures: [f64; 2],
    pub pressures: [f64; 2],
    /// The share of the time limit by which it must end.
    pub cool_by: f64,
}

struct State {
    poses: Vec<TrianglePose>,
    width: f64,
    overlap: f64,
}

impl State {
    fn of(layout: &OverlappingLayout, overlap: f64) -> Self {
        Self {
            poses: layout.poses.clone(),
            width: layout.width,
            overlap,
        }
    }
}

pub struct BasinHopper<'a> {
    pub mover: MoveGenerator<'a>,
    pub descent: Descent,
}

impl<'a> BasinHopper<'a> {
    pub fn new(similar: &'a [Vec<u32>], random: Pcg64Mcg) -> Self {
        Self {
            mover: MoveGenerator::new(similar, random),
            descent: Descent::default(),
        }
    }

    /// Leaves the layout in the best state met. Ends early if one under no pressure comes free.
    /// `on_hop` sees each state that is kept, and how far the schedule has come.
    pub fn run(
        &mut self,
        layout: &mut OverlappingLayout,
        schedule: Schedule,
        control: &TriangleControl,
        mut on_hop: impl FnMut(&OverlappingLayout, f64),
    ) {
        let between = |[first, last]: [f64; 2], share: f64| {
            if first > 0.0 {
                first * (last / first).powf(share)
            } else {
                0.0
            }
        };
        let time = control.time_slot(schedule.cool_by);
        // The value is without the pressure's share, which changes on the way.
        let mut overlap = f64::INFINITY;
        let mut best = State::of(layout, overlap);
        for hop in 0..schedule.hops {
            if layout.pressure == 0.0 && overlap < (layout.padding + layout.set.slack).powi(2) {
                break;
            }
            let share = control.pace(time, hop as f64 / schedule.hops as f64);
            if share >= 1.0 || control.should_stop() {
                break;
            }
            layout.pressure = between(schedule.pressures, share) * layout.set.container.y;
            overlap = self.hop(
                layout,
                overlap,
                between(schedule.temperatures, share) * layout.size.powi(2),
                control,
            );
            if overlap + layout.pressure * layout.width
                < best.overlap + layout.pressure * best.width
            {
                best = State::of(layout, overlap);
            }
            on_hop(layout, share);
        }
        (layout.width, layout.poses) = (best.width, best.poses);
        layout.refresh();
    }

    /// Returns the overlap of the state that it keeps.
    fn hop(
        &mut self,
        layout: &mut OverlappingLayout,
        overlap: f64,
        temperature: f64,
        control: &TriangleControl,
    ) -> f64 {
        let limit = overlap + layout.pressure * layout.width
            - temperature * self.mover.random.random::<f64>().ln();
        let saved = State::of(layout, overlap);
        self.disturb(layout);
        let mut value = layout.descend(&mut self.descent, STEPS_A_SLIDE, 0.0, control);
        for _ in 0..MAX_SLIDES {
            let before = std::mem::replace(
                &mut value,
                layout.descend(&mut self.descent, STEPS_A_SLIDE, 0.0, control),
            );
            let gain = before - value;
            if !value.is_finite()
                || (value <= limit && gain < RESTING_SHARE * temperature)
                || value - HOPED_SLIDES * gain > limit
            {
                break;
            }
        }
        if value.is_finite() && value <= limit {
            return value - layout.pressure * layout.width;
        }
        (layout.width, layout.poses) = (saved.width, saved.poses);
        layout.refresh();
        overlap
    }

    /// A small layout is now and then shaken as a whole, which can shear its rows.
    fn disturb(&mut self, layout: &mut OverlappingLayout) {
        const SHARE_SHAKEN: f64 = 0.15;
        const SHAKE_SHARE: f64 = 0.45;
        let (count, random) = (layout.poses.len(), &mut self.mover.random);
        if count as f64 <= SMALL_LAYOUT && random.random_bool(SHARE_SHAKEN) {
            let reach = SHAKE_SHARE * layout.size * random.random::<f64>();
            return layout.shake(reach, random);
        }
        let temperature = random.random_range(MOVE_TEMPERATURES[0]..MOVE_TEMPERATURES[1])
            * (SMALL_LAYOUT / count as f64).min(1.0);
        let moves = random.random_range(1..=2) + count / TRIANGLES_A_MOVE;
        self.mover
            .perturb(layout, moves, temperature * layout.size.powi(2));
    }
}

/// The share of the time limit by which an annealing of `count` triangles must end, to leave time to
/// bring them apart. `None` if the limit is too short for that.
pub fn cool_by(count: usize, control: &TriangleControl) -> Option<f64> {
    const SECONDS_A_TRIANGLE: f64 = 1.5e-3;
    const LATEST: f64 = 0.98;
    control.share_before(LATEST, count as f64 * SECONDS_A_TRIANGLE)
}

/// The random stream for the annealing of this number. Lower streams are for the tries of rows.
pub fn stream(annealing: usize) -> u64 {
    const FIRST_STREAM: usize = 1000;
    (FIRST_STREAM + annealing) as u64
}
