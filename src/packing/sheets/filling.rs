//! Makes sheets fuller by [`insertion`](crate::packing::insertion), with parts that were left out or
//! with those of the last sheet. Only the parts near one place move, so a sheet may have any number.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::construction::{self, Lot};
use super::shop::{self, NestControl, Shop};
use crate::geometry::{Bounds, Point};
use crate::optimize::Stall;
use crate::packing::catalogue::Catalogue;
use crate::packing::compaction::Wall;
use crate::packing::insertion::{MOST_MOVABLE, Neighbourhood};
use crate::packing::order::{OVERFILL, Order};
use crate::packing::outline::Detail;
use crate::packing::problem::{Nest, Pattern};
use crate::packing::scene::Placement;
use crate::packing::separator::{Persistence, Separator};

/// It ends after this many rounds without a gain, for each part on a sheet.
const ROUNDS_A_PART: usize = 10;
/// The rounds of separation without a gain, before a try is given up.
const PATIENCE: usize = 150;
/// A try adds no more parts than this, and no more than this share of the area that is free among those that move.
const MOST_ADDED: usize = 150;
const SHARE_OF_FREE_AREA: f64 = 0.2;
/// Where not all parts can be placed, this share of tries gives up a part for others.
const SHARE_EXCHANGED: f64 = 0.4;

/// Where the parts come from that are to be added.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    LeftOut,
    LastSheet,
}

/// Improves the best nest. Each stock has an equal share of the time.
pub fn run(shop: &Shop, source: Source, control: &NestControl) {
    let stock_count = shop.sheets.len();
    for stock in 0..stock_count {
        let control = &control.stage(1.0 / (stock_count - stock) as f64, stock as u64);
        let mut filling = Filling::new(shop, source, stock);
        if filling.is_over() {
            continue;
        }
        let (problem, should_stop) = (shop.problem, || control.should_stop());
        let container = &problem.stock[stock].container;
        if let Some(mut order) = Order::new(problem, &problem.quantities(), container, &should_stop)
        {
            for target in filling.targets() {
                order.admit(&filling.nest[target].parts);
            }
            filling.search(&Catalogue::new(&order, Detail::COARSE), control);
        }
    }

    // Taking parts from a sheet leaves holes that a construction closes soonest.
    let mut nest = shop.best();
    if source == Source::LastSheet
        && let Some(last) = nest.pop_if(|last| last.copies == 1)
    {
        let counts = shop.counts_of(last.parts.iter());
        nest.extend(construction::on_stock(
            shop,
            last.stock,
            Lot::for_one_sheet(&counts),
            control,
        ));
        shop.propose(nest, control);
    }
}

struct Filling<'a> {
    shop: &'a Shop<'a>,
    source: Source,
    stock: usize,
    /// Without the last sheet, if that is the source.
    nest: Nest,
    last: Option<Pattern>,
    /// How many of each item there are to add.
    pool: Vec<usize>,
}

impl<'a> Filling<'a> {
    fn new(shop: &'a Shop<'a>, source: Source, stock: usize) -> Self {
        let mut nest = shop.best();
        let (mut pool, mut last) = (shop.left_by(&nest), None);
        if source == Source::LastSheet
            && let Some(own) = nest.last_mut()
        {
            own.copies -= 1;
            pool = shop.counts_of(own.parts.iter());
            last = Some(own.times(1));
        }

        // A part that the construction could not place may need a sheet of its own.
        if source == Source::LeftOut && shop.spare_by(&nest)[stock] > 0 {
            nest.push(shop.ruler.pattern(stock, Vec::new()));
        }
        Self {
            shop,
            source,
            stock,
            nest,
            last,
            pool,
        }
    }

    fn targets(&self) -> Vec<usize> {
        let is_target = |own: &Pattern| own.stock == self.stock && own.copies > 0;
        (0..self.nest.len())
            .filter(|&index| is_target(&self.nest[index]))
            .collect()
    }

    fn is_over(&self) -> bool {
        self.targets().is_empty() || self.pool.iter().all(|&count| count == 0)
    }

    /// Runs rounds of a try on each thread.
    fn search(&mut self, catalogue: &Catalogue, control: &NestControl) {
        let order = catalogue.order;
        let (mut stall, mut tries) = (Stall::default(), 0);
        loop {
            let patience = ROUNDS_A_PART * (1 + shop::parts_of(&self.nest).count());
            if self.is_over() || stall.has_lasted(patience) || control.should_stop() {
                return;
            }

            let (targets, pool) = (self.targets(), order.own_counts(&self.pool));
            let threads = control.threads();
            let gains = control.map(threads, |number| {
                let target = targets[(tries + number) % targets.len()];
                let layout = order.placements(&self.nest[target].parts);
                let mut random = control.random((tries + number) as u64);
                let fuller = self.try_to_add(catalogue, layout, &pool, &mut random, control)?;
                Some((
                    target,
                    self.shop
                        .ruler
                        .pattern(self.stock, order.all_placed(&fuller)),
                ))
            });
            tries += threads;

            stall.next_round();
            let mut has_gained = false;
            for (target, fuller) in gains.into_iter().flatten() {
                has_gained |= self.take(target, fuller);
            }
            if has_gained {
                stall.note_gain();
                let mut nest: Nest = self.nest.iter().chain(&self.last).cloned().collect();
                nest.retain(|pattern| pattern.copies > 0 && !pattern.parts.is_empty());
                self.shop.propose(nest, control);
                *self = Self::new(self.shop, self.source, self.stock);
            }
        }
    }

