//! The search for the fullest sheet, on a small population of layouts. Each round brings in the best
//! of many random starts, and improves those and the best layouts so far.

use std::cmp::Reverse;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::configuration_space::{ConfigurationSpace, Placement};
use super::layout::Layout;
use super::patterns::Patterns;
use super::starts::{self, Start};
use super::{bound, boxes, insertion, refill, streams};
use crate::geometry::Pose;
use crate::kinds::lattice_packing::model::{
    FilledSheet, LatticeControl, LatticePackingSolution, Stock,
};
use crate::kinds::lattice_packing::plane::{PlanePacking, SHRINK_SHARE};
use crate::optimize::Stall;
use crate::packing::Inserter;
use crate::solver::{Effort, input};

/// A start is cheap beside improving a layout, so a round tries many and keeps few.
const STARTS_A_ROUND: usize = 250;
/// Each round improves this many of its own best starts, and this many of the best layouts so far.
/// The first widen the search and the second deepen it.
const NEW_LAYOUTS: usize = 3;
const KEPT_LAYOUTS: usize = 3;
/// The effort that a round spends on each layout. More improves it further before it is ranked.
const REFILLS_A_ROUND: usize = 8;
/// More patience finds a few more parts, and prolongs every job that does not meet its bound.
const ROUNDS_WITHOUT_GAIN: usize = 12;

/// Under `best`, the layout of `start` is among the first.
pub fn fill(
    stock: &Stock,
    plane: &PlanePacking,
    start: Option<&FilledSheet>,
    control: &LatticeControl,
) -> FilledSheet {
    let fit = bound::fit_in_bounding_box(stock, plane);
    let upper_bound = if fit.is_impossible() {
        0
    } else {
        bound::by_area(stock, plane)
    };
    if upper_bound == 0 {
        return FilledSheet {
            count: 0,
            upper_bound,
            utilization: 0.0,
            placements: Vec::new(),
        };
    }

    let slack = SHRINK_SHARE * plane.instance.precision.accepted();
    let space = ConfigurationSpace::new(stock, plane, fit.angle_deg(), slack, control);
    let search = Search {
        stock,
        plane,
        control,
        space: &space,
        patterns: Patterns::new(&space, &plane.lattices),
        upper_bound,
    };

    let mut layouts = search.first_layouts();
    if control.effort() == Effort::Best {
        if let Some(start) = start.filter(|start| (1..=upper_bound).contains(&start.count)) {
            layouts.splice(..0, search.resumed(start));
            sort_fullest_first(&mut layouts);
        }
        search.improve(&mut layouts);
    }
    search.filled_sheet(&layouts[0])
}

struct Search<'a> {
    stock: &'a Stock,
    plane: &'a PlanePacking<'a>,
    control: &'a LatticeControl<'a>,
    space: &'a ConfigurationSpace<'a>,
    patterns: Patterns<'a>,
    upper_bound: usize,
}

