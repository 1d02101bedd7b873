//! Regions as pixels, for rough and fast answers: spans along rows, and bitmaps with erosion and dilation.

use std::ops::{Add, Sub};

use crate::geometry::{Point, scanline};

const WORD_BITS: usize = u64::BITS as usize;

/// A pixel, or a move by whole pixels. Pixels have their centres at whole coordinates.
#[derive(Clone, Copy)]
pub struct Pixel {
    pub x: i32,
    pub y: i32,
}

impl Pixel {
    pub const ORIGIN: Self = Self::new(0, 0);

    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    /// The larger of the distances along x and along y.
    pub fn chessboard_distance(self, other: Self) -> i32 {
        (self.x - other.x).abs().max((self.y - other.y).abs())
    }
}

impl Add for Pixel {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Pixel {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

/// The pixels `from..to` of a row.
#[derive(Clone, Copy)]
pub struct Span {
    pub row: i32,
    pub from: i32,
    pub to: i32,
}

/// The pixels whose centres lie in the region, by row and then from left to right.
pub fn spans(rings: &[Vec<Point>]) -> Vec<Span> {
    let mut spans = Vec::new();
    for chord in scanline::chords(rings, 0.0) {
        let (from, to) = (chord.from.ceil() as i32, chord.to.ceil() as i32);
        if from < to {
            let row = chord.row as i32;
            spans.push(Span { row, from, to });
        }
    }
    spans
}

/// A set of pixels. Those on its border stay empty.
#[derive(Clone)]
pub struct Bitmap {
    /// Row after row; a word's lowest bit is its leftmost pixel.
    words: Vec<u64>,
    words_a_row: usize,
    pub width: i32,
    pub height: i32,
}

impl Bitmap {
    pub fn new(width: i32, height: i32) -> Self {
        let words_a_row = (width as usize).div_ceil(WORD_BITS);
        Self {
            words: vec![0; words_a_row * height as usize],
            words_a_row,
            width,
            height,
        }
    }

    /// Adds `spans`, moved by `shift`.
    pub fn insert(&mut self, spans: &[Span], shift: Pixel) {
        self.update(spans, shift, |word, bits| word | bits);
    }

    /// Removes `spans`, moved by `shift`.
    pub fn remove(&mut self, spans: &[Span], shift: Pixel) {
        self.update(spans, shift, |word, bits| word & !bits);
    }

    /// Combines each word that a moved span meets with the span's bits in it.
    fn update(&mut self, spans: &[Span], shift: Pixel, combine: impl Fn(u64, u64) -> u64) {
        for &span in spans {
            for (index, bits) in self.words_under(span, shift) {
                self.words[index] = combine(self.words[index], bits);
            }
        }
    }

    /// The index of each word that the moved span meets, and its bits there. The border is left out.
    fn words_under(&self, span: Span, shift: Pixel) -> impl Iterator<Item = (usize, u64)> + use<> {
        let y = span.row + shift.y;
        let from = (span.from + shift.x).clamp(1, self.width - 1) as usize;
        let to = (span.to + shift.x).clamp(1, self.width - 1) as usize;
        let in_row = if (1..self.height - 1).contains(&y) {
            from / WORD_BITS..to.div_ceil(WORD_BITS)
        } else {
            0..0
        };

        let row_start = y.max(0) as usize * self.words_a_row;
        in_row.map(move |index| {
            let bits = bits_left_of(to, index) & !bits_left_of(from, index);
            (row_start + index, bits)
        })
    }

    /// How many of its pixels lie in `spans`, moved by `shift`.
    pub fn count_under(&self, spans: &[Span], shift: Pixel) -> u32 {
        let words = spans.iter().flat_map(|&span| self.words_under(span, shift));
        words
            .map(|(index, bits)| (self.words[index] & bits).count_ones())
            .sum()
    }

    pub fn count(&self) -> u32 {
        self.words.iter().map(|word| word.count_ones()).sum()
    }

    /// Whether the bitmap reaches to `pixel`.
    pub fn is_within(&self, pixel: Pixel) -> bool {
        (0..self.width).contains(&pixel.x) && (0..self.height).contains(&pixel.y)
    }

    pub fn contains(&self, pixel: Pixel) -> bool {
        let (x, y) = (pixel.x as usize, pixel.y as usize);
        self.words[y * self.words_a_row + x / WORD_BITS] >> (x % WORD_BITS) & 1 == 1
    }

    /// The first pixel, row by row.
    pub fn first(&self) -> Option<Pixel> {
        let index = self.words.iter().position(|&word| word != 0)?;
        let bit = self.words[index].trailing_zeros() as usize;
        let x = WORD_BITS * (index % self.words_a_row) + bit;
        let y = index / self.words_a_row;
        Some(Pixel::new(x as i32, y as i32))
    }

    /// The pixels whose eight neighbours are all in the set too.
    pub fn eroded(&self) -> Self {
        self.joined_with_neighbours(|a, b| a & b)
    }

    /// The set with the eight neighbours of each of its pixels.
    pub fn dilated(&self) -> Self {
        self.joined_with_neighbours(|a, b| a | b)
    }

    fn joined_with_neighbours(&self, join: impl Fn(u64, u64) -> u64) -> Self {
        let words = &self.words;
        let stride = self.words_a_row;

        // Along the rows. Bits that pass from one row to the next are of the empty border.
        let word_at = |index: usize| words.get(index).copied().unwrap_or(0);
        let join_in_row = |index: usize| {
            let left = words[index] << 1 | word_at(index.wrapping_sub(1)) >> (WORD_BITS - 1);
            let right = words[index] >> 1 | word_at(index + 1) << (WORD_BITS - 1);
            join(words[index], join(left, right))
        };
        let in_rows: Vec<u64> = (0..words.len()).map(join_in_row).collect();

        // Across the rows.
        let mut joined = vec![0; words.len()];
        for index in stride..words.len() - stride {
            let (below, above) = (in_rows[index - stride], in_rows[index + stride]);
            joined[index] = join(in_rows[index], join(below, above));
        }
        Self {
            words: joined,
            ..*self
        }
    }
}

/// The bits of a row's word `index` that are left of the column `x`.
fn bits_left_of(x: usize, index: usize) -> u64 {
    let count = x.saturating_sub(WORD_BITS * index);
    1_u64.unbounded_shl(count as u32).wrapping_sub(1)
}
