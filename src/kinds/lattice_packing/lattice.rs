//! A lattice of upright parts, and for a double lattice the same again of turned ones.

use crate::geometry::{Bounds, Point};

/// More neighbours than this mean a lattice that has collapsed.
const MAX_SITES_IN_RANGE: f64 = 20_000.0;

/// Upright parts stand at `origin + i·u + j·v`, and turned ones `turn` farther.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    pub u: Point,
    pub v: Point,
    pub turn: Option<Point>,
    pub origin: Point,
}

#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// Whole numbers of `u` and of `v`.
    pub steps: Point,
    pub is_turned: bool,
}

impl Lattice {
    pub fn new(u: Point, v: Point, turn: Option<Point>) -> Self {
        Self {
            u,
            v,
            turn,
            origin: Point::ORIGIN,
        }
    }

    pub fn cell_area(&self) -> f64 {
        self.u.cross(self.v).abs()
    }

    pub fn area_per_part(&self) -> f64 {
        self.cell_area() / if self.turn.is_some() { 2.0 } else { 1.0 }
    }

    /// `vector` in multiples of `u` and `v`.
    pub fn steps_of(&self, vector: Point) -> Point {
        Point::new(vector.cross(self.v), self.u.cross(vector)) / self.u.cross(self.v)
    }

    pub fn vector_of(&self, steps: Point) -> Point {
        self.u * steps.x + self.v * steps.y
    }

    /// From the origin.
    pub fn offset_of(&self, site: Site) -> Point {
        self.vector_of(site.steps) + self.turn.filter(|_| site.is_turned).unwrap_or_default()
    }

    /// `vector` less a lattice vector near it.
    pub fn remainder(&self, vector: Point) -> Point {
        let steps = self.steps_of(vector);
        vector - self.vector_of(Point::new(steps.x.round(), steps.y.round()))
    }

    /// The image under a linear map.
    pub fn map(&self, change: impl Fn(Point) -> Point) -> Self {
        Self {
            u: change(self.u),
            v: change(self.v),
            turn: self.turn.map(&change),
            origin: change(self.origin),
        }
    }

    /// The same sites with the shortest basis, counter-clockwise (Lagrange's reduction).
    pub fn reduced(&self) -> Self {
        let (mut u, mut v) = (self.u, self.v);
        loop {
            v = v - u * (v.dot(u) / u.dot(u)).round();
            if v.dot(v) < u.dot(u) {
                (u, v) = (v, u);
            } else {
                break;
            }
        }
        let basis = Self {
            u,
            v: if u.cross(v) < 0.0 { -v } else { v },
            ..*self
        };
        Self {
            turn: self.turn.map(|turn| basis.remainder(turn)),
            ..basis
        }
    }

    /// The same sites, with `u` along each of the four main directions of rows.
    pub fn by_each_row(&self) -> [Self; 4] {
        let Self { u, v, .. } = *self;
        [(u, v), (v, -u), (v - u, -u), (u + v, v)].map(|(u, v)| Self { u, v, ..*self })
    }

    /// The sites of one facing whose offsets lie in `range`. Of upright ones, which come in
    /// opposite pairs, only one of each pair. `None` if there are too many to list.
    pub fn neighbours(
        &self,
        is_turned: bool,
        range: Bounds,
    ) -> Option<impl Iterator<Item = Site> + use<>> {
        let lattice = *self;
        let first = self.offset_of(Site {
            steps: Point::ORIGIN,
            is_turned,
        });
        let steps = Bounds::around(range.corners().map(|corner| self.steps_of(corner - first)));
        let is_few = (steps.width() + 1.0) * (steps.height() + 1.0) <= MAX_SITES_IN_RANGE
            && self.cell_area() > 0.0;
        let whole = |from: f64, to: f64| from.ceil() as i32..=to.floor() as i32;
        let all = whole(steps.min.y, steps.max.y)
            .flat_map(move |j| whole(steps.min.x, steps.max.x).map(move |i| (j, i)));
        let sites = all
            .filter(move |&pair| is_turned || pair > (0, 0))
            .map(move |(j, i)| Site {
                steps: Point::new(i.into(), j.into()),
                is_turned,
            });
        is_few.then(|| sites.filter(move |&site| range.contains(lattice.offset_of(site))))
    }

    /// Whether the two have the same sites near the origin, to within `tolerance`.
    pub fn resembles(&self, other: &Self, tolerance: f64) -> bool {
        let turn_apart = self.turn.unwrap_or_default() - other.turn.unwrap_or_default();
        let is_site = |vector: Point| self.remainder(vector).length() <= tolerance;
        self.turn.is_some() == other.turn.is_some()
            && [other.u, other.v, turn_apart].into_iter().all(is_site)
    }
}

/// The first `most` of `lattices` that resemble none before them.
pub fn distinct(
    lattices: impl IntoIterator<Item = Lattice>,
    tolerance: f64,
    most: usize,
) -> Vec<Lattice> {
    let mut kept: Vec<Lattice> = Vec::new();
    for lattice in lattices {
        if kept.len() == most {
            break;
        }
        if !kept
            .iter()
            .any(|earlier| earlier.resembles(&lattice, tolerance))
        {
            kept.push(lattice);
        }
    }
    kept
}

pub fn sort_densest_first(lattices: &mut [Lattice]) {
    lattices.sort_by(|a, b| a.area_per_part().total_cmp(&b.area_per_part()));
}
