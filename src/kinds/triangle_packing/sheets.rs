//! The fewest sheets, or the most area: rows or exact fits first, then one sheet after another is
//! annealed with more triangles than it has held.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::anneal::{self, Annealer, Schedule};
use super::crowd::{self, Body, Crowd, Slot};
use super::exact::Exact;
use super::order::{Order, Placed};
use super::rows::Rows;
use super::{Run, corners, moves};
use crate::geometry::Point;
use crate::optimize::descent::Descent;
use crate::solver::Effort;

/// Rows are tried until about this many triangles have been placed, within the limits.
const ROW_WORK: usize = 20_000;
const ROW_TRIES: [usize; 2] = [4, 96];
const BEAM_WIDTHS: [usize; 6] = [2, 8, 32, 128, 512, 2048];
/// The beam's width times the squared number of triangles stays below this.
const MAX_BEAM_WORK: usize = 6_000_000;
/// Exact fits are sought on a further sheet only if they filled this share of the last.
const PROMISING_SHARE: f64 = 0.94;
const EXACT_UNTIL: f64 = 0.5;
const ATTEMPTS_A_ROUND: usize = 2;
const ROUNDS_WITHOUT_GAIN: usize = 200;
const ROUNDS_WHEN_IMPOSSIBLE: usize = 12;
/// No annealing packs more than this share of a sheet.
const HOPELESS_SHARE: f64 = 0.97;
/// After each failure an annealing is twice as long, this many times over, and then short again.
const HOPS_A_TRIANGLE: usize = 4;
const DOUBLINGS: usize = 5;
const HOPS_AFTER_EJECTING: usize = 10;
const FIRST_TEMPERATURES: [f64; 2] = [5e-4, 8e-3];
const LAST_TEMPERATURE: f64 = 1e-4;
const LEAST_SETTLING_GAIN: f64 = 0.2;
/// A sheet with less than this share of its area to spare is full.
const FULL_SHARE: f64 = 1e-5;

type Sheets = Vec<Vec<Placed>>;

pub fn row_tries(order: &Order) -> usize {
    (ROW_WORK / order.wanted.iter().sum::<usize>().max(1)).clamp(ROW_TRIES[0], ROW_TRIES[1])
}

pub fn pack(order: &Order, control: &Run) -> Sheets {
    let most = order.instance.max_sheets;
    if control.effort() == Effort::Quick {
        return sheet_by_sheet(order, order.wanted.clone(), most, control, |left| {
            if control.should_stop() {
                Vec::new()
            } else {
                corners::fill(order, left, order.room.x, control)
            }
        });
    }
    let in_rows = |number: usize| in_rows(order, order.wanted.clone(), most, control, number);
    let mut best = control
        .map(row_tries(order), in_rows)
        .into_iter()
        .reduce(|a, b| better(order, a, b))
        .unwrap_or_else(|| in_rows(0));
    let bodies = crowd::bodies(order);
    if !is_settled(order, &best) && !control.should_stop() {
        control.offer(order.solution(&best));
        let mut has_failed = false;
        let exact = sheet_by_sheet(order, order.wanted.clone(), most, control, |left| {
            let layout = if has_failed {
                Vec::new()
            } else {
                exact_fit(order, &bodies, left, order.room.x, EXACT_UNTIL, control)
            };
            has_failed = order.area_of(&layout) < PROMISING_SHARE * order.room.x * order.room.y;
            layout.iter().for_each(|placed| left[placed.form / 2] -= 1);
            layout
        });
        best = better(order, best, exact);
        control.offer(order.solution(&best));
    }

    let similar = moves::similar_kinds(order);
    let patience = if order.least_sheets() > most {
        ROUNDS_WHEN_IMPOSSIBLE
    } else {
        ROUNDS_WITHOUT_GAIN
    };
    let (mut round, mut last_gain) = (0, 0);
    while !is_settled(order, &best)
        && round < last_gain + patience * best.len()
        && !control.should_stop()
    {
        let attempt = |number: usize| {
            let annealer = Annealer::new(
                &similar,
                control.random((1000 + round * ATTEMPTS_A_ROUND + number) as u64),
            );
            with_a_fuller_sheet(order, &bodies, &best, annealer, round - last_gain, control)
        };
        let found = control
            .map(ATTEMPTS_A_ROUND, attempt)
            .into_iter()
            .flatten()
            .reduce(|a, b| better(order, a, b));
        round += 1;
        if let Some(found) = found.filter(|found| rank(order, found) > rank(order, &best)) {
            (best, last_gain) = (found, round);
            control.offer(order.solution(&best));
        }
    }
    best
}

