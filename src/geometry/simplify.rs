//! Fewer vertices for a ring, by adding area only.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::overlay::{self, Rings};
use super::{Point, Segment, ring};

/// However many rings share a region's vertices, each may keep this many.
const LEAST_RING_VERTICES: usize = 48;

/// A region of about `most` vertices that holds the given one.
pub fn grown_region(rings: &[Vec<Point>], most: usize) -> Rings {
    simpler_region(rings, most, grown_to)
}

/// A region of about `most` vertices within the given one.
pub fn shrunk_region(rings: &[Vec<Point>], most: usize) -> Rings {
    simpler_region(rings, most, |given, most| {
        ring::reversed(&grown_to(&ring::reversed(given), most))
    })
}

fn simpler_region(
    rings: &[Vec<Point>],
    most: usize,
    simpler: fn(&[Point], usize) -> Vec<Point>,
) -> Rings {
    let total: usize = rings.iter().map(Vec::len).sum();
    if total <= most {
        return rings.to_vec();
    }
    overlay::union(
        &rings
            .iter()
            .map(|ring| simpler(ring, LEAST_RING_VERTICES.max(ring.len() * most / total)))
            .collect::<Rings>(),
    )
}

/// A ring of at most `most` vertices, if steps are left that get there, whose left side holds all
/// of `ring`'s. Each step adds the smallest triangle that saves a vertex, so long edges stay where
/// they are. The result may cross itself; it counts where it winds a positive number of times.
pub fn grown_to(ring: &[Point], most: usize) -> Vec<Point> {
    let count = ring.len();
    let link = |index: usize| Link {
        point: ring[index],
        before: (index + count - 1) % count,
        after: (index + 1) % count,
    };
    let mut chain = Chain {
        links: (0..count).map(link).collect(),
        is_gone: vec![false; count],
    };
    // The bits of non-negative doubles are ordered as their values are.
    let entry =
        |chain: &Chain, index: usize| Some(Reverse((chain.step_at(index)?.area.to_bits(), index)));
    let mut cheapest: BinaryHeap<_> = (0..count)
        .filter_map(|index| entry(&chain, index))
        .collect();
    let (mut left, mut survivor) = (count, 0);
    while left > most.max(4)
        && let Some(Reverse((area_bits, index))) = cheapest.pop()
    {
        if let Some(step) = chain
            .step_at(index)
            .filter(|step| step.area.to_bits() == area_bits)
        {
            let Link { before, after, .. } = chain.links[index];
            chain.take(index, step);
            let touched = [
                chain.links[before].before,
                before,
                after,
                chain.links[after].after,
            ];
            let farther = chain.links[touched[0]].before;
            cheapest.extend(
                touched
                    .into_iter()
                    .chain([farther])
                    .filter_map(|index| entry(&chain, index)),
            );
            (left, survivor) = (left - 1, after);
        }
    }
    let indices = std::iter::successors(Some(survivor), |&index| Some(chain.links[index].after));
    indices
        .take(left)
        .map(|index| chain.links[index].point)
        .collect()
}

#[derive(Clone, Copy)]
struct Link {
    point: Point,
    before: usize,
    after: usize,
}

struct Chain {
    links: Vec<Link>,
    is_gone: Vec<bool>,
}

/// Removes a vertex, and puts the one after it at `next_point`.
struct Step {
    area: f64,
    next_point: Point,
}

impl Chain {
    /// Cuts across a reflex vertex, or extends the two edges beside a convex vertex's next edge.
    fn step_at(&self, index: usize) -> Option<Step> {
        if self.is_gone[index] {
            return None;
        }
        let (here, next) = (self.links[index], self.links[self.links[index].after]);
        let entering = Segment::new(self.links[here.before].point, here.point);
        let (edge, leaving) = (
            next.point - here.point,
            Segment::new(next.point, self.links[next.after].point),
        );
        let turn = entering.vector().cross(edge);
        if turn <= 0.0 {
            return Some(Step {
                area: turn.abs() / 2.0,
                next_point: next.point,
            });
        }
        let (next_turn, both_turns) = (
            edge.cross(leaving.vector()),
            entering.vector().cross(leaving.vector()),
        );
        (next_turn > 0.0 && both_turns > 0.0).then(|| {
            let extension = next_turn / both_turns;
            Step {
                area: turn * extension / 2.0,
                next_point: here.point + entering.vector() * extension,
            }
        })
    }

    fn take(&mut self, index: usize, step: Step) {
        let Link { before, after, .. } = self.links[index];
        self.is_gone[index] = true;
        self.links[before].after = after;
        self.links[after] = Link {
            point: step.next_point,
            before,
            ..self.links[after]
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::{seeded, star};

    #[test]
    fn the_simpler_ring_holds_the_given_one() {
        let mut random = seeded(4);
        for most in 5..60 {
            let given = star(&mut random, 80, 0.5, 1.0);
            let simpler = grown_to(&given, most);
            assert_eq!(simpler.len(), most);
            let lost: f64 = overlay::difference(&[given], &[simpler])
                .iter()
                .map(|lost| ring::signed_area(lost))
                .sum();
            assert!(lost < 1e-12, "{lost}");
        }
    }
}
