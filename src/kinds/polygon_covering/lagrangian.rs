//! Chooses a group for each piece so that the most triangles are in some group.
//!
//! The rule "a triangle counts only if a chosen group holds it" moves into the objective, with a
//! price for each triangle. Each piece then simply takes its dearest group, which bounds the
//! optimum. Subgradient steps lower that bound, and each choice on the way is improved by exchanges.

const STEPS: usize = 40;
/// After this many steps without a lower bound, the step length is halved.
const PATIENCE: usize = 4;
const STEPS_AN_IMPROVEMENT: usize = 4;

/// One kind of piece.
pub struct Options {
    pub quantity: usize,
    /// Each group's triangles.
    pub groups: Vec<Vec<u32>>,
}

pub struct Choice {
    /// A kind and one of its groups, for each piece used.
    pub groups: Vec<(usize, usize)>,
    pub covered: usize,
    /// No choice covers more triangles.
    pub bound: f64,
}

pub fn choose(kinds: &[Options], triangles: usize, should_stop: impl Fn() -> bool) -> Choice {
    let mut prices = vec![0.5; triangles];
    let mut best = Choice {
        groups: Vec::new(),
        covered: 0,
        bound: triangles as f64,
    };
    let (mut step_share, mut steps_without_gain) = (1.0, 0);
    for step in 0..STEPS {
        let mut relaxed: f64 = prices
            .iter()
            .map(|price: &f64| (1.0 - price).max(0.0))
            .sum();
        let mut slopes: Vec<f64> = prices
            .iter()
            .map(|&price| -f64::from(price < 1.0))
            .collect();
        let mut chosen = Vec::new();
        for (kind, options) in kinds.iter().enumerate() {
            let worth = |group: &Vec<u32>| {
                group
                    .iter()
                    .map(|&triangle| prices[triangle as usize])
                    .sum::<f64>()
            };
            if let Some((group, worth)) = options
                .groups
                .iter()
                .map(worth)
                .enumerate()
                .max_by(|a, b| a.1.total_cmp(&b.1))
            {
                relaxed += options.quantity as f64 * worth;
                options.groups[group]
                    .iter()
                    .for_each(|&triangle| slopes[triangle as usize] += options.quantity as f64);
                chosen.extend(std::iter::repeat_n((kind, group), options.quantity));
            }
        }
        steps_without_gain = if relaxed < best.bound {
            0
        } else {
            steps_without_gain + 1
        };
        best.bound = best.bound.min(relaxed);
        if step % STEPS_AN_IMPROVEMENT == 0 {
            let covered = improve(kinds, triangles, &mut chosen, &should_stop);
            if covered > best.covered {
                (best.groups, best.covered) = (chosen, covered);
            }
        }
        let squared_slope: f64 = slopes.iter().map(|slope| slope * slope).sum();
        if best.bound < best.covered as f64 + 0.999 || squared_slope == 0.0 || should_stop() {
            break;
        }
        if steps_without_gain == PATIENCE {
            (step_share, steps_without_gain) = (step_share / 2.0, 0);
        }
        let length = step_share * (relaxed - best.covered as f64) / squared_slope;
        prices
            .iter_mut()
            .zip(slopes)
            .for_each(|(price, slope)| *price = (*price - length * slope).clamp(0.0, 1.0));
    }
    best
}

/// Gives each piece in turn the group that adds most, until none gains. Returns the triangles covered.
fn improve(
    kinds: &[Options],
    triangles: usize,
    chosen: &mut [(usize, usize)],
    should_stop: &impl Fn() -> bool,
) -> usize {
    let mut holders = vec![0_i32; triangles];
    let count = |holders: &mut [i32], group: &[u32], change| {
        group
            .iter()
            .for_each(|&triangle| holders[triangle as usize] += change)
    };
    chosen
        .iter()
        .for_each(|&(kind, group)| count(&mut holders, &kinds[kind].groups[group], 1));
    let mut has_gained = true;
    while std::mem::take(&mut has_gained) {
        for (kind, group) in chosen.iter_mut().take_while(|_| !should_stop()) {
            let groups = &kinds[*kind].groups;
            count(&mut holders, &groups[*group], -1);
            let adds = |group: usize| {
                groups[group]
                    .iter()
                    .filter(|&&triangle| holders[triangle as usize] == 0)
                    .count()
            };
            if let Some(better) = (0..groups.len())
                .max_by_key(|&other| adds(other))
                .filter(|&other| adds(other) > adds(*group))
            {
                (*group, has_gained) = (better, true);
            }
            count(&mut holders, &groups[*group], 1);
        }
    }
    holders.iter().filter(|&&count| count > 0).count()
}
