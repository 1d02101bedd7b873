//! The construction: the largest part first, each as far left as it goes, holes included.
//!
//! It works on [`rows`], so its cost does not grow with a part's vertices. Each row remembers how far
//! the last copy of a part got on it, and the one that lags most is tried next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::catalogue::Catalogue;
use super::profile::Profile;
use super::resolution::{Resolution, Scope};
use super::rows::{self, FreeRows};
use super::scene::Placement;
use crate::geometry::Point;

/// A random construction adds up to this to the logarithm of each item's bulk, and favours an
/// orientation by up to this many radii. More gives more variety, and worse layouts.
const MOST_SHAKING: f64 = 2.0;
const MOST_FAVOUR: f64 = 1.0;
/// The favours are drawn as a cycle of this length, which the orientations of all items go through.
const FAVOURS: usize = 31;
/// It has fewer rows, since a search follows it.
const RANDOM_ROWS_A_SIZE: f64 = 25.0;
/// Narrower remainders of a row, in typical sizes, could take only the tip of a part.
const NARROWEST_GAP: f64 = 0.02;

/// A profile on a row, and a position left of which it does not fit. The leftmost is the least, and then the lowest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The position in whole steps, so that rounding settles no tie.
    steps: i64,
    row: u32,
    profile: u32,
    x_bits: u64,
}

type Queue = BinaryHeap<Reverse<Candidate>>;

struct Sheet {
    free: FreeRows,
    placements: Vec<Placement>,
    area: f64,
    right_end: f64,
}

struct Construction<'a> {
    catalogue: &'a Catalogue<'a>,
    resolution: Resolution,
    /// The rows of an irregular sheet.
    on_sheet: FreeRows,
    narrowest_gap: f64,
    /// In radii of a part.
    favours: [f64; FAVOURS],
    should_stop: &'a dyn Fn() -> bool,
}

/// The sheets' layouts for `counts` of each item. Parts that find no place are left out, as are all
/// others once told to stop.
pub fn construct(
    catalogue: &Catalogue,
    counts: &[usize],
    scope: Scope,
    should_stop: &dyn Fn() -> bool,
) -> Vec<Vec<Placement>> {
    let items = catalogue.order.largest_first(counts);
    let Some(construction) = Construction::new(catalogue, &items, counts, scope, should_stop)
    else {
        return Vec::new();
    };
    construction.fill_sheets(items, counts, scope.most_sheets)
}

/// Another layout of one sheet for each draw: the parts go in a shaken order, and each favours some orientations.
pub fn construct_at_random(
    catalogue: &Catalogue,
    counts: &[usize],
    random: &mut Pcg64Mcg,
    should_stop: &dyn Fn() -> bool,
) -> Vec<Placement> {
    let order = catalogue.order;
    let shaking = MOST_SHAKING * random.random::<f64>();
    let ranks: Vec<f64> = order
        .parts
        .iter()
        .map(|part| part.bulk.ln() + shaking * random.random::<f64>())
        .collect();
    let mut items = order.largest_first(counts);
    items.sort_by(|&a, &b| ranks[b].total_cmp(&ranks[a]));

    let scope = Scope {
        most_rows_a_size: RANDOM_ROWS_A_SIZE,
        ..Scope::ONE_SHEET
    };
    let Some(mut construction) = Construction::new(catalogue, &items, counts, scope, should_stop)
    else {
        return Vec::new();
    };
    construction.favours = std::array::from_fn(|_| MOST_FAVOUR * random.random::<f64>());
    construction.fill_sheet(&items, &mut counts.to_vec())
}

impl<'a> Construction<'a> {
    /// `None` if it can place nothing.
    fn new(
        catalogue: &'a Catalogue,
        items: &[usize],
        counts: &[usize],
        scope: Scope,
        should_stop: &'a dyn Fn() -> bool,
    ) -> Option<Self> {
        let order = catalogue.order;
        let smallest_area = items
            .iter()
            .map(|&item| order.parts[item].area)
            .reduce(f64::min)?;
        let resolution = Resolution::new(order, items, counts, scope)?;

        let Resolution {
            rows,
            row_height,
            overhang,
            ..
        } = resolution;
        let (bottom, all_rows) = (-(overhang as f64) * row_height, rows + 2 * overhang);
        let mut on_sheet = FreeRows::new(all_rows, f64::MIN, f64::MAX);
        on_sheet.take(
            &rows::spans(catalogue.off_sheet_pieces(), bottom, row_height, all_rows),
            0.0,
            0,
            0.0,
        );
        Some(Self {
            catalogue,
            resolution,
            on_sheet,
            narrowest_gap: NARROWEST_GAP * smallest_area.min(1.0).sqrt(),
            favours: [0.0; FAVOURS],
            should_stop,
        })
    }

