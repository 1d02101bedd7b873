//! Chooses sheets from the stock, and shares the parts among them. All here is in the caller's
//! coordinates, and hands a few sheets at a time to the rest of the engine.
//!
//! | Step | Files |
//! |---|---|
//! | A first nest | [`choice`] of the stock, and a [`construction`] on each |
//! | Large quantities | [`kits`] |
//! | Move and swap parts between sheets | a [`row`] of them, [`split`] from the nest, and a [`sweep`] of rows over many |
//! | Fewer or cheaper sheets | [`trades`] |
//! | Parts that were left out, and crowded sheets | [`filling`] |

mod choice;
mod construction;
mod filling;
mod kits;
mod row;
mod shop;
mod split;
mod sweep;
mod trades;

use super::jigsaw;
use super::order::{OVERFILL, Order};
use super::problem::{Goal, Nest, Pattern, Problem};
use super::strip::{MOST_PARTS_AT_ONCE, Start};
use crate::solver::Effort;
use filling::Source;
use kits::Making;
use row::Row;
use shop::{NestControl, Shop};
use split::Split;

/// Each of these is a share of the time that is left when its stage begins. A stage that stalls
/// leaves its time to the later ones.
const SHARE_EMPTYING: f64 = 0.3;
const SHARE_KITS: f64 = 0.85;
const SHARE_BRIEF_KITS: f64 = 0.2;
const SHARE_SWEEPING: f64 = 0.85;
const SHARE_PRESSING_IN: f64 = 0.5;
const SHARE_PLACING: f64 = 0.8;
const SHARE_BEFORE_TRADES: f64 = 0.6;
const SHARE_BEFORE_LIKELY_TRADES: f64 = 0.2;
const SHARE_TRADING: f64 = 0.6;
/// Kits show nothing until all are done. With more seconds than this, a brief pass comes first, for
/// a caller who stops the job early.
const LONG_SEARCH_S: f64 = 30.0;

/// The most area, at the least cost, on the fewest sheets, with the largest offcut on the last.
/// It goes on from the valid `start`, unless a construction is better. Each gain is offered.
pub fn nest(problem: &Problem, goal: Goal, start: Option<Nest>, control: &NestControl) -> Nest {
    let mut shop = Shop::new(problem, goal);
    match start.filter(|start| shop.is_of_the_order(start)) {
        Some(start) => shop.first_nest = begin_from(&shop, start, control),
        None => choice::begin(&shop, control),
    }
    if control.effort() == Effort::Quick {
        return shop.best();
    }

    let stages = [
        assemble_jigsaw,
        empty_last_sheet,
        search_kits,
        thin_out,
        place_left_out,
        shorten_last_row,
        fill_with_left_out,
    ];
    for (stage, number) in stages.into_iter().zip(0..) {
        if shop.has_met_goal() || control.should_stop() {
            break;
        }
        stage(&shop, &control.stage(1.0, number));
    }
    shop.best()
}

/// Proposes `start` and the usual first nests, and says which is the best.
fn begin_from(shop: &Shop, start: Nest, control: &NestControl) -> Start {
    shop.propose(choice::resumed(shop, start, control), control);
    if shop.has_met_goal() {
        return Start::Searched;
    }

    let to_beat = shop.rank(&shop.best());
    choice::begin(shop, control);
    if shop.rank(&shop.best()) < to_beat {
        return Start::Constructed;
    }
    Start::Searched
}

/// On the cheapest sheet that has the area.
fn assemble_jigsaw(shop: &Shop, control: &NestControl) {
    let (problem, should_stop) = (shop.problem, || control.should_stop());
    let counts = problem.quantities();
    if counts.iter().sum::<usize>() > jigsaw::MOST_PARTS {
        return;
    }
    let area = shop.area_of(&counts);
    let roomy = (0..shop.sheets.len()).filter(|&stock| OVERFILL * shop.sheets[stock].area >= area);
    let Some(stock) =
        roomy.min_by(|&a, &b| problem.stock[a].cost.total_cmp(&problem.stock[b].cost))
    else {
        return;
    };

    let container = &problem.stock[stock].container;
    if let Some(order) = Order::new(problem, &counts, container, &should_stop)
        && let Some(layout) = jigsaw::assemble(&order, &should_stop)
    {
        let pattern = shop.ruler.pattern(stock, order.all_placed(&layout));
        shop.propose(vec![pattern], control);
    }
}

/// A few parts on a sheet of their own go into the gaps of crowded ones sooner than any other stage saves a sheet.
fn empty_last_sheet(shop: &Shop, control: &NestControl) {
    /// The share of the last sheet that counts as a few parts.
    const NEARLY_EMPTY: f64 = 0.05;
    let Split { sheets, .. } = split::loose_sheets(shop);
    if let [others @ .., last] = &sheets[..]
        && are_crowded(others)
        && shop.fill_of(last) < NEARLY_EMPTY
    {
        filling::run(shop, Source::LastSheet, &control.stage(SHARE_EMPTYING, 0));
    }
}

