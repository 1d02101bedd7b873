//! The medial axis: the centres of the discs that lie in a region and in no larger such disc.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::bone::{Bone, Quadratic, Site};
use super::voronoi::{Chord, Voronoi};
use crate::geometry::disc::Disc;
use crate::geometry::{BoundaryIndex, Point, Segment, ring};

/// Turns of the grid, in radians, to try until the diagram passes its check.
const GRID_TURNS: [f64; 4] = [0.0, 0.31, 1.17, 2.03];
const AREA_TOLERANCE: f64 = 1e-6;

/// A disc of the axis.
#[derive(Clone, Copy)]
pub struct Spot {
    pub bone: usize,
    pub share: f64,
}

pub struct Axis {
    pub bones: Vec<Bone>,
    /// Each bone's two nodes.
    pub nodes: Vec<[u32; 2]>,
    /// The bones at node `n`, from `first_at[n]` to `first_at[n + 1]`.
    at_nodes: Vec<u32>,
    first_at: Vec<u32>,
    /// The stretches of the boundary that each bone's discs touch.
    feet: RTree<GeomWithData<Segment, u32>>,
    pub boundary: BoundaryIndex,
    /// No disc is off by more than this.
    pub error: f64,
}

impl Axis {
    /// The axis of a region round the origin, and a diagram that is right up to `outward` from it.
    pub fn new(
        rings: &[Vec<Point>],
        outward: f64,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<(Self, Voronoi)> {
        GRID_TURNS
            .into_iter()
            .take_while(|_| !should_stop())
            .find_map(|turn| {
                let voronoi = Voronoi::new(rings, outward, turn, should_stop)?;
                Some((Self::checked(&voronoi, should_stop)?, voronoi))
            })
    }

    /// The crate admits to bugs, so each bone's ends must be equally far from its two sites, and
    /// the areas between bones and their sites must add up to the region's.
    fn checked(voronoi: &Voronoi, should_stop: &dyn Fn() -> bool) -> Option<Self> {
        let (boundary, error) = (voronoi.boundary(), 2.0 * voronoi.step);
        let (mut bones, mut nodes, mut feet) = (Vec::new(), Vec::new(), Vec::new());
        let mut area = 0.0;
        let is_first = |edge: &&boostvoronoi::prelude::Edge| {
            edge.twin()
                .is_ok_and(|twin| edge.id().usize() < twin.usize())
        };
        let primary = voronoi
            .half_edges()
            .iter()
            .filter(is_first)
            .filter(|edge| edge.is_primary());
        for stretch in primary.filter_map(|edge| voronoi.bone(edge)) {
            if should_stop() {
                return None;
            }
            if !is_inside(&stretch, &boundary, error) {
                continue;
            }
            for site in stretch.sites {
                let [from, to] = stretch.bone.ends.map(|end| site.foot_of(end.centre));
                let is_touched = |foot: Point, end: Disc| {
                    (foot.distance(end.centre) - end.radius).abs() <= error
                };
                (is_touched(from, stretch.bone.ends[0]) && is_touched(to, stretch.bone.ends[1]))
                    .then_some(())?;
                area += area_between(&stretch.bone, site, from.distance(to));
                feet.push(GeomWithData::new(
                    Segment::new(from, to),
                    bones.len() as u32,
                ));
            }
            bones.push(stretch.bone);
            nodes.push(stretch.nodes.map(|node| node as u32));
        }
        let expected: f64 = voronoi
            .rings
            .iter()
            .map(|ring| ring::signed_area(ring))
            .sum();
        ((area - expected).abs() <= AREA_TOLERANCE * expected).then_some(())?;

        if should_stop() {
            return None;
        }
        let mut ends: Vec<(u32, u32)> = nodes
            .iter()
            .zip(0..)
            .flat_map(|(pair, bone)| pair.map(|node| (node, bone)))
            .collect();
        ends.sort_unstable();
        let first_at = (0..=voronoi.vertex_count() as u32)
            .map(|node| ends.partition_point(|end| end.0 < node) as u32)
            .collect();
        let at_nodes = ends.into_iter().map(|(_, bone)| bone).collect();
        Some(Self {
            bones,
            nodes,
            at_nodes,
            first_at,
            feet: RTree::bulk_load(feet),
            boundary,
            error,
        })
    }

    pub fn node_count(&self) -> usize {
        self.first_at.len() - 1
    }

    /// The bones at `node`, each with the index of its end there.
    pub fn bones_at(&self, node: u32) -> impl ExactSizeIterator<Item = (usize, usize)> {
        let bones = &self.at_nodes
            [self.first_at[node as usize] as usize..self.first_at[node as usize + 1] as usize];
        bones.iter().map(move |&bone| {
            (
                bone as usize,
                usize::from(self.nodes[bone as usize][1] == node),
            )
        })
    }

    pub fn disc(&self, spot: Spot) -> Disc {
        self.bones[spot.bone].at(spot.share)
    }

    /// A disc that holds `point`, if that is in the region: the one that touches the boundary
    /// nearest to it, or a better one of the same bone.
    pub fn home_of(&self, point: Point) -> Option<Spot> {
        let reach = self
            .feet
            .nearest_neighbor(point.into())?
            .geom()
            .distance_to(point)
            * (1.0 + 1e-12);
        let deepest_on = |bone: usize| {
            let power = Quadratic::through(|share| self.bones[bone].at(share).power(point));
            (
                power.at(power.lowest()),
                Spot {
                    bone,
                    share: power.lowest(),
                },
            )
        };
        let near = self
            .feet
            .locate_within_distance(point.into(), reach * reach + self.error.powi(2) / 4.0);
        near.map(|foot| deepest_on(foot.data as usize))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, spot)| spot)
    }

    /// The runs of bones between junctions and ends, with parabolas flattened to within `sag`.
    pub fn polylines(&self, sag: f64) -> Vec<Vec<Point>> {
        let mut is_drawn = vec![false; self.bones.len()];
        let is_plain = |node: &u32| self.bones_at(*node).len() == 2;
        let nodes = 0..self.node_count() as u32;
        // Loops without a junction come last.
        let starts = nodes
            .clone()
            .filter(|node| !is_plain(node))
            .chain(nodes.filter(is_plain));
        let mut polylines = Vec::new();
        for start in starts.flat_map(|node| self.bones_at(node)) {
            let mut line = vec![self.bones[start.0].ends[start.1].centre];
            let mut next = Some(start);
            while let Some((index, end)) =
                next.filter(|(index, _)| !std::mem::replace(&mut is_drawn[*index], true))
            {
                let bone = &self.bones[index];
                let steps = (bone.bulge.length() / sag).sqrt().ceil().max(1.0) as u32;
                line.extend((1..steps).map(|step| {
                    bone.at((end as f64 - f64::from(step) / f64::from(steps)).abs())
                        .centre
                }));
                line.push(bone.ends[1 - end].centre);
                let node = Some(self.nodes[index][1 - end]).filter(is_plain);
                next = node.and_then(|node| self.bones_at(node).find(|(other, _)| *other != index));
            }
            polylines.extend((line.len() > 1).then_some(line));
        }
        polylines
    }
}

