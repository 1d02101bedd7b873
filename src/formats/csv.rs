//! A drawing's items as a table: a header, then a row for each.

use crate::geometry::drawing::{Datum, Drawing};

/// Tells a spreadsheet that the file is UTF-8. Most other programs would take it for a part of the first heading.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub fn render(drawing: &Drawing, has_byte_order_mark: bool) -> Vec<u8> {
    let mut table = start(has_byte_order_mark);
    for layer in drawing.layers.iter().filter(|layer| layer.role.is_answer()) {
        table += &(layer.columns.join(",") + "\n");
        for figure in &layer.figures {
            table += &row(figure.values.iter());
        }
    }
    table.into_bytes()
}

/// A row for each sheet. `None` if the drawing has no figures for them.
pub fn of_sheets(drawing: &Drawing, has_byte_order_mark: bool) -> Option<Vec<u8>> {
    let first = drawing
        .sheets
        .first()
        .filter(|first| !first.values.is_empty())?;
    let names: Vec<&str> = first.values.iter().map(|(name, _)| *name).collect();
    let mut table = start(has_byte_order_mark) + &format!("sheet,{}\n", names.join(","));
    for (index, sheet) in drawing.sheets.iter().enumerate() {
        table += &format!(
            "{index},{}",
            row(sheet.values.iter().map(|(_, value)| value))
        );
    }
    Some(table.into_bytes())
}

fn start(has_byte_order_mark: bool) -> String {
    if has_byte_order_mark {
        return BYTE_ORDER_MARK.to_owned();
    }
    String::new()
}

fn row<'a>(values: impl Iterator<Item = &'a Datum>) -> String {
    values.map(cell).collect::<Vec<_>>().join(",") + "\n"
}

fn cell(value: &Datum) -> String {
    match value {
        Datum::Index(index) => index.to_string(),
        Datum::Number(number) => format!("{number:?}"),
        Datum::Text(text) => text_cell(text),
    }
}

/// An apostrophe keeps a spreadsheet from running text as a formula. Quotes keep it from starting a
/// new cell within the text, which it may do at other separators than the comma. The `csv` crate
/// quotes only for its own separator, or else all text.
fn text_cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) {
        "'"
    } else {
        ""
    };
    let may_separate = |character: char| character.is_whitespace() || ",;|\"".contains(character);
    if text.contains(may_separate) {
        return format!("\"{guard}{}\"", text.replace('"', "\"\""));
    }
    format!("{guard}{text}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_stays_one_cell_of_text_under_any_separator() {
        assert_eq!(
            ["plain-1", "=1+1", "a;=1+1"].map(text_cell),
            ["plain-1", "'=1+1", "\"a;=1+1\""]
        );
        for id in [
            "a;=1+1",
            "a\t=1+1",
            "a,=1+1",
            "a =1+1",
            "a\";=1+1",
            "a\r\n=1+1",
            "Tür 板",
        ] {
            for separator in *b",;\t " {
                let line = text_cell(id);
                let mut reader = csv::ReaderBuilder::new()
                    .delimiter(separator)
                    .from_reader(line.as_bytes());
                assert_eq!(reader.headers().unwrap(), vec![id]);
            }
        }
    }
}
