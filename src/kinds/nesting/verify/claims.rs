//! Checks what needs no geometry: the quantities, the stock, the patterns and the verdict.

use std::collections::HashMap;

use crate::kinds::nesting::model::{Nesting, NestingSolution, Part};
use crate::solver::{Audit, Fault, PackingVerdict, require};
use crate::verify::{FIGURE_TOLERANCE, is_allowed_angle};

/// Each part lies as it may, and each ordered one is placed or listed as left out.
pub fn verify_order(
    parts: &HashMap<&str, &Part>,
    solution: &NestingSolution,
    audit: &Audit,
) -> Result<(), Fault> {
    let part_of = |id: &str| {
        parts
            .get(id)
            .ok_or_else(|| Fault::new(format!("there is no part `{id}`")))
    };
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for (index, placed) in solution.placements.iter().enumerate() {
        let (id, angle) = (&placed.id, placed.rotation_deg);
        let part = part_of(id)?;
        require!(
            (placed.x + placed.y + angle).is_finite(),
            "`{id}` has no position"
        );

        if placed.mirrored && !part.allow_mirror {
            let detail = format!("`{id}` is mirrored, without `allow_mirror`");
            audit.note(|| Fault::at(format!("/placements/{index}/mirrored"), detail))?;
        }
        if !is_allowed_angle(angle, part.rotations_deg.as_deref(), 360.0) {
            let detail = format!("the rotation {angle} is not allowed for `{id}`");
            audit.note(|| Fault::at(format!("/placements/{index}/rotation_deg"), detail))?;
        }
        *counts.entry(id).or_default() += 1;
    }
    for left in &solution.unplaced {
        let count = counts.entry(&part_of(&left.id)?.id).or_default();
        *count = count.saturating_add(left.quantity);
    }

    require!(
        parts
            .iter()
            .all(|(id, part)| counts.get(id) == Some(&part.quantity)),
        "placed and unplaced do not add up to the order"
    );
    Ok(())
}

/// The verdict and the totals agree with the layouts.
pub fn verify_totals(instance: &Nesting, solution: &NestingSolution) -> Result<(), Fault> {
    let is_whole = solution.verdict == PackingVerdict::AllPlaced;
    require!(
        is_whole == solution.unplaced.is_empty(),
        "the verdict disagrees with unplaced"
    );
    require!(
        is_whole == solution.reason.is_none(),
        "the verdict disagrees with the reason"
    );
    require!(
        solution.sheets == solution.layouts.len(),
        "sheets disagrees with layouts"
    );

    let strip_width = solution
        .layouts
        .first()
        .map_or(0.0, |strip| strip.used_width);
    require!(
        solution.width == instance.is_strip().then_some(strip_width),
        "width is not that of the strip used"
    );
    require!(
        !is_whole || solution.lower_bound <= solution.used(),
        "lower_bound is above what is used"
    );
    Ok(())
}

/// No more sheets are used than there are, and they cost what is stated. Returns each one's stock.
pub fn verify_stock(
    instance: &Nesting,
    solution: &NestingSolution,
    audit: &Audit,
) -> Result<Vec<usize>, Fault> {
    let mut used = vec![0; instance.stock.len()];
    let (mut indices, mut cost) = (Vec::new(), 0.0);
    for (sheet, layout) in solution.layouts.iter().enumerate() {
        let Some(index) = instance.stock_of(layout) else {
            return Err(Fault::new(format!("sheet {sheet} is not in stock")));
        };
        used[index] += 1;
        let quantity = instance.stock[index].quantity;
        if used[index] - 1 == quantity {
            let first = solution
                .placements
                .iter()
                .position(|placed| placed.sheet == sheet);
            let pointer = first.map_or(String::new(), |first| format!("/placements/{first}/sheet"));
            let detail =
                format!("sheet {sheet} is one too many; the request allows {quantity} of its kind");
            audit.note(|| Fault::at(pointer, detail))?;
        }
        cost += instance.stock[index].cost;
        indices.push(index);
    }

    let is_right = match solution.cost {
        Some(stated) => instance.has_stock() && (stated - cost).abs() <= FIGURE_TOLERANCE * cost,
        None => !instance.has_stock(),
    };
    require!(is_right, "cost is not that of the stock used");
    Ok(indices)
}

/// Each sheet belongs to one pattern, and is exactly the first sheet of that. `sheets` has the indices
/// of each one's placements.
pub fn verify_patterns(solution: &NestingSolution, sheets: &[Vec<usize>]) -> Result<(), Fault> {
    let is_same = |(&first, &other): (&usize, &usize)| {
        let (first, other) = (&solution.placements[first], &solution.placements[other]);
        (&first.id, first.pose(), first.mirrored) == (&other.id, other.pose(), other.mirrored)
    };
    let mut next = 0;
    for pattern in &solution.patterns {
        let first = pattern.sheet;
        require!(
            first == next && (1..=sheets.len() - next).contains(&pattern.count),
            "the patterns do not add up to the sheets"
        );
        next += pattern.count;
        for sheet in first + 1..next {
            require!(
                solution.layouts[sheet] == solution.layouts[first]
                    && sheets[sheet].len() == sheets[first].len()
                    && sheets[first].iter().zip(&sheets[sheet]).all(is_same),
                "sheet {sheet} differs from its pattern"
            );
        }
    }
    require!(
        next == sheets.len(),
        "the patterns do not add up to the sheets"
    );
    Ok(())
}
