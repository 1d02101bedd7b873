//! The limits that keep one request from exhausting the service.

/// What one request may ask for.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_vertices: usize,
    /// Cells, parts or circles in a result.
    pub max_items: usize,
    pub max_pieces: usize,
    pub max_triangles: usize,
    /// Parts in a nesting.
    pub max_parts: usize,
    /// Of a surface.
    pub max_faces: usize,
    pub max_time_limit_s: f64,
    /// Whether `arcs` that do not match their shape are refused. Otherwise they are left out.
    pub refuses_stray_arcs: bool,
}

impl Limits {
    pub const NONE: Self = Self {
        max_vertices: usize::MAX,
        max_items: usize::MAX,
        max_pieces: usize::MAX,
        max_triangles: usize::MAX,
        max_parts: usize::MAX,
        max_faces: usize::MAX,
        max_time_limit_s: f64::MAX,
        refuses_stray_arcs: false,
    };
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_vertices: 100_000,
            max_items: 250_000,
            max_pieces: 1000,
            max_triangles: 10_000,
            max_parts: 20_000,
            max_faces: 300_000,
            max_time_limit_s: 3600.0,
            refuses_stray_arcs: true,
        }
    }
}
