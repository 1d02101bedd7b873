//! Basin hopping on a crowd, with a falling temperature: make a few moves, let all triangles slide,
//! and keep the outcome by Metropolis's rule.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::Run;
use super::crowd::Crowd;
use super::moves::Mover;
use crate::geometry::Point;
use crate::optimize::descent::Descent;

/// A hop makes a move for about this many triangles.
const TRIANGLES_A_MOVE: usize = 30;
/// A move's own temperature is this in a small crowd, and lower in one of more than so many triangles.
const MOVE_TEMPERATURES: [f64; 2] = [0.02, 0.08];
const SMALL_CROWD: f64 = 40.0;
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

pub struct Annealer<'a> {
    pub mover: Mover<'a>,
    pub descent: Descent,
}

impl<'a> Annealer<'a> {
    pub fn new(similar: &'a [Vec<u32>], random: Pcg64Mcg) -> Self {
        Self {
            mover: Mover::new(similar, random),
            descent: Descent::default(),
        }
    }

    /// Leaves the crowd in the best state met. Ends early if one under no pressure comes free.
    pub fn run(&mut self, crowd: &mut Crowd, schedule: Schedule, control: &Run) {
        let between = |[first, last]: [f64; 2], share: f64| {
            if first > 0.0 {
                first * (last / first).powf(share)
            } else {
                0.0
            }
        };
        let slot = control.time_slot(schedule.cool_by);
        // The value is without the pressure's share, which changes on the way.
        let mut overlap = f64::INFINITY;
        let mut best = (overlap, crowd.width, crowd.slots.clone());
        for hop in 0..schedule.hops {
            if crowd.pressure == 0.0 && overlap < (crowd.padding + crowd.order.slack).powi(2) {
                break;
            }
            let share = control.pace(slot, hop as f64 / schedule.hops as f64);
            if share >= 1.0 || control.should_stop() {
                break;
            }
            crowd.pressure = between(schedule.pressures, share) * crowd.order.room.y;
            overlap = self.hop(
                crowd,
                overlap,
                between(schedule.temperatures, share) * crowd.size.powi(2),
                control,
            );
            if overlap + crowd.pressure * crowd.width < best.0 + crowd.pressure * best.1 {
                best = (overlap, crowd.width, crowd.slots.clone());
            }
        }
        (_, crowd.width, crowd.slots) = best;
        crowd.refresh();
    }

    /// Returns the overlap of the state that it keeps.
    fn hop(&mut self, crowd: &mut Crowd, overlap: f64, temperature: f64, control: &Run) -> f64 {
        let limit = overlap + crowd.pressure * crowd.width
            - temperature * self.mover.random.random::<f64>().ln();
        let saved = (crowd.slots.clone(), crowd.width);
        self.disturb(crowd);
        let mut value = crowd.relax(&mut self.descent, STEPS_A_SLIDE, 0.0, control);
        for _ in 0..MAX_SLIDES {
            let before = std::mem::replace(
                &mut value,
                crowd.relax(&mut self.descent, STEPS_A_SLIDE, 0.0, control),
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
            return value - crowd.pressure * crowd.width;
        }
        (crowd.slots, crowd.width) = saved;
        crowd.refresh();
        overlap
    }

    /// A small crowd is now and then shaken as a whole, which can shear its rows.
    fn disturb(&mut self, crowd: &mut Crowd) {
        const SHARE_SHAKEN: f64 = 0.15;
        const SHAKE_SHARE: f64 = 0.45;
        let (count, random) = (crowd.slots.len(), &mut self.mover.random);
        if count as f64 <= SMALL_CROWD && random.random_bool(SHARE_SHAKEN) {
            let reach = SHAKE_SHARE * crowd.size * random.random::<f64>();
            for slot in &mut crowd.slots {
                let [x, y, turn] = [(); 3].map(|()| reach * random.random_range(-1.0..1.0));
                *slot = slot.stepped(Point::new(x, y), turn / crowd.bodies[slot.form].lever);
            }
            return crowd.refresh();
        }
        let temperature = random.random_range(MOVE_TEMPERATURES[0]..MOVE_TEMPERATURES[1])
            * (SMALL_CROWD / count as f64).min(1.0);
        let moves = random.random_range(1..=2) + count / TRIANGLES_A_MOVE;
        self.mover
            .shuffle(crowd, moves, temperature * crowd.size.powi(2));
    }
}

/// The share of the time limit by which an annealing of `count` triangles must end, to leave time to
/// bring them apart. `None` if the limit is too short for that.
pub fn cool_by(count: usize, control: &Run) -> Option<f64> {
    const SECONDS_A_TRIANGLE: f64 = 1.5e-3;
    const LATEST: f64 = 0.98;
    control.share_before(LATEST, count as f64 * SECONDS_A_TRIANGLE)
}
