//! Tells whether a retry is the request that was stored.
//!
//! A stored request holds shapes in place of its drawings. Release 0.1.0 flattened curves in another
//! way and stated no `source`, so one of its shapes is compared by its true lines and arcs.

use rstar::RTree;
use serde::Deserialize;
use serde_json::Value;

use crate::geometry::curve::Curve;
use crate::geometry::{Bend, Bounds, Point, arcs};

/// Rounding moves a point by far less than this share of the size, and a redrawing by far more. It
/// is small because a changed drawing that got the old job would be worse than a refused retry.
const SAME_POINT_SHARE: f64 = 1e-6;

/// A retry may order its fields or space its text differently.
pub fn is_same_request(stored: &str, retry: &str) -> bool {
    if stored == retry {
        return true;
    }
    match (serde_json::from_str(stored), serde_json::from_str(retry)) {
        (Ok(stored), Ok(retry)) => is_same(&stored, &retry),
        _ => false,
    }
}

fn is_same(stored: &Value, retry: &Value) -> bool {
    match (stored, retry) {
        (Value::Object(old), Value::Object(new)) => {
            if new.contains_key("source") && !old.contains_key("source") {
                return is_same_drawing(stored, retry);
            }
            let is_kept = |(name, old)| new.get(name).is_some_and(|new| is_same(old, new));
            old.len() == new.len() && old.iter().all(is_kept)
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_same(old, new))
        }
        _ => stored == retry,
    }
}

/// What every release states of a drawing.
#[derive(Deserialize)]
struct Stated {
    coordinates: Vec<Vec<Vec<Point>>>,
    /// Empty for a polygon that has no arc.
    arcs: Vec<Vec<Vec<Bend>>>,
}

/// The start, middle and end of a line or an arc, which fix it.
type Trace = [Point; 3];

impl Stated {
    fn traces(&self) -> Vec<Trace> {
        let mut curves = Vec::new();
        for (index, rings) in self.coordinates.iter().enumerate() {
            if let Some(bent) = self.arcs.get(index).filter(|bent| !bent.is_empty()) {
                curves.extend(bent.iter().flat_map(|ring| Curve::ring_of_bends(ring)));
                continue;
            }
            for ring in rings {
                curves.extend(Curve::ring_of_bends(&arcs::straight(ring)));
            }
        }
        let trace = |curve: &Curve| [curve.start(), curve.at(0.5), curve.end()];
        curves.iter().map(trace).collect()
    }
}

/// Rings may come in any order, and start at any vertex.
fn is_same_drawing(stored: &Value, retry: &Value) -> bool {
    let (Ok(stored), Ok(retry)) = (Stated::deserialize(stored), Stated::deserialize(retry)) else {
        return false;
    };
    let (stored, retry) = (stored.traces(), retry.traces());

    // Release 0.1.0 stored any `arcs`, and the index cannot sort what has overflowed.
    let mut points = stored.iter().chain(&retry).flatten();
    if !points.all(|point| point.length().is_finite()) {
        return false;
    }

    let slack = SAME_POINT_SHARE * Bounds::around(retry.iter().flatten().copied()).diagonal();
    has_all(&stored, &retry, slack) && has_all(&retry, &stored, slack)
}

fn has_all(traces: &[Trace], wanted: &[Trace], slack: f64) -> bool {
    let key = |[start, middle, end]: Trace| [start.x, start.y, middle.x, middle.y, end.x, end.y];
    let known = RTree::bulk_load(traces.iter().copied().map(key).collect());
    let has = |trace| {
        let mut near = known.locate_within_distance(key(trace), slack * slack);
        near.next().is_some()
    };

    wanted.iter().all(|&[start, middle, end]| {
        let is_repeated_vertex = start.distance(middle) <= slack;
        is_repeated_vertex || has([start, middle, end]) || has([end, middle, start])
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    const PLATE: [Bend; 4] = [[0., 0., 0.], [90., 0., 0.], [90., 40., 0.], [0., 40., 0.]];

    fn bore(x: f64) -> Value {
        json!([[x + 5.0, 20, -1], [x - 5.0, 20, -1]])
    }

    fn stored(rings: Value) -> Value {
        json!({"seed": 1, "part": {"coordinates": [[]], "arcs": [rings]}})
    }

    fn retried(rings: Value) -> Value {
        let mut request = stored(rings);
        request["part"]["source"] = json!({"file": "plate.dxf"});
        request
    }

    #[test]
    fn a_shape_of_0_1_0_matches_its_drawing_in_any_order_of_rings() {
        let old = stored(json!([PLATE, bore(20.0), bore(70.0)]));
        let from_another_corner = [PLATE[2], PLATE[1], PLATE[0], PLATE[3], PLATE[2]];
        let new = retried(json!([from_another_corner, bore(70.0), bore(20.0)]));
        assert!(is_same(&old, &new));
    }

    #[test]
    fn a_changed_drawing_or_field_is_another_request() {
        let old = stored(json!([PLATE, bore(20.0)]));
        let slot = json!([[25, 20, -1], [15, 20, -0.5]]);
        for rings in [
            json!([PLATE]),
            json!([PLATE, bore(20.001)]),
            json!([PLATE, bore(20.0), bore(70.0)]),
            json!([PLATE, slot]),
            json!([PLATE, [[25, 20, 1e300], [15, 20, 1e300]]]),
        ] {
            assert!(!is_same(&old, &retried(rings.clone())), "{rings}");
        }

        let mut reseeded = retried(json!([PLATE, bore(20.0)]));
        assert!(is_same(&old, &reseeded));
        reseeded["seed"] = json!(2);
        assert!(!is_same(&old, &reseeded));
    }

    #[test]
    fn a_shape_without_arcs_is_compared_by_its_corners() {
        let triangle = |width| json!([[[[0, 0], [width, 0], [0, 30]]]]);
        let old = json!({"coordinates": triangle(40), "arcs": [[]]});
        let new = |width| json!({"coordinates": triangle(width), "arcs": [[]], "source": {}});
        assert!(is_same(&old, &new(40)) && !is_same(&old, &new(41)));
    }
}
