//! Tries to do without a sheet or two, or with cheaper ones in their place.

use super::choice;
use super::construction::{self, Lot};
use super::row::Row;
use super::shop::{self, NestControl, Shop};
use super::split::{self, Split};
use crate::packing::order::OVERFILL;
use crate::packing::problem::{Nest, Pattern};
use crate::packing::strip::Start;

/// A trade is tried only if its sheets need be filled no more than this many times as well as the
/// fullest is now.
const MOST_GROWTH: f64 = 1.12;
/// Only this many of the emptiest sheets may be given up.
const SHEETS_OFFERED: usize = 6;
/// New sheets are sought in pairs only among this many of the stock.
const STOCK_PAIRED: usize = 40;
/// Costs and fills that differ by less than this share are the same.
const ROUNDING: f64 = 1e-9;

struct Trade {
    /// Indices into the row's sheets, ascending.
    given_up: Vec<usize>,
    /// The stock of each new sheet.
    taken: Vec<usize>,
    /// The share of the sheets that the parts must then fill.
    fill: f64,
}

/// Whether any trade is worth a try.
pub fn is_any_promising(shop: &Shop) -> bool {
    let Split { kept, sheets } = split::last_row(shop);
    !promising(shop, &kept, &sheets).is_empty()
}

/// Tries the promising trades, and starts again after each that saves something.
pub fn run(shop: &Shop, control: &NestControl) {
    /// Of the time that is left, for a trade that has others behind it.
    const SHARE_A_TRADE: f64 = 0.5;
    let spent = |nest: &[Pattern]| (shop.cost_of(nest), shop::sheet_count(nest));
    let mut attempts = 0;
    'anew: loop {
        let (before, Split { kept, sheets }) = (spent(&shop.best()), split::last_row(shop));
        let trades = promising(shop, &kept, &sheets);
        for (index, trade) in trades.iter().enumerate() {
            if control.should_stop() {
                return;
            }
            let share = if index + 1 < trades.len() {
                SHARE_A_TRADE
            } else {
                1.0
            };
            attempts += 1;
            trade.attempt(shop, &kept, &sheets, &control.stage(share, attempts));
            if spent(&shop.best()) < before {
                continue 'anew;
            }
        }
        return;
    }
}

/// The promising trades for a row of `sheets` beside those `kept`, the easiest first.
fn promising(shop: &Shop, kept: &[Pattern], sheets: &[Pattern]) -> Vec<Trade> {
    let all = [kept, sheets].concat();
    let (spare, saving) = (
        shop.spare_by(&all),
        shop.cost_of(&all) - shop.goal.least_cost,
    );
    let stock = &shop.problem.stock;
    let area = shop::area_on(sheets);
    let room: f64 = sheets
        .iter()
        .map(|sheet| shop.sheets[sheet.stock].area)
        .sum();
    let Some(last) = sheets.last() else {
        return Vec::new();
    };
    let in_last = shop.fill_of(last) * shop.sheets[last.stock].bounds.width() / last.used_width;
    let fullest = all
        .iter()
        .map(|sheet| shop.fill_of(sheet))
        .fold(in_last, f64::max);

    let mut emptiest: Vec<usize> = (0..sheets.len()).collect();
    emptiest.sort_by(|&a, &b| {
        shop.fill_of(&sheets[a])
            .total_cmp(&shop.fill_of(&sheets[b]))
    });
    emptiest.truncate(SHEETS_OFFERED);
    emptiest.sort_unstable();

    let mut trades: Vec<Trade> = Vec::new();
    let purchases = purchases(&spare);
    for given_up in ones_and_pairs(&emptiest, false) {
        let sold: Vec<usize> = given_up.iter().map(|&index| sheets[index].stock).collect();
        let cost_of = |own: &[usize]| own.iter().map(|&index| stock[index].cost).sum::<f64>();
        let area_of = |own: &[usize]| {
            own.iter()
                .map(|&index| shop.sheets[index].area)
                .sum::<f64>()
        };

        let given_up_parts = given_up
            .iter()
            .flat_map(|&index| sheets[index].parts.iter());
        let longest = shop
            .longest_of(&shop.counts_of(given_up_parts))
            .expect("a sheet has a part");
        let takes_it: Vec<bool> = (0..stock.len())
            .map(|own| shop.may_fit(longest, own))
            .collect();
        let mut others = (0..sheets.len()).filter(|index| !given_up.contains(index));
        let others_take_it = others.any(|index| takes_it[sheets[index].stock]);

        // Of all that is better, the largest is the easiest. More cannot be saved than the bound allows.
        let is_better = |taken: &&Vec<usize>| {
            (cost_of(taken), taken.len()) < (cost_of(&sold), sold.len())
                && cost_of(&sold) - cost_of(taken) <= saving + ROUNDING * cost_of(&sold)
                && (others_take_it || taken.iter().any(|&own| takes_it[own]))
                && taken.iter().all(|own| !sold.contains(own))
        };
        let better = purchases.iter().filter(is_better);
        let Some(taken) = better.max_by(|a, b| area_of(a).total_cmp(&area_of(b))) else {
            continue;
        };
        let fill = area / (room - area_of(&sold) + area_of(taken));
        if fill <= (MOST_GROWTH * fullest).min(OVERFILL) {
            trades.push(Trade {
                given_up,
                taken: taken.clone(),
                fill,
            });
        }
    }

    // Of trades between the same stock, the later gives up the emptier sheets.
    trades.reverse();
    trades.sort_by(|a, b| a.fill.total_cmp(&b.fill));
    trades.dedup_by(|a, b| a.taken == b.taken && (a.fill - b.fill).abs() < ROUNDING);
    trades
}

