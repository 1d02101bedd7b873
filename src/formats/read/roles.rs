//! Sorts entities into boundaries, marks and what is left out, by their layers, colours and line types.
//!
//! What depends on where an entity lies is decided later: see `frame`, `nesting` and `open_contours`.

use std::collections::{BTreeSet, HashSet};

use super::layer_names::Purpose;
use super::loops::Loop;
use super::options::layer_key;
use super::reading::{FLAW_SHARE, ROUNDING_SHARE, Reading};
use super::refusal::{Read, listed, quoted, refuse};
use super::sketch::{Entity, Fault, Inscription, ReadAs, Sketch, Stroke};
use super::warnings::Remark;
use crate::geometry::Bounds;
use crate::geometry::colour::Colour;
use crate::geometry::curve::Curve;

/// What a request can hold.
pub const LARGEST: f64 = 1e12;

const DASHED: Remark = Remark {
    what: "dashed and centre lines are read as marks",
    advice: "to cut them, draw them solid, or name a layer of their own in `layers`",
};
const FAULTY_MARK: Remark = Remark::plain("marks that cannot be read are left out");
const UPRIGHT: Remark = Remark {
    what: "lines along the z axis are left out",
    advice: "a drawing must lie in the xy plane, and not in a side plane",
};

pub struct Sorted {
    pub boundaries: Vec<Stroke>,
    pub marks: Vec<Stroke>,
    pub inscriptions: Vec<Inscription>,
    /// The box of the strokes that only a guess has kept from being boundaries.
    pub guessed_away: Option<Bounds>,
}

/// Why an entity has its role.
#[derive(Clone, Copy, PartialEq)]
enum Ground {
    /// Nothing speaks against its being a boundary.
    Plain,
    Dashed,
    MarkName,
    AidName,
    AskedAsMark,
    AskedAway,
}

struct Rules {
    cut_colours: HashSet<[u8; 3]>,
    mark_colours: HashSet<[u8; 3]>,
    ignored_colours: HashSet<[u8; 3]>,
    /// As the drawing spells them.
    ignored_layers: HashSet<String>,
    /// On a chosen layer that has no solid line, dashes say nothing.
    layers_with_solid_lines: HashSet<Option<String>>,
    /// If no entity is plain, those with this ground are the boundary.
    promoted: Ground,
}

impl Rules {
    fn new(sketch: &Sketch, reading: &Reading) -> Self {
        let mut layers_with_solid_lines = HashSet::new();
        for stroke in &sketch.strokes {
            let pen = &stroke.entity.pen;
            if pen.line_type.is_none() && !layers_with_solid_lines.contains(&pen.layer) {
                layers_with_solid_lines.insert(pen.layer.clone());
            }
        }

        let options = reading.options;
        let as_rgb = |colours: &[Colour]| colours.iter().map(|colour| colour.rgb()).collect();
        let ignored: HashSet<String> = options
            .ignore_layers
            .iter()
            .map(|name| layer_key(name))
            .collect();
        let is_ignored = |name: &&String| ignored.contains(&layer_key(name));
        let mut rules = Self {
            cut_colours: as_rgb(&options.cut_colors),
            mark_colours: as_rgb(options.mark_colors.as_deref().unwrap_or_default()),
            ignored_colours: as_rgb(&options.ignore_colors),
            ignored_layers: sketch.layers.keys().filter(is_ignored).cloned().collect(),
            layers_with_solid_lines,
            promoted: Ground::Plain,
        };

        let is_met = |&ground: &Ground| {
            let mut strokes = sketch.strokes.iter();
            strokes.any(|stroke| rules.ground(&stroke.entity) == ground)
        };
        let grounds = [
            Ground::Plain,
            Ground::Dashed,
            Ground::MarkName,
            Ground::AidName,
        ];
        rules.promoted = grounds.into_iter().find(is_met).unwrap_or(Ground::Plain);
        rules
    }

