//! The engine's pieces, each against plainer geometry. The kind `nesting` tests them together.

use fearless_simd::{Level, dispatch};
use rand::RngExt;

use super::bands::BandedLayout;
use super::body::{Body, Derivatives, Encounter, Overlap};
use super::catalogue::Catalogue;
use super::compaction::{self, Wall};
use super::layout::OverlappingLayout;
use super::outline::{self, Detail};
use super::part::Orientation;
use super::raster::Raster;
use super::resolution::Scope;
use super::scan::Scanner;
use super::scene::{Placement, Scene};
use super::{Container, Item, Order, Problem, Rotations, bottom_left, constraints, jigsaw};
use crate::geometry::testing::{ragged_rings, rectangle, seeded, shape, star};
use crate::geometry::{Point, Polygon, Pose, Precision, overlay, ring};
use crate::solver::{Control, Cores, Effort, Handle, Settings};

const UPRIGHT: Orientation = Orientation {
    is_mirrored: false,
    angle_deg: 0.0,
};

fn order_on_strip(polygons: Vec<Polygon>, quantity: usize, height: f64, gap: f64) -> Order {
    let item = |polygon| Item {
        polygon,
        quantity,
        rotations: Rotations::Listed(vec![0.0]),
        allow_mirror: false,
    };
    let problem = Problem {
        items: polygons.into_iter().map(item).collect(),
        stock: Vec::new(),
        gap,
        margin: 0.0,
        precision: Precision::new(1e-6 * height),
    };
    Order::new(
        &problem,
        &problem.quantities(),
        &Container::Strip { height },
        &|| false,
    )
    .unwrap()
}

/// Unit squares with their centres at `centres`.
fn scene_of_squares(order: &Order, centres: &[[f64; 2]], wall: f64) -> Scene {
    let at = |&centre: &[f64; 2]| Placement {
        item: 0,
        orientation: UPRIGHT,
        position: centre.into(),
    };
    let mut scene = Scene::of_movable(centres.iter().map(at).collect(), order.room());
    scene.room.max.x = wall;
    scene
}

fn square() -> Vec<Polygon> {
    vec![Polygon::solid(rectangle(Point::ORIGIN, 1.0, 1.0))]
}

#[test]
fn the_overlap_agrees_with_clipping_and_its_derivatives_with_differences() {
    const STEP: f64 = 1e-4;
    let mut random = seeded(1);
    let (mut compared, mut agreeing) = (0, 0);
    for position in star(&mut random, 300, 0.0, 2.0) {
        let [moving, fixed] =
            [(); 2].map(|()| shape(ragged_rings(&mut random, 1.0)).polygons()[0].clone());
        let rings_of =
            |polygon: &Polygon| polygon.rings().map(<[Point]>::to_vec).collect::<Vec<_>>();
        let patterns =
            [&moving, &fixed].map(|polygon| Body::pattern(&outline::pieces(&rings_of(polygon))));
        let overlap_at = |position: Point, angle_deg: f64| -> Overlap {
            let [mut moving, mut fixed] = patterns.clone();
            let at = Encounter {
                x: position.x as f32,
                y: position.y as f32,
                give: 0.0,
            };
            dispatch!(Level::new(), simd => {
                moving.turn(simd, &patterns[0], angle_deg);
                fixed.turn(simd, &patterns[1], 0.0);
                moving.overlap(simd, &fixed, at, Derivatives::ByShiftAndTurn)
            })
        };

        let angle_deg = random.random_range(0.0..360.0);
        let overlap = overlap_at(position, angle_deg);
        let common = overlay::intersection(
            &rings_of(&moving.posed(&Pose::new(position, angle_deg))),
            &rings_of(&fixed),
        );
        assert_eq!(overlap.value > 0.0, !common.is_empty());

        // A difference is off where the deciding side changes within the step, which is seldom.
        if overlap.value > 1e-3 {
            let nudged = |step: f64| {
                overlap_at(
                    position + Point::new(step, 2.0 * step),
                    angle_deg + step.to_degrees(),
                )
                .value
            };
            let slope = (nudged(STEP) - nudged(-STEP)) / (2.0 * STEP as f32);
            let expected = 2.0 * (overlap.by_x + 2.0 * overlap.by_y + overlap.by_turn);
            compared += 1;
            agreeing += usize::from((slope - expected).abs() < 0.05 * (1.0 + expected.abs()));
        }
    }
    assert!(
        compared > 100 && agreeing > compared * 9 / 10,
        "{agreeing} of {compared}"
    );
}

