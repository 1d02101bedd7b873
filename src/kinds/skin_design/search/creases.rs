//! The regions that sharp creases part, as the wall and the lids of a can.
//!
//! A chart may cross a crease, and round a straight one that gains room. Along a curved one it is
//! slit all over, and a patch on each side holds more.

use crate::surface::{Across, Surface, smooth_regions};

/// Below a chamfer's angle, and above those between the faces of a coarse mesh.
const SHARP_DEG: f64 = 40.0;

pub struct Creases {
    /// For each face, its region. The largest is 0.
    pub region_of: Vec<usize>,
    /// Whether any lies between two regions that each have the area for a patch.
    pub part_patches: bool,
}

impl Creases {
    pub fn of(surface: &Surface, patch_area: f64) -> Self {
        let mesh = &surface.mesh;
        let mut region_of = vec![0; mesh.faces.len()];
        let mut areas = Vec::new();
        for (region, faces) in smooth_regions(mesh, SHARP_DEG).into_iter().enumerate() {
            faces.iter().for_each(|&face| region_of[face] = region);
            areas.push(mesh.area_of(faces));
        }

        let part_patches = surface.sides().any(|(side, across)| {
            let Across::Face(beyond) = across else {
                return false;
            };
            let [own, other] = [side, beyond].map(|side| region_of[side.face]);
            own != other && areas[own].min(areas[other]) >= patch_area
        });
        Self {
            region_of,
            part_patches,
        }
    }
}