/// Whether two of these sheets have too many parts for one row.
fn are_crowded(sheets: &[Pattern]) -> bool {
    2 * shop::parts_of(sheets).count() > MOST_PARTS_AT_ONCE * sheets.len()
}

/// Nests the parts of each stock's sheets anew, as kits. Each stock has time by its parts' area.
fn search_kits(shop: &Shop, control: &NestControl) {
    for stock in 0..shop.sheets.len() {
        let (own, others): (Nest, Nest) = shop
            .best()
            .into_iter()
            .partition(|pattern| pattern.stock == stock);
        let (left, most) = (shop.left_by(&others), shop::sheet_count(&own));
        if control.should_stop() || !kits::are_possible(shop, stock, &left, most) {
            continue;
        }
        let nest_anew = |making: Making, share: f64| {
            let stage = control.stage(share, stock as u64);
            let repeated =
                kits::repeated_sheets(shop, stock, &mut left.clone(), most, making, &stage);
            shop.propose(
                choice::completed(
                    shop,
                    [&others[..], &repeated].concat(),
                    &control.stage(1.0, 0),
                ),
                control,
            );
        };

        let to_come: Nest = others
            .iter()
            .filter(|pattern| pattern.stock > stock)
            .cloned()
            .collect();
        let share =
            SHARE_KITS * shop::area_on(&own) / (shop::area_on(&own) + shop::area_on(&to_come));
        if control.share_before(1.0, LONG_SEARCH_S).is_some() {
            nest_anew(Making::BriefSearch, SHARE_BRIEF_KITS * share);
        }
        nest_anew(Making::Search, share);
    }
}

/// Empties sheets of an order that is too large for one row. The last row keeps one sheet's share of the time.
fn thin_out(shop: &Shop, control: &NestControl) {
    let Split { kept, sheets } = split::loose_sheets(shop);
    let parts = shop::parts_of(&sheets).count();
    if sheets.len() < 2 || parts <= split::PARTS_IN_LAST_ROW {
        return;
    }
    let stage = control.stage(SHARE_SWEEPING.min(1.0 - 1.0 / sheets.len() as f64), 0);
    if are_crowded(&sheets) {
        filling::run(shop, Source::LastSheet, &stage);
    } else if sheets.len() > 2 {
        sweep::run(shop, &kept, sheets, &stage);
    }
}

/// Presses many in at once, and then adds them a few at a time.
fn place_left_out(shop: &Shop, control: &NestControl) {
    /// No more parts than this share of the row's area are pressed in, and no more than it has free.
    const PRESSED_SHARE: f64 = 0.25;
    let best = shop.best();
    if shop.places_all(&best) {
        return;
    }
    let Split { kept, sheets } = split::last_row(shop);
    let is_strip = shop.sheets[0].area.is_infinite();
    if !sheets.is_empty() && !is_strip {
        let room: f64 = sheets
            .iter()
            .map(|sheet| shop.sheets[sheet.stock].area)
            .sum();
        let (area, free) = (
            shop::area_on(&sheets),
            OVERFILL * room - shop::area_on(&sheets),
        );
        let pressed = shop.sample_of(&shop.left_by(&best), free.min(PRESSED_SHARE * area));
        if shop.area_of(&pressed) <= free {
            trades::press_in(
                shop,
                &kept,
                sheets,
                &pressed,
                &control.stage(SHARE_PRESSING_IN, 0),
            );
        }
    }
    fill_with_left_out(shop, &control.stage(SHARE_PLACING, 1));
}

fn fill_with_left_out(shop: &Shop, control: &NestControl) {
    if !shop.places_all(&shop.best()) {
        filling::run(shop, Source::LeftOut, control);
    }
}

/// Where a sheet may be saved, shortening comes before the trades, since it often saves one itself.
fn shorten_last_row(shop: &Shop, control: &NestControl) {
    let (best, goal) = (shop.best(), shop.goal);
    if shop.cost_of(&best) <= goal.least_cost && shop::sheet_count(&best) <= goal.least_sheets {
        return shorten(shop, shop.first_nest, control);
    }

    let share = if trades::is_any_promising(shop) {
        SHARE_BEFORE_LIKELY_TRADES
    } else {
        SHARE_BEFORE_TRADES
    };
    shorten(shop, shop.first_nest, &control.stage(share, 0));
    trades::run(shop, &control.stage(SHARE_TRADING, 1));
    shorten(shop, Start::Searched, control);
}

fn shorten(shop: &Shop, start: Start, control: &NestControl) {
    let Split { kept, sheets } = split::last_row(shop);
    if sheets.is_empty() || shop.has_met_goal() {
        return;
    }

    // The row can end no sooner than on the last of the fewest sheets.
    let row = Row::new(shop, &sheets);
    let last = shop
        .goal
        .least_sheets
        .checked_sub(shop::sheet_count(&kept) + 1);
    let least_length = match (last, shop.goal.least_width) {
        (Some(last), Some(width)) if last < sheets.len() => row.length_to(last, width),
        _ => 0.0,
    };
    let propose = |shorter: Nest| shop.propose([&kept[..], &shorter].concat(), control);
    propose(row.shortened(start, least_length, control, &propose));
}
