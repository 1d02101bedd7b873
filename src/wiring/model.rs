//! A patch as a graph, and a bus as solutions state it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// For each module, the modules that share an edge with it.
pub type Graph = Vec<Vec<usize>>;

/// A tree of modules within one patch. Modules are numbered from 0, through all patches in order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Bus {
    /// The module at which the bus enters the patch. Its address is 0.
    pub root: usize,
    /// `[from, to]`, across a shared edge and from a module already reached. The first link's `to`
    /// has the address 1, and so on.
    pub links: Vec<[usize; 2]>,
}

impl Bus {
    /// In the order of their addresses.
    pub fn modules(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.root).chain(self.links.iter().map(|&[_, to]| to))
    }

    pub fn size(&self) -> usize {
        self.links.len() + 1
    }

    pub fn renumbered(&self, number_of: impl Fn(usize) -> usize) -> Self {
        Self {
            root: number_of(self.root),
            links: self.links.iter().map(|link| link.map(&number_of)).collect(),
        }
    }
}
