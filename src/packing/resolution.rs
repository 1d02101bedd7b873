//! How finely a construction looks, so that its work stays in proportion to the parts.

use super::order::Order;

/// A part wastes about half a row of its height, so more rows are denser and slower.
const MOST_ROWS_A_SIZE: f64 = 100.0;
const LEAST_ROWS_A_SIZE: f64 = 6.0;
/// A sheet has rows within this range, whatever the parts' size.
const LEAST_ROWS: f64 = 64.0;
const MOST_ROWS: f64 = 20_000.0;
/// The rows are chosen so that the parts try about this many in all, beside the first figure for each.
/// Each copy tries those of its own height, and each item all of them.
const TRIES_A_PART: f64 = 150.0;
const TRIES_IN_ALL: f64 = 1.2e6;
/// An item seeks holes among the parts before it on about this many rows of a typical size.
const HOLE_ROWS_A_SIZE: f64 = 16.0;
/// It looks back so far that all items pass this many typical sizes along a row, beside the first
/// figure for each part. The other rows share as much again.
const LOOK_BACK_A_PART: f64 = 5000.0;
const LOOK_BACK_IN_ALL: f64 = 2e6;
const LEAST_LOOK_BACK: f64 = 3.0;
/// A part is tried in no more orientations than this, and in fewer in an order of very many items.
const MOST_ORIENTATIONS: usize = 12;
const ORIENTATIONS_IN_ALL: usize = 8000;
const LEAST_ORIENTATIONS: usize = 2;
/// An order of many items on many sheets would try each item on each sheet. About this many such
/// tries may fail, and past that an item that fails also passes over some of the next.
const FAILURES_IN_ALL: f64 = 150_000.0;

/// How much a construction is to do.
#[derive(Clone, Copy)]
pub struct Scope {
    pub most_sheets: usize,
    /// Its share of the work that is allowed for a whole order.
    pub share_of_work: f64,
    pub most_rows_a_size: f64,
}

impl Scope {
    pub const ONE_SHEET: Self = Self {
        most_sheets: 1,
        share_of_work: 1.0,
        most_rows_a_size: MOST_ROWS_A_SIZE,
    };
}

pub struct Resolution {
    /// Between the walls.
    pub rows: usize,
    pub row_height: f64,
    /// The rows of an irregular sheet run on below and above the walls by this many, for the margin.
    pub overhang: usize,
    /// The most in which a part is tried.
    pub orientations: usize,
    /// The items that are passed over after one that does not fit.
    pub passed_over: usize,
    /// Holes are sought on one row in this many, and this far back.
    hole_row_stride: usize,
    look_back: f64,
}

impl Resolution {
    /// For `counts` of the `items`, which are not none. `None` if an irregular sheet is nearly all
    /// margin, and would take too many rows.
    pub fn new(order: &Order, items: &[usize], counts: &[usize], scope: Scope) -> Option<Self> {
        let orientations =
            (ORIENTATIONS_IN_ALL / items.len()).clamp(LEAST_ORIENTATIONS, MOST_ORIENTATIONS);
        let ordered = counts.iter().sum::<usize>() as f64;
        let sheets = (ordered / order.capacity()).clamp(1.0, scope.most_sheets as f64);
        let count = ordered.min(sheets * order.capacity());
        let profiles_of =
            |&item: &usize| order.parts[item].orientations.len().min(orientations) as f64;
        let profiles = sheets * items.iter().map(profiles_of).sum::<f64>();
        let copies: f64 = items
            .iter()
            .map(|item| profiles_of(item) * counts[*item] as f64 * count / ordered)
            .sum();

        let height = order.size.y;
        let margin = order.irregular_sheet.as_ref().map_or(0.0, |_| order.margin);
        let tries = scope.share_of_work * TRIES_IN_ALL + TRIES_A_PART * count;
        let affordable = tries / (copies + profiles * height);
        let rows = affordable.clamp(LEAST_ROWS_A_SIZE, scope.most_rows_a_size) * height;
        let rows = rows
            .max(LEAST_ROWS)
            .ceil()
            .min((MOST_ROWS * height / height.max(margin)).floor());
        if rows < 1.0 {
            return None;
        }

        let hole_row_stride = (rows / (HOLE_ROWS_A_SIZE * height))
            .ceil()
            .min(MOST_ROWS_A_SIZE);
        Some(Self {
            rows: rows as usize,
            row_height: height / rows,
            overhang: (margin * rows / height).ceil() as usize + 2,
            orientations,
            passed_over: (items.len() as f64 * (sheets - 1.0)
                / (scope.share_of_work * FAILURES_IN_ALL)) as usize,
            hole_row_stride: hole_row_stride as usize,
            look_back: (scope.share_of_work * LOOK_BACK_IN_ALL + LOOK_BACK_A_PART * count)
                / (profiles * rows / hole_row_stride),
        })
    }

    /// How far behind the front a new item begins on `row`, of the `rows` that it can stand on.
    pub fn look_back(&self, row: usize, rows: usize) -> f64 {
        let seeks_holes = row.is_multiple_of(self.hole_row_stride) || row + 1 == rows;
        let share = if seeks_holes {
            1.0
        } else {
            1.0 / self.hole_row_stride as f64
        };
        LEAST_LOOK_BACK.max(share * self.look_back)
    }
}
