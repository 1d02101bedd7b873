//! Builds a first skin piece by piece, and changes a skin in the hope of a better one.

use std::f64::consts::TAU;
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
use crate::geometry::{Point, Rotation};

/// The poses tried for a piece of the first skin, and for one of the many later ones.
const FIRST_POSES: usize = 200;
const LATER_POSES: usize = 24;
/// A later piece's first chart reaches at least so many cell sizes, and at most the next.
const SEED_RADII: [f64; 2] = [2.0, 20.0];
/// After a move, new pieces are tried until so many have failed.
const FAILED_SEEDS: usize = 1;
/// A shake moves a piece's cells by up to this share of their size.
const SHAKE: f64 = 0.5;
/// So many cells at most are forced in at once.
const MOST_FORCED: usize = 3;

#[derive(Clone, Copy, Debug)]
pub enum Move {
    /// Shifts and turns a piece's grid.
    Shake,
    /// Adds cells that do not fit, and drops whichever then fit worst.
    Force,
    /// Takes off the cells of a piece round a spot, and lets its neighbours grow first.
    Yield,
    /// Lets a piece grow over its neighbours, which must make way.
    Push,
    /// Takes off a piece, and starts others.
    Replace,
    /// Starts a piece on top of others, which must make way.
    Intrude,
}

impl Move {
    /// Each with how often it is made.
    const WEIGHTED: [(Self, usize); 6] = [
        (Self::Shake, 3),
        (Self::Force, 3),
        (Self::Yield, 2),
        (Self::Push, 2),
        (Self::Replace, 2),
        (Self::Intrude, 1),
    ];
}

pub struct Builder<'a> {
    pub ground: &'a Ground<'a>,
    pub poll: &'a Poll<'a>,
    pub skin: &'a mut Skin,
    pub random: &'a mut Pcg64Mcg,
}

