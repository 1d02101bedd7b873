//! Closed curves at every level of detail (Ballard's strip tree, 1981). A span stands for a run of
//! edges by their chord and their greatest distance from it.

use super::{Point, Segment};

#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub chord: Segment,
    pub normal: Point,
    pub deviation: f64,
    /// The index of the first of its two halves, if it has any deviation.
    halves: u32,
}

pub struct StripTree {
    pub spans: Vec<Span>,
    rings: Vec<u32>,
}

impl StripTree {
    pub fn new(rings: impl IntoIterator<Item = Vec<Point>>) -> Self {
        let mut tree = Self {
            spans: Vec::new(),
            rings: Vec::new(),
        };
        for mut chain in rings {
            chain.push(chain[0]);
            let index = tree.spans.len();
            tree.rings.push(index as u32);
            tree.spans.push(Span::chord_of(&chain));
            tree.divide(index, &chain);
        }
        tree
    }

    fn divide(&mut self, index: usize, chain: &[Point]) {
        if chain.len() < 3 {
            return;
        }
        let chord = self.spans[index].chord;
        let distance = |at: &usize| chord.distance_to(chain[*at]);
        let farthest = |range: std::ops::Range<usize>| {
            range
                .max_by(|a, b| distance(a).total_cmp(&distance(b)))
                .expect("a chain of three has an inner point")
        };
        // Cutting away from the ends keeps the tree's depth logarithmic.
        let keep_off = (chain.len() / 16).max(1);
        let cut = farthest(keep_off..chain.len() - keep_off);
        let halves = self.spans.len();
        self.spans[index].deviation = distance(&farthest(1..chain.len() - 1));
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
        self.rings
            .iter()
            .for_each(|&ring| self.refine(ring, detail, &mut spans));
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

    fn refine_halves(&self, first: u32, detail: f64, into: &mut Vec<u32>) {
        self.refine(first, detail, into);
        self.refine(first + 1, detail, into);
    }

    /// The edge, and the edge whose image under the rigid motion `place`, come closest to each other,
    /// if they are less than `limit` apart.
    pub fn closest_to_image(
        &self,
        place: impl Fn(Point) -> Point,
        mut limit: f64,
    ) -> Option<[Segment; 2]> {
        let gauge = |pair: [u32; 2]| {
            let [own, other] = pair.map(|index| &self.spans[index as usize]);
            let image = Segment::new(place(other.chord.from), place(other.chord.to));
            (
                (own.chord.distance_to_segment(&image) - own.deviation - other.deviation).max(0.0),
                pair,
            )
        };
        let roots = self
            .rings
            .iter()
            .flat_map(|&own| self.rings.iter().map(move |&other| [own, other]));
        let mut open: Vec<_> = roots.map(gauge).collect();
        let mut closest = None;
        while let Some((distance, pair)) = open.pop() {
            if distance >= limit {
                continue;
            }
            let [own, other] = pair.map(|index| &self.spans[index as usize]);
            if own.deviation + other.deviation == 0.0 {
                limit = distance;
                closest = Some([own.chord, other.chord]);
                continue;
            }
            let splits_own = own.deviation > other.deviation;
            let half = |second| {
                if splits_own {
                    [own.halves + second, pair[1]]
                } else {
                    [pair[0], other.halves + second]
                }
            };
            let (first, second) = (gauge(half(0)), gauge(half(1)));
            open.extend(if first.0 < second.0 {
                [second, first]
            } else {
                [first, second]
            });
        }
        closest
    }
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
