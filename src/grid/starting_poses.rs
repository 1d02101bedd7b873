//! The published starting poses: an edge, or a pair of vertices, along a grid line; a vertex on a
//! grid node; random poses (Anghinolfi et al., IEEE T-ASE 10(4), 2013).
//!
//! Each pose here fixes only an angle and the rows' height. Its user slides the grid along its rows
//! to the best place, which does no worse than any place that puts the vertex on a node.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::tiling::{GridPose, Tiling};
use crate::geometry::{Point, Rotation, Segment, Shape};

/// Where a grid is to be placed.
pub struct Container<'a> {
    pub outline: &'a Shape,
    pub tiling: &'a Tiling,
    /// `None` allows any.
    pub angles_deg: Option<&'a [f64]>,
    pub margin: f64,
}

impl Container<'_> {
    /// About `wanted` poses, the likeliest first.
    pub fn starting_poses(&self, wanted: usize, random: &mut Pcg64Mcg) -> Vec<GridPose> {
        let vertices: Vec<Point> = self.outline.vertices().collect();
        let mut longest_first: Vec<Segment> = self.outline.edges().collect();
        longest_first.sort_by(|a, b| b.length().total_cmp(&a.length()));

        let mut poses = match self.angles_deg {
            Some(angles) => self.on_lowest_vertices(angles, &longest_first, wanted),
            None => self.along_lines(&longest_first, &vertices, wanted, random),
        };

        // The rest have random angles, each once through a vertex and once at a random height.
        while poses.len() < wanted {
            let pose = self.random_pose(random);
            let vertex = random_vertex(&vertices, random);
            poses.extend([self.resting_on(vertex, pose.angle_deg), pose]);
        }
        poses
    }

    /// For each allowed angle, the pose that rests a row on the vertex that is lowest at it.
    fn on_lowest_vertices(
        &self,
        angles_deg: &[f64],
        longest_first: &[Segment],
        wanted: usize,
    ) -> Vec<GridPose> {
        // With many angles and many vertices, the longest edges stand for the outline.
        let edges_an_angle = (wanted * wanted / angles_deg.len()).max(1);

        let mut poses = Vec::new();
        for &angle_deg in angles_deg {
            let rotation = Rotation::degrees(angle_deg);
            let height = |vertex: Point| rotation.apply_inverse(vertex).y;
            let edges = longest_first.iter().take(edges_an_angle);
            if let Some(lowest) = edges.min_by(|a, b| height(a.from).total_cmp(&height(b.from))) {
                poses.push(self.resting_on(lowest.from, angle_deg));
            }
        }
        poses
    }

    /// Up to half of `wanted` poses along the longest edges, and a quarter along random pairs of vertices.
    fn along_lines(
        &self,
        longest_first: &[Segment],
        vertices: &[Point],
        wanted: usize,
        random: &mut Pcg64Mcg,
    ) -> Vec<GridPose> {
        // A rectangle that is no square lies along a line in two ways.
        let turns_deg: &[f64] = if self.tiling.period_deg > 90.0 {
            &[0.0, 90.0]
        } else {
            &[0.0]
        };
        let along = |line: Segment| {
            let angle_deg = line.vector().angle().to_degrees();
            let turned = move |turn_deg: &f64| self.resting_on(line.from, angle_deg + turn_deg);
            turns_deg.iter().map(turned)
        };

        let along_edges = longest_first.iter().flat_map(|&edge| along(edge));
        let mut poses: Vec<GridPose> = along_edges.take(wanted.div_ceil(2)).collect();

        for _ in 0..wanted / 4 / turns_deg.len() {
            let from = random_vertex(vertices, random);
            let to = random_vertex(vertices, random);
            poses.extend(along(Segment::new(from, to)));
        }
        poses
    }

    fn random_pose(&self, random: &mut Pcg64Mcg) -> GridPose {
        let angle_deg = match self.angles_deg {
            Some(angles) => *angles.choose(random).expect("some angle is allowed"),
            None => random.random_range(0.0..self.tiling.period_deg),
        };
        GridPose {
            angle_deg,
            shift: Point::new(0.0, random.random_range(0.0..self.tiling.pitch.y)),
        }
    }

    /// The pose at which a row's bottom edges are one margin above `vertex`.
    fn resting_on(&self, vertex: Point, angle_deg: f64) -> GridPose {
        let bottom = self.tiling.cell.corners(0.0)[0].y - self.margin;
        let height = Rotation::degrees(angle_deg).apply_inverse(vertex).y;
        GridPose {
            angle_deg,
            shift: Point::new(0.0, bottom - height),
        }
    }
}

fn random_vertex(vertices: &[Point], random: &mut Pcg64Mcg) -> Point {
    vertices[random.random_range(0..vertices.len())]
}
