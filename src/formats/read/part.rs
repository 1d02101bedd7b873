//! A part of a drawing: a valid polygon, and the artwork that it stands for.

use super::loops::Loop;
use super::nesting::Family;
use super::reading::{FLAW_SHARE, MAX_VERTICES, Reading, TOLERANCE_SHARE};
use super::refusal::{Read, refuse, rounded};
use super::sketch::ReadAs;
use super::warnings::Remark;
use crate::geometry::artwork::{Artwork, DrawnRing, Path, Pen};
use crate::geometry::colour::Colour;
use crate::geometry::flatten::{self, TooManyChords};
use crate::geometry::{Bounds, Point, Shape, overlay, ring};

/// A finer tolerance would only spend the vertices that a drawing may have.
const FINEST_SHARE: f64 = 1e-9;
/// How many times coarser than their own sizes ask holes may be flattened, to save vertices.
const COARSENINGS: [f64; 4] = [1.0, 4.0, 16.0, 64.0];
/// Rings that cross only because they were flattened are tried again this many times finer.
const REFINEMENTS: [f64; 3] = [1.0, 16.0, 256.0];

const MERGED: Remark =
    Remark::plain("holes that touch each other or their outline are merged with it");

#[derive(Clone)]
pub struct Part {
    /// The outer ring and then the holes, each with the part on its left.
    pub rings: Vec<Vec<Point>>,
    pub artwork: Artwork,
    /// How far its edges are from the true curves at most.
    pub tolerance: f64,
    /// The entity that its outline starts with.
    pub name: String,
}

impl Part {
    pub fn area(&self) -> f64 {
        ring::total_area(&self.rings)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.rings[0].iter().copied())
    }

    /// The box of its true curves, which its polygon misses by up to the tolerance.
    pub fn true_bounds(&self) -> Bounds {
        /// They bring a chord's error down by their square, to 10⁻⁸ of the part's size.
        const SAMPLES: u32 = 100;
        /// Only an edge with thousands of equal waves has more chords that may reach farthest.
        const MAX_SAMPLED: usize = 1000;

        let mut chords_left = MAX_VERTICES;
        let mut chords = Vec::new();
        for curve in self.artwork.rings[0].curves() {
            let Ok(own) = flatten::chords(curve, self.tolerance, &mut chords_left) else {
                return self.bounds();
            };
            chords.extend(own.into_iter().map(|chord| (curve, chord)));
        }

        let of_ends = Bounds::around(chords.iter().map(|(_, chord)| chord.line.from));
        let bulging = chords
            .iter()
            .filter(|(_, chord)| chord.apexes().any(|apex| !of_ends.contains(apex)));
        let samples = bulging.take(MAX_SAMPLED).flat_map(|(curve, chord)| {
            let [from, to] = chord.span;
            let step = (to - from) / f64::from(SAMPLES);
            (1..SAMPLES).map(move |count| curve.at(from + step * f64::from(count)))
        });
        Bounds::around(samples.chain([of_ends.min, of_ends.max]))
    }

    /// The index of `pen` in its artwork. Its dashes are `scale` times as long there.
    pub(super) fn pen_index(&mut self, mut pen: Pen, scale: f64) -> usize {
        /// Past this, a pen is added again rather than looked for, which would take quadratic time.
        const PENS_COMPARED: usize = 64;
        for dash in pen.line_type.iter_mut().flat_map(|own| &mut own.dashes) {
            *dash = (*dash * scale).min(self.tolerance / FINEST_SHARE);
        }
        let pens = &mut self.artwork.pens;
        let recent = pens.len().saturating_sub(PENS_COMPARED)..pens.len();
        if let Some(index) = recent.rev().find(|&index| pens[index] == pen) {
            return index;
        }
        pens.push(pen);
        pens.len() - 1
    }
}

pub fn flattened(families: &[Family], reading: &mut Reading) -> Read<Vec<Part>> {
    let options = reading.options;
    let is_ample = |&coarsening: &f64| {
        let mut chords_left = options.ample_vertices;
        families.iter().all(|family| {
            let tolerances = tolerances(family, coarsening, reading);
            rings(family, &tolerances, &mut chords_left, reading).is_ok()
        })
    };
    let coarsening = COARSENINGS
        .into_iter()
        .find(is_ample)
        .unwrap_or(f64::INFINITY);

    let mut chords_left = MAX_VERTICES;
    let mut parts = Vec::with_capacity(families.len());
    for family in families {
        let mut tolerances = tolerances(family, coarsening, reading);
        let rings = valid_rings(family, &mut tolerances, &mut chords_left, reading)?;
        let mut part = Part {
            rings,
            artwork: Artwork::default(),
            tolerance: tolerances[0],
            name: family.loops[0].entity().name.clone(),
        };
        for (own, tolerance) in family.loops.iter().zip(tolerances) {
            let paths = paths(own, &family.loops[0], &mut part, reading.scale);
            part.artwork.rings.push(DrawnRing { tolerance, paths });
        }
        parts.push(part);
    }
    Ok(parts)
}

