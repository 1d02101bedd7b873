//! For the verifier: whether a placed part comes too near another outline. Once the check is
//! abandoned, every part does.

use rstar::{Envelope, ParentNode, RTree, RTreeNode};

use crate::geometry::{Bounds, Point, Polygon, Rotation, Segment, overlay, ring};

/// A rigid motion.
#[derive(Clone, Copy)]
pub struct Motion {
    pub rotation: Rotation,
    pub shift: Point,
}

impl Motion {
    pub fn apply(&self, point: Point) -> Point {
        self.rotation.apply(point) + self.shift
    }

    pub fn apply_inverse(&self, point: Point) -> Point {
        self.rotation.apply_inverse(point - self.shift)
    }
}

pub struct Outline {
    edges: RTree<Segment>,
    bounds: Bounds,
    /// A point on each ring.
    marks: Vec<Point>,
}

impl Outline {
    pub fn new<'a>(rings: impl Iterator<Item = &'a [Point]>) -> Self {
        let rings: Vec<_> = rings.collect();
        Self {
            edges: RTree::bulk_load(rings.iter().flat_map(|ring| ring::edges(ring)).collect()),
            bounds: Bounds::around(rings.iter().flat_map(|ring| ring.iter().copied())),
            marks: rings.iter().map(|ring| ring[0]).collect(),
        }
    }

    /// The polygon's points that lie deeper than `depth`.
    pub fn core(polygon: &Polygon, depth: f64) -> Self {
        let rings: Vec<Vec<Point>> = polygon.rings().map(<[Point]>::to_vec).collect();
        Self::new(overlay::offset(&rings, -depth).iter().map(Vec::as_slice))
    }

    pub fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    fn encloses(&self, point: Point) -> bool {
        let ray = Bounds {
            min: point,
            max: Point::new(self.bounds.max.x.max(point.x), point.y),
        };
        ring::encloses(
            self.edges
                .locate_in_envelope_intersecting(ray.envelope())
                .copied(),
            point,
        )
    }

    /// Whether `other`, once moved, shares no point with this and is more than `distance` away.
    pub fn is_apart_from(
        &self,
        other: &Self,
        motion: Motion,
        distance: f64,
        is_abandoned: &dyn Fn() -> bool,
    ) -> bool {
        self.is_clear_of(other.edges.root(), motion, distance, is_abandoned)
            && !other
                .marks
                .iter()
                .any(|&mark| self.encloses(motion.apply(mark)))
            && !self.has_a_ring_in(other, motion)
    }

    /// Whether `other`, once moved, is inside this and more than `distance` from its boundary.
    pub fn contains(
        &self,
        other: &Self,
        motion: Motion,
        distance: f64,
        is_abandoned: &dyn Fn() -> bool,
    ) -> bool {
        self.is_clear_of(other.edges.root(), motion, distance, is_abandoned)
            && other
                .marks
                .iter()
                .all(|&mark| self.encloses(motion.apply(mark)))
            && !self.has_a_ring_in(other, motion)
    }

    fn has_a_ring_in(&self, other: &Self, motion: Motion) -> bool {
        let mut marks = self.marks.iter().map(|&mark| motion.apply_inverse(mark));
        marks.any(|mark| other.bounds.contains(mark) && other.encloses(mark))
    }

    fn is_clear_of(
        &self,
        node: &ParentNode<Segment>,
        motion: Motion,
        distance: f64,
        is_abandoned: &dyn Fn() -> bool,
    ) -> bool {
        if is_abandoned() {
            return false;
        }
        let edges_near = |centre: Point, radius: f64| {
            self.edges
                .locate_within_distance(motion.apply(centre).into(), (radius + distance).powi(2))
        };
        let centre = Point::from(node.envelope().center());
        let is_far = edges_near(centre, centre.distance(node.envelope().lower().into()))
            .next()
            .is_none();
        is_far
            || node.children().iter().all(|child| match child {
                RTreeNode::Parent(node) => self.is_clear_of(node, motion, distance, is_abandoned),
                RTreeNode::Leaf(edge) => {
                    let moved = Segment::new(motion.apply(edge.from), motion.apply(edge.to));
                    let mut near = edges_near(edge.from.lerp(edge.to, 0.5), edge.length() / 2.0);
                    near.all(|own| own.distance_to_segment(&moved) > distance)
                }
            })
    }
}
