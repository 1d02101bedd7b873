//! What `tilewright nest` tells of the order that it read, and of the layout.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::Value;

use crate::geometry::arcs::Side;
use crate::geometry::artwork::Artwork;
use crate::geometry::drawing::Drawing;
use crate::geometry::{Bounds, Point, flatten};
use crate::solver::{self, StopReason, StoredResult, Units};

/// A message names no more parts than this.
const MOST_NAMED: usize = 20;

/// `request` is the stored one, which holds what the files did.
pub fn of_order(request: &Value, units: Units) -> String {
    let input = &request["input"];
    let mut rows = vec![
        ["Part", "Quantity", "Size", "Holes"]
            .map(str::to_owned)
            .to_vec(),
    ];
    let mut count = 0;
    for part in list(&input["parts"]) {
        count += whole(&part["quantity"]);
        rows.push(
            [
                vec![text(&part["id"]), part["quantity"].to_string()],
                size_and_holes(&part["shape"]),
            ]
            .concat(),
        );
    }
    let shapes = Drawing::counted(rows.len() - 1, "shape");
    let mut printout = format!(
        "Read {} of {shapes}, in {}:\n{}",
        Drawing::counted(count, "part"),
        units.symbol(),
        table(&rows)
    );

    let sheets = list(&input["stock"])
        .iter()
        .map(|own| (format!(" `{}`", text(&own["id"])), &own["sheet"]));
    for (name, sheet) in sheets.chain([(String::new(), &input["sheet"])]) {
        let (unit, length) = (units.symbol(), |side: &str| sheet[side].as_f64());
        printout += &match (
            &size_and_holes(sheet)[..],
            length("width"),
            length("height"),
        ) {
            ([size, holes], ..) => format!("Sheet{name}: {size} {unit}; holes: {holes}\n"),
            (_, Some(width), Some(height)) => {
                format!("Sheet{name}: {} {unit}\n", size(Point::new(width, height)))
            }
            (_, None, Some(height)) => format!("Strip: {height} {unit} high\n"),
            _ => continue,
        };
    }
    printout
}

/// Empty for what is no shape.
fn size_and_holes(shape: &Value) -> Vec<String> {
    let Ok(rings) = solver::shape_rings(&shape.to_string(), usize::MAX) else {
        return Vec::new();
    };
    let pieces = list(&shape["coordinates"]).len().max(1);
    let of_polygon = Bounds::around(rings.iter().flatten().copied());
    let bounds = true_bounds(&shape["artwork"], of_polygon.diagonal()).unwrap_or(of_polygon);
    vec![
        size(bounds.max - bounds.min),
        (rings.len() - pieces).to_string(),
    ]
}

/// A polygon stands a little off its curves, and a user expects the size that was drawn.
fn true_bounds(artwork: &Value, size: f64) -> Option<Bounds> {
    /// Finer than the digits that are printed.
    const TOLERANCE_SHARE: f64 = 1e-6;
    const MOST_CHORDS: usize = 100_000;
    let (mut points, mut chords_left) = (Vec::new(), MOST_CHORDS);
    for own in Vec::<Artwork>::deserialize(artwork).ok()? {
        let curves = own.rings.first()?.curves();
        points.extend(
            flatten::ring(curves, TOLERANCE_SHARE * size, Side::On, &mut chords_left).ok()?,
        );
    }
    Some(Bounds::around(points))
}

pub fn of_result(
    caption: &str,
    solution: &Value,
    result: &StoredResult,
    written: &[PathBuf],
) -> String {
    let stopped = match result.stop_reason {
        Some(StopReason::Cancelled) => " The search was stopped, and this is its best.",
        Some(StopReason::Optimal) if solution["verdict"] == "all_placed" => " No layout is better.",
        _ => "",
    };
    let mut printout = format!("\n{caption}.{stopped}\n");
    let (whole_layout, sheets) = written.split_first().expect("a layout is written");

    let mut rows = vec![
        ["Sheet", "Count", "Used", "Cut length", "Pierces", "Stock"]
            .map(str::to_owned)
            .to_vec(),
    ];
    for pattern in list(&solution["patterns"]) {
        let (first, count) = (whole(&pattern["sheet"]), whole(&pattern["count"]));
        let layout = &solution["layouts"][first];
        let figure = |name: &str| layout[name].as_f64().unwrap_or_default();
        rows.push(vec![
            if count == 1 {
                first.to_string()
            } else {
                format!("{first} to {}", first + count - 1)
            },
            count.to_string(),
            format!("{:.1}%", 100.0 * figure("utilization")),
            Drawing::short(figure("cut_length")).to_string(),
            layout["pierces"].to_string(),
            text(&layout["stock"]),
        ]);
    }
    if solution["cost"].is_null() {
        rows.iter_mut().for_each(|row| _ = row.pop());
    }
    if rows.len() > 1 {
        printout += &table(&rows);
    }

    if let Some(size) = size_and_holes(&solution["offcut"]).first() {
        printout += &format!(
            "The last sheet leaves an offcut of {size} {}.\n",
            result.units.symbol()
        );
    }
    printout
        + &match sheets {
            [first, .., last] => format!(
                "Wrote {} to look at, and {} to {} to cut.",
                whole_layout.display(),
                first.display(),
                last.display()
            ),
            _ => format!("Wrote {}.", whole_layout.display()),
        }
}

/// `None` if all are placed.
pub fn of_parts_left(solution: &Value) -> Option<String> {
    let reason = plain(solution["reason"].as_str()?);
    let unplaced = list(&solution["unplaced"]);
    let named = unplaced
        .iter()
        .take(MOST_NAMED)
        .map(|left| format!("{} of `{}`", left["quantity"], text(&left["id"])));
    let more = if unplaced.len() > MOST_NAMED {
        " and more"
    } else {
        ""
    };
    Some(format!(
        "parts are left out ({}{more}): {reason}",
        named.collect::<Vec<_>>().join(", ")
    ))
}

/// A warning with the id of the part or the sheet in place of its pointer into `request`.
pub fn with_names(warning: &str, request: &Value) -> String {
    let Some((pointer, rest)) = warning
        .split_once(": ")
        .filter(|(pointer, _)| pointer.starts_with("/input/"))
    else {
        return warning.to_owned();
    };
    let entry: Vec<&str> = pointer.split('/').take(4).collect();
    match request.pointer(&format!("{}/id", entry.join("/"))) {
        Some(id) => format!("`{}`: {rest}", text(id)),
        None => format!("the {}: {rest}", entry[2]),
    }
}

/// A name from a file cannot steer the terminal.
pub fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The first column is set left, and the others right.
fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let mut table = String::new();
    for row in rows {
        table += &format!("  {:<1$}", row[0], widths[0]);
        for (cell, width) in row.iter().zip(&widths).skip(1) {
            table += &format!("  {cell:>width$}");
        }
        table.push('\n');
    }
    table
}

fn size(extent: Point) -> String {
    format!(
        "{} × {}",
        Drawing::short(extent.x),
        Drawing::short(extent.y)
    )
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn whole(value: &Value) -> usize {
    value.as_u64().unwrap_or_default() as usize
}

fn text(value: &Value) -> String {
    plain(value.as_str().unwrap_or_default())
}
