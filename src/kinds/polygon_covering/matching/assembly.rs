//! A layout on its way: what is uncovered, and a queue of the placements that match what is there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::catalogue::Catalogue;
use super::evidence::{Landmarks, REACH_SHARE};
use super::outline::Outline;
use crate::geometry::overlay::Rings;
use crate::geometry::{Point, Segment};
use crate::kinds::polygon_covering::frame::Frame;
use crate::kinds::polygon_covering::prepared::{Placement, Prepared};
use crate::kinds::polygon_covering::raster::{Bitmap, Span};

/// What a placement loses if all of it is wasted, in the units of surprisal. More keeps out chance
/// matches, and also true ones that overlap much.
const WASTE_PRICE: f64 = 30.0;
/// No placement wastes more than this share of its area.
const MOST_WASTE: f64 = 0.6;
/// Growth ends at this score. Below it a placement is a guess, and the beam search guesses better.
const LEAST_SCORE: f64 = 6.0;
/// Scores are queued in steps of this size.
const SCORE_STEP: f64 = 1e-3;
/// A chord needs a match only if the target is uncovered this far to its right, in piece sizes. The
/// first distance is for small pieces, and the last reaches past a side that bulges.
const PROBES: [f64; 3] = [0.05, 0.15, 0.3];

pub struct Assembly<'a> {
    problem: &'a Prepared<'a>,
    catalogue: &'a Catalogue,
    piece_size: f64,
    /// The pieces count as scaled by this.
    scale: f64,
    frame: Frame,
    uncovered: Bitmap,
    /// Each orientation's pixels, once they have been needed.
    spans: Vec<Option<Vec<Span>>>,
    landmarks: Landmarks,
    /// How many of each piece are unused.
    stock_left: Vec<usize>,
    candidates: Vec<Candidate>,
    /// Indices into `candidates`, by their last score in steps. Earlier ones win ties.
    queue: BinaryHeap<(u64, Reverse<usize>)>,
}

#[derive(Clone, Copy)]
struct Candidate {
    placement: Placement,
    surprisal: f64,
}

impl<'a> Assembly<'a> {
    pub fn new(
        problem: &'a Prepared<'a>,
        catalogue: &'a Catalogue,
        piece_size: f64,
        scale: f64,
        frame: Frame,
    ) -> Self {
        Self {
            problem,
            catalogue,
            piece_size,
            scale,
            uncovered: frame.target_bitmap(&problem.target),
            frame,
            spans: vec![None; problem.orientations.len()],
            landmarks: Landmarks::new(piece_size),
            stock_left: problem.stock_left(&[]),
            candidates: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// The candidate of the highest score. Scores only fall, so each is checked when it comes up.
    pub fn surest(&mut self, should_stop: &dyn Fn() -> bool) -> Option<Placement> {
        while let Some((queued, Reverse(number))) = self.queue.pop() {
            if should_stop() {
                return None;
            }
            let candidate = self.candidates[number];
            let Some(waste) = self.waste_of(candidate.placement) else {
                continue;
            };
            match in_steps(candidate.surprisal - WASTE_PRICE * waste) {
                Some(score) if score >= queued => return Some(candidate.placement),
                Some(score) => self.queue.push((score, Reverse(number))),
                None => {}
            }
        }
        None
    }

    /// Returns the piece's outline there.
    pub fn place(&mut self, placement: Placement) -> Outline {
        let Placement {
            orientation,
            position,
        } = placement;
        self.stock_left[self.problem.piece_of(orientation)] -= 1;
        self.draw(orientation);
        if let Some(spans) = &self.spans[orientation] {
            self.uncovered.remove(spans, self.frame.pixel_at(position));
        }

        let outline = self.catalogue.outlines[orientation].placed(self.scale, position);
        self.add_landmarks(&outline);
        outline
    }

    pub fn add_landmarks(&mut self, outline: &Outline) {
        self.landmarks.add(outline);
    }

    /// Queues the placements that match `host`.
    pub fn propose_against(&mut self, host: &Outline, should_stop: &dyn Fn() -> bool) {
        let reach = REACH_SHARE * self.piece_size;
        for &chord in &host.chords {
            if self.faces_uncovered(chord) && !should_stop() {
                for placement in self.catalogue.against_chord(chord, self.scale, reach) {
                    self.propose(placement);
                }
            }
        }
        for &side in &host.sides {
            if self.faces_uncovered(side.segment) && !should_stop() {
                for placement in self.catalogue.against_side(side, self.scale) {
                    self.propose(placement);
                }
            }
        }
    }

    fn faces_uncovered(&self, chord: Segment) -> bool {
        let outward = -chord.left_normal() * self.piece_size;
        PROBES.iter().any(|&distance| {
            let pixel = self.frame.pixel_at(chord.middle() + outward * distance);
            self.uncovered.is_within(pixel) && self.uncovered.contains(pixel)
        })
    }

    fn propose(&mut self, mut placement: Placement) {
        let Some(waste) = self.waste_of(placement) else {
            return;
        };
        let outline = &self.catalogue.outlines[placement.orientation];
        let landmarks = &self.landmarks;
        let evidence = landmarks.evidence_for(outline, self.scale, placement.position);
        let Some(score) = in_steps(evidence.surprisal - WASTE_PRICE * waste) else {
            return;
        };

        placement.position = placement.position + evidence.correction;
        self.queue.push((score, Reverse(self.candidates.len())));
        self.candidates.push(Candidate {
            placement,
            surprisal: evidence.surprisal,
        });
    }

    /// The share of the piece that would cover nothing. `None` if that is too much, or none is left.
    fn waste_of(&mut self, placement: Placement) -> Option<f64> {
        if self.stock_left[self.problem.piece_of(placement.orientation)] == 0 {
            return None;
        }

        self.draw(placement.orientation);
        let spans = self.spans[placement.orientation].as_ref()?;
        let pixels: i32 = spans.iter().map(|span| span.to - span.from).sum();
        let shift = self.frame.pixel_at(placement.position);
        let useful = self.uncovered.count_under(spans, shift);

        let waste = 1.0 - f64::from(useful) / f64::from(pixels.max(1));
        (waste <= MOST_WASTE).then_some(waste)
    }

    /// Finds the orientation's pixels, unless it has them or is too large.
    fn draw(&mut self, orientation: usize) {
        let piece = &self.problem.orientations[orientation];
        if self.spans[orientation].is_some() || !self.frame.can_draw(piece.bounds) {
            return;
        }
        let scaled = |ring: &Vec<Point>| ring.iter().map(|&vertex| vertex * self.scale).collect();
        let rings: Rings = piece.rings.iter().map(scaled).collect();
        self.spans[orientation] = Some(self.frame.centred_spans(&rings));
    }
}

/// `None` for a score that is too low.
fn in_steps(score: f64) -> Option<u64> {
    (score >= LEAST_SCORE).then_some((score / SCORE_STEP) as u64)
}
