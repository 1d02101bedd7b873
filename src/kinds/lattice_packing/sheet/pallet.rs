//! Loads a rectangle with boxes of a few sizes: blocks of equal boxes, joined by straight cuts
//! (dynamic programming) and, at the top, by a pinwheel of five rectangles.
//!
//! Cuts lie a sum of box sizes from one of the two sides. Only the shortest sums are used, so a
//! large rectangle gets one great block and mixed borders.

use std::collections::BTreeSet;

use crate::geometry::Point;

const SUMS_A_SIDE: usize = 36;
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Size {
    pub extent: Point,
    pub worth: usize,
}

/// Each box's index in `sizes`, and its lowest corner.
pub fn load(sizes: &[Size], room: Point) -> Vec<(usize, Point)> {
    let across = Axis::new(sizes.iter().map(|size| size.extent.x).collect(), room.x);
    let up = Axis::new(sizes.iter().map(|size| size.extent.y).collect(), room.y);
    let mut table = Table {
        sizes,
        best: Vec::new(),
        across,
        up,
    };
    for width in 0..table.across.lengths.len() {
        for height in 0..table.up.lengths.len() {
            table.best.push(table.solve(width, height));
        }
    }
    let mut boxes = Vec::new();
    for (width, height, corner) in table.best_pinwheel() {
        table.place(width, height, corner, &mut boxes);
    }
    boxes
}

/// The lengths that rectangles may have along one axis, as indices into `lengths`.
struct Axis {
    /// Rising, from zero to the whole.
    lengths: Vec<f64>,
    /// Those that are sums of box sizes.
    sums: Vec<usize>,
    /// For two lengths, the longest that fits in the first less the second.
    rests: Vec<Vec<usize>>,
}

impl Axis {
    fn new(sizes: Vec<f64>, whole: f64) -> Self {
        let tolerance = ROUNDING * whole;
        let mut sums = vec![0.0];
        while let Some(&last) = sums.last().filter(|_| sums.len() < SUMS_A_SIDE) {
            let longer = sums
                .iter()
                .flat_map(|sum| sizes.iter().map(move |size| sum + size));
            match longer
                .filter(|&sum| sum > last + tolerance && sum <= whole)
                .min_by(f64::total_cmp)
            {
                Some(next) => sums.push(next),
                None => break,
            }
        }
        let mut lengths: Vec<f64> = sums.iter().flat_map(|&sum| [sum, whole - sum]).collect();
        lengths.sort_by(f64::total_cmp);
        let within = |length: f64| {
            lengths
                .partition_point(|&other| other <= length + tolerance)
                .saturating_sub(1)
        };
        let rests = lengths
            .iter()
            .map(|first| {
                lengths
                    .iter()
                    .map(|second| within(first - second))
                    .collect()
            })
            .collect();
        Self {
            sums: sums.into_iter().map(within).collect(),
            rests,
            lengths,
        }
    }

    fn whole(&self) -> usize {
        self.lengths.len() - 1
    }

    /// Each way to cut `length` in two shorter ones.
    fn cuts(&self, length: usize) -> impl Iterator<Item = (usize, usize)> {
        let both = self
            .sums
            .iter()
            .map(move |&first| (first, self.rests[length][first]));
        both.filter(move |&(first, second)| first < length && second < length)
    }

    /// Each way to cut the whole in three, two of them sums: the outer two, then the whole less the
    /// first, less the second, and less both.
    fn pinwheel_cuts(&self) -> Vec<[usize; 5]> {
        let rest = |sum: usize| self.rests[self.whole()][sum];
        let mut pairs = BTreeSet::new();
        for &first in &self.sums {
            for &second in &self.sums {
                let third = self.rests[rest(first)][second];
                pairs.extend([(first, second), (first, third), (third, first)]);
            }
        }
        let fitting = pairs
            .into_iter()
            .filter(|&(near, far)| self.lengths[far] <= self.lengths[rest(near)]);
        fitting
            .map(|(near, far)| {
                [
                    near,
                    far,
                    rest(near),
                    rest(far),
                    self.rests[rest(near)][far],
                ]
            })
            .collect()
    }
}

#[derive(Clone, Copy)]
enum Plan {
    Block(usize),
    SideBySide(usize, usize),
    Stacked(usize, usize),
}

struct Table<'a> {
    sizes: &'a [Size],
    across: Axis,
    up: Axis,
    /// By width, then height.
    best: Vec<(usize, Plan)>,
}

