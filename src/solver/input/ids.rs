//! The ids and quantities of a list of items.

use std::collections::HashMap;

use super::{Invalid, Whole, count};

pub const MAX_ID_CHARS: usize = 200;

pub struct Ids {
    list: &'static str,
    noun: &'static str,
    most: usize,
    total: usize,
    indices: HashMap<String, usize>,
}

impl Ids {
    /// For the list at the pointer `list`, which has `length` entries and may hold `most` items in all.
    pub fn new(
        list: &'static str,
        length: usize,
        noun: &'static str,
        most: usize,
    ) -> Result<Self, Invalid> {
        match length {
            0 => Err(Invalid::new(list, format!("is empty; list the {noun}"))),
            _ if length > most => Err(Invalid::new(
                list,
                format!("lists {length} {noun}, past the limit of {most}"),
            )),
            _ => Ok(Self {
                list,
                noun,
                most,
                total: 0,
                indices: HashMap::new(),
            }),
        }
    }

    /// Checks the next entry, and returns its quantity.
    pub fn add(&mut self, id: &str, quantity: Option<Whole>) -> Result<usize, Invalid> {
        let index = self.indices.len();
        let at = |field: &str| format!("{}/{index}/{field}", self.list);
        if !(1..=MAX_ID_CHARS).contains(&id.chars().count()) {
            return Err(Invalid::new(
                at("id"),
                format!("must have 1 to {MAX_ID_CHARS} characters"),
            ));
        }
        if let Some(earlier) = self.indices.insert(id.to_owned(), index) {
            return Err(Invalid::new(
                at("id"),
                format!(
                    "is also the id of {}/{earlier}; use `quantity` for copies",
                    self.list
                ),
            ));
        }
        let quantity = count(quantity, 1, &at("quantity"))?;
        self.total = self.total.saturating_add(quantity);
        if self.total > self.most {
            return Err(Invalid::new(
                at("quantity"),
                format!(
                    "takes the order past the limit of {} {}",
                    self.most, self.noun
                ),
            ));
        }
        Ok(quantity)
    }
}
