use std::f64::consts::PI;

use rand::RngExt;

use super::testing::{cone, cuboid, dome, plate, sheet, turned};
use super::*;
use crate::geometry::testing::seeded;
use crate::geometry::{Mesh, Point, Point3, Segment, ring};

const TIGHT: SeamRule = SeamRule {
    distance: 1e-3,
    angle: 1e-3,
};
const LOOSE: SeamRule = SeamRule {
    distance: 10.0,
    angle: 0.4,
};

fn whole_chart(surface: &Surface, first: usize, seams: SeamRule) -> Chart {
    let start = vec![surface.laid_flat(first)];
    let nearest_first = |_, side: Segment| Some(side.distance_to(Point::ORIGIN));
    let loose = unfold(surface, start, seams, nearest_first, &|| false).unwrap();
    assert_eq!(loose.len(), surface.sound_faces.len());
    Chart::sew(surface, &loose, 0, seams).unwrap()
}

fn most_strain(chart: &Chart) -> f64 {
    let strain = |element| chart.stretch(element).strain();
    chart.elements.iter().map(strain).fold(0.0, f64::max)
}

/// A sphere's cap, of this angle from its pole to the middle of a side.
fn cap(angle: f64) -> Mesh {
    sheet([21; 2], |u, v| {
        let [x, y] = [u, v].map(|along| (2.0 * along - 1.0) * angle.tan());
        Point3::new(x, y, 1.0).unit() * 100.0
    })
}

#[test]
fn a_tube_a_cone_and_a_box_are_cut_and_lie_flat_without_strain() {
    let meshes = [
        cone([30.0, 30.0], 80.0, 24),
        cone([50.0, 10.0], 60.0, 24),
        cone([50.0, 0.0], 60.0, 24),
        cuboid([10.0, 20.0, 30.0]),
    ];
    for mesh in meshes {
        let vertices = mesh.vertices.len();
        let chart = whole_chart(&Surface::new(mesh), 3, TIGHT);
        assert!(most_strain(&chart) < 1e-9, "{}", most_strain(&chart));
        assert!(chart.points.len() > vertices, "nothing is cut");
    }
}

#[test]
fn an_outline_has_only_the_rim_and_loses_a_long_fringe() {
    let outline_of = |mesh: Mesh, first: usize| {
        let chart = whole_chart(&Surface::new(mesh), first, TIGHT);
        let rings = outline(&chart, &chart.elements, 5.0, &|| false).unwrap();
        let area: f64 = rings.iter().map(|ring| ring::signed_area(ring)).sum();
        (rings.concat().len(), area)
    };
    let (corners, area) = outline_of(plate(40.0, 30.0, 5), 7);
    assert!(corners == 20 && (area - 1200.0).abs() < 1e-9);

    // Seen from the floor of a cup, its wall falls apart into strips.
    let (_, area) = outline_of(turned(&[[0.0, 0.0], [50.0, 0.0], [50.0, 80.0]], 400), 0);
    assert!((area / (PI * 2500.0) - 1.0).abs() < 0.02, "{area}");
}

#[test]
fn a_shallow_cap_needs_no_cut_and_its_strain_grows_with_its_area() {
    let strain_of = |angle: f64| {
        let surface = Surface::new(cap(angle));
        let mut chart = whole_chart(&surface, surface.sound_faces.len() / 2, LOOSE);
        assert_eq!(chart.points.len(), surface.mesh.vertices.len());
        chart.relax(20, 0.0, &|| false).unwrap();
        most_strain(&chart)
    };
    let (small, large) = (strain_of(0.15), strain_of(0.3));
    assert!(large < 0.03, "{large}");
    assert!((3.4..4.4).contains(&(large / small)), "{small} {large}");
}

#[test]
fn strain_is_the_greatest_change_of_a_length_and_its_energy_has_the_stated_gradient() {
    let element = Element::new(Surface::new(dome(9.0, 3)).laid_flat(4), [0, 1, 2]);
    let true_shape = Surface::new(dome(9.0, 3)).laid_flat(4).corners;
    let scaled = |x: f64, y: f64| true_shape.map(|at| Point::new(-y * at.y, x * at.x));
    assert!((element.stretch(&scaled(1.1, 0.97)).strain() - 0.1).abs() < 1e-12);
    assert!((element.stretch(&scaled(1.1, 0.8)).strain() - 0.2).abs() < 1e-12);
    assert!((element.stretch(&scaled(1.0, -1.0)).area_ratio() + 1.0).abs() < 1e-12);

    let (points, pressure, step) = (scaled(1.2, 0.9), 0.3, 1e-6);
    let energy = |points: &[Point], gradients: &mut [Point]| {
        let stretch = element.stretch(points);
        let of_area = pressure * element.area * stretch.area_ratio();
        element.add_strain_energy(&stretch, 0.05, pressure, gradients) + of_area
    };
    let mut gradients = [Point::ORIGIN; 3];
    let before = energy(&points, &mut gradients);
    for corner in 0..3 {
        let (mut moved, direction) = (points, Point::new(0.6, 0.8));
        moved[corner] = moved[corner] + direction * step;
        let slope = (energy(&moved, &mut [Point::ORIGIN; 3]) - before) / step;
        assert!((slope - gradients[corner].dot(direction)).abs() < 1e-4);
    }
}

