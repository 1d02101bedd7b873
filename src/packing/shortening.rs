//! Shortens a scene: move the right wall in, let the parts overlap, and separate them.
//!
//! Each thread walks its own way, and goes over to the shortest layout of all when it falls behind.

use std::sync::Mutex;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::catalogue::Catalogue;
use super::compaction::Wall;
use super::order::Order;
use super::scene::{Placement, Scene};
use super::separator::{Persistence, Separator};
use crate::solver::Control;

/// A step grows as this power of the width. The overlap that it makes must end everywhere at once,
/// so a long layout cannot take the same share as a short one.
const WIDTH_POWER: f64 = 0.35;
/// The share of steps that fold the layout at one place. The others squeeze it evenly.
const SHARE_FOLDED: f64 = 0.55;
/// A success within this many moves a part was easy.
const EASY_MOVES_A_PART: usize = 50;
/// The next step is longer by these factors after an easy success, a hard one, and a failure.
const AFTER_EASE: f64 = 1.6;
const AFTER_TOIL: f64 = 0.8;
const AFTER_FAILURE: f64 = 0.6;
/// The share of times that a walk which is stuck goes on with two large parts exchanged.
const SHARE_DISRUPTED: f64 = 0.2;

/// How a walk goes.
#[derive(Clone, Copy)]
pub struct Gait {
    /// The range of a step, in typical sizes, for a layout that is one wide.
    pub longest_step: f64,
    pub shortest_step: f64,
    pub persistence: Persistence,
    /// The share of failures after which it goes on from the overlapping layout. The others go back
    /// to the valid one.
    pub share_pressing_on: f64,
}

pub struct Walk<'a> {
    catalogue: &'a Catalogue<'a>,
    /// Its shortest valid scene.
    best: Scene,
    /// The overlapping scene to go on from.
    stuck: Option<Scene>,
    /// It tries no shorter.
    least_wall: f64,
    step: f64,
    gait: Gait,
    random: Pcg64Mcg,
    moves: usize,
}

impl<'a> Walk<'a> {
    pub fn new(
        catalogue: &'a Catalogue,
        start: Scene,
        least_wall: f64,
        gait: Gait,
        random: Pcg64Mcg,
    ) -> Self {
        Self {
            catalogue,
            best: start,
            stuck: None,
            least_wall,
            step: gait.shortest_step,
            gait,
            random,
            moves: 0,
        }
    }

    /// The shortest valid scene that it finds in about so many moves.
    pub fn shortest_in(mut self, moves: usize, should_stop: &dyn Fn() -> bool) -> Scene {
        while self.moves < moves && self.best.wall() > self.least_wall && !should_stop() {
            self.gait.persistence.most_moves = moves - self.moves;
            self.take_step(should_stop);
        }
        self.best
    }

    /// Returns whether it gained.
    fn take_step(&mut self, should_stop: &dyn Fn() -> bool) -> bool {
        let separator = Separator {
            catalogue: self.catalogue,
            persistence: self.gait.persistence,
            wall: Wall::Pressed,
            should_stop,
        };
        let separation = separator.separate(self.shorter_scene(), &mut self.random);
        // Setting up and closing up count as a move for each part, so that every step costs some.
        let parts = self.best.movable.len();
        self.moves += separation.moves + parts;

        let has_gained = separation.is_apart && separation.scene.wall() < self.best.wall();
        let factor = match has_gained {
            true if separation.moves < EASY_MOVES_A_PART * parts => AFTER_EASE,
            true => AFTER_TOIL,
            false => AFTER_FAILURE,
        };
        self.step = (self.step * factor).clamp(self.gait.shortest_step, self.gait.longest_step);

        if has_gained {
            self.best = separation.scene;
        } else if self.random.random_bool(self.gait.share_pressing_on) {
            self.stuck = Some(separation.scene);
        }
        has_gained
    }

