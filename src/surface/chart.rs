//! A flat map of some faces, in which neighbours share their vertices except along seams.

use std::cell::OnceCell;

use foldhash::HashMap;

use super::edges::Side;
use super::flat_face::FlatFace;
use super::laplacian::Laplacian;
use super::stretch::{Element, Stretch};
use super::topology::{Across, Surface};
use super::unfold::{SeamRule, indices_by_face};
use crate::geometry::Point;
use crate::geometry::sets::Sets;

pub struct Chart {
    /// Where its vertices are. One on a seam is there once for each side.
    pub points: Vec<Point>,
    /// Each of its faces, with `points` as the vertices.
    pub elements: Vec<Element>,
    index_of: HashMap<usize, usize>,
    /// It does not depend on `points`, and most charts of a flat surface never need it.
    laplacian: OnceCell<Option<Laplacian>>,
}

impl Chart {
    /// Sews loose faces together, so that each keeps its shape and its direction as well as can be.
    /// The first `pinned` of them keep their places too. `None` if doubles cannot hold the map.
    pub fn sew(
        surface: &Surface,
        loose: &[FlatFace],
        pinned: usize,
        seams: SeamRule,
    ) -> Option<Self> {
        let mut chart = Self::joined(surface, loose, pinned, seams);
        let mut is_pinned = vec![false; chart.points.len()];
        for element in &chart.elements[..pinned] {
            for vertex in element.vertices {
                is_pinned[vertex] = true;
            }
        }

        // This is Poisson's equation, for the step that gives each face its gradients back.
        let mut pulls = vec![Point::ORIGIN; chart.points.len()];
        for (element, flat) in chart.elements.iter().zip(loose).skip(pinned) {
            let misses = [0, 1, 2].map(|at| flat.corners[at] - chart.points[element.vertices[at]]);
            for (corner, vertex) in element.vertices.into_iter().enumerate() {
                for (other, &miss) in misses.iter().enumerate() {
                    pulls[vertex] = pulls[vertex] + miss * element.stiffness(corner, other);
                }
            }
        }
        if !is_pinned.contains(&false) {
            return Some(chart);
        }
        let steps = if pinned == 0 {
            chart.laplacian()?.solve(&pulls)
        } else {
            Laplacian::new(&chart.elements[pinned..], &is_pinned)?.solve(&pulls)
        };
        chart.shift(&steps);
        Some(chart)
    }

    /// With each vertex at the mean of its corners, or of those that are pinned.
    fn joined(surface: &Surface, loose: &[FlatFace], pinned: usize, seams: SeamRule) -> Self {
        let index_of = indices_by_face(loose);
        let corners_of = |index: usize| [3 * index, 3 * index + 1, 3 * index + 2];
        let mut same_vertex = Sets::new(3 * loose.len());
        for (index, flat) in loose.iter().enumerate() {
            for side in Side::all_of(flat.face) {
                if let Across::Face(beyond) = surface.across(side)
                    && let Some(&other) = index_of.get(&beyond.face)
                    && other < index
                    && seams.joins(flat.segment(side), loose[other].segment(beyond))
                {
                    let [from, to] = side.ends(&corners_of(index));
                    let [other_from, other_to] = beyond.ends(&corners_of(other));
                    same_vertex.join(other_to, from);
                    same_vertex.join(other_from, to);
                }
            }
        }

        let mut vertex_of_root = vec![None; 3 * loose.len()];
        let mut means: Vec<Mean> = Vec::new();
        let mut elements = Vec::with_capacity(loose.len());
        for (index, flat) in loose.iter().enumerate() {
            let vertices = corners_of(index).map(|corner| {
                *vertex_of_root[same_vertex.root(corner)].get_or_insert_with(|| {
                    means.push(Mean::new(index < pinned));
                    means.len() - 1
                })
            });
            for (vertex, corner) in vertices.into_iter().zip(flat.corners) {
                means[vertex].add(corner, index < pinned);
            }
            elements.push(Element::new(surface.laid_flat(flat.face), vertices));
        }
        Self {
            points: means.iter().map(|mean| mean.point).collect(),
            elements,
            index_of,
            laplacian: OnceCell::new(),
        }
    }

    /// Makes the map as rigid as possible, by Liu et al.'s local and global steps, unless no face
    /// has more strain than `enough`.
    pub fn relax(
        &mut self,
        steps: usize,
        enough: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<()> {
        if self
            .elements
            .iter()
            .all(|element| self.stretch(element).strain() <= enough)
        {
            return Some(());
        }
        for _ in 0..steps {
            if should_stop() {
                return None;
            }
            let mut gradients = vec![Point::ORIGIN; self.points.len()];
            for element in &self.elements {
                let stretch = element.stretch(&self.points);
                element.add_strain_energy(&stretch, 0.0, 0.0, &mut gradients);
            }
            let pulls: Vec<Point> = gradients.iter().map(|&gradient| gradient * -0.5).collect();
            self.shift(&self.laplacian()?.solve(&pulls));
        }
        Some(())
    }

    /// With no vertex pinned.
    pub fn laplacian(&self) -> Option<&Laplacian> {
        let factored = || Laplacian::new(&self.elements, &vec![false; self.points.len()]);
        self.laplacian.get_or_init(factored).as_ref()
    }

    fn shift(&mut self, steps: &[Point]) {
        for (point, &step) in self.points.iter_mut().zip(steps) {
            *point = *point + step;
        }
    }

    pub fn element_of(&self, face: usize) -> Option<&Element> {
        Some(&self.elements[*self.index_of.get(&face)?])
    }

    pub fn flat(&self, element: &Element) -> FlatFace {
        FlatFace {
            face: element.face,
            corners: element.vertices.map(|vertex| self.points[vertex]),
        }
    }

    pub fn stretch(&self, element: &Element) -> Stretch {
        element.stretch(&self.points)
    }

    /// Whether the map ends at this side of `element`, for the rim, a seam or a face left out.
    pub fn is_open(&self, surface: &Surface, element: &Element, side: Side) -> bool {
        let Across::Face(beyond) = surface.across(side) else {
            return true;
        };
        let [from, to] = side.ends(&element.vertices);
        let neighbour = self.element_of(beyond.face);
        neighbour.is_none_or(|neighbour| beyond.ends(&neighbour.vertices) != [to, from])
    }
}

/// The running mean of a vertex's corners.
struct Mean {
    point: Point,
    count: f64,
    is_pinned: bool,
}

impl Mean {
    fn new(is_pinned: bool) -> Self {
        Self {
            point: Point::ORIGIN,
            count: 0.0,
            is_pinned,
        }
    }

    fn add(&mut self, corner: Point, is_pinned: bool) {
        if is_pinned == self.is_pinned {
            self.count += 1.0;
            self.point = self.point + (corner - self.point) / self.count;
        }
    }
}