impl Table<'_> {
    fn entry(&self, width: usize, height: usize) -> (usize, Plan) {
        self.best[width * self.up.lengths.len() + height]
    }

    fn worth(&self, width: usize, height: usize) -> usize {
        self.entry(width, height).0
    }

    fn columns_and_rows(&self, size: &Size, width: usize, height: usize) -> [usize; 2] {
        let shares = [
            self.across.lengths[width] / size.extent.x,
            self.up.lengths[height] / size.extent.y,
        ];
        shares.map(|share| (share * (1.0 + ROUNDING)) as usize)
    }

    fn solve(&self, width: usize, height: usize) -> (usize, Plan) {
        let blocks = self.sizes.iter().enumerate().map(|(index, size)| {
            let [columns, rows] = self.columns_and_rows(size, width, height);
            (columns * rows * size.worth, Plan::Block(index))
        });
        let beside = |(left, right)| {
            (
                self.worth(left, height) + self.worth(right, height),
                Plan::SideBySide(left, right),
            )
        };
        let stacked = |(low, high)| {
            (
                self.worth(width, low) + self.worth(width, high),
                Plan::Stacked(low, high),
            )
        };
        let plans = blocks
            .chain(self.across.cuts(width).map(beside))
            .chain(self.up.cuts(height).map(stacked));
        // The simplest of equal plans comes first.
        plans
            .min_by_key(|plan| std::cmp::Reverse(plan.0))
            .expect("there is a size")
    }

    /// Five rectangles with their corners, or the whole if no pinwheel beats straight cuts.
    fn best_pinwheel(&self) -> Vec<(usize, usize, Point)> {
        let (width, height) = (self.across.whole(), self.up.whole());
        let mut best = (
            self.worth(width, height),
            vec![(width, height, Point::ORIGIN)],
        );
        let level_cuts = self.up.pinwheel_cuts();
        for [left, right, past_left, before_right, middle_width] in self.across.pinwheel_cuts() {
            for &[low, high, past_low, before_high, middle_height] in &level_cuts {
                let arms = [
                    (before_right, low),
                    (right, before_high),
                    (past_left, high),
                    (left, past_low),
                ];
                let worth = self.worth(middle_width, middle_height)
                    + arms.iter().map(|&(x, y)| self.worth(x, y)).sum::<usize>();
                if worth > best.0 {
                    let ([x1, x2], [y1, y2]) = (
                        [left, before_right].map(|x| self.across.lengths[x]),
                        [low, before_high].map(|y| self.up.lengths[y]),
                    );
                    let corners =
                        [[0.0, 0.0], [x2, 0.0], [x1, y2], [0.0, y1], [x1, y1]].map(Point::from);
                    let rectangles = arms.into_iter().chain([(middle_width, middle_height)]);
                    best = (
                        worth,
                        rectangles
                            .zip(corners)
                            .map(|((x, y), corner)| (x, y, corner))
                            .collect(),
                    );
                }
            }
        }
        best.1
    }

    fn place(&self, width: usize, height: usize, corner: Point, boxes: &mut Vec<(usize, Point)>) {
        match self.entry(width, height) {
            (0, _) => {}
            (_, Plan::Block(index)) => {
                let ([columns, rows], step) = (
                    self.columns_and_rows(&self.sizes[index], width, height),
                    self.sizes[index].extent,
                );
                let at = |number: usize| {
                    Point::new(
                        (number % columns) as f64 * step.x,
                        (number / columns) as f64 * step.y,
                    )
                };
                boxes.extend((0..columns * rows).map(|number| (index, corner + at(number))));
            }
            (_, Plan::SideBySide(left, right)) => {
                self.place(left, height, corner, boxes);
                self.place(
                    right,
                    height,
                    corner + Point::new(self.across.lengths[left], 0.0),
                    boxes,
                );
            }
            (_, Plan::Stacked(low, high)) => {
                self.place(width, low, corner, boxes);
                self.place(
                    width,
                    high,
                    corner + Point::new(0.0, self.up.lengths[low]),
                    boxes,
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_boxes_go_round_a_square() {
        let sizes = [[3.0, 2.0], [2.0, 3.0]].map(|extent| Size {
            extent: extent.into(),
            worth: 1,
        });
        assert_eq!(load(&sizes, Point::new(5.0, 5.0)).len(), 4);
        assert_eq!(load(&sizes, Point::new(11.0, 6.0)).len(), 11);
    }
}
