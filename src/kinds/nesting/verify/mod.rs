//! Checks each part's angle and place, each pair of neighbours, and the figures.
//!
//! It cannot check the bounds and proofs, beyond that the layout does not refute them.

mod claims;

use std::collections::HashMap;

use geo::{ConvexHull, Euclidean, Length, LinesIter};

use super::model::{NestedPart, Nesting, NestingSolution, Part, SheetLayout};
use crate::geometry::{Bounds, Point, Polygon, Pose, Shape};
use crate::solver::{Audit, Fault, MultiPolygon, require};
use crate::verify::{Clearance, Culprit, Motion, Region, agrees, area, try_near_pairs};

/// One side of a part, as the checks need it.
struct Side {
    polygon: Polygon,
    /// The cores for the gap and for the margin.
    among_parts: Region,
    on_sheet: Region,
    hull: Vec<Point>,
    bounds: Bounds,
    area: f64,
    perimeter: f64,
    rings: usize,
}

/// A sheet, or the strip as far as it is used.
struct Container {
    region: Region,
    left_end: f64,
    area: f64,
}

struct Placed<'a> {
    /// Among the solution's placements.
    index: usize,
    stated: &'a NestedPart,
    side: &'a Side,
    motion: Motion,
    /// It holds the part, and is not the least such box.
    bounds: Bounds,
}

pub fn verify(instance: &Nesting, solution: &NestingSolution, audit: &Audit) -> Result<(), Fault> {
    let parts: HashMap<&str, &Part> = instance
        .parts
        .iter()
        .map(|part| (&*part.id, part))
        .collect();
    claims::verify_order(&parts, solution, audit)?;
    claims::verify_totals(instance, solution)?;
    let stock = claims::verify_stock(instance, solution, audit)?;

    let mut sheets: Vec<Vec<usize>> = vec![Vec::new(); solution.layouts.len()];
    for (index, stated) in solution.placements.iter().enumerate() {
        require!(
            stated.sheet < sheets.len(),
            "`{}` is on no sheet",
            stated.id
        );
        sheets[stated.sheet].push(index);
    }
    claims::verify_patterns(solution, &sheets)?;

    let precision = instance.precision.length();
    let gap = Clearance::between_parts(instance.gap, precision, audit.is_abandoned);
    let margin = Clearance::from_boundary(instance.margin, precision, audit.is_abandoned);
    let mut sides = HashMap::new();
    for stated in &solution.placements {
        audit.poll()?;
        let side = || Side::new(parts[&*stated.id], stated.mirrored, &gap, &margin);
        sides
            .entry((&*stated.id, stated.mirrored))
            .or_insert_with(side);
    }

    // The other sheets of a pattern are the same as its first.
    let mut containers = HashMap::new();
    let mut first_sheets = Vec::new();
    for pattern in &solution.patterns {
        let (layout, stock) = (&solution.layouts[pattern.sheet], stock[pattern.sheet]);
        let container = containers
            .entry(stock)
            .or_insert_with(|| Container::new(instance, stock, layout));
        let placed = |&index: &usize| Placed::new(index, &solution.placements[index], &sides);
        let sheet: Vec<Placed> = sheets[pattern.sheet].iter().map(placed).collect();

        require!(!sheet.is_empty(), "a sheet is empty");
        verify_inside(&sheet, container, instance.margin, &margin, audit)?;
        verify_apart(&sheet, instance.gap, &gap, audit)?;
        first_sheets.push(sheet);
    }
    audit.end_if_faulty()?;

    let (mut parts_area, mut sheets_area) = (0.0, 0.0);
    for (pattern, sheet) in solution.patterns.iter().zip(&first_sheets) {
        let layout = &solution.layouts[pattern.sheet];
        let container = &containers[&stock[pattern.sheet]];
        verify_figures(instance, layout, sheet, container)?;
        parts_area += pattern.count as f64 * layout.utilization * container.area;
        sheets_area += pattern.count as f64 * container.area;
    }
    let utilization = if sheets.is_empty() {
        0.0
    } else {
        parts_area / sheets_area
    };
    require!(
        agrees(solution.utilization, utilization),
        "utilization is {utilization}"
    );

    if let Some(offcut) = &solution.offcut {
        let last = solution.layouts.last().zip(stock.last());
        let (layout, stock) = last.ok_or_else(|| Fault::new("the offcut is of no sheet"))?;
        let edge = Clearance::from_boundary(0.0, precision, audit.is_abandoned);
        verify_offcut(offcut, layout, &containers[stock], &edge, precision)?;
    }
    Ok(())
}

fn verify_inside(
    sheet: &[Placed],
    container: &Container,
    distance: f64,
    margin: &Clearance,
    audit: &Audit,
) -> Result<(), Fault> {
    for placed in sheet {
        if !margin.is_inside(&container.region, &placed.side.on_sheet, placed.motion) {
            audit.note(|| {
                placed
                    .culprit()
                    .escape_from(&container.region, "sheet", distance)
            })?;
        }
    }
    Ok(())
}

