//! What no layout can beat, and which parts [`fit`] nowhere.
//!
//! Each of the [`measures`], and the count of [`rivals`], gives the parts a demand and each sheet a
//! capacity. The cheapest and the fewest sheets that cover a demand are bounds. All of it holds for
//! layouts that miss the gap and the margin by the precision.

mod fit;
mod footprint;
mod measures;
mod rivals;

use super::model::{Nesting, NestingSolution, Stock};
use crate::geometry::{Point, convex};
use crate::optimize::knapsack_cover::{self, Bins};
use crate::packing::Goal;
use measures::{Footprint, Measure};

/// The parts may share this many turned vertices, in seeking an angle that fits and the least width.
const VERTICES_IN_ALL: usize = 4_000_000;
/// A demand is lowered by this share, so that rounding cannot lift it past a whole number of sheets.
const ROUNDING: f64 = 1e-12;
/// A width meets its bound if it is within this many precisions, besides what the parts' edges account for.
const ALLOWANCE_IN_PRECISIONS: f64 = 4.0;

pub struct LowerBounds {
    /// False for a part that is proven to fit nowhere. The bounds are for the others.
    pub may_fit: Vec<bool>,
    /// The proof that there are too few sheets, if there is one.
    pub shortage: Option<String>,
    /// That of the strip, or of the last of the fewest sheets.
    least_width: f64,
    /// With a width that is as good as the least.
    pub goal: Goal,
}

/// Which parts may fit which stock.
struct Fits {
    hulls: Vec<Vec<Point>>,
    /// For each stock, the size of its box within the margin.
    sizes: Vec<Point>,
    /// The parts that may fit some stock.
    parts: Vec<usize>,
}

impl LowerBounds {
    /// It proves nothing.
    pub fn none(instance: &Nesting) -> Self {
        Self {
            may_fit: vec![true; instance.parts.len()],
            shortage: None,
            least_width: 0.0,
            goal: Goal {
                least_cost: 0.0,
                least_sheets: 0,
                least_width: None,
            },
        }
    }

    /// If told to stop, it proves less.
    pub fn new(instance: &Nesting, should_stop: &dyn Fn() -> bool) -> Self {
        let fits = Fits::new(instance, should_stop);
        let mut bounds = Self::none(instance);
        bounds.may_fit.fill(false);
        fits.parts
            .iter()
            .for_each(|&part| bounds.may_fit[part] = true);
        if fits.parts.is_empty() {
            bounds.goal.least_width = Some(0.0);
            return bounds;
        }

        let parts = || fits.parts.iter().map(|&index| &instance.parts[index]);
        let precision = instance.precision.length();
        let least_hole_areas =
            parts().map(|part| footprint::least_hole_area(part.polygon(), precision));
        let least_hole_area = least_hole_areas.fold(f64::MAX, f64::min);
        let footprints: Vec<Footprint> = parts()
            .map(|part| Footprint {
                polygon: footprint::with_holes_filled(part.polygon(), least_hole_area, precision),
                quantity: part.quantity as f64,
            })
            .collect();
        let gaps = Point::new(instance.gap, instance.gap);
        let rooms: Vec<Point> = fits.sizes.iter().map(|&size| size + gaps).collect();
        let by_box = measures::by_box(instance, &footprints, &rooms);

        let mut loners = Vec::new();
        if instance.is_strip() {
            (bounds.goal.least_cost, bounds.goal.least_sheets) = (1.0, 1);
        } else {
            let largest = fits.sizes.iter().fold(Point::ORIGIN, |most, size| {
                Point::new(most.x.max(size.x), most.y.max(size.y))
            });
            loners = rivals::loners(instance, &fits.parts, largest, should_stop);
            bounds.tighten(instance, &by_box);
            bounds.tighten(instance, &fits.by_loners(instance, &loners, should_stop));
            let by_size = measures::by_size(instance, &footprints, &by_box);
            let by_reach = measures::by_reach(instance, &footprints, least_hole_area, should_stop);
            by_size
                .iter()
                .chain(&by_reach)
                .for_each(|measure| bounds.tighten(instance, measure));
        }

        if let [room] = rooms[..] {
            bounds.bound_width(instance, &fits, by_box.demand, room, &loners, should_stop);
        }
        bounds
    }

    fn tighten(&mut self, instance: &Nesting, measure: &Measure) {
        let demand = measure.demand * (1.0 - ROUNDING);
        let least = |cost_of: fn(f64) -> f64, most_of: fn(usize) -> usize| {
            let stock = instance.stock.iter().zip(&measure.capacities);
            let bins: Vec<Bins> = stock
                .map(|(own, &capacity)| Bins {
                    capacity,
                    cost: cost_of(own.cost),
                    quantity: most_of(own.quantity),
                })
                .collect();
            knapsack_cover::cheapest(&bins, demand).map(|cover| cover.least_cost)
        };

        // With too few sheets, the bounds say how much it would take if there were more.
        let is_short = least(|cost| cost, |quantity| quantity).is_none();
        let most_of: fn(usize) -> usize = if is_short {
            |_| usize::MAX
        } else {
            |quantity| quantity
        };
        let sheets =
            least(|_| 1.0, most_of).map_or(0, |sheets| (sheets * (1.0 - ROUNDING)).ceil() as usize);
        self.goal.least_sheets = self.goal.least_sheets.max(sheets);
        self.goal.least_cost = self
            .goal
            .least_cost
            .max(least(|cost| cost, most_of).unwrap_or(0.0));

        if is_short && self.shortage.is_none() {
            let (argument, most) = (measure.argument, instance.stock[0].quantity);
            self.shortage = Some(if instance.has_stock() || sheets == 0 {
                format!("{argument} need more than the stock has")
            } else {
                format!("{argument} need {sheets} sheets, and at most {most} may be used")
            });
        }
    }

