//! Assembles pieces roughly, by beam search on a raster.
//!
//! Each step covers the first bare cell, row by row, which is a corner of the bare ground. A piece
//! is good there if it wastes little and hugs that ground's boundary. Seams up to two cells wide
//! count as closed, at a price: sliding the pieces later closes them.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::Run;
use super::kit::{self, Kit, Put};
use super::raster::{self, Bitmap, Span};
use crate::geometry::overlay::Rings;
use crate::geometry::{Bounds, Point, Rotation};

const CELLS_A_PIECE: [f64; 2] = [24.0, 34.0];
const MAX_CELLS_ACROSS: f64 = 500.0;
const MIN_CELLS_ACROSS: f64 = 60.0;
const MAX_VARIANTS: usize = 400;
const ANCHORS_A_PIECE: usize = 60;
const PLACES_A_PIECE: usize = 2;
/// This many times the beam's width of steps are costed in full.
const STEPS_COSTED: usize = 6;
/// What a cell of the bare ground's boundary is worth, in cells of area.
const CONTACT_WORTH: [f64; 2] = [1.5, 4.0];
const SEAM_PRICE: f64 = 2.0;

type Cell = (i32, i32);

struct Mask {
    variant: usize,
    spans: Vec<Span>,
    /// Cells on its boundary, one of which goes on the first bare cell.
    anchors: Vec<Cell>,
    area: f64,
    rim: f64,
}

#[derive(Clone)]
struct State {
    bare: Bitmap,
    core: Bitmap,
    placed: Vec<(usize, Cell)>,
    left: Vec<usize>,
    /// What the placed pieces and the seams add to the cost.
    spent: f64,
    cost: f64,
}

pub struct Beam<'a> {
    kit: &'a Kit<'a>,
    /// The raster's turn, cell size and lowest corner in cells.
    angle_deg: f64,
    cell: f64,
    corner: Point,
    target: Bitmap,
    masks: Vec<Mask>,
    contact_worth: f64,
    /// 1 if a piece's whole area counts as spent, which favours those that fit; 0 favours large ones.
    area_price: f64,
}

impl<'a> Beam<'a> {
    /// On a raster of random turn and fineness.
    pub fn new(
        kit: &'a Kit<'a>,
        piece_size: f64,
        favours_large: bool,
        random: &mut Pcg64Mcg,
    ) -> Self {
        let angle_deg = random.random_range(0.0..360.0);
        let bounds = Bounds::around(kit::moved(&kit.target, angle_deg, Point::ORIGIN).concat());
        let (across, wanted) = (
            bounds.width().max(bounds.height()),
            piece_size / random.random_range(CELLS_A_PIECE[0]..CELLS_A_PIECE[1]),
        );
        let cell = wanted.clamp(across / MAX_CELLS_ACROSS, across / MIN_CELLS_ACROSS);
        let size = (bounds.max - bounds.min) / cell;
        let mut beam = Self {
            kit,
            angle_deg,
            cell,
            corner: bounds.min / cell - Point::new(2.0, 2.0),
            target: Bitmap::new(size.x as i32 + 5, size.y as i32 + 5),
            masks: Vec::new(),
            contact_worth: random.random_range(CONTACT_WORTH[0]..CONTACT_WORTH[1]),
            area_price: f64::from(!favours_large),
        };
        let spans = beam.spans(&kit.target, -beam.corner);
        beam.target.paint(&spans, (0, 0), true);
        let share_kept = (MAX_VARIANTS as f64 / kit.variants.len() as f64).min(1.0);
        let kept = (0..kit.variants.len()).filter(|_| random.random_bool(share_kept));
        beam.masks = kept.filter_map(|variant| beam.mask(variant)).collect();
        beam
    }

    fn spans(&self, rings: &[Vec<Point>], shift: Point) -> Vec<Span> {
        let rotation = Rotation::degrees(self.angle_deg);
        let in_cells = |ring: &Vec<Point>| {
            ring.iter()
                .map(|&point| rotation.apply(point) / self.cell + shift)
                .collect()
        };
        raster::spans(&rings.iter().map(in_cells).collect::<Rings>())
    }

    fn is_drawable(&self, variant: usize) -> bool {
        self.kit.variants[variant].bounds.diagonal() / self.cell <= 3.0 * MAX_CELLS_ACROSS
    }

