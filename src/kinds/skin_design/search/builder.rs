//! Adds pieces to a skin, and reworks those that it has.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64Mcg;

use super::draft::{Draft, Setting};
use super::ground::Ground;
use super::piece::Piece;
use super::poll::Poll;
use super::seed::{LEAST_FREE_SHARE, Seed};
use super::skin::Skin;

/// The poses tried for a piece of the first skin, and for one of the many later ones.
const FIRST_POSES: usize = 200;
const LATER_POSES: usize = 24;
/// The first skin's charts reach at least so many cell sizes, however small the last piece was.
const LEAST_FIRST_RADIUS: f64 = 6.0;
/// A later piece's first chart reaches at least so many cell sizes, and at most the next.
const SEED_RADII: [f64; 2] = [2.0, 20.0];
/// A later piece's first cells may miss their clearance by so many times what one cell can stretch.
const LEEWAY_PER_STRAIN: f64 = 2.0;
/// The work of squeezing cells into the whole first skin, which takes about two seconds.
const WORK_FOR_FIRST_SKIN: usize = 300_000;
/// The same for any one piece. A piece of a few dozen cells never needs as much.
const WORK_FOR_PIECE: usize = 50_000;

/// Disturbs a draft, whose cells need not fit afterwards.
pub type Change = fn(&mut Draft, &mut Pcg64Mcg);

pub struct Builder<'a> {
    pub ground: &'a Ground<'a>,
    pub poll: &'a Poll<'a>,
    pub skin: &'a mut Skin,
    pub random: &'a mut Pcg64Mcg,
}

impl Builder<'_> {
    /// Fills the skin with the widest pieces that it can, at once. `on_piece` is told of each.
    pub fn fill_greedily(&mut self, crosses_creases: bool, on_piece: &dyn Fn(&Skin)) {
        let (ground, problem) = (self.ground, self.ground.problem);
        let side_of = |cells: usize| (cells as f64 * ground.tile.area).sqrt();
        let least_radius = LEAST_FIRST_RADIUS * ground.size;

        // Flattening far more than a piece can use would be most of the work.
        let most_radius = side_of(problem.bus_capacity());
        let seed_at = |builder: &mut Self, face| {
            let last = builder.skin.pieces().last();
            let radius = last.map_or(f64::INFINITY, |last| side_of(last.sites.len()));
            Seed {
                face,
                radius: radius.min(most_radius).max(least_radius),
                crosses_creases,
                leeway: problem.precision.proven() / 2.0,
                poses: FIRST_POSES,
                squeezes: WORK_FOR_FIRST_SKIN / ground.work(),
            }
        };
        self.fill(seed_at, on_piece);
    }

    /// Fills the skin with pieces that start at any size.
    pub fn fill_randomly(&mut self) {
        self.fill(Self::random_seed, &|_| {});
    }

    /// Adds pieces until the surface or the buses are full, in the largest region first.
    fn fill(&mut self, seed_at: impl Fn(&mut Self, usize) -> Seed, on_piece: &dyn Fn(&Skin)) {
        let (problem, surface) = (self.ground.problem, self.ground.surface);
        let mut faces = surface.sound_faces.clone();
        faces.shuffle(self.random);
        let region_of = &self.ground.creases().region_of;
        faces.sort_by_key(|&face| region_of[face]);

        let mut is_searched = vec![false; surface.mesh.faces.len()];
        for face in faces {
            while !is_searched[face] && self.skin.free_share(face) >= LEAST_FREE_SHARE {
                let are_buses_full = self.skin.tally(problem).wired >= problem.upper_bound;
                if are_buses_full || self.poll.has_stopped() {
                    return;
                }

                let (seed, mut searched) = (seed_at(self, face), vec![face]);
                if self.sow(seed, &mut searched).is_some() {
                    on_piece(self.skin);
                    continue;
                }
                for face in searched {
                    is_searched[face] = true;
                }
            }
        }
    }

    pub fn random_seed(&mut self, face: usize) -> Seed {
        let ground = self.ground;
        let [least, most] = SEED_RADII;
        let radius_in_tiles = least * (most / least).powf(self.random.random());
        let most_leeway = (LEEWAY_PER_STRAIN * ground.max_strain * ground.size)
            .min(ground.problem.cell.coarsest_precision());
        Seed {
            face,
            radius: radius_in_tiles * ground.tile.area.sqrt(),
            crosses_creases: !ground.creases().part_patches || self.random.random(),
            leeway: most_leeway * self.random.random::<f64>(),
            poses: LATER_POSES,
            squeezes: usize::MAX,
        }
    }

    /// Adds a piece, if one grows from `seed` and the buses then reach more modules.
    fn sow(&mut self, seed: Seed, searched: &mut Vec<usize>) -> Option<()> {
        let (setting, random) = self.setting();
        let draft = setting.sown(seed, searched, random)?;
        let squeezes = seed.squeezes.min(WORK_FOR_PIECE / draft.work());
        let piece = setting.grown(draft, squeezes, random)?;

        let problem = self.ground.problem;
        let wired_before = self.skin.tally(problem).wired;
        let piece = self.skin.add(piece);
        if self.skin.tally(problem).wired <= wired_before {
            self.skin.remove(&piece);
            return None;
        }
        Some(())
    }

    /// Starts pieces among `faces` until one fails. The more of a face is free, the likelier it is.
    pub fn sow_among(&mut self, faces: &[usize]) {
        loop {
            let free_area = |&face: &usize| {
                let share = self.skin.free_share(face).max(0.0);
                self.ground.surface.laid_flat(face).area() * share * share
            };
            let Ok(&face) = faces.choose_weighted(self.random, free_area) else {
                return;
            };
            let seed = self.random_seed(face);
            if self.sow(seed, &mut Vec::new()).is_none() {
                return;
            }
        }
    }

    /// Replaces a piece by what grows of it after `change`, which may be nothing.
    pub fn rework(&mut self, piece: &Arc<Piece>, change: Change) -> Option<Arc<Piece>> {
        self.skin.remove(piece);
        let (setting, random) = self.setting();
        let mut draft = setting.redrafted(piece)?;
        change(&mut draft, random);
        let squeezes = (WORK_FOR_PIECE / draft.work()).max(1);
        let reworked = setting.grown(draft, squeezes, random)?;
        Some(self.skin.add(reworked))
    }

    /// As [`Self::rework`], but the piece does not grow.
    pub fn alter(&mut self, piece: &Arc<Piece>, change: Change) -> Option<Arc<Piece>> {
        self.skin.remove(piece);
        let (setting, random) = self.setting();
        let mut draft = setting.redrafted(piece)?;
        change(&mut draft, random);
        let altered = draft.into_settled_piece()?;
        Some(self.skin.add(altered))
    }

    /// Lets each piece in turn give way to the others, and take what they leave.
    pub fn regrow(&mut self, pieces: &[Arc<Piece>]) {
        for piece in pieces {
            self.rework(piece, |_, _| {});
        }
    }

    fn setting(&mut self) -> (Setting<'_>, &mut Pcg64Mcg) {
        (Setting::new(self.ground, self.skin, self.poll), self.random)
    }
}