    fn ground(&self, entity: &Entity) -> Ground {
        let pen = &entity.pen;
        let is_in = |colours: &HashSet<[u8; 3]>| {
            pen.colour().is_some_and(|own| colours.contains(&own.rgb()))
        };
        let is_on_ignored_layer = pen
            .layer
            .iter()
            .any(|own| self.ignored_layers.contains(own));
        match entity.purpose {
            _ if is_on_ignored_layer || is_in(&self.ignored_colours) => Ground::AskedAway,
            Purpose::ChosenAsMark => Ground::AskedAsMark,
            _ if is_in(&self.mark_colours) => Ground::AskedAsMark,
            _ if is_in(&self.cut_colours) => Ground::Plain,
            Purpose::NamedAsAid => Ground::AidName,
            Purpose::NamedAsMark => Ground::MarkName,
            _ if pen.line_type.is_none() => Ground::Plain,
            Purpose::Chosen if !self.layers_with_solid_lines.contains(&pen.layer) => Ground::Plain,
            _ => Ground::Dashed,
        }
    }

    fn role(&self, entity: &Entity) -> ReadAs {
        match self.ground(entity) {
            ground if ground == Ground::Plain || ground == self.promoted => ReadAs::Boundary,
            Ground::AidName | Ground::AskedAway => ReadAs::LeftOut,
            _ => ReadAs::Mark,
        }
    }
}

/// For each of the sketch's entities, its role as far as that does not depend on where it lies.
pub fn presumed(sketch: &Sketch, reading: &Reading) -> Vec<ReadAs> {
    let rules = Rules::new(sketch, reading);
    let mut roles: Vec<ReadAs> = sketch.entities.iter().map(|own| rules.role(own)).collect();
    for text in &sketch.inscriptions {
        let role = &mut roles[text.entity.number];
        *role = ReadAs::Mark.min(*role);
    }
    roles
}

/// Takes the sketch's strokes and texts.
pub fn sort(sketch: &mut Sketch, reading: &mut Reading) -> Read<Sorted> {
    find_faults(sketch);
    let rules = Rules::new(sketch, reading);
    tell_choices(sketch, &rules, reading);
    tell_unmet_colours(sketch, reading);

    for Fault { entity, cause } in &sketch.faults {
        match rules.role(entity) {
            ReadAs::Boundary => refuse!("{} {cause}", entity.name),
            ReadAs::Mark => reading.warnings.count(FAULTY_MARK, &entity.name, None),
            ReadAs::LeftOut => {}
        }
    }

    let (mut boundaries, mut marks) = (Vec::new(), Vec::new());
    let mut guessed_away: Option<Bounds> = None;
    for stroke in sketch.strokes.drain(..) {
        let is_asked = matches!(
            rules.ground(&stroke.entity),
            Ground::AskedAsMark | Ground::AskedAway
        );
        if rules.role(&stroke.entity) != ReadAs::Boundary && !is_asked {
            let bounds = stroke.bounds();
            guessed_away = Some(bounds.with(&guessed_away.unwrap_or(bounds)));
        }
        match rules.role(&stroke.entity) {
            ReadAs::Boundary => boundaries.push(stroke),
            ReadAs::Mark => marks.push(stroke),
            ReadAs::LeftOut => {}
        }
    }
    let mut inscriptions = std::mem::take(&mut sketch.inscriptions);
    inscriptions.retain(|text| rules.role(&text.entity) != ReadAs::LeftOut);
    Ok(Sorted {
        boundaries: level(boundaries, reading)?,
        marks,
        inscriptions,
        guessed_away,
    })
}

/// If all that is left are small circles within what was guessed away, those may be its holes.
pub fn refuse_lone_bores(
    loops: &[Loop],
    guessed_away: Option<Bounds>,
    reading: &Reading,
) -> Read<()> {
    /// Of the size of what is round it. A larger circle is as likely a part.
    const LARGEST_BORE_SHARE: f64 = 0.2;

    let (Some(round), Some(largest)) = (guessed_away, loops.first()) else {
        return Ok(());
    };
    let is_bore = |own: &Loop| {
        own.is_circle()
            && round.holds(&own.bounds)
            && own.size() <= LARGEST_BORE_SHARE * round.diagonal()
    };
    let has_washer = loops[1..]
        .iter()
        .any(|own| largest.bounds.holds(&own.bounds));
    if !reading.options.states_roles() && !has_washer && loops.iter().all(is_bore) {
        refuse!(
            "only small circles, such as {}, seem to be cut. They may be the holes of an outline \
             that is dashed, or on a layer named as a frame or a mark; name all that is cut in \
             `layers`",
            largest.entity().name
        );
    }
    Ok(())
}

