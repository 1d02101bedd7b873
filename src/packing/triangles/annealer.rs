//! What the annealing of triangles can do for a search.

use std::sync::OnceLock;

use rand_pcg::Pcg64Mcg;

use super::basin_hopping::BasinHopper;
use super::overlapping_layout::{self, OverlappingLayout, RigidBody};
use super::set::TriangleSet;
use super::sheet_annealing::SheetAnnealing;
use super::triangle::{Layout, Placement, TriangleControl};
use super::{equal, moves, strip_annealing};
use crate::optimize::descent::Descent;

/// Separation goes on while it gains this share. It is patient, since an exact fit leaves little room to slide.
const LEAST_SEPARATION_GAIN: f64 = 0.02;

pub struct Annealer<'a> {
    set: &'a TriangleSet,
    bodies: Vec<RigidBody>,
    similar: OnceLock<Vec<Vec<u32>>>,
}

impl<'a> Annealer<'a> {
    pub fn new(set: &'a TriangleSet) -> Self {
        Self {
            set,
            bodies: overlapping_layout::rigid_bodies(set),
            similar: OnceLock::new(),
        }
    }

    fn similar(&self) -> &[Vec<u32>] {
        self.similar.get_or_init(|| moves::similar_kinds(self.set))
    }

    /// The shortest layout found from the valid `start`, until one `is_least`. Gains are offered.
    pub fn shorten(
        &self,
        start: Layout,
        is_least: &dyn Fn(&[Placement]) -> bool,
        control: &TriangleControl,
    ) -> Layout {
        strip_annealing::shorten(
            self.set,
            &self.bodies,
            self.similar(),
            start,
            is_least,
            control,
        )
    }

    /// A valid layout of triangles from `sheet` and `left`, with more area than `sheet`. It tries
    /// in other ways as the `failures` before it mount up.
    pub fn fuller(
        &self,
        sheet: &[Placement],
        left: &[usize],
        failures: usize,
        random: Pcg64Mcg,
        control: &TriangleControl,
    ) -> Option<Layout> {
        let mut annealing = SheetAnnealing {
            set: self.set,
            bodies: &self.bodies,
            control,
            hopper: BasinHopper::new(self.similar(), random),
            failures,
        };
        annealing.run(sheet, left)
    }

    /// The fullest sheet that is found from the valid `start`, with triangles of `kind`
    /// and no others. Gains are offered. `None` if a sheet holds too many for that search.
    pub fn fill_with_equal(
        &self,
        kind: usize,
        start: Layout,
        aim: equal::Aim,
        control: &TriangleControl,
    ) -> Option<Layout> {
        let sheet = equal::Sheet::new(self.set, &self.bodies, kind)?;
        Some(equal::fill(&sheet, start, aim, control))
    }

    /// Slides a layout of `width` until its triangles are apart. `None` if they jam.
    pub fn separated(
        &self,
        layout: &[Placement],
        width: f64,
        control: &TriangleControl,
    ) -> Option<Layout> {
        let mut layout = OverlappingLayout::new(self.set, &self.bodies, layout, width);
        if !layout.is_valid() {
            layout.separate(&mut Descent::default(), LEAST_SEPARATION_GAIN, control);
        }
        layout.is_valid().then(|| layout.placements())
    }
}
