//! Checks that buses are trees of neighbouring modules, and that each module is on one.

use super::grids::LocatedCell;
use super::ideal_grid::IdealGrid;
use crate::solver::{Audit, Fault, require};
use crate::wiring::Bus;

/// `cells` are in the modules' order, and no two patches have one number.
pub fn verify_buses(
    buses: &[Bus],
    cells: &[LocatedCell],
    grid: &IdealGrid,
    bus_modules: usize,
    audit: &Audit,
) -> Result<(), Fault> {
    let mut bus_of = vec![None; cells.len()];
    for (index, bus) in buses.iter().enumerate() {
        if bus.links.len() >= bus_modules {
            let detail = format!("bus {index} has too many modules; a bus takes {bus_modules}");
            audit.note(|| Fault::at(format!("/buses/{index}"), detail))?;
        }
        reach(&mut bus_of, bus.root, index)?;

        for (link, &[from, to]) in bus.links.iter().enumerate() {
            let pointer = || format!("/buses/{index}/links/{link}");
            require!(
                bus_of.get(from) == Some(&Some(index)),
                at = pointer(),
                "bus {index} has a link from module {from}, which it has not reached"
            );
            reach(&mut bus_of, to, index)?;

            let is_target = |site| site == cells[to].site;
            let is_beside = grid.neighbours(cells[from].site).any(is_target);
            if cells[from].patch != cells[to].patch || !is_beside {
                let detail = format!("the linked modules {from} and {to} share no edge");
                audit.note(|| Fault::at(pointer(), detail))?;
            }
        }
    }

    for module in (0..cells.len()).filter(|&module| bus_of[module].is_none()) {
        audit.note(|| Fault::at("/buses", format!("module {module} is on no bus")))?;
    }
    Ok(())
}

fn reach(bus_of: &mut [Option<usize>], module: usize, bus: usize) -> Result<(), Fault> {
    require!(
        module < bus_of.len(),
        at = format!("/buses/{bus}"),
        "bus {bus} names module {module}, which does not exist"
    );
    require!(
        bus_of[module].replace(bus).is_none(),
        at = format!("/buses/{bus}"),
        "module {module} is reached twice"
    );
    Ok(())
}
