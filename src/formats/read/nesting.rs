//! Sorts loops into outlines, holes and marks, by how deep each lies in the others.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::slice;

use super::indexes::{BoxIndex, box_index};
use super::loops::Loop;
use super::overlaps;
use super::places::{Place, Tree};
use super::reading::Reading;
use super::refusal::{Read, listed, quoted};
use super::warnings::Remark;
use crate::geometry::colour::Colour;
use crate::geometry::{BoundaryIndex, Bounds, Point, ring, scanline};

const REPEATED: Remark = Remark::plain("loops that are drawn twice are read once");

/// The loops of one part.
pub struct Family {
    /// The outline and then the holes, each with the part on its left.
    pub loops: Vec<Loop>,
    /// Whether two of them touch.
    pub has_contacts: bool,
}

pub struct Nested {
    /// The largest first.
    pub families: Vec<Family>,
    pub marks: Vec<Loop>,
}

/// The largest first, and each only once.
pub fn distinct(mut loops: Vec<Loop>, reading: &mut Reading) -> Read<Vec<Loop>> {
    loops.sort_by(|a, b| b.area.total_cmp(&a.area));
    let index = box_index(loops.iter().map(|own| own.bounds));
    let mut is_repeat = vec![false; loops.len()];
    for at in 0..loops.len() {
        for entry in index.locate_all_at_point(loops[at].bounds.centre().into()) {
            reading.count_pairs(1)?;
            let earlier = entry.data;
            if earlier >= at
                || is_repeat[earlier]
                || !loops[at].is_repeat_of(&loops[earlier], reading)?
            {
                continue;
            }

            // A shape is often filled by one element and stroked by another. The stroke is the cut.
            let is_stroked = |at: usize| loops[at].entity().pen.fill.is_none();
            let gone = if is_stroked(at) && !is_stroked(earlier) {
                earlier
            } else {
                at
            };
            is_repeat[gone] = true;
            reading
                .warnings
                .count(REPEATED, &loops[gone].entity().name, loops[gone].points[0]);
            break;
        }
    }
    let mut verdicts = is_repeat.into_iter();
    loops.retain(|_| verdicts.next() == Some(false));
    Ok(loops)
}

/// For each loop, the smallest one round it. The largest must be first.
pub fn parents(
    loops: &[Loop],
    index: &BoxIndex,
    reading: &mut Reading,
) -> Read<Vec<Option<usize>>> {
    let boundaries: Vec<OnceCell<BoundaryIndex>> = loops.iter().map(|_| OnceCell::new()).collect();
    let boundary = |at: usize| {
        boundaries[at]
            .get_or_init(|| BoundaryIndex::of_edges(ring::edges(&loops[at].points).collect()))
    };

    let mut parents = Vec::with_capacity(loops.len());
    for (at, own) in loops.iter().enumerate() {
        // A vertex could lie on a loop that this one touches.
        let inner_point = scanline::inner_point(slice::from_ref(&own.points));
        let probe = inner_point.map_or(own.points[0], |(point, _)| point);

        let candidates = index.locate_all_at_point(probe.into());
        let mut larger: Vec<usize> = candidates.map(|other| other.data).collect();
        reading.count_pairs(larger.len())?;
        larger.retain(|&other| other < at);
        larger.sort_unstable();

        let mut parent = None;
        for other in larger.into_iter().rev() {
            // A comb's teeth can all lie across the ray from the probe.
            let ray = Bounds::around([probe, Point::new(loops[other].bounds.max.x, probe.y)]);
            reading.count_pairs(8 + boundary(other).edges_near(ray).count())?;
            if boundary(other).encloses(probe) {
                parent = Some(other);
                break;
            }
        }
        parents.push(parent);
    }
    Ok(parents)
}

/// `loops` must be [`distinct`].
pub fn nest(loops: Vec<Loop>, has_operation_colours: bool, reading: &mut Reading) -> Read<Nested> {
    let index = box_index(loops.iter().map(|own| own.bounds));
    let tree = Tree {
        parents: parents(&loops, &index, reading)?,
        contacts: overlaps::contacts(&loops, reading)?,
        loops: &loops,
        has_operation_colours,
    };
    let places = tree.places(reading)?;

    let outline_of = |at: usize| match places[at] {
        Place::Outline => Some(at),
        Place::Hole { outline } => Some(outline),
        Place::Mark | Place::Speck | Place::PaintedOver => None,
    };
    let mut has_contacts = vec![false; loops.len()];
    for (&[larger, smaller], &place) in &tree.contacts {
        if let (Some(first), Some(second)) = (outline_of(larger), outline_of(smaller)) {
            overlaps::refuse_overlap(&loops[larger], &loops[smaller], place, reading)?;
            has_contacts[first] |= first == second;
        } else if places[smaller] == Place::PaintedOver && tree.parents[smaller] == Some(larger) {
            overlaps::refuse_overlap(&loops[larger], &loops[smaller], place, reading)?;
        }
    }

    let mut nested = Nested {
        families: Vec::new(),
        marks: Vec::new(),
    };
    // For each outline so far, its family.
    let mut family_of = Vec::new();
    for ((mut own, place), has_contacts) in loops.into_iter().zip(places).zip(has_contacts) {
        family_of.push(nested.families.len());
        match place {
            Place::Speck | Place::PaintedOver => {}
            Place::Mark => nested.marks.push(own),
            Place::Outline => {
                own.wind(true);
                nested.families.push(Family {
                    loops: vec![own],
                    has_contacts,
                });
            }
            Place::Hole { outline } => {
                own.wind(false);
                nested.families[family_of[outline]].loops.push(own);
            }
        }
    }
    tell_of_several_pens(&nested.families, reading);
    Ok(nested)
}

fn tell_of_several_pens(families: &[Family], reading: &mut Reading) {
    if reading.options.states_roles() {
        return;
    }
    let mut layers = BTreeSet::new();
    let mut colours = BTreeSet::new();
    for own in families.iter().flat_map(|family| &family.loops) {
        let pen = &own.entity().pen;
        layers.extend(pen.layer.as_deref());
        if pen.fill.is_none() || pen.colour() != Some(Colour::WHITE) {
            colours.extend(pen.colour().map(Colour::rgb));
        }
    }

    if layers.len() > 1 {
        reading.warnings.tell(format!(
            "closed loops on several layers are all read as cuts ({}); name those that are not in \
             `mark_layers`, or choose `layers`",
            listed(layers.into_iter().map(quoted))
        ));
    }
    if colours.len() > 1 {
        reading.warnings.tell(format!(
            "closed loops in several colours are all read as cuts ({}); name those that are not \
             in `mark_colors`",
            listed(colours.into_iter().map(|rgb| Colour::Rgb(rgb).to_string()))
        ));
    }
}
