//! A quadratic function on the interval from 0 to 1: its minimum, and where it is not positive.

/// `constant + linear · share + square · share²`, for shares from 0 to 1.
pub struct Quadratic {
    constant: f64,
    linear: f64,
    square: f64,
}

impl Quadratic {
    /// The quadratic that agrees with `value` at both ends and in the middle.
    pub fn through(value: impl Fn(f64) -> f64) -> Self {
        let [first, middle, last] = [0.0, 0.5, 1.0].map(value);
        let square = 2.0 * (first + last) - 4.0 * middle;
        Self {
            constant: first,
            linear: last - first - square,
            square,
        }
    }

    pub fn at(&self, share: f64) -> f64 {
        self.constant + share * (self.linear + share * self.square)
    }

    /// The share of the least value.
    pub fn argmin(&self) -> f64 {
        if self.square > 0.0 {
            (-self.linear / (2.0 * self.square)).clamp(0.0, 1.0)
        } else if self.at(1.0) < self.constant {
            1.0
        } else {
            0.0
        }
    }

    /// The ranges of shares in which it is at most zero.
    pub fn at_most_zero(&self) -> impl Iterator<Item = [f64; 2]> {
        // This form of the two roots suffers no cancellation.
        let discriminant = self.linear * self.linear - 4.0 * self.square * self.constant;
        let half_sum = -(self.linear + discriminant.max(0.0).sqrt().copysign(self.linear)) / 2.0;
        let roots = [half_sum / self.square, self.constant / half_sum];

        // Unlike `clamp`, this turns the NaN of a missing root into 0.
        let clamped = |share: f64| if share > 0.0 { share.min(1.0) } else { 0.0 };
        let [first, second] = roots.map(clamped);
        let (low, high) = (first.min(second), first.max(second));

        [[0.0, low], [low, high], [high, 1.0]]
            .into_iter()
            .filter(|[from, to]| self.at(from.midpoint(*to)) <= 0.0)
    }
}
