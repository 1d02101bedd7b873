//! For more sheets than one [`Row`] can hold. Each thread empties one of the emptiest sheets, by
//! putting it at the end of a row with a few of the others, and then with the next few.

use std::collections::VecDeque;

use super::row::Row;
use super::shop::{self, NestControl, Shop};
use crate::optimize::Stall;
use crate::packing::problem::{Nest, Pattern};

/// A last sheet that keeps more than this share of its width is no reason to go on.
const WORTHWHILE_SHORTENING: f64 = 0.99;
/// A row gets sheets until it has this many parts.
const PARTS_A_ROW: usize = 40;
/// The moves for each part in the first pass over the sheets. Each pass has this many times more, up to the most.
const FIRST_MOVES_A_PART: f64 = 15.0;
const MOVES_GROWTH: f64 = 1.5;
const MOST_MOVES_A_PART: f64 = 2000.0;
/// It ends when so many passes in a row take no area from any last sheet.
const PASSES_WITHOUT_GAIN: usize = 6;

/// Proposes `kept` with the single `sheets` as they get fewer.
pub fn run(shop: &Shop, kept: &[Pattern], mut sheets: Nest, control: &NestControl) {
    let mut stall = Stall::default();
    let mut moves_a_part = FIRST_MOVES_A_PART;
    let mut rows_done = 0;
    while !stall.has_lasted(PASSES_WITHOUT_GAIN) && !shop.has_met_goal() && !control.should_stop() {
        stall.next_round();
        sheets.sort_by(|a, b| shop.fill_of(a).total_cmp(&shop.fill_of(b)));
        let mut waiting: VecDeque<Pattern> = std::mem::take(&mut sheets).into();
        let mut lasts = Nest::new();

        while !waiting.is_empty() && !control.should_stop() {
            let rows = next_rows(&mut lasts, &mut waiting, control.threads());
            let shortened = control.map(rows.len(), |number| {
                let random = control.random((rows_done + number) as u64);
                Row::new(shop, &rows[number]).briefly_shortened(
                    moves_a_part as usize,
                    random,
                    control,
                )
            });
            rows_done += rows.len();

            let mut shortened = shortened.into_iter();
            for before in rows {
                let length = before.len();
                let last_width = before[length - 1].used_width;
                let is_shorter = |after: &Nest| {
                    after.len() < length || after[length - 1].used_width < last_width
                };
                let mut after = shortened.next().filter(is_shorter).unwrap_or(before);
                if after.len() < length
                    || after[length - 1].used_width < WORTHWHILE_SHORTENING * last_width
                {
                    stall.note_gain();
                }
                lasts.extend(after.pop());
                sheets.append(&mut after);
            }
            let all = kept.iter().chain(&sheets).chain(&lasts).chain(&waiting);
            shop.propose(all.cloned().collect(), control);
        }

        sheets.extend(lasts.into_iter().chain(waiting));
        moves_a_part = (moves_a_part * MOVES_GROWTH).min(MOST_MOVES_A_PART);
    }
}

/// Up to `most` rows of `waiting` sheets. Each ends with one of `lasts`, while there are any.
fn next_rows(lasts: &mut Nest, waiting: &mut VecDeque<Pattern>, most: usize) -> Vec<Nest> {
    while lasts.len() < most && waiting.len() > lasts.len() + 1 {
        lasts.extend(waiting.pop_front());
    }
    let mut rows = Vec::new();
    while rows.len() < most && !waiting.is_empty() {
        let mut row: Nest = lasts.pop().into_iter().collect();
        while (row.len() < 2 || shop::parts_of(&row).count() < PARTS_A_ROW)
            && let Some(sheet) = waiting.pop_front()
        {
            row.insert(0, sheet);
        }
        rows.push(row);
    }
    rows
}
