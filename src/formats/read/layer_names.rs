//! What a layer is for: as the caller says, or else as shops name it.

use std::collections::{HashMap, HashSet};

use super::options::{Options, layer_key};
use crate::formats::tag::Tag;

// A word that ends in `*` stands for all that start so. Beside English, they are German, French,
// Spanish, Italian and Dutch.
const CUT_WORDS: &str =
    "cut cuts cutting cutout* cutline* schnitt schneiden decoupe découpe corte taglio snijden";
/// These name what is done, and the next what is drawn.
const MARKING_WORDS: &str = "engrav* etch* scrib* score scores scored scoring raster gravur* gravi* graver* \
    markier* marquage grabado marcado incision* marcatura";
const MARK_WORDS: &str = "mark marks marking* bend bends bending bendline* fold folds folding foldline* crease* \
    text texts label* logo* stamp* silk* biege* pli plis pliage doblado plegado piega* buig*";
/// These name what is never made, and the next what may also be part of a part's name.
const AID_WORDS: &str = "dim dims dimension* title* construct* centerline* centreline* centermark* note notes annot* \
    guideline* viewport* bemassung bemaßung schriftfeld hilfs* cartouche cotation cotas cajetin cartiglio";
const PLACE_WORDS: &str = "frame border* center centre centers centres axis axes guide guides \
    background hidden tangent rahmen cadre";
const HOLE_WORDS: &str = "hole holes drill* bore bores relief slot slots";
const PART_WORDS: &str =
    "plate plates panel panels bracket* gusset* rail rails rib ribs piece support";
const NEGATIONS: &str = "no not non dont nicht kein pas niet";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// It is in `layers` or `cut_layers`.
    Chosen,
    /// It is in `mark_layers`.
    ChosenAsMark,
    /// `layers` lists others, or it is a sheet that we have drawn.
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

    /// Whether its name, or the caller, says anything of it in particular.
    pub fn is_said(self) -> bool {
        !matches!(self, Self::Unsaid | Self::NotChosen)
    }

    /// For an entity of one of our own drawings. A layer's name overrules a boundary's tag, since
    /// the entity may have been moved to that layer.
    pub fn with_tag(self, tag: Option<Tag>) -> Self {
        match (self, tag) {
            (Self::NotChosen, _) => self,
            (_, Some(Tag::Mark)) => Self::ChosenAsMark,
            (Self::Unsaid, Some(Tag::Sheet)) => Self::NotChosen,
            (Self::Unsaid, Some(Tag::Outline | Tag::Hole)) => Self::NamedAsCut,
            _ => self,
        }
    }
}

pub struct Purposes {
    chosen: Option<HashSet<String>>,
    chosen_as_cuts: HashSet<String>,
    chosen_as_marks: HashSet<String>,
    known: HashMap<String, Purpose>,
}

impl Purposes {
    pub fn new(options: &Options) -> Self {
        let keys = |names: &Vec<String>| names.iter().map(|name| layer_key(name)).collect();
        Self {
            chosen: options.layers.as_ref().map(keys),
            chosen_as_cuts: keys(&options.cut_layers),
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
            _ if self.chosen_as_cuts.contains(&key) => Purpose::Chosen,
            Some(chosen) if chosen.contains(&key) => Purpose::Chosen,
            Some(_) => Purpose::NotChosen,
            None => by_name(layer),
        };
        self.known.insert(layer.to_owned(), purpose);
        purpose
    }
}

fn by_name(layer: &str) -> Purpose {
    // Inkscape and Figma give these names by themselves.
    let is_number = |rest: &str| rest.starts_with(|first: char| first.is_ascii_digit());
    if ["text", "Frame "]
        .iter()
        .any(|start| layer.strip_prefix(start).is_some_and(is_number))
    {
        return Purpose::Unsaid;
    }

    let words = words(layer);
    let has = |list: &str| is_any_listed(&words, list);
    let ends_with = |list: &str| is_any_listed(&words[words.len().saturating_sub(1)..], list);
    if has("nocut") || (has(CUT_WORDS) && (has(NEGATIONS) || ends_with(AID_WORDS))) {
        Purpose::NamedAsAid
    } else if has(CUT_WORDS) {
        Purpose::NamedAsCut
    } else if has(MARKING_WORDS) {
        Purpose::NamedAsMark
    } else if has(AID_WORDS) && !has("bend*") {
        Purpose::NamedAsAid
    } else if ends_with(HOLE_WORDS) {
        Purpose::NamedAsCut
    } else if ends_with(PART_WORDS) {
        Purpose::Unsaid
    } else if has(PLACE_WORDS) && !has("bend*") {
        Purpose::NamedAsAid
    } else if has(MARK_WORDS) {
        Purpose::NamedAsMark
    } else if has(HOLE_WORDS) {
        Purpose::NamedAsCut
    } else {
        Purpose::Unsaid
    }
}

fn is_any_listed(words: &[String], list: &str) -> bool {
    list.split_ascii_whitespace()
        .any(|pattern| match pattern.strip_suffix('*') {
            Some(stem) => words.iter().any(|word| word.starts_with(stem)),
            None => words.iter().any(|word| word == pattern),
        })
}

/// In lower case. They end at anything but a letter, and before a capital after a small letter.
fn words(name: &str) -> Vec<String> {
    /// No layer is named with more.
    const MAX_WORDS: usize = 12;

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
    words
        .filter(|word| !word.is_empty())
        .take(MAX_WORDS)
        .map(str::to_owned)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_by_their_whole_words() {
        for (names, purpose) in [
            (
                "ENGRAVE|IV_BEND_DOWN|LaserEtch2|Gravur|bend centre|Hole_Labels|etch \
                 holes|engrave frame",
                Purpose::NamedAsMark,
            ),
            (
                "DIMS|TitleBlock|Do not cut|title text|CENTER \
                 MARKS|Nicht_schneiden|Hole_Centers|CUT_NOTES|Frame",
                Purpose::NamedAsAid,
            ),
            (
                "frame_cut|Center holes|CUT|Bend_Relief|cut text",
                Purpose::NamedAsCut,
            ),
            (
                "0|Sketch1|Denmark|Dimple|text814|Folder|sheet|Frame 1|Center_Plate|Scoreboard",
                Purpose::Unsaid,
            ),
        ] {
            for name in names.split('|') {
                assert_eq!(by_name(name), purpose, "{name}");
            }
        }
    }
}