/// No sheet, and any one or two of the `spare` stock.
fn purchases(spare: &[usize]) -> Vec<Vec<usize>> {
    let in_stock: Vec<usize> = (0..spare.len()).filter(|&stock| spare[stock] > 0).collect();
    let (paired, others) = in_stock.split_at(in_stock.len().min(STOCK_PAIRED));
    let mut purchases = ones_and_pairs(paired, true);
    purchases.retain(|own| own.len() == 1 || own[0] != own[1] || spare[own[0]] > 1);
    purchases.extend(others.iter().map(|&stock| vec![stock]));
    purchases.push(Vec::new());
    purchases
}

fn ones_and_pairs(all: &[usize], may_repeat: bool) -> Vec<Vec<usize>> {
    let mut choices = Vec::new();
    for (index, &first) in all.iter().enumerate() {
        choices.push(vec![first]);
        let seconds = &all[index + usize::from(!may_repeat)..];
        choices.extend(seconds.iter().map(|&second| vec![first, second]));
    }
    choices
}

impl Trade {
    fn attempt(&self, shop: &Shop, kept: &[Pattern], sheets: &[Pattern], control: &NestControl) {
        let mut row = sheets.to_vec();
        let sold: Nest = self
            .given_up
            .iter()
            .rev()
            .map(|&index| row.remove(index))
            .collect();
        let mut homeless = shop.counts_of(shop::parts_of(&sold));
        for &stock in &self.taken {
            let mut sheet =
                construction::on_stock(shop, stock, Lot::for_one_sheet(&homeless), control);
            if sheet.is_empty() && homeless.iter().any(|&count| count > 0) {
                sheet.push(shop.ruler.pattern(stock, Vec::new()));
            }
            shop::count_off(&mut homeless, &sheet);
            row.append(&mut sheet);
        }
        press_in(shop, kept, row, &homeless, control);
    }
}

/// Tries to get `counts` more parts on to the sheets of `row`. Those that do not go in get other
/// sheets, if there are any.
pub fn press_in(
    shop: &Shop,
    kept: &[Pattern],
    mut row: Nest,
    counts: &[usize],
    control: &NestControl,
) {
    /// The rest of the time is for the parts that do not go in.
    const SHARE_PRESSING: f64 = 0.95;
    let suits_an_annex = |sheet: &Pattern| {
        let own = &shop.sheets[sheet.stock];
        (own.is_rectangle, own.bounds.height().to_bits())
    };
    row.sort_by_key(suits_an_annex);

    let row = Row::with_annex(shop, &row, counts, control);
    let pressing = control.stage(SHARE_PRESSING, 0);
    let pressed = row.shortened(Start::Constructed, row.whole_length(), &pressing, &|_| ());
    let nest = choice::completed(shop, [kept, &pressed].concat(), control);
    shop.propose(nest, control);
}
