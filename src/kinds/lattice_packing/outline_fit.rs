//! Presses a lattice together on the real outline, however many vertices that has.
//!
//! The distance between two edges is a convex function of their offset, so its tangent plane keeps
//! them apart. A step gains such a tie for each neighbour's closest pair of edges until it is clear.

use super::contact::{Aim, Tie};
use super::lattice::{Lattice, Site};
use crate::geometry::obstacle::HalfPlane;
use crate::geometry::strip_tree::StripTree;
use crate::geometry::{Bounds, Point, Segment};

const MAX_STEPS: usize = 40;
const MAX_ROUNDS_OF_TIES: usize = 60;
/// As a share of the square root of the area per part.
const FIRST_RADIUS_SHARE: f64 = 0.02;
const RADIUS_CUT: f64 = 0.3;
const LEAST_GAIN: f64 = 1e-7;

/// A neighbour, an edge of the part, and an edge of the neighbour before it is placed.
type Contact = (Site, [Segment; 2]);

pub struct OutlineFit {
    outline: StripTree,
    /// Holds the offset of every neighbour that can come near.
    range: Bounds,
    aim: Aim,
    /// Parts never come closer than this, which is above zero and a little below the aim.
    least_distance: f64,
}

impl OutlineFit {
    /// `outline` has its bounding box centred on the origin.
    pub fn new(outline: &[Point], distance: f64, least_distance: f64) -> Self {
        let bounds = Bounds::around(outline.iter().copied());
        Self {
            outline: StripTree::new([outline.to_vec()]),
            range: Bounds {
                min: bounds.min * 2.0,
                max: bounds.max * 2.0,
            }
            .grown(distance),
            aim: Aim {
                clearance: distance,
                size: bounds.diagonal() + distance,
            },
            least_distance,
        }
    }

    /// A lattice at least as dense as `lattice`, whose parts must keep the least distance already.
    pub fn press(&self, mut lattice: Lattice, should_stop: &dyn Fn() -> bool) -> Lattice {
        let mut radius = FIRST_RADIUS_SHARE * lattice.area_per_part().sqrt();
        let mut contacts = Vec::new();
        for _ in 0..MAX_STEPS {
            let gain = |trial: &Lattice| 1.0 - trial.cell_area() / lattice.cell_area();
            match self.clear_step(&lattice, radius, &mut contacts, should_stop) {
                Some(trial) if gain(&trial) > LEAST_GAIN => lattice = trial,
                Some(trial) if gain(&trial) > -LEAST_GAIN => break,
                _ if should_stop() => break,
                _ => radius *= RADIUS_CUT,
            }
            // Those that held the last step back will most likely hold the next.
            contacts.retain(|contact| {
                tie(contact, &lattice).height_at(&lattice) < self.aim.clearance + radius / 100.0
            });
        }
        lattice
    }

    fn clear_step(
        &self,
        lattice: &Lattice,
        radius: f64,
        contacts: &mut Vec<Contact>,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Lattice> {
        for _ in (0..MAX_ROUNDS_OF_TIES).take_while(|_| !should_stop()) {
            let ties: Vec<Tie> = contacts
                .iter()
                .map(|contact| tie(contact, lattice))
                .collect();
            let trial = self.aim.step(lattice, &ties, radius)?;
            let known = contacts.len();
            for is_turned in [false, true].into_iter().take(1 + trial.turn.iter().len()) {
                for site in trial.neighbours(is_turned, self.range)? {
                    let offset = trial.offset_of(site);
                    let too_close = self
                        .outline
                        .closest_to_image(|at| placed(at, site, offset), self.least_distance);
                    contacts.extend(too_close.map(|edges| (site, edges)));
                    if should_stop() {
                        return None;
                    }
                }
            }
            if contacts.len() == known {
                return Some(trial);
            }
        }
        None
    }
}

fn placed(point: Point, site: Site, offset: Point) -> Point {
    if site.is_turned {
        offset - point
    } else {
        offset + point
    }
}

/// A tie whose height is the two edges' distance in `lattice`, and nowhere above their distance.
fn tie((site, [own, other]): &Contact, lattice: &Lattice) -> Tie {
    let offset = lattice.offset_of(*site);
    let apart = own.shortest_vector_to(&Segment::new(
        placed(other.from, *site, offset),
        placed(other.to, *site, offset),
    ));
    let normal = apart.unit();
    Tie {
        shares: Tie::shares_of_offset(*site),
        fence: HalfPlane {
            normal,
            offset: normal.dot(offset - apart),
        },
    }
}
