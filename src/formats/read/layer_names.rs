//! What a layer is for: as the caller says, or else as shops name it.

use std::collections::{HashMap, HashSet};

use super::options::{Options, layer_key};
use crate::formats::tag::Tag;

// A word that ends in `*` stands for all that start so. Beside English, they are German, French,
// Spanish, Italian and Dutch.
const CUT_WORDS: &str = "cut cuts cutting cutout* cutline* hole holes drill* schnitt schneiden \
    decoupe découpe corte taglio snijden";
const MARK_WORDS: &str = "engrav* etch* scrib* mark marks marking* score* scoring bend bends \
    bending bendline* fold folds folding foldline* crease* raster text texts label* logo* stamp* \
    silk* gravur* gravi* graver* biege* markier* pli plis pliage marquage grabado marcado doblado \
    plegado incision* marcatura piega* buig*";
const LEFT_OUT_WORDS: &str = "dim dims dimension* frame border* title* construct* center centre \
    centers centres centerline* centreline* centermark* axis axes note notes annot* guide guides \
    guideline* viewport* background hidden tangent bemassung bemaßung rahmen schriftfeld hilfs* \
    cadre cartouche cotation cotas cajetin cartiglio";
const NEGATIONS: &str = "no not non dont";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// It is in `layers`.
    Chosen,
    /// It is in `mark_layers`.
    ChosenAsMark,
    /// `layers` lists others.
    NotChosen,
    NamedAsCut,
    NamedAsMark,
    /// It is named as something that is not made, such as dimensions.
    NamedAsAid,
    Unsaid,
}

impl Purpose {
    pub fn is_chosen(self) -> bool {
        matches!(self, Self::Chosen | Self::ChosenAsMark)
    }

    /// For an entity of one of our own drawings. A tag never makes a boundary, since the entity may
    /// have been moved to another layer since.
    pub fn with_tag(self, tag: Option<Tag>) -> Self {
        match (self, tag) {
            (Self::NotChosen, _) => self,
            (_, Some(Tag::Mark)) => Self::ChosenAsMark,
            (Self::Unsaid, Some(Tag::Sheet)) => Self::NamedAsAid,
            _ => self,
        }
    }
}

pub struct Purposes {
    chosen: Option<HashSet<String>>,
    chosen_as_marks: HashSet<String>,
    known: HashMap<String, Purpose>,
}

impl Purposes {
    pub fn new(options: &Options) -> Self {
        let keys = |names: &Vec<String>| names.iter().map(|name| layer_key(name)).collect();
        Self {
            chosen: options.layers.as_ref().map(keys),
            chosen_as_marks: keys(&options.mark_layers),
            known: HashMap::new(),
        }
    }

    pub fn without_layer(&self) -> Purpose {
        match self.chosen {
            Some(_) => Purpose::NotChosen,
            None => Purpose::Unsaid,
        }
    }

    pub fn of(&mut self, layer: &str) -> Purpose {
        if let Some(&purpose) = self.known.get(layer) {
            return purpose;
        }
        let key = layer_key(layer);
        let purpose = match &self.chosen {
            _ if self.chosen_as_marks.contains(&key) => Purpose::ChosenAsMark,
            Some(chosen) if chosen.contains(&key) => Purpose::Chosen,
            Some(_) => Purpose::NotChosen,
            None => by_name(layer),
        };
        self.known.insert(layer.to_owned(), purpose);
        purpose
    }
}

fn by_name(layer: &str) -> Purpose {
    // Inkscape's id for a text that was made into paths says nothing of what that is for.
    let is_number = |rest: &str| rest.starts_with(|first: char| first.is_ascii_digit());
    if layer.strip_prefix("text").is_some_and(is_number) {
        return Purpose::Unsaid;
    }

    let words = words(layer);
    let has = |list: &str| {
        let mut patterns = list.split_whitespace();
        patterns.any(|pattern| match pattern.strip_suffix('*') {
            Some(stem) => words.iter().any(|word| word.starts_with(stem)),
            None => words.iter().any(|word| word == pattern),
        })
    };

    if has("nocut") || (has(CUT_WORDS) && has(NEGATIONS)) {
        Purpose::NamedAsAid
    } else if has(CUT_WORDS) {
        Purpose::NamedAsCut
    } else if has(LEFT_OUT_WORDS) && !has("bend* engrav* etch* scrib*") {
        Purpose::NamedAsAid
    } else if has(MARK_WORDS) {
        Purpose::NamedAsMark
    } else {
        Purpose::Unsaid
    }
}

/// In lower case. They end at anything but a letter, and before a capital after a small letter.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_small_letter = false;
    for character in name.chars() {
        if character.is_uppercase() && follows_small_letter {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        follows_small_letter = character.is_lowercase();
    }
    let words = spaced.split(|character: char| !character.is_alphabetic());
    words.map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_by_their_whole_words() {
        for (names, purpose) in [
            (
                "ENGRAVE|IV_BEND_DOWN|LaserEtch2|Gravur|bend centre",
                Purpose::NamedAsMark,
            ),
            (
                "DIMS|TitleBlock|Do not cut|title text|CENTER MARKS",
                Purpose::NamedAsAid,
            ),
            ("frame_cut|Center holes|CUT", Purpose::NamedAsCut),
            (
                "0|Sketch1|Denmark|Dimple|text814|Folder|sheet",
                Purpose::Unsaid,
            ),
        ] {
            for name in names.split('|') {
                assert_eq!(by_name(name), purpose, "{name}");
            }
        }
    }
}
