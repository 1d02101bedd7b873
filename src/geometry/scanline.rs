//! Where the rows at whole heights run through a region.

use super::{Point, ring};

#[derive(Clone, Copy)]
pub struct Chord {
    pub row: i64,
    pub from: f64,
    pub to: f64,
}

/// By row, then from left to right, for the rows at `height` plus a whole number.
pub fn chords(rings: &[Vec<Point>], height: f64) -> Vec<Chord> {
    let mut crossings = Vec::new();
    for edge in ring::all_edges(rings) {
        let (start, end) = (edge.from.y - height, edge.to.y - height);
        for row in start.min(end).ceil() as i64..start.max(end).ceil() as i64 {
            crossings.push((
                row,
                edge.from
                    .lerp(edge.to, (row as f64 - start) / (end - start))
                    .x,
            ));
        }
    }
    crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    crossings
        .as_chunks()
        .0
        .iter()
        .map(|&[(row, from), (_, to)]| Chord { row, from, to })
        .collect()
}

/// A point well inside, and the length of the stretch that it is the middle of: the longest of a
/// few rows, with those near the middle height favoured.
pub fn inner_point(rings: &[Vec<Point>]) -> Option<(Point, f64)> {
    const ROWS: f64 = 9.0;
    let bounds = super::Bounds::around(rings.iter().flatten().copied());
    let pitch = Some(bounds.height() / ROWS).filter(|&pitch| pitch > 0.0)?;
    let in_rows = |ring: &Vec<Point>| {
        ring.iter()
            .map(|at| Point::new(at.x, (at.y - bounds.min.y) / pitch))
            .collect()
    };
    let height = |stretch: &Chord| stretch.row as f64 + 0.5;
    let worth =
        |stretch: &Chord| (stretch.to - stretch.from) * height(stretch) * (ROWS - height(stretch));
    let all = chords(&rings.iter().map(in_rows).collect::<Vec<_>>(), 0.5);
    let best = all
        .into_iter()
        .max_by(|a, b| worth(a).total_cmp(&worth(b)))?;
    Some((
        Point::new(
            best.from.midpoint(best.to),
            bounds.min.y + height(&best) * pitch,
        ),
        best.to - best.from,
    ))
}
