//! An order of equal triangles: the engine fills one sheet as full as it can, and all others repeat that.

use super::model::TriangleControl;
use super::order::Order;
use super::solution;
use crate::packing::triangles::{Aim, Annealer, Layout, Placement, unmirrored};

/// The search gives up after this many trials without a gain, times the squared triangles on a sheet.
/// The more is at stake, the longer it goes on. Here the order is impossible, and only the area can rise.
const TRIALS_WHEN_IMPOSSIBLE: usize = 10;
/// All triangles are placed, and a sheet might be saved.
const TRIALS_FOR_FEWER_SHEETS: usize = 100;
/// The verdict is open. From about ten triangles on, this is longer than the usual time limit.
const TRIALS_WHEN_OPEN: usize = 4000;

/// Sheets that each hold at least as many as the fullest of `sheets`, but for the last. `None` if
/// the triangles differ, or a sheet holds too many.
pub fn pack(
    order: &Order,
    annealer: &Annealer,
    sheets: &[Layout],
    control: &TriangleControl,
) -> Option<Vec<Layout>> {
    let kind = order.only_shape()?;
    let fullest = sheets.iter().max_by_key(|layout| layout.len())?;
    let start = fullest.iter().map(|own| as_kind(own, kind)).collect();

    // A fuller sheet than meets the bound would save nothing, and none passes its area.
    let total: usize = order.wanted.iter().sum();
    let fewest_sheets = order.least_sheets().min(order.instance.max_sheets);
    let by_area = (total as f64 / order.sheets_by_area()) as usize;
    let most = total.div_ceil(fewest_sheets).min(by_area);

    let trials = if order.is_beyond_its_sheets() {
        TRIALS_WHEN_IMPOSSIBLE
    } else if order.is_all_placed_by(sheets) {
        TRIALS_FOR_FEWER_SHEETS
    } else {
        TRIALS_WHEN_OPEN
    };
    let aim = Aim {
        triangles: most,
        patience: trials.saturating_mul(most.saturating_pow(2)),
    };

    let offer = |pattern: Layout| {
        control.offer(solution::from_layouts(order, &repeated(order, &pattern)));
    };
    let pattern = annealer.fill_with_equal(kind, start, aim, &control.sub_search(&offer))?;
    Some(repeated(order, &pattern))
}

fn as_kind(placement: &Placement, kind: usize) -> Placement {
    Placement {
        variant: unmirrored(kind) + usize::from(placement.is_mirrored()),
        ..*placement
    }
}

/// The order on copies of `pattern`. The last sheet keeps the triangles that lie farthest left.
fn repeated(order: &Order, pattern: &[Placement]) -> Vec<Layout> {
    let mut pattern = pattern.to_vec();
    pattern.sort_by(|a, b| a.centre().x.total_cmp(&b.centre().x));

    let mut kinds = Vec::new();
    for (kind, &count) in order.wanted.iter().enumerate() {
        kinds.extend(std::iter::repeat_n(kind, count));
    }
    let sheet_of = |kinds: &[usize]| {
        let places = pattern.iter().zip(kinds);
        places.map(|(place, &kind)| as_kind(place, kind)).collect()
    };
    let sheets = kinds.chunks(pattern.len()).take(order.instance.max_sheets);
    sheets.map(sheet_of).collect()
}
