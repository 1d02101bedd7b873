//! A layout, and the moves that improve it: clear a window, and fill it with a block and single parts.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::super::Run;
use super::crowd::Padded;
use super::jostle::Jostler;
use super::room::{Placement, Room, ring_meets, turned};
use super::starts::{Facings, Starts};
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Bounds, Point, Pose, ring};

/// A move among more parts than this would take too long.
const MAX_NEIGHBOURS: usize = 3000;
const MAX_SINGLES_A_MOVE: usize = 60;
/// Rounds of jostling after which a part is given up.
const JOSTLING_A_PART: usize = 80;
const SHARE_OF_STRIP_MOVES: f64 = 0.3;
/// Windows and strips measure up to this many times the part's reach.
const WINDOW_REACHES: f64 = 2.5;
const STRIP_REACHES: f64 = 7.0;

#[derive(Clone, Default)]
pub struct Layout {
    placements: Vec<Placement>,
    /// Among layouts of equal count, those farther along this are preferred, so waste collects.
    downhill: Point,
}

struct Move<'a> {
    room: &'a Room<'a>,
    starts: &'a Starts<'a>,
    control: &'a Run<'a>,
    random: Pcg64Mcg,
}

impl Layout {
    pub fn new(room: &Room, placements: Vec<Placement>) -> Self {
        let off_centre =
            Bounds::around(placements.iter().map(|at| at.position)).centre() - room.bounds.centre();
        let sign = |length: f64| if length > 0.0 { 1.0 } else { -1.0 };
        Self {
            placements,
            downhill: Point::new(sign(off_centre.x), sign(off_centre.y)),
        }
    }

    pub fn count(&self) -> usize {
        self.placements.len()
    }

    pub fn poses(&self, room: &Room) -> Vec<Pose> {
        self.placements
            .iter()
            .map(|placement| room.pose(placement))
            .collect()
    }

    /// Adds the parts that fit along the sheet's boundary, and moves none.
    pub fn completed(mut self, room: &Room, starts: &Starts, control: &Run, stream: u64) -> Self {
        const MAX_ANGLES: usize = 8;
        let mut mover = Move {
            room,
            starts,
            control,
            random: control.random(stream),
        };
        let mut angles: Vec<f64> = self
            .placements
            .first()
            .map(|first| first.angle_deg)
            .into_iter()
            .collect();
        angles.extend(angles.first().and_then(|&angle| room.opposite(angle)));
        if !room.faces_one_way || angles.is_empty() {
            let in_time = room
                .angles_deg
                .iter()
                .take_while(|_| !control.should_stop());
            let fitting = in_time.filter(|&&angle| !room.fit(angle).is_empty());
            let others: Vec<f64> = fitting
                .filter(|angle| !angles.contains(angle))
                .take(MAX_ANGLES)
                .copied()
                .collect();
            angles.extend(others.into_iter().take(if room.faces_one_way {
                1
            } else {
                MAX_ANGLES - angles.len()
            }));
        }
        let half_size = STRIP_REACHES * room.reach / 2.0;
        for centre in ring::evenly_spaced(ring::all_edges(&room.outline), 1.5 * half_size, 0.0) {
            if control.should_stop() {
                break;
            }
            let window = Bounds::around([centre]).grown(half_size);
            let neighbours = self.near(room, window);
            if neighbours.len() <= MAX_NEIGHBOURS {
                let free = angles
                    .iter()
                    .map(|&angle| (angle, free_in(room, window, angle, &neighbours)))
                    .collect();
                self.placements.extend(mover.singles(free, self.downhill));
            }
        }
        self
    }

    pub fn refilled(
        &self,
        room: &Room,
        starts: &Starts,
        moves: usize,
        control: &Run,
        stream: u64,
    ) -> Self {
        let mut mover = Move {
            room,
            starts,
            control,
            random: control.random(stream),
        };
        let mut layout = self.clone();
        for _ in (0..moves).take_while(|_| !control.should_stop()) {
            let is_strip = mover.random.random_bool(SHARE_OF_STRIP_MOVES);
            let window = if is_strip {
                mover.strip()
            } else {
                mover.window(&layout)
            };
            let (cleared, kept): (Vec<_>, Vec<_>) = layout
                .near(room, window)
                .iter()
                .partition(|at| window.contains(at.position));
            if kept.len() > MAX_NEIGHBOURS {
                continue;
            }
            let added = mover.refill(&layout, window, is_strip, &kept);
            let depth = |parts: &[Placement]| {
                parts
                    .iter()
                    .map(|at| at.position.dot(layout.downhill))
                    .sum::<f64>()
            };
            if (added.len(), depth(&added)) > (cleared.len(), depth(&cleared)) {
                layout.placements.retain(|at| !window.contains(at.position));
                layout.placements.extend(added);
            }
        }
        layout
    }

    /// Spends `rounds` of jostling on adding parts.
    pub fn jostled(
        mut self,
        padded: &Padded,
        mut rounds: usize,
        control: &Run,
        stream: u64,
    ) -> Self {
        let mut random = control.random(stream);
        while rounds > 0 {
            let place = padded.room.random_boundary_point(&mut random);
            let allowed = rounds.min(JOSTLING_A_PART);
            let mut left = allowed;
            Jostler::new(padded, control, &mut random).add_one(
                &mut self.placements,
                place,
                &mut left,
            );
            rounds -= if left == allowed {
                allowed
            } else {
                allowed - left
            };
        }
        self
    }

