//! Prints the tables of docs/performance.md: `cargo bench --features bench --bench figures -- [SECTION...]`.

mod circle_covering;
mod common;
mod drawings;
mod grid_placement;
#[path = "../../src/kinds/polygon_covering/jigsaw.rs"]
mod jigsaw;
mod lattice_packing;
mod nesting;
mod polygon_covering;
#[path = "../../tests/service/scratch_postgres.rs"]
mod scratch_postgres;
#[path = "../../tests/service/server.rs"]
mod server;
mod service;
mod skin_design;
mod stopping;
mod triangle_packing;
mod triangle_records;
mod verification;

fn main() {
    common::run_sections(&[
        ("service", service::throughput),
        ("lists", service::lists),
        ("stopping", stopping::large_jobs),
        ("verification", verification::large_solutions),
        ("nesting-moves", nesting::moves),
        ("nesting-large", nesting::large_orders),
        ("grid-pose", grid_placement::one_pose),
        ("grid-proof", grid_placement::proofs),
        ("grid-several", grid_placement::several_grids),
        ("skin", skin_design::covers),
        ("lattice-convex", lattice_packing::convex),
        ("lattice-other", lattice_packing::other_parts),
        ("lattice-round", lattice_packing::round_blanks),
        ("lattice-memory", lattice_packing::large_sheet),
        ("circles-paper", circle_covering::published_pieces),
        ("circles-size", circle_covering::many_vertices),
        ("cover", polygon_covering::planted_covers),
        ("triangles-pairs", triangle_packing::pair_tests),
        ("triangles-large", triangle_packing::large_orders),
        ("triangles-records", triangle_records::matched),
        ("drawings", drawings::large_dxf),
        ("dispatch", service::dispatch),
    ]);
}
