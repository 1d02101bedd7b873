//! A layout for a rectangular sheet from boxes round clusters of one part, or of two a half turn
//! apart. It suits parts that make a rectangle alone or in pairs, whose borders then waste nothing.

use super::angles::rotated;
use super::configuration_space::{ConfigurationSpace, Placement};
use super::pallet::{self, BoxType};
use crate::geometry::{Bounds, Point, Segment, ring};

/// Only the likeliest angles are tried, since each gives a cluster for every vertex of a no-fit polygon.
const MAX_ANGLES: usize = 40;
/// More types of box combine in more ways, and use up the pallet's cut positions on shorter lengths.
const MAX_BOX_TYPES: usize = 6;
/// A box that is not this much smaller than copies of a denser one is left out.
const SAME_SIZE_SHARE: f64 = 0.02;
/// A line this many radii of the body long, each way, crosses the whole no-fit polygon.
const LINE_RADII: f64 = 4.0;

/// A part with its bounding box about its own position.
#[derive(Clone, Copy)]
struct Member {
    placement: Placement,
    extent: Bounds,
}

struct Cluster {
    /// From the box's lowest corner.
    parts: Vec<Placement>,
    /// That of the box, with half the gap all round.
    size: Point,
}

impl Cluster {
    fn of(members: &[Member], gap: f64) -> Self {
        let corners = members.iter().flat_map(|Member { placement, extent }| {
            [
                placement.position + extent.min,
                placement.position + extent.max,
            ]
        });
        let bounds = Bounds::around(corners).grown(gap / 2.0);

        let in_box = |member: &Member| Placement {
            position: member.placement.position - bounds.min,
            ..member.placement
        };
        Self {
            parts: members.iter().map(in_box).collect(),
            size: bounds.max - bounds.min,
        }
    }

    fn area_per_part(&self) -> f64 {
        self.size.x * self.size.y / self.parts.len() as f64
    }

    /// Whether copies of it put as many parts into about the box of `other`.
    fn dominates(&self, other: &Self) -> bool {
        let copies = |room: f64, length: f64| (room / length + SAME_SIZE_SHARE) as usize;
        let boxes = copies(other.size.x, self.size.x) * copies(other.size.y, self.size.y);
        boxes * self.parts.len() >= other.parts.len()
    }
}

/// `None` unless the sheet is a rectangle, parts may differ in angle, and some box fits.
pub fn layout(
    space: &ConfigurationSpace,
    should_stop: impl Fn() -> bool,
) -> Option<Vec<Placement>> {
    if space.faces_one_way {
        return None;
    }
    let container = space.rectangle()?.grown(space.gap / 2.0);
    let pallet_size = container.max - container.min;

    let mut clusters = Vec::new();
    for &angle_deg in space.angles_deg.iter().take(MAX_ANGLES) {
        if should_stop() {
            break;
        }
        clusters.extend(clusters_at(space, angle_deg));
    }
    clusters.retain(|cluster| cluster.size.x <= pallet_size.x && cluster.size.y <= pallet_size.y);
    let clusters = densest_undominated(clusters);
    if clusters.is_empty() {
        return None;
    }

    let box_type = |cluster: &Cluster| BoxType {
        size: cluster.size,
        value: cluster.parts.len(),
    };
    let types: Vec<BoxType> = clusters.iter().map(box_type).collect();

    // All the slack is left at the far sides, so that an exact layout has round coordinates.
    let origin = container.grown(-space.slack).min;
    let mut placements = Vec::new();
    for placed in pallet::load(&types, pallet_size) {
        for part in &clusters[placed.box_type].parts {
            let position = origin + placed.corner + part.position;
            placements.push(Placement { position, ..*part });
        }
    }
    Some(placements)
}

/// The densest few clusters that no denser one dominates. Of equally dense ones, single parts come first.
fn densest_undominated(mut clusters: Vec<Cluster>) -> Vec<Cluster> {
    clusters.sort_by(|a, b| {
        let by_density = a.area_per_part().total_cmp(&b.area_per_part());
        by_density.then(a.parts.len().cmp(&b.parts.len()))
    });

    let mut kept: Vec<Cluster> = Vec::new();
    for cluster in clusters {
        if kept.len() < MAX_BOX_TYPES && !kept.iter().any(|denser| denser.dominates(&cluster)) {
            kept.push(cluster);
        }
    }
    kept
}

/// The part alone, and the pairs whose boxes can be smallest: at the no-fit polygon's vertices, and
/// where the two parts' boxes are level.
fn clusters_at(space: &ConfigurationSpace, angle_deg: f64) -> Vec<Cluster> {
    let at_origin = |angle_deg: f64| Member {
        placement: Placement {
            position: Point::ORIGIN,
            angle_deg,
        },
        extent: space.extent_at(angle_deg),
    };
    let first = at_origin(angle_deg);
    let mut clusters = vec![Cluster::of(&[first], space.gap)];
    let Some(mut second) = space.opposite(angle_deg).map(at_origin) else {
        return clusters;
    };

    // On these two lines, the second box is level with the first or straight above it.
    let coincident = first.extent.min - second.extent.min;
    let far = LINE_RADII * space.body_radius;
    let lines = [Point::new(far, 0.0), Point::new(0.0, far)]
        .map(|way| Segment::new(coincident - way, coincident + way));

    let no_fit: Vec<_> = space
        .no_fit(180.0)
        .iter()
        .map(|ring| rotated(ring, angle_deg))
        .collect();
    for edge in ring::all_edges(&no_fit) {
        let crossings = lines
            .iter()
            .filter(|line| line.crosses(&edge))
            .map(|line| line.crossing_point(&edge));
        for position in crossings.chain([edge.from]) {
            second.placement.position = position;
            clusters.push(Cluster::of(&[first, second], space.gap));
        }
    }
    clusters
}