impl Builder<'_> {
    /// Adds pieces until the surface or the buses are full. `on_piece` is told of each.
    pub fn fill(&mut self, is_first: bool, on_piece: &dyn Fn(&Skin)) {
        let (problem, surface) = (self.ground.problem, self.ground.surface);
        let mut faces = surface.sound_faces.clone();
        faces.shuffle(self.random);

        let mut is_searched = vec![false; surface.mesh.faces.len()];
        let mut radius = f64::INFINITY;
        for face in faces {
            while !is_searched[face] && self.skin.free_share(face) >= LEAST_FREE_SHARE {
                if self.poll.has_stopped() || self.skin.tally(problem).wired >= problem.upper_bound
                {
                    return;
                }
                let exact = Seed {
                    face,
                    radius,
                    leeway: problem.precision.proven() / 2.0,
                    poses: FIRST_POSES,
                };
                let seed = if is_first {
                    exact
                } else {
                    self.random_seed(face)
                };
                let mut searched = vec![face];
                if let Some(piece) = self.sow(seed, &mut searched) {
                    // Flattening far more than a piece takes would be most of the work.
                    radius = 2.0 * (piece.sites.len() as f64 * self.ground.tile.area).sqrt();
                    radius = radius.max(SEED_RADII[1] * self.ground.size);
                    on_piece(self.skin);
                } else {
                    searched
                        .into_iter()
                        .for_each(|face| is_searched[face] = true);
                }
            }
        }
    }

    /// Makes one random move. The skin stays valid, but may be worse.
    pub fn change(&mut self) -> Option<Move> {
        let &(chosen, _) = Move::WEIGHTED
            .choose_weighted(self.random, |&(_, weight)| weight)
            .ok()?;
        let Some(piece) = self.skin.pieces().choose(self.random).cloned() else {
            self.sow_among(&self.ground.surface.sound_faces);
            return None;
        };

        // All that follows happens on the faces that the piece has, or could grow onto.
        let around = self.faces_round(&piece)?;
        match chosen {
            Move::Shake => _ = self.rework(&piece, shake),
            Move::Force => _ = self.rework(&piece, force),
            Move::Yield => self.make_room(&piece, &around),
            Move::Push => self.push(&piece, &around),
            Move::Replace => self.replace(&piece, &around),
            Move::Intrude => self.intrude(&around),
        }
        self.sow_among(&around);
        self.skin.shed_unwired(self.ground.problem);
        Some(chosen)
    }

    fn faces_round(&self, piece: &Piece) -> Option<Vec<usize>> {
        Some(piece.faces.iter().map(|flat| flat.face).collect())
    }

    fn random_seed(&mut self, face: usize) -> Seed {
        let [least, most] = SEED_RADII;
        let ground = self.ground;
        let most_leeway = ground.problem.cell.coarsest_precision();
        Seed {
            face,
            radius: ground.tile.area.sqrt() * least * (most / least).powf(self.random.random()),
            leeway: most_leeway.min(ground.max_strain * 2.0 * ground.size)
                * self.random.random::<f64>(),
            poses: LATER_POSES,
        }
    }

    /// Adds a piece, if one grows from `seed` and the buses then reach more modules.
    fn sow(&mut self, seed: Seed, searched: &mut Vec<usize>) -> Option<Arc<Piece>> {
        let setting = Setting {
            ground: self.ground,
            others: self.skin,
            poll: self.poll,
        };
        let draft = setting.sown(seed, searched, self.random)?;
        let piece = setting.grown(draft, self.random)?;

        let wired = self.skin.tally(self.ground.problem).wired;
        self.skin.add(piece.clone());
        if self.skin.tally(self.ground.problem).wired <= wired {
            self.skin.remove(&piece);
            return None;
        }
        Some(piece)
    }

    /// Starts pieces at random among `faces`, the likelier the more of a face is free.
    fn sow_among(&mut self, faces: &[usize]) {
        let mut failures = 0;
        while failures < FAILED_SEEDS {
            let free_area = |&face: &usize| {
                let share = self.skin.free_share(face).max(0.0);
                self.ground.surface.laid_flat(face).area() * share * share
            };
            let Ok(&face) = faces.choose_weighted(self.random, free_area) else {
                return;
            };
            let seed = self.random_seed(face);
            failures += usize::from(self.sow(seed, &mut Vec::new()).is_none());
        }
    }

    /// Replaces a piece by what grows of its draft after `change`, which may be nothing.
    fn rework(
        &mut self,
        piece: &Arc<Piece>,
        change: fn(&mut Draft, &mut Pcg64Mcg),
    ) -> Option<Arc<Piece>> {
        self.skin.remove(piece);
        let setting = Setting {
            ground: self.ground,
            others: self.skin,
            poll: self.poll,
        };
        let mut draft = setting.redrafted(piece)?;
        change(&mut draft, self.random);
        let reworked = setting.grown(draft, self.random)?;
        self.skin.add(reworked.clone());
        Some(reworked)
    }

    fn regrow(&mut self, pieces: &[Arc<Piece>]) {
        for piece in pieces {
            self.rework(piece, |_, _| {});
        }
    }

    /// The other pieces on `faces`, in a random order.
    fn neighbours(&mut self, piece: &Arc<Piece>, faces: &[usize]) -> Vec<Arc<Piece>> {
        let mut neighbours = self.skin.pieces_on(faces.iter().copied());
        neighbours.retain(|other| !Arc::ptr_eq(other, piece));
        neighbours.shuffle(self.random);
        neighbours
    }

    fn make_room(&mut self, piece: &Arc<Piece>, around: &[usize]) {
        let neighbours = self.neighbours(piece, around);
        self.skin.remove(piece);
        let setting = Setting {
            ground: self.ground,
            others: self.skin,
            poll: self.poll,
        };
        let smaller = setting.redrafted(piece).and_then(|mut draft| {
            bite(&mut draft, self.random);
            draft.settle()?;
            draft.into_piece()
        });
        let smaller = smaller.map(Arc::new);
        smaller
            .iter()
            .for_each(|smaller| self.skin.add(smaller.clone()));

        self.regrow(&neighbours[..neighbours.len().min(2)]);
        self.sow_among(around);
        self.regrow(smaller.as_slice());
    }

    fn push(&mut self, piece: &Arc<Piece>, around: &[usize]) {
        let Some(neighbour) = self.neighbours(piece, around).pop() else {
            self.rework(piece, bite);
            return;
        };
        self.skin.remove(&neighbour);
        self.skin.remove(piece);
        let setting = Setting {
            ground: self.ground,
            others: self.skin,
            poll: self.poll,
        };
        let larger = setting.redrafted(piece).and_then(|mut draft| {
            force(&mut draft, self.random);
            draft.settle()?;
            draft.into_piece()
        });
        let larger = larger.map(Arc::new);
        larger
            .iter()
            .for_each(|larger| self.skin.add(larger.clone()));
        self.regrow(&[neighbour]);
        self.regrow(larger.as_slice());
    }

    fn replace(&mut self, piece: &Arc<Piece>, around: &[usize]) {
        let mut neighbours = self.neighbours(piece, around);
        self.skin.remove(piece);
        if self.random.random_bool(0.3)
            && let Some(second) = neighbours.pop()
        {
            self.skin.remove(&second);
        }
        if self.random.random_bool(0.5) {
            self.sow_among(around);
        }
        self.regrow(&neighbours[..neighbours.len().min(2)]);
    }

    fn intrude(&mut self, around: &[usize]) {
        let Some(&face) = around.choose(self.random) else {
            return;
        };
        let seed = self.random_seed(face);
        let bare = Skin::bare(self.ground);
        let setting = Setting {
            ground: self.ground,
            others: &bare,
            poll: self.poll,
        };
        let intruder = setting
            .sown(seed, &mut Vec::new(), self.random)
            .and_then(|mut draft| {
                draft.settle()?;
                draft.into_piece()
            });
        let Some(intruder) = intruder.map(Arc::new) else {
            return;
        };
        let displaced = self.skin.pieces_on(intruder.claimed_faces());
        displaced.iter().for_each(|piece| self.skin.remove(piece));
        self.skin.add(intruder.clone());
        self.regrow(&displaced);
        self.regrow(&[intruder]);
    }
}

