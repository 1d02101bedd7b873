//! A nest that a caller gives.

use serde::Deserialize;

use super::bounds::LowerBounds;
use super::model::{NestedPart, Nesting, NestingSolution};
use super::{solution, translation};
use crate::packing::{Nest, Ruler};
use crate::solver::input::{self, Object, Whole};
use crate::solver::{Audit, Completed, Fault, PackingVerdict, Purpose, Tally};

#[derive(Deserialize)]
pub struct GivenNest {
    placements: Vec<Object<GivenPart>>,
    /// Needed only to choose among several stocks.
    #[serde(default)]
    layouts: Vec<GivenSheet>,
    verdict: Option<PackingVerdict>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GivenPart {
    id: String,
    sheet: Option<Whole>,
    x: f64,
    y: f64,
    #[serde(default)]
    rotation_deg: f64,
    #[serde(default)]
    mirrored: bool,
}

#[derive(Deserialize)]
struct GivenSheet {
    stock: Option<String>,
}

pub fn complete(
    instance: &Nesting,
    given: GivenNest,
    audit: &Audit,
) -> Result<Completed<NestingSolution>, Fault> {
    let placements: Vec<NestedPart> = given.placements.into_iter().map(nested).collect();
    let order = instance.parts.iter().map(|part| (&*part.id, part.quantity));
    let placed = placements.iter().map(|part| (&*part.id, part.sheet));
    let tally = Tally::of(&Vec::from_iter(order), placed, given.verdict, audit)?;

    let bounds = LowerBounds::none(instance);
    let problem = translation::problem(instance, &bounds);
    let ruler = Ruler::new(&problem);
    let sheets = translation::sheets_of(instance, &placements, tally.sheets);
    let mut nest = Nest::new();
    for (sheet, parts) in sheets.into_iter().enumerate() {
        let stock = stock_of(instance, &given.layouts, sheet)?;

        // A search keeps equal sheets as one pattern. A check names the faults on each of them.
        if audit.purpose == Purpose::Use
            && let Some(last) = nest.last_mut()
            && last.stock == stock
            && last.parts[..] == parts[..]
        {
            last.copies += 1;
            continue;
        }
        nest.push(ruler.pattern(stock, parts));
    }

    // Faults point at placements, so those stay in the caller's order.
    let solution = NestingSolution {
        placements,
        ..solution::from_nest(instance, &bounds, &nest)
    };
    Ok(Completed::of::<Nesting>(solution).with_warning(tally.shortfall()))
}

fn nested(Object(given): Object<GivenPart>) -> NestedPart {
    NestedPart {
        id: given.id,
        sheet: Whole::index(given.sheet),
        x: given.x,
        y: given.y,
        rotation_deg: given.rotation_deg,
        mirrored: given.mirrored,
    }
}

fn stock_of(instance: &Nesting, layouts: &[GivenSheet], sheet: usize) -> Result<usize, Fault> {
    let named = layouts
        .get(sheet)
        .and_then(|layout| layout.stock.as_deref());
    let pointer = format!("/layouts/{sheet}/stock");
    let Some(id) = named else {
        if instance.stock.len() == 1 {
            return Ok(0);
        }
        return Err(Fault::at(
            pointer,
            format!("is needed, to say of which stock sheet {sheet} is"),
        ));
    };
    let index = instance
        .stock
        .iter()
        .position(|own| own.id.as_deref() == Some(id));
    index.ok_or_else(|| Fault::at(pointer, format!("{} is not in stock", input::quoted(id))))
}
