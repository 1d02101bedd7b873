//! Where the tiles of other pieces lie in a new chart.
//!
//! A tile is carried over whole. Cut up by its faces it would be exact, but CAD programs mesh with
//! slivers, and an overlay of a tile's hundreds of them takes seconds and cannot be stopped. The
//! footprints only guide the first pose of a grid: the walls decide what fits.

use std::sync::Arc;

use foldhash::HashMap;

use super::draft::Setting;
use super::ground::{Ground, Sites};
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Point, convex, ring};
use crate::grid::Site;
use crate::surface::FlatFace;

/// Strain makes two faces disagree about a tile by less than this share of a cell's size. If they
/// disagree by more, a seam parts them, and the tile lies on both its sides.
const SAME_PLACE: f64 = 0.3;
/// Neighbouring tiles share their edges, so corners are snapped. This share of a cell's size is far
/// above rounding, and a tenth of the least default precision.
const SNAP: f64 = 1e-7;

/// One tile, or a row of those that have all their neighbours. The piece holds the hull of its ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Run {
    first: Site,
    last: Site,
    is_inner: bool,
}

/// A corner of a run, where one face puts it in the new chart.
#[derive(Clone, Copy)]
struct Corner {
    point: Point,
    /// It is exact if this is zero.
    distance_from_face: f64,
}

impl Setting<'_> {
    /// A ring for each run that reaches one of `faces`. `None` if told to stop.
    pub fn footprints(self, faces: impl Iterator<Item = FlatFace>) -> Option<Rings> {
        let ground = self.ground;
        let mut footprints: Vec<Vec<Corner>> = Vec::new();
        let mut footprints_of: HashMap<_, Vec<usize>> = HashMap::default();
        for face in faces {
            for piece in self.others.claimants(face.face) {
                let in_piece = piece.claim_on(face.face).flat;
                for run in runs_near(ground, &piece.sites, &in_piece) {
                    self.poll.go_on()?;
                    let Some(corners) = run.carried(ground, &in_piece, &face) else {
                        continue;
                    };

                    let known = footprints_of.entry((Arc::as_ptr(piece), run)).or_default();
                    let is_there = |&&index: &&usize| agree(ground, &footprints[index], &corners);
                    if let Some(&index) = known.iter().find(is_there) {
                        take_nearer(&mut footprints[index], corners);
                    } else {
                        known.push(footprints.len());
                        footprints.push(corners);
                    }
                }
            }
        }

        let as_ring = |corners: Vec<Corner>| corners.iter().map(|corner| corner.point).collect();
        let rings = footprints.into_iter().map(as_ring).collect();
        Some(overlay::snapped(rings, SNAP * ground.size))
    }
}

impl Run {
    /// By the map of one face `from` its piece's chart `to` another. `None` if it takes none of that face.
    fn carried(self, ground: &Ground, from: &FlatFace, to: &FlatFace) -> Option<Vec<Corner>> {
        let tile_at = |site: Site| {
            let corners = ground.tile.corners.iter();
            corners.map(move |&corner| ground.frame(site).to_chart(corner))
        };
        let hull = convex::hull(tile_at(self.first).chain(tile_at(self.last)));
        let taken = convex::common(&from.corners, &hull)?;
        if ring::signed_area(&taken) <= ground.problem.precision.length() * ground.size {
            return None;
        }

        let carried = |&corner: &Point| Corner {
            point: from.weights_of(corner).among(to.corners),
            distance_from_face: from.nearest_to(corner).distance,
        };
        Some(hull.iter().map(carried).collect())
    }
}

/// One face can hold most of a large piece, and an overlay of each tile would take seconds.
fn runs_near(ground: &Ground, sites: &Sites, flat: &FlatFace) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    ground.for_each_near(sites, &flat.corners, &ground.tile.bounds, |site, _| {
        let is_inner = ground.exposed_sides(site, sites).next().is_none();
        let before = Site {
            column: site.column - 1,
            ..site
        };
        match runs.last_mut() {
            Some(run) if is_inner && run.is_inner && run.last == before => run.last = site,
            _ => runs.push(Run {
                first: site,
                last: site,
                is_inner,
            }),
        }
    });
    runs
}

fn agree(ground: &Ground, first: &[Corner], second: &[Corner]) -> bool {
    let mut pairs = first.iter().zip(second);
    pairs.all(|(a, b)| a.point.distance(b.point) <= SAME_PLACE * ground.size)
}

/// Keeps each corner where the nearest face so far puts it.
fn take_nearer(known: &mut [Corner], others: Vec<Corner>) {
    for (corner, other) in known.iter_mut().zip(others) {
        if other.distance_from_face < corner.distance_from_face {
            *corner = other;
        }
    }
}
