//! A drawing's items as a table: a header, then a row for each.

use crate::geometry::drawing::{Datum, Drawing};

pub fn render(drawing: &Drawing) -> anyhow::Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    for layer in drawing.layers.iter().filter(|layer| layer.role.is_answer()) {
        table.write_record(layer.columns)?;
        for figure in &layer.figures {
            table.write_record(figure.values.iter().map(cell))?;
        }
    }
    Ok(table.into_inner()?)
}

/// An apostrophe keeps a spreadsheet from running text as a formula.
fn cell(value: &Datum) -> String {
    match value {
        Datum::Index(index) => index.to_string(),
        Datum::Number(number) => format!("{number:?}"),
        Datum::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{text}"),
        Datum::Text(text) => text.clone(),
    }
}
