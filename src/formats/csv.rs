//! A drawing's items as a table: a header, then a row for each.

use serde_json::Value;

use crate::geometry::drawing::{Drawing, Role};

pub fn render(drawing: &Drawing) -> anyhow::Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    for layer in drawing.layers.iter().filter(|layer| layer.role == Role::Items) {
        table.write_record(layer.columns)?;
        for figure in &layer.figures {
            table.write_record(figure.values.iter().map(field))?;
        }
    }
    Ok(table.into_inner()?)
}

/// Text that a spreadsheet would run as a formula gets a leading apostrophe.
fn field(value: &Value) -> String {
    match value {
        Value::String(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{text}"),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_stay_text_and_negative_numbers_stay_numbers() {
        assert_eq!(field(&"=1+1".into()), "'=1+1");
        assert_eq!(field(&(-1.5).into()), "-1.5");
    }
}
