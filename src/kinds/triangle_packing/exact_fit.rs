//! Seeks an exact fit by ever wider beam searches, first on blocks and then on single triangles,
//! and separates what overlap their tolerance leaves.

use super::beam_search::{BeamSearch, TOLERANCE_IN_SLACKS};
use super::blocks::Blocks;
use super::model::TriangleControl;
use super::order::Order;
use super::rectangle;
use crate::geometry::Point;
use crate::packing::triangles::{Annealer, Layout, Placement};

/// Each is four times the last, so the narrow beams cost little beside the one that succeeds.
const BEAM_WIDTHS: [usize; 6] = [2, 8, 32, 128, 512, 2048];
/// Equal triangles coincide everywhere, so a wider beam than this only fills with ties.
const WIDEST_FOR_EQUAL: usize = 32;
/// The beam's width times the squared number of triangles, which is about its cost, stays below this.
const MAX_BEAM_WORK: usize = 6_000_000;
/// A sheet with less than this share of its area to spare is full.
pub const FULL_SHARE: f64 = 1e-5;

/// The fullest valid layout of `counts`, in a container of `width`, that is found by `until` of the time.
pub fn search(
    order: &Order,
    annealer: &Annealer,
    counts: &[usize],
    width: f64,
    until: f64,
    control: &TriangleControl,
) -> Layout {
    let tolerance = TOLERANCE_IN_SLACKS * order.set.slack;
    let sheet = Sheet {
        blocks: Blocks::new(&order.set, counts, tolerance, &|| control.is_past(until)),
        tolerance,
        order,
        annealer,
        counts,
        width,
        until,
        control,
    };
    let size = Point::new(width, order.set.container.y);
    sheet.search(size, true)
}

struct Sheet<'a> {
    order: &'a Order<'a>,
    annealer: &'a Annealer<'a>,
    counts: &'a [usize],
    blocks: Option<Blocks<'a>>,
    /// Lengths are the same if they differ by less.
    tolerance: f64,
    width: f64,
    until: f64,
    control: &'a TriangleControl<'a>,
}

impl Sheet<'_> {
    /// Searches the part of `size` at its lowest corner. If it `may_shrink`, it also searches a
    /// smaller rectangle that the triangles seem to be cut from.
    fn search(&self, size: Point, mut may_shrink: bool) -> Layout {
        let (set, control) = (&self.order.set, self.control);
        let should_stop = || control.is_past(self.until);

        let mut all_attempts = Vec::new();
        if let Some(blocks) = &self.blocks {
            let with_gap = size + Point::new(set.gap, set.gap);
            let search = BeamSearch::new(&blocks.set, &blocks.counts, with_gap);
            all_attempts.push(Attempts::new(search, Some(blocks)));
        }
        all_attempts.push(Attempts::new(BeamSearch::new(set, self.counts, size), None));

        let mut best = Vec::new();
        for (number, beam_width) in self.beam_widths().enumerate() {
            for attempts in &mut all_attempts {
                let Some(found) = attempts.run(number, beam_width, &should_stop, control) else {
                    continue;
                };
                self.keep_if_fuller(&mut best, &found);

                if may_shrink
                    && !self.is_complete(&best)
                    && let Some(smaller) =
                        rectangle::cut_from(set, self.counts, &found, size, self.tolerance)
                {
                    may_shrink = false;
                    self.keep_if_fuller(&mut best, &self.search(smaller, false));
                }
                if self.is_complete(&best) || should_stop() {
                    return best;
                }
            }
        }
        best
    }

    fn beam_widths(&self) -> impl Iterator<Item = usize> {
        let widest = match self.order.only_shape() {
            Some(_) => WIDEST_FOR_EQUAL,
            None => usize::MAX,
        };
        BEAM_WIDTHS.into_iter().filter(move |&own| own <= widest)
    }

    fn keep_if_fuller(&self, best: &mut Layout, found: &[Placement]) {
        let (set, control) = (&self.order.set, self.control.sub_search(&|_| ()));
        if set.area_of(found) > set.area_of(best)
            && let Some(valid) = self.annealer.separated(found, self.width, &control)
        {
            *best = valid;
        }
    }

    fn is_complete(&self, layout: &[Placement]) -> bool {
        let set = &self.order.set;
        let full_area = (1.0 - FULL_SHARE) * (self.width * set.container.y);
        layout.len() == self.counts.iter().sum::<usize>() || set.area_of(layout) >= full_area
    }
}

/// The beam searches on the blocks, or on the single triangles.
struct Attempts<'a> {
    search: BeamSearch<'a>,
    blocks: Option<&'a Blocks<'a>>,
    is_promising: bool,
}

impl<'a> Attempts<'a> {
    fn new(search: BeamSearch<'a>, blocks: Option<&'a Blocks>) -> Self {
        Self {
            search,
            blocks,
            is_promising: true,
        }
    }

    /// The triangles that attempt `number` places. `None` if it is not worth making.
    fn run(
        &mut self,
        number: usize,
        beam_width: usize,
        should_stop: &(dyn Fn() -> bool + Sync),
        control: &TriangleControl,
    ) -> Option<Layout> {
        if !self.is_promising || beam_width * self.search.triangles().pow(2) > MAX_BEAM_WORK {
            return None;
        }

        // Each attempt starts in another corner, and the first may just have been unlucky.
        let found = self.search.run(beam_width, number, should_stop, control);
        self.is_promising = number == 0 || found.has_coincidences;
        match self.blocks {
            Some(blocks) => Some(blocks.split(&found.layout)),
            None => Some(found.layout),
        }
    }
}
