//! Changes a skin in the hope of a better one.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64Mcg;

use super::builder::Builder;
use super::draft::{Draft, Setting};
use super::piece::Piece;
use super::skin::Skin;
use crate::geometry::{Point, Rotation};

/// A shake moves a piece's cells by up to this share of their size, beyond which the grid repeats.
const SHAKE: f64 = 0.5;
/// So many cells at most are forced in at once. More would only be dropped again.
const MOST_FORCED: usize = 3;
/// In a tile's sizes: from one cell to about twenty.
const BITE_RADII: Range<f64> = 0.5..2.5;
/// So many neighbours grow into the room that a move leaves. Each costs as much as the move itself.
const MOST_REGROWN: usize = 2;
/// So often a neighbour goes with a piece that is replaced, which lets one take the place of two.
const CHANCE_OF_PAIR: f64 = 0.3;

#[derive(Clone, Copy)]
enum Move {
    /// Shifts and turns a piece's grid.
    Shake,
    /// Adds cells that do not fit, and drops whichever then fit worst.
    Force,
    /// Takes off the cells of a piece round a spot, and lets its neighbours grow first.
    Yield,
    /// Lets a piece grow over a neighbour, which must make way.
    Push,
    /// Takes off a piece, and starts others.
    Replace,
    /// Starts a piece on top of others, which must make way.
    Intrude,
}

/// Each with how often it is made: the dearer, the less often.
const MOVES: [(Move, usize); 6] = [
    (Move::Shake, 3),
    (Move::Force, 3),
    (Move::Yield, 2),
    (Move::Push, 2),
    (Move::Replace, 2),
    (Move::Intrude, 1),
];

impl Builder<'_> {
    /// The skin stays valid, but may be worse.
    pub fn make_random_move(&mut self) {
        let Some(piece) = self.skin.pieces().choose(self.random).cloned() else {
            self.sow_among(&self.ground.surface.sound_faces);
            return;
        };
        let around: Vec<usize> = piece.faces.iter().map(|flat| flat.face).collect();
        let mut neighbours = self.skin.pieces_on(around.iter().copied());
        neighbours.retain(|other| !Arc::ptr_eq(other, &piece));
        neighbours.shuffle(self.random);

        let chosen = MOVES.choose_weighted(self.random, |&(_, weight)| weight);
        match chosen.expect("the weights are above zero").0 {
            Move::Shake => _ = self.rework(&piece, shake),
            Move::Force => _ = self.rework(&piece, force),
            Move::Yield => self.yield_to(&piece, &neighbours, &around),
            Move::Push => self.push(&piece, neighbours.pop()),
            Move::Replace => self.replace(&piece, neighbours, &around),
            Move::Intrude => _ = self.intrude(&around),
        }
        self.sow_among(&around);
        self.skin.shed_unwired(self.ground.problem);
    }

    fn yield_to(&mut self, piece: &Arc<Piece>, neighbours: &[Arc<Piece>], around: &[usize]) {
        let smaller = self.alter(piece, bite);
        self.regrow(first_few(neighbours));
        self.sow_among(around);
        self.regrow(smaller.as_slice());
    }

    fn push(&mut self, piece: &Arc<Piece>, neighbour: Option<Arc<Piece>>) {
        let Some(neighbour) = neighbour else {
            self.rework(piece, bite);
            return;
        };
        self.skin.remove(&neighbour);
        let larger = self.alter(piece, force);
        self.regrow(&[neighbour]);
        self.regrow(larger.as_slice());
    }

    fn replace(&mut self, piece: &Arc<Piece>, mut neighbours: Vec<Arc<Piece>>, around: &[usize]) {
        self.skin.remove(piece);
        if self.random.random_bool(CHANCE_OF_PAIR)
            && let Some(second) = neighbours.pop()
        {
            self.skin.remove(&second);
        }

        let do_new_pieces_go_first = self.random.random();
        if do_new_pieces_go_first {
            self.sow_among(around);
        }
        self.regrow(first_few(&neighbours));
    }

    fn intrude(&mut self, around: &[usize]) -> Option<()> {
        let &face = around.choose(self.random)?;
        let seed = self.random_seed(face);
        let bare = Skin::bare(self.ground);
        let alone = Setting::new(self.ground, &bare, self.poll);
        let draft = alone.sown(seed, &mut Vec::new(), self.random)?;
        let intruder = draft.into_settled_piece()?;

        let displaced = self.skin.pieces_on(intruder.claimed_faces());
        displaced.iter().for_each(|piece| self.skin.remove(piece));
        let intruder = self.skin.add(intruder);
        self.regrow(&displaced);
        self.regrow(&[intruder]);
        Some(())
    }
}

fn first_few(neighbours: &[Arc<Piece>]) -> &[Arc<Piece>] {
    &neighbours[..neighbours.len().min(MOST_REGROWN)]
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
    let radius = (draft.sites.len() as f64).sqrt() * ground.size / 2.0;
    let turn = Rotation::radians(random.random_range(-1.0..1.0) * reach / radius);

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
    let radius = ground.tile.area.sqrt() * random.random_range(BITE_RADII);
    draft
        .sites
        .retain(|&site| ground.tiling.centre(site).distance(spot) > radius);
}
