//! Where horizontal scanlines, one unit apart, run through a region.

use super::{Bounds, Point, ring};

/// A stretch of one scanline that lies in the region.
#[derive(Clone, Copy)]
pub struct Chord {
    pub row: i64,
    pub from: f64,
    pub to: f64,
}

struct Crossing {
    row: i64,
    x: f64,
}

/// By row, then from left to right, for the scanlines at `height` plus a whole number.
pub fn chords(rings: &[Vec<Point>], height: f64) -> Vec<Chord> {
    // An edge counts at its lower end and not at its upper, so each row has an even number of crossings.
    let mut crossings = Vec::new();
    for edge in ring::all_edges(rings) {
        let start = edge.from.y - height;
        let end = edge.to.y - height;
        for row in start.min(end).ceil() as i64..start.max(end).ceil() as i64 {
            let share = (row as f64 - start) / (end - start);
            crossings.push(Crossing {
                row,
                x: edge.from.lerp(edge.to, share).x,
            });
        }
    }
    crossings.sort_unstable_by(|a, b| a.row.cmp(&b.row).then(a.x.total_cmp(&b.x)));

    let (pairs, _) = crossings.as_chunks();
    let chord = |[enters, leaves]: &[Crossing; 2]| {
        debug_assert_eq!(enters.row, leaves.row);
        Chord {
            row: enters.row,
            from: enters.x,
            to: leaves.x,
        }
    };
    pairs.iter().map(chord).collect()
}

/// A point well inside, and the length of the chord that it is the middle of: the longest of a few
/// scanlines, with those near the middle height favoured. geo's `InteriorPoint` gives no length.
pub fn inner_point(rings: &[Vec<Point>]) -> Option<(Point, f64)> {
    /// Odd, so that one runs through the middle, and enough to find the wide part of most shapes.
    const ROWS: f64 = 9.0;

    let bounds = Bounds::around(rings.iter().flatten().copied());
    let pitch = bounds.height() / ROWS;
    if pitch <= 0.0 {
        return None;
    }
    let in_rows = |point: &Point| Point::new(point.x, (point.y - bounds.min.y) / pitch);
    let scaled: Vec<Vec<Point>> = rings
        .iter()
        .map(|ring| ring.iter().map(in_rows).collect())
        .collect();

    let height = |chord: &Chord| chord.row as f64 + 0.5;
    let worth = |chord: &Chord| (chord.to - chord.from) * height(chord) * (ROWS - height(chord));
    let best = chords(&scaled, 0.5)
        .into_iter()
        .max_by(|a, b| worth(a).total_cmp(&worth(b)))?;

    let middle = Point::new(
        best.from.midpoint(best.to),
        bounds.min.y + height(&best) * pitch,
    );
    Some((middle, best.to - best.from))
}
