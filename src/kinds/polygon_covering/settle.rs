//! Slides pieces to shrink the bare area.
//!
//! A sliver's area has a kink where it closes, which stalls a descent. So the pieces are first
//! shrunk, which opens every seam and lets them centre themselves; then less, and so on down to the
//! precision. That closes even covers with no slack at all.

use std::sync::OnceLock;

use super::Run;
use super::exposure::{Body, Exposure};
use super::kit::{self, Kit, Put};
use crate::geometry::{Point, Segment};
use crate::optimize::descent::{Descent, Limits};

/// The first shrinking, as a share of a typical piece's size, and the factor to the next.
const FIRST_SHRINK_SHARE: f64 = 0.012;
const SHRINK_FACTOR: f64 = 0.25;
const STEPS_A_LEVEL: usize = 40;
const LAST_STEPS: usize = 60;
/// Each piece is shifted by up to this share of its growth, and no two alike.
const JITTER_SHARE: f64 = 0.01;

/// A layout, and what it leaves bare.
#[derive(Clone)]
pub struct Attempt {
    pub layout: Vec<Put>,
    pub bare_area: f64,
    /// The bare ground's boundary, with that on the right.
    pub exposed: Vec<Segment>,
}

impl Attempt {
    pub fn is_cover(&self) -> bool {
        self.exposed.is_empty()
    }
}

pub struct Settler<'a> {
    kit: &'a Kit<'a>,
    control: &'a Run<'a>,
    /// The square root of a typical piece's area.
    pub piece_size: f64,
    outside: Body,
    /// What is added to the pieces at each level; the last is the search's full growth.
    growths: Vec<f64>,
    /// By variant, then level.
    bodies: Vec<OnceLock<Body>>,
}

impl<'a> Settler<'a> {
    pub fn new(kit: &'a Kit<'a>, control: &'a Run<'a>) -> Self {
        let mut areas: Vec<f64> = kit
            .variants
            .iter()
            .map(|variant| variant.area.min(kit.instance.target.area()))
            .collect();
        areas.sort_by(f64::total_cmp);
        let piece_size = areas
            .get(areas.len() / 2)
            .map_or(kit.growth, |area| area.sqrt());
        let shrinks = std::iter::successors(Some(FIRST_SHRINK_SHARE * piece_size), |shrink| {
            Some(shrink * SHRINK_FACTOR)
        });
        let growths: Vec<f64> = shrinks
            .take_while(|&shrink| shrink > kit.growth / 8.0)
            .map(|shrink| -shrink)
            .chain([kit.growth])
            .collect();
        let bodies = (0..kit.variants.len() * growths.len())
            .map(|_| OnceLock::new())
            .collect();
        Self {
            kit,
            control,
            piece_size,
            outside: Body::outside(&kit.target),
            growths,
            bodies,
        }
    }

    fn bare_area(&self, layout: &[Put], level: usize, exposure: &mut Exposure) -> f64 {
        const GOLDEN_ANGLE: f64 = 2.399_963;
        let placed = layout.iter().zip(1..).map(|(put, number)| {
            let make = || {
                Body::inside(&kit::grown(
                    &self.kit.variants[put.variant].rings,
                    self.growths[level],
                ))
            };
            let jitter = Point::at_angle(GOLDEN_ANGLE * f64::from(number))
                * (JITTER_SHARE * self.kit.growth);
            (
                self.bodies[put.variant * self.growths.len() + level].get_or_init(make),
                put.at + jitter,
            )
        });
        exposure.bare_area(
            &[(&self.outside, Point::ORIGIN)]
                .into_iter()
                .chain(placed)
                .collect::<Vec<_>>(),
        )
    }

    pub fn measure(&self, layout: Vec<Put>) -> Attempt {
        let mut exposure = Exposure::default();
        let bare_area = self
            .bare_area(&layout, self.growths.len() - 1, &mut exposure)
            .max(0.0);
        Attempt {
            layout,
            bare_area,
            exposed: exposure
                .exposed
                .into_iter()
                .map(|(_, stretch)| stretch)
                .collect(),
        }
    }

    /// Gives up early if the bare area stays far above `to_beat`.
    pub fn settle(&self, mut layout: Vec<Put>, to_beat: f64) -> Attempt {
        const HOPELESS_FACTOR: f64 = 2.0;
        let (mut descent, mut exposure, last) = (
            Descent::default(),
            Exposure::default(),
            self.growths.len() - 1,
        );
        let mut width = self.piece_size;
        for level in 0..last {
            let shrink = -self.growths[level];
            self.descend(&mut layout, level, shrink, &mut descent, &mut exposure);
            let area = self.bare_area(&layout, last, &mut exposure);
            width = area / exposure.exposed_length();
            if exposure.exposed.is_empty() || (width > shrink && area > HOPELESS_FACTOR * to_beat) {
                return self.measure(layout);
            }
            // Holes wider than the shrinking are no seams, and finer levels would not close them.
            if width > shrink {
                break;
            }
        }
        self.descend(
            &mut layout,
            last,
            width.max(self.kit.growth),
            &mut descent,
            &mut exposure,
        );
        self.measure(layout)
    }

    /// The first step moves a piece by about `first_move` if one of its sides is exposed.
    fn descend(
        &self,
        layout: &mut [Put],
        level: usize,
        first_move: f64,
        descent: &mut Descent,
        exposure: &mut Exposure,
    ) {
        let place = |layout: &mut [Put], coordinates: &[f64]| {
            layout
                .iter_mut()
                .zip(coordinates.as_chunks().0)
                .for_each(|(put, &at)| put.at = at.into());
        };
        let mut coordinates: Vec<f64> =
            layout.iter().flat_map(|put| [put.at.x, put.at.y]).collect();
        let steps = if level + 1 == self.growths.len() {
            LAST_STEPS
        } else {
            STEPS_A_LEVEL
        };
        let limits = Limits {
            steps,
            enough: 0.0,
            least_gain: 3e-4,
            first_scale: 2.0 * first_move / self.piece_size,
        };
        descent.run(&mut coordinates, limits, |coordinates, gradient| {
            if self.control.should_stop() {
                return f64::INFINITY;
            }
            place(layout, coordinates);
            let area = self.bare_area(layout, level, exposure);
            for (body, stretch) in exposure.exposed.iter().filter(|(body, _)| *body > 0) {
                let slope = stretch.vector().perpendicular();
                gradient[2 * body - 2] += slope.x;
                gradient[2 * body - 1] += slope.y;
            }
            area
        });
        place(layout, &coordinates);
    }

    /// For each piece, the area that only it covers.
    pub fn worths(&self, attempt: &Attempt) -> Vec<f64> {
        let without = |at: usize| {
            self.measure([&attempt.layout[..at], &attempt.layout[at + 1..]].concat())
                .bare_area
                - attempt.bare_area
        };
        (0..attempt.layout.len())
            .map(|at| {
                if self.control.should_stop() {
                    f64::INFINITY
                } else {
                    without(at)
                }
            })
            .collect()
    }

    /// `cover` less the pieces that it can do without.
    pub fn without_needless(&self, mut cover: Vec<Put>) -> Vec<Put> {
        for at in (0..cover.len())
            .rev()
            .take_while(|_| !self.control.should_stop())
        {
            let fewer = self.measure([&cover[..at], &cover[at + 1..]].concat());
            if fewer.is_cover() && self.kit.bare(&fewer.layout).is_empty() {
                cover = fewer.layout;
            }
        }
        cover
    }
}
