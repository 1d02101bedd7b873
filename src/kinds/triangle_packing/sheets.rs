//! The fewest sheets, or the most area: rows or exact fits first, then one sheet after another is
//! annealed with more triangles than it has held. [`equal_triangles`] have a search of their own.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::exact_fit::{self, FULL_SHARE};
use super::model::TriangleControl;
use super::order::{self, Order};
use super::rows::{self, RowDirection, RowPacker};
use super::{corner_occupying, equal_triangles, solution};
use crate::optimize::Stall;
use crate::packing::triangles::Layout;
use crate::packing::triangles::{self, Annealer};
use crate::solver::Effort;

/// Exact fits are sought on a further sheet only if they filled this share of the last.
const PROMISING_SHARE: f64 = 0.94;
/// Exact fits may take until this share of the time limit. The rest is kept for annealing.
const EXACT_UNTIL: f64 = 0.5;
/// A round has this many independent annealings, and so can use this many cores.
const ATTEMPTS_A_ROUND: usize = 2;
/// The patience for each sheet in use. More places more of the hardest orders, and prolongs every
/// job that does not meet its bound.
const ROUNDS_WITHOUT_GAIN: usize = 200;
/// With a triangle left out the question is open, and the patience is this for each one placed.
/// From about ten triangles on, that is longer than the usual time limit.
const ROUNDS_A_TRIANGLE_WHEN_OPEN: usize = 150;
/// The patience for an order that is proven impossible, where no gain can change the verdict.
const ROUNDS_WHEN_IMPOSSIBLE: usize = 12;

type Sheets = Vec<Layout>;

/// `best` goes on from `start`, unless another first layout is better.
pub fn pack(order: &Order, start: Option<Sheets>, control: &TriangleControl) -> Sheets {
    if control.effort() == Effort::Quick {
        return by_corner_occupying(order, control);
    }

    let in_rows = |number| {
        in_rows(
            order,
            order.wanted.clone(),
            order.instance.max_sheets,
            control,
            number,
        )
    };
    let tries = control.map(rows::tries(order), in_rows);
    let resumed = start.map(|start| {
        let left = order.left_by(&start);
        with_the_rest_in_rows(order, start, left, control)
    });
    let mut best = best_of(order, resumed.into_iter().chain(tries)).unwrap_or_else(|| in_rows(0));

    let annealer = Annealer::new(&order.set);
    if !is_settled(order, &best) && !control.should_stop() {
        control.offer(solution::from_layouts(order, &best));
        let exact = by_exact_fits(order, &annealer, control);
        if rank(order, &exact) > rank(order, &best) {
            best = exact;
        }
        control.offer(solution::from_layouts(order, &best));
    }

    if !is_settled(order, &best)
        && let Some(sheets) = equal_triangles::pack(order, &annealer, &best, control)
    {
        return best_of(order, [best, sheets]).expect("there are two");
    }
    anneal_until_stalled(order, &annealer, best, control)
}

fn by_corner_occupying(order: &Order, control: &TriangleControl) -> Sheets {
    let mut left = order.wanted.clone();
    let mut sheets = Vec::new();
    while sheets.len() < order.instance.max_sheets
        && !order::is_empty(&left)
        && !control.should_stop()
    {
        let layout = corner_occupying::fill(order, &mut left, order.set.container.x, control);
        if layout.is_empty() {
            break;
        }
        sheets.push(layout);
    }
    with_the_rest_in_rows(order, sheets, left, control)
}

fn by_exact_fits(order: &Order, annealer: &Annealer, control: &TriangleControl) -> Sheets {
    let size = order.set.container;
    let mut left = order.wanted.clone();
    let mut sheets = Vec::new();
    while sheets.len() < order.instance.max_sheets && !order::is_empty(&left) {
        let layout = exact_fit::search(order, annealer, &left, size.x, EXACT_UNTIL, control);
        if layout.is_empty() {
            break;
        }
        for placement in &layout {
            left[placement.kind()] -= 1;
        }

        let area = order.set.area_of(&layout);
        sheets.push(layout);
        if area < PROMISING_SHARE * size.x * size.y {
            break;
        }
    }
    with_the_rest_in_rows(order, sheets, left, control)
}

/// Adds sheets for `left`, by rows that do not depend on the request's seed.
fn with_the_rest_in_rows(
    order: &Order,
    mut sheets: Sheets,
    left: Vec<usize>,
    control: &TriangleControl,
) -> Sheets {
    let packer = RowPacker::new(order, &left, Pcg64Mcg::seed_from_u64(0), control);
    let most = order.instance.max_sheets - sheets.len();
    sheets.extend(fill_with_rows(
        order,
        packer,
        left,
        most,
        RowDirection::AlongX,
    ));
    sheets
}

/// Try number `number` at putting `left` in rows, on at most `most` sheets.
fn in_rows(
    order: &Order,
    left: Vec<usize>,
    most: usize,
    control: &TriangleControl,
    number: usize,
) -> Sheets {
    let packer = RowPacker::new(order, &left, control.random(number as u64), control);
    let direction = [RowDirection::AlongX, RowDirection::AlongY][number % 2];
    fill_with_rows(order, packer, left, most, direction)
}

