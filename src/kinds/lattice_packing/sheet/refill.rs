//! Ruin and recreate: clears a strip or a window of a layout, and fills it again with a block and
//! with single parts. Those go in by the bottom-left rule, with the layout's gravity for "down".

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::angles::rotated;
use super::block::FreeRegions;
use super::configuration_space::{ConfigurationSpace, Placement};
use super::layout::Layout;
use super::patterns::{Pattern, Patterns};
use crate::geometry::overlay::Rings;
use crate::geometry::{Bounds, Point, ring};
use crate::kinds::lattice_packing::model::LatticeControl;

/// A move among more parts than this would take too long.
const MAX_NEIGHBOURS: usize = 3000;
/// Each single part costs an overlay for every angle, so a move places no more than this.
const MAX_SINGLES_A_MOVE: usize = 60;
/// A strip can change the pattern along a whole side, but costs more than a window.
const SHARE_OF_STRIP_MOVES: f64 = 0.3;
/// Half a window's side, and a strip's depth, are up to this many radii of the body. Larger ones
/// change more, and more seldom come out as full as they were.
const WINDOW_RADII: f64 = 2.5;
const STRIP_RADII: f64 = 7.0;
/// Windows are centred on one of this many of the latest parts, which have gone in beside waste.
const LATEST_PARTS: usize = 30;
/// The borders are filled at no more angles than this, since each needs its own polygons.
const MAX_BORDER_ANGLES: usize = 8;
/// Windows along the border are this many half sides apart, so that they overlap.
const BORDER_WINDOW_SPACING: f64 = 1.5;

/// The free positions of a part at one angle.
struct FreePositions {
    angle_deg: f64,
    rings: Rings,
}

/// Adds the parts that fit along the sheet's boundary, and moves none.
pub fn fill_borders(layout: &mut Layout, space: &ConfigurationSpace, control: &LatticeControl) {
    let angles = border_angles(layout, space, control);
    let half_side = STRIP_RADII * space.body_radius / 2.0;
    let spacing = BORDER_WINDOW_SPACING * half_side;

    for centre in ring::evenly_spaced(ring::all_edges(&space.outline), spacing, 0.0) {
        if control.should_stop() {
            break;
        }
        let window = Bounds::around([centre]).grown(half_side);
        let neighbours = layout.near(space, window);
        if neighbours.len() <= MAX_NEIGHBOURS {
            let free = free_positions(space, window, &angles, &neighbours);
            let added = place_singles(space, free, layout.gravity, control);
            layout.placements.extend(added);
        }
    }
}

/// The angle of the layout's first part and its opposite, and then others at which the part fits.
fn border_angles(
    layout: &Layout,
    space: &ConfigurationSpace,
    control: &LatticeControl,
) -> Vec<f64> {
    let mut angles = Vec::new();
    if let Some(first) = layout.placements.first() {
        angles.push(first.angle_deg);
        angles.extend(space.opposite(first.angle_deg));
    }

    let most = if space.faces_one_way {
        1
    } else {
        MAX_BORDER_ANGLES
    };
    let in_use = angles.len();
    for &angle in &space.angles_deg {
        if angles.len() >= most || control.should_stop() {
            break;
        }
        if !angles[..in_use].contains(&angle) && !space.inner_fit(angle).is_empty() {
            angles.push(angle);
        }
    }
    angles
}

/// Tries `moves` moves. It keeps those that gain a part, or lose none and go farther along gravity.
pub fn ruin_and_recreate(
    layout: &mut Layout,
    patterns: &Patterns,
    moves: usize,
    control: &LatticeControl,
    stream: u64,
) {
    let mut refiller = Refiller {
        space: patterns.space,
        patterns,
        control,
        random: control.random(stream),
    };
    for _ in 0..moves {
        if control.should_stop() {
            break;
        }
        refiller.try_move(layout);
    }
}

/// What a move clears.
#[derive(Clone, Copy, PartialEq)]
enum Ruin {
    /// A band along a side, which is refilled with a block and then single parts.
    Strip,
    /// A few parts' room, which is refilled with single parts.
    Window,
}

struct Refiller<'a> {
    space: &'a ConfigurationSpace<'a>,
    patterns: &'a Patterns<'a>,
    control: &'a LatticeControl<'a>,
    random: Pcg64Mcg,
}