    /// One sheet is filled at a time, so only one is held as rows. It is repeated while its parts last.
    fn fill_sheets(
        &self,
        mut items: Vec<usize>,
        counts: &[usize],
        most_sheets: usize,
    ) -> Vec<Vec<Placement>> {
        let mut left = counts.to_vec();
        let mut layouts = Vec::new();
        while layouts.len() < most_sheets && !items.is_empty() {
            let placements = self.fill_sheet(&items, &mut left);
            if placements.is_empty() {
                break;
            }

            let taken = self.catalogue.order.counts_in(&placements);
            let times_left = |own: &Placement| left[own.item] / taken[own.item];
            let repeats = placements.iter().map(times_left);
            let repeats = repeats.fold(most_sheets - layouts.len() - 1, usize::min);
            for placement in &placements {
                left[placement.item] -= repeats;
            }
            layouts.extend(std::iter::repeat_n(placements, 1 + repeats));
            items.retain(|&item| left[item] > 0);
        }
        layouts
    }

    /// Places what fits of `left`, and counts it off.
    fn fill_sheet(&self, items: &[usize], left: &mut [usize]) -> Vec<Placement> {
        let order = self.catalogue.order;
        let mut sheet = Sheet {
            free: FreeRows::new(self.resolution.rows, 0.0, order.size.x),
            placements: Vec::new(),
            area: 0.0,
            right_end: 0.0,
        };
        let sheet_area = order.capacity();

        let mut items = items.iter();
        while let Some(&item) = items.next() {
            let area = order.parts[item].area;
            if sheet.area + area > sheet_area {
                continue;
            }
            if (self.should_stop)() {
                break;
            }
            let profiles = self.profiles(item);
            let mut queue =
                self.first_candidates(&profiles, sheet.right_end - 2.0 * order.parts[item].radius);
            while left[item] > 0
                && self
                    .place(item, &profiles, &mut queue, &mut sheet)
                    .is_some()
            {
                left[item] -= 1;
                sheet.area += area;
            }
            if left[item] > 0 && !sheet.placements.is_empty() {
                items
                    .by_ref()
                    .take(self.resolution.passed_over)
                    .for_each(drop);
            }
        }
        sheet.placements
    }

    fn profiles(&self, item: usize) -> Vec<Profile> {
        // A long list of angles is thinned evenly, and the likeliest of a free part's come first.
        let (part, most) = (
            &self.catalogue.order.parts[item],
            self.resolution.orientations,
        );
        let stride = if part.turns_freely {
            1
        } else {
            part.orientations.len().div_ceil(most)
        };

        let mut profiles = Vec::new();
        for &orientation in part.orientations.iter().step_by(stride).take(most) {
            if let Some(mut profile) =
                Profile::new(self.catalogue, item, orientation, &self.resolution)
            {
                profile.favour =
                    part.radius * self.favours[(item * most + profiles.len()) % FAVOURS];
                profiles.push(profile);
            }
        }
        profiles
    }

    fn candidate(
        &self,
        profiles: &[Profile],
        profile: usize,
        row: usize,
        x: f64,
    ) -> Reverse<Candidate> {
        Reverse(Candidate {
            steps: ((x - profiles[profile].favour) / self.catalogue.order.shrink) as i64,
            row: row as u32,
            profile: profile as u32,
            x_bits: x.to_bits(),
        })
    }

    /// `front` is about where the parts that are placed end.
    fn first_candidates(&self, profiles: &[Profile], front: f64) -> Queue {
        let mut candidates = Vec::new();
        for (index, profile) in profiles.iter().enumerate() {
            for row in 0..profile.rows {
                let x = profile
                    .first_x
                    .max(front - self.resolution.look_back(row, profile.rows));
                candidates.push(self.candidate(profiles, index, row, x));
            }
        }
        candidates.into()
    }

    /// Places one copy with its centre as far left as it goes. `None` if it does not fit, or if told to stop.
    fn place(
        &self,
        item: usize,
        profiles: &[Profile],
        queue: &mut Queue,
        sheet: &mut Sheet,
    ) -> Option<()> {
        /// Some tens of microseconds.
        const TRIES_A_POLL: usize = 128;
        for tried in 0.. {
            if tried % TRIES_A_POLL == 0 && (self.should_stop)() {
                break;
            }
            let mut leftmost = queue.peek_mut()?;
            let (index, row, from) = (
                leftmost.0.profile as usize,
                leftmost.0.row as usize,
                f64::from_bits(leftmost.0.x_bits),
            );
            let profile = &profiles[index];
            let x = profile.slide_right(row, from, &sheet.free, &self.on_sheet);
            if x.is_infinite() {
                PeekMut::pop(leftmost);
                continue;
            }
            if x > from {
                *leftmost = self.candidate(profiles, index, row, x);
                continue;
            }

            sheet.free.take(&profile.spans, x, row, self.narrowest_gap);
            sheet.right_end = sheet.right_end.max(x);
            sheet.placements.push(Placement {
                item,
                orientation: profile.orientation,
                position: Point::new(
                    x,
                    row as f64 * self.resolution.row_height + profile.centre_y,
                ),
            });
            return Some(());
        }
        None
    }
}
