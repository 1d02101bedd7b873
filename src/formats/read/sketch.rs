//! What the reader of each format gives: a file's entities, before anything is made of them.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use kurbo::Affine;
use serde::Serialize;
use utoipa::ToSchema;

use super::layer_names::Purpose;
use super::refusal::{Read, refuse};
use super::warnings::Warnings;
use crate::geometry::artwork::Pen;
use crate::geometry::curve::{self, Curve};
use crate::geometry::lettering::Lettering;
use crate::geometry::{Bend, Bounds, Point};

/// The most curves in a drawing, with its blocks and references expanded.
pub const MAX_CURVES: usize = 500_000;
/// Of blocks in blocks. It keeps the readers' recursion well within a thread's stack.
pub const MAX_NESTING: usize = 64;
/// DXF's own limit. A longer name is cut.
const MAX_NAME_BYTES: usize = 255;

/// What an entity is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ReadAs {
    LeftOut,
    Mark,
    Boundary,
}

pub struct Entity {
    /// Its place in the file.
    pub number: usize,
    /// With its layer, for messages.
    pub name: String,
    /// Equal pens are one, so their addresses can be compared.
    pub pen: Rc<Pen>,
    /// That of its layer.
    pub purpose: Purpose,
    read_as: Cell<ReadAs>,
}

impl Entity {
    pub fn read_as(&self) -> ReadAs {
        self.read_as.get()
    }

    /// An entity that is partly a boundary counts as one.
    pub fn note_use(&self, role: ReadAs) {
        self.read_as.set(self.read_as.get().max(role));
    }

    pub fn has_pen_of(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.pen, &other.pen)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Closure {
    Open,
    Closed,
    /// Open, but filled or flagged as if it were closed.
    Implied,
}

/// Curves that each start where the last ends.
pub struct Contour {
    pub curves: Vec<Curve>,
    pub closure: Closure,
}

impl Contour {
    pub fn open(curves: Vec<Curve>) -> Self {
        Self {
            curves,
            closure: Closure::Open,
        }
    }

    pub fn closed(curves: Vec<Curve>) -> Self {
        Self {
            curves,
            closure: Closure::Closed,
        }
    }

    pub fn mapped(mut self, map: Affine) -> Self {
        for curve in &mut self.curves {
            *curve = curve.mapped(map);
        }
        self
    }
}

/// One entity's contour, in the drawing's coordinates.
#[derive(Clone)]
pub struct Stroke {
    pub entity: Rc<Entity>,
    pub curves: Vec<Curve>,
    pub closure: Closure,
    /// How far it runs along z.
    pub rise: f64,
    /// That of the part that it seems to belong to, once that is known. Tolerances are shares of it.
    pub part_size: f64,
}

impl Stroke {
    pub fn new(entity: &Rc<Entity>, contour: Contour) -> Self {
        Self {
            entity: entity.clone(),
            curves: contour.curves,
            closure: contour.closure,
            rise: 0.0,
            part_size: 0.0,
        }
    }

    pub fn ends(&self) -> [Point; 2] {
        [
            self.curves[0].start(),
            self.curves[self.curves.len() - 1].end(),
        ]
    }

    pub fn bounds(&self) -> Bounds {
        curve::rough_bounds(&self.curves)
    }
}

/// A line of an entity's text.
pub struct Inscription {
    pub entity: Rc<Entity>,
    pub lettering: Lettering,
}

/// An entity that cannot be read. That matters only if it would be a boundary.
pub struct Fault {
    pub entity: Rc<Entity>,
    /// It follows the entity's name.
    pub cause: String,
}

/// The length of one unit of a file's coordinates.
pub struct Unit {
    pub millimetres: f64,
    /// What to tell the caller; empty if it needs no word.
    pub note: String,
}

/// A file's geometry, in its own coordinates with y up.
#[derive(Default)]
pub struct Sketch {
    pub strokes: Vec<Stroke>,
    pub inscriptions: Vec<Inscription>,
    pub faults: Vec<Fault>,
    pub entities: Vec<Rc<Entity>>,
    /// For each layer met, the number of its entities that were passed over.
    pub layers: BTreeMap<String, usize>,
    /// If the file or its format settles that.
    pub unit: Option<Unit>,
    pub page: Option<Bounds>,
    /// Whether the format's users tell a laser what to do by a line's colour.
    pub has_operation_colours: bool,
    pub warnings: Warnings,
    pens: HashMap<String, Rc<Pen>>,
    work: usize,
}

pub fn shortened(name: &str) -> &str {
    &name[..name.floor_char_boundary(MAX_NAME_BYTES)]
}

impl Sketch {
    /// Counts curves and expanded references against the limit.
    pub fn spend(&mut self, work: usize) -> Read<()> {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_CURVES {
            refuse!("the drawing expands to more than {MAX_CURVES} entities and curves");
        }
        Ok(())
    }

    pub fn entity(&mut self, name: String, pen: Pen, purpose: Purpose) -> Rc<Entity> {
        // Most entities have the pen of the one before.
        let pen = match self.entities.last() {
            Some(last) if *last.pen == pen => last.pen.clone(),
            _ => {
                let known = self.pens.entry(format!("{pen:?}"));
                known.or_insert_with(|| Rc::new(pen)).clone()
            }
        };
        let entity = Rc::new(Entity {
            number: self.entities.len(),
            name,
            pen,
            purpose,
            read_as: Cell::new(ReadAs::LeftOut),
        });
        self.entities.push(entity.clone());
        entity
    }

    pub fn meet_layer(&mut self, layer: &str) {
        if !self.layers.contains_key(layer) {
            self.layers.insert(layer.to_owned(), 0);
        }
    }

    /// Counts an entity that is hidden, not chosen, or no curve, on a layer that has been met.
    pub fn pass_over(&mut self, layer: &str) {
        if let Some(count) = self.layers.get_mut(layer) {
            *count += 1;
        }
    }

    pub fn add(&mut self, stroke: Stroke) -> Read<()> {
        self.spend(stroke.curves.iter().map(Curve::cost).sum())?;
        if !stroke.curves.is_empty() {
            self.strokes.push(stroke);
        }
        Ok(())
    }

    pub fn add_text(&mut self, entity: &Rc<Entity>, lettering: Lettering) -> Read<()> {
        const BYTES_A_CURVE: usize = 32;
        self.spend(1 + lettering.text.len() / BYTES_A_CURVE)?;
        if !lettering.text.trim().is_empty() {
            self.inscriptions.push(Inscription {
                entity: entity.clone(),
                lettering,
            });
        }
        Ok(())
    }

    pub fn add_fault(&mut self, entity: &Rc<Entity>, cause: impl Into<String>) {
        self.faults.push(Fault {
            entity: entity.clone(),
            cause: cause.into(),
        });
    }

    pub fn add_ring(&mut self, name: String, bends: &[Bend]) -> Read<()> {
        let entity = self.entity(name, Pen::default(), Purpose::Unsaid);
        let contour = Contour::closed(Curve::ring_of_bends(bends));
        self.add(Stroke::new(&entity, contour))
    }
}
