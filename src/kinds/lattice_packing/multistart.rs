//! The locally densest lattices of any part, by a multistart search: each round samples the no-fit
//! polygons more finely than the last, and compacts the likeliest lattices.

use rand::RngExt;

use super::compaction;
use super::lattice::{self, Lattice};
use super::model::LatticeControl;
use super::no_fit::NoFitPolygons;
use super::sampling::{self, Candidate, Sampler, Samples};

/// Points on a no-fit polygon in each round. More find narrower fits, at a cost that is cubic for a
/// double lattice. A round that gains nothing, after the first, is the last.
const SAMPLES_BY_ROUND: [usize; 5] = [120, 240, 360, 480, 720];
/// A single lattice has two vectors to choose, not three, so it can afford this many times the samples.
const MORE_SAMPLES_WHEN_SINGLE: usize = 3;
/// Each position of the turned part yields few candidates, so that they differ in how the pair locks.
const CANDIDATES_AN_OFFSET: usize = 4;
/// More make up for worse estimates, at the price of a compaction each.
const COMPACTED_A_ROUND: usize = 300;
/// A round has gained if the area has fallen to this share of what it was.
const GAIN_THRESHOLD: f64 = 1.0 - 1e-6;
/// Lattices that seem to need up to this much more area than the best are still compacted and kept.
/// The estimate is rough, and a looser lattice may suit a sheet better.
const NEAR_BEST: f64 = 1.2;
/// More give a sheet more to choose from, and thin out its tries of each.
const MAX_KEPT: usize = 32;
/// Lattices this near each other, as a share of the part's size, count as one.
const SAME_SHARE: f64 = 0.02;

/// It works in coordinates in which the part measures about 1 each way.
pub struct Multistart<'a> {
    pub no_fit: &'a NoFitPolygons,
    pub sampler: Sampler<'a>,
    /// What compaction aims to leave between parts.
    pub clearance: f64,
    /// The search ends on reaching this area per part.
    pub target_area: f64,
    pub control: &'a LatticeControl<'a>,
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
}

impl Multistart<'_> {
    /// Distinct locally densest lattices, the densest first. They are double if `start` is.
    pub fn run(&self, start: Lattice) -> Vec<Lattice> {
        let least_area_of = |found: &[Lattice]| found.first().unwrap_or(&start).area_per_part();
        let mut found = self.compact_all(&[start.reduced()]);
        let mut least_area = least_area_of(&found);

        for (round, count) in SAMPLES_BY_ROUND.into_iter().enumerate() {
            if least_area <= self.target_area || (self.should_stop)() {
                break;
            }
            let phase = self.control.random(round as u64).random();
            let starts = self.starts_like(&start, count, phase, NEAR_BEST * least_area);
            found.extend(self.compact_all(&starts));
            lattice::sort_densest_first(&mut found);

            let area_before = least_area;
            least_area = least_area_of(&found);
            if round > 0 && least_area > GAIN_THRESHOLD * area_before {
                break;
            }
        }

        found.retain(|lattice| lattice.area_per_part() <= NEAR_BEST * least_area);
        lattice::distinct(found, SAME_SHARE, MAX_KEPT)
    }

    /// The likeliest distinct lattices from about `count` samples. They are double if `model` is.
    fn starts_like(
        &self,
        model: &Lattice,
        count: usize,
        phase: f64,
        area_to_beat: f64,
    ) -> Vec<Lattice> {
        let samples;
        let mut candidates;
        if model.is_double() {
            samples = self.sampler.samples(count, phase);
            candidates = self.double_candidates(&samples, area_to_beat);
        } else {
            samples = self
                .sampler
                .samples(MORE_SAMPLES_WHEN_SINGLE * count, phase);
            candidates = self
                .sampler
                .candidates(&samples, None, area_to_beat, COMPACTED_A_ROUND);
        }

        sampling::sort_best_first(&mut candidates);
        let lattices = candidates.into_iter().map(|candidate| candidate.lattice);
        lattice::distinct(lattices, samples.spacing, COMPACTED_A_ROUND)
    }

    /// The best few for each sampled position of the turned part.
    fn double_candidates(&self, samples: &Samples, area_to_beat: f64) -> Vec<Candidate> {
        let by_offset = self.control.map(samples.turned.len(), |index| {
            if (self.should_stop)() {
                return Vec::new();
            }
            let offset = Some(samples.turned[index]);
            self.sampler
                .candidates(samples, offset, area_to_beat, CANDIDATES_AN_OFFSET)
        });
        by_offset.concat()
    }

    /// Leaves out those that still overlap, and those that it has not come to when told to stop.
    fn compact_all(&self, starts: &[Lattice]) -> Vec<Lattice> {
        let compacted = self.control.map(starts.len(), |index| {
            if (self.should_stop)() {
                return None;
            }
            let lattice = compaction::compact(self.no_fit, starts[index], self.clearance)?;
            Some(lattice.reduced())
        });
        compacted.into_iter().flatten().collect()
    }
}
