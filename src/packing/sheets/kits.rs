//! Large quantities reuse a good sheet. The order is taken as many equal kits of a few sheets each.
//! One kit is nested, and all its sheets but the last are cut again and again. What remains is a
//! much smaller order, which is divided likewise.

use super::construction::{self, Lot};
use super::row::Row;
use super::shop::{self, NestControl, Shop};
use crate::packing::problem::{Nest, Pattern};
use crate::packing::strip::{self, Start};

/// A kit has parts of at least a sheet's area, and at least so many. A larger kit has more
/// choice of parts that suit each other, and each of its sheets is repeated less.
const LEAST_PARTS: usize = 36;
/// Of a larger kit, only sheets with about this many parts are taken at a time.
const PARTS_A_ROW: usize = 120;
/// A row ends with parts of this share of a sheet's area, which press on the others.
const PRESSING_SHARE: f64 = 0.15;
/// About a second for a kit.
const BRIEF_MOVES_A_PART: usize = 200;
/// A kit gets this share of the time that is due to it by area, since the smaller ones need more.
const SHARE_DUE: f64 = 0.85;

struct Kit {
    counts: Vec<usize>,
    /// How often the order holds it.
    times: usize,
}

/// How the sheets of a kit are made.
#[derive(Clone, Copy, PartialEq)]
pub enum Making {
    Construction,
    /// Each kit has a few moves for each part.
    BriefSearch,
    /// Each kit has as much of the time as it has of the parts' area.
    Search,
}

/// Repeated sheets of `stock`, up to `most_sheets`, with some of `left`. Those are counted off.
pub fn repeated_sheets(
    shop: &Shop,
    stock: usize,
    left: &mut [usize],
    most_sheets: usize,
    making: Making,
    control: &NestControl,
) -> Nest {
    let mut nest = Nest::new();
    loop {
        let spare = most_sheets - shop::sheet_count(&nest);
        let Some(kit) = smallest_kit(shop, stock, left, spare) else {
            return nest;
        };
        let mut sheets = first_sheets(shop, stock, &kit, control);
        if sheets.is_empty() {
            return nest;
        }

        if making != Making::Construction {
            let area = shop::area_on(&sheets);
            let area_left = shop
                .area_of(left)
                .min(spare as f64 * shop.sheets[stock].area);
            let stage = control.stage(
                SHARE_DUE * area * kit.times as f64 / area_left,
                nest.len() as u64,
            );
            sheets = fuller(shop, sheets, kit.counts, making, &stage);
        }

        let taken = shop.counts_of(shop::parts_of(&sheets));
        let times_left = shop::parts_of(&sheets).map(|part| left[part.item] / taken[part.item]);
        let copies = times_left.fold(spare / sheets.len(), usize::min);
        if copies == 0 {
            return nest;
        }
        sheets.iter_mut().for_each(|sheet| sheet.copies = copies);
        shop::count_off(left, &sheets);
        nest.append(&mut sheets);
    }
}

/// Whether `left` can be taken as kits on `spare` sheets of `stock`.
pub fn are_possible(shop: &Shop, stock: usize, left: &[usize], spare: usize) -> bool {
    smallest_kit(shop, stock, left, spare).is_some()
}

/// `None` if the order does not hold two, or there are no sheets for two.
fn smallest_kit(shop: &Shop, stock: usize, left: &[usize], spare: usize) -> Option<Kit> {
    let counts = |times: usize| -> Vec<usize> { left.iter().map(|count| count / times).collect() };
    let is_enough = |times: usize| {
        let counts = counts(times);
        shop.area_of(&counts) >= shop.sheets[stock].area
            && counts.iter().sum::<usize>() >= LEAST_PARTS
    };
    let most = spare.min(*left.iter().max()?);
    let choices: Vec<usize> = (2..=most).collect();
    let times = *choices[..choices.partition_point(|&times| is_enough(times))].last()?;
    Some(Kit {
        counts: counts(times),
        times,
    })
}

/// A row's worth of the kit's full sheets, each pattern as often as the kit has it.
fn first_sheets(shop: &Shop, stock: usize, kit: &Kit, control: &NestControl) -> Nest {
    let area_a_part = shop.area_of(&kit.counts) / kit.counts.iter().sum::<usize>() as f64;
    let sheets_a_row = (PARTS_A_ROW as f64 * area_a_part / shop.sheets[stock].area) as usize;
    let lot = Lot {
        counts: &kit.counts,
        most_sheets: sheets_a_row.max(1) + 1,
        times: kit.times,
    };
    let patterns = construction::on_stock(shop, stock, lot, control);

    let copies = |pattern: &Pattern| std::iter::repeat_n(pattern.times(1), pattern.copies);
    let mut sheets: Nest = patterns.iter().flat_map(copies).collect();
    sheets.pop();
    sheets
}

/// The sheets with more of the kit on them, if the search finds room.
fn fuller(
    shop: &Shop,
    sheets: Nest,
    mut kit: Vec<usize>,
    making: Making,
    control: &NestControl,
) -> Nest {
    let stock = sheets[0].stock;
    shop::count_off(&mut kit, &sheets);
    let pressing = shop.sample_of(
        &kit,
        PRESSING_SHARE * shop.sheets[stock].area * (sheets.len() as f64).sqrt(),
    );

    let mut row = sheets.clone();
    let is_crowded = shop::parts_of(&sheets).count() + pressing.iter().sum::<usize>()
        > strip::MOST_PARTS_AT_ONCE;
    let row = if is_crowded {
        Row::with_annex(shop, &row, &pressing, control)
    } else {
        row.extend(construction::on_stock(
            shop,
            stock,
            Lot::for_one_sheet(&pressing),
            control,
        ));
        Row::new(shop, &row)
    };
    let full = row.length_to(sheets.len() - 1, shop.sheets[stock].bounds.width());
    let mut searched = if making == Making::BriefSearch && !is_crowded {
        row.briefly_shortened(BRIEF_MOVES_A_PART, control.random(0), control)
    } else {
        row.shortened(Start::Constructed, full, control, &|_| ())
    };
    searched.truncate(sheets.len());

    let area_a_sheet = |own: &Nest| shop::area_on(own) / own.len() as f64;
    if area_a_sheet(&searched) > area_a_sheet(&sheets) {
        return searched;
    }
    sheets
}
