//! Regions as cells of a grid, for rough and fast answers.

use std::ops::Range;

use crate::geometry::{Point, scanline};

/// The cells `from..to` of a row.
#[derive(Clone, Copy)]
pub struct Span {
    pub row: i32,
    pub from: i32,
    pub to: i32,
}

/// The cells whose centres, which are at whole coordinates, lie in the region.
pub fn spans(rings: &[Vec<Point>]) -> Vec<Span> {
    let span = |stretch: scanline::Chord| Span {
        row: stretch.row as i32,
        from: stretch.from.ceil() as i32,
        to: stretch.to.ceil() as i32,
    };
    scanline::chords(rings, 0.0)
        .into_iter()
        .map(span)
        .filter(|span| span.from < span.to)
        .collect()
}

/// A set of cells. Those on its border stay empty.
#[derive(Clone)]
pub struct Bitmap {
    words: Vec<u64>,
    words_a_row: usize,
    pub width: i32,
    pub height: i32,
}

impl Bitmap {
    pub fn new(width: i32, height: i32) -> Self {
        let words_a_row = (width as usize).div_ceil(64);
        Self {
            words: vec![0; words_a_row * height as usize],
            words_a_row,
            width,
            height,
        }
    }

    /// Adds or removes `spans` moved by `(x, y)`.
    pub fn paint(&mut self, spans: &[Span], (x, y): (i32, i32), is_set: bool) {
        for span in spans
            .iter()
            .filter(|span| (1..self.height - 1).contains(&(span.row + y)))
        {
            let [from, to] =
                [span.from, span.to].map(|end| (end + x).clamp(1, self.width - 1) as usize);
            let row =
                &mut self.words[(span.row + y) as usize * self.words_a_row..][..self.words_a_row];
            for (index, word) in row
                .iter_mut()
                .enumerate()
                .take(to.div_ceil(64))
                .skip(from / 64)
            {
                let below = |end: usize| {
                    1_u64
                        .unbounded_shl(end.saturating_sub(64 * index) as u32)
                        .wrapping_sub(1)
                };
                let bits = below(to) & !below(from);
                *word = if is_set { *word | bits } else { *word & !bits };
            }
        }
    }

    pub fn count(&self) -> u32 {
        self.words.iter().map(|word| word.count_ones()).sum()
    }

    pub fn contains(&self, x: i32, y: i32) -> bool {
        self.words[y as usize * self.words_a_row + x as usize / 64] >> (x % 64) & 1 == 1
    }

    /// The first cell, row by row.
    pub fn first(&self) -> Option<(i32, i32)> {
        let index = self.words.iter().position(|&word| word != 0)?;
        Some((
            64 * (index % self.words_a_row) as i32 + self.words[index].trailing_zeros() as i32,
            (index / self.words_a_row) as i32,
        ))
    }

    /// Joins each cell with its eight neighbours by `join`. The empty border keeps rows apart.
    fn spread(&self, join: impl Fn(u64, u64) -> u64) -> Self {
        let (words, stride) = (&self.words, self.words_a_row);
        let word_at = |index: usize| words.get(index).copied().unwrap_or(0);
        let sideways = |index: usize| {
            let (left, right) = (
                words[index] << 1 | word_at(index.wrapping_sub(1)) >> 63,
                words[index] >> 1 | word_at(index + 1) << 63,
            );
            join(words[index], join(left, right))
        };
        let across: Vec<u64> = (0..words.len()).map(sideways).collect();
        let mut spread = vec![0; words.len()];
        let inner: Range<usize> = stride..words.len() - stride;
        inner.for_each(|index| {
            spread[index] = join(
                across[index],
                join(across[index - stride], across[index + stride]),
            )
        });
        Self {
            words: spread,
            ..*self
        }
    }

    /// The cells whose neighbours are all in the set.
    pub fn core(&self) -> Self {
        self.spread(|a, b| a & b)
    }

    pub fn with_neighbours(&self) -> Self {
        self.spread(|a, b| a | b)
    }
}
