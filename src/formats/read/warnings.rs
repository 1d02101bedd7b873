//! What a caller is told of the choices and repairs made in a drawing.

use super::refusal::rounded;
use crate::geometry::Point;

/// Something that may apply to many entities, and is told once.
#[derive(Clone, Copy, PartialEq)]
pub struct Remark {
    pub what: &'static str,
    /// The option that changes it, as a clause. It may be empty.
    pub advice: &'static str,
}

impl Remark {
    pub const fn plain(what: &'static str) -> Self {
        Self { what, advice: "" }
    }
}

enum Warning {
    Told(String),
    Counted {
        remark: Remark,
        count: usize,
        example: String,
    },
}

/// In the order in which they first came up.
#[derive(Default)]
pub struct Warnings(Vec<Warning>);

impl Warnings {
    pub fn tell(&mut self, warning: impl Into<String>) {
        self.0.push(Warning::Told(warning.into()));
    }

    /// Counts the entity `name`, which is at `place` if that is known.
    pub fn count(&mut self, remark: Remark, name: &str, place: impl Into<Option<Point>>) {
        for warning in &mut self.0 {
            if let Warning::Counted {
                remark: known,
                count,
                ..
            } = warning
                && *known == remark
            {
                *count += 1;
                return;
            }
        }
        let example = match place.into() {
            Some(place) => format!("{name} at {}", rounded(place)),
            None => name.to_owned(),
        };
        self.0.push(Warning::Counted {
            remark,
            count: 1,
            example,
        });
    }

    pub fn append(&mut self, mut others: Self) {
        self.0.append(&mut others.0);
    }

    pub fn into_sentences(self) -> Vec<String> {
        let sentence = |warning| match warning {
            Warning::Told(sentence) => sentence,
            Warning::Counted {
                remark: Remark { what, advice },
                count,
                example,
            } => {
                let which = match count {
                    1 => example,
                    _ => format!("{count} in all, among them {example}"),
                };
                let joint = if advice.is_empty() { "" } else { "; " };
                format!("{what} ({which}){joint}{advice}")
            }
        };
        self.0.into_iter().map(sentence).collect()
    }
}