impl Search<'_> {
    /// The layout of boxes and the best aligned starts, the fullest first. There is at least one.
    fn first_layouts(&self) -> Vec<Layout> {
        let boxed = boxes::layout(self.space, || self.control.should_stop());

        // On a large sheet, trying every start and filling the borders take long.
        let fullest_offered = AtomicUsize::new(0);
        let offer_start = |start: &Start| {
            self.control.offer_lazily(|| {
                let count = start.block.count;
                let count_before = fullest_offered.fetch_max(count, Relaxed);
                if count <= count_before {
                    return None;
                }
                Some(self.solution(&Layout::new(self.space, start.placements(self.space))))
            });
        };
        let aligned = starts::aligned(&self.patterns, self.control, &offer_start);

        let mut placements = Vec::from_iter(boxed);
        placements.extend(self.fullest(aligned));
        self.with_borders_filled(placements)
    }

    /// The one layout of `start`, with its borders filled.
    fn resumed(&self, start: &FilledSheet) -> Vec<Layout> {
        let listed = self.stock.rotations_deg.as_deref().unwrap_or_default();
        let placement = |pose: &Pose| {
            let angle_deg = input::as_listed(pose.rotation_deg, listed);
            self.space.placement(&Pose::new(pose.position(), angle_deg))
        };
        self.with_borders_filled(vec![start.placements.iter().map(placement).collect()])
    }

    /// Runs rounds until they stall or the bound is met. `layouts` stay sorted, the fullest first.
    fn improve(&self, layouts: &mut Vec<Layout>) {
        if layouts[0].count() == self.upper_bound {
            return;
        }
        let Some(order) = insertion::order(self.plane.instance, self.stock, self.control) else {
            return;
        };
        let inserter = Inserter::new(&order);

        let mut stall = Stall::default();
        while layouts[0].count() < self.upper_bound
            && !stall.has_lasted(ROUNDS_WITHOUT_GAIN)
            && !self.control.should_stop()
        {
            let count_before = layouts[0].count();
            if stall.rounds_without_gain() == 0 && count_before > 0 {
                self.control.offer(self.solution(&layouts[0]));
            }

            self.run_round(layouts, stall.next_round(), &inserter);
            debug_assert!(layouts[0].count() >= count_before);
            if layouts[0].count() > count_before {
                stall.note_gain();
            }
        }
    }

    fn run_round(&self, layouts: &mut Vec<Layout>, round: usize, inserter: &Inserter) {
        let count = self.space.affordable(STARTS_A_ROUND);
        let starts = starts::random(&self.patterns, count, round, self.control);
        layouts.truncate(KEPT_LAYOUTS);
        layouts.extend(self.with_borders_filled(self.fullest(starts)));

        let improved = self.control.map(layouts.len(), |index| {
            let mut layout = layouts[index].clone();
            let stream = streams::for_refill(round, index);
            refill::ruin_and_recreate(
                &mut layout,
                &self.patterns,
                REFILLS_A_ROUND,
                self.control,
                stream,
            );
            let mut random = self.control.random(streams::for_insertion(round, index));
            insertion::insert_parts(
                &mut layout.placements,
                self.space,
                inserter,
                &mut random,
                self.control,
            );
            layout
        });
        // A run that stops improves only the first few.
        layouts.splice(..improved.len(), improved);

        // A new layout wins a tie, so one that is stuck makes room.
        layouts.reverse();
        sort_fullest_first(layouts);
    }

    /// The placements of the fullest few of `starts`.
    fn fullest(&self, mut starts: Vec<Start>) -> Vec<Vec<Placement>> {
        starts.sort_by_key(|start| Reverse(start.block.count));
        starts.dedup_by(|a, b| a.block.count == b.block.count && a.angle_deg == b.angle_deg);
        starts.truncate(NEW_LAYOUTS);
        starts
            .iter()
            .map(|start| start.placements(self.space))
            .collect()
    }

    /// The layouts with their borders filled, as far as time allows; the fullest first.
    fn with_borders_filled(&self, placements: Vec<Vec<Placement>>) -> Vec<Layout> {
        let mut layouts: Vec<_> = placements
            .into_iter()
            .map(|placements| Layout::new(self.space, placements))
            .collect();

        let filled = self.control.map(layouts.len(), |index| {
            let mut layout = layouts[index].clone();
            refill::fill_borders(&mut layout, self.space, self.control);
            layout
        });
        layouts.splice(..filled.len(), filled);
        sort_fullest_first(&mut layouts);
        layouts
    }

    fn filled_sheet(&self, layout: &Layout) -> FilledSheet {
        let count = layout.count();
        FilledSheet {
            count,
            upper_bound: self.upper_bound,
            utilization: count as f64 * self.plane.instance.part.area() / self.stock.shape.area(),
            placements: layout.poses(self.space),
        }
    }

    fn solution(&self, layout: &Layout) -> LatticePackingSolution {
        LatticePackingSolution {
            sheet: Some(self.filled_sheet(layout)),
            ..self.plane.solution()
        }
    }
}

fn sort_fullest_first(layouts: &mut [Layout]) {
    layouts.sort_by_key(|layout| Reverse(layout.count()));
}
