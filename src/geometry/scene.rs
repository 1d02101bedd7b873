//! A solution in space, as the formats for 3D viewers render it.

use super::mesh::Mesh;

pub struct Scene {
    /// The headline figures, as a sentence.
    pub caption: String,
    pub bodies: Vec<Body>,
}

/// Faces of one colour, which a viewer lists by name.
pub struct Body {
    pub name: String,
    pub paint: Paint,
    pub mesh: Mesh,
}

#[derive(Clone, Copy)]
pub enum Paint {
    /// What the items lie on.
    Container,
    /// Bodies of one tint share a colour.
    Tint(usize),
    /// A darker shade of it.
    DarkTint(usize),
}
