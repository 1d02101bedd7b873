//! Sheets side by side as one container, with walls between them that no part may cross.
//!
//! Shortening the row is then the same search as on a strip. Its pressure drives parts from the
//! last sheet to the others, and its moves and swaps go from any sheet to any other.

use rand_pcg::Pcg64Mcg;

use super::construction::{self, Lot};
use super::shop::{self, NestControl, Shop};
use crate::geometry::{Bounds, Point, Polygon, Shape};
use crate::packing::catalogue::Catalogue;
use crate::packing::order::Order;
use crate::packing::outline::Detail;
use crate::packing::problem::{Container, Nest, Pattern, PlacedPart};
use crate::packing::scene::Placement;
use crate::packing::shortening::Walk;
use crate::packing::strip::{self, Start};

/// The space between sheets, in the sizes of a typical part. Parts stick in a thinner wall, and
/// scans waste their time on a thicker one.
const WALL_IN_SIZES: f64 = 1.5;

pub struct Row<'a> {
    shop: &'a Shop<'a>,
    container: Container,
    slots: Vec<Slot>,
    parts: Vec<PlacedPart>,
    /// The row's own left end.
    left_end: f64,
}

/// Where a sheet stands in the row.
struct Slot {
    stock: usize,
    shift: Point,
    bounds: Bounds,
}

impl<'a> Row<'a> {
    /// Of one copy of each pattern, which are not none.
    pub fn new(shop: &'a Shop<'a>, patterns: &[Pattern]) -> Self {
        let first = shop.sheets[patterns[0].stock].bounds;
        let mut row = Self {
            shop,
            container: shop.problem.stock[patterns[0].stock].container.clone(),
            slots: Vec::new(),
            parts: Vec::new(),
            left_end: first.min.x,
        };

        let (wall, mut corner) = (wall_between(shop, patterns), first.min);
        for Pattern { stock, parts, .. } in patterns {
            let own = shop.sheets[*stock].bounds;
            let shift = corner - own.min;
            row.parts.extend(parts.iter().map(|part| part.moved(shift)));
            row.slots.push(Slot {
                stock: *stock,
                shift,
                bounds: own.moved(shift),
            });
            corner.x += own.width() + wall;
        }
        if patterns.len() > 1 {
            row.container = shape_of(row.polygons(&row.slots));
        }
        row
    }

    /// The same with `counts` more parts, on an annex that shortening is to make empty. The annex
    /// is the last sheet drawn out, if that is a rectangle: its parts then slide in, and need not jump.
    pub fn with_annex(
        shop: &'a Shop<'a>,
        patterns: &[Pattern],
        counts: &[usize],
        control: &NestControl,
    ) -> Self {
        let mut row = Self::new(shop, patterns);
        let (last, others) = row.slots.split_last().expect("a row has a sheet");
        let strip = Container::Strip {
            height: last.bounds.height(),
        };
        let Some(extra) =
            construction::layouts(shop, &strip, Lot::for_one_sheet(counts), control).pop()
        else {
            return row;
        };

        let (gap, margin) = (shop.problem.gap, shop.problem.margin);
        let is_drawn_out = shop.sheets[last.stock].is_rectangle;
        let start = if is_drawn_out {
            (shop.ruler.right_end_of(&row.parts) + gap - margin).max(last.bounds.min.x)
        } else {
            last.bounds.max.x + wall_between(shop, patterns)
        };
        let shift = Point::new(start, last.bounds.min.y);
        let end = start + shop.ruler.right_end_of(&extra) + margin;
        let mut annex = Bounds::around([shift, Point::new(end, last.bounds.max.y)]);

        let mut polygons = row.polygons(if is_drawn_out { others } else { &row.slots });
        if is_drawn_out {
            annex = annex.with(&last.bounds);
        }
        polygons.push(Polygon::solid(annex.corners().to_vec()));
        row.container = shape_of(polygons);
        row.parts.extend(extra.iter().map(|part| part.moved(shift)));
        row
    }

    fn polygons(&self, slots: &[Slot]) -> Vec<Polygon> {
        let mut polygons = Vec::new();
        for Slot { stock, shift, .. } in slots {
            if let Container::Sheet(shape) = &self.shop.problem.stock[*stock].container {
                let moved = |own: &Polygon| own.map(|vertex| vertex + *shift);
                polygons.extend(shape.polygons().iter().map(moved));
            }
        }
        polygons
    }

