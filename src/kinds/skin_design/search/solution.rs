//! States a wired skin as the solution does: flat cells, and where they lie in space.

use foldhash::HashMap;

use super::finish::WiredSkin;
use super::ground::Ground;
use super::piece::Piece;
use crate::geometry::{Point, Pose};
use crate::grid::{Patch, Site, patches_of};
use crate::kinds::skin_design::model::{Chart, SkinDesignSolution};
use crate::kinds::skin_design::place::Place;
use crate::surface::Element;

pub fn solution(ground: &Ground, skin: &WiredSkin) -> SkinDesignSolution {
    let (mut charts, mut modules) = (Vec::new(), Vec::new());
    let mut number_of: HashMap<(usize, Site), usize> = HashMap::default();
    let mut strain = 0.0_f64;
    for (index, piece) in skin.pieces.iter().enumerate() {
        let (mut places, piece_strain) = places(ground, piece);
        strain = strain.max(piece_strain);

        let mut patches = Vec::new();
        for sites in patches_of(&piece.sites, &ground.tiling) {
            for &site in &sites {
                number_of.insert((index, site), modules.len());
                modules.push(
                    places
                        .remove(&site)
                        .expect("a cell lies on its chart")
                        .module(),
                );
            }
            let cells = sites
                .iter()
                .map(|&site| flat_corners(ground, site).collect());
            patches.push(Patch {
                grid: 0,
                cells: cells.collect(),
            });
        }
        charts.push(Chart {
            faces: piece.faces.iter().map(|flat| flat.face).collect(),
            flat: piece.faces.iter().map(|flat| flat.corners).collect(),
            grids: vec![Pose::default()],
            patches,
        });
    }

    let renumbered = skin
        .buses
        .iter()
        .map(|bus| bus.renumbered(|old| number_of[&skin.modules[old]]));
    let mut buses: Vec<_> = renumbered.collect();
    buses.sort_by_key(|bus| bus.modules().min());
    SkinDesignSolution {
        count: modules.len(),
        upper_bound: ground.problem.upper_bound,
        coverage: modules.len() as f64 * ground.cell.area / ground.problem.area,
        strain,
        charts,
        modules,
        buses,
    }
}

fn flat_corners(ground: &Ground, site: Site) -> impl Iterator<Item = Point> {
    let frame = ground.frame(site);
    ground
        .cell
        .corners
        .iter()
        .map(move |&corner| frame.to_chart(corner))
}

/// The place of each of a piece's modules, and the greatest strain under them.
fn places(ground: &Ground, piece: &Piece) -> (HashMap<Site, Place>, f64) {
    let mesh = &ground.surface.mesh;
    let mut places = HashMap::default();
    let mut strain = 0.0_f64;
    let mut part = Vec::new();
    // A corner may overhang its chart by twice the precision.
    let reach = ground
        .cell
        .bounds
        .grown(2.0 * ground.problem.precision.length());
    for flat in &piece.faces {
        ground.for_each_near(&piece.sites, &flat.corners, &reach, |site, frame| {
            ground
                .core
                .clip(flat.corners.map(|corner| frame.to_mould(corner)), &mut part);
            let place = places
                .entry(site)
                .or_insert_with(|| Place::new(ground.cell.corners.len()));
            let points =
                std::iter::once(ground.tiling.centre(site)).chain(flat_corners(ground, site));
            place.see(mesh, flat, points, &part);

            if !part.is_empty() {
                let element = Element::new(ground.surface.laid_flat(flat.face), [0, 1, 2]);
                strain = strain.max(element.stretch(&flat.corners).strain());
            }
        });
    }
    (places, strain)
}
