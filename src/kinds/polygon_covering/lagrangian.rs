//! Chooses a group for each piece so that the most triangles are in some group: the maximum cover
//! problem, by the Lagrangian heuristic of Daniels, Mathur and Grinde.
//!
//! The rule "a triangle counts only if a chosen group holds it" moves into the objective, with a
//! multiplier for each triangle. Each piece then simply takes the group with the largest sum of
//! multipliers, which bounds the optimum. Subgradient steps lower that bound, and choices on the
//! way are improved by exchanges.

use crate::optimize::Stall;

/// The most subgradient steps. The choice is made again after each split of a triangle, so it must be quick.
const STEPS: usize = 40;
/// After this many steps that have not lowered the bound, the steps are taken to overshoot, and are halved.
const PATIENCE: usize = 4;
/// Exchanges cost more than a step, so only one choice in this many gets them.
const STEPS_AN_IMPROVEMENT: usize = 4;
/// Multipliers lie between 0 and 1, and start in the middle.
const FIRST_MULTIPLIER: f64 = 0.5;
/// Counts are whole, so a choice this near the bound is optimal. The rest of 1 is left for rounding.
const CLOSED_GAP: f64 = 0.999;

/// What one kind of piece can cover.
pub struct PieceGroups {
    pub quantity: usize,
    /// Each group's triangles.
    pub groups: Vec<Vec<u32>>,
}

/// The group of one copy of a piece.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Chosen {
    pub piece: usize,
    /// An index into that piece's groups.
    pub group: usize,
}

pub struct Choice {
    /// Copies of a piece may have the same group.
    pub groups: Vec<Chosen>,
    /// The number of triangles in them.
    pub covered: usize,
    /// No choice covers more.
    pub bound: f64,
}

/// The best choice found for the triangles `0..triangles`.
pub fn choose(pieces: &[PieceGroups], triangles: usize, should_stop: impl Fn() -> bool) -> Choice {
    let mut best = Choice {
        groups: Vec::new(),
        covered: 0,
        bound: triangles as f64,
    };
    let mut multipliers = vec![FIRST_MULTIPLIER; triangles];
    let mut step_scale = 1.0;
    let mut stall = Stall::default();

    for step in 0..STEPS {
        let mut relaxed = solve_relaxation(pieces, &multipliers);
        stall.next_round();
        if relaxed.value < best.bound {
            best.bound = relaxed.value;
            stall.note_gain();
        }

        if step % STEPS_AN_IMPROVEMENT == 0 {
            let covered = exchange(pieces, triangles, &mut relaxed.groups, &should_stop);
            if covered > best.covered {
                best.groups = relaxed.groups;
                best.covered = covered;
            }
        }

        let squared_norm: f64 = relaxed.subgradient.iter().map(|term| term * term).sum();
        if best.bound < best.covered as f64 + CLOSED_GAP || squared_norm == 0.0 || should_stop() {
            break;
        }

        // Polyak's step length, with the best count in place of the optimum.
        if stall.has_lasted(PATIENCE) {
            step_scale /= 2.0;
            stall = Stall::default();
        }
        let length = step_scale * (relaxed.value - best.covered as f64) / squared_norm;
        for (multiplier, term) in multipliers.iter_mut().zip(relaxed.subgradient) {
            *multiplier = (*multiplier - length * term).clamp(0.0, 1.0);
        }
    }
    best
}

/// The optimum of the relaxed problem at some multipliers.
struct Relaxation {
    /// An upper bound on the triangles covered.
    value: f64,
    /// For each triangle, the chosen groups that hold it, less 1 if it is counted.
    subgradient: Vec<f64>,
    groups: Vec<Chosen>,
}

fn solve_relaxation(pieces: &[PieceGroups], multipliers: &[f64]) -> Relaxation {
    // A triangle is counted if that earns more than its multiplier costs.
    let profit = |multiplier: &f64| (1.0 - multiplier).max(0.0);
    let if_counted = |&multiplier: &f64| if multiplier < 1.0 { -1.0 } else { 0.0 };
    let mut relaxation = Relaxation {
        value: multipliers.iter().map(profit).sum(),
        subgradient: multipliers.iter().map(if_counted).collect(),
        groups: Vec::new(),
    };

    // All copies of a piece take its heaviest group.
    let weight_of = |group: &Vec<u32>| -> f64 {
        let weights = group.iter().map(|&triangle| multipliers[triangle as usize]);
        weights.sum()
    };
    for (piece, PieceGroups { quantity, groups }) in pieces.iter().enumerate() {
        let weights = groups.iter().map(weight_of).enumerate();
        let Some((group, weight)) = weights.max_by(|(_, a), (_, b)| a.total_cmp(b)) else {
            continue;
        };
        relaxation.value += *quantity as f64 * weight;
        for &triangle in &groups[group] {
            relaxation.subgradient[triangle as usize] += *quantity as f64;
        }
        let copies = std::iter::repeat_n(Chosen { piece, group }, *quantity);
        relaxation.groups.extend(copies);
    }
    relaxation
}

/// Gives each copy in turn the group that adds most to the others, until none gains. Returns the
/// number of triangles covered.
fn exchange(
    pieces: &[PieceGroups],
    triangles: usize,
    choice: &mut [Chosen],
    should_stop: &impl Fn() -> bool,
) -> usize {
    let mut holders = Holders::new(triangles);
    for chosen in choice.iter() {
        holders.add(&pieces[chosen.piece].groups[chosen.group]);
    }

    let mut has_gained = true;
    while has_gained {
        has_gained = false;
        for chosen in choice.iter_mut() {
            if should_stop() {
                break;
            }
            let groups = &pieces[chosen.piece].groups;
            holders.remove(&groups[chosen.group]);

            let gain = |group: usize| holders.count_unheld(&groups[group]);
            if let Some(best) = (0..groups.len()).max_by_key(|&group| gain(group))
                && gain(best) > gain(chosen.group)
            {
                chosen.group = best;
                has_gained = true;
            }
            holders.add(&groups[chosen.group]);
        }
    }
    holders.count_held()
}

/// For each triangle, how many of the chosen groups hold it.
struct Holders {
    counts: Vec<u32>,
}

impl Holders {
    fn new(triangles: usize) -> Self {
        Self {
            counts: vec![0; triangles],
        }
    }

    fn add(&mut self, group: &[u32]) {
        for &triangle in group {
            self.counts[triangle as usize] += 1;
        }
    }

    fn remove(&mut self, group: &[u32]) {
        for &triangle in group {
            self.counts[triangle as usize] -= 1;
        }
    }

    fn count_unheld(&self, group: &[u32]) -> usize {
        let is_unheld = |&&triangle: &&u32| self.counts[triangle as usize] == 0;
        group.iter().filter(is_unheld).count()
    }

    fn count_held(&self) -> usize {
        self.counts.iter().filter(|&&count| count > 0).count()
    }
}
