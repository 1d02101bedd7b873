//! Where a raster lies on the target. Each search has its own turn and pixel size, so that no
//! two round the shapes alike or cover them in the same order.

use std::ops::Range;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::raster::{self, Bitmap, Pixel, Span};
use crate::geometry::overlay::Rings;
use crate::geometry::{Bounds, Point, Rotation};

/// A typical piece is this many pixels across. More tell a good fit better, and make each step slower.
const PIXELS_A_PIECE: Range<f64> = 24.0..34.0;
/// The target is at most this many pixels across, since each state of the beam copies it.
const MAX_PIXELS_ACROSS: f64 = 500.0;
/// It is at least this many, so that it keeps its shape beside large pieces.
const MIN_PIXELS_ACROSS: f64 = 60.0;
/// Larger pieces are left out, since a piece's bitmap grows with the square of its size.
const MAX_PIECE_PIXELS_ACROSS: f64 = 3.0 * MAX_PIXELS_ACROSS;
/// The empty pixels round the target.
const PADDING: i32 = 2;

pub struct Frame {
    /// From the target's frame to the raster's.
    rotation: Rotation,
    pixel_size: f64,
    /// Where the raster's origin lies from the target's, in pixels.
    origin: Point,
    /// The turned target's width and height, in pixels.
    target_size: Point,
}

impl Frame {
    pub fn random(target: &Rings, piece_size: f64, random: &mut Pcg64Mcg) -> Self {
        let rotation = Rotation::degrees(random.random_range(0.0..360.0));
        let vertices = target.iter().flatten();
        let bounds = Bounds::around(vertices.map(|&vertex| rotation.apply(vertex)));

        let across = bounds.width().max(bounds.height());
        let wanted = piece_size / random.random_range(PIXELS_A_PIECE);
        let pixel_size = wanted.clamp(across / MAX_PIXELS_ACROSS, across / MIN_PIXELS_ACROSS);

        let padding = f64::from(PADDING);
        Self {
            rotation,
            pixel_size,
            origin: bounds.min / pixel_size - Point::new(padding, padding),
            target_size: (bounds.max - bounds.min) / pixel_size,
        }
    }

    /// The raster of the `target` that the frame was made for.
    pub fn target_bitmap(&self, target: &Rings) -> Bitmap {
        let padded = |pixels: f64| pixels as i32 + 1 + 2 * PADDING;
        let mut bitmap = Bitmap::new(padded(self.target_size.x), padded(self.target_size.y));
        bitmap.insert(&self.spans(target, -self.origin), Pixel::ORIGIN);
        bitmap
    }

    /// Whether a piece with this box is small enough to be drawn.
    pub fn can_draw(&self, piece_box: Bounds) -> bool {
        piece_box.diagonal() / self.pixel_size <= MAX_PIECE_PIXELS_ACROSS
    }

    /// The pixels of a piece whose centre is on the raster's origin.
    pub fn centred_spans(&self, piece: &Rings) -> Vec<Span> {
        self.spans(piece, Point::ORIGIN)
    }

    /// The pixels of a piece whose centre is at `position` on the target.
    pub fn placed_spans(&self, piece: &Rings, position: Point) -> Vec<Span> {
        let shift = self.rotation.apply(position) / self.pixel_size - self.origin;
        self.spans(piece, shift)
    }

    /// Where a pixel's centre lies on the target.
    pub fn position_of(&self, pixel: Pixel) -> Point {
        let in_pixels = Point::new(pixel.x.into(), pixel.y.into()) + self.origin;
        self.rotation.apply_inverse(in_pixels * self.pixel_size)
    }

    /// The pixel nearest to `position` on the target.
    pub fn pixel_at(&self, position: Point) -> Pixel {
        let in_pixels = self.rotation.apply(position) / self.pixel_size - self.origin;
        Pixel::new(in_pixels.x.round() as i32, in_pixels.y.round() as i32)
    }

    /// `shift` is in pixels.
    fn spans(&self, rings: &Rings, shift: Point) -> Vec<Span> {
        let in_pixels = |&point: &Point| self.rotation.apply(point) / self.pixel_size + shift;
        let ring_in_pixels = |ring: &Vec<Point>| ring.iter().map(in_pixels).collect();
        raster::spans(&rings.iter().map(ring_in_pixels).collect::<Rings>())
    }
}
