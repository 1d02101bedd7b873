//! Where an insert puts its block, and what the block's entities take from it. The numbers are DXF's
//! group codes.

use kurbo::Affine;

use super::entities::plane_of;
use super::records::Record;
use crate::formats::read::layer_names::Purpose;
use crate::geometry::Bounds;
use crate::geometry::artwork::Pen;

/// What the entities of a block take from its insert.
pub struct Context {
    pub map: Affine,
    pub z_scale: f64,
    /// That of the entities on layer 0.
    pub layer: String,
    pub purpose: Purpose,
    /// Whether choosing its layer chooses all that it holds, as for a part that we have written.
    pub is_one_part: bool,
    pub pen: Pen,
    /// Of all the clipped inserts round them.
    pub windows: Vec<Bounds>,
    /// Why they cannot be placed.
    pub fault: Option<String>,
    pub depth: usize,
}

impl Context {
    pub fn of_model_space() -> Self {
        Self {
            map: Affine::IDENTITY,
            z_scale: 1.0,
            layer: "0".to_owned(),
            purpose: Purpose::Unsaid,
            is_one_part: false,
            pen: Pen::default(),
            windows: Vec::new(),
            fault: None,
            depth: 0,
        }
    }

    /// Whether something with these rough bounds may be seen through all windows.
    pub fn shows(&self, bounds: impl FnOnce() -> Bounds) -> bool {
        if self.windows.is_empty() {
            return true;
        }
        let bounds = bounds();
        self.windows.iter().all(|window| window.intersects(&bounds))
    }
}

/// An insert's array, which is one cell as a rule.
pub struct Cells {
    columns: usize,
    rows: usize,
    pitches: [f64; 2],
    placing: Affine,
    scaling: Affine,
}

impl Cells {
    /// `header` is that of its block.
    pub fn of(insert: &Record, header: &Record) -> Self {
        let [columns, rows] = [70, 71].map(|code| (insert.number(code, 1.0) as usize).max(1));
        let (position, base) = (insert.point(10), header.point(10));
        let rotation = Affine::rotate(insert.number(50, 0.0).to_radians());
        let scaling = Affine::scale_non_uniform(insert.number(41, 1.0), insert.number(42, 1.0));
        Self {
            columns,
            rows,
            pitches: [44, 45].map(|code| insert.number(code, 0.0)),
            placing: plane_of(insert).unwrap_or_default()
                * Affine::translate((position.x, position.y))
                * rotation,
            scaling: scaling * Affine::translate((-base.x, -base.y)),
        }
    }

    pub fn count(&self) -> usize {
        self.columns.saturating_mul(self.rows)
    }

    /// From the block's coordinates. The array's spacing is turned with the insert, but not scaled.
    pub fn map_of(&self, cell: usize) -> Affine {
        let [column, row] = [cell % self.columns, cell / self.columns].map(|index| index as f64);
        let step = Affine::translate((column * self.pitches[0], row * self.pitches[1]));
        self.placing * step * self.scaling
    }
}
