//! The moves of one part: it settles where it is, goes to a place that a scan has found, or changes
//! places with a part of about its size. It takes whichever costs least.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::body::{Body, Derivatives};
use super::layout::OverlappingLayout;
use super::part::Orientation;
use super::scan::Scanner;
use super::scene::Placement;
use super::seating::{self, Seat};
use crate::geometry::Point;

/// A part looks elsewhere only once it costs this share of the best place that it last found there.
const WORTH_A_LOOK: f32 = 0.58;
/// That memory fades by this factor at each move, since the layout changes.
const FADING: f32 = 0.9;
/// A place is elsewhere if it is farther off than this share of the part's size.
const ELSEWHERE_SHARE: f64 = 0.1;
/// The places that are sampled round a part, and the share of its box within which they lie.
const SAMPLES_NEARBY: usize = 6;
const SAMPLES_A_SWAP: usize = 2;
const SAMPLED_SHARE: f64 = 0.6;
/// A sample that costs this many times the limit is not worth seating.
const HOPELESS: f32 = 10.0;
/// The places from a scan that are seated.
const SCANNED_PLACES: usize = 3;
/// A move tries no more orientations than this.
const ORIENTATIONS: usize = 4;
/// For a part that turns freely: the shares of angles that lay a long edge along a wall, and along
/// one of another part. The rest are random.
const SHARE_ALONG_A_WALL: f64 = 0.3;
const SHARE_ALONG_A_PART: f64 = 0.3;
/// The swaps that are tried after a look elsewhere.
const SWAPS: usize = 3;
/// A swap may raise the cost by this factor, which brings large parts into play sooner.
const SWAP_ALLOWANCE: f32 = 1.15;
/// The logarithms of the areas of two parts that swap differ by at most this.
const MOST_UNLIKE: f64 = 1.0;
const PARTNER_DRAWS: usize = 10;

pub struct Mover<'a> {
    scanner: Scanner<'a>,
    body: Body,
    /// For each part, the cost of the best other place at its last look.
    alternatives: Vec<f32>,
}

impl<'a> Mover<'a> {
    pub fn new(layout: &OverlappingLayout) -> Self {
        Self {
            scanner: Scanner::new(),
            body: Body::pattern(&[]),
            alternatives: vec![0.0; layout.placements.len()],
        }
    }

    pub fn improve(
        &mut self,
        layout: &mut OverlappingLayout<'a>,
        part: usize,
        random: &mut Pcg64Mcg,
    ) {
        let settled = seating::seat(
            layout,
            part,
            layout.placements[part],
            f32::MAX,
            &mut self.body,
        );
        layout.put(part, settled.placement);
        self.alternatives[part] *= FADING;
        if settled.cost <= WORTH_A_LOOK * self.alternatives[part] {
            return;
        }

        let cost = self.relocate(layout, part, settled, random);
        for _ in 0..SWAPS {
            if cost <= 0.0 || self.try_swap(layout, part, cost, random) {
                break;
            }
        }
    }

    /// Moves the part to the best of some other places, if that beats `now`. Returns its cost.
    fn relocate(
        &mut self,
        layout: &mut OverlappingLayout<'a>,
        part: usize,
        now: Seat,
        random: &mut Pcg64Mcg,
    ) -> f32 {
        let orientations = draw_orientations(layout, now.placement, random);
        let nearby = [
            now.placement.orientation,
            orientations[random.random_range(0..orientations.len())],
        ];
        let sampled = nearby.map(|orientation| {
            let centre = Placement {
                orientation,
                ..now.placement
            };
            self.best_sample(layout, part, centre, SAMPLES_NEARBY / 2, f32::MAX, random)
        });
        let mut starts: Vec<Placement> = sampled
            .iter()
            .flatten()
            .map(|sample| sample.placement)
            .collect();
        self.scanner.scan(layout, part, &orientations, random);
        starts.extend((0..SCANNED_PLACES).filter_map(|_| self.scanner.next_place(layout, part)));

        let (mut best, mut alternative) = (now, None::<f32>);
        for start in starts {
            let seat = seating::seat(layout, part, start, best.cost, &mut self.body);
            if seat.cost < best.cost {
                best = seat;
            }
            if is_elsewhere(layout, &seat.placement, &now.placement) {
                alternative = Some(alternative.map_or(seat.cost, |least| least.min(seat.cost)));
            }
        }

        let has_left = is_elsewhere(layout, &best.placement, &now.placement);
        self.alternatives[part] = alternative.filter(|_| !has_left).unwrap_or(0.0);
        layout.put(part, best.placement);
        best.cost
    }

    fn try_swap(
        &mut self,
        layout: &mut OverlappingLayout,
        part: usize,
        cost: f32,
        random: &mut Pcg64Mcg,
    ) -> bool {
        let Some(other) = draw_partner(layout, part, random) else {
            return false;
        };
        let before = [part, other].map(|index| layout.placements[index]);
        layout.lift(part);
        let limit = SWAP_ALLOWANCE * (cost + layout.cost_of(other));
        layout.lift(other);

        if let Some(first_cost) = self.put_near(layout, part, before[1].position, limit, random)
            && self
                .put_near(
                    layout,
                    other,
                    before[0].position,
                    limit - first_cost,
                    random,
                )
                .is_some()
        {
            self.alternatives[part] = 0.0;
            self.alternatives[other] = 0.0;
            return true;
        }
        layout.put(part, before[0]);
        layout.put(other, before[1]);
        false
    }

