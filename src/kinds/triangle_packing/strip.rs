//! The shortest strip: rows or an exact fit first, then annealings in which a pressure pushes the
//! right wall in, and is then let off until the triangles are apart.

use rand::RngExt;

use super::basin_hopping::{self, BasinHopper, Schedule};
use super::model::TriangleControl;
use super::order::{self, Order};
use super::overlapping_layout::{self, OverlappingLayout, RigidBody};
use super::rows::{self, RowDirection, RowPacker};
use super::triangle::{Layout, Placement, right_end};
use super::{corner_occupying, exact_fit, moves, solution};
use crate::geometry::Point;
use crate::optimize::Stall;
use crate::optimize::descent::Descent;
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

/// A round has this many independent annealings, and so can use this many cores.
const ANNEALINGS_A_ROUND: usize = 2;
/// More patience shortens a few more strips, and prolongs every job that does not meet its bound.
const ROUNDS_WITHOUT_GAIN: usize = 8;
/// A narrower strip must gain this share to renew the patience.
const LEAST_GAIN: f64 = 1e-4;
/// Slower cooling ends denser, and leaves time for fewer annealings.
const HOPS_A_TRIANGLE: usize = 400;
/// A high pressure lets triangles squeeze past each other, and a low one is nearer to a real layout.
const FIRST_PRESSURE: f64 = 0.06;
const LAST_PRESSURE: f64 = 0.02;
/// A hotter start keeps less of the layout before.
const FIRST_TEMPERATURE: f64 = 2e-3;
const LAST_TEMPERATURE: f64 = 1e-4;
/// Fewer triangles than this start hotter, since each annealing is short and should end elsewhere.
const FEW_TRIANGLES: f64 = 40.0;

/// Triangles are padded by this share of their size while the pressure is let off. More lets that
/// end sooner, and wastes more.
const PADDING_SHARE: f64 = 1e-4;
/// Letting off starts at no less than the last pressure over this, even if no hop has set one.
const LEAST_PRESSURE_DIVISOR: f64 = 100.0;
/// Each release divides the pressure by this. Gentler releases keep the layout tighter, and take longer.
const RELEASE_DIVISOR: f64 = 3.0;
/// A layout that still overlaps after this many releases is jammed, and is given up.
const MAX_RELEASES: usize = 14;
/// The steps of descent in which the triangles follow each release.
const STEPS_A_RELEASE: usize = 200;

pub fn pack(order: &Order, control: &TriangleControl) -> Layout {
    let area = order.area_of_counts(&order.wanted);
    if area == 0.0 {
        return Vec::new();
    }
    if control.effort() == Effort::Quick {
        return by_corner_occupying(order, area, control);
    }

    let mut best = shortest_in_rows(order, control);
    if meets_bound(order, &best) {
        return best;
    }
    offer(order, &best, control);

    // An exact fit would fill the strip without waste.
    let bodies = overlapping_layout::rigid_bodies(order);
    let inflated_area = order.inflated_area_of_counts(&order.wanted);
    let width = inflated_area / (order.container.y + order.gap) - order.gap;
    let exact = exact_fit::search(order, &bodies, &order.wanted, width, EXACT_UNTIL, control);
    if exact.len() == best.len() && right_end(&exact) < right_end(&best) {
        best = exact;
        offer(order, &best, control);
    }
    if meets_bound(order, &best) {
        return best;
    }

    anneal_until_stalled(order, &bodies, best, control)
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
        let width = area / (share * (order.container.y + order.slack));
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
            right_end(layout) + order.gap
        };
        layout.extend(
            more.iter()
                .map(|placement| placement.moved(Point::new(start, 0.0))),
        );
    };

    if number % TRIES_A_LENGTHWISE_ONE == TRIES_A_LENGTHWISE_ONE - 1 {
        let steps = number / TRIES_A_LENGTHWISE_ONE % GUESSED_LENGTHS;
        let by_area = order.area_of_counts(&left) / order.container.y;
        let length = by_area * (1.0 + GUESSED_LENGTH_STEP * steps as f64);
        let size = Point::new(length, order.container.y);
        append(&packer.fill(&mut left, size, RowDirection::AlongX));
    }
    append(&packer.fill(&mut left, order.container, RowDirection::AlongY));
    append(&packer.fill(&mut left, order.container, RowDirection::AlongX));

    for (kind, &count) in left.iter().enumerate() {
        for _ in 0..count {
            append(order.alone(kind).as_slice());
        }
    }
}

fn anneal_until_stalled(
    order: &Order,
    bodies: &[RigidBody],
    mut best: Layout,
    control: &TriangleControl,
) -> Layout {
    let Some(cool_by) = basin_hopping::cool_by(best.len(), control) else {
        return best;
    };
    let similar = moves::similar_kinds(order);

    let mut stall = Stall::default();
    while !meets_bound(order, &best)
        && !stall.has_lasted(ROUNDS_WITHOUT_GAIN)
        && !control.should_stop()
    {
        let first_annealing = (stall.next_round() - 1) * ANNEALINGS_A_ROUND;
        let found = control.map(ANNEALINGS_A_ROUND, |number| {
            let random = control.random(basin_hopping::stream(first_annealing + number));
            let layout = OverlappingLayout::new(order, bodies, &best, right_end(&best));
            annealed(layout, BasinHopper::new(&similar, random), cool_by, control)
        });

        for layout in found.into_iter().flatten() {
            let (width, best_width) = (right_end(&layout), right_end(&best));
            if width < (1.0 - LEAST_GAIN) * best_width {
                stall.note_gain();
            }
            if width < best_width {
                best = layout;
                offer(order, &best, control);
            }
        }
    }
    best
}

/// One annealing under pressure, which ends by the share `cool_by` of the time limit.
fn annealed(
    mut layout: OverlappingLayout,
    mut hopper: BasinHopper,
    cool_by: f64,
    control: &TriangleControl,
) -> Option<Layout> {
    // The heat for few triangles varies between their scarcity and its square.
    let triangles = layout.poses.len();
    let scarcity = (FEW_TRIANGLES / triangles as f64).max(1.0);
    let heat = scarcity.powf(hopper.mover.random.random_range(1.0..2.0));

    let schedule = Schedule {
        hops: HOPS_A_TRIANGLE * triangles,
        temperatures: [heat * FIRST_TEMPERATURE, LAST_TEMPERATURE],
        pressures: [FIRST_PRESSURE, LAST_PRESSURE],
        cool_by,
    };
    hopper.run(&mut layout, schedule, control);
    released(layout, &mut hopper.descent, control)
}

/// Lets the pressure off by steps, until the triangles are apart. `None` if they jam or the run stops.
fn released(
    mut layout: OverlappingLayout,
    descent: &mut Descent,
    control: &TriangleControl,
) -> Option<Layout> {
    let least_pressure = LAST_PRESSURE / LEAST_PRESSURE_DIVISOR * layout.order.container.y;
    layout.pressure = layout.pressure.max(least_pressure);
    layout.padding = PADDING_SHARE * layout.size;
    layout.refresh();

    for _ in 0..MAX_RELEASES {
        if control.should_stop() {
            break;
        }
        layout.descend(descent, STEPS_A_RELEASE, 0.0, control);
        if layout.is_valid() {
            return Some(layout.placements());
        }
        layout.pressure /= RELEASE_DIVISOR;
    }
    None
}
