//! One pass of a verifier: whether anybody still waits for it, and the faults that it has found.

use std::cell::RefCell;

use super::failure::Fault;

/// A check names no more faults than this. A layout with more has a common cause, such as its units.
pub const MOST_FAULTS: usize = 100;

/// What a solution is verified for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// To be shown or searched from. Its first fault settles that.
    Use,
    /// To tell a caller all that is wrong with it.
    Check,
}

pub struct Audit<'a> {
    pub purpose: Purpose,
    /// Once it holds, long checks fail at once, whatever the solution is like.
    pub is_abandoned: &'a dyn Fn() -> bool,
    faults: RefCell<Vec<Fault>>,
}

impl<'a> Audit<'a> {
    pub fn new(purpose: Purpose, is_abandoned: &'a dyn Fn() -> bool) -> Self {
        Self {
            purpose,
            is_abandoned,
            faults: RefCell::default(),
        }
    }

    /// For a verifier's long loops.
    pub fn poll(&self) -> Result<(), Fault> {
        if (self.is_abandoned)() {
            return Err(Fault::new("its check was abandoned"));
        }
        Ok(())
    }

    /// Takes a fault after which the checks can go on, and fails with it if no more are wanted.
    /// Describing a fault can take long, so that waits until it is known to be one.
    pub fn note(&self, describe: impl FnOnce() -> Fault) -> Result<(), Fault> {
        self.poll()?;
        let fault = describe();

        let mut faults = self.faults.borrow_mut();
        if self.purpose == Purpose::Use || faults.len() + 1 == MOST_FAULTS {
            return Err(fault);
        }
        faults.push(fault);
        Ok(())
    }

    /// For the step before checks that assume what came earlier to be right.
    pub fn end_if_faulty(&self) -> Result<(), Fault> {
        match self.faults.borrow_mut().pop() {
            Some(last) => Err(last),
            None => Ok(()),
        }
    }

    /// Those that were noted, and the one with which the verifier has ended.
    pub fn into_faults(self, ending: Result<(), Fault>) -> Vec<Fault> {
        let mut faults = self.faults.into_inner();
        faults.extend(ending.err());
        faults
    }
}