/// More area, then fewer sheets, then less on the last.
fn rank(order: &Order, sheets: &Sheets) -> (f64, isize, f64) {
    let left = order.area_of_counts(&order.left_by(sheets));
    (
        -left,
        -(sheets.len() as isize),
        -order.area_of_counts(&counts(order, sheets.last().map_or(&[], Vec::as_slice))),
    )
}

fn better(order: &Order, first: Sheets, second: Sheets) -> Sheets {
    if rank(order, &second) > rank(order, &first) {
        second
    } else {
        first
    }
}

fn counts(order: &Order, layout: &[Placed]) -> Vec<usize> {
    let mut counts = vec![0; order.wanted.len()];
    layout
        .iter()
        .for_each(|placed| counts[placed.form / 2] += 1);
    counts
}

fn is_settled(order: &Order, sheets: &Sheets) -> bool {
    let is_full = |layout: &Vec<Placed>| {
        order.area_of(layout) >= (1.0 - FULL_SHARE) * order.room.x * order.room.y
    };
    match order.left_by(sheets).iter().all(|&count| count == 0) {
        true => sheets.len() <= order.least_sheets(),
        false => sheets.iter().all(is_full),
    }
}

/// `fill` takes what it places from the counts. Once it places nothing, rows take over.
fn sheet_by_sheet(
    order: &Order,
    mut left: Vec<usize>,
    most: usize,
    control: &Run,
    mut fill: impl FnMut(&mut [usize]) -> Vec<Placed>,
) -> Sheets {
    let mut sheets = Vec::new();
    while sheets.len() < most && left.iter().any(|&count| count > 0) {
        match fill(&mut left) {
            layout if layout.is_empty() => break,
            layout => sheets.push(layout),
        }
    }
    let rows = Rows::new(order, &left, rand::SeedableRng::seed_from_u64(0), control);
    sheets.extend(rows_on_sheets(
        order,
        rows,
        left,
        most - sheets.len(),
        false,
    ));
    sheets
}

fn in_rows(order: &Order, left: Vec<usize>, most: usize, control: &Run, number: usize) -> Sheets {
    rows_on_sheets(
        order,
        Rows::new(order, &left, control.random(number as u64), control),
        left,
        most,
        number % 2 == 1,
    )
}

fn rows_on_sheets(
    order: &Order,
    mut rows: Rows,
    mut left: Vec<usize>,
    most: usize,
    are_upright: bool,
) -> Sheets {
    let mut sheets = Vec::new();
    while let Some(kind) = left
        .iter()
        .position(|&count| count > 0)
        .filter(|_| sheets.len() < most)
    {
        let mut layouts = [are_upright, !are_upright]
            .into_iter()
            .map(|are_upright| rows.fill(&mut left, order.room, are_upright));
        // What fits only at a slant gets a sheet of its own.
        sheets.push(
            layouts
                .find(|layout| !layout.is_empty())
                .unwrap_or_else(|| {
                    left[kind] -= 1;
                    order.alone(kind).into_iter().collect()
                }),
        );
    }
    sheets
}

/// The fullest valid layout that ever wider beams find by `until` of the time.
pub fn exact_fit(
    order: &Order,
    bodies: &[Body],
    counts: &[usize],
    width: f64,
    until: f64,
    control: &Run,
) -> Vec<Placed> {
    let (exact, total) = (
        Exact::new(order, counts, width),
        counts.iter().sum::<usize>(),
    );
    let should_stop = || control.is_past(until);
    let (mut best, sheet_area) = (Vec::new(), width * order.room.y);
    for (number, beam_width) in BEAM_WIDTHS
        .into_iter()
        .enumerate()
        .filter(|(_, beam_width)| beam_width * total * total <= MAX_BEAM_WORK)
    {
        let (found, has_coincidences) = exact.search(beam_width, number, &should_stop, control);
        if order.area_of(&found) > order.area_of(&best) {
            let mut crowd = Crowd::new(order, bodies, &found, width);
            if !crowd.is_valid() {
                crowd.settle(&mut Descent::default(), LEAST_SETTLING_GAIN / 10.0, control);
            }
            best = if crowd.is_valid() {
                crowd.layout()
            } else {
                best
            };
        }
        let is_unpromising = number > 0 && !has_coincidences;
        if best.len() == total
            || order.area_of(&best) >= (1.0 - FULL_SHARE) * sheet_area
            || is_unpromising
            || should_stop()
        {
            break;
        }
    }
    best
}