    /// The row's length if it ended `width` into sheet number `sheet`.
    pub fn length_to(&self, sheet: usize, width: f64) -> f64 {
        self.slots[sheet].bounds.min.x + width - self.left_end
    }

    /// Its length without the annex.
    pub fn whole_length(&self) -> f64 {
        let last = self.slots.len() - 1;
        self.length_to(last, self.slots[last].bounds.width())
    }

    /// Shortens it on all threads, but to no less than `least_length`. `on_gain` hears of each gain.
    pub fn shortened(
        &self,
        start: Start,
        least_length: f64,
        control: &NestControl,
        on_gain: &(dyn Fn(Nest) + Sync),
    ) -> Nest {
        let Some(order) = self.order(control) else {
            return self.sheets(&self.parts);
        };
        let catalogue = Catalogue::new(&order, Detail::COARSE);
        let offer = |layout: Vec<Placement>| on_gain(self.sheets(&order.all_placed(&layout)));
        let shortest = strip::shorten(
            &catalogue,
            order.placements(&self.parts),
            start,
            order.wall_at(least_length),
            &control.sub_search(&offer),
        );
        self.sheets(&order.all_placed(&shortest))
    }

    /// Shortens it on this thread, in about so many moves for each part.
    pub fn briefly_shortened(
        &self,
        moves_a_part: usize,
        random: Pcg64Mcg,
        control: &NestControl,
    ) -> Nest {
        let Some(order) = self.order(control) else {
            return self.sheets(&self.parts);
        };
        let catalogue = Catalogue::new(&order, Detail::COARSE);
        let scene = catalogue.scene_of(order.placements(&self.parts));
        let walk = Walk::new(&catalogue, scene, 0.0, strip::IN_A_BAND, random);
        let scene = walk.shortest_in(moves_a_part * self.parts.len(), &|| control.should_stop());
        self.sheets(&order.all_placed(&scene.movable))
    }

    fn order(&self, control: &NestControl) -> Option<Order> {
        let counts = self.shop.counts_of(&self.parts);
        let should_stop = || control.should_stop();
        let mut order = Order::new(self.shop.problem, &counts, &self.container, &should_stop)?;
        order.admit(&self.parts);
        Some(order)
    }

    /// The row taken apart, without its empty sheets and the parts that reach past the last.
    fn sheets(&self, parts: &[PlacedPart]) -> Nest {
        let problem = self.shop.problem;
        let overhang = problem.precision.accepted() - problem.margin;
        let mut on_slots = vec![Vec::new(); self.slots.len()];
        for part in parts {
            let right_end = self.shop.ruler.right_end_of(&[*part]);
            let is_passed = |slot: &Slot| match self.container {
                Container::Strip { .. } => false,
                Container::Sheet(_) => right_end > slot.bounds.max.x + overhang,
            };
            let slot = self.slots.partition_point(is_passed);
            if let Some(own) = on_slots.get_mut(slot) {
                own.push(part.moved(-self.slots[slot].shift));
            }
        }

        let used = self
            .slots
            .iter()
            .zip(on_slots)
            .filter(|(_, parts)| !parts.is_empty());
        used.map(|(slot, parts)| self.shop.ruler.pattern(slot.stock, parts))
            .collect()
    }
}

/// It is wider than the gap, which parts on two sheets need not keep, and than the precision could bridge.
fn wall_between(shop: &Shop, patterns: &[Pattern]) -> f64 {
    const LEAST_IN_PRECISIONS: f64 = 10.0;
    let problem = shop.problem;
    let mut counts = shop.counts_of(shop::parts_of(patterns));
    if counts.iter().all(|&count| count == 0) {
        counts = problem.quantities();
    }
    let size = (shop.area_of(&counts) / counts.iter().sum::<usize>() as f64).sqrt();
    WALL_IN_SIZES * size + 2.0 * problem.gap + LEAST_IN_PRECISIONS * problem.precision.length()
}

fn shape_of(polygons: Vec<Polygon>) -> Container {
    Container::Sheet(Shape::of_valid(polygons))
}
