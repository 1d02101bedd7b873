//! Builds a rough layout by beam search on a raster.
//!
//! Each step covers the first uncovered pixel, row by row, which is a corner of what is uncovered.
//! A piece is good there if it wastes little and follows that region's boundary. Seams up to two
//! pixels wide count as closed, at a price: sliding the pieces later closes them.
//!
//! Costs are in pixels of area. A state costs the area that is uncovered, a weight times the
//! perimeter of that, and the prices of its pieces and seams.

mod gains;
mod mask;

use std::ops::Range;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::frame::Frame;
use super::prepared::{Placement, Prepared};
use super::raster::{Bitmap, Pixel};
use gains::GainTable;
use mask::Mask;

/// Each step tries every mask, so of more orientations a random choice of about this many is used.
const MAX_MASKS: usize = 400;
/// This many times the beam's width of steps are costed in full. The rest go by their estimates,
/// which are far cheaper and know nothing of seams.
const STEPS_COSTED_A_WIDTH: usize = 6;
/// What a pixel of contact is worth, in pixels of area. More favours matching edges over little waste.
const CONTACT_WEIGHT: Range<f64> = 1.5..4.0;
/// What a pixel of a seam costs. It is more than an uncovered one, or leaving seams would be a gain.
const SEAM_PRICE: f64 = 2.0;

/// Which pieces a search takes first.
#[derive(Clone, Copy)]
pub enum Preference {
    /// A piece has a price by its area, so what it wastes counts against it.
    GoodFit,
    /// Pieces are free, so only what they cover counts.
    LargePieces,
}

#[derive(Clone, Copy)]
struct PlacedMask {
    /// An index into `BeamSearch::masks`.
    mask: usize,
    position: Pixel,
}

/// A partial layout.
struct State {
    /// Without the seams.
    uncovered: Bitmap,
    /// `uncovered` less its boundary.
    interior: Bitmap,
    placed: Vec<PlacedMask>,
    /// How many of each piece are unused.
    stock_left: Vec<usize>,
    /// The prices of the placed pieces and of the seams.
    spent: f64,
    cost: f64,
}

/// A way to extend a state by one piece.
struct Step {
    /// An index into the beam.
    state: usize,
    placed: PlacedMask,
    estimated_cost: f64,
}

pub struct BeamSearch<'a> {
    problem: &'a Prepared<'a>,
    frame: Frame,
    target: Bitmap,
    masks: Vec<Mask>,
    contact_weight: f64,
    preference: Preference,
}

impl<'a> BeamSearch<'a> {
    /// On a raster of random turn and fineness.
    pub fn new(
        problem: &'a Prepared<'a>,
        piece_size: f64,
        preference: Preference,
        random: &mut Pcg64Mcg,
    ) -> Self {
        let frame = Frame::random(&problem.target, piece_size, random);
        let contact_weight = random.random_range(CONTACT_WEIGHT);

        let share_used = (MAX_MASKS as f64 / problem.orientations.len() as f64).min(1.0);
        let mut masks = Vec::new();
        for (index, orientation) in problem.orientations.iter().enumerate() {
            let is_used = random.random_bool(share_used);
            if is_used && frame.can_draw(orientation.bounds) {
                masks.extend(Mask::new(index, frame.centred_spans(&orientation.rings)));
            }
        }

        Self {
            problem,
            target: frame.target_bitmap(&problem.target),
            frame,
            masks,
            contact_weight,
            preference,
        }
    }

    /// `kept` with more pieces, up to `most_pieces` in all. The beam holds up to `width` states.
    pub fn complete(&self, kept: &[Placement], most_pieces: usize, width: usize) -> Vec<Placement> {
        let mut beam = vec![self.first_state(kept)];
        for _ in kept.len()..most_pieces {
            if self.problem.control.should_stop() {
                break;
            }
            let mut next = self.successors(&beam, STEPS_COSTED_A_WIDTH * width);
            if next.is_empty() {
                break;
            }

            let is_cover = |state: &State| state.uncovered.first().is_none();
            if let Some(cover) = next.iter().position(is_cover) {
                return self.layout_of(kept, &next[cover]);
            }
            next.truncate(width);
            beam = next;
        }

        let best = beam.iter().min_by_key(|state| state.uncovered.count());
        self.layout_of(kept, best.expect("the beam is never empty"))
    }