fn verify_figures(
    instance: &Nesting,
    layout: &SheetLayout,
    sheet: &[Placed],
    container: &Container,
) -> Result<(), Fault> {
    let sides = || sheet.iter().map(|placed| placed.side);
    let used_width = right_end(sheet) + instance.margin - container.left_end;
    require!(
        (layout.used_width - used_width).abs() <= instance.precision.length(),
        "used_width is {used_width}"
    );
    let share = sides().map(|side| side.area).sum::<f64>() / container.area;
    require!(
        agrees(layout.utilization, share),
        "a sheet's utilization is {share}"
    );
    let cut_length: f64 = sides().map(|side| side.perimeter).sum();
    require!(
        agrees(layout.cut_length / cut_length, 1.0),
        "cut_length is {cut_length}"
    );
    let pierces: usize = sides().map(|side| side.rings).sum();
    require!(layout.pierces == pierces, "pierces is {pierces}");
    Ok(())
}

/// It is one valid piece of the last sheet, to the right of what is used.
fn verify_offcut(
    offcut: &MultiPolygon,
    last: &SheetLayout,
    container: &Container,
    edge: &Clearance,
    precision: f64,
) -> Result<(), Fault> {
    let shape = Shape::new(&offcut.coordinates, &mut Vec::new());
    let shape = shape.map_err(|error| Fault::new(format!("the offcut is no shape: {error}")))?;
    let [piece] = shape.polygons() else {
        return Err(Fault::new("the offcut is not one piece"));
    };
    require!(
        shape.bounds().min.x >= container.left_end + last.used_width - precision,
        "the offcut reaches into what is used"
    );
    require!(
        edge.is_inside(
            &container.region,
            &edge.core_of(piece),
            Motion::of(&Pose::default())
        ),
        "the offcut leaves the sheet"
    );
    Ok(())
}

/// For the parts of one sheet.
fn verify_apart(
    sheet: &[Placed],
    distance: f64,
    gap: &Clearance,
    audit: &Audit,
) -> Result<(), Fault> {
    let are_apart = |first: usize, second: usize| {
        let (fixed, moved) = (&sheet[first], &sheet[second]);
        let offset = fixed.motion.apply_inverse(moved.stated.pose().position());
        let relative = Pose::new(
            offset,
            moved.stated.rotation_deg - fixed.stated.rotation_deg,
        );
        gap.are_apart(
            &fixed.side.among_parts,
            &moved.side.among_parts,
            Motion::of(&relative),
        )
    };

    let boxes = sheet.iter().map(|placed| placed.bounds);
    try_near_pairs(boxes, distance, |first, second| {
        if are_apart(first, second) {
            return Ok(());
        }
        audit.note(|| {
            sheet[first]
                .culprit()
                .clash_with(sheet[second].culprit(), distance)
        })
    })
}

/// The greatest x of any part.
fn right_end(sheet: &[Placed]) -> f64 {
    let mut from_the_right: Vec<&Placed> = sheet.iter().collect();
    from_the_right.sort_by(|a, b| b.bounds.max.x.total_cmp(&a.bounds.max.x));

    let mut right_end = f64::MIN;
    for placed in from_the_right {
        if placed.bounds.max.x <= right_end {
            break;
        }
        right_end = placed
            .side
            .hull
            .iter()
            .map(|&vertex| placed.motion.apply(vertex).x)
            .fold(right_end, f64::max);
    }
    right_end
}

impl Container {
    fn new(instance: &Nesting, stock: usize, layout: &SheetLayout) -> Self {
        let sheet = &instance.stock[stock].sheet;
        let outline = sheet.bounds(layout.used_width);
        let strip = [Polygon::solid(outline.corners().to_vec())];
        Self {
            region: Region::new(sheet.shape().map_or(&strip, Shape::polygons)),
            left_end: outline.min.x,
            area: sheet
                .shape()
                .map_or(outline.width() * outline.height(), area),
        }
    }
}

impl<'a> Placed<'a> {
    fn new(
        index: usize,
        stated: &'a NestedPart,
        sides: &'a HashMap<(&'a str, bool), Side>,
    ) -> Self {
        let (side, motion) = (
            &sides[&(&*stated.id, stated.mirrored)],
            Motion::of(&stated.pose()),
        );
        Self {
            index,
            stated,
            side,
            motion,
            bounds: Bounds::around(side.bounds.corners().map(|corner| motion.apply(corner))),
        }
    }

    fn culprit(&self) -> Culprit {
        let (index, NestedPart { id, sheet, .. }) = (self.index, self.stated);
        let name = format!("`{id}` (placement {index}, sheet {sheet})");
        Culprit::new(
            format!("/placements/{index}"),
            name,
            &self.side.polygon,
            self.motion,
        )
    }
}

impl Side {
    fn new(part: &Part, is_mirrored: bool, gap: &Clearance, margin: &Clearance) -> Self {
        let mut polygon = part.polygon().clone();
        if is_mirrored {
            for ring in polygon.holes.iter_mut().chain([&mut polygon.outer]) {
                *ring = ring
                    .iter()
                    .rev()
                    .map(|vertex| Point::new(-vertex.x, vertex.y))
                    .collect();
            }
        }

        let for_geo = geo::Polygon::from(&polygon);
        let hull = for_geo.convex_hull();
        let hull: Vec<Point> = hull
            .exterior()
            .coords()
            .map(|&coord| coord.into())
            .collect();
        Self {
            among_parts: gap.core_of(&polygon),
            on_sheet: margin.core_of(&polygon),
            bounds: Bounds::around(hull.iter().copied()),
            hull,
            area: area(&part.shape),
            perimeter: for_geo
                .lines_iter()
                .map(|edge| Euclidean.length(&edge))
                .sum(),
            rings: 1 + for_geo.interiors().len(),
            polygon,
        }
    }
}
