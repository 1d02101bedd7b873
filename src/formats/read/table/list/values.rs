//! The values in a parts list's cells. Each error follows the cell's own text, as in "`x` is no number".

use crate::formats::read::options::DecimalMark;
use crate::formats::read::table::numbers::Figure;

/// What may stand after a quantity, or as its unit.
pub const COUNTING_WORDS: [&str; 13] = [
    "", "x", "×", "pc", "pcs", "pieces", "ea", "each", "off", "stk", "st", "stück", "piece",
];

/// Which angles a line allows.
#[derive(Clone, Debug, PartialEq)]
pub enum Angles {
    Any,
    Listed(Vec<f64>),
}

/// `mark` is the table's decimal mark, if that is known for sure.
pub fn quantity(cell: &str, mark: Option<DecimalMark>) -> Result<u64, &'static str> {
    let cell = cell.to_lowercase();
    let cell = cell.trim_start_matches(['x', '×']).trim_end_matches('.');
    let digits = cell.trim_end_matches(|own: char| own.is_alphabetic() || own == '×');
    let figure = Figure::parse(digits.trim()).filter(|figure| figure.unit.is_none());
    let Some(figure) = figure.filter(|_| COUNTING_WORDS.contains(&&cell[digits.len()..])) else {
        return Err("is no number");
    };

    // Of the two readings of `1.500`, only one is a quantity.
    let is_whole = |value: &f64| value.fract() == 0.0 && *value >= 0.0;
    let marks = mark.map_or(DecimalMark::ALL.to_vec(), |mark| vec![mark]);
    let mut values: Vec<f64> = marks
        .into_iter()
        .map(|mark| figure.value(mark))
        .filter(is_whole)
        .collect();
    values.dedup();
    match values[..] {
        [value] => Ok(value as u64),
        [] => Err("is no whole number from 0"),
        _ => Err(
            "may have a mark for thousands or for decimals; write it without, or give `decimal_mark`",
        ),
    }
}

pub fn angles(cell: &str) -> Result<Angles, &'static str> {
    /// Listed angles are nearly always multiples of this, and decimals of an angle never look like one.
    const USUAL_STEP_DEG: f64 = 15.0;
    const NO_ANGLES: &str = "is no list of angles; write it as in `0 90 180`, or `any`";
    let cell = cell.to_lowercase();
    if ["any", "all", "free", "*"].contains(&cell.as_str()) {
        return Ok(Angles::Any);
    }

    if cell == "1" {
        return Err("may mean yes, or one degree; write `any` or `1°`");
    }

    let spaced = cell
        .replace(", ", " ")
        .replace([';', '/', '|', '[', ']', '(', ')', '°'], " ");
    let number = |text: &str| {
        text.parse()
            .ok()
            .filter(|angle: &f64| angle.is_finite())
            .ok_or(NO_ANGLES)
    };
    let mut angles = Vec::new();
    for word in spaced.split_whitespace() {
        let pieces: Vec<f64> = word.split(',').map(number).collect::<Result<_, _>>()?;
        let decimals = word.split_once(',').map_or("", |(_, decimals)| decimals);
        match pieces[..] {
            [_, _] if decimals.len() == 1 && decimals != "0" => {
                angles.push(number(&word.replace(',', "."))?)
            }
            [first, second]
                if first % USUAL_STEP_DEG != 0.0
                    || second % USUAL_STEP_DEG != 0.0
                    || second == 0.0 =>
            {
                return Err(
                    "may be one angle or two; put a space between angles, or a point before decimals",
                );
            }
            _ => angles.extend(pieces),
        }
    }
    if angles.is_empty() {
        return Err(NO_ANGLES);
    }
    Ok(Angles::Listed(angles))
}

pub fn yes_or_no(cell: &str) -> Result<bool, &'static str> {
    const YES: [&str; 13] = [
        "true",
        "yes",
        "y",
        "1",
        "x",
        "✓",
        "wahr",
        "ja",
        "vrai",
        "oui",
        "verdadero",
        "sí",
        "si",
    ];
    const NO: [&str; 11] = [
        "false", "no", "n", "0", "-", "falsch", "nein", "faux", "non", "falso", "nee",
    ];
    let cell = cell.to_lowercase();
    if YES.contains(&cell.as_str()) {
        return Ok(true);
    }
    if NO.contains(&cell.as_str()) {
        return Ok(false);
    }
    Err("is neither yes nor no")
}
