//! A lattice of upright parts. A double lattice adds a shifted copy of it, whose parts have a half turn.

use crate::geometry::{Bounds, Point};

/// More neighbours than this mean a lattice that has collapsed.
const MAX_SITES_IN_RANGE: f64 = 20_000.0;

/// Upright parts stand at `origin + i·u + j·v`, and turned ones `turned_offset` farther.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    pub u: Point,
    pub v: Point,
    /// `None` in a single lattice.
    pub turned_offset: Option<Point>,
    pub origin: Point,
}

/// One of the two halves of a double lattice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sublattice {
    Upright,
    Turned,
}

impl Sublattice {
    pub const BOTH: [Self; 2] = [Self::Upright, Self::Turned];

    /// Its place in an array that has an entry for each.
    pub fn index(self) -> usize {
        self as usize
    }
}

/// The place of one part in a lattice.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// Whole numbers of `u` and of `v`.
    pub steps: Point,
    pub sublattice: Sublattice,
}

impl Lattice {
    pub fn new(u: Point, v: Point, turned_offset: Option<Point>) -> Self {
        Self {
            u,
            v,
            turned_offset,
            origin: Point::ORIGIN,
        }
    }

    pub fn is_double(&self) -> bool {
        self.turned_offset.is_some()
    }

    pub fn sublattices(&self) -> &'static [Sublattice] {
        if self.is_double() {
            &Sublattice::BOTH
        } else {
            &[Sublattice::Upright]
        }
    }

    pub fn cell_area(&self) -> f64 {
        self.u.cross(self.v).abs()
    }

    pub fn area_per_part(&self) -> f64 {
        let parts = if self.is_double() { 2.0 } else { 1.0 };
        self.cell_area() / parts
    }

    /// `vector` in multiples of `u` and `v`.
    pub fn steps_of(&self, vector: Point) -> Point {
        Point::new(vector.cross(self.v), self.u.cross(vector)) / self.u.cross(self.v)
    }

    pub fn vector_of(&self, steps: Point) -> Point {
        self.u * steps.x + self.v * steps.y
    }

    /// The vector from the lattice's origin to `site`.
    pub fn offset_of(&self, site: Site) -> Point {
        let shift = match site.sublattice {
            Sublattice::Upright => Point::ORIGIN,
            Sublattice::Turned => self.turned_offset.unwrap_or_default(),
        };
        self.vector_of(site.steps) + shift
    }

    /// `vector` less a lattice vector near it.
    fn remainder(&self, vector: Point) -> Point {
        let steps = self.steps_of(vector);
        vector - self.vector_of(Point::new(steps.x.round(), steps.y.round()))
    }

    /// The image under a linear map.
    pub fn map(&self, change: impl Fn(Point) -> Point) -> Self {
        Self {
            u: change(self.u),
            v: change(self.v),
            turned_offset: self.turned_offset.map(&change),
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
        if u.cross(v) < 0.0 {
            v = -v;
        }

        let basis = Self { u, v, ..*self };
        Self {
            turned_offset: self.turned_offset.map(|offset| basis.remainder(offset)),
            ..basis
        }
    }

    /// The same sites, with `u` along each of the four main directions of rows.
    pub fn by_each_row(&self) -> [Self; 4] {
        let Self { u, v, .. } = *self;
        [(u, v), (v, -u), (v - u, -u), (u + v, v)].map(|(u, v)| Self { u, v, ..*self })
    }

    /// The sites of one sublattice whose offsets lie in `range`. Of upright ones, which come in
    /// opposite pairs, only one of each pair. `None` if there are too many to list.
    pub fn neighbours(
        &self,
        sublattice: Sublattice,
        range: Bounds,
    ) -> Option<impl Iterator<Item = Site> + use<>> {
        let site_at = move |i: i32, j: i32| Site {
            steps: Point::new(i.into(), j.into()),
            sublattice,
        };
        let first = self.offset_of(site_at(0, 0));
        let steps = Bounds::around(range.corners().map(|corner| self.steps_of(corner - first)));
        let most_sites = (steps.width() + 1.0) * (steps.height() + 1.0);
        let is_listable = most_sites <= MAX_SITES_IN_RANGE && self.cell_area() > 0.0;
        if !is_listable {
            return None;
        }

        let lattice = *self;
        let whole_numbers = |from: f64, to: f64| from.ceil() as i32..=to.floor() as i32;
        let columns = whole_numbers(steps.min.x, steps.max.x);
        let sites = whole_numbers(steps.min.y, steps.max.y)
            .flat_map(move |j| columns.clone().map(move |i| (i, j)))
            .filter(move |&(i, j)| sublattice == Sublattice::Turned || (j, i) > (0, 0))
            .map(move |(i, j)| site_at(i, j));
        Some(sites.filter(move |&site| range.contains(lattice.offset_of(site))))
    }

    /// Whether the two have the same sites near the origin, to within `tolerance`.
    fn resembles(&self, other: &Self, tolerance: f64) -> bool {
        let is_lattice_vector = |vector: Point| self.remainder(vector).length() <= tolerance;
        let between_turned =
            self.turned_offset.unwrap_or_default() - other.turned_offset.unwrap_or_default();
        self.is_double() == other.is_double()
            && is_lattice_vector(other.u)
            && is_lattice_vector(other.v)
            && is_lattice_vector(between_turned)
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
        let is_repeat = kept
            .iter()
            .any(|earlier| earlier.resembles(&lattice, tolerance));
        if !is_repeat {
            kept.push(lattice);
        }
    }
    kept
}

pub fn sort_densest_first(lattices: &mut [Lattice]) {
    lattices.sort_by(|a, b| a.area_per_part().total_cmp(&b.area_per_part()));
}