/// For each loop: a share of its own size, but never more than that of its outline.
fn tolerances(family: &Family, coarsening: f64, reading: &Reading) -> Vec<f64> {
    let part_size = family.loops[0].size();
    let tolerance = |own: &Loop| {
        let default = TOLERANCE_SHARE * part_size.min(coarsening * own.size());
        let asked = reading.options.tolerance.unwrap_or(default);
        asked.min(part_size / 50.0).max(FINEST_SHARE * part_size)
    };
    family.loops.iter().map(tolerance).collect()
}

fn rings(
    family: &Family,
    tolerances: &[f64],
    chords_left: &mut usize,
    reading: &Reading,
) -> Result<Vec<Vec<Point>>, TooManyChords> {
    let side = reading.options.side;
    let ring = |(own, &tolerance): (&Loop, &f64)| {
        flatten::ring(own.cycle.curves(), tolerance, side, chords_left)
    };
    family.loops.iter().zip(tolerances).map(ring).collect()
}

fn is_valid(rings: &[Vec<Point>]) -> bool {
    let mut spikes = Vec::new();
    Shape::new(&[rings.to_vec()], &mut spikes).is_ok() && spikes.is_empty()
}

/// `tolerances` become those that were used.
fn valid_rings(
    family: &Family,
    tolerances: &mut Vec<f64>,
    chords_left: &mut usize,
    reading: &mut Reading,
) -> Read<Vec<Vec<Point>>> {
    let first = rings(family, tolerances, chords_left, reading)?;
    if !family.has_contacts && is_valid(&first) {
        return Ok(first);
    }

    // Loops that truly touch would cross however finely they were flattened.
    for refinement in REFINEMENTS
        .into_iter()
        .skip(1)
        .filter(|_| !family.has_contacts)
    {
        let finer: Vec<f64> = tolerances.iter().map(|own| own / refinement).collect();
        let mut allowed = (*chords_left).min(reading.options.ample_vertices);
        reading.count_pairs(first.concat().len() * refinement as usize)?;
        if let Ok(rings) = rings(family, &finer, &mut allowed, reading)
            && is_valid(&rings)
        {
            *chords_left = chords_left.saturating_sub(rings.concat().len());
            *tolerances = finer;
            return Ok(rings);
        }
    }
    mended(first, &family.loops[0], reading)
}

/// What the outer ring holds, less the holes. Slivers that come loose are dropped.
fn mended(rings: Vec<Vec<Point>>, outline: &Loop, reading: &mut Reading) -> Read<Vec<Vec<Point>>> {
    let name = &outline.entity().name;
    let mut pieces = overlay::connected_polygons(&rings);
    pieces.sort_by(|a, b| ring::total_area(b).total_cmp(&ring::total_area(a)));
    if pieces.len() == 1 && is_valid(&rings) && pieces[0].len() == rings.len() {
        return Ok(rings);
    }

    let is_substantial = |piece: &&Vec<Vec<Point>>| {
        let mean_width = 2.0 * ring::total_area(piece) / ring::perimeter(&piece[0]);
        mean_width > FLAW_SHARE * outline.size() / 2.0
    };
    if let Some(second) = pieces.iter().skip(1).find(is_substantial) {
        refuse!(
            "the holes of {name} touch so that it falls into pieces, one at {}; if some are \
             marks, name them in `mark_layers` or `mark_colors`",
            rounded(second[0][0])
        );
    }
    match pieces.into_iter().next() {
        Some(largest) if is_valid(&largest) => {
            if largest.len() != rings.len() {
                reading.warnings.count(MERGED, name, largest[0][0]);
            }
            Ok(largest)
        }
        _ => refuse!(
            "the loops of {name} at {} enclose no area, or cross",
            rounded(rings[0].first().copied().unwrap_or_default())
        ),
    }
}

/// A loop's curves, by their pens.
fn paths(own: &Loop, outline: &Loop, part: &mut Part, scale: f64) -> Vec<Path> {
    let mut paths = Vec::new();
    for run in own
        .cycle
        .pieces
        .chunk_by(|a, b| a.entity.has_pen_of(&b.entity))
    {
        // An area's edge is cut as a line. That of a hole has its outline's colour, and never white.
        let mut pen = Pen::clone(&run[0].entity.pen);
        if pen.fill.take().is_some() {
            pen.color = outline
                .entity()
                .pen
                .color
                .filter(|&colour| colour != Colour::WHITE);
        }
        paths.push(Path {
            pen: part.pen_index(pen, scale),
            curves: run.iter().map(|piece| piece.curve.clone()).collect(),
        });
        for piece in run {
            piece.entity.note_use(ReadAs::Boundary);
        }
    }
    paths
}
