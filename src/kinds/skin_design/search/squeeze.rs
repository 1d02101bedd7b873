//! Bends a chart until a draft's cells fit on it.
//!
//! The cells stay where they are, and the chart is an elastic sheet. Walls are pushed out of the
//! cells, a face under a cell resists only past the allowed strain, and the sheet as a whole resists
//! being enlarged. The energy is zero if all rules are kept with a little to spare. It is lowered by
//! L-BFGS in the metric of the chart's Laplacian, in which one step spreads a push over the whole
//! sheet, as in Zhu, Bridson and Kaufman, "Blended Cured Quasi-Newton for Distortion Optimization",
//! 2018. Each round holds the contacts and the faces under cells fixed.

use super::draft::{Draft, Setting, Wall};
use super::survey::Survey;
use crate::geometry::{Point, Segment};
use crate::grid::Site;
use crate::optimize::descent::{Descent, Limits};
use crate::surface::{ChartPoint, Stretch};

/// The energy aims at this share of the allowed strain, so the limit is reached in a few steps.
pub const AIMED_SHARE_OF_STRAIN: f64 = 0.94;
/// It aims at this much more clearance than the rules ask, as a share of a cell's size.
pub const AIMED_ROOM: f64 = 0.003;
/// And at this much less enlargement.
const AIMED_BELOW_ENLARGEMENT: f64 = 0.002;
/// A face under no cell or apron may stretch this far, which takes up curvature and still turns none over.
const FREE_STRAIN: f64 = 0.35;
/// Walls within this share of a cell's size are held off too, since few move farther in a round.
const CONTACT_RANGE: f64 = 0.15;
/// Stiffer contacts slow the descent, and softer ones leave all the misfit in themselves.
const CONTACT_STIFFNESS: f64 = 0.5;
/// With this the area gives about as little as the strain does, each for what it has to spare.
const AREA_STIFFNESS: f64 = 1.0;
/// A squeeze that works seldom needs more rounds.
const MOST_ROUNDS: usize = 5;
/// A round that leaves more than this share of the last one's energy has found a real misfit.
const LEAST_FALL: f64 = 0.5;
const DESCENT: Limits = Limits {
    steps: 40,
    enough: 0.0,
    least_gain: 0.04,
    // The strain energy's Hessian is at most twice the Laplacian.
    first_scale: 0.5,
};

/// A point of a wall that must lie at least `least` along `axis`.
struct Contact {
    point: ChartPoint,
    axis: Point,
    least: f64,
}

/// The energy of one round.
struct Energy<'a> {
    draft: &'a Draft<'a>,
    contacts: Vec<Contact>,
    shares: &'a [Option<f64>],
    stretches: Vec<Stretch>,
}

