//! Brings a layout to the wanted number of triangles, at the least cost in overlap.

use fearless_simd::dispatch;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::sheet::Sheet;
use crate::geometry::{Bounds, Point, Segment};
use crate::packing::triangles::overlap::Gradient;
use crate::packing::triangles::overlapping_layout::{OverlappingLayout, TrianglePose};
use crate::packing::triangles::triangle::{Layout, Placement};

/// Overlaps count for up to this share more at random, so that not always the same triangle goes.
const NOISE_SHARE: f64 = 0.3;
/// A vacancy is sought at this many places for each triangle. More find a better one, and take longer.
const PLACES_A_TRIANGLE: usize = 4;
/// This share of the places are against a wall, and the rest against a triangle.
const SHARE_AT_A_WALL: f64 = 0.2;
/// Places whose corners are all within this share of a triangle's size of each other are the same.
const SAME_PLACE_SHARE: f64 = 0.3;

/// `layout` less the triangles that overlap most, or with more in its vacancies.
pub fn recounted(sheet: &Sheet, mut layout: Layout, count: usize, random: &mut Pcg64Mcg) -> Layout {
    if layout.len() > count {
        return thinned(sheet, &layout, count, random);
    }
    while layout.len() < count {
        layout.push(vacancy(sheet, &layout, None, random));
    }
    layout
}

fn thinned(sheet: &Sheet, layout: &[Placement], count: usize, random: &mut Pcg64Mcg) -> Layout {
    let measured = sheet.overlapping(layout);
    let mut overlaps: Vec<f64> = (0..layout.len())
        .map(|at| measured.overlap_of(at))
        .collect();
    let mut noise = || 1.0 + NOISE_SHARE * random.random::<f64>();
    let weights: Vec<f64> = layout.iter().map(|_| noise()).collect();

    let mut kept: Vec<usize> = (0..layout.len()).collect();
    while kept.len() > count {
        let weighed = |place: usize| overlaps[kept[place]] * weights[kept[place]];
        let worst = (0..kept.len()).max_by(|&a, &b| weighed(a).total_cmp(&weighed(b)));
        let removed = kept.swap_remove(worst.expect("some are kept"));
        for &other in &measured.near[removed] {
            overlaps[other as usize] -= measured.overlap_between(removed, other as usize);
        }
    }
    kept.into_iter().map(|at| layout[at]).collect()
}

/// The place of the least overlap among some along the walls and the triangles, other than `shunned`.
pub fn vacancy(
    sheet: &Sheet,
    layout: &[Placement],
    shunned: Option<&Placement>,
    random: &mut Pcg64Mcg,
) -> Placement {
    let measured = sheet.overlapping(layout);
    let reach = SAME_PLACE_SHARE * sheet.triangle_size();
    let is_shunned = |place: &Placement| {
        let is_met = |corner: &Point| {
            place
                .corners
                .iter()
                .any(|own| own.distance(*corner) < reach)
        };
        shunned.is_some_and(|shunned| shunned.corners.iter().all(is_met))
    };

    let mut best = random_place(sheet, layout, random);
    let mut least = f64::INFINITY;
    for _ in 0..PLACES_A_TRIANGLE * (layout.len() + 1) {
        let place = random_place(sheet, layout, random);
        let overlap = overlap_up_to(&measured, &place, least);
        if overlap < least && !is_shunned(&place) {
            (best, least) = (place, overlap);
        }
    }
    best
}

/// With a side along a wall or a triangle's side; half of the time flush with one end of that.
fn random_place(sheet: &Sheet, layout: &[Placement], random: &mut Pcg64Mcg) -> Placement {
    let set = sheet.set;
    let edge = if layout.is_empty() || random.random_bool(SHARE_AT_A_WALL) {
        let corners = Bounds::around([Point::ORIGIN, set.container]).corners();
        let wall = random.random_range(0..4);
        Segment::new(corners[wall], corners[(wall + 1) % 4])
    } else {
        let host = layout[random.random_range(0..layout.len())];
        let side = host.side(random.random_range(0..3)).reversed();
        side.map(|end| end + side.left_normal() * set.gap)
    };

    let variant = random.random_range(set.variants_of(sheet.kind));
    let side = random.random_range(0..3);
    let length = set.variants[variant].sides[side];
    let spare = edge.length() - length;
    let along = match random.random_range(0..4) {
        0 => 0.0,
        1 => spare,
        _ => spare * random.random::<f64>() + length * random.random_range(-0.5..0.5),
    };

    let direction = edge.vector().unit();
    let corners = set.variants[variant].laid(side, edge.from + direction * along, direction);
    Placement { variant, corners }
}

/// The overlap that `place` would add, or any value from `enough` on.
fn overlap_up_to(layout: &OverlappingLayout, place: &Placement, enough: f64) -> f64 {
    let lines = layout.lines_of(&TrianglePose::of(place));
    let (mut own, mut unused) = (Gradient::default(), Gradient::default());
    let mut overlap = layout.wall_overlap(&lines, &mut own).0;
    dispatch!(layout.level, simd => {
        for other in &layout.lines {
            if overlap >= enough {
                break;
            }
            overlap += lines.overlap(simd, other, &mut own, &mut unused);
        }
    });
    overlap
}
