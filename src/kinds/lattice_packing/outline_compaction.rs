//! Compacts a lattice on the real outline, however many vertices that has, by cutting planes.
//!
//! The distance between two edges is a convex function of their offset, so its tangent plane keeps
//! them apart. A step gains such a constraint for each neighbour's closest pair of edges, and is
//! solved again, until it is clear.

use super::compaction::{Combination, LatticeConstraint, Merit};
use super::lattice::{Lattice, Site, Sublattice};
use crate::geometry::obstacle::HalfPlane;
use crate::geometry::strip_tree::StripTree;
use crate::geometry::{Bounds, Point, Segment};

/// Limits the time spent on a lattice that keeps gaining a little.
const MAX_STEPS: usize = 40;
/// A step that is not clear after this many rounds of cuts fails, and a shorter one is tried.
const MAX_ROUNDS_OF_CUTS: usize = 60;
/// The first trust radius, as a share of the square root of the area per part. It is small, since
/// the lattice has been compacted on a simpler outline already.
const FIRST_RADIUS_SHARE: f64 = 0.02;
/// A failed step shrinks the trust radius by this factor.
const RADIUS_CUT: f64 = 0.3;
/// The search ends when a step changes the cell's area by less than this share.
const LEAST_GAIN: f64 = 1e-7;
/// A contact is kept for the next step if it is this many times nearer to binding than the radius
/// is long. Keeping more saves rounds of cuts, and makes each program larger.
const ACTIVE_CONTACT_RATIO: f64 = 100.0;

pub struct OutlineCompactor {
    outline: StripTree,
    /// Holds the offset of every neighbour that can come near.
    range: Bounds,
    merit: Merit,
    /// Parts never come closer than this, which is above zero and a little below the wanted distance.
    least_distance: f64,
}

impl OutlineCompactor {
    /// For parts that should be `distance` apart. `outline` has its bounding box centred on the origin.
    pub fn new(outline: &[Point], distance: f64, least_distance: f64) -> Self {
        debug_assert!(least_distance <= distance);
        let bounds = Bounds::around(outline.iter().copied());
        let offsets = Bounds {
            min: bounds.min * 2.0,
            max: bounds.max * 2.0,
        };
        Self {
            outline: StripTree::new([outline.to_vec()]),
            range: offsets.grown(distance),
            merit: Merit {
                clearance: distance,
                part_size: bounds.diagonal() + distance,
            },
            least_distance,
        }
    }

    /// A lattice at least as dense as `lattice`, whose parts must keep the least distance already.
    pub fn compact(&self, mut lattice: Lattice, should_stop: &dyn Fn() -> bool) -> Lattice {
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
            let active_below = self.merit.clearance + radius / ACTIVE_CONTACT_RATIO;
            contacts.retain(|contact| {
                contact.constraint(&lattice).clearance_in(&lattice) < active_below
            });
        }
        lattice
    }

    /// Whether its parts keep the least distance. False if told to stop.
    pub fn is_clear(&self, lattice: &Lattice, should_stop: &dyn Fn() -> bool) -> bool {
        let is_clear_of = |site| !should_stop() && self.violated_contact(lattice, site).is_none();
        lattice.sublattices().iter().all(|&sublattice| {
            let neighbours = lattice.neighbours(sublattice, self.range);
            neighbours.is_some_and(|sites| sites.into_iter().all(is_clear_of))
        })
    }

    /// A step within `radius` after which no parts are too close. It adds to `contacts` on the way.
    fn clear_step(
        &self,
        lattice: &Lattice,
        radius: f64,
        contacts: &mut Vec<Contact>,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Lattice> {
        for _ in 0..MAX_ROUNDS_OF_CUTS {
            if should_stop() {
                break;
            }
            let constraints: Vec<_> = contacts
                .iter()
                .map(|contact| contact.constraint(lattice))
                .collect();
            let trial = self.merit.linear_step(lattice, &constraints, radius)?;

            let known = contacts.len();
            for &sublattice in trial.sublattices() {
                for site in trial.neighbours(sublattice, self.range)? {
                    contacts.extend(self.violated_contact(&trial, site));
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

    /// The closest pair of edges of the part and its neighbour at `site`, if they are too close.
    fn violated_contact(&self, lattice: &Lattice, site: Site) -> Option<Contact> {
        let offset = lattice.offset_of(site);
        let place = |point| placed(point, site.sublattice, offset);
        let [own_edge, other_edge] = self.outline.closest_to_image(place, self.least_distance)?;
        Some(Contact {
            site,
            own_edge,
            other_edge,
        })
    }
}

/// An edge of the part at the origin, and one of the neighbour at `site`.
struct Contact {
    site: Site,
    own_edge: Segment,
    /// Before the neighbour is placed.
    other_edge: Segment,
}

impl Contact {
    /// The tangent plane of the edges' distance: its clearance equals that in `lattice`, and is
    /// nowhere above it.
    fn constraint(&self, lattice: &Lattice) -> LatticeConstraint {
        let offset = lattice.offset_of(self.site);
        let place = |point| placed(point, self.site.sublattice, offset);
        let other_edge = Segment::new(place(self.other_edge.from), place(self.other_edge.to));

        let apart = self.own_edge.shortest_vector_to(&other_edge);
        let normal = apart.unit();
        LatticeConstraint {
            combination: Combination::offset_of(self.site),
            half_plane: HalfPlane {
                normal,
                offset: normal.dot(offset - apart),
            },
        }
    }
}

/// Where a point of the part lies on its copy at `offset`.
fn placed(point: Point, sublattice: Sublattice, offset: Point) -> Point {
    match sublattice {
        Sublattice::Upright => offset + point,
        Sublattice::Turned => offset - point,
    }
}
