//! Chooses sheets from the stock, and shares the parts among them. All here is in the caller's
//! coordinates, and hands a few sheets at a time to the rest of the engine.
//!
//! | Step | Files |
//! |---|---|
//! | A first nest | [`choice`] of the stock, and a [`construction`] on each |
//! | Large quantities | [`kits`] |
//! | Move and swap parts between sheets | a [`row`] of them, and a [`sweep`] of rows over many |
//! | Fewer or cheaper sheets | [`trades`] |
//! | Parts that were left out, and crowded sheets | [`filling`] |

mod choice;
mod construction;
mod filling;
mod kits;
mod row;
mod shop;
mod sweep;
mod trades;

use super::jigsaw;
use super::order::Order;
use super::problem::{Goal, Nest, Pattern, Problem};
use super::strip::{MOST_PARTS_AT_ONCE, Start};
use crate::solver::Effort;
use filling::Source;
use kits::Making;
use row::Row;
use shop::{NestControl, Shop};

/// The last row has sheets up to this many parts. An order with more is first swept.
const PARTS_IN_LAST_ROW: usize = 200;
/// A pattern with more copies is not taken apart.
const MOST_COPIES_SPLIT: usize = 2;
/// Each stage has this share of the time that is left when it begins.
const SHARE_PRESSING_IN: f64 = 0.5;
const SHARE_PLACING: f64 = 0.8;
const SHARE_KITS: f64 = 0.9;
const SHARE_SWEEPING: f64 = 0.85;
const SHARE_BEFORE_TRADES: f64 = 0.6;
const SHARE_BEFORE_LIKELY_TRADES: f64 = 0.2;
const SHARE_TRADING: f64 = 0.6;

/// The most area, at the least cost, on the fewest sheets, with the largest offcut on the last.
/// Each gain is offered.
pub fn nest(problem: &Problem, goal: Goal, control: &NestControl) -> Nest {
    let shop = Shop::new(problem, goal);
    shop.propose(choice::completed(&shop, Nest::new(), control), control);
    if control.effort() == Effort::Quick {
        return shop.best();
    }

    let stages = [
        assemble_jigsaw,
        search_kits,
        thin_out,
        place_left_out,
        shorten_last_row,
    ];
    for stage in stages {
        if shop.has_met_goal() || control.should_stop() {
            break;
        }
        stage(&shop, control);
    }
    shop.best()
}

/// On the cheapest sheet that has the area.
fn assemble_jigsaw(shop: &Shop, control: &NestControl) {
    /// The precision lets parts fill a little more than a sheet's area.
    const OVERFILL: f64 = 1.0 + 1e-4;
    let (problem, should_stop) = (shop.problem, || control.should_stop());
    let counts = problem.quantities();
    if counts.iter().sum::<usize>() > jigsaw::MOST_PARTS {
        return;
    }
    let area = shop.area_of(&counts);
    let roomy = (0..shop.sheets.len()).filter(|&stock| OVERFILL * shop.sheets[stock].area >= area);
    if let Some(stock) =
        roomy.min_by(|&a, &b| problem.stock[a].cost.total_cmp(&problem.stock[b].cost))
        && let Some(order) = Order::new(
            problem,
            &counts,
            &problem.stock[stock].container,
            &should_stop,
        )
        && let Some(layout) = jigsaw::assemble(&order, &should_stop)
    {
        shop.propose(
            vec![shop.pattern(stock, order.all_placed(&layout))],
            control,
        );
    }
}

/// Nests the parts of each stock's sheets anew, as kits.
fn search_kits(shop: &Shop, control: &NestControl) {
    let start = shop.best();
    let area_on = |patterns: &[Pattern]| -> f64 {
        patterns
            .iter()
            .map(|own| own.copies as f64 * own.area)
            .sum()
    };
    let mut area_left = area_on(&start);
    for stock in 0..shop.sheets.len() {
        let (own, mut nest): (Nest, Nest) = shop
            .best()
            .into_iter()
            .partition(|pattern| pattern.stock == stock);
        let share = area_on(&own) / area_left;
        area_left -= area_on(&own);
        if own.is_empty() {
            continue;
        }

        let stage = control.stage(SHARE_KITS * share.clamp(0.0, 1.0), stock as u64);
        let (mut left, most) = (shop.left_by(&nest), shop::sheet_count(&own));
        let mut repeated =
            kits::repeated_sheets(shop, stock, &mut left, most, Making::Search, &stage);
        if !repeated.is_empty() {
            nest.append(&mut repeated);
            shop.propose(choice::completed(shop, nest, control), control);
        }
    }
}

/// Empties sheets of an order that is too large for one row.
fn thin_out(shop: &Shop, control: &NestControl) {
    let (kept, sheets) = split(shop, usize::MAX);
    let parts = shop::parts_of(&sheets).count();
    if sheets.len() < 2 || parts <= PARTS_IN_LAST_ROW {
        return;
    }
    let share = SHARE_SWEEPING.min(1.0 - 1.0 / sheets.len() as f64);
    let stage = control.stage(share, 1 << 20);
    if 2 * parts / sheets.len() > MOST_PARTS_AT_ONCE {
        filling::run(shop, Source::LastSheet, &stage);
    } else if sheets.len() > 2 {
        sweep::run(shop, &kept, sheets, &stage);
    }
}

