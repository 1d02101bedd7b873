//! Chooses the stock for a first nest.
//!
//! Each stock has a load: the area of parts that a sheet of it is expected to take. The cheapest
//! sheets whose loads cover the parts are the plan. One sheet of the plan is then tried, which
//! corrects its stock's load, and it is kept if the plan still has that stock.

use super::construction::{self, Lot};
use super::kits::{self, Making};
use super::shop::{self, NestControl, Sheet, Shop};
use crate::geometry::Point;
use crate::optimize::knapsack_cover::{self, Bins};
use crate::packing::order::OVERFILL;
use crate::packing::problem::{Container, Nest};

/// Stock that has not been tried is hoped to be filled whole, until this many of its sort have been:
/// of rectangles, or of remnants. After that it is hoped to do this many times better than those.
const TRIED_OF_A_SORT: usize = 6;
const HOPE: f64 = 1.03;
/// After so many tries the next sheets are chosen among the stock that has been tried.
const TRIES_A_CHOICE: usize = 8;
/// From this share of the time on, the plan is followed as it stands, so that a nest is whole in time.
const TRY_UNTIL: f64 = 0.25;
/// How often a first nest is begun again with the parts that it left out.
const FRESH_STARTS: usize = 2;

/// Proposes first nests.
pub fn begin(shop: &Shop, control: &NestControl) {
    let mut nest = completed(shop, Nest::new(), control);
    shop.propose(nest.clone(), control);

    // Other parts may have used up the only stock that some fit, and those then choose first.
    let mut first = vec![0; shop.problem.items.len()];
    for _ in 0..FRESH_STARTS {
        let spare = shop.spare_by(&nest);
        if shop.places_all(&nest) || !spare.contains(&0) || spare.iter().all(|&count| count == 0) {
            return;
        }
        for (count, left) in first.iter_mut().zip(shop.left_by(&nest)) {
            *count = left.max(*count);
        }
        nest = completed(
            shop,
            with_sheets_for(shop, Nest::new(), first.clone(), control),
            control,
        );
        shop.propose(nest.clone(), control);
    }
}

/// `kept`, and sheets for the parts that it lacks, as far as the stock goes.
pub fn completed(shop: &Shop, kept: Nest, control: &NestControl) -> Nest {
    let left = shop.left_by(&kept);
    with_sheets_for(shop, kept, left, control)
}

/// `start` with the parts that it lacks: on further sheets, or at the end of its strip.
pub fn resumed(shop: &Shop, start: Nest, control: &NestControl) -> Nest {
    let (problem, container) = (shop.problem, &shop.problem.stock[0].container);
    let is_strip = matches!(container, Container::Strip { .. });
    if !is_strip || start.is_empty() || shop.places_all(&start) {
        return completed(shop, start, control);
    }

    // Both layouts have a margin at the seam, where they need only the gap.
    let (strip, left) = (&start[0], shop.left_by(&start));
    let more = construction::layouts(shop, container, Lot::for_one_sheet(&left), control);
    let shift = Point::new(strip.used_width + problem.gap - 2.0 * problem.margin, 0.0);
    let mut parts = strip.parts.to_vec();
    parts.extend(more.iter().flatten().map(|part| part.moved(shift)));
    vec![shop.ruler.pattern(0, parts)]
}

fn with_sheets_for(shop: &Shop, mut nest: Nest, left: Vec<usize>, control: &NestControl) -> Nest {
    let mut choice = Choice {
        shop,
        control,
        left,
        spare: shop.spare_by(&nest),
        fills: vec![None; shop.sheets.len()],
    };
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
    /// For each stock, the share of a sheet that it last had filled.
    fills: Vec<Option<f64>>,
}

/// The stock that the plan wants next, and how many sheets of it.
struct Wish {
    stock: usize,
    sheets: usize,
}

