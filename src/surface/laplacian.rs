//! A chart's cotangent Laplacian, factored as L·Lᵀ by faer's sparse Cholesky method.
//!
//! The two substitutions are done here, since a descent needs each alone, and for x and y at once.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::{self, SymbolicSimplicialCholesky};
use faer::sparse::{SparseColMat, Triplet};

use super::stretch::Element;
use crate::geometry::Point;

/// Without it a chart could slide for free. In all it is as stiff as a contact or two, so that a
/// descent's first step is about right for a chart that is only pushed aside.
const ANCHORAGE: f64 = 1.0;

type Matrix = SparseColMat<u32, f64>;

pub struct Laplacian {
    /// For each row of L, its vertex. Pinned vertices have no row.
    vertex_of_row: Vec<usize>,
    vertex_count: usize,
    pattern: SymbolicSimplicialCholesky<u32>,
    /// Column after column, each from its diagonal down.
    values: Vec<f64>,
}

impl Laplacian {
    /// `None` if rounding leaves the matrix without a factor.
    pub(super) fn new(elements: &[Element], is_pinned: &[bool]) -> Option<Self> {
        let free: Vec<usize> = (0..is_pinned.len()).filter(|&at| !is_pinned[at]).collect();
        let order = sparse_order(&upper_triangle(elements, &free, is_pinned.len())?)?;
        let vertex_of_row: Vec<usize> = order.iter().map(|&row| free[row as usize]).collect();

        let matrix = upper_triangle(elements, &vertex_of_row, is_pinned.len())?;
        let (pattern, values) = cholesky_factor(&matrix)?;
        Some(Self {
            vertex_of_row,
            vertex_count: is_pinned.len(),
            pattern,
            values,
        })
    }

    pub fn rows(&self) -> usize {
        self.vertex_of_row.len()
    }

    /// The step of each vertex under these forces.
    pub(super) fn solve(&self, forces: &[Point]) -> Vec<Point> {
        self.back_substituted(self.forward_substituted(forces))
    }

    /// L⁻¹ times a vector that is listed by vertex. The result is listed by row.
    pub fn forward_substituted(&self, by_vertex: &[Point]) -> Vec<Point> {
        let mut by_row: Vec<Point> = self.vertex_of_row.iter().map(|&at| by_vertex[at]).collect();
        for column in 0..by_row.len() {
            let (diagonal, below) = self.column(column);
            let solved = by_row[column] / diagonal;
            by_row[column] = solved;
            for (row, value) in below {
                by_row[row] = by_row[row] - solved * value;
            }
        }
        by_row
    }

    /// L⁻ᵀ times a vector that is listed by row. The result is listed by vertex.
    pub fn back_substituted(&self, mut by_row: Vec<Point>) -> Vec<Point> {
        let mut by_vertex = vec![Point::ORIGIN; self.vertex_count];
        for column in (0..by_row.len()).rev() {
            let (diagonal, below) = self.column(column);
            let rest = below.fold(by_row[column], |rest, (row, value)| {
                rest - by_row[row] * value
            });
            by_row[column] = rest / diagonal;
            by_vertex[self.vertex_of_row[column]] = by_row[column];
        }
        by_vertex
    }

    /// Its diagonal, and the rows and values below that.
    fn column(&self, column: usize) -> (f64, impl Iterator<Item = (usize, f64)>) {
        let starts = self.pattern.col_ptr();
        let (start, end) = (starts[column] as usize, starts[column + 1] as usize);
        let rows = self.pattern.row_idx()[start + 1..end].iter();
        let below = rows.zip(&self.values[start + 1..end]);
        (
            self.values[start],
            below.map(|(&row, &value)| (row as usize, value)),
        )
    }
}

fn upper_triangle(
    elements: &[Element],
    vertex_of_row: &[usize],
    vertices: usize,
) -> Option<Matrix> {
    let mut row_of = vec![None; vertices];
    for (row, &vertex) in (0_u32..).zip(vertex_of_row) {
        row_of[vertex] = Some(row);
    }

    let size = vertex_of_row.len();
    let mut diagonal = vec![ANCHORAGE / size as f64; size];
    let mut entries = Vec::with_capacity(3 * elements.len() + size);
    for element in elements {
        let rows = element.vertices.map(|vertex| row_of[vertex]);
        for (corner, next) in [(0, 1), (1, 2), (2, 0)] {
            let Some(row) = rows[corner] else {
                continue;
            };
            diagonal[row as usize] += element.stiffness(corner, corner);
            if let Some(other) = rows[next] {
                let value = element.stiffness(corner, next);
                entries.push(Triplet::new(row.min(other), row.max(other), value));
            }
        }
    }
    entries.extend(
        (0..)
            .zip(diagonal)
            .map(|(row, value)| Triplet::new(row, row, value)),
    );
    Matrix::try_new_from_triplets(size, size, &entries).ok()
}

/// The rows in an order that keeps the factor sparse: that of approximate minimum degree.
fn sparse_order(upper: &Matrix) -> Option<Vec<u32>> {
    let size = upper.ncols();
    let (mut order, mut inverse) = (vec![0; size], vec![0; size]);
    let mut memory = MemBuffer::new(amd::order_scratch::<u32>(size, upper.compute_nnz()));
    let stack = MemStack::new(&mut memory);
    amd::order(
        &mut order,
        &mut inverse,
        upper.symbolic(),
        amd::Control::default(),
        stack,
    )
    .ok()?;
    Some(order)
}

fn cholesky_factor(upper: &Matrix) -> Option<(SymbolicSimplicialCholesky<u32>, Vec<f64>)> {
    let size = upper.ncols();
    let mut memory = MemBuffer::new(StackReq::any_of(&[
        simplicial::prefactorize_symbolic_cholesky_scratch::<u32>(size, upper.compute_nnz()),
        simplicial::factorize_simplicial_symbolic_cholesky_scratch::<u32>(size),
        simplicial::factorize_simplicial_numeric_llt_scratch::<u32, f64>(size),
    ]));
    let stack = MemStack::new(&mut memory);

    let (mut parents, mut counts) = (vec![0; size], vec![0; size]);
    let shape = upper.symbolic();
    let tree = simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut counts, shape, stack);
    let pattern =
        simplicial::factorize_simplicial_symbolic_cholesky(shape, tree, &counts, stack).ok()?;

    let mut values = vec![0.0; pattern.len_val()];
    let exact = Default::default();
    simplicial::factorize_simplicial_numeric_llt(
        &mut values,
        upper.as_ref(),
        exact,
        &pattern,
        stack,
    )
    .ok()?;
    Some((pattern, values))
}
