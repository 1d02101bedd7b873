//! Minimises overlaps or gaps by limited-memory BFGS (Nocedal, 1980) with backtracking.
//!
//! Searches call this for a few dozen steps at a time, so it keeps its buffers between calls.

/// The number of past steps that shape the next.
const MEMORY: usize = 6;
const SUFFICIENT_DECREASE: f64 = 1e-4;
const MAX_BACKTRACKS: usize = 8;
const BACKTRACK: f64 = 0.3;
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
    past: Vec<Past>,
    gradient: Vec<f64>,
    direction: Vec<f64>,
    trial: Vec<f64>,
    trial_gradient: Vec<f64>,
}

#[derive(Default)]
struct Past {
    step: Vec<f64>,
    gradient_change: Vec<f64>,
    curvature: f64,
    share: f64,
}

impl Descent {
    /// Moves `x` downhill, and returns the value there. `evaluate` adds to a zeroed gradient.
    pub fn run(
        &mut self,
        x: &mut [f64],
        limits: Limits,
        mut evaluate: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> f64 {
        const SLOW_STEPS: usize = 3;
        let mut value_at = |x: &[f64], gradient: &mut Vec<f64>| {
            gradient.clear();
            gradient.resize(x.len(), 0.0);
            evaluate(x, gradient)
        };
        let mut value = value_at(x, &mut self.gradient);
        let (mut remembered, mut slow_steps) = (0, 0);
        self.past.resize_with(MEMORY, Past::default);
        for _ in 0..limits.steps {
            if value <= limits.enough || !value.is_finite() || slow_steps == SLOW_STEPS {
                break;
            }
            self.choose_direction(remembered, limits.first_scale);
            let slope = dot(&self.gradient, &self.direction).min(0.0);
            let mut lengths = std::iter::successors(Some(1.0), |length| Some(length * BACKTRACK))
                .take(MAX_BACKTRACKS);
            let lower = lengths.find_map(|length| {
                set(
                    &mut self.trial,
                    x.iter()
                        .zip(&self.direction)
                        .map(|(x, along)| x + length * along),
                );
                let trial_value = value_at(&self.trial, &mut self.trial_gradient);
                (trial_value < value + SUFFICIENT_DECREASE * length * slope).then_some(trial_value)
            });
            let Some(lower) = lower else {
                if std::mem::take(&mut remembered) == 0 {
                    break;
                }
                continue;
            };
            remembered = if self.remember(x) {
                MEMORY.min(remembered + 1)
            } else {
                0
            };
            x.copy_from_slice(&self.trial);
            std::mem::swap(&mut self.gradient, &mut self.trial_gradient);
            slow_steps = if value - lower < limits.least_gain * value {
                slow_steps + 1
            } else {
                0
            };
            value = lower;
        }
        value
    }

    /// The two-loop recursion. The latest step is first in `past`.
    fn choose_direction(&mut self, remembered: usize, first_scale: f64) {
        let (direction, past) = (&mut self.direction, &mut self.past[..remembered]);
        set(direction, self.gradient.iter().map(|slope| -slope));
        for past in past.iter_mut() {
            past.share = dot(&past.step, direction) / past.curvature;
            add_multiple(direction, &past.gradient_change, -past.share);
        }
        let scale = past.first().map_or(first_scale, |last| {
            last.curvature / dot(&last.gradient_change, &last.gradient_change)
        });
        direction.iter_mut().for_each(|along| *along *= scale);
        for past in past.iter().rev() {
            let correction = past.share - dot(&past.gradient_change, direction) / past.curvature;
            add_multiple(direction, &past.step, correction);
        }
    }

    /// False if the function did not curve upward along the step, which then says nothing of use.
    fn remember(&mut self, x: &[f64]) -> bool {
        self.past.rotate_right(1);
        let latest = &mut self.past[0];
        set(
            &mut latest.step,
            self.trial.iter().zip(x).map(|(to, from)| to - from),
        );
        set(
            &mut latest.gradient_change,
            self.trial_gradient
                .iter()
                .zip(&self.gradient)
                .map(|(to, from)| to - from),
        );
        latest.curvature = dot(&latest.step, &latest.gradient_change);
        latest.curvature > 0.0
    }
}

fn set(target: &mut Vec<f64>, values: impl Iterator<Item = f64>) {
    target.clear();
    target.extend(values);
}

/// In four running sums, which lets the compiler use vector instructions.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let add = |sums: [f64; 4], (a, b): (&[f64; 4], &[f64; 4])| {
        std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane])
    };
    let sums = a_fours.iter().zip(b_fours).fold([0.0; 4], add);
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub(super) fn add_multiple(sum: &mut [f64], term: &[f64], factor: f64) {
    sum.iter_mut()
        .zip(term)
        .for_each(|(sum, term)| *sum += factor * term);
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