    /// A scene that is a step shorter than the best, and whose parts overlap.
    fn shorter_scene(&mut self) -> Scene {
        /// A room of a few small parts is never stepped right across.
        const MOST_SHARE: f64 = 0.1;
        let (room, random) = (self.best.room, &mut self.random);
        let order = self.catalogue.order;
        let step = (self.step * room.width().powf(WIDTH_POWER)).min(MOST_SHARE * room.width());
        let wall = (room.max.x - step).max(self.least_wall);
        // Parts on earlier pieces of the sheet would only be pushed off them.
        let left_of = |wall: f64| order.start_of_piece_before(wall).max(room.min.x);

        if let Some(mut scene) = self.stuck.take() {
            scene.scale_to(wall, left_of(wall.min(scene.wall())));
            if random.random_bool(SHARE_DISRUPTED) {
                exchange_large_parts(order, &mut scene.movable, random);
            }
            return scene;
        }
        let (mut scene, left) = (self.best.clone(), left_of(wall));
        if random.random_bool(SHARE_FOLDED) {
            scene.fold_to(wall, left + random.random::<f64>() * (room.max.x - left));
        } else {
            scene.scale_to(wall, left);
        }
        scene
    }
}

/// One of the two also takes a new orientation.
fn exchange_large_parts(order: &Order, placements: &mut [Placement], random: &mut Pcg64Mcg) {
    let indices: Vec<usize> = (0..placements.len()).collect();
    let likelihood = |&index: &usize| order.parts[placements[index].item].area.powi(2);
    let [Ok(&first), Ok(&second)] = [(); 2].map(|()| indices.choose_weighted(random, likelihood))
    else {
        return;
    };
    (placements[first].position, placements[second].position) =
        (placements[second].position, placements[first].position);
    placements[first].orientation = order.parts[placements[first].item].random_orientation(random);
}

/// One stage of the search, on all threads.
pub struct Stage<'a> {
    pub catalogue: &'a Catalogue<'a>,
    pub gait: Gait,
    /// A walk that has failed takes over a layout that is shorter by this share.
    pub lag: f64,
    /// The stage ends after this many failures in a row, for each part and each thread.
    pub failures_a_part: usize,
    /// No layout is shorter, so it also ends there.
    pub least_wall: f64,
    /// The share of the time limit by which it ends.
    pub until: f64,
    pub first_stream: u64,
}

/// What the threads share.
struct Record {
    best: Scene,
    failures: usize,
    walks: usize,
}

impl Stage<'_> {
    /// The shortest scene found from the valid `starts`, of which the first is the shortest. Each gain is offered.
    pub fn run(&self, starts: &[Scene], control: &Control<Vec<Placement>>) -> Scene {
        /// A smaller gain, as a share of the width, does not renew the patience.
        const LEAST_GAIN: f64 = 2e-4;
        let record = Mutex::new(Record {
            best: starts[0].clone(),
            failures: 0,
            walks: 0,
        });
        let lock = || record.lock().expect("a panic ends the whole run");
        let patience = self.failures_a_part * starts[0].movable.len();
        let is_over = |record: &Record| {
            record.best.wall() <= self.least_wall || record.failures >= patience * record.walks
        };
        let new_walk = || {
            let mut record = lock();
            let start = starts[record.walks % starts.len()].clone();
            record.walks += 1;
            let random = control.random(self.first_stream + record.walks as u64);
            Walk::new(self.catalogue, start, self.least_wall, self.gait, random)
        };

        control.try_for_each(usize::MAX / 2, new_walk, |walk, _| {
            if is_over(&lock()) || control.is_past(self.until) {
                return false;
            }
            let has_gained = walk.take_step(&|| control.is_past(self.until));

            let mut record = lock();
            let lead = (record.best.wall() - walk.best.wall()) / record.best.room.width();
            record.failures = if lead > LEAST_GAIN {
                0
            } else {
                record.failures + 1
            };
            if lead > 0.0 {
                record.best = walk.best.clone();
                control.offer(record.best.movable.clone());
            } else if !has_gained && -lead > self.lag {
                walk.best = record.best.clone();
                walk.stuck = None;
            }
            true
        });
        record
            .into_inner()
            .expect("a panic ends the whole run")
            .best
    }
}
