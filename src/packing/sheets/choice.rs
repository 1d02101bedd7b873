//! Chooses the stock for a first nest.
//!
//! Each stock has a load: the area of parts that a sheet of it is expected to take. The cheapest
//! sheets whose loads cover the parts are the plan. One stock of the plan is then tried, which
//! corrects its load, and its sheets are kept if the plan still has them.

use super::construction::{self, Lot};
use super::kits::{self, Making};
use super::shop::{self, NestControl, Shop};
use crate::geometry::{Point, box_fit};
use crate::optimize::knapsack_cover::{self, Bins};
use crate::packing::problem::{Nest, Pattern, Rotations};

/// Stock that has not been tried is hoped to be filled this many times better than other stock of
/// its sort: rectangles, or remnants.
const HOPE: f64 = 1.03;
/// After so many tries the sheets are chosen among those tried.
const TRIES_A_CHOICE: usize = 4;
/// From this share of the time on, the first try is kept, so that a nest is whole in time.
const TRY_UNTIL: f64 = 0.3;
/// The angles at which a part is held against a sheet's box.
const FITTING_ANGLES: usize = 64;

/// `kept`, and sheets for the parts that it lacks, as far as the stock goes.
pub fn completed(shop: &Shop, kept: Nest, control: &NestControl) -> Nest {
    let mut choice = Choice {
        shop,
        control,
        left: shop.left_by(&kept),
        spare: shop.spare_by(&kept),
        fills: vec![None; shop.sheets.len()],
    };
    let mut nest = kept;
    while let Some(mut sheets) = choice.next_sheets() {
        shop::count_off(&mut choice.left, &sheets);
        choice.spare[sheets[0].stock] -= shop::sheet_count(&sheets);
        nest.append(&mut sheets);
    }
    nest
}

struct Choice<'a> {
    shop: &'a Shop<'a>,
    control: &'a NestControl<'a>,
    left: Vec<usize>,
    /// None of a stock that takes no more parts.
    spare: Vec<usize>,
    /// For each stock, the share of a sheet that its last try filled.
    fills: Vec<Option<f64>>,
}

/// Sheets that the plan wants next.
struct Wish {
    stock: usize,
    sheets: usize,
}