fn is_inside(stretch: &Chord, boundary: &BoundaryIndex, error: f64) -> bool {
    let middle = stretch.bone.at(0.5);
    match stretch.sites {
        [Site::Edge(edge), _] | [_, Site::Edge(edge)] => edge.side_of(middle.centre).is_gt(),
        // Near the vertex, where few edges need looking at.
        [Site::Vertex(vertex), _] => {
            boundary.depth_of(vertex.lerp(middle.centre, (error / middle.radius).min(0.5))) > 0.0
        }
    }
}

/// The area that the radii to `site` sweep along the bone.
fn area_between(bone: &Bone, site: Site, foot_length: f64) -> f64 {
    let [first, last] = bone.ends;
    let under_bulge = 2.0 / 3.0 * bone.bulge.cross(last.centre - first.centre).abs();
    match site {
        Site::Edge(_) => foot_length * first.radius.midpoint(last.radius) - under_bulge,
        Site::Vertex(vertex) => {
            let triangle = (first.centre - vertex).cross(last.centre - vertex) / 2.0;
            // A parabola that wraps round its focus leaves the triangle on the bulge's side.
            let toward_bulge = bone.bulge.cross(last.centre - first.centre) * triangle >= 0.0;
            under_bulge
                + if toward_bulge {
                    triangle.abs()
                } else {
                    -triangle.abs()
                }
        }
    }
}
