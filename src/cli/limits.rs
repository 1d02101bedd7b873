//! The flags that limit one request.

use crate::solver::Limits;

const DEFAULT_MAX_BODY_BYTES: usize = 16 << 20;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// The most bytes in a request
    #[arg(long, env = "TILEWRIGHT_MAX_BODY_BYTES", value_name = "N", default_value_t = DEFAULT_MAX_BODY_BYTES)]
    pub max_body_bytes: usize,
    /// The most vertices in a request
    #[arg(long, env = "TILEWRIGHT_MAX_VERTICES", value_name = "N", default_value_t = Limits::default().max_vertices)]
    max_vertices: usize,
    /// The most cells, parts or circles in a result
    #[arg(long, env = "TILEWRIGHT_MAX_ITEMS", value_name = "N", default_value_t = Limits::default().max_items)]
    max_items: usize,
    /// The most pieces in a polygon covering
    #[arg(long, env = "TILEWRIGHT_MAX_PIECES", value_name = "N", default_value_t = Limits::default().max_pieces)]
    max_pieces: usize,
    /// The most triangles in a triangle packing
    #[arg(long, env = "TILEWRIGHT_MAX_TRIANGLES", value_name = "N", default_value_t = Limits::default().max_triangles)]
    max_triangles: usize,
    /// The most parts in a nesting
    #[arg(long, env = "TILEWRIGHT_MAX_PARTS", value_name = "N", default_value_t = Limits::default().max_parts)]
    max_parts: usize,
    /// The most faces in a mesh
    #[arg(long, env = "TILEWRIGHT_MAX_FACES", value_name = "N", default_value_t = Limits::default().max_faces)]
    max_faces: usize,
    /// The longest time limit that a request may set
    #[arg(long, env = "TILEWRIGHT_MAX_TIME_LIMIT_S", value_name = "SECONDS")]
    #[arg(default_value_t = Limits::default().max_time_limit_s as u32, value_parser = clap::value_parser!(u32).range(1..))]
    max_time_limit_s: u32,
}

impl LimitOptions {
    pub fn limits(&self) -> Limits {
        Limits {
            max_vertices: self.max_vertices,
            max_items: self.max_items,
            max_pieces: self.max_pieces,
            max_triangles: self.max_triangles,
            max_parts: self.max_parts,
            max_faces: self.max_faces,
            max_time_limit_s: self.max_time_limit_s.into(),
            ..Limits::default()
        }
    }
}
