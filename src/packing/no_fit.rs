//! The construction for small orders, on no-fit polygons. It finds the exact fits that rows are too
//! coarse for, such as a key in its slot.
//!
//! The positions at which a part fits are the inner-fit polygon of all that is still free, holes
//! included. Since outlines are a little shrunk, an exact fit is a speck or a sliver of that
//! polygon, where it would otherwise be a point or an edge that no overlay keeps.

use super::catalogue::Catalogue;
use super::resolution::Scope;
use super::scene::Placement;
use crate::geometry::overlay::{self, Rings};
use crate::geometry::{Point, Polygon, convex, minkowski, ring};

/// The convolutions of a whole construction may have about this many edges: a few tenths of a second.
const MOST_EDGES: f64 = 500_000.0;
/// One of them may have this many. Its overlay cannot be stopped.
const MOST_EDGES_AT_ONCE: f64 = 6000.0;
/// A part is tried in no more orientations than this.
const MOST_ORIENTATIONS: usize = 24;

/// The sheets' layouts for `counts` of each item. `None` if that is too much work, or if told to stop.
pub fn construct(
    catalogue: &Catalogue,
    counts: &[usize],
    scope: Scope,
    should_stop: &dyn Fn() -> bool,
) -> Option<Vec<Vec<Placement>>> {
    let order = catalogue.order;
    let items = order.largest_first(counts);
    if !is_affordable(catalogue, &items, counts, scope.share_of_work * MOST_EDGES) {
        return None;
    }

    let mut room = order.room();
    if order.is_strip() {
        let length = |&item: &usize| counts[item] as f64 * 2.0 * catalogue.form(item, false).radius;
        room.max.x = 1.0 + items.iter().map(length).sum::<f64>();
    }
    let room = vec![room.corners().to_vec()];
    let sheet = order
        .irregular_sheet
        .as_ref()
        .map(|_| overlay::difference_polygons(&order.frame(), catalogue.off_sheet()));

    let mut left = counts.to_vec();
    let mut layouts = Vec::new();
    while layouts.len() < scope.most_sheets {
        let mut free = overlay::polygons(&room);
        let mut layout = Vec::new();
        for &item in &items {
            while left[item] > 0
                && let Some(placement) =
                    leftmost(catalogue, item, &free, sheet.as_deref(), should_stop)
            {
                free = without(catalogue, &free, &placement);
                layout.push(placement);
                left[item] -= 1;
            }
        }
        if should_stop() {
            return None;
        }
        if layout.is_empty() {
            break;
        }
        layouts.push(layout);
    }
    Some(layouts)
}

/// A convolution has about as many edges as one ring has vertices times the other has whole turns.
fn is_affordable(
    catalogue: &Catalogue,
    items: &[usize],
    counts: &[usize],
    most_edges: f64,
) -> bool {
    let turns_of = |rings: &Rings| {
        rings
            .iter()
            .map(|ring| ring::total_turning(ring))
            .sum::<f64>()
    };
    let vertices_of = |rings: &Rings| rings.iter().map(Vec::len).sum::<usize>() as f64;
    let (mut vertices, mut turns) = (
        vertices_of(catalogue.off_sheet()),
        turns_of(catalogue.off_sheet()),
    );
    let mut edges = 0.0;
    for &item in items {
        let rings = &catalogue.form(item, false).rings;
        let count = counts[item] as f64;
        vertices += count * vertices_of(rings);
        turns += count * turns_of(rings);

        let at_once = vertices * turns_of(rings) + turns * vertices_of(rings);
        edges += at_once
            * count
            * catalogue.order.parts[item]
                .orientations
                .len()
                .min(MOST_ORIENTATIONS) as f64;
        if edges > most_edges || at_once > MOST_EDGES_AT_ONCE {
            return false;
        }
    }
    true
}

/// The place that has the part's centre farthest left, and then lowest.
fn leftmost(
    catalogue: &Catalogue,
    item: usize,
    free: &[Polygon],
    sheet: Option<&[Polygon]>,
    should_stop: &dyn Fn() -> bool,
) -> Option<Placement> {
    /// Height counts by this share, so that it settles only ties.
    const TIE_SHARE: f64 = 1e-4;
    let order = catalogue.order;
    let mut places = Vec::new();
    for &orientation in order.parts[item]
        .orientations
        .iter()
        .take(MOST_ORIENTATIONS)
    {
        if should_stop() {
            return None;
        }
        let turn = orientation.turn();
        let fit_of = |rings: &Rings, within: &[Polygon]| {
            minkowski::inner_fit(within, &turn.applied(&outer_ring(rings)))
        };

        let mut positions = fit_of(&catalogue.form(item, orientation.is_mirrored).rings, free);
        if let Some(sheet) = sheet {
            let with_margin = catalogue.grown_outline(item, orientation.is_mirrored, order.margin);
            positions = overlay::intersection(&positions, &fit_of(&with_margin, sheet));
        }
        places.extend(positions.into_iter().flatten().map(|position| Placement {
            item,
            orientation,
            position,
        }));
    }
    let rank = |place: &Placement| place.position.x + TIE_SHARE * place.position.y;
    places
        .into_iter()
        .min_by(|a, b| rank(a).total_cmp(&rank(b)))
}

/// One ring round all of `rings`. Shrinking can cut a part with a hair of a neck in two.
fn outer_ring(rings: &Rings) -> Vec<Point> {
    let outer: Vec<_> = rings
        .iter()
        .filter(|ring| ring::signed_area(ring) > 0.0)
        .collect();
    if let [only] = outer[..] {
        return only.clone();
    }
    convex::hull(rings.concat())
}

fn without(catalogue: &Catalogue, free: &[Polygon], placement: &Placement) -> Vec<Polygon> {
    let turn = placement.orientation.turn();
    let mut taken = turn.applied_to_rings(&catalogue.form_of(placement).rings);
    taken
        .iter_mut()
        .flatten()
        .for_each(|vertex| *vertex = *vertex + placement.position);
    let free: Rings = free
        .iter()
        .flat_map(Polygon::rings)
        .map(<[Point]>::to_vec)
        .collect();
    overlay::difference_polygons(&free, &taken)
}
