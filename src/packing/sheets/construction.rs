//! Constructs layouts of given parts on sheets of one stock.

use super::shop::{NestControl, Shop};
use crate::packing::catalogue::Catalogue;
use crate::packing::order::Order;
use crate::packing::outline::Detail;
use crate::packing::problem::{Container, Nest, PlacedPart};
use crate::packing::resolution::Scope;
use crate::packing::scene::Placement;
use crate::packing::{bottom_left, no_fit};
use crate::solver::Effort;

/// All constructions of an order together may do this many times the work of one that places it whole.
const WORK_A_SHARE: f64 = 2.0;
/// However little of the order a construction places, it gets this share of the work.
const LEAST_SHARE_OF_WORK: f64 = 0.02;
/// Sheets are filled from an even sample of a large order, since preparing a part costs more than
/// placing it. The sample has this many times their area, and at least so many parts.
const SAMPLE_IN_SHEETS: f64 = 3.0;
const LEAST_SAMPLED: usize = 100;

/// What a construction is asked for.
#[derive(Clone, Copy)]
pub struct Lot<'a> {
    /// Of each item. What does not fit is left out.
    pub counts: &'a [usize],
    pub most_sheets: usize,
    /// How often its sheets are going to be cut.
    pub times: usize,
}

impl<'a> Lot<'a> {
    pub fn for_one_sheet(counts: &'a [usize]) -> Self {
        Self {
            counts,
            most_sheets: 1,
            times: 1,
        }
    }
}

/// It is empty only if no part of the lot goes on a sheet.
pub fn on_stock(shop: &Shop, stock: usize, lot: Lot, control: &NestControl) -> Nest {
    let Some(longest) = shop.longest_of(lot.counts) else {
        return Nest::new();
    };
    let area_a_part = shop.area_of(lot.counts) / lot.counts.iter().sum::<usize>() as f64;
    let area = SAMPLE_IN_SHEETS * lot.most_sheets as f64 * shop.sheets[stock].area;
    let mut sample = shop.sample_of(lot.counts, area.max(LEAST_SAMPLED as f64 * area_a_part));
    sample[longest] = sample[longest].max(1);

    let container = &shop.problem.stock[stock].container;
    let construct = |counts: &[usize]| layouts(shop, container, Lot { counts, ..lot }, control);
    let mut layouts = construct(&sample);
    if layouts.is_empty() && sample != lot.counts {
        layouts = construct(lot.counts);
    }

    let pattern = |equal: &[Vec<PlacedPart>]| {
        shop.ruler
            .pattern(stock, equal[0].clone())
            .times(equal.len())
    };
    layouts.chunk_by(PartialEq::eq).map(pattern).collect()
}

/// The better of the two constructions. They get as much of the work as the lot has of the order.
pub fn layouts(
    shop: &Shop,
    container: &Container,
    lot: Lot,
    control: &NestControl,
) -> Vec<Vec<PlacedPart>> {
    let should_stop = || control.should_stop();
    let Some(order) = Order::new(shop.problem, lot.counts, container, &should_stop) else {
        return Vec::new();
    };
    let catalogue = Catalogue::new(&order, Detail::COARSE);
    let wanted = order.wanted();
    let share_placed =
        (lot.most_sheets as f64 * order.capacity() / order.area_of(&wanted)).min(1.0);
    let area = lot.times as f64 * share_placed * shop.area_of(lot.counts);
    let share_of_order = area / shop.area_of(&shop.problem.quantities());
    let scope = Scope {
        most_sheets: lot.most_sheets,
        share_of_work: (WORK_A_SHARE * share_of_order).clamp(LEAST_SHARE_OF_WORK, 1.0),
        ..Scope::ONE_SHEET
    };
    let mut layouts = bottom_left::construct(&catalogue, &wanted, scope, &should_stop);

    // Where all is on one sheet, a search finds the exact fits sooner.
    let is_whole = layouts.len() == 1 && layouts[0].len() == wanted.iter().sum::<usize>();
    let rank = |layouts: &[Vec<Placement>]| {
        let right_end = layouts.last().map_or(0.0, |last| catalogue.right_end(last));
        (
            order.area_of(&order.left_by(layouts)),
            layouts.len(),
            right_end,
        )
    };
    if !(is_whole && control.effort() == Effort::Best)
        && let Some(exact) = no_fit::construct(&catalogue, &wanted, scope, &should_stop)
        && rank(&exact) < rank(&layouts)
    {
        layouts = exact;
    }
    layouts
        .iter()
        .map(|layout| order.all_placed(layout))
        .collect()
}
