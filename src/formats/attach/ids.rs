//! Tells apart the ids that are made from the names of files.

use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Ids {
    taken: HashSet<String>,
    /// For each stem, so that many alike do not each count up from the start.
    last_numbers: HashMap<String, usize>,
}

impl Ids {
    pub fn besides(taken: impl Iterator<Item = String>) -> Self {
        Self {
            taken: taken.collect(),
            ..Self::default()
        }
    }

    /// `stem`, with a number if it is taken.
    pub fn take(&mut self, stem: &str) -> String {
        let number = self.last_numbers.entry(stem.to_owned()).or_insert(1);
        let mut id = stem.to_owned();
        while !self.taken.insert(id.clone()) {
            *number += 1;
            id = format!("{stem} ({number})");
        }
        id
    }
}
