//! A piece while it is worked on: a chart with room round its cells, and the walls on that chart.

use super::ground::{Ground, Sites};
use super::mould::Mould;
use super::piece::Piece;
use super::poll::Poll;
use super::skin::Skin;
use crate::geometry::{Point, Segment};
use crate::surface::{Across, Chart, ChartPoint, Element, FlatFace, Side, Weights};

/// A wall is pushed as a whole, so it is at most this share of a cell's size long, or of the
/// margin if that is more.
const LONGEST_WALL: f64 = 0.5;

/// A segment of the surface that cells keep clear of. They belong on its left.
pub struct Wall {
    pub ends: [ChartPoint; 2],
    pub kind: WallKind,
}

#[derive(Clone, Copy)]
pub enum WallKind {
    Rim,
    /// A seam, or the end of the chart.
    Seam,
    /// The border of another piece's tiles.
    Neighbour,
}

impl Wall {
    pub fn at(&self, points: &[Point]) -> Segment {
        Segment::new(self.ends[0].at(points), self.ends[1].at(points))
    }

    /// What must keep clear of it, and by how much.
    pub fn rule<'a>(&self, ground: &'a Ground) -> (&'a Mould, f64) {
        match self.kind {
            WallKind::Rim => (&ground.cell, ground.problem.margin),
            WallKind::Seam => (&ground.cell, ground.from_seams),
            WallKind::Neighbour => (&ground.tile, 0.0),
        }
    }
}

/// Where a piece is made: on which ground, among which other pieces, and until when.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub ground: &'a Ground<'a>,
    pub others: &'a Skin,
    pub poll: &'a Poll<'a>,
}

pub struct Draft<'a> {
    pub setting: Setting<'a>,
    pub chart: Chart,
    pub sites: Sites,
    pub walls: Vec<Wall>,
    /// The ground's, unless a lower one is tried.
    pub max_strain: f64,
}

impl<'a> Setting<'a> {
    pub fn new(ground: &'a Ground, others: &'a Skin, poll: &'a Poll) -> Self {
        Self {
            ground,
            others,
            poll,
        }
    }

    /// The cells at `sites` need not fit.
    pub fn draft(self, chart: Chart, sites: Sites) -> Option<Draft<'a>> {
        let mut walls = Vec::new();
        for element in &chart.elements {
            self.poll.go_on()?;
            self.add_walls(&chart, element, &mut walls);
        }
        Some(Draft {
            setting: self,
            chart,
            sites,
            walls,
            max_strain: self.ground.max_strain,
        })
    }

    /// A draft of the cells at `sites`, on the chart of `faces` with `room` more all round them.
    pub fn reopened(self, faces: Vec<FlatFace>, sites: Sites, room: f64) -> Option<Draft<'a>> {
        let Self { ground, poll, .. } = self;
        let pinned = faces.len();
        let loose = ground.widened(faces, &sites, room, poll.should_stop)?;
        let chart = Chart::sew(ground.surface, &loose, pinned, ground.seams)?;
        self.draft(chart, sites)
    }

    fn add_walls(self, chart: &Chart, element: &Element, walls: &mut Vec<Wall>) {
        let Self { ground, others, .. } = self;
        let longest = LONGEST_WALL * ground.size.max(ground.problem.margin);
        let mut add = |[from, to]: [Weights; 2], kind: WallKind| {
            let [start, end] = [from, to].map(|end| element.point(end).at(&chart.points));
            let parts = (start.distance(end) / longest).ceil().max(1.0);
            let after = |part: usize| element.point(from.lerp(to, part as f64 / parts));
            walls.extend((0..parts as usize).map(|part| Wall {
                ends: [after(part), after(part + 1)],
                kind,
            }));
        };

        for side in Side::all_of(element.face) {
            let ends = side.ends(&Weights::CORNERS);
            if ground.surface.across(side) == Across::Rim {
                add(ends, WallKind::Rim);
            } else if chart.is_open(ground.surface, element, side) {
                add(ends, WallKind::Seam);
            }
        }
        for piece in others.claimants(element.face) {
            for &border in &piece.claim_on(element.face).borders {
                add(border, WallKind::Neighbour);
            }
        }
    }
}

impl Draft<'_> {
    /// What one squeeze of it costs, in the units of [`Ground::work`].
    pub fn work(&self) -> usize {
        self.chart.elements.len() + self.sites.len()
    }

    /// All its cells fit. `None` if they are too few for a patch, or if told to stop.
    pub fn into_piece(self) -> Option<Piece> {
        let Setting { ground, poll, .. } = self.setting;
        if self.sites.len() < ground.problem.min_patch_cells {
            return None;
        }
        Piece::new(ground, &self.chart, self.sites, poll)
    }
}
