//! Pallet loading: fills a rectangle with boxes of a few types. Blocks of equal boxes are joined by
//! guillotine cuts (dynamic programming) and, at the top, by a pinwheel of five rectangles.
//!
//! Cuts lie a sum of box sizes from one of the two sides. Only the shortest sums are used, so a
//! large rectangle gets one great block and mixed borders.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::geometry::Point;

/// More sums allow wider mixed borders. The search for a pinwheel grows with their fourth power.
const SUMS_A_SIDE: usize = 36;
/// Lengths that differ by this share count as equal, so that rounding loses no exact fit.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct BoxType {
    pub size: Point,
    pub value: usize,
}

pub struct PlacedBox {
    /// An index into the types.
    pub box_type: usize,
    /// The lowest.
    pub corner: Point,
}

/// Boxes of much value in all, for a pallet of `size` with a corner at the origin.
pub fn load(types: &[BoxType], size: Point) -> Vec<PlacedBox> {
    let table = Table::new(types, size);
    let mut boxes = Vec::new();
    for (rectangle, corner) in table.best_partition() {
        table.place(rectangle, corner, &mut boxes);
    }
    boxes
}

/// The lengths that rectangles may have along one axis. Elsewhere a length is an index into `lengths`.
struct Axis {
    /// Rising, from zero to the whole.
    lengths: Vec<f64>,
    /// Those that are sums of box sizes.
    sums: Vec<usize>,
    /// For two lengths, the longest that fits in the first less the second.
    remainders: Vec<Vec<usize>>,
}

/// Two cuts across an axis, as the lengths that they leave.
#[derive(Clone, Copy)]
struct CutPair {
    near: usize,
    middle: usize,
    far: usize,
    all_but_near: usize,
    all_but_far: usize,
}

impl Axis {
    fn new(sizes: &[f64], whole: f64) -> Self {
        let tolerance = ROUNDING * whole;
        let sums = shortest_sums(sizes, whole, tolerance);
        let mut lengths: Vec<f64> = sums.iter().flat_map(|&sum| [sum, whole - sum]).collect();
        lengths.sort_by(f64::total_cmp);

        let longest_within = |length: f64| {
            let fitting = lengths.partition_point(|&other| other <= length + tolerance);
            fitting.saturating_sub(1)
        };
        let remainders_of = |first: &f64| {
            let differences = lengths.iter().map(|second| first - second);
            differences.map(longest_within).collect()
        };
        Self {
            sums: sums.into_iter().map(longest_within).collect(),
            remainders: lengths.iter().map(remainders_of).collect(),
            lengths,
        }
    }

    fn whole(&self) -> usize {
        self.lengths.len() - 1
    }

    /// Each way to cut `length` in two shorter ones.
    fn cuts(&self, length: usize) -> impl Iterator<Item = (usize, usize)> {
        self.sums
            .iter()
            .map(move |&first| (first, self.remainders[length][first]))
            .filter(move |&(first, second)| first < length && second < length)
    }

    /// Each way to cut the whole in three lengths, two of which are sums.
    fn cut_pairs(&self) -> Vec<CutPair> {
        let all_but = |length: usize| self.remainders[self.whole()][length];
        let mut outer_lengths = BTreeSet::new();
        for &first in &self.sums {
            for &second in &self.sums {
                let third = self.remainders[all_but(first)][second];
                outer_lengths.extend([(first, second), (first, third), (third, first)]);
            }
        }

        let mut pairs = Vec::new();
        for (near, far) in outer_lengths {
            if self.lengths[far] <= self.lengths[all_but(near)] {
                pairs.push(CutPair {
                    near,
                    middle: self.remainders[all_but(near)][far],
                    far,
                    all_but_near: all_but(near),
                    all_but_far: all_but(far),
                });
            }
        }
        pairs
    }
}

/// The shortest distinct sums of `sizes`, with repeats, from zero up to `whole`.
fn shortest_sums(sizes: &[f64], whole: f64, tolerance: f64) -> Vec<f64> {
    let mut sums = vec![0.0];
    let mut last = 0.0;
    while sums.len() < SUMS_A_SIDE {
        let next = sums
            .iter()
            .flat_map(|sum| sizes.iter().map(move |size| sum + size))
            .filter(|&sum| sum > last + tolerance && sum <= whole)
            .min_by(f64::total_cmp);
        let Some(next) = next else {
            break;
        };
        sums.push(next);
        last = next;
    }
    sums
}

/// A length of each axis.
#[derive(Clone, Copy)]
struct Rectangle {
    width: usize,
    height: usize,
}

impl Rectangle {
    fn new(width: usize, height: usize) -> Self {
        Self { width, height }
    }
}

/// Four rectangles that chase each other round a fifth.
#[derive(Clone, Copy)]
struct Pinwheel {
    across: CutPair,
    up: CutPair,
}

impl Pinwheel {
    /// The bottom, right, top, left and middle one.
    fn rectangles(self) -> [Rectangle; 5] {
        let Self { across, up } = self;
        [
            Rectangle::new(across.all_but_far, up.near),
            Rectangle::new(across.far, up.all_but_far),
            Rectangle::new(across.all_but_near, up.far),
            Rectangle::new(across.near, up.all_but_near),
            Rectangle::new(across.middle, up.middle),
        ]
    }
}

/// How a rectangle is filled.
#[derive(Clone, Copy)]
enum Plan {
    Block { box_type: usize },
    SideBySide { left: usize, right: usize },
    Stacked { low: usize, high: usize },
}

#[derive(Clone, Copy)]
struct Entry {
    value: usize,
    plan: Plan,
}

