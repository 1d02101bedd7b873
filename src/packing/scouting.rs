//! Finds good layouts to start from. A search seldom rearranges the largest parts, so many random
//! constructions get a brief one, and the better of them a longer one (successive halving).

use std::sync::Mutex;

use super::bottom_left;
use super::catalogue::Catalogue;
use super::scene::{Placement, Scene};
use super::separator::Persistence;
use super::shortening::{Gait, Walk};
use crate::solver::Control;

/// The share of the time limit by which the last heat ends. Each has an equal part of it.
const SCOUT_UNTIL: f64 = 0.25;
const HEATS: usize = 3;
/// The scouts of the first heat, for each part, if there is time for them.
const SCOUTS_A_PART: usize = 2;
/// A scout starts from the shortest of this many constructions, which are cheap beside its search.
const CONSTRUCTIONS: usize = 4;
/// The moves for each part in the first heat.
const FIRST_MOVES_A_PART: usize = 25;
/// Each heat keeps one scout in this many, and gives it as many times the moves.
const CULLING: usize = 3;
const FIRST_STREAM: u64 = 1 << 24;

/// Long steps and little patience, to show soon what a construction is worth.
const GAIT: Gait = Gait {
    longest_step: 0.08,
    shortest_step: 0.02,
    persistence: Persistence {
        patience: 50,
        strikes: 1,
        most_moves: usize::MAX,
    },
    share_pressing_on: 1.0,
};

struct Scouting<'a> {
    catalogue: &'a Catalogue<'a>,
    least_wall: f64,
    /// The wall of the shortest layout so far.
    shortest: Mutex<f64>,
    control: &'a Control<'a, Vec<Placement>>,
}

/// Valid scenes of the parts of `start`, the shortest first. Each gain is offered.
pub fn scout(
    catalogue: &Catalogue,
    start: Scene,
    least_wall: f64,
    control: &Control<Vec<Placement>>,
) -> Vec<Scene> {
    let scouting = Scouting {
        catalogue,
        least_wall,
        shortest: Mutex::new(start.wall()),
        control,
    };
    let counts = catalogue.order.counts_in(&start.movable);

    let first_heat = control.map(SCOUTS_A_PART * start.movable.len(), |number| {
        if scouting.is_over(0) {
            return None;
        }
        let scene = if number == 0 {
            start.clone()
        } else {
            scouting.construct(&counts, number)?
        };
        Some(scouting.walk(scene, 0, number))
    });
    let mut scenes: Vec<Scene> = first_heat.into_iter().flatten().chain([start]).collect();
    scenes.sort_by(|a, b| a.wall().total_cmp(&b.wall()));

    for heat in 1..HEATS {
        scenes.truncate(control.threads().max(scenes.len() / CULLING));
        let walked = control.map(scenes.len(), |number| {
            scouting.walk(scenes[number].clone(), heat, number)
        });
        scenes.splice(..walked.len(), walked);
        scenes.sort_by(|a, b| a.wall().total_cmp(&b.wall()));
    }
    scenes
}

impl Scouting<'_> {
    fn shortest(&self) -> std::sync::MutexGuard<'_, f64> {
        self.shortest.lock().expect("a panic ends the whole run")
    }

    fn is_late(&self, heat: usize) -> bool {
        self.control
            .is_past(SCOUT_UNTIL * (heat + 1) as f64 / HEATS as f64)
    }

    fn is_over(&self, heat: usize) -> bool {
        *self.shortest() <= self.least_wall || self.is_late(heat)
    }

    /// `None` if no construction gets all of `counts` on one sheet.
    fn construct(&self, counts: &[usize], number: usize) -> Option<Scene> {
        let mut random = self.control.random(FIRST_STREAM + number as u64);
        let mut scenes = Vec::new();
        for _ in 0..CONSTRUCTIONS {
            let layout =
                bottom_left::construct_at_random(self.catalogue, counts, &mut random, &|| {
                    self.is_late(0)
                });
            if layout.len() == counts.iter().sum::<usize>() {
                scenes.push(self.catalogue.scene_of(layout));
            }
        }
        scenes
            .into_iter()
            .min_by(|a, b| a.wall().total_cmp(&b.wall()))
    }

    fn walk(&self, scene: Scene, heat: usize, number: usize) -> Scene {
        if self.is_over(heat) {
            return scene;
        }
        let moves = FIRST_MOVES_A_PART * scene.movable.len() * CULLING.pow(heat as u32);
        let random = self
            .control
            .random(FIRST_STREAM * (heat as u64 + 2) + number as u64);
        let walk = Walk::new(self.catalogue, scene, self.least_wall, GAIT, random);
        let scene = walk.shortest_in(moves, &|| self.is_late(heat));

        let mut shortest = self.shortest();
        if scene.wall() < *shortest {
            *shortest = scene.wall();
            self.control.offer(scene.movable.clone());
        }
        scene
    }
}
