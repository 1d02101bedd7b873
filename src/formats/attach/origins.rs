//! Where each line of an expanded order came from, so that an error names what the caller wrote.

use crate::formats::read::{Column, Columns};
use crate::solver::{Invalid, OrderField};

pub struct Origins {
    /// That of the order's field.
    pub pointer: String,
    /// For each line, the index of its entry in the request, or its line in the list.
    pub numbers: Vec<u64>,
    /// The list's name and columns, if the order is one.
    pub list: Option<(String, Columns)>,
}

impl Origins {
    pub fn of(order: OrderField) -> Self {
        Self {
            pointer: format!("/input/{}", order.name()),
            numbers: Vec::new(),
            list: None,
        }
    }

    /// For an error in the expanded order.
    pub fn traced(&self, invalid: Invalid) -> Invalid {
        let Some((number, rest)) = self.split(&invalid.pointer) else {
            return invalid;
        };
        if self.list.is_none() {
            return Invalid::new(
                format!("{}/{number}{rest}", self.pointer),
                self.traced_within(&invalid.detail),
            );
        }

        let column = match rest.split('/').nth(1) {
            Some("id") => Some(Column::Id),
            Some("quantity") => Some(Column::Quantity),
            Some("rotations_deg") => Some(Column::Rotations),
            Some("allow_mirror") => Some(Column::Mirror),
            Some("sides") => rest
                .strip_prefix("/sides/")
                .and_then(|side| side.parse().ok())
                .map(Column::Side),
            _ => None,
        };
        self.in_list(number, column, &invalid.detail)
    }

    /// A detail may point at another entry, such as that whose id is the same.
    fn traced_within(&self, detail: &str) -> String {
        let at = detail.find(&self.pointer).unwrap_or(detail.len());
        match self.split(&detail[at..]) {
            Some((number, rest)) => format!("{}{}/{number}{rest}", &detail[..at], self.pointer),
            None => detail.to_owned(),
        }
    }

    /// An error at a line of the list.
    pub fn in_list(&self, line: u64, column: Option<Column>, detail: &str) -> Invalid {
        let (name, columns) = self.list.as_ref().expect("the order is a list");
        let place = column.map_or_else(
            || format!("line {line}"),
            |column| columns.place(line, column),
        );
        Invalid::new(
            format!("{}/file", self.pointer),
            format!("`{name}`, {place}: {detail}"),
        )
    }

    /// For a text that begins with the pointer of a line: that line's origin, and the rest of the text.
    fn split<'a>(&self, text: &'a str) -> Option<(u64, &'a str)> {
        let within = text.strip_prefix(&self.pointer)?.strip_prefix('/')?;
        let rest = within.trim_start_matches(|own: char| own.is_ascii_digit());
        let index: usize = within[..within.len() - rest.len()].parse().ok()?;
        Some((*self.numbers.get(index)?, rest))
    }
}