/// Anneals one sheet with triangles that are unplaced or on the last sheet. Those that cannot stay go there.
fn with_a_fuller_sheet(
    order: &Order,
    bodies: &[Body],
    sheets: &Sheets,
    mut annealer: Annealer,
    failures: usize,
    control: &Run,
) -> Option<Sheets> {
    let is_all_placed = order.left_by(sheets).iter().all(|&count| count == 0);
    let mut kept = sheets[..sheets.len() - usize::from(is_all_placed)].to_vec();
    let (left, target) = (
        order.left_by(&kept),
        annealer.mover.random.random_range(0..kept.len().max(1)),
    );
    let mut pool: Vec<usize> = left
        .iter()
        .enumerate()
        .flat_map(|(kind, &count)| std::iter::repeat_n(kind, count))
        .collect();
    pool.shuffle(&mut annealer.mover.random);

    let (sheet_area, area) = (
        order.room.x * order.room.y,
        order.area_of(kept.get(target)?),
    );
    let wants_all =
        area + order.area_of_counts(&left) <= HOPELESS_SHARE * sheet_area && failures % 4 != 3;
    let mut wished = if wants_all {
        f64::INFINITY
    } else {
        (HOPELESS_SHARE * sheet_area - area) * annealer.mover.random.random::<f64>() / 2.0
    };
    let mut crowd = Crowd::new(order, bodies, &kept[target], order.room.x);
    for kind in pool {
        let centre = Point::new(
            order.room.x * annealer.mover.random.random::<f64>(),
            order.room.y * annealer.mover.random.random::<f64>(),
        );
        crowd.slots.push(Slot {
            form: 2 * kind,
            centre,
            facing: Point::at_angle(annealer.mover.random.random_range(0.0..7.0)),
        });
        wished -= order.forms[2 * kind].area;
        if wished < 0.0 {
            break;
        }
    }
    crowd.refresh();
    let heat = FIRST_TEMPERATURES[0]
        * (FIRST_TEMPERATURES[1] / FIRST_TEMPERATURES[0]).powf(annealer.mover.random.random());
    let schedule = Schedule {
        hops: (HOPS_A_TRIANGLE * crowd.slots.len()) << (failures % DOUBLINGS),
        temperatures: [heat, LAST_TEMPERATURE],
        pressures: [0.0; 2],
        cool_by: anneal::cool_by(crowd.slots.len(), control).unwrap_or(0.0),
    };
    annealer.run(&mut crowd, schedule, control);
    crowd.settle(&mut annealer.descent, LEAST_SETTLING_GAIN, control);
    while !crowd.is_valid() {
        crowd.eject_most_crowded();
        (order.area_of(&crowd.layout()) > area && !control.should_stop()).then_some(())?;
        annealer.run(
            &mut crowd,
            Schedule {
                hops: HOPS_AFTER_EJECTING,
                temperatures: [LAST_TEMPERATURE; 2],
                ..schedule
            },
            control,
        );
        crowd.settle(&mut annealer.descent, LEAST_SETTLING_GAIN, control);
    }
    kept[target] = crowd.layout();
    let (left, more) = (order.left_by(&kept), order.instance.max_sheets - kept.len());
    // One try makes the gain whole, even after the stop.
    let numbers = (0..ROW_TRIES[0]).take_while(|&number| number == 0 || !control.should_stop());
    let tries = numbers.map(|number| {
        [
            kept.clone(),
            in_rows(order, left.clone(), more, control, number),
        ]
        .concat()
    });
    tries.reduce(|a, b| better(order, a, b))
}
