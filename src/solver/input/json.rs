//! Reads JSON into wire types, and turns serde's errors into a pointer and a cause.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, Unexpected, Visitor};
use serde_path_to_error::{Segment, Track};

use super::Invalid;

/// Errors quote the caller's text, which can be megabytes long.
const MAX_QUOTED_CHARS: usize = 300;

/// Reads `text`, which stands at `pointer` in the request.
pub fn parse<'a, T: Deserialize<'a>>(text: &'a str, pointer: &str) -> Result<T, Invalid> {
    parse_with(PhantomData, text, pointer)
}

/// The same, for a reader that has a state.
pub fn parse_with<'a, S: DeserializeSeed<'a>>(
    seed: S,
    text: &'a str,
    pointer: &str,
) -> Result<S::Value, Invalid> {
    let mut deserializer = serde_json::Deserializer::from_str(text);
    let mut track = Track::new();
    let value = seed
        .deserialize(serde_path_to_error::Deserializer::new(
            &mut deserializer,
            &mut track,
        ))
        .map_err(|error| {
            explain(
                &serde_path_to_error::Error::new(track.path(), error),
                pointer,
            )
        })?;
    deserializer
        .end()
        .map_err(|error| Invalid::new(pointer, error.to_string()))?;
    Ok(value)
}

pub fn parse_object<'a, T: Deserialize<'a>>(text: &'a str, pointer: &str) -> Result<T, Invalid> {
    parse(text, pointer).map(|Object(value)| value)
}

/// Says that `given` is no known `thing`, and suggests the nearest that is, if one is near.
pub fn unknown(thing: &str, given: &str, known: &[&str]) -> String {
    let given = shortened(given);
    let candidates = known
        .iter()
        .filter_map(|name| Some((nearness(&given, name)?, name)));
    match candidates.rev().max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((_, name)) => format!(
            "unknown {thing} `{given}`; did you mean `{name}`? Known: {}",
            known.join(", ")
        ),
        None => format!("unknown {thing} `{given}`. Known: {}", known.join(", ")),
    }
}

/// From 0 to 1; `None` unless one name looks like a slip for the other, or a part of it.
fn nearness(given: &str, known: &str) -> Option<f64> {
    /// One letter in three may be wrong, missing or exchanged with its neighbour.
    const LEAST_LIKENESS: f64 = 0.66;
    /// Fewer letters are a part of too many names.
    const SHORTEST_PART: usize = 3;
    let letters = |name: &str| name.to_lowercase().replace(['_', '-', ' '], "");
    let (given, known) = (letters(given), letters(known));
    let likeness = strsim::normalized_damerau_levenshtein(&given, &known);
    let (shorter, longer) = if given.len() < known.len() {
        (&given, &known)
    } else {
        (&known, &given)
    };
    let is_part = longer.starts_with(shorter) || longer.ends_with(shorter);
    (likeness >= LEAST_LIKENESS || (is_part && shorter.len() >= SHORTEST_PART)).then_some(likeness)
}

/// A caller's name, as a message shows it.
pub fn quoted(name: &str) -> String {
    format!("`{}`", shortened(name))
}

/// A caller's key, as a step of a JSON Pointer.
pub fn pointer_segment(key: &str) -> String {
    shortened(key).replace('~', "~0").replace('/', "~1")
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED_CHARS) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

fn explain(error: &serde_path_to_error::Error<serde_json::Error>, base: &str) -> Invalid {
    let mut pointer = base.to_owned();
    for segment in error.path() {
        match segment {
            Segment::Seq { index } => pointer += &format!("/{index}"),
            Segment::Map { key } => pointer += &format!("/{}", pointer_segment(key)),
            Segment::Enum { .. } | Segment::Unknown => {}
        }
    }
    // The line and column count from the start of a fragment, and would mislead.
    let located = error.inner().to_string();
    let message = located
        .rsplit_once(" at line ")
        .map_or(located.as_str(), |(message, _)| message);

    for (prefix, detail) in [
        ("missing field `", "is required"),
        ("duplicate field `", "is given twice"),
    ] {
        if let Some(field) = message.strip_prefix(prefix) {
            return Invalid::new(format!("{pointer}/{}", field.trim_end_matches('`')), detail);
        }
    }
    for (prefix, thing) in [("unknown field `", "field"), ("unknown variant `", "value")] {
        if let Some((given, expected)) = message
            .strip_prefix(prefix)
            .and_then(|rest| rest.rsplit_once("`, expected "))
        {
            let known: Vec<_> = expected.split('`').skip(1).step_by(2).collect();
            return Invalid::new(pointer, unknown(thing, given, &known));
        }
    }
    let in_json_terms = match message {
        "expected value" => "must be a string".to_owned(),
        _ => message
            .replace("expected f64", "expected a number")
            .replace("a sequence", "a list"),
    };
    Invalid::new(pointer, shortened(&in_json_terms))
}

/// A struct that must be written as an object; serde alone would take a list of its fields too.
pub struct Object<T>(pub T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct ObjectVisitor<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for ObjectVisitor<T> {
            type Value = Object<T>;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Self::Value, A::Error> {
                T::deserialize(MapAccessDeserializer::new(fields)).map(Object)
            }
        }

        deserializer.deserialize_map(ObjectVisitor(PhantomData))
    }
}

/// A whole number, which spreadsheets and scripts may also write as `3.0`.
#[derive(Clone, Copy, Debug)]
pub struct Whole(pub u64);

impl Whole {
    /// An index, which is 0 if it is absent.
    pub fn index(given: Option<Self>) -> usize {
        given.map_or(0, |Self(index)| {
            usize::try_from(index).unwrap_or(usize::MAX)
        })
    }
}

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct WholeVisitor;

        impl Visitor<'_> for WholeVisitor {
            type Value = Whole;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a whole number, 0 or more")
            }

            fn visit_u64<E: de::Error>(self, number: u64) -> Result<Whole, E> {
                Ok(Whole(number))
            }

            fn visit_f64<E: de::Error>(self, number: f64) -> Result<Whole, E> {
                if number as u64 as f64 == number {
                    Ok(Whole(number as u64))
                } else {
                    Err(E::invalid_value(Unexpected::Float(number), &self))
                }
            }
        }

        deserializer.deserialize_u64(WholeVisitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_near_name_is_suggested() {
        let known = [
            "part",
            "lattice",
            "gap",
            "sheet",
            "margin",
            "rotations_deg",
            "time_limit_s",
            "max_grids",
        ];
        for (given, expected) in [
            ("marign", Some("margin")),
            ("gpa", Some("gap")),
            ("parts", Some("part")),
            ("rotation", Some("rotations_deg")),
            ("TimeLimit", Some("time_limit_s")),
            ("grids", Some("max_grids")),
            ("quantity", None),
            ("kerf", None),
            ("material", None),
            ("", None),
        ] {
            let message = unknown("field", given, &known);
            let suggested = message
                .split_once("did you mean `")
                .and_then(|(_, rest)| rest.split('`').next());
            assert_eq!(suggested, expected, "{message}");
            assert!(message.ends_with(&known.join(", ")));
        }
    }
}