impl Draft<'_> {
    /// Returns the survey of where it ends, which passes if it worked. `None` if told to stop.
    pub fn squeeze(&mut self, mut survey: Survey) -> Option<Survey> {
        let mut last_energy = f64::INFINITY;
        for _ in 0..MOST_ROUNDS {
            if survey.passes(self) {
                break;
            }
            let (points, energy) = self.descend(&survey)?;
            self.chart.points = points;
            survey = self.survey()?;
            if energy > LEAST_FALL * last_energy {
                break;
            }
            if energy > 0.0 {
                last_energy = energy;
            }
        }
        Some(survey)
    }

    /// The chart's points after one round, and the energy that is left.
    fn descend(&self, survey: &Survey) -> Option<(Vec<Point>, f64)> {
        let laplacian = self.chart.laplacian()?;
        let should_stop = self.setting.poll.should_stop;
        let mut energy = Energy {
            draft: self,
            contacts: self.contacts()?,
            shares: &survey.shares,
            stretches: Vec::new(),
        };
        let points_at = |variables: &[f64]| {
            let by_row = variables.chunks(2).map(|pair| Point::new(pair[0], pair[1]));
            let mut points = laplacian.back_substituted(by_row.collect());
            for (point, &start) in points.iter_mut().zip(&self.chart.points) {
                *point = *point + start;
            }
            points
        };

        let mut variables = vec![0.0; 2 * laplacian.rows()];
        let left = Descent::default().run(&mut variables, DESCENT, |variables, slopes| {
            if should_stop() {
                return 0.0;
            }
            let mut gradients = vec![Point::ORIGIN; self.chart.points.len()];
            let value = energy.at(&points_at(variables), &mut gradients);
            for (pair, slope) in slopes
                .chunks_mut(2)
                .zip(laplacian.forward_substituted(&gradients))
            {
                pair.copy_from_slice(&[slope.x, slope.y]);
            }
            value
        });
        if should_stop() || !left.is_finite() {
            return None;
        }
        Some((points_at(&variables), left))
    }

    fn contacts(&self) -> Option<Vec<Contact>> {
        let Setting { ground, poll, .. } = self.setting;
        let mut contacts = Vec::new();
        for wall in &self.walls {
            let (mould, clearance) = wall.rule(ground);
            let range = clearance + CONTACT_RANGE * ground.size;
            let (segment, reach) = (wall.at(&self.chart.points), mould.bounds.grown(range));
            ground.for_each_near(
                &self.sites,
                &[segment.from, segment.to],
                &reach,
                |site, frame| {
                    let in_mould = segment.map(|end| frame.to_mould(end));
                    let near = mould.separation(in_mould, range);
                    if poll.has_stopped() || near.distance > range {
                        return;
                    }
                    let is_apart = near.distance > 0.0;
                    let axis = if is_apart {
                        near.axis
                    } else {
                        self.way_out(site, wall, in_mould)
                    };
                    let farthest = frame.to_chart(axis * (mould.support(axis) + clearance));
                    let axis = frame.direction_in_chart(axis);
                    let least = axis.dot(farthest);
                    contacts.extend(wall.ends.map(|point| Contact { point, axis, least }));
                },
            );
            poll.go_on()?;
        }
        Some(contacts)
    }

    /// The shortest way for a wall out of a cell that does not lead into the next cell.
    fn way_out(&self, site: Site, wall: &Wall, in_mould: Segment) -> Point {
        let ground = self.setting.ground;
        let (mould, _) = wall.rule(ground);
        let backward = -in_mould.left_normal();
        let exposed = ground.exposed_sides(site, &self.sites);
        let axes = exposed
            .map(|side| mould.sides[side].normal)
            .filter(|axis| axis.dot(backward) > 0.0);
        let ways = axes.map(|axis| mould.separation_along(axis, in_mould));
        ways.fold(mould.separation_along(backward, in_mould), |a, b| {
            a.wider(b)
        })
        .axis
    }
}

impl Energy<'_> {
    /// Adds its gradient. It is zero as soon as the rules themselves are kept, which ends a descent.
    fn at(&mut self, points: &[Point], gradients: &mut [Point]) -> f64 {
        let (of_contacts, are_clear) = self.of_contacts(points, gradients);
        let (of_faces, are_within) = self.of_faces(points, gradients);
        if are_clear && are_within {
            return 0.0;
        }
        of_contacts + of_faces
    }

    fn of_contacts(&self, points: &[Point], gradients: &mut [Point]) -> (f64, bool) {
        let ground = self.draft.setting.ground;
        let (mut energy, mut are_clear) = (0.0, true);
        for contact in &self.contacts {
            let depth = contact.least - contact.axis.dot(contact.point.at(points));
            are_clear &= depth <= ground.problem.precision.proven();
            let miss = depth + AIMED_ROOM * ground.size;
            if miss > 0.0 {
                energy += CONTACT_STIFFNESS * miss * miss;
                contact
                    .point
                    .add_to(gradients, contact.axis * (-2.0 * CONTACT_STIFFNESS * miss));
            }
        }
        (energy, are_clear)
    }

    fn of_faces(&mut self, points: &[Point], gradients: &mut [Point]) -> (f64, bool) {
        let Draft {
            chart,
            max_strain,
            setting,
            ..
        } = self.draft;
        self.stretches.clear();
        self.stretches
            .extend(chart.elements.iter().map(|element| element.stretch(points)));
        let faces = || chart.elements.iter().zip(&self.stretches).zip(self.shares);

        let (mut surface_area, mut flat_area, mut strain) = (f64::MIN_POSITIVE, 0.0, 0.0_f64);
        for ((element, stretch), share) in faces() {
            if let Some(share) = share {
                surface_area += share * element.area;
                flat_area += share * element.area * stretch.area_ratio();
                strain = strain.max(stretch.strain());
            }
        }
        let enlargement = flat_area / surface_area - setting.ground.max_enlargement;
        let excess = (enlargement + AIMED_BELOW_ENLARGEMENT).max(0.0);

        let mut energy = AREA_STIFFNESS * surface_area * excess * excess;
        for ((element, stretch), share) in faces() {
            let (limit, pressure) = match share {
                Some(share) => (
                    AIMED_SHARE_OF_STRAIN * max_strain,
                    2.0 * AREA_STIFFNESS * excess * share,
                ),
                None => (FREE_STRAIN.max(*max_strain), 0.0),
            };
            energy += element.add_strain_energy(stretch, limit, pressure, gradients);
        }
        (energy, strain <= *max_strain && enlargement <= 0.0)
    }
}
