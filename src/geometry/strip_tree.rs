//! Closed curves at every level of detail (Ballard's strip tree, 1981). A span stands for a run of
//! edges by their chord and their greatest distance from it.

use std::ops::Range;

use super::{Point, Segment};

/// A run is cut no nearer to its ends than one part in so many, which keeps the tree's depth
/// logarithmic. Within that, cutting at the farthest vertex makes the spans thin.
const LEAST_CUT_DIVISOR: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub chord: Segment,
    pub normal: Point,
    pub deviation: f64,
    /// The index of the first of its two halves, if it has any deviation.
    halves: u32,
}

impl Span {
    fn chord_of(chain: &[Point]) -> Self {
        let chord = Segment::new(chain[0], chain[chain.len() - 1]);
        Self {
            chord,
            normal: chord.left_normal(),
            deviation: 0.0,
            halves: 0,
        }
    }
}

pub struct StripTree {
    pub spans: Vec<Span>,
    /// The span of each whole ring.
    roots: Vec<u32>,
}

/// A span, a span of the curves' image, and a distance that no two of their points are within.
struct SpanPair {
    own: u32,
    image: u32,
    least_distance: f64,
}

impl StripTree {
    pub fn new(rings: impl IntoIterator<Item = Vec<Point>>) -> Self {
        let mut tree = Self {
            spans: Vec::new(),
            roots: Vec::new(),
        };
        for mut chain in rings {
            chain.push(chain[0]);
            let root = tree.spans.len();
            tree.roots.push(root as u32);
            tree.spans.push(Span::chord_of(&chain));
            tree.divide(root, &chain);
        }
        tree
    }

    /// Builds the tree under span `index`, which stands for `chain`.
    fn divide(&mut self, index: usize, chain: &[Point]) {
        if chain.len() < 3 {
            return;
        }
        let chord = self.spans[index].chord;
        let distance = |at: &usize| chord.distance_to(chain[*at]);
        let farthest = |range: Range<usize>| {
            let farthest = range.max_by(|a, b| distance(a).total_cmp(&distance(b)));
            farthest.expect("a chain of three has an inner point")
        };
        self.spans[index].deviation = distance(&farthest(1..chain.len() - 1));

        let end_vertices = (chain.len() / LEAST_CUT_DIVISOR).max(1);
        let cut = farthest(end_vertices..chain.len() - end_vertices);
        let halves = self.spans.len();
        self.spans[index].halves = halves as u32;
        self.spans.extend([
            Span::chord_of(&chain[..=cut]),
            Span::chord_of(&chain[cut..]),
        ]);

        self.divide(halves, &chain[..=cut]);
        self.divide(halves + 1, &chain[cut..]);
    }

    /// All the curves, in spans that deviate by at most `detail`.
    pub fn whole(&self, detail: f64) -> Vec<u32> {
        let mut spans = Vec::new();
        for &root in &self.roots {
            self.refine(root, detail, &mut spans);
        }
        spans
    }

    /// Adds the parts of span `index` that deviate by at most `detail`.
    #[inline]
    pub fn refine(&self, index: u32, detail: f64, into: &mut Vec<u32>) {
        let span = &self.spans[index as usize];
        if span.deviation > detail {
            self.refine_halves(span.halves, detail, into);
        } else {
            into.push(index);
        }
    }

    /// Apart from [`Self::refine`], so that its common case can be inlined.
    fn refine_halves(&self, first: u32, detail: f64, into: &mut Vec<u32>) {
        self.refine(first, detail, into);
        self.refine(first + 1, detail, into);
    }

    /// The edge, and the edge whose image under the rigid motion `place`, come closest to each other,
    /// if they are less than `limit` apart. It is a depth-first branch and bound on pairs of spans.
    pub fn closest_to_image(
        &self,
        place: impl Fn(Point) -> Point,
        mut limit: f64,
    ) -> Option<[Segment; 2]> {
        let pair_of = |own: u32, image: u32| self.span_pair(own, image, &place);
        let mut open = Vec::new();
        for &own in &self.roots {
            open.extend(self.roots.iter().map(|&image| pair_of(own, image)));
        }

        let mut closest = None;
        while let Some(pair) = open.pop() {
            if pair.least_distance >= limit {
                continue;
            }
            let own = &self.spans[pair.own as usize];
            let image = &self.spans[pair.image as usize];
            if own.deviation + image.deviation == 0.0 {
                limit = pair.least_distance;
                closest = Some([own.chord, image.chord]);
                continue;
            }

            // The coarser span is split, and the nearer of the new pairs is taken next.
            let [first, second] = if own.deviation > image.deviation {
                [own.halves, own.halves + 1].map(|half| pair_of(half, pair.image))
            } else {
                [image.halves, image.halves + 1].map(|half| pair_of(pair.own, half))
            };
            if first.least_distance < second.least_distance {
                open.extend([second, first]);
            } else {
                open.extend([first, second]);
            }
        }
        closest
    }

    fn span_pair(&self, own: u32, image: u32, place: impl Fn(Point) -> Point) -> SpanPair {
        let fixed = &self.spans[own as usize];
        let moved = &self.spans[image as usize];
        let moved_chord = Segment::new(place(moved.chord.from), place(moved.chord.to));
        let between_chords = fixed.chord.distance_to_segment(&moved_chord);
        SpanPair {
            own,
            image,
            least_distance: (between_chords - fixed.deviation - moved.deviation).max(0.0),
        }
    }
}
