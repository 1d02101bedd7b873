//! What the engine is asked and what it answers, in the caller's coordinates.

use std::sync::Arc;

use crate::geometry::{Bounds, Point, Polygon, Pose, Precision, Shape};

/// Equal parts, and how they may lie.
#[derive(Clone)]
pub struct Item {
    pub polygon: Polygon,
    pub quantity: usize,
    pub rotations: Rotations,
    pub allow_mirror: bool,
}

#[derive(Clone, PartialEq)]
pub enum Rotations {
    Any,
    /// In degrees.
    Listed(Vec<f64>),
    /// Each part keeps the angle at which it is handed to an [`Inserter`](super::Inserter).
    Kept,
}

impl Rotations {
    /// An absent list allows any angle.
    pub fn of(listed_deg: Option<Vec<f64>>) -> Self {
        listed_deg.map_or(Self::Any, Self::Listed)
    }
}

#[derive(Clone)]
pub enum Container {
    /// It starts at the origin, and runs along x.
    Strip {
        height: f64,
    },
    Sheet(Shape),
}

impl Container {
    /// A strip's box has no width.
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Strip { height } => Bounds {
                min: Point::ORIGIN,
                max: Point::new(0.0, *height),
            },
            Self::Sheet(shape) => shape.bounds(),
        }
    }
}

/// Equal sheets, or the one strip.
#[derive(Clone)]
pub struct Stock {
    pub container: Container,
    pub quantity: usize,
    /// Of each.
    pub cost: f64,
}

#[derive(Clone)]
pub struct Problem {
    pub items: Vec<Item>,
    pub stock: Vec<Stock>,
    pub gap: f64,
    pub margin: f64,
    pub precision: Precision,
}

impl Problem {
    pub fn quantities(&self) -> Vec<usize> {
        self.items.iter().map(|item| item.quantity).collect()
    }
}

/// What no layout of all the parts can beat, so that a search ends when it gets there.
#[derive(Clone, Copy)]
pub struct Goal {
    pub least_cost: f64,
    pub least_sheets: usize,
    /// What is used of the last of those sheets. It is known only if there is one stock.
    pub least_width: Option<f64>,
}

impl Goal {
    /// By a layout of all the parts. With one stock, the fewest sheets are also the cheapest.
    pub fn is_met_by(&self, sheets: usize, last_width: f64) -> bool {
        sheets == self.least_sheets && self.least_width.is_some_and(|least| last_width <= least)
    }
}

/// A part in its place. Mirroring turns x into -x, and comes before the pose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlacedPart {
    pub item: usize,
    pub pose: Pose,
    pub is_mirrored: bool,
}

impl PlacedPart {
    pub fn moved(&self, by: Point) -> Self {
        Self {
            pose: Pose::new(self.pose.position() + by, self.pose.rotation_deg),
            ..*self
        }
    }
}

/// The layout of a sheet, and how many sheets are cut to it.
#[derive(Clone)]
pub struct Pattern {
    pub stock: usize,
    pub parts: Arc<[PlacedPart]>,
    pub copies: usize,
    /// The parts' area, less their holes.
    pub area: f64,
    /// From the sheet's left end to the parts' right end, with the margin.
    pub used_width: f64,
}

impl Pattern {
    pub fn times(&self, copies: usize) -> Self {
        Self {
            copies,
            ..self.clone()
        }
    }
}

/// The sheets that are used, or the one strip.
pub type Nest = Vec<Pattern>;
