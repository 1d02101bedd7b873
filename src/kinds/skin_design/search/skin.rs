//! The pieces that lie on a surface, and what they are worth once the buses are counted.

use std::cmp::Reverse;
use std::sync::Arc;

use foldhash::HashSet;

use super::ground::Ground;
use super::piece::Piece;
use crate::kinds::skin_design::model::Problem;

/// What the buses can reach, if each patch splits into full buses and one that has the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tally {
    pub wired: usize,
    pub buses: usize,
    /// Modules for which no bus is left.
    pub spare: usize,
}

impl Tally {
    /// The higher the better.
    pub fn merit(self) -> (usize, Reverse<usize>) {
        (self.wired, Reverse(self.buses))
    }
}

#[derive(Clone)]
pub struct Skin {
    pieces: Vec<Arc<Piece>>,
    /// For each face, the pieces that claim some of it.
    claimants: Vec<Vec<Arc<Piece>>>,
}

impl Skin {
    pub fn bare(ground: &Ground) -> Self {
        Self {
            pieces: Vec::new(),
            claimants: vec![Vec::new(); ground.surface.mesh.faces.len()],
        }
    }

    pub fn pieces(&self) -> &[Arc<Piece>] {
        &self.pieces
    }

    pub fn claimants(&self, face: usize) -> &[Arc<Piece>] {
        &self.claimants[face]
    }

    /// Of the face's area.
    pub fn free_share(&self, face: usize) -> f64 {
        let claims = self.claimants[face]
            .iter()
            .map(|piece| piece.claim_on(face));
        1.0 - claims.map(|claim| claim.share).sum::<f64>()
    }

    /// The pieces that claim any of `faces`.
    pub fn pieces_on(&self, faces: impl Iterator<Item = usize>) -> Vec<Arc<Piece>> {
        let mut seen = HashSet::default();
        let claimants = faces.flat_map(|face| &self.claimants[face]);
        let distinct = claimants.filter(|piece| seen.insert(Arc::as_ptr(piece)));
        distinct.cloned().collect()
    }

    /// Returns the piece as the skin knows it.
    pub fn add(&mut self, piece: impl Into<Arc<Piece>>) -> Arc<Piece> {
        let piece = piece.into();
        for face in piece.claimed_faces() {
            self.claimants[face].push(piece.clone());
        }
        self.pieces.push(piece.clone());
        piece
    }

    pub fn remove(&mut self, piece: &Arc<Piece>) {
        let is_other = |other: &Arc<Piece>| !Arc::ptr_eq(other, piece);
        for face in piece.claimed_faces() {
            self.claimants[face].retain(is_other);
        }
        self.pieces.retain(is_other);
    }

    /// Makes `pieces` its pieces, in a time that depends on those that differ.
    pub fn restore(&mut self, pieces: &[Arc<Piece>]) {
        let missing_from = |these: &[Arc<Piece>], those: &[Arc<Piece>]| -> Vec<Arc<Piece>> {
            let present: HashSet<_> = these.iter().map(Arc::as_ptr).collect();
            let is_missing = |piece: &&Arc<Piece>| !present.contains(&Arc::as_ptr(piece));
            those.iter().filter(is_missing).cloned().collect()
        };
        for piece in missing_from(pieces, &self.pieces) {
            self.remove(&piece);
        }
        for piece in missing_from(&self.pieces, pieces) {
            self.add(piece);
        }
    }

    pub fn tally(&self, problem: &Problem) -> Tally {
        let sizes = || self.pieces.iter().map(|piece| piece.sites.len());
        let full: usize = sizes().map(|size| size / problem.bus_modules).sum();
        let full = full.min(problem.max_buses);

        let rests = sizes().map(|size| size % problem.bus_modules);
        let mut rests: Vec<usize> = rests.filter(|&rest| rest > 0).collect();
        rests.sort_unstable_by(|a, b| b.cmp(a));
        rests.truncate(problem.max_buses - full);

        let wired = full * problem.bus_modules + rests.iter().sum::<usize>();
        Tally {
            wired,
            buses: full + rests.len(),
            spare: sizes().sum::<usize>() - wired,
        }
    }

    /// Takes off the smallest pieces while the buses reach as many modules without them.
    pub fn shed_unwired(&mut self, problem: &Problem) {
        let wired = self.tally(problem).wired;
        while let Some(smallest) = self
            .pieces
            .iter()
            .min_by_key(|piece| piece.sites.len())
            .cloned()
        {
            self.remove(&smallest);
            if self.tally(problem).wired < wired {
                self.add(smallest);
                return;
            }
        }
    }
}
