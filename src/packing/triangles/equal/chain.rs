//! One thread of the search: basin hopping from a start until that stalls, and then from another.
//!
//! Overlaps of near misses differ by orders of magnitude, so a worse layout is taken by the ratio of
//! the overlaps, and not by their difference.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::changes::Changer;
use super::sheet::Sheet;
use crate::optimize::Stall;
use crate::optimize::descent::Descent;
use crate::packing::triangles::triangle::{Layout, Placement, TriangleControl};

/// A start from tilings or from the elite is the best of this many layouts.
const TRIALS_A_START: usize = 30;
/// A layout whose overlap is within this share of an elite one's is taken for that one.
const KNOWN_OVERLAP_SHARE: f64 = 0.1;
/// A start is left after this many trials without a gain. More go deeper, and leave time for fewer starts.
const PATIENCE: usize = 400;
/// A gain must bring the overlap below this share, so that a crawl does not keep a start going.
const GAIN_FACTOR: f64 = 0.97;
/// A trial may add this share to the overlap, on average. Much more wanders off, and less gets stuck.
const TEMPERATURE: f64 = 0.4;

/// A descent is judged by its last so many steps, or by the last third if that is more.
const LEAST_WINDOW: usize = 5;
/// It is given up if this many such windows, each as good as the last, would not do.
const HOPED_WINDOWS: f64 = 4.0;
/// It has come to rest when a window gains less than this share.
const RESTING_SHARE: f64 = 0.02;
/// It takes no more steps than this, though an exact fit may need hundreds.
const MOST_STEPS: usize = 1000;

/// Where a chain takes its layouts from.
#[derive(Clone, Copy)]
pub struct Sources {
    /// This share of the starts are spliced from the elite, once there is one.
    pub elite_starts: f64,
    /// Of the other starts, this share are disordered, and the rest are tilings.
    pub disordered_starts: f64,
    /// This share of the splices on the way take their other part from the elite.
    pub elite_partners: f64,
}

/// A layout after its descent.
#[derive(Clone)]
pub struct Relaxed {
    pub layout: Layout,
    pub overlap: f64,
    pub is_valid: bool,
}

pub struct Chain<'a> {
    sheet: &'a Sheet<'a>,
    /// A valid layout with one triangle too few.
    valid: &'a [Placement],
    sources: Sources,
    changer: Changer<'a>,
    descent: Descent,
    walk: Option<Walk>,
}

/// The search from one start.
struct Walk {
    current: Relaxed,
    best: Relaxed,
    stall: Stall,
}

impl From<Relaxed> for Walk {
    fn from(start: Relaxed) -> Self {
        Self {
            current: start.clone(),
            best: start,
            stall: Stall::default(),
        }
    }
}

impl<'a> Chain<'a> {
    pub fn new(
        sheet: &'a Sheet,
        valid: &'a [Placement],
        sources: Sources,
        random: Pcg64Mcg,
    ) -> Self {
        Self {
            sheet,
            valid,
            sources,
            changer: Changer::new(sheet, valid.len() + 1, random),
            descent: Descent::default(),
            walk: None,
        }
    }

    /// Makes up to `trials` changes. Returns a valid layout, or the best of a walk that has stalled.
    pub fn run(
        &mut self,
        trials: usize,
        elite: &[Relaxed],
        control: &TriangleControl,
    ) -> Option<Relaxed> {
        let mut walk = match self.walk.take() {
            Some(walk) => walk,
            None => Walk::from(self.start(elite, control)?),
        };

        for _ in 0..trials {
            if walk.best.is_valid || control.should_stop() {
                break;
            }
            self.hop(&mut walk, elite, control);
        }

        if walk.best.is_valid || walk.stall.has_lasted(PATIENCE) {
            return Some(walk.best);
        }
        self.walk = Some(walk);
        None
    }

    /// `None` if it finds nothing new, or the run stops first.
    fn start(&mut self, elite: &[Relaxed], control: &TriangleControl) -> Option<Relaxed> {
        let random = &mut self.changer.random;
        let from_elite = !elite.is_empty() && random.random_bool(self.sources.elite_starts);
        if !from_elite && random.random_bool(self.sources.disordered_starts) {
            let layout = self.changer.disordered();
            return Some(self.relaxed(&layout, f64::INFINITY, control));
        }

        let mut best: Option<Relaxed> = None;
        for trial in 0..TRIALS_A_START {
            if control.should_stop() {
                break;
            }
            let layout = if from_elite {
                let parents = [(); 2].map(|()| elite.choose(&mut self.changer.random));
                let [first, second] = parents.map(|parent| &parent.expect("there are some").layout);
                self.changer.crossed(first, second)
            } else if trial == 0 && elite.is_empty() {
                self.changer.recounted(self.valid.to_vec())
            } else {
                self.changer.tiled()
            };

            let limit = best.as_ref().map_or(f64::INFINITY, |best| best.overlap);
            let found = self.relaxed(&layout, limit, control);
            if found.is_valid {
                return Some(found);
            }

            // A splice often gives a parent back, which would only be searched again.
            let is_known =
                |old: &Relaxed| (old.overlap / found.overlap - 1.0).abs() < KNOWN_OVERLAP_SHARE;
            if found.overlap < limit && !elite.iter().any(is_known) {
                best = Some(found);
            }
        }
        best
    }

    fn hop(&mut self, walk: &mut Walk, elite: &[Relaxed], control: &TriangleControl) {
        walk.stall.next_round();
        let random = &mut self.changer.random;
        let limit = walk.current.overlap * (1.0 - TEMPERATURE * random.random::<f64>().ln());
        let partner = match elite.choose(random) {
            Some(member) if random.random_bool(self.sources.elite_partners) => member,
            _ => &walk.current,
        };

        let changed = self.changer.changed(&walk.current.layout, &partner.layout);
        let found = self.relaxed(&changed, limit, control);
        if found.overlap > limit && !found.is_valid {
            return;
        }

        if found.overlap < GAIN_FACTOR * walk.best.overlap {
            walk.stall.note_gain();
        }
        if found.overlap < walk.best.overlap || found.is_valid {
            walk.best = found.clone();
        }
        walk.current = found;
    }

    /// The descent ends early if the overlap stays far above `limit`.
    fn relaxed(&mut self, layout: &[Placement], limit: f64, control: &TriangleControl) -> Relaxed {
        let mut layout = self.sheet.overlapping(layout);
        let mut history = Vec::new();
        let goes_on = |overlap: f64| {
            history.push(overlap);
            let window = LEAST_WINDOW.max(history.len() / 3);
            let Some(earlier) = history.len().checked_sub(window + 1) else {
                return true;
            };
            let share_left = overlap / history[earlier];
            share_left < 1.0 - RESTING_SHARE && overlap * share_left.powf(HOPED_WINDOWS) < limit
        };
        let overlap = layout.descend_while(&mut self.descent, MOST_STEPS, 0.0, control, goes_on);
        Relaxed {
            layout: layout.placements(),
            overlap,
            is_valid: layout.is_valid(),
        }
    }
}
