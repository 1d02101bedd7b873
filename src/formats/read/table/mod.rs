//! A table of points, or a [`list`] of what is ordered, as spreadsheets save them.

mod cells;
mod columns;
pub mod list;
mod numbers;
mod rings;
mod rows;

use super::options::{DecimalMark, Options};
use super::refusal::{Read, quoted, refuse};
use super::sketch::{Sketch, Unit};
use crate::geometry::Point;
use cells::{Row, Table};
use columns::NO_TABLE;
use numbers::Figure;

pub fn read(text: &str, options: &Options) -> Read<Sketch> {
    let mut sketch = Sketch::default();
    let Table { delimiter, rows } = cells::table(text, likeness_to_a_point)?;
    let columns = columns::find(&rows, &mut sketch.warnings)?;
    let point_rows = rows::of_points(&rows, &columns, &mut sketch.warnings)?;
    if point_rows.len() < 3 {
        refuse!("{NO_TABLE}");
    }

    let cells: Vec<&str> = point_rows
        .iter()
        .flat_map(|row| columns.axes.map(|column| row.cell(column)))
        .collect();
    let figures: Vec<Figure> = cells
        .iter()
        .filter_map(|cell| Figure::parse(cell))
        .collect();
    let mark = match options.decimal_mark {
        Some(mark) => mark,
        None => numbers::decimal_mark(&cells, &figures, delimiter, &mut sketch.warnings),
    };

    // All is brought to the first unit that the table names.
    let in_cells = || figures.iter().find_map(|figure| figure.unit);
    let unit = columns.units[0]
        .or(columns.units[1])
        .or_else(in_cells)
        .or_else(|| columns::unit_in_notes(&rows, &columns));
    let length = |figure: &Figure, axis: usize| match figure.unit.or(columns.units[axis]).zip(unit)
    {
        Some((own, common)) => figure.value(mark) * (own.millimetres / common.millimetres),
        None => figure.value(mark),
    };
    let (pairs, _) = figures.as_chunks();
    let points: Vec<Point> = pairs
        .iter()
        .map(|[x, y]| Point::new(length(x, 0), length(y, 1)))
        .collect();
    sketch.unit = unit.map(|unit| Unit {
        millimetres: unit.millimetres,
        note: match unit.symbol {
            symbol if symbol == options.units.symbol() => String::new(),
            symbol => format!("the table's unit is `{symbol}`"),
        },
    });

    let listed = rings::Listed {
        points: &points,
        rows: &point_rows,
        headings: columns.headings.map(|at| &rows[at]),
        axes: columns.axes,
    };
    for ring in rings::split(&listed, &mut sketch.warnings) {
        let name = format!(
            "the ring that starts on line {}",
            point_rows[ring.start].line
        );
        let bend = |at: usize| {
            Ok([
                points[at].x,
                points[at].y,
                bulge_in(point_rows[at], columns.bulge, mark)?,
            ])
        };
        sketch.add_ring(name, &ring.map(bend).collect::<Read<Vec<_>>>()?)?;
    }
    Ok(sketch)
}

fn likeness_to_a_point(row: &Row) -> usize {
    match row.numeric_columns().len() {
        0 | 1 => 0,
        numbers if numbers < row.cells().filter(|cell| !cell.is_empty()).count() => 1,
        _ => 2,
    }
}

/// An empty cell is a straight edge.
fn bulge_in(row: &Row, column: Option<usize>, mark: DecimalMark) -> Read<f64> {
    let cell = column.map_or("", |column| row.cell(column));
    match Figure::parse(cell) {
        Some(figure) => Ok(figure.value(mark)),
        None if cell.is_empty() => Ok(0.0),
        None => refuse!(
            "line {} of the table has a bulge that is no number: {}",
            row.line,
            quoted(cell)
        ),
    }
}
