//! A drawing's items as a table: a header, then a row for each.

use crate::geometry::drawing::Drawing;

pub fn render(drawing: &Drawing) -> anyhow::Result<Vec<u8>> {
    let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    for layer in drawing.layers.iter().filter(|layer| layer.role.is_answer()) {
        table.write_record(layer.columns)?;
        for figure in &layer.figures {
            table.serialize(&figure.values)?;
        }
    }
    Ok(table.into_inner()?)
}
