//! Checks a layout cell by cell against the request, with its own account of the grid.
//!
//! It cannot check `upper_bound`, beyond that the layout does not refute it.

use std::f64::consts::TAU;

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::model::{Cell, GridPlacement, GridPlacementSolution};
use crate::geometry::{BoundaryIndex, Bounds, Point, Pose, Segment, ring};
use crate::solver::{Fault, require};

const ANGLE_TOLERANCE_DEG: f64 = 1e-9;
const FIGURE_TOLERANCE: f64 = 1e-6;

/// Steps along the two basis vectors, and which tile of the unit.
type Address = (i64, i64, usize);

pub fn verify(
    instance: &GridPlacement,
    solution: &GridPlacementSolution,
    is_abandoned: &dyn Fn() -> bool,
) -> Result<(), Fault> {
    let grid = Grid::new(instance.cell, instance.gap);
    let slack = instance.precision.length();
    require!(
        solution.grids.len() <= instance.max_grids,
        "{} grids are used",
        solution.grids.len()
    );
    for pose in &solution.grids {
        let is_it = |angle: &f64| {
            let periods = (pose.rotation_deg - angle) / grid.period_deg;
            (periods - periods.round()).abs() * grid.period_deg <= ANGLE_TOLERANCE_DEG
        };
        let allowed = instance
            .rotations_deg
            .as_ref()
            .is_none_or(|angles| angles.iter().any(is_it));
        require!(allowed, "the rotation {} is not allowed", pose.rotation_deg);
    }

    // Cells on different sites of one grid keep the gap.
    let mut taken =
        HashMap::with_capacity(solution.patches.iter().map(|patch| patch.cells.len()).sum());
    for (index, patch) in solution.patches.iter().enumerate() {
        require!(
            patch.grid < solution.grids.len(),
            "patch {index} names no grid"
        );
        require!(
            patch.cells.len() >= instance.min_patch_cells,
            "patch {index} is too small"
        );
        let mut addresses = HashSet::with_capacity(patch.cells.len());
        for cell in &patch.cells {
            let address = grid.address_of(cell, &solution.grids[patch.grid], slack)?;
            require!(
                taken.insert((patch.grid, address), cell).is_none(),
                "two cells lie at {}",
                cell[0]
            );
            addresses.insert(address);
        }
        require!(
            grid.is_connected(addresses),
            "patch {index} is not joined edge to edge"
        );
    }
    require!(
        solution.count == taken.len(),
        "count is {}, but {} cells are listed",
        solution.count,
        taken.len()
    );
    require!(
        solution.upper_bound >= solution.count,
        "upper_bound is below count"
    );
    let coverage =
        taken.len() as f64 * ring::signed_area(&grid.tiles[0].corners) / instance.outline.area();
    require!(
        (solution.coverage - coverage).abs() <= FIGURE_TOLERANCE,
        "coverage is {coverage}, not {}",
        solution.coverage
    );

    let mut in_order: Vec<_> = taken.into_iter().collect();
    in_order.sort_unstable_by_key(|(address, _)| *address);
    if solution.grids.len() > 1 {
        verify_grids_apart(&in_order, instance.gap, slack)?;
    }
    let boundary = BoundaryIndex::new(&instance.outline);
    for (_, cell) in &in_order {
        Fault::if_abandoned(is_abandoned)?;
        let centre = ring::mean_vertex(cell);
        let clear = boundary
            .edges_within(centre, centre.distance(cell[0]) + instance.margin)
            .all(|edge| {
                !cuts(edge, cell, slack)
                    && (instance.margin <= slack || distance(edge, cell) >= instance.margin - slack)
            });
        require!(
            clear,
            "the cell at {} crosses the boundary or the margin",
            cell[0]
        );
    }
    let outside = boundary.first_outside(in_order.iter().map(|(_, cell)| ring::mean_vertex(cell)));
    outside.map_or(Ok(()), |index| {
        Err(Fault(format!(
            "the cell at {} is outside the outline",
            in_order[index].1[0]
        )))
    })
}

fn verify_grids_apart(
    cells: &[((usize, Address), &Vec<Point>)],
    gap: f64,
    slack: f64,
) -> Result<(), Fault> {
    let boxed = |&((grid, _), cell): &(_, &'_ Vec<Point>)| {
        (
            Rectangle::from_aabb(
                Bounds::around(cell.iter().copied())
                    .grown(gap / 2.0)
                    .envelope(),
            ),
            grid,
        )
    };
    let boxes = cells
        .iter()
        .map(boxed)
        .zip(0..)
        .map(|((bounds, grid), at): (_, usize)| GeomWithData::new(bounds, (grid, at)));
    let boxes: RTree<GeomWithData<_, (usize, usize)>> = RTree::bulk_load(boxes.collect());
    for (own, other) in boxes
        .intersection_candidates_with_other_tree(&boxes)
        .filter(|(a, b)| a.data.0 != b.data.0)
    {
        let (own, other) = (cells[own.data.1].1, cells[other.data.1].1);
        let is_clear = |edge: Segment| {
            !cuts(&edge, own, slack) && (gap <= slack || distance(&edge, own) >= gap - slack)
        };
        let is_apart = ring::edges(other).all(is_clear)
            && !ring::encloses(ring::edges(own), ring::mean_vertex(other));
        require!(
            is_apart,
            "the cells at {} and {} overlap or break the gap",
            own[0],
            other[0]
        );
    }
    Ok(())
}