    fn layout_of(&self, kept: &[Placement], state: &State) -> Vec<Placement> {
        let added = state.placed.iter().map(|placed| Placement {
            orientation: self.masks[placed.mask].orientation,
            position: self.frame.position_of(placed.position),
        });
        kept.iter().copied().chain(added).collect()
    }

    fn first_state(&self, kept: &[Placement]) -> State {
        let mut uncovered = self.target.clone();
        for placement in kept {
            let piece = &self.problem.orientations[placement.orientation];
            if self.frame.can_draw(piece.bounds) {
                let spans = self.frame.placed_spans(&piece.rings, placement.position);
                uncovered.remove(&spans, Pixel::ORIGIN);
            }
        }
        self.state(&uncovered, Vec::new(), self.problem.stock_left(kept), 0.0)
    }

    /// The states after the `most` steps from `beam` that promise best, the cheapest first.
    fn successors(&self, beam: &[State], most: usize) -> Vec<State> {
        let mut steps = Vec::new();
        for (index, state) in beam.iter().enumerate() {
            if self.problem.control.should_stop() {
                break;
            }
            self.add_steps(index, state, &mut steps);
        }
        steps.sort_by(|a, b| a.estimated_cost.total_cmp(&b.estimated_cost));
        steps.truncate(most);

        // States of equal cost are taken to be the same, so that copies do not fill the beam.
        let take = |step: &Step| self.after(&beam[step.state], step.placed);
        let mut states: Vec<State> = steps.iter().map(take).collect();
        states.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        states.dedup_by(|a, b| a.cost == b.cost);
        states
    }

    /// Adds each free piece's best few places on the first uncovered pixel of the beam's state `index`.
    fn add_steps(&self, index: usize, state: &State, steps: &mut Vec<Step>) {
        let Some(seed) = state.uncovered.first() else {
            return;
        };
        let is_free = |mask: &Mask| state.stock_left[self.problem.piece_of(mask.orientation)] > 0;

        let free = self.masks.iter().filter(|mask| is_free(mask));
        let tallest = free.map(Mask::height).max().unwrap_or(0);
        let weight = self.contact_weight as f32;
        let gains = GainTable::new(&state.uncovered, &state.interior, seed, tallest, weight);

        for (number, mask) in self.masks.iter().enumerate() {
            if !is_free(mask) {
                continue;
            }
            // A piece adds its perimeter to that of what is uncovered, less twice their contact.
            // The contact is part of a place's gain.
            let before_gain = state.cost + self.price(mask) + self.perimeter_cost(mask.perimeter);
            gains.for_each_best_place(mask, |place| {
                steps.push(Step {
                    state: index,
                    placed: PlacedMask {
                        mask: number,
                        position: place.position,
                    },
                    estimated_cost: before_gain - f64::from(place.gain),
                });
            });
        }
    }

    fn after(&self, state: &State, placed: PlacedMask) -> State {
        let mask = &self.masks[placed.mask];
        let mut uncovered = state.uncovered.clone();
        uncovered.remove(mask.spans(), placed.position);

        let mut stock_left = state.stock_left.clone();
        stock_left[self.problem.piece_of(mask.orientation)] -= 1;

        let all_placed = [&state.placed[..], &[placed]].concat();
        let spent = state.spent + self.price(mask);
        self.state(&uncovered, all_placed, stock_left, spent)
    }

    /// Closes the seams of `with_seams`, by a morphological opening, and costs the state.
    fn state(
        &self,
        with_seams: &Bitmap,
        placed: Vec<PlacedMask>,
        stock_left: Vec<usize>,
        spent: f64,
    ) -> State {
        let interior = with_seams.eroded();
        let uncovered = interior.dilated();

        let area = f64::from(uncovered.count());
        let seam_area = f64::from(with_seams.count()) - area;
        let perimeter = area - f64::from(interior.count());
        let spent = spent + SEAM_PRICE * seam_area;
        State {
            uncovered,
            interior,
            placed,
            stock_left,
            spent,
            cost: spent + area + self.perimeter_cost(perimeter),
        }
    }

    fn perimeter_cost(&self, perimeter: f64) -> f64 {
        self.contact_weight * perimeter / 2.0
    }

    /// Under `GoodFit`, a step changes the cost by the area that it wastes, less the worth of its contact.
    fn price(&self, mask: &Mask) -> f64 {
        match self.preference {
            Preference::GoodFit => mask.area - self.perimeter_cost(mask.perimeter),
            Preference::LargePieces => 0.0,
        }
    }
}
