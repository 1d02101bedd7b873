//! Prints the tables of docs/performance.md: `cargo bench --features bench --bench figures -- [SECTION...]`.

mod common;
mod grid_placement;
#[path = "../../tests/service/server.rs"]
mod server;
mod service;

fn main() {
    common::run_sections(&[
        ("service", service::throughput),
        ("lists", service::lists),
        ("grid-pose", grid_placement::one_pose),
        ("grid-proof", grid_placement::proofs),
    ]);
}