    fn mask(&self, variant: usize) -> Option<Mask> {
        let spans = self
            .is_drawable(variant)
            .then(|| self.spans(&self.kit.variants[variant].rings, Point::ORIGIN))?;
        let reach = spans
            .iter()
            .map(|span| span.row.abs().max(span.from.abs()).max(span.to.abs()))
            .max()?
            + 3;
        let mut cells = Bitmap::new(2 * reach, 2 * reach);
        cells.paint(&spans, (reach, reach), true);
        let core = cells.core();
        let all = spans
            .iter()
            .flat_map(|span| (span.from..span.to).map(|x| (x, span.row)));
        let rim: Vec<Cell> = all
            .filter(|&(x, y)| !core.contains(x + reach, y + reach))
            .collect();
        let anchors = rim
            .iter()
            .copied()
            .step_by(rim.len().div_ceil(ANCHORS_A_PIECE).max(1) | 1)
            .collect();
        Some(Mask {
            variant,
            spans,
            anchors,
            area: cells.count().into(),
            rim: rim.len() as f64,
        })
    }

    /// `kept` with more pieces, up to `most` in all.
    pub fn complete(&self, kept: &[Put], most: usize, width: usize, control: &Run) -> Vec<Put> {
        let rotation = Rotation::degrees(self.angle_deg);
        let mut bare = self.target.clone();
        for put in kept.iter().filter(|put| self.is_drawable(put.variant)) {
            let shift = rotation.apply(put.at) / self.cell - self.corner;
            bare.paint(
                &self.spans(&self.kit.variants[put.variant].rings, shift),
                (0, 0),
                false,
            );
        }
        let mut states = vec![self.state(&bare, Vec::new(), self.kit.left_by(kept), 0.0)];
        for _ in (kept.len()..most).take_while(|_| !control.should_stop()) {
            let in_time = states
                .iter()
                .enumerate()
                .take_while(|_| !control.should_stop());
            let mut steps: Vec<_> = in_time
                .flat_map(|(at, state)| self.steps(state).into_iter().map(move |step| (at, step)))
                .collect();
            steps.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
            steps.truncate(STEPS_COSTED * width);
            let mut next: Vec<State> = steps
                .into_iter()
                .map(|(at, (_, mask, cell))| self.after(&states[at], mask, cell))
                .collect();
            next.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            next.dedup_by(|a, b| a.cost == b.cost);
            if next.is_empty() {
                break;
            }
            if let Some(done) = next.iter().position(|state| state.bare.first().is_none()) {
                states = vec![next.swap_remove(done)];
                break;
            }
            next.truncate(width);
            states = next;
        }
        let put = |&(mask, (x, y)): &(usize, Cell)| Put {
            variant: self.masks[mask].variant,
            at: rotation.apply_inverse((Point::new(x.into(), y.into()) + self.corner) * self.cell),
        };
        let best = states
            .iter()
            .min_by_key(|state| state.bare.count())
            .map_or(&[][..], |state| &state.placed);
        kept.iter().copied().chain(best.iter().map(put)).collect()
    }

    fn state(
        &self,
        with_seams: &Bitmap,
        placed: Vec<(usize, Cell)>,
        left: Vec<usize>,
        spent: f64,
    ) -> State {
        let core = with_seams.core();
        let bare = core.with_neighbours();
        let [all, open, inner] = [with_seams, &bare, &core].map(|cells| f64::from(cells.count()));
        let spent = spent + SEAM_PRICE * (all - open);
        // A piece adds its rim to the bare ground's, less twice their contact.
        State {
            cost: spent + open + self.contact_worth * (open - inner) / 2.0,
            bare,
            core,
            placed,
            left,
            spent,
        }
    }

    fn price(&self, mask: &Mask) -> f64 {
        self.area_price * (mask.area - self.contact_worth * mask.rim / 2.0)
    }

    fn after(&self, state: &State, index: usize, cell: Cell) -> State {
        let mask = &self.masks[index];
        let (mut bare, mut left) = (state.bare.clone(), state.left.clone());
        bare.paint(&mask.spans, cell, false);
        left[self.kit.variants[mask.variant].piece] -= 1;
        self.state(
            &bare,
            [&state.placed[..], &[(index, cell)]].concat(),
            left,
            state.spent + self.price(mask),
        )
    }