fn random_cell(draft: &Draft, random: &mut Pcg64Mcg) -> Point {
    let site = draft
        .sites
        .iter()
        .nth(random.random_range(0..draft.sites.len()));
    draft
        .setting
        .ground
        .tiling
        .centre(*site.expect("a piece has cells"))
}

fn shake(draft: &mut Draft, random: &mut Pcg64Mcg) {
    let ground = draft.setting.ground;
    let reach = SHAKE * ground.size * random.random::<f64>();
    let shift = Point::at_angle(random.random_range(0.0..TAU)) * reach;
    let span = (draft.sites.len() as f64).sqrt() * ground.size;
    let turn = Rotation::radians(random.random_range(-2.0..2.0) * reach / span);

    let pivot = random_cell(draft, random);
    for point in &mut draft.chart.points {
        *point = pivot + turn.apply(*point - pivot) + shift;
    }
}

fn force(draft: &mut Draft, random: &mut Pcg64Mcg) {
    let Some(survey) = draft.survey() else {
        return;
    };
    let candidates = draft.candidates(&survey, random);
    let count = random.random_range(1..=MOST_FORCED);
    draft.sites.extend(candidates.sample(random, count));
}

/// Takes off the cells round a random one.
fn bite(draft: &mut Draft, random: &mut Pcg64Mcg) {
    let ground = draft.setting.ground;
    let spot = random_cell(draft, random);
    let radius = ground.tile.area.sqrt() * random.random_range(0.5..2.5);
    draft
        .sites
        .retain(|&site| ground.tiling.centre(site).distance(spot) > radius);
}
