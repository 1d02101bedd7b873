//! Adds parts to a sheet where none fits: it drops them on the others, and separates all.

use rand_pcg::Pcg64Mcg;

use super::catalogue::Catalogue;
use super::compaction::Wall;
use super::order::Order;
use super::outline::Detail;
use super::problem::PlacedPart;
use super::scene::{Placement, Scene};
use super::separator::{Persistence, Separator};
use crate::geometry::{Bounds, Point};

/// On a fuller sheet only this many parts move, the nearest to the place. Those round them stand still.
pub const MOST_MOVABLE: usize = 150;

/// The parts of a sheet that may move when others are added at one place.
pub struct Neighbourhood {
    scene: Scene,
    /// All that stand still, near or far.
    others: Vec<Placement>,
}

impl Neighbourhood {
    pub fn new(catalogue: &Catalogue, layout: &[Placement], place: Point) -> Self {
        let mut scene = Scene::of_movable(layout.to_vec(), catalogue.order.room());
        if layout.len() <= MOST_MOVABLE {
            return Self {
                scene,
                others: Vec::new(),
            };
        }

        let distance = |placement: &Placement| {
            (placement.position.x - place.x)
                .abs()
                .max((placement.position.y - place.y).abs())
        };
        scene
            .movable
            .select_nth_unstable_by(MOST_MOVABLE, |a, b| distance(a).total_cmp(&distance(b)));
        let others = scene.movable.split_off(MOST_MOVABLE);

        let corners = scene
            .movable
            .iter()
            .flat_map(|placement| catalogue.extent(placement).corners());
        let near = Bounds::around(corners.chain([place])).grown(1.0);
        scene.room = Bounds {
            min: scene.room.nearest_to(near.min),
            max: scene.room.nearest_to(near.max),
        };
        let reaches_in = |placement: &&Placement| {
            scene
                .room
                .grown(catalogue.form_of(placement).radius)
                .contains(placement.position)
        };
        scene.fixed = others.iter().filter(reaches_in).copied().collect();
        Self { scene, others }
    }

    pub fn room(&self) -> Bounds {
        self.scene.room
    }

    /// The whole sheet with the `added` parts, if they come apart.
    pub fn with(
        mut self,
        added: &[Placement],
        separator: &Separator,
        random: &mut Pcg64Mcg,
    ) -> Option<Vec<Placement>> {
        self.scene.movable.extend(added);
        let separation = separator.separate(self.scene, random);
        if !separation.is_apart {
            return None;
        }
        self.others.extend(separation.scene.movable);
        Some(self.others)
    }
}

/// The same for a kind that has a search of its own, in the caller's coordinates.
pub struct Inserter<'a> {
    catalogue: Catalogue<'a>,
}

impl<'a> Inserter<'a> {
    /// The order's container is one sheet.
    pub fn new(order: &'a Order) -> Self {
        Self {
            catalogue: Catalogue::new(order, Detail::FINE),
        }
    }

    /// The valid `layout` with one more part, which starts at `added`. `None` if that takes more than `moves`.
    pub fn insert(
        &self,
        layout: &[PlacedPart],
        added: &PlacedPart,
        moves: usize,
        random: &mut Pcg64Mcg,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Vec<PlacedPart>> {
        /// Long enough for the weights to move any part.
        const PATIENCE: usize = 100;
        let order = self.catalogue.order;
        let added = order.placements(&[*added])[0];
        if order.parts[added.item].orientations.is_empty() {
            return None;
        }
        let layout = order.placements(layout);

        let separator = Separator {
            catalogue: &self.catalogue,
            persistence: Persistence {
                patience: PATIENCE,
                strikes: usize::MAX,
                most_moves: moves,
            },
            wall: Wall::Fixed,
            should_stop,
        };
        let fuller = Neighbourhood::new(&self.catalogue, &layout, added.position).with(
            &[added],
            &separator,
            random,
        )?;
        Some(order.all_placed(&fuller))
    }
}