impl Choice<'_> {
    /// Sheets of one stock. `None` if no more can be placed.
    fn next_sheets(&mut self) -> Option<Nest> {
        let mut tries: Vec<Nest> = Vec::new();
        while self.left.iter().any(|&count| count > 0) && !self.control.should_stop() {
            let spare: Vec<usize> = (0..self.spare.len())
                .filter(|&stock| self.spare[stock] > 0)
                .collect();
            let may_try =
                spare.len() > 1 && tries.len() < TRIES_A_CHOICE && !self.control.is_past(TRY_UNTIL);
            let Wish { stock, sheets } = match spare[..] {
                [stock] => Wish {
                    stock,
                    sheets: self.spare[stock],
                },
                _ => self.wish(spare, tries.len() == TRIES_A_CHOICE)?,
            };

            // Loads change with the parts that are left, so only half of a long run is taken at a time.
            let run = if may_try { sheets / 2 } else { sheets }.max(1);
            if let (1, Some(tried)) = (run, tries.iter().position(|own| own[0].stock == stock)) {
                return Some(tries.swap_remove(tried));
            }
            let is_try = may_try && (run == 1 || self.fills[stock].is_none());
            let filled = self.filled(stock, if is_try { 1 } else { run });
            if filled.is_empty() {
                self.spare[stock] = 0;
                continue;
            }

            let room = shop::sheet_count(&filled) as f64 * self.shop.sheets[stock].area;
            self.fills[stock] = Some(shop::area_on(&filled) / room);
            if !is_try {
                return Some(filled);
            }
            tries.push(filled);
        }
        tries.pop()
    }

    /// Up to `most_sheets` of `stock`. It is empty only if no part that is left goes on one.
    fn filled(&self, stock: usize, most_sheets: usize) -> Nest {
        let (shop, control) = (self.shop, self.control);
        let mut left = self.left.clone();
        let mut sheets = kits::repeated_sheets(
            shop,
            stock,
            &mut left,
            most_sheets,
            Making::Construction,
            control,
        );
        let most_sheets = most_sheets - shop::sheet_count(&sheets);
        if most_sheets > 0 {
            let lot = Lot {
                most_sheets,
                ..Lot::for_one_sheet(&left)
            };
            sheets.extend(construction::on_stock(shop, stock, lot, control));
        }
        sheets
    }

    /// Among the `spare` stock.
    fn wish(&self, mut spare: Vec<usize>, prefers_tried: bool) -> Option<Wish> {
        let (shop, bins) = (self.shop, self.bins());
        let plan = match knapsack_cover::cheapest(&bins, shop.area_of(&self.left)) {
            Some(cover) => cover.counts,
            None => self.spare.clone(),
        };
        let drawbacks = |stock: usize| {
            let Bins { capacity, cost, .. } = bins[stock];
            let is_unknown = prefers_tried && self.fills[stock].is_none();
            (is_unknown, plan[stock] == 0, cost / capacity, -capacity)
        };
        spare.sort_by(|&a, &b| {
            drawbacks(a)
                .partial_cmp(&drawbacks(b))
                .expect("a capacity is above 0")
        });

        // The longest part goes first even if the plan has no sheet for it, since small ones then fill its gaps.
        let longest = shop.longest_of(&self.left)?;
        let roomy = spare.iter().find(|&&stock| shop.may_fit(longest, stock));
        let stock = *roomy.or(spare.first())?;
        Some(Wish {
            stock,
            sheets: plan[stock],
        })
    }

    /// Each stock with its load.
    fn bins(&self) -> Vec<Bins> {
        let sheets = || self.shop.sheets.iter().zip(&self.fills);
        let hopes = [false, true].map(|is_rectangle| {
            let of_sort = sheets().filter(|(sheet, _)| sheet.is_rectangle == is_rectangle);
            let fills: Vec<f64> = of_sort.filter_map(|(_, fill)| *fill).collect();
            if fills.len() < TRIED_OF_A_SORT {
                return 1.0;
            }
            (HOPE * fills.iter().sum::<f64>() / fills.len() as f64).min(1.0)
        });

        let bins = |(stock, (sheet, fill)): (usize, (&Sheet, &Option<f64>))| Bins {
            capacity: OVERFILL
                * fill.unwrap_or(hopes[usize::from(sheet.is_rectangle)])
                * sheet.area,
            cost: self.shop.problem.stock[stock].cost,
            quantity: self.spare[stock],
        };
        sheets().enumerate().map(bins).collect()
    }
}
