//! What each loop is, by the loops round it: an outline, a hole, or a closed mark.
//!
//! A mark still goes out as it came, so a hole that is taken for one is still cut. An engraving that
//! is taken for a hole would let other parts be placed in solid material.

use std::rc::Rc;

use super::layer_names::Purpose;
use super::loops::Loop;
use super::overlaps::Contacts;
use super::reading::{FLAW_SHARE, Reading};
use super::refusal::Read;
use super::warnings::Remark;
use crate::geometry::artwork::FillRule;
use crate::geometry::{BoundaryIndex, ring};

pub const SPECKS: Remark = Remark::plain("specks are left out");
const PAINTED_OVER: Remark = Remark {
    what: "rings that the fill rule `nonzero` paints over are no holes, and are left out",
    advice: "to cut them, set `fill-rule` to `evenodd`",
};
const ENGRAVED: Remark = Remark {
    what: "closed loops that differ from their outline in colour, fill or layer are read as marks",
    advice: "give `mark_colors`, which may be empty, to say which colours are marks",
};
const BY_CHANCE: Remark = Remark {
    what: "areas between open lines that run on past them, as in a letter A, are no holes",
    advice: "trim the lines to cut them out",
};
const FOLDED: Remark = Remark {
    what: "loops whose corners lie on their outline are read as marks, such as bend lines",
    advice: "set `shared_edges` to true if they divide it into parts",
};
const CONCENTRIC: Remark = Remark {
    what: "a circle within a circular hole is read as a part of its own",
    advice: "if the larger is a countersink, give it a layer or colour, and name that in \
        `mark_layers` or `mark_colors`",
};

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Outline,
    Hole { outline: usize },
    Mark,
    Speck,
    PaintedOver,
}

/// Loops, the largest first, and how they lie to each other.
pub struct Tree<'a> {
    pub loops: &'a [Loop],
    pub parents: Vec<Option<usize>>,
    pub contacts: Contacts,
    pub has_operation_colours: bool,
}

/// What the smaller loops say of a loop.
#[derive(Clone, Default)]
struct Clues {
    holds_own_colour: bool,
    /// It is a circle round a concentric one of another pen.
    is_countersink: bool,
    /// The loops that it touches or crosses.
    touched: Vec<usize>,
}