impl Refiller<'_> {
    fn try_move(&mut self, layout: &mut Layout) {
        let (ruin, region) = if self.random.random_bool(SHARE_OF_STRIP_MOVES) {
            (Ruin::Strip, self.random_strip())
        } else {
            (Ruin::Window, self.random_window(layout))
        };
        let is_cleared = |placement: &Placement| region.contains(placement.position);
        let (cleared, kept): (Vec<_>, Vec<_>) = layout
            .near(self.space, region)
            .into_iter()
            .partition(is_cleared);
        if kept.len() > MAX_NEIGHBOURS {
            return;
        }

        let added = self.recreate(layout, ruin, region, &kept);
        let score = |parts: &[Placement]| {
            let along_gravity = parts.iter().map(|part| part.position.dot(layout.gravity));
            (parts.len(), along_gravity.sum::<f64>())
        };
        if score(&added) > score(&cleared) {
            layout.placements.retain(|placement| !is_cleared(placement));
            layout.placements.extend(added);
        }
    }

    /// Along one side of the sheet's bounding box.
    fn random_strip(&mut self) -> Bounds {
        let depth = self.space.body_radius * self.random.random_range(1.0..STRIP_RADII);
        let mut strip = self.space.bounds;
        match self.random.random_range(0..4) {
            0 => strip.max.x = strip.min.x + depth,
            1 => strip.min.x = strip.max.x - depth,
            2 => strip.max.y = strip.min.y + depth,
            _ => strip.min.y = strip.max.y - depth,
        }
        strip
    }

    /// On the sheet's boundary, or round one of the latest parts: waste lies there.
    fn random_window(&mut self, layout: &Layout) -> Bounds {
        let latest = &layout.placements[layout.count().saturating_sub(LATEST_PARTS)..];
        let centre = if let Some(part) = latest.choose(&mut self.random)
            && self.random.random::<bool>()
        {
            part.position
        } else {
            self.space.random_boundary_point(&mut self.random)
        };

        let mut half_side = || self.space.body_radius * self.random.random_range(1.0..WINDOW_RADII);
        let to_corner = Point::new(half_side(), half_side());
        Bounds {
            min: centre - to_corner,
            max: centre + to_corner,
        }
    }

    /// Parts for the cleared `region`, among the parts that are `kept` round it.
    fn recreate(
        &mut self,
        layout: &Layout,
        ruin: Ruin,
        region: Bounds,
        kept: &[Placement],
    ) -> Vec<Placement> {
        let (pattern, angles) = self.random_pattern_and_angles(layout, ruin);
        let mut free = free_positions(self.space, region, &angles, kept);

        let mut added = Vec::new();
        if ruin == Ruin::Strip {
            added = self.lay_block(&pattern, &free);
            if added.len() > MAX_NEIGHBOURS {
                return added;
            }
            subtract(self.space, &mut free, &added);
        }

        // Gravity is tilted at random, often to nearly along an axis, so that moves differ.
        let mut weight = || self.random.random::<f64>().powi(2);
        let gravity = Point::new(layout.gravity.x * weight(), layout.gravity.y * weight());
        added.extend(place_singles(self.space, free, gravity, self.control));
        added
    }

    /// A pattern for the block, and the angles that parts may take: the pattern's, one that is in
    /// use, or both, and their opposites.
    fn random_pattern_and_angles(&mut self, layout: &Layout, ruin: Ruin) -> (Pattern, Vec<f64>) {
        let space = self.space;
        let mut pattern = self.patterns.random(&mut self.random);
        let mut angles = vec![pattern.angle_deg];

        if let Some(part) = layout.placements.choose(&mut self.random) {
            let in_use = part.angle_deg;
            if space.faces_one_way {
                // A grid of boxes suits only its own angle; a single lattice suits any.
                pattern = self.patterns.random_single(in_use, &mut self.random);
                angles = vec![in_use];
            } else if ruin == Ruin::Window && self.random.random::<bool>() {
                angles = vec![in_use];
            } else if in_use != pattern.angle_deg
                && Some(in_use) != space.opposite(pattern.angle_deg)
            {
                angles.push(in_use);
            }
        }

        let opposites: Vec<f64> = angles
            .iter()
            .filter_map(|&angle| space.opposite(angle))
            .collect();
        angles.extend(opposites);
        (pattern, angles)
    }

    /// The fullest block of `pattern` within `free`.
    fn lay_block(&mut self, pattern: &Pattern, free: &[FreePositions]) -> Vec<Placement> {
        let free_at = |angle_deg: f64| match free.iter().find(|free| free.angle_deg == angle_deg) {
            Some(free) => free.rings.clone(),
            None => Vec::new(),
        };
        let regions = FreeRegions::new(self.space, pattern.angle_deg, free_at);
        let block = regions.best_block(&pattern.lattice, self.random.random());
        regions.placements(&block.lattice)
    }
}

fn free_positions(
    space: &ConfigurationSpace,
    window: Bounds,
    angles_deg: &[f64],
    others: &[Placement],
) -> Vec<FreePositions> {
    let room = space.room_in(window, others);
    let at_angle = |&angle_deg: &f64| FreePositions {
        angle_deg,
        rings: space.free_in(&room, angle_deg, others),
    };
    angles_deg.iter().map(at_angle).collect()
}

/// Takes from `free` the positions that overlap one of `added`.
fn subtract(space: &ConfigurationSpace, free: &mut [FreePositions], added: &[Placement]) {
    for FreePositions { angle_deg, rings } in free {
        *rings = space.clear_of(std::mem::take(rings), *angle_deg, added);
    }
}

/// Places parts one by one, each at the vertex of `free` where its rear is farthest along `gravity`.
fn place_singles(
    space: &ConfigurationSpace,
    mut free: Vec<FreePositions>,
    gravity: Point,
    control: &LatticeControl,
) -> Vec<Placement> {
    let rear_of = |free: &FreePositions| {
        let body = rotated(&space.body, free.angle_deg);
        let along_gravity = body.iter().map(|vertex| vertex.dot(gravity));
        along_gravity.fold(f64::MAX, f64::min)
    };
    let rears: Vec<f64> = free.iter().map(rear_of).collect();

    let mut placed = Vec::new();
    while placed.len() < MAX_SINGLES_A_MOVE && !control.should_stop() {
        let Some(best) = farthest_placement(&free, &rears, gravity) else {
            break;
        };
        placed.push(best);
        subtract(space, &mut free, &[best]);
    }
    placed
}

/// `rears` has, for each angle, how far along `gravity` the body's rear is from its centre. Of equal
/// placements, the last wins.
fn farthest_placement(free: &[FreePositions], rears: &[f64], gravity: Point) -> Option<Placement> {
    let mut best = None;
    let mut best_score = f64::NEG_INFINITY;
    for (free, rear) in free.iter().zip(rears) {
        for &position in free.rings.iter().flatten() {
            let score = position.dot(gravity) + rear;
            if score.total_cmp(&best_score).is_ge() {
                best_score = score;
                best = Some(Placement {
                    position,
                    angle_deg: free.angle_deg,
                });
            }
        }
    }
    best
}
