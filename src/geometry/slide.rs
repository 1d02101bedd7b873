//! Slides the whole numbers along a line until the most lie in given intervals.

/// Every slide from `from` to `to` puts `count` numbers in the intervals.
#[derive(Clone, Copy, Default)]
pub struct Slide {
    pub from: f64,
    pub to: f64,
    pub count: usize,
}

pub fn best_slide(intervals: impl ExactSizeIterator<Item = (f64, f64)>) -> Slide {
    // An interval holds as many numbers as its length has whole units, and one more for the slides
    // in one arc of the circle of slides.
    let mut count = 0;
    let mut arc_ends = Vec::with_capacity(2 * intervals.len());
    for (from, to) in intervals {
        let opens = from - from.floor();
        let closes = opens + (to - from).fract();
        count += (to - from) as isize + isize::from(closes >= 1.0);
        arc_ends.extend([(opens, 1), (closes.fract(), -1)]);
    }
    arc_ends.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
    let mut best = Slide::default();
    for (index, &(from, change)) in arc_ends.iter().enumerate() {
        count += change;
        if count > best.count as isize {
            let to = arc_ends
                .get(index + 1)
                .map_or(arc_ends[0].0 + 1.0, |next| next.0);
            best = Slide {
                from,
                to,
                count: count as usize,
            };
        }
    }
    best
}
