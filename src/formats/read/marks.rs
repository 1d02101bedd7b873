//! Gives each mark to the parts that it lies on, cut to their shapes.

use std::rc::Rc;

use super::indexes::{BoxIndex, box_index};
use super::loops::Cycle;
use super::part::Part;
use super::reading::{FLAW_SHARE, Reading};
use super::refusal::{Read, refuse};
use super::sketch::{Closure, Entity, Inscription, ReadAs, Stroke};
use super::warnings::Remark;
use crate::geometry::arcs::Side;
use crate::geometry::artwork::{self, Path, Pen, Text};
use crate::geometry::curve::{self, Curve};
use crate::geometry::reach::Reach;
use crate::geometry::{BoundaryIndex, Bounds, Point, ring};

/// A tenth of a request's default precision, so that what is kept here is kept there.
const SLACK_SHARE: f64 = 1e-7;

const CUT_SHORT: Remark = Remark::plain("marks are cut off where they leave their part");
const OFF_PART: Remark = Remark::plain("marks that lie on no part are left out");
const TEXT_OFF_PART: Remark = Remark::plain("texts that do not lie wholly on a part are left out");

pub struct Marker<'a> {
    parts: &'a mut [Part],
    boxes: Vec<Bounds>,
    index: BoxIndex,
    /// Each is built when a mark first comes near its part.
    reaches: Vec<Option<Reach>>,
    /// For each part, the entity of its last mark.
    last_entities: Vec<Option<Rc<Entity>>>,
    work_done: usize,
}

impl<'a> Marker<'a> {
    pub fn new(parts: &'a mut [Part]) -> Self {
        let boxes: Vec<Bounds> = parts.iter().map(Part::bounds).collect();
        Self {
            index: box_index(boxes.iter().copied()),
            boxes,
            reaches: parts.iter().map(|_| None).collect(),
            last_entities: vec![None; parts.len()],
            parts,
            work_done: 0,
        }
    }

    pub fn part_boxes(&self) -> &[Bounds] {
        &self.boxes
    }

    /// Whether the outline of that part starts in the layer and colour of `pen`.
    pub fn has_outline_in(&self, at: usize, pen: &Pen) -> bool {
        let artwork = &self.parts[at].artwork;
        let own = &artwork.pens[artwork.rings[0].paths[0].pen];
        own.layer == pen.layer && own.colour() == pen.colour()
    }

    /// Those whose boxes meet `bounds`, give or take a flaw.
    pub fn parts_near(&self, bounds: Bounds, reading: &mut Reading) -> Read<Vec<usize>> {
        // Rough bounds miss up to a tenth of a curve.
        let range = bounds.grown(bounds.diagonal() / 10.0).envelope();
        let near = self.index.locate_in_envelope_intersecting(range);
        let mut near: Vec<usize> = near.map(|entry| entry.data).collect();
        reading.count_pairs(1 + near.len())?;
        near.sort_unstable();
        Ok(near)
    }

    fn ask<T>(
        &mut self,
        at: usize,
        reading: &Reading,
        ask: impl FnOnce(&mut Reach) -> T,
    ) -> Read<T> {
        let part = &self.parts[at];
        let reach = self.reaches[at].get_or_insert_with(|| {
            // A polygon through points of the true curves leaves out a little of the part.
            let slack = match reading.options.side {
                Side::On => part.tolerance,
                Side::Inside | Side::Outside => SLACK_SHARE * self.boxes[at].diagonal(),
            };
            Reach::new(
                BoundaryIndex::of_edges(ring::all_edges(&part.rings).collect()),
                slack,
            )
        });
        let answer = reach.sharing(&mut self.work_done, ask);
        if reach.is_exhausted() {
            refuse!("too many marks lie across the parts' edges; choose `layers`");
        }
        Ok(answer)
    }

    /// How deep `point` is in the part that it is deepest in, in flaws of that part.
    pub fn depth_in_flaws(
        &mut self,
        point: Point,
        near: &[usize],
        reading: &mut Reading,
    ) -> Read<f64> {
        reading.count_pairs(16 * near.len())?;
        let mut deepest = f64::NEG_INFINITY;
        for &at in near {
            let depth = self.ask(at, reading, |reach| reach.boundary().depth_of(point))?;
            deepest = deepest.max(depth / (FLAW_SHARE * self.boxes[at].diagonal()));
        }
        Ok(deepest)
    }

    pub fn add_stroke(&mut self, stroke: Stroke, reading: &mut Reading) -> Read<()> {
        let entity = stroke.entity.clone();
        let place = stroke.ends()[0];
        let is_area = entity.pen.fill.is_some() && stroke.closure == Closure::Implied;
        let curves = if stroke.closure == Closure::Closed || is_area {
            Cycle::of(stroke).curves().cloned().collect()
        } else {
            stroke.curves
        };
        if !self.add_curves(&entity, &curves, reading)? {
            reading.warnings.count(OFF_PART, &entity.name, place);
        }
        Ok(())
    }

    /// Says whether any of it lies on a part.
    pub fn add_curves(
        &mut self,
        entity: &Rc<Entity>,
        curves: &[Curve],
        reading: &mut Reading,
    ) -> Read<bool> {
        let bounds = curve::rough_bounds(curves);
        if curves.is_empty() || bounds.diagonal() == 0.0 {
            return Ok(true);
        }
        let mut is_placed = false;
        for at in self.parts_near(bounds, reading)? {
            let clipped = self.ask(at, reading, |reach| artwork::clip(curves, reach))?;
            let kept_size = curve::rough_bounds(&clipped.curves).diagonal();
            if clipped.curves.is_empty() || kept_size == 0.0 {
                continue;
            }

            let mut pen = Pen::clone(&entity.pen);
            if clipped.has_lost {
                reading
                    .warnings
                    .count(CUT_SHORT, &entity.name, curves[0].start());
                pen.fill = None;
            }
            self.keep(at, entity, pen, clipped.curves, reading.scale);
            is_placed = true;
        }
        Ok(is_placed)
    }

    fn keep(&mut self, at: usize, entity: &Rc<Entity>, pen: Pen, curves: Vec<Curve>, scale: f64) {
        let part = &mut self.parts[at];
        let is_filled = pen.fill.is_some();
        let pen = part.pen_index(pen, scale);
        let last_entity = self.last_entities[at].replace(entity.clone());
        entity.note_use(ReadAs::Mark);

        // The rings of one filled shape stay together, so that its counters stay open.
        let is_same_entity = last_entity.is_some_and(|last| Rc::ptr_eq(&last, entity));
        match part.artwork.marks.last_mut() {
            Some(last) if is_filled && is_same_entity && last.pen == pen => {
                last.curves.extend(curves)
            }
            _ => part.artwork.marks.push(Path { pen, curves }),
        }
    }

    pub fn add_text(&mut self, text: Inscription, reading: &mut Reading) -> Read<()> {
        let Inscription { entity, lettering } = text;
        let corners = lettering.corners();
        for at in self.parts_near(Bounds::around(corners), reading)? {
            if self.ask(at, reading, |reach| reach.holds(&corners))? {
                let part = &mut self.parts[at];
                let pen = part.pen_index(Pen::clone(&entity.pen), reading.scale);
                part.artwork.texts.push(Text { pen, lettering });
                entity.note_use(ReadAs::Mark);
                return Ok(());
            }
        }
        reading
            .warnings
            .count(TEXT_OFF_PART, &entity.name, lettering.anchor);
        Ok(())
    }
}
