//! Tilings of the plane by one triangle, cut to a sheet.
//!
//! A triangle and its half turn make a parallelogram, and those make rows that can slide on each other.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::sheet::Sheet;
use crate::geometry::{Bounds, Point};
use crate::packing::triangles::triangle::{Layout, Placement};

/// These shares of the tilings have rows along a wall, at half a right angle to it, and at an angle
/// of the triangle, which lays another of its sides along the wall. The rest are at any angle.
const SHARE_ALONG_A_WALL: f64 = 0.4;
const SHARE_DIAGONAL: f64 = 0.2;
const SHARE_BY_OWN_ANGLE: f64 = 0.2;
/// This share of the tilings have a corner in a corner of the sheet, and half of the rest in its middle.
const SHARE_CORNERED: f64 = 0.5;
/// The rows of this share of the tilings slide at random.
const SHARE_SLID: f64 = 0.3;
/// Of the rest, this share have their rows one above the other. The others meet corner to corner.
const SHARE_STACKED: f64 = 0.3;
/// A tile is kept if its corners' squared distances from the sheet add up to less than this many
/// times its area. Those that stand out so far are more than any layout needs.
const MOST_EXCESS_SHARE: f64 = 1.0;

/// The line on which a row of tiles stands.
#[derive(Clone, Copy)]
pub struct Line {
    pub through: Point,
    /// A unit vector.
    pub direction: Point,
}

impl Line {
    /// How far `point` is to its left.
    pub fn height_of(&self, point: Point) -> f64 {
        self.direction.cross(point - self.through)
    }
}

/// Most often one that suits the sheet's walls.
pub fn random_line(sheet: &Sheet, random: &mut Pcg64Mcg) -> Line {
    let choice: f64 = random.random();
    let turn = if choice < SHARE_ALONG_A_WALL {
        0.0
    } else if choice < SHARE_ALONG_A_WALL + SHARE_DIAGONAL {
        FRAC_PI_4
    } else if choice < SHARE_ALONG_A_WALL + SHARE_DIAGONAL + SHARE_BY_OWN_ANGLE {
        sheet.triangle().angle(random.random_range(0..3))
    } else {
        random.random_range(0.0..PI)
    };
    let wall = FRAC_PI_2 * f64::from(random.random_range(0..4));

    let size = sheet.set.container;
    let through = if random.random_bool(SHARE_CORNERED) {
        room_of(sheet).corners()[random.random_range(0..4)]
    } else if random.random() {
        size / 2.0
    } else {
        Point::new(
            size.x * random.random::<f64>(),
            size.y * random.random::<f64>(),
        )
    };
    Line {
        through,
        direction: Point::at_angle(wall + turn),
    }
}

/// The tiles that lie mostly on the sheet, of a random tiling with a row on `line`.
pub fn along(sheet: &Sheet, line: Line, random: &mut Pcg64Mcg) -> Layout {
    let set = sheet.set;
    let variant = random.random_range(set.variants_of(sheet.kind));
    let tile = set.variants[variant].inflated(set.gap / 2.0);
    let side = random.random_range(0..3);

    // A cell of the tiling, with its base from the origin along the x axis.
    let (base, along_x) = (tile.sides[side], Point::new(1.0, 0.0));
    let upright = tile.laid(side, Point::ORIGIN, along_x);
    let apex = upright[(side + 2) % 3];
    let inverted = tile.laid(side, apex + along_x * base, -along_x);
    let cell = [upright, inverted].map(|corners| Placement {
        variant,
        corners: set.variants[variant].within(&corners),
    });

    // A rectangle may be cut along its other diagonal, which lets its halves lie along a slanted wall.
    let mut cells = vec![cell];
    if set.allow_mirror && apex.x.abs() < set.slack {
        cells.push(cell.map(|half| half.mirrored(|point| Point::new(base - point.x, point.y))));
    }

    let is_slid = random.random_bool(SHARE_SLID);
    let is_stacked = random.random_bool(SHARE_STACKED);
    let shear = if is_stacked { 0.0 } else { apex.x };
    let phase = [0.0, 0.0, 0.5, random.random()][random.random_range(0..4)];

    let reach = room_of(sheet).diagonal();
    let rows = (reach / apex.y) as i32 + 1;
    let columns = ((reach + apex.x.abs()) / base) as i32 + 2;
    let mut tiles = Vec::new();
    for row in -rows..=rows {
        let mut shift = (f64::from(row) * shear + phase * base).rem_euclid(base);
        if is_slid && row != 0 {
            shift = random.random_range(0.0..base);
        }
        for column in -columns..=columns {
            let origin = Point::new(f64::from(column) * base + shift, f64::from(row) * apex.y);
            add_cell(sheet, &cells, line, origin, random, &mut tiles);
        }
    }
    tiles
}

/// Adds the halves that are mostly on the sheet, of the one of `cells` that suits the walls best.
fn add_cell(
    sheet: &Sheet,
    cells: &[[Placement; 2]],
    line: Line,
    origin: Point,
    random: &mut Pcg64Mcg,
    tiles: &mut Layout,
) {
    let place = |point: Point| {
        let Point { x, y } = point + origin;
        line.through + line.direction * x + line.direction.perpendicular() * y
    };
    let placed = |cell: &[Placement; 2]| cell.map(|half| half.mapped(place));
    let least_excess = |cell: &[Placement; 2]| excess(sheet, &cell[0]).min(excess(sheet, &cell[1]));

    let mut cell = placed(&cells[0]);
    let most_excess = MOST_EXCESS_SHARE * sheet.triangle().area;
    if let Some(other) = cells.get(1).map(placed) {
        let gain = least_excess(&cell) - least_excess(&other);
        if gain > sheet.set.slack.powi(2) || (gain == 0.0 && random.random()) {
            cell = other;
        }
    }
    tiles.extend(cell.iter().filter(|half| excess(sheet, half) < most_excess));
}

/// The squared lengths by which its corners pass the walls.
fn excess(sheet: &Sheet, tile: &Placement) -> f64 {
    let walls = Bounds::around([Point::ORIGIN, sheet.set.container]);
    let beyond = tile.corners.map(|corner| corner - walls.nearest_to(corner));
    beyond.iter().map(|way| way.dot(*way)).sum()
}

/// What the tiles fill, each with half the gap round it.
fn room_of(sheet: &Sheet) -> Bounds {
    Bounds::around([Point::ORIGIN, sheet.set.container]).grown(sheet.set.gap / 2.0)
}
