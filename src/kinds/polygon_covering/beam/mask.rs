//! One orientation of a piece, as pixels about its centre.

use crate::kinds::polygon_covering::raster::{Bitmap, Pixel, Span};

/// A mask has about this many anchors. More find its best place more surely, and each costs a look-up.
const ANCHORS: usize = 60;
/// The pixels between a mask and the edge of its bitmap, whose border must stay empty.
const PADDING: i32 = 3;

pub struct Mask {
    /// An index into `Prepared::orientations`.
    pub orientation: usize,
    /// By row; there is at least one.
    spans: Vec<Span>,
    /// Some of its boundary pixels. One of them goes on the pixel that a step must cover.
    pub anchors: Vec<Pixel>,
    /// The number of its pixels.
    pub area: f64,
    /// The number of its boundary pixels.
    pub perimeter: f64,
}

impl Mask {
    /// `None` if the piece holds no pixel.
    pub fn new(orientation: usize, spans: Vec<Span>) -> Option<Self> {
        let reach = |span: &Span| span.row.abs().max(span.from.abs()).max(span.to.abs());
        let half_size = spans.iter().map(reach).max()? + PADDING;
        let centre = Pixel::new(half_size, half_size);
        let mut bitmap = Bitmap::new(2 * half_size, 2 * half_size);
        bitmap.insert(&spans, centre);

        let interior = bitmap.eroded();
        let mut boundary = Vec::new();
        for span in &spans {
            for x in span.from..span.to {
                let pixel = Pixel::new(x, span.row);
                if !interior.contains(pixel + centre) {
                    boundary.push(pixel);
                }
            }
        }

        // Left and right ends of rows alternate in the list, so an odd stride takes some of both.
        let stride = boundary.len().div_ceil(ANCHORS) | 1;
        Some(Self {
            orientation,
            spans,
            anchors: boundary.iter().copied().step_by(stride).collect(),
            area: bitmap.count().into(),
            perimeter: boundary.len() as f64,
        })
    }

    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// Those in `row` and above.
    #[inline]
    pub fn spans_from(&self, row: i32) -> &[Span] {
        &self.spans[self.spans.partition_point(|span| span.row < row)..]
    }

    /// From its lowest row to its highest.
    pub fn height(&self) -> i32 {
        self.spans[self.spans.len() - 1].row - self.spans[0].row
    }

    #[inline]
    pub fn contains(&self, pixel: Pixel) -> bool {
        let from_row = self.spans_from(pixel.y).iter();
        let mut in_row = from_row.take_while(|span| span.row == pixel.y);
        in_row.any(|span| (span.from..span.to).contains(&pixel.x))
    }
}
