//! Minimises overlaps or gaps by limited-memory BFGS (Nocedal, 1980) with a backtracking line search.
//!
//! Searches call this for a few dozen steps at a time, so it keeps its buffers between calls.

use super::Stall;
use super::vector::{add_multiple, dot};

/// The number of past steps that shape the next. Each costs two passes over the variables, and an
/// older one describes contacts that have changed since.
const MEMORY: usize = 6;
/// The usual constant of Armijo's condition: nearly any decrease is enough.
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// A step that is too long has usually run into another part, so it is cut by more than half.
const BACKTRACK: f64 = 0.3;
/// By then the step is a five-thousandth of its length, and the direction is given up.
const MAX_BACKTRACKS: usize = 8;
/// One slow step can be a change of contacts. So many in a row are a minimum.
const SLOW_STEPS: usize = 3;
/// For squared lengths, the step along the gradient that undoes a lone overlap between two parts.
pub const SCALE_FOR_SQUARES: f64 = 0.25;

#[derive(Clone, Copy)]
pub struct Limits {
    pub steps: usize,
    /// A value this low ends the descent.
    pub enough: f64,
    /// So do several steps in a row that gain less than this share.
    pub least_gain: f64,
    /// A step with nothing remembered is this times the gradient.
    pub first_scale: f64,
}

#[derive(Default)]
pub struct Descent {
    /// The latest is first.
    corrections: Vec<Correction>,
    gradient: Vec<f64>,
    direction: Vec<f64>,
    trial: Vec<f64>,
    trial_gradient: Vec<f64>,
}

/// A past step. In the usual notation the fields are s, y, 1/ρ and α.
#[derive(Default)]
struct Correction {
    step: Vec<f64>,
    gradient_change: Vec<f64>,
    curvature: f64,
    coefficient: f64,
}

impl Descent {
    /// Moves `x` downhill, and returns the value there. `evaluate` adds to a zeroed gradient.
    pub fn run(
        &mut self,
        x: &mut [f64],
        limits: Limits,
        evaluate: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> f64 {
        self.run_while(x, limits, |_| true, evaluate)
    }

    /// As [`Self::run`], and asks `goes_on` before each step, with the value so far.
    pub fn run_while(
        &mut self,
        x: &mut [f64],
        limits: Limits,
        mut goes_on: impl FnMut(f64) -> bool,
        mut evaluate: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> f64 {
        let mut value_at = |x: &[f64], gradient: &mut Vec<f64>| {
            gradient.clear();
            gradient.resize(x.len(), 0.0);
            evaluate(x, gradient)
        };
        let mut value = value_at(x, &mut self.gradient);

        self.corrections.resize_with(MEMORY, Correction::default);
        let mut remembered = 0;
        let mut stall = Stall::default();
        for _ in 0..limits.steps {
            let has_ended = value <= limits.enough || !value.is_finite();
            if has_ended || stall.has_lasted(SLOW_STEPS) || !goes_on(value) {
                break;
            }

            // A direction that fails is tried once more as the plain gradient.
            self.choose_direction(remembered, limits.first_scale);
            let Some(lower) = self.line_search(x, value, &mut value_at) else {
                if remembered == 0 {
                    break;
                }
                remembered = 0;
                continue;
            };

            // A step along which the function does not curve upward would spoil the model.
            let curvature = self.remember_step_from(x);
            remembered = if curvature > 0.0 {
                MEMORY.min(remembered + 1)
            } else {
                0
            };
            x.copy_from_slice(&self.trial);
            std::mem::swap(&mut self.gradient, &mut self.trial_gradient);

            stall.next_round();
            if value - lower >= limits.least_gain * value {
                stall.note_gain();
            }
            value = lower;
        }
        value
    }

    /// The two-loop recursion, which applies the inverse Hessian's estimate to the gradient.
    fn choose_direction(&mut self, remembered: usize, first_scale: f64) {
        let direction = &mut self.direction;
        let corrections = &mut self.corrections[..remembered];
        set(direction, self.gradient.iter().map(|slope| -slope));

        for past in corrections.iter_mut() {
            past.coefficient = dot(&past.step, direction) / past.curvature;
            add_multiple(direction, &past.gradient_change, -past.coefficient);
        }

        let scale = match corrections.first() {
            Some(latest) => {
                latest.curvature / dot(&latest.gradient_change, &latest.gradient_change)
            }
            None => first_scale,
        };
        for component in direction.iter_mut() {
            *component *= scale;
        }

        for past in corrections.iter().rev() {
            let factor = past.coefficient - dot(&past.gradient_change, direction) / past.curvature;
            add_multiple(direction, &past.step, factor);
        }
    }

    /// Shortens the step until it meets Armijo's condition. Leaves that point in `trial`, and
    /// returns the value there.
    fn line_search(
        &mut self,
        x: &[f64],
        value: f64,
        value_at: &mut impl FnMut(&[f64], &mut Vec<f64>) -> f64,
    ) -> Option<f64> {
        let slope = dot(&self.gradient, &self.direction).min(0.0);
        let mut length = 1.0;
        for _ in 0..MAX_BACKTRACKS {
            let stepped = x
                .iter()
                .zip(&self.direction)
                .map(|(x, along)| x + length * along);
            set(&mut self.trial, stepped);
            let trial_value = value_at(&self.trial, &mut self.trial_gradient);
            if trial_value < value + SUFFICIENT_DECREASE * length * slope {
                return Some(trial_value);
            }
            length *= BACKTRACK;
        }
        None
    }

    /// Stores the step from `x` to `trial` in place of the oldest, and returns the curvature along it.
    fn remember_step_from(&mut self, x: &[f64]) -> f64 {
        self.corrections.rotate_right(1);
        let latest = &mut self.corrections[0];
        set(&mut latest.step, difference(&self.trial, x));
        set(
            &mut latest.gradient_change,
            difference(&self.trial_gradient, &self.gradient),
        );
        latest.curvature = dot(&latest.step, &latest.gradient_change);
        latest.curvature
    }
}

fn difference(to: &[f64], from: &[f64]) -> impl Iterator<Item = f64> {
    to.iter().zip(from).map(|(to, from)| to - from)
}

/// Keeps the buffer.
fn set(target: &mut Vec<f64>, values: impl Iterator<Item = f64>) {
    target.clear();
    target.extend(values);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_squashed_chain_spreads_out() {
        let mut x: Vec<f64> = (0..30).map(|link| 0.5 * f64::from(link)).collect();
        let limits = Limits {
            steps: 200,
            enough: 1e-18,
            least_gain: 0.0,
            first_scale: SCALE_FOR_SQUARES,
        };
        Descent::default().run(&mut x, limits, |x, gradient| {
            let squared_overlap = |link: usize| {
                let overlap = (1.0 - (x[link] - x[link - 1])).max(0.0);
                gradient[link] -= 2.0 * overlap;
                gradient[link - 1] += 2.0 * overlap;
                overlap * overlap
            };
            (1..x.len()).map(squared_overlap).sum()
        });
        assert!(
            x.windows(2).all(|pair| pair[1] - pair[0] > 1.0 - 1e-8),
            "{x:?}"
        );
    }
}