#[test]
fn a_scan_finds_the_one_free_place() {
    let order = order_on_strip(square(), 12, 3.0, 0.0);
    let catalogue = Catalogue::new(&order, Detail::COARSE);
    let mut centres: Vec<[f64; 2]> = (0..12)
        .map(|site| [f64::from(site / 3) + 0.5, f64::from(site % 3) + 0.5])
        .collect();
    let free_place = Point::from(std::mem::replace(&mut centres[7], [0.9, 0.9]));
    let layout = OverlappingLayout::new(&catalogue, &scene_of_squares(&order, &centres, 4.0));

    let (mut scanner, mut random) = (Scanner::new(), seeded(2));
    for _ in 0..10 {
        scanner.scan(&layout, 7, &[UPRIGHT], &mut random);
        assert!(
            scanner
                .next_place(&layout, 7)
                .unwrap()
                .position
                .distance(free_place)
                < 0.2
        );
    }
}

#[test]
fn compaction_closes_gaps_undoes_overlaps_and_gives_up_on_a_jam() {
    let order = order_on_strip(square(), 4, 2.0, 0.0);
    let catalogue = Catalogue::new(&order, Detail::COARSE);
    let untidy = scene_of_squares(
        &order,
        &[[0.51, 0.5], [0.5, 1.49], [1.55, 0.51], [1.49, 1.5]],
        2.1,
    );
    let closed = compaction::close_up(&catalogue, &untidy, Wall::Pressed, &|| false).unwrap();
    assert!((closed.wall() - 2.0).abs() < 1e-4, "{}", closed.wall());

    let too_short = scene_of_squares(
        &order,
        &[[0.5, 0.5], [0.5, 1.5], [1.499, 0.5], [1.499, 1.5]],
        1.999,
    );
    assert!(compaction::close_up(&catalogue, &too_short, Wall::Fixed, &|| false).is_none());
}

#[test]
fn a_long_layout_stays_valid_while_its_bands_are_shortened() {
    let mut random = seeded(3);
    let mut polygons: Vec<Polygon> = (0..5)
        .map(|_| Polygon::solid(star(&mut random, 7, 0.5, 1.0)))
        .collect();
    polygons.push(Polygon::solid(rectangle(Point::ORIGIN, 5.0, 0.2)));
    let order = order_on_strip(polygons, 80, 7.0, 0.1);
    let catalogue = Catalogue::new(&order, Detail::COARSE);
    let start = bottom_left::construct(&catalogue, &order.wanted(), Scope::ONE_SHEET, &|| false)
        .swap_remove(0);

    let handle = Handle::new(Cores::of_machine());
    let control = Control::new(Settings::unhurried(Effort::Best, 2), &handle, &|(): ()| ());
    let mut layout = BandedLayout::new(&catalogue, start, random);
    let before = layout.wall;
    for _ in 0..3 {
        layout.pass(&control, |band, _| {
            compaction::close_up(&catalogue, &band.scene, Wall::Pressed, &|| false)
                .unwrap_or_else(|| band.scene.clone())
        });
    }
    assert!(layout.wall < before - 0.1 && layout.placements.len() == 480);

    let mut whole = Scene::of_movable(layout.placements, order.room());
    whole.room.max.x = layout.wall;
    let near = constraints::list(&catalogue, &whole, 0.01, &|| false).unwrap();
    assert!(near.len() > 480 && near.iter().all(|constraint| constraint.slack > -1e-9));
}

#[test]
fn a_simplified_outline_holds_the_true_one_and_adds_no_more_than_allowed() {
    let mut random = seeded(4);
    for _ in 0..10 {
        let rings = vec![star(&mut random, 300, 0.99, 1.0)];
        let area = ring::total_area(&rings);
        let simpler = outline::simplified(&rings, area, Detail::COARSE);
        assert!(
            simpler[0].len() < 100
                && ring::total_area(&overlay::difference(&rings, &simpler)) < 1e-9
        );
        assert!(ring::total_area(&simpler) <= area + Detail::COARSE.added_area * area.sqrt());
    }
}

#[test]
fn the_cells_of_a_crooked_grid_go_back_together() {
    const CELLS: usize = 6;
    let mut random = seeded(5);
    let mut crooked = |line: usize| {
        line as f64
            + if line.is_multiple_of(CELLS) {
                0.0
            } else {
                random.random_range(-0.3..0.3)
            }
    };
    let nodes: Vec<Point> = (0..(CELLS + 1).pow(2))
        .map(|node| Point::new(crooked(node % (CELLS + 1)), crooked(node / (CELLS + 1))))
        .collect();
    let cell = |number: usize| {
        let first = number + number / CELLS;
        Polygon::solid(
            [first, first + 1, first + CELLS + 2, first + CELLS + 1]
                .map(|node| nodes[node])
                .to_vec(),
        )
    };

    let order = order_on_strip((0..CELLS * CELLS).map(cell).collect(), 1, CELLS as f64, 0.0);
    let layout = jigsaw::assemble(&order, &|| false).unwrap();
    assert!(
        (Catalogue::new(&order, Detail::COARSE).right_end(&layout) - CELLS as f64).abs() < 1e-4
    );
}

#[test]
fn a_raster_of_a_long_low_room_keeps_the_cell_that_it_is_given() {
    let raster = Raster::new(&[], Point::new(1e6, 1e-3), 100.0);
    assert!(raster.grid.values.len() < 100_000);
}