impl Tree<'_> {
    pub fn places(&self, reading: &mut Reading) -> Read<Vec<Place>> {
        let clues = self.clues();
        let mut places: Vec<Place> = Vec::with_capacity(self.loops.len());
        // For each loop so far, the nearest outline or hole round it, and its winding number.
        let mut hosts: Vec<Option<usize>> = Vec::new();
        let mut windings: Vec<i32> = Vec::new();
        for (at, own) in self.loops.iter().enumerate() {
            let parent = self.parents[at];
            let host = parent.and_then(|parent| match places[parent] {
                // A loop of another pen that lies across a hole's edge is on the part.
                Place::Hole { outline }
                    if self.contacts.contains_key(&[parent, at])
                        && self.seems_engraved(at, outline, &clues, reading) =>
                {
                    Some(outline)
                }
                Place::Outline | Place::Hole { .. } => Some(parent),
                Place::Mark | Place::Speck | Place::PaintedOver => hosts[parent],
            });
            let of_same_path =
                parent.filter(|&parent| Rc::ptr_eq(self.loops[parent].entity(), own.entity()));
            let outside = of_same_path.map_or(0, |parent| windings[parent]);
            let inside = outside + if own.is_counter_clockwise { 1 } else { -1 };
            let is_painted_over =
                own.entity().pen.fill == Some(FillRule::NonZero) && outside != 0 && inside != 0;

            let host_size = self.loops[host.unwrap_or(0)].size();
            let (place, remark) = match host {
                _ if own.size() <= reading.speck_size(host_size) => (Place::Speck, Some(SPECKS)),
                _ if is_painted_over => (Place::PaintedOver, Some(PAINTED_OVER)),
                None => (Place::Outline, None),
                Some(hole) if places[hole] != Place::Outline => (
                    Place::Outline,
                    own.is_concentric_with(&self.loops[hole])
                        .then_some(CONCENTRIC),
                ),
                Some(_) if of_same_path.is_some_and(|parent| places[parent] == Place::Mark) => {
                    (Place::Mark, None)
                }
                Some(_) if own.cycle.runs_on => (Place::Mark, Some(BY_CHANCE)),
                Some(outline) if self.seems_engraved(at, outline, &clues, reading) => {
                    (Place::Mark, Some(ENGRAVED))
                }
                Some(outline) if self.spans(at, outline, reading)? => (Place::Mark, Some(FOLDED)),
                Some(outline) => (Place::Hole { outline }, None),
            };
            if let Some(remark) = remark {
                reading
                    .warnings
                    .count(remark, &own.entity().name, own.points[0]);
            }
            places.push(place);
            hosts.push(host);
            windings.push(inside);
        }
        Ok(places)
    }

    fn clues(&self) -> Vec<Clues> {
        /// A hole may lie within an engraved frame or two.
        const LEVELS: usize = 3;

        let mut clues = vec![Clues::default(); self.loops.len()];
        for (at, own) in self.loops.iter().enumerate() {
            let mut ancestors =
                std::iter::successors(self.parents[at], |&other| self.parents[other]).take(LEVELS);
            if let Some(alike) = ancestors.find(|&other| self.have_one_colour(at, other)) {
                clues[alike].holds_own_colour = true;
            }
            if let Some(parent) = self.parents[at] {
                let outer = &self.loops[parent];
                clues[parent].is_countersink |=
                    !own.entity().has_pen_of(outer.entity()) && own.is_concentric_with(outer);
            }
        }
        // A washer that lies in a hole is no countersink's hole.
        for parent in self.parents.iter().flatten() {
            if let Some(grandparent) = self.parents[*parent] {
                clues[grandparent].is_countersink = false;
            }
        }
        for &[larger, smaller] in self.contacts.keys() {
            clues[larger].touched.push(smaller);
            clues[smaller].touched.push(larger);
        }
        clues
    }

    fn have_one_colour(&self, first: usize, second: usize) -> bool {
        match [first, second].map(|at| self.loops[at].entity().pen.colour()) {
            [Some(a), Some(b)] => a.looks_like(b),
            [a, b] => a == b,
        }
    }

    fn seems_engraved(
        &self,
        at: usize,
        outline: usize,
        clues: &[Clues],
        reading: &Reading,
    ) -> bool {
        let [own, outer] = [at, outline].map(|at| self.loops[at].entity());
        let is_plainly_cut = own.has_pen_of(outer)
            || own.purpose == Purpose::NamedAsCut
            || self.loops[at].is_white_fill();
        if is_plainly_cut || reading.options.states_roles() {
            return false;
        }

        let is_filled_on_stroked = own.pen.fill.is_some() && outer.pen.fill.is_none();
        let is_other_operation = self.has_operation_colours
            && clues[outline].holds_own_colour
            && !self.have_one_colour(at, outline);
        let touches_a_cut = clues[at]
            .touched
            .iter()
            .any(|&other| self.loops[other].entity().has_pen_of(outer));
        is_filled_on_stroked || is_other_operation || touches_a_cut || clues[at].is_countersink
    }

    /// Whether it meets its outline only at corners, and at several, as a tray's floor does.
    fn spans(&self, at: usize, outline: usize, reading: &mut Reading) -> Read<bool> {
        /// Indexing or probing a vertex takes about as long as comparing this many boxes.
        const PAIRS_A_VERTEX: usize = 10;

        let [own, outer] = [at, outline].map(|at| &self.loops[at]);
        if !self.contacts.contains_key(&[outline, at]) {
            return Ok(false);
        }
        reading.count_pairs(PAIRS_A_VERTEX * (own.points.len() + outer.points.len()))?;
        let boundary = BoundaryIndex::of_edges(ring::edges(&outer.points).collect());
        let flaw = FLAW_SHARE * outer.size();
        let corners = own
            .cycle
            .curves()
            .map(|curve| boundary.depth_of(curve.start()));
        Ok(corners.filter(|depth| depth.abs() <= flaw).count() >= 2
            && own
                .cycle
                .curves()
                .all(|curve| curve.is_line() && boundary.depth_of(curve.at(0.5)) > flaw)
            && own
                .points
                .iter()
                .all(|&point| boundary.depth_of(point) >= -flaw))
    }
}