/// Whether any of `edge` is left after clipping it to the cell shrunk by `slack`.
fn cuts(edge: &Segment, cell: &[Point], slack: f64) -> bool {
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for side in ring::edges(cell) {
        let depth = |point: Point| side.left_normal().dot(point - side.from) - slack;
        let (at_start, at_end) = (depth(edge.from), depth(edge.to));
        match (at_start > 0.0, at_end > 0.0) {
            (false, false) => return false,
            (false, true) => enters = enters.max(at_start / (at_start - at_end)),
            (true, false) => leaves = leaves.min(at_start / (at_start - at_end)),
            (true, true) => {}
        }
    }
    enters < leaves
}

fn distance(edge: &Segment, cell: &[Point]) -> f64 {
    ring::edges(cell)
        .map(|side| side.distance_to_segment(edge))
        .fold(f64::MAX, f64::min)
}

struct Tile {
    offset: Point,
    /// About its own centre, counter-clockwise.
    corners: Vec<Point>,
}

struct Grid {
    basis: [Point; 2],
    tiles: Vec<Tile>,
    gap: f64,
    period_deg: f64,
}

impl Grid {
    fn new(cell: Cell, gap: f64) -> Self {
        let regular = |corners: u32, radius: f64, first_turn: f64| {
            let corner = |index| {
                Point::at_angle(TAU * (first_turn + f64::from(index) / f64::from(corners))) * radius
            };
            (0..corners).map(corner).collect()
        };
        let toward = |degrees: f64, length: f64| Point::at_angle(degrees.to_radians()) * length;
        let centred = |corners| Tile {
            offset: Point::ORIGIN,
            corners,
        };
        let root_3 = 3.0_f64.sqrt();
        match cell {
            Cell::Triangle { side } => {
                let (radius, between_centres) = (side / root_3, side / root_3 + gap);
                let pointing_down = Tile {
                    offset: toward(30.0, between_centres),
                    corners: regular(3, radius, -0.25),
                };
                let basis = [0.0, 60.0].map(|angle| toward(angle, between_centres * root_3));
                Self {
                    basis,
                    tiles: vec![centred(regular(3, radius, 0.25)), pointing_down],
                    gap,
                    period_deg: 60.0,
                }
            }
            Cell::Hexagon { side } => {
                let basis = [30.0, 90.0].map(|angle| toward(angle, side * root_3 + gap));
                Self {
                    basis,
                    tiles: vec![centred(regular(6, side, 0.0))],
                    gap,
                    period_deg: 60.0,
                }
            }
            Cell::Rectangle { width, height } => {
                let signs = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)];
                let corners = signs
                    .map(|(x, y)| Point::new(x * width, y * height) / 2.0)
                    .to_vec();
                let basis = [Point::new(width + gap, 0.0), Point::new(0.0, height + gap)];
                Self {
                    basis,
                    tiles: vec![centred(corners)],
                    gap,
                    period_deg: if width == height { 90.0 } else { 180.0 },
                }
            }
        }
    }

    fn centre(&self, (first, second, tile): Address) -> Point {
        self.basis[0] * first as f64 + self.basis[1] * second as f64 + self.tiles[tile].offset
    }

    fn nearest(&self, point: Point) -> Address {
        let [first, second] = self.basis;
        let candidates = self.tiles.iter().enumerate().map(|(index, tile)| {
            let (relative, area) = (point - tile.offset, first.cross(second));
            (
                (relative.cross(second) / area).round() as i64,
                (first.cross(relative) / area).round() as i64,
                index,
            )
        });
        let miss = |address: &Address| self.centre(*address).distance(point);
        candidates
            .min_by(|a, b| miss(a).total_cmp(&miss(b)))
            .expect("a grid has a tile")
    }

    fn address_of(&self, cell: &[Point], pose: &Pose, slack: f64) -> Result<Address, Fault> {
        require!(
            cell.len() == self.tiles[0].corners.len(),
            "a cell has {} corners",
            cell.len()
        );
        let rotation = pose.rotation();
        let local: Vec<Point> = cell
            .iter()
            .map(|&corner| rotation.apply_inverse(corner - pose.position()))
            .collect();
        let address = self.nearest(ring::mean_vertex(&local));
        let (centre, expected) = (self.centre(address), &self.tiles[address.2].corners);
        let matches_from = |start: usize| {
            let mut pairs = local.iter().zip(expected.iter().cycle().skip(start));
            pairs.all(|(&corner, &wanted)| corner.distance(centre + wanted) <= slack)
        };
        require!(
            (0..cell.len()).any(matches_from),
            "the cell at {} is off its grid or of the wrong size",
            cell[0]
        );
        Ok(address)
    }

    fn is_connected(&self, mut unreached: HashSet<Address>) -> bool {
        let mut frontier: Vec<Address> = unreached.iter().take(1).copied().collect();
        unreached.retain(|address| *address != frontier[0]);
        while let Some(address) = frontier.pop() {
            for side in ring::edges(&self.tiles[address.2].corners) {
                let to_side = side.from.lerp(side.to, 0.5);
                let across =
                    self.nearest(self.centre(address) + to_side * 2.0 + to_side.unit() * self.gap);
                if unreached.remove(&across) {
                    frontier.push(across);
                }
            }
        }
        unreached.is_empty()
    }
}
