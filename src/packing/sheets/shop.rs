//! The problem's parts and stock with their measures, and the best nest so far.

use std::sync::{Arc, Mutex, MutexGuard};

use crate::geometry::{Bounds, box_fit, convex};
use crate::packing::order::OVERFILL;
use crate::packing::problem::{Container, Goal, Nest, Pattern, PlacedPart, Problem, Rotations};
use crate::packing::ruler::Ruler;
use crate::packing::strip::Start;
use crate::solver::Control;

pub type NestControl<'a> = Control<'a, Nest>;

/// The measures of one entry of the stock.
pub struct Sheet {
    pub bounds: Bounds,
    /// That of a strip is infinite.
    pub area: f64,
    pub is_rectangle: bool,
}

pub struct Shop<'a> {
    pub problem: &'a Problem,
    pub goal: Goal,
    pub ruler: Ruler,
    /// For each item.
    diameters: Vec<f64>,
    /// For each stock.
    pub sheets: Vec<Sheet>,
    /// What is known of the nest that the stages begin with.
    pub first_nest: Start,
    best: Mutex<Nest>,
}

/// The less the better, and the first field that differs decides.
#[derive(PartialEq, PartialOrd)]
pub struct Rank {
    area_left: f64,
    cost: f64,
    sheets: usize,
    minus_offcut: f64,
}

impl<'a> Shop<'a> {
    pub fn new(problem: &'a Problem, goal: Goal) -> Self {
        let sheet = |container: &Container| match container {
            Container::Strip { .. } => Sheet {
                bounds: container.bounds(),
                area: f64::INFINITY,
                is_rectangle: true,
            },
            Container::Sheet(shape) => Sheet {
                bounds: shape.bounds(),
                area: shape.area(),
                is_rectangle: shape.as_rectangle().is_some(),
            },
        };
        let ruler = Ruler::new(problem);
        Self {
            problem,
            goal,
            diameters: ruler
                .hulls
                .iter()
                .map(|hull| convex::diameter(hull).length())
                .collect(),
            ruler,
            sheets: problem
                .stock
                .iter()
                .map(|own| sheet(&own.container))
                .collect(),
            first_nest: Start::Constructed,
            best: Mutex::new(Nest::new()),
        }
    }