/// A sheet has rows of the other direction only if none of `direction` fits.
fn fill_with_rows(
    order: &Order,
    mut packer: RowPacker,
    mut left: Vec<usize>,
    most: usize,
    direction: RowDirection,
) -> Sheets {
    let mut sheets = Vec::new();
    while sheets.len() < most {
        let Some(kind) = left.iter().position(|&count| count > 0) else {
            break;
        };
        let mut layout = packer.fill(&mut left, order.set.container, direction);
        if layout.is_empty() {
            layout = packer.fill(&mut left, order.set.container, direction.other());
        }
        // What fits only at a slant gets a sheet of its own.
        if layout.is_empty() {
            left[kind] -= 1;
            layout.extend(order.alone(kind));
        }
        sheets.push(layout);
    }
    sheets
}

fn anneal_until_stalled(
    order: &Order,
    annealer: &Annealer,
    mut best: Sheets,
    control: &TriangleControl,
) -> Sheets {
    let mut stall = Stall::default();
    while !is_settled(order, &best)
        && !stall.has_lasted(patience(order, &best))
        && !control.should_stop()
    {
        let failures = stall.rounds_without_gain();
        let first_attempt = (stall.next_round() - 1) * ATTEMPTS_A_ROUND;
        let attempts = control.map(ATTEMPTS_A_ROUND, |number| {
            let random = control.random(triangles::stream(first_attempt + number));
            with_a_fuller_sheet(order, &best, annealer, failures, random, control)
        });

        if let Some(found) = best_of(order, attempts.into_iter().flatten())
            && rank(order, &found) > rank(order, &best)
        {
            best = found;
            stall.note_gain();
            control.offer(solution::from_layouts(order, &best));
        }
    }
    best
}

/// The rounds without a gain after which the annealing ends.
fn patience(order: &Order, sheets: &[Layout]) -> usize {
    if order.is_beyond_its_sheets() {
        return ROUNDS_WHEN_IMPOSSIBLE * sheets.len();
    }
    if order.is_all_placed_by(sheets) {
        return ROUNDS_WITHOUT_GAIN * sheets.len();
    }
    ROUNDS_A_TRIANGLE_WHEN_OPEN * sheets.iter().map(Vec::len).sum::<usize>()
}

/// Anneals a random sheet with triangles that are unplaced or, if none is, on the last sheet. Those
/// that cannot stay go into rows on further sheets. `failures` are the rounds since the last gain.
fn with_a_fuller_sheet(
    order: &Order,
    sheets: &[Layout],
    annealer: &Annealer,
    failures: usize,
    mut random: Pcg64Mcg,
    control: &TriangleControl,
) -> Option<Sheets> {
    let mut kept = sheets.to_vec();
    if order.is_all_placed_by(sheets) {
        kept.pop();
    }
    if kept.is_empty() {
        return None;
    }
    let chosen = random.random_range(0..kept.len());
    kept[chosen] = annealer.fuller(
        &kept[chosen],
        &order.left_by(&kept),
        failures,
        random,
        &control.sub_search(&|_| ()),
    )?;

    let left = order.left_by(&kept);
    let spare_sheets = order.instance.max_sheets - kept.len();
    let mut tries = Vec::new();
    for number in 0..rows::FEWEST_TRIES {
        // One try makes the gain whole, even after the stop.
        if number > 0 && control.should_stop() {
            break;
        }
        let mut whole = kept.clone();
        whole.extend(in_rows(order, left.clone(), spare_sheets, control, number));
        tries.push(whole);
    }
    best_of(order, tries)
}

/// Whether the bound is met, or, with triangles left, every sheet is full.
fn is_settled(order: &Order, sheets: &[Layout]) -> bool {
    if order.is_all_placed_by(sheets) {
        return sheets.len() <= order.least_sheets();
    }
    let full_area = (1.0 - FULL_SHARE) * order.set.container.x * order.set.container.y;
    sheets
        .iter()
        .all(|layout| order.set.area_of(layout) >= full_area)
}

/// The fields are compared in order. Each is negated, so that higher is better.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    area_left: f64,
    sheets: isize,
    area_on_last_sheet: f64,
}

/// Areas are summed by kind, so that the same triangles in another order have the same rank.
fn rank(order: &Order, sheets: &[Layout]) -> Rank {
    let mut on_last_sheet = vec![0; order.wanted.len()];
    for placement in sheets.last().into_iter().flatten() {
        on_last_sheet[placement.kind()] += 1;
    }
    Rank {
        area_left: -order.set.area_of_counts(&order.left_by(sheets)),
        sheets: -(sheets.len() as isize),
        area_on_last_sheet: -order.set.area_of_counts(&on_last_sheet),
    }
}

/// Of equals, the first.
fn best_of(order: &Order, candidates: impl IntoIterator<Item = Sheets>) -> Option<Sheets> {
    candidates.into_iter().reduce(|best, other| {
        if rank(order, &other) > rank(order, &best) {
            other
        } else {
            best
        }
    })
}
