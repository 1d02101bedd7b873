//! Takes the sheets that a search is to work on out of the best nest.

use super::shop::Shop;
use crate::packing::problem::{Nest, Pattern};
use crate::packing::strip::MOST_PARTS_AT_ONCE;

/// The last row has sheets up to this many parts. In a longer one, pressure seldom gets to the far end.
pub const PARTS_IN_LAST_ROW: usize = 200;
/// Beyond the last row, a pattern with more copies is left as it is.
const MOST_COPIES_SPLIT: usize = 2;

pub struct Split {
    pub kept: Nest,
    /// One copy each. The nest's last sheet is last.
    pub sheets: Nest,
}

/// The last sheet, and the emptiest of the least repeated others.
pub fn last_row(shop: &Shop) -> Split {
    take_while(shop, |_, sheets, parts| is_in_last_row(sheets, parts))
}

/// The last row, and all other sheets that are hardly repeated.
pub fn loose_sheets(shop: &Shop) -> Split {
    take_while(shop, |pattern, sheets, parts| {
        pattern.copies <= MOST_COPIES_SPLIT || sheets <= 2 || is_in_last_row(sheets, parts)
    })
}

/// The last sheet gets one other to give its parts to, if a search can take the two at all.
fn is_in_last_row(sheets: usize, parts: usize) -> bool {
    match sheets {
        1 => true,
        2 => parts <= MOST_PARTS_AT_ONCE,
        _ => parts <= PARTS_IN_LAST_ROW,
    }
}

/// `is_taken` gets the next sheet's pattern, and how many sheets and parts there would be with it.
fn take_while(shop: &Shop, is_taken: impl Fn(&Pattern, usize, usize) -> bool) -> Split {
    let mut kept = shop.best();
    if let Some((_, others)) = kept.split_last_mut() {
        others.sort_by(|a, b| {
            b.copies
                .cmp(&a.copies)
                .then(shop.fill_of(b).total_cmp(&shop.fill_of(a)))
        });
    }

    let (mut sheets, mut parts) = (Nest::new(), 0);
    while let Some(pattern) = kept.last_mut() {
        parts += pattern.parts.len();
        if !is_taken(pattern, sheets.len() + 1, parts) {
            break;
        }
        sheets.push(pattern.times(1));
        pattern.copies -= 1;
        kept.pop_if(|pattern| pattern.copies == 0);
    }
    sheets.reverse();
    Split { kept, sheets }
}
