//! The shortest strip: rows or an exact fit first, then annealings under pressure.

use rand::RngExt;

use super::anneal::{self, Annealer, Schedule};
use super::crowd::{self, Crowd};
use super::order::{Order, Placed, right_end};
use super::rows::Rows;
use super::{Run, corners, moves, sheets};
use crate::geometry::Point;
use crate::solver::Effort;

/// `quick` tries strips that the triangles would fill to these shares.
const QUICK_SHARES: [f64; 3] = [0.8, 0.7, 0.6];
const PADDING_SHARE: f64 = 1e-4;
const ANNEALINGS_A_ROUND: usize = 2;
const ROUNDS_WITHOUT_GAIN: usize = 8;
const HOPS_A_TRIANGLE: usize = 400;
const PRESSURES: [f64; 2] = [0.06, 0.02];
/// Fewer triangles than so many start hotter, since each annealing is short and should end elsewhere.
const TEMPERATURES: [f64; 2] = [2e-3, 1e-4];
const FEW_TRIANGLES: f64 = 40.0;
const EXACT_UNTIL: f64 = 0.3;
/// A narrower strip must gain this share to count as progress.
const LEAST_GAIN: f64 = 1e-4;

pub fn pack(order: &Order, control: &Run) -> Vec<Placed> {
    let area = order.area_of_counts(&order.wanted);
    if area == 0.0 {
        return Vec::new();
    }
    if control.effort() == Effort::Quick {
        return quick(order, area, control);
    }
    let in_rows = |number: usize| {
        completed(
            order,
            Vec::new(),
            order.wanted.clone(),
            control,
            number as u64,
        )
    };
    let starts = control.map(sheets::row_tries(order), in_rows);
    let mut best = starts
        .into_iter()
        .min_by(|a, b| right_end(a).total_cmp(&right_end(b)))
        .unwrap_or_else(|| in_rows(0));
    let is_least =
        |layout: &[Placed]| order.is_least_width(right_end(layout) + 2.0 * order.instance.margin);
    if is_least(&best) {
        return best;
    }
    let offer = |layout: &Vec<Placed>| control.offer(order.solution(std::slice::from_ref(layout)));
    offer(&best);
    let bodies = crowd::bodies(order);
    let with_gaps = order
        .wanted
        .iter()
        .enumerate()
        .map(|(kind, &count)| count as f64 * order.forms[2 * kind].grown(order.gap / 2.0).area);
    let full_width = with_gaps.sum::<f64>() / (order.room.y + order.gap) - order.gap;
    let exact = sheets::exact_fit(
        order,
        &bodies,
        &order.wanted,
        full_width,
        EXACT_UNTIL,
        control,
    );
    if exact.len() == best.len() && right_end(&exact) < right_end(&best) {
        best = exact;
        offer(&best);
    }
    if is_least(&best) {
        return best;
    }

    let Some(cool_by) = anneal::cool_by(best.len(), control) else {
        return best;
    };
    let similar = moves::similar_kinds(order);
    let (mut round, mut last_gain) = (0, 0);
    while !is_least(&best) && round < last_gain + ROUNDS_WITHOUT_GAIN && !control.should_stop() {
        let anneal = |number: usize| {
            let mut annealer = Annealer::new(
                &similar,
                control.random((1000 + round * ANNEALINGS_A_ROUND + number) as u64),
            );
            let mut crowd = Crowd::new(order, &bodies, &best, right_end(&best));
            let heat = (FEW_TRIANGLES / best.len() as f64)
                .max(1.0)
                .powf(annealer.mover.random.random_range(1.0..2.0));
            let temperatures = [heat * TEMPERATURES[0], TEMPERATURES[1]];
            annealer.run(
                &mut crowd,
                Schedule {
                    hops: HOPS_A_TRIANGLE * best.len(),
                    temperatures,
                    pressures: PRESSURES,
                    cool_by,
                },
                control,
            );
            released(crowd, &mut annealer, control)
        };
        let found = control.map(ANNEALINGS_A_ROUND, anneal);
        round += 1;
        for layout in found.into_iter().flatten() {
            if right_end(&layout) < right_end(&best) {
                last_gain = if right_end(&layout) < (1.0 - LEAST_GAIN) * right_end(&best) {
                    round
                } else {
                    last_gain
                };
                best = layout;
                offer(&best);
            }
        }
    }
    best
}

/// Lets the pressure off by steps, until the triangles are apart.
fn released(mut crowd: Crowd, annealer: &mut Annealer, control: &Run) -> Option<Vec<Placed>> {
    const STEPS: usize = 200;
    const MAX_RELEASES: usize = 14;
    crowd.padding = PADDING_SHARE * crowd.size;
    crowd.pressure = crowd
        .pressure
        .max(PRESSURES[1] / 100.0 * crowd.order.room.y);
    crowd.refresh();
    for _ in (0..MAX_RELEASES).take_while(|_| !control.should_stop()) {
        crowd.relax(&mut annealer.descent, STEPS, 0.0, control);
        if crowd.is_valid() {
            return Some(crowd.layout());
        }
        crowd.pressure /= 3.0;
    }
    None
}

fn quick(order: &Order, area: f64, control: &Run) -> Vec<Placed> {
    let mut shortest: Option<Vec<Placed>> = None;
    for share in QUICK_SHARES {
        let mut left = order.wanted.clone();
        let layout = corners::fill(
            order,
            &mut left,
            area / (share * (order.room.y + order.slack)),
            control,
        );
        let is_whole = left.iter().all(|&count| count == 0);
        let layout = completed(order, layout, left, control, 0);
        shortest = shortest
            .filter(|earlier| right_end(earlier) <= right_end(&layout))
            .or(Some(layout));
        if is_whole || control.should_stop() {
            break;
        }
    }
    shortest.unwrap_or_default()
}

/// Adds `left` to the right of `layout`: in rows across the strip, else along it, else one by one.
fn completed(
    order: &Order,
    mut layout: Vec<Placed>,
    mut left: Vec<usize>,
    control: &Run,
    stream: u64,
) -> Vec<Placed> {
    let append = |layout: &mut Vec<Placed>, more: &[Placed]| {
        let start = if layout.is_empty() {
            0.0
        } else {
            right_end(layout) + order.gap
        };
        layout.extend(
            more.iter()
                .map(|placed| placed.moved(Point::new(start, 0.0))),
        );
    };
    let mut rows = Rows::new(order, &left, control.random(stream), control);
    if stream % 4 == 3 {
        let length =
            order.area_of_counts(&left) / order.room.y * (1.0 + 0.02 * (stream / 4 % 16) as f64);
        append(
            &mut layout,
            &rows.fill(&mut left, Point::new(length, order.room.y), false),
        );
    }
    append(&mut layout, &rows.fill(&mut left, order.room, true));
    append(&mut layout, &rows.fill(&mut left, order.room, false));
    for (kind, &count) in left.iter().enumerate() {
        order
            .alone(kind)
            .iter()
            .cycle()
            .take(count)
            .for_each(|&placed| append(&mut layout, &[placed]));
    }
    layout
}
