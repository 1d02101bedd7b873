//! Numbers as spreadsheets show them: with either decimal mark, marks between thousands, and a unit.

use std::borrow::Cow;

use crate::formats::read::options::DecimalMark;
use crate::formats::read::refusal::quoted;
use crate::formats::read::warnings::Warnings;

#[derive(Clone, Copy, PartialEq)]
pub struct LengthUnit {
    pub millimetres: f64,
    pub symbol: &'static str,
}

/// In millimetres, with its symbol and then its other names.
const UNITS: [(f64, &[&str]); 7] = [
    (1e-3, &["µm", "μm", "um", "micron", "microns"]),
    (0.0254, &["mil", "mils", "thou"]),
    (
        1.0,
        &[
            "mm",
            "millimetre",
            "millimetres",
            "millimeter",
            "millimeters",
        ],
    ),
    (
        10.0,
        &[
            "cm",
            "centimetre",
            "centimetres",
            "centimeter",
            "centimeters",
        ],
    ),
    (1000.0, &["m", "metre", "metres", "meter", "meters"]),
    (25.4, &["in", "inch", "inches", "zoll", "\"", "″", "”"]),
    (304.8, &["ft", "foot", "feet", "'", "′"]),
];

impl LengthUnit {
    pub fn named(name: &str) -> Option<Self> {
        let is_named = |own: &&str| own.eq_ignore_ascii_case(name);
        let &(millimetres, names) = UNITS.iter().find(|(_, names)| names.iter().any(is_named))?;
        Some(Self {
            millimetres,
            symbol: names[0],
        })
    }
}

/// A cell that holds a number.
#[derive(Clone, Copy)]
pub struct Figure {
    /// Its value if the decimal mark is a point, and if it is a comma. It has at least one.
    with_point: Option<f64>,
    with_comma: Option<f64>,
    pub unit: Option<LengthUnit>,
}

impl Figure {
    pub fn parse(cell: &str) -> Option<Self> {
        // East Asian keyboards type digits of full width.
        let narrow = |own: char| match own {
            '！'..='～' => char::from((u32::from(own) - 0xfee0) as u8),
            '\u{2212}' => '-',
            _ => own,
        };
        let cell: Cow<str> = if cell.is_ascii() {
            cell.into()
        } else {
            cell.chars().map(narrow).collect()
        };
        let digits_end = cell.rfind(|own: char| own.is_ascii_digit() || own == '.')? + 1;
        let (digits, rest) = cell.split_at(digits_end);
        let unit = match rest.trim() {
            "" => None,
            name => Some(LengthUnit::named(name)?),
        };

        let figure = Self {
            with_point: value(digits, '.', ','),
            with_comma: value(digits, ',', '.'),
            unit,
        };
        figure.with_point.or(figure.with_comma).map(|_| figure)
    }

    /// The decimal mark that it can only have been written with.
    pub fn evidence(&self) -> Option<DecimalMark> {
        match (self.with_point, self.with_comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// Whether its value depends on the decimal mark, as that of `2.400` does.
    pub fn is_ambiguous(&self) -> bool {
        self.evidence().is_none() && self.with_point != self.with_comma
    }

    /// `mark` counts only if it is ambiguous.
    pub fn value(&self, mark: DecimalMark) -> f64 {
        let value = match mark {
            DecimalMark::Point => self.with_point.or(self.with_comma),
            DecimalMark::Comma => self.with_comma.or(self.with_point),
        };
        value.expect("a figure has a value")
    }
}

/// `None` unless all marks between thousands stand where they belong.
fn value(digits: &str, decimal_mark: char, thousands_mark: char) -> Option<f64> {
    let marks = [thousands_mark, ' ', '\u{a0}', '\u{202f}', '\'', '’'];
    let (whole, decimals) = digits.split_once(decimal_mark).unwrap_or((digits, "0"));
    if whole.contains(marks) {
        let mut groups = whole.trim_start_matches(['-', '+']).split(marks);
        let first = groups.next()?;
        let is_grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups.all(|group| group.len() == 3);
        if !is_grouped {
            return None;
        }
    }
    if decimals.contains(marks) {
        return None;
    }
    let plain = digits.replace(marks, "").replace(decimal_mark, ".");
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

/// For figures such as `2.400`: as the table's other figures show, or else as is likeliest.
pub fn decimal_mark(
    cells: &[&str],
    figures: &[Figure],
    delimiter: u8,
    warnings: &mut Warnings,
) -> DecimalMark {
    let Some(at) = figures.iter().position(Figure::is_ambiguous) else {
        return DecimalMark::Point;
    };
    let own_mark = if cells[at].contains(',') {
        DecimalMark::Comma
    } else {
        DecimalMark::Point
    };
    let is_shown = |mark| figures.iter().any(|figure| figure.evidence() == Some(mark));

    // Where commas part the cells, the decimal mark is a point as a rule.
    let (mark, is_sure) = match DecimalMark::ALL.map(is_shown) {
        [true, false] => (DecimalMark::Point, true),
        [false, true] => (DecimalMark::Comma, true),
        _ if delimiter == b',' => (DecimalMark::Point, own_mark == DecimalMark::Point),
        _ => (own_mark, false),
    };
    if mark != own_mark || !is_sure {
        warnings.tell(format!(
            "the {} in {} may mark thousands or decimals, and it is read as {}; `decimal_mark` \
             changes that",
            own_mark.name(),
            quoted(cells[at]),
            figures[at].value(mark)
        ));
    }
    mark
}
