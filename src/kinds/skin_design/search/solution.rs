//! States a wired skin as the solution does: flat cells, and where they lie in space.

use foldhash::HashMap;

use super::finish::WiredSkin;
use super::ground::Ground;
use super::piece::Piece;
use crate::geometry::{Point, Point3, Pose, ring};
use crate::grid::{Patch, Site, patches_of};
use crate::kinds::skin_design::model::{Chart, Module, SkinDesignSolution};
use crate::surface::{Element, Nearest};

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

/// What the faces seen so far say of where a module lies.
struct Place {
    /// The centre and then each corner: how far it is outside the nearest face, and where it is on that.
    points: Vec<(f64, Point3)>,
    /// The faces' normals, each as long as its area on the surface under the module.
    normal: Point3,
}

impl Place {
    fn module(self) -> Module {
        let mut points = self.points.into_iter().map(|(_, point)| point);
        Module {
            centre: points.next().expect("the centre is first"),
            normal: self.normal.unit(),
            corners: points.collect(),
        }
    }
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
            let place = places.entry(site).or_insert_with(|| Place {
                points: vec![(f64::INFINITY, Point3::ORIGIN); 1 + ground.cell.corners.len()],
                normal: Point3::ORIGIN,
            });
            let wanted =
                std::iter::once(ground.tiling.centre(site)).chain(flat_corners(ground, site));
            for (nearest, point) in place.points.iter_mut().zip(wanted) {
                let Nearest { distance, weights } = flat.nearest_to(point);
                if distance < nearest.0 {
                    *nearest = (distance, weights.among(mesh.corners(flat.face)));
                }
            }

            ground
                .core
                .clip(flat.corners.map(|corner| frame.to_mould(corner)), &mut part);
            if !part.is_empty() {
                let share = ring::signed_area(&part) / flat.area();
                place.normal = place.normal + mesh.area_vector(flat.face) * share;
                let element = Element::new(ground.surface.laid_flat(flat.face), [0, 1, 2]);
                strain = strain.max(element.stretch(&flat.corners).strain());
            }
        });
    }
    (places, strain)
}
