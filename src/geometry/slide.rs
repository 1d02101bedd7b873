//! Slides the whole numbers along a line until the most lie in given intervals, as when a row of
//! cells is moved along the chords of an outline.

/// Every slide from `from` to `to` puts `count` numbers in the intervals.
#[derive(Clone, Copy, Default)]
pub struct Slide {
    pub from: f64,
    pub to: f64,
    pub count: usize,
}

/// A slide, between 0 and 1, at which a number enters an interval or leaves it.
struct Event {
    slide: f64,
    change: isize,
}

/// A sweep round the circle of slides, in O(n log n).
pub fn best_slide(intervals: impl ExactSizeIterator<Item = (f64, f64)>) -> Slide {
    // An interval holds as many numbers as its length has whole units, and one more for the slides
    // in one arc of the circle. An arc that wraps round is open as the sweep starts.
    let mut count = 0;
    let mut events = Vec::with_capacity(2 * intervals.len());
    for (from, to) in intervals {
        let opens = from - from.floor();
        let closes = opens + (to - from).fract();
        count += (to - from) as isize + isize::from(closes >= 1.0);
        events.extend([
            Event {
                slide: opens,
                change: 1,
            },
            Event {
                slide: closes.fract(),
                change: -1,
            },
        ]);
    }

    // The intervals are closed, so at one slide the arcs open before any closes.
    events.sort_unstable_by(|a, b| a.slide.total_cmp(&b.slide).then(b.change.cmp(&a.change)));

    let mut best = Slide::default();
    for (index, event) in events.iter().enumerate() {
        count += event.change;
        if count > best.count as isize {
            let to = events
                .get(index + 1)
                .map_or(events[0].slide + 1.0, |next| next.slide);
            best = Slide {
                from: event.slide,
                to,
                count: count as usize,
            };
        }
    }
    best
}
