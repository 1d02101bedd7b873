//! The settings that requests of every kind share.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The unit of every length in a request and its result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Units {
    #[default]
    Mm,
    Cm,
    M,
    In,
    Ft,
}

impl Units {
    pub const ALL: [Self; 5] = [Self::Mm, Self::Cm, Self::M, Self::In, Self::Ft];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Mm => "mm",
            Self::Cm => "cm",
            Self::M => "m",
            Self::In => "in",
            Self::Ft => "ft",
        }
    }

    pub fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::In => 25.4,
            Self::Ft => 304.8,
        }
    }
}

/// `quick`: the constructive method only, deterministic. `best`: go on until proof, no more
/// progress, or the time limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Effort {
    Quick,
    #[default]
    Best,
}

/// How a run is to go.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub time_limit_s: f64,
    pub effort: Effort,
    pub seed: u64,
    pub threads: usize,
    /// How long a run may take, once it must stop, to finish and verify its last solution.
    pub wrap_up: Duration,
}

#[cfg(test)]
impl Settings {
    /// With so much time that a slow machine changes nothing.
    pub fn unhurried(effort: Effort, threads: usize) -> Self {
        Self {
            time_limit_s: 1e6,
            effort,
            seed: 0,
            threads,
            wrap_up: Duration::MAX,
        }
    }
}