/// Sets aside the strokes and texts whose numbers a request could not hold.
fn find_faults(sketch: &mut Sketch) {
    let is_sound = |curve: &Curve| curve.is_within(LARGEST);
    let unsound = |stroke: &mut Stroke| !stroke.curves.iter().all(is_sound);
    for stroke in sketch.strokes.extract_if(.., unsound) {
        sketch.faults.push(Fault {
            entity: stroke.entity,
            cause: format!("has a coordinate that is no number, or beyond ±{LARGEST:e}"),
        });
    }
    sketch.inscriptions.retain(|text| {
        let sides = Curve::lines_through(&text.lettering.corners());
        sides.iter().all(is_sound)
    });
}

fn tell_choices(sketch: &Sketch, rules: &Rules, reading: &mut Reading) {
    let mut mark_layers = BTreeSet::new();
    let mut aid_layers = BTreeSet::new();
    for entity in &sketch.entities {
        let layer = entity.pen.layer.as_deref().unwrap_or_default();
        match rules.ground(entity) {
            ground if ground == rules.promoted => {}
            Ground::MarkName => _ = mark_layers.insert(layer),
            Ground::AidName => _ = aid_layers.insert(layer),
            Ground::Dashed => reading.warnings.count(DASHED, &entity.name, None),
            Ground::Plain | Ground::AskedAsMark | Ground::AskedAway => {}
        }
    }

    if rules.promoted != Ground::Plain {
        reading.warnings.tell(
            "the drawing has only dashed lines, or layers that are not named for cutting, so those \
             are read as the boundary; `layers` and `mark_layers` change that",
        );
    }
    for (layers, outcome) in [(mark_layers, "read as marks"), (aid_layers, "left out")] {
        if !layers.is_empty() {
            reading.warnings.tell(format!(
                "by their names, these layers are {outcome}: {}; `layers` and `mark_layers` \
                 change that",
                listed(layers.into_iter().map(quoted))
            ));
        }
    }
}

fn tell_unmet_colours(sketch: &Sketch, reading: &mut Reading) {
    let options = reading.options;
    let colours = sketch.entities.iter().filter_map(|own| own.pen.colour());
    let met: BTreeSet<Colour> = colours.map(|own| Colour::Rgb(own.rgb())).collect();
    for (option, asked) in [
        ("cut_colors", &options.cut_colors[..]),
        (
            "mark_colors",
            options.mark_colors.as_deref().unwrap_or_default(),
        ),
        ("ignore_colors", &options.ignore_colors[..]),
    ] {
        let is_unmet = |own: &&Colour| !met.contains(&Colour::Rgb(own.rgb()));
        let unmet: Vec<String> = asked
            .iter()
            .filter(is_unmet)
            .map(ToString::to_string)
            .collect();
        if !unmet.is_empty() {
            reading.warnings.tell(format!(
                "nothing is drawn in {}, which `{option}` names; the drawing's colours are: {}",
                listed(unmet.into_iter()),
                listed(met.iter().map(ToString::to_string))
            ));
        }
    }
}

/// Refuses strokes that would be foreshortened if they were seen from above.
fn level(mut strokes: Vec<Stroke>, reading: &mut Reading) -> Read<Vec<Stroke>> {
    /// Seen from above, a line of this slope loses half the default tolerance of its length.
    const HARMLESS_SLOPE: f64 = 0.01;

    let is_upright = |stroke: &mut Stroke| {
        stroke.rise > 0.0 && stroke.bounds().diagonal() <= ROUNDING_SHARE * stroke.rise
    };
    for upright in strokes.extract_if(.., is_upright) {
        let place = upright.ends()[0];
        reading.warnings.count(UPRIGHT, &upright.entity.name, place);
    }

    // Short lines can be steep from noise alone, so it is their rise in all that counts.
    let is_tilted = |stroke: &&Stroke| {
        stroke.rise > 0.0 && stroke.rise > HARMLESS_SLOPE * stroke.bounds().diagonal()
    };
    let tilted: Vec<&Stroke> = strokes.iter().filter(is_tilted).collect();
    let rise: f64 = tilted.iter().map(|stroke| stroke.rise).sum();
    if let Some(first) = tilted.first() {
        let all = Bounds::around(strokes.iter().flat_map(|stroke| stroke.bounds().corners()));
        if rise > FLAW_SHARE * all.diagonal() {
            refuse!(
                "{} does not lie in the xy plane, so it would be read too short; lay the drawing flat",
                first.entity.name
            );
        }
    }
    Ok(strokes)
}
