//! Where one ring of a table's points ends and the next begins.

use std::ops::Range;

use super::cells::{Row, has_word};
use crate::formats::read::warnings::Warnings;
use crate::geometry::{Bounds, Point, Shape, ring};

/// A column with such a heading names rings.
const RING_NAMES: [&str; 14] = [
    "ring", "part", "contour", "loop", "polygon", "shape", "outline", "path", "profile", "piece",
    "hole", "id", "name", "teil",
];

/// The points of a table, with their rows.
pub struct Listed<'a> {
    pub points: &'a [Point],
    pub rows: &'a [&'a Row],
    pub headings: Option<&'a Row>,
    pub axes: [usize; 2],
}

/// Each as its range of points.
pub fn split(listed: &Listed, warnings: &mut Warnings) -> Vec<Range<usize>> {
    let mut starts = vec![0];
    let column_count = listed.rows[0].cells().count();
    for column in (0..column_count).filter(|column| !listed.axes.contains(column)) {
        let changes = changes_in(listed.rows, column);
        let is_named = listed
            .headings
            .is_some_and(|row| has_word(row.cell(column), &RING_NAMES));
        if could_split(listed.points, &changes)
            && (is_named || seem_separate(listed.points, &changes))
        {
            warnings.tell(format!(
                "a new ring starts wherever column {} changes",
                column + 1
            ));
            starts.extend(changes);
        }
    }

    // An empty row or a note may part two rings, or be a slip within one.
    let is_after_break = |&at: &usize| listed.rows[at].line > listed.rows[at - 1].line + 1;
    let breaks: Vec<usize> = (1..listed.rows.len()).filter(is_after_break).collect();
    if starts.len() == 1 && could_split(listed.points, &breaks) {
        let line = listed.rows[breaks[0]].line;
        let is_closed_as_one = listed.points.first() == listed.points.last();
        let are_rings =
            ranges(&breaks, listed.points.len()).all(|group| is_ring(&listed.points[group]));
        if (are_rings && !is_closed_as_one) || seem_separate(listed.points, &breaks) {
            warnings.tell(format!(
                "a new ring starts after each empty row, as at line {line}; if \
                it is all one ring, take those rows out"
            ));
            starts.extend(breaks);
        } else {
            warnings.tell(format!(
                "the ring goes on after the empty row before line {line}; to end a ring, give its \
                 first point again"
            ));
        }
    }

    starts.sort_unstable();
    starts.dedup();
    let groups = ranges(&starts[1..], listed.points.len());
    groups
        .flat_map(|group| closed_runs(listed.points, group))
        .collect()
}

/// The rows at which `column` has a new value. An empty cell keeps that of the row above.
fn changes_in(rows: &[&Row], column: usize) -> Vec<usize> {
    let mut changes = Vec::new();
    let mut last = rows[0].cell(column);
    for (at, row) in rows.iter().enumerate() {
        if !row.cell(column).is_empty() && row.cell(column) != last {
            changes.push(at);
            last = row.cell(column);
        }
    }
    changes
}

/// From 0 to `count`, cut before each of `cuts`.
fn ranges(cuts: &[usize], count: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = [0].into_iter().chain(cuts.iter().copied());
    starts
        .zip(cuts.iter().copied().chain([count]))
        .map(|(start, end)| start..end)
}

fn could_split(points: &[Point], cuts: &[usize]) -> bool {
    !cuts.is_empty() && ranges(cuts, points.len()).all(|group| group.len() >= 3)
}

fn is_ring(points: &[Point]) -> bool {
    Shape::new(&[vec![points.to_vec()]], &mut Vec::new()).is_ok()
}

/// Whether the second group lies in the first or the other way round, or all make no one ring.
fn seem_separate(points: &[Point], cuts: &[usize]) -> bool {
    let mut groups = ranges(cuts, points.len()).map(|group| &points[group]);
    let [first, second] = [(); 2].map(|()| groups.next().unwrap_or_default());
    let lies_in = |inner: &[Point], outer: &[Point]| {
        let inner_box = Bounds::around(inner.iter().copied());
        Bounds::around(outer.iter().copied()).holds(&inner_box)
            && ring::encloses(ring::edges(outer), inner_box.centre())
    };
    let is_closed = first.first() == first.last();
    is_closed || lies_in(second, first) || lies_in(first, second) || !is_ring(points)
}

/// A ring also ends where its first point comes again.
fn closed_runs(points: &[Point], group: Range<usize>) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = group.start;
    for at in group.clone() {
        if (at >= start + 3 && points[at] == points[start]) || at + 1 == group.end {
            runs.push(start..at + 1);
            start = at + 1;
        }
    }
    runs
}