    /// Each piece's best few places on the first bare cell, with the cost that they promise.
    fn steps(&self, state: &State) -> Vec<(f64, usize, Cell)> {
        let Some(seed) = state.bare.first() else {
            return Vec::new();
        };
        let usable = || {
            self.masks
                .iter()
                .enumerate()
                .filter(|(_, mask)| state.left[self.kit.variants[mask.variant].piece] > 0)
        };
        let tallest = usable()
            .map(|(_, mask)| mask.spans[mask.spans.len() - 1].row - mask.spans[0].row)
            .max()
            .unwrap_or(0);
        let worths = Worths::new(state, seed.1, tallest + 3, self.contact_worth);
        let mut steps = Vec::new();
        for (index, mask) in usable() {
            let on_seed = mask
                .anchors
                .iter()
                .map(|anchor| (seed.0 - anchor.0, seed.1 - anchor.1));
            let mut places: Vec<(f32, Cell)> = on_seed
                .map(|cell| (worths.under(mask, cell), cell))
                .collect();
            for _ in 0..PLACES_A_PIECE {
                let Some(&start) = places.iter().max_by(|a, b| a.0.total_cmp(&b.0)) else {
                    break;
                };
                let (worth, cell) = worths.climb(mask, start, seed);
                places.retain(|(_, other)| {
                    (other.0 - start.1.0).abs().max((other.1 - start.1.1).abs()) > 4
                });
                let rim = self.contact_worth * mask.rim / 2.0;
                steps.push((
                    state.cost + self.price(mask) + rim - f64::from(worth),
                    index,
                    cell,
                ));
            }
        }
        steps
    }
}

/// Running sums along some rows of what covering each cell is worth.
struct Worths {
    first_row: i32,
    rows: i32,
    width: i32,
    sums: Vec<f32>,
}

impl Worths {
    fn new(state: &State, first_row: i32, rows: i32, contact_worth: f64) -> Self {
        let (width, rows) = (state.bare.width, rows.min(state.bare.height - first_row));
        let mut sums = Vec::with_capacity(((width + 1) * rows) as usize);
        for y in first_row..first_row + rows {
            let worth = |x| {
                f32::from(state.bare.contains(x, y)) * (1.0 + contact_worth as f32)
                    - f32::from(state.core.contains(x, y)) * contact_worth as f32
            };
            sums.push(0.0);
            sums.extend((0..width).scan(0.0, |sum, x| {
                *sum += worth(x);
                Some(*sum)
            }));
        }
        Self {
            first_row,
            rows,
            width,
            sums,
        }
    }

    fn under(&self, mask: &Mask, (x, y): Cell) -> f32 {
        let top = self.first_row - y;
        let spans = mask.spans[mask.spans.partition_point(|span| span.row < top)..].iter();
        let in_span = |span: &Span| {
            let at = |end: i32| {
                self.sums[((span.row - top) * (self.width + 1) + (end + x).clamp(0, self.width))
                    as usize]
            };
            at(span.to) - at(span.from)
        };
        spans
            .take_while(|span| span.row - top < self.rows)
            .map(in_span)
            .sum()
    }

    /// Moves cell by cell while that gains and `seed` stays covered.
    fn climb(&self, mask: &Mask, mut best: (f32, Cell), seed: Cell) -> (f32, Cell) {
        let holds_seed = |&(x, y): &Cell| {
            let row = mask.spans[mask.spans.partition_point(|span| span.row < seed.1 - y)..].iter();
            row.take_while(|span| span.row == seed.1 - y)
                .any(|span| (span.from..span.to).contains(&(seed.0 - x)))
        };
        loop {
            let around = [
                (1, 0),
                (-1, 0),
                (0, 1),
                (0, -1),
                (1, 1),
                (-1, 1),
                (1, -1),
                (-1, -1),
            ]
            .map(|(x, y)| (best.1.0 + x, best.1.1 + y));
            let worths = around
                .into_iter()
                .filter(holds_seed)
                .map(|cell| (self.under(mask, cell), cell));
            match worths.max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(better) if better.0 > best.0 => best = better,
                _ => return best,
            }
        }
    }
}