    /// For the one stock, whose box with half the gap round it is `room`. The parts have `area` likewise.
    fn bound_width(
        &mut self,
        instance: &Nesting,
        fits: &Fits,
        area: f64,
        room: Point,
        loners: &[(usize, usize)],
        should_stop: &dyn Fn() -> bool,
    ) {
        let precision = instance.precision.length();
        let width_of = |index: usize| {
            let (part, height) = (&instance.parts[index], fits.sizes[0].y + 2.0 * precision);
            let most_angles = fits.most_angles(index, should_stop);
            fit::least_width_of(part, &fits.hulls[index], height, most_angles) - 2.0 * precision
        };

        // The last sheet has what the others cannot hold, and at least one part: a loner, if each sheet has one.
        let sheets = self.goal.least_sheets;
        let widths = fits.parts.iter().map(|&index| width_of(index));
        let (area_on_last, widest) = if sheets <= 1 {
            (area, widths.fold(0.0, f64::max))
        } else {
            let narrowest = if loners.iter().map(|&(_, count)| count).sum::<usize>() == sheets {
                loners
                    .iter()
                    .map(|&(index, _)| width_of(index))
                    .fold(f64::MAX, f64::min)
            } else {
                widths.fold(f64::MAX, f64::min)
            };
            (area - (sheets - 1) as f64 * room.x * room.y, narrowest)
        };
        self.least_width =
            (area_on_last / room.y - instance.gap).max(widest).max(0.0) + 2.0 * instance.margin;

        let parts = fits.parts.iter().map(|&index| &instance.parts[index]);
        let edges: f64 = parts
            .map(|part| part.quantity as f64 * part.perimeter)
            .sum();
        let allowance = precision * (ALLOWANCE_IN_PRECISIONS + edges / room.y.max(precision));
        self.goal.least_width = Some(self.least_width + allowance);
    }

    /// The solution's `lower_bound`, for a layout of this `cost`.
    pub fn beside_cost(&self, instance: &Nesting, cost: f64) -> f64 {
        if instance.is_strip() {
            return self.least_width;
        }
        if !instance.has_stock() {
            return self.goal.least_sheets as f64;
        }
        // The same sheets may have been added up in another order.
        let is_met = (self.goal.least_cost - cost).abs() <= ROUNDING * cost;
        if is_met { cost } else { self.goal.least_cost }
    }

    /// Whether all parts that may fit are placed, and no layout of them is better.
    pub fn are_met_by(&self, instance: &Nesting, solution: &NestingSolution) -> bool {
        let quantities = instance
            .parts
            .iter()
            .zip(&self.may_fit)
            .map(|(part, &fits)| if fits { part.quantity } else { 0 });
        let last_width = solution.layouts.last().map_or(0.0, |last| last.used_width);
        solution.placements.len() == quantities.sum::<usize>()
            && self.goal.is_met_by(solution.sheets, last_width)
    }
}

impl Fits {
    fn new(instance: &Nesting, should_stop: &dyn Fn() -> bool) -> Self {
        let size = |own: &Stock| {
            let usable = own.sheet.bounds(f64::INFINITY).grown(-instance.margin);
            usable.max - usable.min
        };
        let outers = instance.parts.iter().map(|part| &part.polygon().outer);
        let mut fits = Self {
            hulls: outers
                .map(|outer| convex::hull_of_simple_ring(outer))
                .collect(),
            sizes: instance.stock.iter().map(size).collect(),
            parts: Vec::new(),
        };
        let has_room = |&part: &usize| {
            (0..fits.sizes.len()).any(|stock| fits.may_fit(instance, part, stock, should_stop))
        };
        fits.parts = (0..instance.parts.len()).filter(has_room).collect();
        fits
    }

    fn most_angles(&self, part: usize, should_stop: &dyn Fn() -> bool) -> usize {
        if should_stop() {
            return 0;
        }
        VERTICES_IN_ALL / self.hulls.len() / self.sizes.len() / self.hulls[part].len()
    }

    /// False only with a proof.
    fn may_fit(
        &self,
        instance: &Nesting,
        part: usize,
        stock: usize,
        should_stop: &dyn Fn() -> bool,
    ) -> bool {
        let most_angles = self.most_angles(part, should_stop);
        let (sheet, hull) = (&instance.stock[stock].sheet, &self.hulls[part]);
        most_angles == 0
            || !fit::fits_nowhere(
                instance,
                sheet,
                &instance.parts[part],
                hull,
                self.sizes[stock],
                most_angles,
            )
    }

    /// Each loner takes a sheet that it fits. Where there is none, any one part does.
    fn by_loners(
        &self,
        instance: &Nesting,
        loners: &[(usize, usize)],
        should_stop: &dyn Fn() -> bool,
    ) -> Measure {
        let largest = self
            .parts
            .iter()
            .max_by(|&&a, &&b| instance.parts[a].area.total_cmp(&instance.parts[b].area));
        let lone = [(*largest.expect("a part may fit"), 1)];
        let loners = if loners.is_empty() { &lone } else { loners };
        let capacity = |stock: usize| {
            let has_room = loners
                .iter()
                .any(|&(part, _)| self.may_fit(instance, part, stock, should_stop));
            f64::from(u8::from(has_room))
        };
        Measure {
            demand: loners.iter().map(|&(_, count)| count as f64).sum(),
            capacities: (0..self.sizes.len()).map(capacity).collect(),
            argument: "since no two of the largest can share a sheet, the parts",
        }
    }
}
