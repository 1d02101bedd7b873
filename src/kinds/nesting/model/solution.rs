//! The solution, as callers see it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::geometry::{Point, Pose};
use crate::solver::{MultiPolygon, PackingVerdict, Unplaced};

/// The parts placed, and those left.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct NestingSolution {
    /// Whether all are placed.
    pub verdict: PackingVerdict,
    /// The proof if the verdict is `impossible`, and which parts found no place if it is `unknown`. Otherwise null.
    #[schema(required)]
    pub reason: Option<String>,
    /// The number of sheets used. A strip is one.
    pub sheets: usize,
    /// The length of strip used; absent for sheets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
    /// What the stock that is used costs; absent without `stock`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// No shorter strip, no fewer sheets, or no cheaper stock holds all the parts that may fit.
    pub lower_bound: f64,
    /// The placed parts' area, less their holes, divided by that of the sheets used.
    pub utilization: f64,
    /// One for each sheet used.
    pub layouts: Vec<SheetLayout>,
    /// The sheets that are cut alike.
    #[serde(default)]
    #[schema(required)]
    pub patterns: Vec<SheetPattern>,
    /// What remains in one piece on the right of the last sheet, in that sheet's coordinates. It can
    /// be another job's sheet. Null for a strip, and if nothing of use remains.
    #[schema(required)]
    pub offcut: Option<MultiPolygon>,
    /// The parts placed.
    pub placements: Vec<NestedPart>,
    /// The parts left.
    pub unplaced: Vec<Unplaced>,
}

impl NestingSolution {
    /// What `lower_bound` is a bound on.
    pub fn used(&self) -> f64 {
        self.width.or(self.cost).unwrap_or(self.sheets as f64)
    }
}

/// How one sheet is used.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SheetLayout {
    /// The `id` of its stock; absent without `stock`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stock: Option<String>,
    /// Its parts' area, less their holes, divided by its own.
    pub utilization: f64,
    /// From its left end to the right end of its parts, with the margin. The rest is an offcut.
    pub used_width: f64,
    /// The length of its parts' outlines and holes, without their marks.
    #[serde(default)]
    #[schema(required)]
    pub cut_length: f64,
    /// The number of those outlines and holes. A cutter pierces once for each.
    #[serde(default)]
    #[schema(required)]
    pub pierces: usize,
}

/// Sheets in a row that have the same stock and the same parts in the same places.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct SheetPattern {
    /// The index of the first.
    pub sheet: usize,
    /// How many there are.
    pub count: usize,
}

/// A part on a sheet: mirror it if `mirrored`, turn it about the origin of its own coordinates, then move it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct NestedPart {
    /// The part's `id`.
    pub id: String,
    /// The sheet's index, from 0.
    pub sheet: usize,
    /// The move along x.
    pub x: f64,
    /// The move along y.
    pub y: f64,
    /// The turn, counter-clockwise, in degrees.
    pub rotation_deg: f64,
    /// Whether x becomes -x before the turn.
    pub mirrored: bool,
}

impl NestedPart {
    pub fn pose(&self) -> Pose {
        Pose::new(Point::new(self.x, self.y), self.rotation_deg)
    }
}
