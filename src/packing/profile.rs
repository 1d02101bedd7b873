//! A part in one orientation as rows, and where along a row it fits.

use super::catalogue::Catalogue;
use super::part::Orientation;
use super::resolution::Resolution;
use super::rows::{self, FreeRows, Span};
use crate::geometry::Bounds;

/// Once a part has moved, and this many spans fit, its row gives way to the next in line. Most rows
/// are blocked again before it is their turn, and so never need all spans tried.
const PROMISING_SPANS: usize = 4;

pub struct Profile {
    pub orientation: Orientation,
    /// With half the gap.
    pub spans: Vec<Span>,
    /// Those spans, and on an irregular sheet those with the margin, in the order in which they are tried.
    trials: Vec<Trial>,
    /// The height of the part's centre above its lowest row.
    pub centre_y: f64,
    /// Where its centre is when it touches the left wall.
    pub first_x: f64,
    /// The rows that it can stand on.
    pub rows: usize,
    /// It counts as this much farther left than it is.
    pub favour: f64,
}

struct Trial {
    span: Span,
    /// Whether it must fit the sheet's rows, which count from further down, and not the free ones.
    is_margin: bool,
}

impl Profile {
    /// `None` if it is higher than the sheet.
    pub fn new(
        catalogue: &Catalogue,
        item: usize,
        orientation: Orientation,
        resolution: &Resolution,
    ) -> Option<Self> {
        let Resolution {
            rows,
            row_height,
            overhang,
            ..
        } = *resolution;
        let turn = orientation.turn();
        let pieces = turn.applied_to_rings(&catalogue.form(item, orientation.is_mirrored).pieces);
        let bounds = Bounds::around(pieces.iter().flatten().copied());
        let spans = rows::spans(&pieces, bounds.min.y, row_height, rows + 1);
        let height = spans.last()?.row + 1;
        if height > rows {
            return None;
        }

        let mut trials: Vec<Trial> = spans
            .iter()
            .map(|&span| Trial {
                span,
                is_margin: false,
            })
            .collect();
        if catalogue.order.irregular_sheet.is_some() {
            let pieces =
                turn.applied_to_rings(catalogue.pieces_with_margin(item, orientation.is_mirrored));
            let bottom = bounds.min.y - overhang as f64 * row_height;
            let spans = rows::spans(&pieces, bottom, row_height, height + 2 * overhang);
            trials.extend(spans.into_iter().map(|span| Trial {
                span,
                is_margin: true,
            }));
        }
        Some(Self {
            orientation,
            spans,
            trials: in_order_of_trial(trials),
            centre_y: -bounds.min.y,
            first_x: -bounds.min.x,
            rows: rows - height + 1,
            favour: 0.0,
        })
    }

    /// `from` if the part fits there. Otherwise a later position, left of which it does not fit.
    pub fn slide_right(&self, row: usize, from: f64, free: &FreeRows, on_sheet: &FreeRows) -> f64 {
        let mut x = from;
        let mut fitting = 0;
        for Trial { span, is_margin } in self.trials.iter().cycle() {
            let rows = if *is_margin { on_sheet } else { free };
            let fit = rows.first_fit(span, x, row);
            fitting = if fit > x { 1 } else { fitting + 1 };
            x = fit;

            let is_enough = x > from && fitting == PROMISING_SPANS;
            if is_enough || fitting == self.trials.len() || x.is_infinite() {
                break;
            }
        }
        x
    }
}

/// The widest comes first, since it fits least often. Neighbours mostly fail together, so the rest
/// are spread out, by their indices' reversed bits.
fn in_order_of_trial(mut trials: Vec<Trial>) -> Vec<Trial> {
    let width = |index: usize| trials[index].span.to - trials[index].span.from;
    let widest = (0..trials.len()).max_by(|&a, &b| width(a).total_cmp(&width(b)));
    trials.rotate_left(widest.unwrap_or(0));

    let mut numbered: Vec<(Trial, usize)> = trials.into_iter().zip(0..).collect();
    numbered.sort_by_key(|(_, number)| number.reverse_bits());
    numbered.into_iter().map(|(trial, _)| trial).collect()
}