fn place_left_out(shop: &Shop, control: &NestControl) {
    /// No more parts than this share of the row's area are pressed in at once.
    const PRESSED_SHARE: f64 = 0.25;
    let left = shop.left_by(&shop.best());
    if left.iter().all(|&count| count == 0) {
        return;
    }
    let (kept, sheets) = split(shop, PARTS_IN_LAST_ROW);
    if !sheets.is_empty() {
        let area: f64 = sheets.iter().map(|sheet| sheet.area).sum();
        let pressed = shop.sample_of(&left, PRESSED_SHARE * area);
        trades::press_in(
            shop,
            &kept,
            sheets,
            &pressed,
            &control.stage(SHARE_PRESSING_IN, 2 << 20),
        );
    }
    filling::run(
        shop,
        Source::LeftOut,
        &control.stage(SHARE_PLACING, 3 << 20),
    );
}

/// Where a sheet may be saved, shortening comes before the trades, since it often saves one itself.
fn shorten_last_row(shop: &Shop, control: &NestControl) {
    let (kept, sheets) = split(shop, PARTS_IN_LAST_ROW);
    if sheets.is_empty() {
        return;
    }
    let best = shop.best();
    if shop.cost_of(&best) <= shop.goal.least_cost
        && shop::sheet_count(&best) <= shop.goal.least_sheets
    {
        return shorten(shop, Start::Constructed, control);
    }

    let share = if trades::promising(shop, &kept, &sheets).is_empty() {
        SHARE_BEFORE_TRADES
    } else {
        SHARE_BEFORE_LIKELY_TRADES
    };
    shorten(shop, Start::Constructed, &control.stage(share, 4 << 20));
    trade(shop, &control.stage(SHARE_TRADING, 5 << 20));
    shorten(shop, Start::Searched, control);
}

fn shorten(shop: &Shop, start: Start, control: &NestControl) {
    if shop.has_met_goal() {
        return;
    }
    let (kept, sheets) = split(shop, PARTS_IN_LAST_ROW);
    let row = Row::new(shop, &sheets);
    let least_sheets = shop
        .goal
        .least_sheets
        .saturating_sub(shop::sheet_count(&kept));
    let least_length = match least_sheets.checked_sub(1) {
        Some(last) if last < sheets.len() && shop.sheets.len() == 1 => {
            row.length_to(last, shop.goal.least_width)
        }
        _ => 0.0,
    };
    let propose = |shorter: Nest| _ = shop.propose([&kept[..], &shorter].concat(), control);
    propose(row.shortened(start, least_length, control, &propose));
}

/// Tries the promising trades, and starts again after each that gains.
fn trade(shop: &Shop, control: &NestControl) {
    /// Of the time that is left, for a trade that has others behind it.
    const SHARE_A_TRADE: f64 = 0.5;
    let mut attempts = 0;
    loop {
        let (kept, sheets) = split(shop, PARTS_IN_LAST_ROW);
        let cost = |nest: &[Pattern]| (shop.cost_of(nest), shop::sheet_count(nest));
        let before = cost(&shop.best());
        let promising = trades::promising(shop, &kept, &sheets);
        let has_saved = promising.iter().enumerate().any(|(index, trade)| {
            let share = if index + 1 < promising.len() {
                SHARE_A_TRADE
            } else {
                1.0
            };
            attempts += 1;
            !control.should_stop()
                && trade.attempt(shop, &kept, &sheets, &control.stage(share, attempts))
                && cost(&shop.best()) < before
        });
        if !has_saved {
            return;
        }
    }
}

/// The best nest as patterns to keep, and as its last sheet with the emptiest others up to
/// `most_parts`. Those are single, and the last is last.
fn split(shop: &Shop, most_parts: usize) -> (Nest, Nest) {
    let mut kept = shop.best();
    let Some(last) = kept.len().checked_sub(1) else {
        return (kept, Nest::new());
    };
    kept[..last].sort_by(|a, b| {
        b.copies
            .cmp(&a.copies)
            .then(shop.fill_of(b).total_cmp(&shop.fill_of(a)))
    });

    let (mut sheets, mut parts) = (Nest::new(), 0);
    while let Some(pattern) = kept.last_mut() {
        // A last sheet needs one other to give its parts to.
        let most_parts = if sheets.len() == 1 {
            most_parts.max(MOST_PARTS_AT_ONCE)
        } else {
            most_parts
        };
        parts += pattern.parts.len();
        let is_repeated =
            pattern.copies > MOST_COPIES_SPLIT && sheets.len() > 1 && parts > PARTS_IN_LAST_ROW;
        if !sheets.is_empty() && (parts > most_parts || is_repeated) {
            break;
        }
        sheets.push(pattern.times(1));
        pattern.copies -= 1;
        kept.pop_if(|pattern| pattern.copies == 0);
    }
    sheets.reverse();
    (kept, sheets)
}