#[test]
fn a_map_of_a_stand_in_is_carried_back_to_every_face() {
    let fine = Surface::new(sheet([60; 2], |u, v| {
        Point3::new(50.0 * u.sin(), 50.0 * v, 50.0 * u.cos())
    }));
    let coarse = coarsen(&fine, 10.0, 0.2, &|| false).unwrap();
    assert!(coarse.surface.sound_faces.len() * 20 < fine.sound_faces.len());
    assert!((coarse.surface.mesh.area() / fine.mesh.area() - 1.0).abs() < 0.005);

    let map = whole_chart(&coarse.surface, 0, LOOSE);
    let guests = |element| coarse.carried_back(&fine, map.flat(element));
    let loose: Vec<FlatFace> = map.elements.iter().flat_map(guests).collect();
    assert_eq!(loose.len(), fine.sound_faces.len());
    assert!(most_strain(&Chart::sew(&fine, &loose, 0, LOOSE).unwrap()) < 0.02);
    assert!(coarsen(&fine, 10.0, 0.2, &|| true).is_none());
}

#[test]
fn a_soup_of_faces_is_welded_and_turned_outward() {
    let (clean, mut random) = (cuboid([10.0, 20.0, 30.0]), seeded(1));
    let mut soup = Mesh::default();
    for face in (0..12).chain([5]) {
        let mut noisy =
            |corner| corner + Point3::from([0; 3].map(|_| random.random_range(-5e-6..5e-6)));
        let mut corners = clean.corners(face).map(&mut noisy);
        if face < 9 {
            corners.reverse();
        }
        soup.add_fan(corners);
    }
    soup.add_fan([Point3::ORIGIN; 3]);

    let (mesh, repairs) = repair(soup);
    assert_eq!((mesh.vertices.len(), mesh.faces.len()), (8, 12));
    let Repairs {
        empty_faces,
        doubled_faces,
        turned_faces,
        ..
    } = repairs;
    assert_eq!([empty_faces, doubled_faces, turned_faces], [1, 1, 9]);
    assert!(is_closed(&mesh) && flaws(&mesh).is_empty());
    for face in 0..12 {
        let outward = mesh.corners(face)[0] - Point3::new(5.0, 10.0, 15.0);
        assert!(mesh.area_vector(face).dot(outward) > 0.0);
    }
}

#[test]
fn neither_a_face_without_area_nor_a_t_junction_leaves_a_crack() {
    let at = [[0., 0.], [4., 0.], [2., 0.], [2., 3.], [2., -3.]];
    let faces = [[0, 2, 3], [2, 1, 3], [1, 0, 4], [0, 1, 2]];
    for count in [3, 4] {
        let cracked = Mesh {
            vertices: at.map(|[x, y]| Point3::new(x, y, 0.0)).to_vec(),
            faces: faces[..count].to_vec(),
        };
        assert!(flaws(&cracked).last().unwrap().contains("along a crack"));
        let surface = Surface::new(repair(cracked).0);
        let rim = surface.sides().filter(|&(_, across)| across == Across::Rim);
        assert_eq!((rim.count(), surface.mesh.area()), (4, 12.0));
    }
}

#[test]
fn an_edge_of_three_faces_is_a_seam() {
    let mut mesh = plate(10.0, 10.0, 1);
    mesh.vertices.push(Point3::new(5.0, 5.0, 9.0));
    mesh.faces.push([0, 2, 4]);
    assert!(flaws(&mesh)[0].contains("three or more faces"));
    let surface = Surface::new(mesh);
    let seams = surface
        .sides()
        .filter(|&(_, across)| across == Across::Seam);
    assert_eq!(seams.count(), 3);
}

#[test]
fn regions_end_at_creases_and_the_largest_is_first() {
    let mesh = cuboid([10.0, 20.0, 30.0]);
    let area = |faces: &Vec<usize>| mesh.part(faces.iter().map(|&at| mesh.faces[at])).area();
    let areas: Vec<f64> = smooth_regions(&mesh, 89.0).iter().map(area).collect();
    assert_eq!(areas, [600.0, 600.0, 300.0, 300.0, 200.0, 200.0]);
    assert_eq!(smooth_regions(&mesh, 91.0).len(), 1);
}

#[test]
fn a_cavity_keeps_its_faces_and_looks_inward() {
    let (mut hollow, cavity) = (cuboid([30.0; 3]), cuboid([20.0; 3]));
    for face in 0..12 {
        let corners = cavity.corners(face).map(|at| at + Point3::from([5.0; 3]));
        hollow.add_fan(corners.into_iter().rev());
    }
    let (mesh, repairs) = repair(hollow);
    assert_eq!(repairs, Repairs::default());
    assert_eq!(
        [inward_share(&mesh, 0..12), inward_share(&mesh, 12..24)],
        [0.0, 1.0]
    );
    assert_eq!(inward_share(&plate(9.0, 9.0, 3), 0..18), 0.0);
}

#[test]
fn covers_that_lie_side_by_side_do_not_look_inward() {
    let (tube, mut row) = (cone([30.0; 2], 80.0, 24), Mesh::default());
    for shift in [0.0, 200.0, 400.0].map(|x| Point3::new(x, 0.0, 0.0)) {
        for face in 0..tube.faces.len() {
            row.add_fan(tube.corners(face).map(|corner| corner + shift));
        }
    }
    let mut row = repair(row).0;
    assert_eq!(inward_share_by_components(&row), 0.0);

    for face in &mut row.faces[..tube.faces.len()] {
        face.swap(1, 2);
    }
    assert!((inward_share_by_components(&row) - 1.0 / 3.0).abs() < 1e-9);
}
