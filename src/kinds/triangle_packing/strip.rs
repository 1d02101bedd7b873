//! The shortest strip: rows or an exact fit first, and then the engine's annealings.

use super::model::TriangleControl;
use super::order::{self, Order};
use super::rows::{self, RowDirection, RowPacker};
use super::{corner_occupying, exact_fit, solution};
use crate::geometry::Point;
use crate::packing::triangles::Annealer;
use crate::packing::triangles::{Layout, Placement, right_end};
use crate::solver::Effort;

/// `quick` tries ever longer strips, which the triangles would fill to these shares, until all go in.
const QUICK_SHARES: [f64; 3] = [0.8, 0.7, 0.6];
/// One try of rows in this many starts with rows along the strip, whose length must be guessed.
const TRIES_A_LENGTHWISE_ONE: u64 = 4;
/// The guesses start at the length by area, and go through this many steps of this share of it.
const GUESSED_LENGTHS: u64 = 16;
const GUESSED_LENGTH_STEP: f64 = 0.02;
/// Exact fits may take until this share of the time limit. The rest is kept for annealing.
const EXACT_UNTIL: f64 = 0.3;

/// `best` goes on from `start`, unless another first layout is shorter.
pub fn pack(order: &Order, start: Option<Layout>, control: &TriangleControl) -> Layout {
    let area = order.set.area_of_counts(&order.wanted);
    if area == 0.0 {
        return Vec::new();
    }
    if control.effort() == Effort::Quick {
        return by_corner_occupying(order, area, control);
    }

    let mut best = shortest_in_rows(order, control);
    if let Some(mut resumed) = start {
        let left = order.left_by(std::slice::from_ref(&resumed));
        append_in_rows(order, &mut resumed, left, control, 0);
        if right_end(&resumed) <= right_end(&best) {
            best = resumed;
        }
    }
    if meets_bound(order, &best) {
        return best;
    }
    offer(order, &best, control);

    // An exact fit would fill the strip without waste.
    let annealer = Annealer::new(&order.set);
    let inflated_area = order.set.inflated_area_of_counts(&order.wanted);
    let width = inflated_area / (order.set.container.y + order.set.gap) - order.set.gap;
    let exact = exact_fit::search(order, &annealer, &order.wanted, width, EXACT_UNTIL, control);
    if exact.len() == best.len() && right_end(&exact) < right_end(&best) {
        best = exact;
        offer(order, &best, control);
    }
    if meets_bound(order, &best) {
        return best;
    }

    let offer_shorter = |layout: Layout| offer(order, &layout, control);
    annealer.shorten(
        best,
        &|layout| meets_bound(order, layout),
        &control.sub_search(&offer_shorter),
    )
}

fn meets_bound(order: &Order, layout: &[Placement]) -> bool {
    order.is_least_width(right_end(layout) + 2.0 * order.instance.margin)
}

fn offer(order: &Order, layout: &Layout, control: &TriangleControl) {
    control.offer(solution::from_layouts(order, std::slice::from_ref(layout)));
}

/// For triangles of `area` in all. Those that find no place in a guessed strip are added in rows.
fn by_corner_occupying(order: &Order, area: f64, control: &TriangleControl) -> Layout {
    let mut shortest: Option<Layout> = None;
    for share in QUICK_SHARES {
        let width = area / (share * (order.set.container.y + order.set.slack));
        let mut left = order.wanted.clone();
        let mut layout = corner_occupying::fill(order, &mut left, width, control);
        let is_whole = order::is_empty(&left);
        append_in_rows(order, &mut layout, left, control, 0);

        if shortest
            .as_ref()
            .is_none_or(|earlier| right_end(&layout) < right_end(earlier))
        {
            shortest = Some(layout);
        }
        if is_whole || control.should_stop() {
            break;
        }
    }
    shortest.unwrap_or_default()
}

fn shortest_in_rows(order: &Order, control: &TriangleControl) -> Layout {
    let in_rows = |number: usize| {
        let mut layout = Vec::new();
        append_in_rows(
            order,
            &mut layout,
            order.wanted.clone(),
            control,
            number as u64,
        );
        layout
    };
    let tries = control.map(rows::tries(order), in_rows);
    let shortest = tries
        .into_iter()
        .min_by(|a, b| right_end(a).total_cmp(&right_end(b)));
    // However early the run is stopped, it has a layout.
    shortest.unwrap_or_else(|| in_rows(0))
}

/// Try number `number` at adding `left` to the right of `layout`: in rows across the strip, else
/// along it, else one by one.
fn append_in_rows(
    order: &Order,
    layout: &mut Layout,
    mut left: Vec<usize>,
    control: &TriangleControl,
    number: u64,
) {
    let mut packer = RowPacker::new(order, &left, control.random(number), control);
    let mut append = |more: &[Placement]| {
        let start = if layout.is_empty() {
            0.0
        } else {
            right_end(layout) + order.set.gap
        };
        layout.extend(
            more.iter()
                .map(|placement| placement.moved(Point::new(start, 0.0))),
        );
    };

    if number % TRIES_A_LENGTHWISE_ONE == TRIES_A_LENGTHWISE_ONE - 1 {
        let steps = number / TRIES_A_LENGTHWISE_ONE % GUESSED_LENGTHS;
        let by_area = order.set.area_of_counts(&left) / order.set.container.y;
        let length = by_area * (1.0 + GUESSED_LENGTH_STEP * steps as f64);
        let size = Point::new(length, order.set.container.y);
        append(&packer.fill(&mut left, size, RowDirection::AlongX));
    }
    append(&packer.fill(&mut left, order.set.container, RowDirection::AlongY));
    append(&packer.fill(&mut left, order.set.container, RowDirection::AlongX));

    for (kind, &count) in left.iter().enumerate() {
        for _ in 0..count {
            append(order.alone(kind).as_slice());
        }
    }
}