    /// How many of each item are among `parts`.
    pub fn counts_of<'b>(&self, parts: impl IntoIterator<Item = &'b PlacedPart>) -> Vec<usize> {
        let mut counts = vec![0; self.ruler.areas.len()];
        for part in parts {
            counts[part.item] += 1;
        }
        counts
    }

    pub fn area_of(&self, counts: &[usize]) -> f64 {
        let areas = self.ruler.areas.iter().zip(counts);
        areas.map(|(area, &count)| count as f64 * area).sum()
    }

    /// An even share of `counts` that has about `area`, and at least one part if they have any.
    pub fn sample_of(&self, counts: &[usize], area: f64) -> Vec<usize> {
        let share = (area / self.area_of(counts)).min(1.0);
        let mut due = 1.0 - f64::EPSILON;
        let taken = |&count: &usize| {
            due += share * count as f64;
            let taken = count.min(due as usize);
            due -= taken as f64;
            taken
        };
        counts.iter().map(taken).collect()
    }

    /// The share of its sheet that a pattern's parts take.
    pub fn fill_of(&self, pattern: &Pattern) -> f64 {
        pattern.area / self.sheets[pattern.stock].area
    }

    /// False if it has a part that the order leaves out, as one that fits only by all of the precision.
    pub fn is_of_the_order(&self, nest: &[Pattern]) -> bool {
        parts_of(nest).all(|part| self.problem.items[part.item].quantity > 0)
    }

    /// How many of each item are not in `nest`.
    pub fn left_by(&self, nest: &[Pattern]) -> Vec<usize> {
        let mut left = self.problem.quantities();
        count_off(&mut left, nest);
        left
    }

    /// How many of each stock `nest` does not use.
    pub fn spare_by(&self, nest: &[Pattern]) -> Vec<usize> {
        let mut spare: Vec<usize> = self.problem.stock.iter().map(|own| own.quantity).collect();
        for pattern in nest {
            spare[pattern.stock] -= pattern.copies;
        }
        spare
    }

    /// It is summed by stock, so the order of the sheets cannot change its rounding.
    pub fn cost_of(&self, nest: &[Pattern]) -> f64 {
        let stock = self.problem.stock.iter().zip(self.spare_by(nest));
        stock
            .map(|(own, spare)| (own.quantity - spare) as f64 * own.cost)
            .sum()
    }

    /// The area of the sheet's box to the right of its parts.
    pub fn offcut_of(&self, pattern: &Pattern) -> f64 {
        let bounds = &self.sheets[pattern.stock].bounds;
        (bounds.width() - pattern.used_width) * bounds.height()
    }

    pub fn rank(&self, nest: &[Pattern]) -> Rank {
        let offcuts = nest.iter().map(|pattern| self.offcut_of(pattern));
        Rank {
            area_left: self.area_of(&self.left_by(nest)),
            cost: self.cost_of(nest),
            sheets: sheet_count(nest),
            minus_offcut: -offcuts.fold(f64::MIN, f64::max),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Nest> {
        self.best.lock().expect("a panic ends the whole run")
    }

    /// Its last sheet has the largest offcut.
    pub fn best(&self) -> Nest {
        self.lock().clone()
    }

    /// Keeps and offers `nest`, unless it is worse than the best.
    pub fn propose(&self, nest: Nest, control: &NestControl) {
        let mut best = self.lock();
        let (rank, to_beat) = (self.rank(&nest), self.rank(&best));
        if rank > to_beat {
            return;
        }
        *best = self.tidied(nest);
        if rank < to_beat {
            control.offer(best.clone());
        }
    }

    /// With each pattern once, the most repeated first, and the largest offcut last.
    fn tidied(&self, mut nest: Nest) -> Nest {
        nest.retain(|pattern| pattern.copies > 0);
        nest.sort_by(|a, b| {
            b.area
                .total_cmp(&a.area)
                .then(a.used_width.total_cmp(&b.used_width))
        });
        nest.dedup_by(|later, earlier| {
            let is_same = later.stock == earlier.stock
                && (Arc::ptr_eq(&later.parts, &earlier.parts) || later.parts == earlier.parts);
            if is_same {
                earlier.copies += later.copies;
            }
            is_same
        });
        nest.sort_by_key(|pattern| std::cmp::Reverse(pattern.copies));

        let by_offcut = |&a: &usize, &b: &usize| {
            self.offcut_of(&nest[a])
                .total_cmp(&self.offcut_of(&nest[b]))
        };
        if let Some(last) = (0..nest.len()).max_by(by_offcut) {
            nest[last..].rotate_left(1);
        }
        nest
    }

    /// Whether nothing can be better than the best.
    pub fn has_met_goal(&self) -> bool {
        let best = self.lock();
        let last_width = best.last().map_or(0.0, |last| last.used_width);
        self.places_all(&best) && self.goal.is_met_by(sheet_count(&best), last_width)
    }

    pub fn places_all(&self, nest: &[Pattern]) -> bool {
        self.left_by(nest).iter().all(|&count| count == 0)
    }

    /// Of the items that `counts` has, the one with the longest chord.
    pub fn longest_of(&self, counts: &[usize]) -> Option<usize> {
        let items = (0..counts.len()).filter(|&item| counts[item] > 0);
        items.max_by(|&a, &b| self.diameters[a].total_cmp(&self.diameters[b]))
    }

    /// A quick guess by the sheet's area and its box, which errs toward yes.
    pub fn may_fit(&self, item: usize, stock: usize) -> bool {
        /// The angles at which a part is held against the box.
        const MOST_ANGLES: usize = 64;
        let (problem, sheet) = (self.problem, &self.sheets[stock]);
        let room = sheet.bounds.grown(-problem.margin);
        let listed = match &problem.items[item].rotations {
            Rotations::Listed(angles) if !problem.items[item].allow_mirror => Some(&angles[..]),
            _ => None,
        };
        let fit = box_fit::find(
            &self.ruler.hulls[item],
            room.max - room.min,
            listed,
            problem.precision,
            MOST_ANGLES,
        );
        !fit.is_impossible() && self.ruler.areas[item] <= OVERFILL * sheet.area
    }
}

/// That of the parts on all copies.
pub fn area_on(nest: &[Pattern]) -> f64 {
    nest.iter()
        .map(|pattern| pattern.copies as f64 * pattern.area)
        .sum()
}

/// Takes the parts of `nest` from `counts`.
pub fn count_off(counts: &mut [usize], nest: &[Pattern]) {
    for pattern in nest {
        for part in pattern.parts.iter() {
            counts[part.item] -= pattern.copies;
        }
    }
}

pub fn sheet_count(nest: &[Pattern]) -> usize {
    nest.iter().map(|pattern| pattern.copies).sum()
}

/// Of one copy of each pattern.
pub fn parts_of(patterns: &[Pattern]) -> impl Iterator<Item = &PlacedPart> {
    patterns.iter().flat_map(|pattern| pattern.parts.iter())
}
