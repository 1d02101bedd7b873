//! Checks that buses are trees of neighbouring modules, and that each module is on one.

use super::grids::LocatedCell;
use super::ideal_grid::IdealGrid;
use crate::solver::{Fault, require};
use crate::wiring::Bus;

/// `cells` are in the modules' order, and no two patches have one number.
pub fn verify_buses(
    buses: &[Bus],
    cells: &[LocatedCell],
    grid: &IdealGrid,
    bus_modules: usize,
) -> Result<(), Fault> {
    let mut bus_of = vec![None; cells.len()];
    for (index, bus) in buses.iter().enumerate() {
        require!(
            bus.links.len() < bus_modules,
            "bus {index} has too many modules"
        );
        reach(&mut bus_of, bus.root, index)?;
        for &[from, to] in &bus.links {
            require!(
                bus_of.get(from) == Some(&Some(index)),
                "bus {index} has a link from module {from}, which it has not reached"
            );
            reach(&mut bus_of, to, index)?;
            require!(
                cells[from].patch == cells[to].patch
                    && grid
                        .neighbours(cells[from].site)
                        .any(|site| site == cells[to].site),
                "the linked modules {from} and {to} share no edge"
            );
        }
    }

    if let Some(module) = bus_of.iter().position(Option::is_none) {
        return Err(Fault(format!("module {module} is on no bus")));
    }
    Ok(())
}

fn reach(bus_of: &mut [Option<usize>], module: usize, bus: usize) -> Result<(), Fault> {
    require!(
        module < bus_of.len(),
        "bus {bus} names module {module}, which does not exist"
    );
    require!(
        bus_of[module].replace(bus).is_none(),
        "module {module} is reached twice"
    );
    Ok(())
}