    /// Puts the part down near `position` if it costs less than `limit` there, and returns its cost.
    fn put_near(
        &mut self,
        layout: &mut OverlappingLayout,
        part: usize,
        position: Point,
        limit: f32,
        random: &mut Pcg64Mcg,
    ) -> Option<f32> {
        let now = layout.placements[part];
        let mut best: Option<Seat> = None;
        for orientation in draw_orientations(layout, now, random) {
            let centre = Placement {
                item: now.item,
                orientation,
                position,
            };
            let to_beat = best.map_or(HOPELESS * limit, |best| best.cost);
            best = self
                .best_sample(layout, part, centre, SAMPLES_A_SWAP, to_beat, random)
                .or(best);
        }

        let seat = seating::seat(layout, part, best?.placement, limit, &mut self.body);
        if seat.cost >= limit {
            return None;
        }
        layout.put(part, seat.placement);
        Some(seat.cost)
    }

    /// The cheapest of `count` places round `centre`, if any costs less than `limit`. The first is
    /// the centre itself, unless the part is there already.
    fn best_sample(
        &mut self,
        layout: &OverlappingLayout,
        part: usize,
        centre: Placement,
        count: usize,
        mut limit: f32,
        random: &mut Pcg64Mcg,
    ) -> Option<Seat> {
        layout.turn(&mut self.body, &centre);
        let extent = self.body.extent;
        let mut best = None;
        for sample in 0..count {
            let mut position = centre.position;
            if sample > 0 || centre == layout.placements[part] {
                position.x +=
                    SAMPLED_SHARE * f64::from(extent.width()) * (random.random::<f64>() - 0.5);
                position.y +=
                    SAMPLED_SHARE * f64::from(extent.height()) * (random.random::<f64>() - 0.5);
            }
            let position = layout.within_walls(&self.body, position);
            let cost = layout
                .cost_at(part, &self.body, position, Derivatives::None, limit)
                .value;
            if cost < limit {
                limit = cost;
                best = Some(Seat {
                    placement: Placement { position, ..centre },
                    cost,
                });
            }
        }
        best
    }
}

fn is_elsewhere(layout: &OverlappingLayout, place: &Placement, now: &Placement) -> bool {
    let form = layout.catalogue.form_of(now);
    let turn = (place.orientation.angle_deg - now.orientation.angle_deg).to_radians() * form.lever;
    place.orientation.is_mirrored != now.orientation.is_mirrored
        || place.position.distance(now.position) + turn.abs() > ELSEWHERE_SHARE * form.size
}

/// A part of another item, the likelier the nearer its area is.
fn draw_partner(layout: &OverlappingLayout, part: usize, random: &mut Pcg64Mcg) -> Option<usize> {
    for _ in 0..PARTNER_DRAWS {
        let other = random.random_range(0..layout.placements.len());
        let unlikeness = (layout.occupants[other].form.area / layout.occupants[part].form.area)
            .ln()
            .abs();
        if layout.placements[other].item != layout.placements[part].item
            && unlikeness < MOST_UNLIKE * random.random::<f64>()
        {
            return Some(other);
        }
    }
    None
}

/// All orientations of the part at `now`, or a few if it has many.
fn draw_orientations(
    layout: &OverlappingLayout,
    now: Placement,
    random: &mut Pcg64Mcg,
) -> Vec<Orientation> {
    let parts = &layout.catalogue.order.parts;
    let part = &parts[now.item];
    if part.keeps_its_angle {
        return vec![now.orientation];
    }
    if !part.turns_freely && part.orientations.len() <= ORIENTATIONS {
        return part.orientations.clone();
    }

    let mut draw = || {
        let choice = random.random::<f64>();
        if !part.turns_freely || choice < SHARE_ALONG_A_WALL {
            return part.random_orientation(random);
        }
        let is_mirrored = part.may_mirror && random.random();
        if choice >= SHARE_ALONG_A_WALL + SHARE_ALONG_A_PART {
            return Orientation {
                is_mirrored,
                angle_deg: random.random_range(0.0..360.0),
            };
        }
        let other = layout.placements[random.random_range(0..layout.placements.len())];
        let edge_deg = other.orientation.angle_deg
            - parts[other.item].random_levelled_deg(other.orientation.is_mirrored, random);
        let half_turn = if random.random() { 180.0 } else { 0.0 };
        let angle_deg = edge_deg + part.random_levelled_deg(is_mirrored, random) + half_turn;
        Orientation {
            is_mirrored,
            angle_deg: angle_deg.rem_euclid(360.0),
        }
    };
    (0..ORIENTATIONS).map(|_| draw()).collect()
}
