//! The numbers of the sheet's random streams. Each task of each round has its own, so a layout does
//! not depend on which thread runs what.

pub fn for_start(round: usize, start: usize) -> u64 {
    of_task(round, start).rotate_left(16)
}

pub fn for_refill(round: usize, layout: usize) -> u64 {
    of_task(round, 2 * layout)
}

pub fn for_insertion(round: usize, layout: usize) -> u64 {
    of_task(round, 2 * layout + 1)
}

fn of_task(round: usize, task: usize) -> u64 {
    ((round as u64 + 1) << 32) | task as u64
}
