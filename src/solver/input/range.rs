//! Refuses the numbers of a layout that are too large to be judged. A verifier that subtracts them
//! would be left with their rounding, and could pass anything.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::numbers::LARGEST_DEGREES;
use crate::geometry::Precision;

/// The fields of a layout that hold lengths.
const LENGTHS: [&str; 9] = [
    "x", "y", "radius", "basis", "vertices", "cells", "flat", "corners", "centre",
];

/// The fields that list objects. serde would take a list of values for one, whose numbers have no names.
const OBJECTS: [&str; 7] = [
    "placements",
    "motif",
    "circles",
    "grids",
    "patches",
    "charts",
    "modules",
];

/// Walks through any JSON, and keeps nothing of it.
#[derive(Clone, Copy)]
pub struct LayoutRange {
    farthest: f64,
    /// For the numbers in the value that it is at.
    largest: f64,
    /// How many lists may be nested in that value.
    lists: usize,
}

impl LayoutRange {
    pub fn new(precision: Precision) -> Self {
        Self {
            farthest: precision.farthest_position(),
            largest: f64::INFINITY,
            lists: usize::MAX,
        }
    }

    fn within(self, field: &str) -> Self {
        let largest = match field {
            // A search may add some turns to the largest angle that a request can list.
            "rotation_deg" => 2.0 * LARGEST_DEGREES,
            _ if LENGTHS.contains(&field) => self.farthest,
            _ => f64::INFINITY,
        };
        let lists = match field {
            "sheet" => 0,
            _ if OBJECTS.contains(&field) => 1,
            _ => usize::MAX,
        };
        Self {
            largest,
            lists,
            ..self
        }
    }
}

impl<'de> DeserializeSeed<'de> for LayoutRange {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for LayoutRange {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("any JSON")
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<(), E> {
        if number.abs() > self.largest {
            return Err(E::custom(format!(
                "is too large to be checked to the precision; it must be within ±{:.1e}, not {number:e}",
                self.largest
            )));
        }
        Ok(())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<(), E> {
        self.visit_f64(number as f64)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<(), E> {
        self.visit_f64(number as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let Some(lists) = self.lists.checked_sub(1) else {
            return Err(de::Error::custom("must not be a list"));
        };
        while items.next_element_seed(Self { lists, ..self })?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(name) = fields.next_key::<String>()? {
            fields.next_value_seed(self.within(&name))?;
        }
        Ok(())
    }

    fn visit_str<E>(self, _: &str) -> Result<(), E> {
        Ok(())
    }

    fn visit_bool<E>(self, _: bool) -> Result<(), E> {
        Ok(())
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }
}
