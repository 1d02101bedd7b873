//! Prints the tables of docs/performance.md: `cargo bench --features bench --bench figures -- [SECTION...]`.

mod circle_covering;
mod common;
mod grid_placement;
mod lattice_packing;
#[path = "../../tests/service/server.rs"]
mod server;
mod service;

fn main() {
    common::run_sections(&[
        ("service", service::throughput),
        ("lists", service::lists),
        ("grid-pose", grid_placement::one_pose),
        ("grid-proof", grid_placement::proofs),
        ("lattice-convex", lattice_packing::convex),
        ("lattice-other", lattice_packing::other_parts),
        ("lattice-memory", lattice_packing::large_sheet),
        ("circles-paper", circle_covering::published_pieces),
        ("circles-size", circle_covering::many_vertices),
    ]);
}
