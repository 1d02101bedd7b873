//! The unit that a DXF's header declares.

use crate::formats::read::sketch::Unit;
use crate::solver::Units;

const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;

/// By `$INSUNITS` from 1, in millimetres.
const UNITS: [(f64, &str); 24] = [
    (25.4, "inches"),
    (304.8, "feet"),
    (1_609_344.0, "miles"),
    (1.0, "millimetres"),
    (10.0, "centimetres"),
    (1e3, "metres"),
    (1e6, "kilometres"),
    (25.4e-6, "microinches"),
    (25.4e-3, "mils"),
    (914.4, "yards"),
    (1e-7, "ångströms"),
    (1e-6, "nanometres"),
    (1e-3, "micrometres"),
    (100.0, "decimetres"),
    (1e4, "decametres"),
    (1e5, "hectometres"),
    (1e12, "gigametres"),
    (1.495_978_707e14, "astronomical units"),
    (9.460_730_472_580_8e18, "light years"),
    (3.085_677_581_491_4e19, "parsecs"),
    (SURVEY_FOOT, "US survey feet"),
    (SURVEY_FOOT / 12.0, "US survey inches"),
    (SURVEY_FOOT * 3.0, "US survey yards"),
    (SURVEY_FOOT * 5280.0, "US survey miles"),
];

/// From `$INSUNITS` and `$MEASUREMENT`. `asked` is the unit of the answer.
pub fn declared(code: Option<f64>, measurement: Option<f64>, asked: Units) -> Option<Unit> {
    let index = code.and_then(|code| (code as usize).checked_sub(1));
    if let Some(&(millimetres, name)) = index.and_then(|index| UNITS.get(index)) {
        let note = if millimetres == asked.millimetres() {
            String::new()
        } else {
            format!("the drawing is in {name}")
        };
        return Some(Unit { millimetres, note });
    }

    if measurement != Some(0.0) {
        return None;
    }
    Some(Unit {
        millimetres: asked.millimetres(),
        note: format!(
            "the drawing names no unit. Its `$MEASUREMENT` of 0 suggests inches, but many programs \
             write that for millimetres too, so its numbers are taken as {}; `file_units` changes that",
            asked.symbol()
        ),
    })
}