    /// The parts that one standing in `window` could touch.
    fn near(&self, room: &Room, window: Bounds) -> Vec<Placement> {
        let range = window.grown(2.0 * room.reach);
        self.placements
            .iter()
            .filter(|at| range.contains(at.position))
            .copied()
            .collect()
    }
}

fn free_in(room: &Room, window: Bounds, angle_deg: f64, others: &[Placement]) -> Rings {
    let near: Rings = room
        .fit(angle_deg)
        .iter()
        .filter(|ring| ring_meets(ring, &window))
        .cloned()
        .collect();
    room.without(
        overlay::intersection(&near, &[window.corners().to_vec()]),
        angle_deg,
        others,
    )
}

impl Move<'_> {
    /// Along one side of the sheet's bounding box.
    fn strip(&mut self) -> Bounds {
        let depth = self.room.reach * self.random.random_range(1.0..STRIP_REACHES);
        let mut strip = self.room.bounds;
        match self.random.random_range(0..4) {
            0 => strip.max.x = strip.min.x + depth,
            1 => strip.min.x = strip.max.x - depth,
            2 => strip.max.y = strip.min.y + depth,
            _ => strip.min.y = strip.max.y - depth,
        }
        strip
    }

    /// On the sheet's boundary, or round one of the latest parts: waste lies there.
    fn window(&mut self, layout: &Layout) -> Bounds {
        const LATEST: usize = 30;
        let latest = &layout.placements[layout.count().saturating_sub(LATEST)..];

        let round_a_part = latest
            .choose(&mut self.random)
            .map(|at| at.position)
            .filter(|_| self.random.random());
        let centre =
            round_a_part.unwrap_or_else(|| self.room.random_boundary_point(&mut self.random));
        let [x, y] =
            [(); 2].map(|()| self.room.reach * self.random.random_range(1.0..WINDOW_REACHES));
        Bounds {
            min: centre - Point::new(x, y),
            max: centre + Point::new(x, y),
        }
    }

    fn refill(
        &mut self,
        layout: &Layout,
        window: Bounds,
        with_block: bool,
        kept: &[Placement],
    ) -> Vec<Placement> {
        let room = self.room;
        let mut pattern = self.starts.pattern(&mut self.random);
        let present = layout
            .placements
            .choose(&mut self.random)
            .map(|at| at.angle_deg);
        let mut angles = vec![pattern.angle_deg];
        match present {
            Some(angle) if room.faces_one_way => {
                // A grid of boxes suits only its own angle; a single lattice suits any.
                pattern = self.starts.single_at(angle, &mut self.random);
                angles = vec![angle];
            }
            Some(angle) if !with_block && self.random.random() => angles = vec![angle],
            Some(angle) if angle != angles[0] && Some(angle) != room.opposite(angles[0]) => {
                angles.push(angle)
            }
            _ => {}
        }
        angles.extend(
            angles
                .clone()
                .into_iter()
                .filter_map(|angle| room.opposite(angle)),
        );
        let mut free: Vec<_> = angles
            .iter()
            .map(|&angle| (angle, free_in(room, window, angle, kept)))
            .collect();

        let mut added = Vec::new();
        if with_block {
            let free_at = |angle: f64| {
                free.iter()
                    .find(|(at, _)| *at == angle)
                    .map_or(Vec::new(), |at| at.1.clone())
            };
            let facings = Facings::new(room, pattern.angle_deg, free_at);
            added = facings.placements(
                &facings
                    .best_block(room, &pattern.lattice, self.random.random())
                    .lattice,
            );
            if added.len() > MAX_NEIGHBOURS {
                return added;
            }
            free = free
                .into_iter()
                .map(|(angle, rings)| (angle, room.without(rings, angle, &added)))
                .collect();
        }
        let downhill = Point::new(
            layout.downhill.x * self.random.random::<f64>().powi(2),
            layout.downhill.y * self.random.random::<f64>().powi(2),
        );
        added.extend(self.singles(free, downhill));
        added
    }

    /// Places parts one by one, each where its rear is farthest along `downhill`.
    fn singles(&mut self, mut free: Vec<(f64, Rings)>, downhill: Point) -> Vec<Placement> {
        let rear = |angle_deg: f64| {
            turned(&self.room.body, angle_deg)
                .iter()
                .map(|at| at.dot(downhill))
                .fold(f64::MAX, f64::min)
        };
        let rears: Vec<f64> = free.iter().map(|(angle, _)| rear(*angle)).collect();
        let mut placed = Vec::new();
        while placed.len() < MAX_SINGLES_A_MOVE && !self.control.should_stop() {
            let corners = free
                .iter()
                .zip(&rears)
                .flat_map(|((angle_deg, rings), rear)| {
                    let scored = move |&position: &Point| {
                        (
                            position.dot(downhill) + rear,
                            Placement {
                                position,
                                angle_deg: *angle_deg,
                            },
                        )
                    };
                    rings.iter().flatten().map(scored)
                });
            let Some((_, best)) = corners.max_by(|a, b| a.0.total_cmp(&b.0)) else {
                break;
            };
            placed.push(best);
            free = free
                .into_iter()
                .map(|(angle, rings)| (angle, self.room.without(rings, angle, &[best])))
                .collect();
        }
        placed
    }
}
