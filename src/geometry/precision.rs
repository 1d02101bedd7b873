//! The length by which a result may miss a constraint, and the shares of it that each stage uses.

use super::Bounds;

/// Searches accept a little less than the verifier allows, so rounding cannot fail a layout.
/// Proofs cover a little less again, so a search can always close the gap to its bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precision(f64);

impl Precision {
    /// Forgives coordinates that were rounded to seven digits, and is far below what a machine can cut.
    const DEFAULT_SHARE_OF_SIZE: f64 = 1e-6;
    /// Leaves about five of a double's digits for the errors that a long computation gathers.
    const FINEST_SHARE_OF_SIZE: f64 = 1e-10;
    /// Rounding steps of the largest coordinate that must fit into the precision.
    const ROUNDING_STEPS: f64 = 32.0;
    /// The rest of the precision is for rounding on the way back to the caller's coordinates.
    const ACCEPTED_SHARE: f64 = 0.95;
    /// The nearer this is to the accepted share, the longer a proof takes to close.
    const PROVEN_SHARE: f64 = 0.75;

    pub fn new(length: f64) -> Self {
        Self(length)
    }

    pub fn default_for(bounds: &Bounds) -> Self {
        Self(Self::DEFAULT_SHARE_OF_SIZE * bounds.diagonal())
    }

    /// The finest precision that doubles can hold for a drawing of this size and place.
    pub fn finest_for(bounds: &Bounds) -> Self {
        let rounding = Self::ROUNDING_STEPS * f64::EPSILON * bounds.magnitude();
        Self(rounding.max(Self::FINEST_SHARE_OF_SIZE * bounds.diagonal()))
    }

    /// The largest coordinate of a layout that can be judged. A pose moves a shape from where it is
    /// drawn, so it can be a few times as far out as [`Self::finest_for`] lets any shape be.
    pub fn farthest_position(self) -> f64 {
        4.0 * self.0 / (Self::ROUNDING_STEPS * f64::EPSILON)
    }

    /// What a verifier allows.
    pub fn length(self) -> f64 {
        self.0
    }

    /// The miss that a search accepts in a layout.
    pub fn accepted(self) -> f64 {
        Self::ACCEPTED_SHARE * self.0
    }

    /// Bounds hold for every layout that misses by no more than this.
    pub fn proven(self) -> f64 {
        Self::PROVEN_SHARE * self.0
    }

    pub fn at_most(self, length: f64) -> Self {
        Self(self.0.min(length))
    }
}