impl Choice<'_> {
    /// `None` if no more can be placed.
    fn next_sheets(&mut self) -> Option<Nest> {
        let mut tries: Vec<Nest> = Vec::new();
        while self.left.iter().any(|&count| count > 0) && !self.control.should_stop() {
            let has_tried_enough = tries.len() == TRIES_A_CHOICE
                || (!tries.is_empty() && self.control.is_past(TRY_UNTIL));
            let try_of = |stock: usize| tries.iter().position(|own| own[0].stock == stock);
            let wish = self.wish(|stock| !has_tried_enough || try_of(stock).is_some())?;
            if let Some(index) = try_of(wish.stock) {
                return Some(first_of(tries.swap_remove(index), wish.sheets));
            }

            let sheets = self.try_stock(&wish);
            if sheets.is_empty() {
                self.spare[wish.stock] = 0;
                continue;
            }
            let area: f64 = sheets.iter().map(|own| own.copies as f64 * own.area).sum();
            let load = area / shop::sheet_count(&sheets) as f64;
            self.fills[wish.stock] = Some(load / self.shop.sheets[wish.stock].area);
            tries.push(sheets);
        }
        tries.pop()
    }

    fn try_stock(&self, wish: &Wish) -> Nest {
        let (shop, control) = (self.shop, self.control);
        let mut left = self.left.clone();
        let mut sheets = kits::repeated_sheets(
            shop,
            wish.stock,
            &mut left,
            wish.sheets,
            Making::Construction,
            control,
        );
        let most = wish.sheets - shop::sheet_count(&sheets);
        if most > 0 {
            let lot = Lot {
                most_sheets: most,
                ..Lot::for_one_sheet(&left)
            };
            sheets.extend(construction::on_stock(shop, wish.stock, lot, control));
        }
        sheets
    }

    /// Among the spare stock that `is_open`.
    fn wish(&self, is_open: impl Fn(usize) -> bool) -> Option<Wish> {
        let shop = self.shop;
        let spare: Vec<usize> = (0..self.spare.len())
            .filter(|&stock| self.spare[stock] > 0)
            .collect();
        if let [only] = spare[..] {
            return Some(Wish {
                stock: only,
                sheets: self.spare[only],
            });
        }

        let bins = self.bins();
        let plan = match knapsack_cover::cheapest(&bins, shop.area_of(&self.left)) {
            Some(cover) => cover.counts,
            None => self.spare.clone(),
        };

        // The largest part goes first even if the plan has no sheet for it, since small ones then fill its gaps.
        let items = (0..self.left.len()).filter(|&item| self.left[item] > 0);
        let largest = items.max_by(|&a, &b| shop.diameters[a].total_cmp(&shop.diameters[b]))?;
        let drawbacks = |stock: usize| {
            let Bins { capacity, cost, .. } = bins[stock];
            (plan[stock] == 0, cost / capacity, -capacity)
        };
        let mut open: Vec<usize> = spare.into_iter().filter(|&stock| is_open(stock)).collect();
        open.sort_by(|&a, &b| {
            drawbacks(a)
                .partial_cmp(&drawbacks(b))
                .expect("a capacity is above 0")
        });
        let roomy = open.iter().find(|&&stock| self.may_fit(largest, stock));
        let stock = *roomy.or(open.first())?;

        // Loads change with the parts that are left, so only half of a long run is taken at a time.
        Some(Wish {
            stock,
            sheets: (plan[stock] / 2).max(1),
        })
    }

    /// Each stock with its load.
    fn bins(&self) -> Vec<Bins> {
        /// A sheet that took all the parts must cover their area, whatever the rounding.
        const ROUNDING: f64 = 1.0 + 1e-9;
        let sheets = || self.shop.sheets.iter().zip(&self.fills);
        let hopes = [false, true].map(|is_rectangle| {
            let of_sort = sheets().filter(|(sheet, _)| sheet.is_rectangle == is_rectangle);
            let fills: Vec<f64> = of_sort.filter_map(|(_, fill)| *fill).collect();
            if fills.is_empty() {
                return 1.0;
            }
            (HOPE * fills.iter().sum::<f64>() / fills.len() as f64).min(1.0)
        });

        let bins = |(stock, (sheet, fill)): (usize, (&shop::Sheet, &Option<f64>))| Bins {
            capacity: ROUNDING
                * fill.unwrap_or(hopes[usize::from(sheet.is_rectangle)])
                * sheet.area,
            cost: self.shop.problem.stock[stock].cost,
            quantity: self.spare[stock],
        };
        sheets().enumerate().map(bins).collect()
    }

    /// By the sheet's area and its box.
    fn may_fit(&self, item: usize, stock: usize) -> bool {
        let (problem, sheet) = (self.shop.problem, &self.shop.sheets[stock]);
        let room = sheet.bounds.grown(-problem.margin);
        let listed = match &problem.items[item].rotations {
            Rotations::Listed(angles) if !problem.items[item].allow_mirror => Some(&angles[..]),
            _ => None,
        };
        let size = Point::new(room.width(), room.height());
        let fit = box_fit::find(
            &self.shop.hulls[item],
            size,
            listed,
            problem.precision,
            FITTING_ANGLES,
        );
        !fit.is_impossible() && self.shop.areas[item] <= sheet.area
    }
}

/// No more than so many sheets.
fn first_of(mut nest: Nest, mut sheets: usize) -> Nest {
    nest.retain_mut(|pattern: &mut Pattern| {
        pattern.copies = pattern.copies.min(sheets);
        sheets -= pattern.copies;
        pattern.copies > 0
    });
    nest
}
