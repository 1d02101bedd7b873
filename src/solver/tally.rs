//! Counts a caller's layout against an order, for the kinds that pack one.

use std::collections::HashMap;

use super::audit::Audit;
use super::failure::Fault;
use super::input::quoted;
use super::verdict::{PackingVerdict, Unplaced};

/// What a layout makes of its order.
pub struct Tally {
    pub sheets: usize,
    pub unplaced: Vec<Unplaced>,
}

impl Tally {
    /// `order` has each line's id and quantity, and `placed` each placement's id and sheet. It fails
    /// unless all placements are of the order, and the sheets are numbered without a gap.
    pub fn of<'a>(
        order: &[(&str, usize)],
        placed: impl Iterator<Item = (&'a str, usize)> + Clone,
        stated: Option<PackingVerdict>,
        audit: &Audit,
    ) -> Result<Self, Fault> {
        let mut left: HashMap<&str, usize> = order.iter().copied().collect();
        for (index, (id, _)) in placed.clone().enumerate() {
            let cause = match left.get_mut(id) {
                None => "is not in the order",
                Some(0) => "is placed more often than it is ordered",
                Some(count) => {
                    *count -= 1;
                    continue;
                }
            };
            let pointer = format!("/placements/{index}/id");
            audit.note(|| Fault::at(pointer, format!("{} {cause}", quoted(id))))?;
        }
        let sheets = count_sheets(placed.map(|(_, sheet)| sheet), audit)?;
        audit.end_if_faulty()?;

        let mut unplaced = Vec::new();
        for &(id, _) in order.iter().filter(|(id, _)| left[id] > 0) {
            unplaced.push(Unplaced {
                id: id.to_owned(),
                quantity: left[id],
            });
        }
        let tally = Self { sheets, unplaced };
        if stated == Some(PackingVerdict::AllPlaced)
            && let Some(shortfall) = tally.shortfall()
        {
            audit.note(|| Fault::at("/verdict", format!("is `all_placed`, but {shortfall}")))?;
        }
        Ok(tally)
    }

    /// `None` if all are placed.
    pub fn shortfall(&self) -> Option<String> {
        let first = self.unplaced.first()?;
        let in_all: usize = self.unplaced.iter().map(|left| left.quantity).sum();
        let mut text = format!("the layout lacks {} of `{}`", first.quantity, first.id);
        if in_all > first.quantity {
            text += &format!(", and {} more of the order", in_all - first.quantity);
        }
        Some(text)
    }
}

fn count_sheets(sheets: impl Iterator<Item = usize>, audit: &Audit) -> Result<usize, Fault> {
    let mut firsts: Vec<(usize, usize)> = sheets.zip(0..).collect();
    firsts.sort_unstable();
    firsts.dedup_by_key(|(sheet, _)| *sheet);

    let after_gap = (0..firsts.len()).find(|&sheet| firsts[sheet].0 != sheet);
    if let Some(empty) = after_gap {
        let (sheet, placement) = firsts[empty];
        let detail = format!("is {sheet}, but sheet {empty} is empty; sheets count from 0");
        audit.note(|| Fault::at(format!("/placements/{placement}/sheet"), detail))?;
    }
    Ok(firsts.len())
}
