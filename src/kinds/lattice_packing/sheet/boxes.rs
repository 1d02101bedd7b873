//! A layout for a rectangular sheet from boxes round one part, or round two a half turn apart.
//! It suits parts that make a rectangle alone or in pairs, whose borders then waste nothing.

use super::pallet::{self, Size};
use super::room::{Placement, Room, turned};
use crate::geometry::{Bounds, Point, Segment, ring};

const MAX_ANGLES: usize = 40;
const MAX_SIZES: usize = 6;
/// A box that is not this much smaller than copies of a denser one is left out.
const SAME_SIZE_SHARE: f64 = 0.02;

struct Cluster {
    /// From the box's lowest corner.
    parts: Vec<Placement>,
    /// With half the gap all round.
    size: Size,
}

impl Cluster {
    fn of(room: &Room, parts: &[(Placement, Bounds)]) -> Self {
        let corners = parts
            .iter()
            .flat_map(|(at, extent)| [at.position + extent.min, at.position + extent.max]);
        let bounds = Bounds::around(corners).grown(room.gap / 2.0);
        let parts: Vec<_> = parts
            .iter()
            .map(|(at, _)| Placement {
                position: at.position - bounds.min,
                ..*at
            })
            .collect();
        Self {
            size: Size {
                extent: bounds.max - bounds.min,
                worth: parts.len(),
            },
            parts,
        }
    }

    fn area_per_part(&self) -> f64 {
        self.size.extent.x * self.size.extent.y / self.size.worth as f64
    }
}

pub fn layout(room: &Room, should_stop: impl Fn() -> bool) -> Option<Vec<Placement>> {
    let walls = room
        .rectangle()
        .filter(|_| !room.faces_one_way)?
        .grown(room.gap / 2.0);
    let space = walls.max - walls.min;
    let angles = room
        .angles_deg
        .iter()
        .take(MAX_ANGLES)
        .take_while(|_| !should_stop());
    let mut clusters: Vec<Cluster> = angles.flat_map(|&angle| clusters_at(room, angle)).collect();
    clusters.retain(|cluster| cluster.size.extent.x <= space.x && cluster.size.extent.y <= space.y);
    clusters.sort_by(|a, b| {
        a.area_per_part()
            .total_cmp(&b.area_per_part())
            .then(a.size.worth.cmp(&b.size.worth))
    });

    let mut kept: Vec<Cluster> = Vec::new();
    for cluster in clusters {
        let Size { extent, worth } = cluster.size;
        let does_as_well = |other: &Cluster| {
            let copies = |room: f64, length: f64| (room / length + SAME_SIZE_SHARE) as usize;
            copies(extent.x, other.size.extent.x)
                * copies(extent.y, other.size.extent.y)
                * other.size.worth
                >= worth
        };
        if kept.len() < MAX_SIZES && !kept.iter().any(does_as_well) {
            kept.push(cluster);
        }
    }
    let sizes: Vec<Size> = kept.iter().map(|cluster| cluster.size).collect();
    // All the slack is left at the far sides, so that an exact layout has round coordinates.
    let origin = walls.grown(-room.slack).min;
    let unpack = |(index, corner): (usize, Point)| {
        kept[index].parts.iter().map(move |at| Placement {
            position: origin + corner + at.position,
            ..*at
        })
    };
    (!sizes.is_empty()).then(|| {
        pallet::load(&sizes, space)
            .into_iter()
            .flat_map(unpack)
            .collect()
    })
}

/// The part alone, and the pairs whose boxes can be smallest: at the no-fit polygon's vertices, and
/// where the two parts' boxes are level.
fn clusters_at(room: &Room, angle_deg: f64) -> Vec<Cluster> {
    let first = (
        Placement {
            position: Point::ORIGIN,
            angle_deg,
        },
        room.extent_at(angle_deg),
    );
    let mut clusters = vec![Cluster::of(room, &[first])];
    if let Some(angle_deg) = room.opposite(angle_deg) {
        let extent = room.extent_at(angle_deg);
        let level = first.1.min - extent.min;
        let far = 4.0 * room.reach;
        let lines = [Point::new(far, 0.0), Point::new(0.0, far)]
            .map(|way| Segment::new(level - way, level + way));
        let touching: Vec<_> = room
            .collisions(180.0)
            .iter()
            .map(|ring| turned(ring, first.0.angle_deg))
            .collect();
        for edge in ring::all_edges(&touching) {
            let crossings = lines
                .iter()
                .filter(|line| line.crosses(&edge))
                .map(|line| line.crossing_point(&edge));
            let pair = |position| {
                Cluster::of(
                    room,
                    &[
                        first,
                        (
                            Placement {
                                position,
                                angle_deg,
                            },
                            extent,
                        ),
                    ],
                )
            };
            clusters.extend(crossings.chain([edge.from]).map(pair));
        }
    }
    clusters
}