/// The best guillotine plan for every rectangle.
struct Table<'a> {
    types: &'a [BoxType],
    across: Axis,
    up: Axis,
    /// By width, then height.
    entries: Vec<Entry>,
}

impl<'a> Table<'a> {
    fn new(types: &'a [BoxType], size: Point) -> Self {
        let widths: Vec<f64> = types.iter().map(|box_type| box_type.size.x).collect();
        let heights: Vec<f64> = types.iter().map(|box_type| box_type.size.y).collect();
        let mut table = Self {
            types,
            across: Axis::new(&widths, size.x),
            up: Axis::new(&heights, size.y),
            entries: Vec::new(),
        };

        // In this order, both halves of a cut rectangle come before it.
        for width in 0..table.across.lengths.len() {
            for height in 0..table.up.lengths.len() {
                table
                    .entries
                    .push(table.best_entry(Rectangle { width, height }));
            }
        }
        table
    }

    fn entry(&self, rectangle: Rectangle) -> Entry {
        self.entries[rectangle.width * self.up.lengths.len() + rectangle.height]
    }

    fn columns_and_rows(&self, box_type: usize, rectangle: Rectangle) -> (usize, usize) {
        let copies = |room: f64, length: f64| (room / length * (1.0 + ROUNDING)) as usize;
        let size = self.types[box_type].size;
        let columns = copies(self.across.lengths[rectangle.width], size.x);
        let rows = copies(self.up.lengths[rectangle.height], size.y);
        (columns, rows)
    }

    fn best_entry(&self, rectangle: Rectangle) -> Entry {
        let Rectangle { width, height } = rectangle;
        let value_of = |width, height| self.entry(Rectangle { width, height }).value;

        let blocks = (0..self.types.len()).map(|box_type| {
            let (columns, rows) = self.columns_and_rows(box_type, rectangle);
            Entry {
                value: columns * rows * self.types[box_type].value,
                plan: Plan::Block { box_type },
            }
        });
        let side_by_side = self.across.cuts(width).map(|(left, right)| Entry {
            value: value_of(left, height) + value_of(right, height),
            plan: Plan::SideBySide { left, right },
        });
        let stacked = self.up.cuts(height).map(|(low, high)| Entry {
            value: value_of(width, low) + value_of(width, high),
            plan: Plan::Stacked { low, high },
        });

        // The first of equal plans wins, and is the simplest.
        let entries = blocks.chain(side_by_side).chain(stacked);
        entries
            .min_by_key(|entry| Reverse(entry.value))
            .expect("there is a type of box")
    }

    /// The rectangles of the best pinwheel with their corners, or the whole if none beats guillotine cuts.
    fn best_partition(&self) -> Vec<(Rectangle, Point)> {
        let whole = Rectangle::new(self.across.whole(), self.up.whole());
        let Some(pinwheel) = self.best_pinwheel(self.entry(whole).value) else {
            return vec![(whole, Point::ORIGIN)];
        };

        let Pinwheel { across, up } = pinwheel;
        let [x1, x2] = [across.near, across.all_but_far].map(|width| self.across.lengths[width]);
        let [y1, y2] = [up.near, up.all_but_far].map(|height| self.up.lengths[height]);
        let corners = [[0.0, 0.0], [x2, 0.0], [x1, y2], [0.0, y1], [x1, y1]].map(Point::from);
        pinwheel.rectangles().into_iter().zip(corners).collect()
    }

    fn best_pinwheel(&self, mut value_to_beat: usize) -> Option<Pinwheel> {
        let level_cuts = self.up.cut_pairs();
        let mut best = None;
        for across in self.across.cut_pairs() {
            for &up in &level_cuts {
                let pinwheel = Pinwheel { across, up };
                let rectangles = pinwheel.rectangles();
                let value = rectangles.iter().map(|&part| self.entry(part).value).sum();
                if value > value_to_beat {
                    value_to_beat = value;
                    best = Some(pinwheel);
                }
            }
        }
        best
    }

    /// Adds the boxes of the rectangle's plan, with its lowest corner at `corner`.
    fn place(&self, rectangle: Rectangle, corner: Point, boxes: &mut Vec<PlacedBox>) {
        let Rectangle { width, height } = rectangle;
        let Entry { value, plan } = self.entry(rectangle);
        if value == 0 {
            return;
        }

        match plan {
            Plan::Block { box_type } => {
                let (columns, rows) = self.columns_and_rows(box_type, rectangle);
                let size = self.types[box_type].size;
                for row in 0..rows {
                    for column in 0..columns {
                        let corner =
                            corner + Point::new(column as f64 * size.x, row as f64 * size.y);
                        boxes.push(PlacedBox { box_type, corner });
                    }
                }
            }
            Plan::SideBySide { left, right } => {
                let beside = corner + Point::new(self.across.lengths[left], 0.0);
                self.place(Rectangle::new(left, height), corner, boxes);
                self.place(Rectangle::new(right, height), beside, boxes);
            }
            Plan::Stacked { low, high } => {
                let above = corner + Point::new(0.0, self.up.lengths[low]);
                self.place(Rectangle::new(width, low), corner, boxes);
                self.place(Rectangle::new(width, high), above, boxes);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_boxes_go_round_a_square() {
        let types = [[3.0, 2.0], [2.0, 3.0]].map(|size| BoxType {
            size: size.into(),
            value: 1,
        });
        assert_eq!(load(&types, Point::new(5.0, 5.0)).len(), 4);
        assert_eq!(load(&types, Point::new(11.0, 6.0)).len(), 11);
    }
}