    /// The layout with some of `pool`, which counts the order's own items.
    fn try_to_add(
        &self,
        catalogue: &Catalogue,
        mut layout: Vec<Placement>,
        pool: &[usize],
        random: &mut Pcg64Mcg,
        control: &NestControl,
    ) -> Option<Vec<Placement>> {
        let order = catalogue.order;
        let area_of = |item: usize| order.parts[item].area;
        let copies = |(item, &count): (usize, &usize)| std::iter::repeat_n(item, count);
        let mut items: Vec<usize> = pool.iter().enumerate().flat_map(copies).collect();
        items.shuffle(random);

        // The parts that go in must have more area than one that is given up for them.
        let mut given_up = 0.0;
        if self.source == Source::LeftOut
            && !layout.is_empty()
            && random.random_bool(SHARE_EXCHANGED)
        {
            given_up = area_of(
                layout
                    .swap_remove(random.random_range(0..layout.len()))
                    .item,
            );
        }
        let free_area = order.capacity() - order.area_of(&order.counts_in(&layout));
        let share_moving = (MOST_MOVABLE as f64 / layout.len() as f64).min(1.0);
        let share = SHARE_OF_FREE_AREA * share_moving * random.random::<f64>().powi(2);
        let wanted = given_up + share * (free_area - given_up);
        let (mut chosen, mut area) = (Vec::new(), 0.0);
        for item in items {
            let limit = if area > OVERFILL * given_up {
                wanted
            } else {
                free_area
            };
            if chosen.len() < MOST_ADDED && area + area_of(item) <= limit {
                chosen.push(item);
                area += area_of(item);
            }
        }
        if area <= OVERFILL * given_up {
            return None;
        }

        let neighbourhood = Neighbourhood::new(catalogue, &layout, anywhere(order.room(), random));
        let dropped = |&item: &usize| Placement {
            item,
            orientation: order.parts[item].random_orientation(random),
            position: anywhere(neighbourhood.room(), random),
        };
        let added: Vec<Placement> = chosen.iter().map(dropped).collect();
        let separator = Separator {
            catalogue,
            persistence: Persistence {
                patience: PATIENCE,
                strikes: 1,
                most_moves: usize::MAX,
            },
            wall: Wall::Fixed,
            should_stop: &|| control.should_stop(),
        };
        neighbourhood.with(&added, &separator, random)
    }

    /// Cuts as many copies of `target` to the `fuller` pattern as the pool has parts for. Returns whether any.
    fn take(&mut self, target: usize, fuller: Pattern) -> bool {
        let shop = self.shop;
        let before = shop.counts_of(self.nest[target].parts.iter());
        let after = shop.counts_of(fuller.parts.iter());
        let added = |item: usize| after[item].saturating_sub(before[item]);
        let times_in_pool =
            (0..after.len()).filter_map(|item| self.pool[item].checked_div(added(item)));
        let copies = times_in_pool.fold(self.nest[target].copies, usize::min);
        if copies == 0 {
            return false;
        }

        for (item, count) in self.pool.iter_mut().enumerate() {
            *count = *count + copies * before[item] - copies * after[item];
        }
        self.nest[target].copies -= copies;
        self.nest.push(fuller.times(copies));

        // The last sheet keeps the leftmost of each item.
        if let Some(last) = &mut self.last {
            let (mut parts, mut wanted) = (last.parts.to_vec(), self.pool.clone());
            parts.sort_by(|a, b| {
                shop.ruler
                    .right_end_of(&[*a])
                    .total_cmp(&shop.ruler.right_end_of(&[*b]))
            });
            parts.retain(|part| {
                let is_kept = wanted[part.item] > 0;
                wanted[part.item] -= usize::from(is_kept);
                is_kept
            });
            *last = shop.ruler.pattern(last.stock, parts);
        }
        true
    }
}

fn anywhere(room: Bounds, random: &mut Pcg64Mcg) -> Point {
    let shares = [(); 2].map(|()| random.random::<f64>());
    room.min + Point::new(shares[0] * room.width(), shares[1] * room.height())
}
