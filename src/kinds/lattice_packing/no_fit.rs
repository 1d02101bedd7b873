//! The two no-fit polygons of a part with itself: where a second copy, upright or with a half turn,
//! may not stand if the first is upright at the origin. Each is a Minkowski sum.

use crate::geometry::obstacle::Obstacle;
use crate::geometry::overlay::Rings;
use crate::geometry::{Point, minkowski};

/// Both arrays go by the second copy's sublattice.
pub struct NoFitPolygons {
    pub rings: [Rings; 2],
    pub obstacles: [Obstacle; 2],
}

impl NoFitPolygons {
    pub fn of(body: &[Point]) -> Self {
        Self::from_rings([
            minkowski::no_fit(body, body),
            minkowski::no_fit(body, &minkowski::negated(body)),
        ])
    }

    fn from_rings(rings: [Rings; 2]) -> Self {
        Self {
            obstacles: [Obstacle::inside(&rings[0]), Obstacle::inside(&rings[1])],
            rings,
        }
    }

    /// The image under a linear map that does not mirror.
    pub fn map(&self, change: impl Fn(Point) -> Point) -> Self {
        let map_ring = |ring: &Vec<Point>| ring.iter().map(|&point| change(point)).collect();
        let map_rings = |rings: &Rings| rings.iter().map(map_ring).collect();
        Self::from_rings(self.rings.each_ref().map(map_rings))
    }

    /// The diagonal of the part's bounding box.
    pub fn part_size(&self) -> f64 {
        self.obstacles[0].bounds.diagonal() / 2.0
    }
}
