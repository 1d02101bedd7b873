//! Sorts loops into outlines, holes and marks, by how deep each lies in the others.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::slice;

use super::indexes::{BoxIndex, box_index};
use super::layer_names::Purpose;
use super::loops::Loop;
use super::overlaps::{self, Contacts};
use super::reading::Reading;
use super::refusal::{Read, listed, quoted};
use super::warnings::Remark;
use crate::geometry::artwork::FillRule;
use crate::geometry::colour::Colour;
use crate::geometry::{BoundaryIndex, Bounds, Point, ring, scanline};

const REPEATED: Remark = Remark::plain("loops that are drawn twice are read once");
pub const SPECKS: Remark = Remark::plain("specks are left out");
const PAINTED_OVER: Remark = Remark {
    what: "rings that the fill rule `nonzero` paints over are no holes, and are left out",
    advice: "to cut them, set `fill-rule` to `evenodd`",
};
const ENGRAVED: Remark = Remark {
    what: "closed loops that differ from their outline in colour, fill or layer are read as marks",
    advice: "give `mark_colors`, which may be empty, to say which colours are marks",
};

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

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outline,
    Hole { outline: usize },
    Mark,
    LeftOut,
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
    let places = tree.places(reading);

    let outline_of = |at: usize| match places[at] {
        Place::Outline => Some(at),
        Place::Hole { outline } => Some(outline),
        Place::Mark | Place::LeftOut => None,
    };
    let mut has_contacts = vec![false; loops.len()];
    for (&[larger, smaller], &place) in &tree.contacts {
        if let (Some(first), Some(second)) = (outline_of(larger), outline_of(smaller)) {
            overlaps::refuse_overlap(&loops[larger], &loops[smaller], place, reading)?;
            has_contacts[first] |= first == second;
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
            Place::LeftOut => {}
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

struct Tree<'a> {
    loops: &'a [Loop],
    parents: Vec<Option<usize>>,
    contacts: Contacts,
    has_operation_colours: bool,
}

impl Tree<'_> {
    fn places(&self, reading: &mut Reading) -> Vec<Place> {
        let colour = |at: usize| self.loops[at].entity().pen.colour();
        let mut has_hole_of_own_colour = vec![false; self.loops.len()];
        for (at, parent) in self.parents.iter().enumerate() {
            if let &Some(parent) = parent {
                has_hole_of_own_colour[parent] |= colour(at) == colour(parent);
            }
        }

        let mut places: Vec<Place> = Vec::with_capacity(self.loops.len());
        // For each loop so far, the nearest outline or hole round it, and its winding number.
        let mut hosts: Vec<Option<usize>> = Vec::new();
        let mut windings: Vec<i32> = Vec::new();
        for (at, own) in self.loops.iter().enumerate() {
            let parent = self.parents[at];
            let host = parent.and_then(|parent| match places[parent] {
                Place::Outline | Place::Hole { .. } => Some(parent),
                Place::Mark | Place::LeftOut => hosts[parent],
            });
            let of_same_path =
                parent.filter(|&parent| Rc::ptr_eq(self.loops[parent].entity(), own.entity()));
            let outside = of_same_path.map_or(0, |parent| windings[parent]);
            let inside = outside + if own.is_counter_clockwise { 1 } else { -1 };
            let is_painted_over =
                own.entity().pen.fill == Some(FillRule::NonZero) && outside != 0 && inside != 0;

            let host_size = self.loops[host.unwrap_or(0)].size();
            let (place, remark) = match host.filter(|&host| places[host] == Place::Outline) {
                _ if own.size() <= reading.speck_size(host_size) => (Place::LeftOut, Some(SPECKS)),
                _ if is_painted_over => (Place::LeftOut, Some(PAINTED_OVER)),
                None => (Place::Outline, None),
                Some(_) if of_same_path.is_some_and(|parent| places[parent] == Place::Mark) => {
                    (Place::Mark, None)
                }
                Some(outline)
                    if !reading.options.states_roles()
                        && self.seems_engraved(at, outline, has_hole_of_own_colour[outline]) =>
                {
                    (Place::Mark, Some(ENGRAVED))
                }
                Some(outline) => (Place::Hole { outline }, None),
            };
            if let Some(remark) = remark {
                reading
                    .warnings
                    .count(remark, &own.entity().name, own.points[0]);
            }
            places.push(place);
            hosts.push(host);
            windings.push(inside);
        }
        places
    }

    /// A mark still goes out in its colour, so a hole that is taken for one is still cut. An
    /// engraving that is taken for a hole would let other parts be placed in solid material.
    fn seems_engraved(&self, at: usize, outline: usize, has_hole_of_own_colour: bool) -> bool {
        let [own, outer] = [at, outline].map(|at| self.loops[at].entity());
        let is_white_fill = own.pen.fill.is_some() && own.pen.colour() == Some(Colour::WHITE);
        if own.has_pen_of(outer) || own.purpose == Purpose::NamedAsCut || is_white_fill {
            return false;
        }

        let is_filled_on_stroked = own.pen.fill.is_some() && outer.pen.fill.is_none();
        let is_other_operation = self.has_operation_colours
            && has_hole_of_own_colour
            && own.pen.colour() != outer.pen.colour();
        let touches_outline = self.contacts.contains_key(&[outline, at]);
        is_filled_on_stroked || is_other_operation || touches_outline
    }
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
            "closed loops on several layers are all read as cuts ({}); name those that are not in `mark_layers`, or choose `layers`",
            listed(layers.into_iter().map(quoted))
        ));
    }
    if colours.len() > 1 {
        reading.warnings.tell(format!(
            "closed loops in several colours are all read as cuts ({}); name those that are not in `mark_colors`",
            listed(colours.into_iter().map(|rgb| Colour::Rgb(rgb).to_string()))
        ));
    }
}
